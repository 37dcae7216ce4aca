"""A line chart of one series, or of several from a common month."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from pvc_desktop.checking.values import is_large_move
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import grouped, rounded
from pvc_desktop.pricing.series import Series, Values
from pvc_desktop.ui.kit.plot import LINE, Plot, Points, prepare
from pvc_desktop.ui.kit.theme import colours

_DASHES = (
    Qt.PenStyle.SolidLine,
    Qt.PenStyle.DashLine,
    Qt.PenStyle.DotLine,
    Qt.PenStyle.DashDotLine,
    Qt.PenStyle.DashDotDotLine,
)


def _from_100(points: Points, start: Month) -> Points:
    return {month: number * 100 / points[start] for month, number in points.items() if month >= start}


class Chart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(170)
        self.setAccessibleName("Chart")
        self.lines: list[tuple[str, Points]] = []
        self.caption = ""
        self._month: Month | None = None

    def show_series(self, series: Sequence[Series], values: Values, month: Month | None) -> None:
        """Several series are each set to 100 in the first month, from `month` on, that they all have."""
        self._month = month
        self.lines = [
            (each.title, dict(sorted((k.month, v.number) for k, v in values.items() if k.series == each.id)))
            for each in series[: len(_DASHES)]
        ]
        self.caption = "A ring marks a move of over 25%." if any(self.odd(points) for _, points in self.lines) else ""
        if len(self.lines) > 1:
            common = sorted(set.intersection(*(set(points) for _, points in self.lines)))
            start = next((m for m in common[:-1] if month is None or m >= month), common[0] if common else None)
            self.caption = f"{start} = 100" if start else "These series share no month."
            self.lines = [(title, _from_100(points, start) if start else {}) for title, points in self.lines]
        self.setAccessibleDescription(f"{'; '.join(title for title, _ in self.lines)}. {self.caption}")
        self.update()

    @staticmethod
    def odd(points: Points) -> list[Month]:
        """The months whose value is far from that of the month before."""
        return [m for m, number in points.items() if m.plus(-1) in points and is_large_move(points[m.plus(-1)], number)]

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            prepare(painter)
            pens = [QPen(QColor(colour), 1.6, dash) for colour, dash in zip(theme.series, _DASHES, strict=True)]
            for number, (title, _) in enumerate(self.lines):
                painter.setPen(pens[number])
                painter.drawLine(0, number * LINE + 7, 20, number * LINE + 7)
                painter.setPen(QColor(theme.text))
                painter.drawText(26, number * LINE + 11, title)
            painter.setPen(QColor(theme.muted))
            if any(points for _, points in self.lines):
                painter.drawText(0, len(self.lines) * LINE + 11, self.caption)
                self._plot(painter, pens)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.caption or "No values to chart.")

    def _plot(self, painter: QPainter, pens: list[QPen]) -> None:
        months = [month for _, points in self.lines for month in points]
        numbers = [number for _, points in self.lines for number in points.values()]
        low, high = min(numbers), max(numbers)
        labels = {number: grouped(rounded(number, 1)) for number in (low, (low + high) / 2, high)}
        room = QRectF(self.rect()).adjusted(0, (len(self.lines) + 1) * LINE, 0, 0)
        plot = Plot(painter, room, min(months), max(months), labels)
        plot.draw_axes([min(months), max(months)])
        for (_, points), pen in zip(self.lines, pens, strict=False):
            plot.draw_line(points, pen)
            if self._month and self._month in points:
                corner = plot.at(self._month, points[self._month]) - QPointF(3, 3)
                painter.fillRect(QRectF(corner, QSizeF(6, 6)), pen.color())
            painter.setPen(QPen(QColor(colours().fault), 1.6))
            for month in self.odd(points):
                painter.drawEllipse(plot.at(month, points[month]), 5, 5)
