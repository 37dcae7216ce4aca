"""Reads a formula for the variation alone, V = 0.85 × p/100 × R × (I − I0)/I0, as the ratio clause that it equals."""

import re
from collections.abc import Sequence
from decimal import Decimal

from pvc_desktop.notation.numbers import ONE, plain
from pvc_desktop.reading.clause_text.draft import ClauseDraft, Span
from pvc_desktop.reading.clause_text.formulae import GOES_ON, extent, stated_value, unsure, weighed
from pvc_desktop.reading.clause_text.symbols import DIFFERENCE, NUMBER, Token, folded, paired, tokens

_WHOLE = Decimal(100)
_TAIL = re.compile(rf"(?:[ \t]*(?:[)\]}}%]|[×*xX/][ \t(\[{{]*(?:{NUMBER}|[A-Za-z]\w*)))*")
_UNREAD_TAIL = re.compile(r"[ \t]*[-\d(\[^]|[ \t]+[A-Z]\w?\b(?![ \t]*=)")
# These two run over the kinds of the tokens.
_FACTOR = re.compile(r"(?:D/F|[NF])(?:/N|%)?")
_PRODUCT = re.compile(rf"{_FACTOR.pattern}(?:(?:\*|(?!N)){_FACTOR.pattern})*")
_AS_RATIOS = "The formula gives the variation alone. This is the ratio clause that it equals."


def variation_formulae(text: str) -> list[ClauseDraft]:
    found = (_formula(text, *each.span(), each[2]) for each in DIFFERENCE.finditer(text) if paired(each[1], each[2]))
    return [draft for draft in found if draft]


def _formula(text: str, first: int, last: int, base: str) -> ClauseDraft | None:
    start, whole = extent(text, first, last, _TAIL)
    every = list(tokens(text, start, whole.end, DIFFERENCE))
    found = [token for token in every if token.kind not in "()"]
    kinds, with_brackets = ("".join(token.kind for token in each) for each in (found, every))
    if (
        whole.start == start
        or not _PRODUCT.fullmatch(kinds)
        or kinds.count("D") != 1
        or "/(" in with_brackets
        or with_brackets.count("(") != with_brackets.count(")")
        or GOES_ON.match(text, whole.end)
        or _UNREAD_TAIL.match(text, whole.end)
    ):
        return None
    difference, _, under = found[kinds.index("D") :][:3]
    if not difference.term or folded(under.text).replace("o", "0") != folded(base).replace("o", "0"):
        return None
    factors = [found[slice(*each.span())] for each in _FACTOR.finditer(kinds)]
    share, spans = _share(text, factors, whole.end)
    if share is None or not 0 < share <= 1 or share != round(share, 8):
        why = "The text does not show what share of the value follows the index."
        return unsure(ClauseDraft(whole, (difference.term,)), why)
    weight = Decimal(plain((share * _WHOLE).normalize()))
    term = weighed(difference.term, weight, whole, *spans)
    sources = {"fixed": (whole,)}
    return ClauseDraft(whole, (term,), divisor=_WHOLE, fixed=_WHOLE - weight, notes=(_AS_RATIOS,), sources=sources)


def _share(text: str, factors: Sequence[Sequence[Token]], after: int) -> tuple[Decimal | None, list[Span]]:
    """The product of all factors but the index's and one bare name, which is the value of the work."""
    share, spans, unvalued = ONE, list[Span](), 0
    for head, *rest in factors:
        under = _WHOLE if rest and rest[-1].kind == "%" else rest[-1].number if rest and rest[-1].kind == "N" else ONE
        value, stated = (ONE, ()) if head.kind == "D" else stated_value(text, head, after)
        is_bare_name = head.kind == "F" and not rest
        # A name with an x inside may be two factors that were set close.
        if not under or (head.kind == "F" and re.search(r".[xX].", head.text)):
            return None, []
        if is_bare_name and (value is None or value > 1):
            unvalued += 1
        elif value is None or (is_bare_name and text[stated[-1].end :][:3].lstrip().startswith("%")):
            return None, []
        else:
            share *= value / under
            spans += stated[1:]
    return (share if unvalued == 1 else None), spans
