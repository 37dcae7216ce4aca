"""Chooses a statement's lots, by filter and by tick."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.lines import Line
from pvc_desktop.ui.contracts.filter_bar import FilterBar
from pvc_desktop.ui.contracts.lots_model import priced_at
from pvc_desktop.ui.kit.grid import Index, Role
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.widgets import Label, button, column, row
from pvc_desktop.workflows.contracts.lot_filter import LotFilter
from pvc_desktop.workflows.statements.statements import Draft


def _lot_of(line: Line) -> Lot:
    """A stand-in, for a lot that was claimed and then removed."""
    return line.price.lot if line.price else Lot(line.key.lot, line.key.item, ZERO, invoice=line.invoice)


def _priced_at(line: Line) -> str:
    return priced_at(line.price) if line.price else show_date(line.day)


class _TickedLines(ListModel[Line]):
    ticked = Signal()

    def __init__(self) -> None:
        super().__init__(
            [
                ListColumn("Item · lot", lambda line: str(line.key)),
                ListColumn("Priced at", lambda line: line.day, 70, words=_priced_at),
                ListColumn("Amount ₹", lambda line: line.amount, 70, right=True),
            ]
        )
        self.left_out: set[LotKey] = set()

    def leave_out(self, keys: set[LotKey]) -> None:
        self.left_out = keys
        self.all_changed()
        self.ticked.emit()

    def cell(self, row: int, column: int, role: int) -> Any:
        if role == Role.CheckStateRole and column == 0:
            return Qt.CheckState.Unchecked if self.things[row].key in self.left_out else Qt.CheckState.Checked
        return super().cell(row, column, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.leave_out(self.left_out ^ {self.things[index.row()].key})
        return True


class LotChooser(QWidget):
    def __init__(self, everything: Draft, chosen: LotFilter) -> None:
        super().__init__()
        self.lines = _TickedLines()
        self._list = ListView("Lots on this statement", self.lines, lambda line: line.key)
        self._list.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # A lot's number is told by its end.
        self._list.setMinimumHeight(130)
        self.filters = FilterBar(("sound", "doubtful"), narrow=True)
        heading = row(
            Label("Lots on this statement", "name"),
            None,
            button("All", lambda: self.lines.leave_out(set()), "link"),
            button("None", lambda: self.lines.leave_out({line.key for line in self.whole.lines}), "link"),
        )
        self.setLayout(column(heading, self.filters, self._list, gap=4))
        self.filters.changed.connect(self._filter)
        self.offer(everything)
        self.filters.set(chosen)
        self.filters.setVisible(len(self.whole.lines) > 1 or any(self.filters.chosen))

    @property
    def only(self) -> set[LotKey] | None:
        """None for all of them."""
        keys = {line.key for line in self.lines.things} - self.lines.left_out
        return keys if self.lines.left_out or len(keys) < len(self.whole.lines) else None

    def offer(self, everything: Draft) -> None:
        self.whole = everything.statement
        self._doubtful = {key for doubt in everything.doubts for key in doubt.lots}
        self.filters.offer(self.whole.contract, [_lot_of(line) for line in self.whole.lines])
        self._filter()

    def _filter(self) -> None:
        takes = self.filters.chosen.test(self.whole.contract, lambda lot: "owed", self._doubtful)
        self._list.show_things([line for line in self.whole.lines if takes(_lot_of(line))])
