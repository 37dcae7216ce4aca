"""Which rows of a register are deliveries to claim on, and not cancelled or still to come."""

import re
from collections.abc import Iterable, Sequence

from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import listed
from pvc_desktop.reading.orders.figures import NOTHING
from pvc_desktop.reading.orders.matching import NOT_YET, READY, SheetColumn, counting_dates
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named
from pvc_desktop.reading.orders.vocabulary import has_words, is_status
from pvc_desktop.reading.sheets.cells import label
from pvc_desktop.workflows.contracts.ledgers import Ledger

_WHAT = r"(invoice|inv\.?|bill|lot|d[ei]spatch)"
_CANCELLED = re.compile(rf"\W*({_WHAT} )?(cancell?ed|cancel|void|voided)( {_WHAT}| (on|dt|by|vide)\b.*|[\W\d]*)")
_HINT = re.compile(r"(?<!not )\b(cancell?ed|rejected|returned)\b")
_WORTH_READING = re.compile(r"cancel|void|rejected|returned|^(y|yes|true|x)$", re.IGNORECASE)
_TELLING = (*READY, "invoice", "invoice_date", "quantity", "value")


def _remarks(row: SheetRow) -> Iterable[tuple[SheetColumn, str]]:
    table = row.table
    cells = ((column, row.under(column)) for column in table.holding(_WORTH_READING))
    texts = ((column, cell) for column, cell in cells if isinstance(cell, str) and _WORTH_READING.search(cell))
    return ((column, label(text)) for column, text in texts if table.said(column) != "")


def is_cancelled(row: SheetRow) -> bool:
    """By a cell that says only that, of the row itself: an e-way bill may be cancelled and its goods delivered."""
    for column, text in _remarks(row):
        if _CANCELLED.fullmatch(text):
            if is_status(column.heading) or any(row.table.fields.get(name) is column for name in _TELLING):
                return True
        elif text in ("y", "yes", "true", "x") and _CANCELLED.fullmatch(tidy(column.heading)):
            return True
    return False


def _words(row: SheetRow, name: str) -> bool:
    return bool(NOT_YET.fullmatch(tidy(row.cells.get(name, ""))))


def ready(rows: Iterable[SheetRow], ledger: Ledger, found: SheetRows) -> list[SheetRow]:
    """The rest are skipped and counted."""
    counting = counting_dates(ledger.contract.terms)
    taken: list[SheetRow] = []
    cancelled: list[SheetRow] = []
    waiting: list[SheetRow] = []
    unbilled: list[SheetRow] = []
    blank: list[SheetRow] = []
    for row in rows:
        if is_cancelled(row):
            cancelled.append(row)
            continue
        words = [name for name in READY if _words(row, name)]
        row.cells |= dict.fromkeys(words, "")
        by_invoice = "lot" not in row.cells and "invoice" in row.cells
        if by_invoice and NOTHING.fullmatch(tidy(row.cells["invoice"])):
            row.cells["invoice"] = ""
        unsent = row.has("notified") and not row.has("despatched", "invoice")
        if words and not row.has(*counting):
            waiting.append(row)
        elif by_invoice and (_words(row, "invoice") or (unsent and words)):
            unbilled.append(row)
        elif by_invoice and unsent and not row.has("invoice_date"):
            blank.append(row)
        else:
            taken.append(row)
    found.skip(cancelled, "marked as cancelled")
    found.skip(waiting, "not yet ready")
    found.skip(unbilled + blank, "not yet invoiced")
    if blank:
        found.notes.append(
            f"There is no invoice or despatch date in {rows_named(blank)}. If the invoice above covers it, fill it in."
        )
    tell_of_stored(cancelled, "it is cancelled there. Delete the lot, or it is claimed", ledger, found)
    references = {each.reference for lot in ledger.lots for each in lot.returns} - {""} if cancelled else set()
    if void := [row for row in cancelled if row.cells.get("invoice") in references]:
        found.notes.append(
            f"The return of {rows_named(void)} stays, though it is cancelled there. Clear it on its lot."
        )
    tell_of_stored(waiting, "it is not ready there", ledger, found)
    _tell_of_hints(taken, found)
    return taken


def tell_of_stored(rows: Sequence[SheetRow], why: str, ledger: Ledger, found: SheetRows) -> None:
    names = {name for lot in ledger.lots for name in (lot.lot, lot.invoice) if name} if rows else ()
    if kept := [row for row in rows if (row.cells.get("lot") or row.cells.get("invoice")) in names]:
        found.notes.append(f"What is stored under the lot or invoice of {rows_named(kept)} stays, though {why}.")


def _tell_of_hints(rows: Iterable[SheetRow], found: SheetRows) -> None:
    """Such as “In place of cancelled bill 7”, which may or may not be of this row."""
    hints = [
        (row, hint[0])
        for row in rows
        for column, text in _remarks(row)
        if (hint := _HINT.search(text)) and column is not row.table.fields.get("item")
        if not has_words(column.heading, "terms")
    ]
    if hints:
        words = listed(sorted({f"“{word}”" for _, word in hints}))
        where = rows_named({id(row): row for row, _ in hints}.values())
        found.notes.append(f"Taken as delivered, in spite of {words}: {where}. Take out any row that was not.")
