"""Shows a PDF's pages, drawing each only when it scrolls into view."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.ui.kit.theme import LIGHT, colours

if TYPE_CHECKING:
    from pvc_desktop.documents.pdf.pdfium import Picture

A4_INCHES = QSizeF(210 / 25.4, 297 / 25.4)
_GAP = 10
_WIDEST, _TALLEST = 900, 2700
_A4_POINTS = A4_INCHES * 72


class Outline(NamedTuple):
    """`box` is left, top, right and bottom, in points from the page's top left. Without one, the page is outlined."""

    page: int
    box: tuple[float, float, float, float] | None
    fault: bool = True

    @property
    def rectangle(self) -> QRectF:
        left, top, right, bottom = self.box or (8, 8, _A4_POINTS.width() - 8, _A4_POINTS.height() - 8)
        return QRectF(left, top, right - left, bottom - top).adjusted(-3, -3, 3, 3)


def as_image(picture: "Picture") -> QImage:
    return QImage(picture.pixels, picture.width, picture.height, picture.stride, QImage.Format.Format_RGB888).copy()


def _page_image(pdf: bytes, page: int, dots_per_inch: float) -> QImage:
    return as_image(pdfium.picture(pdf, page, dots_per_inch))


class PdfView(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.pdf, self.pages, self._instead = b"", 0, ""
        self._image = lru_cache(maxsize=6)(_page_image)
        self.outlines: list[Outline] = []
        self._sizes: list[tuple[float, float]] = []
        self.papers: list[QRect] = []

    def show_pdf(self, pdf: bytes, instead: str = "", outlines: Iterable[Outline] = ()) -> None:
        self.outlines = list(outlines)
        self._sizes = [(max(width, 1), max(height, 1)) for width, height in pdfium.page_sizes(pdf)] if pdf else []
        self.pdf, self.pages, self._instead = pdf, len(self._sizes), instead
        self._fit()

    def go_to(self, outline: Outline) -> None:
        if self.papers:
            page = min(outline.page, self.pages - 1)
            paper = self.papers[page]
            down = paper.top() - _GAP + outline.rectangle.top() * paper.width() / self._sizes[page][0]
            self.verticalScrollBar().setValue(round(down) - (self.viewport().height() // 3 if outline.box else 0))

    def _fit(self) -> None:
        """Each page fills the width, in its own shape."""
        bar, view, top = self.verticalScrollBar(), self.viewport(), _GAP
        widest = max(100, min(view.width() - 2 * _GAP, _WIDEST))
        self.papers = []
        for across, down in self._sizes:
            scale = min(widest / across, _TALLEST / down)
            width, height = max(round(across * scale), 1), max(round(down * scale), 1)
            self.papers.append(QRect((view.width() - width) // 2, top, width, height))
            top += height + _GAP
        bar.setRange(0, max(0, top - view.height()))
        bar.setPageStep(view.height())
        view.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, top = self.viewport(), self.verticalScrollBar().value()
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor(colours().line))
            painter.setPen(QColor(colours().muted))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(view.rect().adjusted(20, 0, -20, 0), flags, self._instead)
            for page, paper in enumerate(each.translated(0, -top) for each in self.papers):
                if not paper.intersects(view.rect()):
                    continue
                scale = paper.width() / self._sizes[page][0]
                # Twice the screen's resolution keeps small print legible.
                painter.drawImage(paper, self._image(self.pdf, page, 2 * 72 * scale))
                painter.save()
                painter.translate(paper.topLeft())
                painter.scale(scale, scale)
                for outline in (each for each in self.outlines if each.page == page):
                    # Paper is white under either theme.
                    colour = QColor(LIGHT.fault if outline.fault else LIGHT.caution)
                    painter.setPen(QPen(colour, 1.5, Qt.PenStyle.SolidLine if outline.fault else Qt.PenStyle.DashLine))
                    painter.drawRect(outline.rectangle)
                painter.restore()
