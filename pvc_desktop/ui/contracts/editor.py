"""One contract: its figures, and tabs for its details, items, terms and lots."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.calculation import Calculation
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts.details import Details
from pvc_desktop.ui.contracts.forms import ContractForms
from pvc_desktop.ui.contracts.items_tab import ItemsTab
from pvc_desktop.ui.contracts.lots_tab import LotsTab
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.contracts.renewals import RenewalsTab
from pvc_desktop.ui.contracts.totals import Totals
from pvc_desktop.ui.kit import tasks
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.kit.widgets import OneLine, button, column, command, follow_in_tab_order, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.statements.statements import Request


class ContractEditor(QWidget):
    closed = Signal()
    first_rows_shown = Signal()
    _glimpsed = Signal()
    items: ItemsTab
    lots: LotsTab
    renewals: RenewalsTab | None = None

    def __init__(self, parent: QWidget, session: Session, contract_id: int | None) -> None:
        # Parents are given at once, here and to the tabs: Qt styles a whole tree again each time it is moved.
        super().__init__(parent)
        self._session = session
        self.open: OpenContract | None = None
        self._title, self._subtitle = OneLine("New contract", "title"), OneLine(look="muted")
        self.totals = Totals()
        self.totals.hide()
        self.tabs = QTabWidget(self)
        self.forms = ContractForms(session, self.tabs)
        self.details = Details(self, session, self.forms)
        self.problem, self.carried = self.details.problem, self.details.carried
        self.main_button = button("&Create the contract", self.state, "primary")
        back = button("‹ &All contracts", self.closed.emit)
        heading = row(back, grow(column(self._title, self._subtitle, gap=0)), self.totals, self.main_button, gap=20)
        self.setLayout(column(heading, self.details.carried_box, self.problem, self.tabs, margin=14, gap=6))
        self.tabs.raise_()  # Last among the children, and so after the heading in the tab order.
        command(self, "Save", self._save_or_create, "Ctrl+S")
        command(self, "Back", self.closed.emit, "Alt+Left")
        self.tabs.currentChanged.connect(self._tab_changed)
        self.setFocusProxy(self.forms.form["number"])
        if contract_id is not None:
            try:
                self._attach(contract_id)
            except (Cancelled, Refused):
                self.deleteLater()
                raise
        self.details.resume()

    @property
    def contract_id(self) -> int | None:
        return self.open.id if self.open else None

    @property
    def history(self) -> History:
        return self.open.history if self.open else History()

    @property
    def importing_tab(self) -> ItemsTab | LotsTab | None:
        """The tab that is showing, if it takes a sheet."""
        tab = self.tabs.currentWidget()
        return tab if isinstance(tab, ItemsTab | LotsTab) else None

    def start_from(self, calculation: Calculation) -> None:
        self.details.start_from(calculation)

    def _attach(self, contract_id: int) -> None:
        self.open = opened = OpenContract(self, self._session, contract_id, self.details.ask)
        self.items, self.lots = ItemsTab(self.tabs, opened), LotsTab(self.tabs, opened)
        self.details.attach(opened)
        self.totals.added_up.connect(self.lots.show_total)
        self.totals.reviewed.connect(self.lots.show_doubts)
        self.tabs.insertTab(1, self.items, "&Items")
        self.tabs.addTab(self.lots, "&Lots")
        self.main_button.setText("&Statement…")
        self._show()
        first = (
            self.items if not opened.contract.items else (None if opened.ledger.lots else self.renewals) or self.lots
        )
        self.tabs.setCurrentWidget(first)
        self.setFocusProxy(first)
        if opened.partly_read:
            # Queued, which runs once the editor is on screen and before any key or click reaches it.
            self._glimpsed.connect(self._paint_then_read, Qt.ConnectionType.QueuedConnection)
            self._glimpsed.emit()

    def _paint_then_read(self) -> None:
        if self.isVisible():
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.window().repaint()
            self.first_rows_shown.emit()
        if not self.isHidden():
            attempt(self.window(), self._read_the_rest)

    def _read_the_rest(self) -> None:
        if self.open and self.open.partly_read and not tasks.busy():
            self.reload()

    def go_to(self, lot: LotKey | None, field: str) -> None:
        self._read_the_rest()
        if lot is None:
            self.tabs.setCurrentWidget(self.forms.details)
            self.forms.form[field].setFocus()
            return
        tab = self.items if field in ("price", "clause", "schedule") else self.lots
        if self.tabs.isTabVisible(self.tabs.indexOf(tab)):
            self.tabs.setCurrentWidget(tab)
            tab.go_to(lot, field)

    def _tab_changed(self) -> None:
        if self.tabs.currentWidget() is self.forms.terms:
            self.details.check()
        if self.tabs.currentWidget().focusProxy() and not self.tabs.tabBar().hasFocus():
            self.tabs.currentWidget().setFocus()

    def reload(self) -> None:
        if self.open:
            self.totals.show_nothing("…")
            try:
                self.open.reload()
            except (Cancelled, Refused) as stopped:
                if isinstance(stopped, Cancelled) or self.open.partly_read:
                    # What is on screen is not what the books hold.
                    self.closed.emit()
                raise
            self._show()

    def _show(self) -> None:
        assert self.open
        contract, library = self.open.contract, self._session.library
        self._title.setText(contract.number)
        self._subtitle.setText(joined(contract.purchaser.name, contract.title, by=" · "))
        lots_alone = contract is self.details.shown and self.open.edited_here
        if not lots_alone:
            self.details.show_contract(contract)
        renewing = [item.renews(library) for item in contract.items]
        if any(renewing) and self.renewals is None:
            self.renewals = RenewalsTab(self.open)
            self.tabs.addTab(self.renewals, "&Renewals")
        if self.renewals:
            self.tabs.setTabVisible(self.tabs.indexOf(self.renewals), any(renewing))
        has_lots = not renewing or not all(renewing) or bool(self.open.ledger.lots)
        self.tabs.setTabVisible(self.tabs.indexOf(self.lots), has_lots)
        self.totals.setVisible(has_lots)
        others = () if lots_alone or self.open.partly_read else (self.items, self.renewals)
        for tab in filter(None, (*others, self.lots)):
            tab.reload()
        if self.open.partly_read:
            self.totals.show_nothing("…")
        else:
            self.totals.show_ledger(self.open.ledger)
        if not lots_alone or self.forms.terms.isVisible():
            self.details.check()

    def _save_or_create(self) -> None:
        if self.open is None:
            self._create()
        elif self.details.save():
            self._store_rows()
            unsaved = [f"{tab.model.noun}s" for tab in (self.items, self.lots) if tab.model.unsaved]
            self._session.say(f"Some {listed(unsaved)} are not saved: see their Remark." if unsaved else "Saved.")

    def _store_rows(self) -> None:
        for tab in (self.items, self.lots):
            tab.grid.commit_typing()
            tab.model.retry()

    def settle(self) -> None:
        if self.open:
            self.items.grid.commit_typing()
            self.lots.grid.commit_typing()
            self.details.settle()

    def _create(self) -> None:
        if contract_id := self.details.create():
            self._attach(contract_id)
            if lot := self.details.take_seed_lot():
                self.lots.model.edit({0: lot}, "the calculation's lot")
            follow_in_tab_order(self)
            self.setFocus()

    def state(self) -> None:
        """Go on to the statement. A new contract is only created."""
        from pvc_desktop.ui.statements.issue_dialog import prepare_statement

        if self.open is None:
            self._create()
        elif self.renewals and (self.renewals.isVisible() or not self.tabs.isTabVisible(self.tabs.indexOf(self.lots))):
            self.renewals.state()
        elif not self.details.save():
            raise Refused("The contract's details have a fault, and are not saved. Put that right first.")
        else:
            self._store_rows()
            unsaved = self.items.model.unsaved + self.lots.model.unsaved
            prepare_statement(self, self._session, Request(self.open.id), unsaved, self.lots.filters.chosen)
