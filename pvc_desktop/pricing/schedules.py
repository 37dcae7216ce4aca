"""Where a lot's due date comes from: the lot itself, else its item's delivery schedule, else the order."""

import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Contract, Instalment, Item, Lot, LotKey
from pvc_desktop.pricing.lot_dates import ready_date
from pvc_desktop.pricing.rules import TODAY, Rules


class Turn(NamedTuple):
    """A lot's place in its item's schedule.

    Earlier lots have used it up to `ahead`. Their returns have since `freed` some of that, by instalment.
    """

    ahead: Decimal = ZERO
    freed: tuple[tuple[int, Decimal], ...] = ()

    @property
    def delivered(self) -> Decimal:
        return self.ahead - sum(quantity for _, quantity in self.freed)


FIRST = Turn()


def _taken(schedule: Sequence[Instalment], turn: Turn, quantity: Decimal) -> tuple[dict[int, Decimal], Turn]:
    """How much of each instalment a lot takes, and the next lot's turn. What is beyond them all goes to the last."""
    shares, freed = {}, []
    for number, free in turn.freed:
        if share := min(quantity, free):
            shares[number], quantity = share, quantity - share
        if share < free:
            freed.append((number, free - share))
    ahead, end = turn.ahead, ZERO
    for number, instalment in enumerate(schedule):
        end += instalment.quantity
        share = quantity if number == len(schedule) - 1 else min(quantity, end - ahead)
        if share > 0:
            shares[number] = shares.get(number, ZERO) + share
            ahead, quantity = ahead + share, quantity - share
    return shares, Turn(ahead, tuple(freed))


def _give_back(shares: dict[int, Decimal], quantity: Decimal) -> Iterator[tuple[int, Decimal]]:
    """Takes a return out of a lot's shares, from its last instalment back."""
    for number in sorted(shares, reverse=True):
        if back := min(quantity, shares[number]):
            shares[number] -= back
            quantity -= back
            yield number, back


def turns_of(contract: Contract, lots: Iterable[Lot]) -> dict[LotKey, Turn]:
    """By ready date, then in the order of entry. A return is taken up only by lots that are ready after its day."""
    queues: dict[str, list[tuple[date, Lot]]] = {item.code: [] for item in contract.items if item.schedule}
    for lot in lots if queues else ():
        if lot.item in queues:
            queues[lot.item].append((ready_date(lot, contract.terms) or date.max, lot))
    turns = {}
    for code, queue in queues.items():
        turn, coming_back = FIRST, list[tuple[date, int, Decimal]]()
        for ready, lot in sorted(queue, key=itemgetter(0)):
            while coming_back and coming_back[0][0] < ready:
                _, number, quantity = heapq.heappop(coming_back)
                freed = dict(turn.freed)
                freed[number] = freed.get(number, ZERO) + quantity
                turn = Turn(turn.ahead, tuple(sorted(freed.items())))
            turns[lot.key] = turn
            shares, turn = _taken(contract.item(code).schedule, turn, lot.quantity)
            for each in sorted(lot.returns, key=lambda each: each.day or ready):
                for number, quantity in _give_back(shares, each.quantity):
                    heapq.heappush(coming_back, (each.day or ready, number, quantity))
    return turns


def _later(due: date | None, *extensions: date | None) -> date | None:
    """The extension that counts, if any puts the date back."""
    return max((day for day in extensions if day and (due is None or day > due)), default=None)


def keeps_its_dates(contract: Contract, item: Item, lot: Lot) -> bool:
    return not (item.schedule or contract.due or lot.extended_to)


def parts_of(contract: Contract, lot: Lot, turn: Turn = FIRST, rules: Rules = TODAY) -> list[Lot]:
    """What is kept of the lot, cut where its due date changes. Each part has the dates that count for it."""
    item = contract.item(lot.item)
    if keeps_its_dates(contract, item, lot) or (not rules.extensions_only_delay and (lot.due or lot.extended_to)):
        return [lot]
    order_due = None if item.by_value and contract.covers_work is False else contract.due

    def by_the_order(due: date | None) -> date | None:
        return contract.extended_to if order_due and (due == order_due or contract.extends_all) else None

    if lot.due or not item.schedule:
        due = lot.due or order_due
        of_instalment = (each.extended_to for each in item.schedule if each.due == due)
        own = _later(due, lot.extended_to)
        extended = own if lot.due and own else _later(due, own, *of_instalment, by_the_order(due))
        return [lot._replace(due=due, extended_to=extended)]
    shares, _ = _taken(item.schedule, turn, lot.quantity)
    first = min(shares)
    list(_give_back(shares, lot.returned))
    parts: list[Lot] = []
    for number in sorted(number for number in shares if shares[number] or (number == first and not lot.kept)):
        _, due, extended = item.schedule[number]
        if rules.extensions_only_delay:
            extended = _later(due, extended, by_the_order(due), lot.extended_to)
        part = lot._replace(quantity=shares[number], due=due, extended_to=extended, returns=())
        if parts and lot.extended_to and parts[-1].extended_to == extended == lot.extended_to:
            part = part._replace(quantity=parts.pop().quantity + part.quantity)
        parts.append(part)
    return parts


def idle_extensions(contract: Contract, lots: Iterable[Lot], turns: Mapping[LotKey, Turn]) -> list[LotKey]:
    """The lots whose extension is before every date that it could move."""
    idle = []
    for lot in lots:
        if lot.extended_to:
            parts = parts_of(contract, lot._replace(extended_to=None), turns.get(lot.key, FIRST))
            if all(part.due and lot.extended_to < part.due for part in parts):
                idle.append(lot.key)
    return idle
