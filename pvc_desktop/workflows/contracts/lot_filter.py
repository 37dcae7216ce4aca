"""Which of a contract's lots are looked at, or put on a statement."""

from collections.abc import Callable, Container, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.codes import pieces
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.contracts.ledgers import Ledger

STATUSES = {
    "owed": "To claim",
    "sound": "To claim, with no doubt",
    "waiting": "Waiting",
    "doubtful": "Doubtful",
    "claimed": "Claimed or closed",
}


class LotFilter(NamedTuple):
    """An empty part lets every lot through. `bill` is a key of `bills`, and `status` one of STATUSES."""

    words: str = ""
    item: str = ""
    bill: str = ""
    status: str = ""

    def test(
        self, contract: Contract, status_of: Callable[[Lot], str], doubtful: Container[LotKey]
    ) -> Callable[[Lot], bool]:
        words, (field, _, number) = self.words.casefold().split(), self.bill.partition(" ")
        described = {item.code: item.description for item in contract.items}

        def has_status(lot: Lot) -> bool:
            if self.status == "doubtful":
                return lot.key in doubtful
            if self.status == "sound":
                return status_of(lot) == "owed" and lot.key not in doubtful
            return not self.status or status_of(lot) == self.status

        def takes(lot: Lot) -> bool:
            if (self.item and lot.item != self.item) or (field and getattr(lot, field) != number):
                return False
            text = f"{lot.lot} {lot.item} {lot.invoice} {lot.claimed_ref} {described.get(lot.item, '')}".casefold()
            return all(word in text for word in words) and has_status(lot)

        return takes


def in_number_order(text: str) -> list[tuple[int, str]]:
    """So that 2 comes before 10, and 1.9 before 1.10."""
    return [(len(piece.lstrip("0")), piece.lstrip("0")) if piece.isdigit() else (999, piece) for piece in pieces(text)]


def bills(lots: Iterable[Lot]) -> dict[str, str]:
    """A bill is the lots that share a number, or else an invoice. In the order of entry."""
    numbers: dict[str, None] = {}
    first: dict[str, str] = {}
    shared: dict[str, None] = {}
    for lot in lots:
        numbers[lot.lot] = None
        if lot.invoice and first.setdefault(lot.invoice, lot.lot) != lot.lot:
            shared[lot.invoice] = None
    return {f"lot {n}": n for n in numbers} | {f"invoice {n}": f"Invoice {n}" for n in shared}


def status_of(ledger: Ledger, lot: Lot) -> str:
    """Nothing for a lot at a fixed price."""
    tally = ledger.tallies[lot.item]
    if lot.lot in tally.owed:
        return "owed"
    if lot.lot in tally.waiting:
        return "waiting"
    return "" if tally.item and tally.item.fixed_price and not lot.settled else "claimed"


class Sums(NamedTuple):
    amount: Decimal
    owed: Decimal
    waiting: int


def sums(ledger: Ledger, lots: Sequence[Lot] | None = None) -> Sums:
    """Of these lots, or else of the whole contract, with the claims on lots that were withdrawn."""
    tallies = ledger.tallies
    if lots is None:
        whole = balance_of(ledger)
        return Sums(whole.due, whole.to_claim, whole.waiting)
    owed = sum([tallies[lot.item].owed.get(lot.lot, ZERO) for lot in lots], ZERO)
    claimed = sum([claims.total for lot in lots if (claims := ledger.claims.get(lot.key))], ZERO)
    return Sums(claimed + owed, owed, sum([lot.lot in tallies[lot.item].waiting for lot in lots]))
