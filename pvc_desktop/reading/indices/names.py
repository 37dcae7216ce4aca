"""When two names are one, and which series a heading's words speak of."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from pvc_desktop.notation.months import tidy
from pvc_desktop.pricing.series import Series

_IN_A_NUMBER = re.compile(r"(?<=\d) ?(\W) ?(?=\d)|(\W|_)")
_PER = re.compile(r"(?:/-?|\bper\b) ?(m\.?t|tonne|ton|kg|k\.?l|ltr|litre)\b")
_SAME_UNIT = {"tonne": "mt", "ton": "mt", "ltr": "litre"}
_DOLLARS = re.compile(r"\$|\busd\b")
_RUPEES = re.compile(r"₹|\b(rs|inr|rupees?)\b")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_DERIVED = re.compile(r"%|\b(change|diff|difference|increase|variation|weight|weightage|previous)\b")
_FILLER = {"of", "for", "the", "in", "and", "price", "rate", "index", "value", "base", "rs", "inr", "mm", "grade"}
_SYMBOLS = {"al": "aluminium", "aluminum": "aluminium", "cu": "copper", "zn": "zinc", "pb": "lead", "labor": "labour"}


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """The same for names that differ only in case, spaces or punctuation. 1.5 is not 15, and % and ₹ count."""

    def kept(found: re.Match[str]) -> str:
        mark = found[2]
        return found[1] or (mark if mark == "%" or unicodedata.category(mark)[0] not in "PZ" else "")

    return _IN_A_NUMBER.sub(kept, tidy(name)) or tidy(name)


def currency_of(unit: str) -> str:
    """₹ or USD, where the words name one. A rate of exchange is in rupees."""
    text = tidy(unit)
    return "₹" if _RUPEES.search(text) else "USD" if _DOLLARS.search(text) else ""


def _per(text: str) -> str:
    unit = found[1].replace(".", "") if (found := _PER.search(tidy(text))) else ""
    return _SAME_UNIT.get(unit, unit)


def _words(text: str) -> set[str]:
    bare = re.sub(r"= ?100\b", " ", _PER.sub(" ", tidy(text)))
    words = (word for word in re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", bare) if word not in _FILLER)
    return {_SYMBOLS.get(word, word.removesuffix("s") if len(word) > 3 else word) for word in words} - _FILLER


def _stands_for(short: str, word: str) -> bool:
    """The word itself, its beginning as in “Lam.”, or its contraction as in “Trf” and “Matl”."""
    if short == word or len(short) < 3 or not short.isalpha() or short[0] != word[0]:
        return short == word
    letters = iter(word)
    contracted = not re.search(r"[aeiou]", short[2:]) and all(letter in letters for letter in short)
    return word.startswith(short) or contracted


def _fit(heading: str, series: Series) -> int:
    """How many words they share, if all of the heading's or all of the name's are among them."""
    for read, stated in ((_per, series.unit), (currency_of, series.unit)):
        if read(heading) and read(stated) and read(heading) != read(stated):
            return 0
    if _DERIVED.search(tidy(heading)) or (series.base and set(_YEAR.findall(heading)) - _words(series.base)):
        return 0
    said, named = _words(heading), _words(re.sub(r"\(.*?\)", "", series.name))
    pairs = [(a, b) for a in said for b in _words(series.title) if _stands_for(a, b)]
    used, met = {a for a, _ in pairs}, {b for _, b in pairs}
    return len(used) if used == said or (named and named <= met) else 0


def by_words(headings: Iterable[str], wanted: Sequence[Series]) -> dict[str, str]:
    """Each heading's series, where each fits the other better than any rival does."""
    fits = {(heading, series.id): fit for heading in headings for series in wanted if (fit := _fit(heading, series))}
    return {heading: series for heading, series in fits if _has_no_rival(heading, series, fits)}


def _has_no_rival(heading: str, series: str, fits: Mapping[tuple[str, str], int]) -> bool:
    return all(fit < fits[heading, series] for (h, s), fit in fits.items() if (h == heading) != (s == series))
