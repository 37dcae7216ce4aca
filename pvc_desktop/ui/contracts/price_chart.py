"""The chart of one item's price by month of delivery. Each kind of line and mark has its own shape."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from math import ceil, floor
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import grouped, money, plain
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.outlook import MID_MONTH, Outlook
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.ui.kit.plot import LINE, Plot, Points, prepare
from pvc_desktop.ui.kit.theme import colours

PenStyle = Qt.PenStyle
Marker = Callable[[QPainter, QPointF], None]
_LONGEST_NAME = 14
# The part of a grid step that is kept free for labels, above and below all that is drawn.
_CLEAR = Decimal("0.4")


class _LimitLine(NamedTuple):
    """A ceiling or a floor. Its name stands `name_drop` pixels below it."""

    name: str
    points: Points
    name_drop: int


def _levels(low: Decimal, high: Decimal) -> dict[Decimal, str]:
    """Round figures that enclose the two."""
    rough = max(high - low, high / 50, Decimal("0.05")) / 6
    step = next(each for n in (1, 2, 5, 10) if (each := Decimal(n).scaleb(rough.adjusted())) >= rough)
    first, last = max(floor(low / step - _CLEAR), 0), ceil(high / step + _CLEAR)
    return {n * step: grouped(n * step, 2 if step < 1 else 0) for n in range(first, last + 1)}


def _pen(colour: str, style: PenStyle = PenStyle.SolidLine, width: float = 1.5) -> QPen:
    return QPen(QColor(colour), width, style)


def _dot(painter: QPainter, at: QPointF, hollow: bool = False) -> None:
    painter.setPen(_pen(colours().series[0]))
    painter.setBrush(QColor(colours().card if hollow else colours().series[0]))
    radius = 4.5 if hollow else 2.0
    painter.drawEllipse(at, radius, radius)


def _lot(painter: QPainter, at: QPointF, late: bool = False) -> None:
    corners = ((0, -7), (7, 5), (-7, 5)) if late else ((-4.5, -4.5), (4.5, -4.5), (4.5, 4.5), (-4.5, 4.5))
    painter.setPen(_pen(colours().card, width=1))
    painter.setBrush(QColor(colours().series[1 if late else 2]))
    painter.drawPolygon([at + QPointF(*corner) for corner in corners])


def _stroke(pen: QPen, painter: QPainter, at: QPointF) -> None:
    painter.setPen(pen)
    painter.drawLine(at - QPointF(13, 0), at + QPointF(13, 0))


def _place(plot: Plot, day: date, number: Decimal) -> QPointF:
    return plot.at(Month.of(day), number, (day.day - MID_MONTH) / 32)


class PriceChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(200)
        self.setAccessibleName("Price chart")
        self._outlook: Outlook | None = None
        self._payable: Points = {}
        self._by_formula: Points = {}
        self._limits: list[_LimitLine] = []
        self._quoted: Points = {}

    def show_outlook(self, outlook: Outlook, terms: Terms) -> None:
        self._outlook, months = outlook, outlook.months
        self._payable = {m.month: m.payable for m in months if m.payable is not None}
        by_formula = {m.month: m.by_formula for m in months if m.by_formula is not None}
        self._by_formula = {} if by_formula == self._payable else by_formula
        self._quoted = {m.month: m.quoted for m in months}
        share = "" if terms.adjustable_percent is None else f", of which {plain(terms.adjustable_percent)}% is paid"
        self._limits = []
        if terms.ceiling_percent is not None:
            ceiling = {m.month: m.ceiling for m in months if m.ceiling is not None}
            self._limits.append(_LimitLine(f"Ceiling of {plain(terms.ceiling_percent)}%{share}", ceiling, -5))
        if terms.floor_percent is not None:
            lowest = {m.month: m.floor for m in months if m.floor is not None}
            self._limits.append(_LimitLine(f"Floor of {plain(terms.floor_percent)}%{share}", lowest, 14))
        names = [name for name, _ in self._legend()] + [limit.name for limit in self._limits]
        self.setAccessibleDescription(", ".join(names))
        self.update()

    @staticmethod
    def _pens() -> tuple[QPen, QPen, QPen]:
        """Payable, by the formula, and quoted."""
        theme = colours()
        return (
            _pen(theme.series[0], width=2),
            _pen(theme.series[3], PenStyle.DotLine),
            _pen(theme.muted, PenStyle.DashDotLine, 1),
        )

    def _legend(self) -> Iterator[tuple[str, Marker]]:
        assert self._outlook
        payable, by_formula, quoted = (partial(_stroke, pen) for pen in self._pens())
        yield "Payable", payable
        if self._by_formula:
            yield "By the formula alone", by_formula
        yield "Quoted", quoted
        if any(month.provisional for month in self._outlook.months):
            yield "Provisional month", partial(_dot, hollow=True)
        if any(not each.late for each in self._outlook.delivered):
            yield "Lot", _lot
        if any(each.late for each in self._outlook.delivered):
            yield "Late lot", partial(_lot, late=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (outlook := self._outlook) is None:
            return
        with QPainter(self) as painter:
            prepare(painter, 12)
            painter.setPen(QColor(colours().muted))
            if not self._payable and not outlook.delivered:
                text = "No month can be priced yet. The Figures tab says why."
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, text)
                return
            x = 14
            for name, mark in self._legend():
                mark(painter, QPointF(x, 9))
                painter.setPen(QColor(colours().text))
                painter.drawText(x + 18, 13, name)
                x += painter.fontMetrics().horizontalAdvance(name) + 52
            self._plot(painter, outlook)

    def _plot(self, painter: QPainter, outlook: Outlook) -> None:
        lines = (self._payable, self._by_formula, self._quoted, *(limit.points for limit in self._limits))
        numbers = [*(n for points in lines for n in points.values()), *(each.payable for each in outlook.delivered)]
        months, room = list(self._quoted), QRectF(self.rect()).adjusted(0, LINE + 8, 0, 0)
        plot = Plot(painter, room, months[0], months[-1], _levels(min(numbers), max(numbers)), margin=0.5)
        plot.draw_axes(months[:: ceil(90 / max(plot.month_width, 0.1))])
        payable, by_formula, quoted = self._pens()
        self._steps(painter, plot, self._quoted, quoted)
        taken = self._amendments(painter, plot, outlook)
        for name, points, name_drop in self._limits:
            self._steps(painter, plot, points, _pen(colours().fault, PenStyle.DashLine))
            start = plot.at(months[0], points[months[0]], -0.5) + QPointF(4, name_drop)
            painter.drawText(start, name)
            taken.append(QRectF(painter.fontMetrics().boundingRect(name)).translated(start))
        plot.draw_line(self._by_formula, by_formula)
        plot.draw_line(self._payable, payable)
        self._lots(painter, plot, outlook, taken)
        for each in outlook.months:
            if each.payable is not None:
                _dot(painter, plot.at(each.month, each.payable), each.provisional)

    @staticmethod
    def _steps(painter: QPainter, plot: Plot, points: Points, pen: QPen) -> None:
        painter.setPen(pen)
        painter.drawPolyline([plot.at(month, n, edge) for month, n in points.items() for edge in (-0.5, 0.5)])

    def _amendments(self, painter: QPainter, plot: Plot, outlook: Outlook) -> list[QRectF]:
        taken: list[QRectF] = []
        for amendment in outlook.item.amendments:
            if Month.of(amendment.start) in self._quoted:
                x, top = _place(plot, amendment.start, amendment.price).x(), plot.area.top()
                painter.setPen(_pen(colours().edge, width=1))
                painter.drawLine(QPointF(x, top), QPointF(x, plot.area.bottom()))
                self._label(painter, f"Amended to {money(amendment.price)}", QPointF(x, top - LINE / 2), taken)
        return taken

    def _lots(self, painter: QPainter, plot: Plot, outlook: Outlook, taken: list[QRectF]) -> None:
        """Lots of one month and one price share a mark and a label."""
        together = defaultdict(list)
        for each in outlook.delivered:
            together[Month.of(each.day), each.payable, each.late].append(each)
        for first, *others in together.values():
            _lot(painter, _place(plot, first.day, first.payable), first.late)
            names = {each.lot.lot for each in (first, *others)}
            text = counted(len(names), "lot") if len(names) > 1 else f"Lot {' '.join(first.lot.lot.split())}"
            text = text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
            self._label(painter, text, _place(plot, first.day, first.payable) + QPointF(0, LINE + 1), taken)

    def _label(self, painter: QPainter, text: str, centre: QPointF, taken: list[QRectF]) -> None:
        """Left out where it would cover another."""
        box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 6, LINE)
        box.moveCenter(centre)
        box.moveRight(min(box.right(), self.width()))
        if not any(box.intersects(other) for other in taken):
            taken.append(box)
            painter.setPen(QColor(colours().text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
