"""A PDF's text as it stands on the page: top to bottom, with each printed line as one line.

PDFium gives text in the order in which it was drawn, which scatters tables and stacked fractions.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing
from ctypes import c_uint
from typing import Any, NamedTuple

from pypdfium2 import raw

from pvc_desktop.documents.pdf.limits import check_unpacking
from pvc_desktop.documents.pdf.pdfium import Picture, opened
from pvc_desktop.progress import checkpoint

# PDFium puts one of these in place of a hyphen that ends a line, and runs the two lines together.
_LINE_END_HYPHENS = "\x02\ufffe"
_WORD = re.compile(rf"[^\s\0{_LINE_END_HYPHENS}]+[{_LINE_END_HYPHENS}]?")
_DRAWN_LINE = re.compile(rf"\S(?:[^\r\n{_LINE_END_HYPHENS}]*\S)?")
_PROSE_WORD, _PROSE_WORDS = re.compile(r" [a-z]{2}"), 7
_PRINTABLE = dict.fromkeys(range(32)) | dict.fromkeys(map(ord, _LINE_END_HYPHENS), "-")
_POINTS_A_COLUMN = 5
_SHEAR = 22
_WHOLE_PAGE = 0.8
# How scanners compress. A watermark that can be seen through is compressed otherwise.
_SCANNERS = {"DCTDecode", "JPXDecode", "CCITTFaxDecode", "JBIG2Decode"}
_PICTURE_DOTS, _PICTURE_MARGIN = 2000, 10
# Left, top, right and bottom, as the PDF measures them.
Box = tuple[float, float, float, float]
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


def is_scan(pdf: bytes, numbers: Collection[int]) -> bool:
    """Whether most of the text of one of these pages is invisible, as a machine's guess laid over a picture is."""
    with opened(pdf) as document:
        chosen = (document[number] for number in sorted(numbers) if number < len(document))
        return any(balance > 0 for balance in _invisible_less_visible(chosen))


def scanned_lines(pdf: bytes) -> dict[int, tuple[int, Box]]:
    """The page and place of each line on a scanned page. Lines are counted from 0, through the text of all pages."""
    found: dict[int, tuple[int, Box]] = {}
    start = 0
    with opened(pdf) as document:
        scanned = [balance > 0 for balance in _invisible_less_visible(document)]
        for number, page in enumerate(document if any(scanned) else ()):
            with closing(page), closing(page.get_textpage()) as letters:
                lines = _lines(letters)
            if scanned[number]:
                found |= {start + at: (number, box) for at, (_, box) in enumerate(lines)}
            start += len(lines) or 1
    return found


def line_pictures(pdf: bytes, lines: Collection[int]) -> dict[int, Picture]:
    """How those of these lines that were scanned look on the page."""
    check_unpacking(pdf, with_pictures=True)
    places = {at: place for at, place in scanned_lines(pdf).items() if at in lines}
    found: dict[int, Picture] = {}
    with opened(pdf) as document:
        for number in {number for number, _ in places.values()}:
            with closing(document[number]) as page:
                bitmap = page.render(scale=_PICTURE_DOTS / max(page.get_size()), rev_byteorder=True)
                found |= {at: _cut(page, bitmap, box) for at, (on, box) in places.items() if on == number}
    return found


def _cut(page: Any, bitmap: Any, box: Box) -> Picture:
    to_bitmap = bitmap.get_posconv(page).to_bitmap
    across, down = map(sorted, zip(to_bitmap(*box[:2]), to_bitmap(*box[2:]), strict=True))
    left, top = max(across[0] - _PICTURE_MARGIN, 0), max(down[0] - _PICTURE_MARGIN, 0)
    right, bottom = min(across[1] + _PICTURE_MARGIN, bitmap.width), min(down[1] + _PICTURE_MARGIN, bitmap.height)
    width, dots = max(right - left, 0), bytes(bitmap.buffer)
    starts = [row * bitmap.stride + 3 * left for row in range(top, bottom)]
    return Picture(b"".join(dots[start : start + 3 * width] for start in starts), width, len(starts), 3 * width)


