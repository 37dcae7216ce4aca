"""Adding a series: one's own, or any row of a wholesale price index."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.formats.series import id_from, series_from
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.indices.wpi import WpiRow
from pvc_desktop.ui.indices.import_dialog import answering
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import SHEETS, ask_open
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note, grow, matches, row, search_box
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.choices import series_choices
from pvc_desktop.workflows.clauses import clauses
from pvc_desktop.workflows.indices import index_import
from pvc_desktop.workflows.indices.index_import import IndexFile


class SeriesDialog(Dialog):
    series: Series

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "A series of your own", "Add the series")
        self._session, form = session, self.form
        self.arrange(
            form.line("name", "Name", example="such as Aluminium rod"),
            row(
                grow(form.line("unit", "Unit, for a price", example="such as ₹/MT")),
                grow(form.line("base", "Base, for an index")),
            ),
            row(
                grow(form.line("last_month", "Last month, if it has ended", kind="month")),
                grow(form.choice("successor", "Successor", series_choices(session.library, "None"))),
            ),
            width=500,
        )

    def finish(self) -> None:
        new_id = id_from(self.form["name"].text, self._session.library.series)
        self.series = series_from({"id": new_id} | self.form.data())
        clauses.add_series(self._session.books, self.series)
        self._session.refresh()


class WpiDialog(Dialog):
    series: Series

    def __init__(self, parent: QWidget, session: Session, path: Path) -> None:
        file = run_task(parent, f"Reading {path.name}", lambda: IndexFile.at(path))
        release = answering(parent, file, file.release)
        super().__init__(parent, release.name, "Adopt as a series")
        self._session, self._release = session, release
        adopted = {release.row_of(series): series.id for series in session.library.series.values()}
        columns: list[ListColumn[WpiRow]] = [
            ListColumn("Name", lambda each: each.name),
            ListColumn("Code", lambda each: each.code, 100),
            ListColumn("Already the series", lambda each: adopted.get(each), 180),
        ]
        self.search = search_box("Find a row by name", self._filter)
        self.rows = ListView("Rows", ListModel(columns), lambda each: each.position, "No row has that name.")
        self.rows.opened.connect(self.accept)
        note = Note("Later imports of this base keep the series current.")
        self.arrange(self.search, grow(self.rows), note, width=740, height=560)
        self._filter()

    def _filter(self) -> None:
        self.rows.show_things([r for r in self._release.rows if matches(self.search, r.name, r.code)])

    def finish(self) -> None:
        if self.rows.current is None:
            raise Refused("Choose a row.")
        self.series = index_import.adopt_row(self._session.books, self._release, self.rows.current)
        self._session.refresh()


def ask_own_series(parent: QWidget, session: Session) -> Series | None:
    dialog = SeriesDialog(parent, session)
    return dialog.series if dialog.run() else None


def ask_wpi_row(parent: QWidget, session: Session) -> Series | None:
    path = ask_open(parent, "Choose a wholesale price index workbook", SHEETS)
    if path and (dialog := WpiDialog(parent, session, path)).run():
        return dialog.series
    return None
