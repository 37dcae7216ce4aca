"""Lots from a sheet or from pasted cells, as text by field, ready for the one lot reader."""

from collections.abc import Sequence

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import as_date, is_month_first, show_date
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.reading.orders.matching import Matching
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, read_rows
from pvc_desktop.reading.orders.vocabulary import LOTS
from pvc_desktop.reading.sheets.cells import Sheet, label
from pvc_desktop.reading.sheets.records import FOOTNOTE


def read_lots(sheets: Sequence[Sheet], matching: Matching | None = None) -> SheetRows:
    found = read_rows(sheets, matching or Matching(LOTS), _is_lot)
    for table in found.tables:
        # An invoice's date that is matched as the despatch date is still the invoice's.
        column = table.fields.get("despatched")
        usual = [name for _, name in LOTS.meanings(column.heading)] if column else []
        if usual == ["invoice_date"] and "invoice_date" not in table.fields:
            for row in (row for row in found.rows if row.table is table):
                row.cells["invoice_date"] = row.cells["despatched"]
    with found.faults.at():
        found.notes += put_day_first([row.cells for row in found.rows])
    return found


def put_day_first(rows: Sequence[dict[str, str]]) -> list[str]:
    """Where most dates can only have the month first, rewrite them all, and say so. A few may be slips."""
    texts = [text for cells in rows for name in (*LOT_DATES, "returned_on") if (text := cells.get(name))]
    if not is_month_first(texts):
        return []
    proofs = [text for text in texts if is_month_first([text])]
    doubtful = [text for text in texts if as_date(text) not in (None, as_date(text, month_first=True))]
    if len(proofs) <= len(doubtful):
        raise Refused(
            f"“{proofs[0]}” can only have the month first, so “{doubtful[0]}” could be either. Put the day first."
        )
    for cells in rows:
        for name in (*LOT_DATES, "returned_on"):
            if day := as_date(cells.get(name, ""), month_first=True):
                cells[name] = show_date(day)
    return ["Most dates can only have the month first, so all are read that way."]


def _is_lot(row: SheetRow) -> bool:
    """Not a section's title, a total or a footnote. What is doubtful is a lot, and its faults are told."""
    fields = row.table.fields
    keys = ["lot" if "lot" in fields else "invoice", *fields.keys() & {"item"}]
    filled = [name for name, text in row.cells.items() if text]
    keyed, measured = all(map(row.has, keys)), row.has("quantity", "value")
    if filled[0] in row.broken:
        return True
    first = row.cells[filled[0]]
    is_footnote = not keyed and bool(FOOTNOTE.match(label(first)))
    if len(filled) > 1 and row.has(*LOT_DATES) and (keyed or not (is_footnote and "lot" in fields)):
        return keyed or not row.says_total
    if is_footnote or any(map(row.is_total, keys)) or (not keyed and row.says_total):
        return False
    if len(filled) == 1 and " " in first:
        return False
    return measured or (keyed and len(filled) > 1) or not fields.keys() & {"quantity", "value"}
