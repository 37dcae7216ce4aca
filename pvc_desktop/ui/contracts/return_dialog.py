"""Records that some of a lot was rejected, or came back."""

from PySide6.QtWidgets import QWidget

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.lot import returns_as_text
from pvc_desktop.notation.numbers import ONE, grouped
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.contract import Lot, Return
from pvc_desktop.ui.contracts.lots_model import LotsModel
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.workflows.editing.lots import as_cells, read_cells


class ReturnDialog(Dialog):
    def __init__(self, parent: QWidget, opened: OpenContract, model: LotsModel, at: int, lot: Lot) -> None:
        super().__init__(parent, f"Record a return from lot {lot.lot} of {lot.item}", "Record the return")
        self._open, self._model, self._at, self._lot = opened, model, at, lot
        left = joined(grouped(lot.kept), opened.contract.item(lot.item).unit)
        self.arrange(
            self.form.line("returned", "Quantity rejected or returned", f"Of {left}.", "number"),
            self.form.line(
                "returned_on", "On (optional)", "A replacement after this day takes its place in a schedule.", "date"
            ),
            self.form.line("returned_ref", "Credit note or other reference (optional)"),
        )
        self.form["returned"].setFocus()

    def finish(self) -> None:
        with f.reading(self.form.data()) as fields:
            quantity, day = fields.need("returned", f.positive, ONE), fields.optional("returned_on", f.day)
            new = Return(quantity, day, fields.get("returned_ref", f.line, ""))
        cells = returns_as_text(self._lot._replace(returns=(*self._lot.returns, new)))
        read_cells(as_cells(self._lot) | cells, self._open.ledger)
        self._model.edit({self._at: cells}, "the return")
