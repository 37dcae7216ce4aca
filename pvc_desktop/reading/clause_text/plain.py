"""Takes the markup and the page furniture out of a text, and remembers where each letter stood."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.clause_text.draft import Span

_ALIKE = {
    **dict.fromkeys("‐‑‒–—―−─━", "-"),
    **dict.fromkeys("‘’`", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("∗·⋅∙\uf0b4", "×"),
    **dict.fromkeys("⁄∕÷", "/"),
    **dict.fromkeys("ₒ°º", "0"),
    **dict.fromkeys("\u200b\u00ad\ufeff", ""),
    # Word's Symbol font keeps its signs in the private area.
    **{chr(0xF000 + ord(sign)): sign for sign in "+-=()[]/"},
    "\uf0b7": "•",
}
_MARKUP = (
    (r"<sub>\s*[0oO]\s*</sub>|(?: ?\$)?_\{\s*[0oO]\s*\}|(?<=[A-Za-z0-9 ])(?: ?\$)?_[0oO](?![A-Za-z0-9])", "0"),
    (r"</?(?:u|b|i|em|strong|su[bp]|span)>|\*\*|\$|(?<=[A-Za-z])_(?=\{|[1a-z]\b)", ""),
    (r"\\(?:times|cdot)\b", "×"),
    (r"(?:\\left)?\\\{", "("),
    (r"(?:\\right)?\\\}", ")"),
    (r"\\(?:left|right|q?quad|[bB]igg?[lr]?)(?![a-z])|\\[ ,;!\\\[\]()]|<br ?/?>|&nbsp;", " "),
    (r"\\(?=%)", ""),
    (r"(?<=[A-Z]) (?=[0o](?:[ \t]*[=+)/]| is\b))", ""),
)
_WRAPPED = re.compile(r"\\(?:underline|text[a-z]*|math[a-z]+)\s*\{([^{}]*)\}|(?<=[A-Za-z])\{([1nt])\}")
_FRACTION = re.compile(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}")
_PAGE_NUMBER = re.compile(
    r"(?im)^[ \t\f-]*(?:(?:page|sheet)\b[ :.no]*\d+(?: ?(?:of|/) ?\d+)?|\d+ of \d+|\(?contd?\b[\w. /)]{0,12})[ \t.-]*$"
)
_OF_THE_CLAUSE = re.compile(r"(?i)[=+]|\b(?:months?|days?|prior|date of|tendering|delivery|index|price of|notes)\b")
_EDGE_LINES = 3


class Plain:
    def __init__(self, source: str) -> None:
        self.text, self._origins = source, array("I", range(len(source) + 1))
        self._replace(re.compile(r"[^\0-\x7f]"), lambda m: _ALIKE.get(m[0], unicodedata.normalize("NFKC", m[0])))
        for pattern, instead in _MARKUP:
            self._replace(re.compile(pattern), instead)
        self._replace(_WRAPPED, lambda found: found[1] or found[2] or "")
        self._replace(_FRACTION, lambda found: f" {_bracketed(found[1])}/{_bracketed(found[2])}")

    def _replace(self, pattern: re.Pattern[str], instead: str | Callable[[re.Match[str]], str]) -> None:
        checkpoint()
        parts, origins, done = [], array("I"), 0
        for found in pattern.finditer(self.text):
            start, end = found.span()
            new = instead if isinstance(instead, str) else instead(found)
            parts += [self.text[done:start], new]
            origins += self._origins[done:start]
            origins.extend(self._origins[start + (end - start) * n // len(new)] for n in range(len(new)))
            done = end
        if parts:
            self.text, self._origins = "".join([*parts, self.text[done:]]), origins + self._origins[done:]

    def in_source(self, span: Span) -> Span:
        return Span(self._origins[span.start], self._origins[span.end])


@lru_cache(maxsize=1)
def plain_of(source: str) -> Plain:
    """Kept, since a tender's text is searched twice."""
    return Plain(source)


def _bracketed(part: str) -> str:
    return f"({part})" if re.search(r"[+-]", part) else part.strip()


def blanked(pattern: re.Pattern[str], text: str, keeping: str) -> str:
    """The text with a space for each letter that the pattern matches, other than `keeping`."""
    return pattern.sub(lambda found: re.sub(f"[^{keeping}]", " ", found[0]), text)


def without_furniture(text: str) -> str:
    """The same length, with spaces for page numbers and for lines that recur at the head or foot of pages."""
    pages = [page.split("\n") for page in blanked(_PAGE_NUMBER, text, keeping="\f").split("\f")]
    edges = [_edges(lines) for lines in pages]
    seen = Counter(shape for edge in edges for shape in set(edge.values()))
    for lines, edge in zip(pages, edges, strict=True):
        for number, shape in edge.items():
            # A short line may be a symbol, and a number alone may be a weight, unless it is first or last.
            is_folio = shape.strip("-") == "#" and number in (min(edge), max(edge))
            if seen[shape] > 1 and (is_folio or re.search(r"[a-z]{4}|[A-Z]{5}|\w/\w+/\w", shape)):
                lines[number] = " " * len(lines[number])
    return " ".join("\n".join(lines) for lines in pages)


def _edges(lines: list[str]) -> dict[int, str]:
    """The shapes of the first and last lines, as far in as the first that may belong to a clause."""
    filled = [number for number, line in enumerate(lines) if line.strip()]
    shapes = {}
    for inwards in (filled[:_EDGE_LINES], filled[: -_EDGE_LINES - 1 : -1]):
        for number in inwards:
            if _OF_THE_CLAUSE.search(lines[number]):
                break
            shapes[number] = re.sub(r"\d+", "#", re.sub(r"\s", "", lines[number]))
    return shapes
