"""The one review of a contract's next statement, from the books and their history."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from pvc_desktop.checking.doubts import Doubt, Finding, fact, gathered
from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.checking.repeats import repeats
from pvc_desktop.checking.used_values import ValueReview
from pvc_desktop.notation.codes import loosely, squeezed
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
    finders = [looking.values, looking.restored, looking.dates]
    if statement.kind == CLAIM:
        finders[1:1] = [looking.repeats, looking.claimed, looking.no_due, looking.over_order]
    else:
        finders.insert(1, looking.renewed)
    for finder in finders:
        checkpoint()
        yield list(finder())


def review(
    statement: Statement,
    pricer: ContractPricer,
    lots: Sequence[Lot],
    history: ContractHistory,
    only: Collection[LotKey] | None = None,
) -> list[Doubt]:
    """What stands and has not been ticked. With `only`, what bears on those lots."""
    found = (finding for some in findings_in_turn(statement, pricer, lots, history) for finding in some)
    return gathered((each for each in found if only is None or each.lot is None or each.lot in only), history.ticked)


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
            where = "" if owner is self._contract else f" of contract {owner.number}"
            facts = fact("repeat", *lot.key, *first.key, where, lot.invoice, lot.value or lot.quantity)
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
                if (
                    now.quoted != was.quoted
                    and renewal_key(line.key.item, year.number - 1) not in self._history.issued_years
                ):
                    changes.append(
                        ("price", "An issued year now starts from another price.", money(was.quoted), money(now.quoted))
                    )
                if now.clause != was.clause:
                    changes.append(("clause", "An issued year is now under another clause.", was.clause, now.clause))
                yield from self._against_claim(line.price.lot, line.issued, changes)

    def _against_claim(
        self, lot: Lot, issued: Issued, changes: Iterable[tuple[str, str, str, str]]
    ) -> Iterator[Finding]:
        for field, cause, was, now in changes:
            facts = fact("changed", *lot.key, was, now)
            yield Finding("changed", cause, facts, lot.key, f"was {was}, now {now}", self._stake(lot.key), field=field)
        rate = self._contract.gst_for(lot)
        if issued.gst_percent is not None and issued.gst_percent != rate:
            cause = (
                f"A claim was taxed at {plain(issued.gst_percent)}%, and the contract now gives {plain(rate)}%. "
                "Any difference keeps the first rate, unless that statement is cancelled."
            )
            yield Finding("tax", cause, fact("tax", *lot.key, issued.gst_percent, rate), lot.key, field="gst_percent")

    def _changes(self, lot: Lot, issued: Issued) -> Iterator[tuple[str, str, str, str]]:
        if (
            lot.invoice != issued.invoice
            and lot.invoice
            and issued.invoice
            and loosely(lot.invoice) != loosely(issued.invoice)
        ):
            cause = "A claimed lot now has another invoice. Has a new delivery been given an old lot's number?"
            yield "invoice", cause, issued.invoice, lot.invoice
        if (basis := issued.basis) is None:
            return
        item = self._contract.item(lot.item)
        ready = ready_date(lot, self._contract.terms) or basis.ready
        if (
            ready != basis.ready
            and not (lot.invoice and issued.invoice)
            and (issued.invoice or lot.quantity != basis.quantity)
        ):
            cause = (
                "A claimed lot now looks like another delivery, and has no invoice to tell. Has its number been reused?"
            )
            yield (
                "lot",
                cause,
                f"{grouped(basis.quantity)} on {show_date(basis.ready)}",
                f"{grouped(lot.quantity)} on {show_date(ready)}",
            )
        amendment = item.amendment_on(ready)
        price = amendment.price if amendment else item.price
        if price and price != basis.quoted:
            cause = "A claimed lot now has another quoted price. A price meant for later lots belongs in an amendment."
            yield "price", cause, money(basis.quoted), money(price)
        if item.clause != basis.clause:
            cause = "A claimed lot is now under another clause. Have two items changed places?"
            yield "clause", cause, basis.clause, item.clause or "a fixed price"
        if lot.claimed_outside != basis.outside and not any(n in lot.claimed_ref for n in self._dropped_numbers):
            cause = (
                "What was claimed outside the program has changed since the lot's statement. "
                "It must not include that statement's own claim."
            )
            yield "claimed", cause, money(basis.outside or ZERO), money(lot.claimed_outside or ZERO)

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
        by_mark = defaultdict(list)
        for each in self._history.dropped:
            by_mark[squeezed(each.key.item), "lot", loosely(each.key.lot)].append(each)
            by_mark[squeezed(each.key.item), "invoice", loosely(each.invoice)].append(each)
        for line in self._statement.lines if by_mark else ():
            item = squeezed(line.key.item)
            same_invoice = by_mark[item, "invoice", loosely(line.invoice)] if line.invoice else []
            alike = by_mark[item, "lot", loosely(line.key.lot)] or same_invoice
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
