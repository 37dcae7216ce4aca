"""Every column is used, or is harmless on the sheet's own evidence, or is put to the user."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import pairwise

from pvc_desktop.errors import Unmatched
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.reading.orders.evidence import sample
from pvc_desktop.reading.orders.figures import GST_RATES, amount_in, figure, is_close, percent_in
from pvc_desktop.reading.orders.matching import SheetColumn, SheetTable, day_in
from pvc_desktop.reading.orders.queries import STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows
from pvc_desktop.reading.orders.vocabulary import has_words, speaks_of, speaks_only_of
from pvc_desktop.reading.sheets.cells import Cell, label

_YES, _NO = frozenset(("y", "yes", "true")), frozenset(("n", "no", "false", "0", "0.0", "0.00", "0%", "none"))
_SHARES = [
    Decimal(1),
    *(Decimal(rate) / by + whole for rate in GST_RATES for by, whole in ((100, 0), (200, 0), (100, 1))),
]
_UNUSED = Cause(
    "columns",
    "These columns are not used. If one bears on the amount, match it under Columns.",
    choices={STAND: "None of them counts"},
)
_MOST_NAMED = 12


def account_for_columns(found: SheetRows, gst_rates: Collection[Decimal]) -> None:
    """Once the rows are planned, and the columns that prove them are known."""
    passed: list[str] = []
    asked: dict[str, bool] = {}
    for table in found.tables:
        rows = [row for row in found.rows if row.table is table]
        for column in (each for each in table.unused if each.at not in table.checks):
            cells = [cell for row in rows if (cell := row.under(column)) != ""] if rows else column.cells
            is_idle = bool(rows) and _is_dated_idly(column, rows)
            note = table.note_on(column)
            warning = "" if is_idle else _sign(column, cells, gst_rates) if isinstance(note, Unmatched) else note
            if warning:
                found.notes.append(warning)
            else:
                passed.append(f"“{column.name}”")
            if table.said(column) is None and (warning or not (is_idle or _is_harmless(column, sample(rows)))):
                asked[column.name] = bool(warning)
    if names := list(dict.fromkeys(passed)):
        words = f"columns {listed(names, _MOST_NAMED)} were" if names[1:] else f"column {names[0]} was"
        found.notes.append(Unmatched(f"The {words} skipped."))
    for name in () if found.queries.scripted else sorted(asked, key=lambda name: not asked[name]):
        found.queries.ask("", _UNUSED, f"{found.kind}|{name}", f"“{name}”")


def _is_dated_idly(column: SheetColumn, rows: Sequence[SheetRow]) -> bool:
    """Dates of payment, or a copy of a ready date that is in use."""
    if not any(day_in(cell) for cell in column.cells[:5]):
        return False
    table = rows[0].table
    used = (table.fields[name] for name in LOT_DATES if name in table.fields and name != "invoice_date")
    return speaks_of(column.heading, "payment") or any(
        all(row.under(column) in ("", row.under(other)) for row in rows) for other in used
    )


def _sign(column: SheetColumn, cells: Sequence[Cell], gst_rates: Collection[Decimal]) -> str:
    """The warning for a column whose heading speaks of something that changes an amount."""
    heading = column.heading
    topics = {"variation": "variation or a claim", "acceptance": "what was accepted", "return": "returns"}
    topic = next((name for name in topics if speaks_of(heading, name)), "")
    is_tax_rate = speaks_of(heading, "tax") and (has_words(heading, "percent") or has_words(heading, "rate"))
    is_unit = speaks_only_of(heading, "unit", "name")
    if not (topic or is_tax_rate or is_unit):
        return ""
    texts = {label(cell) for cell in set(cells).intersection(column.stated)}
    figures = {each for text in texts if (each := percent_in(text))}
    if topic == "variation":
        counts = bool(texts - _NO)
    elif topic and not speaks_of(heading, "name", "tax"):
        counts = bool(figures or texts & (_NO if topic == "acceptance" else _YES))
    elif is_tax_rate:
        known = {rate / by for rate in gst_rates for by in (1, 2, 100, 200)}
        counts = any(each <= max(GST_RATES) for each in figures - known)
    else:
        counts = is_unit and bool(figures)
    about = topics.get(topic, "a rate of tax" if is_tax_rate else "units")
    advice = "If it counts, match it. If not, skip it by name."
    return f"The column “{column.name}” speaks of {about}, and was skipped. {advice}" if counts else ""


def _is_harmless(column: SheetColumn, rows: Sequence[SheetRow]) -> bool:
    """Free text, nothing but noughts, a serial, a code, or a tax on a figure that is in use."""
    figures = [(row, each) for row in rows if (each := amount_in(row.under(column)))]
    if not figures or speaks_of(column.heading, "name", "tax"):
        return True
    numbers = [each for cell in column.cells if (each := figure(cell)) is not None]
    if numbers[1:] and all(after - before == 1 or after == 1 for before, after in pairwise(numbers)):
        return True
    return any(
        all(is_close((amount_in(row.under(other)) or 0) * share, each) for row, each in figures)
        for other in _figures_in_use(rows[0].table)
        for share in _SHARES
    )


def _figures_in_use(table: SheetTable) -> list[SheetColumn]:
    used = [column for name, column in table.fields.items() if name in ("quantity", "value", "price")]
    return used + [column for column in table.columns if column.at in table.checks]
