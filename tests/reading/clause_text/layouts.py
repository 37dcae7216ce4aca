"""Writes made-up clauses in each layout, as text and as a PDF. What was put in is what must come out."""

import textwrap
from typing import NamedTuple

from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.pricing.clause import Lag

THINGS = {
    "C": "Price of copper wire bars",
    "Al": "Price of EC grade aluminium rods",
    "Zn": "Price of electrolytic zinc",
    "ES": "Price of CRGO electrical steel",
    "IS": "Wholesale price index for iron and steel (Base 2011-12 = 100)",
    "S": "Price of stainless steel",
    "TO": "Price of transformer oil",
    "In": "Price of porcelain insulators",
    "PVC": "Price of PVC compound",
    "HSD": "Price of high speed diesel",
    "W": "All India consumer price index for industrial workers (Base 2016 = 100)",
}
COUNTS = ["", "one", "two", "three", "four", "five", "six"]
LAYOUTS = ("inline", "latex", "stacked", "scattered", "fraction by fraction")
HEADER = ("Tender No. 41/2024 for line materials", "Northern Grid Company, Section 3")


class Made(NamedTuple):
    fixed: int
    weights: dict
    lags: dict  # By symbol: at tendering, and at delivery.


def made_up(chance):
    symbols = chance.sample(sorted(THINGS), chance.randint(2, 6))
    cuts = sorted(chance.sample(range(1, 100), len(symbols)))
    fixed, *weights = (b - a for a, b in zip([0, *cuts], [*cuts, 100], strict=True))

    def lag():
        return Lag(chance.choice((15, 30, 45, 60)), True) if chance.random() < 0.15 else Lag(chance.randint(1, 6))

    return Made(fixed, dict(zip(symbols, weights, strict=True)), {symbol: (lag(), lag()) for symbol in symbols})


def formula(made, layout, zero):
    terms = made.weights.items()
    if layout == "inline":
        return [f"P = P{zero}/100 ({made.fixed} + {' + '.join(f'{w} {s}/{s}{zero}' for s, w in terms)})"]
    if layout == "latex":
        mark = zero and f"_{zero}".replace("₀", "{0}")
        added = " + ".join(rf"{w} \frac{{{s}}}{{{s}{mark}}}" for s, w in terms)
        return [rf"$$P = \frac{{P{mark}}}{{100}} \left({made.fixed} + {added} \right)$$"]
    if layout == "scattered":
        added = " ".join(f"+ {w}\n{s}" for s, w in terms)
        return f"P{zero} {made.fixed} {added}\n100 {' '.join(s + zero for s, _ in terms)}".split("\n")
    if layout == "fraction by fraction":
        added = " ".join(f"+ {w} {s}\n{s}{zero}" for s, w in terms)
        return f"P = P{zero}\n100 ({made.fixed} {added})".split("\n")
    top, middle, bottom = f"     P{zero}", f"P = ----- ( {made.fixed}", "     100"
    for symbol, weight in terms:
        middle += f" + {weight} "
        top, bottom = top.ljust(len(middle)) + symbol, bottom.ljust(len(middle)) + symbol + zero
        middle += "-----"
    return [top, f"{middle} )", bottom]


def in_words(chance, lag):
    if lag.in_days:
        return f"{lag.size} days"
    word = COUNTS[lag.size]
    count = chance.choice((word, word.upper(), str(lag.size), f"{lag.size} ({word})", f"{word} ({lag.size})"))
    return f"{count} month{'s' * (lag.size > 1)}"


