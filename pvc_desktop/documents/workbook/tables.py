"""Index values and lots as a CSV or a workbook that imports again unchanged."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.formats.lot import LOT_CELLS, RETURN_CELLS, lot_data
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.pricing.series import Values

_IF_USED = ("value", "gst_percent", "claimed", "claimed_ref", "agreed", "agreed_ref", *RETURN_CELLS)
_FIGURES = ("quantity", "gst_percent", "value", "claimed", "agreed", "returned")
_DIGITS_IN_EXCEL = 15
Exported = str | Decimal | date | Month


class Export(NamedTuple):
    """`in_rupees` are the columns that show paise."""

    name: str
    widths: Mapping[str, int]
    rows: list[list[Exported]]
    in_rupees: tuple[str, ...] = ()


def of_values(values: Values) -> Export:
    rows: list[list[Exported]] = [[*key, v.number, v.status, v.source] for key, v in sorted(values.items())]
    return Export("Indices", {"series": 28, "month": 12, "value": 16, "status": 12, "source": 60}, rows)


def of_lots(lots: Sequence[Lot]) -> Export:
    records = [lot_data(lot) for lot in lots]
    names = [name for name in LOT_CELLS if name not in _IF_USED or any(name in record for record in records)]
    rows = [[record.get(name, "") for name in names] for record in records]
    return Export("Lots", {name: max(14, len(name) + 2) for name in names}, rows, ("value", "claimed", "agreed"))


def _text(value: Exported) -> str:
    if isinstance(value, str):
        # The apostrophe stops Excel from running the text as a formula. Importing takes it off again.
        return f"'{value}" if re.match(r"'*[=+\-@]", value) else value
    return plain(value) if isinstance(value, Decimal) else value.iso if isinstance(value, Month) else value.isoformat()


def as_csv(export: Export) -> str:
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([export.widths, *(map(_text, row) for row in export.rows)])
    return output.getvalue()


def as_file(export: Export, workbook: bool) -> bytes:
    if not workbook:
        return as_csv(export).encode("utf-8-sig")
    from pvc_desktop.documents.workbook.worksheet import Content, Number, Workbook, Worksheet

    def content(name: str, value: Exported) -> Content:
        if isinstance(value, Decimal):
            fits = len(value.as_tuple().digits) <= _DIGITS_IN_EXCEL
            return Number(value, places=2 if name in export.in_rupees else None) if fits else plain(value)
        return _text(value) if isinstance(value, str) and value.startswith("'") else value or None

    book, names = Workbook(date.today()), list(export.widths)
    sheet = Worksheet(book, export.name, list(export.widths.values()))
    sheet.headings(*names, figures=[at for at, name in enumerate(names) if name in _FIGURES], repeat=True)
    for row in export.rows:
        sheet.add(*map(content, names, row))
    return book.finish()
