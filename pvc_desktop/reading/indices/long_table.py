"""Tables with one value to a row, such as the plain `series,month,value` file."""

import re
from collections.abc import Sequence

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import as_month
from pvc_desktop.pricing.series import Value
from pvc_desktop.reading.indices.found import Found, SeriesColumn, Spot
from pvc_desktop.reading.sheets.cells import Answers, Broken, Sheet, is_wording, label, text_of
from pvc_desktop.reading.sheets.month_cells import days_of, is_dated, is_marked_provisional, read_months
from pvc_desktop.reading.sheets.records import FOOTNOTE, TOO_MANY_CELLS

_STATUS = {"": False, "final": False, "f": False, "provisional": True, "p": True}
# The file that `export-indices` writes has no column for the publisher but the source, which it words like this.
_EXPORTED_PUBLISHER = re.compile(r"WPI \d{4}-\d\d, release to (.*)|Labour Bureau, through the Reserve Bank")
_GUARDED = re.compile(r"'(?='*[=+\-@])")


def find_headings(
    sheet: Sheet, required: Sequence[str], optional: Sequence[str] = ()
) -> tuple[int, dict[str, int]] | None:
    """The row that has all of these headings, and the column of each."""
    for row, cells in enumerate(sheet.rows[:50]):
        labels = [label(cell) for cell in cells[:100]]
        if all(name in labels for name in required):
            for name in (*required, *optional):
                if labels.count(name) > 1:
                    raise Refused(f"{sheet.place(row)}: there are two columns headed “{name}”.")
            return row, {name: labels.index(name) for name in (*required, *optional) if name in labels}
    return None


def dated_spots(
    sheet: Sheet, rows: Sequence[int], month_column: int, value_column: int, answers: Answers, result: Found
) -> dict[int, Spot]:
    """The value in each row. Repeated headings and footnotes are skipped; any other row must have a month."""
    cells = [sheet.value(row, month_column) for row in rows]
    months = read_months(cells, sheet.place(rows[0], month_column), answers, result.notes)
    spots = {}
    for row, cell, month, day in zip(rows, cells, months, days_of(cells, months), strict=True):
        value = sheet.value(row, value_column)
        if isinstance(cell, Broken):
            result.faults.add(cell.problem, sheet.place(row, month_column))
        elif month:
            spots[row] = Spot(month, value, sheet.place(row, value_column), is_marked_provisional(cell), day=day)
        elif not FOOTNOTE.match(label(cell)) and not (is_wording(value) and label(cell) == "month"):
            problem = f"“{text_of(cell)}” is not a month" if cell != "" else "The month is missing"
            result.faults.add(f"{problem}. Write it like 2023-04.", sheet.place(row, month_column))
    return spots


def read_plain(sheet: Sheet, answers: Answers) -> Found | None:
    headings = find_headings(sheet, ("series", "month", "value"), ("status", "source"))
    if headings is None:
        return None
    top, at = headings
    result = Found("One value to a row: series, month, value")
    width = max(column for column, heading in enumerate(sheet.rows[top]) if heading != "") + 1
    rows = []
    for row in range(top + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        filled = [cell for cell in cells if cell != ""]
        if not filled or (len(filled) < 2 and all(sheet.value(row, at[name]) == "" for name in ("month", "value"))):
            continue
        if sheet.first_of(row, at["month"])[0] == top:
            continue
        if cells == sheet.rows[top] or (
            FOOTNOTE.match(label(filled[0])) and not is_dated(sheet.value(row, at["month"]))
        ):
            continue
        if any(cell != "" for cell in cells[width:]):
            result.faults.add(TOO_MANY_CELLS, sheet.place(row))
        elif broken := {c: cell for c in at.values() if isinstance(cell := sheet.value(row, c), Broken)}:
            for column_at, cell in broken.items():
                result.faults.add(cell.problem, sheet.place(row, column_at))
        elif sheet.value(row, at["series"]) == "":
            result.faults.add("The series is missing.", sheet.place(row, at["series"]))
        else:
            rows.append(row)
    if not rows:
        return result
    columns: dict[str, SeriesColumn] = {}
    for row, spot in dated_spots(sheet, rows, at["month"], at["value"], answers, result).items():
        name, status, source = (text_of(sheet.value(row, at.get(key, -1))) for key in ("series", "status", "source"))
        if label(status) not in _STATUS:
            place = sheet.place(row, at["status"])
            result.faults.add(f"“{status}” is not a status. Write final or provisional.", place)
        provisional = spot.provisional or _STATUS.get(label(status), False)
        source = source[1:] if _GUARDED.match(source) else source
        column = columns.setdefault(label(name), SeriesColumn((name,), must_match=True))
        column.spots.append(spot._replace(provisional=provisional, source=source))
    result.columns += columns.values()
    return result


def names_publisher(source: str) -> bool:
    return _EXPORTED_PUBLISHER.match(source) is not None


def as_exported(value: Value) -> Value:
    """A publisher's value is still that after it has been exported and imported again."""
    named = _EXPORTED_PUBLISHER.match(value.source)
    return value._replace(published=True, release=as_month(named[1] or "")) if named else value
