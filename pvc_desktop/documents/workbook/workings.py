"""The workbook's Indices and Workings sheets. Each formula is written once, for all the items that share it."""

from collections.abc import Iterable
from fractions import Fraction

from pvc_desktop.documents.workbook.cell_rounding import rounding
from pvc_desktop.documents.workbook.worksheet import Number, Workbook, Worksheet, typed
from pvc_desktop.notation.numbers import EXACT, rounded
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.links import Link, Reading
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.working import Mean, Move, Movement, TermWorking, Working
from pvc_desktop.wording import explain, statement_text
from pvc_desktop.wording.sources import cited
from pvc_desktop.wording.terms import link_in_words


class WorkingSheets:
    """`changes_at` has a cell for each stage of a movement: its factor, or its rupees under an additive clause."""

    def __init__(self, book: Workbook, statement: Statement) -> None:
        self._statement, self._terms = statement, statement.contract.terms
        self._workings = Worksheet(book, "Workings", (14, 42, 11, 12, 15, 19, 15, 14, 19))
        self._indices = Worksheet(book, "Indices", (40, 24, 11, 14, 12, 44))
        self._value_at: dict[Key, str] = {}
        self._factor_at: dict[Link, str] = {}
        self._write_values()
        self._write_links(link for each in statement.movements for r in each.readings for link in r.links)
        self.names: dict[Movement, str] = {}
        self.changes_at: dict[Movement, list[str]] = {}
        by_name: dict[str, list[str]] = {}
        names = statement_text.working_names(statement)
        self._titles = statement_text.working_titles(statement, names)
        for working, name in names.items():
            if name not in by_name:
                by_name[name] = self._write_working(name, working)
            self.names[working.movement], self.changes_at[working.movement] = name, by_name[name]

    def _write_values(self) -> None:
        sheet = self._indices
        sheet.headings("Series", "Id", "Month", "Value", "Status", "Source", figures=(3,), repeat=True)
        for reading in self._statement.readings:
            assert reading.value
            value, series = reading.value, reading.published
            self._value_at[reading.key] = sheet.outside(3)
            sheet.add(series.title, series.id, reading.month, typed(value.number), value.status, cited(value.source))

    def _write_links(self, used: Iterable[Link]) -> None:
        sheet, links = self._indices, dict.fromkeys(used)
        if links:
            sheet.add()
            sheet.headings("Linked series", "Successor", "From", "Factor", "", "", figures=(3,))
        for link in links:
            self._factor_at[link] = sheet.outside(3)
            about = link_in_words(link, self._statement.library)
            sheet.add(link.series, link.successor, link.start, typed(link.factor), None, about, text_wrap=True)

    def _value(self, reading: Reading) -> Number:
        assert reading.value
        number, formula = reading.value.number, self._value_at[reading.key]
        for link in reversed(reading.links):
            number, formula = EXACT.multiply(number, link.factor), f"{formula}*{self._factor_at[link]}"
            if link.places is not None:
                number, formula = rounded(number, link.places), rounding(formula, number, link.places)
        return Number(number, formula, None)

    def _write_working(self, name: str, working: Working) -> list[str]:
        sheet, cells = self._workings, []
        for index, (stage, move) in enumerate(zip(working.stages, working.movement.moves, strict=True)):
            title = self._titles[name] if index == len(working.stages) - 1 else stage.recipe.clause.title
            title = joined(explain.stage_name(index) if working.stages[1:] else "", title, by=" · ")
            sheet.add(f"Working {name}", title, bold=True)
            cells.append(self._write_move(move))
            sheet.paragraph("", " ".join(explain.stage_notes(stage)))
            sheet.add()
        return cells

    def _write_move(self, move: Move) -> str:
        assert move.change is not None
        sheet, recipe, places = self._workings, move.recipe, self._terms.factor_places
        additive = recipe.clause.additive
        sheet.headings(
            *("Term", "Series", "Factor" if additive else "Weight", "Base month", "Value", "Month", "Value"),
            *(("Change", "Factor × change") if additive else ("Ratio", "Weight × ratio")),
            figures=(2, 4, 6, 7, 8),
        )
        first = sheet.row
        for term in move.terms:
            self._write_term(term, additive)
        if additive:
            label, result = "Change in the price ₹", Number(move.change, f"SUM({sheet.above(8, first)})", 6)
        else:
            fixed = recipe.fixed
            sheet.add("Fixed", None, Number(fixed, places=None), *[None] * 5, Number(fixed, sheet.cell(2), 6))
            formula = f"SUM({sheet.above(8, first)})/SUM({sheet.above(2, first)})"
            label, result = "Factor P / P0", Number(move.change, formula, 6)
            if places is not None:
                result = Number(rounded(move.change, places), rounding(formula, move.change, places), max(6, places))
        cell = sheet.outside(8)
        sheet.add(None, label, *[None] * 6, result, bold=True)
        return cell

    def _mean(self, mean: Mean) -> Number:
        """Of the rows that follow the one about to be written."""
        assert mean.number
        sheet, count = self._workings, len(mean.readings)
        formula = f"AVERAGE({sheet.cell(6, sheet.row + 1)}:{sheet.cell(6, sheet.row + count)})"
        if mean.places is None:
            return Number(mean.number, formula, None)
        exact = Mean(mean.readings).number
        assert exact
        return Number(mean.number, rounding(formula, exact, mean.places), mean.places)

    def _write_term(self, term: TermWorking, additive: bool) -> None:
        assert term.numbers
        sheet, (base, current), now = self._workings, term.numbers, term.current
        change = current - base if additive else current / base
        sheet.add(
            term.part.label,
            term.series.title,
            Number(term.part.weight, places=None),
            term.base.month,
            self._value(term.base),
            *((explain.when(now), self._mean(now)) if isinstance(now, Mean) else (now.month, self._value(now))),
            Number(change, f"{sheet.cell(6)}{'-' if additive else '/'}{sheet.cell(4)}", 6),
            Number(Fraction(term.part.weight) * change, f"{sheet.cell(2)}*{sheet.cell(7)}", 6),
        )
        for reading in now.readings if isinstance(now, Mean) else ():
            source = f"From {reading.published.title}, linked" if reading.links else None
            sheet.add(None, source, *[None] * 3, reading.month, self._value(reading), italic=True)
