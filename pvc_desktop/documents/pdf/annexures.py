"""What follows the signature."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pvc_desktop.documents.pdf.pages import BOLD, MARGIN, SMALL, WIDTH, Pages
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.left_out import left_out

GAP = 8.0


class Annexure(NamedTuple):
    title: str
    draw: Callable[[Pages], None]
    least_room: float = 110


def contents(annexures: Sequence[Annexure]) -> list[str]:
    listing = "; ".join(f"{number}, {each.title.lower()}" for number, each in enumerate(annexures, 1))
    return [say("annexure.several" if annexures[1:] else "annexure.one", titles=listing)] if annexures else []


def draw_after_signature(pages: Pages, statement: Statement, annexures: Sequence[Annexure]) -> None:
    if omitted := left_out(statement):
        pages.need(44)
        pages.paragraph(say("page.left_out"), BOLD)
        for line in omitted:
            pages.paragraph(line, SMALL, after=0)
        pages.y += 10
    for number, annexure in enumerate(annexures, 1):
        divide(pages, annexure.least_room)
        pages.heading(say("annexure.heading", number=number, title=annexure.title))
        annexure.draw(pages)
        pages.y += 10


def divide(pages: Pages, least_room: float) -> None:
    if not pages.need(least_room) and pages.count == 1:
        pages.rule(MARGIN, pages.y, WIDTH, 0.8)
        pages.y += 10
