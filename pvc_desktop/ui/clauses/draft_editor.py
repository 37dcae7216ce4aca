"""The clause editor, filled from a text that stands beside it. What the text leaves unsure is blank and marked."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QSplitter, QWidget

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.clause_text.draft import ClauseDraft, Span
from pvc_desktop.ui.clauses.conditions import ConditionsPanel
from pvc_desktop.ui.clauses.editor import ClauseEditor
from pvc_desktop.ui.clauses.source_view import SourceView
from pvc_desktop.ui.clauses.term_row import TermRow
from pvc_desktop.ui.kit.form import Field
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import Label, Note, Placeable, button, column, grow, holder, row
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.clauses import clause_drafts
from pvc_desktop.workflows.clauses.of_orders import of_other_orders

_OFFERED = 2
# By whether some of the series are new, and whether some exist.
_FOR_UNMATCHED = {
    (False, False): "",
    (True, False): "Make new series for the unmatched terms",
    (False, True): "Take your series of the same names",
    (True, True): "Take your series of the same names, and make the rest",
}


def page_of(text: str, draft: ClauseDraft) -> str:
    page = text.count("\f", 0, draft.formula.start) + 1
    return f"Page {page}" if "\f" in text else ""


class DraftEditor(ClauseEditor):
    """`clause` is the one saved, or the one that the user took instead."""

    def __init__(
        self, parent: QWidget, session: Session, text: str, draft: ClauseDraft, contract: Contract | None = None
    ) -> None:
        self._text, self._draft, self._contract = text, draft, contract
        self.conditions = ConditionsPanel(draft.conditions, contract.terms if contract else None)
        self._words: dict[QObject, Sequence[Span]] = {}
        super().__init__(parent, session, data=clause_drafts.draft_data(draft))
        self.setWindowTitle("A clause from its text")
        if contract:
            delivery = contract.due or max(date.today(), contract.base_date)
            self.trial.fill({"base": show_date(contract.base_date), "delivery": show_date(delivery)})
        for key in ("title", "reference", "fixed"):
            self._link(self.form[key], draft.sources.get(key, ()))
        self._link(self.form["form"], [draft.formula])
        offered = clause_drafts.new_series(draft, session.library)
        own = {(each.name.casefold(), each.base): each for each in session.library.series.values() if each.own}
        taken = {name for name, _ in own}
        for each, term in zip(self.rows, draft.terms, strict=False):
            new = offered.get(term.symbol)
            each.offered = own.get((new.name.casefold(), new.base)) if new and new.name.casefold() in taken else new
            each.offer(session.library)
            for key in ("symbol", "series", "weight", "base_lag", "lag"):
                spans = term.sources["weight" if key == "symbol" else key]
                self._link(each.form[key], spans or [draft.formula])
            for key in ("base_lag", "lag"):
                if isinstance(editor := each.form[key].editor, QLineEdit):
                    editor.setPlaceholderText("")
        self._update()
        self.form["title"].setFocus()
        QTimer.singleShot(0, self, lambda: self.source.light([draft.formula]))

    def _show_parts(self, fields: QWidget, summary: QWidget) -> None:
        self.source, self.blanks = SourceView(self._text, self._draft), Note(look="")
        self._make_series = button("", self._take_offered, "link")
        alike = clause_drafts.same_formula(self._draft, self._session.library)
        unfit = of_other_orders(self._session.books, self._contract.number, alike) if self._contract else []
        offers = [clause for clause in alike if clause not in unfit][:_OFFERED]
        self.notes = Note(" ".join(clause_drafts.notes(self._draft)), "warning")
        heading = row(Label("The text", "name"), None, Label(page_of(self._text, self._draft), "muted"))
        sides = QSplitter(childrenCollapsible=False, handleWidth=12)
        sides.addWidget(holder(column(heading, grow(self.source), self.conditions, gap=3)))
        form = (*map(self._offer, offers), row(grow(self.blanks), self._make_series), self.notes, grow(fields), summary)
        sides.addWidget(holder(column(*form)))
        sides.setSizes([400, 890])
        self.arrange(grow(sides), width=1336, height=700)

    def _offer(self, clause: Clause) -> Placeable:
        whose = "your clause" if clause.own else "the built-in clause"
        words = f"This is the formula of {whose} “{clause.title}”."
        if clause.reference and not clause_drafts.cites(self._draft, clause):
            words += f" That one is {clause.reference}: use it only if your order means the same prices."
        if len(clause.terms) > len(self._draft.terms):
            words += " The item must then leave out the term that this text lacks."
        use = button("Use that one", partial(self._take, clause))
        return holder(row(grow(Note(words, "")), use, margin=8), "caution")

    def _take(self, clause: Clause) -> None:
        self.clause = clause
        self.done(QDialog.DialogCode.Accepted)

    def _link(self, field: Field, spans: Sequence[Span]) -> None:
        self._words[field.editor] = spans
        field.editor.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and watched in self._words:
            self.source.light(self._words[watched])
        return super().eventFilter(watched, event)

    def _unmatched(self) -> list[TermRow]:
        return [each for each in self.rows if each.offered and not each.form["series"].text]

    def _take_offered(self) -> None:
        for each in self._unmatched():
            each.form.fill({"series": each.offered.id if each.offered else ""})
        self._edited()

    def _needed(self) -> Iterator[Field]:
        yield from (self.form[key] for key in ("title", "fixed") if self.form[key].in_use)
        for each in self.rows:
            if not each.blank:
                yield from (each.form[key] for key in ("series", "weight", "base_lag", "lag"))

    def _update(self) -> None:
        super()._update()
        theme, blanks = colours(), 0
        marked = f"QLineEdit, QComboBox {{ background: {theme.caution_ground}; border: 1px dashed {theme.caution}; }}"
        for field in self._needed():
            is_blank = not field.text.strip()
            if is_blank != bool(field.editor.styleSheet()):
                field.editor.setStyleSheet(marked if is_blank else "")
            if is_blank:
                blanks += 1
                field.editor.setAccessibleDescription("Not found for certain in the text")
        self.blanks.say(
            "Go through the fields: each lights up its words."
            + (f" Still to fill in: {counted(blanks, 'marked field')}." if blanks else "")
        )
        known = {each.offered.id in self._session.library.series for each in self._unmatched() if each.offered}
        self._make_series.setText(_FOR_UNMATCHED[False in known, True in known])
        self._make_series.setVisible(bool(known))

    def _new_series(self) -> list[Series]:
        chosen = {each.form["series"].text for each in self.rows}
        offered = {each.offered.id: each.offered for each in self.rows if each.offered}
        return [series for name, series in offered.items() if name in chosen - set(self._session.library.series)]
