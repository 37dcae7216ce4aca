"""Long lists, in which a month comes once for each product, currency or centre, or for each fortnight."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.reading.indices.axes import View
from pvc_desktop.reading.indices.found import SeriesColumn, Spot
from pvc_desktop.reading.indices.headings import Headings
from pvc_desktop.reading.indices.names import name_key
from pvc_desktop.reading.sheets.cells import Cell, is_wording, label, read_figure, text_of
from pvc_desktop.reading.sheets.month_cells import is_month

_NO_NAME = re.compile(r"(status|remark|note|comment|circular|ref|unit|uom|(week ?)?day)(s|erence)?\b")
_MARK = re.compile(r"\(?(p|f|prov\.?|provisional|final)\)?")
_FORTNIGHT = re.compile(r"fortnight|half|f\.?n\.?$")
_HALVES = {1: re.compile(r"(1|1st|i|first)\b"), 16: re.compile(r"(2|2nd|ii|second)\b")}


def fortnights(view: View, rows: Sequence[int], headings: Headings) -> tuple[int | None, dict[int, int]]:
    """The column that numbers each month's fortnights, and the day on which each row's begins."""
    for column, names in headings.items():
        if _FORTNIGHT.match(label(names[0])):
            days = {r: day for r in rows for day, half in _HALVES.items() if half.match(label(view.at(r, column)))}
            if len(days) == len(rows):
                return column, days
    return None, {}


def _key(cell: Cell) -> str:
    return name_key(text_of(cell))


def name_columns(view: View, dates: Mapping[int, object], columns: Sequence[int], headings: Headings) -> list[int]:
    """The columns of words that tell apart rows of one date."""
    if len(set(dates.values())) == len(dates):
        return []
    found = []
    for column in columns:
        cells = {cell for row in dates if (cell := view.value(row, column)) != ""}
        words = [c for c in cells if is_wording(c) and not is_month(c) and not _MARK.fullmatch(label(c))]
        heading = label(headings.get(column, ("",))[0])
        if len(set(map(_key, words))) > 1 and 2 * len(words) > len(cells) and not _NO_NAME.match(heading):
            found.append(column)
    # A code beside each name, or a remark, adds nothing to a column that is enough alone.
    enough = [c for c in found if len({(date, _key(view.value(r, c))) for r, date in dates.items()}) == len(dates)]
    return enough[:1] or found


def names_by_row(view: View, rows: Sequence[int], columns: Sequence[int], faults: Faults) -> dict[int, tuple[str, ...]]:
    """A name that is written only once holds for the rows under it."""
    names: dict[int, tuple[str, ...]] = dict.fromkeys(rows, ())
    for column in columns:
        texts = {row: " ".join(text_of(view.value(row, column)).split()) for row in rows}
        written = [text for text in texts.values() if text]
        heads_groups, above = len(set(map(name_key, written))) == len(written), ""
        for row, text in texts.items():
            above = text or (above if heads_groups else "")
            if not above:
                faults.add("The name is missing. Write it in every row.", view.place(row, column))
            names[row] += (above,)
    return {row: parts for row, parts in names.items() if all(parts)}


def by_name(
    whole: SeriesColumn, spots: Mapping[int, Spot], names: Mapping[int, tuple[str, ...]], only: bool, faults: Faults
) -> list[SeriesColumn]:
    """One column for each name. `only` says that the list has no other column of figures."""
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, parts in names.items():
        groups[tuple(map(name_key, parts))].append(row)
    columns = []
    for rows in groups.values():
        parts = names[rows[0]]
        name = " / ".join(parts)
        shared = (*parts, name, *whole.names, *whole.shared)
        spellings = dict.fromkeys(" / ".join(names[row]) for row in rows)
        qualified = tuple(f"{spelling} / {whole.heading}" for spelling in spellings)
        own = (*spellings, *qualified) if only else qualified
        columns.append(SeriesColumn(own, [spots[row] for row in rows], shared, faults=Faults([*whole.faults, *faults])))
    # A figure that is alike for every name, such as the month's labour index, also stands under its own heading.
    return [whole, *columns] if _one_figure_a_month(whole.spots) else columns


def _one_figure_a_month(spots: Sequence[Spot]) -> bool:
    try:
        figures = {(spot.month, figure.number) for spot in spots if (figure := read_figure(spot.cell))}
    except Refused:
        return False
    return len(figures) == len(dict(figures))
