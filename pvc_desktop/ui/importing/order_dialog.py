"""A new order's details, proposed from its papers beside the words that they came from."""

from collections.abc import Mapping
from contextlib import suppress

from PySide6.QtWidgets import QTabWidget, QWidget

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.formats.contract import GST_KINDS, contract_from, party_data
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.ui.contracts.forms import ContractForms
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import Note, grow
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.importing.papers import Particular

_MOST_LETTERS = 160
_NOT_FOUND = {
    "number": "Not found in the papers.",
    "due": "Not found in the papers. Without it, no lot counts as late.",
    "gst_percent": "Not found in the papers.",
    "gst_kind": "Not found in the papers. It is as on your invoices.",
    "purchaser.name": "Not found in the papers.",
}


def _origin(found: Particular) -> str:
    words = [f"“{each[:_MOST_LETTERS]}{'…' if each[_MOST_LETTERS:] else ''}”" for each in found.words[:3]]
    return f"From {words[0]}" if found.text else f"Not certain, so give it yourself. The papers say {'; '.join(words)}"


class OrderDialog(Dialog):
    contract_id: int

    def __init__(self, parent: QWidget, session: Session, proposed: Mapping[str, Particular]) -> None:
        super().__init__(parent, "The order's details", "&Create the contract")
        self._session, tabs = session, QTabWidget()
        self.forms = ContractForms(session, tabs)
        self.form = form = self.forms.form
        note = Note("Check these against the order. The tender's date sets the base month of every index.", "")
        self.arrange(note, grow(tabs), width=1100, height=700)
        for key, hint in (_NOT_FOUND | {key: _origin(each) for key, each in proposed.items()}).items():
            form[key].hint.say(hint)
        form["gst_kind"].offer({"": "Choose…", **GST_KINDS})
        form.fill({"gst_kind": ""} | {key: each.text for key, each in proposed.items() if each.text})
        for party in contracts.purchasers(session.books):
            if squeezed(party.name) == squeezed(form["purchaser.name"].text):
                form.fill({f"purchaser.{key}": text for key, text in party_data(party).items()})
        form.edited.connect(self._follow)
        form.edited.connect(self.guard_typing)
        self._follow()
        (self.ok if form["number"].text else form["number"]).setFocus()

    def _follow(self) -> None:
        self.forms.warn_of_twins(None)
        with suppress(Refused):
            self.forms.show_effect(contract_from(self.forms.data()))

    def finish(self) -> None:
        faults, data = Faults(), self.forms.data()
        with faults.at():
            contract = contract_from(data)
        if "gst_kind" not in data and (faults or contract.gst_percent):
            faults.add("Choose one.", "gst_kind")
        faults.refuse()
        self.contract_id = contracts.create(self._session.books, contract)
