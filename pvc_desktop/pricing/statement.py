"""A statement: for every lot, what is due now less what has been issued for it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import EXACT, ZERO, percent_of, plain, rounded
from pvc_desktop.pricing.contract import Contract, Item, Lot, LotKey, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.lot_dates import Timing
from pvc_desktop.pricing.lot_price import ContractPricer, LotPrice
from pvc_desktop.pricing.renewals import Year, schedule
from pvc_desktop.pricing.working import Working, distinct

CLAIM, RENEWAL, CALCULATION = "claim", "renewal", "calculation"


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


class Issued(NamedTuple):
    """What the statements still in force have claimed for one lot, and how the last one cited it."""

    amount: Decimal = ZERO
    numbers: tuple[str, ...] = ()
    day: date | None = None
    invoice: str = ""


NOTHING_ISSUED = Issued()


class Line(NamedTuple):
    """`price` is None for a lot that was claimed and then removed, so that its claim is taken back."""

    key: LotKey
    price: LotPrice | None
    due: Decimal
    issued: Issued = NOTHING_ISSUED

    @property
    def amount(self) -> Decimal:
        return self.due - self.issued.amount

    @property
    def day(self) -> date | None:
        return self.price.day if self.price else self.issued.day

    @property
    def invoice(self) -> str:
        return self.price.lot.invoice if self.price else self.issued.invoice

    @property
    def quantity(self) -> Decimal:
        return self.price.lot.quantity if self.price else ZERO

    @property
    def unit_variation(self) -> Decimal:
        return (self.price.unit.variation if self.price and self.price.unit else None) or ZERO

    @property
    def workings(self) -> tuple[Working, ...]:
        return self.price.unit.workings if self.price and self.price.unit else ()


class Tax(NamedTuple):
    name: str
    percent: Decimal
    amount: Decimal

    @property
    def label(self) -> str:
        return f"{self.name} {plain(self.percent)}%"


@dataclass(frozen=True)
class Statement:
    """A draft until it has a number."""

    kind: str
    day: date
    contract: Contract
    library: Library
    lines: tuple[Line, ...]
    waiting: tuple[LotPrice, ...] = ()
    year: Year | None = None
    firm: Firm = field(default_factory=Firm)
    number: str | None = None

    @cached_property
    def variation(self) -> Decimal:
        """The sum of the lines. For a renewal, that is the new year's price."""
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def taxes(self) -> tuple[Tax, ...]:
        names = ("CGST", "SGST") if self.contract.gst_kind == "intra-state" else ("IGST",)
        percent = self.contract.gst_percent / len(names)
        amount = rounded(percent_of(percent, self.variation))
        return tuple(Tax(name, percent, amount) for name in names if percent)

    @property
    def tax(self) -> Decimal:
        return sum((tax.amount for tax in self.taxes), ZERO)

    @property
    def total(self) -> Decimal:
        return self.variation + self.tax

    @property
    def total_label(self) -> str:
        if self.kind == CLAIM:
            return "Recoverable by the purchaser" if self.total < 0 else "Payable by the purchaser"
        return "Price for the year" if self.kind == RENEWAL else "Price payable"

    @property
    def supplementary(self) -> bool:
        return any(line.issued.numbers for line in self.lines)

    @property
    def title(self) -> str:
        if self.kind == CLAIM:
            return f"{'Supplementary price' if self.supplementary else 'Price'} variation statement"
        return "Statement of revised price" if self.kind == RENEWAL else "Price variation calculation"

    @cached_property
    def workings(self) -> tuple[Working, ...]:
        return tuple(dict.fromkeys(working for line in self.lines for working in line.workings))

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        """Every published value that the amounts rest on."""
        used = distinct(reading for working in self.workings for reading in working.readings())
        return tuple(sorted(used, key=lambda reading: reading.key))

    @property
    def provisional(self) -> bool:
        return any(working.provisional for working in self.workings)

    @property
    def missing(self) -> tuple[Reading, ...]:
        return distinct(reading for price in self.waiting for reading in price.missing)

    @property
    def date_caution(self) -> str:
        if self.kind == CLAIM and any(line.day and line.day > self.day for line in self.lines):
            return "The statement is dated before some of its lots."
        return "The statement's date is in the future." if self.day > date.today() else ""

    @property
    def items(self) -> list[Item]:
        codes = {line.key.item for line in self.lines}
        return [item for item in self.contract.items if item.code in codes]


def next_statement(
    pricer: ContractPricer,
    lots: Iterable[Lot],
    issued: Mapping[LotKey, Issued],
    day: date,
    only: Collection[LotKey] | None = None,
) -> Statement:
    lines, waiting = [], []
    present = set()
    for lot in lots:
        key = lot.key
        present.add(key)
        if only is not None and key not in only:
            continue
        price = pricer.price(lot)
        if price.due is None:
            waiting.append(price)
        elif key not in issued or price.due != issued[key].amount:
            lines.append(Line(key, price, price.due, issued.get(key, NOTHING_ISSUED)))
    for key, earlier in issued.items():
        if key not in present and earlier.amount and (only is None or key in only):
            lines.append(Line(key, None, ZERO, earlier))
    if unknown := [key for key in only or () if key not in present and key not in issued]:
        raise Refused(*(f"The contract has no lot {key.lot} of item {key.item}." for key in unknown))
    return Statement(CLAIM, day, pricer.contract, pricer.library, tuple(lines), tuple(waiting))


def renewal_key(item: str, year: int) -> LotKey:
    return LotKey(item, f"Year {year}")


def renewal_statement(pricer: ContractPricer, code: str, number: int, day: date) -> Statement:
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
    line = Line(lot.key, price._replace(due=due), due)
    return Statement(RENEWAL, day, pricer.contract, pricer.library, (line,), (), year)


def calculation_statement(contract: Contract, price: LotPrice, library: Library, day: date) -> Statement:
    payable = price.unit.payable if price.unit else None
    if payable is None:
        return Statement(CALCULATION, day, contract, library, (), (price,))
    return Statement(CALCULATION, day, contract, library, (Line(price.lot.key, price, payable),))
