"""Changing stored lots the way the window does."""

from operator import attrgetter

from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.editing import lot_rows
from pvc_desktop.workflows.editing.rows import Edit


def edit_lots(books, changed=(), removed=()):
    """In the first contract."""
    ledger = contracts.ledger(books, 1)
    was = {lot.key: lot for lot in ledger.lots}
    now = {key: lot for key, lot in was.items() if key not in removed} | {lot.key: lot for lot in changed}
    lot_rows.save(books, ledger, Edit(attrgetter("key"), was, now, list(now)))
