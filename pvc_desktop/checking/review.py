"""The one review of a contract's next statement, from the books and their history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.checking.deliveries import has_replaced
from pvc_desktop.checking.doubts import Finding, fact
from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.checking.repeats import repeats
from pvc_desktop.checking.used_values import ValueReview
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain, rounded
from pvc_desktop.pricing.claims import Basis, Claims
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.lot_dates import ready_date
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.schedules import FIRST
from pvc_desktop.pricing.statement import CLAIM, Statement, renewal_key
from pvc_desktop.progress import checkpoint

_PUT_BACK = "If so, put the old lot back as it was, and enter the new one under another number."


def findings_in_turn(
    statement: Statement, pricer: ContractPricer, lots: Sequence[Lot], history: ContractHistory
) -> Iterator[list[Finding]]:
    """One kind at a time, so that a caller can pause between them."""
    looking = _Review(statement, pricer, lots, history)
    of_lots = (
        looking.repeats,
        looking.claimed_twice,
        looking.claimed,
        looking.no_due,
        looking.beyond_schedule,
        looking.over_order,
    )
    of_kind = of_lots if statement.kind == CLAIM else (looking.renewed,)
    for finder in (looking.values, *of_kind, looking.restored, looking.lost_in_restore, looking.dates):
        checkpoint()
        yield list(finder())


class _Difference(NamedTuple):
    """What a claim rested on, and what it is now: an amount, a text, or a quantity with its date."""

    field: str
    cause: str
    was: tuple[Decimal | date | str, ...]
    now: tuple[Decimal | date | str, ...]
    more: str = ""


def _shown(parts: tuple[Decimal | date | str, ...]) -> str:
    match parts:
        case [Decimal() as quantity, date() as day]:
            return f"{grouped(quantity)} on {show_date(day)}"
        case [Decimal() as amount]:
            return money(amount)
    return str(parts[0])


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

    def claimed_twice(self) -> Iterator[Finding]:
        """A row that was renumbered brings its outside claim again, while the old lot's is taken back."""
        gone = {
            (claim.amount, claim.basis.quantity, claim.basis.ready): line.key
            for line in self._statement.lines
            if not (line.price or line.now_fixed) and (claim := line.claims.outside) and claim.amount and claim.basis
        }
        for lot in self._lots if gone else ():
            amount, ready = lot.claimed_outside, ready_date(lot, self._contract.terms)
            if amount and ready and (old := gone.get((amount, lot.quantity, ready))):
                cause = (
                    "A lot has the outside claim of one that was deleted, so that claim would be deducted twice. "
                    "If they are one delivery, clear what is claimed before on this lot."
                )
                yield Finding(
                    "repeat",
                    cause,
                    fact("repeat", *lot.key, *old, amount),
                    lot.key,
                    f"like {old}",
                    amount,
                    field="claimed",
                )

    def claimed(self) -> Iterator[Finding]:
        """The kinds `changed` and `tax`, which both hold a lot against its own claims."""
        for lot in self._lots if self._history.claims else ():
            claims = self._history.claims.get(lot.key)
            # A lot at a fixed price is due nothing, whatever it is now.
            if claims and (self._contract.item(lot.item).clause or lot.settled):
                yield from self._against_claims(lot, claims, (*self._changes(lot, claims), *self._outside(lot, claims)))

    def renewed(self) -> Iterator[Finding]:
        """The same for a year that is being revised. A revision of the year before rightly changes its price."""
        for line in self._statement.lines:
            if line.price and line.claims.last and (was := line.claims.last.basis) and (year := self._statement.year):
                now, changes = Basis.of(line.price, self._contract.item(line.key.item)), []
                follows_issued = renewal_key(line.key.item, year.number - 1) in self._history.issued_years
                if now.quoted != was.quoted and not follows_issued:
                    cause = "An issued year now starts from another price."
                    changes.append(_Difference("price", cause, (was.quoted,), (now.quoted,)))
                if now.clause != was.clause:
                    cause = "An issued year is now under another clause."
                    changes.append(_Difference("clause", cause, (was.clause,), (now.clause,)))
                yield from self._against_claims(line.price.lot, line.claims, changes)

    def _against_claims(self, lot: Lot, claims: Claims, changes: Iterable[_Difference]) -> Iterator[Finding]:
        for field, cause, was, now, more in changes:
            facts = fact("changed", *lot.key, *was, *now)
            detail = f"was {_shown(was)}, now {_shown(now)}{more}"
            stake = claims.outside_amount if field == "claimed" else self._stake(lot.key)
            yield Finding("changed", cause, facts, lot.key, detail, stake, field=field)
        first, rate = claims.gst_percent, self._contract.gst_for(lot)
        if first is not None and first != rate:
            way_out = "that statement is cancelled" if claims.issued else "you give the lot its own GST rate"
            cause = (
                f"A claim was taxed at {plain(first)}%, and the contract now gives {plain(rate)}%. "
                f"Any difference keeps the first rate, unless {way_out}."
            )
            yield Finding("tax", cause, fact("tax", *lot.key, first, rate), lot.key, field="gst_percent")

    def _changes(self, lot: Lot, claims: Claims) -> Iterator[_Difference]:
        last, item = claims.last, self._contract.item(lot.item)
        assert last
        basis, ready = last.basis, ready_date(lot, self._contract.terms) or date.min
        if has_replaced(lot, last, self._contract.terms):
            if lot.invoice and last.invoice:
                cause = "A claimed lot now has another invoice. Has a new delivery been given an old lot's number? "
                cause += _PUT_BACK
                more = f"; the claim was for {_shown((basis.quantity, basis.ready))}" if basis else ""
                yield _Difference("invoice", cause, (last.invoice,), (lot.invoice,), more)
            elif basis:
                cause = "A claimed lot now looks like another delivery, and has no invoice to tell. "
                cause += f"Has its number been reused? {_PUT_BACK}"
                yield _Difference("lot", cause, (basis.quantity, basis.ready), (lot.quantity, ready))
        if basis and lot.settled and claims.total and lot.returned > basis.returned:
            cause = "Goods came back from a lot that is settled. To credit them, clear the word “settled”."
            yield _Difference("claimed", cause, (basis.returned,), (lot.returned,), " returned")
        if basis and basis.clause and item.clause:
            if (price := item.price_on(ready)) and price != basis.quoted:
                cause = (
                    "A claimed lot now has another quoted price. A price meant for later lots belongs in an amendment."
                )
                yield _Difference("price", cause, (basis.quoted,), (price,))
            if item.clause != basis.clause:
                cause = "A claimed lot is now under another clause. Have two items changed places?"
                yield _Difference("clause", cause, (basis.clause,), (item.clause,))

    def _outside(self, lot: Lot, claims: Claims) -> Iterator[_Difference]:
        history, amount = self._history, claims.outside_amount or ZERO
        deducted = (claims.issued[-1].outside or ZERO) if claims.issued else None
        if amount == deducted or any(each.in_all == amount for each in history.dropped_for(lot.key, lot.invoice)):
            return
        if amount and (line := history.cancelled_as(lot.key, amount)):
            cause = (
                f"What is given as claimed outside the program is the amount on {line.reference}, which was cancelled. "
                "If it is that claim, put back what the lot had before."
            )
            yield _Difference("claimed", cause, (line.outside or ZERO,), (amount,))
        elif deducted is not None:
            cause = (
                "What was claimed outside the program has changed since the lot's statement. "
                "It must not include that statement's own claim."
            )
            yield _Difference("claimed", cause, (deducted,), (amount,))

    def no_due(self) -> Iterator[Finding]:
        """Goods are held against goods, and work billed by value against such work."""
        items = self._contract.by_code
        dated = {item.by_value for item in items.values() if item.schedule}
        dated |= {
            items[lot.item].by_value for lot in self._lots if (lot.due or lot.extended_to) and items[lot.item].clause
        }
        cause = "A lot has no due date, though others have. If it was late, its price is taken from the wrong month."
        for line in self._statement.lines if dated else ():
            delivery = line.price.delivery if line.price else None
            if delivery and delivery.due is None and items[line.key.item].by_value in dated:
                facts = fact("no-due", *line.key, delivery.ready)
                yield Finding("no-due", cause, facts, line.key, stake=line.amount, field="due")

    def beyond_schedule(self) -> Iterator[Finding]:
        totals = {
            item.code: sum(each.quantity for each in item.schedule) for item in self._contract.items if item.schedule
        }
        for line in self._statement.lines if totals else ():
            if (price := line.price) and not price.lot.due and (total := totals.get(line.key.item)):
                ordered, last = self._contract.item(line.key.item).quantity or ZERO, price.portions[-1].delivery
                beyond = self._pricer.turns.get(line.key, FIRST).delivered + price.lot.kept - total
                if ordered > total and beyond > 0 and last and last.late and last.due != price.lot.extended_to:
                    cause = (
                        f"Item {line.key.item}: the schedule covers {grouped(total)} of the {grouped(ordered)} "
                        "ordered, so the rest is priced as late by its last date. Add it to the delivery schedule."
                    )
                    facts = fact("schedule", *line.key, total, ordered)
                    yield Finding("schedule", cause, facts, line.key, stake=line.amount, field="schedule")

    def over_order(self) -> Iterator[Finding]:
        ordered = {item.code: item.quantity for item in self._contract.items if item.quantity and not item.fixed_price}
        totals: dict[str, Decimal] = defaultdict(Decimal)
        beyond = []
        for lot in self._lots:
            if lot.item in ordered:
                totals[lot.item] += lot.kept
                if (excess := totals[lot.item] - ordered[lot.item]) > 0:
                    beyond.append((lot, min(excess, lot.kept)))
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
        for line in self._statement.lines if self._history.dropped else ():
            dropped = self._history.dropped_for(line.key, line.invoice)
            if dropped and line.claims.outside_amount != (in_all := dropped[-1].in_all):
                advice = "type the sum in brackets on the lot, as claimed before"
                if not (line.price or line.now_fixed):
                    advice = "enter the lot again with the sum in brackets as claimed before, and then delete it"
                field = "claimed" if self._statement.kind == CLAIM else "lot"
                for number in (each.claim.reference for each in dropped):
                    cause = f"{number} claimed for this before a restore dropped it from the register. "
                    cause += f"If it was sent, {advice}."
                    facts = fact("restored", number, *line.key)
                    yield Finding("restored", cause, facts, line.key, money(in_all), line.amount, field=field)

    def lost_in_restore(self) -> Iterator[Finding]:
        """Once a dropped claim counts, the next statement would undo any return or deletion that was lost with it."""
        for line in self._statement.lines if self._history.dropped and self._statement.kind == CLAIM else ():
            for _, claim, in_all, _, stated in self._history.dropped_for(line.key, line.invoice)[-1:]:
                if line.price and stated and line.claims.outside_amount == in_all:
                    lot, (quantity, returned) = line.price.lot, stated
                    if lot.quantity != quantity or lot.returned < returned:
                        cause = (
                            f"{claim.reference} was for another quantity than the restored lot has. "
                            "Enter again the return, correction or deletion that the restore lost."
                        )
                        facts = fact("restored", claim.reference, *line.key, lot.kept)
                        detail = f"it was for {grouped(quantity - returned)}"
                        yield Finding("restored", cause, facts, line.key, detail, line.amount, field="quantity")

    def dates(self) -> Iterator[Finding]:
        day = self._statement.day
        for line in self._statement.lines:
            delivery = line.price.delivery if line.price and self._statement.kind == CLAIM else None
            if delivery and delivery.ready > day:
                cause = f"The statement is dated {show_date(day)}, before a lot on it was ready."
                facts = fact("date", day, *line.key, delivery.ready)
                yield Finding("date", cause, facts, line.key, show_date(delivery.ready), line.amount, field="date")
            for each in line.price.lot.returns if line.price else ():
                if each.day and each.day > day:
                    cause = f"The statement is dated {show_date(day)}, before a return on it."
                    facts = fact("date", day, *line.key, each.day)
                    yield Finding("date", cause, facts, line.key, show_date(each.day), line.amount, field="date")
            for number in line.claims.numbers:
                if (then := self._history.dates[number]) > day:
                    cause = f"The statement is dated {show_date(day)}, and deducts {number} of {show_date(then)}."
                    yield Finding("date", cause, fact("date", day, number), line.key, stake=line.amount, field="date")
