"""The doubt `restored`: claims that a restore dropped from the register, and the entries that were lost with them."""

from collections.abc import Iterator, Sequence

from pvc_desktop.checking.doubts import Finding, fact
from pvc_desktop.checking.history import ContractHistory, Dropped
from pvc_desktop.notation.numbers import ZERO, grouped, money
from pvc_desktop.pricing.claims import NO_CLAIMS, Claims
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import CLAIM, Statement

_TYPE = "type the sum in brackets on the lot, as claimed before"
_ENTER = "enter the lot again with the sum in brackets as claimed before, and then delete it if it is not to be claimed"


def after_restores(statement: Statement, lots: Sequence[Lot], history: ContractHistory) -> Iterator[Finding]:
    """A lot with no line is asked about too, since a claim that was sent may have to be taken back."""
    if not history.dropped:
        return
    lines = {line.key: line for line in statement.lines}
    if statement.kind != CLAIM:
        for key, line in lines.items():
            yield from _uncounted(key, history.dropped_for(key, ""), line.claims, line, _TYPE, "lot")
        return
    present, met = {lot.key: lot for lot in lots}, set()
    for key in {**present, **history.claims}:
        lot, claims = present.get(key), history.claims.get(key, NO_CLAIMS)
        invoice = lot.invoice if lot else claims.last.invoice if claims.last else ""
        dropped = history.dropped_for(key, invoice)
        met |= {key, *(each.key for each in history.dropped_under(key, invoice))}
        advice = _ENTER if lot is None else f"{_TYPE}, and then close it again" if lot.settled else _TYPE
        yield from _uncounted(key, dropped, claims, lines.get(key), advice, "claimed")
        if lot and dropped and key in lines:
            yield from _lost_entry(lot, dropped[-1], lines[key])
    renewing = {item.code for item in statement.contract.items if item.years}
    for key in dict.fromkeys(each.key for each in history.dropped):
        if key not in met and key.item not in renewing:
            yield from _uncounted(key, history.dropped_for(key, ""), NO_CLAIMS, None, _ENTER, "lot")


def _uncounted(
    key: LotKey, dropped: Sequence[Dropped], claims: Claims, line: Line | None, advice: str, field: str
) -> Iterator[Finding]:
    """Those after the last one that the lot's outside claim takes in."""
    outside = claims.outside_amount if line else claims.outside_amount or ZERO
    counted = max((at for at, each in enumerate(dropped, 1) if each.in_all == outside), default=0)
    for each in dropped[counted:]:
        number = each.claim.reference
        cause = f"{number} claimed for this before a restore dropped it from the register. If it was sent, {advice}."
        # A tick that was given while nothing was at stake does not hold once the lot has a line.
        facts = fact("restored", number, *key, *(() if line else ("no line",)))
        stake = line.amount if line else each.claim.amount
        yield Finding("restored", cause, facts, key, money(each.in_all), stake, field=field, dropped=number)


def _lost_entry(lot: Lot, last: Dropped, line: Line) -> Iterator[Finding]:
    """Once a dropped claim counts, the next statement would undo any return or deletion that was lost with it."""
    claim = line.claims.outside
    # What is taken back for an item at a fixed price states no quantity.
    if line.price and last.stated and claim and claim.basis and claim.basis.clause and claim.amount == last.in_all:
        quantity, returned = last.stated
        is_untouched = (lot.quantity, lot.returned) == (claim.basis.quantity, claim.basis.returned)
        if is_untouched and (lot.quantity != quantity or lot.returned < returned):
            number = last.claim.reference
            cause = (
                f"{number} was for another quantity than the restored lot has. "
                "Enter again the return, correction or deletion that the restore lost."
            )
            facts, detail = fact("restored", number, *lot.key, lot.kept), f"it was for {grouped(quantity - returned)}"
            yield Finding("restored", cause, facts, lot.key, detail, line.amount, field="quantity")
