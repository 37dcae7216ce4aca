"""Formulas that make a spreadsheet's binary arithmetic round as exact arithmetic does."""

from decimal import Decimal
from fractions import Fraction

Amount = Decimal | Fraction


def _digits(size: Amount) -> int:
    return len(str(abs(int(size))))


def cleaned(formula: str, size: Amount) -> str:
    """Drop binary noise beyond the 14th digit, so that equal amounts compare as equal."""
    return f"ROUND({formula},{max(3, 14 - _digits(size))})"


def rounding(formula: str, exact: Amount, places: int, size: Amount | None = None) -> str:
    """Round `formula`, whose true result is `exact`. `size` is that of its largest step, if that is not the result.

    Noise is dropped first, or a true half could round down. But near ten crore a spreadsheet has only six decimals
    left, and dropping noise can turn what is just short of a half into one. Such a result is moved clear instead.
    """
    sound = max(places + 1, min(places + 7, 14 - max(_digits(exact), _digits(size or exact))))
    top, bottom = exact.as_integer_ratio()
    short_of_half = bottom - 2 * (abs(top) * 10**places % bottom)
    if abs(short_of_half) * 10 ** (sound - places) >= 2 * bottom:
        return f"ROUND(ROUND({formula},{sound + 1}),{places})"
    if short_of_half <= 0:
        return f"ROUND(ROUND({formula},{sound}),{places})"
    return f"ROUND({formula}{'-' if top > 0 else '+'}{Decimal(1).scaleb(-sound):f},{places})"
