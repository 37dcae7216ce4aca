"""Finds the years of bare month names: over a grid's columns, after them, or beside a word above a block."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from pvc_desktop.notation.months import tidy
from pvc_desktop.reading.indices.axes import View
from pvc_desktop.reading.indices.headings import YEAR_HEADING
from pvc_desktop.reading.sheets.cells import Cell, is_wording, label, text_of
from pvc_desktop.reading.sheets.month_cells import YEAR_IN_TITLE, StatedYear, as_year, is_dated, is_month, year_in

_QUALIFIER = re.compile(
    r"(\W*\b(calendar|financial|year|yr|f\.?y|cy|actuals?|revised|final|index|prices?|rates?)\b)*\W*"
)
STATED_BASE = re.compile(r"(?i)\bbase\D{0,8}(\d{4})(?:-\d\d)?(?: ?= ?100)?|(\d{4})(?:-\d\d)? ?= ?100\b")
_ROWS_ABOVE = 3


class WordedYear(NamedTuple):
    year: StatedYear
    words: str = ""

    @property
    def name(self) -> str:
        """The words, unless they only qualify the year."""
        return "" if _QUALIFIER.fullmatch(tidy(self.words)) else self.words


def worded_year(cell: Cell) -> WordedYear | None:
    """2023, “2023 (Revised)” or “Copper 2023”."""
    if year := as_year(cell):
        return WordedYear(year)
    if not isinstance(cell, str) or not is_wording(cell) or is_dated(cell) or not (year := year_in([cell])):
        return None
    words = re.sub(r"(?i)\(\s*\)|^\s*f\.?y\b\.?", "", YEAR_IN_TITLE.sub(" ", cell.replace("–", "-")))
    return WordedYear(year, " ".join(words.split()).strip(" -:,/"))


def plain_year(cell: Cell) -> StatedYear | None:
    """A year with no more than a qualifier or a base beside it."""
    if isinstance(cell, str) and STATED_BASE.search(cell):
        cell = re.sub(r"[(\[]\W*[)\]]", "", STATED_BASE.sub("", cell)).strip(" ,;:-")
    found = worded_year(cell)
    return found.year if found and not found.name else None


def years_across(
    view: View, row: int, columns: Sequence[int], month_column: int, titled: StatedYear | None = None
) -> dict[int, WordedYear]:
    """The years in a row over a grid. If all have words, they must be consecutive, as “Labour 2016” may be a base.

    Where the title gives a year, `titled`, they must include it and head every column.
    """
    if _word(view.at(row, month_column)).startswith("base"):
        return {}
    found = {column: year for column in columns if (year := worded_year(view.at(row, column)))}
    if any(as_year(view.at(row, column)) for column in found):
        filled = [column for column in columns if view.at(row, column) != ""]
        is_title = len(filled) == 1 < len(columns) and YEAR_HEADING.fullmatch(_word(view.at(row, month_column)))
        return {} if is_title else found
    firsts = {each.year.first for each in found.values()}
    if titled and (titled.first not in firsts or len(found) < len(columns)):
        return {}
    return found if len(firsts) > 1 and max(firsts) - min(firsts) == len(firsts) - 1 else {}


def row_of_years_after(view: View, rows: range, columns: Sequence[int], month_column: int) -> int | None:
    """Where months run across, a last column of years: headed so, or with no heading and a year in every row."""
    for row in rows:
        years, heading = [plain_year(view.at(row, column)) for column in columns], _word(view.at(row, month_column))
        if YEAR_HEADING.fullmatch(heading) and any(years):
            return row
        if not heading and all(years) and len(set(years)) > 1:
            return row
    return None


def year_beside_words(view: View, first_row: int, month_column: int) -> StatedYear | None:
    """The year in a line such as “2019 | Index” or “Year | 2019”, at the head of a block."""
    for cells in islice(view.lines_above(first_row, month_column), _ROWS_ABOVE):
        years = [cell for cell in cells if as_year(cell)]
        if not all(is_wording(c) and not is_month(c) for c in cells if c not in years):
            break
        if years:
            leads = cells[0] == years[0] or YEAR_HEADING.fullmatch(_word(cells[0]))
            return as_year(text_of(years[0])) if len(years) == 1 < len(cells) and leads else None
    return None


def _word(cell: Cell) -> str:
    return label(cell).rstrip(": ")
