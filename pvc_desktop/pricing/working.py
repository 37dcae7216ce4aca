"""The working: an immutable record of every step from a quoted price to a payable one.

The panel, the PDF, the workbook and the JSON all render this record. While a value is missing it
still holds the months, and every amount that depends on the value is None.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.notation.numbers import rounded
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.recipe import Part, Recipe
from pvc_desktop.pricing.series import Series


def percent_change(variation: Decimal, quoted: Decimal) -> Decimal:
    return rounded(Fraction(variation) * 100 / Fraction(quoted))


@dataclass(frozen=True)
class Mean:
    """A quarter's three months, taken together. It is exact unless the contract gives `places`."""

    readings: tuple[Reading, ...]
    places: int | None = None

    @cached_property
    def number(self) -> Fraction | None:
        known = [Fraction(reading.number) for reading in self.readings if reading.number is not None]
        if len(known) < len(self.readings):
            return None
        mean = sum(known, Fraction()) / len(known)
        return mean if self.places is None else Fraction(rounded(mean, self.places))

    @property
    def provisional(self) -> bool:
        return any(reading.provisional for reading in self.readings)


@dataclass(frozen=True)
class TermWorking:
    part: Part
    series: Series
    base: Reading
    current: Reading | Mean

    @property
    def currents(self) -> tuple[Reading, ...]:
        """The one month, or the quarter's three."""
        return self.current.readings if isinstance(self.current, Mean) else (self.current,)

    @property
    def readings(self) -> tuple[Reading, ...]:
        return (self.base, *self.currents)

    @cached_property
    def numbers(self) -> tuple[Fraction, Fraction] | None:
        base, current = self.base.number, self.current.number
        return None if base is None or current is None else (Fraction(base), Fraction(current))

    @property
    def ratio(self) -> Fraction | None:
        return self.numbers[1] / self.numbers[0] if self.numbers else None

    @property
    def rise(self) -> Fraction:
        """The weight times what the ratio is above 1. Only for a term that has its values."""
        assert self.ratio is not None
        return Fraction(self.part.weight) * (self.ratio - 1)

    @cached_property
    def difference(self) -> Fraction:
        """As `rise`, under an additive clause."""
        assert self.numbers
        return Fraction(self.part.weight) * (self.numbers[1] - self.numbers[0])


class Move(NamedTuple):
    """What the indices did in one stage. `change` is the factor P/P0, or rupees under an additive clause."""

    recipe: Recipe
    terms: tuple[TermWorking, ...]
    change: Fraction | None


@dataclass(frozen=True, eq=False)
class Movement:
    """The part of a working that the quoted price has no bearing on. Items under one clause share it."""

    moves: tuple[Move, ...]

    @cached_property
    def terms(self) -> tuple[TermWorking, ...]:
        return tuple(term for move in self.moves for term in move.terms)

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(reading for term in self.terms for reading in term.readings)

    @cached_property
    def missing(self) -> tuple[Reading, ...]:
        return distinct(reading for reading in self.readings if reading.value is None)

    @cached_property
    def provisional(self) -> bool:
        return any(reading.provisional for reading in self.readings)

    @cached_property
    def shape(self) -> Hashable:
        """Equal for workings that differ in their quoted price alone."""
        return tuple(
            (
                recipe.clause.id,
                recipe.fixed,
                recipe.departures,
                recipe.opened_by and recipe.opened_by.for_dates_from,
                *((t.part.symbol, t.series.id, t.part.weight, *(r.month for r in t.readings)) for t in terms),
            )
            for recipe, terms, _ in self.moves
        )


class Stage(NamedTuple):
    """`by_value` says that `quoted` and `price` are only shown to the paisa, and carried on unrounded."""

    recipe: Recipe
    terms: tuple[TermWorking, ...]
    quoted: Decimal | None
    factor: Fraction | None
    price: Decimal | None
    rounded_factor: Decimal | None = None
    by_value: bool = False

    def effect(self, term: TermWorking) -> Decimal | None:
        """What one term did to the price: in rupees for an additive clause, otherwise in per cent."""
        if term.numbers is None:
            return None
        base, current = term.numbers
        weight = Fraction(term.part.weight)
        if self.recipe.clause.additive:
            return rounded(weight * (current - base))
        return rounded(weight * (current / base - 1) * 100 / Fraction(self.recipe.divisor))

    @property
    def percent(self) -> Decimal | None:
        if self.price is None or self.quoted is None:
            return None
        return percent_change(self.price - self.quoted, self.quoted)


@dataclass(frozen=True, eq=False, slots=True)
class Working:
    """For work billed by value, `quoted` is the value, and `exact` is what the stages make of it, unrounded."""

    quoted: Decimal
    stages: tuple[Stage, ...]
    movement: Movement
    price: Decimal | None
    exact: Fraction | None = None

    @property
    def by_value(self) -> bool:
        return self.stages[0].by_value

    @property
    def missing(self) -> tuple[Reading, ...]:
        return self.movement.missing

    @property
    def provisional(self) -> bool:
        return self.movement.provisional


def distinct(readings: Iterable[Reading]) -> tuple[Reading, ...]:
    return tuple({reading.key: reading for reading in readings}.values())
