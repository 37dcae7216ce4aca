"""How a lot's `claimed` cell and its outside claim follow each other, through every door."""

from collections.abc import Iterable
from datetime import date

from pvc_desktop.checking.deliveries import has_replaced
from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import NO_CLAIMS, Basis, Claim
from pvc_desktop.pricing.contract import SETTLED, Contract, Lot, LotKey
from pvc_desktop.pricing.lot_dates import ready_date


def understood(lot: Lot, stored: Lot | None, contract: Contract, history: ContractHistory) -> Lot:
    """A lot as it was entered, with its `claimed` cell read in the light of the history.

    Firms write the program's own claims into their register. Those count once, and the outside claim stands.
    """
    outside = history.claims.get(lot.key, NO_CLAIMS).outside
    amount = outside.amount if outside else None
    if (
        outside
        and amount is None
        and lot.claimed is None
        and not stored
        and not has_replaced(lot, outside, contract.terms)
    ):
        return lot._replace(claimed=SETTLED)  # It was settled when it was deleted.
    if lot.settled or lot.claimed == amount:
        return lot
    as_it_was = lot._replace(claimed=amount, claimed_ref=outside.reference if outside else lot.claimed_ref)
    if (given := lot.claimed_outside) is None:
        # A blank corrects the claim only if it is typed over the claim's own amount.
        assert outside
        typed_over = stored is not None and not stored.settled and not has_replaced(lot, outside, contract.terms)
        return lot if typed_over else as_it_was
    if dropped := history.dropped_as(lot, given):
        return lot._replace(claimed=dropped.in_all)
    if any(line.outside == given for line in history.claims.get(lot.key, NO_CLAIMS).issued[-1:]):
        return lot  # It is put back to what the statement deducted.
    cancelled = history.cancelled_as(lot.key, given)
    is_ours = history.issued_as(lot.key, given) or (cancelled and cancelled.reference in lot.claimed_ref)
    return as_it_was if is_ours else lot


def _first(lot: Lot, contract: Contract, history: ContractHistory) -> Claim:
    """It rests on the lot and its item as they are when the claim is entered."""
    item, ready = contract.item(lot.item), ready_date(lot, contract.terms) or lot.notified or date.min
    quoted = lot.value or item.price_on(ready) or ZERO
    basis = Basis(lot.quantity, quoted, item.clause, ready, lot.extended_to or lot.due, lot.returned)
    dropped = None if lot.claimed_outside is None else history.dropped_as(lot, lot.claimed_outside)
    rate = dropped.claim.gst_percent if dropped and dropped.claim.gst_percent is not None else contract.gst_for(lot)
    return Claim(lot.claimed_ref, lot.claimed_outside, rate, lot.invoice, lot.invoice_date, ready, basis)


def _following(lot: Lot, stored: Lot | None, contract: Contract, history: ContractHistory) -> Claim | None:
    was = history.claims.get(lot.key, NO_CLAIMS).outside
    if was is None:
        return None if lot.claimed is None else _first(lot, contract, history)
    if lot.claimed is None:
        # A settled lot's record stays, to question the delivery that has taken its number.
        return was._replace(amount=None) if has_replaced(lot, was, contract.terms) else None
    has_new_rate = stored is not None and lot.gst_percent not in (None, stored.gst_percent)
    amount, basis = was.amount if lot.settled else lot.claimed_outside, was.basis
    if basis and amount is not None and amount != was.amount and history.dropped_as(lot, amount):
        clause = basis.clause if contract.item(lot.item).clause else ""
        basis = basis._replace(quantity=lot.quantity, returned=lot.returned, clause=clause)
    first = was.outside or was.amount
    return was._replace(
        basis=basis,
        outside=first if amount != first and has_replaced(lot, was, contract.terms) else None,
        reference=lot.claimed_ref or (was.reference if lot.settled else ""),
        amount=amount,
        gst_percent=lot.gst_percent if has_new_rate else was.gst_percent,
    )


def changed_by(
    before: Iterable[Lot], after: Iterable[Lot], contract: Contract, history: ContractHistory, withdrawn: bool
) -> dict[LotKey, Claim | None]:
    """The outside claims that change with the lots, with None for one that is forgotten.

    A lot that is `withdrawn` leaves its claim, to be taken back. Otherwise one that goes was never meant, and its claim
    goes with it, unless a statement has the lot.
    """
    claims = history.claims
    outside = {key: each.outside for key, each in claims.items() if each.outside}
    was, now = ({lot.key: lot for lot in lots if outside or lot.claimed is not None} for lots in (before, after))
    found = {key: _following(lot, was.get(key), contract, history) for key, lot in now.items() if lot != was.get(key)}
    for key in (was.keys() - now.keys()) & outside.keys():
        if not (withdrawn or claims[key].issued):
            found[key] = None
    return {key: claim for key, claim in found.items() if claim != outside.get(key)}
