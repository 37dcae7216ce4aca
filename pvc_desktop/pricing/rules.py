"""The rules of pricing that have changed between releases. A statement is always worked out by its own."""

from typing import NamedTuple


class Rules(NamedTuple):
    """`rounds_the_change`: with `price_places = 0`, a price that has paise has its change rounded, and not itself.

    Before `extensions_only_delay`, a lot's extension was its due date, whatever its other dates or its schedule said.
    """

    chains_changeovers: bool = True
    drops_weightless_terms: bool = True
    rounds_the_change: bool = True
    taxes_by_lot: bool = True
    extensions_only_delay: bool = True
    amendments_skip_stages: bool = True


TODAY = Rules()
SECOND_RELEASE = Rules(extensions_only_delay=False, amendments_skip_stages=False)
FIRST_RELEASE = SECOND_RELEASE._replace(
    chains_changeovers=False, drops_weightless_terms=False, rounds_the_change=False, taxes_by_lot=False
)
