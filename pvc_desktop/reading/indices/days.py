"""Daily, weekly or fortnightly figures, made into one a month."""

from collections import defaultdict
from fractions import Fraction

from pvc_desktop.errors import Ambiguous, Faults
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import plain, rounded
from pvc_desktop.reading.indices.found import SeriesColumn, Spot
from pvc_desktop.reading.sheets.cells import Figure, read_figure
from pvc_desktop.reading.sheets.month_cells import DAILY

WAYS = {"first": "The first figure of each month", "mean": "The mean of each month, to two places"}
_SOURCES = {"first": "first figure of the month", "mean": "mean of the month's figures"}
# A weekend and a holiday together can move a month's first or last figure by this many days.
_SLACK = 4

Days = dict[int, tuple[Spot, Figure]]


def monthly(column: SeriesColumn, way: str, source: str, faults: Faults, notes: list[str]) -> list[Spot]:
    """The column's own spots, unless some month has different figures on different days."""
    months: dict[Month, Days] = defaultdict(dict)
    found = Faults()
    for spot in column.spots:
        with found.at(spot.place):
            if spot.day and (figure := read_figure(spot.cell)):
                first, other = months[spot.month].setdefault(spot.day, (spot, figure))
                if other.number != figure.number:
                    found.add(f"The same day has another figure, {plain(other.number)}, at {first.place}.", spot.place)
    if all(len({figure.number for _, figure in days.values()}) == 1 for days in months.values()):
        return column.spots
    if not way:
        raise Ambiguous(
            DAILY,
            f"“{column.heading}” has several figures in a month. Which is the month's value?",
            WAYS,
            "Import again with --daily first or --daily mean, as your clause says.",
        )
    faults += found
    notes += (f"“{column.heading}”: {text}" for text in _cut_short(months, way))
    others = [spot for spot in column.spots if not spot.day or spot.month not in months]
    return [*(_for_month(days, way, source) for days in months.values()), *others]


def _for_month(days: Days, way: str, source: str) -> Spot:
    first_spot, first_figure = days[min(days)]
    used = [(first_spot, first_figure)] if way == "first" else list(days.values())
    mean = sum(Fraction(figure.number) for _, figure in used) / Fraction(len(used))
    return first_spot._replace(
        cell=plain(first_figure.number if way == "first" else rounded(mean)),
        provisional=any(spot.provisional or figure.provisional for spot, figure in used),
        source=f"{first_spot.source or source}, {_SOURCES[way]}",
    )


def _cut_short(months: dict[Month, Days], way: str) -> list[str]:
    """A download starts and ends on any day, so its outer months may be only parts."""
    first, last = min(months), max(months)
    said = []
    starts = [min(days) for month, days in months.items() if month != first]
    if min(months[first]) > max(starts, default=1) + _SLACK:
        said.append(f"the figures of {first} begin only on day {min(months[first])}. Is that month whole?")
    ends = [max(days) for month, days in months.items() if month != last]
    if way == "mean" and max(months[last]) < min(ends, default=28) - _SLACK:
        said.append(f"the figures of {last} end on day {max(months[last])}. Is that month whole?")
    return said
