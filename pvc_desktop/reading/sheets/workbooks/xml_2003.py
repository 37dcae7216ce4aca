"""Excel's XML Spreadsheet 2003, in which a row or cell that gives no index follows the one before."""

import io
import math
from contextlib import suppress
from datetime import date
from xml.etree.ElementTree import Element, ParseError, iterparse

from pvc_desktop.errors import Refused
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import NO_RESULT, Broken, Cell, Position, Sheet, as_cell
from pvc_desktop.reading.sheets.text import decode
from pvc_desktop.reading.sheets.workbooks.marks import Marks, formatted

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"


def _attribute(element: Element, name: str) -> str:
    return element.get(_SPREADSHEET + name) or element.get(name, "")


def _count(element: Element, name: str) -> int:
    return max(int(_attribute(element, name) or 0), 0)


def _value(cell: Element) -> Cell:
    """What is not of the type that it claims stays text, to be refused by its address if it is used."""
    data = cell.find("{*}Data")
    kind, text = ("", "") if data is None else (_attribute(data, "Type"), "".join(data.itertext()).strip())
    if kind == "Error":
        return Broken(text or "#VALUE!")
    if not text and kind != "String" and _attribute(cell, "Formula"):
        return NO_RESULT
    with suppress(ValueError):
        if kind == "Number" and "_" not in text and math.isfinite(float(text)):
            return float(text)
        if kind == "DateTime":
            return date.fromisoformat(text[:10])
    return as_cell(text == "1" if kind == "Boolean" else text)


class _Table:
    """Gathered row by row. `formats` are the workbook's, by style, and `earlier` the cells of its other sheets."""

    def __init__(self, formats: dict[str, str], earlier: int) -> None:
        self._formats, self._earlier = formats, earlier
        self._rows: list[list[Cell]] = []
        self._marks = Marks()
        self._styles: dict[Position, str] = {}
        self._next_row = self._width = 0
        self.cells = earlier

    def add(self, element: Element) -> None:
        row = max(_count(element, "Index") - 1, self._next_row)
        self._next_row = row + 1 + _count(element, "Span")
        if _attribute(element, "Hidden") == "1":
            self._marks.hidden_rows.add(row)
        column = 0
        for cell in element.iterfind("{*}Cell"):
            column = max(_count(cell, "Index") - 1, column)
            down, across = _count(cell, "MergeDown") + 1, _count(cell, "MergeAcross") + 1
            if (value := _value(cell)) != "":
                self._put(row, column, value)
                if down * across > 1:
                    self._marks.merges.append((range(row, row + down), range(column, column + across)))
                if isinstance(value, float):
                    self._styles[row, column] = _attribute(cell, "StyleID")
            column += across

    def _put(self, row: int, column: int, value: Cell) -> None:
        self._width = max(self._width, column + 1)
        self.cells = self._earlier + (row + 1) * self._width
        limits.check_cells(self.cells)
        self._rows += ([] for _ in range(row + 1 - len(self._rows)))
        self._rows[row] += [*[""] * (column - len(self._rows[row])), value]

    def _shown(self, number: float, at: Position) -> str:
        return formatted(number, self._formats.get(self._styles.get(at, ""), ""))

    def sheet(self, worksheet: Element) -> Sheet:
        sheet = self._marks.sheet(_attribute(worksheet, "Name"), self._rows, self._shown)
        if "Hidden" in worksheet.findtext("{*}WorksheetOptions/{*}Visible", ""):
            return Sheet(sheet.name, [], hidden=True, unhidden=lambda: sheet)
        return sheet


def _sheets(text: str) -> list[Sheet]:
    sheets = []
    formats: dict[str, str] = {}
    table = _Table(formats, 0)
    for _, element in iterparse(io.StringIO(text)):
        tag = element.tag.rpartition("}")[2]
        if tag == "Style":
            own = element.find("{*}NumberFormat")
            code = formats.get(_attribute(element, "Parent"), "") if own is None else _attribute(own, "Format")
            formats[_attribute(element, "ID")] = "0.00" if code == "Fixed" else code
        elif tag == "Row":
            checkpoint()
            table.add(element)
            element.clear()
        elif tag == "Worksheet":
            sheets.append(table.sheet(element))
            table = _Table(formats, table.cells)
    return sheets


def read(content: bytes) -> list[Sheet]:
    text = decode(content)
    limits.check_text(text)
    if "<!ENTITY" in text:
        raise Refused("The file is XML that declares entities, which are not read. Save it again as .xlsx.")
    try:
        return _sheets(text.lstrip())
    except ParseError as error:
        line = error.position[0] + text[: -len(text.lstrip())].count("\n")
        raise Refused(
            f"The file is an XML workbook that is damaged or cut short at line {line}. Export it again."
        ) from None
