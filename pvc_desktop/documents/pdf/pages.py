"""Sets text, rules and pictures on A4 pages, from the top down.

Platypus is not used: its tables take several times as long over 20,000 rows, and its paragraphs read
users' text as markup. Here text is only ever text.
"""

import io
import zlib
from collections.abc import Callable, Sequence
from functools import cache, partial
from operator import call
from typing import Any, NamedTuple
from unicodedata import combining

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.rl_accel import escapePDF
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfdoc
from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.documents.pdf.fonts import Face, face, needs_shaping
from pvc_desktop.progress import checkpoint

MM = 72 / 25.4
MARGIN = 44.0
WIDTH = A4[0] - 2 * MARGIN
RIGHT = MARGIN + WIDTH
_FOOT = 54.0
_FIGURES = "0123456789,. "
# Keeps a position off the half-way points, where two computers might round it apart.
_NUDGE = 1e-6


class Type(NamedTuple):
    """A size, a weight and a shade of grey. Nothing is coloured, or paler than a copier can take."""

    size: float = 9.5
    bold: bool = False
    grey: float = 0.0
    slanted: bool = False

    @property
    def leading(self) -> float:
        return self.size * 1.32

    def width(self, text: str) -> float:
        return face(self.bold).thousandths(text) * self.size / 1000

    def wrap(self, text: str, room: float) -> list[str]:
        return face(self.bold).wrap(text, room / self.size + 1e-6)


BODY = Type()
BOLD = Type(bold=True)
SMALL = Type(8.2, grey=0.25)
HEADING = Type(10.5, bold=True)


class _BeyondFirstSubset(Exception):
    """The text needs shaping, a stand-in, or more of the font than one subset holds."""


class _Codes(dict[int, str]):
    """For `str.translate`: each character as it is written in one document's first subset of a font."""

    def __init__(self, weight: Face, document: object) -> None:
        self._weight, self._document = weight, document

    def __missing__(self, code: int) -> str:
        character = chr(code)
        if self._weight.printable(character) != character or needs_shaping(character) or combining(character):
            raise _BeyondFirstSubset
        ((subset, encoded),) = self._weight.font.splitString(character, self._document)
        if subset or self._weight.lacking(character):
            raise _BeyondFirstSubset
        self[code] = escapePDF(encoded)
        return self[code]


class _QuickCompression:
    """A stream filter. zlib's usual level takes three times as long, for a file a fifth smaller."""

    pdfname = "FlateDecode"

    def encode(self, content: str | bytes) -> bytes:
        return zlib.compress(content.encode() if isinstance(content, str) else content, 1)


