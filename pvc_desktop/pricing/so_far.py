"""Where a contract stands, for a statement's running totals."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import NO_CLAIMS, Claims
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.statement import ItemSoFar, SoFar, Statement


def so_far(statement: Statement, lots: Iterable[Lot], claims: Mapping[LotKey, Claims]) -> SoFar:
    """A lot is delivered if it is claimed for, or was notified or despatched by the statement's date."""
    delivered, covered, earlier, returned = (defaultdict[str, Decimal](Decimal) for _ in range(4))
    for key, each in claims.items():
        earlier[key.item] += each.total
    claimed_for, settled = {line.key for line in statement.lines}.union(claims), 0
    for lot in lots:
        claimed = (lot.item, lot.lot) in claimed_for
        if claimed or any(day and day <= statement.day for day in (lot.notified, lot.despatched)):
            delivered[lot.item] += (kept := lot.kept_measure)
            if claimed:
                covered[lot.item] += kept
            if lot.returns:
                returned[lot.item] += lot.returned
        if lot.claimed and lot.settled and not claims.get(lot.key, NO_CLAIMS).is_known:
            settled += 1
    items = {
        i.code: ItemSoFar(*(sums[i.code] for sums in (delivered, covered, earlier, returned))) for i in statement.items
    }
    issued = sum((each.on_statements for each in claims.values()), ZERO)
    return SoFar(issued, sum(earlier.values(), ZERO) - issued, settled, items)
