"""What was claimed for a lot. A claim is a fact of its own, and outlives any change to the lot."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Item
from pvc_desktop.pricing.lot_price import LotPrice


class Basis(NamedTuple):
    """What a claim rested on, beside the index values. It is kept, to explain or question a later difference."""

    quantity: Decimal
    quoted: Decimal
    clause: str
    ready: date
    due: date | None
    returned: Decimal = ZERO

    @classmethod
    def of(cls, price: LotPrice, item: Item) -> "Basis":
        last = price.portions[-1]
        assert last.delivery
        lot, (ready, due, *_) = price.lot, last.delivery
        if last.unit is None:  # Only an agreed amount is claimed with no working.
            return cls(lot.quantity, lot.value or item.price_on(ready) or ZERO, item.clause, ready, due, lot.returned)
        working = last.unit.by_clause
        clause = working.stages[0].recipe.clause.id if last.delivery.event == "renewed" else item.clause
        return cls(lot.quantity, working.quoted, clause, ready, due, lot.returned)


class Claim(NamedTuple):
    """A line of the statement `reference`, or a claim that was made outside the program under that reference.

    One that only closes its lot has no `amount`, and one that takes a claim back has no `basis`. `day` is the date
    whose price was used. `outside` is what a statement deducted as claimed outside. On an outside claim, it is the
    amount that was overwritten when another delivery took the lot's number.
    """

    reference: str
    amount: Decimal | None
    gst_percent: Decimal | None = None
    invoice: str = ""
    invoice_date: date | None = None
    day: date | None = None
    basis: Basis | None = None
    outside: Decimal | None = None


class Claims(NamedTuple):
    """All that counts as claimed for one lot: on statements that are not cancelled, and outside the program."""

    issued: tuple[Claim, ...] = ()
    outside: Claim | None = None

    @property
    def numbers(self) -> tuple[str, ...]:
        return tuple([claim.reference for claim in self.issued])

    @property
    def on_statements(self) -> Decimal:
        return sum([claim.amount or ZERO for claim in self.issued], ZERO)

    @property
    def outside_amount(self) -> Decimal | None:
        return self.outside.amount if self.outside else None

    @property
    def total(self) -> Decimal:
        return self.on_statements + (self.outside_amount or ZERO)

    @property
    def is_known(self) -> bool:
        """False where nothing was claimed, or a lot was closed with no word of the amount."""
        return bool(self.issued) or (self.outside is not None and self.outside.amount is not None)

    @property
    def last(self) -> Claim | None:
        return self.issued[-1] if self.issued else self.outside

    @property
    def gst_percent(self) -> Decimal | None:
        """The first claim's, which every later difference keeps."""
        first = self.issued[0] if self.issued else self.outside
        return first.gst_percent if first and self.is_known else None


NO_CLAIMS = Claims()
