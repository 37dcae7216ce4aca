"""From a file's sheets to index values: recognise the kind of table, then match its headings to series."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pvc_desktop.checking.values import NewValue
from pvc_desktop.errors import Faults, Routine, nearest
from pvc_desktop.notation.months import Month, tidy
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Circular, Key, Series, Value
from pvc_desktop.reading.indices import cpi, days, wpi
from pvc_desktop.reading.indices.found import Found, SeriesColumn
from pvc_desktop.reading.indices.long_table import as_exported, read_plain
from pvc_desktop.reading.indices.names import name_key
from pvc_desktop.reading.indices.own_sheet import read_own
from pvc_desktop.reading.sheets.cells import Answers, Sheet, read_figure, unreadable


def recognise(sheets: Sequence[Sheet], library: Library, answers: Answers, asked_for: Iterable[str] = ()) -> Found:
    """`asked_for` are the headings that the user has mapped, which bring in further rows of a WPI file."""
    parts, unread = [], []
    for sheet in sheets:
        release = wpi.find_release(sheet, answers)
        found = release.found(library.series.values(), map(tidy, asked_for)) if release else None
        for read in (cpi.read_sdmx, cpi.read_table, read_plain, read_own):
            found = found or read(sheet, answers)
        if found:
            found.notes += sheet.notes
            parts.append(found)
        elif any(sheet.rows):
            unread.append(f"The sheet “{sheet.name}” has no months with figures, and was skipped.")
        else:
            unread += sheet.notes
    if not parts:
        raise unreadable(
            sheets,
            "This is not an index file: no months with figures beside them were found. "
            "The simplest form is a CSV with the columns series, month and value.",
        )
    columns = [column for part in parts for column in part.columns]
    for column in columns:
        column.series = column.series or cpi.series_of(column)
    _join_spellings(columns)
    _tell_apart(columns)
    return Found(
        "; ".join(dict.fromkeys(part.description for part in parts)),
        columns,
        listed(part.publisher for part in parts) if all(part.publisher for part in parts) else "",
        [note for part in parts for note in part.notes] + unread,
        Faults(fault for part in parts for fault in part.faults),
        max((part.release for part in parts if part.release), default=None),
        Faults(doubt for part in parts for doubt in part.doubts),
    )


def _join_spellings(columns: Sequence[SeriesColumn]) -> None:
    """“Copper rod” in one year's block and “Copper-rod” in the next are one heading. Side by side they are two."""
    alike: dict[str, list[SeriesColumn]] = defaultdict(list)
    for column in columns:
        if not column.must_match:
            alike[name_key(column.heading)].append(column)
    for group in alike.values():
        spellings = list(dict.fromkeys(column.heading for column in group))
        months = [month for column in group for month in {spot.month for spot in column.spots}]
        if len(spellings) > 1 and len(set(months)) == len(months):
            for column in group:
                column.names = (*spellings, *column.names[1:])


def as_spelt(mapping: Mapping[str, str], found: Found) -> dict[str, str]:
    """The mapping with its headings tidied, and spelt as the file spells them."""
    names: dict[str, set[str]] = defaultdict(set)
    for name in (name for column in found.columns for name in column.names):
        names[name_key(name)].add(tidy(name))
    given = {tidy(heading): series for heading, series in mapping.items()}
    spelt = {}
    for heading, series in given.items():
        spellings = names[name_key(heading)]
        for name in [heading] if heading in spellings else sorted(spellings - set(given)) or [heading]:
            spelt[name] = series
    return spelt


def _tell_apart(columns: Sequence[SeriesColumn]) -> None:
    """Two sheets may both head a column “Rate”. Such a column is also known by what stands over it."""
    months: dict[str, list[Month]] = defaultdict(list)
    for column in columns:
        months[tidy(column.heading)] += {spot.month for spot in column.spots}
    for column in columns:
        seen = months[tidy(column.heading)]
        if over := [*column.names[1:], *column.shared]:
            qualified = f"{over[-1]} / {column.heading}"
            if len(set(seen)) < len(seen):
                column.names = (qualified, *column.names)
            else:
                column.names = (column.heading, qualified, *column.names[1:])


def series_for(column: SeriesColumn, mapping: Mapping[str, str], library: Library) -> str:
    """What the user mapped, or else what the file itself names. `mapping` has tidied headings; "" skips."""
    for name in column.names:
        if tidy(name) in mapping:
            return mapping[tidy(name)]
    ids = {name.casefold(): name for name in library.series}
    named = (ids[tidy(name)] for name in column.names if tidy(name) in ids)
    series = next(named, column.series)
    return series if series in library.series else ""


