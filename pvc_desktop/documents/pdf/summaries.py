"""A claim in sums: the summary on a long one's first page, and the annexure by original invoice."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from pvc_desktop.documents.pdf.pages import SMALL, Pages
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable, figures_column, words_column
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain
from pvc_desktop.pricing.invoices import InvoiceRow
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.parts import by_reason, total_of

_MOST_ROWS, _MOST_REASONS = 40, 2


def _by_month(statement: Statement, lines: Sequence[Line]) -> dict[str, list[Line]]:
    days: dict[tuple[date, bool], list[Line]] = defaultdict(list)
    for line in lines:
        days[line.day or statement.day, line.amount < 0].append(line)
    months: dict[str, list[Line]] = defaultdict(list)
    for (day, is_fall), each in sorted(days.items()):
        months[say("part.in_month_down" if is_fall else "part.in_month", month=Month.of(day).long)] += each
    return months


def _summed(statement: Statement, name: str, lines: Sequence[Line]) -> tuple[str, ...]:
    amount, earlier = total_of(lines), ("", "")
    if statement.supplementary:
        due = sum([line.due for line in lines], ZERO)
        earlier = money(due), money(due - amount) if lines[0].claimed_before else ""
    return name, grouped(Decimal(len(lines))), *earlier, money(amount)


def _in_detail(statement: Statement, lines: Sequence[Line]) -> str:
    """Why these differ from what was issued, where that takes few words."""
    reasons = dict.fromkeys(why.text for line in lines if (why := statement.why.get(line.key)))
    return " ".join(reasons) if len(reasons) <= _MOST_REASONS else ""


def summaries(statement: Statement, sections: Mapping[str, Sequence[Line]]) -> Iterator[PrintedTable]:
    """The fuller first, for the first page to take the first that fits."""
    headings = [words_column("part", wraps=True), *map(figures_column, ("lots", "due", "claimed", "amount"))]
    for is_full in (True, False):
        rows = []
        for name, lines in sections.items():
            by_month = is_full and name == "new" and not statement.agreed
            groups = (_by_month if by_month else by_reason)(statement, lines)
            for at, (reason, each) in enumerate(groups.items()):
                note = _in_detail(statement, each) if is_full and name != "new" else ""
                rows.append(PrintedRow(_summed(statement, reason, each), note, "" if at else say(f"part.{name}")))
            if len(sections) > 1 and len(groups) > 1:
                rows.append(PrintedRow(_summed(statement, say("lots.subtotal"), lines), bold=True))
        for tight in (False, True):
            yield PrintedTable(headings, rows, 8.5 if tight else 9.0, tight)


def _sums(name: str, amounts: Sequence[Sequence[Decimal]]) -> PrintedRow:
    return PrintedRow((name, "", "", *(money(sum(column, ZERO)) for column in zip(*amounts, strict=True))), bold=True)


def draw_invoices(pages: Pages, statement: Statement, found: Sequence[InvoiceRow]) -> None:
    """Rises and falls are summed apart, since they go on different notes. The total is the first page's."""
    names = list(dict.fromkeys(tax.name for tax in statement.taxes))
    untaxed, rates = [ZERO] * len(names), {rate: f"{plain(rate)}%" for rate in {row.gst_percent for row in found}}
    rises, falls = [row for row in found if row.taxable >= 0], [row for row in found if row.taxable < 0]
    reasons = by_reason(statement, (line for row in falls for line in row.lines if line.amount < 0))
    why = say("lots.falls_because", falls=say("lots.falls"), reasons=". ".join(reasons))
    rows, every = [], []
    for group, band in ((rises, say("lots.rises") if falls else ""), (falls, why)):
        amounts = [(row.taxable, *([tax.amount for tax in row.taxes] or untaxed), row.total) for row in group]
        for row, figures in zip(group, amounts, strict=True):
            named = row.number or say("lots.no_invoice"), show_date(row.day), rates[row.gst_percent]
            rows.append(PrintedRow((*named, *[grouped(each, 2) for each in figures]), band=band))
            band = ""
        if rises and falls and len(group) > 1:
            rows.append(_sums(say("lots.subtotal"), amounts))
        every += amounts
    if gap := statement.tax - sum((row.tax for row in found), ZERO):
        every.append((ZERO, *[gap / len(names)] * len(names), gap))
        rows.append(PrintedRow((say("lots.rounding"), "", "", "", *map(money, every[-1][1:]))))
    if len(rows) > 1:
        rows.append(_sums(say("lots.total"), every))
    headings = invoice_headings(names)
    tight = len(rows) > _MOST_ROWS
    PrintedTable(headings, rows, 8.0 if tight else 9.0, tight).draw(pages)
    pages.y += 3
    pages.paragraph(say("lots.tax_rounding") if gap else "", SMALL)


def invoice_headings(taxes: Sequence[str]) -> list[Heading]:
    """Every layout has these, so they must not change."""
    named = words_column("invoice", wraps=True), words_column("date"), *map(figures_column, ("gst_rate", "taxable"))
    return [*named, *(Heading(f"{name} ₹", right=True) for name in taxes), figures_column("with_tax")]
