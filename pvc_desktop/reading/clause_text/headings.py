"""The reference and the title that stand above a formula."""

import re

from pvc_desktop.notation.words import capitalised
from pvc_desktop.reading.clause_text.draft import Span

_CODE = r"IEEMA ?(?:/ ?PVC|\(PVC\))"
_REVISION = r"(?: ?\(R-? ?\d\))?"
_ON_ITS_OWN_LINE = re.compile(rf"(?m)^[ \t#\f]*({_CODE}[^\n]{{3,60}}?)(?:[ \t]+(?i:effective|w\.e\.f)[^\n]*)?[ \t]*$")
_NO_REFERENCE = re.compile(r"(?i)/\d/\d\Z|\bpage\b|\b(?:has|is|are|and|shall|month|prevailing)\b|/ ?_|\.\Z")
_IN_A_SENTENCE = re.compile(
    rf"({_CODE}(?:[\w/.-]|\(R-?\d\))*[\w)]{_REVISION})"
    rf"|(?i:\bref(?:erence)?\b\.?(?:\s*(?:no|number)\b\.?)?)[ :]*([A-Z][\w.()&-]*(?:/[\w.&-]*\w)+{_REVISION})"
)
_OF_SOMETHING_ELSE = re.compile(r"(?i)\b(?:separate|circular|your|our|letter|old|earlier|instead of)\b[^.]{0,45}\Z")
_ORDINARY_WORD = re.compile(r"[A-Z]{5,}|\b(?:FOR|AND|WITH|ALL|NON|DRY|TYPE|GAS|OF|TO|UP|UPTO)\b")
TITLE = re.compile(
    r"(?im)^[ \t#\f]*(?:[\w .()-]{1,24}[:.)-][ \t]+)?price\s+(?:variation|adjustment)(?:\s+(?:clause|formulae?))?"
    r"\s+for\s+(?P<title>[^\n]{3,200}(?-i:\n[ \t]*[A-Z][A-Z\d ,&/-]{5,}$)?)"
)


def reference(text: str, start: int, end: int) -> Span | None:
    """A code on a line of its own, or else the only one that the words cite."""
    lines = [found for found in _ON_ITS_OWN_LINE.finditer(text, start, end) if not _NO_REFERENCE.search(found[1])]
    lines = [found for found in lines if not _is_another(text, found)]
    if lines:
        return Span(*lines[-1].span(1))
    cited = {
        found[found.lastindex or 0]: Span(*found.span(found.lastindex or 0))
        for found in _IN_A_SENTENCE.finditer(text, start, end)
        if not _is_another(text, found) and not _NO_REFERENCE.search(found[0])
    }
    return cited.popitem()[1] if len(cited) == 1 else None


def _is_another(text: str, found: re.Match[str]) -> bool:
    return bool(_OF_SOMETHING_ELSE.search(text[max(0, found.start() - 70) : found.start()]))


def title(text: str, start: int, end: int) -> Span | None:
    found = list(TITLE.finditer(text, start, end))
    if not found:
        return None
    first, last = found[-1].span("title")
    rest = re.compile(r"(?i)\s*\(ref|\s+(?:shall|will|is|as\s+per)\b|[:.]?\s*\Z").search(text, first, last)
    return Span(first, rest.start() if rest else last)


def as_title(words: str) -> str:
    """Capitals are lowered, but for short words, which may be such as KV or GIS."""
    words = words.replace("'", "").replace('"', "")
    if words.isupper():
        words = _ORDINARY_WORD.sub(lambda found: found[0].lower(), words)
    return capitalised(words)
