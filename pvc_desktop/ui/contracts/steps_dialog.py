"""The grid in which delivery schedules or price amendments are typed and pasted."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeySequence
from PySide6.QtWidgets import QHeaderView, QWidget

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats.fields import REQUIRED
from pvc_desktop.notation.dates import read_date, show_date
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.contract import LOT_DATES, Contract, Item
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.grid import Cells, Grid, Index, Role, TableModel
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.undo import History, Step
from pvc_desktop.ui.kit.widgets import LEFT, RIGHT, Note, button, command, grow
from pvc_desktop.workflows.editing import lots
from pvc_desktop.workflows.editing.item_steps import Steps, as_rows, cell_name, with_rows

StepRows = list[dict[str, str]]
_MOST_FAULTS_SHOWN = 5


class _TextRows(TableModel):
    """Nothing is stored until the dialog is accepted. The last row is always blank."""

    edited = Signal()

    def __init__(self, steps: Steps, items: Sequence[Item]) -> None:
        super().__init__()
        self.titles = ({"item": "Item"} if items[1:] else {}) | dict(steps.titles)
        self.names, self._dates = list(self.titles), steps.dates
        self.rows, self.history = as_rows(steps, items), History()
        self.at_fault: set[str] = set()

    def change(self, rows: StepRows) -> None:
        before = self.rows
        self.history.do(Step("the edit", lambda: self._show(before), lambda: self._show(rows)))

    def _show(self, rows: StepRows) -> None:
        with self.growing(len(self.rows), len(rows)):
            self.rows = rows
        self.edited.emit()

    def put(self, cells: Cells) -> None:
        rows = [dict(row) for row in self.rows]
        for (at, position), text in cells.items():
            if position < len(self.names):
                rows += [{} for _ in range(at + 1 - len(rows))]
                rows[at][self.names[position]] = text.strip()
                with suppress(Refused):
                    if self.names[position] in self._dates:
                        rows[at][self.names[position]] = show_date(read_date(text))
        while rows and not any(rows[-1].get(name) for name in self.names):
            rows.pop()
        self.change(rows)

    def size(self) -> tuple[int, int]:
        return len(self.rows) + 1, len(self.names)

    def row_heading(self, row: int) -> str:
        return str(row + 1) if row < len(self.rows) else "new"

    def heading(self, column: int, role: int) -> Any:
        if role == Role.TextAlignmentRole:
            return RIGHT if self.names[column] in ("quantity", "price") else LEFT
        return self.titles[self.names[column]] if role == Role.DisplayRole else None

    def cell(self, row: int, column: int, role: int) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            return self.rows[row].get(self.names[column], "") if row < len(self.rows) else ""
        if role == Role.BackgroundRole and cell_name(row, self.names[column]) in self.at_fault:
            return QColor(colours().caution_ground)
        return self.heading(column, role) if role == Role.TextAlignmentRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if index.isValid() else Qt.ItemFlag.NoItemFlags)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if str(value) != self.cell(index.row(), index.column(), Role.EditRole):
            self.put({(index.row(), index.column()): str(value)})
        return True


class StepsDialog(Dialog):
    """For several items, each row names its own, so that a whole order's schedule is one paste."""

    def __init__(self, parent: QWidget, opened: OpenContract, steps: Steps, items: Sequence[Item]) -> None:
        whose = counted(len(items), "item") if items[1:] else f"item {items[0].code}"
        super().__init__(parent, f"{steps.name} of {whose}", "Save")
        self._open, self._steps, self._codes = opened, steps, [item.code for item in items]
        self.model, self.grid, self.notes = _TextRows(steps, items), Grid(steps.name, "9999"), Note(look="warning")
        self.model.setParent(self)
        self.grid.setModel(self.model)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        tools = button("Insert a row", self._insert), button("Delete rows", self._delete)
        self.arrange(Note(steps.hint), grow(self.grid), self.notes, width=600, height=460, beside=tools)
        # Enter ends a cell here, and must not end the dialog as well.
        self.ok.setDefault(False)
        self.grid.pasted.connect(lambda text: attempt(self, lambda: self._paste(text)))
        self.grid.cleared.connect(lambda: self.model.put(dict.fromkeys(self.grid.selected_cells(), "")))
        command(self, "Undo", self.model.history.undo, QKeySequence.StandardKey.Undo)
        command(self, "Redo", self.model.history.redo, "Ctrl+Y")
        self.model.edited.connect(self._check)
        self.grid.choose_cell(0, 0)
        self.grid.setFocus()

    def _paste(self, text: str) -> None:
        block = lots.pasted(text)
        if block[1:] and not any(map(str.isdigit, "".join(block[0]))):
            block = block[1:]
        cells, names = self.grid.spread(block), self.model.names
        if any(each and position >= len(names) for (_, position), each in cells.items()):
            raise Refused(f"There are too many columns. Paste only {', '.join(self.model.titles.values())}.")
        dated = [cell for cell in cells if cell[1] < len(names) and names[cell[1]] in self._steps.dates]
        dates = [{LOT_DATES[0]: cells[cell]} for cell in dated]
        self.notes.say(" ".join(lots.put_day_first(dates)))
        self.model.put(cells | {cell: each[LOT_DATES[0]] for cell, each in zip(dated, dates, strict=True)})

    def _insert(self) -> None:
        at, rows = max(self.grid.currentIndex().row(), 0), self.model.rows
        self.model.change([*rows[:at], {"item": rows[at].get("item", "")} if rows[at:] else {}, *rows[at:]])

    def _delete(self) -> None:
        gone = set(self.grid.selected_rows())
        self.model.change([row for at, row in enumerate(self.model.rows) if at not in gone])

    def _read(self) -> Contract:
        return with_rows(self._open.ledger, self._steps, self._codes, self.model.rows)

    def _check(self) -> None:
        self.guard_typing()
        try:
            self._read()
        except Refused as refusal:
            self.show_faults(refusal.faults, blanks_too=False)
        else:
            self.show_faults([])

    def show_faults(self, faults: Sequence[Fault], blanks_too: bool = True) -> None:
        faults = [fault for fault in faults if blanks_too or fault.text != REQUIRED]
        self.model.at_fault = {fault.place for fault in faults}
        self.model.all_changed()
        lines = []
        for fault in faults[:_MOST_FAULTS_SHOWN]:
            at, _, name = fault.place.partition(".")
            lines.append(f"Row {int(at) + 1}, {self.model.titles[name]}: {fault.text}" if at.isdigit() else fault.text)
        if rest := len(faults) - len(lines):
            lines.append(f"And {rest} more, in the marked cells.")
        self.problem.say("\n".join(lines))

    def finish(self) -> None:
        self.grid.commit_typing()
        self._open.change(self._read(), f"the {self._steps.name.lower()}")
