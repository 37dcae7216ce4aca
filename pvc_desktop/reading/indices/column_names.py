"""What each column of a block may be called, from its headings, its titles and a grid's corner."""

import re
from collections import Counter

from pvc_desktop.reading.indices.axes import View
from pvc_desktop.reading.indices.found import Unnamed
from pvc_desktop.reading.indices.headings import Headings
from pvc_desktop.reading.indices.years import WordedYear, worded_year
from pvc_desktop.reading.sheets.cells import Position, label
from pvc_desktop.reading.sheets.month_cells import as_year

FURNITURE = re.compile(r"(months?|mon|mth|period|years?|yr|base)\b")


def names_of(
    view: View,
    start: Position,
    columns: list[int],
    grid: dict[int, WordedYear],
    headings: Headings,
    titles: tuple[str, ...],
) -> dict[int, tuple[tuple[str, ...], tuple[str, ...]]]:
    """Each column's own names, and those that it shares. `start` is the block's first month."""
    top, month_column = start
    sheet_name = (view.sheet.name,) if view.sheet.name else ()
    corner: tuple[str, ...] = ()
    aliases: Headings = {}
    if grid:
        columns = list(grid)
        corner = tuple(name for name in headings.get(month_column, ()) if not FURNITURE.match(label(name)))
        alike = len({label(year.words) for year in grid.values()}) == 1
        aliases = {c: tuple(n for n in headings.get(c, ()) if worded_year(n) == grid[c]) for c in grid if grid[c].words}
        headings = {
            c: (
                *filter(None, [year.words if alike else year.name]),
                *(name for name in headings.get(c, ()) if not as_year(name) and name not in aliases.get(c, ())),
            )
            for c, year in grid.items()
        }
    series = {headings.get(c, ()) if grid else (*headings.get(c, ()), str(c)) for c in columns}
    uses = Counter(name for names in series for name in set(names))
    named = {}
    for column in columns:
        own = headings.get(column, ())
        unnamed = Unnamed(f"Values at {view.place(top, columns[0] if grid and len(series) == 1 else column)}")
        shared: tuple[str, ...] = ()
        if len(series) == 1:
            told = (*own, *titles)
            names = (*told[:1], *corner, *told[1:], *sheet_name) if told or sheet_name else (*corner, unnamed)
        else:
            common = tuple(name for name in own if uses[name] > 1 and len(own) > 1)
            whole = (" / ".join(own if view.turned else reversed(own)),) if common else ()
            names, shared = (*(name for name in own if name not in common), *whole), (*common, *titles, *sheet_name)
        first, *rest = names or (unnamed,)
        named[column] = (first, *aliases.get(column, ()), *rest), shared
    return named
