"""Months down, series across. Oldest first, like the sheets that blocks are pasted from."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from textwrap import wrap
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont

from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.series import Key, Series, Values
from pvc_desktop.ui.kit.grid import Index, Role, TableModel
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import RIGHT, tip
from pvc_desktop.ui.storing import as_typed


class IndexModel(TableModel):
    """`rejected` holds what was typed in a cell and not stored, so that it can be corrected."""

    typed = Signal(object, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.series: Sequence[Series] = ()
        self.months: Sequence[Month] = ()
        self.rejected: dict[Key, str] = {}
        self._values: Values = {}
        self._needed: Collection[Key] = ()
        self._places: dict[str, int] = {}
        self._spans: dict[str, tuple[Month, Month]] = {}

    def show(self, series: Sequence[Series], months: Sequence[Month], values: Values, needed: Collection[Key]) -> bool:
        """Returns whether the rows or columns changed."""
        if values is not self._values:
            self._spans = {}
            decimals: dict[str, list[int]] = defaultdict(list)
            for (name, month), value in values.items():
                _, _, fraction = plain(value.number).partition(".")
                decimals[name].append(min(len(fraction), 4))
                first, last = self._spans.get(name, (month, month))
                self._spans[name] = min(first, month), max(last, month)
            # Padded to the upper quartile, so that a few long values do not put zeros on a whole column.
            self._places = {name: sorted(each)[len(each) * 3 // 4] for name, each in decimals.items()}
        self._values, self._needed = values, needed
        if (series, months) == (self.series, self.months):
            self.all_changed()
            return False
        self.beginResetModel()
        self.series, self.months = series, months
        self.endResetModel()
        return True

    def key(self, row: int, column: int) -> Key:
        return Key(self.series[column].id, self.months[row])

    def size(self) -> tuple[int, int]:
        return len(self.months), len(self.series)

    def row_heading(self, row: int) -> str:
        return f"{self.months[row]} "

    def heading(self, column: int, role: int) -> Any:
        series = self.series[column]
        if role == Role.DisplayRole:
            return "\n".join([*wrap(series.name, 15, max_lines=3, placeholder="…"), series.detail])
        if role == Role.ToolTipRole:
            return tip(f"{series.id}\n{series.description}")
        return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom if role == Role.TextAlignmentRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if index.isValid() else Qt.ItemFlag.NoItemFlags)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        key = self.key(index.row(), index.column())
        if value != self.data(index, Role.EditRole) or key in self.rejected:
            self.typed.emit(key, str(value))
        return True

    def _absence(self, key: Key) -> str:
        if key in self._needed:
            return "needed"
        first, last = self._spans.get(key.series, (key.month, key.month))
        return "gap" if first < key.month < last else ""

    def cell(self, row: int, column: int, role: int) -> Any:
        key = self.key(row, column)
        value, theme = self._values.get(key), colours()
        if role in (Role.DisplayRole, Role.EditRole):
            if key in self.rejected:
                return self.rejected[key] + (" ?" if role == Role.DisplayRole else "")
            if value:
                return as_typed(value, self._places[key.series])
            return self._absence(key) if role == Role.DisplayRole else ""
        if role == Role.BackgroundRole:
            if key in self.rejected or (value is None and key in self._needed):
                return QColor(theme.caution_ground)
            return QColor(theme.window) if value is None and self.series[column].ended_before(key.month) else None
        if role == Role.ForegroundRole:
            if key in self.rejected:
                return QColor(theme.fault)
            return QColor(theme.caution) if value is None or value.provisional else None
        if role == Role.FontRole and (value is None or value.provisional):
            font = QFont()
            font.setItalic(True)
            return font
        return RIGHT if role == Role.TextAlignmentRole else None
