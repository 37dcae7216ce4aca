"""A row that was corrected comes in as a new lot, while the lot that it used to be stays in the books."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pvc_desktop.notation.codes import loosely
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.reading.orders.rows import SheetRow

_DATES = ("notified", "despatched", "invoice_date")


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
        """`item` is "" for a row that is passed over, whose item was not looked for."""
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
                    where = "" if old.number == new.number else f" of contract {old.number}"
                    yield (
                        f"{row.place()}: the new lot {new.lot.key} looks like the stored lot {old.lot.key}{where}, "
                        "which this file does not have. If they are one delivery, delete the stored lot, "
                        "or it is claimed twice."
                    )
                    break


def _days(lot: Lot) -> list[date]:
    return [day for name in _DATES if (day := getattr(lot, name))]


def _first_day(lot: Lot) -> date:
    return min(_days(lot), default=date.max)


def _marks(filed: Filed) -> list[Hashable]:
    """Lots are compared if they share a quantity and a date, and also an invoice, a number or an item."""
    number, lot = filed
    names = [("invoice", loosely(lot.invoice))] * bool(lot.invoice)
    others = ("lot", loosely(lot.lot)), ("item", (number, lot.item))
    return [(name, lot.quantity, lot.value, day) for name in (*names, *others) for day in dict.fromkeys(_days(lot))]


def _alike(row: SheetRow, new: Filed, old: Filed, reaches_back: bool) -> bool:
    """`reaches_back` is whether the file has lots from before the stored one, and so ought to have that too."""
    one, other = new.lot, old.lot
    short, long = sorted((loosely(one.invoice), loosely(other.invoice)), key=len)
    if short and short == long:
        return True
    both = [name for name in _DATES if getattr(one, name) and getattr(other, name)]
    agree = all(getattr(one, name) == getattr(other, name) for name in both)
    if new.number != old.number:
        return agree and not short and one.key == other.key and row.has("contract")
    if one.item != other.item:
        return agree and not short and loosely(one.lot) == loosely(other.lot)
    if short and long[: len(short)] == short and (agree or not long[len(short)].isdigit()):
        return True
    # Equal truckloads of one inspection call share its date, and may be billed in different months.
    sent_together = bool(short) and bool(set(both) - {"notified"})
    return agree and (reaches_back or sent_together or bool(short) != bool(long))
