"""What the pages share: the open books, news of changes to them, and unfinished typing."""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from pvc_desktop.errors import Refused
from pvc_desktop.ui.kit import tasks
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.survey import Survey
from pvc_desktop.workflows.database import preferences
from pvc_desktop.workflows.database.books import Books, Snapshot

if TYPE_CHECKING:
    from pvc_desktop.pricing.contract import LotKey
    from pvc_desktop.pricing.library import Library
    from pvc_desktop.workflows.contracts.ledgers import Ledger

_POLL_MS = 1000
_DRAFT_DELAY_MS = 800


class Place(NamedTuple):
    """A field of a lot, of its item or of the contract's details, to which another page sends the user."""

    contract_id: int
    lot: "LotKey | None"
    field: str


class Session(QObject):
    """`held` is the ledger of the contract that was last open, whose work the survey shares."""

    changed = Signal()
    said = Signal(str)
    page_wanted = Signal(str, object)
    books_wanted = Signal(object)

    def __init__(self, books: Books, parent: QObject) -> None:
        super().__init__(parent)
        self.books = books
        self._stamp = books.stamp()
        self.is_sample = books.is_sample
        self.index_history = History()
        self.held: Ledger | None = None
        self.survey = Survey(books, self.ledger, self)
        self._drafts_name = f"drafts-{books.identity()}"
        self._drafts = preferences.load(self._drafts_name)
        self._saving = QTimer(self, singleShot=True, interval=_DRAFT_DELAY_MS)
        self._saving.timeout.connect(self._save_drafts)
        self._polling = QTimer(self, interval=_POLL_MS)
        self._polling.timeout.connect(self._poll)
        self._polling.start()

    @cached_property
    def snapshot(self) -> Snapshot:
        """The list of contracts is shown before this is first read."""
        return self.books.snapshot()

    @property
    def library(self) -> "Library":
        return self.snapshot.library

    def ledger(self, contract_id: int) -> "Ledger":
        from pvc_desktop.workflows.contracts import contracts

        held = self.held
        current = held and held.id == contract_id and held.snapshot.stamp == self.snapshot.stamp
        return held if held and current else contracts.ledger(self.books, contract_id)

    def refresh(self) -> bool:
        """Call after a write. Pages hear of it only if something really changed, which is returned."""
        snapshot = self.books.snapshot()
        if changed := snapshot.stamp != self._stamp:
            # The values are the same object only after a write that changed the open contract alone.
            only = self.held.id if self.held and snapshot.values is self.snapshot.values else None
            self.snapshot, self._stamp = snapshot, snapshot.stamp
            self.survey.restart(only)
            self.changed.emit()
        return changed

    def _poll(self) -> None:
        """Shows what `pvc` has changed. A locked file is simply looked at again later."""
        with suppress(Refused):
            if not tasks.busy() and self.books.has_changed_since(self._stamp):
                self.refresh()

    def say(self, text: str) -> None:
        self.said.emit(text)

    def go(self, page: str, subject: object = None) -> None:
        self.page_wanted.emit(page, subject)

    def draft(self, name: str) -> Any:
        return self._drafts.get(name)

    def keep_draft(self, name: str, draft: object) -> None:
        """Typing that is not in the books, kept across pages and restarts. An empty draft is forgotten."""
        if (draft or None) != self._drafts.get(name):
            self._drafts = {key: kept for key, kept in {**self._drafts, name: draft}.items() if kept}
            self._saving.start()

    def _save_drafts(self) -> None:
        if not self.is_sample:
            preferences.save(self._drafts_name, self._drafts)

    def close(self) -> None:
        self._polling.stop()
        self.survey.stop()
        if self._saving.isActive():
            self._saving.stop()
            self._save_drafts()
