"""Draws a typeset formula."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QSize
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from pvc_desktop.typesetting.formula import Formula, Style, Typeset, as_text, lay_out
from pvc_desktop.ui.kit.theme import colours

_SIZE = 15


@lru_cache
def _font(style: Style) -> QFont:
    font = QFont()
    font.setPixelSize(round(_SIZE * style.scale))
    font.setItalic(style is Style.SYMBOL)
    font.setBold(style in (Style.RESULT, Style.MISSING))
    return font


@lru_cache(maxsize=4096)
def _measure(text: str, style: Style) -> float:
    italic_lean = 1 if style is Style.SYMBOL else 0
    return QFontMetricsF(_font(style)).horizontalAdvance(text) + italic_lean


class FormulaView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._formulae: tuple[Formula, ...] = ()
        self._by_width: dict[int, Typeset] = {}
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setAccessibleName("Formula")

    def show_formulae(self, formulae: Sequence[Formula]) -> None:
        if tuple(formulae) != self._formulae:
            height = self.heightForWidth(self.width())
            self._formulae, self._by_width = tuple(formulae), {}
            self.setAccessibleDescription("\n".join(map(as_text, formulae)))
            if height != self.heightForWidth(self.width()):
                self.updateGeometry()
            self.update()

    def _layout(self, width: int) -> Typeset:
        if width not in self._by_width:
            self._by_width[width] = lay_out(self._formulae, width, _SIZE, _measure)
        return self._by_width[width]

    def heightForWidth(self, width: int) -> int:
        return round(self._layout(width).height)

    def sizeHint(self) -> QSize:
        return QSize(300, self.heightForWidth(max(self.width(), 300)))

    def paintEvent(self, event: QPaintEvent) -> None:
        layout, theme = self._layout(self.width()), colours()
        shades = {Style.MONTH: theme.muted, Style.MISSING: theme.caution}
        with QPainter(self) as painter:
            for mark in layout.marks:
                painter.setFont(_font(mark.run.style))
                painter.setPen(QColor(shades.get(mark.run.style, theme.text)))
                painter.drawText(QPointF(mark.x, mark.baseline), mark.run.text)
            painter.setPen(QColor(theme.text))
            for rule in layout.rules:
                painter.drawLine(QLineF(rule.x, rule.y, rule.x + rule.length, rule.y))
