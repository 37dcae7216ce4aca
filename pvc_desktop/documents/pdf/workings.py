"""The second part of a statement: the workings, and the index values that they use."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from pvc_desktop.documents.pdf.pages import BOLD, MARGIN, SMALL, WIDTH, Pages, Type
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable, figures_column, words_column
from pvc_desktop.notation.numbers import money, plain, rounded, signed, six_places
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.statement import CLAIM, Statement
from pvc_desktop.pricing.working import Mean, Move, Stage, TermWorking, Working
from pvc_desktop.typesetting.formula import Style, Typeset, in_symbols, in_values, lay_out
from pvc_desktop.wording import explain
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.statement_text import working_titles

_SIZE = 9.5
_FEW = 4


@cache
def _type(style: Style) -> Type:
    return Type(_SIZE * style.scale, bold=style is Style.RESULT, slanted=style is Style.SYMBOL)


def _draw_formula(pages: Pages, layout: Typeset) -> None:
    pages.need(layout.height)
    for mark in layout.marks:
        pages.put(MARGIN + mark.x, pages.y + mark.baseline, mark.run.text, _type(mark.run.style))
    for rule in layout.rules:
        pages.rule(MARGIN + rule.x, pages.y + rule.y, rule.length, 0.5)
    pages.y += layout.height + 2


def _term_row(stage: Stage, term: TermWorking, weighted: bool) -> PrintedRow:
    assert term.numbers
    circulars = [reading.circular_month for reading in (term.base, term.currents[-1])]
    notes = [explain.mean_of(term.current)] if isinstance(term.current, Mean) else []
    notes += (
        say("working.linked", month=r.month, series=r.published.detail or r.published.name, figures=explain.linking(r))
        for r in term.readings
        if r.links
    )
    return PrintedRow(
        (
            term.part.label,
            term.series.title,
            plain(term.part.weight) if weighted else "",
            *(
                text
                for reading in (term.base, term.current)
                for text in (explain.when(reading), explain.figure(reading))
            ),
            explain.change(stage, term),
            explain.effect(stage, term) if weighted else "",
            ", ".join(month.brief if month else "–" for month in circulars) if any(circulars) else "",
        ),
        " ".join(notes),
    )


def terms_table(stage: Stage, weighted: bool = True, tight: bool = False) -> PrintedTable:
    additive = stage.recipe.clause.additive
    headings = (
        words_column("term"),
        words_column("series", wraps=True),
        figures_column("factor" if additive else "weight"),
        words_column("base_month"),
        figures_column("index"),
        words_column("quarter" if all(isinstance(term.current, Mean) for term in stage.terms) else "month"),
        figures_column("index"),
        figures_column("change" if additive else "ratio"),
        figures_column("effect_in_rupees" if additive else "effect"),
        words_column("circulars"),
    )
    rows = [_term_row(stage, term, weighted) for term in stage.terms]
    return PrintedTable(headings, rows, 8.5, tight)


def _stage_prices(workings: Sequence[Working]) -> PrintedTable:
    """For a few prices that share a working of several stages."""
    titles = [f"{explain.stage_name(n)} ₹" for n in range(len(workings[0].stages))]
    rows = [PrintedRow((money(w.quoted), *(money(stage.price) for stage in w.stages if stage.price))) for w in workings]
    return PrintedTable([figures_column("price"), *(Heading(title, right=True) for title in titles)], rows, 8.5)


def _result(move: Move, stage: Stage, priced: bool) -> str:
    """What a clerk multiplies by, or adds. Where the price is not in the formula, it has places enough for a paisa."""
    assert stage.factor is not None and move.change is not None
    if stage.recipe.clause.additive:
        return "" if priced else say("working.change", change=_change(move.change))
    if stage.rounded_factor is not None:
        return ""
    if priced:
        return say("working.factor", factor=six_places(stage.factor))
    return say("working.long_factor", factor=f"{rounded(stage.factor, 12):f}")


def _change(change: Fraction) -> str:
    return signed(rounded(change, 6))


def _draw_working(pages: Pages, title: str, workings: Sequence[Working], seen: set[object]) -> None:
    working = workings[0]
    by_value = next((each for each in workings if each.by_value), None)
    prices = list({each.quoted: each for each in workings if not each.by_value}.values())
    alone = len(prices) == 1 and not by_value
    for index, (move, stage) in enumerate(zip(working.movement.moves, working.stages, strict=True)):
        symbols = in_symbols(stage.recipe)
        quarters = any(isinstance(term.current, Mean) for term in stage.terms)
        formulae = [*(() if symbols in seen else (symbols,)), in_values(stage, months=quarters, priced=alone)]
        seen.add(symbols)
        layout = lay_out(formulae, WIDTH, _SIZE, lambda text, style: _type(style).width(text))
        table = terms_table(stage) if stage.terms else None
        pages.need(min(48 + layout.height + (table.height if table else 0), 420))
        if index == 0:
            pages.paragraph(title, BOLD)
        if len(working.stages) > 1:
            result = f": {explain.stage_result(stage)}" if alone else ""
            pages.paragraph(explain.stage_heading(working, index) + result, BOLD._replace(size=9))
        _draw_formula(pages, layout)
        if table:
            table.draw(pages)
        pages.y += 3
        outcome = _result(move, stage, alone) if prices or len(working.stages) > 1 else ""
        pages.paragraph(joined(outcome, *explain.stage_notes(stage)), SMALL)
    if by_value and by_value.exact:
        percent = rounded((by_value.exact / Fraction(by_value.quoted) - 1) * 100, 10)
        pages.paragraph(say("working.by_value", percent=signed(percent)), SMALL)
    if not alone and len(working.stages) > 1 and 0 < len(prices) <= _FEW:
        _stage_prices(prices).draw(pages)
    pages.y += 9


def _draw_family(pages: Pages, title: str, family: dict[str, Working]) -> None:
    """Additive workings that differ in their factors alone, as the sizes of a cable do: one line each."""
    stage = next(iter(family.values())).stages[0]
    recipe = stage.recipe
    changes = terms_table(stage, weighted=False)
    pages.need(90 + changes.height)
    pages.paragraph(title, BOLD)
    labels = [part.label for part in recipe.parts]
    pages.paragraph(say("working.sum_of_changes", terms=listed(labels)), SMALL)
    changes.draw(pages)
    pages.y += 3
    pages.paragraph(" ".join(explain.stage_notes(stage)), SMALL)
    rows = [
        PrintedRow((name, *(plain(part.weight) for part in move.recipe.parts), _change(move.change or Fraction())))
        for name, working in family.items()
        for move in working.movement.moves
    ]
    figures = (
        Heading(each, right=True) for each in (*(say("column.factor_for", term=label) for label in labels), "P − P₀ ₹")
    )
    PrintedTable((words_column("working"), *figures), rows, 8.2, tight=True).draw(pages)
    pages.y += 12


def _kinship(name: str, working: Working) -> Hashable:
    """Equal for workings that `_draw_family` can set together."""
    recipe, terms, _ = working.movement.moves[0]
    if len(working.stages) > 1 or not terms or not recipe.clause.additive:
        return name
    return (
        recipe.clause.id,
        recipe.departures,
        *((t.part.symbol, t.series.id, *(r.month for r in t.readings)) for t in terms),
    )


def draw_workings(pages: Pages, statement: Statement, names: Mapping[Working, str]) -> None:
    groups: dict[str, list[Working]] = defaultdict(list)
    for working, name in names.items():
        groups[name].append(working)
    families: dict[Hashable, dict[str, Working]] = defaultdict(dict)
    for name, (working, *_) in groups.items():
        families[_kinship(name, working)][name] = working
    seen: set[object] = set()
    titles = working_titles(statement, names)
    for name, workings in groups.items():
        clause, family = titles[name], families[_kinship(name, workings[0])]
        if len(family) <= _FEW:
            title = say("working.named" if statement.kind == CLAIM else "working.only", name=name, clause=clause)
            _draw_working(pages, title, workings, seen)
        elif name == next(iter(family)):
            _draw_family(pages, say("working.family", names=listed(family, 3), clause=clause), family)
