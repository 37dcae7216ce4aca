"""A bill of work done: its number and dates once, then a value for each class of work."""

from contextlib import suppress

from PySide6.QtWidgets import QGridLayout, QWidget

from pvc_desktop.errors import Fault, Faults, Refused
from pvc_desktop.notation.numbers import ZERO, money, signed_rupees
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.clause import KINDS
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.ui.contracts.lots_model import LotsModel
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import LEFT, RIGHT, Label, Note, column, grow, row, scrolling
from pvc_desktop.workflows.editing.lots import read_cells


class BillDialog(Dialog):
    def __init__(self, parent: QWidget, opened: OpenContract, model: LotsModel) -> None:
        super().__init__(parent, "Add a bill", "Add the bill")
        self._open, self._model = opened, model
        self._items = [item for item in opened.contract.items if item.by_value]
        form, clauses = self.form, opened.session.library.clauses
        words = next((clauses[item.clause].words for item in self._items if item.clause), KINDS["works"])
        self._amounts = [Label(look="muted") for _ in self._items]
        self.total = Label(look="heading")
        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(2, 130)
        for across, title in enumerate(("Class of work", "Value ₹, before GST", "Variation ₹")):
            grid.addWidget(Label(title, "name"), 0, across, RIGHT if across == 2 else LEFT)
        for at, item in enumerate(self._items):
            name = " · ".join(
                filter(None, (item.code, item.description or (item.clause and clauses[item.clause].title)))
            )
            field = form.line(f"values.{at}", f"Value of {name}", kind="money")
            field.name.hide()
            field.setFixedWidth(170)
            grid.addWidget(Note(name, ""), at + 1, 0)
            grid.addWidget(field, at + 1, 1)
            grid.addWidget(self._amounts[at], at + 1, 2, RIGHT)
        self.arrange(
            row(
                grow(form.line("lot", "Bill number")),
                grow(form.line("notified", words.ready, kind="date")),
                grow(form.line("due", f"{words.due} (optional)", kind="date")),
            ),
            row(
                grow(form.line("invoice", "Invoice (optional)")),
                grow(form.line("invoice_date", "Invoice date (optional)", kind="date")),
                None,
            ),
            grow(scrolling(column(grid, None))),
            row(None, self.total),
            width=720,
            height=min(290 + 38 * len(self._items), 640),
        )
        form["lot"].setFocus()
        form.edited.connect(self.guard_typing)
        form.edited.connect(self._show_amounts)

    def _lots(self) -> dict[int, Lot]:
        """By the item's place in the list. A fault in a value stands beside that value."""
        data, faults, lots = self.form.data(), Faults(), {}
        values = data.pop("values", {})
        ready = "despatched" if self._open.contract.terms.ready_on == "despatch" else "notified"
        data[ready] = data.pop("notified", "")
        for at, value in values.items():
            try:
                lots[int(at)] = read_cells(
                    data | {"item": self._items[int(at)].code, "value": value}, self._open.ledger
                )
            except Refused as refusal:
                places = {"value": f"values.{at}", "despatched": "notified"}
                faults += (Fault(fault.text, places.get(fault.place, fault.place)) for fault in refusal.faults)
        if not values:
            faults.add("Give the value of at least one class of work.")
        faults.refuse()
        return lots

    def _show_amounts(self) -> None:
        prices: dict[int, LotPrice] = {}
        with suppress(Refused):
            prices = {at: self._open.pricer.price(lot) for at, lot in self._lots().items()}
        for at, label in enumerate(self._amounts):
            price = prices.get(at)
            label.setText("" if not price or price.closed else "waits" if price.due is None else money(price.due))
        dues = [price.due for price in prices.values() if not price.closed]
        known = [due for due in dues if due is not None]
        self.total.setText(f"Variation {signed_rupees(sum(known, ZERO))}" if known and known == dues else "")

    def finish(self) -> None:
        lots = list(self._lots().values())
        stored = {lot.key for lot in self._open.ledger.lots} | self._open.ledger.claims.keys()
        if twice := [lot.item for lot in lots if lot.key in stored]:
            raise Refused(
                Fault(f"This bill has a value for {listed(twice, 4)} already. Correct that in the grid.", "lot")
            )
        self._model.merge(lots, "adding a bill")
