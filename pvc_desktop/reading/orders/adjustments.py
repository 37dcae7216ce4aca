"""Rows of a bill of quantities that add a tax, a premium or a rebate to it. None is an item."""

import re
from decimal import Decimal

from pvc_desktop.notation.months import tidy
from pvc_desktop.reading.orders.figures import amount_in, is_close
from pvc_desktop.reading.orders.rows import SheetRow

_PREMIUM = r"premium|rebate|discount|quoted (?:rate|percent\w*)|percent\w* (?:above|below|quoted)"
_TAX = r"[ics]?gst|tax(?:es)?|cess|round(?:ing)?[ -]?off"
_ASIDE = (
    r"add|less|deduct|for|on|of|in|at|the|tender|labour|contractor'?s|special|overall|above|below|total|figures|words"
)
_ADJUSTMENT = re.compile(rf"(?:(?:{_ASIDE}|\d+)\W+)*(?:{_PREMIUM}|{_TAX})(?:\W*(?:{_ASIDE}|{_TAX}|\d))*\W*")
_LESS = re.compile(r"\b(less|rebate|discount|below|deduct|minus)\b")
_PERCENT = re.compile(r"(\d+(?:\.\d+)?) ?%")


def is_adjustment(row: SheetRow) -> bool:
    """By words that say only that. “Premium emulsion” is an item."""
    texts = [tidy(row.cells.get(name, "")) for name in ("code", "description")]
    if row.cells.get("unit") == "%" and any(re.search(rf"\b({_PREMIUM}|{_TAX})\b", text) for text in texts):
        return True
    return any(len(text) < 80 and _ADJUSTMENT.fullmatch(text) for text in texts)


def is_premium(row: SheetRow) -> bool:
    has_figure = any(map(amount_in, row.whole[1:])) or _PERCENT.search(row.words)
    return bool(has_figure and is_adjustment(row) and re.search(_PREMIUM, row.words))


def premium_in(row: SheetRow, total: Decimal) -> Decimal | None:
    """The percentage, negative for a rebate, that the row's own amount bears out, or else the one that it spells out.

    The amount is what is added or taken off, or the total after that. Excel keeps 15% as 0.15.
    """
    figures = [abs(each) for cell in row.whole if (each := amount_in(cell))]
    spelt = [Decimal(found) for found in _PERCENT.findall(row.words)]
    sign = -1 if _LESS.search(row.words) or any((amount_in(cell) or 0) < 0 for cell in row.whole) else 1
    for percent in (each for each in (*spelt, *figures, *(100 * each for each in figures)) if 0 < each < 100):
        for way, amount in ((sign, percent), (1, 100 + percent), (-1, 100 - percent)):
            if any(is_close(total * amount / 100, each) for each in figures):
                return way * percent.normalize()
    if any(is_close(total, each) for each in figures) and not spelt:
        return Decimal(0)
    return sign * spelt[0] if len(spelt) == 1 else None
