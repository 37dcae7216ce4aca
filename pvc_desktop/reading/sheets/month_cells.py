"""Months in cells. Whatever could be read in two ways is decided for a whole row or column, or asked."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pvc_desktop.notation.dates import as_date, is_month_first
from pvc_desktop.notation.months import YEARS, Month, as_financial_year, as_month, month_number
from pvc_desktop.reading.sheets.cells import Answers, Cell, answer_to, label, text_of, unmarked

# The key of the answer that says how daily figures make a month's value.
DAILY = "daily"
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_EXCEL_DAYS = range(25569, 73050)
YEAR_IN_TITLE = re.compile(r"(?<![\d.,])((?:19|20)\d\d(?:\s*[-/]\s*(?:20)?\d\d)?|f\.?y\.? ?\d\d-\d\d)(?![\d,]|\s*=)")
_BASE_IN_TITLE = re.compile(r"(base|wpi|cpi|\biw\b)\D{0,12}[\d-]{4,9}|[\d-]{4,9}\s*=\s*100")
_DATE_IN_TITLE = re.compile(
    r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ \-,.']*\d{4}|\d+[-/.]\d+[-/.]\d+"
)
_NOT_THEIR_YEAR = re.compile(r"\S*[a-z]\S*/\S*|\b(effective|w\.?e\.?f|since|from|clause|po|order|no)\b.*")
_SHORT_FINANCIAL_YEAR = re.compile(r"f\.?y\.?[ ':-]*(\d\d ?[-/] ?\d\d)")
_YEAR_ALONE = re.compile(r"(?:f\.?y\.?|year|cy)?[ ':-]*(\d{4}(?: ?[-/] ?\d{2,4})?)")


class StatedYear(NamedTuple):
    first: int
    financial: bool

    def month(self, number: int) -> Month:
        return Month(self.first + 1 if self.financial and number < 4 else self.first, number)

    def holds(self, month: Month) -> bool:
        return self.month(month.number) == month


def as_year(cell: Cell) -> StatedYear | None:
    """2019, 2019-20 or FY 19-20."""
    text = unmarked(text_of(cell))[0].removesuffix(".0")
    found = _YEAR_ALONE.fullmatch(_SHORT_FINANCIAL_YEAR.sub(r"20\1", text))
    if found is None:
        return None
    if found[1].isdigit():
        return StatedYear(int(found[1]), False) if int(found[1]) in YEARS else None
    first = as_financial_year(found[1])
    return None if first is None else StatedYear(first, True)


def year_in(titles: Sequence[str]) -> StatedYear | None:
    """The nearest title, if it is just a year. Otherwise the one year that all the titles mention.

    The year of a base, a date or a reference is not the year of the months.
    """
    years: set[StatedYear | None] = set()
    for title in titles:
        if not years and (year := as_year(title)):
            return year
        words = _NOT_THEIR_YEAR.sub("", _DATE_IN_TITLE.sub("", _BASE_IN_TITLE.sub("", label(title))))
        years |= {as_year(text) for text in YEAR_IN_TITLE.findall(words)}
    return years.pop() if len(years) == 1 else None


def bare_month(cell: Cell) -> int | None:
    return month_number(unmarked(cell)[0]) if isinstance(cell, str) and 3 <= len(cell) <= 24 else None


@lru_cache(maxsize=4096)
def _is_dated(text: str) -> bool:
    bare = unmarked(text)[0]
    return not bare.isdigit() and bool(as_month(bare) or as_date(bare) or as_date(bare, month_first=True))


def is_dated(cell: Cell) -> bool:
    """A month with its year, or a date. A bare number is not taken for one."""
    if isinstance(cell, str):
        return 5 <= len(cell) <= 40 and not cell.replace(".", "", 1).isdigit() and _is_dated(cell)
    return isinstance(cell, date) and cell.year in YEARS


def is_month(cell: Cell) -> bool:
    """With its year or without, or as a date."""
    return is_dated(cell) or bare_month(cell) is not None


def is_marked_provisional(cell: Cell) -> bool:
    return isinstance(cell, str) and unmarked(cell)[1]


def number_as_date(cell: Cell) -> date | None:
    """For a column known to hold dates: Excel's count of days, 201904 or 20190401."""
    text = text_of(cell)
    if not re.fullmatch(r"[0-9]{5,8}", text):
        return None
    if int(text) in _EXCEL_DAYS:
        return _EXCEL_DAY_ZERO + timedelta(days=int(text))
    return as_date(f"{text}01" if len(text) == 6 else text)


def _read(cell: Cell, month_first: bool) -> Month | date | None:
    if isinstance(cell, date):
        return cell if cell.year in YEARS else None
    text = unmarked(text_of(cell))[0]
    return as_month(text) or number_as_date(cell) or as_date(text, month_first)


def _months(read: Sequence[Month | date | None]) -> list[Month | None]:
    return [Month.of(each) if isinstance(each, date) else each for each in read]


