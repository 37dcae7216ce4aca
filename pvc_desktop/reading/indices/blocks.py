"""Reads one column of months and the figures that go with it, block by block.

Every figure near the months ends up in a column, a fault or a note. None is dropped in silence.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches

from pvc_desktop.errors import Faults
from pvc_desktop.notation.months import NAMES, Month
from pvc_desktop.reading.indices import lists
from pvc_desktop.reading.indices.axes import Axis, View, blocks
from pvc_desktop.reading.indices.column_names import FURNITURE, names_of
from pvc_desktop.reading.indices.found import Found, SeriesColumn, Spot
from pvc_desktop.reading.indices.headings import SERIAL, YEAR_HEADING, Headings, headings_above, titles_above
from pvc_desktop.reading.indices.remarks import circular_numbers, stated_bases
from pvc_desktop.reading.indices.years import (
    WordedYear,
    plain_year,
    row_of_years_after,
    year_beside_words,
    years_across,
)
from pvc_desktop.reading.sheets.cells import Answers, Broken, Cell, answer_to, is_wording, label, text_of
from pvc_desktop.reading.sheets.month_cells import (
    StatedYear,
    as_year,
    bare_month,
    days_of,
    is_dated,
    is_marked_provisional,
    read_months,
    year_in,
)
from pvc_desktop.reading.sheets.records import FOOTNOTE

_COMMENTARY = re.compile(r"status|remark|note|comment|source|circular|ref|unit")
_AMOUNT = re.compile(r"(?:^\W*|[\s₹$~@:=]|\b(?:rs|inr|usd|approx)\W*)\d")
_PROVISIONAL = re.compile(r"\(?(p|prov\.?|.*provisional.*)\)?|\*")
_FINAL = re.compile(r"\(?(f|final)\)?")
_SUMMARY = re.compile(r"q[1-4]\b|quarter|weight|unit|base|min|max|change|%|variation|year\b|fy\b")
_MONTH_NAMES = [spelling.lower() for name in NAMES for spelling in (name, name[:3])]


def _is_figure(cell: Cell) -> bool:
    return cell != "" and not (is_wording(cell) or is_dated(cell) or _PROVISIONAL.fullmatch(label(cell)))


def _resembles_month(cell: Cell) -> bool:
    return bool(re.search(r"\d", label(cell)) or get_close_matches(label(cell), _MONTH_NAMES, cutoff=0.65))


def _is_summary(text: str) -> bool:
    return bool(FOOTNOTE.match(text) or _SUMMARY.match(text))


def _is_status(column: int, headings: Headings) -> bool:
    return "status" in map(label, headings.get(column, ()))


def _speaking_for(column: int, remarks: Collection[int], leading: bool = False) -> int:
    """A lone column of remarks is for every value. Among several, each is for those before it, unless `leading`."""
    if len(remarks) == 1:
        return min(remarks)
    if leading:
        return max((other for other in remarks if other < column), default=-1)
    return min((other for other in remarks if other > column), default=-1)


@dataclass
class AxisReader:
    """Adds what it reads to `found`. `_floor` is the row after the last block read, which had `_headings`."""

    view: View
    axis: Axis
    columns: range
    answers: Answers
    found: Found
    _floor: int = 0
    _headings: Headings = field(default_factory=dict)

    def read(self) -> None:
        every = blocks(self.view, self.axis, self.columns)
        for rows, end in zip(every, [*(rows[0] for rows in every[1:]), self.view.height], strict=True):
            self._read_block(rows, end)
            self._floor = rows[-1] + 1

    def _read_block(self, rows: list[int], end: int) -> None:
        view, faults = self.view, Faults()
        titles = titles_above(view, rows[0], self.axis.column)
        headings = self._block_headings(rows, titles)
        year_column = self._year_column(rows, headings)
        half_column, halves = lists.fortnights(view, rows, headings)
        others = [c for c in self.columns if c not in (self.axis.column, year_column, half_column)]
        columns = [c for c in others if self._holds_values(rows, c, headings.get(c, ()))]
        grid = {} if year_column is not None else self._grid_years(rows, end, columns, titles)
        months = {} if grid else self._months(rows, year_column, titles, faults)
        days = dict(zip(months, days_of([self.axis.cells[r] for r in months], list(months.values())), strict=True))
        days |= halves
        naming = lists.name_columns(view, {row: (months[row], days[row]) for row in months}, others, headings)
        sources = {} if grid else circular_numbers(view, rows, [c for c in others if c not in naming], headings)
        bases = stated_bases(view, rows, year_column, headings)
        columns = [column for column in columns if column not in naming and column not in sources]
        of_figures = [c for c in columns if any(_is_figure(view.at(row, c)) for row in rows)]
        self._check_strays(rows, end, columns, faults)
        if grid:
            self.found.description = "A grid of years by months"
        provisional = self._provisional_rows(rows, list(grid) or columns, headings)
        for column in self.columns:
            if column == year_column or _is_status(column, headings):
                for row in rows:
                    self._report_if_broken(row, column, faults)
        of_list = Faults()
        listed = lists.names_by_row(view, list(months), naming, of_list) if naming else {}
        named = names_of(view, (rows[0], self.axis.column), columns, grid, headings, titles)
        for column, (names, shared) in named.items():
            if grid:
                months = {row: grid[column].year.month(bare_month(self.axis.cells[row]) or 0) for row in rows}
            spots, cited = {}, sources.get(_speaking_for(column, sources, min(sources, default=0) < min(named)), {})
            for row, month in months.items():
                cell, place = view.value(row, column), view.place(row, column)
                marked, source = row in provisional[column], cited.get(row, "")
                spots[row] = Spot(month, cell, place, marked, source, days.get(row, 0), bases[row])
            whole = SeriesColumn(names, list(spots.values()), shared, faults=faults)
            only = (of_figures or columns) == [column]
            self.found.columns += lists.by_name(whole, spots, listed, only, of_list) if listed else [whole]

    def _report_if_broken(self, row: int, column: int, faults: Faults) -> bool:
        cell = self.view.at(row, column)
        if isinstance(cell, Broken):
            faults.add(cell.problem, self.view.place(row, column))
        return isinstance(cell, Broken)

    def _block_headings(self, rows: list[int], titles: tuple[str, ...]) -> Headings:
        """A block with none of its own keeps those above, if only a year comes between or the user says so."""
        headings = headings_above(self.view, range(self._floor, rows[0]), self.columns, self.axis.column)
        right = range(self.axis.column + 1, self.columns.stop)
        if bare_month(self.axis.cells[rows[0]]) and years_across(self.view, rows[0] - 1, right, self.axis.column):
            # A grid with a name of its own is another table.
            corner = self.view.at(rows[0] - 1, self.axis.column)
            if (titles and not year_in(titles[:1])) or (is_wording(corner) and not FURNITURE.match(label(corner))):
                self._headings = {}
        if self._headings and not any(column in right for column in headings):
            if not titles or self.view.turned or year_in(titles[:1]):
                return self._headings
            place = self.view.place(rows[0], self.axis.column)
            question = f"{place}: do the rows under “{titles[0]}” go on with the table above?"
            choices = {"yes": "Yes, under the same headings", "no": "No, they are another table"}
            advice = "Give them headings of their own, or remove that line."
            if answer_to(self.answers, f"continues {place}", question, choices, advice) == "yes":
                return self._headings
        self._headings = headings
        return headings

    def _holds_values(self, rows: list[int], column: int, heading: tuple[str, ...]) -> bool:
        """Text with an amount in it counts, so that “Rs 800 per kg” is quoted back. A code such as BY_2001 does not."""
        cells = [cell for row in rows if (cell := self.view.at(row, column)) != ""]
        name = label(heading[0]) if heading else ""
        if column == self.axis.column or (heading and (SERIAL.fullmatch(name) or YEAR_HEADING.fullmatch(name))):
            return False
        worded = heading and not _COMMENTARY.search(name)
        if not any(_is_figure(c) or (worded and not is_dated(c) and _AMOUNT.search(label(c))) for c in cells):
            return False
        return column > self.axis.column or bool(heading)

    def _year_column(self, rows: list[int], headings: Headings) -> int | None:
        """A year beside bare month names. On the right it must be headed so, as 2019 may be a price."""
        if not any(bare_month(self.axis.cells[row]) for row in rows):
            return None
        for column in (self.axis.column - 1, self.axis.column + 1):
            cells = [cell for row in rows if (cell := self.view.at(row, column)) != ""]
            headed = any(YEAR_HEADING.fullmatch(label(name)) for name in headings.get(column, ()))
            if cells and (headed or (column < self.axis.column and all(map(plain_year, cells)))):
                return column
        return None

    def _grid_years(
        self, rows: list[int], end: int, columns: list[int], titles: tuple[str, ...]
    ) -> dict[int, WordedYear]:
        view, month_column, faults = self.view, self.axis.column, self.found.faults
        if not all(bare_month(self.axis.cells[row]) for row in rows):
            return {}
        candidates = list(reversed(range(self._floor, rows[0])))
        after = range(rows[-1] + 1, end)
        if view.turned and end == view.height and (last := row_of_years_after(view, after, columns, month_column)):
            candidates.append(last)
        for row in candidates:
            across = years_across(view, row, columns, month_column, year_in((*titles, view.sheet.name)))
            if years := {c: year for c, year in across.items() if not (year.name and _is_summary(label(year.name)))}:
                for column in columns:
                    text, place = label(view.at(row, column)), view.place(row, column)
                    if column in across or self._report_if_broken(row, column, faults) or _is_summary(text):
                        continue
                    if text and not re.search(r"\d", text):
                        self.found.notes.append(f"{place}: “{text}” is not a year, and was skipped.")
                    else:
                        faults.add(f"“{text}” is not a year." if text else "The year is missing.", place)
                for year in years.values():
                    self._check_span(rows, year.year, faults)
                return years
        return {}

    def _check_span(self, rows: list[int], year: StatedYear, faults: Faults) -> None:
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
        view, column = self.view, self.axis.column
        # A sheet's name speaks for its first block, and not for a later one whose own title is unclear.
        year = year_in(titles if self.found.columns and titles else (*titles, view.sheet.name))
        year = year_beside_words(view, rows[0], column) or year
        dated = [row for row in rows if is_dated(self.axis.cells[row])]
        cells = [self.axis.cells[row] for row in dated]
        read = read_months(cells, view.place((dated or rows)[0], column), self.answers, self.found.notes, year)
        months = {row: month for row, month in zip(dated, read, strict=True) if month}
        under: dict[StatedYear, list[int]] = {}
        year = year if year_column is None else None
        for row in rows:
            written = "" if year_column is None else view.at(row, year_column)
            if written != "":
                year = plain_year(written)
            if row in months:
                continue
            if (number := bare_month(self.axis.cells[row])) and year:
                months[row] = year.month(number)
                if written == "" or not under.get(year):
                    under.setdefault(year, []).append(row)
        if yearless := [row for row in rows if row not in months]:
            more = f", nor have {len(yearless) - 1} more" if len(yearless) > 2 else ""
            faults.add(
                f"“{text_of(view.at(yearless[0], column))}” has no year that is certain{more}. "
                "Write each month with its year, like Apr 2019.",
                view.place(yearless[0], column),
            )
        for year, run in under.items():
            self._check_span(run, year, faults)
        return dict(sorted(months.items()))

    def _check_strays(self, rows: list[int], end: int, columns: list[int], faults: Faults) -> None:
        """A row of figures with no month is a total, or else its month is mistyped."""
        view, month_column = self.view, self.axis.column
        for row in range(max(rows[0] - 1, self._floor), end):
            if row in self.axis.cells:
                continue
            cell, place = view.at(row, month_column), view.place(row, month_column)
            figures = [figure for column in columns if _is_figure(figure := view.at(row, column))]
            labels = (label(view.at(row, column)) for column in range(month_column + 1)[-3:])
            if not figures or any(map(_is_summary, labels)) or self._report_if_broken(row, month_column, faults):
                continue
            if _resembles_month(cell) or (rows[0] < row < rows[-1] and not all(map(as_year, figures))):
                problem = f"“{text_of(cell)}” is not a month." if cell != "" else "These figures have no month."
                faults.add(problem, place)
            elif row > rows[-1] and not all(map(as_year, figures)):
                self.found.notes.append(f"{place}: figures with no month were skipped.")

    def _provisional_rows(self, rows: list[int], columns: list[int], headings: Headings) -> dict[int, set[int]]:
        """By column."""
        marked = {row for row in rows if is_marked_provisional(self.axis.cells[row])}
        statuses: dict[int, set[int]] = {}
        for column in set(self.columns) - {self.axis.column, *columns}:
            texts = {row: label(self.view.value(row, column)) for row in rows}
            provisional = {row for row, text in texts.items() if _PROVISIONAL.fullmatch(text)}
            if provisional or any(map(_FINAL.fullmatch, texts.values())) or _is_status(column, headings):
                statuses[column] = provisional
        return {column: marked | statuses.get(_speaking_for(column, statuses), set()) for column in columns}
