"""Tables that fit the page's width and run over any number of pages, with their headings repeated."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from pvc_desktop.documents.pages import MARGIN, WIDTH, Pages, Type

_GAP = 8.0
_EDGE = 4.0
_PAD = 2.6
_NARROWEST_WRAPPED = 62.0


class Heading(NamedTuple):
    """Only a column that `wraps` is ever broken. Otherwise the type shrinks until the figures fit."""

    title: str
    right: bool = False
    wraps: bool = False


class Row(NamedTuple):
    cells: Sequence[str]
    note: str = ""


class Table:
    def __init__(self, headings: Sequence[Heading], rows: Sequence[Row], size: float = 9.0) -> None:
        self._headings, self._rows = headings, rows
        body, head = Type(size), Type(size * 0.92, bold=True)
        natural = [
            max([head.width(heading.title), *map(body.width, {row.cells[n] for row in rows})])
            for n, heading in enumerate(headings)
        ]
        least = [
            min(width, max(_NARROWEST_WRAPPED, head.width(heading.title))) if heading.wraps else width
            for width, heading in zip(natural, headings, strict=True)
        ]
        room = WIDTH - 2 * _EDGE - _GAP * (len(headings) - 1)
        scale = min(1.0, room / sum(least))
        self._body, self._head = Type(size * scale), Type(head.size * scale, bold=True)
        self._note = Type(size * 0.86, grey=0.25)
        self._widths = _shared_out(room, [width * scale for width in least], [width * scale for width in natural])
        spare = (room - sum(self._widths)) / max(len(headings) - 1, 1)
        lefts = accumulate((width + _GAP + spare for width in self._widths), initial=MARGIN + _EDGE)
        self.anchors = [x + (w if h.right else 0) for x, w, h in zip(lefts, self._widths, headings, strict=False)]

    @property
    def height(self) -> float:
        return self._head.leading + 2 * _PAD + sum(self._measure(row)[2] for row in self._rows)

    def _measure(self, row: Row) -> tuple[list[list[str]], list[str], float]:
        cells = [
            self._body.wrap(text, width) if heading.wraps else [text]
            for text, width, heading in zip(row.cells, self._widths, self._headings, strict=True)
        ]
        note = self._note.wrap(row.note, WIDTH - 2 * _EDGE - _GAP) if row.note else []
        return (cells, note, max(map(len, cells)) * self._body.leading + len(note) * self._note.leading + 2 * _PAD)

    def _draw_headings(self, pages: Pages) -> None:
        height = self._head.leading + 2 * _PAD
        pages.box(MARGIN, pages.y, WIDTH, height, filled=True)
        for x, heading in zip(self.anchors, self._headings, strict=True):
            pages.lines(x, pages.y + _PAD, [heading.title], self._head, heading.right)
        pages.y += height

    def draw(self, pages: Pages, followed_by: float = 0) -> None:
        """The last row stays on one page with the `followed_by` points that come after it."""

        def need(height: float) -> None:
            if pages.need(height):
                self._draw_headings(pages)

        body, note_type = self._body, self._note
        tallest_whole = (pages.bottom - pages.top) / 2
        for number, row in enumerate(self._rows, 1):
            cells, note, height = self._measure(row)
            together = min(height, tallest_whole) + (followed_by if number == len(self._rows) else 0)
            if number == 1:
                pages.need(together + self._head.leading + 2 * _PAD)
                self._draw_headings(pages)
            else:
                need(together)
            pages.y += _PAD
            for line in range(max(map(len, cells))):
                need(body.leading)
                for x, lines, heading in zip(self.anchors, cells, self._headings, strict=True):
                    if line < len(lines):
                        pages.put(x, pages.y + body.size, lines[line], body, heading.right)
                pages.y += body.leading
            for text in note:
                need(note_type.leading)
                pages.y = pages.lines(MARGIN + _EDGE + _GAP, pages.y, [text], note_type)
            pages.y += _PAD
            pages.rule(MARGIN, pages.y, WIDTH, 0.3, 0.65)


def _shared_out(room: float, least: list[float], wanted: list[float]) -> list[float]:
    """Give each column its least, then share what is left among those that want more, modest ones first."""
    widths = list(least)
    wanting = sorted((n for n in range(len(least)) if wanted[n] > least[n]), key=lambda n: wanted[n] - least[n])
    for served, n in enumerate(wanting):
        widths[n] = min(wanted[n], least[n] + max(0, room - sum(widths)) / (len(wanting) - served))
    return widths
