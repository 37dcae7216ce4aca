"""An item's price by month of delivery, and the estimate for its undelivered balance."""

from datetime import date

from PySide6.QtWidgets import QTabWidget, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.pricing.outlook import MonthPrice, Outlook, Share, outlook
from pvc_desktop.ui.contracts.price_chart import PriceChart
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.widgets import Choice, Label, Note, card, column, grow, holder, row
from pvc_desktop.wording import outlook as words
from pvc_desktop.workflows.contracts.ledgers import Ledger

_MONTHS: list[ListColumn[MonthPrice]] = [
    ListColumn("Delivery in", lambda each: str(each.month), 100),
    ListColumn("Quoted", lambda each: each.quoted, 130, right=True),
    ListColumn("By the formula", lambda each: each.by_formula, 130, right=True),
    ListColumn("Payable", lambda each: each.payable, 130, right=True),
    ListColumn("Remark", lambda each: words.remark(each.price)),
]
_SHARES: list[ListColumn[Share]] = [
    ListColumn("Balance", words.lateness, 190),
    ListColumn("Quantity", lambda each: grouped(each.quantity), 90, right=True),
    ListColumn("Priced at", lambda each: str(each.month), 85),
    ListColumn("Unit variation", lambda each: each.price.unit_variation, 115, right=True),
    ListColumn("Estimate", lambda each: each.price.due, 135, right=True),
    ListColumn("Remark", lambda each: words.remark(each.price)),
]
_ROWS_IN_VIEW = 3


class OutlookDialog(Dialog):
    def __init__(self, parent: QWidget, ledger: Ledger, code: str) -> None:
        super().__init__(parent, "Price chart and estimate")
        self._ledger = ledger
        names = {i.code: " ".join(f"{i.code} · {i.description}".split()).rstrip(" ·") for i in ledger.contract.items}
        self.item = Choice("Item", names)
        self.item.pick(code)
        self.chart, self.chart_notes = PriceChart(), Note()
        self.months = ListView("Prices by month", ListModel(_MONTHS), lambda each: each.month)
        self.shares = ListView("The balance", ListModel(_SHARES), words.lateness)
        for listing in (self.months, self.shares):
            listing.horizontalHeader().setSectionsClickable(False)
        self.amount, self.estimate_notes, self.nothing = Label(look="figure"), Note(), Note(look="")
        tabs = QTabWidget()
        tabs.addTab(card(grow(self.chart), self.chart_notes, gap=4), "&Chart")
        tabs.addTab(self.months, "&Figures")
        heading = row(
            Label("Estimated variation on the undelivered balance", "heading"),
            self.amount,
            None,
            Label("An estimate, before GST. It is never on a statement.", "warning"),
            gap=12,
        )
        self._body = holder(column(grow(tabs), card(heading, self.estimate_notes, self.shares, gap=4)))
        top = row(Label("Item", "name"), grow(self.item))
        self.arrange(top, self.nothing, grow(self._body, 1000), None, width=1100, height=700)
        self.item.currentIndexChanged.connect(self._show_item)
        self._show_item()

    def _show_item(self) -> None:
        ledger, code = self._ledger, self.item.key
        self._body.hide()
        try:
            found = outlook(ledger.pricer, ledger.contract.item(code), ledger.by_item.get(code, ()), date.today())
        except Refused as refusal:
            self.nothing.say(" ".join(fault.text for fault in refusal.faults))
        else:
            self.nothing.say("")
            self._show(found)
            self._body.show()

    def _show(self, found: Outlook) -> None:
        self.chart.show_outlook(found, self._ledger.contract.terms)
        self.chart_notes.say(" ".join(words.chart_notes(found)))
        self.months.show_things(found.months)
        self.amount.setText(words.estimate_amount(found))
        self.estimate_notes.say(" ".join(words.estimate_notes(found)))
        shares = found.estimate.shares if found.estimate else ()
        self.shares.show_things(shares)
        self.shares.setVisible(bool(shares))
        rows = self.shares.verticalHeader().defaultSectionSize() * min(len(shares), _ROWS_IN_VIEW)
        self.shares.setFixedHeight(self.shares.horizontalHeader().sizeHint().height() + rows + 4)
