"""Typesets a formula once, as positioned text and rules, for Qt and reportlab alike to draw."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from pvc_desktop.notation.numbers import MINUS, money, plain
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.recipe import Part, Recipe
from pvc_desktop.pricing.working import Mean, Stage
from pvc_desktop.wording import explain


class Style(IntEnum):
    PLAIN = auto()
    SYMBOL = auto()
    SUBSCRIPT = auto()
    MONTH = auto()
    BRACKET = auto()
    RESULT = auto()
    MISSING = auto()

    @property
    def scale(self) -> float:
        return {Style.SUBSCRIPT: 0.72, Style.MONTH: 0.76, Style.BRACKET: 1.7}.get(self, 1.0)


class Run(NamedTuple):
    text: str
    style: Style = Style.PLAIN


class Over(NamedTuple):
    """A fraction."""

    top: tuple[Run, ...]
    bottom: tuple[Run, ...]


# A line may break between chunks and never inside one, so each term is one chunk.
Chunk = tuple[Run | Over, ...]
Formula = tuple[Chunk, ...]
Measure = Callable[[str, Style], float]


class Mark(NamedTuple):
    x: float
    baseline: float
    run: Run


class FractionBar(NamedTuple):
    x: float
    y: float
    length: float


@dataclass(frozen=True)
class Typeset:
    """Positions run right and down from the top left, in the units of `Measure`."""

    marks: tuple[Mark, ...]
    rules: tuple[FractionBar, ...]
    width: float
    height: float


def _at_base(label: str) -> tuple[Run, ...]:
    return Run(label, Style.SYMBOL), Run("0", Style.SUBSCRIPT)


def _weight(part: Part) -> str:
    """A clause as it is written does not know an item's own factor."""
    return "factor" if part.term.per_item and not part.weight else plain(part.weight)


def _build(
    recipe: Recipe, lead: Chunk, quoted: tuple[Run, ...], pairs: Iterable[tuple[tuple[Run, ...], tuple[Run, ...]]]
) -> Formula:
    terms = [(_weight(part), *pair) for part, pair in zip(recipe.parts, pairs, strict=True)]
    if recipe.clause.additive:
        differences = ((Run(f" + {w} ("), *now, Run(f" {MINUS} "), *base, Run(")")) for w, now, base in terms)
        return ((*lead, *quoted), *differences)
    opening = (Over(quoted, (Run(plain(recipe.divisor)),)), Run("(", Style.BRACKET), Run(plain(recipe.fixed)))
    chunks: list[Chunk] = [(*lead, *opening), *((Run(f" + {w}"), Over(now, base)) for w, now, base in terms)]
    return (*chunks[:-1], (*chunks[-1], Run(")", Style.BRACKET)))


_P_EQUALS = (Run("P", Style.SYMBOL), Run(" = "))


def in_symbols(recipe: Recipe) -> Formula:
    pairs = (((Run(part.label, Style.SYMBOL),), _at_base(part.base_label)) for part in recipe.parts)
    return _build(recipe, _P_EQUALS, _at_base("P"), pairs)


def in_values(stage: Stage, months: bool = True, priced: bool = True) -> Formula:
    """With `priced` off, P0 stays a symbol, for a working that several prices share."""

    def value(reading: Reading | Mean) -> tuple[Run, ...]:
        number = Run(explain.figure(reading), Style.MISSING if reading.number is None else Style.PLAIN)
        when = explain.quarter(reading, brief=True) if isinstance(reading, Mean) else reading.month.brief
        return (number, Run(f" {when}", Style.MONTH)) if months else (number,)

    quoted = (Run(money(stage.quoted)),) if priced and stage.quoted is not None else _at_base("P")
    formula = _build(stage.recipe, _P_EQUALS, quoted, ((value(t.current), value(t.base)) for t in stage.terms))
    if priced and stage.price is not None:
        return (*formula, (Run(" = "), Run(money(stage.price), Style.RESULT)))
    return formula


def as_text(formula: Formula) -> str:
    """One line, for the command and for screen readers."""

    def flat(piece: Run | Over) -> str:
        if isinstance(piece, Over):
            return f" {''.join(map(flat, piece.top))}/{''.join(map(flat, piece.bottom))}"
        if piece.style is Style.MONTH:
            return f" [{piece.text.strip()}]"
        return " (" if piece == Run("(", Style.BRACKET) else piece.text

    return " ".join("".join(flat(piece) for chunk in formula for piece in chunk).split())


def lay_out(formulae: Sequence[Formula], width: float, size: float, measure: Measure) -> Typeset:
    """Each formula starts a line, and wraps between terms. `size` is that of plain text."""
    marks: list[Mark] = []
    rules: list[FractionBar] = []
    pad = 0.22 * size

    def span(pieces: Iterable[Run | Over]) -> float:
        return sum(max(span(p.top), span(p.bottom)) + 3 * pad if isinstance(p, Over) else measure(*p) for p in pieces)

    def place(pieces: Iterable[Run | Over], x: float, middle: float) -> None:
        for piece in pieces:
            length = span([piece])
            if isinstance(piece, Over):
                rules.append(FractionBar(x + pad, middle, length - 2 * pad))
                place(piece.top, x + (length - span(piece.top)) / 2, middle - 0.72 * size)
                place(piece.bottom, x + (length - span(piece.bottom)) / 2, middle + 0.68 * size)
            else:
                drop = {Style.SUBSCRIPT: 0.52, Style.BRACKET: 0.48}.get(piece.style, 0.32)
                marks.append(Mark(x, middle + drop * size, piece))
            x += length

    top = widest = 0.0
    for formula in formulae:
        tall = any(isinstance(piece, Over) for chunk in formula for piece in chunk)
        line = (3.1 if tall else 1.8) * size
        x = 0.0
        for chunk in formula:
            length = span(chunk)
            if x and x + length > width:
                x, top = 1.6 * size, top + line
            place(chunk, x, top + line / 2)
            x += length
            widest = max(widest, x)
        top += line
    return Typeset(tuple(marks), tuple(rules), widest, top)
