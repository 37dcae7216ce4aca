"""The Statements page: the register, with the chosen statement beside it."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QWidget

from pvc_desktop.notation.months import Month, show_financial_year
from pvc_desktop.notation.numbers import ZERO, rupees
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.receipts import Followed
from pvc_desktop.pricing.statement import CLAIM
from pvc_desktop.ui.kit.file_dialogs import ask_open, save_document
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import attempt, tell
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Choice, Label, Note, button, column, command, grow, menu_button, row
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.statements.issue_dialog import prepare_statement
from pvc_desktop.ui.statements.output import PreviewDialog, print_pdf
from pvc_desktop.ui.statements.pdf_view import PdfView
from pvc_desktop.ui.statements.record_dialogs import CancelDialog, SignDialog
from pvc_desktop.ui.statements.sending import export_claim, letter_for
from pvc_desktop.workflows.database import preferences
from pvc_desktop.workflows.database.listings import Listing
from pvc_desktop.workflows.statements import exports, receipts, reports, statements
from pvc_desktop.workflows.statements.statements import Record, Request

_DRAFT = (
    "This row is a draft: what the contract's next statement would claim today. Nothing has been issued, and it has "
    "no number yet. Its total changes with the lots and the index values. Double-click it to check and issue it."
)


class RegisterLine(NamedTuple):
    """A line of the register. With no record it is a draft: a contract's next statement."""

    contract_id: int
    contract: str
    purchaser: str
    total: Decimal
    record: Record | None = None

    @property
    def year(self) -> str:
        return show_financial_year(Month.of(self.record.day if self.record else date.today()).financial_year)

    @property
    def status(self) -> str:
        record = self.record
        if record is None:
            return "Draft"
        if record.cancelled_for is not None:
            return "Cancelled"
        return ("Signed" if record.signer else "Issued") + ("" if record.kind == CLAIM else " renewal")


class StatementsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._records: list[Record] = []
        self._previewed: Record | None = None
        self.filters = {name: Choice(name.capitalize()) for name in ("contract", "purchaser", "year")}
        columns: list[ListColumn[RegisterLine]] = [
            ListColumn("Number", lambda e: e.record.number if e.record else "", 90),
            ListColumn("Date", lambda e: e.record.day if e.record else None, 90),
            ListColumn("Contract", lambda e: e.contract, 90),
            ListColumn("Purchaser", lambda e: e.purchaser),
            ListColumn("Total ₹", lambda e: e.total, 90, right=True),
            ListColumn("Status", lambda e: e.status, 70),
        ]
        empty = "No statements yet. A contract's draft appears here as soon as one of its lots can be priced."
        self.list = ListView(
            "Register", ListModel(columns), lambda e: e.record.number if e.record else e.contract_id, empty
        )
        self.totals, self.detail, self.view = Note(look=""), Note(), PdfView()
        self._open = button("&Open", self._open_current)
        self._send = button("Export the clai&m…", lambda: export_claim(self, session, self._record), "primary")
        self._send.setToolTip("The letter, statement and workbook, into one folder")
        exporting = {
            "Covering letter…": self._export_letter,
            "PDF…": self._export_pdf,
            "Excel workbook…": self._export_workbook,
            "PDF as issued, with no digital signature…": lambda: self._export_as_issued(unsigned=True),
            "PDF as it was before it was cancelled…": lambda: self._export_as_issued(unsigned=False),
        }
        self._print = button("&Print…", lambda: self._print_over(self))
        self.with_letter = QCheckBox("Print with the covering &letter")
        self.with_letter.setChecked(bool(preferences.load("printing").get("letter")))
        self.with_letter.clicked.connect(lambda ticked: preferences.save("printing", {"letter": ticked}))
        self._export = menu_button("E&xport", exporting)
        self._sign = button("&Sign…", lambda: SignDialog(self, session, self._record).run())
        self._cancel = button("&Cancel…", lambda: CancelDialog(self, session, self._record).run())
        self._receipts = button("Passed and &received…", self._record_receipts)
        self._why = button("&Why their figure differs…", self._explain)
        self._ticks: list[str] = []
        self._ticked = button("", lambda: tell(self, "\n".join(self._ticks)), "link")
        left = column(row(*map(grow, self.filters.values())), self.list, self.totals)
        right = column(
            row(self._open, self._print, self._export, self._sign, self._cancel, None, gap=6),
            row(self._receipts, self._why, None, gap=6),
            row(self._send, self.with_letter, None),
            grow(self.view),
            self.detail,
            row(self._ticked, None),
        )
        heading = row(
            Label("Statements", "title"), None, button("Repor&t…", self._report), button("Verif&y a PDF…", self._verify)
        )
        self.setLayout(column(heading, grow(row(grow(left, 8), grow(right, 5), gap=8)), margin=16, gap=10))
        self.setFocusProxy(self.list)
        command(self, "Print", self._print.click, "Ctrl+P")
        command(self, "Export PDF", lambda: self._export_pdf() if self._export.isEnabled() else None, "Ctrl+E")
        for choice in self.filters.values():
            choice.activated.connect(lambda: self._fill())
        self._preview_timer = QTimer(self, singleShot=True, interval=30)
        self._preview_timer.timeout.connect(lambda: attempt(self, self._preview))
        self.list.chosen.connect(self._show_current)
        self.list.opened.connect(self._open.click)
        session.survey.progressed.connect(self._fill)

    @property
    def _record(self) -> Record:
        assert self.list.current and self.list.current.record
        return self.list.current.record

    def _pdf(self) -> bytes:
        """A cancelled one says so on every page."""
        books, record = self.session.books, self._record
        if record.cancelled_for is None:
            return statements.issued_pdf(books, record)
        return run_task(self, "Drawing the copy", lambda: statements.marked_copy(books, record))

    def reload(self) -> None:
        self._records = statements.records(self.session.books)
        self._fill()

    def present(self, subject: object) -> None:
        if isinstance(subject, Path):
            self._verify(subject if subject.name else None)
        elif isinstance(subject, Listing):
            self._show_unpaid(subject)
        else:
            for choice in self.filters.values():
                choice.pick("")
            self._fill(str(subject))
            self.list.setFocus()

    def _show_unpaid(self, contract: Listing) -> None:
        """Its statements alone, at the oldest that is not paid."""
        claims = self.session.books.ask(reports.billed).get(contract.id, ())
        self.present(next((each.number for each in claims if each.unpaid and not each.cancelled), ""))
        self.filters["contract"].pick(contract.number)
        self._fill()
        self._receipts.setFocus()

    def _fill(self, choose: str | None = None) -> None:
        survey = self.session.survey
        entries = [
            RegisterLine(c.id, c.number, c.purchaser, balance.to_claim + balance.tax)
            for c in survey.listings
            if (balance := survey.balances.get(c.id)) and balance.lines and not c.archived
        ]
        entries += (RegisterLine(r.contract_id, r.contract, r.purchaser, r.total, r) for r in reversed(self._records))
        for name, choice in self.filters.items():
            values = sorted({getattr(entry, name) for entry in entries} | {choice.key} - {""})
            choice.offer({"": f"All {name}s"} | {value: value for value in values if value})
        shown = [e for e in entries if all(c.key in ("", getattr(e, name)) for name, c in self.filters.items())]
        self.list.show_things(shown, choose)
        claims = [e.record for e in shown if e.record and e.record.kind == CLAIM and e.record.cancelled_for is None]
        variation = rupees(sum((claim.variation for claim in claims), ZERO))
        tax = rupees(sum((claim.tax for claim in claims), ZERO))
        total = rupees(sum((claim.total for claim in claims), ZERO))
        self.totals.say(
            f"{counted(len(claims), 'claim')}, not cancelled: variation {variation}, GST {tax}, total {total}"
        )

    def _show_current(self) -> None:
        entry = self.list.current
        record = entry.record if entry else None
        in_force = record is not None and record.cancelled_for is None
        self._open.setText("Review and &issue…" if entry and not record else "&Open")
        self._open.setEnabled(entry is not None)
        for each in (self._print, self._export, self._sign, self._cancel):
            each.setVisible(record is not None or entry is None)
        for each in (self._print, self._export):
            each.setEnabled(record is not None)
        self._sign.setEnabled(in_force and record is not None and record.signer is None)
        self._cancel.setEnabled(in_force)
        self.with_letter.setVisible(in_force)
        letter, *_, unsigned, uncancelled = self._export.menu().actions()
        unsigned.setVisible(bool(record and record.signer))
        uncancelled.setVisible(not in_force)
        letter.setEnabled(in_force)
        self._send.setVisible(in_force)
        signed = f"Signed by {record.signer}." if record and record.signer else ""
        cancelled = f"Cancelled: {record.cancelled_for}" if record and record.cancelled_for else ""
        is_claim = record is not None and record.kind == CLAIM
        entries = receipts.of_statement(self.session.books, record) if record else []
        self._receipts.setVisible(is_claim and (in_force or bool(entries)))
        self._why.setVisible(is_claim and in_force)
        self.detail.say(joined(signed, cancelled, record and receipts.in_brief(Followed.of(entries), record)))
        self._ticks = statements.ticked_on(self.session.books, record) if record else []
        self._ticked.setText(f"{counted(len(self._ticks), 'doubt')} ticked as right…")
        self._ticked.setVisible(bool(self._ticks))
        if record is None:
            self._previewed = None
            self.view.show_pdf(b"", _DRAFT if entry else "")
        elif record != self._previewed:
            self.view.show_pdf(b"")
            self._preview_timer.start()

    def _preview(self) -> None:
        if self.list.current and self.list.current.record:
            self._previewed = self._record
            self.view.show_pdf(self._pdf())
            self.view.verticalScrollBar().setValue(0)

    def _open_current(self) -> None:
        assert self.list.current
        if self.list.current.record:
            PreviewDialog(self, self._record.number, self._pdf(), self._print_over).run()
        else:
            prepare_statement(self, self.session, Request(self.list.current.contract_id))

    def _print_over(self, parent: QWidget) -> bool:
        record = self._record
        with_letter = self.with_letter.isChecked() and record.cancelled_for is None
        letter = [letter_for(parent, self.session, record)] if with_letter else []
        return print_pdf(parent, record.number, *letter, self._pdf())

    def _export_letter(self) -> None:
        record = self._record
        save_document(self, self.session.say, f"{record.number} letter", ".pdf", letter_for(self, self.session, record))

    def _export_pdf(self) -> None:
        name = joined(self._record.number, "cancelled" if self._record.cancelled_for else "")
        save_document(self, self.session.say, name, ".pdf", self._pdf())

    def _export_as_issued(self, unsigned: bool) -> None:
        pdf = statements.issued_pdf(self.session.books, self._record, unsigned)
        save_document(self, self.session.say, self._record.number, ".pdf", pdf)

    def _export_workbook(self) -> None:
        books, record = self.session.books, self._record
        workbook = run_task(
            self, "Making the workbook", lambda: exports.as_workbook(statements.issued_statement(books, record))
        )
        save_document(self, self.session.say, record.number, ".xlsx", workbook)

    def _record_receipts(self) -> None:
        from pvc_desktop.ui.statements.receipts_dialog import ReceiptsDialog

        dialog = ReceiptsDialog(self, self.session, self._record)
        if dialog.run() and dialog.newly_passed:
            self._explain()

    def _explain(self) -> None:
        from pvc_desktop.ui.statements.difference_dialog import DifferenceDialog
        from pvc_desktop.workflows.statements.differences import of_statement

        books, record = self.session.books, self._record
        case = run_task(self, "Reading the statement", lambda: of_statement(books, record))
        DifferenceDialog(self, self.session, case, Followed.of(receipts.of_statement(books, record)).passed).run()

    def _report(self) -> None:
        from pvc_desktop.ui.statements.report_dialog import ReportDialog

        ReportDialog(self, self.session, {record.financial_year for record in self._records}).run()

    def _verify(self, path: Path | None = None) -> None:
        from pvc_desktop.ui.statements.verify_dialog import VerifyDialog

        if path := path or ask_open(self, "Verify a statement", "PDF (*.pdf)"):
            VerifyDialog(self, self.session, path).run()
