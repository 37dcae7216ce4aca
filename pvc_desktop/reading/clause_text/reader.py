"""Reads every formula in a text, each with the heading above it and the definitions under it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.series import Series
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.clause_text import headings
from pvc_desktop.reading.clause_text.conditions import with_conditions
from pvc_desktop.reading.clause_text.definitions import Definitions
from pvc_desktop.reading.clause_text.draft import ClauseDraft, DraftTerm, Sources, Span
from pvc_desktop.reading.clause_text.formulae import inline_formulae
from pvc_desktop.reading.clause_text.lags import BASE, CURRENT, phrases
from pvc_desktop.reading.clause_text.naming import with_series
from pvc_desktop.reading.clause_text.plain import Plain, plain_of, without_furniture
from pvc_desktop.reading.clause_text.stacked import stacked_formulae
from pvc_desktop.reading.clause_text.variations import variation_formulae
from pvc_desktop.reading.clause_text.words import keywords, said

# In letters: how far from its formula a clause's definitions and its heading may stand.
_BELOW, _ABOVE, _SIDE_BY_SIDE = 14_000, 3000, 300
_WHEREIN = re.compile(r"(?im)^\W*wherein\b")
_WITHOUT = re.compile(r"(?i)\b(?:without|excluding)\s+(?:the\s+)?(\w+)")


def read_clauses(source: str, series: Collection[Series] = ()) -> list[ClauseDraft]:
    """In the order of the text. `series` are those that may be proposed."""
    plain = plain_of(source)
    text = without_furniture(plain.text)
    groups = _groups(text, _formulae(text))
    drafts: list[ClauseDraft] = []
    for group, above, below in zip(groups, *_surroundings(text, groups), strict=True):
        checkpoint()
        for draft in _defined(text, group, below, series):
            _add(drafts, _headed(plain.text, draft, above, group), text)
    return [_in_source(plain, draft) for draft in with_conditions(text, drafts)]


def _formulae(text: str) -> list[ClauseDraft]:
    """Where two readings cover the same words, the one whose weights are proved."""
    kept: list[ClauseDraft] = []
    for draft in sorted(
        [*inline_formulae(text), *variation_formulae(text), *stacked_formulae(text)], key=lambda each: each.formula
    ):
        if not kept or kept[-1].formula.end <= draft.formula.start:
            kept.append(draft)
        elif (draft.has_weights, len(draft.terms)) > (kept[-1].has_weights, len(kept[-1].terms)):
            kept[-1] = draft
    return kept


def _groups(text: str, drafts: Sequence[ClauseDraft]) -> list[list[ClauseDraft]]:
    """Formulae that follow one another with only a heading between share the definitions under the last."""
    groups: list[list[ClauseDraft]] = []
    for draft in drafts:
        gap = Span(groups[-1][-1].formula.end, draft.formula.start) if groups else None
        if (
            gap
            and len(between := said(text, gap)) < _SIDE_BY_SIDE
            and not re.search(r"(?i)=|\b(?:where(?:in)?|IEEMA|months?|annexure)\b", between)
            and not phrases(text, *gap)
        ):
            groups[-1].append(draft)
        else:
            groups.append([draft])
    return groups


def _surroundings(text: str, groups: Sequence[Sequence[ClauseDraft]]) -> tuple[list[Span], list[Span]]:
    """For each group, the words in which to look for its heading, and for its definitions."""
    if not groups:
        return [], []
    ends = [0, *(group[-1].formula.end for group in groups)]
    starts = [*(group[0].formula.start for group in groups), len(text)]
    above = [Span(max(end, start - _ABOVE), start) for end, start in zip(ends[:-1], starts[:-1], strict=True)]
    below = [_own_part(text, end, min(start, end + _BELOW)) for end, start in zip(ends[1:], starts[1:], strict=True)]
    if _has_lags(text, groups[0], above[0]) and not _has_lags(text, groups[-1], below[-1]):
        return above, above
    return above, below


def _has_lags(text: str, group: Sequence[ClauseDraft], within: Span) -> bool:
    return any(term.lag or term.base_lag for draft in _defined(text, group, within, ()) for term in draft.terms)


def _own_part(text: str, start: int, end: int) -> Span:
    """Stops at the next clause, whose formula may be a picture. A heading that was above as well is a page's."""
    lags = phrases(text, start, end)
    after = lags[0].span.end if lags else start
    earlier = " ".join(text[max(0, start - _ABOVE) : start].split())
    titles = (found for found in headings.TITLE.finditer(text, start, end) if " ".join(found[0].split()) not in earlier)
    breaks = (next(titles, None), _WHEREIN.search(text, after, end) if lags else None)
    return Span(start, min([end, *(found.start() for found in breaks if found)]))


