"""The doubts about a draft, each to be corrected or ticked as right before it is issued."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QLayout

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.links import Lookup
from pvc_desktop.pricing.series import Key
from pvc_desktop.ui.kit.widgets import Label, Note, Slot, button, column, follow_in_tab_order, grow, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.value_entry import ValueEntry
from pvc_desktop.wording import explain

_WAYS = {"date": "Change the date", "price": "Go to the item", "clause": "Go to the item", "schedule": "Go to the item"}


class DoubtsView(QFrame):
    """`ticked` has the facts of the ticked doubts, so a tick is lost when they change."""

    answered = Signal()
    mend_wanted = Signal(object)
    was_sent = Signal(object)
    refused = Signal(str)

    def __init__(self, session: Session, ticked: Iterable[str]) -> None:
        super().__init__()
        self.setObjectName("caution")
        self._session = session
        self.ticked = set(ticked)
        self.doubts: Sequence[Doubt] = ()
        self.heading, self._slot = Label(look="heading"), Slot()
        self._area = scrolling(column(self._slot, None))
        self._area.setStyleSheet("QScrollArea, QScrollArea > QWidget > QFrame { background: transparent; }")
        self.setLayout(column(self.heading, self._area, margin=10, gap=4))
        self.hide()

    @property
    def unanswered(self) -> int:
        return sum(not self.ticked.issuperset(doubt.facts) for doubt in self.doubts)

    def show_doubts(self, doubts: Sequence[Doubt]) -> None:
        if list(doubts) != list(self.doubts):
            self.doubts = doubts
            self._slot.renew(column(*map(self._entry, doubts), gap=10))
            follow_in_tab_order(self)
        self.setVisible(bool(doubts))
        self._count()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """As tall as the doubts, up to half the dialog."""
        width = self._area.width() - self._area.verticalScrollBar().sizeHint().width()
        self._area.setFixedHeight(min(max(self._slot.heightForWidth(width), 0) + 4, self.window().height() // 2))

    def _count(self) -> None:
        waiting = f"{counted(self.unanswered, 'doubt')} to correct, or to tick as right, before this is issued"
        self.heading.setText(waiting if self.unanswered else "Ticked as right. The register will keep that.")

    def _entry(self, doubt: Doubt) -> QLayout:
        tick = QCheckBox("This is right")
        tick.setAccessibleDescription(doubt.text)
        tick.setChecked(self.ticked.issuperset(doubt.facts))
        tick.toggled.connect(lambda on: self._tick(doubt, on))
        way = button(_WAYS.get(doubt.field, "Go to the lot"), lambda: self.mend_wanted.emit(doubt), "link")
        sent = button("It was sent: count it as claimed", lambda: self.was_sent.emit(doubt), "link")
        ways = row(tick, way, *([sent] if doubt.kind == "restored" and doubt.field == "claimed" else []), None, gap=16)
        return column(Note(doubt.text, ""), *map(self._value, doubt.values), ways, gap=3)

    def _value(self, key: Key) -> QLayout:
        reading = Lookup(self._session.library, self._session.snapshot.values).read(*key)
        entry = ValueEntry(self._session)
        entry.refused.connect(self.refused)
        made = row(entry, grow(Note(f"{explain.wanted(reading)}. Type over it to correct it.")))
        entry.fill(reading)
        return made

    def _tick(self, doubt: Doubt, on: bool) -> None:
        self.ticked = self.ticked.union(doubt.facts) if on else self.ticked.difference(doubt.facts)
        self._count()
        self.answered.emit()
