"""The report as a workbook, with a sheet for each table and one for every lot."""

from decimal import Decimal

from pvc_desktop.documents.workbook.worksheet import Number, Workbook, Worksheet
from pvc_desktop.pricing.report import Report
from pvc_desktop.wording import report_tables

_WIDTHS = {"Purchaser": 38, "Contract": 28, "Date": 13, "Claimed in": 44, "Item": 14}


def report_workbook(report: Report) -> bytes:
    book = Workbook(report.on, report_tables.title(report))
    for table in (*report_tables.tables(report), report_tables.lots(report)):
        sheet = Worksheet(book, table.name, [_WIDTHS.get(title, 20) for title in table.titles])
        figures = [at for at, title in enumerate(table.titles) if title.endswith("₹")]
        sheet.headings(*table.titles, figures=figures, repeat=True)
        for cells, is_total in table.rows:
            contents = [Number(cell) if isinstance(cell, Decimal) else cell for cell in cells]
            sheet.add(*contents, **({"bold": True} if is_total else {}))
        if table.name == "Contracts":
            sheet.add()
            sheet.paragraph(report_tables.title(report), report_tables.notes(report))
    return book.finish()
