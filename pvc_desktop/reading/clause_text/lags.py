"""Finds the phrases that state a lag, such as “two months prior to the date of delivery”."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pvc_desktop.formats.options import MOST_LAG_MONTHS
from pvc_desktop.pricing.clause import Lag
from pvc_desktop.reading.clause_text.draft import Span

BASE, CURRENT = "base_lag", "lag"

_UNITS = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
_WORDS = {word: n for n, word in enumerate(f"{_UNITS} eighteen nineteen".split(), 1)}
_TENS = {word: 10 * n for n, word in enumerate("twenty thirty forty fifty sixty seventy eighty ninety".split(), 2)}  # noqa: SIM905
_ORDINALS = {word: n for n, word in enumerate(("first", "second", "third", "fourth", "fifth", "sixth"), 1)}
_VALUES = _WORDS | _TENS | _ORDINALS
ONE_COUNT = (
    rf"(?:(?:{'|'.join(_TENS)})(?:[\s-]+(?:{'|'.join(list(_WORDS)[:9])}))?|{'|'.join(_WORDS | _ORDINALS)}"
    r"|\d{1,3}(?:st|nd|rd|th)?)"
)
_COUNT = re.compile(rf"(?i)(?<![\w/])({ONE_COUNT})(?:\s*\(\s*({ONE_COUNT})\s*\))?[\s-]*(?:(?:calendar|clear)\s+)?\Z")
_BEFORE = re.compile(
    r"(?i)(?<![a-z])(month|day|week|quarter|fortnight|year)(?:s|\(s\))?'?,?\s+(?:immediately\s+)?"
    r"(prior(?:\s+to)?|before|preceding|previous\s+to|earlier\s+(?:than|to)|ahead\s+of|in\s+advance\s+of)\b"
)
_DURATION = re.compile(rf"(?i)(?<![\w.]){ONE_COUNT}(?<!st)\)?[\s-]*(?:month|day|week)s?\b")
_AT = re.compile(r"(?i)\b(?:(?:for|in|of|during)\s+the\s+(?=month\s+of)|(?:on|at)\s+the\s+(?=date\s+of))")
_OF_THE_WORK = re.compile(
    r"(?i)\b(?:for|in|of|during)\s+the\s+month\s+(?:of\s+(?:the\s+)?work(?:\s+done)?|under\s+consideration"
    r"|in\s+which\s+the\s+work\s+(?:is|was)\s+(?:done|executed))"
)
_ENDS = re.compile(r"[.;]|\s*\Z|\s{9}|[ \t]*\n\s*[A-Za-z][\w()]{0,8}[ \t]*=")
# What makes a count part of a range, a list, a fraction or a period, and so no lag.
_NO_LAG = re.compile(
    rf"(?i)(?:(?<![\w.=/-])(?!100){ONE_COUNT}\)?(?:\s+(?:months?|days?))?\s*(?:and|or|to|plus|[-/,&])|\d[.,](?!\s)"
    r"|\b(?:within|last|least|most|than|upto|up\s+to|every|next|past|during|over|hundred(?:\s+and)?|not))\s*\Z"
)
_AVERAGED = re.compile(r"(?i)\b(?:average|mean)\b(?!\s+consumer)[^.;=]*\b(?:of|for)\s+\Z")
_RUNS_ON = re.compile(r"(?:,|\b(?:is|for|on|prevailing|applicable|taken|month|and|that|those))\s+\Z")
_LEAD_IN = (
    r"(?:\s*(?:the|their|its|due|last|scheduled|actual|contract(?:ual|ed)?(?=\s+d)|stipulated|notified|first\s+day"
    r"|dates?|deadline|month|day|of|for|in\s+which|on\s+which)\b)*"
)
_ASTRAY = r"(?:\s+(?-i:[A-Z1][A-Za-z]{0,3}[0o.]|[A-Z]{1,3})(?:\s*=)?(?=\s))?"
_EVENTS = {
    "renewed": r"(?:commencement|start)\s+of\s+(?:the\s+)?previous\s+(?:year'?s?\s+)?contract",
    "tendered": (
        r"tendering|bidding|quotation|offer(?!\s+(?:for|of)\b)|base\s+date|(?:opening|submission|closing|receipt)\s+of\s+(?:the\s+)?"
        r"(?:[\w-]+\s+)?(?:tender|bid|offer|quotation)s?|(?:(?:price|technical)\s+)?(?:tender|bid)s?"
        r"(?:\s+(?:opening|submission|closing|due\s+date|date)|(?![ \t]*(?:no|ref|doc|spec|notice|enq|id|[:#/\d])))"
    ),
    "installed": r"(?:completion\s+of\s+(?:the\s+)?)?installation",
    "completed": r"completion|execution|joint\s+inspection",
    "delivered": (
        r"deliver(?:y|ies)|d[ei]spatch|shipment|supply(?!\s+order)|readiness|inspection"
        r"|(?:call|offer(?:ing)?)\s+(?:of\s+(?:\w+\s+){1,2})?for\s+inspection"
        r"|(?:commencement|start)\s+of\s+(?:the\s+)?(?:revised|new|renewed)\s+contract"
    ),
}
_EVENT = (
    rf"{_LEAD_IN}{_ASTRAY}\s*"
    rf"(?:{'|'.join(f'(?P<{name}>{_EVENTS[name]})' for name in _EVENTS)})\b"
)
_FIRST_EVENT = re.compile(_EVENT, re.IGNORECASE)
_SECOND_EVENT = re.compile(rf"\s*(?:and|/|&){_EVENT}(?=\s*(?:[.,;]|respectively|as\s+the\s+case|$))", re.IGNORECASE)
_OTHER_DATE = re.compile(rf"(?i)\s+(?:the\s+)?date\b(?:\s+of\b)?{_ASTRAY}(?P<words>(?-i:\s+[a-z]+){{0,3}})")


class Phrase(NamedTuple):
    """`lag` is None where the count cannot be read. `sides` is empty where the date is cut off, or of another kind."""

    span: Span
    lag: Lag | None
    sides: tuple[str, ...]
    event: str = ""
    other_date: str = ""


def phrases(text: str, start: int, end: int) -> list[Phrase]:
    counted = [_counted(text, found) for found in _BEFORE.finditer(text, start, end)]
    same_month = [
        each
        for each in _same_month(text, start, end)
        if not any(other.span.start < each.span.end and each.span.start < other.span.end for other in counted)
    ]
    return sorted([*counted, *same_month], key=lambda phrase: phrase.span)


def durations(text: str, lags: Sequence[Phrase]) -> list[Span]:
    """Lengths of time that are no part of a lag's phrase, such as that in “or one month, if delivered early”."""
    return [
        Span(*found.span())
        for found in _DURATION.finditer(text)
        if not any(lag.span.start < found.end() and found.start() < lag.span.end for lag in lags)
    ]


