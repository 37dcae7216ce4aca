"""What the first release promised its scripts: a file of lots that it imported is still imported by the command.

It knew only the surest headings, and skipped the rest. So here a column that has been learnt since is still
skipped where its cells would be refused, and a question about such columns is only a warning.
"""

import re
from collections.abc import Sequence

from pvc_desktop.errors import Routine
from pvc_desktop.notation.dates import as_date
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.reading.orders.figures import are_claims
from pvc_desktop.reading.orders.matching import NOT_YET, READY, Question, SheetColumn, SheetTable, is_day
from pvc_desktop.reading.orders.rows import SheetRows, rows_named
from pvc_desktop.reading.orders.vocabulary import surest_field
from pvc_desktop.reading.sheets.cells import ERROR, Broken, label, text_of
from pvc_desktop.reading.sheets.month_cells import number_as_date
from pvc_desktop.workflows.importing.lot_owners import is_akin, numbers_in, sorted_out, warn_of_unknown


def _headed(table: SheetTable) -> set[str]:
    return {surest_field(column.heading) for column in table.columns}


def _updated_lots(table: SheetTable) -> bool:
    """Whether the first release would have read the table at all."""
    return {"lot", "item"} <= _headed(table)


def _added_lots(table: SheetTable) -> bool:
    return _updated_lots(table) and "quantity" in _headed(table) and not _headed(table).isdisjoint(READY)


def withhold(table: SheetTable, column: SheetColumn, name: str) -> bool:
    cells = column.stated if _updated_lots(table) else []
    if name in ("invoice", "invoice_date") and _added_lots(table):
        lot = next(c for c in table.columns if surest_field(c.heading) == "lot")
        sheet, rows = table.sheet, range(table.last + 1, len(table.sheet.rows))
        undated = name == "invoice_date" and not all(as_date(text_of(number_as_date(c) or c)) for c in cells)
        # A row with an invoice and no lot, such as a second bill, was no row at all.
        if undated or any(sheet.at(row, column.at) and not sheet.value(row, lot.at) for row in rows):
            return True
    if name in LOT_DATES:
        words = (label(cell) for cell in cells if not is_day(cell))
        return _added_lots(table) and not all(name in READY and NOT_YET.fullmatch(text) for text in words)
    if name == "claimed":
        return _updated_lots(table) and not (table.is_our_export or are_claims(cells))
    if column.heading == name:
        return False
    if name == "gst_percent":
        return not all(re.fullmatch(r"\d\d?(\.\d+)? ?%?", label(cell)) for cell in cells)
    has_errors = any(isinstance(cell, Broken) or ERROR.fullmatch(str(cell)) for cell in cells)
    return name in ("invoice", "contract", "claimed_ref") and has_errors


def take_unknown_orders(found: SheetRows, number: str, numbers: Sequence[str]) -> None:
    """Every row was once taken for the contract that the command names, whatever a column of orders said."""
    if not all(_updated_lots(table) and "contract" not in table.matching.chosen.values() for table in found.tables):
        return
    known, unknown = sorted_out(SheetRows(found.tables), found.rows, numbers)
    known.pop("", None)
    taken = [row for row in unknown if not known or is_akin(row, number)]
    if taken:
        which = rows_named(taken) if known else "all rows"
        verb = "is" if known and len(taken) == 1 else "are"
        found.notes.append(f"No contract is stored as {numbers_in(taken)}, so {which} {verb} taken for {number}.")
    for row in taken:
        row.cells["contract"] = number
    left = (row for row in unknown if row.cells["contract"] != number)
    warn_of_unknown(found, [row for row in left if row.table.fields["contract"].heading != "contract"], number)


def _is_waived(question: Question) -> bool:
    table = question.table
    adds_lots = "quantity" in table.fields and not table.fields.keys().isdisjoint(READY)
    return _updated_lots(table) and (not question.chooses or _added_lots(table) or not adds_lots)


def go_on(found: SheetRows) -> None:
    """Once the rows are planned."""
    found.notes += (note for question in filter(_is_waived, found.questions) for note in question.notes)
    found.questions = [question for question in found.questions if not _is_waived(question)]
    for table in filter(_updated_lots, found.tables):
        learnt = [
            f"“{column.name}” as {name}"
            for name, column in table.fields.items()
            if label(column.name) != name and not surest_field(column.name) and table.said(column) is None
        ]
        if learnt:
            found.notes.append(Routine(f"Also read: {listed(learnt)}."))
