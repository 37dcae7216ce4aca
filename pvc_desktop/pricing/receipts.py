"""What followed an issued statement: its note's number, what was passed, and each sum received or deducted."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO

NOTE, PASSED, RECEIVED, DEDUCTED = "note", "passed", "received", "deducted"
# Each with the most days that it takes.
AGES = {"0-30": 30, "31-90": 90, "91-180": 180, "over-180": date.max.toordinal()}


class Entry(NamedTuple):
    """A note has no `amount`, and its number is the `reference`. Only what was passed is before GST."""

    kind: str
    day: date
    amount: Decimal | None = None
    reference: str = ""
    id: int = 0
    struck: bool = False


class Followed(NamedTuple):
    """One statement's entries, summed. The last word on what was passed holds."""

    notes: tuple[str, ...] = ()
    passed: Decimal | None = None
    received: Decimal = ZERO
    deducted: Decimal = ZERO

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Followed":
        standing = [each for each in entries if not each.struck]
        passed, received, deducted = (
            [e.amount or ZERO for e in standing if e.kind == kind] for kind in (PASSED, RECEIVED, DEDUCTED)
        )
        notes = tuple(dict.fromkeys(each.reference for each in standing if each.kind == NOTE))
        return cls(notes, passed[-1] if passed else None, sum(received, ZERO), sum(deducted, ZERO))

    @property
    def settled(self) -> Decimal:
        return self.received + self.deducted


def by_age(balances: Iterable[tuple[date, Decimal]], on: date) -> dict[str, Decimal]:
    """Of what is unpaid on each of a contract's statements. Credits go against the oldest."""
    ages, ordered = dict.fromkeys(AGES, ZERO), sorted(balances, key=lambda each: each[0])
    owed, credits = ([(day, abs(amount)) for day, amount in ordered if sign * amount > 0] for sign in (1, -1))
    offset = min(sum((amount for _, amount in each), ZERO) for each in (owed, credits))
    for sign, amounts in ((1, owed), (-1, credits)):
        left = offset
        for day, amount in amounts:
            taken = min(left, amount)
            left -= taken
            ages[next(name for name, most in AGES.items() if (on - day).days <= most)] += sign * (amount - taken)
    return ages


def shares(difference: Decimal, sizes: Sequence[Decimal]) -> list[Decimal]:
    """By size, each cut to the paisa. The odd paise go to the largest."""
    weights = [abs(size) for size in sizes] if any(sizes) else [Decimal(1)] * len(sizes)
    whole = sum(weights, ZERO)
    found = [Decimal(int(Fraction(difference * 100) * Fraction(each) / Fraction(whole))).scaleb(-2) for each in weights]
    found[weights.index(max(weights))] += difference - sum(found)
    return found
