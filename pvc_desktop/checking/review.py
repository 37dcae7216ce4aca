"""The one review of a contract's next statement, from the books and their history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.checking.deliveries import Delivery, is_another
from pvc_desktop.checking.doubts import Finding, fact
from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.checking.repeats import repeats
from pvc_desktop.checking.used_values import ValueReview
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain, rounded
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.lines import Basis, Issued
from pvc_desktop.pricing.lot_dates import ready_date
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.statement import CLAIM, Statement, renewal_key
from pvc_desktop.progress import checkpoint


def findings_in_turn(
    statement: Statement, pricer: ContractPricer, lots: Sequence[Lot], history: ContractHistory
) -> Iterator[list[Finding]]:
    """One kind at a time, so that a caller can pause between them."""
    looking = _Review(statement, pricer, lots, history)
    of_lots = (looking.repeats, looking.claimed, looking.no_due, looking.over_order)
    of_kind = of_lots if statement.kind == CLAIM else (looking.renewed,)
    for finder in (looking.values, *of_kind, looking.restored, looking.dates):
        checkpoint()
        yield list(finder())


class _Difference(NamedTuple):
    """What a claim rested on, and what it is now: an amount, a text, or a quantity with its date."""

    field: str
    cause: str
    was: tuple[Decimal | date | str, ...]
    now: tuple[Decimal | date | str, ...]


def _shown(parts: tuple[Decimal | date | str, ...]) -> str:
    match parts:
        case [Decimal() as quantity, date() as day]:
            return f"{grouped(quantity)} on {show_date(day)}"
        case [Decimal() as amount]:
            return money(amount)
    return str(parts[0]) or "a fixed price"


class _Review:
    def __init__(
        self, statement: Statement, pricer: ContractPricer, lots: Sequence[Lot], history: ContractHistory
    ) -> None:
        self._statement, self._pricer, self._lots, self._history = statement, pricer, lots, history
        self._contract = pricer.contract
        self._lines = {line.key: line for line in statement.lines}

    def _stake(self, key: LotKey) -> Decimal | None:
        return self._lines[key].amount if key in self._lines else None

    def values(self) -> Iterator[Finding]:
        values = ValueReview(self._pricer.lookup)
        for line in self._statement.lines:
            for finding in values.findings(line.price) if line.price else ():
                yield finding._replace(lot=line.key, stake=line.amount)

    def repeats(self) -> Iterator[Finding]:
        for lot, (owner, first) in repeats(self._contract, self._lots, self._history.twins):
            if lot.settled:
                if owner is not self._contract or first.settled:
                    continue
                lot, first = first, lot
            shared = (
                "invoice, quantity and ready date"
                if lot.invoice and first.invoice
                else "quantity and ready date, and much the same number"
            )
            cause = f"A lot has the {shared} of another, and may be claimed twice."
            twin = "" if owner is self._contract else owner.number
            where = twin and f" of contract {twin}"
            facts = fact("repeat", *lot.key, *first.key, twin, lot.invoice, lot.measure)
            stake = self._pricer.price(lot).due
            yield Finding("repeat", cause, facts, lot.key, f"like {first.key}{where}", stake)

    def claimed(self) -> Iterator[Finding]:
        """The kinds `changed` and `tax`, which both hold a lot against its own claim."""
        for lot in self._lots if self._history.issued else ():
            if (issued := self._history.issued.get(lot.key)) is None or lot.settled:
                continue
            yield from self._against_claim(lot, issued, self._changes(lot, issued))

    def renewed(self) -> Iterator[Finding]:
        """The same for a year that is being revised. A revision of the year before rightly changes its price."""
        for line in self._statement.lines:
            if line.price and (was := line.issued.basis) and (year := self._statement.year):
                now, changes = Basis.of(line.price), []
                follows_issued = renewal_key(line.key.item, year.number - 1) in self._history.issued_years
                if now.quoted != was.quoted and not follows_issued:
                    cause = "An issued year now starts from another price."
                    changes.append(_Difference("price", cause, (was.quoted,), (now.quoted,)))
                if now.clause != was.clause:
                    cause = "An issued year is now under another clause."
                    changes.append(_Difference("clause", cause, (was.clause,), (now.clause,)))
                yield from self._against_claim(line.price.lot, line.issued, changes)

    def _against_claim(self, lot: Lot, issued: Issued, changes: Iterable[_Difference]) -> Iterator[Finding]:
        for field, cause, was, now in changes:
            facts = fact("changed", *lot.key, *was, *now)
            detail = f"was {_shown(was)}, now {_shown(now)}"
            yield Finding("changed", cause, facts, lot.key, detail, self._stake(lot.key), field=field)
        rate = self._contract.gst_for(lot)
        if issued.gst_percent is not None and issued.gst_percent != rate:
            cause = (
                f"A claim was taxed at {plain(issued.gst_percent)}%, and the contract now gives {plain(rate)}%. "
                "Any difference keeps the first rate, unless that statement is cancelled."
            )
            yield Finding("tax", cause, fact("tax", *lot.key, issued.gst_percent, rate), lot.key, field="gst_percent")

    def _changes(self, lot: Lot, issued: Issued) -> Iterator[_Difference]:
        basis, item = issued.basis, self._contract.item(lot.item)
        ready = ready_date(lot, self._contract.terms) or (basis.ready if basis else date.min)
        quantity, day = (basis.quantity, basis.ready) if basis else (lot.quantity, ready)
        was = Delivery(lot.lot, issued.invoice, quantity, {"ready": day})
        if is_another(was, Delivery(lot.lot, lot.invoice, lot.quantity, {"ready": ready})):
            if lot.invoice and issued.invoice:
                cause = "A claimed lot now has another invoice. Has a new delivery been given an old lot's number?"
                yield _Difference("invoice", cause, (issued.invoice,), (lot.invoice,))
            else:
                cause = "A claimed lot now looks like another delivery, and has no invoice to tell. "
                yield _Difference("lot", f"{cause}Has its number been reused?", (quantity, day), (lot.quantity, ready))
        if basis is None:
            return
        amendment = item.amendment_on(ready)
        price = amendment.price if amendment else item.price
        if price and price != basis.quoted:
            cause = "A claimed lot now has another quoted price. A price meant for later lots belongs in an amendment."
            yield _Difference("price", cause, (basis.quoted,), (price,))
        if item.clause != basis.clause:
            cause = "A claimed lot is now under another clause. Have two items changed places?"
            yield _Difference("clause", cause, (basis.clause,), (item.clause,))
        if lot.claimed_outside != basis.outside and not any(n in lot.claimed_ref for n in self._dropped_numbers):
            cause = (
                "What was claimed outside the program has changed since the lot's statement. "
                "It must not include that statement's own claim."
            )
            yield _Difference("claimed", cause, (basis.outside or ZERO,), (lot.claimed_outside or ZERO,))

    @cached_property
    def _dropped_numbers(self) -> set[str]:
        return {each.number for each in self._history.dropped}

    def no_due(self) -> Iterator[Finding]:
        scheduled = any(item.schedule for item in self._contract.items)
        if scheduled or any(
            (lot.due or lot.extended_to) and self._contract.item(lot.item).clause for lot in self._lots
        ):
            cause = (
                "A lot has no due date, though others have. If it was late, its price is taken from the wrong month."
            )
            for line in self._statement.lines:
                if line.price and line.price.delivery and line.price.delivery.due is None:
                    facts = fact("no-due", *line.key, line.price.delivery.ready)
                    yield Finding("no-due", cause, facts, line.key, stake=line.amount, field="due")

    def over_order(self) -> Iterator[Finding]:
        ordered = {item.code: item.quantity for item in self._contract.items if item.quantity and not item.fixed_price}
        totals: dict[str, Decimal] = defaultdict(Decimal)
        beyond = []
        for lot in self._lots:
            if lot.item in ordered:
                totals[lot.item] += lot.quantity
                if (excess := totals[lot.item] - ordered[lot.item]) > 0:
                    beyond.append((lot, min(excess, lot.quantity)))
        # The slip may be in any of the item's lots, so those about to be claimed are named too.
        excesses = {lot.key: excess for lot, excess in beyond}
        over = {key.item for key in excesses}
        for lot in self._lots if over else ():
            if lot.key in excesses or (lot.item in over and lot.key in self._lines):
                total, most = totals[lot.item], ordered[lot.item]
                cause = f"Item {lot.item}: the lots total {grouped(total)}, more than the {grouped(most)} ordered."
                each = self._pricer.price(lot).unit_variation
                stake = rounded(each * excesses[lot.key]) if each and lot.key in excesses else None
                yield Finding(
                    "over-order",
                    cause,
                    fact("over-order", lot.item, total, most),
                    lot.key,
                    stake=stake,
                    field="quantity",
                )

    def restored(self) -> Iterator[Finding]:
        by_name = defaultdict(list)
        for each in self._history.dropped:
            for name in Delivery(each.key.lot, each.invoice, None, {}).names:
                by_name[squeezed(each.key.item), name].append(each)
        for line in self._statement.lines if by_name else ():
            names = Delivery(line.key.lot, line.invoice, None, {}).names
            alike = next(filter(None, (by_name[squeezed(line.key.item), name] for name in names)), [])
            dropped = [each for each in alike if each.since.isdisjoint(line.issued.numbers)]
            first = min(dropped, key=lambda each: each.number, default=None)
            in_all = sum((each.amount for each in dropped), (first and first.outside) or ZERO)
            if line.outside != in_all:
                for each in dropped:
                    cause = (
                        f"{each.number} claimed for this before a restore dropped it from the register. "
                        "If it was sent, type the sum in brackets on the lot, as claimed before."
                    )
                    facts = fact("restored", each.number, *line.key)
                    yield Finding("restored", cause, facts, line.key, money(in_all), line.amount, field="claimed")

    def dates(self) -> Iterator[Finding]:
        day = self._statement.day
        for line in self._statement.lines:
            delivery = line.price.delivery if line.price and self._statement.kind == CLAIM else None
            if delivery and delivery.ready > day:
                cause = f"The statement is dated {show_date(day)}, before a lot on it was ready."
                facts = fact("date", day, *line.key, delivery.ready)
                yield Finding("date", cause, facts, line.key, show_date(delivery.ready), line.amount, field="date")
            for number in line.issued.numbers:
                if (then := self._history.dates[number]) > day:
                    cause = f"The statement is dated {show_date(day)}, and deducts {number} of {show_date(then)}."
                    yield Finding("date", cause, fact("date", day, number), line.key, stake=line.amount, field="date")
