"""The contract that is open in the editor, as its tabs share it."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from pvc_desktop.pricing.contract import Contract, Lot
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.undo import History, Step
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.contracts import changes, contracts
from pvc_desktop.workflows.contracts.effects import on_claims
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.editing import lot_rows
from pvc_desktop.workflows.editing.rows import Edit

T = TypeVar("T")
# Work on fewer lots than this is over before a progress dialog would appear.
_MANY_LOTS = 10_000
_READ_AT_ONCE, _FIRST_LOTS = 1000, 50


class OpenContract:
    """A long contract is `partly_read` until its first `reload`, and has only its first lots."""

    def __init__(self, owner: QWidget, session: Session, contract_id: int, ask: Callable[[str], None]) -> None:
        """`ask` puts a question before a change is made, and raises Cancelled for no."""
        self._owner = owner
        self.ask = ask
        self.session = session
        self.history = History()
        self.id = contract_id
        self._edited: Ledger | None = None
        self.size = contracts.count_lots(session.books, contract_id)
        self._hold(contracts.glimpse(session.books, contract_id, _FIRST_LOTS))
        self.partly_read = True
        if self.size <= _READ_AT_ONCE or session.draft(self.draft_name("lots")):
            self._read()

    def patiently(self, doing: str, lots: int, work: Callable[[], T]) -> T:
        """With progress and Cancel, if it is work on many lots."""
        return run_task(self._owner.window(), doing, work) if lots > _MANY_LOTS else work()

    def _read(self) -> None:
        books = self.session.books
        self.size = contracts.count_lots(books, self.id)
        self._hold(self.patiently("Reading the lots", self.size, lambda: contracts.ledger(books, self.id)))
        self.partly_read = False

    def _hold(self, ledger: Ledger) -> None:
        self.session.held = self.ledger = ledger
        self.contract = ledger.contract
        self.pricer = ledger.pricer

    def reload(self) -> None:
        if self.ledger.snapshot.stamp != self.session.snapshot.stamp:
            self._read()

    @property
    def edited_here(self) -> bool:
        """Whether the last change to the books was made in this editor."""
        return self.ledger is self._edited

    def draft_name(self, part: str) -> str:
        """With the number as well, because after a restore the same id can be another contract's."""
        return f"{part} {self.id} {self.contract.number}"

    def _ask_about(self, effect: Callable[[], str]) -> None:
        if question := self.patiently("Checking earlier claims", len(self.ledger.lots), effect):
            self.ask(question)

    def store_lots(self, edit: Edit[Lot], ask: bool) -> None:
        """The caller refreshes the session."""
        before, touched = self.ledger, edit.touched
        if ask:
            after = before.with_lots(edit.applied(before.lots), edit.withdraws)
            self._ask_about(lambda: on_claims(before, after, {item for item, _ in touched}))
        books = self.session.books
        self._edited = self.patiently("Storing the lots", len(touched), lambda: lot_rows.save(books, before, edit))
        self._hold(self._edited)

    def store(self, was: Contract, changed: Contract, ask: bool) -> None:
        """The caller refreshes the session."""
        if ask:
            changes.check(self.ledger, changed, self.session.library)
            self._ask_about(lambda: changes.effect_on_claims(self.ledger, changed))
        self._edited = contracts.change(self.session.books, self.ledger, was, changed)
        self._hold(self._edited)

    def change(self, changed: Contract, name: str, ask: bool = True, was: Contract | None = None) -> None:
        """Store at once, as one step to undo. `was` is what it was made from, if that may be outdated."""

        def move(old: Contract, new: Contract, ask: bool) -> None:
            self.store(old, new, ask)
            self.session.refresh()

        before = was or self.contract
        if changed != before:
            move(before, changed, ask)
            self.history.note(Step(name, lambda: move(changed, before, True), lambda: move(before, changed, ask)))

    def adopt(self, crossed: Contract) -> None:
        """Take the links, changeovers and successors that the working panel offered, and nothing else of it."""
        offered = ((item, crossed.item(item.code)) for item in self.contract.items)
        items = tuple(replace(item, changeovers=new.changeovers, options=new.options) for item, new in offered)
        self.change(replace(self.contract, links=crossed.links, items=items), "the way across")
