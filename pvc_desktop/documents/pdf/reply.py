"""A one-page reply to a purchaser who has passed another amount, with both workings."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pvc_desktop.documents.pdf.letterhead import headed_pages
from pvc_desktop.documents.pdf.pages import BOLD, MARGIN, RIGHT, SMALL, Pages, Type
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable
from pvc_desktop.documents.pdf.workings import terms_table
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, money, rounded, rupees, six_places
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.wording import explain
from pvc_desktop.wording.statement_text import order_text, party_text

_MOST_ROWS = 14


class Reply(NamedTuple):
    """`prices` are one lot's, by our reading and by theirs. It `is_example` where the amounts are for more lots."""

    firm: Firm
    contract: Contract
    subject: str
    ours: Decimal
    theirs: Decimal
    reading: str
    prices: tuple[LotPrice, LotPrice]
    is_example: bool


def _figures(price: LotPrice, part: LotPrice) -> Iterator[tuple[str, str]]:
    assert part.unit and part.unit.variation is not None and price.due is not None
    working = part.unit.working
    yield "Priced at", show_date(part.day)
    yield "Value of the work ₹" if working.by_value else "Price ₹", money(working.quoted)
    for number, stage in enumerate(working.stages, 1):
        yield (
            "Factor P/P₀" + (f", stage {number}" if working.stages[1:] else ""),
            six_places(stage.factor or Fraction()),
        )
    if not working.by_value:
        yield "Variation ₹ a unit", money(rounded(part.unit.variation, 6))
        yield "Quantity of this part" if price.parts else "Quantity", grouped(part.lot.kept)
    yield "Variation for the lot ₹", money(price.due)


def _draw_working(pages: Pages, title: str, part: LotPrice, tight: bool) -> None:
    assert part.unit
    pages.y += 6
    pages.paragraph(title, BOLD)
    for stage in (each for each in part.unit.working.stages if each.terms):
        terms_table(stage, tight=tight).draw(pages)
    pages.y += 2
    pages.paragraph(" ".join(explain.unit_notes(part.unit)), SMALL)


def reply_pdf(reply: Reply, day: date) -> bytes:
    pages, firm, contract = headed_pages(reply.firm), reply.firm, reply.contract
    title = f"Price variation on {reply.subject}"
    pages.canvas.setTitle(title)
    pages.put(MARGIN, pages.y + 13, "Reply on the amount passed", Type(13, bold=True))
    pages.put(RIGHT, pages.y + 13, show_date(day), BOLD, right=True)
    pages.y += 22
    pages.paragraph(f"To {party_text(contract.purchaser)}".replace("\n", ", ") if contract.purchaser.name else "")
    pages.paragraph(f"{title}, under your order {order_text(contract)}".replace("\n", ", "), BOLD, after=6)
    amounts = f"Our variation is {rupees(reply.ours)} before GST, and your figure is {rupees(reply.theirs)}."
    pages.paragraph(f"{amounts} We reach your figure in this way. {reply.reading}", after=6)
    if reply.is_example:
        pages.paragraph(f"The difference is greatest for lot {reply.prices[0].lot.key}, which is worked out below.")
    pairs = list(zip(*(price.portions for price in reply.prices), strict=False))
    parts = max(pairs, key=lambda pair: abs((pair[0].due or ZERO) - (pair[1].due or ZERO)))
    ours, theirs = (dict(_figures(*each)) for each in zip(reply.prices, parts, strict=True))
    rows = [PrintedRow((name, ours.get(name, ""), theirs.get(name, ""))) for name in {**ours, **theirs}]
    headings = Heading(" "), Heading("Our working", right=True), Heading("Yours, as we read it", right=True)
    tight = sum(len(part.unit.working.movement.terms) for part in parts if part.unit) > _MOST_ROWS
    PrintedTable(headings, rows, 9.0, tight).draw(pages)
    for heading, part in zip(headings[1:], parts, strict=True):
        _draw_working(pages, heading.title, part, tight)
    pages.need(84)
    pages.y += 6
    pages.paragraph("Please check this against the order's clause, and let us have your working if it is another.")
    pages.paragraph(f"For {firm.party.name}" if firm.party.name else "Yours faithfully,", BOLD, after=30)
    pages.paragraph(joined(firm.signatory, firm.designation, by=", ") or "Authorised signatory")
    return pages.finish()