def _invisible_less_visible(chosen: Iterable[Any]) -> Iterator[int]:
    """For each page, in letters. A word goes by its first."""
    for page in chosen:
        checkpoint()
        with closing(page), closing(page.get_textpage()) as letters:
            words, covered = _WORD.finditer(_drawn(letters)), _is_under_a_picture(page)
            yield sum(len(w[0]) * (1 if covered or _is_invisible(letters.raw, w.start()) else -1) for w in words)


def _is_under_a_picture(page: Any) -> bool:
    """Whether a scanner's picture of the whole page is drawn over most of the text."""
    objects, (width, height) = list(page.get_objects(max_depth=1)), page.get_size()
    texts = [at for at, each in enumerate(objects) if each.type == raw.FPDF_PAGEOBJ_TEXT]
    for each in objects[texts[len(texts) // 2] :] if texts else ():
        if each.type == raw.FPDF_PAGEOBJ_IMAGE and not raw.FPDFPageObj_HasTransparency(each.raw):
            left, bottom, right, top = each.get_bounds()
            if (right - left) * (top - bottom) > _WHOLE_PAGE * width * height and _SCANNERS & {*each.get_filters()}:
                return True
    return False


def _is_invisible(handle: Any, at: int) -> bool:
    mode = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(handle, at))
    if mode != raw.FPDF_TEXTRENDERMODE_FILL:
        return mode in (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
    colour = [c_uint() for _ in "RGBA"]
    return bool(raw.FPDFText_GetFillColor(handle, at, *colour)) and not colour[-1].value


def _drawn(letters: Any) -> str:
    count, drawn = letters.count_chars(), str(letters.get_text_range())
    if len(drawn) == count:
        return drawn
    return "".join(chr(min(raw.FPDFText_GetUnicode(letters.raw, at), 0x10FFFF)) for at in range(count))


def _text(letters: Any) -> str:
    text = "\n".join(line.translate(_PRINTABLE) for line, _ in _lines(letters))
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _lines(letters: Any) -> list[tuple[str, Box]]:
    """Slanting words, such as a watermark, come after the rest."""
    drawn, handle = _drawn(letters), letters.raw
    angled = [(round(math.degrees(raw.FPDFText_GetCharAngle(handle, w.start()))), w) for w in _pieces(handle, drawn)]
    if not angled:
        return []
    letters_at: Counter[int] = Counter()
    # A watermark that is tiled over the page counts once, and never outweighs text that runs along an edge.
    for angle, text in dict.fromkeys((angle, word[0]) for angle, word in angled):
        letters_at[angle] += len(text)
    usual = max(letters_at, key=lambda angle: (abs((angle + 45) % 90 - 45) <= _SHEAR, letters_at[angle]))
    turns, words, slanting = round(usual / 90) % 4, [], []
    for angle, word in angled:
        # An italic that is made by shearing upright letters shows as an angle of up to 20°.
        if abs((angle - usual + 180) % 360 - 180) > _SHEAR:
            slanting.append(word[0])
        else:
            words += _placed(handle, word[0], word.start(), turns)
    margin = min(word.left for word in words)
    lines = [(_line(row, margin), _around(row, turns)) for row in _rows(words)]
    return [*lines, (" ".join(slanting), (0, 0, 0, 0))] if slanting else lines


def _around(row: list[_Word], turns: int) -> Box:
    left, right = min(word.left for word in row), max(word.right for word in row)
    top, bottom = min(w.down - w.height / 2 for w in row), max(w.down + w.height / 2 for w in row)
    for _ in range(-turns % 4):
        left, right, top, bottom = top, bottom, -right, -left
    return left, -top, right, -bottom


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
