"""What every page has in common."""

from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.session import Session


class Page(QWidget):
    """Reloads when the books change; while hidden, only once it is shown again."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._stale = True
        self._history = History()
        session.changed.connect(self.outdate)

    @property
    def history(self) -> History:
        """What Undo acts on here: only ever something that the page shows."""
        return self._history

    @property
    def takes_papers(self) -> bool:
        """Whether all the files of a drop are for this page to sort out."""
        return False

    def reload(self) -> None:
        raise NotImplementedError

    def present(self, subject: object) -> None:
        """Show what another page has sent here."""

    def takes(self, path: Path) -> bool:
        """Whether a file dropped on this page is for it, and not for the page that its kind suggests."""
        return False

    def settle(self) -> None:
        """Take in whatever is half typed, because the window is about to close."""

    def outdate(self) -> None:
        self._stale = True
        if self.isVisible():
            self.catch_up()

    def catch_up(self) -> None:
        if self._stale:
            self._stale = False
            attempt(self, self.reload)

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()
