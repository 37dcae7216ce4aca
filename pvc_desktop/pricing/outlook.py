"""One item's price by month of delivery, and an estimate for what is still to be delivered.

Nothing here reaches a statement.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import EXACT, ZERO, percent_of, rounded
from pvc_desktop.pricing.contract import Item, Lot
from pvc_desktop.pricing.engine import working
from pvc_desktop.pricing.lot_price import LotPrice, UnitPrice, unit_price
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.schedules import FIRST, parts_of, turns_of

# Work billed by value has no unit price, so it is charted as what this much of it is paid.
WORK = Decimal(100)
# The day that stands for its month. It matters only where a lag is in days, or something changes in mid-month.
MID_MONTH = 15


class MonthPrice(NamedTuple):
    """One unit that is delivered on time. `ceiling` and `floor` are the most and least that it could be paid."""

    month: Month
    price: LotPrice
    quoted: Decimal
    ceiling: Decimal | None
    floor: Decimal | None

    @property
    def payable(self) -> Decimal | None:
        return self.price.unit.payable if self.price.unit else None

    @property
    def by_formula(self) -> Decimal | None:
        return self.price.unit.by_clause.price if self.price.unit else None

    @property
    def provisional(self) -> bool:
        return self.price.unit is not None and self.payable is not None and self.price.unit.provisional


class Delivered(NamedTuple):
    """A lot, or its part in one instalment, at the date whose price was used."""

    lot: Lot
    day: date
    payable: Decimal
    late: bool


class Share(NamedTuple):
    """Some of the balance, priced for delivery in `month`. `overdue` is the due date that it has missed."""

    quantity: Decimal
    overdue: date | None
    month: Month
    price: LotPrice


class Estimate(NamedTuple):
    """`month` is the latest that has every index value, and `following` the one after it, if that has come."""

    month: Month
    shares: tuple[Share, ...]
    following: LotPrice | None

    @property
    def amount(self) -> Decimal | None:
        """Before GST. None while any share lacks a value."""
        known = [share.price.due for share in self.shares if share.price.due is not None]
        return sum(known, ZERO) if len(known) == len(self.shares) else None

    @property
    def provisional(self) -> bool:
        return any(share.price.unit and share.price.unit.provisional for share in self.shares)


class Outlook(NamedTuple):
    """`unpriced` lots wait or are settled. There is no `estimate` without a balance and a month to price it at."""

    item: Item
    months: tuple[MonthPrice, ...]
    delivered: tuple[Delivered, ...]
    unpriced: tuple[Lot, ...]
    ordered: Decimal | None
    balance: Decimal | None
    estimate: Estimate | None


def outlook(pricer: ContractPricer, item: Item, lots: Sequence[Lot], today: date) -> Outlook:
    """`lots` are all of the item's, and the pricer knows their places in its schedule."""
    if item.fixed_price:
        raise Refused(f"Item {item.code} is at a fixed price, so it has no variation to chart or estimate.")
    if item.renews(pricer.library):
        raise Refused(f"Item {item.code} renews year by year. Its prices are on the Renewals tab.")
    prices = [pricer.price(lot) for lot in lots]
    delivered = tuple(each for price in prices for part in price.portions if (each := _delivered(part)))
    ordered = None if item.by_value else item.quantity or sum((step.quantity for step in item.schedule), ZERO) or None
    balance = ordered and max(ordered - sum(lot.kept for lot in lots), ZERO)
    return Outlook(
        item,
        _months(pricer, item, [each.day for each in delivered], today),
        delivered,
        tuple(price.lot for price in prices if price.due is None),
        ordered,
        balance,
        _estimate(pricer, item, balance, lots, today) if ordered and balance else None,
    )


def _delivered(part: LotPrice) -> Delivered | None:
    if part.unit is None or part.unit.payable is None or part.day is None:
        return None
    payable = part.unit.payable
    return Delivered(
        part.lot, part.day, rounded(payable * WORK / part.lot.value) if part.lot.value else payable, part.late
    )


def _day_in(month: Month, base: date) -> date:
    return max(month.first_day.replace(day=MID_MONTH), base)


