"""How layout A4-1 arranges a claim and its sources. It is released, so what this draws must never change."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from pvc_desktop.documents.pdf.annexures import GAP, Annexure, contents, draw_after_signature
from pvc_desktop.documents.pdf.first_page import Closing, Facts
from pvc_desktop.documents.pdf.items import Items
from pvc_desktop.documents.pdf.lots import FEW, Lots
from pvc_desktop.documents.pdf.pages import RIGHT, SMALL, Pages
from pvc_desktop.documents.pdf.summaries import invoice_headings
from pvc_desktop.documents.pdf.table import PrintedRow, PrintedTable, figures_column, words_column
from pvc_desktop.documents.pdf.workings import draw_workings
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month, show_financial_year
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain
from pvc_desktop.pricing.invoices import InvoiceRow, Invoices, by_invoice, invoice_rows
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording import explain, remarks
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.parts import total_of

_MOST_ROWS = 40
_Group = tuple[tuple[str, ...], Sequence[Line]]


def draw_claim(pages: Pages, statement: Statement, names: remarks.Names) -> None:
    """The first page takes as much as fits above the total: items and lots, the lots alone, or a summary."""
    facts, items, invoices = Facts(statement), Items(statement), by_invoice(statement)
    lots = Lots(statement, invoices, names) if len(statement.lines) <= FEW else None
    if lots:
        listing = items.table()
        for here in dict.fromkeys((listing, None)):
            annexures = list(_annexures(statement, invoices, names, None, None if here else listing))
            closing = Closing(statement, contents(annexures))
            if facts.height + (here.height + GAP if here else 0) + GAP + lots.height + closing.height <= pages.room:
                facts.draw(pages)
                pages.y += GAP
                if here:
                    here.draw(pages)
                    pages.y += GAP
                lots.draw(pages)
                closing.draw(pages, lots.right_of_amounts)
                draw_after_signature(pages, statement, annexures)
                return
    # Where most items have one lot, a table of items would repeat the table of lots.
    together = not lots and not statement.supplementary and 3 * len(statement.items) > 2 * len(statement.lines)
    lots = lots or Lots(statement, invoices, names, with_items=together)
    annexures = list(_annexures(statement, invoices, names, lots, None if together else items.table()))
    closing = Closing(statement, contents(annexures))
    room = pages.room - closing.height - GAP
    facts_first = facts.height <= room / 2
    if facts_first:
        facts.draw(pages)
        room -= facts.height
    pages.y += GAP
    if summary := next((table for table in _summaries(statement, invoices) if table.height <= room), None):
        summary.draw(pages)
    closing.draw(pages, summary.anchors[-1] if summary else RIGHT)
    if not facts_first:
        facts.draw(pages)
        pages.y += GAP
    draw_after_signature(pages, statement, annexures)


def _annexures(
    statement: Statement, invoices: Invoices, names: remarks.Names, lots: Lots | None, items: PrintedTable | None
) -> Iterator[Annexure]:
    if any(number for number, _ in invoices):
        yield Annexure(say("annexure.invoices"), partial(_draw_invoices, statement=statement, invoices=invoices))
    if lots:
        yield Annexure(say("annexure.lots"), lots.draw, 160)
    if items:
        yield Annexure(say("annexure.items"), items.draw)
    if names:
        yield Annexure(say("annexure.workings"), partial(draw_workings, statement=statement, names=names), 230)


def _groupings(statement: Statement, invoices: Invoices) -> Iterator[tuple[tuple[str, ...], list[_Group]]]:
    if 1 < len(invoices) <= _MOST_ROWS:
        yield (
            ("invoice", "date"),
            [((n or say("lots.no_invoice"), show_date(day)), each) for (n, day), each in invoices.items()],
        )
    items: dict[str, list[Line]] = defaultdict(list)
    for line in statement.lines:
        items[line.key.item].append(line)
    described = {item.code: item.description for item in statement.items}
    yield ("item", "description"), [((code, described.get(code, "")), each) for code, each in items.items()]
    clauses: dict[str, list[Line]] = defaultdict(list)
    for line in statement.lines if len(invoices) == 1 else ():
        clauses[line.workings[0].stages[-1].recipe.clause.title if line.price else say("lots.withdrawn")].append(line)
    if len(clauses) > 1:
        yield ("clause",), [((title,), each) for title, each in clauses.items()]
    months: dict[Month, list[Line]] = defaultdict(list)
    for line in statement.lines:
        months[Month.of(line.day or statement.day)].append(line)
    yield ("priced_in",), [((str(month),), months[month]) for month in sorted(months)]
    years: dict[int, list[Line]] = defaultdict(list)
    for month in sorted(months):
        years[month.financial_year] += months[month]
    yield ("priced_in",), [((show_financial_year(year),), each) for year, each in years.items()]


def _summaries(statement: Statement, invoices: Invoices) -> Iterator[PrintedTable]:
    """Tables of the same sum, the most useful first, for the first page to take the first that fits."""
    for titles, groups in _groupings(statement, invoices):
        if len(groups) <= _MOST_ROWS:
            rows = [
                PrintedRow((*names, grouped(Decimal(len(lines))), money(total_of(lines)))) for names, lines in groups
            ]
            headings = [*(words_column(name, wraps=True) for name in titles), *map(figures_column, ("lots", "amount"))]
            for tight in (False, True):
                yield PrintedTable(headings, rows, 8.5 if tight else 9.0, tight)


def _draw_invoices(pages: Pages, statement: Statement, invoices: Invoices) -> None:
    found = invoice_rows(statement, invoices)
    names = list(dict.fromkeys(tax.name for row in found for tax in row.taxes))
    untaxed = [ZERO] * len(names)
    amounts = [(row.taxable, *([tax.amount for tax in row.taxes] or untaxed), row.total) for row in found]
    columns = [[grouped(amount, 2) for amount in column] for column in zip(*amounts, strict=True)]
    rates = {rate: f"{plain(rate)}%" for rate in {row.gst_percent for row in found}}
    named = zip(
        *((row.number or say("lots.no_invoice"), show_date(row.day), rates[row.gst_percent]) for row in found),
        strict=True,
    )
    rows = list(map(PrintedRow, zip(*named, *columns, strict=True)))
    if len(rows) > 1:
        sums = (money(sum(column, ZERO)) for column in zip(*amounts, strict=True))
        rows.append(PrintedRow((say("lots.total"), "", "", *sums), bold=True))
    headings = invoice_headings(names)
    tight = len(rows) > _MOST_ROWS
    PrintedTable(headings, rows, 8.0 if tight else 9.0, tight).draw(pages)
    pages.y += 3
    pages.paragraph(_tax_rounding(statement, found), SMALL)


def sources_table(statement: Statement) -> PrintedTable:
    months: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for reading in statement.readings:
        if value := reading.value:
            months[reading.published.title, say(f"sources.{value.status}"), value.source].append(explain.when(reading))
    rows = [PrintedRow((series, ", ".join(used), status, source)) for (series, status, source), used in months.items()]
    headings = (words_column("series", wraps=True), words_column("months", wraps=True), words_column("status"))
    return PrintedTable((*headings, words_column("source", wraps=True)), rows, 8.5)


def _tax_rounding(statement: Statement, rows: Sequence[InvoiceRow]) -> str:
    """Why the invoices' tax is not the statement's, or "" where it is."""
    added, tax = sum((row.tax for row in rows), ZERO), statement.tax
    return (
        ""
        if added == tax
        else say("lots.tax_rounding", added=money(added), gap=money(abs(added - tax)), tax=money(tax))
    )
