"""The next thing to do for a contract."""

from typing import Literal, NamedTuple

from pvc_desktop.notation.words import counted, joined
from pvc_desktop.workflows.contracts.balances import Balance
from pvc_desktop.workflows.contracts.ledgers import Ledger


class NextStep(NamedTuple):
    """`place` is where it is done. It is empty where there is nothing to do."""

    words: str
    place: Literal["", "contract", "statement", "needed", "indices", "receipts"] = ""


def _rests_on_provisional(ledger: Ledger) -> bool:
    prices = (ledger.pricer.price(lot) for lot in ledger.lots if lot.agreed is None)
    return any(working.provisional for price in prices for working in price.workings)


def next_step(ledger: Ledger, balance: Balance, awaits_payment: bool) -> NextStep:
    waiting = f"{counted(balance.waiting, 'lot')} waiting" if balance.waiting else ""
    if not ledger.contract.items and not balance.lines:
        return NextStep("Add the items", "contract")
    if balance.lines:
        words = "More to claim: issue a statement" if balance.supplementary else "Issue a statement"
        words = "Over-claimed: issue a credit" if balance.supplementary and balance.to_claim < 0 else words
        return NextStep(joined(words, waiting, by="; "), "statement")
    if wanted := [reading for reading in balance.missing if not reading.ended]:
        return NextStep(joined(f"Enter {counted(len(wanted), 'index value')}", waiting, by="; "), "needed")
    if balance.renewals_due or balance.revisions_due:
        return NextStep("Issue the renewal" if balance.renewals_due else "Revise the renewal", "contract")
    if waiting:
        return NextStep(f"{waiting}: see why", "contract")
    if not balance.lots and not balance.claimed:
        return NextStep("Add the deliveries", "contract")
    if awaits_payment:
        return NextStep("Claimed; record what is received", "receipts")
    if _rests_on_provisional(ledger):
        return NextStep("Claimed; waiting for final indices", "indices")
    return NextStep("All claimed")
