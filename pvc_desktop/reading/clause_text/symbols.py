"""Symbols and their base forms, and a formula's text as tokens."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.reading.clause_text.draft import DraftTerm, Span

SYMBOL = r"[A-Z][A-Za-z0-9]{0,7}(?:\([A-Za-z]{1,2}\))?"
NUMBER = r"(?:\d{1,9}(?:\.\d{1,9})?|\.\d{1,9})(?!\d)"
RATIO = re.compile(rf"(?<![A-Za-wyz])({SYMBOL})\s*/\s*({SYMBOL})")
DIFFERENCE = re.compile(rf"[(\[]\s*({SYMBOL})\s*-\s*({SYMBOL})\s*[)\]]")
_TOKEN = re.compile(
    rf"(?P<N>{NUMBER})|(?P<times>[×*]|x(?![a-z])|X(?=\s))|(?P<bar>[-_]+)"
    r"|(?P<F>[A-Za-z][A-Za-z0-9]*(?:(?<=\d)(?<![A-Za-z]0)\.\d[A-Za-z0-9]*)*(?:\([A-Za-z]{1,2}\))?)|\S"
)
_KINDS = {"times": "*", "bar": "-", "[": "(", "{": "(", "]": ")", "}": ")"}
# Machine reading takes these for one another.
_LOOKALIKES = str.maketrans("1l", "ii")


class Token(NamedTuple):
    """`kind` is N for a number, F for a name, R for a ratio, D for a difference, or the sign itself."""

    kind: str
    text: str
    span: Span
    term: DraftTerm | None = None

    @property
    def number(self) -> Decimal:
        return Decimal(self.text)


def folded(symbol: str) -> str:
    return symbol.lower().translate(_LOOKALIKES)


def paired(current: str, base: str) -> DraftTerm | None:
    """The term whose two symbols these are. The base's 0 may be lost, and the current one may end in 1."""
    core, _, qualifier = current.rstrip(")").partition("(")
    base = base.partition("(")[0]
    if qualifier:
        core = core.removesuffix("0")
    marked = base[-1] in "0oO"
    if core != base and not (marked and folded(base[:-1]) == folded(core)):
        if not (marked and core[-1] in "1nti" and core[:-1] == base[:-1]):
            return None
        core = core[:-1]
    return DraftTerm(core + qualifier, current, core)


def misprinted(current: str, base: str) -> DraftTerm | None:
    """The term of two symbols that stand as a pair and resemble one, but do not agree."""
    if paired(current, base) or not (current[0] == base[0] or base[-1] in "0o"):
        return None
    return DraftTerm(current, current, current, is_misprinted=True)


def tokens(text: str, start: int, end: int, pairs: re.Pattern[str] | None = None) -> Iterator[Token]:
    """With `pairs`, a ratio or a difference is one token."""
    while found := _TOKEN.search(text, start, end):
        pair = pairs.match(text, found.start(), end) if pairs else None
        if pair and (term := paired(pair[1], pair[2]) or misprinted(pair[1], pair[2])):
            yield Token("R" if pairs is RATIO else "D", pair[0], Span(*pair.span()), term)
            start = pair.end()
        else:
            kind = found.lastgroup or found[0]
            yield Token(_KINDS.get(kind, kind), found[0], Span(*found.span()))
            start = found.end()
