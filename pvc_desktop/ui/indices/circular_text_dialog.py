"""Asking for a circular's text."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.indices.circular_import_dialog import CircularImportDialog
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import Note, grow
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.indices import circular_files


class CircularTextDialog(Dialog):
    """Stays under the preview, so that a text that read badly can be corrected and read again."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "A circular from its text", "&Read the circular")
        self._session = session
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("The circular's text")
        self.text.setAcceptDrops(False)
        self.arrange(
            Note("Paste the whole circular, with its number and month.", ""), grow(self.text), width=760, height=520
        )

    def finish(self) -> None:
        if not self.text.toPlainText().strip():
            raise Refused("Paste the circular first.")
        self.problem.say("")
        if not CircularImportDialog(self, self._session, [circular_files.pasted(self.text.toPlainText())]).run():
            raise Cancelled
