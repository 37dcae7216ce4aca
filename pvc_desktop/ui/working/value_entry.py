"""The marked cell in which a missing value is typed, or a stored one corrected."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from pvc_desktop.errors import Refused
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.ui.kit.widgets import RIGHT, tip
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.storing import as_typed, store_typed
from pvc_desktop.wording import explain


class ValueEntry(QLineEdit):
    refused = Signal(str)
    left = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.key: Key | None = None
        self._stored: Value | None = None
        self.setObjectName("wanted")
        self.setPlaceholderText("needed")
        self.setAlignment(RIGHT)
        self.setFixedWidth(84)
        self.editingFinished.connect(self._store)

    def ask_for(self, reading: Reading | None) -> None:
        self.fill(reading)
        self.setVisible(reading is not None)

    def fill(self, reading: Reading | None) -> None:
        key, stored = (reading.key, reading.value) if reading else (None, None)
        if (key, stored) != (self.key, self._stored):
            self.key, self._stored = key, stored
            self.setText(as_typed(stored))
            self.setAccessibleName(explain.wanted(reading) if reading else "")
            self.setToolTip(tip(f"{self.accessibleName()}.\nType it to store it; add P if it is provisional."))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason):
            self.left.emit()

    def _not_stored(self, why: str) -> None:
        """Tab has moved the focus on by now, and the value typed again must not land in the next cell."""
        self.refused.emit(why)
        self._session.say(why)
        if self._stored:
            self.setText(as_typed(self._stored))
        QTimer.singleShot(0, self, self._take_focus)

    def _take_focus(self) -> None:
        if self.isVisible():
            self.setFocus()
            self.selectAll()

    def _store(self) -> None:
        # Focus leaves for a question about the value, which would finish the editing a second time.
        if self.key is None or not self.isModified() or not self.text().strip():
            return
        self.setModified(False)
        had_focus = self.hasFocus() or isinstance(QApplication.focusWidget(), ValueEntry)
        try:
            stored = store_typed(self, self._session, {self.key: self.text()})
        except Refused as refusal:
            self._not_stored(str(refusal))
            return
        if not stored:
            self._not_stored(f"{self.text()} was not stored.")
            return
        self.refused.emit("")
        if had_focus and not isinstance(QApplication.focusWidget(), ValueEntry):
            entries = self.window().findChildren(ValueEntry)
            if following := next((entry for entry in entries if entry.isVisible() and not entry.text()), None):
                following.setFocus()
