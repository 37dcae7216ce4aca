"""A table that behaves like Excel under the keyboard and the clipboard."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from pvc_desktop.notation.numbers import MINUS
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.suggestions import Suggester, Suggestions
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import command

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
Cells = dict[tuple[int, int], str]
_FORMULA = re.compile(r"[=@]|[+-](?![\d,.]*%?$)")


class TableModel(QAbstractTableModel):
    """Spares subclasses Qt's parents and orientations."""

    def size(self) -> tuple[int, int]:
        raise NotImplementedError

    def cell(self, row: int, column: int, role: int) -> Any:
        raise NotImplementedError

    def heading(self, column: int, role: int) -> Any:
        raise NotImplementedError

    def row_heading(self, row: int) -> str:
        return str(row + 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        rows, _ = self.size()
        return 0 if parent.isValid() else rows

    def columnCount(self, parent: Index = ROOT) -> int:
        _, columns = self.size()
        return 0 if parent.isValid() else columns

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return self.cell(index.row(), index.column(), role) if index.isValid() else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            return self.heading(section, role) if 0 <= section < self.columnCount() else None
        return self.row_heading(section) if role == Role.DisplayRole and 0 <= section < self.rowCount() else None

    @contextmanager
    def growing(self, before: int, after: int) -> Iterator[None]:
        """Inside the block, the rows above the blank last one go from `before` to `after`."""
        if after > before:
            self.beginInsertRows(ROOT, before + 1, after)
        elif after < before:
            self.beginRemoveRows(ROOT, after, before - 1)
        yield
        if after != before:
            self.endInsertRows() if after > before else self.endRemoveRows()

    def all_changed(self) -> None:
        rows, columns = self.size()
        if rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))


class _RowHeader(QHeaderView):
    def sizeHint(self) -> QSize:
        """From the widest heading. Qt would ask the model about 200 rows each time that it lays the table out."""
        return QSize(self.fontMetrics().horizontalAdvance(self.property("widest")) + 14, 0)


class TableView(QTableView):
    """Copies to Excel, and says what to do first while it is empty."""

    def __init__(self, name: str, when_empty: str = "", widest_heading: str = "") -> None:
        super().__init__()
        self.when_empty = when_empty
        header = _RowHeader(Qt.Orientation.Vertical, self, sectionsClickable=True, highlightSections=True)
        header.setProperty("widest", widest_heading)
        self.setVerticalHeader(header)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(24)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(20)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.offer("&Copy", self.copy, QKeySequence.StandardKey.Copy)

    def offer(self, text: str, action: Any, keys: str | QKeySequence.StandardKey = "") -> None:
        """Add to the right-click menu."""
        command(self, text, action, keys).setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def selected_cells(self) -> list[tuple[int, int]]:
        spans = self.selectionModel().selection()
        return sorted(
            (row, column)
            for span in (spans.at(n) for n in range(spans.count()))
            for row in range(span.top(), span.bottom() + 1)
            for column in range(span.left(), span.right() + 1)
        )

    def choose_cell(self, row: int, column: int) -> None:
        """That cell alone. `setCurrentIndex` would keep the old selection while Ctrl is held, as in Ctrl+V."""
        flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(self.model().index(row, column), flag)

    def selected_rows(self) -> list[int]:
        spans = self.selectionModel().selection()
        return sorted({row for n in range(spans.count()) for row in range(spans.at(n).top(), spans.at(n).bottom() + 1)})

    def copy(self) -> None:
        cells = set(self.selected_cells())
        rows, columns = sorted({row for row, _ in cells}), sorted({column for _, column in cells})
        output = io.StringIO()
        writer = csv.writer(output, delimiter="\t", lineterminator="\n")
        for row in rows:
            writer.writerow(self._copied(row, column) if (row, column) in cells else "" for column in columns)
        QApplication.clipboard().setText(output.getvalue())

    def _copied(self, row: int, column: int) -> str:
        index = self.model().index(row, column)
        text = index.data(Role.EditRole)
        text = str((index.data() or "") if text is None else text).replace(MINUS, "-")
        return f"'{text}" if _FORMULA.match(text) else text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.when_empty and not (self.model().rowCount() and self.model().columnCount()):
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(30, 0, -30, 0), flags, self.when_empty)


