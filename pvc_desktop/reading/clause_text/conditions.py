"""A clause's other sentences: those that set a contract's term, and those with a limit that is not understood."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.clause_text import headings
from pvc_desktop.reading.clause_text.draft import ClauseDraft, Condition, Span
from pvc_desktop.reading.clause_text.meanings import is_of_late_lots, meaning
from pvc_desktop.reading.clause_text.words import SENTENCE_END, said

# In letters: how far from a formula its conditions may stand.
_ABOVE, _BELOW = 1500, 14_000
_NUMBERING = r"(?:\d{1,2}(?:\.\d{1,2})+\.?(?=[ \t]+[A-Z])|\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)](?=[ \t])|[•*])"
_DEFINITION = r"[A-Za-z][\w()]{0,8}[ \t]*="
_HEADING = re.compile(
    rf"(?m)^[ \t#]*(?:(?:{_NUMBERING}[ \t]*)?[A-Z]{{4}}[A-Z &/,-]{{0,60}}"
    r"|\d{1,2}(?:\.0?)?[ \t]+[A-Z][a-z]+(?: [A-Za-z&]+){0,3}(?=:?[ \t]*\n\s*[A-Z\d(])):?[ \t]*$"
)
_BREAK = re.compile(
    rf"(?<=\n)(?=[ \t]*(?:{_NUMBERING}|{_DEFINITION}))|\n[ \t]*\n(?=\s*[A-Z])"
    rf"|(?<=\n)[ \t]*{_DEFINITION}(?:[^\n.]|\.\d)*\n(?=[ \t]*[A-Z][a-z])"
    rf"|{SENTENCE_END.pattern.removesuffix('|;')}"
)
_LEADING = re.compile(rf"[\s.,;]*(?P<number>{_NUMBERING}\s*)?(?:Notes?\s*:\s*)?")
_HAS_A_PERCENTAGE = re.compile(r"(?i)%|\bper\s?cent\b")
_HAS_A_LIMIT = re.compile(
    r"(?i)\b(?:ceiling|(?:a|no|any)\s+floor|cap(?:ped)?|limits?|(?:limited|restricted)\s+to|not\s+exceed\w*|maximum"
    r"|dead\s?band|rounded)\b"
)
_SETS_A_DATE = re.compile(
    r"(?i)\b(?:date of delivery|delivery date|base date)\W+(?:is|shall|will|means)\b|\bwhichever is (?!earl)"
)
_RESTRICTS = re.compile(r"(?i)\b(?:no|not|only|firm|shared|borne|max|min|minimum|pc)\b")
_OF_THE_PRICE = re.compile(r"(?i)\b(?:variations?|escalation|adjustment|pvc?|increase|decrease|prices? shall)\b")
_OF_THE_CLAUSE = re.compile(r"(?i)\bprice\s+(?:variation|adjustment|escalation)|\bPVC?\b(?!\s+(?:insul|comp|cable))")
_OWN_HEADING = re.compile(r"(?i)price|escalation|formula|ceiling|limit\b|note|where|definition|ind(?:ex|ices)|IEEMA")
_OTHER_MATTER = re.compile(
    r"(?i)\b(?:quantit(?:y|ies)|damages|penalt(?:y|ies)|security|guarantee|warranty|retention|advance|earnest|interest"
    r"|tolerance|freight|insurance|tax(?:es)?|duties|GST|exchange|voltage|frequency)\b"
)


def with_conditions(text: str, drafts: Sequence[ClauseDraft]) -> list[ClauseDraft]:
    """A formula with no conditions of its own shares those before the first, and after the last, of its clause."""
    completed: list[ClauseDraft] = []
    for clause in _clauses(text, drafts):
        checkpoint()
        first, last = clause[0].formula, clause[-1].formula
        earlier = max([draft.formula.end for draft in completed], default=None)
        start = max(first.start - _ABOVE, 0)
        if earlier is not None:
            titles = [found.start() for found in headings.TITLE.finditer(text, earlier, first.start)]
            start = max(start, titles[-1] if titles else earlier)
        following = [draft.formula.start for draft in drafts if draft.formula.start >= last.end]
        end = min([last.end + _BELOW, len(text), *following[:1]])
        if following and (title := headings.TITLE.search(text, last.end, end)):
            end = title.start()
        before = _found(text, Span(start, first.start), is_above=True)
        gaps = [Span(one.formula.end, other.formula.start) for one, other in pairwise(clause)]
        after = [_found(text, gap) for gap in (*gaps, Span(last.end, end))]
        for draft, own in zip(clause, after, strict=True):
            completed.append(replace(draft, conditions=_agreed([*before, *(own or after[-1])])))
    return completed


def _clauses(text: str, drafts: Sequence[ClauseDraft]) -> list[list[ClauseDraft]]:
    clauses: list[list[ClauseDraft]] = []
    for draft in drafts:
        gap = Span(clauses[-1][-1].formula.end, draft.formula.start) if clauses else None
        if not gap or gap.end - gap.start > _BELOW or (not draft.leaves_out and headings.TITLE.search(text, *gap)):
            clauses.append([])
        clauses[-1].append(draft)
    return clauses


def _sections(text: str, within: Span, is_above: bool) -> Iterator[tuple[Span, bool]]:
    """The stretches between headings, each with whether it is the clause's own. That beside the formula always is."""
    found = list(_HEADING.finditer(text, *within))
    starts, ends = [within.start, *(each.end() for each in found)], [*(each.start() for each in found), within.end]
    own = [not is_above, *(bool(_OWN_HEADING.search(each[0])) and not _OTHER_MATTER.search(each[0]) for each in found)]
    own[-1] |= is_above
    return zip(map(Span, starts, ends), own, strict=True)


