"""Prices any number of one contract's lots, from values that are already in memory."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import EXACT, ZERO, rounded
from pvc_desktop.pricing.contract import Contract, Item, Lot, LotKey
from pvc_desktop.pricing.engine import Engine, working
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Lookup
from pvc_desktop.pricing.lot_dates import slanted, timings
from pvc_desktop.pricing.lot_price import LotPrice, UnitPrice, unit_price
from pvc_desktop.pricing.rules import TODAY, Rules
from pvc_desktop.pricing.schedules import FIRST, Turn, keeps_its_dates, parts_of
from pvc_desktop.pricing.series import Values
from pvc_desktop.pricing.slant import UNSLANTED, Slant
from pvc_desktop.pricing.working import Movement, Working
from pvc_desktop.progress import checkpoint


class ContractPricer:
    """`turns` is what `turns_of` gives. A lot that it lacks is taken as its item's first.

    Contracts that are priced together, on one library and one set of values, may share a `pool` of engines.
    """

    def __init__(
        self,
        contract: Contract,
        library: Library,
        values: Values,
        turns: Mapping[LotKey, Turn] | None = None,
        rules: Rules = TODAY,
        pool: dict[Hashable, Engine] | None = None,
    ) -> None:
        self._pool = pool
        self.contract = contract
        self.rules = rules
        self.library = library
        self.lookup = Lookup(library, values, contract.links)
        self.turns = turns or {}
        self._slant = UNSLANTED
        self._origin: ContractPricer | None = None
        self._slanted: dict[Engine, Engine] = {}
        # Lots that share a working must share the object, since a statement lists each one once.
        self._shared: dict[tuple[str, date], Engine] = {}
        self._workings: dict[tuple[Movement, Decimal, bool], Working] = {}
        self._engines: dict[tuple[str, date], Engine] = {}
        self._units: dict[tuple[Working, Working | None], UnitPrice] = {}
        self._prices: dict[tuple[Lot, Turn | None], LotPrice] = {}

    def carried_to(self, contract: Contract, turns: Mapping[LotKey, Turn]) -> "ContractPricer":
        """For a contract that differs in its lots or items alone. The work on items that are as they were is kept."""
        twin = copy(self)
        twin.contract, twin.turns = contract, turns
        if contract is not self.contract:
            same = {item.code for item in contract.items if self.contract.by_code.get(item.code) == item}
            twin._engines = {key: engine for key, engine in self._engines.items() if key[0] in same}
            twin._prices = {key: price for key, price in self._prices.items() if key[0].item in same}
        return twin

    def under(self, contract: Contract, slant: Slant) -> "ContractPricer":
        """With other terms that leave the stages as they are, and a slant."""
        twin = copy(self)
        twin.contract, twin._slant, twin._origin = contract, slant, self
        twin._slanted, twin._workings, twin._units, twin._prices = {}, {}, {}, {}
        return twin

    def engine(self, item: Item, base_date: date) -> Engine:
        """Items with the same clause and choices share one, so that each formula is worked out once."""
        if self._origin:
            if (ours := self._origin.engine(item, base_date)) not in self._slanted:
                self._slanted[ours] = ours.under(self.contract.terms, self._slant)
            return self._slanted[ours]
        if (found := self._engines.get((item.code, base_date))) is None:
            choices = repr((item.clause, item.options, item.changeovers, item.by_value))
            if (choices, base_date) not in self._shared:
                self._shared[choices, base_date] = self._new_engine(item, choices, base_date)
            found = self._engines[item.code, base_date] = self._shared[choices, base_date]
        return found

    def _new_engine(self, item: Item, choices: str, base_date: date) -> Engine:
        contract, terms = self.contract, self.contract.terms
        stages = contract.stages(item, self.library, base_date, self.rules)
        if renews := stages[0].clause.renews:
            # A year that starts after a changeover has had it, and runs under the later stage alone.
            done = sum(stage.opened_by.for_dates_from <= base_date for stage in stages if stage.opened_by)
            stages = (replace(stages[done], opened_by=None), *stages[done + 1 :])
        rebased = self.rules.amendments_skip_stages and base_date > contract.base_date and not renews
        engine = Engine(stages, base_date, self.lookup, terms, rebased)
        if self._pool is None or rebased or renews:
            return engine
        base = Month.of(base_date), *(part.term.base_lag.month_for(base_date) for part in stages[0].parts)
        of_contract = contract.links, terms.automatic_changeover, terms.quarters_from, terms.mean_places
        return self._pool.setdefault((choices, base, of_contract), engine)

    def unit(self, item: Item, quoted: Decimal, base_date: date, day: date) -> UnitPrice:
        """One unit at one date, with nothing late."""
        movement = self.engine(item, base_date).movement(day)
        return unit_price(self.contract.terms, self._working(movement, quoted, item.by_value))

    def _working(self, movement: Movement, quoted: Decimal, by_value: bool) -> Working:
        if (found := self._workings.get((movement, quoted, by_value))) is None:
            found = self._workings[movement, quoted, by_value] = working(
                movement, quoted, self.contract.terms, by_value, self.rules, self._slant
            )
        return found

    def price(self, lot: Lot) -> LotPrice:
        """Never refuses: a lot that cannot be priced says why, and holds up no other."""
        key = lot, self.turns.get(lot.key) if self.turns else None
        if (found := self._prices.get(key)) is None:
            checkpoint()
            try:
                found = self.price_or_refuse(lot)
            except Refused as refusal:
                found = LotPrice(lot, obstacle=" ".join(fault.text for fault in refusal.faults))
            self._prices[key] = found
        return found

    def price_or_refuse(self, lot: Lot) -> LotPrice:
        item = self.check_lot(lot)
        if lot.agreed is None or lot.settled:
            return self._by_clause(item, lot)
        with suppress(Refused):
            if (price := self._by_clause(item, lot)).due is not None:
                return price._replace(due=lot.agreed, unagreed=price.due)
        return LotPrice(lot, timings(lot, self.contract)[0], due=lot.agreed)

    def _by_clause(self, item: Item, lot: Lot) -> LotPrice:
        if not item.clause or lot.settled:
            return LotPrice(
                lot, obstacle="Closed: no further claim." if lot.settled else "At a fixed price.", closed=True
            )
        if keeps_its_dates(self.contract, item, lot):
            return self._priced(item, lot)
        turn = self.turns.get(lot.key, FIRST) if item.schedule else FIRST
        parts = [self._priced(item, part) for part in parts_of(self.contract, lot, turn, self.rules)]
        if len(parts) == 1:
            return parts[0] if parts[0].lot is lot else parts[0]._replace(lot=lot)
        waiting = next((part for part in parts if part.due is None), None)
        due = None if waiting else sum((part.due or ZERO for part in parts), ZERO)
        return (waiting or parts[0])._replace(lot=lot, due=due, parts=tuple(parts))

    def _priced(self, item: Item, lot: Lot) -> LotPrice:
        terms = self.contract.terms
        delivery, installation = timings(lot, self.contract)
        amendment = item.amendment_on(delivery.ready) if item.amendments else None
        quoted = lot.value or (amendment.price if amendment else item.price)
        assert quoted
        engine = self.engine(item, (amendment and amendment.base_date) or self.contract.base_date)
        if self._slant is not UNSLANTED:
            delivery = slanted(delivery, lot, self._slant)
        if engine.measured and delivery.event == "notified":
            delivery = delivery._replace(event="measured")
        if not engine.has_installation:
            installation = None
        elif installation is None:
            return LotPrice(lot, delivery, obstacle="Waits for its installation date.")
        late = delivery.late or (installation is not None and installation.late)
        movement = engine.movement(delivery.counted, installation.counted if installation else None, means=not late)
        by_clause, at_ready = self._working(movement, quoted, item.by_value), None
        if late and (terms.late_rule != "clause" or engine.has_means(delivery.ready)):
            movement = engine.movement(delivery.ready, installation.ready if installation else None)
            at_ready = self._working(movement, quoted, item.by_value)
        if (unit := self._units.get((by_clause, at_ready))) is None:
            unit = self._units[by_clause, at_ready] = unit_price(terms, by_clause, at_ready)
        due = None if unit.variation is None else rounded(EXACT.multiply(unit.variation, lot.kept))
        return LotPrice(lot, delivery, installation, unit, due)

    def check_item(self, code: str) -> Item:
        """Refuse an item that cannot have lots."""
        item = self.contract.item(code)
        if item.renews(self.library):
            raise Refused(f"Item {code} renews year by year, so it has a schedule and no lots.")
        return item

    def check_lot(self, lot: Lot) -> Item:
        """Refuse a lot that is not measured as its item is."""
        item = self.check_item(lot.item)
        if item.by_value and lot.value is None:
            raise Refused(Fault(f"Item {item.code} is billed by value, so give a value and no quantity.", "quantity"))
        if lot.value is not None and not item.by_value:
            raise Refused(Fault(f"Item {item.code} is not billed by value, so give a quantity and no value.", "value"))
        return item
