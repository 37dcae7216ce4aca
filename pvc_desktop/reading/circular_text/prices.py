"""The price in one line of a circular, told from the sizes, purities and changes around it."""

import re
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import read_number

_FIGURE = r"\d(?:[\d,.]*\d)?"
_RUPEES = re.compile(r"(?:(?<![A-Z])Rs|(?<![A-Za-z])(?:RS|rs|INR))(?![a-z])\.?|[₹₨`]")
_DOLLARS = re.compile(r"US ?\$|\bUSD\b|\$")
_RUPEES_FIGURE = re.compile(rf"(?:{_RUPEES.pattern})\s*\d")
_DOLLARS_FIGURE = re.compile(rf"(?<!/)(?<!/ )(?<!per )(?:{_DOLLARS.pattern})\s*\d")
_RUPEES_A_DOLLAR = 30, 200
_AFTER_CURRENCY = re.compile(rf"(?P<words>[^\d()=+/-]*?)(?P<figure>{_FIGURE})(?P<tail>.*)")
_NONE = re.compile(r"(?i)\s*(n\.?a\b|nil\b|not (available|quoted)|-+(?!\s*\d))")
_UNIT = re.compile(
    r"(?i)(?:/-?|(?<![a-z])per\b|\bp(?=mt))\s*"
    r"(?P<per>m\.?t|tonne|ton|kg|k\.?l|ltr|litre|km|sq\.? ?m|usd|gbp|eur|jpy)(?![a-z])\.?"
)
_SPELLINGS = {"mt": "MT", "tonne": "MT", "ton": "MT", "kl": "kL", "ltr": "litre"}
_CHANGE = re.compile(rf"(?i)(?:\(\s*)?(?P<sign>[-+])\s*\)?\s*(?:rs\.?|₹)?\s*(?P<by>{_FIGURE})(?P<percent>\s*%)?")
_NO_CHANGE = re.compile(r"(?i)\b(nil|no change|unchanged)\b|(?<![\d.,])0(\.0+)?(?![\d.,])")
_PROVISIONAL = re.compile(r"(?i)\(\s*p\s*\)|\bprov(isional\b|\.)|^\s*(\*|p\b)|\*\s*$")
_NOT_A_PRICE = re.compile(r"(?i)\s*(%|(mm|sq|kv|kva|mva|micron|kg|mt|swg)\b|x\s*\d)")
_INDEX = re.compile(r"(?i)\b(index|indices|cpi|wpi|labour|base)\b")
_ADDRESS = re.compile(r"(?i)\W*(page|tel|phone|fax|pin)\b")
_BARE = re.compile(rf"(?<![^\s:)])(?P<figure>{_FIGURE})(?![\w-])")
_GOES_ON = re.compile(r"[OoIl]+\b|\s*(?i:lakh|lac\b|lacs|crore|thousand)")
_UNCLEAR = "The price cannot be told from the rest of the line."


class Price(NamedTuple):
    """`number` is None where none is quoted, or where there is a `problem`. `in_dollars` stands beside rupees."""

    label: str
    number: Decimal | None = None
    unit: str = ""
    change: Decimal | None = None
    provisional: bool = False
    problem: str = ""
    in_dollars: "Price | None" = None


def price_in(line: str, above: str) -> Price | None:
    """`above` is the wording that leads to the line, which may say that a bare figure is an index."""
    # What is in brackets belongs to the label, as in “(with a premium of Rs. 5,000)”.
    outside = re.sub(r"\([^()]{4,}\)", lambda found: "(" + "_" * (len(found[0]) - 2) + ")", line)
    return _in_two_currencies(line, outside) or _one_price(line, outside, above)


def _in_two_currencies(line: str, outside: str) -> Price | None:
    rupees, dollars = _RUPEES_FIGURE.search(outside), _DOLLARS_FIGURE.search(outside)
    if not rupees or not dollars:
        return None
    cut = max(rupees.start(), dollars.start())
    first, second = _one_price(line[:cut], outside[:cut], ""), _one_price(line[cut:], outside[cut:], "")
    if not (first and first.number and second and second.number):
        return None
    if cut == dollars.start():
        return first._replace(in_dollars=second, provisional=first.provisional or second.provisional)
    # Dollars that come first may be part of the label, as a premium is.
    same_price = _RUPEES_A_DOLLAR[0] < second.number / first.number < _RUPEES_A_DOLLAR[1]
    return second._replace(label=first.label, in_dollars=first) if same_price else None


def _one_price(line: str, outside: str, above: str) -> Price | None:
    for pattern, currency in ((_RUPEES, "₹"), (_DOLLARS, "USD")):
        for sign in pattern.finditer(outside):
            label, rest = line[: sign.start()], line[sign.end() :]
            if _NONE.match(rest):
                return Price(label)
            found = _AFTER_CURRENCY.match(rest)
            if found and not _NOT_A_PRICE.match(found["tail"]) and (currency == "₹" or not found["words"].strip()):
                return _price(label, found["figure"], found["tail"], currency)
    return None if _ADDRESS.match(line) else _bare_price(line, outside, bool(_INDEX.search(f"{above} {line}")))


def _bare_price(line: str, outside: str, is_index: bool) -> Price | None:
    """With no currency, a figure must stand in a column or have a unit, and have no words after it."""
    for found in _BARE.finditer(outside):
        label, tail, figure = line[: found.start()], line[found.end() :], found["figure"]
        rest = _PROVISIONAL.sub("", _NO_CHANGE.sub("", _UNIT.sub("", tail)))
        if re.search(r"[^\W\d]|=", _CHANGE.sub("", rest)) or _NOT_A_PRICE.match(tail):
            continue
        if re.search(r"(?i)(\d\s*=|\bbase:?) ?$", label) or re.fullmatch(r"(19|20)\d\d", figure):
            continue
        in_column = not label.strip() or label.endswith(("  ", "\t")) or label.rstrip().endswith(":")
        if is_index or _UNIT.match(tail.lstrip()) or (in_column and re.search(r"[.,]", figure)):
            return _price(label, figure, tail, "₹" if _RUPEES.search(label) or _UNIT.search(tail) else "")
    return None


def _price(label: str, figure: str, tail: str, currency: str) -> Price:
    per = _UNIT.search(tail) or _UNIT.search(label)
    name = per["per"].replace(".", "").lower() if per else ""
    unit = f"{currency}/{_SPELLINGS.get(name, name.upper() if name in ('usd', 'gbp', 'eur', 'jpy') else name)}"
    tail = _UNIT.sub(" ", tail).replace("/-", " ")
    changed = _CHANGE.search(tail)
    if _GOES_ON.match(tail) or re.search(r"\d", _NO_CHANGE.sub("", _CHANGE.sub("", tail, count=1))):
        return Price(label, problem=_UNCLEAR)
    try:
        number = read_number(figure)
        change = Decimal(0) if _NO_CHANGE.search(tail) else None
        if changed:
            change = None if changed["percent"] else read_number(changed["sign"] + changed["by"])
    except Refused as refusal:
        return Price(label, problem=str(refusal))
    if change and 2 * abs(change) >= number:  # A range, and no change.
        return Price(label, problem=_UNCLEAR)
    provisional = bool(_PROVISIONAL.search(tail) or re.search(r"(?i)\bprovisional\b", label))
    return Price(label, number or None, unit if per and currency else "", change, provisional)
