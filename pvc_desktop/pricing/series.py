"""Index series, their values, and the monthly circulars that carry them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.months import Month


class Start(NamedTuple):
    """The first month of a base, and roughly where the index then stood."""

    month: Month
    level: Decimal


@dataclass(frozen=True)
class Series:
    """`start` and `whole_numbers` only serve to check a built-in series' values, and are never stored."""

    id: str
    name: str
    unit: str = ""
    base: str = ""
    description: str = ""
    last_month: Month | None = None
    successor: str = ""
    official_factor: Decimal | None = None
    link_year: int | None = None
    first_saturday: bool = False
    wpi_code: str = ""
    wpi_name: str = ""
    own: bool = False
    start: Start | None = field(default=None, compare=False)
    whole_numbers: bool = field(default=False, compare=False)

    @property
    def detail(self) -> str:
        return self.base or self.unit

    @property
    def title(self) -> str:
        return f"{self.name}, {self.detail}" if self.detail else self.name

    def ended_before(self, month: Month) -> bool:
        return self.last_month is not None and month > self.last_month


class Value(NamedTuple):
    """`source` is only words. A value is `published` if it came from its publisher's own file.

    `release` is the last month of that file, where the publisher revises its latest figures.
    """

    number: Decimal
    provisional: bool = False
    source: str = ""
    published: bool = False
    release: Month | None = None

    @property
    def status(self) -> str:
        return "provisional" if self.provisional else "final"


class Key(NamedTuple):
    """A cell of the index table. The month is the one that the value is *for*."""

    series: str
    month: Month


Values = Mapping[Key, Value]


@dataclass(frozen=True)
class Circular:
    """A family of monthly circulars. That of month M carries each series for M less its lag."""

    id: str
    title: str
    reference: str = ""
    lags: Mapping[str, int] = field(default_factory=dict)
    published_late: Mapping[Key, Month] = field(default_factory=dict)

    def month_carrying(self, key: Key) -> Month | None:
        """The circular in which a value first appears."""
        if key.series not in self.lags:
            return None
        return self.published_late.get(key) or key.month.plus(self.lags[key.series])

    def value_month(self, series: str, circular_month: Month) -> Month:
        return circular_month.plus(-self.lags[series])
