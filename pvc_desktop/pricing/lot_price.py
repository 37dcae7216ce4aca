"""What each lot of a contract is due: the clause's price, then the purchaser's terms."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import EXACT, ZERO, grouped, rounded
from pvc_desktop.pricing.contract import Contract, Item, Lot
from pvc_desktop.pricing.engine import Engine
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Lookup, Reading
from pvc_desktop.pricing.lot_dates import Timing, timings
from pvc_desktop.pricing.series import Values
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
    quoted = by_clause.quoted
    variation = by_clause.price - quoted
    steps = []
    lower = False
    if at_ready and at_ready.price is not None:
        if lower := at_ready.price < by_clause.price:
            steps.append(Adjustment("late", "Late, and cheaper when ready", variation, at_ready.price - quoted))
            variation = steps[-1].after
        if terms.late_rule == "no-increase" and variation > 0:
            steps.append(Adjustment("late", "Late, so no increase", variation, ZERO))
            variation = ZERO
    variation, further = terms.apply(quoted, variation)
    return UnitPrice(by_clause, at_ready, lower, variation, (*steps, *further))


class LotPrice(NamedTuple):
    """A lot with its amount, or with the reason why it has none yet."""

    lot: Lot
    delivery: Timing | None = None
    installation: Timing | None = None
    unit: UnitPrice | None = None
    due: Decimal | None = None
    obstacle: str = ""

    @property
    def missing(self) -> tuple[Reading, ...]:
        return self.unit.missing if self.unit and self.due is None else ()

    @property
    def late(self) -> bool:
        return any(timing and timing.late for timing in (self.delivery, self.installation))

    def date_of(self, timing: Timing) -> date:
        return timing.ready if self.unit and self.unit.ready_was_lower else timing.counted

    @property
    def day(self) -> date | None:
        """The date whose price was used."""
        return self.date_of(self.delivery) if self.delivery else None

    def reasons(self) -> Iterator[str]:
        """Which date counted, and why."""
        for start, timing in (("Priced at", self.delivery), ("Installation is priced at", self.installation)):
            if timing and self.date_of(timing) != timing.counted:
                yield f"{start} {show_date(timing.ready)}: {timing.facts}, and the price was lower when ready."
            elif timing:
                yield f"{start} {show_date(timing.counted)}: {timing.reason}."


class ContractPricer:
    """Prices any number of one contract's lots from values that are already in memory."""

    def __init__(self, contract: Contract, library: Library, values: Values) -> None:
        self.contract = contract
        self.library = library
        self.lookup = Lookup(library, values, contract.links)
        self._engines: dict[str, tuple[Engine, bool]] = {}
        self._units: dict[tuple[Working, Working | None], UnitPrice] = {}

    def engine(self, item: Item, quoted: Decimal, base_date: date) -> Engine:
        stages = self.contract.stages(item, self.library)
        if stages[0].clause.renews:
            # A year that starts after a changeover has had it, and runs under the later stage alone.
            done = sum(stage.opened_by.for_dates_from <= base_date for stage in stages if stage.opened_by)
            stages = (replace(stages[done], opened_by=None), *stages[done + 1 :])
        return Engine(stages, quoted, base_date, self.lookup, self.contract.terms)

    def price(self, lot: Lot) -> LotPrice:
        """Never refuses: a lot that cannot be priced says why, and holds up no other."""
        try:
            return self.price_or_refuse(lot)
        except Refused as refusal:
            return LotPrice(lot, obstacle=" ".join(fault.text for fault in refusal.faults))

    def price_or_refuse(self, lot: Lot) -> LotPrice:
        engine, has_installation = self._engine_for(lot.item)
        delivery, installation = timings(lot, self.contract)
        if not has_installation:
            installation = None
        elif installation is None:
            return LotPrice(lot, delivery, obstacle="Waits for its installation date.")
        by_clause = engine.working(delivery.counted, installation.counted if installation else None)
        at_ready = None
        if self.contract.terms.late_rule != "clause" and (delivery.late or (installation and installation.late)):
            at_ready = engine.working(delivery.ready, installation.ready if installation else None)
        unit = self._units.get((by_clause, at_ready))
        if unit is None:
            unit = self._units[by_clause, at_ready] = unit_price(self.contract.terms, by_clause, at_ready)
        due = None if unit.variation is None else rounded(EXACT.multiply(unit.variation, lot.quantity))
        return LotPrice(lot, delivery, installation, unit, due)

    def check_item(self, code: str) -> None:
        """Refuse an item that cannot have lots."""
        self._engine_for(code)

    def _engine_for(self, code: str) -> tuple[Engine, bool]:
        if code not in self._engines:
            item = self.contract.item(code)
            clause = self.library.clause(item.clause)
            if clause.renews:
                raise Refused(f"Item {code} renews year by year, so it has a schedule and no lots.")
            self._engines[code] = (self.engine(item, item.price, self.contract.base_date), clause.has_installation)
        return self._engines[code]


def lot_warnings(contract: Contract, lots: Iterable[Lot]) -> list[str]:
    warnings = []
    delivered: dict[str, Decimal] = defaultdict(Decimal)
    for lot in lots:
        delivered[lot.item] += lot.quantity
        if lot.due and lot.extended_to and lot.extended_to < lot.due:
            warnings.append(f"Lot {lot.key} is extended to a date before its due date.")
    for item in contract.items:
        if item.quantity is not None and delivered[item.code] > item.quantity:
            warnings.append(
                f"Item {item.code}: the lots total {grouped(delivered[item.code])}, "
                f"more than the {grouped(item.quantity)} ordered."
            )
    return warnings
