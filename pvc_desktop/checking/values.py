"""Checks on index values before they are stored, alike for typing, pasting and importing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.checking import releases
from pvc_desktop.checking.shifts import shifted
from pvc_desktop.errors import Faults, Refused
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import plain, rounded
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Key, Series, Value, Values

_WARNING_MOVE = Decimal("0.25")
_WIDEST_GAP = 12


class NewValue(NamedTuple):
    """A value on its way in, and the cell that it came from."""

    key: Key
    value: Value
    place: str = ""


class Change(NamedTuple):
    key: Key
    before: Value | None
    after: Value | None

    def reversed(self) -> "Change":
        return Change(self.key, self.after, self.before)


@dataclass
class ValueCheck:
    """What storing some values would do. `doubts` need the user's word; `faults` cannot be accepted.

    `queries` are asked in the window like doubts, while the command only warns of them. `remarks` say what was done.
    """

    changes: list[Change] = field(default_factory=list)
    unchanged: int = 0
    skipped: list[NewValue] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    doubts: Faults = field(default_factory=Faults)
    queries: Faults = field(default_factory=Faults)
    warnings: Faults = field(default_factory=Faults)
    remarks: list[str] = field(default_factory=list)
    shifted: bool = False

    @property
    def questions(self) -> Faults:
        return Faults([*self.doubts, *self.queries])

    @property
    def added(self) -> list[Change]:
        return [change for change in self.changes if change.before is None]

    @property
    def changed(self) -> list[Change]:
        return [change for change in self.changes if change.before is not None]

    @property
    def summary(self) -> str:
        return (
            f"{counted(len(self.added), 'value')} added, {len(self.changed)} changed, "
            f"{self.unchanged} already stored, {len(self.skipped)} skipped."
        )

    def require(self, accepted: bool) -> None:
        if self.faults or (self.doubts and not accepted):
            raise Refused(*self.faults, *(() if accepted else self.doubts))


def review(entries: Sequence[NewValue], stored: Values, library: Library, published: bool = False) -> ValueCheck:
    """`published` says that the entries are a publisher's own release."""
    result = ValueCheck()
    by_series: dict[str, dict[Month, NewValue]] = defaultdict(dict)
    twice: dict[str, list[tuple[NewValue, NewValue]]] = defaultdict(list)
    for entry in entries:
        first = by_series[entry.key.series].setdefault(entry.key.month, entry)
        if first.value.number != entry.value.number:
            twice[entry.key.series].append((first, entry))
    for name, ((first, entry), *rest) in twice.items():
        months = sorted({other.key.month for _, other in rest} - {entry.key.month})
        result.faults.add(
            f"{_name(library.one_series(name), entry.key)} has two values: {plain(entry.value.number)} here, "
            f"and {plain(first.value.number)} at {first.place}."
            + (f" The same goes for {listed(months, 4)}." if months else ""),
            entry.place,
        )
    latest: dict[str, Month] = {}
    for key in stored if published else ():
        latest[key.series] = max(key.month, latest.get(key.series, key.month))
    for name, column in by_series.items():
        series = library.one_series(name)
        older_release = name in latest and max(column) < latest[name]
        if published:
            column = _as_published(series, column, stored, result)
        elif text := shifted(name, {month: entry.value.number for month, entry in column.items()}, stored):
            result.doubts.add(text, column[min(column)].place)
            result.shifted = True
        incoming = _sort_out(series, column, stored, older_release, result)
        if not published:
            incoming = _check_against_series(series, incoming, stored, library, result)
        _check_levels(series, incoming, stored, library, published, result)
    return result


def _name(series: Series, key: Key) -> str:
    return f"{series.name} ({series.id}) for {key.month.long}"


