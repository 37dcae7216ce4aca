"""The doubts `changed` and `tax`, which hold a lot against its own claims."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.checking.deliveries import has_replaced
from pvc_desktop.checking.doubts import Finding, fact
from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain
from pvc_desktop.pricing.claims import Basis, Claims
from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.pricing.lot_dates import ready_date
from pvc_desktop.pricing.statement import Statement, renewal_key

_PUT_BACK = "If so, put the old lot back as it was, and enter the new one under another number."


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


class AgainstClaims:
    def __init__(self, statement: Statement, contract: Contract, lots: Sequence[Lot], history: ContractHistory) -> None:
        self._statement, self._contract, self._lots, self._history = statement, contract, lots, history

    @cached_property
    def _stakes(self) -> dict[LotKey, Decimal]:
        return {line.key: line.amount for line in self._statement.lines}

    def lots(self) -> Iterator[Finding]:
        for lot in self._lots if self._history.claims else ():
            claims = self._history.claims.get(lot.key)
            # A lot at a fixed price is due nothing, whatever it is now.
            if claims and (self._contract.item(lot.item).clause or lot.settled):
                yield from self._against_claims(lot, claims, (*self._changes(lot, claims), *self._outside(lot, claims)))

    def agreements(self) -> Iterator[Finding]:
        for lot in self._lots:
            if (
                lot.agreement
                and lot.agreed is not None
                and lot.agreement.measure != lot.kept_measure
                and not lot.settled
            ):
                cause = (
                    "A lot is no longer what its agreed amount was for: goods came back, or it was corrected. "
                    "Give the amount that is now agreed, or clear it to go by the clause."
                )
                was, now = lot.agreement.measure, lot.kept_measure
                facts, detail = (
                    fact("changed", *lot.key, lot.agreed, was, now),
                    f"was {grouped(was)}, now {grouped(now)}",
                )
                yield Finding("changed", cause, facts, lot.key, detail, lot.agreed, field="agreed")

    def years(self) -> Iterator[Finding]:
        """For a year that is being revised. A revision of the year before rightly changes its price."""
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
            stake = claims.outside_amount if field == "claimed" else self._stakes.get(lot.key)
            yield Finding("changed", cause, facts, lot.key, detail, stake, field=field)
        first, rate = claims.gst_percent, self._contract.gst_for(lot)
        if first is not None and first != rate:
            way_out = "that statement is cancelled" if claims.issued else "you give the lot its own GST rate"
            if claims.issued and lot.settled:
                way_out += " and you reopen the lot"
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
            overwritten = "" if claims.issued or not last.outside else f", with {money(last.outside)} claimed before"
            if lot.invoice and last.invoice:
                cause = "A claimed lot now has another invoice. Has a new delivery been given an old lot's number? "
                cause += _PUT_BACK
                more = f"; the claim was for {_shown((basis.quantity, basis.ready))}" if basis else ""
                yield _Difference("invoice", cause, (last.invoice,), (lot.invoice,), more + overwritten)
            elif basis:
                cause = "A claimed lot now looks like another delivery, and has no invoice to tell. "
                cause += f"Has its number been reused? {_PUT_BACK}"
                yield _Difference("lot", cause, (basis.quantity, basis.ready), (lot.quantity, ready), overwritten)
        if basis and lot.settled and claims.total and lot.returned > basis.returned:
            cause = "Goods came back from a lot that is closed. To credit them, clear its “Claimed before”."
            yield _Difference("claimed", cause, (basis.returned,), (lot.returned,), " returned")
        if basis and basis.clause and item.clause:
            if (price := item.price_on(ready)) and price != basis.quoted:
                cause = (
                    "A claimed lot now has another quoted price. "
                    "A price meant for later lots belongs in an amendment, with the first price put back."
                )
                yield _Difference("price", cause, (basis.quoted,), (price,))
            if item.clause != basis.clause:
                cause = (
                    "A claimed lot is now under another clause. Have two items changed places? If so, put them back."
                )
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
                "It must not include that statement's own claim. If it does, put back what it was."
            )
            yield _Difference("claimed", cause, (deducted,), (amount,))
