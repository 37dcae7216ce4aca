"""A price variation clause, and what a contract may choose within one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from pvc_desktop.notation.months import Month
from pvc_desktop.notation.words import counted


@cache
def _month_before(year: int, number: int, months: int) -> Month:
    return Month(year, number).plus(-months)


class Lag(NamedTuple):
    size: int
    in_days: bool = False

    def month_for(self, day: date) -> Month:
        if self.in_days:
            return Month.of(day - timedelta(days=self.size))
        return _month_before(day.year, day.month, self.size)

    def __str__(self) -> str:
        return counted(self.size, "day" if self.in_days else "month")


@dataclass(frozen=True)
class Term:
    """One ratio or difference. A basket has no series of its own, only its currencies'.

    A `quarterly` term takes the mean of three months, and has no lag. One that is `per_item` has no weight of its own.
    """

    symbol: str
    series: str
    weight: Decimal
    base_lag: Lag
    lag: Lag
    follows_installation: bool = False
    optional: bool = False
    without_label: str = ""
    choices: tuple[str, ...] = ()
    basket: Mapping[str, str] = field(default_factory=dict)
    basket_note_above: Decimal | None = None
    label: str = ""
    base_label: str = ""
    circular_lag: int | None = None
    quarterly: bool = False
    per_item: bool = False

    @property
    def all_series(self) -> tuple[str, ...]:
        return tuple(self.basket.values()) or (self.series, *self.choices)


@dataclass(frozen=True)
class Options:
    """Choices within a clause. None means "not stated": a later stage then keeps the earlier one's."""

    without: tuple[str, ...] | None = None
    use: Mapping[str, str] = field(default_factory=dict)
    currency: Mapping[str, Decimal] | None = None
    weights: Mapping[str, Decimal] = field(default_factory=dict)


@dataclass(frozen=True)
class Changeover:
    """From `for_dates_from` on, the price so far is closed at `month` and goes on under `clause`."""

    clause: str
    for_dates_from: date
    month: Month
    months: Mapping[str, Month] = field(default_factory=dict)
    lags: Mapping[str, int] = field(default_factory=dict)
    options: Options = field(default_factory=Options)
    note: str = ""

    def meeting(self, symbol: str) -> Month:
        return self.months.get(symbol, self.month)


class DateWords(NamedTuple):
    """What a kind of clause calls its dates."""

    base: str
    ready: str
    due: str
    event: str


KINDS = {
    "supply": DateWords("Date of tendering", "Notified ready for inspection", "Contracted delivery", "delivery"),
    "works": DateWords("Date of tendering", "Notified for joint inspection", "Contracted completion", "completion"),
    "measured": DateWords("Closing of the tender", "Date of measurement", "Contracted completion", "measurement"),
    "renewal": DateWords("Start of the previous year", "Start of the new year", "", "renewal"),
}


@dataclass(frozen=True)
class Clause:
    id: str
    title: str
    terms: tuple[Term, ...]
    reference: str = ""
    description: str = ""
    source: str = ""
    additive: bool = False
    fixed: Decimal = Decimal(0)
    kind: str = "supply"
    circular: str = ""
    circular_title: str = ""
    changeover: Changeover | None = None
    own: bool = False
    publisher: str = ""
    family: str = ""

    @property
    def words(self) -> DateWords:
        return KINDS[self.kind]

    @property
    def renews(self) -> bool:
        return self.kind == "renewal"

    @property
    def has_installation(self) -> bool:
        return any(term.follows_installation for term in self.terms)

    @property
    def has_means(self) -> bool:
        return any(term.quarterly for term in self.terms)

    @property
    def basket(self) -> Term | None:
        return next((term for term in self.terms if term.basket), None)

    @property
    def group(self) -> str:
        """The heading under which it is listed."""
        return "Your own clauses" if self.own else f"{self.publisher}: {self.family}"

    def term(self, symbol: str) -> Term | None:
        return next((term for term in self.terms if term.symbol == symbol), None)
