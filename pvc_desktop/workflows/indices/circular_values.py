"""The values that a circular's matched lines give, and what is doubtful about them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pvc_desktop.checking.values import NewValue, ValueCheck
from pvc_desktop.errors import Faults, Routine
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Circular, Key, Series, Value, Values
from pvc_desktop.reading.circular_text.reader import PriceLine
from pvc_desktop.reading.indices.names import currency_of
from pvc_desktop.workflows.indices.circular_files import CircularFile

BASE = re.compile(r"(?i)(?:base\D{0,8}(\d{4}(?:-\d\d)?)|(\d{4}(?:-\d\d)?) ?= ?100)")


class Taken(NamedTuple):
    file: CircularFile
    line: PriceLine
    entry: NewValue


def matched_lines(file: CircularFile, matches: Mapping[str, str], known: Library) -> list[PriceLine]:
    """Each with its price in the currency of its series."""
    lines = []
    for line in (line for line in file.read.lines if matches.get(line.key)):
        dollars = line.price.in_dollars if currency_of(known.one_series(matches[line.key]).unit) == "USD" else None
        lines.append(replace(line, price=dollars or line.price))
    return lines


def take(
    file: CircularFile,
    matches: Mapping[str, str],
    known: Library,
    family: Circular | None,
    found: ValueCheck,
    notes: list[str],
) -> list[Taken]:
    read, taken = file.read, list[Taken]()
    lags = family.lags if family else {}
    lagging_elsewhere = {name for c in known.circulars.values() for name, lag in c.lags.items() if lag} - set(lags)
    if read.doubt:
        found.queries.add(f"{read.doubt} It is taken as the circular of {read.month.long}.", file.name)
    for line in matched_lines(file, matches, known):
        series, place = known.one_series(matches[line.key]), f"{file.name}, “{line.label}”"
        price = line.price
        if price.in_dollars and not currency_of(series.unit):
            found.doubts.add(
                f"The line has rupees and dollars, and the unit of {series.id} names neither. The rupees are taken.",
                place,
            )
        if price.problem:
            found.faults.add(f"{price.problem} Skip this line, and type its value in the index table.", place)
            continue
        if price.number is None:
            notes.append(f"{place}: no price is quoted.")
            continue
        month = line.month or read.month.plus(-lags.get(series.id, 0))
        if month > read.month:
            found.doubts.add(f"The line is for {month.long}, which is after the circular's month.", place)
        elif month != read.month:
            notes.append(Routine(f"{series.id}: the circular of {read.month} carries the value for {month}."))
        elif not line.month and series.id in lagging_elsewhere:
            found.queries.add(
                f"The line names no month, so it is taken for {month.long}. Other circulars carry "
                f"{series.name} for an earlier month.",
                place,
            )
        if unlike := mismatch(line, series):
            found.doubts.add(unlike, place)
        key = Key(series.id, month)
        if other := next((each.line for each in taken if each.entry.key == key), None):
            found.faults.add(f"“{other.label}” is matched to {series.id} too. Match only one of them to it.", place)
        else:
            taken.append(Taken(file, line, NewValue(key, Value(price.number, price.provisional, file.source), place)))
    if guessed := [
        f"{plain(each.entry.value.number)} for “{each.line.label}”" for each in taken if each.line.at in file.scanned
    ]:
        found.doubts.add(
            f"This is a scan, whose text a machine guessed. Check its month, {read.month.long}, and each figure "
            f"against the picture: {listed(guessed, len(guessed))}.",
            file.name,
        )
    return taken


def mismatch(line: PriceLine, series: Series) -> str:
    unit, base = line.price.unit, BASE.search(line.name)
    spelt = tidy(series.unit).replace(" per ", "/").replace("tonne", "mt").replace(" ", "")
    if unit and ("/" in spelt or series.base) and tidy(unit).partition("/")[2] != spelt.partition("/")[2]:
        return f"The price is in {unit}, but it is matched to {series.title}."
    if len({currency_of(unit), currency_of(series.unit)} - {""}) > 1:
        return f"The price is in {unit}, but it is matched to {series.title}."
    if base and re.search(r"\d{4}", series.base) and (base[1] or base[2])[:4] not in series.base:
        return f"The line is on base {base[1] or base[2]}, but it is matched to {series.title}."
    return ""


def latest_of(taken: Sequence[Taken], found: ValueCheck) -> list[NewValue]:
    """Where a later month's circular gives a value again, it wins. Two circulars of one month must agree."""
    latest: dict[Key, Taken] = {}
    conflicting = []
    for each in taken:
        key, value, place = each.entry
        if (old := latest.get(key)) and old.entry.value.number != value.number:
            if old.file.read.month == each.file.read.month:
                conflicting.append(old.entry)
            elif not old.entry.value.provisional:
                was = f"{plain(old.entry.value.number)} in {old.file.name}"
                found.doubts.add(f"{key.series} for {key.month} is {was}, and {plain(value.number)} here.", place)
        latest[key] = each
    return [*conflicting, *(each.entry for each in latest.values())]


def against_last_month(taken: Sequence[Taken], stored: Values) -> Faults:
    doubts, table = Faults(), {**stored, **{each.entry.key: each.entry.value for each in taken}}
    for _, line, (key, value, place) in taken:
        last_key = Key(key.series, key.month.plus(-1))
        last, change = table.get(last_key), line.price.change
        both_stored = all(k in stored and stored[k].number == table[k].number for k in (key, last_key))
        if last and change is not None and last.number + change != value.number and not both_stored:
            stated = f"a change of {'+' if change > 0 else ''}{plain(change)}" if change else "no change"
            doubts.add(
                f"The circular gives {plain(value.number)} and {stated}, so {last_key.month} should be "
                f"{plain(value.number - change)}. But {key.series} has {plain(last.number)} for it.",
                place,
            )
    return doubts
