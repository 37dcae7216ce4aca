"""A clause from its text: the drafts that a text gives, as the editor's data, and the clauses that they repeat."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.formats.fields import Data, stated
from pvc_desktop.formats.series import id_from, series_data
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import capitalised, listed
from pvc_desktop.pricing.clause import Clause, Term
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.clause_text.draft import ClauseDraft, DraftTerm
from pvc_desktop.reading.sheets.sources import is_pdf
from pvc_desktop.reading.sheets.text import unix_lines
from pvc_desktop.wording.terms import citation
from pvc_desktop.workflows.clauses import conditions
from pvc_desktop.workflows.clauses.texts import text_of_file

_PRICE_OF = re.compile(
    r"(?i)^(?:final\s+)?(?:prices?\s+of|(?:wholesale\s+price\s+index|WPI)(?:\s+numbers?)?\s+(?:for|of))\s+(?:the\s+)?"
)
_NUMBERED = re.compile(
    r"(?im)^[ \t\f]*(?:clause )?(\d\d?(?:\.\d\d?)*)[.):]?[ \t]+price (?:variation|adjustment)(?: clause)?[ \t]*(?::|$)"
)
_MOST_NAMED, _PAGES_OF_A_CLAUSE = 5, 3
_FROM_A_SCAN = "This is from a scan, whose text a machine guessed. Check every figure against the page."


class ClauseText(NamedTuple):
    """The drafts' spans are places in `text`."""

    text: str
    drafts: list[ClauseDraft]


def read(source: Path | str, library: Library) -> ClauseText:
    """From a file, or from the text itself. Nothing is stored."""
    from pvc_desktop.reading.clause_text.reader import read_clauses
    from pvc_desktop.reading.clause_text.unread import unread_lines

    text = text_of_file(source) if isinstance(source, Path) else unix_lines(source)
    drafts = read_clauses(text, library.series.values())
    unread = _unread_note(unread_lines(text, drafts))
    if not drafts:
        raise Refused(
            f"No formula was found in {source.name if isinstance(source, Path) else 'the text'}. It should be like "
            "P = Po/100 (20 + 50 C/Co + 30 W/Wo) or P = Po + 0.4 (Al - Alo). If it is printed as a picture, type "
            f"it above the clause's words and read those, or enter it as a new clause. {unread}".rstrip()
        )
    scanned = _FROM_A_SCAN if isinstance(source, Path) and _is_scan(source, text, drafts) else ""
    return ClauseText(
        text, [replace(draft, notes=tuple(filter(None, (scanned, *draft.notes, unread)))) for draft in drafts]
    )


def for_order(read: ClauseText, number: str) -> ClauseText:
    """A formula with no title or reference of its own is proposed as that order's, under its clause's number."""
    drafts = []
    for at, draft in enumerate(read.drafts, 1):
        heading = _NUMBERED.findall(read.text, 0, draft.formula.start)
        title = f"Price variation of order {number}" + (f", formula {at}" if read.drafts[1:] else "")
        reference = f"clause {heading[-1]}" if heading else None
        drafts.append(replace(draft, title=draft.title or title, reference=draft.reference or reference))
    return read._replace(drafts=drafts)


def _is_scan(path: Path, text: str, drafts: Sequence[ClauseDraft]) -> bool:
    """Only the pages of the formulae and their definitions count, in a tender that may have hundreds."""
    if not is_pdf(content := read_file(path)):
        return False
    from pvc_desktop.documents.pdf.page_text import is_scan

    firsts = (text.count("\f", 0, draft.formula.start) for draft in drafts)
    return is_scan(content, {first + later for first in firsts for later in range(_PAGES_OF_A_CLAUSE)})


def _unread_note(lines: Sequence[str]) -> str:
    named = [f"“{line}”" for line in lines[:_MOST_NAMED]]
    if len(lines) > _MOST_NAMED:
        named.append(f"{len(lines) - _MOST_NAMED} more")
    if len(lines) > 1:
        return f"These look like formulae, and were not read: {listed(named)}."
    return f"This looks like a formula, and was not read: {named[0]}." if lines else ""


def _scale(draft: ClauseDraft) -> Decimal:
    """A clause's weights total 100, so those of a formula that totals 1 or 1,000 are shifted."""
    return 100 / draft.divisor if draft.divisor in (1, 10, 1000, 10_000) else Decimal(1)


def _scaled(draft: ClauseDraft, figure: Decimal | None) -> Decimal | None:
    return None if figure is None else Decimal(plain((figure * _scale(draft)).normalize()))


def notes(draft: ClauseDraft) -> list[str]:
    """What the user should know about how the text was taken."""
    said = list(draft.notes)
    if draft.divisor and draft.has_weights and (total := draft.divisor * _scale(draft)) != 100:
        said.append(
            f"The formula divides by {plain(total)}, and a clause's weights total 100. If it leaves out a term, add "
            "that term and let a contract leave it out."
        )
    elif draft.divisor and draft.has_weights and draft.divisor != 100:
        said.append(f"The text's weights total {plain(draft.divisor)}. Here they are shares of 100.")
    said += [f"{t.symbol} is optional, since a second formula leaves it out." for t in draft.terms if t.without_label]
    said += [f"{t.symbol} follows the date of installation." for t in draft.terms if t.follows_installation]
    return said


