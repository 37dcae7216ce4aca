"""The fields for what one clause lets a contract choose, and no others."""

from collections.abc import Iterable, Mapping

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Fault
from pvc_desktop.formats.fields import Data, stated
from pvc_desktop.formats.options import options_data
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.clause import Clause, Options, Term
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.pricing.crossing import successors
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.ui.kit.form import Form, as_texts
from pvc_desktop.ui.kit.widgets import Label, Note, Slot, column, follow_in_tab_order, row
from pvc_desktop.ui.working.choices import series_choices
from pvc_desktop.ui.working.successor_view import SuccessorView


class OptionsForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.form = Form(self)
        self.fault = Note(look="fault")
        self._clause: Clause | None = None
        self._library = Library()
        self._slot = Slot()
        self.successor = SuccessorView()
        self._contract: Contract | None = None
        self._proposed: dict[str, Series] = {}
        self._kept_in_view: set[str] = set()
        self.setLayout(column(self.successor, self._slot, self.fault, gap=3))
        self.successor.adopted.connect(self._take_successors)
        self.form.edited.connect(self._show_series)

    def propose_for(self, contract: Contract) -> None:
        """From now on, propose the successor of any series that ended before this contract's base month."""
        self._contract = contract
        self._propose()

    def _propose(self) -> None:
        self._proposed = {}
        if self._contract and self._clause:
            item = Item("", self._clause.id, None, options=Options(use=self.form.data().get("use", {})))
            self._proposed = successors(self._contract, item, self._library)
        self.successor.propose(self._clause, self._proposed, self._library)

    def _take_successors(self) -> None:
        self.fill(self.form.texts() | {f"use.{symbol}": series.id for symbol, series in self._proposed.items()})
        self.form.edited.emit()

    def _offered(self, term: Term) -> tuple[str, ...]:
        """What a term may use with no departure from the clause."""
        return (*term.choices, *(series.id for series in self._library.lineage(term.series)))

    def set_clause(self, clause: Clause | None, library: Library) -> None:
        """Choices are dropped with their clause: the same symbol means something else in another."""
        if clause == self._clause and library.series == self._library.series:
            return
        kept = self.form.texts() if clause and self._clause and clause.id == self._clause.id else {}
        self._clause, self._library = clause, library
        self.form.fields.clear()
        self._parts = column()
        for term in clause.terms if clause else ():
            self._add_term(term)
        if clause:
            self._parts.addWidget(self.form.check("departs", "Take a term from another series"))
        self._slot.renew(self._parts)
        self.fill(kept)
        follow_in_tab_order(self)

    def _add_term(self, term: Term) -> None:
        assert self._clause
        add, form = self._parts.addWidget, self.form
        if term.optional:
            add(form.check(f"without.{term.symbol}", term.without_label or f"Leave out {term.symbol}"))
        if self._clause.additive:
            name = f"{term.symbol} factor for this item"
            usual = "0 if it has none" if term.per_item else f"{plain(term.weight)}, as in the clause"
            add(form.line(f"weights.{term.symbol}", name, kind="number", example=usual))
        if term.basket:
            add(Label(f"Agreed currency weights, {plain(term.weight)} at most", "name"))
            self._parts.addLayout(row(*(form.line(f"currency.{code}", code) for code in term.basket), gap=6))
            add(form.check("no_currency", "None: nothing is imported"))

    def _show_series(self) -> None:
        """A term with alternatives always has its list. The others get one only when asked for."""
        self._propose()
        if self._clause is None:
            return
        departs = bool(self.form["departs"].text)
        for term in self._clause.terms:
            key = f"use.{term.symbol}"
            wanted = departs or bool(term.choices) or key in self._kept_in_view
            if term.basket or not (wanted or key in self.form.fields):
                continue
            if key not in self.form.fields:
                field = self.form.choice(key, f"Series for {term.symbol}", {})
                if departs:
                    self._parts.addWidget(field)
                else:  # Above the tick box, which is last.
                    self._parts.insertWidget(self._parts.count() - 1, field)
                    field.stackUnder(self.form["departs"])
                follow_in_tab_order(self)
            known = series_choices(self._library)
            offered = {"": known[term.series]} | {n: known[n] for n in self._offered(term) if n != term.series}
            others = {name: title for name, title in known.items() if departs and name != term.series}
            self.form[key].offer(offered | others)
            self.form[key].use(wanted)

    def fill(self, texts: Mapping[str, str]) -> None:
        terms = self._clause.terms if self._clause else ()
        self._kept_in_view = {f"use.{t.symbol}" for t in terms if texts.get(f"use.{t.symbol}") in self._offered(t)}
        self.form.fill(texts, clearing=True)
        self._show_series()
        self.form.fill(texts)
        self._propose()

    def set_options(self, options: Options) -> None:
        terms = self._clause.terms if self._clause else ()
        departs = any(
            options.use.get(term.symbol, term.series) not in self._offered(term) for term in terms if not term.basket
        )
        use = {t.symbol: options.use[t.symbol] for t in terms if options.use.get(t.symbol, t.series) != t.series}
        ticks = {
            "departs": departs,
            "no_currency": options.currency == {},
            "without": dict.fromkeys(options.without or (), True),
        }
        self.fill(as_texts(options_data(options) | ticks | {"use": use}))

    def data(self) -> Data:
        data = self.form.data()
        currency = data.get("currency", {})
        if data.get("no_currency"):
            currency = "none"
        for key, field in self.form.fields.items():
            if key.startswith("currency."):
                field.setEnabled(currency != "none")
        return stated(
            without=list(data.get("without", ())), use=data.get("use"), currency=currency, weights=data.get("weights")
        )

    def show_faults(self, faults: Iterable[Fault]) -> list[Fault]:
        """Returns the faults that are not about options."""
        faults = list(faults)
        ours = [fault for fault in faults if fault.place in ("without", "use", "currency", "weights")]
        self.fault.say(" ".join(fault.text for fault in ours))
        return [fault for fault in faults if fault not in ours]
