"""A statement: for every lot, what is due now less what was claimed for it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import EXACT, ZERO, rounded
from pvc_desktop.pricing.claims import NO_CLAIMS, Claims
from pvc_desktop.pricing.contract import Contract, Item, Lot, LotKey, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.lines import Line, line_for
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.lot_dates import Timing
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.renewals import Year, schedule
from pvc_desktop.pricing.rules import TODAY, Rules
from pvc_desktop.pricing.schedules import Turn
from pvc_desktop.pricing.taxes import Tax, taxes_on
from pvc_desktop.pricing.working import Movement, Working, distinct

CLAIM, RENEWAL, CALCULATION = "claim", "renewal", "calculation"
CAUSES = ("indices", "returned", "corrected")


@dataclass(frozen=True)
class Firm:
    """Who issues a statement, and how its paper looks."""

    party: Party = field(default_factory=Party)
    contact: str = ""
    signatory: str = ""
    designation: str = ""
    stationery_mm: int = 0
    logo: bytes = b""
    seal: bytes = b""


class ItemSoFar(NamedTuple):
    """`delivered` and `covered`, which is what has been claimed for, are quantities, or rupees of work billed by value.

    They include this statement's lots, and not what was `returned`. `earlier` is the variation claimed before it.
    """

    delivered: Decimal = ZERO
    covered: Decimal = ZERO
    earlier: Decimal = ZERO
    returned: Decimal = ZERO


class SoFar(NamedTuple):
    """The whole contract: the variation on earlier statements, and that claimed outside.

    `settled` counts the lots that were closed with no known amount, which these leave out.
    """

    issued: Decimal
    outside: Decimal
    settled: int
    items: Mapping[str, ItemSoFar]


class Why(NamedTuple):
    """`cause` is one of `CAUSES`."""

    text: str
    cause: str = "corrected"


@dataclass(frozen=True)
class Statement:
    """A draft until it has a number.

    `why` says why a line differs from what was issued for it, and `replaces` names the cancelled statements whose lots
    these are. `cancelled_for` is set on one that is rebuilt from the register after it was cancelled.
    One that is rebuilt from its data has its `layout` and no `waiting` lots, and `left_out` holds what it said of them.
    """

    kind: str
    day: date
    contract: Contract
    library: Library
    lines: tuple[Line, ...]
    waiting: tuple[LotPrice, ...] = ()
    year: Year | None = None
    firm: Firm = field(default_factory=Firm)
    number: str | None = None
    why: Mapping[LotKey, Why] = field(default_factory=dict)
    replaces: tuple[str, ...] = ()
    turns: Mapping[LotKey, Turn] = field(default_factory=dict)
    cancelled_for: str | None = None
    so_far: SoFar | None = None
    left_out: tuple[str, ...] = ()
    is_copy: bool = False
    rules: Rules = TODAY
    layout: str = ""

    @cached_property
    def variation(self) -> Decimal:
        """The sum of the lines. For a renewal, that is the new year's price."""
        return sum((line.amount for line in self.lines), ZERO)

    @cached_property
    def taxes(self) -> tuple[Tax, ...]:
        return taxes_on(((line.gst_percent, line.amount) for line in self.lines), self.contract.gst_kind)

    @property
    def tax(self) -> Decimal:
        return sum((tax.amount for tax in self.taxes), ZERO)

    @property
    def total(self) -> Decimal:
        return self.variation + self.tax

    @cached_property
    def supplementary(self) -> bool:
        return any(line.claimed_before for line in self.lines)

    @cached_property
    def agreed(self) -> list[Line]:
        return [line for line in self.lines if line.price and line.price.lot.agreed is not None]

    @cached_property
    def portions(self) -> list[LotPrice]:
        """Each lot, or else its parts."""
        return [part for line in self.lines if line.price for part in line.price.parts or (line.price,)]

    @cached_property
    def deliveries(self) -> tuple[Timing, ...]:
        return tuple(filter(None, dict.fromkeys([part.delivery for part in self.portions])))

    @cached_property
    def workings(self) -> tuple[Working, ...]:
        return tuple(dict.fromkeys(working for line in self.lines for working in line.workings))

    @cached_property
    def movements(self) -> tuple[Movement, ...]:
        return tuple(dict.fromkeys(working.movement for working in self.workings))

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        """Every published value that the amounts rest on."""
        used = distinct(reading for movement in self.movements for reading in movement.readings)
        return tuple(sorted(used, key=lambda reading: reading.key))

    @cached_property
    def provisional(self) -> bool:
        return any(movement.provisional for movement in self.movements)

    @property
    def missing(self) -> tuple[Reading, ...]:
        return distinct(reading for price in self.waiting for reading in price.missing)

    @property
    def date_caution(self) -> str:
        return "The statement's date is in the future." if self.day > date.today() else ""

    @cached_property
    def items(self) -> list[Item]:
        codes = {line.key.item for line in self.lines}
        return [item for item in self.contract.items if item.code in codes]


def next_statement(
    pricer: ContractPricer,
    lots: Iterable[Lot],
    claims: Mapping[LotKey, Claims],
    day: date,
    only: Collection[LotKey] | None = None,
) -> Statement:
    contract, lines, waiting = pricer.contract, [], []
    present: dict[LotKey, Lot | None] = {lot.key: lot for lot in lots}
    present |= dict.fromkeys(key for key in claims if key not in present)
    if unknown := [key for key in only or () if key not in present]:
        raise Refused(*(f"The contract has no lot {key.lot} of item {key.item}." for key in unknown))
    for key, lot in present.items():
        if only is None or key in only:
            price = pricer.price(lot) if lot else None
            if line := line_for(contract, key, price, claims.get(key, NO_CLAIMS)):
                lines.append(line)
            elif price and price.waits:
                waiting.append(price)
    # What is taken back comes last, as it does when the statement is worked out again from its data.
    if claims:
        lines.sort(key=lambda line: line.price is None)
    return Statement(CLAIM, day, contract, pricer.library, tuple(lines), tuple(waiting), turns=pricer.turns)


def renewal_key(item: str, year: int) -> LotKey:
    return LotKey(item, f"Year {year}")


def renewal_statement(
    pricer: ContractPricer, code: str, number: int, day: date, issued: Claims = NO_CLAIMS
) -> Statement:
    """For a year that was `issued` before, the difference."""
    item = pricer.contract.item(code)
    years = schedule(pricer, item)
    if not 2 <= number <= len(years):
        raise Refused(f"Item {code} is renewed for years 2 to {len(years)}, not for year {number}.")
    year = years[number - 1]
    # A year with no working waits on the latest earlier year that has one.
    unit = next(earlier.unit for earlier in reversed(years[:number]) if earlier.unit)
    lot = Lot(renewal_key(code, number).lot, code, item.quantity or Decimal(1), notified=year.start)
    price = LotPrice(lot, Timing(year.start, None, "renewed"), None, unit)
    if year.by_formula is None or year.price is None:
        return Statement(RENEWAL, day, pricer.contract, pricer.library, (), (price,), year)
    due = rounded(EXACT.multiply(year.price, lot.quantity))
    line = line_for(pricer.contract, lot.key, price._replace(due=due), issued)
    return Statement(RENEWAL, day, pricer.contract, pricer.library, (line,) if line else (), (), year)


def calculation_statement(contract: Contract, price: LotPrice, library: Library, day: date) -> Statement:
    payable = price.unit.payable if price.unit else None
    if payable is None:
        return Statement(CALCULATION, day, contract, library, (), (price,))
    return Statement(CALCULATION, day, contract, library, (Line(price.lot.key, price, payable, payable, ZERO),))
