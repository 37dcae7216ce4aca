"""A web archive (MHTML): pages and their style sheets, packed as a mail message."""

import re
from collections.abc import Iterator
from contextlib import suppress
from email import message_from_bytes
from email.message import Message
from functools import partial
from html import unescape
from posixpath import basename

from pvc_desktop.errors import Refused
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.sheets import limits, web_page
from pvc_desktop.reading.sheets.cells import Sheet
from pvc_desktop.reading.sheets.text import decode

_NAME = re.compile(r"<x:Name>([^<]*)")
_SOURCE = re.compile(r"<x:WorksheetSource\s+HRef=\"([^\"]*)")


def _text(part: Message) -> str:
    content = part.get_payload(decode=True)
    assert isinstance(content, bytes)
    with suppress(LookupError, UnicodeError):
        return content.decode(part.get_content_charset("unknown")).lstrip("\ufeff")
    return decode(content)


def _tabs(frame: str) -> Iterator[tuple[str, str, bool]]:
    """The file, the name and whether it is hidden, of each sheet that Excel lists in the first page."""
    for entry in frame.split("<x:ExcelWorksheet>")[1:]:
        if (name := _NAME.search(entry)) and (source := _SOURCE.search(entry)):
            yield basename(source[1]), unescape(name[1]), bool(re.search(r"<x:Visible>Sheet(Very)?Hidden", entry))


def read(content: bytes) -> list[Sheet]:
    if b"\0" in content[:400]:
        content = decode(content).encode()
    parts = list(message_from_bytes(content.lstrip(b"\xef\xbb\xbf \r\n")).walk())
    styles = "\n".join(_text(part) for part in parts if part.get_content_type() == "text/css")
    pages = [(str(p.get("Content-Location", "")), _text(p)) for p in parts if p.get_content_type() == "text/html"]
    limits.check_text("".join(page for _, page in pages))
    by_file = {basename(location.strip().replace("\\", "/")): page for location, page in pages}
    tabs = list(_tabs(pages[0][1])) if pages else []
    if missing := [name for file, name, _ in tabs if file not in by_file]:
        raise Refused(f"The web archive is cut short: it lacks its sheet “{missing[0]}”. Export it again.")
    wanted = [(by_file[file], name, hidden) for file, name, hidden in tabs] or [
        (page, f"Page {number}" if len(pages) > 1 else "", False) for number, (_, page) in enumerate(pages, 1)
    ]
    sheets, cells = [], 0
    for page, name, hidden in wanted:
        checkpoint()
        sheet_of = partial(web_page.sheet_of, page, name, styles)
        sheet = Sheet(name, [], hidden=True, unhidden=sheet_of) if hidden else sheet_of()
        cells += sum(map(len, sheet.rows))
        limits.check_cells(cells)
        if tabs or web_page.has_figures(sheet):
            sheets.append(sheet)
    if not sheets:
        raise web_page.no_figures()
    return sheets
