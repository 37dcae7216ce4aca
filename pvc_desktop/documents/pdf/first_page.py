"""What every statement's first page has: its heading, the parties, the total and the signature."""

from collections.abc import Iterable

from pvc_desktop.documents.pdf.pages import BODY, BOLD, MARGIN, RIGHT, SMALL, WIDTH, Pages, Type
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import money, rupees
from pvc_desktop.notation.words import in_words, joined
from pvc_desktop.pricing.invoices import Invoices
from pvc_desktop.pricing.statement import CALCULATION, Statement
from pvc_desktop.wording import statement_text
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.statement_text import title_of, total_label

SIGNATURE_BOOKMARK = "Signature"
_FACT = Type(9)
_STRONG = Type(11, bold=True)
_LABEL_WIDTH = 52.0
_SIGNATURE_WIDTH, _SIGNATURE_HEIGHT = 232.0, 62.0


def is_draft(statement: Statement) -> bool:
    return statement.number is None and statement.kind != CALCULATION


def _labelled(pages: Pages, style: Type, *pairs: tuple[str, str]) -> None:
    """Labelled texts side by side, line by line, so that a long one runs on to the next page."""
    shown = [pair for pair in pairs if pair[1]]
    width = WIDTH / max(len(shown), 1)
    columns = [style.wrap(text, width - _LABEL_WIDTH - (8 if len(shown) > 1 else 0)) for _, text in shown]
    for line in range(max(map(len, columns), default=0)):
        pages.need(style.leading)
        for number, ((label, _), lines) in enumerate(zip(shown, columns, strict=True)):
            x = MARGIN + number * width
            pages.lines(x, pages.y, [label] if line == 0 else [], style._replace(grey=0.3))
            pages.lines(x + _LABEL_WIDTH, pages.y, lines[line : line + 1], style)
        pages.y += style.leading
    pages.y += 2 if shown else 0


def draw_heading(pages: Pages, statement: Statement) -> None:
    number = (
        say("page.draft") if is_draft(statement) else statement.number and say("page.number", number=statement.number)
    )
    state = say("page.cancelled") if statement.cancelled_for else say("page.copy") if statement.is_copy else ""
    marks = (state, number, show_date(statement.day))
    pages.put(MARGIN, pages.y + 15, title_of(statement), Type(15, bold=True))
    pages.put(RIGHT, pages.y + 15, joined(*marks, by=" · "), BOLD, right=True)
    pages.y += 26
    contract = statement.contract
    _labelled(
        pages,
        BODY,
        (say("page.to"), statement_text.party_text(contract.purchaser)),
        (say("page.order"), statement_text.order_text(contract)),
    )
    if statement.year:
        item = statement.items[0]
        _labelled(pages, BODY, (say("page.item"), joined(item.code, item.description, by=" · ")))


class Facts:
    """The clause, the base date and the terms."""

    def __init__(self, statement: Statement) -> None:
        self._facts = statement_text.facts(statement)
        self.height = sum(len(_FACT.wrap(text, WIDTH - _LABEL_WIDTH)) * _FACT.leading + 2 for _, text in self._facts)

    def draw(self, pages: Pages) -> None:
        for fact in self._facts:
            _labelled(pages, _FACT, fact)


class Closing:
    """The totals, the words and the signature, which are never parted. `more` are notes to set beside the signature."""

    def __init__(self, statement: Statement, more: Iterable[str] = (), invoices: Invoices | None = None) -> None:
        firm = statement.firm
        self._statement = statement
        self._totals = list(statement_text.total_rows(statement))
        self._words = BODY.wrap(in_words(statement.total), WIDTH)
        running = statement_text.running_total(statement)
        self._running = _FACT.wrap(running, WIDTH) if running else []
        notes = (*more, *statement_text.closing_notes(statement, invoices), statement_text.disclaimer(statement))
        self._notes = SMALL.wrap("\n".join(notes), WIDTH - _SIGNATURE_WIDTH - 24)
        above = say("closing.for_firm", firm=firm.party.name) if firm.party.name else say("closing.sign_here")
        self._above = BODY.wrap(above, _SIGNATURE_WIDTH)
        signer = joined(firm.signatory, firm.designation or say("closing.signatory"), by="\n")
        self._below = BODY.wrap(signer, _SIGNATURE_WIDTH)
        signature = (len(self._above) + len(self._below)) * BODY.leading + _SIGNATURE_HEIGHT + 4
        self._foot = max(signature, len(self._notes) * SMALL.leading)
        sums = (len(self._totals) + len(self._words)) * BODY.leading + _STRONG.leading
        self.height = sums + len(self._running) * _FACT.leading + self._foot + 22

    def draw(self, pages: Pages, right: float) -> None:
        """The amounts end at `right`, under those of the table above."""
        statement = self._statement
        pages.need(self.height - 0.5)
        total = rupees(abs(statement.total))
        labels = right - _STRONG.width(total) - 14
        pages.y += 4
        for label, amount in self._totals:
            pages.lines(labels, pages.y, [label], right=True)
            pages.y = pages.lines(right, pages.y, [money(amount)], right=True)
        if self._totals:
            pages.rule(labels + 10, pages.y + 2, right - labels - 10, 0.7)
        pages.lines(labels, pages.y + 3, [total_label(statement)], _STRONG, right=True)
        pages.y = pages.lines(right, pages.y + 3, [total], _STRONG, right=True) + 4
        pages.y = pages.lines(MARGIN, pages.y, self._words) + 3
        pages.y = pages.lines(MARGIN, pages.y, self._running, _FACT._replace(grey=0.25)) + 8
        pages.lines(MARGIN, pages.y, self._notes, SMALL)
        self._draw_signature(pages)
        pages.y += self._foot + 10

    def _draw_signature(self, pages: Pages) -> None:
        statement, x, taken = self._statement, RIGHT - _SIGNATURE_WIDTH, 0.0
        top = pages.lines(x, pages.y, self._above) + 2
        if statement.is_copy:
            pages.lines(x, top + 22, [say("closing.copy")], SMALL)
        elif statement.firm.seal and statement.number:
            taken = pages.picture(statement.firm.seal, x, top, _SIGNATURE_WIDTH / 2, _SIGNATURE_HEIGHT) + 8
        else:
            pages.box(x, top, _SIGNATURE_WIDTH, _SIGNATURE_HEIGHT)
        # The signer finds the place for its mark by this bookmark, even years later.
        pages.bookmark(SIGNATURE_BOOKMARK, x + taken, top, _SIGNATURE_WIDTH - taken, _SIGNATURE_HEIGHT)
        pages.lines(x, top + _SIGNATURE_HEIGHT + 2, self._below)