def _sentences(text: str, within: Span) -> Iterator[tuple[Span, bool]]:
    """Each with whether it opens a numbered paragraph."""
    start = within.start
    for end in [*(found.end() for found in _BREAK.finditer(text, *within)), within.end]:
        leading = _LEADING.match(text, start, end)
        assert leading
        if re.fullmatch(r"\s*\w{1,3}\.", text[start:end]):
            continue
        if words := text[leading.end() : end].rstrip():
            yield Span(leading.end(), leading.end() + len(words)), bool(leading["number"])
        start = end


def _found(text: str, within: Span, is_above: bool = False) -> list[Condition]:
    """Once the text has turned to another matter, a sentence must name price variation to set a term."""
    conditions = []
    for section, is_own in _sections(text, within, is_above):
        has_turned = False
        for span, is_numbered in _sentences(text, section):
            words = "".join(filter(str.isprintable, said(text, span)))
            if re.match(rf"(?i:where(?:in)?\W+)?{_DEFINITION}", words) and not _HAS_A_LIMIT.search(words):
                continue
            is_named = bool(_OF_THE_CLAUSE.search(words))
            has_turned = not is_named and (bool(_OTHER_MATTER.search(words)) or (has_turned and not is_numbered))
            if is_own or is_named:
                terms = {} if has_turned else meaning(words)
                conditions += [Condition(key, value, words, span) for key, value in terms.items()]
                if not terms and _may_be_a_term(words):
                    conditions.append(Condition(None, None, words, span))
    return conditions


def _may_be_a_term(words: str) -> bool:
    if any(pattern.search(words) for pattern in (_HAS_A_PERCENTAGE, _HAS_A_LIMIT, _SETS_A_DATE)):
        return True
    return is_of_late_lots(words) or bool(_RESTRICTS.search(words) and _OF_THE_PRICE.search(words))


def _agreed(conditions: Sequence[Condition]) -> tuple[Condition, ...]:
    """Sentences that give one term different values set none. What is said twice is kept once."""
    understood = [each for each in conditions if each.key]
    at_odds = {
        one.span for one in understood for other in understood if one.key == other.key and one.value != other.value
    }
    kept: dict[str, Condition] = {}
    for each in conditions:
        condition = each._replace(key=None, value=None) if each.span in at_odds else each
        kept.setdefault(condition.key or condition.text, condition)
    return tuple(kept.values())
