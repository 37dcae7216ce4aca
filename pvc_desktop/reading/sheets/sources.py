"""Opens a file of any supported kind. The kind is told from the content, never from the name."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.formats.encoding import from_toml
from pvc_desktop.formats.fields import Data
from pvc_desktop.progress import Cancelled
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Sheet, unreadable
from pvc_desktop.reading.sheets.text import decode, read_text, unix_lines

_ZIP, _OLE, _PDF = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF"
_Read = TypeVar("_Read")


def read_toml(path: Path) -> Data:
    return from_toml(unix_lines(decode(read_file(path), unicode_only=True)), path.name)


def read_sheets(path: Path) -> list[Sheet]:
    return sheets_in(read_file(path))


def sheets_in(content: bytes) -> list[Sheet]:
    if content.startswith(_ZIP):
        from pvc_desktop.reading.sheets.workbooks import zipped

        sheets = _workbook(zipped.read, content)
    elif content.startswith(_OLE):
        from pvc_desktop.reading.sheets.workbooks import xls

        sheets = _workbook(xls.read, content)
    elif content.startswith(_PDF):
        raise Refused("The file is a PDF, which cannot be imported. Type its figures in, or use a workbook.")
    else:
        sheets = [read_text(content)]
    if not any(cell != "" for sheet in sheets for row in sheet.rows for cell in row):
        raise unreadable(sheets, "The file is empty.")
    limits.check_cells(sum(len(sheet.rows) * max(map(len, sheet.rows), default=0) for sheet in sheets))
    return sheets


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def is_text(content: bytes) -> bool:
    return not content.startswith((_ZIP, _OLE, _PDF))


def _workbook(read: Callable[[bytes], list[Sheet]], content: bytes) -> list[Sheet]:
    """A hidden sheet is read later, at most once, and is refused in the same words as the rest."""
    return [
        replace(sheet, unhidden=cache(partial(_or_refused, sheet.unhidden))) if sheet.unhidden else sheet
        for sheet in _or_refused(partial(read, content))
    ]


def _or_refused(read: Callable[[], _Read]) -> _Read:
    try:
        return read()
    except (Refused, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is no Exception, and xlrd raises every kind.
        raise Refused(
            "The file is not a workbook that can be read: it is damaged, has a password, or is of another "
            "kind. Open it in Excel and save it again."
        ) from error
