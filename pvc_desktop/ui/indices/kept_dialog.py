"""Shows a circular that is kept with its values."""

from pathlib import PurePath

from PySide6.QtWidgets import QWidget

from pvc_desktop.progress import Cancelled
from pvc_desktop.reading.sheets.text import decode
from pvc_desktop.ui.indices.circular_import_dialog import text_view
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import save_bytes
from pvc_desktop.ui.kit.widgets import grow
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.statements.pdf_view import PdfView
from pvc_desktop.workflows.indices import kept_circulars
from pvc_desktop.workflows.indices.kept_circulars import Kept


class KeptDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, kept: Kept) -> None:
        super().__init__(parent, kept.source, "&Save a copy…", "Close")
        self._name = PurePath(kept.name).stem
        self._content, self._suffix = kept_circulars.content_of(session.books, kept)
        self.view = PdfView() if self._suffix == ".pdf" else text_view(decode(self._content))
        if isinstance(self.view, PdfView):
            self.view.show_pdf(self._content)
        self.arrange(grow(self.view), width=900, height=900)

    def finish(self) -> None:
        if not save_bytes(self, self._name, self._suffix, self._content):
            raise Cancelled
