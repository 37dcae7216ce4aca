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
from pvc_desktop.reading.sheets.month_cells import as_year, bare_month, is_dated, is_month, number_as_date, year_in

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
    def height(self) -> int:
        return max(map(len, self.sheet.rows), default=0) if self.turned else len(self.sheet.rows)

    @cached_property
    def width(self) -> int:
        return View(self.sheet, not self.turned).height

    def lines_above(self, first_row: int, month_column: int) -> Iterator[list[Cell]]:
        """The filled cells of each row over a block in the sheet as it stands, nearest first.

        Where the months run across, the first line is what stands to their left.
        """
        top = month_column if self.turned else first_row - 1
        for row in range(top, -1, -1):
            cells = self.sheet.rows[row][:first_row] if self.turned and row == top else self.sheet.rows[row]
            yield [cell for cell in cells if cell != ""]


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
    for column in range(view.width):
        axis, headed = Axis(column), False
        for row in range(view.height):
            cell = view.at(row, column)
            if cell == "":
                continue
            if is_month(cell):
                axis.cells[row] = cell
            elif isinstance(cell, str) and len(cell) < 20 and MONTH_HEADING.fullmatch(label(cell)):
                # In a grid's corner the word stands over years, and the months run the other way.
                headed = not is_month(view.at(row, column + 1))
            elif headed and (month := _under_heading(cell)):
                axis.cells[row] = month
        # 2011-12 is December 2011 only among other months; beside month names it is a financial year.
        all_years = all(map(_is_financial_year, axis.cells.values()))
        if axis.cells and not (all_years and (len(axis.cells) > 1 or _has_bare_months(view.sheet))):
            axes.append(axis)
    return axes


def _has_bare_months(sheet: Sheet) -> bool:
    return any(bare_month(cell) for row in sheet.rows for cell in row)


def run_length(axes: list[Axis]) -> int:
    """How many months directly follow another. The way the months really run scores higher."""
    return sum(below - above == 1 for axis in axes for above, below in pairwise(axis.cells))


def blocks(view: View, axis: Axis, columns: range) -> list[list[int]]:
    """The axis's rows, split wherever fresh headings or a fresh title come between them."""
    found = [[min(axis.cells)]]
    for above, row in pairwise(axis.cells):
        between = range(above + 1, row)
        headed = any(_starts_block(view, other, row, axis.column, columns) for other in between)
        if headed or (between and _is_named_grid(view, axis, found[-1], row, columns)):
            found.append([])
        found[-1].append(row)
    return found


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


def has_figures(view: View, axis: Axis, end: int) -> bool:
    beside = (view.at(row, column) for row in axis.cells for column in range(axis.column + 1, end))
    return any(cell != "" and not is_wording(cell) and not is_dated(cell) for cell in beside)