def definitions(chance, made, zero, damage):
    """With `damage`, that share of definitions loses its symbol, has it astray, or is cut short."""
    order = [(symbol, side) for side in (0, 1) for symbol in made.weights]
    if chance.random() < 0.4:
        order.sort(key=lambda each: list(made.weights).index(each[0]))
    joint = chance.choice((" = ", " = ", " is the ", ": ", " - "))
    link = chance.choice((", ", " (refer notes). This is as applicable for the month, ", ". It applies "))
    before, width = chance.choice(("prior to", "before", "preceding")), chance.randint(55, 105)
    dates = chance.choice(("tendering", "opening of tender", "bid submission")), chance.choice(("delivery", "despatch"))
    lines = ["Wherein,", "P = Price payable as adjusted.", f"P{zero} = Price quoted."]
    for number, (symbol, side) in enumerate(order, 1):
        shown, thing = symbol + zero * (1 - side), THINGS[symbol]
        lag = f"{in_words(chance, made.lags[symbol][side])} {before} the date of"
        words = f"{shown}{joint}{thing}{link}{lag} {dates[side]}."
        if chance.random() < damage:
            words = chance.choice(
                (
                    f"{thing}{link}{lag} {dates[side]}.",
                    f"{thing}{link}{lag} {shown} {dates[side]}.",
                    f"{thing}{link}{lag} {dates[side]}. {shown}",
                    f"{shown}{joint}{thing}.",
                    words[: -chance.randint(3, 30)],
                )
            )
        lines += textwrap.wrap(words, width, break_on_hyphens=False)
        if number in (len(made.weights), len(order)) and chance.random() < 0.5:
            example = (
                f"For example, if the date of {dates[side]} falls in May 2024, {shown} is that of October 2023, "
                f"seven months prior to the date of {dates[side]}. The above prices are as published by IEEMA vide "
                f"circular reference number IEEMA(PVC)/X/_/_ one month prior to the date of {dates[side]}."
            )
            lines += textwrap.wrap(example, width)
    return lines


def paged(chance, lines):
    """A page may end after any line, in the middle of a sentence too."""
    cut = chance.randint(1, len(lines) - 1)
    return lines[:cut], lines[cut:]


def as_text(chance, made, layout, zero, damage):
    first, second = paged(chance, definitions(chance, made, zero, damage))
    furniture = chance.choice((["Page 4 of 9"], ["4"], [*HEADER], ["", "Page 2", HEADER[0], ""], []))
    return "\n".join(["The price shall vary as under:", *formula(made, layout, zero), *first, *furniture, *second])


def as_pdf(path, chance, made, layout, zero, damage):
    canvas = Canvas(str(path))
    for number, lines in enumerate(paged(chance, definitions(chance, made, zero, damage)), 1):
        canvas.setFont("Helvetica", 9)
        canvas.drawString(290, 20, f"Page {number} of 2" if len(made.weights) % 2 else str(number))
        down = 810
        if number == 1 and layout == "drawn":
            draw_fractions(canvas, made, zero, 770)
            lines = [""] * 4 + lines
        elif number == 1:
            lines = [*formula(made, layout, zero), *lines]
        for line in (*HEADER, *lines):
            canvas.drawString(40, down, line)
            down -= 12
        canvas.showPage()
    canvas.save()
    return path


def draw_fractions(canvas, made, zero, down):
    """As a word processor does: ruled bars, small subscripts, and the denominators drawn first."""
    across = 40
    leads = ("P =", f"( {made.fixed} + ", *["+ "] * len(made.weights))
    parts = [("", "P", "100"), *((weight, symbol, symbol) for symbol, weight in made.weights.items())]
    for lead, (weight, top, bottom) in zip(leads, parts, strict=False):
        canvas.drawString(across, down, f"{lead}{weight}")
        across += canvas.stringWidth(f"{lead}{weight}") + 3
        for word, rise, marked in ((bottom, -7, bottom != "100"), (top, 7, top == "P")):
            canvas.drawString(across, down + rise, word)
            width = canvas.stringWidth(word)
            canvas.setFontSize(6)
            canvas.drawString(across + width, down + rise - 2, zero * marked)
            canvas.setFontSize(9)
        room = canvas.stringWidth(bottom) + 6
        canvas.line(across, down + 3, across + room, down + 3)
        across += room + 3
    canvas.drawString(across, down, ")")
