"""What the review of a claim needs to know of the books, beyond the statement itself."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.pricing.lines import Issued
from pvc_desktop.pricing.series import Values


class Dropped(NamedTuple):
    """A claim on a statement that a restore dropped.

    `outside` is what that statement deducted as claimed outside. `since` has the statements issued after the restore.
    """

    number: str
    key: LotKey
    invoice: str
    amount: Decimal
    outside: Decimal | None
    since: frozenset[str]


class Twin(NamedTuple):
    """Another contract whose number differs only in case, spaces or punctuation."""

    contract: Contract
    lots: Sequence[Lot]


@dataclass(frozen=True)
class ContractHistory:
    """`dates` and `values` are by the number of the statement."""

    issued: Mapping[LotKey, Issued] = field(default_factory=dict)
    issued_years: Mapping[LotKey, Issued] = field(default_factory=dict)
    dates: Mapping[str, date] = field(default_factory=dict)
    values: Mapping[str, Values] = field(default_factory=dict)
    dropped: Sequence[Dropped] = ()
    twins: Sequence[Twin] = ()
    ticked: Collection[str] = frozenset()
