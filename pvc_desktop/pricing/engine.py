"""From two dates to what the indices did, and from that and a quoted price to a working."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import money, rounded, rounded_product
from pvc_desktop.pricing.clause import Changeover
from pvc_desktop.pricing.links import Lookup
from pvc_desktop.pricing.recipe import Part, Recipe
from pvc_desktop.pricing.rules import TODAY, Rules
from pvc_desktop.pricing.slant import UNSLANTED, Slant, near
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.pricing.working import Mean, Move, Movement, Stage, TermWorking, Working

# A term's one current month, or its quarter's three.
Months = tuple[Month, ...]


class Engine:
    """One clause with one set of choices, at any date. Dates that lead to the same months share one movement.

    A price that is `rebased` by an amendment skips the stages that ended before its base date. It `is_monthly` where
    all the days of a month are priced alike.
    """

    def __init__(
        self, stages: Sequence[Recipe], base_date: date, lookup: Lookup, terms: Terms, rebased: bool = False
    ) -> None:
        self._stages, self._rebased = stages, rebased
        self._base_date = base_date
        self._lookup = lookup
        self._terms, self._slant = terms, UNSLANTED
        self.has_installation = stages[0].clause.has_installation
        self.measured = stages[0].clause.kind == "measured"
        self.is_monthly = not any(
            (stage.opened_by and stage.opened_by.for_dates_from.day > 1)
            or any(part.lag.in_days for part in stage.parts)
            for stage in stages
        )
        self._by_months: dict[tuple[int, tuple[Months, ...]], Movement] = {}
        self._by_dates: dict[tuple[date, date | None, bool], Movement] = {}
        self._term_workings: dict[tuple[object, ...], TermWorking] = {}

    def under(self, terms: Terms, slant: Slant) -> "Engine":
        """The same stages and values, read another way. The terms that it has worked out are shared."""
        twin = copy(self)
        twin._terms, twin._slant, twin._by_months, twin._by_dates = terms, slant, {}, {}
        return twin

    def _stages_on(self, day: date) -> list[Recipe]:
        stages = [stage for stage in self._stages if not stage.opened_by or stage.opened_by.for_dates_from <= day]
        while self._rebased and stages[1:] and self._is_over(stages[0], stages[1].opened_by):
            stages = [replace(stages[1], opened_by=None), *stages[2:]]
        return stages

    def _is_over(self, stage: Recipe, closing: Changeover | None) -> bool:
        assert closing
        past_meeting = (self._first_month(stage, part) > closing.meeting(part.term.symbol) for part in stage.parts)
        return closing.for_dates_from <= self._base_date or any(past_meeting)

    def has_means(self, day: date) -> bool:
        return self._stages_on(day)[-1].clause.has_means

    def movement(self, day: date, installed: date | None = None, means: bool = True) -> Movement:
        """Without `means`, a quarterly term takes the single value of the date's own month."""
        key = day.replace(day=1) if self.is_monthly else day, installed, means
        if (found := self._by_dates.get(key)) is None:
            stages = self._stages_on(day)
            last = tuple(self._current_months(part, day, installed, means) for part in stages[-1].parts)
            if self._slant.shifts:
                later = [self._slant.shift(False, part.symbol, part.term.symbol) for part in stages[-1].parts]
                last = tuple(
                    [tuple([m.plus(n) for m in each]) if n else each for each, n in zip(last, later, strict=True)]
                )
            begun = sum(stage.opened_by.for_dates_from <= day for stage in self._stages if stage.opened_by)
            if (begun, last) not in self._by_months:
                self._by_months[begun, last] = self._work(stages, last)
            found = self._by_dates[key] = self._by_months[begun, last]
        return found

    def _current_months(self, part: Part, day: date, installed: date | None, means: bool) -> Months:
        if part.term.follows_installation:
            if installed is None:
                raise Refused(f"{part.label} follows the date of installation, which is not given.")
            day = installed
        if not (part.term.quarterly and means):
            return (part.lag.month_for(day),)
        start = self._terms.quarters_from or part.term.base_lag.month_for(self._base_date).plus(1)
        if Month.of(day) < start:
            raise Refused(f"{show_date(day)} is before the first quarter, which starts in {start}.")
        first = start.plus(Month.of(day).since(start) // 3 * 3)
        return tuple(first.through(first.plus(2)))

    def _work(self, recipes: Sequence[Recipe], last: Sequence[Months]) -> Movement:
        spans = []
        for recipe, following in zip(recipes, [*recipes[1:], None], strict=True):
            closing = following.opened_by if following else None
            ends = [(closing.meeting(p.term.symbol),) for p in recipe.parts] if closing else last
            spans.append([(self._first_month(recipe, p), end) for p, end in zip(recipe.parts, ends, strict=True)])
        if len(recipes) > 1:
            _check_spans(recipes, spans)
        return Movement(tuple(map(self._move, recipes, spans)))

    def _first_month(self, recipe: Recipe, part: Part) -> Month:
        if recipe.opened_by:
            return recipe.opened_by.meeting(part.term.symbol)
        month = part.term.base_lag.month_for(self._base_date)
        return month.plus(self._slant.shift(True, part.symbol, part.term.symbol)) if self._slant.shifts else month

    def _term(self, recipe: Recipe, part: Part, first: Month, last: Months) -> TermWorking:
        key = id(part), first, last, self._terms.mean_places
        if key not in self._term_workings:
            library = self._lookup.library
            circular = library.circulars.get(recipe.clause.circular)
            base, *currents = [self._lookup.read(part.series, month, circular) for month in (first, *last)]
            for reading in currents:
                for link in set(base.links) ^ set(reading.links) if reading.links != base.links else ():
                    link.check_crossing(library)
            current = Mean(tuple(currents), self._terms.mean_places) if currents[1:] else currents[0]
            self._term_workings[key] = TermWorking(part, library.one_series(part.series), base, current)
        return self._term_workings[key]

    def _move(self, recipe: Recipe, months: Sequence[tuple[Month, Months]]) -> Move:
        terms = tuple([self._term(recipe, part, *span) for part, span in zip(recipe.parts, months, strict=True)])
        # In whole numbers, which is several times quicker than adding fractions.
        top, bottom = recipe.fixed.as_integer_ratio()
        for term in terms:
            base, current = term.base.number, term.current.number
            if base is None or current is None:
                return Move(recipe, terms, None)
            (a, b), (c, d), (e, g) = (
                term.part.weight.as_integer_ratio(),
                current.as_integer_ratio(),
                base.as_integer_ratio(),
            )
            top, bottom = top * b * d * e + bottom * a * c * g, bottom * b * d * e
            if not (c and e):
                raise Refused("A link rounds a value to zero. Give the link more places.")
        if recipe.clause.additive:
            return Move(recipe, terms, sum([term.difference for term in terms], Fraction()))
        if self._slant.ratio_places is not None or self._slant.percent_places is not None:
            return Move(recipe, terms, _of_rounded_terms(recipe, terms, self._slant))
        divisor, scale = recipe.divisor.as_integer_ratio()
        return Move(recipe, terms, Fraction(top * scale, bottom * divisor))


def _of_rounded_terms(recipe: Recipe, terms: Sequence[TermWorking], slant: Slant) -> Fraction:
    """The factor, where each ratio, or each term's percentage, is rounded apart."""
    share = 100 / Fraction(recipe.divisor)
    rises = (Fraction(each.part.weight) * (near(each.ratio, slant.ratio_places) - 1) for each in terms if each.ratio)
    return 1 + sum((near(rise * share, slant.percent_places) for rise in rises), Fraction()) / 100


def _in_rounded_amounts(move: Move, start: Decimal, places: int) -> Fraction:
    """The factor, where what each term adds to the price is rounded apart."""
    price, recipe = Fraction(start), move.recipe
    amounts = (
        t.difference if recipe.clause.additive else price * t.rise / Fraction(recipe.divisor) for t in move.terms
    )
    return 1 + sum((near(amount, places) for amount in amounts), Fraction()) / price


def working(
    movement: Movement,
    quoted: Decimal,
    terms: Terms,
    by_value: bool = False,
    rules: Rules = TODAY,
    slant: Slant = UNSLANTED,
) -> Working:
    stages = []
    start: Decimal | None = quoted
    exact = Fraction(quoted) if by_value else None
    for recipe, pairs, change in movement.moves:
        if start is None or change is None:
            stages.append(Stage(recipe, pairs, start, None, None, None, by_value))
            start = exact = None
            continue
        factor = 1 + change / Fraction(start) if recipe.clause.additive else change
        if slant.amount_places is not None:
            factor = _in_rounded_amounts(Move(recipe, pairs, change), start, slant.amount_places)
        rounded_factor = None if terms.factor_places is None else rounded(factor, terms.factor_places)
        factor = factor if rounded_factor is None else Fraction(rounded_factor)
        if exact is not None:
            exact *= factor
            price = quoted + rounded(exact - Fraction(quoted))
        elif terms.price_places == 0 and start % 1 and rules.rounds_the_change:
            # Rounding a price that has paise would make a variation out of nothing.
            price = start + rounded_product(start, factor - 1, 0)
        else:
            price = rounded_product(start, factor, terms.price_places)
        if price <= 0:
            raise Refused(f"The formula gives a price of {money(price)}. Check the factors and their units.")
        stages.append(Stage(recipe, pairs, start, factor, price, rounded_factor, by_value))
        start = price
    return Working(quoted, tuple(stages), movement, start, exact)


def _check_spans(recipes: Sequence[Recipe], spans: Sequence[Sequence[tuple[Month, Months]]]) -> None:
    """A clause alone may look back past its base month, as GIS copper does. A stage may not."""
    for number, (recipe, months) in enumerate(zip(recipes, spans, strict=True)):
        for part, (first, (last, *_)) in zip(recipe.parts, months, strict=True):
            if first > last:
                changeover = recipes[max(number, 1)].opened_by
                assert changeover
                alone = recipes[1 if number == 0 else number - 1].clause
                raise Refused(
                    f"With the changeover for dates from {show_date(changeover.for_dates_from)}, stage "
                    f"{number + 1} would run backwards: {part.label} from {first} to {last}. "
                    f"Use one clause alone, such as {alone.id}."
                )
