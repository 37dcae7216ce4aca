"""The working panel, which serves Calculate and Contracts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.notation.numbers import rupees, signed, signed_rupees
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.pricing.crossing import Reprice, on_successors, successors, ways_across
from pvc_desktop.pricing.lot_price import UnitPrice
from pvc_desktop.pricing.recipe import Recipe
from pvc_desktop.pricing.working import distinct
from pvc_desktop.typesetting.formula import in_symbols
from pvc_desktop.ui.kit.widgets import (
    Label,
    Note,
    button,
    card,
    column,
    follow_in_tab_order,
    grow,
    holder,
    row,
    scrolling,
    tip,
)
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.formula_view import FormulaView
from pvc_desktop.ui.working.stage_view import StageView
from pvc_desktop.ui.working.successor_view import SuccessorView
from pvc_desktop.ui.working.value_entry import ValueEntry
from pvc_desktop.ui.working.ways_view import WaysView
from pvc_desktop.wording import explain
from pvc_desktop.wording.layouts import say

V = TypeVar("V", StageView, WaysView)


class WorkingPanel(QWidget):
    """`crossed` carries the contract as it is with the link, changeover or successor that the user adopted."""

    crossed = Signal(object)

    def __init__(self, session: Session, *buttons: QWidget, pinned: bool = True) -> None:
        """With `pinned`, the result stays in view while the working scrolls."""
        super().__init__()
        self._session = session
        self._contract: Contract | None = None
        self.price, self.variation = Label(look="amount" if pinned else "figure"), Label(look="figure")
        self.price.setAccessibleDescription("Price payable")
        self._price_name, self._variation_name = Label("Price payable", "muted"), Label("Variation", "muted")
        self.status, self.problem, self.notes = Note(look=""), Note(look="fault"), Note()
        figures = column(self._price_name, self.price, gap=0), column(self._variation_name, self.variation, gap=0)
        if pinned:
            for figure in (self.price, self.variation):
                figure.setFixedHeight(36)
            result = card(row(*figures, None, row(*buttons), gap=36), self.status, self.problem, gap=4)
        else:
            result = card(row(*figures, grow(column(self.status, self.problem, gap=2)), *buttons, gap=28))
        self._bare = FormulaView()
        self._bare_card = card(self._bare)
        self.ways: WaysView | None = None
        self._in_tab_order: object = None
        self.stages: list[StageView] = []
        self._ways_slot, self._stage_slot = column(), column(gap=10)
        self._ways_holder = holder(self._ways_slot)
        self._ways_holder.hide()
        self.doubts = Note(look="")
        self._doubts_card = holder(column(self.doubts, margin=10), "caution")
        self._doubts_card.hide()
        self._correct = button("Correct a value…", self._open_values, "link")
        self._correct.setToolTip(tip("Or click the value itself."))
        self.successor = SuccessorView()
        self.successor.adopted.connect(self._take_successors)
        parts = (
            self._doubts_card,
            self.successor,
            self._ways_holder,
            self._bare_card,
            self._stage_slot,
            self.notes,
            row(self._correct, None),
            None,
        )
        if pinned:
            self.setLayout(column(result, grow(scrolling(column(*parts, gap=10))), gap=10))
        else:
            self.setLayout(column(grow(scrolling(column(result, *parts, gap=10)))))

    def show_nothing(self, text: str, recipe: Recipe | None = None) -> None:
        """No amount, and why. With a recipe, at least its formula."""
        self._show_figures(None)
        self.status.say(text)
        self._bare.show_formulae([in_symbols(recipe)] if recipe else [])
        self._bare_card.setVisible(recipe is not None)
        self.notes.say(recipe.clause.description if recipe else "")
        for view in (*self.stages, self._ways_holder, self._doubts_card, self.successor, self._correct):
            view.hide()

    def _show_figures(self, unit: UnitPrice | None) -> None:
        self.problem.say("")
        if unit and unit.payable is not None and unit.variation is not None and unit.percent is not None:
            self.price.setText(rupees(unit.payable))
            self.variation.setText(f"{signed_rupees(unit.variation)}   {signed(unit.percent)}%")
            name = "Value with variation" if unit.working.by_value else "Price payable"
            self._price_name.setText(f"{name}, provisional" if unit.provisional else name)
        else:
            self.price.setText("–")
            self.variation.setText("–")
            self._price_name.setText("Price payable")

    def show_unit(
        self,
        unit: UnitPrice,
        contract: Contract,
        item: Item,
        reprice: Reprice,
        reasons: Iterable[str] = (),
        priced: bool = True,
        doubts: Sequence[Doubt] = (),
    ) -> None:
        """With `priced` off there is no quoted price yet, and only months and values are shown."""
        self._contract = contract
        working, library = unit.working, self._session.library
        self._show_figures(unit if priced else None)
        self._bare_card.hide()
        self._correct.setVisible(len(unit.missing) < len(distinct(working.movement.readings)))
        self.doubts.say("\n".join(f"Check: {doubt.text}" for doubt in doubts))
        self._doubts_card.setVisible(bool(doubts))
        doubted = {key for doubt in doubts for key in doubt.values}
        said = [*reasons, *(explain.unit_notes(unit) if priced else ["Type the quoted price."])]
        if wanted := [reading for reading in unit.missing if not reading.ended]:
            said.append(f"{counted(len(wanted), 'value')} needed: type in the marked cells, or import under Indices.")
        ended = any(reading.ended for reading in unit.missing)
        proposed = successors(contract, item, library) if ended else {}
        self.successor.propose(library.clauses[item.clause], proposed, library)
        if ended and not proposed:
            said.append("A series has ended, so there is no amount until you choose a way across.")
            ways = ways_across(contract, item, library, self._session.snapshot.values, reprice)
            self._ways_view().fill(unit.missing, ways, priced)
            if alone := [t.series.title for t in working.movement.terms if t.base.ended and not t.series.successor]:
                said.append(
                    f"Both months are past the end of {listed(alone)}: link it to a later series, with a factor of 1."
                )
        self._ways_holder.setVisible(ended and not proposed)
        self.status.say("\n".join(said))
        while len(self.stages) < len(working.stages):
            self.stages.append(self._added(StageView(self._session), self._stage_slot.addWidget))
        for index, view in enumerate(self.stages):
            if index < len(working.stages):
                heading = explain.stage_heading(working, index) if len(working.stages) > 1 else ""
                view.fill(working.stages[index], heading, priced, doubted)
            view.setVisible(index < len(working.stages))
        status = "" if unit.missing else "All values are final."
        if unit.provisional:
            status = say("closing.provisional")
        if (made := (len(self.findChildren(ValueEntry)), self.ways)) != self._in_tab_order:
            self._in_tab_order = made
            follow_in_tab_order(self)
        self.notes.say("\n".join([*explain.link_notes([working], library), f"{explain.lag_note(working)} {status}"]))

    def _open_values(self) -> None:
        """The keyboard's way to a stored value: each becomes a cell to type in, until it is left."""
        cells = [each for view in self.stages if view.isVisible() for each in view.cells()]
        for each in reversed(cells):
            each.open_for_typing()
        follow_in_tab_order(self)
        if first := next((each.entry for each in cells if each.entry.isVisible()), None):
            first.setFocus()
            first.selectAll()

    def _added(self, view: V, add: Callable[[QWidget], object]) -> V:
        add(view)
        self._correct.raise_()  # Last among its siblings, and so last in the tab order.
        view.refused.connect(self.problem.say)
        return view

    def _ways_view(self) -> WaysView:
        if self.ways is None:
            self.ways = self._added(WaysView(self._session), self._ways_slot.addWidget)
            self.ways.adopted.connect(self.crossed)
            self.ways.own_link_wanted.connect(self._own_link)
        return self.ways

    def _take_successors(self) -> None:
        assert self._contract
        self.crossed.emit(on_successors(self._contract, self._session.library))

    def _own_link(self, series: str) -> None:
        from pvc_desktop.ui.working.link_dialog import LinkDialog

        assert self._contract
        others = [link for link in self._contract.links if link.series != series]
        dialog = LinkDialog(self, self._session, others, series=series)
        if dialog.run():
            self.crossed.emit(replace(self._contract, links=(*others, dialog.link)))
