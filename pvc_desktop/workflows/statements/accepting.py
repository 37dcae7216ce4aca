"""Accepting the purchaser's amount for a lot or a statement. The next statement credits or claims the difference."""

from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.contract import Agreement, Lot, LotKey
from pvc_desktop.pricing.receipts import shares
from pvc_desktop.store import register
from pvc_desktop.workflows.contracts.effects import on_claims
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger, store_lots
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements.differences import Case


class Acceptance(NamedTuple):
    """What would change, for the user to confirm."""

    before: Ledger
    after: Ledger
    words: str


def _agreeing(case: Case, ledger: Ledger, theirs: Decimal, reference: str) -> dict[LotKey, Lot]:
    """A lot that is gone or closed since the statement can agree nothing, so the others bear its share."""
    lines = [
        line for line in case.explainer.lines if line.price and (lot := ledger.by_key.get(line.key)) and not lot.settled
    ]
    if not lines:
        raise Refused(f"No open lot is left of {case.name}, so there is nothing to agree.")
    found = {}
    for line, share in zip(lines, shares(case.explainer.ours - theirs, [line.amount for line in lines]), strict=True):
        lot, number = ledger.by_key[line.key], case.record.number if case.record else ""
        assert line.price
        earlier = (
            (lot.agreed, lot.agreed_ref, lot.agreement) if number and lot.agreed is not None and lot.agreement else None
        )
        agreement = Agreement(line.price.lot.kept_measure, number, earlier)
        found[line.key] = lot._replace(agreed=line.due - share, agreed_ref=reference, agreement=agreement)
    return found


def proposed(books: Books, case: Case, theirs: Decimal, reference: str) -> Acceptance:
    with books.reading() as (connection, snapshot):
        before = read_ledger(connection, snapshot, case.contract_id)
        if case.record and register.record(connection, case.record.number).cancelled_for is not None:
            raise Refused(f"{case.record.number} is cancelled, so no amount can be accepted for it.")
    agreed = _agreeing(case, before, theirs, fields.line(reference))
    after = before.with_lots([agreed.get(lot.key, lot) for lot in before.lots])
    is_provisional = any(each.provisional for line in case.explainer.lines for each in line.workings)
    last = {before.claims[key].numbers[-1] for key in agreed if case.record and key in before.claims}
    words = joined(
        on_claims(before, after),
        f"{counted(gone, 'lot')} on it can agree nothing, being gone or closed. The rest bear the whole difference."
        if (gone := len(case.explainer.lines) - len(agreed))
        else "",
        "Some of its index values are provisional. An agreed amount stays as it is when they become final."
        if is_provisional
        else "",
        "Some of its lots are on a later statement too. What that claimed for them is given up as well."
        if case.record and last - {case.record.number}
        else "",
    )
    return Acceptance(before, after, words)


def accept(books: Books, acceptance: Acceptance) -> None:
    with books.writing() as (connection, snapshot):
        if snapshot.stamp != acceptance.before.snapshot.stamp:
            raise Refused("The books changed in the meantime, so nothing was agreed. Look again, and retry.")
        store_lots(connection, acceptance.before, acceptance.after)
