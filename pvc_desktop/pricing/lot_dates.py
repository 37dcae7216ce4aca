"""Which of a lot's dates count."""

from datetime import date
from typing import NamedTuple

from pvc_desktop.errors import Fault, Faults, Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.pricing.contract import Amendment, Contract, Lot
from pvc_desktop.pricing.slant import Slant
from pvc_desktop.pricing.terms import Terms

_NAMES = {
    "notified": "date of notice",
    "despatched": "despatch date",
    "due": "due date",
    "extended_to": "extended date",
    "installation_notified": "installation date",
    "installation_due": "due date for installation",
}


class Timing(NamedTuple):
    """When something was ready and when it was due. The clause counts the earlier.

    `event` is what made it ready: notified, despatched, measured, installed or renewed.
    One that is `rebased` was due before the base date of its amended price, which counts instead.
    """

    ready: date
    due: date | None
    event: str
    extended: bool = False
    rebased: bool = False

    @property
    def late(self) -> bool:
        return self.due is not None and self.ready > self.due

    @property
    def counted(self) -> date:
        return self.due if self.due and self.due < self.ready else self.ready


def ready_date(lot: Lot, terms: Terms) -> date | None:
    return lot.despatched if terms.ready_on == "despatch" else lot.notified or lot.despatched


def timings(lot: Lot, contract: Contract) -> tuple[Timing, Timing | None]:
    """Delivery, and installation once there is a date for it. Dates that cannot be priced are refused."""
    on_despatch = contract.terms.ready_on == "despatch"
    ready, due = ready_date(lot, contract.terms), lot.extended_to or lot.due
    if ready is None:
        if on_despatch:
            raise Refused(Fault("The lot has no despatch date, which this contract counts.", "despatched"))
        raise Refused(Fault("The lot has no ready date. Give the date of notice or of despatch.", "notified"))
    ready_field = "despatched" if on_despatch or not lot.notified else "notified"
    amendment = item.amendment_on(ready) if (item := contract.by_code.get(lot.item)) and item.amendments else None
    base = (amendment and amendment.base_date) or contract.base_date
    if ready < base or (due and due < base) or lot.installation_notified or lot.installation_due:
        _check(lot, ready, ready_field, contract.base_date, amendment)
    delivery = _from_base(Timing(ready, due, ready_field, bool(lot.extended_to)), base)
    if lot.installation_notified is None:
        return delivery, None
    return delivery, _from_base(Timing(lot.installation_notified, lot.installation_due, "installed"), base)


def slanted(delivery: Timing, lot: Lot, slant: Slant) -> Timing:
    """A lot that lacks the date keeps its own."""
    if slant.unextended and delivery.extended and lot.due:
        delivery = delivery._replace(due=lot.due, extended=False)
    if day := delivery.due if slant.counted == "due" else getattr(lot, slant.counted, None):
        return delivery._replace(ready=day, due=None if slant.outright else delivery.due)
    return delivery


def _from_base(timing: Timing, base: date) -> Timing:
    return timing._replace(due=base, extended=False, rebased=True) if timing.due and timing.due < base else timing


def _check(lot: Lot, ready: date, ready_field: str, base: date, amendment: Amendment | None) -> None:
    faults = Faults()
    if amendment and amendment.base_date:
        base = min(base, amendment.base_date)
        if base <= ready < amendment.base_date:
            faults.add(
                f"The {_NAMES[ready_field]}, {show_date(ready)}, is before the base date, "
                f"{show_date(amendment.base_date)}, of the price amended from {show_date(amendment.start)}.",
                ready_field,
            )
    for name in (ready_field, "extended_to" if lot.extended_to else "due", "installation_notified", "installation_due"):
        day = getattr(lot, name)
        if day and day < base:
            faults.add(f"The {_NAMES[name]}, {show_date(day)}, is before the base date, {show_date(base)}.", name)
    if lot.installation_notified and base <= lot.installation_notified < ready:
        text = f"The installation date, {show_date(lot.installation_notified)}, is before delivery, {show_date(ready)}."
        faults.add(text, "installation_notified")
    faults.refuse()
