"""Sets one changeover: the next stage's clause and series, and the month at which the stages meet."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from pvc_desktop.formats.fields import reading
from pvc_desktop.formats.options import changeover_data, read_changeover
from pvc_desktop.pricing.clause import Changeover, Clause
from pvc_desktop.pricing.library import Library
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.form import as_texts
from pvc_desktop.ui.kit.widgets import Label, Note, Slot, column, follow_in_tab_order, grow, row, scrolling, titled_grid
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.choices import series_choices
from pvc_desktop.ui.working.clause_choice import ClauseChoice

_PER_TERM = ("months.", "lags.", "use.", "currency.", "presence.")


class ChangeoverDialog(Dialog):
    """`earlier` are the clauses that it follows. With several, an empty clause means that each keeps its own."""

    changeover: Changeover

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        earlier: list[Clause],
        check: Callable[[Changeover], object],
        changeover: Changeover | None = None,
    ) -> None:
        super().__init__(parent, "Change over to a new stage", "Use this changeover")
        self._session, self._earlier, self._check = session, earlier, check
        self._terms_for: tuple[str, str] | None = None
        self._ready_made = ""
        self._slot = Slot()
        form = self.form
        ready = {"": "Set it out below"} | {str(n): r.title for n, r in enumerate(self._library.ready_changeovers)}
        others = {"": "Each item's own clause"} if len(earlier) > 1 else {}
        self._clauses = ClauseChoice(session, "Next stage's clause", others)
        self.arrange(
            row(grow(form.choice("ready", "Ready-made", ready)), grow(form.chooser("clause", self._clauses))),
            row(
                grow(form.line("for_dates_from", "For deliveries from", kind="date")),
                grow(form.line("month", "The stages meet in", "A value month, never lagged.", "month")),
            ),
            Note(
                "Leave a term's cells empty to keep the month above, its clause's lag, and the earlier stage's choice."
            ),
            grow(scrolling(column(self._slot, None))),
            form.area("note", "Note to print", 2),
            width=760,
            height=600,
        )
        self._original = changeover
        only_clause = earlier[0].id if len(earlier) == 1 else ""
        self._show(changeover_data(changeover) if changeover else {"clause": only_clause})
        form.edited.connect(self._edited)
        form.edited.connect(self.guard_typing)

    @property
    def _library(self) -> Library:
        """A clause may be added while the dialog is open."""
        return self._session.library

    def _show(self, data: dict[str, object]) -> None:
        texts = as_texts(data)
        self.form.fill(texts)
        self._build_terms()
        self.form.fill(texts)
        if isinstance(without := data.get("without"), list):
            keys = (key for key in self.form.fields if key.startswith("presence."))
            self.form.fill({key: "out" if key.removeprefix("presence.") in without else "in" for key in keys})

    def _edited(self) -> None:
        just_chosen = self.form["ready"].text != self._ready_made
        self._ready_made = self.form["ready"].text
        if just_chosen and self._ready_made:
            ready = self._library.ready_changeovers[int(self._ready_made)]
            self.form["clause"].offer(
                {name: self._library.clauses[name].title for name in ready.clauses} | {"": "Choose the new clause"}
            )
            self._show(changeover_data(ready.changeover) | {"clause": ""})
        elif just_chosen:
            self._clauses.offer_all()
        self._build_terms()

    def _following(self, name: str) -> list[Clause]:
        """The next stage's clause. With none chosen, the ready-made changeover's, or else the earlier ones."""
        if self._ready_made and not name:
            name = self._library.ready_changeovers[int(self._ready_made)].changeover.clause
        return [self._library.clauses[name]] if name else self._earlier

    def _build_terms(self) -> None:
        form, name = self.form, self.form["clause"].text
        if (name, self._ready_made) == self._terms_for:
            return
        self._terms_for = name, self._ready_made
        kept = form.texts()
        for key in [key for key in form.fields if key.startswith(_PER_TERM)]:
            del form.fields[key]
        grid = titled_grid("Term", "Meets in", "Lag, in months", "Series in the next stage", growing=3)
        following = self._following(name)
        terms = {term.symbol: term for clause in following for term in clause.terms}
        symbols = dict.fromkeys([*terms, *(term.symbol for clause in self._earlier for term in clause.terms)])
        for at, symbol in enumerate(symbols, 1):
            fields = [form.line(f"months.{symbol}", f"Meeting month of {symbol}", kind="month", example="as above")]
            if term := terms.get(symbol):
                fields.append(form.line(f"lags.{symbol}", f"Lag of {symbol}", example=str(term.lag)))
            if term and not term.basket:
                choices = series_choices(self._library, "As before, or as the clause says")
                fields.append(form.choice(f"use.{symbol}", f"Series for {symbol}", choices))
            grid.addWidget(Label(symbol), at, 0)
            for number, field in enumerate(fields, 1):
                field.name.hide()
                grid.addWidget(field, at, number)
        if name and (basket := self._library.clauses[name].basket):
            weights = (form.line(f"currency.{code}", f"{code} weight", example="as before") for code in basket.basket)
            grid.addLayout(row(*weights), len(symbols) + 1, 0, 1, 4)
        for at, term in enumerate((term for term in terms.values() if term.optional), len(symbols) + 2):
            choices = {"": "As in the earlier stage", "out": "Left out", "in": "Counted"}
            presence = form.choice(f"presence.{term.symbol}", f"{term.symbol} in the next stage", choices)
            grid.addWidget(presence, at, 0, 1, 3)
        self._slot.renew(grid)
        form.fill(kept)
        follow_in_tab_order(self)

    def finish(self) -> None:
        data = self.form.data()
        data.pop("ready", None)
        if presence := data.pop("presence", None):
            data["without"] = [symbol for symbol, choice in presence.items() if choice == "out"]
        each_own = len(self._earlier) > 1 and not self._ready_made and "clause" not in data
        with reading({"clause": "each"} | data if each_own else data) as fields:
            changeover = read_changeover(fields)
        if self._original and self._original.clause == changeover.clause:
            # What only a contract file can say is kept through an edit here.
            was, now = self._original.options, changeover.options
            currency = was.currency if was.currency == {} and now.currency is None else now.currency
            changeover = replace(changeover, options=replace(now, weights=was.weights, currency=currency))
        changeover = replace(changeover, clause="") if each_own else changeover
        self._check(changeover)
        self.changeover = changeover
