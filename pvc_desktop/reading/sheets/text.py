"""Text files and pasted text: the encoding and the separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pvc_desktop.errors import Refused
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Cell, figures_apart

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ACCENT_OR_RUPEE_IN_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe0\xe2][\x80-\xbf]{2}")
_SEPARATORS = "\t;|,"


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
    cell = figures_apart(cell.strip())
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
