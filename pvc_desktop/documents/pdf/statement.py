"""The statement on paper: the page that is signed, then its annexures.

The pages depend on nothing but what `freeze` keeps and the layout in use, so that verifying can draw them again.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pvc_desktop.documents.pdf import first_layout
from pvc_desktop.documents.pdf.annexures import GAP, divide
from pvc_desktop.documents.pdf.claim import Claim
from pvc_desktop.documents.pdf.first_page import SIGNATURE_BOOKMARK as SIGNATURE_BOOKMARK
from pvc_desktop.documents.pdf.first_page import Closing, Facts, draw_heading, is_draft
from pvc_desktop.documents.pdf.fonts import STAND_IN
from pvc_desktop.documents.pdf.letterhead import headed_pages
from pvc_desktop.documents.pdf.pages import BOLD, MARGIN, RIGHT, SMALL, WIDTH, Pages
from pvc_desktop.documents.pdf.sources import draw_sources
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable
from pvc_desktop.documents.pdf.workings import draw_workings
from pvc_desktop.formats.frozen import FILE_NAME, as_copy, freeze
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.statement import CLAIM, Statement
from pvc_desktop.wording import explain, remarks, statement_text
from pvc_desktop.wording.layouts import drawing_in, is_first_layout, layout_named, say
from pvc_desktop.wording.statement_text import title_of


class Rendered(NamedTuple):
    pdf: bytes
    data: bytes
    warnings: tuple[str, ...] = ()


def render(statement: Statement) -> Rendered:
    data = freeze(statement)
    pdf, lacking = draw(statement, data)
    named = listed((f"“{c}” (U+{ord(c):04X})" for c in sorted(lacking)), 12)
    return Rendered(pdf, data, (f"The font lacks {named}; “{STAND_IN}” is printed instead.",) if named else ())


def draw(statement: Statement, data: bytes = b"") -> tuple[bytes, set[str]]:
    """The PDF, with `data` attached, and the characters that the font lacks."""
    pages = headed_pages(statement.firm)
    pages.canvas.setTitle(f"{title_of(statement)} {statement.number or ''}".strip())
    pages.canvas.setAuthor(statement.firm.party.name)
    pages.canvas.setSubject(statement.contract.number)
    pages.canvas.setCreator("PVC Desktop")
    if data:
        pages.attach(FILE_NAME, data)
    pages.bookmark(title_of(statement), MARGIN, pages.y, WIDTH, 300)
    draw_heading(pages, statement)
    names = statement_text.working_names(statement)
    if statement.kind != CLAIM:
        _price(pages, statement, names)
    elif is_first_layout():
        first_layout.draw_claim(pages, statement, names)
    else:
        Claim(statement, names).draw(pages)
    draw_sources(pages, statement)
    pages.paragraph(say("page.data", file=FILE_NAME), SMALL)
    return pages.finish(partial(_footer, pages, statement)), pages.lacking


def _price(pages: Pages, statement: Statement, names: remarks.Names) -> None:
    """A calculation or a renewal."""
    rows = [PrintedRow(pair) for pair in statement_text.price_rows(statement)]
    price = statement.lines[0].price
    assert price and price.unit
    rows[1] = rows[1]._replace(note=" ".join(explain.unit_notes(price.unit)))
    table = PrintedTable((Heading(say("price.heading"), wraps=True), Heading("₹", right=True)), rows, 9.5)
    facts, closing = Facts(statement), Closing(statement)
    facts_first = facts.height + GAP + table.height + closing.height <= pages.room
    if facts_first:
        facts.draw(pages)
    pages.y += GAP
    table.draw(pages, followed_by=closing.height)
    closing.draw(pages, table.anchors[-1])
    if not facts_first:
        facts.draw(pages)
        pages.y += GAP
    divide(pages, 220)
    pages.bookmark(say("annexure.workings"), MARGIN, pages.y, WIDTH, 300)
    draw_workings(pages, statement, names)


def _footer(pages: Pages, statement: Statement, number: int, count: int) -> None:
    y = pages.bottom + 10
    pages.rule(MARGIN, y, WIDTH, 0.4, 0.4)
    marks = {"page.copy_footer": statement.is_copy, "page.draft_footer": is_draft(statement)}
    mark = " · ".join(say(key) for key, applies in marks.items() if applies)
    mark = say("page.cancelled_footer") if statement.cancelled_for else mark
    left = joined(statement.number, statement.contract.number, by=" · ") or title_of(statement)
    lines = SMALL.wrap(left, (WIDTH - BOLD.width(mark)) / 2 - 20 if mark else WIDTH - 80)
    pages.put(MARGIN, y + 12, lines[0] + ("…" if lines[1:] else ""), SMALL)
    pages.put(MARGIN + (WIDTH - BOLD.width(mark)) / 2, y + 12, mark, BOLD)
    pages.put(RIGHT, y + 12, say("page.count", number=number, count=count), SMALL, right=True)


def draw_copy(statement: Statement, data: bytes) -> bytes:
    """Of one that was rebuilt from this data: in its own layout, unsigned, and marked as a copy or as cancelled."""
    with drawing_in(layout_named(statement.layout)):
        return draw(replace(statement, is_copy=True), as_copy(data, statement.cancelled_for))[0]
