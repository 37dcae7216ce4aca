"""A statement's index values, held against the user's own table."""

from typing import NamedTuple

from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.library import SET_ASIDE, Library
from pvc_desktop.pricing.series import Key, Series, Values
from pvc_desktop.pricing.statement import Statement


class AgainstTable(NamedTuple):
    same: int
    different: list[str]
    unchecked: list[str]

    @property
    def headline(self) -> str:
        if not (self.same or self.different):
            return "Index values: not checked"
        counts = {"different": len(self.different), "not checked": len(self.unchecked), "the same": self.same}
        return "Index values: " + joined(*(f"{n} {words}" for words, n in counts.items() if n), by=", ")


def _ours(given: Series, library: Library) -> list[str]:
    """The user's series that it may be. An id is only the sender's choice, so what the pages call it comes first."""
    every = library.series.values()
    named = [each.id for each in every if squeezed(each.title) == squeezed(given.title)]
    bare = given.id.removesuffix(SET_ASIDE)
    return named + [each.id for each in every if each.id.removesuffix(SET_ASIDE) == bare and each.own == given.own]


def against_table(statement: Statement, library: Library, values: Values) -> AgainstTable:
    ours = {series.id: _ours(series, library) for series in statement.library.series.values()}
    same, different, unchecked = 0, [], []
    for reading in statement.readings:
        if not reading.value:
            continue
        name, stated = f"{reading.published.title}, {reading.month}", reading.value.number
        mine = [value.number for each in ours[reading.key.series] if (value := values.get(Key(each, reading.month)))]
        if others := [number for number in mine if number != stated]:
            different.append(f"{name}: {grouped(stated)} in the statement, {grouped(others[0])} in your table")
        elif mine:
            same += 1
        else:
            unchecked.append(name)
    return AgainstTable(same, different, unchecked)
