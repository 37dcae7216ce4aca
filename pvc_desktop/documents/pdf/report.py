"""The report on paper."""

from functools import partial

from pvc_desktop.documents.pdf.letterhead import headed_pages
from pvc_desktop.documents.pdf.pages import BOLD, MARGIN, RIGHT, SMALL, Pages, Type
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.report import Report
from pvc_desktop.wording import report_tables
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.report_tables import ReportTable, as_text

# These go over or under their row, so that the figures have room.
_OVER, _UNDER = "Purchaser", ("Note", "Passed ₹", "Received ₹", "Deducted ₹")


def _printed(table: ReportTable) -> PrintedTable:
    under = _UNDER if "Note" in table.titles else ()
    kept = [title for title in table.titles if title != _OVER and title not in under]
    rows, above = [], None
    for row in table.rows:
        cells = dict(zip(table.titles, map(as_text, row.cells), strict=True))
        over = cells.get(_OVER, "")
        if row.is_total and _OVER in cells and not cells["Contract"]:
            cells["Contract"], over = over, ""
        elif _OVER in cells:
            over = over or "No purchaser is named"
        parts = (joined("" if title == "Note" else title[:-2], cells[title]) for title in under if cells[title])
        rows.append(
            PrintedRow([cells[t] for t in kept], " · ".join(parts), "" if over == above else over, row.is_total)
        )
        above = over
    headings = [Heading(title, title.endswith("₹"), wraps=title == "Contract") for title in kept]
    return PrintedTable(headings, rows, 8.5)


def _footer(pages: Pages, name: str, number: int, count: int) -> None:
    pages.put(MARGIN, pages.bottom + 22, name, SMALL)
    pages.put(RIGHT, pages.bottom + 22, say("page.count", number=number, count=count), SMALL, right=True)


def report_pdf(report: Report) -> bytes:
    pages, title = headed_pages(report.firm), report_tables.title(report)
    pages.canvas.setTitle(title)
    pages.put(MARGIN, pages.y + 15, title, Type(15, bold=True))
    pages.put(RIGHT, pages.y + 15, show_date(report.on), BOLD, right=True)
    pages.y += 26
    pages.paragraph(report_tables.notes(report), SMALL, after=8)
    for table in (each for each in report_tables.tables(report) if each.rows):
        pages.heading(table.name)
        _printed(table).draw(pages)
        pages.y += 12
    return pages.finish(partial(_footer, pages, title))
