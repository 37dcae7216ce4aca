"""What an import of lots does to earlier claims, and the doubts that it brings."""

from collections.abc import Iterable, Sequence

from pvc_desktop.checking.doubts import gathered
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.reading.orders.figures import NOTHING
from pvc_desktop.reading.orders.matching import NOT_YET
from pvc_desktop.workflows.contracts import effects
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.editing.lots import shortened


def _without_amounts(ledger: Ledger, lots: Iterable[Lot]) -> str:
    """A register may also note the number of the statement that this program issued."""
    keys = [
        lot.key
        for lot in lots
        if lot.claimed_ref and lot.claimed is None and not ledger.claims.get(lot.key, NO_CLAIMS).issued
        if not ledger.contract.item(lot.item).fixed_price
        if not any(words.fullmatch(tidy(lot.claimed_ref)) for words in (NOTHING, NOT_YET))
    ]
    if not keys:
        return ""
    return (
        f"Lot {listed(keys, 4)} has the reference of an earlier claim but no amount, so it would be claimed in full. "
        "Give the amount that was claimed, or the word “closed”."
    )


def warnings_for(before: Ledger, after: Ledger, lots: Sequence[Lot]) -> list[str]:
    known = {fact for doubt in before.doubts for fact in doubt.facts}
    found = (finding for doubt in after.doubts if doubt.kind != "value" for finding in doubt.findings)
    doubts = [doubt.text for doubt in gathered(found, known)]
    settled = {lot.key for lot in before.lots if lot.settled}
    opened = [lot.key for lot in lots if lot.key in settled and not lot.settled]
    reopened = f"Lot {listed(opened, 4)} was closed, and would be open to a claim again." if opened else ""
    texts = effects.on_claims(before, after), reopened, _without_amounts(before, lots), *doubts, shortened(after, lots)
    return [text for text in texts if text]
