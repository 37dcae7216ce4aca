"""A circular's number, its month, and each line that has a price."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import Month, as_month, tidy
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.circular_text.months import heading_months, take_months
from pvc_desktop.reading.circular_text.prices import Price, price_in
from pvc_desktop.reading.circular_text.watermark import without_watermark

_NUMBER = re.compile(
    r"(?i)^\W*(?:(?:cir(?:cular)?|ref)\.?\s*(?:no\b|number\b|:)[\s.:-]*|(?=IEEMA ?\(PVC\)))"
    r"(?P<number>\S.{0,90}?/ ?(?P<month>\d\d? ?/ ?20\d\d)(?!\d)|\S*\d\S*)"
)
_NUMBERED = re.compile(r"\s*\d{1,2}(?:[.)](?!\d)\s*|\s{2,})(?=[^\W\d])")
_LETTERED = re.compile(r"(?i)^\s*\(?(?:[a-h]|[ivx]{1,4})[.)]\s+")
_FURNITURE = re.compile(r"(?i)\W*(page\s+\d|contd|continued)|\s*(notes?\b|[*#@])")
_PLAINER = str.maketrans("‐‑‒–—−\xa0\u2007\u202f\f", "------    ", "\u200b\u200e\u200f\ufeff")
_LONGEST_LINE = 500
_MOST_LINES = 200
_HEADING_LINES = 30


class NoPrices(Refused):
    """The text may be something other than a circular."""


@dataclass(frozen=True)
class PriceLine:
    """`section` is the numbered item that the line stands in, and `month` the one that it names, if any."""

    at: int
    section: str
    own: str
    price: Price
    month: Month | None = None
    follows_priced: bool = False
    repeat: int = 1

    @property
    def name(self) -> str:
        return joined(self.section, self.own, by=": ") + (f" ({self.repeat})" if self.repeat > 1 else "")

    @property
    def label(self) -> str:
        """An item with a price of its own is no part of the next line's label."""
        return self.name.removeprefix(f"{self.section}: ") if self.follows_priced else self.name

    @property
    def key(self) -> str:
        """The same in every month's circular."""
        return squeezed(self.name)


@dataclass(frozen=True)
class CircularText:
    """`family` is the same for every month's circular. A line's `at` counts the lines of `text` from 0."""

    text: str
    number: str
    family: str
    month: Month
    lines: list[PriceLine]
    doubt: str = ""


def squeezed(text: str) -> str:
    return "".join(re.findall(r"[^\W_]|(?<=\d)\.(?=\d)", tidy(text)))


def has_monthly_number(text: str) -> bool:
    """Whether the text starts under a number such as IEEMA(PVC)/CABLE/08/2026."""
    numbers = (_NUMBER.match(_shortened(row)) for row in text.split("\n", _HEADING_LINES)[:_HEADING_LINES])
    return any(found and found["month"] for found in numbers)


def read_circular(text: str, name: str) -> CircularText:
    rows = without_watermark("\n".join(map(_shortened, text.translate(_PLAINER).split("\n")))).split("\n")
    start = next((at for at, row in enumerate(rows) if _starts_the_prices(row)), len(rows))
    numbers = {at: found for at, row in enumerate(rows) if (found := _NUMBER.match(row))}
    number = min((found for at, found in numbers.items() if at < start), key=lambda f: not f["month"], default=None)
    heading = "\n".join(row[numbers[at].end() :] if at in numbers else row for at, row in enumerate(rows[:start]))
    in_number = as_month(number["month"].replace(" ", "")) if number and number["month"] else None
    months = [*heading_months(heading), *filter(None, [in_number])]
    repeated = {row.strip() for row in rows[:start]}
    body = {at: row for at, row in enumerate(rows) if at >= start and at not in numbers and row.strip() not in repeated}
    lines = _lines(body, months[0] if months else Month(2000, 1))
    if not any(line.price.number or line.price.problem for line in lines):
        raise NoPrices(
            f"No prices were found in {name}. A circular's lines are like “Copper rod   Rs. 8,21,300 /MT”. "
            "Check that it is the monthly price circular, or type its values under Enter a circular."
        )
    if not months:
        raise Refused(
            f"The heading of {name} names no month that its prices are for. Put a line such as “August 2026” above "
            "its text, and paste that under Enter a circular or import it as a text file."
        )
    _check_single(name, number, [found for at, found in numbers.items() if start <= at < lines[-1].at], lines)
    month = months[0]
    others = [each.long for each in months if each != month]
    doubt = f"The heading or number also names {listed(others)}." if others else ""
    stem = number["number"].removesuffix(number["month"] or "") if number else take_months(heading, month)[0]
    family = squeezed(stem if in_number else re.sub(r"\d", "", stem)) or lines[0].key
    return CircularText(text, " ".join(number["number"].split()) if number else "", family, month, lines, doubt)


