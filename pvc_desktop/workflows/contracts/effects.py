"""What an edit or an import would do to claims that were already made."""

from collections.abc import Container, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from pvc_desktop.notation.numbers import ZERO, rupees
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.lines import due_for
from pvc_desktop.pricing.statement import renewal_key
from pvc_desktop.progress import checkpoint
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger
from pvc_desktop.workflows.database.books import Snapshot


def _owed(ledger: Ledger, key: LotKey) -> Decimal | None:
    """What the next statement would hold for a claimed lot. None while it cannot be priced."""
    lot, claims = ledger.by_key.get(key), ledger.claims.get(key, NO_CLAIMS)
    price = ledger.pricer.price(lot) if lot else None
    return None if price and price.waits else due_for(price, claims) - claims.total


def _revisions(ledger: Ledger) -> dict[LotKey, Decimal]:
    """What is owed for each renewal year that was issued, and now works out otherwise."""
    return {renewal_key(*each): ledger.renewal(*each, date.today()).variation for each in ledger.revisions}


def on_claims(before: Ledger, after: Ledger, items: Container[str] | None = None) -> str:
    """One sentence, or nothing. `items` spares the work for items that are known to be untouched."""
    claimed = [key for key, claims in before.claims.items() if claims.is_known and (items is None or key.item in items)]
    # A claim that goes with its lot was never made.
    claimed = [key for key in claimed if key in after.claims or key in after.by_key]
    changes, stopped, still_owed = {}, [], False
    for key in claimed:
        checkpoint()
        old, new = _owed(before, key), _owed(after, key)
        if new is None and old is not None:
            stopped.append(key)
        elif new is not None and new != (old or ZERO):
            changes[key] = new - (old or ZERO)
            still_owed |= bool(new)
    was_owed, now_owed = (_revisions(each) for each in (before, after))
    for key in {**was_owed, **now_owed}:
        if change := now_owed.get(key, ZERO) - was_owed.get(key, ZERO):
            changes[key] = change
            still_owed |= key in now_owed
    sentences = []
    if changes:
        noun = "issued year" if changes.keys() <= {*was_owed, *now_owed} else "claimed lot"
        net = sum(changes.values(), ZERO)
        sentences.append(
            f"This changes what is due on {counted(len(changes), noun)} of {after.contract.number} "
            f"({listed(changes, 4)}): {rupees(abs(net))} {'less' if net < 0 else 'more'}, before GST."
        )
        sentences += [] if still_owed else ["That brings it back to what was claimed."]
    if stopped:
        sentences.append(f"{counted(len(stopped), 'claimed lot')} could no longer be priced: {listed(stopped, 4)}.")
    return " ".join(sentences)


def on_contracts(connection: Connection, before: Snapshot, after: Snapshot, ids: Iterable[int]) -> list[str]:
    """For a change to clauses or index values."""
    ledgers = (read_ledger(connection, before, each) for each in dict.fromkeys(ids))
    return [text for ledger in ledgers if (text := on_claims(ledger, replace(ledger, snapshot=after)))]
