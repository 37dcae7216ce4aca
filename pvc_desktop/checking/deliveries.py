"""Whether two records are of one delivery. Every check and import that asks this asks it here.

A delivery is named by its invoice where both records have one, and otherwise by its lot's number.
"""

from collections.abc import Hashable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.codes import loosely
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.claims import Claim
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.pricing.lot_dates import ready_date
from pvc_desktop.pricing.terms import Terms

DELIVERY_DATES = ("invoice_date", "despatched", "notified")
_HALF_A_YEAR = 180


class Delivery(NamedTuple):
    """A lot, a row of a register or a claim, as far as it tells one delivery from another.

    `measure` is the quantity, or the value of work. `days` are by their field, the most telling first.
    """

    lot: str
    invoice: str
    measure: Decimal | None
    days: dict[str, date]

    @classmethod
    def of(cls, lot: Lot) -> "Delivery":
        days = {name: day for name in DELIVERY_DATES if (day := getattr(lot, name))}
        return cls(lot.lot, lot.invoice, lot.measure, days)

    @property
    def names(self) -> list[Hashable]:
        """For an index. Two records that are `named_alike` share one of these."""
        number = ("lot", loosely(self.lot))
        return [number, ("invoice", loosely(self.invoice))] if self.invoice else [number]

    @property
    def ready_days(self) -> set[date]:
        return {day for name, day in self.days.items() if name != "invoice_date"}


def named_alike(one: Delivery, other: Delivery) -> bool:
    if one.invoice and other.invoice:
        return loosely(one.invoice) == loosely(other.invoice)
    return loosely(one.lot) == loosely(other.lot)


def is_same(one: Delivery, other: Delivery) -> bool:
    """The same name and measure, and ready on the same day. Two trucks of one call may leave on two days."""
    despatches = {each.days["despatched"] for each in (one, other) if "despatched" in each.days}
    same_day = bool(one.ready_days & other.ready_days) and len(despatches) < 2
    return one.measure == other.measure and same_day and named_alike(one, other)


def is_another(was: Delivery, now: Delivery) -> bool:
    """Whether what stands under one lot's number is no longer the same delivery, and not only corrected."""
    if was.invoice and now.invoice:
        return not named_alike(was, now)
    return not was.ready_days & now.ready_days and bool(was.invoice or was.measure != now.measure)


def of_another_year(one: Delivery, other: Delivery) -> str:
    """The field that shows one invoice number to be two years' invoices, since numbers may start again each April."""
    for name in (name for name in one.days if name in other.days):
        days = one.days[name], other.days[name]
        two_years = len({Month.of(day).financial_year for day in days}) > 1
        return name if two_years and (name == "invoice_date" or (max(days) - min(days)).days > _HALF_A_YEAR) else ""
    return ""


def may_be_retyped(old: Delivery, new: Delivery, same_item: bool, old_is_missed: bool) -> bool:
    """Whether `new` may be `old` with its name or its item corrected.

    `old_is_missed` says that the file with `new` has lots from before `old`, and so ought to have that too.
    """
    if old.measure != new.measure or not set(old.days.values()) & set(new.days.values()):
        return False
    both_invoiced, dated = bool(old.invoice and new.invoice), old.days.keys() & new.days.keys()
    agree = all(old.days[name] == new.days[name] for name in dated)
    if named_alike(old, new) and (both_invoiced or (agree and not same_item)):
        return True
    if not same_item:
        return False
    short, long = sorted((loosely(old.invoice), loosely(new.invoice)), key=len)
    if short and long[: len(short)] == short and (agree or not long[len(short)].isdigit()):
        return True
    # Equal truckloads of one inspection call share its date, and may be billed in different months.
    sent_together = both_invoiced and bool(dated - {"notified"})
    return agree and (old_is_missed or sent_together or bool(short) != bool(long))


def has_replaced(lot: Lot, claim: Claim, terms: Terms) -> bool:
    """Whether another delivery now stands under the number of a lot that was claimed."""
    ready = ready_date(lot, terms) or date.min
    quantity, day = (claim.basis.quantity, claim.basis.ready) if claim.basis else (lot.quantity, ready)
    if (claim.invoice, quantity, day) == (lot.invoice, lot.quantity, ready):
        return False
    was = Delivery(lot.lot, claim.invoice, quantity, {"ready": day})
    return is_another(was, Delivery(lot.lot, lot.invoice, lot.quantity, {"ready": ready}))
