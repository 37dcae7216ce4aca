"""Parts the text under a formula into entries, each of which defines a symbol or describes a price."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pvc_desktop.reading.clause_text.draft import DraftTerm, Span
from pvc_desktop.reading.clause_text.lags import Phrase
from pvc_desktop.reading.clause_text.symbols import folded
from pvc_desktop.reading.clause_text.words import REFERS_BACK

_NAME = re.compile(r"(?<![\w&/.'])[A-Z1][A-Za-z0-9]{0,8}(?:\([A-Za-z]{1,2}\))?(?![\w&'])")
_BULLET = r"[ \t>*•|#-]*(?:(?:Notes?:\s*)?\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)][ \t]+)?"
_LINE_START = re.compile(rf"(?:\A|\n){_BULLET}\Z")
_CLAUSE_START = re.compile(r"(?:[.;:,]|\b(?:[Ww]here(?:in|as)?|and|while))\s+\Z")
_AND = re.compile(r"\s*(?:,\s*and|,|and|&)\s*")
_DEFINES = re.compile(
    r"(?:\s*\([^()]{1,40}\))?\s*(?:[=:|]|-+(?=\s)|(?:is|are|means?|denotes?|stands?\s+for|represents?|refers?\s+to"
    r"|being|(?:shall|will)\s+(?:be|mean))\b)"
)
_PRICES_OF = re.compile(
    rf"(?:(?:\A|\n){_BULLET}|[.;:]\s+|(?=\())(?P<words>\(?(?i:(?:the\s+)?(?:(?:base|current)\s+)?"
    r"(?:rates?|prices?|values?|index|indices|figures?)\s+(?:for|of)\s+)|\()\Z"
)
_PREVAILING = re.compile(r"\s+(?=prevailing|ruling|applicable|as\s+on\b)")
_ELIDED = re.compile(r"\s+(?=(?:the|that|those)\b)")
_BARE = re.compile(r"[ \t]+(?=[A-Z][A-Za-z]|[ \t]\w)|\t")
_ALONE = re.compile(r"[ \t]*[=:]?[ \t]*\n(?:\s*[=:][ \t]*\n)?")
_OPENER = re.compile(
    rf"(?:^{_BULLET}|(?<=[.;])\s+)(?=[A-Z])(?P<words>(?i:(?:[\w&-]+[ \t]+){{0,3}}?prices?\s+(?:of|payable|quoted)\b"
    r"|(?:the\s+)?(?:final\s+)?(?:wholesale|all[\s-]+india|consumer\s+price|WPI|CPI|LME|index\s+(?:of|for))\b))",
    re.MULTILINE,
)
_UNFINISHED = re.compile(
    r"(?i)(?:[=:'\"(]|\b(?:the|(?<!date )of|or|is|are|for|and|average|final|india|by|in|as|per))\s*\Z"
)
_ENGLISH = ("So", "To", "No", "Do", "Go")


class Mention(NamedTuple):
    """A symbol in the text. `symbols` are the terms that it stands for: W0 may serve both W(D) and W(I)."""

    span: Span
    symbols: frozenset[str]
    is_base: bool


class EntryStart(NamedTuple):
    """`words` is where the description starts. `led` says that a symbol leads it, even one of no term, such as P."""

    start: int
    words: int
    heads: tuple[Mention, ...] = ()
    led: bool = False


def mentions(text: str, terms: Sequence[DraftTerm]) -> list[Mention]:
    found = []
    for name in _NAME.finditer(text):
        word, defined = name[0], text[name.end() : name.end() + 12].lstrip().startswith("=")
        current = {t.symbol for t in terms if word in (t.printed, t.symbol, t.stem, t.printed.replace("0(", "("))}
        base = {t.symbol for t in terms if word[-1] in "0oO" and folded(word[:-1]) == folded(t.stem)}
        if defined and not current and not base:
            current = {t.symbol for t in terms if word.lower() == t.printed.lower()}
        if current or base:
            found.append(Mention(Span(*name.span()), frozenset(current or base), not current))
    return found


def is_astray(text: str, mention: Mention) -> bool:
    """Whether a symbol amid other words is surely a symbol, and not such as the IS of IS 1180."""
    start, end = mention.span
    if mention.is_base and text[start:end] not in _ENGLISH:
        return True
    after = text[end : end + 40]
    in_brackets = text[start - 1 : start] == "(" and after.startswith(")")
    return in_brackets or bool(re.match(r"\s*=|\.?\s+(?:This|It)\b", after))


def _listed_together(text: str, found: Sequence[Mention]) -> list[list[Mention]]:
    lists: list[list[Mention]] = []
    for mention in found:
        if not lists or not _AND.fullmatch(text, lists[-1][-1].span.end, mention.span.start):
            lists.append([])
        lists[-1].append(mention)
    return lists


def _led_by(text: str, heads: list[Mention]) -> EntryStart | None:
    start, end = heads[0].span.start, heads[-1].span.end
    before = text[max(0, start - 120) : start]
    starts_line, starts_clause = _LINE_START.search(before), _CLAUSE_START.search(before)
    defines = _DEFINES.match(text, end)
    if defines and (starts_line or starts_clause or defines[0].endswith("=")):
        return EntryStart(start, defines.end(), tuple(heads), led=True)
    subject, verb = _PRICES_OF.search(before), defines or _PREVAILING.match(text, end)
    if subject and verb and (subject["words"] != "(" or len(heads) > 1):
        return EntryStart(start - len(subject["words"]), verb.end(), tuple(heads), led=True)
    is_bare = starts_line and (_BARE.match(text, end) or _ALONE.match(text, end))
    is_elided = re.search(r"(?:,|\band)\s+\Z", before) and _ELIDED.match(text, end)
    follows_for = re.search(r"\bFor\s+\Z", before) and re.match(r"\s*(?:[,:]|the\b)", text[end : end + 9])
    if is_bare or is_elided or follows_for:
        return EntryStart(start, end, tuple(heads), led=True)
    named = re.search(rf"(?:\n{_BULLET}|[.;:][ \t]+)([A-Z][\w ,-]{{2,60}}?) ?\(\Z", before)
    if named and re.match(r"\)\s*(?:[:=,-]|is\b|shall\b|will\b)", text[end : end + 12]):
        at = start - len(before) + named.start(1)
        return EntryStart(at, at, tuple(heads), led=True)
    return None


def _possible_starts(text: str, found: Sequence[Mention]) -> list[EntryStart]:
    marks = {entry.start: entry for heads in _listed_together(text, found) if (entry := _led_by(text, heads))}
    heads = {head.span.start for entry in marks.values() for head in entry.heads}
    for name in _NAME.finditer(text):
        defines = re.match(r"[ \t]*=(?!\s*100\b)|[ \t]+is\s+the\b", text[name.end() : name.end() + 30])
        is_symbol = not re.search(r"[a-z]{3}", name[0]) and name[0] != "It" and not name[0].isdigit()
        if defines and is_symbol and name.start() not in heads:
            marks[name.start()] = EntryStart(name.start(), name.end() + defines.end(), led=True)
    for opener in _OPENER.finditer(text):
        at = opener.start("words")
        if not _UNFINISHED.search(text[max(0, at - 200) : at].rstrip()[-12:]) or text[:at].rstrip().endswith(":"):
            marks.setdefault(at, EntryStart(at, at))
    return sorted(marks.values())


def entries(text: str, found: Sequence[Mention], lags: Sequence[Phrase]) -> list[EntryStart]:
    kept: list[EntryStart] = []
    last_alone = -1
    for mark in _possible_starts(text, found):
        previous = kept[-1] if kept else None
        since = [lag for lag in lags if (previous.start if previous else 0) <= lag.span.start < mark.start]
        if since and since[-1].span.end > mark.start:
            continue
        if previous and previous.led and not mark.led and not re.search(r"\w", text[previous.words : mark.start]):
            continue
        next_words = text[mark.words : mark.words + 200].lstrip(" \t\n=:")
        if mark.led and previous and not previous.led and not since and REFERS_BACK.match(next_words):
            continue
        if mark.led and (name := _NAME.match(text, mark.start)) and (alone := _ALONE.match(text, name.end())):
            # On a line of its own, a symbol may be one of a column of them, or belong to the words above it.
            in_column = last_alone >= 0 and not text[last_alone : mark.start].strip()
            last_alone = alone.end()
            is_wrapped = re.match(r"\s*(?:[a-z]|=[ \t]*\w)", text[name.end() : name.end() + 200])
            if not is_wrapped and (in_column or (not previous.led if previous else bool(since))):
                kept.append(EntryStart(alone.end(), alone.end()))
                continue
        kept.append(mark)
    return kept
