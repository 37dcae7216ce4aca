"""Finds formulae whose fractions are stacked on three lines, or were scattered by copying.

Either way the weights, the numerators and the denominators each keep their order, whatever lies between them.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from pvc_desktop.notation.numbers import ONE, ZERO
from pvc_desktop.reading.clause_text.draft import ClauseDraft, DraftTerm, Span
from pvc_desktop.reading.clause_text.formulae import proved, unsure, weighed
from pvc_desktop.reading.clause_text.symbols import Token, paired, tokens

_NOT_OF_A_FORMULA = re.compile(r"[a-z]{3}|[A-Z]{6}|\b(?!x\b)[a-z]|[^\w\s.+=/×*()\[\]{}|-]|^\W*(?!P\b)\w+\s*=[\s\d.]*$")
_PRICE = re.compile(r"P[0oO1]?")
_LONGEST = 4000


def stacked_formulae(text: str) -> Iterator[ClauseDraft]:
    for start, end in _blocks(text):
        found = [token for token in tokens(text, start, end) if token.kind not in "|*"]
        if draft := _formula(text, found):
            yield draft


def _blocks(text: str) -> Iterator[Span]:
    """Runs of lines that hold only symbols, figures and signs."""
    start = at = 0
    for line in [*text.split("\n"), "the end"]:
        if _NOT_OF_A_FORMULA.search(line):
            if at - start < _LONGEST and "+" in text[start:at]:
                yield Span(start, min(at, len(text)))
            start = at + len(line) + 1
        at += len(line) + 1


def _fractions(names: Sequence[Token]) -> tuple[list[tuple[DraftTerm, Span, Span]], bool]:
    """Each numerator with its denominator, and whether both ran in the same order."""
    waiting: list[Token] = []
    fractions, in_order = [], True
    for name in names:
        for place, earlier in enumerate(waiting):
            if term := paired(earlier.text, name.text):
                fractions.append((term, waiting.pop(place).span, name.span))
                in_order &= place == 0
                break
        else:
            waiting.append(name)
    return fractions, in_order


def _formula(text: str, found: list[Token]) -> ClauseDraft | None:
    fractions, in_order = _fractions([t for t in found if t.kind == "F" and not _PRICE.fullmatch(t.text)])
    if not fractions or not any(_PRICE.fullmatch(token.text) for token in found):
        return None
    whole = Span(found[0].span.start, found[-1].span.end)
    draft = ClauseDraft(whole, tuple(term for term, _, _ in fractions))
    numbers = [token for token in found if token.kind == "N"]
    if not numbers or not in_order:
        return unsure(draft)
    largest = max(numbers, key=lambda token: token.number)
    at = found.index(largest)
    is_divisor = largest.number > 1 and found[at - 1].kind not in "+("
    rest = [token for token in found if token is not largest or not is_divisor]
    weights = _weights(text, rest, len(fractions))
    if weights is None:
        return unsure(draft, "The layout does not show which figure goes with which symbol.")
    fixed = next((token for token in rest if token.kind == "N" and token not in weights), None)
    terms = (weighed(term, w.number, w.span, *spans) for w, (term, *spans) in zip(weights, fractions, strict=True))
    divisor = largest.number if is_divisor else ONE
    part, span = (fixed.number, fixed.span) if fixed else (ZERO, whole)
    return proved(ClauseDraft(whole, tuple(terms), divisor=divisor, fixed=part, sources={"fixed": (span,)}))


def _weights(text: str, found: list[Token], wanted: int) -> list[Token] | None:
    """The figures that a fraction follows: its bar, its symbol, or the gap where a drawn bar was."""
    marked, gaps = [], {}
    for at, token in enumerate(found):
        if token.kind == "N":
            following = takewhile(lambda each: each.kind not in "+)N", found[at + 1 :])
            gap = text[token.span.end : found[at + 1].span.start] if at + 1 < len(found) else ""
            if any(each.kind in "-F" for each in following):
                marked.append(token)
            else:
                gaps[token] = _LONGEST if "\n" in gap else len(gap)
    if len(marked) + len(gaps) == wanted:
        return sorted([*marked, *gaps], key=lambda token: token.span) if min(gaps.values(), default=2) > 1 else None
    if len(marked) + len(gaps) != wanted + 1 or not gaps:
        return None
    fixed = min(gaps, key=gaps.__getitem__)
    narrowest = gaps.pop(fixed)
    if any(gap < max(2, 2 * narrowest) for gap in gaps.values()):
        return None
    return sorted([*marked, *gaps], key=lambda token: token.span)
