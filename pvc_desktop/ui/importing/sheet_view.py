"""A sheet as it was read, with what each column was taken for."""

from collections.abc import Container, Mapping
from typing import Any

from PySide6.QtGui import QColor

from pvc_desktop.notation.words import letters
from pvc_desktop.reading.sheets.cells import Sheet, text_of
from pvc_desktop.ui.kit.grid import Role, TableModel, TableView
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import LEFT

_WIDEST = 190
_MEASURED_ROWS, _MEASURED_COLUMNS = 30, 40


class _SheetModel(TableModel):
    def __init__(self) -> None:
        super().__init__()
        self.sheet, self.width = Sheet("", []), 0
        self.taken_for: Mapping[int, str] = {}
        self.used: Container[int] | None = None

    def size(self) -> tuple[int, int]:
        return len(self.sheet.rows), self.width

    def text(self, row: int, column: int) -> str:
        return " ".join(text_of(self.sheet.code(row, column)).split())

    def cell(self, row: int, column: int, role: int) -> Any:
        if self.used is not None and (row not in self.used or column not in self.taken_for):
            dimmed = {Role.ForegroundRole.value: colours().muted, Role.BackgroundRole.value: colours().window}
            if role in dimmed:
                return QColor(dimmed[role])
        return self.text(row, column) if role == Role.DisplayRole else None

    def heading(self, column: int, role: int) -> Any:
        if role == Role.DisplayRole:
            return " · ".join(filter(None, (letters(column), self.taken_for.get(column))))
        return LEFT if role == Role.TextAlignmentRole else None


class SheetView(TableView):
    def __init__(self) -> None:
        super().__init__("The sheet", widest_heading="20000")
        self.cells = _SheetModel()
        self.cells.setParent(self)
        self.setModel(self.cells)
        self.setTabKeyNavigation(False)

    def show_sheet(
        self, sheet: Sheet, taken_for: Mapping[int, str] | None = None, used: Container[int] | None = None
    ) -> None:
        """Where the rows that are `used` are given, the other cells are dimmed."""
        model, measure = self.cells, self.fontMetrics().horizontalAdvance
        model.beginResetModel()
        model.sheet, model.taken_for, model.used = sheet, taken_for or {}, used
        model.width = max(map(len, sheet.rows), default=0)
        model.endResetModel()
        untitled = [at for at, cells in enumerate(sheet.rows[:_MEASURED_ROWS]) if sum(cell != "" for cell in cells) > 1]
        self.clearSpans()
        for at, cells in enumerate(sheet.rows[:_MEASURED_ROWS] if model.width > 1 else ()):
            if at not in untitled and cells and cells[0] != "":
                self.setSpan(at, 0, 1, model.width)  # A title runs on, as it does in Excel.
        for column in range(min(model.width, _MEASURED_COLUMNS)):
            texts = [model.heading(column, Role.DisplayRole), *(model.text(at, column) for at in untitled)]
            self.setColumnWidth(column, min(max(map(measure, texts)) + 18, _WIDEST))
