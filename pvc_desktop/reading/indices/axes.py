"""Finds where the months run in a sheet of someone's own.

Everything here looks for months that run down. Months that run across are found by turning the sheet
on its side, where yearly blocks that were stacked come to lie side by side.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from pvc_desktop.notation.months import NAMES
from pvc_desktop.reading.sheets.cells import Cell, Sheet, is_wording, label, text_of
from pvc_desktop.reading.sheets.month_cells import as_year, bare_month, is_dated, number_as_date, year_in

MONTH_HEADING = re.compile(r"(month|mon|mth|date|period)s?( ?(no\.?|number))?|month ?[-/& ] ?year")


@dataclass(frozen=True)
class View:
    """A sheet as it is, or on its side."""

    sheet: Sheet
    turned: bool

    def at(self, row: int, column: int) -> Cell:
        return self.sheet.at(column, row) if self.turned else self.sheet.at(row, column)

    def value(self, row: int, column: int) -> Cell:
        """A figure that is merged along the months holds for each of them."""
        first = self.sheet.first_of(column, row)[::-1] if self.turned else self.sheet.first_of(row, column)
        return self.at(first[0], column)

    def place(self, row: int, column: int) -> str:
        return self.sheet.place(column, row) if self.turned else self.sheet.place(row, column)

    @cached_property
    def size(self) -> tuple[int, int]:
        rows, columns = len(self.sheet.rows), max(map(len, self.sheet.rows), default=0)
        return (columns, rows) if self.turned else (rows, columns)


@dataclass
class Axis:
    """A column of months. `cells` has each month's row, and its cell with any bare number made a date or name."""

    column: int
    cells: dict[int, Cell] = field(default_factory=dict)


def _under_heading(cell: Cell) -> Cell | None:
    """Under a heading that says month, a number is one too."""
    text = text_of(cell).removesuffix(".0")
    if re.fullmatch(r"0?[1-9]|1[0-2]", text):
        return NAMES[int(text) - 1]
    return number_as_date(cell)


def _is_financial_year(cell: Cell) -> bool:
    year = as_year(cell)
    return year is not None and year.financial


def find_axes(view: View) -> list[Axis]:
    axes = []
    rows, columns = view.size
    for column in range(columns):
        axis, headed = Axis(column), False
        for row in range(rows):
            cell = view.at(row, column)
            if cell == "":
                continue
            if is_dated(cell) or bare_month(cell):
                axis.cells[row] = cell
            elif isinstance(cell, str) and len(cell) < 20 and MONTH_HEADING.fullmatch(label(cell)):
                # In a grid's corner the word stands over years, and the months run the other way.
                headed = not (bare_month(view.at(row, column + 1)) or is_dated(view.at(row, column + 1)))
            elif headed and (month := _under_heading(cell)):
                axis.cells[row] = month
        # 2011-12 is December 2011 only among other months; beside month names it is a financial year.
        years = {row for row, cell in axis.cells.items() if _is_financial_year(cell)}
        if years and len(years) == len(axis.cells) and (len(years) > 1 or _has_bare_months(view.sheet)):
            continue
        if axis.cells:
            axes.append(axis)
    return axes


def _has_bare_months(sheet: Sheet) -> bool:
    return any(bare_month(cell) for row in sheet.rows for cell in row)


def run_length(axes: list[Axis]) -> int:
    """How many months directly follow another. The way the months really run scores higher."""
    return sum(below - above == 1 for axis in axes for above, below in pairwise(axis.cells))


def blocks(view: View, axis: Axis, columns: range) -> Iterator[list[int]]:
    """The axis's rows, split wherever fresh headings or a fresh title come between them."""
    block: list[int] = []
    for row in axis.cells:
        between = range(block[-1] + 1, row) if block else ()
        if any(_starts_block(view, other, row, axis.column, columns) for other in between) or (
            between and _is_named_grid(view, axis, block, row, columns)
        ):
            yield block
            block = []
        block.append(row)
    yield block


def _is_named_grid(view: View, axis: Axis, block: list[int], row: int, columns: range) -> bool:
    """Years with a word in the corner, over months that start again or after an empty line."""
    filled = [cell for column in columns if column > axis.column and (cell := view.at(row - 1, column)) != ""]
    month = bare_month(axis.cells[row])
    if not (month and filled and all(as_year(cell) or year_in([text_of(cell)]) for cell in filled)):
        return False
    parted = all(view.at(row - 2, column) == "" for column in columns)
    return parted or any(bare_month(axis.cells[other]) == month for other in block)


def _starts_block(view: View, row: int, next_month: int, month_column: int, columns: range) -> bool:
    values = [view.at(row, column) for column in columns if column > month_column]
    filled = [cell for cell in values if cell != ""]
    if filled:
        first = view.at(row, month_column)
        headed = MONTH_HEADING.fullmatch(label(first)) is not None
        # A remark stands over one column, and fresh headings over all that have figures.
        below = (view.at(next_month, column) for column in columns if column > month_column)
        over_all = all(cell != "" or figure == "" for cell, figure in zip(values, below, strict=True))
        years = all(map(as_year, filled)) and (first == "" or headed)
        return years or (all(map(is_wording, filled)) and (headed or over_all or as_year(first) is not None))
    return any(view.at(row, column) != "" for column in range(columns.start, month_column + 1))
