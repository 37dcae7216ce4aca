"""Dates as people type them. The day comes first, and no missing part is ever filled in."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import YEARS, Month, full_year, month_number, tidy

_GAP = r"[\s\-/.,']"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
# A time with a zone is not dropped: midnight in India is the day before in UTC.
_LOCAL_TIME = re.compile(r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?( ?\+05:?30| ist)?$")
_ISO = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d)")
_NUMERIC = re.compile(r"(\d\d?) ?[-/. ] ?(\d\d?) ?[-/. ] ?(\d{4}|\d\d)")
_DAY_NAME = re.compile(rf"(\d\d?)(?:st|nd|rd|th)?{_GAP}*([a-z]{{3,9}}){_GAP}*(\d{{4}}|\d\d)")
_NAME_DAY = re.compile(rf"([a-z]{{3,9}}){_GAP}*(\d\d?)(?:st|nd|rd|th)?{_GAP}+(\d{{4}})")


def _bare(text: str) -> str:
    return _LOCAL_TIME.sub("", _WEEKDAY.sub("", tidy(text).lstrip("'")))


def _parts(text: str, month_first: bool) -> tuple[int, int | None, int] | None:
    if found := _ISO.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return year, month, day
    if found := _NUMERIC.fullmatch(text):
        day, month = (int(found[2]), int(found[1])) if month_first else (int(found[1]), int(found[2]))
        return full_year(found[3]), month, day
    if found := _DAY_NAME.fullmatch(text):
        return full_year(found[3]), month_number(found[2]), int(found[1])
    if found := _NAME_DAY.fullmatch(text):
        return int(found[3]), month_number(found[1]), int(found[2])
    return None


@lru_cache(maxsize=4096)
def read_date(text: str, month_first: bool = False) -> date:
    year, month, day = _parts(_bare(text), month_first) or (0, None, 0)
    if month is None:
        raise Refused(f"“{text}” is not a date. Write it like 15/05/2017 or 15 May 2017.")
    if not 1 <= month <= 12:
        raise Refused(f"“{text}” is not a date: there is no month {month}. The day comes first.")
    try:
        return checked(date(year, month, day))
    except ValueError:
        raise Refused(f"“{text}” is not a date: {Month(year, month).long} has no day {day}.") from None


@lru_cache(maxsize=4096)
def as_date(text: str, month_first: bool = False) -> date | None:
    try:
        return read_date(text, month_first)
    except Refused:
        return None


def checked(day: date) -> date:
    if day.year not in YEARS:
        raise Refused(f"The year {day.year} is not between {YEARS[0]} and {YEARS[-1]}.")
    return day


def is_month_first(texts: Iterable[str]) -> bool | None:
    """What a whole column of dates like 05/06/2019 proves about its order; None if nothing."""
    proof: dict[bool, str] = {}
    for text in texts:
        found = _NUMERIC.fullmatch(_bare(text))
        if found and (int(found[1]) > 12) != (int(found[2]) > 12):
            proof.setdefault(int(found[2]) > 12, text)
    if len(proof) == 2:
        raise Refused(
            f"The dates are in two orders: “{proof[False]}” has the day first, and “{proof[True]}” the month."
        )
    return next(iter(proof), None)


@lru_cache(maxsize=4096)
def show_date(day: date | None) -> str:
    return f"{day.day} {Month.of(day)}" if day else ""
