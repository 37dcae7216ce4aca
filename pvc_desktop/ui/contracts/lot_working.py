"""The working of one lot, with a tab for each part if it spans instalments."""

from collections.abc import Sequence

from PySide6.QtWidgets import QTabBar, QWidget

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, rupees
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.lot_price import LotPrice, UnitPrice
from pvc_desktop.ui.contracts.lots_model import has_due_from_order
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import column, grow
from pvc_desktop.ui.working.panel import WorkingPanel
from pvc_desktop.wording import explain
from pvc_desktop.wording.dates import dates_note
from pvc_desktop.wording.remarks import on_returns


def _part_name(part: LotPrice) -> str:
    amount = "waiting" if part.due is None else rupees(part.due)
    return f"{grouped(part.lot.quantity)} due {show_date(part.lot.extended_to or part.lot.due)}: {amount}"


class LotWorking(QWidget):
    def __init__(self, opened: OpenContract) -> None:
        super().__init__()
        self._open = opened
        self._shown: tuple[LotPrice, Sequence[Doubt], Contract] | None = None
        self.parts = QTabBar(expanding=False, drawBase=False)
        self.parts.setAccessibleName("Parts of the lot")
        self.parts.hide()
        self.panel = WorkingPanel(opened.session, pinned=False)
        self.setLayout(column(self.parts, grow(self.panel), gap=2))
        self.parts.currentChanged.connect(self._show_part)
        self.panel.crossed.connect(lambda contract: attempt(self, lambda: opened.adopt(contract)))

    def show_nothing(self, text: str) -> None:
        self._shown = None
        self.parts.hide()
        self.panel.show_nothing(text)

    def show_lot(self, price: LotPrice, doubts: Sequence[Doubt]) -> None:
        if self._shown and self._shown[0] is price and self._shown[1:] == (doubts, self._open.contract):
            return
        same_lot = self._shown and self._shown[0].lot.key == price.lot.key and self.parts.count() == len(price.parts)
        waiting = next((at for at, part in enumerate(price.parts) if part.due is None), 0)
        at = self.parts.currentIndex() if same_lot else waiting
        self._shown = price, doubts, self._open.contract
        self.parts.blockSignals(True)
        while self.parts.count():
            self.parts.removeTab(0)
        for number, part in enumerate(price.parts, 1):
            self.parts.addTab(f"Part {number} · {_part_name(part)}")
        self.parts.setCurrentIndex(at)
        self.parts.blockSignals(False)
        self.parts.setVisible(bool(price.parts))
        self._show_part()

    def _show_part(self) -> None:
        assert self._shown
        (price, doubts, _), opened, at = self._shown, self._open, max(self.parts.currentIndex(), 0)
        part, item = price.portions[at], opened.contract.item(price.lot.item)
        if part.unit is None or part.delivery is None:
            self.panel.show_nothing(explain.waits_for(part))
            return

        def reprice(contract: Contract) -> UnitPrice | None:
            return opened.ledger.with_contract(contract).pricer.price_or_refuse(price.lot).portions[at].unit

        reasons = [dates_note(part)]
        if has_due_from_order(price):
            origin = "the item's delivery schedule" if item.schedule else "the order's details"
            reasons.append(f"The due date comes from {origin}.")
        if price.lot.agreed is not None:
            reasons.append(
                f"{rupees(price.lot.agreed)} is due for the lot as agreed, in place of what the clause gives."
            )
        if price.lot.returns:
            reasons.append(on_returns(price.lot))
        if amendment := item.amendment_on(part.delivery.ready):
            reasons.append(f"The price is {rupees(amendment.price)}, as amended from {show_date(amendment.start)}.")
        self.panel.show_unit(part.unit, opened.contract, item, reprice, reasons, doubts=doubts)