def _as_published(
    series: Series, column: Mapping[Month, NewValue], stored: Values, result: ValueCheck
) -> dict[Month, NewValue]:
    """Round a publisher's entries and settle their status. Stored fractions are corrected here, and left out."""
    given = {entry.key: entry.value for entry in column.values()}
    overtaken = set(releases.overtaken(series.id, stored, given))
    left, fractions, corrected, finalised = {}, 0, 0, []
    for month, entry in column.items():
        old, new = stored.get(entry.key), releases.as_published(series, entry.value)
        fractions += new.number != entry.value.number
        if new.provisional and entry.key in overtaken and (old is None or old.number == new.number):
            new = new._replace(provisional=False)
            finalised += [month] if old is None or old.provisional else []
        if old and old.number != new.number and releases.as_published(series, old).number == new.number:
            result.changes.append(Change(entry.key, old, new))
            corrected += 1
        else:
            left[month] = entry._replace(value=new)
    for key in sorted(overtaken - set(given)):
        result.changes.append(Change(key, stored[key], stored[key]._replace(provisional=False)))
        finalised.append(key.month)
    if fractions or corrected:
        done = [f"{counted(fractions, 'value')} in the file rounded"] if fractions else []
        done += [f"{counted(corrected, 'stored fraction')} corrected"] if corrected else []
        result.remarks.append(f"{series.base} was published as whole numbers: {listed(done)}.")
    if finalised:
        result.remarks.append(f"{series.id} is taken as final for {listed(finalised, 6)}, since later months are out.")
    return left


def _sort_out(
    series: Series, column: Mapping[Month, NewValue], stored: Values, older_release: bool, result: ValueCheck
) -> dict[Key, NewValue]:
    """Note what each entry does to the table, and return those that bring a new number."""
    incoming = {}
    for _, entry in sorted(column.items()):
        old, new = stored.get(entry.key), entry.value
        finalises = old is not None and old.provisional and not new.provisional
        # A value that is final only because later months came gives way to the publisher's own revision.
        revises = old is not None and releases.revises(entry.key, old, new)
        if old and old.number == new.number and not finalises:
            result.unchanged += 1
        elif old and older_release and not (finalises or revises):
            result.skipped.append(entry)
        else:
            result.changes.append(Change(entry.key, old, new))
            if old is None or old.number != new.number:
                incoming[entry.key] = entry
            if old and not (old.provisional or revises):
                result.doubts.add(
                    f"{_name(series, entry.key)} is final at {plain(old.number)}, "
                    f"and would change to {plain(new.number)}.",
                    entry.place,
                )
    return incoming


def _check_against_series(
    series: Series, incoming: Mapping[Key, NewValue], stored: Values, library: Library, result: ValueCheck
) -> dict[Key, NewValue]:
    """Check when and how the series was published. Return the entries that are not on an older base."""
    kept, start = {}, series.start
    table = {**stored, **{key: entry.value for key, entry in incoming.items()}}
    opening = min(
        (key for key in table if start and key.series == series.id and key.month >= start.month), default=None
    )
    for key, entry in incoming.items():
        number = entry.value.number
        stated = f"{_name(series, key)} is {plain(number)}"
        if start and key.month < start.month:
            early = f"{stated}, but the series began in {start.month}"
            if number > start.level and is_large_move(start.level, number):
                older = next((old.id for old in library.series.values() if old.successor == series.id), "")
                advice = f" Does it belong to {older}?" if older else ""
                proven = opening is not None and number >= 2 * table[opening].number
                (result.faults if proven else result.doubts).add(
                    f"{early}, at about {plain(start.level)}: this is another base.{advice}", entry.place
                )
                continue
            result.warnings.add(f"{early}. Is it on another base?", entry.place)
        if number != (whole := releases.as_published(series, entry.value).number):
            result.warnings.add(
                f"{stated}, but {series.base} was published as whole numbers. Should it be {plain(whole)}?", entry.place
            )
        kept[key] = entry
    return kept


def is_jump(one: Decimal, other: Decimal) -> bool:
    return one >= 2 * other or other >= 2 * one


