"""The lots grid's columns: what is typed, and what is worked out from it."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from operator import attrgetter
from typing import Any

from PySide6.QtGui import QColor

from pvc_desktop.checking.doubts import KINDS, Doubt
from pvc_desktop.formats.lot import RETURN_CELLS
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money
from pvc_desktop.notation.words import capitalised, counted, listed
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import SETTLED, Lot, LotKey
from pvc_desktop.pricing.lines import Line, due_for, line_for
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.contracts.rows_model import RowsModel
from pvc_desktop.ui.kit.grid import Index, Role
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.wording import explain
from pvc_desktop.workflows.contracts.lot_filter import in_number_order
from pvc_desktop.workflows.editing.lot_rows import LotRows
from pvc_desktop.workflows.editing.rows import Edit

TITLES = {
    "lot": "Lot",
    "item": "Item",
    "quantity": "Quantity",
    "value": "Value ₹",
    "notified": "Notified",
    "despatched": "Despatched",
    "due": "Due",
    "extended_to": "Extended to",
    "installation_notified": "Installed",
    "installation_due": "Install by",
    "invoice": "Invoice",
    "invoice_date": "Invoice date",
    "gst_percent": "GST %",
    "claimed": "Claimed before ₹",
    "claimed_ref": "Outside claim no.",
    "agreed": "Agreed ₹",
    "agreed_ref": "Agreed in",
    "returned": "Returned",
    "returned_on": "Returned on",
    "returned_ref": "Return ref.",
    "day": "Priced at",
    "variation": "Variation ₹",
    "amount": "Amount ₹",
    "remark": "Remark",
}
_TWO_LINES = {"claimed": "Claimed\nbefore ₹", "claimed_ref": "Outside\nclaim no."}
# These are shown for typing the first lots, and afterwards only where some lot has them.
USUAL = ("notified", "despatched", "due", "extended_to", "invoice", "invoice_date")
_SELDOM = ("value", "gst_percent", "claimed", "claimed_ref", "agreed", "agreed_ref")
_FIGURES = ("quantity", "value", "gst_percent", "claimed", "agreed", "returned", "variation", "amount")
_RESULTS = {"day": attrgetter("day"), "variation": attrgetter("unit_variation")}


def has_due_from_order(price: LotPrice) -> bool:
    """From its item's schedule, or the whole order's date."""
    return bool(price.delivery and price.delivery.due and not (price.lot.due or price.lot.extended_to))


def priced_at(price: LotPrice) -> str:
    days = {part.day for part in price.portions}
    return show_date(price.day) if len(days) == 1 else counted(len(days), "date")


def _still_open(line: Line) -> str:
    if not line.claimed_before:
        return "to claim"
    return "over-claimed" if line.amount < 0 else "more to claim"


class LotsModel(RowsModel[Lot]):
    noun = "lot"
    worked_out = (*_RESULTS, "amount", "remark")

    def __init__(self, opened: OpenContract) -> None:
        super().__init__(opened)
        self.doubts: dict[LotKey, list[Doubt]] = {}
        self._needed: set[str] = set()

    def make_kind(self) -> LotRows:
        return LotRows(self._open.ledger)

    def columns(self) -> list[str]:
        """A column that has been needed stays, so that none goes from under the cursor."""
        ledger, items = self._open.ledger, self._open.contract.items
        wanted = {*self.asked_for, *self._needed, *(name for row in self.rows if row.typed for name in row.typed)}
        wanted |= {n for n in _SELDOM if n not in wanted and set(map(attrgetter(n), ledger.lots)) - {None, ""}}
        wanted |= {"value"} if any(item.by_value for item in items) else set()
        wanted |= {"claimed_ref"} if "claimed" in self.asked_for else set()
        wanted |= {"agreed_ref"} if "agreed" in wanted else set()
        wanted |= {"returned"} if any(lot.returns for lot in ledger.lots) else set()
        wanted |= set(RETURN_CELLS) if "returned_on" in self.asked_for else set()
        hidden = {*_SELDOM, *RETURN_CELLS} - wanted
        if ledger.lots:
            wanted |= {"due"} if any(item.schedule for item in items) else set()
            hidden |= {name for name in USUAL if name not in wanted and not any(map(attrgetter(name), ledger.lots))}
            if "invoice" not in wanted and all(lot.invoice == lot.lot for lot in ledger.lots):
                hidden.add("invoice")
        if not any(ledger.snapshot.library.clauses[item.clause].has_installation for item in items if item.clause):
            hidden |= {"installation_notified", "installation_due"}
        if items and all(item.by_value for item in items) and all(lot.value for lot in ledger.lots):
            hidden |= {"quantity", "variation"} - {n for row in self.rows if row.typed for n in row.typed}
        self._needed = TITLES.keys() - hidden
        return [name for name in TITLES if name not in hidden]

    def drop_empty_columns(self) -> None:
        """At the next reload."""
        self._needed = set()

    def title(self, name: str) -> str:
        clauses, items = self._open.session.library.clauses, self._open.contract.items
        if name == "notified" and {clauses[item.clause].kind for item in items if item.clause} == {"measured"}:
            return "Measured"
        return TITLES[name]

    def heading(self, column: int, role: int) -> Any:
        folded = _TWO_LINES.get(self.names[column]) if role == Role.DisplayRole else None
        return folded or super().heading(column, role)

    def is_figure(self, name: str) -> bool:
        return name in _FIGURES

    def first_cells(self) -> Mapping[str, str]:
        items = self._open.contract.items
        return {"item": items[0].code} if len(items) == 1 else {}

    def store(self, edit: Edit[Lot], ask: bool) -> None:
        self._open.store_lots(edit, ask)

    def price(self, at: int) -> LotPrice | None:
        row = self.row(at)
        if row.stored is None or row.typed:
            return None
        # A schedule is shared out among all of an item's lots, so a few of them cannot be priced alone.
        unknown = self._open.partly_read and self._open.contract.item(row.stored.item).schedule
        return None if unknown else self._open.pricer.price(row.stored)

    def order_by(self, name: str) -> Callable[[Lot], Any]:
        pricer, own = self._open.pricer, attrgetter(name)

        def due(lot: Lot) -> Any:
            delivery = None if lot.due else pricer.price(lot).delivery
            return delivery.due if delivery else lot.due

        if name in _RESULTS:
            return lambda lot: _RESULTS[name](pricer.price(lot))
        if name == "amount":
            return lambda lot: self._amount(pricer.price(lot))
        if name in RETURN_CELLS:
            return lambda lot: (lot.returns and lot.returns[0][RETURN_CELLS.index(name)]) or None
        if name == "remark":
            return lambda lot: self._remark_on(pricer.price(lot))
        if name == "claimed":
            return lambda lot: Decimal("Infinity") if lot.settled else lot.claimed
        if name in ("lot", "item", "invoice", "claimed_ref", "agreed_ref"):
            return lambda lot: in_number_order(own(lot)) or None
        return due if name == "due" else own

    def cell(self, row: int, column: int, role: int) -> Any:
        """A due date from the order is shown in brackets. It is not the cell's own, to be edited or copied."""
        scheduled = self.names[column] == "due" and role in (Role.DisplayRole, Role.ForegroundRole)
        if scheduled and (price := self.price(row)) and price.delivery and has_due_from_order(price):
            text = counted(len(price.parts), "date") if price.parts else show_date(price.delivery.due)
            return f"({text})" if role == Role.DisplayRole else QColor(colours().muted)
        shown = super().cell(row, column, role)
        # The files' word for it reads as paid.
        return "closed" if role == Role.DisplayRole and self.names[column] == "claimed" and shown == SETTLED else shown

    def result(self, at: int, name: str) -> str:
        if (price := self.price(at)) is None:
            return ""
        if name == "remark":
            return "…" if self._open.partly_read else self._remark_on(price)
        if name == "day":
            return priced_at(price)
        amount = self._amount(price) if name == "amount" else _RESULTS[name](price)
        return "" if amount is None else money(amount)

    def _amount(self, price: LotPrice) -> Decimal | None:
        claims = self._open.ledger.claims.get(price.lot.key, NO_CLAIMS)
        return due_for(price, claims) if claims.is_known else price.due

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        super().setData(index, value, role)
        lot, typed = (
            self.row(index.row()).stored,
            figure(str(value)) if self.names[index.column()] == "claimed" else None,
        )
        if (
            lot
            and typed is not None
            and typed != lot.claimed
            and (line := self._open.ledger.history.issued_as(lot.key, typed))
        ):
            self._open.session.say(f"That is the claim on {line.reference}, which is deducted already.")
        return True

    def show_doubts(self, doubts: Iterable[Doubt]) -> None:
        self.doubts = {}
        for doubt in doubts:
            for key in doubt.lots:
                self.doubts.setdefault(key, []).append(doubt)
        self.all_changed()

    def doubts_at(self, at: int) -> list[Doubt]:
        stored = self.row(at).stored
        return self.doubts.get(stored.key, []) if stored else []

    def needs_a_look(self, at: int) -> bool:
        return bool(self.row(at).typed or self.doubts_at(at))

    def _remark_on(self, price: LotPrice) -> str:
        key = price.lot.key
        check = "".join(f"Check: {KINDS[kind]}. " for kind in dict.fromkeys(d.kind for d in self.doubts.get(key, ())))
        claims = self._open.ledger.claims.get(key, NO_CLAIMS)
        line = line_for(self._open.contract, key, price, claims)
        if price.due is None:
            return check + explain.waits_for(price) + (" Its claim is to be taken back." if line else "")
        done = f"issued in {listed(claims.numbers)}" if claims.issued else "claimed before"
        by_schedule = has_due_from_order(price) and bool(self._open.contract.item(key.item).schedule)
        units = [part.unit for part in price.portions if part.unit]
        remarks = {
            done if line is None else _still_open(line): True,
            "as agreed": price.lot.agreed is not None,
            "late": price.late,
            **{step.name: True for unit in units for step in unit.adjustments},
            "provisional": any(unit.provisional for unit in units),
            f"in {len(price.parts)} parts" if price.parts else "due by schedule": by_schedule or bool(price.parts),
            f"{grouped(price.lot.returned)} returned": bool(price.lot.returns),
        }
        return check + capitalised(", ".join(remark for remark, applies in remarks.items() if applies))
