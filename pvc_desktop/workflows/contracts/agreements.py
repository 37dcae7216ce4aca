"""What an agreed amount rests on, whichever door it came by."""

from collections.abc import Container

from pvc_desktop.pricing.contract import Agreement, Lot


def as_entered(lot: Lot, stored: Lot | None) -> Lot:
    """An amount is agreed for the lot as it stands when that amount is entered."""
    is_unchanged = stored and stored.agreed == lot.agreed
    return lot._replace(agreement=stored.agreement if stored and is_unchanged else Agreement(lot.kept_measure))


def without_withdrawn(lot: Lot, cancelled: Container[str]) -> Lot:
    """Cancelling a statement withdraws what was accepted for it. So does a cancellation that outlives a restore."""
    while lot.agreement and lot.agreement.statement in cancelled:
        agreed, reference, agreement = lot.agreement.earlier or (None, "", None)
        lot = lot._replace(agreed=agreed, agreed_ref=reference, agreement=agreement)
    return lot
