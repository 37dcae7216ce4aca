"""The Contracts page: the list, and in its place one contract when that is opened."""

from decimal import Decimal
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QStackedLayout

from pvc_desktop.pricing.calculation import Calculation
from pvc_desktop.ui.contracts.editor import ContractEditor
from pvc_desktop.ui.kit.file_dialogs import SHEETS, TOML, ask_open, save_document
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import attempt, confirm
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.kit.widgets import (
    Label,
    button,
    column,
    command,
    follow_in_tab_order,
    grow,
    holder,
    matches,
    row,
    search_box,
)
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Place, Session
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.contracts import Listing


class ContractsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.editor: ContractEditor | None = None
        self._listings: list[Listing] = []
        self.search = search_box("Search by number, title or purchaser", self._filter)
        self.archived = QCheckBox("Show archived")
        self.archived.toggled.connect(self._filter)
        columns: list[ListColumn[Listing]] = [
            ListColumn("Number", lambda c: c.number, 150),
            ListColumn("Title", lambda c: c.title),
            ListColumn("Purchaser", lambda c: c.purchaser),
            ListColumn("Issued ₹", lambda c: self._figure(c, "issued"), 120, right=True),
            ListColumn("Outstanding ₹", lambda c: self._figure(c, "outstanding"), 120, right=True),
            ListColumn("Status", self._remark, 290),
        ]
        self.list = ListView("Contracts", ListModel(columns), lambda c: c.id)
        self._archive = button("&Archive", self._toggle_archive)
        self._for_one = [
            button("&Open", self._open_current),
            button("D&uplicate", lambda: self.open(contracts.duplicate(session.books, self._current.id))),
            self._archive,
            button("E&xport…", self._export),
            button("&Delete…", self._delete),
        ]
        heading = row(
            Label("Contracts", "title"),
            None,
            button("&Import…", self._ask_import),
            button("Import a &register…", self._ask_register),
            button("&New contract", lambda: self.open(None), "primary"),
        )
        self._overview = holder(
            column(
                heading, row(grow(self.search), self.archived), self.list, row(*self._for_one, None), margin=16, gap=10
            )
        )
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._overview)
        self.setFocusProxy(self.search)
        command(self._overview, "New contract", lambda: self.open(None), "Ctrl+N")
        command(self._overview, "Search", self.search.setFocus, "Ctrl+F")
        self.list.offer("&Paste a register", self._paste_register, QKeySequence.StandardKey.Paste)
        self.list.opened.connect(lambda: attempt(self, self._open_current))
        self.search.returnPressed.connect(self._for_one[0].click)
        self.list.chosen.connect(self._fit_buttons)
        session.survey.progressed.connect(self._filter)

    @property
    def history(self) -> History:
        return self.editor.history if self.editor else self._history

    @property
    def _current(self) -> Listing:
        assert self.list.current
        return self.list.current

    def _figure(self, listing: Listing, name: str) -> Decimal | None:
        balance = self.session.survey.balances.get(listing.id)
        return getattr(balance, name) if balance else None

    def _remark(self, listing: Listing) -> str:
        balance = self.session.survey.balances.get(listing.id)
        return ("Archived; " if listing.archived else "") + (balance.remark if balance else "…")

    def reload(self) -> None:
        self._listings = contracts.listings(self.session.books)
        if self.editor and self.editor.contract_id not in (None, *(listing.id for listing in self._listings)):
            self.close_editor()
        if self.editor:
            self.editor.reload()
        self._filter()

    def _filter(self) -> None:
        if self.editor:
            return
        shown = (c for c in self._listings if self.archived.isChecked() or not c.archived)
        self.list.when_empty = "No contract matches."
        if not self._listings:
            self.list.when_empty = "There are no contracts yet. Choose New contract, and copy in the purchase order."
        self.list.show_things([c for c in shown if matches(self.search, c.number, c.title, c.purchaser)])

    def _fit_buttons(self) -> None:
        current = self.list.current
        for each in self._for_one:
            each.setEnabled(current is not None)
        self._archive.setText("Un&archive" if current and current.archived else "&Archive")

    def takes(self, path: Path) -> bool:
        from pvc_desktop.ui.importing.orders import is_register

        if path.suffix.lower() in (".pdf", ".toml"):
            return False
        return self.editor.importing_tab is not None if self.editor else is_register(self, self.session, path)

    def present(self, subject: object) -> None:
        if isinstance(subject, Path) and subject.suffix.lower() == ".toml":
            self._import(subject)
        elif isinstance(subject, Path) and self.editor and (tab := self.editor.importing_tab):
            tab.import_file(subject)
        elif isinstance(subject, Path):
            self._import_register(subject)
        elif subject == "register":
            self._ask_register()
        elif isinstance(subject, Calculation):
            self.open(None).start_from(subject)
        elif isinstance(subject, Place):
            stays = self.editor if self.editor and self.editor.contract_id == subject.contract_id else None
            (stays or self.open(subject.contract_id)).go_to(subject.lot, subject.field)
        elif isinstance(subject, int):
            self.open(subject)

    def settle(self) -> None:
        if self.editor:
            self.editor.settle()

    def open(self, contract_id: int | None) -> ContractEditor:
        self.close_editor()
        self.session.refresh()
        self.editor = editor = ContractEditor(self, self.session, contract_id)
        editor.closed.connect(self.close_editor)
        self._stack.addWidget(editor)
        self._stack.setCurrentWidget(editor)
        follow_in_tab_order(self)
        self.setFocusProxy(editor)
        editor.setFocus()
        self.session.survey.give_way()
        return editor

    def close_editor(self) -> None:
        if editor := self.editor:
            editor.settle()
            self.editor = None
            self.setFocusProxy(self.search)
            self._stack.removeWidget(editor)
            editor.hide()
            editor.deleteLater()
            self._filter()
            self.list.setFocus()

    def _open_current(self) -> None:
        self.open(self._current.id)

    def _toggle_archive(self) -> None:
        contracts.set_archived(self.session.books, self._current.id, not self._current.archived)
        self.session.refresh()

    def _delete(self) -> None:
        current = self._current
        if confirm(self, f"Delete {current.number}, with its items and lots? This cannot be undone.", "Delete"):
            contracts.delete(self.session.books, current.id)
            self.session.refresh()

    def _export(self) -> None:
        contract = contracts.ledger(self.session.books, self._current.id).contract
        save_document(self, self.session.say, contract.number, ".toml", contracts.as_toml(contract).encode())

    def _ask_import(self) -> None:
        if path := ask_open(self, "Import a contract", TOML):
            self._import(path)

    def _ask_register(self) -> None:
        if path := ask_open(self, "Import a despatch register", SHEETS):
            self._import_register(path)

    def _paste_register(self) -> None:
        from pvc_desktop.workflows.editing.lots import pasted

        self._import_register(pasted(QApplication.clipboard().text()))

    def _import_register(self, source: Path | list[list[str]]) -> None:
        from pvc_desktop.ui.importing.orders import import_register

        self.settle()
        import_register(self, self.session, source, self._history)

    def _import(self, path: Path) -> None:
        contract = contracts.read_contract_file(self.session.books, path)
        known = any(listing.number == contract.number for listing in self._listings)
        questions = contracts.import_warnings(self.session.books, contract)
        if known:
            questions.insert(
                0, f"{contract.number} exists already. Replace its details, terms and items? Its lots are kept."
            )
        if not questions or confirm(self, "\n".join(questions), "Replace" if known else "Import"):
            self.open(contracts.import_contract(self.session.books, contract)[0])
