"""Tables that fit the page's width and run over any number of pages, with their headings repeated."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, compress, zip_longest
from math import floor
from typing import NamedTuple

from pvc_desktop.documents.pdf.fonts import face
from pvc_desktop.documents.pdf.pages import MARGIN, WIDTH, Pages, Type
from pvc_desktop.wording.layouts import say

_EDGE = 4.0
_INDENT = 8.0
_NARROWEST_WRAPPED = 62.0
_LEADING = 1.2


class Heading(NamedTuple):
    """Only a column that `wraps` is ever broken. Otherwise the type shrinks until the figures fit.

    A title may have a line break in it.
    """

    title: str
    right: bool = False
    wraps: bool = False


def words_column(name: str, wraps: bool = False) -> Heading:
    """`name` is that of its title among the layout's words."""
    return Heading(say(f"column.{name}"), wraps=wraps)


def figures_column(name: str) -> Heading:
    return Heading(say(f"column.{name}"), right=True)


class PrintedRow(NamedTuple):
    """`band` starts a group: it stands above this row, and again on each page that the group runs on to.

    `bookmark` marks the row's place, under the bookmark of the table's heading.
    """

    cells: Sequence[str]
    note: str = ""
    band: str = ""
    bold: bool = False
    bookmark: str = ""


class _Measured(NamedTuple):
    band: Sequence[str]
    lines: Sequence[Sequence[str]]
    note: Sequence[str]
    height: float


