"""The one gate for a change to a contract, whether it comes by form, grid, sheet or file.

Only what the change brings about is refused, so a contract that was stored with a fault can still be put right.
"""

from collections.abc import Sequence
from dataclasses import replace

from pvc_desktop.checking.repeats import twin_items
from pvc_desktop.errors import Faults
from pvc_desktop.notation.numbers import money
from pvc_desktop.pricing.contract import Contract, Item, Lot
from pvc_desktop.pricing.library import Library
from pvc_desktop.workflows.contracts.effects import on_claims
from pvc_desktop.workflows.contracts.ledgers import Ledger


def _lacks_start(contract: Contract, item: Item, library: Library) -> bool:
    return item.renews(library) and not item.start and not contract.agreed_base_date


def _fits(item: Item, lots: Sequence[Lot], library: Library) -> bool:
    return not (lots and item.renews(library)) and all(item.by_value == (lot.value is not None) for lot in lots)


def why_kept(before: Ledger, code: str) -> str:
    """Why an item can be neither dropped nor renamed, or nothing."""
    return "has issued renewals" if code in before.renewed else "has lots" if code in before.by_item else ""


def check_item(before: Ledger | None, contract: Contract, item: Item, library: Library) -> None:
    """`item` as it would stand in `contract`. Each fault's place is a key of the item."""
    contract.stages(item, library)
    faults, was = Faults(), before.contract.by_code.get(item.code) if before else None
    if _lacks_start(contract, item, library) and not (before and was and _lacks_start(before.contract, was, library)):
        faults.add(f"Item {item.code} renews each year, so it needs the date on which its first year starts.", "start")
    if before and was:
        lots = before.by_item.get(item.code, ())
        if _fits(was, lots, library) and not _fits(item, lots, library):
            place = "clause" if item.renews(library) else "by_value"
            faults.add(f"Item {item.code} has lots, so the way that it is billed cannot change.", place)
        for year, (number, price) in before.renewed.get(item.code, {}).items():
            if item.confirmed.get(year) not in (None, price, was.confirmed.get(year)):
                text = f"Year {year} of item {item.code} was issued at {money(price)}, as {number}. Cancel that first."
                faults.add(text, "confirmed")
    faults.refuse()


def _touched(before: Ledger | None, contract: Contract) -> set[str] | None:
    """The codes of the items that change, or None where the change may bear on all."""
    if before is None or not contract.differs_only_in_items(before.contract):
        return None
    was, now = before.contract.by_code, contract.by_code
    return {code for code in was.keys() | now.keys() if was.get(code) != now.get(code)}


def check(before: Ledger | None, contract: Contract, library: Library) -> None:
    """`before` is None for a new contract."""
    faults, touched = Faults(), _touched(before, contract)
    if touched is None:
        replace(contract, items=()).check(library)
    for number, item in enumerate(contract.items, 1):
        if touched is None or item.code in touched:
            with faults.at(f"item[{number}]"):
                check_item(before, contract, item, library)
    for item in before.contract.items if before else ():
        if before and item.code not in contract.by_code and (why := why_kept(before, item.code)):
            faults.add(f"Item {item.code} {why}, so it cannot be deleted.")
    faults.refuse()


def effect_on_claims(before: Ledger, contract: Contract) -> str:
    return on_claims(before, before.with_contract(contract), _touched(before, contract))


def warnings(before: Ledger | None, contract: Contract) -> list[str]:
    known = twin_items(before.contract.items) if before else []
    twins = [text for text in twin_items(contract.items) if text not in known]
    effect = effect_on_claims(before, contract) if before else ""
    is_idle = contract.due and contract.extended_to and contract.extended_to < contract.due
    idle = "The order is extended to a date before its due date, which moves nothing." if is_idle else ""
    return [text for text in (effect, idle, *twins) if text]
