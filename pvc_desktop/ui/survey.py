"""Works out where every contract stands, a little at a time, so that the window never waits for it."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from decimal import Decimal
from time import monotonic
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from pvc_desktop.errors import Refused
from pvc_desktop.ui.kit.slices import Slices
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.database.listings import Listing, listings

if TYPE_CHECKING:
    from pvc_desktop.pricing.engine import Engine
    from pvc_desktop.pricing.links import Reading
    from pvc_desktop.workflows.contracts.balances import Balance
    from pvc_desktop.workflows.contracts.ledgers import Ledger
    from pvc_desktop.workflows.contracts.next_steps import NextStep

_SETTLE_MS = 250
_REPORT_SECONDS = 0.4


class Survey(QObject):
    """`balances` holds only current figures: a contract is absent until it has been priced again.

    For those that it holds, `next_steps` and `unpaid` are current too.
    """

    progressed = Signal()

    def __init__(self, books: Books, ledger_of: Callable[[int], "Ledger"], parent: QObject) -> None:
        super().__init__(parent)
        self._books, self._ledger_of = books, ledger_of
        self.listings: list[Listing] = []
        self.balances: dict[int, Balance] = {}
        self.next_steps: dict[int, NextStep] = {}
        self.unpaid: dict[int, Decimal] = {}
        self.needed: tuple[Reading, ...] = ()
        self.finished = False
        self._records_payments: bool | None = None
        self._slices = Slices(self)
        self.restart()

    def restart(self, only: int | None = None) -> None:
        """`only` is the one contract that has changed, if nothing else has."""
        if only is None:
            self.balances, self._records_payments = {}, None
        else:
            self.balances.pop(only, None)
        self.finished = False
        self._slices.start(self._work(), _SETTLE_MS)

    def give_way(self) -> None:
        """Wait a moment, so that a page that is opening has the processor to itself."""
        self._slices.put_off(_SETTLE_MS)

    def stop(self) -> None:
        self._slices.stop()

    def _work(self) -> Iterator[object]:
        from pvc_desktop.pricing.working import distinct
        from pvc_desktop.workflows.contracts.balances import balance_of
        from pvc_desktop.workflows.contracts.next_steps import next_step
        from pvc_desktop.workflows.statements import reports

        reported = 0.0
        pools: dict[bytes, dict[Hashable, Engine]] = {}
        with suppress(Refused):
            self.listings = listings(self._books)
            if self._records_payments is None:
                self.unpaid = self._books.ask(reports.unpaid)
                self._records_payments = self._books.ask(reports.records_payments)
        for listing in [listing for listing in self.listings if listing.id not in self.balances]:
            if monotonic() - reported > _REPORT_SECONDS:
                reported = monotonic()
                self.progressed.emit()
            yield None
            with suppress(Refused):
                ledger = self._ledger_of(listing.id)
                ledger.sharing(pools.setdefault(ledger.snapshot.stamp, {}))
                yield from ledger.adding_up()
                balance = balance_of(ledger)
                awaits_payment = bool(self._records_payments and self.unpaid.get(listing.id))
                self.next_steps[listing.id] = next_step(ledger, balance, awaits_payment)
                self.balances[listing.id] = balance
        current = (self.balances.get(listing.id) for listing in self.listings if not listing.archived)
        self.needed = distinct(r for each in current if each for r in each.missing if not r.ended)
        self.finished = True
        self.progressed.emit()
