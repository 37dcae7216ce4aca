"""The workbook's Items and Terms sheets: from each quoted price and its working to the variation that is payable."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import NamedTuple

from pvc_desktop.documents.workbook.cell_rounding import Amount, cleaned, rounding
from pvc_desktop.documents.workbook.workings import WorkingSheets
from pvc_desktop.documents.workbook.worksheet import Content, Number, Workbook, Worksheet, typed
from pvc_desktop.notation.dates import show_date
from pvc_desktop.pricing.lot_price import UnitPrice
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.pricing.working import Movement, Stage, Working
from pvc_desktop.wording import explain

# The terms' steps come back rounded to the paisa. On so large a value they give a percentage in full.
_LARGE = Fraction(10**20)


class Variation(NamedTuple):
    """Where a unit's variation is, in rupees, or in per cent for work billed by value."""

    cell: str
    exact: Amount
    quoted_at: str = ""


def units_of(statement: Statement) -> Iterator[tuple[str, UnitPrice]]:
    for line in statement.lines:
        for part in line.price.portions if line.price else ():
            if part.unit:
                yield line.key.item, part.unit


def _percents(terms: Terms) -> Iterator[tuple[str, str, Decimal]]:
    for name, label, percent in (
        ("dead band", "Dead band %", terms.dead_band_percent),
        ("ceiling", "Ceiling %", terms.ceiling_percent),
        ("floor", "Floor %", terms.floor_percent),
        ("share", "Payable share %", terms.adjustable_percent),
    ):
        if percent is not None:
            yield name, label, percent


