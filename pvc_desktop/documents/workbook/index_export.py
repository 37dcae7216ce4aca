"""Index values as a CSV or a workbook that imports again unchanged."""

import csv
import io
import re
from datetime import date

from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.series import Values

_HEADINGS = ("series", "month", "value", "status", "source")
_DIGITS_IN_EXCEL = 15


def as_csv(values: Values) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(_HEADINGS)
    for key, value in sorted(values.items()):
        # The apostrophe stops Excel from running the text as a formula. Importing takes it off again.
        source = f"'{value.source}" if re.match(r"'*[=+\-@]", value.source) else value.source
        writer.writerow((key.series, key.month.iso, plain(value.number), value.status, source))
    return output.getvalue()


def as_workbook(values: Values) -> bytes:
    from pvc_desktop.documents.workbook.worksheet import Number, Workbook, Worksheet

    book = Workbook(date.today())
    sheet = Worksheet(book, "Indices", (28, 12, 16, 12, 60))
    sheet.headings(*_HEADINGS, figures=(2,), repeat=True)
    for key, value in sorted(values.items()):
        fits = len(value.number.as_tuple().digits) <= _DIGITS_IN_EXCEL
        number = Number(value.number, places=None) if fits else plain(value.number)
        sheet.add(key.series, key.month, number, value.status, value.source)
    return book.finish()
