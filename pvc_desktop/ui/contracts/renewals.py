"""A maintenance contract's prices, year by year."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from pvc_desktop.errors import Faults
from pvc_desktop.formats import fields as f
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import money
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.lot_price import UnitPrice
from pvc_desktop.pricing.renewals import Year, schedule
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import Note, button, column, grow, row
from pvc_desktop.ui.working.panel import WorkingPanel
from pvc_desktop.workflows.statements.statements import Request


class ItemYear(NamedTuple):
    code: str
    year: Year


class ConfirmDialog(Dialog):
    def __init__(self, parent: QWidget, opened: OpenContract, chosen: ItemYear) -> None:
        super().__init__(parent, f"Confirm the price for year {chosen.year.number}", "Confirm")
        self._open, self._chosen = opened, chosen
        hint = "Later years start from it. Leave it empty to follow the formula."
        self.arrange(self.form.line("price", "Price as agreed, ₹ a unit", hint, "money"), width=380)
        self.form.fill({"price": money(chosen.year.price) if chosen.year.price else ""})

    def finish(self) -> None:
        with f.reading(self.form.data()) as fields:
            price = fields.optional("price", f.price)
        contract, number = self._open.contract, self._chosen.year.number
        item = contract.item(self._chosen.code)
        confirmed = {year: each for year, each in {**item.confirmed, number: price}.items() if each}
        self._open.change(contract.with_item(replace(item, confirmed=confirmed)), f"the price for year {number}")


class RenewalsTab(QWidget):
    def __init__(self, opened: OpenContract) -> None:
        super().__init__()
        self._open = opened
        columns: list[ListColumn[ItemYear]] = [
            ListColumn("Item", lambda each: each.code, 80),
            ListColumn("Year", lambda each: f"{each.year.number:2}", 56),
            ListColumn("From", lambda each: each.year.start, 110),
            ListColumn("To", lambda each: each.year.end, 110),
            ListColumn("By the formula ₹", lambda each: each.year.by_formula, 140, right=True),
            ListColumn("Price ₹", lambda each: each.year.price, 140, right=True),
            ListColumn("Status", self._status),
        ]
        self.problem = Note(look="fault")
        self.list = ListView("Renewals", ListModel(columns), lambda each: (each.code, each.year.number))
        self.panel = WorkingPanel(opened.session, pinned=False)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.list)
        splitter.addWidget(self.panel)
        splitter.setSizes([300, 600])
        self._buttons = [button("C&onfirm a price…", self._confirm), button("Statement for this &year…", self.state)]
        layout = column(row(*self._buttons, None), self.problem, grow(splitter))
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.setFocusProxy(self.list)
        self.list.chosen.connect(self._show_working)
        self.list.opened.connect(self._buttons[0].click)
        self.panel.crossed.connect(lambda contract: attempt(self, lambda: opened.adopt(contract)))

    def _issued_as(self, each: ItemYear) -> str:
        renewed = self._open.ledger.renewed.get(each.code, {}).get(each.year.number)
        return renewed.number if renewed else ""

    def _to_revise(self, each: ItemYear) -> bool:
        return (each.code, each.year.number) in self._open.ledger.revisions

    def _status(self, each: ItemYear) -> str:
        year = each.year
        if self._to_revise(each):
            return f"Issued as {self._issued_as(each)}. Its price has changed since, so issue a revision"
        if year.number == 1 or self._issued_as(each):
            return f"Issued as {self._issued_as(each)}" if year.number > 1 else "The first year's price"
        if year.confirmed:
            return "Negotiated" if year.negotiated else "Confirmed"
        return (
            "By the formula" if year.price else "Waits for index values" if year.unit else "Waits for the year before"
        )

    def reload(self) -> None:
        pricer, years, faults = self._open.pricer, [], Faults()
        for item in pricer.contract.items:
            if item.renews(pricer.library):
                with faults.at():
                    years += [ItemYear(item.code, year) for year in schedule(pricer, item)]
        self.problem.say("\n".join(fault.text for fault in faults))
        first_open = next(
            (
                (e.code, e.year.number)
                for e in years
                if self._to_revise(e) or (e.year.number > 1 and not self._issued_as(e))
            ),
            None,
        )
        self.list.show_things(years, None if self.list.current else first_open)

    def _show_working(self) -> None:
        chosen, opened = self.list.current, self._open
        for each in self._buttons:
            each.setEnabled(chosen is not None and chosen.year.number > 1 and not self._issued_as(chosen))
        if chosen and self._to_revise(chosen):
            self._buttons[1].setEnabled(True)
        if chosen is None or chosen.year.unit is None:
            self.panel.show_nothing(f"{self._status(chosen)}." if chosen else "")
            return
        code, year = chosen

        def reprice(contract: Contract) -> UnitPrice | None:
            pricer = opened.ledger.with_contract(contract).pricer
            return schedule(pricer, pricer.contract.item(code))[year.number - 1].unit

        reason = f"From {show_date(year.previous_start)}, when the year before began, to {show_date(year.start)}."
        doubts = opened.ledger.review(opened.ledger.renewal(code, year.number, date.today()))
        self.panel.show_unit(
            chosen.year.unit, opened.contract, opened.contract.item(code), reprice, [reason], True, doubts
        )

    def _confirm(self) -> None:
        assert self.list.current
        ConfirmDialog(self, self._open, self.list.current).run()

    def state(self) -> None:
        from pvc_desktop.ui.statements.issue_dialog import prepare_statement

        if chosen := self.list.current:
            prepare_statement(
                self, self._open.session, Request(self._open.id, renewal=(chosen.code, chosen.year.number))
            )
