"""What the Items and Lots tabs share: a grid that is typed in, pasted to, sorted and filtered."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.ui.contracts.column_widths import ColumnWidths
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.contracts.rows_model import RowsModel
from pvc_desktop.ui.kit.file_dialogs import SHEETS, ask_open
from pvc_desktop.ui.kit.grid import Cells, Grid
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import Note
from pvc_desktop.workflows.editing import lots

T = TypeVar("T")


class RowsTab(QWidget, Generic[T]):
    """`remark` has the current row's remark in full, since its column may be narrow or out of view."""

    def __init__(
        self, parent: QWidget, opened: OpenContract, model: RowsModel[T], widths: Mapping[str, tuple[int, int]]
    ) -> None:
        """`widths` has the least and the most for some columns: room to type in, and a limit to free text."""
        super().__init__(parent)
        self._open, self._rows = opened, model
        self._sorted_by = ""
        self.grid, self.remark = Grid(f"{model.noun.capitalize()}s", str(max(opened.size * 2, 999))), Note(look="")
        model.setParent(self)
        self.grid.setModel(model)
        self.setFocusProxy(self.grid)
        header = self.grid.horizontalHeader()
        self._widths = ColumnWidths(self.grid, model, widths)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(lambda at: attempt(self, lambda: self._sort(at)))
        self.grid.offer(f"Delete these {model.noun}s", self.delete, "Ctrl+-")
        self.grid.pasted.connect(lambda text: attempt(self, lambda: self._paste(text)))
        self.grid.cleared.connect(lambda: attempt(self, self._clear))
        self.grid.selectionModel().currentRowChanged.connect(self.show_current)
        model.dataChanged.connect(self._rows_changed)
        model.columns_changed.connect(self._columns_changed)

    def takes(self) -> Callable[[T], bool] | None:
        """The filter, if one is set."""
        raise NotImplementedError

    def clear_filter(self) -> None:
        raise NotImplementedError

    def take_table(self, source: Path | list[list[str]]) -> bool:
        """Import a file, or pasted cells that start with headings. False if the user cancels."""
        raise NotImplementedError

    def show_current(self) -> None:
        self.remark.say(self._rows.remark(self.grid.currentIndex().row()))

    def reload(self) -> None:
        if self.grid.editing and self._rows.rows_will_move:
            # Rows are about to move under the open cell, whose text belongs to the row that it is on now.
            self.grid.commit_typing()
        self._rows.reload()

    def _rows_changed(self) -> None:
        self._widths.measure()
        self.show_current()

    def _columns_changed(self) -> None:
        if self._sorted_by not in self._rows.names:
            self.drop_sort()
        self._widths.measure()
        if not self.grid.currentIndex().isValid():
            self.go_to_cell(0, "")

    def go_to_cell(self, at: int, name: str) -> None:
        names = self._rows.names
        self.grid.choose_cell(at, names.index(name) if name in names else 0)

    def go_to_row(self, key: tuple[str, ...], name: str) -> None:
        """Drops a filter that hides the row."""
        model = self._rows

        def position() -> int | None:
            return next((at for at, r in enumerate(model.shown) if r.stored and model.kind.key(r.stored) == key), None)

        self.show_column(name)
        if position() is None:
            self.clear_filter()
        self.go_to_cell(position() or 0, name)

    def show_column(self, name: str) -> None:
        self.grid.commit_typing()
        self._rows.asked_for.add(name)
        self._rows.fit_columns()
        self.go_to_cell(max(self.grid.currentIndex().row(), 0), name)
        self.grid.setFocus()

    def _sort(self, at: int) -> None:
        self._sorted_by = self._rows.names[at] if at >= 0 else ""
        self.grid.horizontalHeader().setSortIndicatorShown(at >= 0)
        self.arrange()
        self.go_to_cell(0, self._sorted_by)

    def drop_sort(self) -> None:
        """Until the next `arrange`, the rows stay as they are."""
        self._sorted_by = ""
        self.grid.horizontalHeader().setSortIndicatorShown(False)

    def arrange(self) -> None:
        """The current row stays current if it still shows. No selection is left on rows that have moved."""
        self.grid.commit_typing()
        model, current = self._rows, self.grid.currentIndex()
        before, serial, column = model.shown, model.row(current.row()).serial, max(current.column(), 0)
        falling = self.grid.horizontalHeader().sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        model.arrange(self.takes(), model.order_by(self._sorted_by) if self._sorted_by else None, falling)
        if model.shown != before:
            at = next((at for at, row in enumerate(model.shown) if row.serial == serial), 0)
            self.go_to_cell(at, model.names[column])

    def selected_rows(self) -> list[int]:
        rows = [at for at in self.grid.selected_rows() if at < len(self._rows.shown)]
        if not rows:
            raise Refused(f"Select the {self._rows.noun}s first.")
        return rows

    def _by_row(self, cells: Cells) -> dict[int, dict[str, str]]:
        edits: dict[int, dict[str, str]] = defaultdict(dict)
        names = self._rows.names
        for (at, position), text in cells.items():
            if position < len(names) and names[position] not in self._rows.worked_out:
                edits[at][names[position]] = text
        return edits

    def _paste(self, text: str) -> None:
        from pvc_desktop.ui.importing.orders import has_headings

        block, model = lots.pasted(text), self._rows
        if block[1:] and has_headings(self._open.session, block, "lots" if model.noun == "lot" else "items"):
            self.take_table(block)
            return
        cells = self.grid.spread(block)
        if len(cells) > 1 and sum(map(len, block)) == 1:
            cells = {cell: each for cell, each in cells.items() if cell[0] < len(model.shown)} or cells
        edits = self._by_row(cells)
        notes = lots.put_day_first(list(edits.values()))
        if beyond := {at for (at, position), each in cells.items() if each and position >= len(model.names)}:
            notes.append(f"Cells beyond the last column were left out, in {counted(len(beyond), 'row')}.")
        model.edit(edits, "the paste")
        unsaved = [f"{counted(model.unsaved, 'row')} not saved: see Remark."] if model.unsaved else []
        self._open.session.say(" ".join([f"Pasted {counted(len(edits), 'row')}.", *notes, *unsaved]))

    def _clear(self) -> None:
        model = self._rows
        edits = self._by_row({cell: "" for cell in self.grid.selected_cells() if cell[0] < len(model.shown)})
        if edits and all(len(each) == len(set(model.names) - set(model.worked_out)) for each in edits.values()):
            self.delete()
        else:
            model.edit(edits, "clearing cells")

    def are_withdrawn(self, things: list[T]) -> bool:
        """Whether what is being deleted leaves its claims, to be taken back."""
        return True

    def delete(self) -> None:
        rows, model = self.selected_rows(), self._rows
        chosen = map(model.row, rows)
        if disguised := [model.kind.name(row.stored) for row in chosen if row.stored and model.kind.renamed(row)]:
            self._open.ask(f"The selection is still stored as {listed(disguised, 5)}, and that is what would go.")
        model.remove(rows, self.are_withdrawn([row.stored for row in map(model.row, rows) if row.stored]))
        them = "it" if len(rows) == 1 else "them"
        self._open.session.say(f"Deleted {counted(len(rows), model.noun)}. Ctrl+Z brings {them} back.")

    def ask_import(self) -> None:
        if path := ask_open(self, f"Import {self._rows.noun}s", SHEETS):
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        self.grid.commit_typing()
        self.take_table(path)
