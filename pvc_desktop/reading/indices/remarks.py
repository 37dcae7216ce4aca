"""What a row says of its figures: the circular that they came from, and their base."""

import re
from collections.abc import Iterable, Sequence

from pvc_desktop.errors import Routine
from pvc_desktop.pricing.series import Value
from pvc_desktop.reading.indices.axes import View
from pvc_desktop.reading.indices.headings import Headings
from pvc_desktop.reading.indices.years import STATED_BASE
from pvc_desktop.reading.sheets.cells import Broken, is_wording, label, text_of

_NUMBER_HEADING = re.compile(r"(\w+ )?cir(cular)?\W*(no|number|ref|reference)\W*")
_SOURCE_HEADING = re.compile(r"(\w+ )?(cir(cular)?|ref(erence)?|source)\W*(no|number)?\W*|")
_REFERENCE = re.compile(r"[a-z].*/.*/ ?\d\d|[a-z].*\d ?/ ?\d\d")
_SPEAKS_OF_PROVISIONAL = re.compile(r"(?i)\bprovisional|\(p\)")
_BASE_HEADING = re.compile(r"base([ _](year|per|period))?")
_BASE_CELL = re.compile(r"\D*((?:19|20)\d\d)(-\d\d)?( ?= ?100)?\W*")


def circular_numbers(
    view: View, rows: Sequence[int], columns: Sequence[int], headings: Headings
) -> dict[int, dict[int, str]]:
    """By column and row. A column is known by a heading that says so, or by references such as PVC/TRF/03/2025."""
    found = {}
    for column in columns:
        heading = label(headings.get(column, ("",))[0])
        if not (numbered := _NUMBER_HEADING.fullmatch(heading)) and not _SOURCE_HEADING.fullmatch(heading):
            continue
        cells = {row: view.value(row, column) for row in rows}
        texts = {
            row: " ".join(text_of(cell).split())
            for row, cell in cells.items()
            if not isinstance(cell, Broken) and re.search(r"\d", text_of(cell))
        }
        if texts and (numbered or all(_REFERENCE.search(text.casefold()[:200]) for text in texts.values())):
            found[column] = {row: text if is_wording(text) else f"Circular {text}" for row, text in texts.items()}
    return found


def stated_bases(view: View, rows: Sequence[int], year_column: int | None, headings: Headings) -> dict[int, str]:
    """By row, the year of its base. One that is written beside a year holds until the next."""
    columns = {
        column: label(names[0]) for column, names in headings.items() if _BASE_HEADING.fullmatch(label(names[0]))
    }
    bases, standing = {}, ""
    for row in rows:
        if year_column is not None and (found := STATED_BASE.search(text_of(view.at(row, year_column)))):
            standing = found[1] or found[2]
        bases[row] = standing
        for column, heading in columns.items():
            cell = view.value(row, column)
            if (found := _BASE_CELL.fullmatch(text_of(cell))) and (heading != "base" or not found[0].isdigit()):
                bases[row] = found[1]
    return bases


def unmarked_provisional(lines: Iterable[str], values: Iterable[Value]) -> list[str]:
    """A note, where a file speaks of provisional figures and none of its values is marked as one."""
    statuses = {value.provisional for value in values}
    said = (" ".join(line.split())[:100] for line in lines if _SPEAKS_OF_PROVISIONAL.search(line))
    if statuses == {False} and (words := next(said, None)):
        return [Routine(f"The file says “{words}”, but its values are stored as final. Add P to any that is not.")]
    return []