def draft_data(draft: ClauseDraft) -> Data:
    """In the clause format, without the keys that are unsure."""
    return stated(
        title=draft.title,
        reference=draft.reference,
        form="additive" if draft.additive else "ratio",
        fixed=_scaled(draft, draft.fixed),
        dates=draft.kind,
        term=[_term_data(draft, term) for term in draft.terms],
    )


def lags(term: DraftTerm) -> dict[str, int | None]:
    """By the clause format's keys."""
    sizes = {}
    for key, lag in (("base_lag", term.base_lag), ("lag", term.lag)):
        name = f"{key}_days" if lag and lag.in_days else key
        sizes[name] = lag.size if lag else None
    return sizes


def _term_data(draft: ClauseDraft, term: DraftTerm) -> Data:
    is_qualified = term.symbol != term.stem
    return stated(
        symbol=term.symbol,
        series=term.series,
        weight=_scaled(draft, term.weight),
        per_item=term.per_item,
        **{key: size for key, size in lags(term).items() if size is not None},
        follows="installation" if term.follows_installation else None,
        optional=bool(term.without_label),
        without_label=term.without_label,
        label=f"{term.stem}({term.symbol.removeprefix(term.stem)})" if is_qualified else None,
        base_label=term.stem if is_qualified else None,
    )


def as_json(draft: ClauseDraft) -> Data:
    """The figures as the text prints them."""

    def figure(number: Decimal | None) -> str | None:
        return None if number is None else plain(number)

    return {
        "reference": draft.reference,
        "form": "additive" if draft.additive else "ratio",
        "divisor": figure(draft.divisor),
        "fixed": figure(draft.fixed),
        "terms": [
            {
                "symbol": t.symbol,
                "weight": figure(t.weight),
                **lags(t),
                "series": t.series,
                "description": t.description,
            }
            for t in draft.terms
        ],
        "conditions": [conditions.as_json(each) for each in draft.conditions],
    }


def as_toml(draft: ClauseDraft, library: Library) -> str:
    """A file for `import-clause`, which refuses it until the keys that its comments name are filled in."""
    name = id_from(draft.title or draft.reference or "clause", library.clauses)
    data, series = draft_data(draft), new_series(draft, library, prefix=name)
    for term, table in zip(draft.terms, data["term"], strict=True):
        table.setdefault("series", term.series or series[term.symbol].id)
    comments = notes(draft)
    comments += [f"This is the formula of {each.id}: {citation(each)}." for each in same_formula(draft, library)]
    if unsure := list(_unsure_keys(draft)):
        comments.append(f"Not found for certain, and left for you to add: {listed(unsure)}.")
    comments += map(conditions.as_comment, draft.conditions)
    tables = stated(series=[series_data(each) for each in dict.fromkeys(series.values())], term=data.pop("term"))
    return "".join(f"# {line}\n" for line in comments) + to_toml({"id": name, **data, **tables})


def _unsure_keys(draft: ClauseDraft) -> Iterator[str]:
    if not draft.title:
        yield "title"
    if draft.fixed is None and not draft.additive:
        yield "fixed"
    for term in draft.terms:
        if term.weight is None and not term.per_item:
            yield f"weight of {term.symbol}"
        yield from (f"{key} of {term.symbol}" for key, size in lags(term).items() if size is None)


def new_series(draft: ClauseDraft, library: Library, prefix: str = "") -> dict[str, Series]:
    """By symbol, a series to offer for each term that names none. Terms over one base symbol share theirs."""
    by_stem: dict[str, Series] = {}
    for term in draft.terms:
        if not term.series and term.stem not in by_stem:
            name = capitalised(_PRICE_OF.sub("", term.description or term.stem).replace("'", ""))
            if any(name == other.name for other in by_stem.values()):
                name += f" ({term.stem})"
            taken = {*library.series, *(other.id for other in by_stem.values())}
            new_id = id_from(f"{prefix[:45]} {term.stem}" if prefix else name, taken)
            by_stem[term.stem] = Series(new_id, name, base=term.index_base, own=True)
    return {term.symbol: by_stem[term.stem] for term in draft.terms if not term.series}


def same_formula(draft: ClauseDraft, library: Library) -> list[Clause]:
    """Clauses with these symbols and weights, whose lags and series the text does not contradict."""
    alike = [
        clause
        for clause in library.clauses.values()
        if draft.has_weights
        and (clause.additive, clause.fixed) == (draft.additive, _scaled(draft, draft.fixed) or 0)
        and _same_terms(draft, clause.terms)
    ]
    return sorted(alike, key=lambda clause: (not cites(draft, clause), clause.own))


def cites(draft: ClauseDraft, clause: Clause) -> bool:
    """Whether the text has the clause's reference, however it is spaced."""
    return bool(draft.reference) and _letters(draft.reference or "") == _letters(clause.reference)


def _letters(reference: str) -> str:
    return "".join(filter(str.isalnum, reference.lower()))


def _same_terms(draft: ClauseDraft, terms: Sequence[Term]) -> bool:
    theirs = {term.symbol.lower(): term for term in terms}
    for term in draft.terms:
        other = theirs.pop(term.symbol.lower(), None)
        if not other or not _agrees(replace(term, weight=_scaled(draft, term.weight)), other):
            return False
    return all(term.optional and not draft.additive for term in theirs.values())


def _agrees(term: DraftTerm, other: Term) -> bool:
    return (
        (term.weight or 0, term.per_item) == (other.weight, other.per_item)
        and term.base_lag in (None, other.base_lag)
        and (term.lag is None or (term.lag == other.lag and not other.quarterly))
        and term.series in (None, *other.all_series)
    )
