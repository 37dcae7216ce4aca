"""Finds formulae that are written along a line: a sum of ratios, or of differences."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from pvc_desktop.notation.numbers import ONE, ZERO, plain
from pvc_desktop.reading.clause_text.draft import ClauseDraft, DraftTerm, Span
from pvc_desktop.reading.clause_text.symbols import DIFFERENCE, NUMBER, RATIO, Token, misprinted, paired, tokens
from pvc_desktop.reading.clause_text.words import said

# These patterns run over the kinds of the tokens. A minus before a term is a fraction bar, misread.
_WEIGHT = r"[NF]%?"
_TERM = rf"(?:{_WEIGHT}[*-]*(?:R|\(R\))|(?:R|\(R\))\*{_WEIGHT})"
_ITEM = re.compile(rf"{_TERM}|\({_TERM}\)|{_WEIGHT}")
_RATIOS = re.compile(
    rf"(?:F{{1,3}}(?:/(?P<under>N))?|\(F/(?P<bracketed>N)\))\*?\((?P<sum>(?:{_ITEM.pattern})"
    rf"(?:\+(?:{_ITEM.pattern})|-{_TERM})*)\)(?:/(?P<after>N))?"
)
_ADDED = re.compile(r"\+(?:(?P<before>[NF])\*?D|D\*(?P<after>[NF])|D|\((?P<within>[NF])\*?D\))(?=\+|$)")
GOES_ON = re.compile(r"\s*[+×/]|[ \t]*(?:\*|[xX]\b|-\s*[\d(])")
_BETWEEN_TERMS = re.compile(r"(?:[^A-Za-z=]|\b[A-Za-z]{1,2}\b)*")
_BETWEEN_DIFFERENCES = re.compile(r"[^=]*")
_NEXT_TERM = re.compile(r"[\s)]{0,9}\+[\s(]{0,9}[\w.%]{0,12}[\s×*x(]{0,9}")
_SUM_TAIL = re.compile(rf"(?:[\s×*x%)\]}}]*?[+×*x]\s*(?:{NUMBER}|[A-Za-z]\b)\s*%?)*(?:\s*[)\]}}])*(?:\s*/\s*{NUMBER})?")
_FACTOR_TAIL = re.compile(rf"(?:[ \t]*[×*x][ \t]*(?:{NUMBER}|[A-Z]\w*))?(?:[ \t]*[)\]])?")
_PROSE = re.compile(r"[a-z]{4}")
_EXAMPLE = re.compile(r"(?i)\b(?:example|illustration|suppose|e\.g\.|for\s+(?:size\s+)?\d)")
_VALUES_WITHIN = 3000


def inline_formulae(text: str) -> list[ClauseDraft]:
    ratios = [_ratio_formula(text, *run) for run in _runs(text, RATIO, _BETWEEN_TERMS)]
    differences = [_additive_formula(text, *run) for run in _runs(text, DIFFERENCE, _BETWEEN_DIFFERENCES)]
    return [_marked(text, draft) for draft in ratios + differences if draft]


def _marked(text: str, draft: ClauseDraft) -> ClauseDraft:
    """A term whose two symbols do not agree has no weight until the user gives it one."""
    terms = tuple(replace(t, weight=None, per_item=False) if t.is_misprinted else t for t in draft.terms)
    notes = (
        f"The two symbols of {term.symbol} do not agree, in “{said(text, term.sources['weight'][-1])}”. If that is a "
        "misprint, enter its weight."
        for term in terms
        if term.is_misprinted
    )
    return replace(draft, terms=terms, notes=(*draft.notes, *notes))


def _runs(text: str, pairs: re.Pattern[str], between: re.Pattern[str]) -> list[Span]:
    """Ratios or differences that may be of one formula. The words under it may quote one of them again."""
    runs: list[Span] = []
    for found in pairs.finditer(text):
        start, end = found.span()
        if not paired(found[1], found[2]):
            if runs and misprinted(found[1], found[2]) and _NEXT_TERM.fullmatch(text, runs[-1].end, start):
                runs[-1] = Span(runs[-1].start, end)
        elif not runs or start - runs[-1].end >= 400 or not between.fullmatch(text, runs[-1].end, start):
            runs.append(Span(start, end))
        elif not (found[0] in text[slice(*runs[-1])] and _PROSE.search(text, runs[-1].end, start)):
            runs[-1] = Span(runs[-1].start, end)
    return runs


def extent(text: str, first: int, last: int, tail: re.Pattern[str]) -> tuple[int, Span]:
    """Where the right side starts, and the whole formula."""
    end = found.end() if (found := tail.match(text, last)) else last
    equals = text.rfind("=", max(0, first - 160), first)
    if equals < 0 or len(re.findall(r"[A-Za-z]{3,}", text[equals:first])) > 3:
        return first, Span(first, end)
    left = re.search(r"(?:\w|(?<=\d)\.(?=\d))*[ \t]*$", text[max(0, equals - 20) : equals])
    return equals + 1, Span(equals - len(left[0] if left else ""), end)


def stated_value(text: str, token: Token, after: int) -> tuple[Decimal | None, tuple[Span, ...]]:
    """A figure, or the one value that the text goes on to give a letter."""
    if token.kind == "N":
        return token.number, (token.span,)
    stated = re.compile(
        rf"\b{re.escape(token.text)}[ \t]*(?:=|is\b)[ \t]*({NUMBER})(?=[ \t]*%?[ \t]*(?:[,;.](?!\d)|\n|$|and\b))"
    )
    example = _EXAMPLE.search(text, after, after + _VALUES_WITHIN)
    found = list(stated.finditer(text, after, example.start() if example else after + _VALUES_WITHIN))
    if len({each[1] for each in found}) != 1:
        return None, (token.span,)
    return Decimal(found[0][1]), (token.span, Span(*found[0].span()))


def weighed(term: DraftTerm, weight: Decimal | None, *spans: Span) -> DraftTerm:
    return replace(term, weight=weight, sources={"weight": spans})


def proved(draft: ClauseDraft, divisor_is_plain: bool = False) -> ClauseDraft:
    """Weights stand only where they total the divisor, and so does a divisor that is not plainly printed as one."""
    unproved = draft if divisor_is_plain else replace(draft, divisor=None)
    figures = [each for each in (draft.fixed, *(term.weight for term in draft.terms)) if each is not None]
    if len(figures) <= len(draft.terms):
        return unsure(unproved, "The text gives no figure for some of the weights.")
    if sum(figures) != draft.divisor:
        fault = "which is not the divisor" if divisor_is_plain else "and no such divisor was found"
        total = f"{' + '.join(map(plain, figures))} = {plain(sum(figures, ZERO))}"
        return unsure(unproved, f"The weights read as {total}, {fault}.")
    return draft


def unsure(draft: ClauseDraft, why: str = "The formula is damaged, or of a shape that cannot be read.") -> ClauseDraft:
    terms = tuple(weighed(term, None, draft.formula) for term in draft.terms)
    return replace(draft, fixed=None, terms=terms, notes=(why,), sources={"fixed": (draft.formula,)})


def _ratio_formula(text: str, first: int, last: int) -> ClauseDraft | None:
    start, whole = extent(text, first, last, _SUM_TAIL)
    found = list(tokens(text, start, whole.end, RATIO))
    kinds = "".join(token.kind for token in found)
    draft = ClauseDraft(whole, tuple(token.term for token in found if token.term))
    shape = _RATIOS.fullmatch(kinds)
    if not shape or GOES_ON.match(text, whole.end):
        is_formula = "+" in kinds and (len(draft.terms) > 1 or start < first)
        return unsure(draft) if is_formula and draft.terms else None
    terms, fixed = [], []
    for item in _ITEM.finditer(kinds, *shape.span("sum")):
        parts = found[item.start() : item.end()]
        weight, spans = stated_value(text, next(part for part in parts if part.kind in "NF"), whole.end)
        if ratio := next((part for part in parts if part.term), None):
            assert ratio.term
            terms.append(weighed(ratio.term, weight, *spans, ratio.span))
        else:
            fixed.append((weight, spans))
    divisors = [found[shape.start(name)].number for name in ("under", "bracketed", "after") if shape[name]]
    if len(fixed) > 1 or len(divisors) > 1:
        return unsure(draft)
    part, spans = fixed[0] if fixed else (ZERO, (whole,))
    in_percent = "%" in kinds or any(text[t.sources["weight"][1].end :][:2].strip()[:1] == "%" for t in terms)
    divisor = divisors[0] if divisors else Decimal(100) if in_percent else ONE
    draft = ClauseDraft(whole, tuple(terms), divisor=divisor, fixed=part, sources={"fixed": spans})
    return proved(draft, divisor_is_plain=bool(divisors) or in_percent)


def _additive_formula(text: str, first: int, last: int) -> ClauseDraft | None:
    """No total proves these factors, so one sign out of place leaves them all unsure."""
    start, whole = extent(text, first, last, _FACTOR_TAIL)
    found = list(tokens(text, start, whole.end, DIFFERENCE))
    kinds = "".join(token.kind for token in found)
    draft = ClauseDraft(whole, tuple(token.term for token in found if token.term), additive=True)
    if not re.match(r"F[+-]", kinds) or not draft.terms:
        return None
    items = list(_ADDED.finditer(kinds))
    if "".join(item[0] for item in items) != kinds[1:] or GOES_ON.match(text, whole.end):
        return unsure(draft)
    return replace(draft, terms=tuple(_added(text, found[slice(*item.span())], whole.end) for item in items))


def _added(text: str, parts: Sequence[Token], after: int) -> DraftTerm:
    """A factor that has a name and no one value is tabled, and so belongs to each item."""
    difference = next(part for part in parts if part.term)
    assert difference.term
    factor = next((part for part in parts if part.kind in "NF"), None)
    weight, spans = stated_value(text, factor, after) if factor else (ONE, ())
    return replace(weighed(difference.term, weight, *spans, difference.span), per_item=weight is None)
