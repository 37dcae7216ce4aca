"""The one review of a contract's next statement, from the books and their history."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from pvc_desktop.checking.against_claims import AgainstClaims
from pvc_desktop.checking.doubts import Finding, fact
from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.checking.repeats import repeats
from pvc_desktop.checking.restores import after_restores
from pvc_desktop.checking.used_values import ValueReview
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, rounded
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.pricing.lot_dates import ready_date
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.schedules import FIRST
from pvc_desktop.pricing.statement import CLAIM, Statement
from pvc_desktop.progress import checkpoint


def findings_in_turn(
    statement: Statement, pricer: ContractPricer, lots: Sequence[Lot], history: ContractHistory
) -> Iterator[list[Finding]]:
    """One kind at a time, so that a caller can pause between them."""
    looking = _Review(statement, pricer, lots, history)
    against = AgainstClaims(statement, pricer.contract, lots, history)
    of_lots = (
        looking.repeats(),
        looking.claimed_twice(),
        against.lots(),
        against.agreements(),
        looking.no_due(),
        looking.beyond_schedule(),
        looking.over_order(),
    )
    of_kind = of_lots if statement.kind == CLAIM else (against.years(),)
    for findings in (looking.values(), *of_kind, after_restores(statement, lots, history), looking.dates()):
        checkpoint()
        yield list(findings)


class _Review:
    def __init__(
        self, statement: Statement, pricer: ContractPricer, lots: Sequence[Lot], history: ContractHistory
    ) -> None:
        self._statement, self._pricer, self._lots, self._history = statement, pricer, lots, history
        self._contract = pricer.contract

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
            claims = self._history.claims.get(lot.key, NO_CLAIMS)
            how = " as entered by mistake" if claims.outside_amount and not claims.issued else ""
            cause = f"A lot has the {shared} of another, and may be claimed twice. If it is a copy, delete it{how}."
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
            if not line.price and (claim := line.claims.outside) and claim.amount and claim.basis
        }
        present = {lot.key for lot in self._lots} if gone else set()
        for lot in self._lots if gone else ():
            amount, ready = lot.claimed_outside, ready_date(lot, self._contract.terms)
            if amount and ready and (old := gone.get((amount, lot.quantity, ready))) and old not in present:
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

    def no_due(self) -> Iterator[Finding]:
        """Goods are held against goods, and work billed by value against such work."""
        items = self._contract.by_code
        dated = {item.by_value for item in items.values() if item.schedule}
        dated |= {
            items[lot.item].by_value for lot in self._lots if (lot.due or lot.extended_to) and items[lot.item].clause
        }
        cause = "A lot has no due date, though others have. If it was late, its price is taken from the wrong month. "
        cause += "Give its due date."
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
        claiming = {line.key for line in self._statement.lines} if over else set()
        for lot in self._lots if over else ():
            if lot.key in excesses or (lot.item in over and lot.key in claiming):
                total, most = totals[lot.item], ordered[lot.item]
                cause = f"Item {lot.item}: the lots total {grouped(total)}, more than the {grouped(most)} ordered. "
                cause += "Correct the lot, or the quantity ordered."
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
            for number, *_ in line.claims.issued:
                if (then := self._history.dates[number]) > day:
                    cause = f"The statement is dated {show_date(day)}, and deducts {number} of {show_date(then)}."
                    yield Finding("date", cause, fact("date", day, number), line.key, stake=line.amount, field="date")
