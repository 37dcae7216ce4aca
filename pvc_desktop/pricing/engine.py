"""From a quoted price and two dates to a working."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import money, rounded
from pvc_desktop.pricing.links import Lookup
from pvc_desktop.pricing.recipe import Part, Recipe
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.pricing.working import Stage, TermWorking, Working


class Engine:
    """Prices one item at any date. Dates that lead to the same months share one working."""

    def __init__(
        self, stages: Sequence[Recipe], quoted: Decimal, base_date: date, lookup: Lookup, terms: Terms
    ) -> None:
        self._stages = stages
        self._quoted = quoted
        self._base_date = base_date
        self._lookup = lookup
        self._terms = terms
        in_days = any(part.lag.in_days for stage in stages for part in stage.parts)
        self._day_matters = in_days or any(s.opened_by and s.opened_by.for_dates_from.day > 1 for s in stages)
        self._by_months: dict[tuple[int, tuple[Month, ...]], Working] = {}
        self._by_dates: dict[tuple[date, date | None], Working] = {}

    def working(self, day: date, installed: date | None = None) -> Working:
        if not self._day_matters:
            day = day.replace(day=1)
        if (day, installed) not in self._by_dates:
            stages = [s for s in self._stages if not s.opened_by or s.opened_by.for_dates_from <= day]
            last_months = tuple(_last_month(part, day, installed) for part in stages[-1].parts)
            key = (len(stages), last_months)
            if key not in self._by_months:
                self._by_months[key] = self._work(stages, last_months)
            self._by_dates[day, installed] = self._by_months[key]
        return self._by_dates[day, installed]

    def _work(self, recipes: Sequence[Recipe], last_months: Sequence[Month]) -> Working:
        spans = []
        for recipe, following in zip(recipes, [*recipes[1:], None], strict=True):
            closing = following.opened_by if following else None
            ends = [closing.meeting(p.term.symbol) for p in recipe.parts] if closing else last_months
            spans.append([(self._first_month(recipe, p), end) for p, end in zip(recipe.parts, ends, strict=True)])
        if len(recipes) > 1:
            _check_spans(recipes, spans)
        stages = []
        price: Decimal | None = self._quoted
        for recipe, months in zip(recipes, spans, strict=True):
            stages.append(self._stage(recipe, months, price))
            price = stages[-1].price
        return Working(self._quoted, tuple(stages))

    def _first_month(self, recipe: Recipe, part: Part) -> Month:
        if recipe.opened_by:
            return recipe.opened_by.meeting(part.term.symbol)
        return part.term.base_lag.month_for(self._base_date)

    def _stage(self, recipe: Recipe, months: Sequence[tuple[Month, Month]], quoted: Decimal | None) -> Stage:
        library, read = self._lookup.library, self._lookup.read
        circular = library.circulars.get(recipe.clause.circular)
        terms = tuple(
            TermWorking(
                part,
                library.one_series(part.series),
                read(part.series, first, circular),
                read(part.series, last, circular),
            )
            for part, (first, last) in zip(recipe.parts, months, strict=True)
        )
        for term in terms:
            for link in set(term.base.links) ^ set(term.current.links):
                link.check_crossing(library)
        known = [(Fraction(term.part.weight), *term.numbers) for term in terms if term.numbers]
        if quoted is None or len(known) < len(terms):
            return Stage(recipe, terms, quoted, None, None)
        if not all(base and current for _, base, current in known):
            raise Refused("A link rounds a value to zero. Give the link more places.")
        if recipe.clause.additive:
            change = sum(weight * (current - base) for weight, base, current in known)
            factor = 1 + change / Fraction(quoted)
        else:
            bracket = Fraction(recipe.fixed) + sum(weight * current / base for weight, base, current in known)
            factor = bracket / Fraction(recipe.divisor)
        places = self._terms.factor_places
        rounded_factor = None if places is None else rounded(factor, places)
        factor = factor if rounded_factor is None else Fraction(rounded_factor)
        price = rounded(Fraction(quoted) * factor, self._terms.price_places)
        if price <= 0:
            raise Refused(f"The formula gives a price of {money(price)}. Check the factors and their units.")
        return Stage(recipe, terms, quoted, factor, price, rounded_factor)


def _last_month(part: Part, day: date, installed: date | None) -> Month:
    if not part.term.follows_installation:
        return part.lag.month_for(day)
    if installed is None:
        raise Refused(f"{part.label} follows the date of installation, which is not given.")
    return part.lag.month_for(installed)


def _check_spans(recipes: Sequence[Recipe], spans: Sequence[Sequence[tuple[Month, Month]]]) -> None:
    """A clause alone may look back past its base month, as GIS copper does. A stage may not."""
    for number, (recipe, months) in enumerate(zip(recipes, spans, strict=True)):
        for part, (first, last) in zip(recipe.parts, months, strict=True):
            if first > last:
                changeover = recipes[max(number, 1)].opened_by
                assert changeover
                alone = recipes[1 if number == 0 else number - 1].clause
                raise Refused(
                    f"With the changeover for dates from {show_date(changeover.for_dates_from)}, stage "
                    f"{number + 1} would run backwards: {part.label} from {first} to {last}. "
                    f"Use one clause alone, such as {alone.id}."
                )
