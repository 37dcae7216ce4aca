"""The clause editor. The formula, the sum of the weights and a trial's months follow every keystroke."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Fault, Faults
from pvc_desktop.formats.clause import SUM_PLACE, clause_data, clause_from, read_clause, weight_sum
from pvc_desktop.formats.fields import REQUIRED, Data, Fields
from pvc_desktop.formats.series import id_from
from pvc_desktop.notation.dates import as_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.recipe import as_written
from pvc_desktop.pricing.series import Series
from pvc_desktop.progress import Cancelled
from pvc_desktop.typesetting.formula import in_symbols
from pvc_desktop.ui.clauses.term_row import NEW_SERIES, WIDTHS, TermRow, in_columns
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.form import Form, as_texts
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.widgets import Label, Note, card, column, follow_in_tab_order, grow, holder, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.formula_view import FormulaView
from pvc_desktop.workflows.clauses import clauses

_FORMS = {"ratio": "Ratios: P0/100 × (fixed + weights)", "additive": "Additive: P0 + factor × (X − X0)"}
_DATES = {
    "supply": "Tendering and delivery",
    "works": "Tendering and completion",
    "measured": "Tender closing and measurement",
    "renewal": "Yearly renewal",
}
_NEW_CIRCULAR = "+"
_TERM_PLACE = re.compile(r"term\[(?P<number>\d+)\]\.?(?P<key>.*)")


def _sum_in_words(total: Decimal) -> str:
    words = f"The fixed part and weights sum to {plain(total)}"
    if total == 100:
        return words
    return f"{words}: {plain(abs(100 - total))} {'short of' if total < 100 else 'over'} 100"


def confirm_change(
    parent: QWidget, session: Session, clause: Clause, series: Sequence[Series], always: bool = False
) -> bool:
    """Before a clause is replaced, name the contracts that it prices."""
    before = session.library.clauses.get(clause.id)
    if before is None or not before.own or before == clause:
        return True
    warnings = clauses.save_warnings(session.books, clause, series)
    text = "\n".join([f"This replaces your clause “{before.title}”.", *warnings])
    return not (warnings or always) or confirm(parent, text, "Change the clause")


class ClauseEditor(Dialog):
    """The last row is always blank, for the next term. `data` is a draft to start from, in place of a clause."""

    clause: Clause

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        clause: Clause | None = None,
        copy: bool = False,
        data: Data | None = None,
    ) -> None:
        super().__init__(parent, "Edit a clause" if clause and not copy else "New clause", "&Save the clause")
        self._session, self._id = session, clause.id if clause and not copy else ""
        self.rows: list[TermRow] = []
        self._row_slot = column(gap=4)
        self.formula, self.sum = FormulaView(), Label(look="heading")
        self._circular_hint = Note(
            "The circular's lag is 0 if the circular of a month carries that month's value, 2 if two months earlier."
        )
        self._item_hint = Note("Where each item has its own factor, type “per item” in its place.")
        self.trial = Form(self)
        self._lay_out()
        self.ok.setDefault(False)
        data = clause_data(clause) if clause else data or {}
        self._kept: Data = {key: data[key] for key in ("changeover", "source", "family") if key in data}
        self.form.fill(as_texts(data) | ({"title": f"{clause.title}, copy"} if clause and copy else {}))
        self.trial.fill(
            {"base": Month.of(date.today()).plus(-12).first_day.isoformat(), "delivery": date.today().isoformat()}
        )
        for term in data.get("term", ()):
            self._add_row(term)
        self._update()
        self.form.edited.connect(self._edited)
        self.trial.edited.connect(self._update)

    def _lay_out(self) -> None:
        form = self.form
        known = {c.id: c.title for c in self._session.library.circulars.values()}
        circulars = {"": "None", **known, _NEW_CIRCULAR: "Another…"}
        names = ("Symbol", "Series", "Weight", "Lag at base", "Lag at delivery", "Circular's lag")
        titles = {key: Label(name, "name") for key, name in zip(WIDTHS, names, strict=True)}
        self._weight_title, self._circular_title = titles["weight"], titles["circular_lag"]
        self._months_title = Label("Months for the trial dates", "name")
        fields = column(
            row(
                grow(form.line("title", "Title"), 3),
                grow(form.line("reference", "Reference", example="as the purchase order cites it"), 2),
            ),
            row(
                grow(form.choice("form", "Form", _FORMS), 4),
                grow(form.line("fixed", "Fixed part"), 1),
                grow(form.choice("dates", "Dates", _DATES), 3),
                grow(form.choice("circular", "Monthly circular", circulars), 2),
                grow(form.line("circular_title", "Its name"), 2),
            ),
            row(*in_columns(titles), self._months_title, gap=6),
            holder(self._row_slot),
            Note("A lag is a number of months, or such as “30 days”. For the mean of a quarter, type “quarter”."),
            self._item_hint,
            self._circular_hint,
            form.area("description", "What it applies to (optional)", 2),
            None,
        )
        trial = (
            self.trial.line("base", "Trial base date", kind="date"),
            self.trial.line("delivery", "Trial delivery", kind="date"),
        )
        for field in trial:
            field.setFixedWidth(140)
        self._show_parts(scrolling(fields), card(self.formula, row(self.sum, None, *trial), gap=2))

    def _show_parts(self, fields: QWidget, summary: QWidget) -> None:
        self.arrange(grow(fields), summary, width=1040, height=700)

    def _add_row(self, term: Data) -> None:
        added = TermRow(self._session.library, term, lambda: self._remove(added))
        added.form.edited.connect(self._edited)
        self.rows.append(added)
        self._row_slot.addWidget(added)
        self._months_title.setFixedWidth(added.width_after_fields())
        follow_in_tab_order(self)

    def _remove(self, gone: TermRow) -> None:
        self.rows.remove(gone)
        gone.hide()
        gone.deleteLater()
        self._edited()

    def _edited(self) -> None:
        from pvc_desktop.ui.indices.series_dialogs import ask_own_series

        self.guard_typing()
        for each in self.rows:
            if each.form["series"].text == NEW_SERIES:
                made = ask_own_series(self, self._session)
                for other in self.rows:
                    other.offer(self._session.library)
                each.form.fill({"series": made.id if made else ""})
        self._update()

    def _data(self) -> Data:
        library, data = self._session.library, self.form.data()
        if data.get("circular") == _NEW_CIRCULAR:
            data["circular"] = id_from(data.get("circular_title", ""), library.circulars)
        elif "circular" in data and not library.circulars[data["circular"]].reference:
            data["circular_title"] = library.circulars[data["circular"]].title
        terms = [each.data() for each in self.rows if not each.blank]
        return {"id": self._id or id_from(data.get("title", ""), library.clauses), **data, **self._kept, "term": terms}

    def _update(self) -> None:
        if not self.rows or not self.rows[-1].blank:
            self._add_row({})
        additive = self.form["form"].text == "additive"
        self.form["fixed"].use(not additive)
        self._item_hint.setVisible(additive)
        self.form["circular_title"].use(self.form["circular"].text == _NEW_CIRCULAR)
        in_circular = bool(self.form["circular"].text)
        for label in (self._circular_title, self._circular_hint):
            label.setVisible(in_circular)
        for each in self.rows:
            each.form["circular_lag"].use(in_circular)
        self._weight_title.setText("Factor" if additive else "Weight")
        faults = Faults()
        clause = read_clause(Fields(self._data(), faults), own=True)
        self.formula.show_formulae([in_symbols(as_written(clause))] if clause.terms else [])
        self.sum.setText("Each item can have its own factors." if additive else _sum_in_words(weight_sum(clause)))
        base, delivery = (as_date(self.trial[key].text) for key in ("base", "delivery"))
        faulty = {fault.place for fault in faults}
        for number, (each, term) in enumerate(zip((r for r in self.rows if not r.blank), clause.terms, strict=True), 1):
            known = not any(place.startswith(f"term[{number}].") and "lag" in place for place in faulty)
            each.months.setText(
                f"{term.base_lag.month_for(base)} to {'a quarter' if term.quarterly else term.lag.month_for(delivery)}"
                if known and base and delivery
                else ""
            )
        self.show_faults([f for f in faults if f.text != REQUIRED and f.place != SUM_PLACE and clause.terms])

    def show_faults(self, faults: Sequence[Fault], blanks_too: bool = True) -> None:
        filled = [each for each in self.rows if not each.blank]
        said = []
        for fault in self.form.show_faults(faults):
            if found := _TERM_PLACE.fullmatch(fault.place):
                number, key = int(found["number"]), found["key"].removesuffix("_days")
                form = filled[number - 1].form
                name = form[key].name.text().lower() if key in form.fields else key.replace("_", " ")
                said.append(f"{form['symbol'].text or f'Term {number}'}, {name}: {fault.text}")
            else:
                said.append(fault.text)
        self.problem.say("\n".join(said[:4]))

    def _new_series(self) -> list[Series]:
        """Those that are stored with the clause, and not before."""
        return []

    def finish(self) -> None:
        self.clause, _ = clause_from(self._data())
        series = self._new_series()
        if not confirm_change(self, self._session, self.clause, series):
            raise Cancelled
        clauses.save_clause(self._session.books, self.clause, series)
