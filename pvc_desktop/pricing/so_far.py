"""Where a contract stands, for a statement's running totals."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.lines import Issued
from pvc_desktop.pricing.statement import ItemSoFar, SoFar, Statement


def so_far(statement: Statement, lots: Iterable[Lot], issued: Mapping[LotKey, Issued]) -> SoFar:
    """A lot is delivered if it is claimed for, or was notified or despatched by the statement's date."""
    delivered: dict[str, Decimal] = defaultdict(Decimal)
    covered: dict[str, Decimal] = defaultdict(Decimal)
    earlier: dict[str, Decimal] = defaultdict(Decimal)
    for key, each in issued.items():
        earlier[key.item] += each.amount
    on_statements = {line.key for line in statement.lines}.union(issued)
    outside, settled = ZERO, 0
    for lot in lots:
        claimed = lot.claimed is not None or (lot.item, lot.lot) in on_statements
        if claimed or any(day and day <= statement.day for day in (lot.notified, lot.despatched)):
            delivered[lot.item] += lot.measure
        if claimed:
            covered[lot.item] += lot.measure
        if lot.claimed:
            settled += lot.settled
            outside += lot.claimed_outside or ZERO
            earlier[lot.item] += lot.claimed_outside or ZERO
    items = {i.code: ItemSoFar(delivered[i.code], covered[i.code], earlier[i.code]) for i in statement.items}
    return SoFar(sum((each.amount for each in issued.values()), ZERO), outside, settled, items)
