"""The words around a block of figures: its columns' headings, and the titles above it."""

import re

from pvc_desktop.reading.indices.axes import MONTH_HEADING, View
from pvc_desktop.reading.sheets.cells import is_wording, label, text_of
from pvc_desktop.reading.sheets.month_cells import as_year, is_month, year_in
from pvc_desktop.reading.sheets.records import FOOTNOTE

SERIAL = re.compile(r"(s[lr]?\.? ?)?(no\.?)?|#|serial.*")
YEAR_HEADING = re.compile(r"(financial |calendar )?(year|yr|f\.?y)\.?")
_MOST_HEADING_ROWS = 3
Headings = dict[int, tuple[str, ...]]


def headings_above(view: View, rows: range, columns: range, month_column: int) -> Headings:
    """Each column's words in `rows`, the most telling first. A title, alone in its row, is not among them."""
    headers = [row for row in rows if sum(view.at(row, column) != "" for column in columns) > 1]
    found: Headings = {}
    for column in columns:
        names: list[str] = []
        has_subheading = False
        for row in reversed(rows):
            cell = view.at(row, column)
            if cell == "" and has_subheading and row in headers:
                # A merged heading is only in its first cell.
                left = (view.at(row, other) for other in range(column - 1, month_column, -1))
                cell = next((other for other in left if other != ""), "")
            is_title = not view.turned and row not in headers and bool(headers) and row < headers[-1]
            if is_wording(cell) and not is_title and len(names) < _MOST_HEADING_ROWS:
                names.append(text_of(cell))
            has_subheading = has_subheading or cell != ""
        if names:
            # Across, the description comes first and a unit or grade after it.
            found[column] = tuple(reversed(names) if view.turned else names)
    return found


def titles_above(view: View, first_row: int, month_column: int) -> tuple[str, ...]:
    """What is written above a block in the sheet as it stands, nearest first, back to the last figures."""
    titles: list[str] = []
    heading_lines = 2 if view.turned else 1
    for distance, cells in enumerate(view.lines_above(first_row, month_column)):
        figures = [cell for cell in cells if not is_wording(cell) or is_month(cell)]
        if len(cells) > 1 and not all(map(as_year, figures)) and distance >= heading_lines:
            break
        wording = [text_of(cell) for cell in cells if is_wording(cell) or (len(cells) == 1 and as_year(cell))]
        if view.turned or len(cells) == 1:
            titles += (text for text in wording if not _is_furniture(label(text)))
        else:
            titles += (text for text in wording if year_in([text]) and text == text_of(cells[0]))
    return tuple(dict.fromkeys(titles))


def _is_furniture(text: str) -> bool:
    return any(p.fullmatch(text) for p in (SERIAL, YEAR_HEADING, MONTH_HEADING)) or bool(FOOTNOTE.match(text))
