"""What is still to claim and what is unpaid, by purchaser and contract, with the register of statements."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.receipts import AGES, Followed, by_age
from pvc_desktop.pricing.statement import Firm


class Billed(NamedTuple):
    """A claim in the register. `taxes` are by name."""

    number: str
    day: date
    contract: str
    purchaser: str
    variation: Decimal
    taxes: Mapping[str, Decimal]
    total: Decimal
    cancelled: bool
    followed: Followed

    @property
    def billed(self) -> Decimal:
        return ZERO if self.cancelled else self.total

    @property
    def unpaid(self) -> Decimal:
        """What was received for one that is cancelled stays with its contract."""
        return self.billed - self.followed.settled


class Sums(NamedTuple):
    """The first two are before GST, and the rest with it."""

    to_claim: Decimal = ZERO
    claimed: Decimal = ZERO
    billed: Decimal = ZERO
    received: Decimal = ZERO
    deducted: Decimal = ZERO
    unpaid: Decimal = ZERO

    @classmethod
    def of(cls, statements: Sequence[Billed], to_claim: Decimal = ZERO, claimed: Decimal = ZERO) -> "Sums":
        each = (cls(ZERO, ZERO, s.billed, s.followed.received, s.followed.deducted, s.unpaid) for s in statements)
        return cls.adding([cls(to_claim, claimed), *each])

    @classmethod
    def adding(cls, several: Iterable["Sums"]) -> "Sums":
        return cls(*(sum(column, ZERO) for column in zip(*several, strict=True)))


class LotRow(NamedTuple):
    """`amount` is None while the lot waits."""

    key: LotKey
    invoice: str
    amount: Decimal | None
    claimed: Decimal
    claimed_in: tuple[str, ...]


class ContractRow(NamedTuple):
    """`waiting` counts the lots that cannot be priced yet, which `to_claim` leaves out."""

    number: str
    purchaser: str
    sums: Sums
    statements: Sequence[Billed]
    waiting: int
    lots: Sequence[LotRow]


@dataclass(frozen=True)
class Report:
    """Nothing is called overdue unless the user `records_payments`."""

    on: date
    year: int | None
    contracts: Sequence[ContractRow]
    records_payments: bool
    firm: Firm

    @property
    def by_purchaser(self) -> dict[str, list[ContractRow]]:
        found = defaultdict(list)
        for row in self.contracts:
            found[row.purchaser].append(row)
        return dict(found)

    @property
    def statements(self) -> list[Billed]:
        return sorted(
            (each for row in self.contracts for each in row.statements), key=lambda each: (each.day, each.number)
        )

    @property
    def by_year(self) -> dict[int, Sums]:
        years = defaultdict(list)
        for each in self.statements:
            years[Month.of(each.day).financial_year].append(each)
        return {year: Sums.of(each) for year, each in years.items()}

    def ages(self, rows: Iterable[ContractRow]) -> dict[str, Decimal]:
        each = [by_age(((s.day, s.unpaid) for s in row.statements), self.on) for row in rows]
        return {name: sum((ages[name] for ages in each), ZERO) for name in AGES}
