"""Lots as rows of a grid, and storing an edit to them."""

from collections.abc import Mapping
from functools import lru_cache
from operator import attrgetter

from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.workflows.contracts.ledgers import Ledger, amending, store_lots
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.editing.lots import as_cells, laid_over, read_cells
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
        return read_cells(laid_over(row.stored, row.typed or {}), self._ledger)

    def name(self, thing: Lot) -> str:
        return f"lot {thing.lot} of {thing.item}"

    def keeps_its_name(self, thing: Lot) -> str:
        claims = self._ledger.claims.get(thing.key, NO_CLAIMS)
        return (
            "a statement has claimed"
            if claims.issued
            else "was closed with a claim"
            if thing.settled and claims.is_known
            else ""
        )


def save(books: Books, ledger: Ledger, edit: Edit[Lot]) -> Ledger:
    """Returns the ledger as it then stands."""
    with amending(books, ledger) as (connection, current):
        for code in {lot.item for lot in edit.now.values()}:
            current.contract.item(code)
        after = current.with_lots(edit.applied(current.lots), edit.withdraws)
        store_lots(connection, current, after)
    return after
