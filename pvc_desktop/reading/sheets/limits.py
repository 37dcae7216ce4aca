"""Refuses a file that would not fit in memory, before any of it is loaded.

The largest real file, a WPI workbook, is 1.3 MB with 150,000 cells.
"""

import re
import struct
from collections.abc import Iterator
from zipfile import ZipFile

from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import counted

MAX_UNPACKED_MB = 200
MAX_CELLS = 5_000_000

_XLSX_CELL = rb"<(?:\w+:)?c\s[^>]*?\br=[\"']"
_XLSX_FILLED = re.compile(_XLSX_CELL + rb"([A-Za-z]+)(\d+)[^>]*(?<!/)>")
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)\b(?!-)([^>]*)>")
_ODS_REPEAT = re.compile(rb"-repeated=[\"'](\d+)")


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise Refused(
            f"The file spreads over more than {counted(MAX_CELLS, 'cell')}, the most that can be read. "
            "Copy the part that you need into a new file."
        )


def check_text(text: str) -> None:
    check_cells(max(map(text.count, ",;\t|<")) + max(map(text.count, "\r\n")))


def check_xls(content: bytes) -> None:
    extents = (struct.unpack("<IIHH", record) for record in _XLS_DIMENSIONS.findall(content))
    check_cells(sum(rows * columns for _, rows, _, columns in extents if rows <= 65536 and columns <= 256))


def check_zipped(archive: ZipFile) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away costs as much as all between."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 1_000_000:
        raise Refused(f"The file unpacks to more than {MAX_UNPACKED_MB} MB, the most that can be read.")
    total = 0
    for name in archive.namelist():
        if name == "content.xml" or (name.endswith(".xml") and "sheet" in name.lower()):
            content = archive.read(name)
            cells = 0
            for cells in _ods_extents(content) if name == "content.xml" else _xlsx_extents(content):
                check_cells(total + cells)
            total += cells


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()[:8])))


def _xlsx_extents(content: bytes) -> Iterator[int]:
    yield content.count(b"</c>")
    rows = columns = 0
    step = 4_000_000
    for start in range(0, len(content), step):
        if found := _XLSX_FILLED.findall(content, start, start + step + 1000):
            letters, numbers = map(set, zip(*found, strict=True))
            rows = max(rows, *(int(number[:12]) for number in numbers))
            columns = max(columns, *map(column_number, letters))
            yield rows * columns


def _ods_extents(content: bytes) -> Iterator[int]:
    yield content.count(b"office:value-type")
    done = row = column = rows = columns = 0
    for found in _ODS_TAG.finditer(content):
        repeat = _ODS_REPEAT.search(found[2])
        count = int(repeat[1][:12]) if repeat else 1
        if found[1] == b"table":
            done, row, rows, columns = done + rows * columns, 0, 0, 0
        elif found[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in found[2]:
                rows, columns = row, max(columns, column)
                yield done + rows * columns
