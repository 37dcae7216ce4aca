"""The marks of an .xlsx workbook. A sheet's cells are gone through only if it has something to find."""

import io
import re
from collections.abc import Iterator
from functools import cache
from posixpath import join, normpath
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.sheets.cells import NO_RESULT, Broken, Cell, Position, Sheet
from pvc_desktop.reading.sheets.limits import column_number
from pvc_desktop.reading.sheets.workbooks.marks import Marks, formatted

_TRUE = ("1", "true")
_BUILT_IN_FORMATS = {"1": "0", "2": "0.00"}
_MERGE = re.compile(rb"mergeCell\s[^>]*?ref=[\"']([A-Za-z]+\d+):([A-Za-z]+\d+)")
_NO_PLAIN_RESULT = rb"(?!<v>(?:[^<0]|0[^<]))"
_SIGNS_OF_MARKS = [
    re.compile(rb"</f>" + _NO_PLAIN_RESULT),
    re.compile(rb"<f\b[^>]*/>" + _NO_PLAIN_RESULT),
    re.compile(rb":f[\s>/]"),
    re.compile(rb"t=[\"']e[\"']"),
    re.compile(rb"hidden=[\"'][1t]"),
]


def _position(address: bytes) -> Position:
    letters = address.rstrip(b"0123456789")
    return int(address[len(letters) :]) - 1, column_number(letters) - 1


def _rows(xml: bytes) -> Iterator[tuple[int, Element]]:
    """A row or cell that gives no address follows the one before."""
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            checkpoint()
            row = int(element.get("r", row + 2)) - 1
            yield row, element
            element.clear()


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    column = -1
    for cell in row:
        column = _position(address.encode())[1] if (address := cell.get("r")) else column + 1
        yield column, cell


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        book = fromstring(self._part("workbook.xml"))
        targets = {each.get("Id"): each.get("Target", "") for each in fromstring(self._part("_rels/workbook.xml.rels"))}
        self._parts = {
            sheet.get("name"): targets.get(value, "")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        # A program that cannot calculate stores 0 for every formula, and asks Excel to calculate on opening.
        self._uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
        self._formats = self._number_formats() if "xl/styles.xml" in self._names else {}

    def _part(self, target: str) -> bytes:
        path = target if target.startswith("xl/") else normpath(join("/xl", target))
        return self._archive.read(self._names[path.lstrip("/").lower()])

    def _number_formats(self) -> dict[str, str]:
        """By the number of the style."""
        styles = fromstring(self._part("styles.xml"))
        own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
        codes = _BUILT_IN_FORMATS | own
        used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(number): code for number, code in enumerate(used) if formatted(1.0, code) not in ("", "1")}

    def sheet(self, name: str, rows: list[list[Cell]]) -> Sheet:
        xml, formats = self._part(self._parts[name]), self._formats
        marks = Marks()
        for corners in _MERGE.findall(xml):
            (top, left), (bottom, right) = map(_position, corners)
            marks.merges.append((range(top, bottom + 1), range(left, right + 1)))
        if any(sign.search(xml) for sign in _SIGNS_OF_MARKS):
            for row, element in _rows(xml):
                if element.get("hidden") in _TRUE:
                    marks.hidden_rows.add(row)
                marks.broken |= {(row, c): broken for c, cell in _cells(element) if (broken := self._broken(cell))}

        @cache
        def styled() -> dict[Position, str]:
            styles = (((row, c), cell.get("s", "0")) for row, element in _rows(xml) for c, cell in _cells(element))
            return {position: formats[style] for position, style in styles if style in formats}

        def shown(number: float, at: Position) -> str:
            return formatted(number, styled().get(at, ""))

        return marks.sheet(name, rows, shown if formats else None)

    def _broken(self, cell: Element) -> Broken | None:
        parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
        result = parts.get("v")
        if cell.get("t") == "e":
            return Broken(result or "#VALUE!")
        if "f" not in parts or "is" in parts or (result is not None and cell.get("t") == "str"):
            return None
        return NO_RESULT if not result or (result == "0" and self._uncalculated) else None