def _defined(
    text: str, group: Sequence[ClauseDraft], within: Span, series: Collection[Series]
) -> Iterator[ClauseDraft]:
    terms = list({term.symbol: term for draft in group for term in draft.terms}.values())
    found = Definitions(text[within.start : within.end], terms)
    for draft in group:
        own = [found.of[term.symbol] for term in draft.terms]
        votes = [vote for each in own for side in (BASE, CURRENT) for vote in each.votes[side]]
        events = {vote.event for vote in votes}
        is_works = "completed" in events or "joint inspection" in " ".join(found.text.split())
        completed = (
            with_series(found.completed(term, within.start), [said(found.text, p) for p in each.passages], series)
            for term, each in zip(draft.terms, own, strict=True)
        )
        other_dates = dict.fromkeys(f"“{vote.other_date}”" for vote in votes if len(vote.other_date) > 3)
        at_odds = [term.symbol for term in draft.terms if found.of[term.symbol].is_at_odds()]
        notes = list(draft.notes)
        if other_dates:
            notes.append(f"A lag counts from the date of {listed(other_dates)}. Enter that date in the contract.")
        if at_odds:
            notes.append(f"The text gives more than one lag for {listed(at_odds)}.")
        kind = "renewal" if "renewed" in events else "works" if is_works else "supply"
        yield replace(draft, terms=tuple(completed), kind=kind, notes=tuple(notes))


def _headed(text: str, draft: ClauseDraft, above: Span, group: Sequence[ClauseDraft]) -> ClauseDraft:
    reference = headings.reference(text, *above)
    if reference and any(lag.lag and lag.lag.size for lag in phrases(text, reference.end, above.end)):
        # Definitions lie between, so it heads the clause before, unless they are this one's own.
        reference = reference if any(reference.end < span.start < above.end for span in draft.spans) else None
    start = max([above.start, *(each.formula.end for each in group if each.formula.end <= draft.formula.start)])
    title = headings.title(text, start, draft.formula.start)
    return replace(
        draft,
        reference=said(text, reference) if reference else None,
        title=headings.as_title(said(text, title)) if title else None,
        sources={**draft.sources, **{k: (span,) for k, span in (("reference", reference), ("title", title)) if span}},
    )


def _add(drafts: list[ClauseDraft], draft: ClauseDraft, text: str) -> None:
    """A formula that only leaves out terms of the last one takes its lags, and makes those terms optional there."""
    at = max((number for number, each in enumerate(drafts) if not each.leaves_out), default=None)
    if at is None or not _only_leaves_out(draft, drafts[at]):
        drafts.append(draft)
        return
    whole, own = drafts[at], {term.symbol: term for term in draft.terms}
    words = _WITHOUT.findall(text[max(whole.formula.end, draft.formula.start - 600) : draft.formula.start])
    marked = (t if t.symbol in own else replace(t, without_label=_without(t, words)) for t in whole.terms)
    drafts[at] = replace(whole, terms=tuple(marked))
    kept = (
        replace(term, sources={**term.sources, "weight": own[term.symbol].sources["weight"]})
        for term in whole.terms
        if term.symbol in own
    )
    left_out = tuple(term.symbol for term in whole.terms if term.symbol not in own)
    drafts.append(replace(draft, terms=tuple(kept), reference=whole.reference, title=whole.title, leaves_out=left_out))


def _only_leaves_out(draft: ClauseDraft, whole: ClauseDraft) -> bool:
    terms = {term.symbol: term for term in whole.terms}
    return (
        not draft.additive
        and draft.formula.start - whole.formula.end < _BELOW
        and draft.fixed is not None
        and draft.fixed == whole.fixed
        and len(draft.terms) < len(terms)
        and all(
            (same := terms.get(term.symbol))
            and term.weight == same.weight
            and term.base_lag in (None, same.base_lag)
            and term.lag in (None, same.lag)
            for term in draft.terms
        )
    )


def _without(term: DraftTerm, words: Sequence[str]) -> str:
    named = [word for word in words if keywords(word) & keywords(term.description or "")]
    return f"Supplied without {named[-1].lower() if named else term.symbol}"


def _in_source(plain: Plain, draft: ClauseDraft) -> ClauseDraft:
    def moved(sources: Sources) -> Sources:
        return {key: tuple(map(plain.in_source, spans)) for key, spans in sources.items()}

    terms = tuple(replace(term, sources=moved(term.sources)) for term in draft.terms)
    conditions = tuple(each._replace(span=plain.in_source(each.span)) for each in draft.conditions)
    return replace(
        draft, formula=plain.in_source(draft.formula), terms=terms, conditions=conditions, sources=moved(draft.sources)
    )
