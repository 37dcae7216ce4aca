"""One stage of a working: its formula, then a row for each term.

Rows are kept and refilled, not rebuilt, so that the panel keeps up with typing.
"""

from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from itertools import zip_longest

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.working import Mean, Stage, TermWorking
from pvc_desktop.typesetting.formula import in_symbols, in_values
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import LEFT, RIGHT, Label, Note, column, row, tip
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.formula_view import FormulaView
from pvc_desktop.ui.working.reading_cells import ReadingCells
from pvc_desktop.ui.working.value_entry import ValueEntry
from pvc_desktop.wording import explain

_RATIO_TITLES = ("Term", "Weight", "Base month", "Value", "Month", "Value", "Ratio", "Effect")
_ADDITIVE_TITLES = ("Term", "Factor", "Base month", "Value", "Month", "Value", "Change", "Effect ₹")
_RIGHT_ALIGNED = (1, 3, 5, 6, 7)


class _Bar(QWidget):
    """A term's effect, as a share of the largest. A fall is hollow as well as signed."""

    def __init__(self) -> None:
        super().__init__()
        self.share = 0.0
        self.setFixedSize(38, 9)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.share:
            with QPainter(self) as painter:
                colour = QColor(colours().series[1 if self.share < 0 else 0])
                painter.setPen(colour)
                if self.share > 0:
                    painter.setBrush(colour)
                painter.drawRect(QRectF(0, 0, max(1.0, abs(self.share) * (self.width() - 1)), 8))


class _Quarter(QWidget):
    """The three months behind a mean."""

    def __init__(self, session: Session, refused: Callable[[str], object]) -> None:
        super().__init__()
        self.months = [ReadingCells(session) for _ in range(3)]
        for cells in self.months:
            cells.month.setObjectName("muted")
            cells.entry.refused.connect(refused)
        parts = (row(c.month, c.value, c.entry, c.linking, c.circular, gap=5) for c in self.months)
        self.setLayout(row(Label("Mean of", "muted"), *parts, gap=14))

    def fill(self, readings: Sequence[Reading], doubted: Collection[Key]) -> None:
        for cells, reading in zip_longest(self.months, readings):
            if reading:
                cells.fill(reading, reading.key in doubted)
            else:
                cells.clear()
        self.setVisible(bool(readings))


class _TermCells:
    def __init__(self, session: Session, grid: QGridLayout, at: int) -> None:
        self.name, self.detail, self.weight = Label(wrap=True), Label(look="muted"), Label()
        self.base, self.current = ReadingCells(session), ReadingCells(session)
        self.change, self.effect, self.bar = Label(), Label(), _Bar()
        rule = QFrame()
        rule.setObjectName("rule")
        rule.setFixedHeight(1)
        grid.addWidget(rule, at, 0, 1, 9)
        self.name.setMinimumWidth(90)
        cells: list[tuple[QWidget, ...]] = [(self.name, self.detail), (self.weight,)]
        for reading in (self.base, self.current):
            cells += [(reading.month, reading.circular), (reading.value, reading.entry, reading.linking)]
        cells += [(self.change,), (self.effect,), (self.bar,)]
        self._widgets: list[QWidget] = [rule]
        for number, widgets in enumerate(cells):
            stack = column(gap=0)
            for widget in widgets:
                stack.addWidget(widget, 0, RIGHT if number in _RIGHT_ALIGNED else Qt.AlignmentFlag(0))
            grid.addLayout(stack, at + 1, number, Qt.AlignmentFlag.AlignVCenter)
            self._widgets += widgets
        self._term: TermWorking | None = None
        self._quarter: _Quarter | None = None
        self._session, self._grid, self._at = session, grid, at
        self._doubted: Collection[Key] = ()

    def cells(self) -> list[ReadingCells]:
        return [self.base, self.current, *(self._quarter.months if self._quarter else ())]

    def hide(self) -> None:
        self._term = None
        self.base.clear()
        self.current.clear()
        if self._quarter:
            self._quarter.fill((), ())
        for widget in self._widgets:
            widget.hide()

    def _fill_current(self, term: TermWorking, doubted: Collection[Key]) -> None:
        if isinstance(term.current, Mean):
            self.current.show_mean(term.current)
            if self._quarter is None:
                self._quarter = _Quarter(self._session, self.current.entry.refused.emit)
                self._grid.addWidget(self._quarter, self._at + 2, 0, 1, 6, RIGHT)
        else:
            self.current.fill(term.current, term.current.key in doubted)
        if self._quarter:
            self._quarter.fill(term.currents if len(term.currents) > 1 else (), doubted)

    def fill(self, stage: Stage, term: TermWorking, largest: Decimal, doubted: Collection[Key]) -> None:
        if term != self._term or doubted != self._doubted:
            if self._term is None:
                for widget in self._widgets:
                    widget.setVisible(not isinstance(widget, ValueEntry))
            self._term, self._doubted = term, doubted
            self.name.setText(f"{term.part.label} · {term.series.name}")
            self.detail.setText(term.series.detail)
            self.detail.setToolTip(tip(term.series.description))
            self.weight.setText(plain(term.part.weight))
            self.base.fill(term.base, term.base.key in doubted)
            self._fill_current(term, doubted)
        effect = stage.effect(term)
        self.change.setText(explain.change(stage, term))
        self.effect.setText(explain.effect(stage, term))
        share = float(effect / largest) if effect else 0.0
        if share != self.bar.share:
            self.bar.share = share
            self.bar.update()