def _shortened(row: str) -> str:
    return row if len(row) <= _LONGEST_LINE else re.sub(r" {3,}", "  ", row)[:_LONGEST_LINE]


def _starts_the_prices(row: str) -> bool:
    if _NUMBER.match(row):
        return False
    return bool(_NUMBERED.match(row) or price_in(take_months(row, Month(2000, 1))[0], ""))


def _check_single(name: str, number: re.Match[str] | None, later: list[re.Match[str]], lines: list[PriceLine]) -> None:
    if any(f["month"] and (not number or squeezed(f["number"]) != squeezed(number["number"])) for f in later):
        raise Refused(
            f"{name} holds more than one circular. Give each a file of its own, or paste each one's text under "
            "Enter a circular."
        )
    if len(lines) > _MOST_LINES:
        raise Refused(f"{name} has {len(lines)} priced lines, too many for a circular. Paste only the circular's text.")


def _tidied(label: str) -> str:
    text = " ".join(re.sub(r"(?i)\bprovisional\b|[#*@]|\.{2,}", " ", label).split())
    return " ".join(re.sub(r"\(\W*\)|,(?= *\()", "", text).split()).strip(" :,=-")


def _item(text: str) -> tuple[str, str]:
    """“COPPER : (Cu) Wire rod” is the item “COPPER (Cu)” and its first line."""
    found = re.match(r"([^:(]+):\s*(\(\w{1,5}\))?(.*)", text)
    return (_tidied(f"{found[1]} {found[2] or ''}"), _tidied(found[3])) if found else (_tidied(text), "")


def _lines(rows: dict[int, str], heading: Month) -> list[PriceLine]:
    lines: list[PriceLine] = []
    section, item_is_priced = "", False
    of_section: set[Month] = set()
    above: list[str] = []
    of_above: set[Month] = set()
    for at, row in rows.items():
        checkpoint()
        if _FURNITURE.match(row):
            continue
        numbered = _NUMBERED.match(row)
        text, months = take_months(row[numbered.end() :] if numbered else _LETTERED.sub("", row), heading)
        if numbered or (not months and (_LETTERED.match(row) or not _tidied(text))):
            above, of_above = [], set()
        price = price_in(text, " ".join(["" if numbered else section, *above]))
        own = _tidied(price.label if price else text)
        if numbered:
            (section, own), of_section, item_is_priced = _item(price.label if price else text), months, False
        if price and (section or own or above):
            named = months or of_above or (set() if item_is_priced else of_section)
            if len(named) > 1:
                price = Price(price.label, problem=f"The line names {listed(sorted(named))}, so its month is unsure.")
            words = joined(*above, own)
            lines.append(PriceLine(at, section, words, price, min(named, default=None), item_is_priced and bool(words)))
            above, of_above, item_is_priced = [], set(), item_is_priced or bool(numbered)
        elif len(months) == 1 and not numbered and _trails(row, at, lines):
            lines[-1] = replace(lines[-1], month=min(months))
        else:
            if own:
                above.append(own)
            if not numbered:
                of_above |= months
    seen: Counter[str] = Counter()
    for at, line in enumerate(lines):
        seen[line.key] += 1
        lines[at] = replace(line, repeat=seen[line.key])
    return lines


def _trails(row: str, at: int, lines: list[PriceLine]) -> bool:
    """Whether this is the end of the label of the price just above, as “(for June 2026)” is."""
    return bool(lines and lines[-1].at == at - 1 and not lines[-1].month and re.match(r"\s*(\(|for\b|as on\b)", row))
