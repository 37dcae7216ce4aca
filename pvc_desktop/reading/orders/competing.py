"""Columns that could each be the same field, where the choice changes an amount."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.reading.orders.figures import GST_RATES, figure, percent_in
from pvc_desktop.reading.orders.matching import Question, SheetColumn, SheetTable, day_in
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows
from pvc_desktop.reading.orders.vocabulary import is_tax, may_also_be


def question(found: SheetRows, rows: Sequence[SheetRow], name: str) -> None:
    """Refuse a field if, in these rows that use it, another column could be it and says something else."""
    for table in found.tables:
        column = table.fields.get(name)
        if not column or name in table.undecided | table.proved or table.said(column) is not None:
            continue
        own = [row for row in rows if row.table is table]
        if competitors := [other for other in _candidates(table, column, name) if _differs(own, column, other, name)]:
            _ask(found, table, name, competitors)
        elif name == "value" and (row := next((row for row in own if _includes_tax(row, column)), None)):
            found.faults.add(
                f"“{column.name}” seems to include the GST beside it, and the value must be without GST. "
                f"If it is without, {table.how_to_match([column], name)}.",
                row.place(name),
            )
            table.undecided.add(name)


def _candidates(table: SheetTable, column: SheetColumn, name: str) -> Iterable[SheetColumn]:
    free = (other for other in table.columns if table.said(other) is None and other not in table.fields.values())
    if name in LOT_DATES:
        return (other for other in free if any(each == name for _, each in table.matching.meanings(other.heading)))
    return (other for other in free if may_also_be(name, column.heading, other.heading))


def _ask(found: SheetRows, table: SheetTable, name: str, others: Sequence[SheetColumn]) -> None:
    column = table.fields[name]
    fault = table.choice(sorted((column, *others)), name)
    if name == "value":
        found.faults.append(fault)
    else:
        names, advice = listed(f"“{other.name}”" for other in others), table.how_to_match(others, name)
        note = f"“{column.name}” is taken for {name}, though it differs from {names}. If that is wrong, {advice}."
        found.questions.append(Question(table, fault, True, (note,)))
    table.undecided.add(name)


def _differs(rows: Iterable[SheetRow], column: SheetColumn, other: SheetColumn, name: str) -> bool:
    for row in rows:
        cells = row.under(column), row.under(other)
        if name in LOT_DATES:
            day, other_day = map(day_in, cells)
            if other_day and other_day != day:
                return True
        else:
            taken, other_figure = map(figure, cells)
            if (
                taken
                and other_figure is not None
                and other_figure != taken
                and not _follows(row, taken, other_figure, name)
            ):
                return True
    return False


def _follows(row: SheetRow, taken: Decimal, other_figure: Decimal, name: str) -> bool:
    """Whether the other figure is only the one that is taken, with its GST, or a price times the quantity."""
    if name == "value":
        return any(_about(taken * (100 + rate) / 100, other_figure) for rate in (0, *GST_RATES))
    if name == "quantity":
        return False
    # A revised rate may be 5% more by chance, so only the row's own GST explains a price.
    rate, tax = percent_in(row.cells.get("gst_percent", "")) or 0, _tax(row)
    quantity = figure(row.cells.get("quantity", "")) or 1
    return any(
        _about(exact, other_figure)
        for whole in (taken, taken * quantity)
        for exact in (whole, whole + tax, whole * (100 + rate) / 100)
    )


def _tax(row: SheetRow) -> Decimal:
    return sum((figure(row.under(column)) or ZERO for column in row.table.columns if is_tax(column.heading)), ZERO)


def _includes_tax(row: SheetRow, column: SheetColumn) -> bool:
    """18,000 beside 1,18,000 is 18% of what is left without it."""
    value, tax = figure(row.under(column)), _tax(row)
    if not value or not tax or any(_about(value * rate / 100, tax) for rate in GST_RATES):
        return False
    return any(_about((value - tax) * rate / 100, tax) for rate in GST_RATES)


def _about(exact: Decimal, shown: Decimal) -> bool:
    """Bills are rounded to the rupee, and small rates to the paisa."""
    return abs(exact - shown) <= min(Decimal(1), max(exact / 1000, Decimal("0.005")))
