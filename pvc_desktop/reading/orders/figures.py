"""What the figures in a column of items or lots are: amounts, flags or rates of GST."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import ZERO, plain, read_number
from pvc_desktop.pricing.contract import SETTLED
from pvc_desktop.reading.sheets.cells import Cell, label, text_of

GST_RATES = (3, 5, 12, 18, 28, 40)
# As Excel keeps a CGST of 9%. None of these is itself a rate of GST.
HALF_RATES = frozenset(plain(Decimal(rate) / 200) for rate in GST_RATES)
_TOO_LARGE = 1e15
NOTHING = re.compile(r"-+|n[./]?a\.?|nil")
_MISTYPED_AMOUNT = re.compile(r"[(₹rs. -]*\d[\d, ]*(\.\d+)?[)/ -]*")


def figure(cell: Cell) -> Decimal | None:
    return None if cell == "" else _figure(cell)


@lru_cache(maxsize=4096)
def _figure(cell: Cell) -> Decimal | None:
    try:
        return read_number(text_of(cell))
    except Refused:
        return None


def percent_in(cell: Cell) -> Decimal | None:
    return figure(text_of(cell).removesuffix("%"))


def amount_in(cell: Cell) -> Decimal | None:
    """As `figure`, for one that is only held against others, and may have any number of decimals."""
    return Decimal(f"{cell:.6f}") if isinstance(cell, float) and abs(cell) < _TOO_LARGE else figure(cell)


def is_close(one: Decimal, other: Decimal, within: Decimal | int = 1) -> bool:
    return abs(one - other) <= within


def are_flags(cells: Sequence[Cell]) -> bool:
    """Whether the figures are only 1 for yes and 0 for no, perhaps with their count below."""
    figures = [each for each in map(figure, cells) if each is not None]
    if figures and figures[-1] == sum(figures[:-1]) > 1:
        figures.pop()
    return 1 in figures and set(figures) <= {0, 1}


def are_claims(cells: Sequence[Cell]) -> bool:
    """Whether these tell how much was claimed, and not only whether or when."""
    figures = [figure(cell) for cell in cells]
    words = (label(cell) for cell, each in zip(cells, figures, strict=True) if each is None)
    return any(figures) or None not in figures or any(w == SETTLED or _MISTYPED_AMOUNT.fullmatch(w) for w in words)


def whole_rate(parts: Mapping[str, Cell]) -> str:
    """The rate of GST from its parts, which are by `tax_part`. It is "" if all are blank."""
    rates = {}
    for part, cell in parts.items():
        if cell != "" and not NOTHING.fullmatch(label(cell)):
            rates[part] = read_number(text_of(cell).removesuffix("%"))
    across, central = rates.get("igst", ZERO), rates.get("cgst", ZERO)
    state = rates.get("sgst") or rates.get("utgst", ZERO)
    if central != state or (across and central and across != central + state):
        raise Refused("These make no one rate of GST, which is either IGST, or CGST and SGST in equal halves.")
    return plain(across or central + state) if rates else ""
