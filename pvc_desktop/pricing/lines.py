"""One lot on a statement: what is due for it, less what was claimed for it before."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import NO_CLAIMS, Claims
from pvc_desktop.pricing.contract import Contract, LotKey
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.working import Working


class Line(NamedTuple):
    """`price` is None where a claim is taken back, since the lot was withdrawn or its item is `now_fixed` in price."""

    key: LotKey
    price: LotPrice | None
    due: Decimal
    amount: Decimal
    gst_percent: Decimal
    claims: Claims = NO_CLAIMS
    now_fixed: bool = False

    @property
    def claimed_before(self) -> bool:
        return self.claims is not NO_CLAIMS and self.claims.is_known

    @property
    def is_agreed(self) -> bool:
        return self.price is not None and self.price.lot.agreed is not None

    @property
    def deducted(self) -> Decimal:
        return self.due - self.amount

    @property
    def day(self) -> date | None:
        return self.price.day if self.price else self.claims.last.day if self.claims.last else None

    @property
    def invoice(self) -> str:
        return self.price.lot.invoice if self.price else self.claims.last.invoice if self.claims.last else ""

    @property
    def invoice_date(self) -> date | None:
        return (
            self.price.lot.invoice_date if self.price else self.claims.last.invoice_date if self.claims.last else None
        )

    @property
    def quantity(self) -> Decimal:
        return self.price.lot.kept if self.price else ZERO

    @property
    def unit_variation(self) -> Decimal:
        return (self.price.unit_variation if self.price else None) or ZERO

    @property
    def workings(self) -> tuple[Working, ...]:
        return self.price.workings if self.price else ()


def due_for(price: LotPrice | None, claims: Claims) -> Decimal:
    """The one rule behind every total. `price` is None for a lot that was withdrawn.

    That is due nothing, like one at a fixed price. One that is settled, or waits, is due what was claimed.
    """
    if price and price.due is not None:
        return price.due
    return claims.total if price and (price.lot.settled or price.waits) else ZERO


def line_for(contract: Contract, key: LotKey, price: LotPrice | None, claims: Claims) -> Line | None:
    """None for a lot that has no amount, or was claimed before and has no difference."""
    due = due_for(price, claims)
    amount = due if claims is NO_CLAIMS else due - claims.total
    if price is None or price.due is None:
        rate = contract.gst_percent if claims.gst_percent is None else claims.gst_percent
        return (
            Line(key, None, due, amount, rate, claims, now_fixed=price is not None and price.closed) if amount else None
        )
    if claims is NO_CLAIMS or (first_rate := claims.gst_percent) is None:
        first_rate = contract.gst_for(price.lot)
    return Line(key, price, due, amount, first_rate, claims) if amount or not claims.is_known else None