@dataclass
class Extracted:
    entries: list[NewValue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    doubts: Faults = field(default_factory=Faults)


def extract(
    found: Found,
    mapping: Mapping[str, str],
    library: Library,
    source: str,
    circular: Circular | None = None,
    daily: str = "",
) -> Extracted:
    """With `circular`, the file's months are that circular's, and are turned into those the values are for."""
    result = Extracted(notes=list(found.notes), faults=Faults(found.faults), doubts=Faults(found.doubts))
    _check_mapping(found, mapping, library, result.faults)
    if circular and found.publisher:
        result.faults.add("A publisher's file has the months that its values are for, not a circular's.")
        circular = None
    unmatched = []
    for column in found.columns:
        series = series_for(column, mapping, library)
        if series in library.series:
            _check_base(column, library.series[series], library, result.doubts)
            spots = days.monthly(column, daily, source, result.faults, result.notes)
            _take(replace(column, spots=spots), series, found, found.publisher or source, circular, result)
        elif column.must_match and tidy(column.heading) not in mapping:
            text = f"There is no series “{column.heading}”.{nearest(column.heading, library.series)}"
            result.faults.add(text, column.spots[0].place)
        elif not series:
            unmatched.append(_quoted(column))
    if unmatched and not result.entries and not result.faults:
        result.faults.add(f"No heading is matched to a series. The headings are {listed(unmatched, 20)}.")
    elif unmatched:
        result.notes.append(skipped(unmatched))
    return result


def skipped(names: Iterable[str]) -> str:
    return f"Skipped, as no series is matched: {listed(names, 20)}."


def _quoted(column: SeriesColumn) -> str:
    """Its heading, with its sheet or title where that is another name for it."""
    outermost = column.names[-1]
    related = column.heading in outermost or outermost in column.heading
    return f"“{column.heading}”" + ("" if related else f" (“{outermost}”)")


def _check_mapping(found: Found, mapping: Mapping[str, str], library: Library, faults: Faults) -> None:
    names = {tidy(name): name for column in found.columns for name in column.names}
    for column in found.columns:
        spellings = (tidy(name) for name in column.names if name_key(name) == name_key(column.heading))
        if len({mapping[name] for name in spellings if name in mapping}) > 1:
            faults.add(f"“{column.heading}” is matched to two series, under two spellings.")
    for heading, series in mapping.items():
        if series:
            with faults.at():
                library.one_series(series)
        if heading in names:
            continue
        under = [column.heading for column in found.columns if heading in map(tidy, column.shared)]
        if under:
            faults.add(f"“{heading}” stands over several columns: {listed(under, 8)}. Match one of those instead.")
        else:
            faults.add(f"The file has no figures headed “{heading}”.{nearest(heading, names.values())}")


def _check_base(column: SeriesColumn, series: Series, library: Library, doubts: Faults) -> None:
    """Rows that state a base on which the same index is another series."""
    others = [other for other in library.series.values() if other.name == series.name]
    for spot in (spot for spot in column.spots if spot.base and spot.cell != "" and spot.base not in series.base):
        if other := next((other for other in others if spot.base in other.base), None):
            text = f"The row is on base {spot.base}, but it is matched to {series.title}. Does it belong to {other.id}?"
            doubts.add(text, spot.place)
            return


def _take(
    column: SeriesColumn, series: str, found: Found, source: str, circular: Circular | None, result: Extracted
) -> None:
    result.faults += [fault for fault in column.faults if fault not in result.faults]
    if circular and series not in circular.lags:
        result.faults.add(f"The {circular.id} circular does not carry {series}, so its months cannot be converted.")
        return
    if circular and circular.lags[series] and column.spots:
        month = column.spots[0].month
        example = f"{series}: the circular of {month} carries the value for {circular.value_month(series, month)}"
        result.notes.append(Routine(f"{example}, and so on. Each is stored under the month that it is for."))
    empty, given = [], set()
    for spot in column.spots:
        with result.faults.at(spot.place):
            figure = read_figure(spot.cell)
            month = circular.value_month(series, spot.month) if circular else spot.month
            if figure is None:
                empty.append(month)
                continue
            given.add(month)
            origin = spot.source or (f"{source}, circular of {spot.month}" if circular else source)
            provisional = figure.provisional or spot.provisional
            value = Value(figure.number, provisional, origin, bool(found.publisher), found.release)
            value = as_exported(value) if spot.source and column.must_match else value
            result.entries.append(NewValue(Key(series, month), value, spot.place))
    if empty := [month for month in empty if month not in given]:
        result.notes.append(f"{series} has no value for {listed(empty, 6)}.")
