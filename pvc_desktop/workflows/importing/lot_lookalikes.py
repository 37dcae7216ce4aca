"""A row that was corrected comes in as a new lot, while the lot that it used to be stays in the books."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pvc_desktop.checking.deliveries import Delivery, may_be_retyped
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.reading.orders.rows import SheetRow


class Filed(NamedTuple):
    """A lot, under its contract's number."""

    number: str
    lot: Lot


@dataclass
class Arrivals:
    """What a file holds: its `new` lots, and the keys and invoices of the others, by contract."""

    new: list[tuple[SheetRow, Filed]] = field(default_factory=list)
    keys: set[tuple[str, LotKey]] = field(default_factory=set)
    invoices: set[tuple[str, LotKey]] = field(default_factory=set)

    def hold(self, number: str, item: str, row: SheetRow) -> None:
        """`item` is "" for a row that is skipped, whose item was not looked for."""
        held, name = (self.keys, "lot") if "lot" in row.cells else (self.invoices, "invoice")
        held.add((number, LotKey(item, row.cells.get(name, ""))))

    def _holds(self, stored: Filed) -> bool:
        number, lot = stored
        return any(
            (number, LotKey(item, lot.lot)) in self.keys
            or (number, LotKey(item, lot.invoice or lot.lot)) in self.invoices
            for item in (lot.item, "")
        )

    def warnings(self, stored: Iterable[Filed]) -> Iterator[str]:
        """For each new lot that looks like a stored one which the file does not have."""
        gone: dict[Hashable, list[Filed]] = defaultdict(list)
        reach: dict[str, date] = {}
        for each in stored if self.new else ():
            if self._holds(each):
                reach[each.number] = min(reach.get(each.number, date.max), _first_day(each.lot))
            else:
                for mark in _marks(each):
                    gone[mark].append(each)
        told: set[Filed] = set()
        for row, new in self.new:
            for old in (old for mark in _marks(new) for old in gone.get(mark, ()) if old not in told):
                if _alike(row, new, old, reach.get(old.number, date.max) < _first_day(old.lot)):
                    told.add(old)
                    yield f"{row.place()}: the new lot {new.lot.key} looks like the stored lot {_advice(new, old)}"
                    break


def _advice(new: Filed, old: Filed) -> str:
    if old.number == new.number:
        return (
            f"{old.lot.key}, which this file does not have. "
            "If they are one delivery, delete the stored lot, or it is claimed twice."
        )
    return (
        f"{old.lot.key} of contract {old.number}. "
        "If they are one delivery, keep it only under the order that it was for, or it is claimed twice."
    )


def _first_day(lot: Lot) -> date:
    return min(Delivery.of(lot).days.values(), default=date.max)


def _marks(filed: Filed) -> list[Hashable]:
    """Lots are compared if they share a measure and a date, and also a name or an item."""
    delivery = Delivery.of(filed.lot)
    names = [*delivery.names, (filed.number, filed.lot.item)]
    return [(name, delivery.measure, day) for name in names for day in dict.fromkeys(delivery.days.values())]


def _alike(row: SheetRow, new: Filed, old: Filed, old_is_missed: bool) -> bool:
    """Every contract has a lot 1, so across two it takes an invoice, or a row that names its contract."""
    same_contract = new.number == old.number
    invoiced = bool(new.lot.invoice and old.lot.invoice)
    if not (same_contract or invoiced or (new.lot.key == old.lot.key and row.has("contract"))):
        return False
    same_item = same_contract and new.lot.item == old.lot.item
    return may_be_retyped(Delivery.of(old.lot), Delivery.of(new.lot), same_item, old_is_missed)
