"""Units of measure, in their usual spellings. `resources/headings.toml` has them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from pvc_desktop.formats.built_in import resource
from pvc_desktop.notation.codes import squeezed


class Unit(NamedTuple):
    """`size` is in the smallest unit of what it `measures`."""

    measures: str
    size: Decimal


_UNITS = {
    spelling: Unit(measures, Decimal(size))
    for measures, sizes in resource("headings.toml")["units"].items()
    for size, spellings in sizes.items()
    for spelling in spellings.split()
}


@lru_cache(maxsize=1024)
def unit_of(text: str) -> Unit | None:
    """“KGS-KILOGRAMS”, as GST returns have it, is known by its first part."""
    bare = re.sub(r"(?i)^per ", "", text)
    names = (squeezed(each) for each in (bare, re.sub(r"(?i)(?<=[a-z]{2})-[a-z ]+$", "", bare)))
    return next((unit for name in names if (unit := _UNITS.get(name) or _UNITS.get(name.removesuffix("s")))), None)


def unit_in(heading: str) -> str:
    """The one unit that a heading names, as in “Qty (kg)” or “Rate per MT”, or ""."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=\b\w)\.|(?<=\b\w\w)\.(?=\w)", "", heading))
    named = {unit: word for word in words if (unit := unit_of(word)) and not re.fullmatch("(?i)no|units?", word)}
    return next(iter(named.values())) if len(named) == 1 else ""
