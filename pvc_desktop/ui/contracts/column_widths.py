"""The widths of a grid's columns: no figure or date in view is cut short, and the remark can be read."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QObject

from pvc_desktop.ui.contracts.rows_model import RowsModel
from pvc_desktop.ui.kit.grid import Grid, Role

_ROWS_MEASURED = 20
_ANY_WIDTH = (0, 200)
_LEAST_REMARK, _WIDEST_REMARK = 150, 420


class ColumnWidths(QObject):
    """Room to type in gives way to the remark, but never a heading. A width that the user drags is kept."""

    def __init__(self, grid: Grid, model: RowsModel[Any], limits: Mapping[str, tuple[int, int]]) -> None:
        super().__init__(grid)
        self._grid, self._model, self._limits = grid, model, {"remark": (0, _WIDEST_REMARK), **limits}
        self._texts: dict[str, int] = {}
        self._dragged: dict[str, int] = {}
        self._fitting = False
        grid.horizontalHeader().sectionResized.connect(self._note_drag)
        grid.verticalScrollBar().valueChanged.connect(self.measure)
        grid.selectionModel().currentColumnChanged.connect(self._fit)
        grid.resized.connect(self._fit)

    def _note_drag(self, at: int, _: int, width: int) -> None:
        if not self._fitting and self._grid.horizontalHeader().underMouse() and at < len(self._model.names) - 1:
            self._dragged[self._model.names[at]] = width

    def measure(self) -> None:
        model, advance, top = self._model, self._grid.fontMetrics().horizontalAdvance, max(self._grid.rowAt(0), 0)
        rows = range(top, min(top + _ROWS_MEASURED, len(model.shown)))
        for at, name in enumerate(model.names):
            if widest := max(map(advance, {model.cell(row, at, Role.DisplayRole) for row in rows}), default=0):
                width = min(widest + 14, self._limits.get(name, _ANY_WIDTH)[1])
                self._texts[name] = max(width, self._texts.get(name, 0))
        self._fit()

    def _fit(self) -> None:
        grid, model = self._grid, self._model
        if self._fitting or not model.names:
            return
        advance, widths, spare = grid.fontMetrics().horizontalAdvance, [], []
        for at, name in enumerate(model.names[:-1]):
            heading = max(map(advance, model.heading(at, Role.DisplayRole).split("\n"))) + 16
            needed = max(heading, self._texts.get(name, 0), self._dragged.get(name, 0))
            widths.append(needed if name in self._dragged else max(needed, self._limits.get(name, _ANY_WIDTH)[0]))
            spare.append(widths[-1] - needed)
        remark = max(self._texts.get("remark", 0), _LEAST_REMARK)
        short = sum(widths) + remark - grid.viewport().width()
        share = min(max(short, 0) / (sum(spare) or 1), 1)
        self._fitting = True
        for at, width in enumerate(widths):
            grid.setColumnWidth(at, width - (0 if at == grid.currentIndex().column() else round(spare[at] * share)))
        others = sum(map(grid.columnWidth, range(len(widths))))
        grid.setColumnWidth(len(widths), max(remark, grid.viewport().width() - others))
        self._fitting = False
