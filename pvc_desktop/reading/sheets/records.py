"""The rows under a row of headings, as a person sees them. For any table with one record to a row."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from pvc_desktop.errors import Fault
from pvc_desktop.reading.sheets.cells import ERROR, Broken, Cell, Position, Sheet, text_of

FOOTNOTE = re.compile(
    r"(grand |sub[ -]?|annual )?(total|average|avg|mean|sum)\b|(source|notes?|remarks?)\b"
    r"|\*|#(?!(ref|value|div/0|num|null)!|name\?|n/a)"
)
TOO_MANY_CELLS = "The row has more cells than headings. Put a number with commas in quotes."


def heading_row(sheet: Sheet, top: int) -> tuple[int, list[Cell]]:
    """The last row of the headings that start in `top`, and each column's lowest heading.

    Headings take two rows where several are merged down, and “Dates” stands over “Notified” and “Due”.
    One merged cell alone is a note beside the table.
    """
    last = top
    while sum(sheet.first_of(last + 1, c) == (top, c) for c, cell in enumerate(sheet.rows[top]) if cell != "") > 1:
        last += 1
    rows = range(last, top - 1, -1)
    width = max(len(sheet.rows[row]) for row in rows)
    return last, [next((cell for row in rows if (cell := sheet.value(row, c)) != ""), "") for c in range(width)]


@dataclass
class Records:
    """Go through the rows, `count` each that is not skipped, and then tell the user the `notes`.

    `top` is the last row of the headings, and `columns` are those in use, by field. `codes` are the fields that are
    read as they are shown, so that 1.10 is not 1.1. `amounts` are those that add up, such as a quantity.
    """

    sheet: Sheet
    top: int
    columns: Mapping[str, int]
    codes: Collection[str] = ()
    amounts: Collection[str] = ()
    _counted: Counter[tuple[str, Position]] = field(default_factory=Counter)

    def __iter__(self) -> Iterator[tuple[int, dict[str, Cell]]]:
        """A row with nothing of its own in these columns is blank, or the lower half of a tall one, and is left out."""
        for row in range(self.top + 1, len(self.sheet.rows)):
            if any(self.sheet.at(row, column) != "" for column in self.columns.values()):
                yield row, {name: self._cell(row, name) for name in self.columns}

    def _source(self, row: int, name: str) -> Position:
        """Only a date holds across columns too: merged text is a section's title or a remark."""
        column = self.columns[name]
        first = self.sheet.first_of(row, column)
        holds = first[0] > self.top and (first[1] == column or isinstance(self.sheet.at(*first), date))
        return first if holds else (row, column)

    def _cell(self, row: int, name: str) -> Cell:
        source = self._source(row, name)
        cell = self.sheet.code(*source) if name in self.codes else self.sheet.at(*source)
        # An error that went through CSV, or was pasted as a value, is text.
        return Broken(cell) if isinstance(cell, str) and ERROR.fullmatch(cell) else cell

    def plain(self, row: int, name: str) -> Cell:
        """A code without its format: 1.1 where 1.10 is shown."""
        return self.sheet.at(*self._source(row, name))

    def broken(self, row: int) -> dict[str, Fault]:
        cells = ((name, self._cell(row, name)) for name in self.columns)
        return {
            name: Fault(cell.problem, self.sheet.place(*self._source(row, name)))
            for name, cell in cells
            if isinstance(cell, Broken)
        }

    def count(self, row: int) -> None:
        """For a row that is used, so that the notes can tell of a merged amount."""
        for name in self.amounts:
            if name in self.columns and self._cell(row, name) != "":
                self._counted[name, self._source(row, name)] += 1

    @property
    def notes(self) -> list[str]:
        return self.sheet.notes + [
            f"{self.sheet.place(*source)}: the {name} {text_of(self.sheet.at(*source))} is merged over {count} rows, "
            f"so it counts {count} times. If it is their total, give each row its own share and import again."
            for (name, source), count in self._counted.items()
            if count > 1
        ]
