"""The statement on paper: the page that is signed, then its annexures.

The pages depend on nothing but what `freeze` keeps and the layout in use, so that verifying can draw them again.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from pvc_desktop.documents.pdf.first_page import SIGNATURE_BOOKMARK as SIGNATURE_BOOKMARK
from pvc_desktop.documents.pdf.first_page import Closing, Facts, draw_heading, is_draft
from pvc_desktop.documents.pdf.fonts import STAND_IN
from pvc_desktop.documents.pdf.items import Items
from pvc_desktop.documents.pdf.letterhead import headed_pages
from pvc_desktop.documents.pdf.lots import FEW, Lots
from pvc_desktop.documents.pdf.pages import BOLD, MARGIN, RIGHT, SMALL, WIDTH, Pages
from pvc_desktop.documents.pdf.summaries import draw_invoices, summaries
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable
from pvc_desktop.documents.pdf.workings import draw_sources, draw_workings
from pvc_desktop.formats.frozen import FILE_NAME, freeze
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.invoices import Invoices, by_invoice
from pvc_desktop.pricing.statement import CLAIM, Statement
from pvc_desktop.wording import explain, remarks, statement_text
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.left_out import left_out
from pvc_desktop.wording.statement_text import title_of

_GAP = 8.0


class Rendered(NamedTuple):
    pdf: bytes
    data: bytes
    warnings: tuple[str, ...] = ()


class _Annexure(NamedTuple):
    title: str
    draw: Callable[[Pages], None]
    least_room: float = 110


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
    (_claim if statement.kind == CLAIM else _price)(pages, statement, statement_text.working_names(statement))
    draw_sources(pages, statement)
    pages.paragraph(say("page.data", file=FILE_NAME), SMALL)
    return pages.finish(partial(_footer, pages, statement)), pages.lacking


def _claim(pages: Pages, statement: Statement, names: remarks.Names) -> None:
    """The first page takes as much as fits above the total: items and lots, the lots alone, or a summary."""
    facts, items, invoices = Facts(statement), Items(statement), by_invoice(statement)
    lots = Lots(statement, invoices, names) if len(statement.lines) <= FEW else None
    if lots:
        listing = items.table()
        for here in dict.fromkeys((listing, None)):
            annexures = list(_annexures(statement, invoices, names, None, None if here else listing))
            closing = Closing(statement, _contents(annexures))
            if facts.height + (here.height + _GAP if here else 0) + _GAP + lots.height + closing.height <= pages.room:
                facts.draw(pages)
                pages.y += _GAP
                if here:
                    here.draw(pages)
                    pages.y += _GAP
                lots.draw(pages)
                closing.draw(pages, lots.right_of_amounts)
                _after_signature(pages, statement, annexures)
                return
    # Where most items have one lot, a table of items would repeat the table of lots.
    together = not lots and not statement.supplementary and 3 * len(statement.items) > 2 * len(statement.lines)
    lots = lots or Lots(statement, invoices, names, with_items=together)
    annexures = list(_annexures(statement, invoices, names, lots, None if together else items.table()))
    closing = Closing(statement, _contents(annexures))
    room = pages.room - closing.height - _GAP
    facts_first = facts.height <= room / 2
    if facts_first:
        facts.draw(pages)
        room -= facts.height
    pages.y += _GAP
    if summary := next((table for table in summaries(statement, invoices) if table.height <= room), None):
        summary.draw(pages)
    closing.draw(pages, summary.anchors[-1] if summary else RIGHT)
    if not facts_first:
        facts.draw(pages)
        pages.y += _GAP
    _after_signature(pages, statement, annexures)


def _annexures(
    statement: Statement, invoices: Invoices, names: remarks.Names, lots: Lots | None, items: PrintedTable | None
) -> Iterator[_Annexure]:
    if any(number for number, _ in invoices):
        yield _Annexure(say("annexure.invoices"), partial(draw_invoices, statement=statement, invoices=invoices))
    if lots:
        yield _Annexure(say("annexure.lots"), lots.draw, 160)
    if items:
        yield _Annexure(say("annexure.items"), items.draw)
    if names:
        yield _Annexure(say("annexure.workings"), partial(draw_workings, statement=statement, names=names), 230)


def _contents(annexures: Sequence[_Annexure]) -> list[str]:
    listing = "; ".join(f"{number}, {each.title.lower()}" for number, each in enumerate(annexures, 1))
    return [say("annexure.several" if annexures[1:] else "annexure.one", titles=listing)] if annexures else []


def _after_signature(pages: Pages, statement: Statement, annexures: Sequence[_Annexure]) -> None:
    if omitted := left_out(statement):
        pages.need(44)
        pages.paragraph(say("page.left_out"), BOLD)
        for line in omitted:
            pages.paragraph(line, SMALL, after=0)
        pages.y += 10
    for number, annexure in enumerate(annexures, 1):
        _divide(pages, annexure.least_room)
        pages.heading(say("annexure.heading", number=number, title=annexure.title))
        annexure.draw(pages)
        pages.y += 10


def _divide(pages: Pages, least_room: float) -> None:
    if not pages.need(least_room) and pages.count == 1:
        pages.rule(MARGIN, pages.y, WIDTH, 0.8)
        pages.y += 10


def _price(pages: Pages, statement: Statement, names: remarks.Names) -> None:
    """A calculation or a renewal."""
    rows = [PrintedRow(pair) for pair in statement_text.price_rows(statement)]
    price = statement.lines[0].price
    assert price and price.unit
    rows[1] = rows[1]._replace(note=" ".join(explain.unit_notes(price.unit)))
    table = PrintedTable((Heading(say("price.heading"), wraps=True), Heading("₹", right=True)), rows, 9.5)
    facts, closing = Facts(statement), Closing(statement)
    facts_first = facts.height + _GAP + table.height + closing.height <= pages.room
    if facts_first:
        facts.draw(pages)
    pages.y += _GAP
    table.draw(pages, followed_by=closing.height)
    closing.draw(pages, table.anchors[-1])
    if not facts_first:
        facts.draw(pages)
        pages.y += _GAP
    _divide(pages, 220)
    pages.bookmark(say("annexure.workings"), MARGIN, pages.y, WIDTH, 300)
    draw_workings(pages, statement, names)


def _footer(pages: Pages, statement: Statement, number: int, count: int) -> None:
    y = pages.bottom + 10
    pages.rule(MARGIN, y, WIDTH, 0.4, 0.4)
    marks = {"page.copy_footer": statement.is_copy, "page.draft_footer": is_draft(statement)}
    mark = " · ".join(say(key) for key, applies in marks.items() if applies)
    left = joined(statement.number, statement.contract.number, by=" · ") or title_of(statement)
    lines = SMALL.wrap(left, (WIDTH - BOLD.width(mark)) / 2 - 20 if mark else WIDTH - 80)
    pages.put(MARGIN, y + 12, lines[0] + ("…" if lines[1:] else ""), SMALL)
    pages.put(MARGIN + (WIDTH - BOLD.width(mark)) / 2, y + 12, mark, BOLD)
    pages.put(RIGHT, y + 12, say("page.count", number=number, count=count), SMALL, right=True)
