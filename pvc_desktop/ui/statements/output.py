"""Previewing, printing and saving documents."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QProgressDialog, QWidget

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.errors import Refused
from pvc_desktop.files import file_name
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.messages import warn
from pvc_desktop.ui.kit.tasks import progress_dialog, run_task
from pvc_desktop.ui.kit.widgets import grow
from pvc_desktop.ui.statements.pdf_view import A4_INCHES, PdfView, as_image
from pvc_desktop.workflows.statements import exports

if TYPE_CHECKING:
    from pvc_desktop.documents.pdf.pdfium import Picture

_PRINT_DPI = 300
_NEARLY_A4 = 0.995


class _Drawn(NamedTuple):
    """A page that waits for the printer. Its rows of RGB bytes are compressed, since they come to 26 MB."""

    packed: "Picture"
    is_first: bool

    def image(self) -> QImage:
        return as_image(self.packed._replace(pixels=zlib.decompress(self.packed.pixels)))


def rendered(parent: QWidget, statement: Statement) -> bytes:
    outcome = run_task(parent, "Making the PDF", lambda: exports.as_pdf(statement))
    warn(parent, outcome.warnings)
    return outcome.pdf


def print_pdf(parent: QWidget, name: str, *pdfs: bytes) -> bool:
    """The PDFs' own pages in one job. False if the user backs out.

    Qt cannot abort a job on Windows. So every page is drawn before the job starts, and only that can be cancelled.
    """
    every = [(pdf, page) for pdf in pdfs for page in range(pdfium.page_count(pdf))]
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(file_name(name, ""))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(every))
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return False
    printer.setFullPage(True)
    ranges = printer.pageRanges()
    pages = [page for number, page in enumerate(every, 1) if ranges.isEmpty() or ranges.contains(number)]
    if not pages:
        raise Refused(f"Nothing was printed: the last page is {len(every)}. Choose the pages again.")
    drawn = _draw(parent, pages)
    if drawn:
        _send(parent, printer, drawn * (1 if printer.supportsMultipleCopies() else printer.copyCount()))
    return bool(drawn)


@contextmanager
def _progress(parent: QWidget, doing: str, steps: int) -> Iterator[QProgressDialog]:
    progress = progress_dialog(parent, doing, steps)
    progress.setAutoReset(False)  # Or the last step would forget a Cancel.
    try:
        progress.setValue(0)
        yield progress
    finally:
        progress.reset()
        progress.deleteLater()


def _draw(parent: QWidget, pages: Sequence[tuple[bytes, int]]) -> list[_Drawn]:
    """All of the pages, or none if the user cancels."""
    drawn = []
    with _progress(parent, "Preparing the pages", len(pages)) as progress:
        for pdf, page in pages:
            picture = pdfium.picture(pdf, page, _PRINT_DPI)
            packed = picture._replace(pixels=zlib.compress(picture.pixels, 1))
            drawn.append(_Drawn(packed, is_first=page == 0))
            progress.setValue(len(drawn))
            if progress.wasCanceled():
                return []
    return drawn


def _place_on(printer: QPrinter) -> QRectF:
    """At true size from the corner. On paper that is smaller either way, scaled to fit and centred across it."""
    paper = printer.paperRect(QPrinter.Unit.Inch)
    scale = min(paper.width() / A4_INCHES.width(), paper.height() / A4_INCHES.height())
    size = A4_INCHES * (scale if scale < _NEARLY_A4 else 1)
    left = (paper.width() - size.width()) / 2 if scale < _NEARLY_A4 else 0
    across, down = printer.logicalDpiX(), printer.logicalDpiY()
    return QRectF(left * across, 0, size.width() * across, size.height() * down)


def _send(parent: QWidget, printer: QPrinter, pages: Sequence[_Drawn]) -> None:
    def turn() -> None:
        if not printer.newPage():
            raise Refused("The printer stopped taking pages. Throw away any that it prints, and print again.")

    painter = QPainter()
    if not painter.begin(printer):
        raise Refused("The printer did not start. Check that it is on, or export a PDF and print that.")
    paper = _place_on(printer)
    two_sided, on_front = printer.duplex() != QPrinter.DuplexMode.DuplexNone, True
    with painter, _progress(parent, "Sending to the printer", len(pages)) as progress:
        progress.setCancelButton(None)
        for done, page in enumerate(pages):
            if done:
                turn()
                on_front = not on_front
            if two_sided and page.is_first and not on_front:  # A document does not start on the back of another.
                turn()
                on_front = True
            painter.drawImage(paper, page.image())
            progress.setValue(done + 1)


class PreviewDialog(Dialog):
    def __init__(
        self, parent: QWidget, name: str, pdf: bytes, printing: Callable[[QWidget], bool] | None = None
    ) -> None:
        super().__init__(parent, name, "&Print…")
        self._printing = printing or (lambda over: print_pdf(over, name, pdf))
        self.view = PdfView()
        self.view.show_pdf(pdf)
        self.arrange(grow(self.view), width=900, height=900)

    def finish(self) -> None:
        if not self._printing(self):
            raise Cancelled
