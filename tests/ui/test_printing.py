"""A print job is whole or is never started. Qt's `abort` does nothing on Windows, nor for a file."""

import io

import pytest
from PySide6.QtGui import QPageRanges, QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QProgressDialog, QPushButton, QWidget
from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.verifying.drawn_pages import drawn
from pvc_desktop.errors import Refused
from pvc_desktop.ui.statements.output import print_pdf

GREYS = [0, 102, 204]


class Job:
    """Prints three pages, each of one grey, to a file."""

    def __init__(self, parent, paper, monkeypatch):
        self.parent, self.paper, self.range, self.copies = parent, paper, "", 1
        self.size = QPageSize.PageSizeId.A4
        monkeypatch.setattr(QPrintDialog, "exec", lambda dialog: self._choose(dialog.printer()))
        monkeypatch.setattr(QPrinter, "supportsMultipleCopies", lambda _: False)
        monkeypatch.setattr(QPrinter, "copyCount", lambda _: self.copies)

    def _choose(self, printer):
        printer.setOutputFileName(str(self.paper))
        printer.setPageSize(QPageSize(self.size))
        printer.setPageRanges(QPageRanges.fromString(self.range))
        return 1

    def run(self):
        canvas = Canvas(pdf := io.BytesIO())
        for grey in GREYS:
            canvas.setFillGray(grey / 255)
            canvas.rect(0, 0, 600, 850, fill=1)
            canvas.showPage()
        canvas.save()
        return print_pdf(self.parent, "job", pdf.getvalue())

    def printed(self):
        pdf = self.paper.read_bytes()
        pictures = (pdfium.picture(pdf, page, 10) for page in range(pdfium.page_count(pdf)))
        return pytest.approx([each.pixels[20 * each.stride + 60] for each in pictures], abs=3)

    def press_cancel(self):
        buttons = self.parent.findChildren(QProgressDialog)[-1].findChildren(QPushButton)
        for button in buttons:
            button.click()
        return bool(buttons)


@pytest.fixture
def job(qtbot, tmp_path, monkeypatch):
    qtbot.addWidget(parent := QWidget())
    return Job(parent, tmp_path / "paper.pdf", monkeypatch)


def while_drawing(monkeypatch, at, happen):
    real = pdfium.picture

    def draw(pdf, page, dots):
        if page == at:
            happen()
        return real(pdf, page, dots)

    monkeypatch.setattr(pdfium, "picture", draw)


@pytest.mark.parametrize("at", range(3))
def test_cancel_at_any_page_sends_nothing(job, monkeypatch, at):
    while_drawing(monkeypatch, at, job.press_cancel)
    assert job.run() is False
    assert not job.paper.exists()


def test_a_page_that_cannot_be_drawn_sends_nothing(job, monkeypatch):
    def fail():
        raise Refused("damaged")

    while_drawing(monkeypatch, 2, fail)
    with pytest.raises(Refused, match="damaged"):
        job.run()
    assert not job.paper.exists()


def test_a_job_that_has_started_offers_no_cancel_and_goes_whole(job, monkeypatch):
    real, offered = QPrinter.newPage, []

    def turn(printer):
        offered.append(job.press_cancel())
        job.parent.findChildren(QProgressDialog)[-1].cancel()  # As Escape does.
        return real(printer)

    monkeypatch.setattr(QPrinter, "newPage", turn)
    assert job.run() is True
    assert (offered, job.printed()) == ([False, False], GREYS)


def test_the_chosen_pages_in_as_many_copies_as_were_asked_for(job):
    job.range, job.copies = "2-3", 2
    job.run()
    assert job.printed() == [102, 204, 102, 204]


def test_pages_past_the_end_send_no_blank_sheet(job):
    job.range = "7-9"
    with pytest.raises(Refused, match="last page is 3"):
        job.run()
    assert not job.paper.exists()


def test_a_printer_that_stops_is_reported(job, monkeypatch):
    monkeypatch.setattr(QPrinter, "newPage", lambda _: False)
    with pytest.raises(Refused, match="stopped taking pages"):
        job.run()


@pytest.mark.parametrize(("size", "scale"), [("A4", 1), ("Letter", 792 / 842), ("A5", 420 / 595), ("A3", 1)])
def test_smaller_paper_gets_the_whole_page(job, size, scale):
    canvas = Canvas(pdf := io.BytesIO())
    canvas.rect(44, 30, 507, 780, stroke=0, fill=1)
    canvas.save()
    job.size = QPageSize.PageSizeId[size]
    print_pdf(job.parent, "job", pdf.getvalue())
    with pdfium.opened(job.paper.read_bytes()) as document:
        left, top, right, bottom = drawn(document[0]).point(lambda grey: grey < 128).getbbox()
    assert (right - left, bottom - top) == pytest.approx((507 * scale, 780 * scale), abs=3)
