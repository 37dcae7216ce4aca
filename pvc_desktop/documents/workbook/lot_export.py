"""Lots as a CSV or a workbook that imports again unchanged."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from pvc_desktop.formats.lot import lot_data
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.contract import Lot

_IF_USED = ("value", "gst_percent", "claimed", "claimed_ref")
_MONEY = ("value", "claimed")
_DIGITS_IN_EXCEL = 15
Exported = str | Decimal | date


def _table(lots: Sequence[Lot]) -> tuple[list[str], list[list[Exported]]]:
    records = [lot_data(lot) for lot in lots]
    names = [name for name in Lot._fields if name not in _IF_USED or any(name in record for record in records)]
    return names, [[record.get(name, "") for name in names] for record in records]


def _text(value: Exported) -> str:
    if isinstance(value, str):
        # The apostrophe stops Excel from running the text as a formula. Importing takes it off again.
        return f"'{value}" if re.match(r"'*[=+\-@]", value) else value
    return plain(value) if isinstance(value, Decimal) else value.isoformat()


def as_csv(lots: Sequence[Lot]) -> str:
    names, rows = _table(lots)
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([names, *(map(_text, row) for row in rows)])
    return output.getvalue()


def as_workbook(lots: Sequence[Lot]) -> bytes:
    from pvc_desktop.documents.workbook.worksheet import Content, Number, Workbook, Worksheet

    def content(name: str, value: Exported) -> Content:
        if isinstance(value, Decimal) and len(value.as_tuple().digits) <= _DIGITS_IN_EXCEL:
            return Number(value, places=2 if name in _MONEY else None)
        if isinstance(value, str) and not value.startswith("'"):
            return value or None
        return value if isinstance(value, date) else _text(value)

    names, rows = _table(lots)
    book = Workbook(date.today())
    sheet = Worksheet(book, "Lots", [max(14, len(name) + 2) for name in names])
    figures = [at for at, name in enumerate(names) if name in ("quantity", "gst_percent", *_MONEY)]
    sheet.headings(*names, figures=figures, repeat=True)
    for row in rows:
        sheet.add(*map(content, names, row))
    return book.finish()
