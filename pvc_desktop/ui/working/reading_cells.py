"""One month and its value in a working. A value that is missing or in doubt stands in a cell to type in."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.working import Mean
from pvc_desktop.ui.kit.widgets import Label, tip
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.value_entry import ValueEntry
from pvc_desktop.wording import explain


class _ClickableLabel(Label):
    clicked = Signal()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()


class ReadingCells:
    def __init__(self, session: Session) -> None:
        self.month, self.circular = Label(), Label(look="muted")
        self.value, self.linking, self.entry = _ClickableLabel(), Label(look="muted"), ValueEntry(session)
        self.value.setCursor(Qt.CursorShape.PointingHandCursor)
        self._reading: Reading | None = None
        self._doubted = False
        self.value.clicked.connect(self._correct)
        self.entry.left.connect(self._refill)

    def _refill(self) -> None:
        if self._reading:
            self.fill(self._reading, self._doubted)

    def open_for_typing(self) -> None:
        if self._reading and self._reading.value:
            self._show(self._reading, typing=True)

    def _correct(self) -> None:
        if self._reading and self._reading.value:
            self.open_for_typing()
            self.entry.setFocus()
            self.entry.selectAll()

    def clear(self) -> None:
        self._reading = None
        self.entry.ask_for(None)

    def show_mean(self, mean: Mean) -> None:
        self.clear()
        self.month.setText(explain.when(mean))
        self.value.setText(explain.figure(mean))
        self.value.setToolTip("")
        self.value.show()
        self.circular.hide()
        self.linking.hide()

    def fill(self, reading: Reading, doubted: bool) -> None:
        self._reading, self._doubted = reading, doubted
        wanted = reading.value is None and not reading.ended
        self.month.setText(explain.when(reading))
        carried = reading.circular_month
        shown = carried is not None and (wanted or doubted or carried != reading.month) and not reading.ended
        self.circular.setText(f"circular {carried}" if shown else "")
        self.value.setText("ended" if reading.ended else explain.figure(reading))
        self.value.setToolTip(tip(f"Source: {reading.value.source}\nClick to correct it.") if reading.value else "")
        self.circular.setVisible(shown)
        self._show(reading, typing=wanted or doubted)

    def _show(self, reading: Reading, typing: bool) -> None:
        self.value.setVisible(not typing)
        linked_from = f"{reading.published.detail}: " if reading.links and typing else ""
        self.linking.setText(linked_from + explain.linking(reading))
        self.linking.setVisible(bool(reading.links))
        self.entry.ask_for(reading if typing else None)