class PrintedTable:
    """Empty columns are left out. A `tight` one has little space around its rows, for a list of hundreds."""

    def __init__(
        self, headings: Sequence[Heading], rows: Sequence[PrintedRow], size: float = 9.0, tight: bool = False
    ) -> None:
        kept = [any(column) for column in zip(*(row.cells for row in rows), strict=True)]
        if not all(kept):
            headings = list(compress(headings, kept))
            rows = [PrintedRow(tuple(compress(row.cells, kept)), *row[1:]) for row in rows]
        self.headings, self._rows = headings, rows
        self._pad, gap = (0.45, 6.0) if tight else (2.6, 8.0)
        head = Type(max(size * 0.92, min(size, 7.8)), bold=True)
        self._titles = list(zip_longest(*(h.title.split("\n")[::-1] for h in headings), fillvalue=""))[::-1]
        titled = [max(map(head.width, heading.title.split("\n"))) for heading in headings]
        natural, broken = list(titled), set()
        for bold in (False, True):
            for n, column in enumerate(zip(*(row.cells for row in rows if row.bold == bold), strict=True)):
                texts = set(column)
                natural[n] = max(natural[n], max(map(face(bold).thousandths, texts)) * size / 1000)
                if headings[n].wraps and any("\n" in text for text in texts):
                    broken.add(n)
        least = [
            min(width, max(_NARROWEST_WRAPPED, title)) if heading.wraps else width
            for width, title, heading in zip(natural, titled, headings, strict=True)
        ]
        room = WIDTH - 2 * _EDGE - gap * (len(headings) - 1)
        scale = min(1.0, room / sum(least))
        self._body = Type(_in_hundredths(size * scale))
        self._head = Type(_in_hundredths(head.size * scale), bold=True)
        self._note = Type(max(7.8, _in_hundredths(size * 0.86)), grey=0.25)
        self._band = Type(self._note.size, bold=True, grey=0.2)
        self._leading = size * (1.14 if tight else _LEADING)
        self._widths = _shared_out(room, [width * scale for width in least], [width * scale for width in natural])
        self._wrapped = [
            n
            for n, heading in enumerate(headings)
            if heading.wraps and (self._widths[n] < natural[n] * scale or n in broken)
        ]
        spare = (room - sum(self._widths)) / max(len(headings) - 1, 1)
        lefts = accumulate((width + gap + spare for width in self._widths), initial=MARGIN + _EDGE)
        self.anchors = [x + (w if h.right else 0) for x, w, h in zip(lefts, self._widths, headings, strict=False)]
        self._head_height = len(self._titles) * self._head.size * _LEADING + 5

    @cached_property
    def height(self) -> float:
        return self._head_height + sum(self._measure(row).height for row in self._rows)

    def _measure(self, row: PrintedRow) -> _Measured:
        lines: Sequence[Sequence[str]] = (row.cells,)
        if self._wrapped:
            cells, style = [[text] for text in row.cells], self._body._replace(bold=True) if row.bold else self._body
            for n in self._wrapped:
                cells[n] = style.wrap(row.cells[n], self._widths[n])
            lines = list(zip_longest(*cells, fillvalue=""))
        band = self._band.wrap(row.band, WIDTH - 2 * _EDGE) if row.band else ()
        note = self._note.wrap(row.note, WIDTH - 2 * _EDGE - _INDENT) if row.note else ()
        height = (len(band) + len(lines) + len(note)) * self._leading + 2 * self._pad + (1.5 if band else 0)
        return _Measured(band, lines, note, height)

    def draw(self, pages: Pages, followed_by: float = 0) -> None:
        """The last row stays on one page with the `followed_by` points that come after it."""
        anchors = [(x, heading.right) for x, heading in zip(self.anchors, self.headings, strict=True)]
        put_titles = pages.columns(self._head, anchors)
        put_cells = [pages.columns(self._body._replace(bold=bold), anchors) for bold in (False, True)]
        leading, drop, pad = self._leading, self._leading * 0.76, self._pad

        def head(group: str = "") -> None:
            pages.box(MARGIN, pages.y, WIDTH, self._head_height, filled=True)
            for number, titles in enumerate(self._titles):
                put_titles(pages.y + 2.5 + (number + 0.76) * self._head.size * _LEADING, titles)
            pages.y += self._head_height
            if group:
                pages.y += 1.5
                put_text(
                    MARGIN + _EDGE,
                    self._band.wrap(say("page.continued", group=group), WIDTH - 2 * _EDGE)[:2],
                    self._band,
                )

        def put_text(x: float, lines: Sequence[str], style: Type) -> None:
            for text in lines:
                if pages.need(leading):
                    head()
                pages.put(x, pages.y + drop, text, style)
                pages.y += leading

        tallest_whole, group, last = (pages.bottom - pages.top) / 2, "", len(self._rows) - 1
        plain_height = leading + 2 * pad
        for number, row in enumerate(self._rows):
            # Nearly every row of a long table is one line, with room for another under it.
            if 0 < number < last and not (row.band or row.note or self._wrapped) and pages.room > 2.5 * plain_height:
                put_cells[row.bold](pages.y + pad + drop, row.cells)
                pages.y += plain_height
                pages.rule(MARGIN, pages.y, WIDTH, 0.3, 0.2 if row.bold else 0.7)
                continue
            band, lines, note, height = self._measure(row)
            together = min(height, tallest_whole) + (followed_by if number == last else 0)
            if number < last and self._rows[number + 1].bold:
                together += leading + 2 * pad
            if number == 0:
                pages.need(together + self._head_height)
                head()
            elif pages.need(together):
                head("" if band else group)
            if row.bookmark:
                pages.bookmark(row.bookmark, MARGIN, pages.y, WIDTH, 300, level=1)
            pages.y += pad
            if band:
                group = row.band
                pages.y += 1.5
                put_text(MARGIN + _EDGE, band, self._band)
            for line in lines:
                if height > tallest_whole and pages.need(leading):
                    head()
                put_cells[row.bold](pages.y + drop, line)
                pages.y += leading
            if note:
                put_text(MARGIN + _EDGE + _INDENT, note, self._note)
            pages.y += pad
            pages.rule(MARGIN, pages.y, WIDTH, 0.3, 0.2 if row.bold else 0.7)


def _in_hundredths(size: float) -> float:
    return floor(size * 100 + 1e-6) / 100


def _shared_out(room: float, least: list[float], wanted: list[float]) -> list[float]:
    """Give each column its least, then share what is left among those that want more, modest ones first."""
    widths = list(least)
    wanting = sorted((n for n in range(len(least)) if wanted[n] > least[n]), key=lambda n: wanted[n] - least[n])
    for served, n in enumerate(wanting):
        widths[n] = min(wanted[n], least[n] + max(0, room - sum(widths)) / (len(wanting) - served))
    return widths
