"""Other readings of a contract, each as data for the one engine, and the amounts that they give."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from pvc_desktop.pricing.contract import Contract, Lot
from pvc_desktop.pricing.crossing import computed_factor, shared_years
from pvc_desktop.pricing.links import Link
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.series import Key, Value, Values
from pvc_desktop.pricing.slant import Shift, Slant
from pvc_desktop.pricing.terms import LATE_RULES, Terms
from pvc_desktop.pricing.working import Movement, distinct

# As good as no rounding of a unit's price.
UNROUNDED = 12
_USUAL_PERCENTS = {
    "ceiling_percent": (5, 10, 12, 15, 20, 25),
    "floor_percent": (5, 10, 15, 20),
    "adjustable_percent": (75, 80, 85, 90),
    "dead_band_percent": (2, 3, 5),
}


@dataclass(frozen=True, eq=False)
class Alternative:
    """One way in which a reading differs from ours. Two that fill one `slot` exclude each other.

    `adopts` has the terms that express it in a contract, if any do. A `guess` applies a term that the contract lacks.
    """

    kind: str
    slot: str
    slant: Mapping[str, Any] = field(default_factory=dict)
    shift: Shift | None = None
    terms: Mapping[str, Any] = field(default_factory=dict)
    link: Link | None = None
    values: Values = field(default_factory=dict)
    adopts: Mapping[str, Any] | None = None
    guess: bool = False


Way = tuple[Alternative, ...]


def _of_terms(kind: str, slot: str, guess: bool = False, /, **terms: Any) -> Alternative:
    return Alternative(kind, slot, terms=terms, adopts=terms, guess=guess)


def _dates(prices: Sequence[LotPrice], terms: Terms) -> Iterator[Alternative]:
    timings = [part.delivery for price in prices for part in price.portions if part.delivery]
    has_due, is_extended = any(each.due for each in timings), any(each.extended for each in timings)
    for name, ready_on in (("notified", "notice"), ("despatched", "despatch"), ("invoice_date", "")):
        if any(getattr(price.lot, name) for price in prices):
            if ready_on != terms.ready_on:
                yield Alternative(
                    "date", "date", {"counted": name}, adopts={"ready_on": ready_on} if ready_on else None
                )
            if has_due:
                yield Alternative("date", "date", {"counted": name, "outright": True})
    if has_due:
        yield Alternative("date", "date", {"counted": "due", "outright": True})
    if is_extended:
        yield Alternative("date", "date", {"unextended": True})
        yield Alternative("date", "date", {"counted": "due", "outright": True, "unextended": True})


def _shifts(movements: Sequence[Movement]) -> Iterator[Alternative]:
    """A mean may be a whole quarter out."""
    for at_base in (False, True):
        parts = [term.part for each in movements for term in each.moves[0 if at_base else -1].terms]
        symbols = list(dict.fromkeys(symbol for part in parts for symbol in (part.term.symbol, part.symbol)))
        for symbol in ("", *symbols) if symbols[1:] else ("",):
            has_mean = any(part.term.quarterly for part in parts if symbol in ("", part.symbol))
            for months in (-1, 1, -2, 2, -3, 3) if has_mean or not symbol else (-1, 1, -2, 2):
                kind = "base" if at_base else "month"
                yield Alternative(kind, f"{kind} {symbol}", shift=Shift(at_base, symbol, months))


def _values(used: Mapping[Key, Value], others: Mapping[Key, Sequence[Value]]) -> Iterator[Alternative]:
    unlike = {key: [each for each in others.get(key, ()) if each.number != value.number] for key, value in used.items()}
    for key, values in unlike.items():
        for value in {each.number: each for each in values}.values():
            yield Alternative("value", f"value {key}", values={key: value})
    # One release revises several values together.
    if len(every := {key: values[0] for key, values in unlike.items() if values}) > 1:
        yield Alternative("value", "values", values=every)


def _roundings(movements: Sequence[Movement], terms: Terms, by_quantity: bool) -> Iterator[Alternative]:
    clauses = [move.recipe.clause for each in movements for move in each.moves]
    choices: dict[str, Iterable[int | None]] = {
        "mean_places": (None, 2, 1, 0, 3) if any(clause.has_means for clause in clauses) else (),
        "factor_places": (None, 4, 2, 3, 5, 6),
        "price_places": (2, 0) if by_quantity else (),
    }
    for name, options in choices.items():
        yield from (_of_terms("rounding", name, **{name: each}) for each in options if each != getattr(terms, name))
    if by_quantity:
        yield Alternative("rounding", "price_places", terms={"price_places": UNROUNDED})
    of_each_term: dict[str, tuple[int, ...]] = {"amount_places": (2, 0)}
    if not all(clause.additive for clause in clauses):
        of_each_term = {"ratio_places": (4, 2, 3, 5), "percent_places": (2, 0, 1, 3)} | of_each_term
    for name, options in of_each_term.items():
        yield from (Alternative("rounding", "each term", {name: places}) for places in options)


def _terms(terms: Terms, has_late: bool) -> Iterator[Alternative]:
    for name, usual in _USUAL_PERCENTS.items():
        if getattr(terms, name) is not None:
            yield _of_terms("terms", name, **{name: None})
        for percent in (Decimal(each) for each in usual if each != getattr(terms, name)):
            yield _of_terms("terms", name, True, **{name: percent})
            if name == "dead_band_percent" and terms.dead_band_percent is None:
                yield _of_terms("terms", name, True, dead_band_percent=percent, dead_band_pays="excess")
    if terms.dead_band_percent is not None:
        yield _of_terms("terms", "dead band", dead_band_pays="excess" if terms.dead_band_pays == "whole" else "whole")
    yield from (
        _of_terms("terms", "late", late_rule=rule) for rule in LATE_RULES if has_late and rule != terms.late_rule
    )


def _links(pricer: ContractPricer, used: Iterable[Link]) -> Iterator[Alternative]:
    values = pricer.lookup.values
    for link in dict.fromkeys(used):
        series, others = pricer.library.one_series(link.series), []
        if series.official_factor and series.successor == link.successor:
            others.append(replace(link, factor=series.official_factor, computed_over=None))
        for year in shared_years(link.series, link.successor, values):
            factor = computed_factor(link.series, link.successor, year, values)
            others.append(replace(link, factor=factor, computed_over=year))
        others += (replace(link, places=places) for places in (None, 0, 1))
        for other in (each for each in others if (each.factor, each.places) != (link.factor, link.places)):
            yield Alternative("terms", f"link {link.series}", link=other, adopts={})


def alternatives(
    pricer: ContractPricer, prices: Sequence[LotPrice], earlier: Mapping[Key, Sequence[Value]]
) -> list[Alternative]:
    """Those that these lots leave room for, the simplest first. `earlier` has a value's other figures."""
    terms = pricer.contract.terms
    movements = list(dict.fromkeys(working.movement for price in prices for working in price.workings))
    readings = distinct(reading for each in movements for reading in each.readings)
    return [
        *_dates(prices, terms),
        *_shifts(movements),
        *_values({each.key: each.value for each in readings if each.value}, earlier),
        *_roundings(movements, terms, any(price.lot.value is None for price in prices)),
        *_terms(terms, any(part.delivery and part.delivery.due for price in prices for part in price.portions)),
        *_links(pricer, (link for each in readings for link in each.links)),
        *([Alternative("quantity", "quantity")] if any(price.lot.returns for price in prices) else ()),
        Alternative("tax", "tax"),
    ]


