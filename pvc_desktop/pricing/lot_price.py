"""What a lot is due: the clause's price, then the purchaser's terms."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO, rounded
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.lot_dates import Timing
from pvc_desktop.pricing.terms import Adjustment, Terms
from pvc_desktop.pricing.working import Working, distinct, percent_change


class UnitPrice(NamedTuple):
    """One unit's variation. `at_ready` is the second price that a late-delivery rule compares."""

    by_clause: Working
    at_ready: Working | None = None
    ready_was_lower: bool = False
    variation: Decimal | None = None
    adjustments: tuple[Adjustment, ...] = ()

    @property
    def working(self) -> Working:
        """The one whose price was used, or else the first that waits for a value."""
        if self.at_ready and (self.ready_was_lower or (self.at_ready.missing and not self.by_clause.missing)):
            return self.at_ready
        return self.by_clause

    @property
    def workings(self) -> tuple[Working, ...]:
        if self.at_ready is None or self.at_ready is self.by_clause:
            return (self.by_clause,)
        return (self.by_clause, self.at_ready)

    @property
    def missing(self) -> tuple[Reading, ...]:
        return distinct(reading for working in self.workings for reading in working.missing)

    @property
    def provisional(self) -> bool:
        return any(working.provisional for working in self.workings)

    @property
    def payable(self) -> Decimal | None:
        return None if self.variation is None else self.by_clause.quoted + self.variation

    @property
    def percent(self) -> Decimal | None:
        return None if self.variation is None else percent_change(self.variation, self.by_clause.quoted)


def unit_price(terms: Terms, by_clause: Working, at_ready: Working | None = None) -> UnitPrice:
    if by_clause.price is None or (at_ready and at_ready.price is None):
        return UnitPrice(by_clause, at_ready)
    quoted, used = by_clause.quoted, by_clause
    variation = by_clause.price - quoted
    steps = []
    if at_ready and at_ready.price is not None:
        if (at_ready.exact or at_ready.price) < (by_clause.exact or by_clause.price):
            steps.append(Adjustment("late", "cheaper", variation, at_ready.price - quoted))
            variation, used = steps[-1].after, at_ready
        if terms.late_rule == "no-increase" and variation > 0:
            steps.append(Adjustment("late", "no_increase", variation, ZERO))
            variation = ZERO
    if used.exact and variation:
        variation, further = terms.apply(Fraction(quoted), used.exact - Fraction(quoted))
    else:
        variation, further = terms.apply(quoted, variation)
    return UnitPrice(by_clause, at_ready, used is not by_clause, variation, (*steps, *further))


class LotPrice(NamedTuple):
    """A lot with its amount, or with the reason why it has none yet.

    One that spans instalments of a schedule has `parts`. Its own dates and unit are then those of the first part that
    waits, or else of the first. One that is `closed`, being settled or at a fixed price, never has an amount.
    Where an agreed amount is due, `unagreed` is what the clause gives, if it can be priced.
    """

    lot: Lot
    delivery: Timing | None = None
    installation: Timing | None = None
    unit: UnitPrice | None = None
    due: Decimal | None = None
    obstacle: str = ""
    parts: tuple["LotPrice", ...] = ()
    closed: bool = False
    unagreed: Decimal | None = None

    @property
    def waits(self) -> bool:
        """A lot that has all come back is due nothing, whatever it lacks."""
        return self.due is None and not self.closed and bool(self.lot.kept)

    @property
    def portions(self) -> tuple["LotPrice", ...]:
        """The parts, or else the whole lot."""
        return self.parts or (self,)

    @property
    def workings(self) -> tuple[Working, ...]:
        if self.parts:
            return tuple(dict.fromkeys(working for part in self.parts for working in part.workings))
        return self.unit.workings if self.unit else ()

    @property
    def unit_variation(self) -> Decimal | None:
        """For a lot in parts, the mean."""
        if self.parts:
            return None if self.due is None else rounded(Fraction(self.due) / Fraction(self.lot.kept))
        return self.unit.variation if self.unit else None

    @property
    def missing(self) -> tuple[Reading, ...]:
        return distinct(r for working in self.workings for r in working.missing) if self.due is None else ()

    @property
    def late(self) -> bool:
        return any(timing and timing.late for part in self.portions for timing in (part.delivery, part.installation))

    def date_of(self, timing: Timing) -> date:
        return timing.ready if self.unit and self.unit.ready_was_lower else timing.counted

    @property
    def day(self) -> date | None:
        """The date whose price was used."""
        return self.date_of(self.delivery) if self.delivery else None
