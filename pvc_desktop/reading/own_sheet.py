"""Reads a sheet of someone's own: months down or across, in one block or several."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from pvc_desktop.errors import Ambiguous, Faults
from pvc_desktop.notation.months import NAMES, Month
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.axes import MONTH_HEADING, Axis, View, blocks, find_axes, run_length
from pvc_desktop.reading.cells import Answers, Cell, Sheet, is_wording, label, text_of
from pvc_desktop.reading.found import Column, Found, Spot
from pvc_desktop.reading.long_table import FOOTNOTE, TOO_MANY_CELLS
from pvc_desktop.reading.month_cells import (
    Year,
    as_year,
    bare_month,
    is_dated,
    is_marked_provisional,
    read_months,
    year_in,
)

_SERIAL = re.compile(r"(s[lr]?\.? ?)?(no\.?)?|#|serial.*")
_YEAR_HEADING = re.compile(r"(financial |calendar )?(year|yr|f\.?y)\.?")
_STATUS_HEADING = re.compile(r"status|remarks?")
_SUMMARY = re.compile(r"q[1-4]\b|quarter|weight|unit|base|min|max|change|%|variation|year\b|fy\b")
_MOST_HEADING_ROWS = 3
UNNAMED = "Values at"


def read_own(sheet: Sheet, answers: Answers) -> Found | None:
    down, across = View(sheet, turned=False), View(sheet, turned=True)
    axes = {view.turned: find_axes(view) for view in (down, across)}
    scores = {turned: run_length(found) for turned, found in axes.items()}
    views = [view for view in (down, across) if scores[view.turned] == max(scores.values())]
    readings = {view.turned: _read(view, axes[view.turned], answers) for view in views}
    readings = {turned: found for turned, found in readings.items() if found.columns}
    if len(readings) == 2:
        named = {t: f for t, f in readings.items() if not any(c.heading.startswith(UNNAMED) for c in f.columns)}
        readings = named or readings
    if len(readings) == 2 and _spots(readings[False]) != _spots(readings[True]):
        key = f"direction {sheet.name}"
        if key not in answers:
            raise Ambiguous(
                key,
                f"Do the months of {sheet.name or 'the sheet'} run down or across?",
                {"down": "Down", "across": "Across"},
                "Add a second month, or use the plain series,month,value form.",
            )
        return readings[answers[key] == "across"]
    return next(iter(readings.values()), None)


def _split_numbers(sheet: Sheet) -> Faults:
    """In a text file, 70,400 without quotes becomes two cells, and would be stored as 70."""
    faults, width = Faults(), 0
    for at, row in enumerate(() if sheet.name else sheet.rows):
        texts = [text_of(cell) for cell in row]
        if len(row) > 1 and not any(re.fullmatch(r"[\d,.]+", text) and not as_year(text) for text in texts):
            width = max(len(row), width if any(map(is_dated, row[:1])) else 0)
        elif width and any(texts[width:]) and re.search(r"\d\t\d{2,3}(\.|\t|$)", "\t".join(texts)):
            faults.add(TOO_MANY_CELLS, sheet.place(at))
    return faults


def _spots(found: Found) -> list[list[Spot]]:
    return [column.spots for column in found.columns]


def _read(view: View, axes: list[Axis], answers: Answers) -> Found:
    found = Found(f"Months run {'across' if view.turned else 'down'}", faults=_split_numbers(view.sheet))
    # A date in a title or a footnote is no axis.
    ends = [*(axis.column for axis in axes[1:]), view.size[1]]
    if run_length(axes):
        axes = [a for a, end in zip(axes, ends, strict=True) if run_length([a]) or _has_figures(view, a, end)]
    for axis in axes:
        if len(axis.cells) > 1:
            axis.cells = {row: cell for row, cell in axis.cells.items() if not _is_caption(view, axis, row)}
    axes = _one_of_neighbours(view, [axis for axis in axes if axis.cells], answers)
    for number, axis in enumerate(axes):
        end = axes[number + 1].column if number + 1 < len(axes) else view.size[1]
        start = axis.column if number or view.turned else 0
        table = _Table(view, axis, range(start, end), answers, found)
        for rows in blocks(view, axis, table.columns):
            checkpoint()
            table.read_block(rows)
    return found


def _has_figures(view: View, axis: Axis, end: int) -> bool:
    beside = (view.at(row, column) for row in axis.cells for column in range(axis.column + 1, end))
    return any(cell != "" and not is_wording(cell) and not is_dated(cell) for cell in beside)


def _is_caption(view: View, axis: Axis, row: int) -> bool:
    """A date that stands apart from the months, with no figure beside it."""
    alone = row - 1 not in axis.cells and row + 1 not in axis.cells
    beside = (view.at(row, column) for column in range(axis.column + 1, view.size[1]))
    return alone and all(cell == "" or is_wording(cell) for cell in beside)


def _one_of_neighbours(view: View, axes: list[Axis], answers: Answers) -> list[Axis]:
    """Two columns of months over the same values, such as the circular's and the index's: ask which."""
    kept: list[Axis] = []
    for axis in axes:
        last = kept[-1] if kept else None
        shared = [row for row in axis.cells if last and row in last.cells]
        trailing = axis is axes[-1] and not _has_figures(view, axis, view.size[1])
        if not last or not shared or (axis.column != last.column + 1 and not trailing):
            kept.append(axis)
            continue
        places = [view.place(shared[0], each.column) for each in (last, axis)]
        key = f"months {places[0]}"
        if key not in answers:
            names = [text_of(view.at(min(each.cells) - 1, each.column)) for each in (last, axis)]
            raise Ambiguous(
                key,
                f"There are two sets of months, from {places[0]} and from {places[1]}. Which are the values for?",
                {"first": f"{names[0]} ({places[0]})".strip(), "second": f"{names[1]} ({places[1]})".strip()},
                "Remove the other.",
            )
        if answers[key] == "second":
            last.cells = axis.cells
    return kept


@dataclass
class _Table:
    """One axis and the columns of values that go with it, read block by block."""

    view: View
    axis: Axis
    columns: range
    answers: Answers
    found: Found
    floor: int = 0
    headings: dict[int, tuple[str, ...]] | None = None

    def read_block(self, rows: list[int]) -> None:
        headings = {column: names for column in self.columns if (names := self._heading(rows[0], column))}
        if not any(column > self.axis.column for column in headings) and self.headings:
            headings = self.headings
        titles = self._titles(rows)
        year_column = self._year_column(rows, headings)
        columns = [c for c in self.columns if c != year_column and self._holds_values(rows, c, headings.get(c, ()))]
        grid = {} if year_column is not None else self._grid_years(rows, columns)
        faults = Faults()
        months = {} if grid else self._months(rows, year_column, titles, faults)
        self._check_strays(rows, columns, faults)
        provisional = self._provisional_rows(rows, headings)
        context = (*titles, self.view.sheet.name) if self.view.sheet.name else titles
        if grid:
            columns = list(grid)
            headings = {c: tuple(n for n in headings.get(c, ()) if not as_year(n)) for c in grid}
            self.found.layout = "A grid of years by months"
        distinct = {headings.get(column, ()) for column in columns}
        for column in columns:
            if grid:
                months = {row: grid[column].month(bare_month(self.axis.cells[row]) or 0) for row in rows}
            spots = [
                Spot(month, self.view.at(row, column), self.view.place(row, column), row in provisional)
                for row, month in months.items()
            ]
            own = headings.get(column, ())
            alone = len(columns) == 1 or (bool(grid) and len(distinct) == 1)
            names = (*own, *context) if alone else own
            unnamed = f"{UNNAMED} {self.view.place(rows[0], columns[0] if grid else column)}"
            self.found.columns.append(Column(names or (unnamed,), spots, () if alone else context, faults=faults))
        self.floor, self.headings = rows[-1] + 1, headings

    def _heading(self, first: int, column: int) -> tuple[str, ...]:
        """The words above a column, nearest first. A title, which stands alone in its row, is not one."""
        names = []
        for row in range(first - 1, self.floor - 1, -1):
            cell = self.view.at(row, column)
            title = not self.view.turned and not self._is_header(row) and self._headed_below(row, first)
            if is_wording(cell) and not title:
                names.append(text_of(cell))
            if len(names) == _MOST_HEADING_ROWS:
                break
        if self.view.turned:
            names.reverse()  # Across, the description comes first and a unit or grade after it.
        return tuple(names)

    def _is_header(self, row: int) -> bool:
        return sum(self.view.at(row, column) != "" for column in self.columns) > 1

    def _headed_below(self, row: int, first: int) -> bool:
        return any(self._is_header(other) for other in range(row + 1, first))

    def _titles(self, rows: list[int]) -> tuple[str, ...]:
        """What is written above the block, nearest first: back to the last figures, then the sheet's own top."""
        sheet = self.view.sheet
        top = self.axis.column if self.view.turned else rows[0]
        titles: list[str] = []
        for row in range(top - (not self.view.turned), -1, -1):
            cells = [cell for cell in sheet.rows[row] if cell != ""]
            if row == top:
                cells = [cell for cell in sheet.rows[row][: rows[0]] if cell != ""]
            figures = [cell for cell in cells if not is_wording(cell) or is_dated(cell) or bare_month(cell)]
            if len(cells) > 1 and not all(map(as_year, figures)) and row < top - 1:
                break
            wording = [text_of(cell) for cell in cells if is_wording(cell) or (len(cells) == 1 and as_year(cell))]
            if self.view.turned or len(cells) == 1:
                titles += (text for text in wording if not self._is_furniture(text))
            else:
                titles += (text for text in wording if year_in([text]) and text == text_of(cells[0]))
        return tuple(dict.fromkeys(titles))

    @staticmethod
    def _is_furniture(text: str) -> bool:
        text = label(text)
        return any(p.fullmatch(text) for p in (_SERIAL, _YEAR_HEADING, MONTH_HEADING)) or bool(FOOTNOTE.match(text))

    def _holds_values(self, rows: list[int], column: int, heading: tuple[str, ...]) -> bool:
        cells = [cell for row in rows if (cell := self.view.at(row, column)) != ""]
        if column == self.axis.column or all(is_wording(cell) or is_dated(cell) for cell in cells):
            return False
        if any(_SERIAL.fullmatch(label(name)) or _YEAR_HEADING.fullmatch(label(name)) for name in heading[:1]):
            return False
        return column > self.axis.column or bool(heading)

    def _year_column(self, rows: list[int], headings: dict[int, tuple[str, ...]]) -> int | None:
        """A year beside bare month names. On the right it must be headed so, as 2019 may be a price."""
        if not any(bare_month(self.axis.cells[row]) for row in rows):
            return None
        for column in (self.axis.column - 1, self.axis.column + 1):
            cells = [cell for row in rows if (cell := self.view.at(row, column)) != ""]
            headed = any(_YEAR_HEADING.fullmatch(label(name)) for name in headings.get(column, ()))
            if cells and (headed or (column < self.axis.column and all(map(as_year, cells)))):
                return column
        return None

    def _grid_years(self, rows: list[int], columns: list[int]) -> dict[int, Year]:
        if not all(bare_month(self.axis.cells[row]) for row in rows):
            return {}
        for row in range(rows[0] - 1, self.floor - 1, -1):
            if years := {c: year for c in columns if (year := as_year(self.view.at(row, c)))}:
                for column in columns:
                    text = label(self.view.at(row, column))
                    if column not in years and re.search(r"\d\d", text) and not FOOTNOTE.match(text):
                        self.found.faults.add(f"“{text}” is not a year.", self.view.place(row, column))
                for year in years.values():
                    self._check_span(rows, year, self.found.faults)
                return years
        return {}

    def _check_span(self, rows: list[int], year: Year, faults: Faults) -> None:
        """Under one year the months must run one way. April to March under “2020” could be either year."""
        months = [year.month(number) for row in rows if (number := bare_month(self.axis.cells[row]))]
        if months not in (sorted(months), sorted(months, reverse=True)):
            faults.add(
                f"The months pass the end of the year {year.first}, so their years cannot be told. "
                "Write a financial year like 2020-21, or give each month its year.",
                self.view.place(rows[0], self.axis.column),
            )

    def _months(
        self, rows: list[int], year_column: int | None, titles: tuple[str, ...], faults: Faults
    ) -> dict[int, Month]:
        column = self.axis.column
        year = year_in((*titles, self.view.sheet.name))
        dated = [row for row in rows if is_dated(self.axis.cells[row])]
        cells = [self.axis.cells[row] for row in dated]
        read = read_months(cells, self.view.place((dated or rows)[0], column), self.answers, self.found.notes, year)
        months = {row: month for row, month in zip(dated, read, strict=True) if month}
        under: dict[Year, list[int]] = {}
        year = year if year_column is None else None
        for row in rows:
            written = "" if year_column is None else self.view.at(row, year_column)
            if written != "":
                year = as_year(written)
            if row in months:
                continue
            if (number := bare_month(self.axis.cells[row])) and year:
                months[row] = year.month(number)
                if written == "" or not under.get(year):
                    under.setdefault(year, []).append(row)
            else:
                faults.add(
                    f"“{text_of(self.view.at(row, column))}” has no year to go with it.", self.view.place(row, column)
                )
        for year, run in under.items():
            self._check_span(run, year, faults)
        return dict(sorted(months.items()))

    def _check_strays(self, rows: list[int], columns: list[int], faults: Faults) -> None:
        """A row of figures among the months or next to them is a total, or else its month is mistyped."""
        for row in range(max(rows[0] - 1, self.floor), rows[-1] + 2):
            figures = (self.view.at(row, column) for column in columns)
            if row in self.axis.cells or all(c == "" or is_wording(c) or as_year(c) for c in figures):
                continue
            cell = self.view.at(row, self.axis.column)
            labels = [label(self.view.at(row, column)) for column in range(self.axis.column + 1)[-3:]]
            if any(FOOTNOTE.match(text) or _SUMMARY.match(text) for text in labels):
                continue
            if rows[0] < row < rows[-1] or _resembles_month(cell):
                problem = f"“{text_of(cell)}” is not a month." if cell != "" else "These figures have no month."
                faults.add(problem, self.view.place(row, self.axis.column))
            elif row > rows[-1]:
                self.found.notes.append(
                    f"{self.view.place(row, self.axis.column)}: figures with no month were passed over."
                )

    def _provisional_rows(self, rows: list[int], headings: dict[int, tuple[str, ...]]) -> set[int]:
        status = [column for column, names in headings.items() if names and _STATUS_HEADING.fullmatch(label(names[0]))]
        return {
            row
            for row in rows
            if is_marked_provisional(self.axis.cells[row])
            or any(re.match(r"p$|prov", label(self.view.at(row, column))) for column in status)
        }


def _resembles_month(cell: Cell) -> bool:
    text = label(cell)
    names = [spelling.lower() for name in NAMES for spelling in (name, name[:3])]
    return bool(re.search(r"\d", text) or get_close_matches(text, names, cutoff=0.65))
