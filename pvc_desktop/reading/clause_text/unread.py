"""Finds the lines that look like a formula and gave no draft."""

import re
from collections.abc import Sequence

from pvc_desktop.reading.clause_text.draft import ClauseDraft, Span
from pvc_desktop.reading.clause_text.plain import plain_of
from pvc_desktop.reading.clause_text.words import said

_EQUATION = re.compile(r"(?<![\w.])[A-Za-zΔ][\w.()]{0,12}[ \t]*=(?P<right>[^=\n]{5,300})")
_PROSE = re.compile(r"\b[A-Za-z][a-z]{3,}|[A-Z]{7}|\b(?:of|the|per|in|as|is|for|and)\b")
_NAME = re.compile(r"(?![xX]\b|Rs\b)\b[A-Za-z]\w*")
_SIGN = re.compile(r"[-+×*/]|\b[xX]\b")


def unread_lines(source: str, drafts: Sequence[ClauseDraft]) -> list[str]:
    """A worked example has figures for its symbols, and a definition has words, so neither is one."""
    plain, lines = plain_of(source), []
    for found in _EQUATION.finditer(plain.text):
        right = _PROSE.split(found["right"])[0]
        span = plain.in_source(Span(found.start(), found.start("right") + len(right)))
        is_read = any(draft.formula.start < span.end and span.start < draft.formula.end for draft in drafts)
        signs = _SIGN.findall(right)
        if not is_read and len(_NAME.findall(right)) > 1 and len(signs) > 1 and set(signs) != {"-"}:
            lines.append(said(source, span).rstrip(".,;"))
    return list(dict.fromkeys(lines))
