"""The Contracts page: the list, and in its place one contract when that is opened.

The program starts here, so all that the list does not need is loaded when first used.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QStackedLayout

from pvc_desktop.ui.contracts.home import Home, welcome
from pvc_desktop.ui.databases import open_sample
from pvc_desktop.ui.kit.file_dialogs import SHEETS, ask_open, save_document
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.kit.widgets import button, command, follow_in_tab_order, menu_button
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Place, Session
from pvc_desktop.workflows.database.listings import Listing, listings

if TYPE_CHECKING:
    from pvc_desktop.ui.contracts.editor import ContractEditor

# The editor is loaded while the user reads the list, so that the first contract opens at once.
_WHILE_READING_MS = 500


class ContractsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.editor: ContractEditor | None = None
        self.home = home = Home(session.survey, self._start)
        self.search, self.list = home.search, home.list
        self._welcome = welcome(
            self._start, lambda: session.go("Calculate"), lambda: session.books_wanted.emit(open_sample)
        )
        more = {
            "Duplicate": self._duplicate,
            "Archive": self._toggle_archive,
            "Export…": self._export,
            "Delete…": self._delete,
        }
        self._open, self._next = (
            button("&Open", lambda: self.open(self._current.id)),
            button("&Next step", self._do_next),
        )
        self._more = menu_button("&More", more)
        for each in (self._open, self._next, self._more):
            home.buttons.addWidget(each)
        self._stack = QStackedLayout(self)
        for screen in (home, self._welcome):
            self._stack.addWidget(screen)
            command(screen, "New contract", lambda: self.open(None), "Ctrl+N")
        command(home, "Search", self.search.setFocus, "Ctrl+F")
        self.list.offer("&Paste a register", self._paste_register, QKeySequence.StandardKey.Paste)
        self.list.opened.connect(self._open.click)
        self.search.returnPressed.connect(self._open.click)
        self.list.chosen.connect(self._fit_buttons)
        home.step_wanted.connect(self._next.click)
        session.survey.progressed.connect(self._show_list)
        QTimer.singleShot(_WHILE_READING_MS, self, lambda: import_module("pvc_desktop.ui.contracts.editor"))

    @property
    def history(self) -> History:
        return self.editor.history if self.editor else self._history

    @property
    def takes_papers(self) -> bool:
        return self.editor is None

    @property
    def _current(self) -> Listing:
        assert self.list.current
        return self.list.current

    def reload(self) -> None:
        self.home.listings = listings(self.session.books)
        if self.editor and self.editor.contract_id not in (None, *(listing.id for listing in self.home.listings)):
            self.close_editor()
        if self.editor:
            self.editor.reload()
        self._show_list()

    def _show_list(self) -> None:
        if not self.editor:
            screen = self.home if self.home.listings else self._welcome
            self._stack.setCurrentWidget(screen)
            self.setFocusProxy(screen)
            self.home.fill()

    def _fit_buttons(self) -> None:
        current = self.list.current
        step = current and self.home.next_step(current)
        self._open.setEnabled(current is not None)
        self._more.setEnabled(current is not None)
        self._next.setEnabled(bool(step and step.place))
        _, archive, *_ = self._more.menu().actions()
        archive.setText("Unarchive" if current and current.archived else "Archive")

    def _do_next(self) -> None:
        from pvc_desktop.ui.statements.issue_dialog import prepare_statement
        from pvc_desktop.workflows.statements.statements import Request

        current, session = self._current, self.session
        match (step := self.home.next_step(current)) and step.place:
            case "statement":
                prepare_statement(self, session, Request(current.id))
            case "contract":
                self.open(current.id)
            case "needed":
                session.go("Indices", "needed")
            case "indices":
                session.go("Indices")
            case "receipts":
                session.go("Statements", current)

    def takes(self, path: Path) -> bool:
        return path.suffix.lower() not in (".pdf", ".toml") and bool(self.editor and self.editor.importing_tab)

    def present(self, subject: object) -> None:
        from pvc_desktop.pricing.calculation import Calculation

        if isinstance(subject, list):
            from pvc_desktop.ui.importing.starting import take_dropped

            take_dropped(self, subject)
        elif isinstance(subject, Path) and subject.suffix.lower() == ".toml":
            self.import_contract(subject)
        elif isinstance(subject, Path) and self.editor and (tab := self.editor.importing_tab):
            tab.import_file(subject)
        elif subject == "start":
            self._start()
        elif subject == "register":
            if path := ask_open(self, "Import a despatch register", SHEETS):
                self._import_register(path)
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

    def open(self, contract_id: int | None) -> "ContractEditor":
        from pvc_desktop.ui.contracts.editor import ContractEditor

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
            self._stack.removeWidget(editor)
            editor.hide()
            editor.deleteLater()
            self._show_list()
            (self.list if self.home.listings else self).setFocus()

    def _start(self) -> None:
        from pvc_desktop.ui.importing.starting import start_order

        self.close_editor()
        start_order(self)

    def _duplicate(self) -> None:
        from pvc_desktop.workflows.contracts import contracts

        self.open(contracts.duplicate(self.session.books, self._current.id))

    def _toggle_archive(self) -> None:
        from pvc_desktop.workflows.contracts import contracts

        contracts.set_archived(self.session.books, self._current.id, not self._current.archived)
        self.session.refresh()

    def _delete(self) -> None:
        from pvc_desktop.workflows.contracts import contracts

        current = self._current
        if confirm(self, f"Delete {current.number}, with its items and lots? This cannot be undone.", "Delete"):
            contracts.delete(self.session.books, current.id)
            self.session.refresh()

    def _export(self) -> None:
        from pvc_desktop.workflows.contracts import contracts

        contract = contracts.ledger(self.session.books, self._current.id).contract
        save_document(self, self.session.say, contract.number, ".toml", contracts.as_toml(contract).encode())

    def _paste_register(self) -> None:
        from pvc_desktop.workflows.editing.lots import pasted

        self._import_register(pasted(QApplication.clipboard().text()))

    def _import_register(self, source: Path | list[list[str]]) -> None:
        from pvc_desktop.ui.importing.orders import import_register

        self.settle()
        import_register(self, self.session, source, self._history)

    def import_contract(self, path: Path) -> int | None:
        """Its id, or None if the user declines."""
        from pvc_desktop.workflows.contracts import contracts

        contract = contracts.read_contract_file(self.session.books, path)
        known = any(listing.number == contract.number for listing in listings(self.session.books))
        questions = contracts.import_warnings(self.session.books, contract)
        if known:
            questions.insert(
                0, f"{contract.number} exists already. Replace its details, terms and items? Its lots are kept."
            )
        if questions and not confirm(self, "\n".join(questions), "Replace" if known else "Import"):
            return None
        return self.open(contracts.import_contract(self.session.books, contract).id).contract_id
