"""A draft statement: choose its lots and date, look at it, and issue it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts.due_questions import ready_to_issue
from pvc_desktop.ui.kit import tasks
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import save_document
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, grow, row, scrolling
from pvc_desktop.ui.session import Place, Session
from pvc_desktop.ui.settings.firm_form import FirmDialog
from pvc_desktop.ui.statements.doubts_view import DoubtsView
from pvc_desktop.ui.statements.lot_chooser import LotChooser
from pvc_desktop.ui.statements.output import print_pdf
from pvc_desktop.ui.statements.pdf_view import PdfView
from pvc_desktop.ui.statements.signing_form import DIGITAL, SigningForm
from pvc_desktop.ui.statements.sources_dialog import SourcesDialog
from pvc_desktop.wording.statement_text import clauses_used, total_in_brief
from pvc_desktop.workflows.clauses import of_orders
from pvc_desktop.workflows.contracts.lot_filter import LotFilter
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.editing.lots import count_as_sent
from pvc_desktop.workflows.statements import exports, statements
from pvc_desktop.workflows.statements.citing import uncited
from pvc_desktop.workflows.statements.statements import Draft, NothingToIssue, Outcome, Request

_SETTLE_MS = 200
_NO_FILTER = LotFilter()


class IssueDialog(Dialog):
    issued: Outcome
    _previewed: Outcome

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        request: Request,
        everything: Draft,
        unsaved: int = 0,
        chosen: LotFilter = _NO_FILTER,
    ) -> None:
        whole = everything.statement
        super().__init__(parent, f"Statement for {whole.contract.number}", "&Issue")
        self._session, self._request, self._unsaved = session, request, unsaved
        self.draft: Statement | None = None
        self.total, self.cautions, self.view = Label(look="heading"), Note(look="warning"), PdfView()
        self.signing = SigningForm(firm.load(session.books).signing)
        self.to_mend: Doubt | None = None
        self._ticks_name = f"ticks {request.contract_id} {whole.contract.number}"
        self.doubts = DoubtsView(session, session.draft(self._ticks_name) or ())
        self.chooser = LotChooser(everything, chosen)
        self.lines, self.filters = self.chooser.lines, self.chooser.filters
        date_field = self.form.line("date", "Date of the statement", kind="date")
        firm_button = button("Firm, signatory and picture…", self._edit_firm, "link")
        left = scrolling(
            column(
                date_field,
                grow(self.chooser, 100),
                self.total,
                self.cautions,
                self.signing,
                row(firm_button, None),
                None,
            )
        )
        left.setFixedWidth(430)
        self.chooser.setVisible(request.renewal is None)
        self._drafts = [
            button("Draft PDF…", lambda: save_document(self, session.say, self._name, ".pdf", self._current().pdf)),
            button("Draft workbook…", self._save_workbook),
            button("Print draft…", lambda: print_pdf(self, self._name, self._current().pdf)),
        ]
        right = column(self.doubts, grow(self.view))
        self.arrange(grow(row(left, grow(right), gap=14)), width=1250, height=860, beside=self._drafts)
        # Issuing cannot be undone, so Enter in a field does not do it.
        self.ok.setDefault(False)
        self._name = f"Draft for {whole.contract.number}"
        self.form.fill({"date": request.day.isoformat()})
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self.preview)
        for signal in (self.form.edited, self.lines.ticked, self.filters.changed):
            signal.connect(self._timer.start)
        self._stamp = session.snapshot.stamp
        session.changed.connect(self._timer.start)
        self.doubts.answered.connect(self._answered)
        self.doubts.mend_wanted.connect(self._mend)
        self.doubts.was_sent.connect(lambda doubt: attempt(self, lambda: self._count_as_sent(doubt)))
        self.doubts.refused.connect(self.problem.say)
        if self.signing.signing.method in DIGITAL:
            self.signing.secret.setFocus()
        self.preview()

    def done(self, result: int) -> None:
        self._session.changed.disconnect(self._timer.start)
        self._timer.stop()
        super().done(result)

    def _chosen(self) -> Request:
        with f.reading(self.form.data()) as fields:
            day = fields.need("date", f.day, self._request.day)
        with_seal = self.signing.signing.method == "picture"
        return replace(self._request, day=day, only=self.chooser.only, with_seal=with_seal)

    def _answered(self) -> None:
        self._session.keep_draft(self._ticks_name, sorted(self.doubts.ticked))
        self.ok.setEnabled(self.draft is not None and not self.doubts.unanswered)

    def _mend(self, doubt: Doubt) -> None:
        if doubt.field == "date":
            self.form["date"].setFocus()
        else:
            self.to_mend = doubt
            self.reject()

    def _count_as_sent(self, doubt: Doubt) -> None:
        count_as_sent(self._session.books, self._request.contract_id, doubt.findings[0].dropped, doubt.lots)
        self._session.refresh()

    def _made(self) -> Outcome:
        books = self._session.books
        if self._stamp != self._session.snapshot.stamp:
            self._stamp = self._session.snapshot.stamp
            whole = tasks.run_task(self, "Pricing the lots", lambda: statements.draft(books, self._request))
            self.chooser.offer(whole)
        request = self._chosen()
        if request.only is not None and not request.only:
            raise Refused("No lot is chosen. Tick one, or clear the filter.")

        def make() -> Outcome:
            draft, doubts = statements.draft(books, request)
            return exports.as_pdf(draft)._replace(doubts=doubts)

        return tasks.run_task(self, "Making the preview", make)

    def preview(self) -> None:
        if tasks.busy():
            self._timer.start()
            return
        self._timer.stop()
        self.draft = None
        try:
            outcome = self._made()
        except (Refused, Cancelled) as stopped:
            faults = stopped.faults if isinstance(stopped, Refused) else (Fault("The preview was cancelled."),)
            self.show_faults(faults[:1])
            self.view.show_pdf(b"", "There is nothing to show.")
            self.total.clear()
        else:
            self._previewed, self.draft = outcome, outcome.statement
            self.show_faults([])
            self.view.show_pdf(outcome.pdf)
            self.doubts.show_doubts(outcome.doubts)
            self.total.setText(total_in_brief(self.draft))
            self.cautions.say(joined(*self._cautions(self.draft), *outcome.warnings, by="\n"))
        for each in self._drafts:
            each.setEnabled(self.draft is not None)
        self._answered()

    def _cautions(self, draft: Statement) -> Iterator[str]:
        if hidden := len(self.chooser.whole.lines) - len(self.lines.things):
            yield f"Left out by the filter: {counted(hidden, 'lot')}."
        if not draft.firm.party.name:
            yield "Your firm's name is not set yet."
        if not draft.contract.purchaser.address:
            yield "The purchaser has no address, which you can give under Details."
        yield from of_orders.cautions(self._session.books, draft.contract.number, clauses_used(draft))
        if self._unsaved:
            yield f"{counted(self._unsaved, 'row')} not saved. Only what is stored counts here."
        if draft.waiting:
            yield f"Left out: {counted(len(draft.waiting), 'lot')} that cannot be priced yet."
        yield draft.date_caution
        if draft.provisional:
            yield "Some values are provisional."

    def _current(self) -> Outcome:
        """The preview, brought up to date."""
        if self._timer.isActive():
            self.preview()
        if self.draft is None:
            raise Cancelled
        return self._previewed

    def _edit_firm(self) -> None:
        FirmDialog(self, self._session).run()
        self.preview()

    def _save_workbook(self) -> None:
        draft = self._current().statement
        workbook = tasks.run_task(self, "Making the workbook", lambda: exports.as_workbook(draft))
        save_document(self, self._session.say, self._name, ".xlsx", workbook)

    def finish(self) -> None:
        books, draft, request = self._session.books, self._current().statement, self._chosen()
        issuer, _, usual = firm.load(books)
        if request.with_seal and not issuer.seal:
            raise Refused("No picture of a signature is stored. Add one with “Firm, signatory and picture”.")
        ticked = self.doubts.ticked
        open_signer, signing = self.signing.take_signer(), self.signing.signing

        def issue() -> Outcome:
            with open_signer() as signer:
                return statements.issue(books, request, signer, draft, ticked)

        try:
            self.issued = tasks.run_task(self, "Issuing", issue)
        except (statements.Outdated, statements.Doubted):
            self.preview()
            raise
        self._session.keep_draft(self._ticks_name, None)
        with suppress(Refused):
            if signing != usual:
                firm.save_signing(books, signing)


def prepare_statement(
    parent: QWidget, session: Session, request: Request, unsaved: int = 0, chosen: LotFilter = _NO_FILTER
) -> None:
    """`chosen` is the filter that the dialog starts with."""
    if not request.renewal and not ready_to_issue(parent, session, request.contract_id):
        return
    whole = tasks.run_task(parent, "Pricing the lots", lambda: statements.draft(session.books, request, issuing=True))
    if not whole.statement.lines:
        raise NothingToIssue(whole.statement)
    if groups := uncited(whole.statement):
        if not SourcesDialog(parent, session, groups).run():
            return
        whole = tasks.run_task(parent, "Pricing the lots", lambda: statements.draft(session.books, request))
    dialog = IssueDialog(parent, session, request, whole, unsaved, chosen)
    issued = dialog.run()
    if dialog.to_mend:
        session.go("Contracts", Place(request.contract_id, dialog.to_mend.lots[0], dialog.to_mend.field))
    elif issued:
        number = dialog.issued.statement.number
        session.refresh()
        session.go("Statements", number)
        session.say(f"{number} is issued. Print it, or export it to send.")
