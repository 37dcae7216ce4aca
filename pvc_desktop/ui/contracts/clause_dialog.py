"""Sets a clause, or choices within one, for many items at once."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.encoding import from_json
from pvc_desktop.formats.options import read_options
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.clause import Options
from pvc_desktop.pricing.library import Library
from pvc_desktop.ui.contracts.item_dialog import FIXED_KEY, item_clauses
from pvc_desktop.ui.contracts.items_model import ItemsModel
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import Note, column, grow, scrolling
from pvc_desktop.ui.working.options_form import OptionsForm
from pvc_desktop.workflows.editing.item_rows import WEIGHT, options_cell

V = TypeVar("V")


def _agreed(mappings: Sequence[Mapping[str, V]]) -> dict[str, V]:
    return {key: value for key, value in mappings[0].items() if all(each.get(key) == value for each in mappings)}


def _shared(options: Sequence[Options]) -> Options:
    first = options[0]
    return Options(
        without=tuple(s for s in first.without or () if all(s in (o.without or ()) for o in options)) or None,
        use=_agreed([each.use for each in options]),
        currency=first.currency if all(each.currency == first.currency for each in options) else None,
        weights=_agreed([each.weights for each in options]),
    )


def _laid_over(own: Options, shared: Options, chosen: Options) -> Options:
    """What the items had in common gives way to what was chosen. What is one item's own stays."""
    without = own.without
    if chosen.without != shared.without:
        kept = (symbol for symbol in own.without or () if symbol not in (shared.without or ()))
        without = tuple(dict.fromkeys([*kept, *(chosen.without or ())])) or None
    use = {symbol: series for symbol, series in own.use.items() if symbol not in shared.use} | dict(chosen.use)
    return Options(without, use, own.currency if chosen.currency == shared.currency else chosen.currency)


class ClauseDialog(Dialog):
    """Works on rows, so that it also completes those that were pasted with no clause."""

    def __init__(self, parent: QWidget, opened: OpenContract, model: ItemsModel, rows: list[int]) -> None:
        super().__init__(parent, "Set the clause or its options", f"Set for {counted(len(rows), 'item')}")
        self._model, self._session = model, opened.session
        self._own = {model.row(at).serial: self._present(at) for at in rows}
        self._shared = Options()
        self.options, self.mixed = OptionsForm(), Note()
        self.options.propose_for(opened.contract)
        choice = self.form.chooser("clause", item_clauses(opened))
        afresh = self.form.check("afresh", "Clear the options in which they differ, apart from factors")
        fields = column(choice, self.options, self.mixed, afresh, None, gap=10)
        self.arrange(grow(scrolling(fields)), width=560, height=380)
        if len(clauses := {clause for clause, _ in self._own.values()}) == 1:
            self.form.fill({"clause": clauses.pop()})
        self._clause: str | None = None
        self._fit_clause()
        self.form.edited.connect(self._fit_clause)

    @property
    def _library(self) -> Library:
        """A clause may be added while the dialog is open."""
        return self._session.library

    def _present(self, at: int) -> tuple[str, Options]:
        cells, stored = self._model.cells(at), self._model.row(at).stored
        with suppress(Refused):
            clause = self._model.kind.clause_named(cells.get("clause", ""))
            if clause is None:
                return FIXED_KEY, Options()
            if stored is None or stored.clause == clause.id:
                with f.reading(from_json(cells.get("options") or "{}")) as fields:
                    options = read_options(fields)
                return clause.id, replace(options, weights=stored.options.weights if stored else {})
            return clause.id, Options()
        return "", Options()

    def _fit_clause(self) -> None:
        if self._clause != (key := self.form["clause"].text):
            self._clause = key
            own = [options if clause == key else Options() for clause, options in self._own.values()]
            self._shared = _shared(own)
            self.options.set_clause(self._library.clauses.get(key), self._library)
            self.options.set_options(self._shared)
            self.form["afresh"].use(len(set(map(options_cell, own))) > 1)
            differ = any(each != self._shared for each in own)
            self.mixed.say(
                "The items differ. Each keeps its own choice for whatever is left unset here." if differ else ""
            )

    def show_faults(self, faults: Sequence[Fault], blanks_too: bool = True) -> None:
        super().show_faults(self.options.show_faults(faults), blanks_too)

    def finish(self) -> None:
        data = self.form.data()
        afresh = data.pop("afresh", False)
        with f.reading(data | self.options.data()) as fields:
            key, chosen = fields.need("clause", f.line, ""), read_options(fields)
        cells = {"clause": self._model.kind.clause_name("" if key == FIXED_KEY else key)}
        cells |= {WEIGHT + symbol: "" for symbol in self._shared.weights}
        cells |= {WEIGHT + symbol: plain(weight) for symbol, weight in chosen.weights.items()}
        edits = {}
        for at, row in enumerate(self._model.shown):
            if row.serial in self._own:
                clause, own = self._own[row.serial]
                options = chosen if afresh or clause != key else _laid_over(own, self._shared, chosen)
                edits[at] = cells | {"options": options_cell(options)}
        self._model.edit(edits, "the clause for several items")
