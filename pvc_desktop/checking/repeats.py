"""Doubts about one delivery that stands in the books twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pvc_desktop.checking.deliveries import Delivery, is_same
from pvc_desktop.checking.history import Twin
from pvc_desktop.notation.codes import pieces, squeezed
from pvc_desktop.pricing.contract import Contract, Item, Lot, LotKey


class Entered(NamedTuple):
    contract: Contract
    lot: Lot


def same_item(one: Item, other: Item) -> bool:
    """1.11 and 11.1 are both honest codes in a bill of quantities, so those need the same price too."""
    if one.code == other.code or pieces(one.code) == pieces(other.code):
        return True
    return squeezed(one.code) == squeezed(other.code) and one.price == other.price


def _is_repeat(one: Entered, other: Entered) -> bool:
    items = one.contract.item(one.lot.item), other.contract.item(other.lot.item)
    return is_same(Delivery.of(one.lot), Delivery.of(other.lot)) and same_item(*items)


def repeats(contract: Contract, lots: Iterable[Lot], twins: Sequence[Twin]) -> Iterator[tuple[Lot, Entered]]:
    """Each of the contract's lots that repeats one entered before it, or one of a twin contract."""
    of_a_day: dict[Hashable, list[Entered]] = defaultdict(list)
    for owner, its_lots in (*twins, (contract, lots)):
        codes = {item.code: squeezed(item.code) for item in owner.items if not item.fixed_price}
        for lot in (lot for lot in its_lots if lot.item in codes):
            for day in filter(None, dict.fromkeys((lot.notified, lot.despatched))):
                of_a_day[codes[lot.item], lot.measure, day].append(Entered(owner, lot))
    told: set[LotKey] = set()
    for group in (group for group in of_a_day.values() if len(group) > 1):
        # Only lots that share a name are compared, since hundreds may share a day.
        by_name: dict[Hashable, list[Entered]] = defaultdict(list)
        for entered in group:
            names = Delivery.of(entered.lot).names
            earlier = (other for name in names for other in by_name[name] if _is_repeat(entered, other))
            if entered.contract is contract and entered.lot.key not in told and (first := next(earlier, None)):
                told.add(entered.lot.key)
                yield entered.lot, first
            for name in names:
                by_name[name].append(entered)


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