def is_large_move(before: Decimal, after: Decimal) -> bool:
    return abs(after - before) > before * _WARNING_MOVE


def _check_levels(
    series: Series,
    incoming: Mapping[Key, NewValue],
    stored: Values,
    library: Library,
    published: bool,
    result: ValueCheck,
) -> None:
    table = {**stored, **{key: entry.value for key, entry in incoming.items()}}

    def near(key: Key, reach: int = 1) -> dict[Key, Decimal]:
        """The nearest value on each side."""
        sides = ((Key(key.series, key.month.plus(sign * step)) for step in range(1, reach + 1)) for sign in (-1, 1))
        found = (next((other for other in side if other in table), None) for side in sides)
        return {other: table[other].number for other in found if other}

    def jumps(key: Key, reach: int = 1) -> list[Key]:
        return [other for other, number in near(key, reach).items() if is_jump(number, table[key].number)]

    def oddness(key: Key) -> int:
        """The sides on which it is out of line, less those on which it is in line."""
        return 2 * len(jumps(key, _WIDEST_GAP)) - len(near(key, _WIDEST_GAP))

    def compared(key: Key, other: Key) -> str:
        number, beside = table[key].number, table[other].number
        cause = _likely_cause(series, number, beside, library)
        return f"{_name(series, key)} is {plain(number)}, against {plain(beside)} for {other.month.long}.{cause}"

    def is_to_blame(key: Key, other: Key) -> bool:
        """Of two new values, the one that is out of line on more sides, or else the later."""
        return other not in incoming or (oddness(key), key.month) > (oddness(other), other.month)

    for key, entry in incoming.items():
        number = entry.value.number
        past_end = series.ended_before(key.month) and not published
        against = [other for other in jumps(key) if past_end or is_to_blame(key, other)]
        if against:
            text = compared(key, against[0])
            if past_end:
                result.faults.add(f"{text} The series ended in {series.last_month}: this is another base.", entry.place)
            else:
                result.doubts.add(text, entry.place)
        elif past_end:
            sequel = f" Does it belong to {series.successor}?" if series.successor else ""
            result.doubts.add(
                f"{_name(series, key)} comes after the series ended, in {series.last_month}.{sequel}", entry.place
            )
        elif not jumps(key):
            # Across a gap, the nearest value within a year still shows a slip of the keys.
            across = [] if published and near(key) else jumps(key, _WIDEST_GAP)
            for other in across:
                if other not in incoming and oddness(other) > max(oddness(key), 1):
                    result.warnings.add(compared(other, key), entry.place)
                elif is_to_blame(key, other):
                    (result.warnings if published else result.queries).add(compared(key, other), entry.place)
                    break
            for other, beside in near(key).items():
                before, after = (beside, number) if other < key else (number, beside)
                if (other < key or other not in incoming) and is_large_move(before, after):
                    result.warnings.add(
                        f"{_name(series, max(key, other))} moves by "
                        f"{rounded((after - before) * 100 / before, 0):+}% "
                        f"in a month, from {plain(before)} to {plain(after)}.",
                        entry.place,
                    )


def _likely_cause(series: Series, number: Decimal, beside: Decimal, library: Library) -> str:
    def about(ratio: Decimal, expected: Decimal) -> bool:
        return abs(ratio / expected - 1) < Decimal("0.15")

    for old in library.series.values():
        if old.official_factor and old.successor in library.series:
            falls = old.id == series.id and about(beside / number, old.official_factor)
            rises = old.successor == series.id and about(number / beside, old.official_factor)
            if falls or rises:
                other = library.series[old.successor] if falls else old
                year = (other.base or other.id).split()[-1]
                return f" This looks like the {year} base (factor {plain(old.official_factor)})."
    if any(about(number / beside, Decimal(10) ** power) for power in (-3, -2, -1, 1, 2, 3)):
        return " A lost zero, or a misplaced decimal point?"
    return f" That is {'twice as much or more' if number > beside else 'half or less'}."
