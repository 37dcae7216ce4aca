"""Finds the readings that reach someone else's figure. A coincidence is worse than no answer."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from pvc_desktop.notation.numbers import ONE, ZERO, rounded
from pvc_desktop.pricing.alternatives import Alternative, Repricer, Way, alternatives
from pvc_desktop.pricing.contract import LOT_DATES, Lot
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.pricing.taxes import taxes_on
from pvc_desktop.progress import checkpoint

PAISA = Decimal("0.01")
# No reading is given where more than this share of the amounts about their figure would get one.
_BY_CHANCE = Decimal("0.006")
_FEW_LOTS, _SAMPLE = 200, 9
# Of half a step each, in a unit's price, on both sides together.
_MOST_ROUNDINGS = 12


class Figure(NamedTuple):
    """Their amount, and the places to which they gave it."""

    amount: Decimal
    places: int

    @classmethod
    def of(cls, amount: Decimal) -> "Figure":
        return cls(amount, min(max(-int(amount.as_tuple().exponent), 0), 2))

    def leeway(self, lots: int) -> Decimal:
        """Its own rounding, and a paisa a lot."""
        return (Decimal(5).scaleb(-self.places - 1) if self.places < 2 else ZERO) + PAISA * lots


class Match(NamedTuple):
    """`lots` is how many it reproduces, where each has a figure of its own."""

    way: Way
    amount: Decimal
    lots: int = 0


class Explanation(NamedTuple):
    """Where it is `too_round`, some reading reaches their figure, but so would one for many a figure near it."""

    ours: Decimal
    theirs: Decimal
    agrees: bool = False
    matches: Sequence[Match] = ()
    too_round: bool = False


class _Group(NamedTuple):
    """Lots whose variation is the same share of their value, but for rounding. `line` has the dearest."""

    line: Line
    scale: Decimal
    units: Decimal


class Explainer:
    """For some lines that have a price. `earlier` has the other figures that an index value has had."""

    def __init__(self, pricer: ContractPricer, lines: Sequence[Line], earlier: Mapping[Key, Sequence[Value]]) -> None:
        self.pricer, self.lines = pricer, lines
        self.repricer = Repricer(pricer)
        self._alternatives = alternatives(pricer, [line.price for line in lines if line.price], earlier)
        self._pairs: dict[Way, Decimal] = {}
        self._exact: dict[Way, Decimal | None] = {}
        self.ours = sum((line.amount for line in lines), ZERO)

    def _amounts(self, way: Way, lines: Sequence[Line]) -> list[Decimal] | None:
        """Before GST. None where the reading needs a value that is not stored."""
        checkpoint()
        prices, amounts = self.repricer.prices(way, (line.price.lot for line in lines if line.price)), []
        for line in lines:
            if (due := next(prices).due if line.price else line.due) is None:
                return None
            amounts.append(due - line.deducted)
        return amounts

    def _total(self, way: Way, lines: Sequence[Line]) -> Decimal | None:
        if (amounts := self._amounts(way, lines)) is None:
            return None
        taxed = zip((line.gst_percent for line in lines), amounts, strict=True)
        taxes = taxes_on(taxed, self.pricer.contract.gst_kind) if way and way[-1].kind == "tax" else ()
        return sum(amounts, ZERO) + sum(tax.amount for tax in taxes)

    def explain(self, theirs: Figure) -> Explanation:
        """One reading at a time, and two as well for one lot whose figure has paise."""
        leeway, found = theirs.leeway(len(self.lines)), Explanation(self.ours, theirs.amount)
        if abs(self.ours - theirs.amount) <= leeway:
            return found._replace(agrees=True)
        totals = self._singly(theirs.amount, leeway)
        reaching = [way for way, total in totals.items() if abs(total - theirs.amount) <= leeway]
        if not reaching and len(self.lines) == 1 and theirs.places == 2:
            totals = self._pairs = self._pairs or self._in_pairs(totals)
            reaching = [way for way, total in totals.items() if abs(total - theirs.amount) <= leeway]
        telling = [
            way
            for way in reaching
            if self._is_telling(
                theirs, leeway if totals[way] != theirs.amount or theirs.places < 2 else ZERO, totals.values()
            )
        ]
        # A term that the contract lacks is only supposed where nothing plainer reaches their figure.
        guesses = {way: sum(each.guess for each in way) for way in telling}
        matches = [Match(way, totals[way]) for way in telling if guesses[way] == min(guesses.values())]
        return found._replace(matches=matches, too_round=bool(reaching and not telling))

    def _is_telling(self, theirs: Figure, leeway: Decimal, totals: Iterable[Decimal]) -> bool:
        """Whether few of the amounts that lie as near ours as theirs does, or within a hundredth, get a reading."""
        reach = max(2 * abs(theirs.amount - self.ours), abs(self.ours) / 100)
        covered, last = ZERO, self.ours - reach
        step = Decimal(1).scaleb(-theirs.places)
        width = max(step, 2 * leeway) + (PAISA if theirs.places == 2 and leeway else ZERO)
        for total in sorted(total for total in set(totals) if total != self.ours and abs(total - self.ours) <= reach):
            covered, last = covered + min(width, total - last), total
        return covered <= 2 * reach * _BY_CHANCE

    def _singly(self, theirs: Decimal, leeway: Decimal) -> dict[Way, Decimal]:
        """For many lots, a total that cannot be near theirs is only estimated."""
        groups = self._groups() if len(self.lines) > _FEW_LOTS else []
        is_worth_it = 0 < 2 * len(groups) < len(self.lines)
        totals: dict[Way, Decimal] = {}
        for each in self._alternatives:
            total, error = self._estimate(each, groups) if is_worth_it and each.kind != "tax" else (theirs, PAISA)
            if total is not None and error and abs(total - theirs) <= leeway + error:
                if (each,) not in self._exact:
                    self._exact[each,] = self._total((each,), self.lines)
                total = self._exact[each,]
            if total is not None:
                totals[each,] = total
        return totals

    def _estimate(self, each: Alternative, groups: Sequence[_Group]) -> tuple[Decimal | None, Decimal]:
        """The total, and how far out that may be."""
        if (amounts := self._amounts((each,), [group.line for group in groups])) is None:
            return None, ZERO
        changes = [(group, amount - group.line.amount) for group, amount in zip(groups, amounts, strict=True)]
        moved = sum(group.units for group, change in changes if change or each.kind == "rounding")
        places = (
            self.pricer.contract.terms.price_places,
            each.terms.get("price_places"),
            each.slant.get("amount_places"),
        )
        total = self.ours + sum(group.scale * change for group, change in changes)
        return rounded(total), _MOST_ROUNDINGS * moved * (ONE if 0 in places else PAISA)

    def _groups(self) -> list[_Group]:
        contract, alike = self.pricer.contract, defaultdict[Hashable, list[tuple[Decimal, Lot, Line]]](list)
        choices = {
            item.code: repr((item.clause, item.options, item.changeovers, item.amendments)) for item in contract.items
        }
        for line in self.lines:
            if (price := line.price) and price.unit and not line.is_agreed:
                lot, working = price.lot, price.unit.by_clause
                is_additive = any(stage.recipe.clause.additive for stage in working.stages)
                stands_alone = is_additive or lot.returns or contract.by_code[lot.item].schedule
                dates = self._as_they_count(lot)
                alike[lot.key if stands_alone else (choices[lot.item], working.by_value, dates)].append(
                    (working.quoted, lot, line)
                )
        groups = []
        for members in alike.values():
            quoted, lot, line = max(members, key=lambda member: (member[0], member[1].quantity))
            scale = sum(price * each.quantity for price, each, _ in members) / (quoted * lot.quantity)
            groups.append(_Group(line, scale, scale + sum(each.quantity + 1 for _, each, _ in members)))
        return groups

    def _as_they_count(self, lot: Lot) -> Hashable:
        """A lot's dates or, where that is enough, their months and their order among those that bear on it."""
        contract, days = self.pricer.contract, [getattr(lot, name) for name in LOT_DATES]
        item = contract.by_code[lot.item]
        if item.amendments or not self.pricer.engine(item, contract.base_date).is_monthly:
            return tuple(days)
        in_order = sorted(filter(None, (*days, contract.due, contract.extended_to)))
        return tuple(
            [day and (day.year, day.month, in_order.index(day)) for day in (*days, contract.due, contract.extended_to)]
        )

    def _in_pairs(self, singles: Mapping[Way, Decimal]) -> dict[Way, Decimal]:
        """A term or date that changes nothing alone may do so beside another month."""
        idle_alone = {each for (each,), total in singles.items() if total == self.ours}
        usable = [
            each
            for each in self._alternatives
            if each not in idle_alone or (each.kind in ("terms", "rounding") and not each.guess)
        ]
        totals: dict[Way, Decimal] = {}
        for pair in combinations(usable, 2):
            if pair[0].slot != pair[1].slot and (total := self._total(pair, self.lines)) is not None:
                totals[pair] = total
        return totals

    def of_each(self, figures: Sequence[Figure]) -> tuple[int, list[Match]]:
        """For lines that each have a figure: how many ours reproduces, and the readings that would reproduce most."""

        def reproduced(way: Way, numbers: Iterable[int]) -> list[tuple[Decimal, bool]]:
            totals = ((self._total(way, [self.lines[at]]), figures[at]) for at in numbers)
            return [(t or ZERO, t is not None and abs(t - f.amount) <= f.leeway(1)) for t, f in totals]

        every = range(len(figures))
        others = [at for at in every if abs(self.lines[at].amount - figures[at].amount) > figures[at].leeway(1)]
        ours, matches = len(figures) - len(others), []
        if len(figures) == 1:
            return ours, [match._replace(lots=1) for match in self.explain(figures[0]).matches]
        sample = others[:: len(others) // _SAMPLE + 1]
        for each in self._alternatives if others[1:] else ():
            if sum(fits for _, fits in reproduced((each,), sample)) >= max(2, len(sample) // 3):
                results = reproduced((each,), every)
                if (count := sum(fits for _, fits in results)) > max(ours, len(figures) // 2):
                    pairs = zip(results, self.lines, strict=True)
                    total = sum((amount if fits else line.amount for (amount, fits), line in pairs), ZERO)
                    matches.append(Match((each,), total, count))
        most = max((match.lots for match in matches), default=0)
        return ours, [match for match in matches if match.lots == most]
