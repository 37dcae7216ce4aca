"""Small widgets and layouts, made the same way everywhere."""

import html
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pvc_desktop.ui.kit.messages import attempt

Placeable = QWidget | QLayout | None
Action = Callable[[], object]
L = TypeVar("L", bound=QLayout)
B = TypeVar("B", bound=QBoxLayout)
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Label(QLabel):
    """Plain text, always. `look` is a name from the theme."""

    def __init__(self, text: str = "", look: str = "", wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setObjectName(look)
        self.setWordWrap(wrap)
        self.setText(text)


class OneLine(Label):
    """It gives way to its neighbours, and then ends in an ellipsis. The whole is in its tooltip."""

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setMinimumWidth(120)
        self.setToolTip(tip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(" ".join(self.text().split()), Qt.TextElideMode.ElideRight, self.width())
        with (painter := QStylePainter(self)):
            painter.drawItemText(self.rect(), LEFT, self.palette(), True, shown, self.foregroundRole())


class Note(Label):
    """Wrapped text that takes no room while it is empty."""

    def __init__(self, text: str = "", look: str = "muted") -> None:
        super().__init__(text, look, wrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if not text:
            self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


class Choice(QComboBox):
    """A list of keys, shown by their words."""

    def __init__(self, name: str, choices: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMaxVisibleItems(20)
        self.setMinimumContentsLength(10)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._choices: dict[str, str] = {}
        self.offer(choices or {})

    def offer(self, choices: Mapping[str, str]) -> None:
        if dict(choices) != self._choices:
            self._choices, key = dict(choices), self.key
            self.clear()
            for each, words in choices.items():
                self.addItem(words, each)
            self.setCurrentIndex(max(0, self.findData(key)))

    def paintEvent(self, event: QPaintEvent) -> None:
        """As Qt does, but words that do not fit end in an ellipsis."""
        option, box = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField, self).width()
        option.currentText = self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room)
        with (painter := QStylePainter(self)):
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    @property
    def key(self) -> str:
        return str(self.currentData() or "")

    def pick(self, key: str) -> None:
        self.setCurrentIndex(self.findData(key) if key else max(0, self.findData("")))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 28)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a list must never change a clause or a term."""
        event.ignore()


def button(text: str, action: Action, look: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setObjectName(look)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: attempt(made.window(), action))
    return made


def command(owner: QWidget, text: str, action: Action, keys: str | QKeySequence.StandardKey = "") -> QAction:
    """Its keys work while `owner` is showing."""
    made = QAction(text, owner)
    made.setShortcuts(QKeySequence.keyBindings(keys) if not isinstance(keys, str) else [QKeySequence(keys)])
    made.triggered.connect(lambda: attempt(owner.window(), action))
    owner.addAction(made)
    return made


def menu_button(text: str, actions: Mapping[str, Action]) -> QPushButton:
    made = QPushButton(f"{text}  ▾")
    made.setAccessibleName(text.replace("&", ""))
    made.setAutoDefault(False)
    menu = QMenu(made)
    for words, action in actions.items():
        command(menu, words, action)
    made.setMenu(menu)
    return made


def search_box(name: str, typed: Action) -> QLineEdit:
    box = QLineEdit()
    box.setPlaceholderText(name)
    box.setAccessibleName(name)
    box.setClearButtonEnabled(True)
    box.textChanged.connect(lambda: typed())
    return box


def matches(box: QLineEdit, *texts: str) -> bool:
    """Whether every word typed in a search box is somewhere in the texts."""
    searched = " ".join(texts).casefold()
    return all(word in searched for word in box.text().casefold().split())


def _filled(layout: B, parts: tuple[Placeable, ...], gap: int, margin: int) -> B:
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part.property("grow") or 0))
        else:
            layout.addWidget(part, int(part.property("grow") or 0))
    return layout


def row(*parts: Placeable, gap: int = 8, margin: int = 0) -> QHBoxLayout:
    """None is a stretch."""
    return _filled(QHBoxLayout(), parts, gap, margin)


def column(*parts: Placeable, gap: int = 8, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, gap, margin)


def titled_grid(*titles: str, growing: int) -> QGridLayout:
    """The titles fill row 0. The column numbered `growing` takes the spare room."""
    grid = QGridLayout()
    grid.setColumnStretch(growing, 1)
    for across, title in enumerate(titles):
        grid.addWidget(Label(title, "name"), 0, across)
    return grid


def grow(part: QWidget | QLayout, share: int = 1) -> QWidget | QLayout:
    """Let this part take the spare room of the row or column that it goes in."""
    part.setProperty("grow", share)
    return part


def holder(layout: QLayout, look: str = "") -> QFrame:
    frame = QFrame()
    frame.setObjectName(look)
    frame.setLayout(layout)
    return frame


def card(*parts: Placeable, gap: int = 8) -> QFrame:
    return holder(column(*parts, gap=gap, margin=14), "card")


def scrolling(content: QWidget | QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidgetResizable(True)
    area.setWidget(holder(content) if isinstance(content, QLayout) else content)
    return area


class Slot(QWidget):
    """A place whose content is replaced whole. Taking a layout apart item by item is unsafe in PySide."""

    def __init__(self) -> None:
        super().__init__()
        self._layout = column()
        self._content: QWidget | None = None
        self.setLayout(self._layout)

    def renew(self, layout: L) -> L:
        """Drop what is there, and show `layout`."""
        if self._content:
            self._content.hide()
            self._content.deleteLater()
        layout.setContentsMargins(0, 0, 0, 0)
        self._content = holder(layout)
        self._layout.addWidget(self._content)
        self._content.show()
        return layout


def tip(text: str) -> str:
    """A tooltip is always read as HTML, so the text is escaped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def _in_reading_order(parent: QWidget) -> Iterator[QWidget]:
    """Children stand in the order in which their layout took them in, except in a splitter."""
    if isinstance(parent, QTabWidget):
        yield parent.tabBar()
    for child in map(parent.widget, range(parent.count())) if isinstance(parent, QSplitter) else parent.children():
        if isinstance(child, QWidget) and not child.isWindow() and not isinstance(child, QTabBar):
            takes_tab = child.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(child, QTabWidget)
            yield from [child] if takes_tab else _in_reading_order(child)


def follow_in_tab_order(within: QWidget) -> None:
    """Qt puts a field that is made later at the end of the tab order. This sorts its page, tab or dialog again."""
    while not isinstance(parent := within.parentWidget(), QStackedWidget | None) and not within.isWindow():
        within = parent
    for first, second in pairwise(_in_reading_order(within)):
        QWidget.setTabOrder(first, second)
