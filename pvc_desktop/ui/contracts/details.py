"""Keeps what is typed on the Details and Terms tabs: in the books where it is sound, and otherwise as a draft."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.formats.contract import contract_data, contract_from
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.formats.fields import Data
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.calculation import Calculation
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts.due_questions import answered
from pvc_desktop.ui.contracts.forms import ContractForms
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit import tasks
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.widgets import Note, button, grow, holder, row
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.editing import lots

_RESUMED = "Details and Terms go on from what you typed earlier, which is not saved yet."


class Details(QObject):
    """A stored contract is saved as each field is left. A new one may start from a calculation, its seed."""

    def __init__(self, owner: QWidget, session: Session, forms: ContractForms) -> None:
        super().__init__(owner)
        self._owner, self._session, self.forms = owner, session, forms
        self.open: OpenContract | None = None
        self.shown: Contract | None = None
        self._seed: Data = {}
        self._asking = False
        self._faults = Faults()
        self.problem, self.carried = Note(look="fault"), Note(look="warning")
        self.carried_box = holder(
            row(grow(self.carried), button("Discard that", self._start_afresh), margin=6), "caution"
        )
        self.carried_box.hide()
        forms.form.edited.connect(self._typed)
        forms.form.committed.connect(self.save)

    def attach(self, opened: OpenContract) -> None:
        self.open = opened
        self.forms.attach(opened)
        self.carried_box.hide()

    def show_contract(self, contract: Contract) -> None:
        self.forms.show_contract(contract, self.shown)
        self.shown = contract

    def resume(self) -> None:
        if draft := self._session.draft(self._draft_name):
            self._seed = from_json(draft.get("seed", "{}"))
            self.forms.form.fill(draft["texts"])
            self._typed()
            self._say_what_is_carried(_RESUMED)

    @property
    def _draft_name(self) -> str:
        return self.open.draft_name("contract") if self.open else "new contract"

    def start_from(self, calculation: Calculation) -> None:
        """The calculation's lot comes as an unfinished row, because only the user knows its quantity."""
        contract, resumed = calculation.contract, bool(self._session.draft(self._draft_name))
        renews = self._session.library.clauses[calculation.clause].renews
        data = contract_data(
            contract.with_item(replace(contract.items[0], start=calculation.base_date if renews else None))
        )
        self._seed = {key: data[key] for key in ("item", "link") if key in data}
        if not renews:
            self._seed["lot"] = lots.as_cells(calculation.lot) | {"quantity": ""}
        self.forms.form.fill({"base_date": calculation.base_date.isoformat()})
        self._typed()
        self._say_what_is_carried(_RESUMED if resumed else "")

    def _say_what_is_carried(self, text: str) -> None:
        for item in self._seed.get("item", ()):
            text += f" It takes its item, under {item['clause']}, and its base date from Calculate."
        self.carried.say(text.strip())
        self.carried_box.setVisible(bool(text))

    def _start_afresh(self) -> None:
        self._seed = {}
        self.forms.form.fill(self.forms.texts_of(self.shown), clearing=True)
        self.check()
        self._session.keep_draft(self._draft_name, None)
        self.carried_box.hide()

    @contextmanager
    def _questioning(self) -> Iterator[None]:
        """A question takes the focus from the field, which would ask to be saved a second time."""
        self._asking = True
        try:
            yield
        finally:
            self._asking = False

    def ask(self, question: str) -> None:
        with self._questioning():
            if not confirm(self._owner, question, "Go ahead"):
                raise Cancelled

    def _read(self, instead: Mapping[str, str] | None = None) -> Contract:
        stored = contract_data(replace(self.open.contract, items=())) if self.open else self._seed
        kept = {key: stored[key] for key in ("item", "link", "archived") if key in stored}
        contract = contract_from(self.forms.data(instead) | kept)
        if self.open:
            contract = replace(contract, items=self.open.contract.items)
        if not self.open or contract.number != self.open.contract.number:
            contracts.check_number(self._session.books, contract.number, self.open.id if self.open else None)
        return contract

    def check(self, blanks_too: bool = False) -> Contract | None:
        """Show the form's faults, or else the effect of its terms."""
        self._faults, contract = Faults(), None
        with self._faults.at():
            contract = self._read()
        self._show_faults(self._faults, blanks_too or self.open is not None)
        if contract:
            self.forms.show_effect(contract)
        self.forms.warn_of_twins(self.open.id if self.open else None)
        return contract

    def _show_faults(self, faults: Faults, blanks_too: bool = True) -> None:
        shown = (
            faults
            if blanks_too
            else [fault for fault in faults if fault.place != "tender_due" or self.forms.form["tender_due"].text]
        )
        elsewhere = [fault.text for fault in self.forms.form.show_faults(shown, blanks_too)]
        marked = [self.forms.form[fault.place].name.text() for fault in faults if fault.place in self.forms.form.fields]
        self.problem.say(
            " ".join([*elsewhere, f"Not saved. See: {listed(marked)}."] if marked and blanks_too else elsewhere)
        )

    def _typed(self) -> None:
        contract = self.check()
        saved = self.open is not None and contract == self.open.contract
        draft = {"texts": self.forms.unsaved_texts(self.shown), "seed": to_json(self._seed)}
        self._session.keep_draft(self._draft_name, None if saved else draft)

    def save(self) -> bool:
        """Store every sound field, and return whether that was all of them."""
        if self.open is None or self._asking or tasks.busy():
            return False
        contract, draft_name = self.check(), self._draft_name
        try:
            stored = self.forms.texts_of(self.open.contract)
            sound = contract or self._read({f.place: stored[f.place] for f in self._faults if f.place in stored})
            with self._questioning():
                sound = answered(self._owner, self.open.ledger, sound)
            self.open.change(sound, "the contract's details")
        except Refused as refusal:
            self._show_faults(self._faults or Faults(refusal.faults))
            return False
        except Cancelled:
            self._start_afresh()
            return False
        self._session.keep_draft(draft_name, None)
        self._typed()
        if contract:
            self.carried_box.hide()
        return contract is not None

    def settle(self) -> None:
        if self._session.draft(self._draft_name):
            self.save()

    def create(self) -> int | None:
        if (contract := self.check(blanks_too=True)) is None:
            return None
        try:
            contract_id = contracts.create(self._session.books, contract)
        except Refused as refusal:
            self._show_faults(Faults(refusal.faults))
            return None
        self._session.keep_draft(self._draft_name, None)
        self._session.refresh()
        return contract_id

    def take_seed_lot(self) -> Mapping[str, str] | None:
        lot: Mapping[str, str] | None = self._seed.get("lot")
        self._seed = {}
        return lot