class TermSheets:
    """A column appears only where the statement needs it."""

    def __init__(self, book: Workbook, statement: Statement) -> None:
        self._statement, self._terms = statement, statement.contract.terms
        self._items = Worksheet(book, "Items", (12, 70, 9, 18, 44))
        self._sheet = Worksheet(book, "Terms", (18, *[17] * 14))
        self._workings = WorkingSheets(book, statement)
        self._percent_at: dict[str, str] = {}
        self._by_unit: dict[tuple[str, Working, Working | None], Variation] = {}
        self._by_value: dict[tuple[Movement, Movement | None], Variation] = {}
        units = list(units_of(statement))
        priced = [(code, unit) for code, unit in units if not unit.by_clause.by_value]
        self._quoted_at = self._write_items(priced)
        for name, label, percent in _percents(self._terms):
            self._percent_at[name] = self._sheet.outside(1)
            self._sheet.add(label, typed(percent))
        if priced:
            self._write_units(priced)
        if valued := [unit for _, unit in units if unit.by_clause.by_value]:
            self._write_percentages(valued, alone=not priced)

    def name(self, working: Working) -> str:
        return self._workings.names[working.movement]

    def variation(self, code: str, unit: UnitPrice) -> Variation:
        if unit.by_clause.by_value:
            return self._by_value[_movements(unit)]
        return self._by_unit[code, unit.by_clause, unit.at_ready]

    def _write_items(self, units: list[tuple[str, UnitPrice]]) -> dict[tuple[str, Decimal], str]:
        sheet, cells = self._items, {}
        prices: dict[str, set[Decimal]] = {}
        for code, unit in units:
            prices.setdefault(code, set()).add(unit.by_clause.quoted)
        title = "Previous year's price ₹" if self._statement.year else "Quoted price ₹"
        sheet.headings("Item", "Description", "Unit", title, "Notes", figures=(3,), repeat=True)
        for item in self._statement.items:
            if item.code not in prices:
                sheet.add(item.code, item.description, item.unit, None, "Billed by value." if item.by_value else "")
            for price in sorted(prices.get(item.code, ())):
                starts = (show_date(each.start) for each in item.amendments if each.price == price)
                note = " ".join(f"As amended, for lots ready from {start}." for start in starts)
                cells[item.code, price] = sheet.outside(3)
                sheet.add(item.code, item.description, item.unit, typed(price, 2), note, text_wrap=True)
        return cells

    def _write_units(self, units: list[tuple[str, UnitPrice]]) -> None:
        sheet = self._sheet
        stages = max(len(unit.by_clause.stages) for _, unit in units)
        when_ready = max(len(unit.at_ready.stages) if unit.at_ready else 0 for _, unit in units)
        titles = [
            *("Working", "Item", "Quoted"),
            *(f"Price after {explain.stage_name(n)}" for n in range(stages - 1)),
            "Price by the clause",
            *(f"When ready, after {explain.stage_name(n)}" for n in range(when_ready - 1)),
            *(["Price when ready"] if when_ready else []),
        ]
        if self._percent_at or not self._terms.price_places:
            titles += ["After the late rule" if when_ready else "Variation", *self._step_titles()]
        sheet.headings(*titles, "Unit variation", figures=range(2, len(titles) + 1), repeat=True)
        for code, unit in units:
            if (code, unit.by_clause, unit.at_ready) not in self._by_unit:
                self._write_unit(code, unit, stages, when_ready)

    def _step_titles(self) -> list[str]:
        return [f"After the {name}" for name in self._percent_at]

    def _write_unit(self, code: str, unit: UnitPrice, stages: int, when_ready: int) -> None:
        assert unit.by_clause.price and unit.variation is not None
        sheet, terms, quoted = self._sheet, self._terms, unit.by_clause.quoted
        quoted_at, start = self._quoted_at[code, quoted], sheet.cell(2)
        cells: list[Content] = [", ".join(map(self.name, unit.workings)), code, Number(quoted, quoted_at)]
        price = self._add_prices(cells, unit.by_clause, stages)
        if unit.at_ready:
            no_increase = f",{start}" if terms.late_rule == "no-increase" else ""
            price = f"MIN({price},{self._add_prices(cells, unit.at_ready, when_ready)}{no_increase})"
        else:
            cells += [None] * when_ready
        after = {step.name: step.after for step in unit.adjustments}
        variation: Amount = after.get("late", unit.by_clause.price - quoted)
        cells.append(Number(variation, f"ROUND({price}-{start},2)"))
        if self._percent_at or not terms.price_places:
            variation = self._add_steps(cells, variation, after, quoted)
            last = rounding(sheet.cell(len(cells) - 1), variation, terms.price_places, quoted)
            cells.append(Number(unit.variation, last))
        found = Variation(sheet.outside(len(cells) - 1), unit.variation, quoted_at)
        self._by_unit[code, unit.by_clause, unit.at_ready] = found
        sheet.add(*cells)

    def _add_prices(self, cells: list[Content], working: Working, columns: int) -> str:
        """Each stage's price, with the last in the last of the columns. Returns that one's address."""
        sheet = self._sheet
        start, last = sheet.cell(2), len(cells) + columns - 1
        for index, change_at in enumerate(self._workings.changes_at[working.movement]):
            if index == len(working.stages) - 1:
                cells += [None] * (last - len(cells))
            cells.append(self._price(working.stages[index], working.movement.moves[index].change, start, change_at))
            start = sheet.cell(len(cells) - 1)
        return start

    def _price(self, stage: Stage, change: Fraction | None, start: str, change_at: str) -> Number:
        assert stage.quoted and stage.price and stage.factor and change is not None
        terms, quoted, size = self._terms, Fraction(stage.quoted), None
        formula = f"{start}*{change_at}"
        if stage.recipe.clause.additive:
            size = quoted + sum(abs(Fraction(t.part.weight)) * max(t.numbers or [0]) for t in stage.terms)
            formula = f"{start}+{change_at}"
            if terms.factor_places is not None:
                factor = rounding(f"({formula})/{start}", 1 + change / quoted, terms.factor_places, size / quoted)
                formula = f"{start}*{factor}"
        exact = quoted * stage.factor
        if terms.price_places == 0 and stage.quoted % 1 and self._statement.rules.rounds_the_change:
            whole = rounding(f"{formula}-{start}", exact - quoted, 0, size or max(exact, quoted))
            return Number(stage.price, f"{start}+{whole}")
        return Number(stage.price, rounding(formula, exact, terms.price_places, size))

    def _add_steps(
        self, cells: list[Content], variation: Amount, after: Mapping[str, Amount], quoted: Decimal | None
    ) -> Amount:
        """The purchaser's terms, on rupees, or on a percentage where there is no `quoted` price."""
        sheet = self._sheet
        for name, percent_at in self._percent_at.items():
            so_far = sheet.cell(len(cells) - 1)
            limit = f"{sheet.cell(2)}*{percent_at}/100" if quoted else percent_at
            if name == "dead band":
                beyond = f"{so_far}-SIGN({so_far})*{limit}" if self._terms.dead_band_pays == "excess" else so_far
                band = self._terms.dead_band_percent or 0
                within = f"ABS({so_far})<={cleaned(limit, quoted * band / 100)}" if quoted else ""
                formula = f"IF({within or f'ROUND(ABS({so_far}),12)<={limit}'},0,{beyond})"
            elif name == "share":
                formula = f"{so_far}*{percent_at}/100"
            else:
                formula = f"MIN({so_far},{limit})" if name == "ceiling" else f"MAX({so_far},-{limit})"
            variation = after.get(name, variation)
            cells.append(Number(variation, formula) if quoted else in_percent(variation, formula))
        return variation

    def _write_percentages(self, units: list[UnitPrice], alone: bool) -> None:
        sheet, late = self._sheet, any(unit.at_ready for unit in units)
        if not alone:
            sheet.add()
            sheet.add("Work billed by value", bold=True)
        titles = ["By the clause", *(("When ready", "After the late rule") if late else ()), *self._step_titles()]
        sheet.headings("Working", *titles, figures=range(1, len(titles) + 1), repeat=alone)
        for unit in units:
            if _movements(unit) not in self._by_value:
                self._write_percentage(unit, late)

    def _write_percentage(self, unit: UnitPrice, late: bool) -> None:
        sheet, by_clause = self._sheet, self._percentage(unit.by_clause)
        cells: list[Content] = [", ".join(map(self.name, unit.workings)), by_clause]
        percent = Fraction(by_clause.value)
        if unit.at_ready:
            at_ready, no_increase = self._percentage(unit.at_ready), self._terms.late_rule == "no-increase"
            percent, cap = min(percent, Fraction(at_ready.value)), ""
            if no_increase:
                percent, cap = min(percent, Fraction()), ",0"
            cells += [at_ready, in_percent(percent, f"MIN({sheet.cell(1)}:{sheet.cell(2)}{cap})")]
        elif late:
            cells += [None, in_percent(percent, sheet.cell(1))]
        steps = self._terms.apply(_LARGE, percent * _LARGE / 100)[1]
        after = {step.name: Fraction(step.after) * 100 / _LARGE for step in steps}
        payable = self._add_steps(cells, percent, after, None)
        self._by_value[_movements(unit)] = Variation(sheet.outside(len(cells) - 1), payable)
        sheet.add(*cells)

    def _percentage(self, working: Working) -> Number:
        factor = Fraction(prod(stage.factor or 1 for stage in working.stages))
        return in_percent((factor - 1) * 100, f"({'*'.join(self._workings.changes_at[working.movement])}-1)*100")


def in_percent(percent: Amount, formula: str) -> Number:
    return Number(percent, formula, 4, is_percent=True)


def _movements(unit: UnitPrice) -> tuple[Movement, Movement | None]:
    return unit.by_clause.movement, unit.at_ready.movement if unit.at_ready else None
