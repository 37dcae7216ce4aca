"""Why their figure differs, and what to do about it: reply, adopt their reading, or accept their amount."""

from decimal import Decimal

from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.notation.numbers import money, rupees
from pvc_desktop.notation.words import capitalised, joined
from pvc_desktop.pricing.alternatives import adopted, can_adopt
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import save_document
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note, Slot, button, column, follow_in_tab_order, grow, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.contracts import changes, contracts
from pvc_desktop.workflows.statements import accepting, differences
from pvc_desktop.workflows.statements.differences import Answer, Case, Reason


class DifferenceDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, case: Case, theirs: Decimal | None = None) -> None:
        super().__init__(parent, f"Why their figure differs for {case.name}", "&Find the reason", "Close")
        self._session, self._case = session, case
        self.answer: Answer | None = None
        self.outcome, self._slot, self._chosen = Note(look=""), Slot(), QButtonGroup(self)
        self._reply = button("Export a &reply…", self._export_reply)
        self._adopt = button("A&dopt their reading…", self._adopt_reading)
        self._accept = button("&Accept their amount…", self._accept_amount)
        hint = f"Ours is {rupees(case.explainer.ours)}. Give theirs as they wrote it, with any paise."
        amount = self.form.line("amount", "Their variation, before GST", hint)
        reference = self.form.line("reference", "Their letter or voucher", "Printed beside an amount that you accept.")
        self.arrange(
            row(grow(amount), grow(reference)),
            self.outcome,
            grow(scrolling(column(self._slot, None))),
            width=800,
            height=400,
            beside=[self._reply, self._adopt, self._accept],
        )
        self._chosen.idToggled.connect(self._fit_buttons)
        self.form.edited.connect(self._outdate)
        self._asked = ""
        self._show()
        if theirs is not None:
            # The paise that were passed are not known to be noughts, so a whole figure stays whole.
            self.form.fill({"amount": money(theirs).removesuffix(".00")})
            self.accept()

    def _outdate(self) -> None:
        if self.answer and self.form["amount"].text != self._asked:
            self.answer = None
            self._show()

    def finish(self) -> None:
        """Finds the reason, and stays open."""
        faults = Faults()
        with faults.at("amount"):
            theirs = differences.read_figure(self.form["amount"].text)
        faults.refuse()
        self.show_faults([])
        self.answer = run_task(self, "Trying other readings", lambda: self._case.answer(theirs))
        self._asked = self.form["amount"].text
        self._show()
        raise Cancelled

    def _show(self) -> None:
        self.outcome.say(self.answer.text if self.answer else "")
        listing = self._slot.renew(column(gap=6))
        for old in self._chosen.buttons():
            self._chosen.removeButton(old)
        for at, reason in enumerate(self.answer.reasons if self.answer else ()):
            self._chosen.addButton(choice := QRadioButton(), at)
            choice.setAccessibleName(reason.text)
            choice.setChecked(not at)
            listing.addLayout(row(choice, grow(Note(reason.text, ""))))
        follow_in_tab_order(self)
        self._fit_buttons()

    @property
    def _reason(self) -> Reason | None:
        return self.answer.reasons[self._chosen.checkedId()] if self.answer and self.answer.reasons else None

    def _fit_buttons(self) -> None:
        reason = self._reason
        self._reply.setEnabled(reason is not None)
        self._adopt.setEnabled(reason is not None and can_adopt(reason.match.way))
        self._accept.setEnabled(self.answer is not None and self.answer.theirs != self.answer.ours)

    def _export_reply(self) -> None:
        books, reason, answer = self._session.books, self._reason, self.answer
        assert reason and answer
        pdf = run_task(self, "Making the reply", lambda: differences.reply(books, self._case, reason, answer.theirs))
        save_document(self, self._session.say, f"Reply on {self._case.name}", ".pdf", pdf)

    def _done(self, words: str) -> None:
        self._session.refresh()
        self._session.say(words)
        self.done(Dialog.DialogCode.Accepted)

    def _adopt_reading(self) -> None:
        assert self._reason
        ledger = self._session.ledger(self._case.contract_id)
        contract = adopted(ledger.contract, self._reason.match.way)
        effect = run_task(self, "Checking earlier claims", lambda: changes.effect_on_claims(ledger, contract))
        if confirm(self, joined("Make this a term of the contract, for all its lots?", effect), "Adopt it"):
            contracts.change(self._session.books, ledger, ledger.contract, contract)
            self._done("Their reading is now among the contract's terms.")

    def _accept_amount(self) -> None:
        assert self.answer
        books, theirs, reference = self._session.books, self.answer.theirs, self.form["reference"].text
        if self._reason and "tax" in self._reason.kinds:
            raise Refused("Their figure has GST in it, by that reading. Give it before GST to accept it.")
        proposal = run_task(self, "Sharing it out", lambda: accepting.proposed(books, self._case, theirs, reference))
        if confirm(self, joined(f"Agree {rupees(theirs)} for {self._case.name}?", proposal.words), "Accept it"):
            accepting.accept(books, proposal)
            self._done(f"{capitalised(self._case.name)} is agreed. The next statement has any difference.")
