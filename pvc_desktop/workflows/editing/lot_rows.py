"""Lots as rows of a grid, and storing an edit to them."""

from collections.abc import Mapping
from functools import lru_cache
from operator import attrgetter

from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.store import contracts
from pvc_desktop.workflows.contracts.ledgers import Ledger, amending
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.editing.lots import as_cells, read_cells
from pvc_desktop.workflows.editing.rows import Edit, GridRow, RowKind

# A grid asks for a row again for each cell that it paints.
_shown = lru_cache(maxsize=256)(as_cells)


class LotRows(RowKind[Lot]):
    key_cells = ("lot", "item")

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.key, self.things = attrgetter(*LotKey._fields), ledger.lots

    def as_cells(self, thing: Lot) -> Mapping[str, str]:
        return _shown(thing)

    def read(self, row: GridRow[Lot]) -> Lot:
        return read_cells(self.cells(row), self._ledger.pricer)

    def name(self, thing: Lot) -> str:
        return f"lot {thing.lot} of {thing.item}"

    def keeps_its_name(self, thing: Lot) -> str:
        return "a statement has claimed" if thing.key in self._ledger.issued else ""


def save(books: Books, ledger: Ledger, edit: Edit[Lot]) -> Ledger:
    """Returns the ledger as it then stands."""
    with amending(books, ledger) as (connection, current):
        lots, touched = edit.applied(current.lots), edit.touched
        changed = [edit.now[key] for key in touched if key in edit.now]
        removed = [LotKey(*key) for key in touched if key not in edit.now]
        for code in {lot.item for lot in changed}:
            current.contract.item(code)
        if added := {key for key in touched if key not in edit.was}:
            # The order of entry shares out a schedule, so a lot that is renamed or brought back keeps its place.
            tail = lots[next(at for at, lot in enumerate(lots) if edit.key(lot) in added) :]
            removed += (lot.key for lot in tail)
            rewritten = set(map(edit.key, tail))
            changed = [*(lot for lot in changed if edit.key(lot) not in rewritten), *tail]
        contracts.delete_lots(connection, ledger.id, removed)
        contracts.put_lots(connection, ledger.id, changed)
    return current.with_lots(lots)
