"""A clause with a contract's choices applied, checked before any value is looked up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.errors import Fault, Faults, Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, plain
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.clause import Changeover, Clause, Lag, Options, Term
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.rules import TODAY, Rules
from pvc_desktop.pricing.series import Series

_NO_FACTOR = "In a sheet, match its column. Give 0 only if the item has none of that material."


@dataclass(frozen=True)
class Part:
    """One ratio as it will be priced: a term, or one currency of a basket."""

    symbol: str
    term: Term
    series: str
    weight: Decimal
    lag: Lag

    @property
    def label(self) -> str:
        return self.symbol if self.term.basket else self.term.label or self.symbol

    @property
    def base_label(self) -> str:
        return self.term.base_label or self.label


class Departure(NamedTuple):
    """A way in which a stage is not its clause as written, with the particulars by name."""

    kind: str
    particulars: tuple[tuple[str, object], ...]


def _departure(kind: str, **particulars: object) -> Departure:
    return Departure(kind, tuple(particulars.items()))


@dataclass(frozen=True)
class Recipe:
    """One stage's formula. `opened_by` is the changeover that starts it, if it is not the first."""

    clause: Clause
    options: Options
    fixed: Decimal
    parts: tuple[Part, ...]
    departures: tuple[Departure, ...] = ()
    opened_by: Changeover | None = None

    @cached_property
    def divisor(self) -> Decimal:
        return self.fixed + sum(part.weight for part in self.parts)


def as_written(clause: Clause) -> Recipe:
    """The clause as its circular prints it, with a basket as one term. For showing, not for pricing."""
    parts = tuple(Part(term.symbol, term, term.series, term.weight, term.lag) for term in clause.terms)
    return Recipe(clause, Options(), clause.fixed, parts)


def recipes(
    library: Library,
    clause_id: str,
    options: Options,
    changeovers: Sequence[Changeover] = (),
    automatic: bool = True,
    base_date: date | None = None,
    rules: Rules = TODAY,
) -> tuple[Recipe, ...]:
    """Every stage that an item can go through, in order.

    A clause's own changeover is taken once, unless the item has one of its own by that date.
    """
    faults = Faults()
    with faults.at("clause"):
        clause = library.clause(clause_id)
    faults.refuse()
    if automatic and rules.chains_changeovers:
        _refuse_circle(library, clause)
    stages = [_recipe(library, clause, options, None, base_date)]
    waiting = [(changeover, f"changeover[{n}]") for n, changeover in enumerate(changeovers, 1)]
    met: set[str] = set()
    while True:
        clause, opened_by = stages[-1].clause, stages[-1].opened_by
        may_change = automatic and clause.id not in met and (rules.chains_changeovers or not met)
        own = clause.changeover if may_change else None
        met.add(clause.id)
        # An item that enters a clause after its revision has chosen the old one.
        chosen = own and opened_by in changeovers and opened_by and own.for_dates_from <= opened_by.for_dates_from
        if own and not chosen and all(own.for_dates_from < later.for_dates_from for later, _ in waiting):
            waiting.insert(0, (own, "changeover"))
        if not waiting:
            break
        changeover, place = waiting.pop(0)
        with faults.at(place):
            stages.append(_next_stage(library, stages[-1], changeover))
    faults.refuse()
    return tuple(map(_weighted, stages) if rules.drops_weightless_terms else stages)


def _weighted(recipe: Recipe) -> Recipe:
    return replace(recipe, parts=tuple(part for part in recipe.parts if part.weight))


def _refuse_circle(library: Library, clause: Clause) -> None:
    """A clause may change over to itself on other series or lags. That is one more stage, and no circle."""
    path = [clause.id]
    while (step := clause.changeover) and step.clause in library.clauses:
        if step.clause == clause.id and (step.lags or step.options != Options()):
            return
        if step.clause in path:
            circle = " to ".join([*path, step.clause])
            raise Refused(Fault(f"The clauses change over in a circle: {circle}.", "changeover"))
        clause = library.clauses[step.clause]
        path.append(clause.id)


def _next_stage(library: Library, before: Recipe, changeover: Changeover) -> Recipe:
    clause = library.clause(changeover.clause)
    faults = Faults()
    symbols = [term.symbol for term in (*before.clause.terms, *clause.terms)]
    for symbol in changeover.months:
        if symbol not in symbols:
            faults.add(f"Neither stage has a term “{symbol}”. They have {listed(symbols)}.", "months")
    for symbol in changeover.lags:
        if (term := clause.term(symbol)) is None:
            faults.add(_no_term(clause, symbol), "lags")
        elif term.quarterly:
            faults.add(f"{symbol} takes a quarter's mean, so it has no lag.", "lags")
    if earlier := before.opened_by:
        if changeover.for_dates_from <= earlier.for_dates_from:
            faults.add(
                f"The stages are out of order: the changeover for dates from "
                f"{show_date(changeover.for_dates_from)} follows that from {show_date(earlier.for_dates_from)}."
            )
        elif any(changeover.meeting(t.symbol) < earlier.meeting(t.symbol) for t in before.clause.terms):
            faults.add(
                f"The stages are out of order: they meet in {changeover.month}, "
                f"but the stages before them meet in {earlier.month}."
            )
    faults.refuse()
    return _recipe(library, clause, _carried(before.options, changeover.options, clause), changeover)


