"""The terms that purchasers add to a clause, and what each does to a unit's variation."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import ZERO, Exact, percent_of, rounded

LATE_RULES = ("clause", "lower", "no-increase")


class Adjustment(NamedTuple):
    """A term that changed the variation of one unit. `cause` says which way of several, where the term has them."""

    name: str
    cause: str
    before: Decimal
    after: Decimal
    percent: Decimal = ZERO


def _shown(amount: Decimal | Fraction) -> Decimal:
    return amount if isinstance(amount, Decimal) else rounded(amount)


@dataclass(frozen=True)
class Terms:
    late_rule: str = "clause"
    dead_band_percent: Decimal | None = None
    dead_band_pays: str = "whole"
    ceiling_percent: Decimal | None = None
    floor_percent: Decimal | None = None
    adjustable_percent: Decimal | None = None
    ready_on: str = "notice"
    factor_places: int | None = None
    price_places: int = 2
    automatic_changeover: bool = True
    quarters_from: Month | None = None
    mean_places: int | None = None

    def apply(self, quoted: Exact, variation: Exact) -> tuple[Decimal, tuple[Adjustment, ...]]:
        """The dead band, ceiling, floor and share, in that order, then the one rounding.

        Work billed by value comes as fractions, since nothing in it is rounded before this.
        """
        steps: list[Adjustment] = []

        def move(name: str, cause: str, percent: Decimal, after: Exact) -> Exact:
            if after != variation:
                steps.append(Adjustment(name, cause, _shown(variation), _shown(after), percent))
            return after

        if (percent := self.dead_band_percent) is not None:
            band = percent_of(percent, quoted)
            if abs(variation) <= band:
                variation = move("dead band", "within_band", percent, variation * 0)
            elif self.dead_band_pays == "excess":
                excess = variation - band if variation > 0 else variation + band
                variation = move("dead band", "beyond_band", percent, excess)
        if (percent := self.ceiling_percent) is not None:
            capped = min(variation, percent_of(percent, quoted))
            variation = move("ceiling", "ceiling", percent, capped)
        if (percent := self.floor_percent) is not None:
            held = max(variation, -percent_of(percent, quoted))
            variation = move("floor", "floor", percent, held)
        if (percent := self.adjustable_percent) is not None:
            variation = move("share", "share", percent, percent_of(percent, variation))
        return rounded(variation, self.price_places if isinstance(variation, Decimal) else 2), tuple(steps)
