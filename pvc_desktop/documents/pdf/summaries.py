"""A claim in sums: the summary on a long one's first page, and the annexure by original invoice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from pvc_desktop.documents.pdf.pages import SMALL, Pages
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable, figures_column, words_column
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month, show_financial_year
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain
from pvc_desktop.pricing.invoices import Invoices, invoice_rows
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.statement_text import tax_rounding

_MOST_ROWS = 40
_Group = tuple[tuple[str, ...], Sequence[Line]]


def _sum(lines: Iterable[Line]) -> Decimal:
    return sum((line.amount for line in lines), ZERO)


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


def summaries(statement: Statement, invoices: Invoices) -> Iterator[PrintedTable]:
    """Tables of the same sum, the most useful first, for the first page to take the first that fits."""
    for titles, groups in _groupings(statement, invoices):
        if len(groups) <= _MOST_ROWS:
            rows = [PrintedRow((*names, grouped(Decimal(len(lines))), money(_sum(lines)))) for names, lines in groups]
            headings = [*(words_column(name, wraps=True) for name in titles), *map(figures_column, ("lots", "amount"))]
            for tight in (False, True):
                yield PrintedTable(headings, rows, 8.5 if tight else 9.0, tight)


def draw_invoices(pages: Pages, statement: Statement, invoices: Invoices) -> None:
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
    headings = [
        words_column("invoice", wraps=True),
        words_column("date"),
        *map(figures_column, ("gst_rate", "taxable")),
    ]
    headings += [*(Heading(f"{name} ₹", right=True) for name in names), figures_column("with_tax")]
    tight = len(rows) > _MOST_ROWS
    PrintedTable(headings, rows, 8.0 if tight else 9.0, tight).draw(pages)
    pages.y += 3
    pages.paragraph(tax_rounding(statement, found), SMALL)
