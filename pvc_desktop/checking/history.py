"""One contract's history: every claim, whether it was issued, made outside, cancelled or dropped by a restore."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from pvc_desktop.checking.deliveries import Delivery
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import NO_CLAIMS, Claim, Claims
from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.pricing.series import Values


class Dropped(NamedTuple):
    """A claim on a statement that a restore dropped. It counts only once the user says that it was sent.

    The lot's outside claim is then `in_all`. `since` has the statements issued after the restore.
    `stated` is the lot's quantity and what was returned of it, as the statement had them, if that is known.
    """

    key: LotKey
    claim: Claim
    in_all: Decimal
    since: frozenset[str]
    stated: tuple[Decimal, Decimal] | None


class Twin(NamedTuple):
    """Another contract whose number differs only in case, spaces or punctuation."""

    contract: Contract
    lots: Sequence[Lot]


def _same_rupees(one: Decimal, other: Decimal | None) -> bool:
    return other is not None and abs(one - other) < 1


def _showing(amount: Decimal, lines: Iterable[Claim], before: Decimal = ZERO) -> Claim | None:
    """The line that has this amount, as its own or as the lot's running total."""
    for line in lines:
        before += line.amount or ZERO
        if _same_rupees(amount, line.amount) or _same_rupees(amount, before + (line.outside or ZERO)):
            return line
    return None


@dataclass(frozen=True)
class ContractHistory:
    """`dates` and `values` are by the number of the statement."""

    claims: Mapping[LotKey, Claims] = field(default_factory=dict)
    issued_years: Mapping[LotKey, Claims] = field(default_factory=dict)
    cancelled: Mapping[LotKey, Claims] = field(default_factory=dict)
    dropped: Sequence[Dropped] = ()
    dates: Mapping[str, date] = field(default_factory=dict)
    values: Mapping[str, Values] = field(default_factory=dict)
    twins: Sequence[Twin] = ()
    ticked: Collection[str] = frozenset()

    @cached_property
    def _dropped_by_name(self) -> dict[Hashable, list[Dropped]]:
        found: dict[Hashable, list[Dropped]] = defaultdict(list)
        for each in self.dropped:
            for name in Delivery(each.key.lot, each.claim.invoice, None, {}).names:
                found[squeezed(each.key.item), name].append(each)
        return dict(found)

    def dropped_under(self, key: LotKey, invoice: str) -> list[Dropped]:
        """By the lot's number, or else its invoice."""
        named = (self._dropped_by_name.get((squeezed(key.item), n)) for n in Delivery(key.lot, invoice, None, {}).names)
        return next(filter(None, named), [])

    def dropped_for(self, key: LotKey, invoice: str) -> list[Dropped]:
        """Those that are still in question. A later statement for the lot has settled it."""
        if not self.dropped:
            return []
        claims = self.claims.get(key) or self.issued_years.get(key, NO_CLAIMS)
        return [each for each in self.dropped_under(key, invoice) if each.since.isdisjoint(claims.numbers)]

    def dropped_as(self, lot: Lot, amount: Decimal) -> Dropped | None:
        """The dropped claim whose running sum an amount that is given as claimed can only mean."""
        issued = self.claims.get(lot.key, NO_CLAIMS).on_statements
        for each in reversed(self.dropped_for(lot.key, lot.invoice)):
            if _same_rupees(amount, each.in_all) or _same_rupees(amount, each.in_all + issued):
                return each
        return None

    def issued_as(self, key: LotKey, amount: Decimal) -> Claim | None:
        return _showing(amount, self.claims.get(key, NO_CLAIMS).issued)

    def cancelled_as(self, key: LotKey, amount: Decimal) -> Claim | None:
        issued = self.claims.get(key, NO_CLAIMS).on_statements
        lines = (line for line in self.cancelled.get(key, NO_CLAIMS).issued if line.outside != amount)
        return _showing(amount, lines, issued)
