"""A read-only list of things in columns."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QTableView

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import money
from pvc_desktop.ui.kit.grid import Role, TableModel, TableView
from pvc_desktop.ui.kit.widgets import LEFT, RIGHT, tip

T = TypeVar("T")
# What the theme adds around a cell's text, and around a heading with its arrow.
_CELL_PADDING, _HEADING_PADDING = 18, 16
_ROWS_MEASURED = 40
_WIDEST, _LEAST_SHARE = 340, 110


@dataclass(frozen=True)
class ListColumn(Generic[T]):
    """A column is at least `width` wide, and grows to its texts. With 0 it gets a share of the room that is left.

    A Decimal is shown as money, and sorts as a number. `words` gives other text, and the value still sorts.
    """

    title: str
    value: Callable[[T], str | Decimal | date | None]
    width: int = 0
    right: bool = False
    words: Callable[[T], str] | None = None

    def text(self, thing: T) -> str:
        value = (self.words or self.value)(thing)
        if isinstance(value, Decimal):
            return money(value)
        return show_date(value) if isinstance(value, date) else (value or "").replace("\n", " ")


class ListModel(TableModel, Generic[T]):
    def __init__(self, columns: Sequence[ListColumn[T]]) -> None:
        super().__init__()
        self.columns = columns
        self.things: list[T] = []

    def size(self) -> tuple[int, int]:
        return len(self.things), len(self.columns)

    def cell(self, row: int, column: int, role: int) -> Any:
        if role == Role.DisplayRole:
            return self.columns[column].text(self.things[row])
        if role == Role.ToolTipRole and not self.columns[column].right:
            return tip(self.columns[column].text(self.things[row]))
        return self.heading(column, role) if role == Role.TextAlignmentRole else None

    def heading(self, column: int, role: int) -> Any:
        if role == Role.TextAlignmentRole:
            return RIGHT if self.columns[column].right else LEFT
        return self.columns[column].title if role == Role.DisplayRole else None


class ListView(TableView, Generic[T]):
    """Click a heading to sort. The chosen row stays chosen when the list is shown again."""

    chosen = Signal()
    opened = Signal()

    def __init__(self, name: str, model: ListModel[T], key: Callable[[T], Hashable], when_empty: str = "") -> None:
        super().__init__(name, when_empty)
        self.rows, self._key = model, key
        model.setParent(self)
        self.setModel(model)
        self.setObjectName("list")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        header = self.horizontalHeader()
        self._texts, self._fitting, self._dragged = [0] * len(model.columns), False, False
        header.sectionResized.connect(self._note_drag)
        self.verticalScrollBar().valueChanged.connect(self._measure)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(lambda: self.show_things(self.rows.things))
        self.selectionModel().currentRowChanged.connect(lambda: self.chosen.emit())
        self.doubleClicked.connect(lambda: self.opened.emit())

    @property
    def current(self) -> T | None:
        row = self.currentIndex().row()
        return self.rows.things[row] if 0 <= row < len(self.rows.things) else None

    def _note_drag(self) -> None:
        self._dragged |= not self._fitting and self.horizontalHeader().underMouse()

    def _measure(self) -> None:
        """By the rows in view. A column never narrows, so that scrolling does not shake the list."""
        advance, top = self.fontMetrics().horizontalAdvance, max(self.rowAt(0), 0)
        things = self.rows.things[top : top + _ROWS_MEASURED]
        for at, column in enumerate(self.rows.columns):
            widest = max(map(advance, set(map(column.text, things))), default=0)
            self._texts[at] = max(self._texts[at], widest + _CELL_PADDING)
        self._fit()

    def _fit(self) -> None:
        """Where even the least shares do not fit, the list scrolls sideways. Widths that the user drags are kept."""
        if self._dragged or self._fitting:
            return
        columns, advance = self.rows.columns, self.fontMetrics().horizontalAdvance
        widths = [
            max(each.width, advance(each.title) + _HEADING_PADDING, min(text, _WIDEST if each.width else _LEAST_SHARE))
            for each, text in zip(columns, self._texts, strict=True)
        ]
        sharing = sorted((at for at, each in enumerate(columns) if not each.width), key=self._texts.__getitem__)
        for done, at in enumerate(sharing):
            share = max(self.viewport().width() - sum(widths), 0) // (len(sharing) - done)
            widths[at] += min(share, max(self._texts[at] - widths[at], 0))
        spare = max(self.viewport().width() - sum(widths), 0) // max(len(sharing), 1)
        self._fitting = True
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width + (spare if at in sharing else 0))
        self._fitting = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _sorted(self, things: Sequence[T]) -> list[T]:
        header = self.horizontalHeader()
        if not 0 <= header.sortIndicatorSection() < len(self.rows.columns):
            return list(things)
        value = self.rows.columns[header.sortIndicatorSection()].value
        falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return sorted(things, key=lambda thing: (value(thing) is None, value(thing)), reverse=falling)

    def show_things(self, things: Sequence[T], choose: Hashable = None) -> None:
        things, current = self._sorted(things), self.current
        if choose is None and current is not None:
            choose = self._key(current)
        keys = [self._key(thing) for thing in things]
        if keys == [self._key(thing) for thing in self.rows.things]:
            self.rows.things = things
            self.rows.all_changed()
        else:
            self.rows.beginResetModel()
            self.rows.things = things
            self.rows.endResetModel()
        self._measure()
        row = keys.index(choose) if choose in keys else 0
        if things and row != self.currentIndex().row():
            self.setCurrentIndex(self.rows.index(row, 0))
        else:
            self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current is not None:
            self.opened.emit()
        else:
            super().keyPressEvent(event)
