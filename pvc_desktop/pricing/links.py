"""Links from a series that has ended to its successor, and looking values up through them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import EXACT, rounded
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Circular, Key, Series, Value, Values


@dataclass(frozen=True)
class Link:
    """From `start` on, series = successor × factor, whatever is stored for the series."""

    series: str
    successor: str
    factor: Decimal
    start: Month
    places: int | None = None
    computed_over: int | None = None

    def check_crossing(self, library: Library) -> None:
        """For a ratio with one month on each side of the link. With both beyond it, the factor cancels."""
        old, new = library.one_series(self.series), library.one_series(self.successor)
        if self.factor == 1 and old.base and new.base and old.base != new.base:
            raise Refused(
                f"A factor of 1 would make a ratio across two bases, {old.base} and {new.base}. "
                "Give the linking factor, or use a changeover."
            )


@dataclass(frozen=True)
class Reading:
    """The value that a term uses for one month. `published` is the series it is really read from."""

    month: Month
    published: Series
    value: Value | None
    links: tuple[Link, ...] = ()
    circular: Circular | None = None

    @property
    def key(self) -> Key:
        return Key(self.published.id, self.month)

    @cached_property
    def number(self) -> Decimal | None:
        """The published value, taken back through each link."""
        if self.value is None:
            return None
        number = self.value.number
        for link in reversed(self.links):
            number = EXACT.multiply(number, link.factor)
            if link.places is not None:
                number = rounded(number, link.places)
        return number

    @property
    def provisional(self) -> bool:
        return self.value is not None and self.value.provisional

    @property
    def ended(self) -> bool:
        """Missing because the series is no longer published, so waiting will not bring it."""
        return self.value is None and self.published.ended_before(self.month)

    @property
    def circular_month(self) -> Month | None:
        return self.circular.month_carrying(self.key) if self.circular else None


class Lookup:
    """Index values as one contract sees them."""

    def __init__(self, library: Library, values: Values, links: Sequence[Link] = ()) -> None:
        check_links(links, library)
        self.library = library
        self.values = values
        self._links = {link.series: link for link in links}
        self._readings: dict[tuple[str, Month, str], Reading] = {}

    def read(self, series: str, month: Month, circular: Circular | None = None) -> Reading:
        if (key := (series, month, circular.id if circular else "")) not in self._readings:
            self._readings[key] = self._read(series, month, circular)
        return self._readings[key]

    def _read(self, series: str, month: Month, circular: Circular | None) -> Reading:
        taken = []
        while (link := self._links.get(series)) and link.start <= month:
            taken.append(link)
            series = link.successor
        value = self.values.get(Key(series, month))
        return Reading(month, self.library.one_series(series), value, tuple(taken), circular)


def check_links(links: Sequence[Link], library: Library) -> None:
    faults = Faults()
    successors: dict[str, str] = {}
    for number, link in enumerate(links, 1):
        place = f"link[{number}]"
        with faults.at(place):
            for name in (link.series, link.successor):
                library.one_series(name)
        if link.series in successors:
            faults.add(f"{link.series} is linked twice.", place)
        successors[link.series] = link.successor
        path = [link.series]
        while path[-1] in successors and path[-1] not in path[:-1]:
            path.append(successors[path[-1]])
        if path[-1] in path[:-1]:
            faults.add(f"The links run in a circle: {' to '.join(path)}.", place)
    faults.refuse()
