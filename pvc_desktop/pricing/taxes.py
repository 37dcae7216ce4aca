"""GST on a statement's lines."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import percent_of, plain, rounded

_NAMES = {"inter-state": ("IGST",), "intra-state": ("CGST", "SGST"), "union-territory": ("CGST", "UTGST")}


class Tax(NamedTuple):
    """`taxable` is the sum of the lines at the whole `rate`, of which this tax takes `percent`."""

    name: str
    percent: Decimal
    amount: Decimal
    rate: Decimal
    taxable: Decimal

    @property
    def label(self) -> str:
        return f"{self.name} {plain(self.percent)}%"


def taxes_on(amounts: Iterable[tuple[Decimal, Decimal]], gst_kind: str) -> tuple[Tax, ...]:
    """For pairs of a rate and an amount. Each tax at each rate is rounded apart."""
    sums: dict[Decimal, Decimal] = defaultdict(Decimal)
    for rate, amount in amounts:
        sums[rate] += amount
    return tuple(tax for rate, taxable in sorted(sums.items()) for tax in taxes_at(rate, taxable, gst_kind))


def by_name(tax: Decimal, gst_kind: str | None) -> dict[str, Decimal]:
    """Where there are two taxes, they are equal halves."""
    names = _NAMES.get(gst_kind or "", ("GST",))
    return dict.fromkeys(names, tax / len(names)) if tax else {}


def taxes_at(rate: Decimal, taxable: Decimal, gst_kind: str) -> tuple[Tax, ...]:
    names = _NAMES[gst_kind]
    percent = rate / len(names)
    amount = rounded(percent_of(percent, taxable))
    return tuple([Tax(name, percent, amount, rate, taxable) for name in names]) if rate else ()
