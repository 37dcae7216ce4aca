"""The Indices page: the table, what is still needed, and the ways in and out."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QTabWidget

from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.series import Key
from pvc_desktop.ui.indices.circular_dialog import CircularDialog
from pvc_desktop.ui.indices.needed_tab import NeededTab
from pvc_desktop.ui.indices.table_tab import TableTab
from pvc_desktop.ui.kit.file_dialogs import SHEET_PATTERNS, ask_open_several, save_with
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.kit.widgets import Label, button, column, menu_button, row
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.indices import indices

if TYPE_CHECKING:
    from pvc_desktop.workflows.indices.index_import import IndexFile

_FILES = f"Workbooks, text and circulars (*.pdf {SHEET_PATTERNS})"


class IndicesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, self.needed = TableTab(session), NeededTab(session)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "&Table")
        self.tabs.addTab(self.needed, "Nee&ded")
        adding = {
            "A row of a WPI file…": partial(self._add_series, from_wpi=True),
            "One of your own…": partial(self._add_series, from_wpi=False),
        }
        exporting = {"Excel workbook…": lambda: self._export(".xlsx"), "CSV…": lambda: self._export(".csv")}
        heading = row(
            Label("Indices", "title"),
            None,
            menu_button("&Add a series", adding),
            menu_button("E&xport", exporting),
            button("&Import…", self._ask_import),
            button("Enter a &circular…", self._enter_circular, "primary"),
        )
        self.setLayout(column(heading, self.tabs, margin=16, gap=4))
        self.setFocusProxy(self.table)
        self.table.table_pasted.connect(lambda file: attempt(self, lambda: self._preview(file)))
        self.tabs.currentChanged.connect(self.outdate)
        session.survey.progressed.connect(self._surveyed)

    @property
    def history(self) -> History:
        return self.session.index_history

    def _surveyed(self) -> None:
        if self.session.survey.finished:
            self.outdate()

    def reload(self) -> None:
        needed = len(self.session.survey.needed)
        self.tabs.setTabText(1, f"Nee&ded ({needed})" if needed else "Nee&ded")
        showing = self.table if self.tabs.currentWidget() is self.table else self.needed
        showing.reload()

    def settle(self) -> None:
        self.table.grid.commit_typing()
        QApplication.sendPostedEvents()

    def present(self, subject: object) -> None:
        if isinstance(subject, Path | list):
            self._import([subject] if isinstance(subject, Path) else subject)
        elif subject == "needed":
            self.tabs.setCurrentWidget(self.needed)
        else:
            self._ask_import()

    def _ask_import(self) -> None:
        self._import(ask_open_several(self, "Import index values", _FILES))

    def _enter_circular(self) -> None:
        dialog = CircularDialog(self, self.session)
        if dialog.run() and dialog.paths:
            self._import(dialog.paths)

    def _import(self, paths: list[Path]) -> None:
        from pvc_desktop.ui.indices.importing import import_values

        for stored in import_values(self, self.session, paths):
            self._show_latest(stored)

    def _show_latest(self, stored: list[Key] | None) -> None:
        if stored:
            self._show(*max(stored, key=lambda key: key.month))

    def _preview(self, file: "IndexFile") -> None:
        from pvc_desktop.ui.indices.importing import import_sheet

        self._show_latest(import_sheet(self, self.session, file))

    def _show(self, series: str, month: Month) -> None:
        self.tabs.setCurrentWidget(self.table)
        self.table.filter.pick("")
        self.table.show_afresh()
        self.table.go_to(month, series)

    def _add_series(self, from_wpi: bool) -> None:
        from pvc_desktop.ui.indices.series_dialogs import ask_own_series, ask_wpi_row

        ask = ask_wpi_row if from_wpi else ask_own_series
        if series := ask(self, self.session):
            self._show(series.id, series.last_month or Month.of(date.today()))
            self.session.say(f"Added the series {series.id}.")

    def _export(self, suffix: str) -> None:
        shown = [series.id for series in self.table.shown_series()]
        if path := save_with(
            self, f"Indices {date.today()}", suffix, lambda to: indices.export(self.session.snapshot, shown, to)
        ):
            self.session.say(f"Saved the series that are showing to {path}.")
