"""Doubts about one delivery that stands in the books twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pvc_desktop.checking.history import Twin
from pvc_desktop.notation.codes import loosely, pieces, squeezed
from pvc_desktop.pricing.contract import Contract, Item, Lot, LotKey


class Entered(NamedTuple):
    contract: Contract
    lot: Lot


def same_item(one: Item, other: Item) -> bool:
    """1.11 and 11.1 are both honest codes in a bill of quantities, so those need the same price too."""
    if one.code == other.code or pieces(one.code) == pieces(other.code):
        return True
    return squeezed(one.code) == squeezed(other.code) and one.price == other.price


def _same_delivery(one: Entered, other: Entered) -> bool:
    """For two lots that have the same quantity, and share a date of notice or despatch."""
    if one.lot.invoice and other.lot.invoice:
        alike = loosely(one.lot.invoice) == loosely(other.lot.invoice)
    else:
        alike = loosely(one.lot.lot) == loosely(other.lot.lot)
    return alike and same_item(one.contract.item(one.lot.item), other.contract.item(other.lot.item))


def repeats(contract: Contract, lots: Iterable[Lot], twins: Sequence[Twin]) -> Iterator[tuple[Lot, Entered]]:
    """Each of the contract's lots that repeats one entered before it, or one of a twin contract."""
    alike: dict[Hashable, list[Entered]] = defaultdict(list)
    for owner, its_lots in (*twins, (contract, lots)):
        codes = {item.code: squeezed(item.code) for item in owner.items if not item.fixed_price}
        for lot in its_lots:
            if lot.item in codes:
                entered = Entered(owner, lot)
                for day in filter(None, (lot.notified, lot.despatched != lot.notified and lot.despatched)):
                    alike[codes[lot.item], lot.quantity, lot.value, day].append(entered)
    told: set[LotKey] = set()
    for group in (group for group in alike.values() if len(group) > 1):
        seen: dict[Hashable, list[Entered]] = defaultdict(list)
        for entered in group:
            # Only lots that share an invoice or a number are compared, since hundreds may share a day.
            marks = [
                ("lot", loosely(entered.lot.lot)),
                *[("invoice", loosely(entered.lot.invoice))] * bool(entered.lot.invoice),
            ]
            earlier = (other for mark in marks for other in seen[mark] if _same_delivery(entered, other))
            if entered.contract is contract and entered.lot.key not in told and (first := next(earlier, None)):
                told.add(entered.lot.key)
                yield entered.lot, first
            for mark in marks:
                seen[mark].append(entered)


def twin_numbers(number: str, others: Iterable[str]) -> list[str]:
    """For a form or an import to say at once."""
    return [
        f"There is already a contract {other}. If this is the same order, its lots would be claimed twice."
        for other in others
        if other != number and squeezed(other) == squeezed(number)
    ]


def twin_items(items: Iterable[Item]) -> list[str]:
    warnings = []
    alike: dict[str, list[Item]] = defaultdict(list)
    for item in items:
        earlier = alike[squeezed(item.code)]
        if twin := next((other for other in earlier if same_item(item, other)), None):
            warnings.append(
                f"The item {item.code} looks like {twin.code}. If they are one, its lots may be claimed twice."
            )
        earlier.append(item)
    return warnings
