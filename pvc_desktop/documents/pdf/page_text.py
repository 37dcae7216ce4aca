"""A PDF's text as it stands on the page: top to bottom, with each printed line as one line.

PDFium gives text in the order in which it was drawn, which scatters tables and stacked fractions.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

from pypdfium2 import raw

from pvc_desktop.documents.pdf.pdfium import opened
from pvc_desktop.progress import checkpoint

# PDFium puts one of these in place of a hyphen that ends a line, and runs the two lines together.
_LINE_END_HYPHENS = "\x02\ufffe"
_WORD = re.compile(rf"[^\s\0{_LINE_END_HYPHENS}]+[{_LINE_END_HYPHENS}]?")
_DRAWN_LINE = re.compile(rf"\S(?:[^\r\n{_LINE_END_HYPHENS}]*\S)?")
_PROSE_WORD, _PROSE_WORDS = re.compile(r" [a-z]{2}"), 7
_PRINTABLE = dict.fromkeys(range(32)) | dict.fromkeys(map(ord, _LINE_END_HYPHENS), "-")
_POINTS_A_COLUMN = 5
# Shares of a line's height. A subscript stays in its line, and a numerator does not.
_SAME_LINE, _TOUCHING, _ONE_SPACE, _LETTER = 0.4, 0.12, 0.8, 0.48


class PageText(NamedTuple):
    text: str
    has_picture: bool


class _Word(NamedTuple):
    """`down` is its middle. Both directions are the reader's, however the page is turned."""

    down: float
    left: float
    right: float
    height: float
    text: str


def pages(pdf: bytes) -> list[PageText]:
    found = []
    with opened(pdf) as document:
        for page in document:
            checkpoint()
            with closing(page), closing(page.get_textpage()) as letters:
                has_picture = any(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
                found.append(PageText(_text(letters), has_picture))
    return found


def _text(letters: Any) -> str:
    """Slanting words, such as a watermark, come after the rest."""
    count, drawn, handle = letters.count_chars(), letters.get_text_range(), letters.raw
    if len(drawn) != count:
        drawn = "".join(chr(min(raw.FPDFText_GetUnicode(handle, at), 0x10FFFF)) for at in range(count))
    angled = [(round(math.degrees(raw.FPDFText_GetCharAngle(handle, w.start()))), w) for w in _pieces(handle, drawn)]
    if not angled:
        return ""
    letters_at: Counter[int] = Counter()
    for angle, word in angled:
        letters_at[angle] += len(word[0])
    usual = letters_at.most_common(1)[0][0]
    turns, words, slanting = round(usual / 90) % 4, [], []
    for angle, word in angled:
        # An italic that is made by shearing upright letters shows as an angle of up to 20°.
        if abs((angle - usual + 180) % 360 - 180) > 22:
            slanting.append(word[0])
        else:
            words += _placed(handle, word[0], word.start(), turns)
    margin = min(word.left for word in words)
    lines = [*(_line(row, margin) for row in _rows(words)), " ".join(slanting)]
    text = "\n".join(line.translate(_PRINTABLE) for line in lines if line)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _pieces(handle: Any, drawn: str) -> Iterator[re.Match[str]]:
    """Words, but a full and level line of prose stays whole: placing each of its words would treble the time."""
    for line in _DRAWN_LINE.finditer(drawn):
        if len(_PROSE_WORD.findall(line[0])) >= _PROSE_WORDS:
            down, left, _, height = _box(handle, line.start(), 0)
            last_down, _, right, _ = _box(handle, line.end() - 1, 0)
            if abs(last_down - down) < height * _TOUCHING and 0 < right - left < len(line[0]) * height * _LETTER:
                yield line
                continue
        yield from _WORD.finditer(drawn, *line.span())


def _box(handle: Any, at: int, turns: int) -> tuple[float, float, float, float]:
    box = raw.FS_RECTF()
    raw.FPDFText_GetLooseCharBox(handle, at, box)
    left, right, top, bottom = box.left, box.right, -box.top, -box.bottom
    for _ in range(turns):
        left, right, top, bottom = top, bottom, -right, -left
    return (top + bottom) / 2, left, right, bottom - top


def _placed(handle: Any, text: str, at: int, turns: int) -> list[_Word]:
    down, left, right, height = _box(handle, at, turns)
    if len(text) > 1:
        last_down, _, right, _ = _box(handle, at + len(text) - 1, turns)
        if abs(last_down - down) > height * _SAME_LINE or right < left:
            return [_Word(*_box(handle, at + n, turns), letter) for n, letter in enumerate(text)]
    return [_Word(down, left, right, height, text)]


def _rows(words: list[_Word]) -> Iterator[list[_Word]]:
    row: list[_Word] = []
    for word in sorted(words):
        if row and word.down - row[0].down > _SAME_LINE * min(max(word.height, row[0].height), 1.6 * word.height):
            yield row
            row = []
        row.append(word)
    yield row


def _line(row: list[_Word], margin: float) -> str:
    """A wide gap becomes two spaces or more, so that columns stay apart."""
    line, reached = "", -math.inf
    for word in sorted(row, key=lambda each: each.left):
        gap = word.left - reached
        if gap > word.height * _ONE_SPACE:
            column = min(round((word.left - margin) / _POINTS_A_COLUMN), 400)
            line = (line and f"{line}  ").ljust(column)
        elif abs(gap) > word.height * _TOUCHING:
            line += " "
        line, reached = line + word.text, word.right
    return line
