"""One item's share of a contract's totals, kept so that an edit adds up only the item that it touches."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import Claims
from pvc_desktop.pricing.contract import Item, Lot, LotKey
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.statement import next_statement


class Tally(NamedTuple):
    """`owed` is what the next statement holds, and `waiting` what it leaves out, both by lot number.

    What is due is always `claimed` plus all that is `owed`.
    """

    item: Item | None
    lots: Sequence[Lot]
    claimed: Decimal
    owed: Mapping[str, Decimal]
    by_rate: Mapping[Decimal, Decimal]
    supplementary: bool
    waiting: frozenset[str]
    missing: tuple[Reading, ...]


def tally(pricer: ContractPricer, item: Item | None, lots: Sequence[Lot], claims: Mapping[LotKey, Claims]) -> Tally:
    """`item` is None for one that was dropped after its lots were claimed and removed."""
    statement = next_statement(pricer, lots, claims, date.today())
    owed, by_rate = {}, defaultdict[Decimal, Decimal](Decimal)
    for line in statement.lines:
        owed[line.key.lot] = amount = line.amount
        by_rate[line.gst_percent] += amount
    return Tally(
        item=item,
        lots=lots,
        claimed=sum((each.total for each in claims.values()), ZERO),
        owed=owed,
        by_rate=by_rate,
        supplementary=statement.supplementary,
        waiting=frozenset(price.lot.lot for price in statement.waiting),
        missing=statement.missing,
    )
