"""The sentences beside an item's price chart and its estimate."""

from collections.abc import Iterator
from decimal import Decimal

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, signed_rupees
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import Item
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.outlook import MID_MONTH, WORK, Outlook, Share
from pvc_desktop.wording import explain
from pvc_desktop.wording.explain import waits_for

_MOST_NAMED = 6


def _quantity(item: Item, quantity: Decimal) -> str:
    return f"{grouped(quantity)} {item.unit}".strip()


def remark(price: LotPrice) -> str:
    """Why a price is missing, or what the purchaser's terms did to it."""
    if price.unit is None or price.due is None:
        return waits_for(price)
    provisional = ["Provisional."] if price.unit.provisional else []
    return " ".join([*(f"{explain.cause_of(step)}." for step in price.unit.adjustments), *provisional])


def chart_notes(outlook: Outlook) -> Iterator[str]:
    what = f"₹ {WORK} of work done" if outlook.item.by_value else "one unit delivered on time,"
    yield f"What is paid for {what} on the {MID_MONTH}th of each month, before GST."
    workings = [working for each in outlook.months for working in each.price.workings]
    if any(term.part.term.follows_installation for working in workings for term in working.movement.terms):
        yield "Installation is taken to be on the same day."
    if outlook.delivered:
        yield "A lot stands at the date whose price it got."
    if gaps := [str(each.month) for each in outlook.months if each.payable is None]:
        yield f"No price for {listed(gaps, _MOST_NAMED)}: see Figures."
    if lots := [lot.lot for lot in outlook.unpriced]:
        yield f"Not shown, being closed or still waiting: lot{'s' if lots[1:] else ''} {listed(lots, _MOST_NAMED)}."


def estimate_amount(outlook: Outlook) -> str:
    estimate = outlook.estimate
    if estimate is None or estimate.amount is None:
        return "No estimate"
    return signed_rupees(estimate.amount) + (" (P)" if estimate.provisional else "")


def estimate_notes(outlook: Outlook) -> Iterator[str]:
    item, estimate = outlook.item, outlook.estimate
    if item.by_value:
        yield "Work billed by value has no ordered quantity, so its balance is not known."
    elif outlook.ordered is None or outlook.balance is None:
        yield "Give the item its ordered quantity, so that its balance is known."
    elif not outlook.balance:
        yield f"Nothing is left to deliver of the {_quantity(item, outlook.ordered)} ordered."
    else:
        yield f"{grouped(outlook.balance)} of {_quantity(item, outlook.ordered)} are still to be delivered."
        if estimate is None:
            yield "No month since that of the base date has every index value that they need."
            return
        yield f"The latest month of delivery that has every index value is {estimate.month}."
        if estimate.following:
            yield f"{estimate.month.plus(1)} has no price. {waits_for(estimate.following)}"
        if lacking := sum(share.price.due is None for share in estimate.shares):
            yield f"{counted(lacking, 'overdue instalment')} cannot be priced, so there is no total."
        elif estimate.provisional:
            yield "(P): it rests on provisional values."
        if not item.schedule and not any(share.overdue for share in estimate.shares):
            yield "The item has no schedule, so none of it is taken as overdue."


def lateness(share: Share) -> str:
    return f"Overdue since {show_date(share.overdue)}" if share.overdue else "Not overdue"
