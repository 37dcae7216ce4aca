"""The items grid."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pvc_desktop.checking.repeats import twin_items
from pvc_desktop.errors import Refused, readable
from pvc_desktop.notation.numbers import rupees
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.contract import Item, LotKey
from pvc_desktop.ui.contracts.items_model import ItemsModel
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.contracts.rows_tab import RowsTab
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.suggestions import Suggestions
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, command, grow, matches, menu_button, row, search_box
from pvc_desktop.workflows.editing.item_rows import FIXED
from pvc_desktop.workflows.editing.item_steps import AMENDMENTS, SCHEDULE, Steps

_WIDTHS = {"code": (60, 130), "description": (220, 320), "price": (84, 200), "clause": (180, 260)}
_HOW = (
    "Type an item in the new row, paste rows from Excel, or import the bill of quantities. An item needs a code, "
    "a price and a clause. Type “fixed” as the clause of one that takes no variation, and “by value” as the price "
    "of work that is billed in rupees."
)


class ItemsTab(RowsTab[Item]):
    """Its dialogs are loaded when first used, which keeps the opening of a contract quick."""

    def __init__(self, parent: QWidget, opened: OpenContract) -> None:
        self.model = ItemsModel(opened)
        super().__init__(parent, opened, self.model, _WIDTHS)
        self.search = search_box("Search items", lambda: attempt(self, self.arrange))
        self.twins, self.count = Note(look="warning"), Label(look="name")
        more: dict[str, Callable[[], object]] = {
            "Price amendments…": partial(self._edit_steps, AMENDMENTS),
            "Add one like it…": lambda: self._edit(like=self._stored()[0]),
            "Delete items": self.delete,
            "Show the GST column": partial(self.show_column, "gst_percent"),
        }
        tools = (
            button("I&mport…", self.ask_import),
            button("Add a&n item…", self._edit),
            button("Edit…", lambda: self._edit(self._stored()[0])),
            button("Set cla&use or options…", self._set_clause),
            button("Deliver&y schedule…", partial(self._edit_steps, SCHEDULE)),
            button("&Price chart…", self._show_outlook),
            menu_button("M&ore", more),
        )
        foot = row(grow(self.remark, 100), None, self.count)
        layout = column(row(*tools, grow(self.search), gap=6), self.twins, grow(self.grid), foot, gap=6)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.grid.offer("Set clause or options…", self._set_clause)
        for steps in (SCHEDULE, AMENDMENTS):
            self.grid.offer(f"{steps.name}…", partial(self._edit_steps, steps))
        self.grid.offer("Price chart…", self._show_outlook)
        self.grid.suggestions = self._suggestions
        command(self, "Search the items", self.search.setFocus, "Ctrl+F")

    def _suggestions(self, position: int) -> Suggestions | None:
        if self.model.names[position] != "clause":
            return None
        name, clauses = self.model.kind.clause_name, self._open.ledger.snapshot.library.clauses.values()
        choices = {name(each.id): f"{each.title} {each.id} {each.reference} {each.group}" for each in clauses}
        return Suggestions({FIXED: "firm", **choices}, "Not listed? Read it from the order's text…", self._read_clause)

    def _read_clause(self, at: int) -> None:
        from pvc_desktop.ui.clauses.from_text import ask_clause_from_text

        if key := ask_clause_from_text(self.window(), self._open.session, None, self._open):
            self.go_to_cell(at, "clause")
            self.model.setData(self.grid.currentIndex(), key)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_notes()

    def reload(self) -> None:
        super().reload()
        if self.isVisible():
            self._show_notes()

    def _show_notes(self) -> None:
        twins = twin_items(self._open.contract.items)
        self.twins.say(" ".join(readable(twins, 1)))
        self.show_current()

    def show_current(self) -> None:
        model, at = self.model, self.grid.currentIndex().row()
        self.remark.say(model.remark(at) if model.row(at).serial else _HOW)
        of = "" if len(model.shown) == len(model.rows) else f"{len(model.shown)} of "
        worth = self._open.contract.value
        value = f" · Order value {rupees(worth)}" if worth else ""
        self.count.setText(of + counted(len(model.rows), "item") + value if model.rows else "")

    def takes(self) -> Callable[[Item], bool] | None:
        def found(item: Item) -> bool:
            return matches(self.search, item.code, item.description, self.model.kind.clause_name(item.clause))

        return found if self.search.text().strip() else None

    def clear_filter(self) -> None:
        self.search.clear()

    def go_to(self, lot: LotKey, field: str) -> None:
        self.go_to_row((lot.item,), field)

    def _stored(self) -> list[Item]:
        self.grid.commit_typing()
        rows = [self.model.row(at) for at in self.selected_rows()]
        if any(row.typed for row in rows):
            raise Refused("A selected item is not saved yet. First put right what its Remark says.")
        return [row.stored for row in rows if row.stored]

    def _edit(self, item: Item | None = None, like: Item | None = None) -> None:
        from pvc_desktop.ui.contracts.item_dialog import ItemDialog

        ItemDialog(self, self._open, item, like).run()

    def _set_clause(self) -> None:
        from pvc_desktop.ui.contracts.clause_dialog import ClauseDialog

        self.grid.commit_typing()
        ClauseDialog(self, self._open, self.model, self.selected_rows()).run()

    def _edit_steps(self, steps: Steps) -> None:
        from pvc_desktop.ui.contracts.steps_dialog import StepsDialog

        StepsDialog(self, self._open, steps, self._stored()).run()

    def _show_outlook(self) -> None:
        from pvc_desktop.ui.contracts.outlook_dialog import OutlookDialog

        code = self._stored()[0].code
        OutlookDialog(self, self._open.ledger, code).run()

    def take_table(self, source: Path | list[list[str]], clause: str = "") -> bool:
        from pvc_desktop.ui.importing.orders import ask_items

        if change := ask_items(self, self._open.session, self._open.ledger, source, self._open, clause):
            was, contract = change
            self._open.change(contract, "importing items", ask=False, was=was)
            self.clear_filter()
        return change is not None
