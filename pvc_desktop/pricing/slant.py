"""How someone else may have worked a price out, where no term of a contract says it. Our own prices have no slant."""

from fractions import Fraction
from typing import NamedTuple

from pvc_desktop.notation.numbers import rounded


class Shift(NamedTuple):
    """A term's month is taken so many `months` later. With no `symbol`, every term's is."""

    at_base: bool
    symbol: str
    months: int


class Slant(NamedTuple):
    """`counted` names the date of a lot that is taken as its ready date.

    The due date then still caps it unless it counts `outright`. The places are for each term apart.
    """

    counted: str = ""
    outright: bool = False
    unextended: bool = False
    shifts: tuple[Shift, ...] = ()
    ratio_places: int | None = None
    percent_places: int | None = None
    amount_places: int | None = None

    def shift(self, at_base: bool, *symbols: str) -> int:
        """A currency goes by its own symbol, and by its basket's."""
        return sum([each.months for each in self.shifts if each.at_base == at_base and each.symbol in ("", *symbols)])


UNSLANTED = Slant()


def near(number: Fraction, places: int | None) -> Fraction:
    return number if places is None else Fraction(rounded(number, places))
