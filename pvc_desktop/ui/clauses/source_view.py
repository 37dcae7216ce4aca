"""The words that a clause was read from, with those of one field lit."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from pvc_desktop.reading.clause_text.draft import ClauseDraft, Span
from pvc_desktop.ui.kit.theme import colours

# Of a long tender, only this many letters either side of the clause are shown.
_AROUND = 6000


class SourceView(QTextEdit):
    def __init__(self, text: str, draft: ClauseDraft) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setAccessibleName("The clause's text")
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        first, last = min(span.start for span in draft.spans), max(span.end for span in draft.spans)
        earliest = max(0, first - 2 * _AROUND)
        line_end = text.rfind("\n", earliest, max(0, first - _AROUND))
        self._start = line_end + 1 if line_end >= 0 else earliest
        self._shown = text[self._start : last + _AROUND].replace("\f", " ")
        self.setPlainText(self._shown)
        if "\n" in text[slice(*draft.formula)]:
            self._keep_columns(draft.formula)

    def _cursor(self, span: Span) -> QTextCursor:
        """Qt counts in UTF-16, where each of an equation's italic letters is two."""
        start, end = (len(self._shown[: at - self._start].encode("utf-16-le", "replace")) // 2 for at in span)
        cursor = QTextCursor(self.document())
        cursor.setPosition(start)
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _keep_columns(self, formula: Span) -> None:
        """Stacked fractions line up only in letters of one width, unwrapped."""
        line_start = self._shown.rfind("\n", 0, formula.start - self._start) + 1 + self._start
        cursor, letters, lines = self._cursor(Span(line_start, formula.end)), QTextCharFormat(), QTextBlockFormat()
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPixelSize(11)
        letters.setFont(font)
        lines.setNonBreakableLines(True)
        cursor.mergeCharFormat(letters)
        cursor.mergeBlockFormat(lines)

    def light(self, spans: Sequence[Span]) -> None:
        selections = []
        for span in spans:
            selection = QTextEdit.ExtraSelection()
            selection.cursor = self._cursor(span)
            selection.format.setBackground(QColor(colours().button))
            selection.format.setForeground(QColor("white"))
            selections.append(selection)
        self.setExtraSelections(selections)
        if spans:
            self._bring_into_view(spans[0])

    def _bring_into_view(self, span: Span) -> None:
        top, bottom = (self.cursorRect(self._cursor(Span(at, at))) for at in span)
        height, down = self.viewport().height(), self.verticalScrollBar()
        if top.top() < 60 or bottom.bottom() > height - 40:
            down.setValue(down.value() + top.top() - height // 3)
        width, across = self.viewport().width(), self.horizontalScrollBar()
        across.setValue(0 if top.left() + across.value() < width - 30 else across.value() + top.left() - width // 2)
