"""Lots from a sheet or from pasted cells, as text by column, ready for the one lot reader."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pvc_desktop.errors import Faults, Refused, nearest
from pvc_desktop.notation.dates import as_date, is_month_first, show_date
from pvc_desktop.pricing.contract import LOT_DATES, Lot
from pvc_desktop.reading.cells import Cell, Sheet, label, text_of
from pvc_desktop.reading.long_table import FOOTNOTE, TOO_MANY_CELLS
from pvc_desktop.reading.month_cells import number_as_date

_REQUIRED = ("lot", "item")
_OTHER_NAMES = {
    "lot_no": "lot",
    "item_code": "item",
    "qty": "quantity",
    "notice": "notified",
    "dispatched": "despatched",
    "due_date": "due",
    "extension": "extended_to",
    "installed": "installation_notified",
    "invoice_no": "invoice",
}
_BEARS_ON_PRICE = re.compile(r"due|ext(_|en|d|$)|noti|d[ei]spat|instal|deliver|ready|qty|quant")
_NOTHING = re.compile(r"-+|n[./]?a\.?|nil")


class LotRow(NamedTuple):
    place: str
    cells: dict[str, str]


@dataclass
class LotRows:
    rows: list[LotRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)


def column_name(cell: Cell) -> str:
    name = re.sub(r"\W+", "_", label(cell)).strip("_")
    return _OTHER_NAMES.get(name, name)


def read_lots(sheets: Sequence[Sheet]) -> LotRows:
    tables = [
        (sheet, top)
        for sheet in sheets
        if (top := next((r for r, row in enumerate(sheet.rows[:50]) if is_header(row)), None)) is not None
    ]
    if not tables:
        raise Refused("This is not a file of lots: it needs a row of headings with lot, item and quantity.")
    result = LotRows()
    for sheet, top in tables:
        _read_table(sheet, top, result)
    result.notes += put_day_first([row.cells for row in result.rows])
    return result


def put_day_first(rows: Sequence[dict[str, str]]) -> list[str]:
    """Where some dates can only have the month first, rewrite them all, and say so."""
    if not is_month_first(cells.get(name, "") for cells in rows for name in LOT_DATES):
        return []
    for cells in rows:
        for name in LOT_DATES:
            if day := as_date(cells.get(name, ""), month_first=True):
                cells[name] = show_date(day)
    return ["Some dates can only have the month first, so all are read that way."]


def is_header(row: Sequence[Cell]) -> bool:
    return set(_REQUIRED) <= set(map(column_name, row[:100]))


def _read_table(sheet: Sheet, top: int, result: LotRows) -> None:
    header = sheet.rows[top]
    columns: dict[str, int] = {}
    for column, cell in enumerate(header):
        name = column_name(cell)
        if name in columns:
            result.faults.add(f"There are two columns for {name}.", sheet.place(top, column))
        elif name in Lot._fields:
            columns[name] = column
        elif nearest(name, Lot._fields, cutoff=0.7) or _BEARS_ON_PRICE.search(name):
            hint = nearest(name, Lot._fields, cutoff=0)
            # A misspelt "extended_to" must not silently price a lot as late.
            result.faults.add(f"The column “{text_of(cell)}” is not known.{hint}", sheet.place(top, column))
        elif name:
            result.notes.append(f"The column “{text_of(cell)}” was passed over.")
    width = max(column for column, cell in enumerate(header) if cell != "") + 1
    for row in range(top + 1, len(sheet.rows)):
        cells = {name: _text(name, sheet.at(row, column)) for name, column in columns.items()}
        filled = [text for text in cells.values() if text]
        unkeyed = not all(cells[name] for name in _REQUIRED)
        footnote = unkeyed and filled and (FOOTNOTE.match(label(filled[0])) or (len(filled) == 1 and " " in filled[0]))
        if not filled or footnote or sheet.rows[row] == header:
            continue
        if any(cell != "" for cell in sheet.rows[row][width:]):
            result.faults.add(TOO_MANY_CELLS, sheet.place(row))
        else:
            result.rows.append(LotRow(sheet.place(row), cells))


def _text(name: str, cell: Cell) -> str:
    if name not in LOT_DATES:
        return text_of(cell)
    if _NOTHING.fullmatch(label(cell)):
        return ""
    day = number_as_date(cell) if len(text_of(cell)) == 5 else None
    return text_of(day or cell)
