"""One lot on a statement: what is due for it, and what was claimed for it before."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Contract, LotKey
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.working import Working


class Basis(NamedTuple):
    """What a lot's amount rests on, beside the index values. It is kept, to explain a later difference."""

    quantity: Decimal
    quoted: Decimal
    clause: str
    ready: date
    due: date | None
    outside: Decimal | None

    @classmethod
    def of(cls, price: LotPrice) -> "Basis":
        last = price.portions[-1]
        assert last.unit and last.delivery
        working, lot = last.unit.by_clause, price.lot
        clause = working.stages[0].recipe.clause.id
        return cls(lot.quantity, working.quoted, clause, last.delivery.ready, last.delivery.due, lot.claimed_outside)


class Issued(NamedTuple):
    """What the statements in force have claimed for one lot. The rate is the first one's, and the rest the last's."""

    amount: Decimal = ZERO
    numbers: tuple[str, ...] = ()
    day: date | None = None
    invoice: str = ""
    gst_percent: Decimal | None = None
    basis: Basis | None = None


NOTHING_ISSUED = Issued()


class Line(NamedTuple):
    """`price` is None for a lot that was claimed and then removed, so that its claim is taken back.

    `amount` is what is `due`, less what was `issued` and what was claimed `outside` the program.
    """

    key: LotKey
    price: LotPrice | None
    due: Decimal
    amount: Decimal
    gst_percent: Decimal
    issued: Issued = NOTHING_ISSUED
    outside: Decimal | None = None

    @property
    def deducted(self) -> Decimal:
        return self.due - self.amount

    @property
    def claimed_before(self) -> bool:
        return bool(self.issued.numbers) or self.outside is not None

    @property
    def day(self) -> date | None:
        return self.price.day if self.price else self.issued.day

    @property
    def invoice(self) -> str:
        return self.price.lot.invoice if self.price else self.issued.invoice

    @property
    def invoice_date(self) -> date | None:
        return self.price.lot.invoice_date if self.price else None

    @property
    def quantity(self) -> Decimal:
        return self.price.lot.quantity if self.price else ZERO

    @property
    def unit_variation(self) -> Decimal:
        return (self.price.unit_variation if self.price else None) or ZERO

    @property
    def workings(self) -> tuple[Working, ...]:
        return self.price.workings if self.price else ()


def line_for(contract: Contract, price: LotPrice, issued: Issued) -> Line | None:
    """None for a lot that has no amount, or was claimed before and has no difference."""
    if price.due is None:
        return None
    rate = contract.gst_for(price.lot) if issued.gst_percent is None else issued.gst_percent
    outside = price.lot.claimed_outside
    line = Line(price.lot.key, price, price.due, price.due - issued.amount - (outside or ZERO), rate, issued, outside)
    return None if line.claimed_before and not line.amount else line
