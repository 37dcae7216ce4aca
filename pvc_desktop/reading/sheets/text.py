"""Text files and pasted text: the encoding, the separator, and tables in HTML."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import islice

from pvc_desktop.errors import Refused
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Cell, Sheet
from pvc_desktop.reading.sheets.workbooks.marks import Marks

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|meta|table|style|div)", re.IGNORECASE)
_ACCENT_OR_RUPEE_IN_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe0\xe2][\x80-\xbf]{2}")
_SEPARATORS = "\t;|,"
_WIDEST_SPAN = 256


def decode(content: bytes, unicode_only: bool = False) -> str:
    """By its mark; else UTF-16 if every other byte is zero; else UTF-8; else Windows' Western code page."""
    marked = [name for mark, name in _MARKS if content.startswith(mark)]
    head = content[:400]
    if not marked and head.count(0) > len(head) // 4:
        marked = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    # Some sound UTF-8 beside a stray byte is a damaged file, not one in another code page.
    legacy = [] if unicode_only or _ACCENT_OR_RUPEE_IN_UTF8.search(content) else ["cp1252"]
    for encoding in marked[:1] or ("utf-8", *legacy):
        try:
            text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeError:
            continue
        if not re.search(r"[\x00-\x08\x0e-\x1f]", text):
            return text
    raise Refused(
        "The file is of an unknown kind or encoding, or has control characters in it. Save it again as UTF-8."
    )


def unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")


def _separator(text: str) -> str:
    """The one that splits most lines alike. A comma comes last, as it also groups digits."""

    def evenly_split(separator: str) -> int:
        widths = Counter(len(row) for row in islice(_split(text, separator), 200) if len(row) > 1)
        return max(widths.values(), default=0)

    scores = {separator: evenly_split(separator) for separator in _SEPARATORS}
    best = max(_SEPARATORS[:-1], key=scores.__getitem__)
    if scores[best] and scores[best] * 2 > scores[","]:
        return best
    spaced = len(re.findall(r"(?m)^.*\S {2,}\S", text[:20000]))
    return " " if spaced > scores[","] or (spaced and not re.search(r"\D,|,\D", text[:20000])) else ","


def _unwrapped(cell: str) -> str:
    """Exports write ="007" to stop Excel from making a number of it."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def split_rows(text: str, separator: str = "") -> list[list[Cell]]:
    limits.check_text(text)
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text):
        separator, text = declared[1], text[declared.end() - 1 :]
    try:
        separator = separator or _separator(text)
        if separator == " ":
            return _aligned(text)
        return [[_unwrapped(cell) for cell in row] for row in _split(text, separator)]
    except (csv.Error, ValueError) as error:
        raise Refused(f"The text cannot be split into cells ({error}). Look for a stray quotation mark.") from None


def _aligned(text: str) -> list[list[Cell]]:
    """Columns lined up with spaces. A gap would shift the rest of its row, so short rows are refused."""
    rows: list[list[Cell]] = [list(re.split(r" {2,}", line.strip())) for line in text.splitlines()]
    widest = max(map(len, rows))
    for number, row in enumerate(rows, 1):
        if 1 < len(row) < widest:
            raise short_row(number)
    return rows


def short_row(number: int) -> Refused:
    return Refused(
        f"Row {number} has fewer columns than the others, and spaces cannot show which is empty. "
        "Put NA in the gap, or save the file as CSV."
    )


def pasted(text: str) -> list[list[str]]:
    """Cells copied from a spreadsheet."""
    return [[str(cell) for cell in row] or [""] for row in split_rows(text, "\t")]


class _HtmlTables(HTMLParser):
    """Every table on a page, one under another. A merged cell's text stays in its first cell."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = [[]]
        self.merges: list[tuple[range, range]] = []
        self._text: list[str] = []
        self._span = (1, 1)
        self._in_cell = self._hidden = False
        self._covered_until: dict[int, int] = {}
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in ("style", "script", "title")
        if tag in ("td", "th", "tr", "table"):
            self.finish_cell()
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            across, down = (re.sub(r"\D", "", dict(attrs).get(name) or "")[:4] for name in ("colspan", "rowspan"))
            self._span = (min(int(across or 1), _WIDEST_SPAN) or 1, int(down or 1))
            self._in_cell = True
        elif tag == "br":
            self._text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if tag in ("td", "th", "tr", "table") or (not self._in_cell and tag not in ("b", "i", "span", "font")):
            self.finish_cell()

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self._text.append(data)

    def finish_cell(self) -> None:
        text, self._text = " ".join("".join(self._text).split()), []
        if self._in_cell:
            row, (across, down) = self.rows[-1], self._span
            before = len(row)
            while self._covered_until.get(len(row), 0) > len(self.rows):
                row.append("")
            for column in range(len(row), len(row) + across):
                self._covered_until[column] = len(self.rows) + down
            if down > 1:
                top = len(self.rows) - 1
                self.merges.append((range(top, top + down), range(len(row), len(row) + across)))
            row += [text, *[""] * (across - 1)]
            self._cells += len(row) - before
            limits.check_cells(self._cells)
        elif text:
            self.rows.append([text])
        self._in_cell = False


def read_text(content: bytes) -> Sheet:
    text = decode(content)
    if not _HTML.match(text):
        return Sheet("", split_rows(text))
    limits.check_text(text)
    tables = _HtmlTables()
    try:
        tables.feed(text)
    except AssertionError:
        raise Refused("The file is a damaged web page.") from None
    tables.finish_cell()
    if not any(sum(map(bool, row)) > 1 and any(re.search(r"\d", str(c)) for c in row) for row in tables.rows):
        raise Refused(
            "The file is a web page with no table of figures, not a workbook. "
            "The download probably failed: download it again."
        )
    start = 0 if tables.rows[0] else 1
    merges = [(range(down.start - start, down.stop - start), across) for down, across in tables.merges]
    return Marks(merges).sheet("", tables.rows[start:])
