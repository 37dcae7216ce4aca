"""The labour index, as the Reserve Bank's database exports it and as titles name it."""

import re
from collections.abc import Iterable

from pvc_desktop.errors import Refused, Routine
from pvc_desktop.reading.indices.found import Found, SeriesColumn
from pvc_desktop.reading.indices.long_table import dated_spots, find_headings
from pvc_desktop.reading.sheets.cells import Answers, Sheet, label, text_of

_LABOUR = re.compile(r"industrial worker|cpi[ -]*\(?iw")
_BASE = re.compile(r"(?:base\D{0,16}|cpi[ -]*\(?iw\W{0,3})(\d{4})|(\d{4})\s*=\s*100")
_PART_OF_IT = re.compile(r"food|fuel|housing|clothing|tobacco|miscellaneous|inflation|centre|%")
_JUST_THE_INDEX = {
    *("all", "india", "general", "average", "monthly", "consumer", "price", "index", "indices", "number", "numbers"),
    *("for", "of", "industrial", "worker", "workers", "cpi", "iw", "w", "labour", "value", "base", "year", "on"),
}
_PUBLISHER = "Labour Bureau, through the Reserve Bank"


def series_named_by(titles: Iterable[str]) -> str:
    """cpi-iw-2016 for “Consumer Price Index for Industrial Workers (Base: 2016 = 100)”."""
    text = " ; ".join(map(label, titles))
    bases = {one or other for one, other in _BASE.findall(text)}
    if _LABOUR.search(text) and len(bases) == 1 and not _PART_OF_IT.search(text):
        return f"cpi-iw-{bases.pop()}"
    return ""


def series_of(column: SeriesColumn) -> str:
    """A title names only a column whose own heading says no more than "the index"."""
    if not set(re.findall(r"[a-z]+", label(column.heading))) <= _JUST_THE_INDEX:
        return ""
    return series_named_by((*column.names, *(column.shared if "general" in label(column.heading) else ())))


def read_sdmx(sheet: Sheet, answers: Answers) -> Found | None:
    headings = find_headings(sheet, ("dataflow", "base_per", "comd_item", "time_period", "obs_value"), ("freq",))
    if headings is None:
        return None
    top, at = headings
    result = Found("The Reserve Bank's export of the labour index", publisher=_PUBLISHER)
    by_base: dict[str, list[int]] = {}
    others = 0
    for row in range(top + 1, len(sheet.rows)):
        flow, base, item, frequency = (
            label(sheet.value(row, at.get(name, -1))) for name in ("dataflow", "base_per", "comd_item", "freq")
        )
        if "cpi_iw" in flow and item == "co_giag" and frequency in ("m", ""):
            by_base.setdefault(base.removeprefix("by_"), []).append(row)
        elif item:
            others += 1
    if not by_base:
        raise Refused("The export has no monthly general index (CO_GIAG) for industrial workers.")
    for base, rows in by_base.items():
        spots = dated_spots(sheet, rows, at["time_period"], at["obs_value"], answers, result)
        name = f"General index, base {base}"
        result.columns.append(SeriesColumn((name,), list(spots.values()), series=f"cpi-iw-{base}"))
    if others:
        result.notes.append(Routine(f"{others} rows of group or other indices were skipped."))
    return result


def read_table(sheet: Sheet, answers: Answers) -> Found | None:
    """The Reserve Bank's table: a month column and a general index, under titles that give the base."""
    headings = find_headings(sheet, ("month", "general index", "food group"))
    if headings is None:
        return None
    top, at = headings
    titles = [text_of(cell) for row in sheet.rows[:top] for cell in row if cell != ""]
    series = series_named_by(titles)
    if not series:
        return None
    result = Found("The Reserve Bank's table of the labour index", publisher=_PUBLISHER)
    by_series: dict[str, list[int]] = {}
    for row in range(top + 1, len(sheet.rows)):
        if base := _BASE.search(" ".join(map(label, sheet.rows[row]))):
            series = f"cpi-iw-{base[1] or base[2]}"
        elif sheet.value(row, at["general index"]) != "" and sheet.first_of(row, at["month"])[0] > top:
            by_series.setdefault(series, []).append(row)
    for series, rows in by_series.items():
        spots = dated_spots(sheet, rows, at["month"], at["general index"], answers, result)
        result.columns.append(SeriesColumn(("General index",), list(spots.values()), series=series))
    result.notes.append(Routine("The group indices were skipped."))
    return result
