"""A claim's pages. The first has the lots if they fit above the total, and otherwise a summary of them."""

from collections.abc import Iterator
from functools import partial

from pvc_desktop.documents.pdf.annexures import GAP, Annexure, contents, draw_after_signature
from pvc_desktop.documents.pdf.first_page import Closing, Facts
from pvc_desktop.documents.pdf.items import Items
from pvc_desktop.documents.pdf.lots import FEW, Lots
from pvc_desktop.documents.pdf.pages import BOLD, RIGHT, Pages
from pvc_desktop.documents.pdf.summaries import draw_invoices, summaries
from pvc_desktop.documents.pdf.table import PrintedTable
from pvc_desktop.documents.pdf.workings import draw_workings
from pvc_desktop.pricing.invoices import by_invoice, invoice_rows
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording import parts, remarks
from pvc_desktop.wording.layouts import say


class Claim:
    def __init__(self, statement: Statement, names: remarks.Names) -> None:
        self._statement, self._names = statement, names
        self._facts, self._sections = Facts(statement), parts.sections(statement)
        self._invoices = by_invoice(statement)
        self._invoice_rows = invoice_rows(statement, self._invoices)
        # Where most items have one lot, a table of items would repeat the table of lots.
        count = len(statement.lines)
        together = count > FEW and not statement.supplementary and 3 * len(statement.items) > 2 * count
        self._items = None if together else Items(statement).table()
        self._lots: dict[str, Lots] = {}
        for name in self._sections:
            invoices = self._invoices
            if len(self._sections) > 1:
                own = {
                    key: [e for e in lines if e.claimed_before == (name != "new")] for key, lines in invoices.items()
                }
                invoices = {key: lines for key, lines in own.items() if lines}
            earlier = sum(each.note_count for each in self._lots.values())
            self._lots[name] = Lots(statement, invoices, names, together, len(self._sections) > 1, earlier)

    def draw(self, pages: Pages) -> None:
        if len(self._statement.lines) <= FEW:
            for items in dict.fromkeys((self._items, None)):
                if self._draw_whole(pages, items):
                    return
        self._draw_summed(pages)

    def _draw_whole(self, pages: Pages, items: PrintedTable | None) -> bool:
        """False, with nothing drawn, if it does not fit."""
        annexures = list(self._annexures(False, None if items else self._items))
        closing = Closing(self._statement, contents(annexures), self._invoices)
        titles = (BOLD.leading + GAP + 2) * len(self._lots) if len(self._lots) > 1 else 0
        lots = titles + sum(each.height for each in self._lots.values())
        if self._facts.height + (items.height + GAP if items else 0) + GAP + lots + closing.height > pages.room:
            return False
        self._facts.draw(pages)
        pages.y += GAP
        if items:
            items.draw(pages)
            pages.y += GAP
        self._draw_lots(pages)
        closing.draw(pages, [*self._lots.values()][-1].right_of_amounts)
        draw_after_signature(pages, self._statement, annexures)
        return True

    def _draw_summed(self, pages: Pages) -> None:
        annexures = list(self._annexures(True, self._items))
        closing, facts = Closing(self._statement, contents(annexures), self._invoices), self._facts
        room = pages.room - closing.height - GAP
        if facts_first := facts.height <= room / 2:
            facts.draw(pages)
            room -= facts.height
        pages.y += GAP
        if summary := next((each for each in summaries(self._statement, self._sections) if each.height <= room), None):
            summary.draw(pages)
        closing.draw(pages, summary.anchors[-1] if summary else RIGHT)
        if not facts_first:
            facts.draw(pages)
            pages.y += GAP
        draw_after_signature(pages, self._statement, annexures)

    def _draw_lots(self, pages: Pages) -> None:
        for at, (name, lots) in enumerate(self._lots.items()):
            if len(self._lots) > 1:
                pages.y += GAP if at else 0
                pages.need(90)
                pages.paragraph(say(f"part.{name}"), BOLD)
            lots.draw(pages)

    def _annexures(self, with_lots: bool, items: PrintedTable | None) -> Iterator[Annexure]:
        statement, rows = self._statement, self._invoice_rows
        # One invoice's row would only repeat a first page that names it.
        if any(row.number for row in rows) and (with_lots or len(rows) > 1):
            yield Annexure(say("annexure.invoices"), partial(draw_invoices, statement=statement, found=rows))
        if with_lots:
            yield Annexure(say("annexure.lots"), self._draw_lots, 160)
        if items:
            yield Annexure(say("annexure.items"), items.draw)
        if self._names:
            yield Annexure(
                say("annexure.workings"), partial(draw_workings, statement=statement, names=self._names), 230
            )
