"""Doubts about the index values that an amount rests on."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from pvc_desktop.checking.doubts import Doubt, Finding, fact, gathered
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.pricing.links import Lookup, Reading
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.working import Movement, TermWorking

_APART = Decimal("0.25")
# Oil has really risen by 36% in a month.
_MOST_IN_A_MONTH = Decimal("1.5")
# No source vouches for a step as large as this. An exported table still names its publishers after any editing.
_LOST_DIGIT = 5


def _is_published(reading: Reading) -> bool:
    return reading.value is not None and reading.value.published


def _spread(one: Reading, other: Reading) -> Decimal:
    assert one.number and other.number
    return max(one.number, other.number) / min(one.number, other.number)


def _vouched_for(one: Reading, other: Reading) -> bool:
    """A publisher vouches for its own figures, but not for a link's factor between them."""
    return (
        _is_published(one) and _is_published(other) and one.links == other.links and _spread(one, other) < _LOST_DIGIT
    )


def _is_ordinary(one: Reading, following: Reading) -> bool:
    most = _MOST_IN_A_MONTH if following.month.since(one.month) == 1 else 2
    return _vouched_for(one, following) or _spread(one, following) < most


def _hint(spread: Decimal) -> str:
    return (
        "A zero or a decimal point may be lost." if spread >= _LOST_DIGIT else "It may be mistyped, or on another base."
    )


class ValueReview:
    """Looks at each set of months once, however many lots share it."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self._found: dict[Movement, tuple[Finding, ...]] = {}

    @cached_property
    def _stored(self) -> dict[str, list[Month]]:
        months = defaultdict(list)
        for series, month in self._lookup.values:
            months[series].append(month)
        return months

    def findings(self, price: LotPrice) -> list[Finding]:
        """Without the lot, which a single calculation does not have."""
        found: list[Finding] = []
        for working in price.workings:
            if (movement := working.movement) not in self._found:
                self._found[movement] = tuple(each for term in movement.terms for each in self._of_term(term))
            found += self._found[movement]
        return found

    def _of_term(self, term: TermWorking) -> Iterator[Finding]:
        odd = {reading.key: found for reading in term.readings if (found := self._out_of_line(reading))}
        yield from odd.values()
        for current in term.currents:
            if term.base.key not in odd and current.key not in odd and self._is_leap(term, current):
                yield _leap(term, current)

    def _out_of_line(self, reading: Reading) -> Finding | None:
        if reading.value is None:
            return None
        series, number = reading.published, reading.value.number
        months = sorted(self._stored[series.id])
        at = bisect_left(months, reading.month)
        if not 0 < at < len(months) - 1:
            return None
        near = {month: self._lookup.values[Key(series.id, month)].number for month in (months[at - 1], months[at + 1])}
        low, high = sorted(near.values())
        spread = max(number / high, low / number)
        if low * (1 - _APART) <= number <= high * (1 + _APART) or (_is_published(reading) and spread < _LOST_DIGIT):
            return None
        between = " and ".join(f"{grouped(each)} for {month}" for month, each in near.items())
        hint = _hint(spread)
        cause = f"{series.title} is {grouped(number)} for {reading.month}, between {between}. {hint}"
        return Finding("value", cause, fact("value", series.id, reading.month.iso, number), values=(reading.key,))

    def _is_leap(self, term: TermWorking, current: Reading) -> bool:
        base = term.base
        if not base.number or not current.number or _spread(base, current) < 2 or _vouched_for(base, current):
            return False
        first, last = sorted((base.month, current.month))
        between = (self._lookup.read(term.series.id, month) for month in first.through(last))
        return not all(_is_ordinary(*step) for step in pairwise(reading for reading in between if reading.number))


def _leap(term: TermWorking, current: Reading) -> Finding:
    base = term.base
    assert base.number and current.number
    typed = tuple(
        reading.key for reading in (current, base) if not _is_published(reading) or base.links == current.links
    )
    hint = _hint(_spread(base, current)) if typed else "The link's factor may be wrong."
    cause = (
        f"{term.series.title} goes from {grouped(base.number)} for {base.month} "
        f"to {grouped(current.number)} for {current.month}. {hint}"
    )
    facts = fact("value", term.series.id, base.month.iso, base.number, current.month.iso, current.number)
    return Finding("value", cause, facts, values=typed)


def value_doubts(prices: Iterable[LotPrice], lookup: Lookup) -> list[Doubt]:
    """For a calculation, which has no history to hold against it."""
    review = ValueReview(lookup)
    return gathered(finding for price in prices for finding in review.findings(price))
