"""What was passed and received for one statement."""

from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.numbers import rupees
from pvc_desktop.pricing.receipts import Entry, Followed
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import warn
from pvc_desktop.ui.kit.widgets import Note, button, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.statements import receipts
from pvc_desktop.workflows.statements.statements import Record


class ReceiptsDialog(Dialog):
    """`newly_passed` says that an amount which is not ours has just been recorded."""

    def __init__(self, parent: QWidget, session: Session, record: Record) -> None:
        is_open = record.cancelled_for is None
        super().__init__(parent, f"Passed and received for {record.number}", "&Record" if is_open else "", "Close")
        self._session, self._record, self.newly_passed = session, record, False
        form, self.summary = self.form, Note(look="")
        columns: list[ListColumn[Entry]] = [
            ListColumn("Date", lambda each: each.day, 96),
            ListColumn("What", lambda each: "Struck out" if each.struck else receipts.KINDS[each.kind], 90),
            ListColumn("Amount ₹", lambda each: each.amount, 130, right=True),
            ListColumn("Reference", lambda each: each.reference),
        ]
        self.entries = ListView("Entries", ListModel(columns), lambda each: each.id, "Nothing is recorded yet.")
        self._strike = button("&Strike out", self._strike_out)
        note = form.line("note_number", "Debit note's number" if record.variation >= 0 else "Credit note's number")
        passed = form.line("passed", "Variation passed", f"Before GST. Ours is {rupees(record.variation)}.", "money")
        received = form.line("received", "Received", f"With GST. The total is {rupees(record.total)}.", "money")
        deducted = form.line("deducted", "Deducted for good", "Such as tax at source.", "money")
        day, reference = form.line("date", "On", kind="date", example="today"), form.line("reference", "Reference")
        pairs = [row(grow(one), grow(other)) for one, other in ((note, passed), (received, deducted), (day, reference))]
        self.arrange(*pairs, grow(self.entries), self.summary, width=620, height=500, beside=[self._strike])
        for field in form.fields.values():
            field.setVisible(is_open)
        self.entries.chosen.connect(self._fit_button)
        self._show()

    def _show(self) -> None:
        self._entries = receipts.of_statement(self._session.books, self._record)
        self.entries.show_things(self._entries)
        self.summary.say(receipts.in_brief(Followed.of(self._entries), self._record))

    def _fit_button(self) -> None:
        self._strike.setEnabled(self.entries.current is not None and not self.entries.current.struck)

    def _strike_out(self) -> None:
        assert self.entries.current
        receipts.strike_out(self._session.books, self._record.number, self._entries.index(self.entries.current) + 1)
        self._session.refresh()
        self._show()

    def finish(self) -> None:
        if self._record.cancelled_for is None:
            warnings = receipts.record_entries(self._session.books, self._record.number, self.form.data())
            self._session.refresh()
            self._show()
            self.newly_passed = (
                "passed" in self.form.data() and Followed.of(self._entries).passed != self._record.variation
            )
            warn(self, warnings)