def _carried(earlier: Options, stated: Options, clause: Clause) -> Options:
    """Choices carry into the next stage by symbol, unless they are restated."""
    symbols = {term.symbol for term in clause.terms}
    without = stated.without
    if without is None:
        without = tuple(symbol for symbol in earlier.without or () if symbol in symbols)
    currency = stated.currency
    if currency is None and clause.basket:
        currency = earlier.currency
    use = {symbol: series for symbol, series in earlier.use.items() if symbol in symbols}
    weights = {s: w for s, w in earlier.weights.items() if s in symbols and clause.additive}
    return Options(without, {**use, **stated.use}, currency, {**weights, **stated.weights})


def _no_term(clause: Clause, symbol: str) -> str:
    return f"{clause.id} has no term “{symbol}”. It has {listed(term.symbol for term in clause.terms)}."


def _check(library: Library, clause: Clause, options: Options) -> None:
    faults = Faults()
    for place, symbols in (("without", options.without or ()), ("use", options.use), ("weights", options.weights)):
        for symbol in symbols:
            term = clause.term(symbol)
            if term is None:
                faults.add(_no_term(clause, symbol), place)
            elif place == "without" and not term.optional:
                faults.add(f"{clause.id} does not let {symbol} be left out.", place)
            elif place == "use" and term.basket:
                faults.add(f"{symbol} is a basket of currencies, so no one series can replace it.", place)
    for series in options.use.values():
        with faults.at("use"):
            library.one_series(series)
    if options.weights and not clause.additive:
        faults.add(f"{clause.id} has fixed weights. Only an additive clause takes factors per item.", "weights")
    settled = {*options.weights, *(options.without or ())}
    if lacking := [term.symbol for term in clause.terms if term.per_item and term.symbol not in settled]:
        faults.add(
            f"The clause needs this item's factor for {listed(lacking)}, from the order's table. {_NO_FACTOR}",
            "weights",
        )
    with faults.at("currency"):
        _check_basket(clause, options)
    faults.refuse()


def _check_basket(clause: Clause, options: Options) -> None:
    term = clause.basket
    if term is None:
        if options.currency is not None:
            raise Refused(f"{clause.id} has no currency basket.")
    elif options.currency is None:
        if term.symbol not in (options.without or ()):
            raise Refused(
                f"{clause.id} needs the agreed currency basket: weights for {listed(term.basket)}, or “none”."
            )
    elif unknown := [code for code in options.currency if code not in term.basket]:
        raise Refused(f"The basket cannot hold {listed(unknown)}, only {listed(term.basket)}.")
    elif (total := sum(options.currency.values(), ZERO)) > term.weight:
        raise Refused(f"The basket's weights sum to {plain(total)}, more than {term.symbol}'s {plain(term.weight)}.")


def _recipe(
    library: Library, clause: Clause, options: Options, opened_by: Changeover | None, base_date: date | None = None
) -> Recipe:
    _check(library, clause, options)
    fixed = clause.fixed
    parts: list[Part] = []
    departures: list[Departure] = []
    for term in clause.terms:
        if term.symbol in (options.without or ()):
            kind = "left_out" if clause.additive else "left_out_of_divisor"
            departures.append(_departure(kind, term=term.symbol, why=term.without_label, weight=term.weight))
            continue
        part = Part(
            term.symbol,
            term,
            options.use.get(term.symbol, term.series),
            options.weights.get(term.symbol, term.weight),
            Lag(opened_by.lags[term.symbol]) if opened_by and term.symbol in opened_by.lags else term.lag,
        )
        if part.lag != term.lag:
            departures.append(_departure("lag", term=term.symbol, used=part.lag, named=term.lag))
        if term.basket:
            basket = {code: weight for code, weight in (options.currency or {}).items() if weight}
            parts += (replace(part, symbol=c, series=term.basket[c], weight=w) for c, w in basket.items())
            declared = sum(basket.values(), ZERO)
            fixed += term.weight - declared
            departures += _of_basket(term, declared)
        else:
            parts.append(part)
            if part.weight and part.series not in term.all_series:
                departures += _of_series(library, part, opened_by, base_date)
    recipe = Recipe(clause, options, fixed, tuple(parts), tuple(departures), opened_by)
    if not clause.additive and not recipe.divisor:
        raise Refused("Every term is left out, so nothing is left to price.")
    return recipe


def successor_at_base(library: Library, term: Term, base_date: date) -> Series | None:
    """What serves at both dates, where the term's series ended before its base month."""
    month = term.base_lag.month_for(base_date)
    serving = next((series for series in library.lineage(term.series) if not series.ended_before(month)), None)
    return serving if serving and serving.id != term.series else None


def _of_series(library: Library, part: Part, opened_by: Changeover | None, base: date | None) -> Iterator[Departure]:
    named, used = library.one_series(part.term.series), library.series[part.series]
    succeeds = used in library.lineage(named.id)
    if succeeds and base and successor_at_base(library, part.term, base):
        yield _departure("successor", term=part.symbol, used=used.title, named=named.title, month=named.last_month)
    elif not (succeeds and opened_by):
        yield _departure("series", term=part.symbol, used=used.title, named=named.title)


def _of_basket(term: Term, declared: Decimal) -> Iterator[Departure]:
    weight, limit = term.weight, term.basket_note_above
    if declared < weight:
        yield _departure("small_basket", term=term.symbol, weight=weight, declared=declared, rest=weight - declared)
    if limit is not None and declared > limit:
        yield _departure("large_basket", term=term.symbol, weight=weight, declared=declared, limit=limit)
