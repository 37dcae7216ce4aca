"""The workbook's sheet by original invoice."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from pvc_desktop.documents.workbook.cell_rounding import rounding
from pvc_desktop.documents.workbook.worksheet import Content, Number, Workbook, Worksheet
from pvc_desktop.notation.numbers import ZERO, percent_of
from pvc_desktop.pricing.invoices import InvoiceRow
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import say


class InvoiceSheet:
    """Lots are matched by the number of their row here. SUMIF would take 007 for 7, and * for any invoice."""

    def __init__(self, book: Workbook, statement: Statement, rows: list[InvoiceRow]) -> None:
        self._statement, self._rows = statement, rows
        self._taxes = list(dict.fromkeys(tax.name for row in rows for tax in row.taxes))
        self._sheet = Worksheet(book, "Invoices", (24, 13, 9, *[22] * (len(self._taxes) + 2), 9))
        self.row_of = {line.key: number for number, row in enumerate(rows, 1) for line in row.lines}

    def write(self, numbers_at: str, amounts_at: str, taxes_at: Mapping[str, Sequence[str]]) -> None:
        sheet, rows, names = self._sheet, self._rows, self._taxes
        last = 4 + len(names)
        titles = ("Invoice", "Date", "GST %", "Taxable variation ₹", *(f"{name} ₹" for name in names), "Total ₹")
        sheet.headings(*titles, "Row", figures=range(2, last + 2), repeat=True)
        first = sheet.row
        for number, row in enumerate(rows, 1):
            tax = f"{sheet.cell(3)}*{sheet.cell(2)}/{100 * len(names)}"
            taxes: list[Content] = [
                Number(each.amount, rounding(tax, percent_of(each.percent, row.taxable), 2)) for each in row.taxes
            ]
            sheet.add(
                row.number or say("lots.no_invoice"),
                row.day,
                Number(row.gst_percent, places=None),
                Number(row.taxable, f"ROUND(SUMIF({numbers_at},{sheet.cell(last + 1)},{amounts_at}),2)"),
                *(taxes or [None] * len(names)),
                Number(row.total, f"ROUND(SUM({sheet.cell(3)}:{sheet.cell(last - 1)}),2)"),
                Number(ZERO + number, places=0),
            )
        self._write_sums(first, taxes_at)

    def _write_sums(self, first: int, taxes_at: Mapping[str, Sequence[str]]) -> None:
        """The row for rounding brings the tax to the statement's, so that there is one total."""
        sheet, rows, names, statement = self._sheet, self._rows, self._taxes, self._statement
        columns = [sheet.above(at, first) for at in range(3, 5 + len(names))]
        rises, falls = [row for row in rows if row.taxable >= 0], [row for row in rows if row.taxable < 0]
        for name, group, test in (("Rises", rises, ">=0"), ("Falls", falls, "<0")) if rises and falls else ():
            formulae = (f'ROUND(SUMIF({columns[0]},"{test}",{column}),2)' for column in columns)
            sheet.add(name, "", "", *map(Number, self._sums(group), formulae), italic=True)
        _, *added, _ = self._sums(rows)
        gaps, rounding_row = [], sheet.row
        for name, amount, column in zip(names, added, columns[1:], strict=False):
            stated = sum((tax.amount for tax in statement.taxes if tax.name == name), ZERO)
            gaps.append(Number(stated - amount, f"ROUND({'+'.join(taxes_at[name])}-SUM({column}),2)"))
        gap = Number(statement.tax - sum(added, ZERO), f"ROUND(SUM({sheet.cell(3)}:{sheet.cell(3 + len(names))}),2)")
        sheet.add(say("lots.rounding"), "", "", None, *gaps, gap)
        sums = statement.variation, *[statement.tax / len(names) for _ in names], statement.total
        formulae = (f"ROUND(SUM({column},{sheet.cell(at, rounding_row)}),2)" for at, column in enumerate(columns, 3))
        sheet.add("Total", "", "", *map(Number, sums, formulae), bold=True, top=1)

    def _sums(self, rows: Sequence[InvoiceRow]) -> list[Decimal]:
        taxable, tax = sum((row.taxable for row in rows), ZERO), sum((row.tax for row in rows), ZERO)
        return [taxable, *[tax / len(self._taxes) for _ in self._taxes], taxable + tax]
