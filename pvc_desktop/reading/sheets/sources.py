"""Opens a file of any supported kind. The kind is told from the content, never from the name."""

import re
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
from pvc_desktop.reading.sheets import limits, web_page
from pvc_desktop.reading.sheets.cells import Sheet, unreadable
from pvc_desktop.reading.sheets.text import decode, split_rows, unix_lines

_ZIP, _OLE, _PDF = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF"
_BARE_BIFF = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x14]\x00..[\x05\x10\x00][\x00\x01]", re.DOTALL)
_XML_WORKBOOK = re.compile(rb"<(\w+:)?Workbook\s[^<>]*urn:schemas-microsoft-com:office:spreadsheet")
_WEB_ARCHIVE = re.compile(rb"(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?content-type:\s*(multipart/|text/html)", re.IGNORECASE)
_OTHER_XML = re.compile(r"\s*<(\?xml|\w+>\s*<\w)")
_Read = TypeVar("_Read")


def read_toml(path: Path) -> Data:
    return from_toml(unix_lines(decode(read_file(path), unicode_only=True)), path.name)


def read_sheets(path: Path) -> list[Sheet]:
    return sheets_in(read_file(path))


def sheets_in(content: bytes) -> list[Sheet]:
    read = _workbook_reader(content)
    sheets = _workbook(read, content) if read else _text_sheets(content)
    if not any(cell != "" for sheet in sheets for row in sheet.rows for cell in row):
        raise unreadable(sheets, "The file is empty.")
    limits.check_cells(sum(len(sheet.rows) * max(map(len, sheet.rows), default=0) for sheet in sheets))
    return sheets


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def is_text(content: bytes) -> bool:
    """Plain text or a web page, which may be a circular or a clause as well as a table."""
    if content.startswith((_ZIP, _OLE, _PDF)) or _BARE_BIFF.match(content):
        return False
    return not (_is_xml_workbook(content) or _is_web_archive(content))


def _start(content: bytes) -> bytes:
    """The first characters, as ASCII whatever their encoding."""
    return content[:8000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def _is_xml_workbook(content: bytes) -> bool:
    start = _start(content)
    return start.startswith(b"<") and bool(_XML_WORKBOOK.search(start)) and b"<html" not in start.lower()


def _is_web_archive(content: bytes) -> bool:
    return bool(_WEB_ARCHIVE.match(_start(content)))


def _workbook_reader(content: bytes) -> Callable[[bytes], list[Sheet]] | None:
    if content.startswith(_ZIP):
        from pvc_desktop.reading.sheets.workbooks import zipped

        return zipped.read
    if content.startswith(_OLE) or _BARE_BIFF.match(content):
        from pvc_desktop.reading.sheets.workbooks import xls

        return xls.read if content.startswith(_OLE) else xls.read_bare
    if _is_xml_workbook(content):
        from pvc_desktop.reading.sheets.workbooks import xml_2003

        return xml_2003.read
    if _is_web_archive(content):
        from pvc_desktop.reading.sheets import web_archive

        return web_archive.read
    return None


def _text_sheets(content: bytes) -> list[Sheet]:
    if content.startswith(_PDF):
        raise Refused("The file is a PDF, which cannot be imported. Type its figures in, or use a workbook.")
    text = decode(content)
    if web_page.is_page(text):
        return web_page.read(text)
    if _OTHER_XML.match(text):
        raise Refused("The file is XML data, not a workbook. Export it again for Excel, or as CSV.")
    return [Sheet("", split_rows(text))]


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
