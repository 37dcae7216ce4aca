"""Excel's records with no container round them, as its first versions and many small exporters write them."""

import struct
from collections.abc import Iterator

from pvc_desktop.reading.sheets import limits

_BEGIN, _END, _SHEET_NAME, _STYLE = 0x809, 0x0A, 0x85, 0xE0
_BIFF_5, _BIFF_8 = 0x500, 0x600
_WORKBOOK, _WORKSHEET = 0x05, 0x10
# Blanks, numbers, texts, errors and formulas, in every version. Each starts with its row and column.
_CELLS = {0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0xBD, 0xBE, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x206, 0x27E, 0x406}
# The date system, fonts, code page, styles and number formats.
_OF_THE_WORKBOOK = {0x22, 0x31, 0x42, _STYLE, 0x41E}


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 4 <= len(content):
        kind, size = struct.unpack_from("<HH", content, at)
        yield kind, content[at + 4 : at + 4 + size]
        at += 4 + size


def _record(kind: int, data: bytes = b"") -> bytes:
    return struct.pack("<HH", kind, len(data)) + data


def check_extent(content: bytes) -> None:
    """From the cells themselves, as such a file seldom states its size."""
    rows = columns = 0
    for kind, data in _records(content):
        if kind in _CELLS and len(data) >= 4:
            row, column = struct.unpack_from("<HH", data)
            rows, columns = max(rows, row + 1), max(columns, column + 1)
    limits.check_cells(rows * columns)


def as_workbook(content: bytes) -> bytes:
    """xlrd reads a lone sheet only up to Excel 4. A later one is given a workbook to stand in."""
    kind, _, version, part = struct.unpack_from("<4H", content)
    if kind != _BEGIN or version not in (_BIFF_5, _BIFF_8) or part != _WORKSHEET:
        return content
    shared = [(kind, data) for kind, data in _records(content) if kind in _OF_THE_WORKBOOK]
    if all(kind != _STYLE for kind, _ in shared):
        shared += [(_STYLE, bytes(20 if version == _BIFF_8 else 16))] * 64
    head = _record(_BEGIN, struct.pack("<HH12x", version, _WORKBOOK)) + b"".join(_record(*each) for each in shared)
    name = b"\x07\x00Sheet 1" if version == _BIFF_8 else b"\x07Sheet 1"

    def tail(start: int) -> bytes:
        return _record(_SHEET_NAME, struct.pack("<IH", start, 0) + name) + _record(_END)

    return head + tail(len(head) + len(tail(0))) + content
