"""Index tables whose columns are parted by single spaces, as they come when copied from a PDF or a web page."""

import re

from pvc_desktop.errors import Refused
from pvc_desktop.reading.indices.axes import MONTH_HEADING
from pvc_desktop.reading.indices.headings import YEAR_HEADING
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Cell, Sheet, is_wording, label
from pvc_desktop.reading.sheets.month_cells import as_year, bare_month, is_dated, is_month
from pvc_desktop.reading.sheets.sources import is_text, sheets_in
from pvc_desktop.reading.sheets.text import decode, short_row

_WORD = re.compile(r"(?i)(?:(?:rs\.?|₹) +(?=\d))?\S+(?: +(?:\*+|\(?(?:p|prov\.?|provisional)\)?|\(f\))(?!\S))?")


def read_spaced(text: str) -> Sheet | None:
    """None unless some line has a month, and some line figures."""
    limits.check_text(text)
    lines = [_WORD.findall(line) for line in text.splitlines()]
    under_years = any(_heads_years(words) for words in lines)
    rows = [_cells(words if under_years else _with_whole_dates(words)) for words in lines]
    table = [at for at, row in enumerate(rows) if len(row) > 1 and any(map(_is_figure, row[1:]))]
    if not table or not any(is_month(cell) for row in rows if len(row) > 1 for cell in row):
        return None
    width = max(len(rows[at]) for at in table)
    for at in (at for at in table if len(rows[at]) < width):
        if is_month(rows[at][0]) or not (any(map(is_wording, rows[at][1:])) or as_year(rows[at][-1])):
            raise short_row(at + 1)
        rows[at] = [" ".join(lines[at])]
    for at, row in enumerate(rows):
        if len(row) == width - 1 and all(map(is_month, row)) and width > 2:
            rows[at] = ["", *row]
        elif len(row) == 1 and at + 1 in table and is_month(rows[at + 1][0]):
            rows[at] = _headings(lines[at], width)
    return Sheet("", [list[Cell](row) for row in rows])


def _is_figure(cell: str) -> bool:
    return not is_wording(cell) and not is_dated(cell)


def _heads_years(words: list[str]) -> bool:
    """Under “Month 2023 2024”, the 2019 of “Jan 2019 2040” is a figure."""
    return len(words) > 2 and bool(MONTH_HEADING.fullmatch(label(words[0]))) and all(map(as_year, words[1:]))


def _with_whole_dates(words: list[str]) -> list[str]:
    """“January 2019” and a leading “5 Jan 2019” become one word. “Jan 19” does not, as 19 may be a figure."""
    joined: list[str] = []
    for word in words:
        if joined and bare_month(joined[-1]) and re.match(r"\d{4}(?![\d.,])", word) and as_year(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    if len(joined) > 2 and joined[0][0].isdigit() and is_dated(whole := " ".join(joined[:2])):
        joined[:2] = [whole]
    return joined


def _cells(words: list[str]) -> list[str]:
    """Each month and figure is a cell, and so is each run of other words."""
    cells: list[str] = []
    in_words = False
    for word in words:
        is_word = is_wording(word) and not is_month(word)
        if is_word and in_words:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
        in_words = is_word
    return cells


def _headings(words: list[str], width: int) -> list[str]:
    """Words that cannot be shared out among the columns for certain stay together, as a title."""
    names = list(words)
    while names and any(pattern.fullmatch(label(names[0])) for pattern in (MONTH_HEADING, YEAR_HEADING)):
        del names[0]
    if len(names) < len(words) and width == 2:
        return ["Month", " ".join(names)]
    return ["Month", *names] if len(names) == width - 1 < len(words) else [" ".join(words)]


def index_sheets_in(content: bytes) -> list[Sheet]:
    """Text that shows no month when split in the usual ways is tried with single spaces."""
    if not is_text(content):
        return sheets_in(content)
    try:
        sheets = sheets_in(content)
    except Refused:
        if spaced := read_spaced(decode(content)):
            return [spaced]
        raise
    if any(is_month(cell) for row in sheets[0].rows if len(row) > 1 for cell in row):
        return sheets
    return [read_spaced(decode(content)) or sheets[0]]
