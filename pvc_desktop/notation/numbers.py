"""Exact numbers: read strictly, rounded half away from zero, and grouped by lakh and crore."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import tidy

# Wide enough that no product of numbers that `checked` lets through is ever rounded.
EXACT = Context(prec=200, rounding=ROUND_HALF_UP)
ZERO, ONE = Decimal(0), Decimal(1)
Exact = TypeVar("Exact", Decimal, Fraction)
MINUS = "−"
_LARGEST = Decimal(10) ** 13
_MOST_PLACES = 15
_STEPS = [Decimal(1).scaleb(-places) for places in range(_MOST_PLACES + 1)]
_NUMBER = re.compile(
    r"'?(?P<sign>[-+])? ?(?:(?:₹|rs\.?|inr) ?)?(?P<late_sign>-)?"
    r"(?P<digits>(?:\d+|[1-9]\d{0,2}(?:[, ]\d{3})+|[1-9]\d?(?:[, ]\d\d)+[, ]\d{3})(?:\.\d*)?|\.\d+)"
    r" ?(?:/-|/=|₹|rs\.?|inr)?"
)


def read_number(text: str) -> Decimal:
    """A number, with or without ₹, Rs and either style of grouping. 1e3, NaN and 12,34 are refused."""
    found = _NUMBER.fullmatch(tidy(text))
    if found is None:
        hint = " Use a point for decimals." if re.fullmatch(r"[\d. ]*\d,\d+", text.strip()) else ""
        if re.fullmatch(r"[\d.]+e[-+]?\d+", tidy(text)):
            hint = " Excel drops digits when it writes one that way: give it in full."
        raise Refused(f"“{text}” is not a number.{hint}")
    number = checked(Decimal(found["digits"].replace(",", "").replace(" ", "")))
    return -number if "-" in (found["sign"], found["late_sign"]) else number


def checked(number: Decimal) -> Decimal:
    if not number.is_finite():
        raise Refused(f"“{number}” is not a number.")
    if number.copy_abs() >= _LARGEST:
        raise Refused(f"{number} is too large.")
    if number != rounded(number, _MOST_PLACES):
        raise Refused(f"{number} has more than {_MOST_PLACES} decimals.")
    return number


def positive(number: Decimal) -> Decimal:
    if number <= 0:
        raise Refused(f"It must be more than zero, not {plain(number)}.")
    return number


def as_price(number: Decimal) -> Decimal:
    if positive(number) != rounded(number):
        raise Refused(f"{plain(number)} has a fraction of a paisa. Give the price for a larger unit.")
    return number


def rounded(number: Decimal | Fraction, places: int = 2) -> Decimal:
    """Halves round away from zero."""
    if isinstance(number, Decimal):
        return EXACT.plus(EXACT.quantize(number, _STEPS[places]))
    return _quotient(number.numerator, number.denominator, places)


def rounded_product(amount: Decimal, factor: Fraction, places: int = 2) -> Decimal:
    """In whole numbers, which is several times quicker than multiplying fractions."""
    top, bottom = amount.as_integer_ratio()
    return _quotient(top * factor.numerator, bottom * factor.denominator, places)


def _quotient(top: int, bottom: int, places: int) -> Decimal:
    units = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    return Decimal(-units if top < 0 else units).scaleb(-places, EXACT)


def percent_of(percent: Decimal, amount: Exact) -> Exact:
    if isinstance(amount, Decimal):
        return EXACT.multiply(percent, amount).scaleb(-2, EXACT)
    return Fraction(percent) * amount / 100


def plain(number: Decimal) -> str:
    """For files: no grouping, no exponent and no idle zeros."""
    if number and "E" not in (text := str(number)):
        return text.rstrip("0").removesuffix(".") if "." in text else text
    return f"{EXACT.normalize(EXACT.plus(number)):f}"


def paise(amount: Decimal) -> str:
    """For JSON: two decimals and no grouping."""
    text = str(amount)
    return text if text[-3:-2] == "." and amount else f"{rounded(amount):f}"


def grouped(number: Decimal, places: int = 0) -> str:
    """12,34,567.5, with at least `places` decimals and with every decimal that the number has."""
    if places == 2 and (text := str(number))[-3:-2] == "." and number:
        # Nearly every figure of a long statement is such an amount, and under a crore.
        sign, text = (MINUS, text[1:]) if text[0] == "-" else ("", text)
        if len(text) <= 6:
            return sign + text
        if len(text) <= 8:
            return f"{sign}{text[:-6]},{text[-6:]}"
        if len(text) <= 10:
            return f"{sign}{text[:-8]},{text[-8:-6]},{text[-6:]}"
    whole, _, decimals = f"{number.copy_abs():f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places, "0")
    for comma in range(len(whole) - 3, 0, -2):
        whole = f"{whole[:comma]},{whole[comma:]}"
    return (MINUS if number < 0 else "") + whole + (f".{decimals}" if decimals else "")


@lru_cache(maxsize=4096)
def money(amount: Decimal) -> str:
    return grouped(amount, 2)


def rupees(amount: Decimal) -> str:
    return f"{MINUS if amount < 0 else ''}₹ {money(abs(amount))}"


def signed(amount: Decimal) -> str:
    return ("+" if amount > 0 else "") + money(amount)


def signed_rupees(amount: Decimal) -> str:
    return ("+" if amount > 0 else "") + rupees(amount)


def six_places(ratio: Fraction) -> str:
    return f"{rounded(ratio, 6):f}"