class StageView(QFrame):
    refused = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session = session
        self.heading, self.result = Label(look="heading"), Label(look="heading")
        self.formula, self.notes = FormulaView(), Note()
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(15)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(0, 1)
        self._titles = [Label(look="muted") for _ in _RATIO_TITLES]
        for number, title in enumerate(self._titles):
            self._grid.addWidget(title, 0, number, RIGHT if number in _RIGHT_ALIGNED else LEFT)
        self.rows: list[_TermCells] = []
        self._fixed_name, self._fixed = Label("Fixed", "muted"), Label(look="muted")
        self.heading.setMinimumWidth(100)
        self.setLayout(
            column(row(self.heading, None, self.result), self.formula, self._grid, self.notes, gap=6, margin=14)
        )

    def cells(self) -> list[ReadingCells]:
        return [each for term_row in self.rows for each in term_row.cells()]

    def fill(self, stage: Stage, heading: str, priced: bool, doubted: Collection[Key]) -> None:
        self.heading.setText(heading)
        self.result.setText(explain.stage_result(stage) if priced else "")
        for label in (self.heading, self.result):
            label.setVisible(bool(heading))
        self.formula.show_formulae([in_symbols(stage.recipe), in_values(stage, priced=priced)])
        titles = _ADDITIVE_TITLES if stage.recipe.clause.additive else _RATIO_TITLES
        for label, text in zip(self._titles, titles, strict=True):
            label.setText(text)
        while len(self.rows) < len(stage.terms):
            self.rows.append(_TermCells(self._session, self._grid, 1 + 3 * len(self.rows)))
            for cells in (self.rows[-1].base, self.rows[-1].current):
                cells.entry.refused.connect(self.refused)
            self._grid.addWidget(self._fixed_name, 1 + 3 * len(self.rows), 0)
            self._grid.addWidget(self._fixed, 1 + 3 * len(self.rows), 1, RIGHT)
        largest = max((abs(stage.effect(term) or Decimal(0)) for term in stage.terms), default=Decimal(0))
        for term_row, term in zip(self.rows, stage.terms, strict=False):
            term_row.fill(stage, term, largest, doubted)
        for term_row in self.rows[len(stage.terms) :]:
            term_row.hide()
        self._fixed.setText(plain(stage.recipe.fixed))
        for label in (self._fixed_name, self._fixed):
            label.setVisible(bool(self.rows) and not stage.recipe.clause.additive)
        self.notes.say("\n".join(explain.stage_notes(stage)))
