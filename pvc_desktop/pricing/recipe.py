"""A clause with a contract's choices applied, checked before any value is looked up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, plain
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.clause import Changeover, Clause, Lag, Options, Term
from pvc_desktop.pricing.library import Library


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


@dataclass(frozen=True)
class Recipe:
    """One stage's formula. `opened_by` is the changeover that starts it, if it is not the first."""

    clause: Clause
    options: Options
    fixed: Decimal
    parts: tuple[Part, ...]
    notes: tuple[str, ...] = ()
    opened_by: Changeover | None = None

    @property
    def divisor(self) -> Decimal:
        return self.fixed + sum(part.weight for part in self.parts)


def as_written(clause: Clause) -> Recipe:
    """The clause as its circular prints it, with a basket as one term. For showing, not for pricing."""
    parts = tuple(Part(term.symbol, term, term.series, term.weight, term.lag) for term in clause.terms)
    return Recipe(clause, Options(), clause.fixed, parts)


def recipes(
    library: Library, clause_id: str, options: Options, changeovers: Sequence[Changeover] = (), automatic: bool = True
) -> tuple[Recipe, ...]:
    """Every stage that an item can go through, in order."""
    faults = Faults()
    with faults.at("clause"):
        clause = library.clause(clause_id)
    faults.refuse()
    stages = [_recipe(library, clause, options, None)]
    places = [(changeover, f"changeover[{n}]") for n, changeover in enumerate(changeovers, 1)]
    built_in = clause.changeover if automatic else None
    if built_in and not any(c.for_dates_from <= built_in.for_dates_from for c in changeovers):
        places.insert(0, (built_in, "changeover"))
    for changeover, place in places:
        with faults.at(place):
            stages.append(_next_stage(library, stages[-1], changeover))
    faults.refuse()
    return tuple(stages)


def _next_stage(library: Library, before: Recipe, changeover: Changeover) -> Recipe:
    clause = library.clause(changeover.clause)
    faults = Faults()
    symbols = [term.symbol for term in (*before.clause.terms, *clause.terms)]
    for symbol in changeover.months:
        if symbol not in symbols:
            faults.add(f"Neither stage has a term “{symbol}”. They have {listed(symbols)}.", "months")
    for symbol in changeover.lags:
        if clause.term(symbol) is None:
            faults.add(_no_term(clause, symbol), "lags")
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


def _recipe(library: Library, clause: Clause, options: Options, opened_by: Changeover | None) -> Recipe:
    _check(library, clause, options)
    fixed = clause.fixed
    parts: list[Part] = []
    notes: list[str] = []
    for term in clause.terms:
        if term.symbol in (options.without or ()):
            fall = "" if clause.additive else f", and the divisor falls by {plain(term.weight)}"
            notes.append(f"{term.without_label or 'As agreed'}: {term.symbol} is left out{fall}.")
            continue
        part = Part(
            term.symbol,
            term,
            options.use.get(term.symbol, term.series),
            options.weights.get(term.symbol, term.weight),
            Lag(opened_by.lags[term.symbol]) if opened_by and term.symbol in opened_by.lags else term.lag,
        )
        if part.lag != term.lag:
            notes.append(f"{term.symbol} has a lag of {part.lag} here; the clause says {term.lag}.")
        if term.basket:
            basket = {code: weight for code, weight in (options.currency or {}).items() if weight}
            parts += (replace(part, symbol=c, series=term.basket[c], weight=w) for c, w in basket.items())
            declared = sum(basket.values(), ZERO)
            fixed += term.weight - declared
            notes += _basket_notes(term, declared)
        else:
            parts.append(part)
            successors = (series.id for series in library.lineage(term.series) if opened_by)
            if part.series not in (*term.all_series, *successors):
                notes.append(
                    f"{term.symbol} uses {library.series[part.series].title}, a departure from the clause, "
                    f"which names {library.one_series(term.series).title}."
                )
    recipe = Recipe(clause, options, fixed, tuple(parts), tuple(notes), opened_by)
    if not clause.additive and not recipe.divisor:
        raise Refused("Every term is left out, so nothing is left to price.")
    return recipe


def _basket_notes(term: Term, declared: Decimal) -> Iterator[str]:
    if declared < term.weight:
        yield (
            f"The currency basket takes {plain(declared)} of {term.symbol}'s weight of {plain(term.weight)}. "
            f"The remaining {plain(term.weight - declared)} is treated as fixed; the clause is silent on this."
        )
    if term.basket_note_above is not None and declared > term.basket_note_above:
        yield (
            f"The basket of {plain(declared)} is above the {plain(term.basket_note_above)} that the circular's "
            f"note mentions, and within the formula's {term.symbol} weight of {plain(term.weight)}."
        )
