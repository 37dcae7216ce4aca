"""The months that a circular's lines name."""

import re

from pvc_desktop.notation.dates import as_date
from pvc_desktop.notation.months import NAMES, Month, as_financial_year, as_month, month_number

_NAME = rf"(?:{'|'.join(NAMES)}|Sept|{'|'.join(name[:3] for name in NAMES)})"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_MONTH = re.compile(
    r"(?i)(?P<lead>\b(?:for\s+(?:the\s+month\s+(?:of\s+)?)?|month\s+of\s+|(?:prevailing\s+)?as\s+(?:on|at)\s+))?"
    rf"(?:(?P<day>(?<![\w.,]){_DAY}[ -]?)?(?<![a-z])(?P<name>{_NAME})"
    rf"(?:\.?\s{_DAY},\s?(?P<late_year>20\d\d)|[\s,.'’-]{{0,3}}(?P<year>(?:19|20)\d\d)|['’-](?P<short>\d\d))(?!\d|[.,]\d)"
    r"|(?<![\w./-])(?P<date>\d\d?[-/.]\d\d?[-/.](?:19|20)\d\d)(?!\d)"
    r"|(?<![\w./-])(?P<numeric>\d\d[-/]20\d\d|20\d\d-(?:0\d|1[0-2]))(?![\d/-]))"
)
_NAME_ALONE = re.compile(rf"(?i)(?:\bfor\s+(?:the\s+month\s+of\s+)?|\()({_NAME})\b\.?\)?")
_FULL_NAME = re.compile(rf"\b({'|'.join(NAMES)})\b")
_ANOTHER_MATTER = re.compile(r"(?i)\b(base|w\.?e\.?f|effective|effect|since|from|over|than|against)[\s.:]*(on\s*)?$")
_ISSUED = re.compile(r"(?i)\b(dated?|dt|issued( on)?)\W*$")


def _month(found: re.Match[str]) -> Month | None:
    if found["date"]:
        day = as_date(found["date"])
        return Month.of(day) if day else None
    return as_month(found["numeric"] or f"{found['name']} {found['year'] or found['late_year'] or found['short']}")


def _is_another_matter(found: re.Match[str]) -> bool:
    """The month of a base, of a comparison or of the circular's issue."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    other = _ANOTHER_MATTER.search(before) or _ISSUED.search(before) or re.match(r"\s*=\s*100\b(?![.,]\d)", after)
    return bool(other) and not found["lead"]


def take_months(line: str, heading: Month) -> tuple[str, set[Month]]:
    """The line without its months, and those of them that its price may be for."""
    months = set()

    def dated(found: re.Match[str]) -> str:
        if not (month := _month(found)) or as_financial_year(found[0]):  # 2011-12 is a base year.
            return found[0]
        if not _is_another_matter(found):
            months.add(month)
        return "  "

    def latest(found: re.Match[str]) -> str:
        months.add(heading.plus(-((heading.number - (month_number(found[1].lower()) or 0)) % 12)))
        return "  "

    return _FULL_NAME.sub(latest, _NAME_ALONE.sub(latest, _MONTH.sub(dated, line))), months


def heading_months(text: str) -> list[Month]:
    """Those said to be the prices' month, or else those that stand alone. A date of issue is neither."""
    stated, alone = [], []
    for line in text.split("\n"):
        for found in _MONTH.finditer(line):
            if not (month := _month(found)) or _is_another_matter(found):
                continue
            if found["lead"]:
                stated.append(month)
            elif found["name"] and not (found["day"] or found["late_year"]):
                alone.append(month)
    return list(dict.fromkeys(stated or alone))
