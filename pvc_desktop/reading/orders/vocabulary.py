"""What a heading of a bill of quantities or a despatch register may mean. `resources/headings.toml` has the names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from pvc_desktop.formats.built_in import resource
from pvc_desktop.notation.months import tidy

WEIGHT = "weight."
_NAMES = resource("headings.toml")
_IDLE = frozenset(_NAMES["idle"].split())
_SAME = {other: word for word, others in _NAMES["same"].items() for other in others.split()}


def as_name(heading: str) -> str:
    return re.sub(r"\W+", "_", tidy(heading)).strip("_")


def surest_field(heading: str) -> str:
    """The field of a lot that this heading can only be, whatever stands under it, or ""."""
    return str(_NAMES["surest"].get(as_name(heading), ""))


@lru_cache(maxsize=4096)
def _words(heading: str) -> frozenset[str]:
    """“Date of offer”, “Offered on” and “Offer dt.” have the same words. So have “P.O. No.” and “PONo”."""
    heading = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?i:(?<=[a-z]{2})(?=(no|date|qty|code)\b))", " ", heading)
    text = re.sub(r"(?<=\b[a-z])\. ?(?=[a-z]\b)", "", tidy(heading)).replace("%", " percent ").replace("#", " no ")
    words = re.findall(r"[^\W_]+", re.sub(r"\b(invoice|inv|bill|lot|item|po) nos\b", r"\1 no", text))
    return frozenset(_SAME.get(word, word) for word in words if word not in _IDLE)


def is_unit(text: str) -> bool:
    """Such as “Nos.”, “(dd/mm/yyyy)” or “Rs. lakh”."""
    return bool(text.strip("-– ")) and _words(text) <= {"no", "date", "unit", "percent", "lakh", "lakhs", "crore"}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_TAX_PARTS = ("igst", "cgst", "sgst", "utgst")
_TAXES = _set("gst tax") | set(_TAX_PARTS)
_NOT_OF_THE_LOT = _set(
    "order ordered po loa boq contract schedule balance bal pending remaining cumulative cum previous prev upto up "
    "till percent rate pv claimed"
)
_CHARGES = _TAXES | _set("freight insurance packing discount cess incl including inclusive landed")
_BEFORE_TAX = _set("basic taxable assessable ex exworks exw excl excluding before without")
_DEDUCTIONS = _set("tds retention deduction deductions recovery advance security sd ld payable paid received round")
_STATUS = _set("status remark remarks note notes comment comments despatch")


_SPEAKS = {topic: _set(words) for topic, words in _NAMES["speaks"].items()} | {"tax": _TAXES}


def speaks_of(heading: str, *topics: str) -> bool:
    return any(_words(heading) & _SPEAKS[topic] for topic in topics)


def speaks_only_of(heading: str, topic: str, *besides: str) -> bool:
    return speaks_of(heading, topic) and _words(heading) <= _SPEAKS[topic].union(*(_SPEAKS[each] for each in besides))


def has_words(heading: str, words: str) -> bool:
    return _set(words) <= _words(heading)


def is_only(heading: str, words: str) -> bool:
    return _set(words) == _words(heading)


def is_before_tax(heading: str) -> bool:
    return bool(_words(heading) & _BEFORE_TAX)


def tax_part(heading: str) -> str:
    """Which part of GST this heading names, such as "cgst", or ""."""
    return next((part for part in _TAX_PARTS if part in _words(heading)), "")


def is_tax(heading: str) -> bool:
    """Whether it heads an amount of GST, or of a part of it."""
    return bool(_words(heading) & _TAXES) and _words(heading) <= _TAXES | {"amount", "value", "total"}


def is_status(heading: str) -> bool:
    """Whether it heads what became of the row itself."""
    return bool(_words(heading) & _STATUS) and _words(heading) <= _STATUS | _set("invoice lot delivery date current")


def may_also_be(name: str, taken: str, heading: str) -> bool:
    """Whether `heading` could be a lot's quantity or value, or a price, as well as the heading that is `taken`."""
    first, words = _words(taken), _words(heading)
    if "since" in words:
        words -= {"previous", "prev"}
    if name == "quantity":
        if first != {"quantity"}:
            return any(each == name for _, each in LOTS.meanings(heading)) and "offer" not in words
        return "quantity" in words and not words & (_NOT_OF_THE_LOT | _set("total rejected short"))
    if first & _BEFORE_TAX or "work" in first - words:
        return False
    is_charge = bool(words & _CHARGES) and not words & _BEFORE_TAX
    if name == "value":
        named = words & (_BEFORE_TAX | _set("value amount gross net work"))
        return bool(named) and not is_charge and not words & (_NOT_OF_THE_LOT | _DEDUCTIONS)
    named = words & (_BEFORE_TAX | _set("price rate"))
    return (
        bool(named)
        and not is_charge
        and not words & _set("total amount value percent no date index exchange pv variation")
    )


@dataclass(frozen=True)
class Vocabulary:
    """`fields` has each one's title and headings.

    A table of this `kind` is complete when it has a column for one field of each group in `needs`.
    """

    kind: str
    fields: Mapping[str, Mapping[str, Any]]
    needs: tuple[tuple[str, ...], ...]
    symbols: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def titles(self) -> dict[str, str]:
        return {name: each["title"] for name, each in self.fields.items()}

    @cached_property
    def _index(self) -> dict[frozenset[str], list[tuple[int, str]]]:
        index = defaultdict(list)
        for name, each in self.fields.items():
            for tier, headings in enumerate(each.get("headings", ())):
                for words in set(map(_words, headings.split(","))):
                    index[words].append((tier, name))
        return dict(index)

    def field_named(self, text: str) -> str:
        """The field that is written so, whatever the case, or ""."""
        if self.kind == "items" and tidy(text).startswith(WEIGHT) and (symbol := text.strip()[len(WEIGHT) :].strip()):
            return WEIGHT + self.symbols.get(symbol.casefold(), symbol)
        return tidy(text) if tidy(text) in self.titles else ""

    def meanings(self, heading: str) -> list[tuple[int, str]]:
        """The fields that a heading may be, each with its rank. The lowest rank is the surest."""
        if self.kind == "lots" and (sure := surest_field(heading)):
            return [(-2 if as_name(heading) == "item_code" else -1, sure)]
        if self.field_named(heading).removeprefix(WEIGHT).casefold() in self.symbols:
            return [(-1, self.field_named(heading))]
        return self._index.get(_words(heading), [])

    def without_names_for(self, name: str) -> "Vocabulary":
        return replace(self, fields={**self.fields, name: {"title": self.titles[name]}})


LOTS = Vocabulary("lots", _NAMES["lots"], (("lot", "invoice"), ("quantity", "value"), ("notified", "despatched")))


def of_items(symbols: Iterable[str]) -> Vocabulary:
    """`symbols` are the terms of additive clauses, whose factors may be columns."""
    by_case = {symbol.casefold(): symbol for symbol in symbols}
    factors = {
        WEIGHT + s: {"title": f"Factor for {s}", "headings": [f"{s} factor"] if _words(s) else []}
        for s in by_case.values()
    }
    return Vocabulary("items", _NAMES["items"] | factors, (("code",), ("price", "by_value")), by_case)
