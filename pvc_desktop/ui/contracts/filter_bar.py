"""The search box and lists that choose among a contract's lots."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.contract import Contract, Lot
from pvc_desktop.ui.kit.widgets import Choice, button, column, grow, row, search_box
from pvc_desktop.workflows.contracts.lot_filter import STATUSES, LotFilter, bills


class FilterBar(QWidget):
    """A list with nothing to choose between is hidden. What is chosen stays on its list, even with no lot left."""

    changed = Signal()

    def __init__(self, statuses: Iterable[str] = STATUSES, narrow: bool = False) -> None:
        super().__init__()
        self.search = search_box("Search lots", self.changed.emit)
        self.item, self.bill = Choice("Item", {"": "All items"}), Choice("Bill", {"": "All bills"})
        self.status = Choice("Status", {"": "Any status"} | {key: STATUSES[key] for key in statuses})
        self._clear = button("Clear", lambda: self.set(LotFilter()), "link")
        lists = (self.item, self.bill, self.status)
        for choice in lists:
            choice.activated.connect(self.changed)
            choice.setMinimumContentsLength(6 if narrow else 9)
        if narrow:
            self.setLayout(column(row(grow(self.search), self._clear), row(*map(grow, lists), gap=4), gap=4))
        else:
            self.setLayout(row(grow(self.search), *map(grow, lists), self._clear, gap=6))
        self._clear.hide()
        self.changed.connect(self._fit)

    def _fit(self) -> None:
        self._clear.setVisible(any(self.chosen))

    @property
    def chosen(self) -> LotFilter:
        return LotFilter(self.search.text().strip(), self.item.key, self.bill.key, self.status.key)

    def set(self, chosen: LotFilter) -> None:
        """A part that is not on offer is left empty."""
        self.blockSignals(True)
        self.search.setText(chosen.words)
        for choice, key in zip((self.item, self.bill, self.status), chosen[1:], strict=True):
            choice.pick(key if choice.findData(key) >= 0 else "")
        self.blockSignals(False)
        self.changed.emit()

    def offer(self, contract: Contract, lots: Sequence[Lot]) -> None:
        used = {lot.item for lot in lots}
        items = {i.code: f"{i.code}  {' '.join(i.description.split())[:60]}" for i in contract.items if i.code in used}
        for choice, name, found in ((self.item, "item", items), (self.bill, "bill", bills(lots))):
            kept = {choice.key: choice.currentText()} if choice.key else {}
            choice.offer({"": f"All {name}s"} | found | kept)
            choice.setVisible(len(found) > 1 or bool(kept))


def how_many(shown: int, of: int) -> str:
    return counted(of, "lot") if shown == of else f"{shown} of {counted(of, 'lot')}"