def read_months(
    cells: Sequence[Cell], place: str, answers: Answers, notes: list[str], year: StatedYear | None = None
) -> list[Month | None]:
    """The month of each cell, or None. `year` is the one that the block's title gives."""
    read = _in_one_order(cells, place, answers)
    literal = _months(read)
    typed = _as_typed(read, year)
    if typed is None:
        return literal
    dated = [index for index, each in enumerate(read) if isinstance(each, date)]
    first = next((index for index in dated if typed[index] != literal[index]), dated[0])
    example = f"“{text_of(cells[first])}”"
    if year and all(year.holds(month) for month in literal if month):
        return literal
    if year and all(year.holds(month) for month in typed if month):
        answer = "typed"
    elif not isinstance(cells[first], date):
        return literal  # Written out as text, with its year.
    else:
        question = f"{place}: is {example} {literal[first]}, or a typed {typed[first]} that Excel turned into a date?"
        choices = {"literal": f"It is {literal[first]}", "typed": f"It is {typed[first]}"}
        advice = "Write the months with four-digit years, or put the year in a title above them."
        answer = answer_to(answers, f"year {place}", question, choices, advice)
    if answer == "literal":
        return literal
    notes.append(
        f"{place}: Excel made {example} of a typed month. It is read as {typed[first]}, and those beside it likewise."
    )
    return typed


def days_of(cells: Sequence[Cell], months: Sequence[Month | None]) -> list[int]:
    """The day of each cell that is a date in the month that it was read as, or else 0."""

    def day(cell: Cell, month: Month | None) -> int:
        read = (_read(cell, month_first) for month_first in (False, True))
        return next((each.day for each in read if isinstance(each, date) and Month.of(each) == month), 0)

    return list(map(day, cells, months))


def could_be(cell: Cell) -> set[Month]:
    """The cell's month, or both where its day and month could change places."""
    return {month for month in _months([_read(cell, False), _read(cell, True)]) if month}


def _in_one_order(cells: Sequence[Cell], place: str, answers: Answers) -> list[Month | date | None]:
    proven = is_month_first(unmarked(cell)[0] for cell in cells if isinstance(cell, str))
    if proven is not None:
        return [_read(cell, proven) for cell in cells]
    day_first, month_first = ([_read(cell, order) for cell in cells] for order in (False, True))
    one, other = _months(day_first), _months(month_first)
    if one == other:
        return day_first
    # 01/04, 01/05, 01/06 is three months one way and three days of January the other.
    # Figures that are said to be daily are the days of one month, if they can be.
    counts = sorted((len(set(one)), len(set(other))))
    if counts[0] < counts[1] == len(set(day_first)):
        return day_first if len(set(one)) == (1 if DAILY in answers and counts[0] == 1 else counts[1]) else month_first
    index = next(i for i, pair in enumerate(zip(one, other, strict=True)) if pair[0] != pair[1])
    question = f"{place}: is “{text_of(cells[index])}” in {one[index]} or in {other[index]}?"
    choices = {"day": f"{one[index]}: the day comes first", "month": f"{other[index]}: the month comes first"}
    advice = "Write the months like Apr 2019 or 2019-04, and dates like 5 Apr 2019."
    return month_first if answer_to(answers, f"order {place}", question, choices, advice) == "month" else day_first


def _as_typed(read: Sequence[Month | date | None], year: StatedYear | None) -> list[Month | None] | None:
    """Excel turns a typed Jan-23 into 23 January of the current year. The months as typed, if it can be so."""
    days = [each for each in read if isinstance(each, date)]
    if not days or any(day.day < 10 for day in days):
        return None
    typed = [Month(2000 + each.day, each.month) if isinstance(each, date) else each for each in read]
    months, as_stored = ([month for month in each if month] for each in (typed, _months(read)))
    one_year = len({day.year for day in days}) == 1
    if one_year and _could_be_typed(days) and max(months) < min(months).plus(2 * len(set(months))):
        return typed
    # Months typed in different years hide different years. The title, or their order, gives them away.
    if months == as_stored or len(set(months)) < len(months):
        return None
    if year and all(map(year.holds, months)) and months in (sorted(months), sorted(months, reverse=True)):
        return typed
    in_order = len(months) > 2 and _are_consecutive(months) and not _are_consecutive(as_stored)
    return typed if in_order and not one_year else None


def _could_be_typed(days: Sequence[date]) -> bool:
    """No day stands for a year that had not yet come, or ends its month. Some stand for an earlier year."""
    if any(day.day > day.year - 2000 or (day + timedelta(days=1)).day == 1 for day in days):
        return False
    return any(day.day < day.year - 2000 for day in days)


def _are_consecutive(months: Sequence[Month]) -> bool:
    return any(all(one.plus(step) == other for one, other in pairwise(months)) for step in (1, -1))
