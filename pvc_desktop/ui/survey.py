"""Works out where every contract stands, a little at a time, so that the window never waits for it."""

from time import monotonic

from PySide6.QtCore import QObject, QTimer, Signal

from pvc_desktop.errors import Refused
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.working import distinct
from pvc_desktop.ui.kit import tasks
from pvc_desktop.workflows import contracts
from pvc_desktop.workflows.books import Books
from pvc_desktop.workflows.standing import Standing, standing

_SETTLE_MS = 250
_BETWEEN_MS = 4
_REPORT_SECONDS = 0.4


class Survey(QObject):
    """`standings` holds only current figures: a contract is absent until it has been priced again."""

    progressed = Signal()

    def __init__(self, books: Books, parent: QObject) -> None:
        super().__init__(parent)
        self._books = books
        self.listings: list[contracts.Listing] = []
        self.standings: dict[int, Standing] = {}
        self.needed: tuple[Reading, ...] = ()
        self.finished = False
        self._queue: list[int] | None = None
        self._reported = 0.0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._step)
        self.restart()

    def restart(self) -> None:
        self._queue, self.standings, self.finished = None, {}, False
        self._timer.start(_SETTLE_MS)

    def give_way(self) -> None:
        """Wait a moment, so that a page that is opening has the processor to itself."""
        if not self.finished:
            self._timer.start(_SETTLE_MS)

    def stop(self) -> None:
        self._timer.stop()

    def _step(self) -> None:
        if tasks.busy():
            self._timer.start(_SETTLE_MS)
            return
        try:
            if self._queue is None:
                self.listings = contracts.listings(self._books)
                self._queue = [listing.id for listing in reversed(self.listings)]
            elif self._queue:
                contract_id = self._queue.pop()
                self.standings[contract_id] = standing(contracts.ledger(self._books, contract_id))
        except Refused:
            self._queue = self._queue or []
        self.finished = not self._queue
        if self.finished:
            current = (self.standings.get(listing.id) for listing in self.listings if not listing.archived)
            self.needed = distinct(r for each in current if each for r in each.missing if not r.ended)
        else:
            self._timer.start(_BETWEEN_MS)
        if self.finished or monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = monotonic()
            self.progressed.emit()
