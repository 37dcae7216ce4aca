"""The report on the screen, with a tab for each of its tables."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import Any

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTabWidget, QWidget

from pvc_desktop.notation.months import show_financial_year
from pvc_desktop.pricing.report import Report
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import save_document
from pvc_desktop.ui.kit.grid import Role
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Choice, Note, button, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.wording import report_tables
from pvc_desktop.wording.report_tables import ReportRow, ReportTable, Shown
from pvc_desktop.workflows.statements import reports

_WORDS = ("Purchaser", "Note", "Year")


class _Rows(ListModel[ReportRow]):
    def cell(self, row: int, column: int, role: int) -> Any:
        if role == Role.FontRole and self.things[row].is_total:
            font = QFont()
            font.setBold(True)
            return font
        return super().cell(row, column, role)


def _cell(at: int, each: ReportRow) -> Shown:
    return each.cells[at]


def _view(table: ReportTable) -> ListView[ReportRow]:
    columns: list[ListColumn[ReportRow]] = [
        ListColumn(title, partial(_cell, at), 0 if title in _WORDS else 80, title.endswith("₹"))
        for at, title in enumerate(table.titles)
    ]
    view = ListView(table.name, _Rows(columns), id, "There are no contracts yet.")
    view.horizontalHeader().setSectionsClickable(False)  # Totals stand under their own rows.
    view.show_things(table.rows)
    return view


class ReportDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, years: Iterable[int]) -> None:
        self.report = run_task(parent, "Adding up the contracts", lambda: reports.report(session.books, date.today()))
        super().__init__(parent, "Report")
        self._session, self.tabs, self.notes = session, QTabWidget(), Note()
        self.year = Choice("Year", {"": "All years"} | {str(y): show_financial_year(y) for y in sorted(years)[::-1]})
        self.year.activated.connect(lambda: attempt(self, self._choose_year))
        exports = [button("Export a &workbook…", self._export_workbook), button("Export a &PDF…", self._export_pdf)]
        self.arrange(row(self.year, grow(self.notes), gap=14), grow(self.tabs), width=1320, height=680, beside=exports)
        self._show()

    def _made(self, with_lots: bool = False) -> Report:
        books, year = self._session.books, int(self.year.key) if self.year.key else None
        return run_task(self, "Adding up the contracts", lambda: reports.report(books, date.today(), year, with_lots))

    def _choose_year(self) -> None:
        try:
            self.report = self._made()
        finally:
            self.year.pick(str(self.report.year or ""))
        self._show()

    def _show(self) -> None:
        while old := self.tabs.widget(0):
            self.tabs.removeTab(0)
            old.deleteLater()
        for table in report_tables.tables(self.report):
            self.tabs.addTab(_view(table), table.name)
        self.notes.say(report_tables.notes(self.report))

    def _export_workbook(self) -> None:
        report = self._made(with_lots=True)
        workbook = run_task(self, "Making the workbook", lambda: reports.as_workbook(report))
        save_document(self, self._session.say, report_tables.title(report), ".xlsx", workbook)

    def _export_pdf(self) -> None:
        pdf = run_task(self, "Making the PDF", lambda: reports.as_pdf(self.report))
        save_document(self, self._session.say, report_tables.title(self.report), ".pdf", pdf)
