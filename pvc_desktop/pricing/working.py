"""The working: an immutable record of every step from a quoted price to a payable one.

The panel, the PDF, the workbook and the JSON all render this record. While a value is missing it
still holds the months, and every amount that depends on the value is None.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from pvc_desktop.notation.numbers import rounded
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.recipe import Part, Recipe
from pvc_desktop.pricing.series import Series


def percent_change(variation: Decimal, quoted: Decimal) -> Decimal:
    return rounded(Fraction(variation) * 100 / Fraction(quoted))


@dataclass(frozen=True)
class TermWorking:
    part: Part
    series: Series
    base: Reading
    current: Reading

    @cached_property
    def numbers(self) -> tuple[Fraction, Fraction] | None:
        base, current = self.base.number, self.current.number
        return None if base is None or current is None else (Fraction(base), Fraction(current))

    @property
    def ratio(self) -> Fraction | None:
        return self.numbers[1] / self.numbers[0] if self.numbers else None


@dataclass(frozen=True)
class Stage:
    recipe: Recipe
    terms: tuple[TermWorking, ...]
    quoted: Decimal | None
    factor: Fraction | None
    price: Decimal | None
    rounded_factor: Decimal | None = None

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


@dataclass(frozen=True, eq=False)
class Working:
    quoted: Decimal
    stages: tuple[Stage, ...]

    @property
    def price(self) -> Decimal | None:
        return self.stages[-1].price

    def readings(self) -> Iterator[Reading]:
        for stage in self.stages:
            for term in stage.terms:
                yield term.base
                yield term.current

    @cached_property
    def missing(self) -> tuple[Reading, ...]:
        return distinct(reading for reading in self.readings() if reading.value is None)

    @cached_property
    def provisional(self) -> bool:
        return any(reading.provisional for reading in self.readings())

    @cached_property
    def shape(self) -> Hashable:
        """Equal for workings that differ in their quoted price alone."""
        return tuple(
            (
                stage.recipe.clause.id,
                stage.recipe.fixed,
                stage.recipe.notes,
                stage.recipe.opened_by and stage.recipe.opened_by.for_dates_from,
                *((t.part.symbol, t.series.id, t.part.weight, t.base.month, t.current.month) for t in stage.terms),
            )
            for stage in self.stages
        )


def distinct(readings: Iterable[Reading]) -> tuple[Reading, ...]:
    return tuple({reading.key: reading for reading in readings}.values())