def number(count: str) -> int:
    if digits := re.match(r"\d+", count):
        return int(digits[0])
    return sum(_VALUES[word] for word in re.findall(r"[a-z]+", count.lower()))


def _lag(text: str, found: re.Match[str]) -> tuple[int, Lag | None]:
    """Where the phrase starts, and its lag."""
    at, unit = found.start(), found[1].lower()
    count = _COUNT.search(text, max(0, at - 400), at)
    if not count:
        # “The month preceding” is one. “The month, prior to” has lost its count.
        one = re.search(r"(?i)\b(?:the|a)\s+(?:calendar\s+)?\Z", text[max(0, at - 20) : at])
        return at, Lag(1) if one and re.match(r"(?i)month\s", found[0]) else None
    size, before = number(count[1]), text[max(0, count.start() - 200) : count.start()]
    is_ordinal = count[1].lower() in _ORDINALS or (count[1][0].isdigit() and count[1][-1].isalpha())
    # A figure that ends a line may be a page's, and not the sentence's.
    parted = count[1].isdigit() and not count[2] and "\n" in count[0] and not _RUNS_ON.search(before[-40:])
    is_period = size > 1 and not is_ordinal and (re.search(r"(?i)\bthe\s+\Z", before) or _AVERAGED.search(before))
    sure = (
        unit in ("month", "day")
        and size == number(count[2] or count[1])
        and size <= MOST_LAG_MONTHS * (31 if unit == "day" else 1)
        and not (parted or is_period or _NO_LAG.search(before[-60:]) or (is_ordinal and unit == "day"))
    )
    return count.start(), Lag(size, unit == "day") if sure else None


def _side(event: re.Match[str]) -> str:
    return BASE if event.lastgroup in ("renewed", "tendered") else CURRENT


def _counted(text: str, found: re.Match[str]) -> Phrase:
    start, lag = _lag(text, found)
    if event := _FIRST_EVENT.match(text, found.end()):
        second = _SECOND_EVENT.match(text, event.end())
        sides = dict.fromkeys(map(_side, filter(None, (event, second))))
        return Phrase(Span(start, (second or event).end()), lag, tuple(sides), event.lastgroup or "")
    if other := _OTHER_DATE.match(text, found.end()):
        return Phrase(Span(start, other.end()), lag, (), other_date=" ".join(other["words"].split()))
    return Phrase(Span(start, found.end()), None, ())


def _same_month(text: str, start: int, end: int) -> Iterator[Phrase]:
    """“For the month of delivery”, where the sentence or the definition ends there."""
    for found in _OF_THE_WORK.finditer(text, start, end):
        if _ENDS.match(text, found.end()):
            yield Phrase(Span(*found.span()), Lag(0), (CURRENT,), "completed")
    for found in _AT.finditer(text, start, end):
        event = _FIRST_EVENT.match(text, found.end())
        if event and _ENDS.match(text, event.end()):
            yield Phrase(Span(found.start(), event.end()), Lag(0), (_side(event),), event.lastgroup or "")
