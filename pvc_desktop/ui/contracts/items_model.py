"""The items grid's columns."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import Any, cast

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, money
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Item
from pvc_desktop.ui.contracts.rows_model import RowsModel
from pvc_desktop.workflows.contracts.lot_filter import in_number_order
from pvc_desktop.workflows.editing.item_rows import WEIGHT, ItemRows, choices_in, lost_with_clause
from pvc_desktop.workflows.editing.rows import Edit

_TITLES = {
    "code": "Code",
    "description": "Description",
    "unit": "Unit",
    "quantity": "Quantity",
    "price": "Price ₹",
    "clause": "Clause",
    "gst_percent": "GST %",
    "start": "First year from",
    "years": "Years",
    "remark": "Remark",
}


def _remark_on(item: Item) -> str:
    parts = [choices_in(item)]
    if item.schedule:
        total = sum((instalment.quantity for instalment in item.schedule), ZERO)
        of = f" for {grouped(total)} of {grouped(item.quantity)}" if item.quantity and total != item.quantity else ""
        parts.append(f"{counted(len(item.schedule), 'instalment')}{of}, to {show_date(item.schedule[-1].due)}")
    parts += (f"{money(each.price)} from {show_date(each.start)}" for each in item.amendments)
    return "; ".join(filter(None, parts))


class ItemsModel(RowsModel[Item]):
    noun = "item"
    worked_out = ("remark",)

    @property
    def kind(self) -> ItemRows:
        return cast(ItemRows, super().kind)

    def make_kind(self) -> ItemRows:
        return ItemRows(self._open.ledger)

    def _clauses(self) -> list[Clause]:
        """Those of unsaved rows too, which may be waiting for a factor."""
        clauses = self._open.ledger.snapshot.library.clauses
        found = [clauses[name] for name in dict.fromkeys(item.clause for item in self.kind.things) if name]
        for name in dict.fromkeys(row.typed.get("clause", "") for row in self.rows if row.typed):
            with suppress(Refused):
                found += filter(None, [self.kind.clause_named(name)])
        return found

    def columns(self) -> list[str]:
        clauses = self._clauses()
        typed = [name for row in self.rows if row.typed for name in row.typed] + [self.typing_in]
        wanted = {*self.asked_for, *typed}
        if any(clause.renews for clause in clauses):
            wanted |= {"start", "years"}
        if "gst_percent" in self.names or any(item.gst_percent is not None for item in self.kind.things):
            wanted.add("gst_percent")
        factors = [WEIGHT + term.symbol for clause in clauses if clause.additive for term in clause.terms]
        factors += (name for name in typed if name.startswith(WEIGHT))
        showing = [name for name in self.names if name in factors]
        seldom = [name for name in ("gst_percent", "start", "years") if name in wanted]
        return [*list(_TITLES)[:6], *dict.fromkeys([*showing, *factors]), *seldom, "remark"]

    def title(self, name: str) -> str:
        return f"{name.removeprefix(WEIGHT)} factor" if name.startswith(WEIGHT) else _TITLES.get(name, name)

    def is_figure(self, name: str) -> bool:
        return name in ("quantity", "price", "gst_percent", "years") or name.startswith(WEIGHT)

    def result(self, at: int, name: str) -> str:
        item = self.row(at).stored
        return _remark_on(item) if item else ""

    def order_by(self, name: str) -> Callable[[Item], Any]:
        if name.startswith(WEIGHT):
            return lambda item: item.options.weights.get(name.removeprefix(WEIGHT))
        if name in ("code", "description", "unit", "clause"):
            return lambda item: in_number_order(self.kind.as_cells(item)[name]) or None
        return (lambda item: _remark_on(item) or None) if name == "remark" else attrgetter(name)

    def store(self, edit: Edit[Item], ask: bool) -> None:
        contract = self._open.contract
        if ask and (lost := lost_with_clause((old, edit.now[key]) for key, old in edit.was.items() if key in edit.now)):
            self._open.ask(lost)
        self._open.store(contract, replace(contract, items=tuple(edit.applied(contract.items))), ask)
