"""The report as tables, alike on the screen, in the workbook and on paper."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import show_financial_year
from pvc_desktop.notation.numbers import ZERO, money
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.report import ContractRow, Report, Sums

Shown = str | date | Decimal | None
_SUMS = ("To claim ₹", "Claimed ₹", "Billed ₹", "Received ₹", "Deducted ₹", "Unpaid ₹")
_AGES = ("Up to 30 days ₹", "31 to 90 days ₹", "91 to 180 days ₹", "Over 180 days ₹")


class ReportRow(NamedTuple):
    cells: tuple[Shown, ...]
    is_total: bool = False


class ReportTable(NamedTuple):
    """A title that ends in ₹ heads amounts."""

    name: str
    titles: tuple[str, ...]
    rows: list[ReportRow]


def as_text(cell: Shown) -> str:
    return money(cell) if isinstance(cell, Decimal) else show_date(cell) if isinstance(cell, date) else cell or ""


def title(report: Report) -> str:
    return "Price variation report" + ("" if report.year is None else f", {show_financial_year(report.year)}")


def notes(report: Report) -> str:
    waiting = sum(row.waiting for row in report.contracts)
    return joined(
        "To claim and Claimed are before GST, and the rest with it.",
        "" if report.year is None else "Those two are for all years.",
        f"To claim leaves out {counted(waiting, 'lot')} that cannot be priced yet." if waiting else "",
        f"Ages are as on {show_date(report.on)}." if report.records_payments else "No payment has been recorded.",
        "Statements and receipts of a later date are counted too." if report.on < date.today() else "",
    )


def _grouped(report: Report, rows: Sequence[ContractRow]) -> Iterator[tuple[tuple[str, str], Sequence[ContractRow]]]:
    """Each contract, each purchaser that has several, and then all."""
    shown = {row.number for row in rows}
    for purchaser, its_rows in report.by_purchaser.items():
        own = [row for row in its_rows if row.number in shown]
        yield from (((purchaser, row.number), [row]) for row in own)
        if 1 < len(own) < len(rows):
            yield (purchaser, "All its contracts"), own
    if len(rows) > 1:
        yield ("Total", ""), rows


def _contracts(report: Report) -> ReportTable:
    rows = [
        ReportRow((*names, *Sums.adding(row.sums for row in each)), len(each) > 1)
        for names, each in _grouped(report, report.contracts)
    ]
    return ReportTable("Contracts", ("Purchaser", "Contract", *_SUMS), rows)


def _ages(report: Report) -> ReportTable:
    unpaid = [row for row in report.contracts if row.sums.unpaid and report.records_payments]
    rows = [ReportRow((*names, *report.ages(each).values()), len(each) > 1) for names, each in _grouped(report, unpaid)]
    return ReportTable("Unpaid by age", ("Purchaser", "Contract", *_AGES), rows)


def _years(report: Report) -> ReportTable:
    years = report.by_year
    rows = [ReportRow((show_financial_year(year), *sums[2:])) for year, sums in years.items()]
    if rows[1:]:
        rows.append(ReportRow(("Total", *Sums.adding(years.values())[2:]), True))
    return ReportTable("Financial years", ("Year", *_SUMS[2:]), rows)


def _statements(report: Report) -> ReportTable:
    statements = report.statements
    taxes = sorted({name for each in statements for name in each.taxes})
    rows, sums = [], []
    for each in statements:
        billed = (each.variation, *(each.taxes.get(name) for name in taxes), each.total)
        notes, passed, received, deducted = each.followed
        remark = joined("Cancelled" if each.cancelled else "", *notes, by=", ")
        rows.append(
            ReportRow(
                (each.number, each.day, each.contract, remark, *billed, passed, received or None, deducted or None)
            )
        )
        sums.append((*(None if each.cancelled else amount for amount in (*billed, passed)), received, deducted))
    if rows[1:]:
        totals = (sum(filter(None, column), ZERO) or None for column in zip(*sums, strict=True))
        rows.append(
            ReportRow(
                ("Total", None, "", "Without those cancelled" if any(s.cancelled for s in statements) else "", *totals),
                True,
            )
        )
    amounts = ("Variation", *taxes, "Total", "Passed", "Received", "Deducted")
    return ReportTable("Statements", ("Number", "Date", "Contract", "Note", *(f"{name} ₹" for name in amounts)), rows)


def tables(report: Report) -> list[ReportTable]:
    """Only the first is given when it is empty."""
    first, *others = (make(report) for make in (_contracts, _ages, _years, _statements))
    return [first, *(table for table in others if table.rows)]


def lots(report: Report) -> ReportTable:
    rows = [
        ReportRow((row.number, *lot.key, lot.invoice, lot.amount, lot.claimed, ", ".join(lot.claimed_in)))
        for row in report.contracts
        for lot in row.lots
    ]
    return ReportTable("Lots", ("Contract", "Item", "Lot", "Invoice", "Amount ₹", "Claimed ₹", "Claimed in"), rows)
