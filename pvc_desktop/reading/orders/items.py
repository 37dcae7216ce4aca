"""Items from a bill of quantities, as text by field, ready for the one item reader."""

import re
from collections.abc import Container, Sequence

from pvc_desktop.reading.orders.matching import Matching
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, read_rows
from pvc_desktop.reading.sheets.cells import Sheet, text_of

_LETTERED = re.compile(r"\(?([a-z]|[ivx]{2,5})[.)]?")


def read_items(sheets: Sequence[Sheet], matching: Matching, stored: Container[str] = ()) -> SheetRows:
    found = read_rows(sheets, matching, lambda row: row.cells.get("code") in stored or _is_item(row))
    for row in found.rows:
        if row.has("code") and row.cells["code"] not in stored:
            row.cells["code"] = _in_full(row)
    return found


def _is_item(row: SheetRow) -> bool:
    """A row with only a code and words is a section's title. A “Total station” has a code and a price, or a clause."""
    if row.says_total and not row.has("clause", "by_value"):
        return row.has("price") and (row.has("unit") or (row.has("code") and not row.is_total("code")))
    more = any(text for name, text in row.cells.items() if name not in ("code", "description", "unit"))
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
