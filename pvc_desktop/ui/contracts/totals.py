"""What is due, claimed and still to claim on a contract."""

from collections.abc import Iterator
from time import monotonic

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from pvc_desktop.notation.numbers import money
from pvc_desktop.ui.kit.slices import Slices
from pvc_desktop.ui.kit.tasks import PATIENCE
from pvc_desktop.ui.kit.widgets import Label, button, column, holder, row
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.contracts.ledgers import Ledger

MOST_LOTS_AT_ONCE = 500
_AFTER_PAINTING_MS = 100
_AFTER_TYPING_MS = 400


class Totals(QWidget):
    """A long contract shows its rows first, then its totals, then its doubts. No earlier total is left showing."""

    added_up = Signal()
    reviewed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.figures = {name: Label(look="figure") for name in ("Due", "Claimed", "To claim")}
        for figure in self.figures.values():
            figure.setFixedHeight(24)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setObjectName("thin")
        self.bar.setAccessibleName("Pricing the lots")
        self.bar.setFixedSize(110, 8)
        self._progress = holder(row(Label("Pricing", "muted"), self.bar, button("Cancel", self._cancel, "link")))
        self._resume = button("Add up the lots", lambda: self.show_ledger(self._ledger), "link")
        columns = (column(Label(f"{name} ₹", "muted"), figure, gap=0) for name, figure in self.figures.items())
        self.setLayout(row(self._progress, self._resume, *columns, gap=20))
        self.slices = Slices(self)
        self.show_nothing("")

    def show_nothing(self, mark: str) -> None:
        self.slices.stop()
        self._progress.hide()
        self._resume.hide()
        for figure in self.figures.values():
            figure.setText(mark)

    def show_ledger(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.show_nothing("…")
        if ledger.untallied > MOST_LOTS_AT_ONCE:
            self.slices.start(self._adding_up(), _AFTER_PAINTING_MS)
        else:
            self._show()

    def _cancel(self) -> None:
        self.show_nothing("–")
        self._resume.show()

    def _adding_up(self) -> Iterator[None]:
        started = monotonic()
        for share in self._ledger.adding_up():
            if monotonic() - started > PATIENCE:
                self.bar.setValue(int(100 * share))
                self._progress.show()
            yield None
        self._progress.hide()
        self._show()

    def _show(self) -> None:
        balance = balance_of(self._ledger)
        for figure, amount in zip(self.figures.values(), (balance.due, balance.claimed, balance.to_claim), strict=True):
            figure.setText(money(amount))
        self.added_up.emit()
        self.slices.start(self._reviewing(), _AFTER_TYPING_MS)
        if len(self._ledger.lots) <= MOST_LOTS_AT_ONCE:
            self.slices.finish()

    def _reviewing(self) -> Iterator[None]:
        for doubts in self._ledger.reviewing():
            if doubts is not None:
                self.reviewed.emit(doubts)
            yield None
