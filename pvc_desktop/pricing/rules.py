"""The rules of pricing that have changed between releases. A statement is always worked out by its own."""

from typing import NamedTuple


class Rules(NamedTuple):
    """`rounds_the_change`: with `price_places = 0`, a price that has paise has its change rounded, and not itself."""

    chains_changeovers: bool = True
    drops_weightless_terms: bool = True
    rounds_the_change: bool = True
    taxes_by_lot: bool = True


TODAY = Rules()
FIRST_RELEASE = Rules(
    chains_changeovers=False, drops_weightless_terms=False, rounds_the_change=False, taxes_by_lot=False
)
