"""The marks of an .ods workbook, in which one row or cell may stand for many that are alike."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import ERROR, NO_RESULT, Broken, Cell, Position, Sheet, text_of
from pvc_desktop.reading.sheets.workbooks.marks import Marks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _cells(row: Element) -> Iterator[tuple[range, Element]]:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        yield columns, cell


def _broken(cell: Element, text: str | None) -> Broken | None:
    if any(key.endswith("}value-type") and value == "error" for key, value in cell.items()):
        return Broken(text or "#VALUE!")
    if cell.get(f"{_TABLE}formula") is None:
        return None
    if text and ERROR.fullmatch(text):
        return Broken(text)
    # A formula whose result is empty text has no type either, but it has an empty paragraph.
    return NO_RESULT if cell.get(_TYPE) is None and text != "" else None


def _if_whole(number: float, shown: str) -> str:
    """`shown`, provided that it has all of the number and neither rounds nor groups it."""
    ungrouped = (each for each in re.findall(r"[0-9]+(?:[.,][0-9]+)*", shown) if re.fullmatch(r"\d+(\.\d+)?", each))
    return shown if Decimal(text_of(number)) in map(Decimal, ungrouped) else ""


class _SheetMarks:
    """Gathered row by row. `texts` are the numbers as they are shown."""

    def __init__(self) -> None:
        self.marks = Marks()
        self.texts: dict[Position, str] = {}
        self._rows = range(0)
        self._marked = 0

    def add(self, row: Element) -> None:
        rows = self._rows = range(self._rows.stop, self._rows.stop + _count(row, "rows-repeated"))
        for columns, cell in _cells(row):
            paragraph = cell.find(_PARAGRAPH)
            text = None if paragraph is None else "".join(paragraph.itertext()).strip()
            broken = _broken(cell, text)
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if not (broken or text or cell.get(_TYPE)):
                continue
            self._marked += len(rows) * len(columns)
            limits.check_cells(self._marked)
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.marks.hidden_rows.update(rows)
            for top, left in product(rows, columns):
                if down * across > 1:
                    self.marks.merges.append((range(top, top + down), range(left, left + across)))
                if broken:
                    self.marks.broken[top, left] = broken
                elif text and cell.get(_TYPE) == "float":
                    self.texts[top, left] = text


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        self._tables: dict[str, _SheetMarks] = {}
        table = _SheetMarks()
        with archive.open("content.xml") as content:
            for _, element in iterparse(content):
                if element.tag == f"{_TABLE}table-row":
                    checkpoint()
                    table.add(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    self._tables.setdefault(element.get(f"{_TABLE}name", ""), table)
                    table = _SheetMarks()

    def sheet(self, name: str, rows: list[list[Cell]]) -> Sheet:
        table = self._tables[name]
        return table.marks.sheet(name, rows, lambda number, at: _if_whole(number, table.texts.get(at, "")))