def can_adopt(way: Way) -> bool:
    return all(each.adopts is not None for each in way)


def _changed(contract: Contract, terms: Mapping[str, Any], way: Way) -> Contract:
    links = {link.series: link for link in (*contract.links, *(each.link for each in way if each.link))}
    return replace(contract, terms=replace(contract.terms, **terms), links=tuple(links.values()))


def adopted(contract: Contract, way: Way) -> Contract:
    return _changed(contract, {name: value for each in way for name, value in (each.adopts or {}).items()}, way)


class Repricer:
    """Prices lots under other readings. It keeps a pricer for each set of values and links."""

    def __init__(self, pricer: ContractPricer) -> None:
        self._ours = pricer
        self._pricers: dict[Way, ContractPricer] = {(): pricer}
        self._contracts: dict[Way, Contract] = {(): pricer.contract}

    def _pricer(self, way: Way) -> ContractPricer:
        ours = self._ours
        if (of_values := tuple([each for each in way if each.values or each.link])) not in self._pricers:
            values = {**ours.lookup.values, **{key: value for each in of_values for key, value in each.values.items()}}
            contract = _changed(ours.contract, {}, of_values)
            self._pricers[of_values] = ContractPricer(contract, ours.library, values, ours.turns, ours.rules)
        if (of_terms := tuple([each for each in way if each.terms])) not in self._contracts:
            terms = {name: value for each in of_terms for name, value in each.terms.items()}
            self._contracts[of_terms] = _changed(ours.contract, terms, ())
        slanting = {name: value for each in way for name, value in each.slant.items()}
        slant = Slant(**slanting, shifts=tuple([each.shift for each in way if each.shift]))
        return self._pricers[of_values].under(self._contracts[of_terms], slant)

    def prices(self, way: Way, lots: Iterable[Lot]) -> Iterator[LotPrice]:
        if any(each.kind == "quantity" for each in way):
            lots = (lot._replace(returns=()) for lot in lots)
        return map(self._pricer(way).price, lots)
