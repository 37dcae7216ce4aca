"""Holds each date against the month heading that stands over or under it."""

from bisect import bisect_right
from itertools import pairwise

from pvc_desktop.errors import Faults
from pvc_desktop.notation.dates import as_date
from pvc_desktop.notation.months import Month, as_month
from pvc_desktop.reading.indices.axes import Axis, View, has_figures
from pvc_desktop.reading.sheets.cells import Cell, text_of
from pvc_desktop.reading.sheets.month_cells import bare_month, could_be, is_dated


def _agree(day: Cell, heading: Cell) -> bool:
    return any(month in could_be(heading) or month.number == bare_month(heading) for month in could_be(day))


def _mostly_agree(dates: Axis, headings: dict[int, Cell]) -> bool:
    return 2 * sum(_agree(dates.cells[row], heading) for row, heading in headings.items()) > len(headings)


def _covering(view: View, dates: Axis, months: Axis) -> dict[int, Cell]:
    """By row, the heading that is written or merged beside a date."""
    beside = {row: months.cells.get(row) or view.value(row, months.column) for row in dates.cells}
    return {row: cell for row, cell in beside.items() if is_dated(dates.cells[row]) and cell != ""}


def heads_dates(view: View, one: Axis, other: Axis) -> bool:
    """Whether one of two neighbours has dates, and the other a heading for each month of them."""
    months, dates = sorted((one, other), key=lambda axis: len(axis.cells))
    if len(months.cells) == len(dates.cells) or has_figures(view, one, other.column):
        return False
    return set(months.cells) <= set(dates.cells) and _mostly_agree(dates, _covering(view, dates, months))


def _beside(view: View, dates: Axis, months: Axis) -> dict[int, Cell]:
    """A heading that is not merged holds until the next, unless the dates just run on into another month."""
    headings, starts = _covering(view, dates, months), sorted(months.cells)
    sound: set[Month] = set()
    for row, day in dates.cells.items():
        at = bisect_right(starts, row)
        near = [months.cells[start] for start in starts[max(at - 1, 0) : at + 1]]
        runs_on = any(abs(month.since(last)) <= 1 for month in could_be(day) for last in sound)
        if runs_on or any(_agree(day, heading) for heading in near):
            sound = could_be(day)
        elif at and is_dated(day):
            headings.setdefault(row, near[0])
    return headings


def _between(view: View, axis: Axis) -> dict[int, Cell]:
    """Headings in the dates' own column: months with no figures, each over its days."""
    headings: dict[int, Cell] = {}
    heading: Cell = ""
    for row, cell in axis.cells.items():
        if not isinstance(cell, str) or as_date(cell) or as_date(cell, month_first=True):
            if heading:
                headings[row] = heading
        elif as_month(cell) or bare_month(cell):
            heading = "" if has_figures(view, Axis(axis.column, {row: cell}), view.width) else cell
    return headings if len(set(headings.values())) > 1 and _mostly_agree(axis, headings) else {}


def dates_against_headings(view: View, axes: list[Axis]) -> Faults:
    headed = [(axis, _between(view, axis)) for axis in axes]
    for pair in pairwise(axes):
        if heads_dates(view, *pair):
            months, dates = sorted(pair, key=lambda axis: len(axis.cells))
            headed.append((dates, _beside(view, dates, months)))
    doubts = Faults()
    for dates, headings in headed:
        for row, heading in sorted(headings.items()):
            if not _agree(dates.cells[row], heading):
                month = text_of(heading) if isinstance(heading, str) else min(could_be(heading), default=heading)
                doubts.add(
                    f"“{text_of(dates.cells[row])}” is not in {month}, the month that heads it. Correct one of "
                    "them. As it stands, the date decides.",
                    view.place(row, dates.column),
                )
    return doubts
