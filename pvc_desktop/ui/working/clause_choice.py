"""Chooses a clause: grouped by publisher and family, searched as one types, or read from the order's own text."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QListWidget, QListWidgetItem

from pvc_desktop.ui.kit.widgets import Choice, button, column, matches, row, search_box, tip
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.choices import clause_choices

_KEY = Qt.ItemDataRole.UserRole
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)

if TYPE_CHECKING:
    from pvc_desktop.ui.clauses.from_text import ContractInEditor


class ClauseChoice(Choice):
    """`others` are choices that are no clause, such as the prompt. They come first.

    A clause that is read from text offers its conditions to the contract that is `opened`.
    """

    def __init__(
        self, session: Session, name: str, others: Mapping[str, str], opened: "ContractInEditor | None" = None
    ) -> None:
        super().__init__(name)
        self.session, self._others, self._opened = session, others, opened
        self.popup: _Popup | None = None
        self.offer_all()

    def offer_all(self) -> None:
        self.offer({**self._others, **clause_choices(self.session.library)})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isalnum() and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.showPopup(event.text())
        else:
            super().keyPressEvent(event)

    def showPopup(self, typed: str = "") -> None:
        self.popup = self.popup or _Popup(self)
        self.popup.open(typed)

    def take(self, key: str) -> None:
        self.pick(key)
        self.activated.emit(self.currentIndex())

    def read_from_text(self) -> None:
        from pvc_desktop.ui.clauses.from_text import ask_clause_from_text

        if key := ask_clause_from_text(self.window(), self.session, None, self._opened):
            self.offer_all()
            self.take(key)


class _Popup(QFrame):
    def __init__(self, choice: ClauseChoice) -> None:
        super().__init__(choice, Qt.WindowType.Popup)
        self.setObjectName("card")
        self._choice = choice
        self.search, self.list = search_box("Search by name or reference", self._fill), QListWidget()
        self.list.setAccessibleName("Clauses")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        missing = button("Not listed? Read it from the order's text…", self._read, "link")
        self.setLayout(column(self.search, self.list, row(missing, None), margin=8, gap=6))
        self.list.itemClicked.connect(self._take)
        self.search.installEventFilter(self)

    def open(self, typed: str) -> None:
        room = self._choice.screen().availableGeometry()
        corner = self._choice.mapToGlobal(self._choice.rect().bottomLeft())
        self.resize(max(self._choice.width(), 440), min(460, room.height() - 40))
        self.move(min(corner.x(), room.right() - self.width()), min(corner.y(), room.bottom() - self.height()))
        self.search.setText(typed)
        self._fill()
        self.show()
        self.search.setFocus()

    def _fill(self) -> None:
        choice, group, searching = self._choice, "", bool(self.search.text().strip())
        self.list.clear()
        for key, words in ((str(choice.itemData(at)), choice.itemText(at)) for at in range(choice.count())):
            clause = choice.session.library.clauses.get(key)
            about = (clause.id, clause.reference, clause.group) if clause else ()
            if not matches(self.search, words, *about) or (searching and not key):
                continue
            if clause and clause.group != group:
                group, heading = clause.group, QListWidgetItem(clause.group, self.list)
                font = heading.font()
                font.setBold(True)
                heading.setFont(font)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
            entry = QListWidgetItem(f"    {words}" if clause else words, self.list)
            entry.setData(_KEY, key)
            entry.setToolTip(tip(clause.reference) if clause else "")
            if self.list.currentItem() is None or (key == choice.key and not searching):
                self.list.setCurrentItem(entry)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() in _MOVES:
            QApplication.sendEvent(self.list, event)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._take(self.list.currentItem())
        else:
            return False
        return True

    def _take(self, entry: QListWidgetItem | None) -> None:
        if entry and entry.data(_KEY) is not None:
            self.hide()
            self._choice.take(entry.data(_KEY))

    def _read(self) -> None:
        self.hide()
        self._choice.read_from_text()
