"""Sheets of cells, whatever file they came from, and the values that people put in them."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import plain, read_number
from pvc_desktop.notation.words import letters

Cell = str | float | date
Answers = dict[str, str]

_MISSING = re.compile(r"|-+|\.+|#?n[./ ]*a\.?|nil|not available")
_PROVISIONAL = re.compile(r"\s*(\*+|[(\[]\s*p(?:rov(?:isional)?)?\.?\s*[)\]]|(?<=[\d ])p(?:rov(?:isional)?\.?)?)$")
_FINAL = re.compile(r"\s*\(\s*f(?:inal)?\s*\)$")


@dataclass(frozen=True)
class Sheet:
    """Rows may differ in length. A text file is one sheet with no name."""

    name: str
    rows: list[list[Cell]]

    def at(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if 0 <= column < len(cells) else ""

    def width(self, row: int) -> int:
        """Up to the row's last filled cell."""
        return max(column for column, cell in enumerate(self.rows[row]) if cell != "") + 1

    def place(self, row: int, column: int | None = None) -> str:
        cell = f"row {row + 1}" if column is None else f"cell {letters(column)}{row + 1}"
        return f"{self.name}, {cell}" if self.name else cell.replace(cell[0], cell[0].upper(), 1)


def as_cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, float | date):
        return value
    return float(value) if type(value) is int else str(value)


def text_of(cell: Cell) -> str:
    """A workbook's number is taken at the 15 digits that Excel shows, which drops binary noise."""
    if isinstance(cell, float):
        return plain(Decimal(f"{cell:.15g}"))
    return show_date(cell) if isinstance(cell, date) else cell


def label(cell: Cell) -> str:
    """A heading, for matching."""
    return tidy(text_of(cell))


def unmarked(text: str) -> tuple[str, bool]:
    """Text less its mark, such as (P) or *, and whether the mark says provisional."""
    text = _FINAL.sub("", tidy(text))
    bare = _PROVISIONAL.sub("", text)
    return bare, bare != text


class Figure(NamedTuple):
    number: Decimal
    provisional: bool


def read_figure(cell: Cell) -> Figure | None:
    """An index value, or None for one of the ways of writing that there is none."""
    text, provisional = unmarked(text_of(cell))
    if _MISSING.fullmatch(text):
        return None
    try:
        number = read_number(text)
    except Refused as refusal:
        raise Refused(str(refusal).replace(f"“{text}”", f"“{text_of(cell)}”")) from None
    if number < 0:
        raise Refused(f"“{text_of(cell)}” is negative, which no index or price can be.")
    return Figure(number, provisional) if number else None


def is_wording(cell: Cell) -> bool:
    """Text that is neither a number nor a mark for a missing one."""
    if not isinstance(cell, str) or not cell:
        return False
    text = unmarked(cell)[0]
    if _MISSING.fullmatch(text):
        return False
    return re.search(r"[^\W\d]", re.sub(r"\b(rs|inr)(?![a-z])", "", text)) is not None
