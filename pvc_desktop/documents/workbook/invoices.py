"""The workbook's sheet by original invoice."""

from pvc_desktop.documents.workbook.cell_rounding import rounding
from pvc_desktop.documents.workbook.worksheet import Content, Number, Workbook, Worksheet
from pvc_desktop.notation.numbers import ZERO, percent_of
from pvc_desktop.pricing.invoices import InvoiceRow
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.statement_text import tax_rounding


class InvoiceSheet:
    """Lots are matched by the number of their row here. SUMIF would take 007 for 7, and * for any invoice."""

    def __init__(self, book: Workbook, statement: Statement, rows: list[InvoiceRow]) -> None:
        self._statement, self._rows = statement, rows
        self._taxes = list(dict.fromkeys(tax.name for row in rows for tax in row.taxes))
        self._sheet = Worksheet(book, "Invoices", (24, 13, 9, *[22] * (len(self._taxes) + 2), 9))
        self.row_of = {line.key: number for number, row in enumerate(rows, 1) for line in row.lines}

    def write(self, numbers_at: str, amounts_at: str) -> None:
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
        sums = (
            self._statement.variation,
            *(sum((tax.amount for row in rows for tax in row.taxes if tax.name == name), ZERO) for name in names),
            sum((row.total for row in rows), ZERO),
        )
        totals = (Number(amount, f"ROUND(SUM({sheet.above(at, first)}),2)") for at, amount in enumerate(sums, 3))
        sheet.add("Total", "", "", *totals, bold=True, top=1)
        sheet.add()
        sheet.paragraph("Note", tax_rounding(self._statement, rows))
