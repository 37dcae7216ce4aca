"""The lots grid, with its filters, and the selected lot's working beside it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.errors import Refused, readable
from pvc_desktop.formats import fields as f
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, rupees
from pvc_desktop.notation.words import counted, joined, listed
from pvc_desktop.pricing.contract import LOT_DATES, SETTLED, Lot, LotKey
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts.filter_bar import FilterBar, how_many
from pvc_desktop.ui.contracts.lot_working import LotWorking
from pvc_desktop.ui.contracts.lots_model import USUAL, LotsModel
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.contracts.rows_tab import RowsTab
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.messages import attempt, choose, tell
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.undo import Step
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, command, grow, holder, menu_button, row
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.contracts.lot_filter import LotFilter, status_of, sums
from pvc_desktop.workflows.editing import lots

_SIDE_BY_SIDE_FROM = 1700
_WIDTHS = dict.fromkeys(LOT_DATES, (82, 200)) | {"lot": (44, 260), "item": (50, 200), "invoice": (70, 260)}
_LEAST_SHARE, _MOST_SHARE = 0.3, 0.55


class DueDateDialog(Dialog):
    def __init__(self, parent: QWidget, model: LotsModel, rows: list[int]) -> None:
        super().__init__(parent, "Set a date for the selected lots", f"Set for {counted(len(rows), 'lot')}")
        self._model, self._rows = model, rows
        kinds = {"due": "Due date", "extended_to": "Agreed extension", "installation_due": "Due date for installation"}
        choices = {name: words for name, words in kinds.items() if name in (*model.names, *USUAL)}
        self.arrange(
            self.form.line("date", "Date", kind="date"), self.form.choice("which", "Set it as the", choices), width=340
        )

    def finish(self) -> None:
        with f.reading(self.form.data()) as fields:
            cells = {fields.need("which", f.line, ""): show_date(fields.need("date", f.day, None))}
        self._model.edit(dict.fromkeys(self._rows, cells), "the date for several lots")


class LotsTab(RowsTab[Lot]):
    def __init__(self, parent: QWidget, opened: OpenContract) -> None:
        self.model = LotsModel(opened)
        super().__init__(parent, opened, self.model, _WIDTHS)
        self._reviewed: Ledger | None = None
        self._filter_outdated = False
        self.filters, self.working = FilterBar(), LotWorking(opened)
        self.panel = self.working.panel
        self.warnings, self.total = Note(look="warning"), Label(look="name")
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._show_empty = button("Show more columns", self._show_empty_columns, "link")
        self._show_empty.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # From the keyboard, it is under More.
        self._foot = holder(row(grow(self.remark, 100), None, self._show_empty, self.total))
        self._first, self._second = column(grow(self.grid), gap=4), column(self._foot, grow(self.working), gap=4)
        self._splitter.addWidget(holder(self._first))
        self._splitter.addWidget(holder(self._second))
        self._split_by_hand = False
        self._splitter.splitterMoved.connect(self._keep_split)
        self.grid.resized.connect(self._share_room, Qt.ConnectionType.QueuedConnection)
        self.model.rowsInserted.connect(self._share_room)
        more: dict[str, Callable[[], object]] = {
            "Record a return…": self._record_return,
            "Close: no further claim": self._settle,
            "Why their figure differs…": self._explain,
            "Check the claims made outside": self._check_earlier,
            "Show the columns for all dates and the invoice": self._show_empty_columns,
            "Show the columns for claimed before": partial(self.show_column, "claimed"),
            "Show the columns for an agreed amount": partial(self.show_column, "agreed"),
            "Show the dates and references of returns": partial(self.show_column, "returned_on"),
            "Show the GST column": partial(self.show_column, "gst_percent"),
        }
        self._add_bill = button("Add a &bill…", self._ask_bill)
        tools = (
            self._add_bill,
            button("I&mport…", self.ask_import),
            button("E&xport…", self._export),
            button("Set d&ue date…", self._set_due_date),
            button("Delete lots", self.delete),
            menu_button("M&ore", more),
        )
        layout = column(row(*tools, grow(self.filters), gap=6), self.warnings, grow(self._splitter), gap=6)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.grid.offer("Record a return…", self._record_return)
        self.grid.offer("Why their figure differs…", self._explain)
        self.grid.offer("Close: no further claim", self._settle)
        command(self, "Search the lots", self.filters.search.setFocus, "Ctrl+F")
        self.filters.changed.connect(lambda: attempt(self, self.arrange))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Where height is short, the remark takes its room from the working and not from the grid."""
        wide = self.width() >= _SIDE_BY_SIDE_FROM
        if wide != (self._splitter.orientation() == Qt.Orientation.Horizontal):
            self._splitter.setOrientation(Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical)
            (self._first if wide else self._second).insertWidget(int(wide), self._foot)
        self._share_room()

    def _keep_split(self) -> None:
        self._split_by_hand = True

    def _share_room(self) -> None:
        """The grid grows with its lots, until the user moves the splitter."""
        if self._split_by_hand:
            return
        grid, room = self.grid, sum(self._splitter.sizes())
        wanted = room * 2 // 3
        if self._splitter.orientation() == Qt.Orientation.Vertical:
            rows = (len(self.model.rows) + 1) * grid.verticalHeader().defaultSectionSize()
            edges = grid.horizontalHeader().sizeHint().height() + grid.horizontalScrollBar().sizeHint().height() + 4
            wanted = round(min(max(rows + edges, room * _LEAST_SHARE), room * _MOST_SHARE))
        self._splitter.setSizes([wanted, room - wanted])

    def showEvent(self, event: QShowEvent) -> None:
        self.show_current()

    def reload(self) -> None:
        self._filter_outdated |= not self._open.edited_here
        super().reload()
        self.total.setText("…")
        self._show_empty.setVisible(not set(self.model.names).issuperset(USUAL))
        self._add_bill.setVisible(any(item.by_value for item in self._open.contract.items))

    def _show_empty_columns(self) -> None:
        self.grid.commit_typing()
        self.model.asked_for.update(USUAL)
        self.model.fit_columns()
        self.grid.setFocus()
        self._show_empty.hide()

    def takes(self) -> Callable[[Lot], bool] | None:
        chosen, ledger = self.filters.chosen, self._open.ledger
        return chosen.test(ledger.contract, partial(status_of, ledger), self.model.doubts) if any(chosen) else None

    def clear_filter(self) -> None:
        self.filters.set(LotFilter())

    def arrange(self) -> None:
        self.grid.commit_typing()
        ledger, status = self._open.ledger, self.filters.chosen.status
        self._filter_outdated = False
        try:
            if status or self._sorted_by in (*self.model.worked_out, "due"):
                self._open.patiently("Pricing the lots", ledger.untallied, lambda: ledger.tallies)
            if status in ("doubtful", "sound") and self._reviewed is not ledger:
                self.show_doubts(self._open.patiently("Looking for doubts", len(ledger.lots), lambda: ledger.doubts))
        except Cancelled:
            self.drop_sort()
            self.filters.set(self.filters.chosen._replace(status=""))
            raise
        super().arrange()
        self.show_total()

    def show_total(self) -> None:
        """Called again once every lot is priced, which for a long contract is a moment after its rows are shown."""
        ledger, shown = self._open.ledger, [row.stored for row in self.model.shown if row.stored]
        words = [how_many(len(shown), len(ledger.lots))]
        if ledger.untallied:
            words.append("…")
        else:
            found = sums(ledger, None if len(shown) == len(ledger.lots) else shown)
            words += [f"{found.waiting} waiting"] if found.waiting else []
            words += [f"Amount {rupees(found.amount)}", f"To claim {rupees(found.owed)}"]
        self.total.setText(" · ".join(words) if ledger.lots or ledger.claims else "")

    def show_doubts(self, doubts: Sequence[Doubt]) -> None:
        """Called once the lots are reviewed, which for a long contract is a moment after its totals."""
        self._reviewed = ledger = self._open.ledger
        self.model.show_doubts(doubts)
        warnings = [doubt.findings[0].cause for doubt in doubts]
        if gone := [line.key for line in ledger.statement.lines if line.price is None and not line.now_fixed]:
            warnings.insert(0, f"The next statement takes back the claim for {listed(gone, 3)}, now removed.")
        warnings += filter(None, [lots.shortened(ledger, ledger.lots)])
        self.warnings.say(" ".join(readable(warnings, 1)))
        self.filters.offer(ledger.contract, ledger.lots)
        if (
            self._filter_outdated
            and any(self.filters.chosen)
            and not self.grid.editing
            and not QApplication.activeModalWidget()
        ):
            self.arrange()

    def go_to(self, lot: LotKey, field: str) -> None:
        if self._filter_outdated:
            self.arrange()
        self.go_to_row(lot, field)

    def show_current(self) -> None:
        super().show_current()
        if not self.isVisible() or self._open.partly_read:
            return
        at, items = self.grid.currentIndex().row(), self._open.contract.items
        if (price := self.model.price(at)) and price.unit:
            self.working.show_lot(price, [doubt.about(price.lot.key) for doubt in self.model.doubts_at(at)])
        elif self.model.rows and not self.model.shown:
            self.working.show_nothing("No lot matches the filter.")
        elif items:
            measure = " or ".join(dict.fromkeys("a value" if item.by_value else "a quantity" for item in items))
            measured = self.model.title("notified") == "Measured"
            day = "the date when it was measured" if measured else "a date of notice or despatch"
            first = (
                "Type a lot in the new row, or paste rows from Excel. It needs a lot number, an item "
                f"({listed((item.code for item in items), 8)}), {measure}, and {day}."
            )
            if any(item.by_value for item in items):
                first = f"Press “Add a bill…” to enter a bill. Or {first[0].lower()}{first[1:]}"
            self.working.show_nothing(self.model.remark(at) or first)
        else:
            self.working.show_nothing("Add an item first, under Items.")

    def _ask_bill(self) -> None:
        from pvc_desktop.ui.contracts.bill_dialog import BillDialog

        if BillDialog(self, self._open, self.model).run():
            self.clear_filter()

    def _set_due_date(self) -> None:
        DueDateDialog(self, self.model, self.selected_rows()).run()

    def _one_lot(self, advice: str) -> tuple[int, Lot]:
        self.grid.commit_typing()
        at, *others = self.selected_rows()
        if others or (row := self.model.row(at)).typed or not row.stored:
            raise Refused(f"Select one saved lot, {advice}.")
        return at, row.stored

    def _record_return(self) -> None:
        from pvc_desktop.ui.contracts.return_dialog import ReturnDialog

        ReturnDialog(self, self._open, self.model, *self._one_lot("whose goods were rejected or came back")).run()

    def _explain(self) -> None:
        from pvc_desktop.ui.statements.difference_dialog import DifferenceDialog
        from pvc_desktop.workflows.statements.differences import of_lot

        session, (_, lot) = self._open.session, self._one_lot("for which they give another amount")
        DifferenceDialog(self, session, of_lot(session.books, self._open.ledger, lot.key)).run()

    def _check_earlier(self) -> None:
        from pvc_desktop.workflows.statements.differences import earlier_claims

        books, ledger = self._open.session.books, self._open.ledger
        answer = run_task(self, "Trying other readings", lambda: earlier_claims(books, ledger))
        tell(self, joined(answer.text, *(each.text for each in answer.reasons), by="\n"))

    def _settle(self) -> None:
        rows = self.selected_rows()
        self.model.edit({at: {"claimed": SETTLED} for at in rows}, "closing lots")
        self._open.session.say(f"Closed {counted(len(rows), 'lot')}, at what was claimed. Nothing more is claimed.")

    def are_withdrawn(self, things: list[Lot]) -> bool:
        ledger = self._open.ledger
        if not (keys := lots.may_be_mistaken(ledger, (lot.key for lot in things))):
            return True
        amount = rupees(sum((ledger.claims[key].total for key in keys), ZERO))
        question = f"{amount} stands as claimed outside the program for {listed(keys, 4)}. Was it really claimed?"
        choices = {"claimed": "Yes: credit it on the next statement", "mistake": "No: it was entered by mistake"}
        if (answer := choose(self, question, choices)) is None:
            raise Cancelled
        return answer == "claimed"

    def take_table(self, source: Path | list[list[str]]) -> bool:
        from pvc_desktop.ui.importing.orders import ask_lots
        from pvc_desktop.workflows.importing.lot_import import remember

        books, before = self._open.session.books, self._open.ledger.by_key
        if plan := ask_lots(self, self._open.session, self._open.ledger, source):
            memory = Step("", lambda: remember(books, plan.was_said), lambda: remember(books, plan.said))
            with self._open.history.together(memory):
                self.model.merge(plan.lots[self._open.id])
            self.model.drop_empty_columns()
            self.reload()
            self.show_total()
            self.clear_filter()
            if first := next((lot for lot in plan.lots[self._open.id] if before.get(lot.key) != lot), None):
                self.go_to_row(first.key, "item")
        return plan is not None

    def _export(self) -> None:
        from pvc_desktop.ui.importing.orders import export_lots

        self.grid.commit_typing()
        if not (shown := [row.stored for row in self.model.shown if row.stored]):
            raise Refused("No lot is shown, so there is nothing to export.")
        export_lots(self, self._open.session, self._open.ledger, shown)