class _KeepsTyping(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, grid = super().createEditor(parent, option, index), self.parent()
        if isinstance(editor, QLineEdit) and isinstance(grid, Grid) and (offered := grid.suggestions(index.column())):
            Suggester(editor, offered).activated.connect(grid.commit_typing, Qt.ConnectionType.QueuedConnection)
        return editor

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(grid := self.parent(), Grid):
            grid.take(index, editor.property("text"))

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Once only. Qt would do it again whenever the table is refreshed, over the keys typed so far."""
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)


class Grid(TableView):
    """Editable. Its owner decides what pasted text and cleared cells mean, and a column's `suggestions`."""

    pasted = Signal(str)
    cleared = Signal()
    resized = Signal()

    def __init__(self, name: str, widest_heading: str) -> None:
        super().__init__(name, widest_heading=widest_heading)
        self.suggestions: Callable[[int], Suggestions | None] = lambda column: None
        self._tabbed_from = 0
        self._tabbed_to: tuple[int, int] | None = None
        self.setItemDelegate(_KeepsTyping(self))
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.offer("Cu&t", self.cut, QKeySequence.StandardKey.Cut)
        self.offer("&Paste", self.paste, QKeySequence.StandardKey.Paste)
        self.offer("C&lear", self.cleared.emit, "Del")

    @property
    def editing(self) -> bool:
        return self.state() == QTableView.State.EditingState

    def cut(self) -> None:
        self.copy()
        self.cleared.emit()

    def paste(self) -> None:
        if text := QApplication.clipboard().text():
            self.pasted.emit(text)

    def spread(self, block: list[list[str]]) -> Cells:
        """Where pasted cells land: from the selection's corner, or one cell over the whole selection."""
        selected = self.selected_cells() or [(max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0))]
        block = [
            [text[1:] if text[:1] == "'" and _FORMULA.match(text[1:]) else text for text in line] for line in block
        ]
        if len(block) == 1 and len(block[0]) == 1:
            return dict.fromkeys(selected, block[0][0])
        top, left = selected[0]
        return {(top + r, left + c): text for r, line in enumerate(block) for c, text in enumerate(line)}

    def commit_typing(self) -> None:
        """Take in a cell that is still being typed, before the page or the window goes."""
        if editor := self.indexWidget(self.currentIndex()):
            index = self.currentIndex()
            text = editor.property("text")
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
            self.take(index, text)

    def take(self, index: Index, text: str) -> None:
        if (offered := self.suggestions(index.column())) and text == offered.other:
            row, ask = index.row(), offered.ask
            QTimer.singleShot(0, self, lambda: attempt(self, lambda: ask(row)))
        else:
            self.model().setData(index, text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A note that grows under the grid must not cover the row that is being typed."""
        top = self.rowViewportPosition(self.currentIndex().row())
        super().resizeEvent(event)
        self.resized.emit()
        if self.hasFocus() and 0 <= top < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def _start_of_tabbing(self) -> int:
        """The column where a run of Tabs began, if one led to the current cell. Enter goes back to it."""
        current = self.currentIndex()
        return self._tabbed_from if self._tabbed_to == (current.row(), current.column()) else current.column()

    def _step(self, rows: int) -> None:
        current = self.currentIndex()
        below = current.sibling(current.row() + rows, self._start_of_tabbing())
        if below.isValid():
            self.setCurrentIndex(below)

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        following = super().moveCursor(action, modifiers)
        if action == QTableView.CursorAction.MoveNext:
            self._tabbed_from = self._start_of_tabbing()
            self._tabbed_to = following.row(), following.column()
        return following

    def _leave(self) -> None:
        """Tab moves between cells here, so F6 does what Tab does elsewhere."""
        self.setTabKeyNavigation(False)
        self.focusNextChild()
        self.setTabKeyNavigation(True)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        hints = QAbstractItemDelegate.EndEditHint
        # After a question, the window is not active again yet, and Qt would give the focus to the next widget.
        had_focus = self.window().focusWidget() is editor
        super().closeEditor(editor, hints.NoHint)
        if had_focus:
            self.setFocus()
        if hint == hints.SubmitModelCache:
            self._step(1)
        elif hint in (hints.EditNextItem, hints.EditPreviousItem):
            move = self.CursorAction.MoveNext if hint == hints.EditNextItem else self.CursorAction.MovePrevious
            self.setCurrentIndex(self.moveCursor(move, Qt.KeyboardModifier.NoModifier))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.editing:
            self._step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_F6:
            self._leave()
        elif event.matches(QKeySequence.StandardKey.Paste) and not self.editing:
            attempt(self, self.paste)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and not self.editing:
            self.cleared.emit()
        else:
            super().keyPressEvent(event)
