"""Items from a bill of quantities, as text by field, ready for the one item reader."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from pvc_desktop.errors import Refused, Routine
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import Item
from pvc_desktop.reading.orders.adjustments import is_adjustment
from pvc_desktop.reading.orders.contents import find_price_column
from pvc_desktop.reading.orders.matching import Matching, SheetTable
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, read_rows
from pvc_desktop.reading.sheets.cells import Sheet, text_of

_NOT_STATED = re.compile(r"0+(\.0*)?|rate only|r\.? ?o\.?|q\.?r\.?o\.?")
_LETTERED = re.compile(r"\(?([a-z]|[ivx]{2,5})[.)]?")


def read_items(sheets: Sequence[Sheet], matching: Matching, stored: Mapping[str, Item]) -> SheetRows:
    """Hidden sheets are read only where no other has items."""
    hidden = [sheet for sheet in sheets if sheet.unhidden]
    try:
        found = _read(sheets, matching, stored)
        if not hidden or (found.rows and any("price" in table.fields or table.is_complete for table in found.tables)):
            return found
    except Refused:
        if not hidden:
            raise
    with suppress(Refused):
        inner = _read([sheet.unhidden() for sheet in hidden if sheet.unhidden], matching, stored)
        if inner.rows:
            names = listed(f"“{table.sheet.name}”" for table in inner.tables)
            inner.notes.insert(0, Routine(f"No sheet that shows has items, so the hidden {names} is read."))
            return inner
    return _read(sheets, matching, stored)


def _read(sheets: Sequence[Sheet], matching: Matching, stored: Mapping[str, Item]) -> SheetRows:
    def is_item(row: SheetRow) -> bool:
        return row.cells.get("code") in stored or (not is_adjustment(row) and _is_item(row))

    found = read_rows(sheets, replace(matching, by_contents=_by_contents), is_item)
    for row in found.rows:
        if _NOT_STATED.fullmatch(tidy(row.cells.get("quantity", ""))):
            row.cells["quantity"] = ""
        if row.has("code") and row.cells["code"] not in stored:
            row.cells["code"] = _in_full(row)
    return found


def _by_contents(table: SheetTable) -> None:
    find_price_column(table)
    codes = (c for c in table.free if any(name == "code" for _, name in table.matching.meanings(c.heading)))
    if "code" in table.fields and "other_code" not in table.fields and (other := next(codes, None)):
        table.fields = dict(sorted((table.fields | {"other_code": other}).items(), key=lambda pair: pair[1].at))


def _is_item(row: SheetRow) -> bool:
    """A row with only a code and words is a section's title. A “Total station” has a code and a price, or a clause."""
    if row.says_total and not row.has("clause", "by_value"):
        return row.has("price") and (row.has("unit") or (row.has("code") and not row.is_total("code")))
    more = any(text for name, text in row.cells.items() if name not in ("code", "other_code", "description", "unit"))
    return more or (row.has("code") and row.has("unit")) or "price" not in row.table.fields


def _in_full(row: SheetRow) -> str:
    """“b)” under 4 is 4(b), since every numbered item may have its own a) and b)."""
    code, table = row.cells["code"], row.table
    if lettered := _LETTERED.fullmatch(code):
        for at in range(row.at - 1, table.last, -1):
            above = text_of(table.sheet.code(at, table.fields["code"].at))
            if above[:1].isdigit():
                return f"{above.rstrip('.')}({lettered[1]})"
    return code
