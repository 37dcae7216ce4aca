"""Signing an issued statement later, and cancelling one."""

from PySide6.QtWidgets import QWidget

from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.statements.signing_form import DIGITAL, SigningForm
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.statements import statements
from pvc_desktop.workflows.statements.statements import Record


class CancelDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, record: Record) -> None:
        warnings = statements.cancelling_warnings(session.books, record.number)
        super().__init__(parent, f"Cancel {record.number}", "Cancel the statement", instead="Keep it")
        self._session, self._number = session, record.number
        text = "It stays on record with its number, and its lots can be claimed again. This cannot be undone."
        self.arrange(Note(text, ""), Note(" ".join(warnings), "warning"), self.form.line("reason", "Reason"))

    def finish(self) -> None:
        statements.cancel(self._session.books, self._number, self.form["reason"].text)
        self._session.refresh()


class SignDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, record: Record) -> None:
        super().__init__(parent, f"Sign {record.number}", "Sign")
        self._session, self._number = session, record.number
        self.signing = SigningForm(firm.load(session.books).signing, DIGITAL)
        self.arrange(
            self.signing, Note("The signed copy is kept beside the one that was issued."), None, width=480, height=330
        )

    def finish(self) -> None:
        open_signer = self.signing.take_signer()

        def sign() -> None:
            with open_signer() as signer:
                assert signer
                statements.sign_later(self._session.books, self._number, signer)

        run_task(self, "Signing", sign)
        self._session.refresh()