class Pages:
    """`y` is the distance from the top of the page at which the next thing goes."""

    def __init__(self, top: float = MARGIN, size: tuple[float, float] = A4) -> None:
        self._output = io.BytesIO()
        options: dict[str, Any] = {"invariant": True, "pageCompression": 0, "initialFontName": face(False).name}
        canvas: Any = Canvas(self._output, pagesize=size, lang="en-IN", **options)
        self.canvas = canvas
        canvas._doc.defaultStreamFilters = [_QuickCompression()]
        self._height = size[1]
        self.top = self.y = top
        self.bottom = size[1] - _FOOT
        self.lacking: set[str] = set()
        self._pages: list[tuple[list[str], list[Callable[[], object]]]] = []
        self._codes = [_Codes(face(bold), canvas._doc) for bold in (False, True)]
        self._opening = cache(self._set_type)
        self.new_page()

    def new_page(self) -> None:
        checkpoint()
        self._code: list[str] = []
        self._later: list[Callable[[], object]] = []
        self._pages.append((self._code, self._later))
        self.y = self.top

    @property
    def count(self) -> int:
        return len(self._pages)

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return self.bottom - self.y

    def need(self, height: float) -> bool:
        """Start a new page unless this much fits, and say whether one was started."""
        if self.y + height <= self.bottom or self.y == self.top:
            return False
        self.new_page()
        return True

    def _show(self, text: str, style: Type) -> str:
        """The operators that show some text. Nearly all of it lies in the font's first subset, which is quick."""
        try:
            return f"{self._opening(style)} ({text.translate(self._codes[style.bold])}) Tj"
        except _BeyondFirstSubset:
            weight = face(style.bold)
            self.lacking |= weight.lacking(text)
            writer = self.canvas.beginText()
            writer.setFont(weight.name, style.size)
            return f"{style.grey} g " + " ".join(writer._formatText(run) for run in weight.runs(text))

    def _set_type(self, style: Type) -> str:
        font = face(style.bold).font
        font.splitString(" ", self.canvas._doc)
        return f"{style.grey} g {font.getSubsetInternalName(0, self.canvas._doc)} {style.size:.2f} Tf"

    def put(self, x: float, baseline: float, text: str, style: Type = BODY, right: bool = False) -> None:
        if text:
            x = x - style.width(text) if right else x
            slant = "0.18" if style.slanted else "0"
            place = f"{x + _NUDGE:.2f} {self._height - baseline + _NUDGE:.2f}"
            self._code.append(f"BT 1 0 {slant} 1 {place} Tm {self._show(text, style)} ET")

    def columns(self, style: Type, anchors: Sequence[tuple[float, bool]]) -> Callable[[float, Sequence[str]], None]:
        """Gives a function that sets one text at each anchor on a baseline. An anchor is an x, and whether it is a
        right edge. The whole line is one operator, which is several times quicker to write and to draw than `put`.
        """
        measure, codes = face(style.bold).thousandths, self._codes[style.bold]
        start, space = anchors[0][0], measure(" ")
        stops = [round((x - start) / style.size * 1000 + _NUDGE) for x, _ in (*anchors, anchors[-1])]
        opening = f"BT {self._opening(style)} {start + _NUDGE:.2f} "
        figures_as_they_are = _FIGURES.translate(codes) == _FIGURES

        def cell(pitch: int, right: bool, text: str) -> str:
            if not text:
                return f"{-pitch} "
            shown = text if figures_as_they_are and not text.strip(_FIGURES) else text.translate(codes)
            if right:
                return f"{measure(text)}({shown} ){space - pitch} "
            return f"({shown} ){measure(text) + space - pitch} "

        cells = [cache(partial(cell, stops[n + 1] - stops[n], right)) for n, (_, right) in enumerate(anchors)]

        def put_line(baseline: float, texts: Sequence[str]) -> None:
            try:
                shown = "".join(map(call, cells, texts))
            except _BeyondFirstSubset:
                for (x, right), text in zip(anchors, texts, strict=True):
                    self.put(x, baseline, text, style, right)
            else:
                self._code.append(f"{opening}{self._height - baseline + _NUDGE:.2f} Td [{shown}] TJ ET")

        return put_line

    def lines(self, x: float, top: float, lines: list[str], style: Type = BODY, right: bool = False) -> float:
        """Set lines from `top` with no page break, and return where they end."""
        for line in lines:
            self.put(x, top + style.size, line, style, right)
            top += style.leading
        return top

    def paragraph(self, text: str, style: Type = BODY, after: float = 2) -> None:
        for line in style.wrap(text, WIDTH) if text else ():
            self.need(style.leading)
            self.y = self.lines(MARGIN, self.y, [line], style)
        self.y += after if text else 0

    def heading(self, title: str, followed_by: float = 60) -> None:
        self.need(HEADING.leading + followed_by)
        self.bookmark(title, MARGIN, self.y, WIDTH, 300)
        self.paragraph(title, HEADING, after=3)

    def rule(self, x: float, y: float, length: float, weight: float = 0.4, grey: float = 0.0) -> None:
        level = f"{self._height - y + _NUDGE:.2f}"
        self._code.append(f"{grey} G {weight} w {x + _NUDGE:.2f} {level} m {x + length + _NUDGE:.2f} {level} l S")

    def box(self, x: float, top: float, width: float, height: float, filled: bool = False) -> None:
        sides = (x, self._height - top - height, width, height)
        outline = " ".join(f"{side + _NUDGE:.2f}" for side in sides) + " re"
        self._code.append(f"0.93 g {outline} f" if filled else f"0.6 G 0.4 w [2 2] 0 d {outline} S [] 0 d")

    def picture(self, content: bytes, x: float, top: float, width: float, height: float) -> float:
        """Fit a picture in a box, against its left edge, and return the width that it takes."""
        image = ImageReader(io.BytesIO(content))
        across, down = image.getSize()
        scale = min(width / across, height / down)
        low = self._height - top - (height + down * scale) / 2

        def add() -> None:
            # Otherwise reportlab spells each picture out in ASCII, slowly. It has no switch but this global one.
            usual, rl_config.useA85 = rl_config.useA85, 0
            try:
                self.canvas.drawImage(image, x, low, across * scale, down * scale, mask="auto")
            finally:
                rl_config.useA85 = usual

        self._later.append(add)
        return float(across * scale)

    def bookmark(self, title: str, x: float, top: float, width: float, height: float, level: int = 0) -> None:
        def add() -> None:
            high = self._height - top
            key = f"{title} {self.canvas.getPageNumber()} {top}"
            self.canvas.bookmarkPage(key, fit="FitR", left=x, bottom=high - height, right=x + width, top=high)
            self.canvas.addOutlineEntry(title, key, level)

        self._later.append(add)

    def attach(self, name: str, content: bytes) -> None:
        document = self.canvas._doc
        kind = pdfdoc.PDFDictionary({"Type": pdfdoc.PDFName("EmbeddedFile"), "Subtype": "/application#2Fjson"})
        stream = document.Reference(pdfdoc.PDFStream(kind, content, filters=[_QuickCompression()]))
        named = pdfdoc.PDFString(name)
        file = {"Type": pdfdoc.PDFName("Filespec"), "F": named, "UF": named, "EF": pdfdoc.PDFDictionary({"F": stream})}
        names = pdfdoc.PDFArray([named, document.Reference(pdfdoc.PDFDictionary(file))])
        document.Catalog.Names = pdfdoc.PDFDictionary({"EmbeddedFiles": pdfdoc.PDFDictionary({"Names": names})})

    def finish(self, footer: Callable[[int, int], None] | None = None) -> bytes:
        """`footer` is given each page's number and the number of pages."""
        for number, page in enumerate(self._pages, 1):
            checkpoint()
            self._code, self._later = page
            if footer:
                footer(number, len(self._pages))
            self.canvas.addLiteral("\n".join(self._code))
            for step in self._later:
                step()
            self.canvas.showPage()
        self.canvas.save()
        return self._output.getvalue()
