"""The series that a definition names, with its base."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.clause_text.draft import DraftTerm
from pvc_desktop.reading.clause_text.words import keywords

_BASE = re.compile(
    r"(?i)\bbase(?:\s+year)?\W{1,6}((?:19|20)\d\d)(?:\s*-\s*(?:\d\d)?(\d\d))?|\b((?:19|20)\d\d)(?:-(\d\d))?\s*=\s*100\b"
)
_WHOLESALE = re.compile(r"(?i)\bwhole\s*sale\b|\bWPI\b")
_LABOUR = keywords("consumer industrial workers general CPI IW AICPI")
_OF_ONE_PLACE = re.compile(r"(?i)\b(?:cent(?:re|er)|city|region|state)\b|workers\W+(?:for|at|in|of)\s+(?-i:[A-Z])")
_UNSAID = keywords("manufacture group sub commodity item")


def with_series(term: DraftTerm, passages: Sequence[str], known: Iterable[Series]) -> DraftTerm:
    """A price has no base, and grades differ, so only an index is ever proposed."""
    words = " ".join(passages)
    bases = {joined(*found, by="-") for found in _BASE.findall(words)}
    if len(bases) != 1 or not term.description:
        return term
    base, key = bases.pop(), keywords(term.description)
    if _WHOLESALE.search(term.description):
        base, weekly = f"WPI {base}", "saturday" in words.lower()
        fitting = [
            series
            for series in known
            if (series.base, series.first_saturday) == (base, weekly)
            and key - _UNSAID in (keywords(name) - _UNSAID for name in (series.name, series.wpi_name) if name)
        ]
    elif key <= _LABOUR and key & keywords("industrial IW") and not _OF_ONE_PLACE.search(words):
        base = f"CPI-IW {base}"
        fitting = [series for series in known if series.base == base and not series.own]
    else:
        fitting = []
    return replace(term, index_base=base, series=fitting[0].id if len(fitting) == 1 else None)