def _months(pricer: ContractPricer, item: Item, marked: Sequence[date], today: date) -> tuple[MonthPrice, ...]:
    """From the base date to the last month that has a price or a lot."""
    first, last_marked = Month.of(pricer.contract.base_date), Month.of(max([pricer.contract.base_date, *marked]))
    months = [_month_price(pricer, item, month) for month in first.through(max(last_marked, Month.of(today)))]
    while months[-1].payable is None and months[-1].month > last_marked:
        months.pop()
    return tuple(months)


def _month_price(pricer: ContractPricer, item: Item, month: Month) -> MonthPrice:
    day, terms = _day_in(month, pricer.contract.base_date), pricer.contract.terms
    amendment = item.amendment_on(day)
    if amendment and amendment.base_date and Month.of(amendment.base_date) == month:
        day = _day_in(month, amendment.base_date)
    quoted = item.price_on(day) or WORK
    lot = Lot(
        "", item.code, Decimal(1), day, day, day, installation_notified=day, value=WORK if item.by_value else None
    )

    def limit(percent: Decimal | None, sign: int) -> Decimal | None:
        if percent is None:
            return None
        most = percent_of(percent, quoted)
        share = most if terms.adjustable_percent is None else percent_of(terms.adjustable_percent, most)
        return quoted + sign * rounded(share, 2 if item.by_value else terms.price_places)

    return MonthPrice(month, pricer.price(lot), quoted, limit(terms.ceiling_percent, 1), limit(terms.floor_percent, -1))


class _Undelivered:
    """Prices what is not yet delivered. It can be ready no sooner than today, so it takes today's quoted price."""

    def __init__(self, pricer: ContractPricer, item: Item, today: date) -> None:
        amendment = item.amendment_on(today)
        quoted = item.price_on(today)
        assert quoted
        self.base = (amendment and amendment.base_date) or pricer.contract.base_date
        self._quoted, self._code, self._terms = quoted, item.code, pricer.contract.terms
        self._engine = pricer.engine(item, self.base)

    def price(self, quantity: Decimal, month: Month, overdue: date | None = None) -> LotPrice:
        lot = Lot("", self._code, quantity)
        try:
            unit = self._unit(_day_in(month, self.base), overdue)
        except Refused as refusal:
            return LotPrice(lot, obstacle=" ".join(fault.text for fault in refusal.faults))
        due = None if unit.variation is None else rounded(EXACT.multiply(unit.variation, quantity))
        return LotPrice(lot, unit=unit, due=due)

    def _unit(self, day: date, overdue: date | None) -> UnitPrice:
        """As for a late lot, with `day` standing in for the ready date, and for a due date in any later month."""
        engine, terms = self._engine, self._terms
        latest = working(engine.movement(day, day), self._quoted, terms)
        if overdue is None:
            return unit_price(terms, latest)
        overdue = max(overdue, self.base)
        counted = overdue if Month.of(overdue) <= Month.of(day) else day
        when_due = working(engine.movement(counted, day, means=False), self._quoted, terms)
        return unit_price(terms, when_due, latest if terms.late_rule != "clause" or engine.has_means(day) else None)


def _estimate(
    pricer: ContractPricer, item: Item, balance: Decimal, lots: Sequence[Lot], today: date
) -> Estimate | None:
    pricing, following = _Undelivered(pricer, item, today), None
    # The base month is held against itself, so its nil variation says nothing of any later one.
    for month in reversed(list(Month.of(pricing.base).plus(1).through(Month.of(today)))):
        if (price := pricing.price(balance, month)).due is not None:
            break
        following = price
    else:
        return None
    missed: dict[date, Decimal] = {}
    rest_of_order = Lot("", item.code, balance, date.max, date.max)
    turn = turns_of(pricer.contract, [*lots, rest_of_order]).get(rest_of_order.key, FIRST)
    for part in parts_of(pricer.contract, rest_of_order, turn):
        if (due := part.extended_to or part.due) and due < today:
            missed[due] = missed.get(due, ZERO) + part.quantity
    shares = []
    for due, quantity in missed.items():
        price = pricing.price(quantity, month, due)
        cheaper_now = price.unit is not None and price.unit.ready_was_lower
        shares.append(Share(quantity, due, month if cheaper_now else min(Month.of(due), month), price))
    if rest := balance - sum(missed.values()):
        shares.append(Share(rest, None, month, pricing.price(rest, month)))
    return Estimate(month, tuple(shares), following)
