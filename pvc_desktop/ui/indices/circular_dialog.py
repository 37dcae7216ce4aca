"""The monthly routine: one circular's values, each stored under the month that it is for."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month, as_month, read_month
from pvc_desktop.notation.words import capitalised, joined
from pvc_desktop.pricing.series import Key
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import ask_open_several
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.widgets import (
    RIGHT,
    Label,
    Note,
    Slot,
    button,
    column,
    follow_in_tab_order,
    grow,
    row,
    scrolling,
    titled_grid,
)
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.storing import as_typed, store_typed
from pvc_desktop.workflows.indices import indices


class CircularDialog(Dialog):
    """`paths` are the files that the user chose instead of typing, for the caller to import."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Enter a circular", "&Store the values")
        self._session = session
        self.entries: dict[Key, QLineEdit] = {}
        self._typed: dict[tuple[str, str], str] = {}
        self.paths: list[Path] = []
        self._slot = Slot()
        circulars = session.library.circulars.values()
        families = {c.id: joined(capitalised(c.title), c.reference, by=" · ") for c in circulars}
        self.arrange(
            row(
                button("&Open its PDF or text file…", self._ask_files),
                button("&Paste its text…", self._ask_text),
                Label("or type its values below.", "muted"),
                None,
            ),
            row(
                grow(self.form.choice("family", "Circular", families), 2),
                grow(self.form.line("month", "Of the month", kind="month")),
            ),
            grow(scrolling(column(self._slot, None))),
            Note("Enter moves to the next value. Add P to a provisional one. An empty cell changes nothing."),
            width=660,
            height=610,
        )
        self.ok.setDefault(False)
        last = session.draft("circular") or next(iter(families))
        self.form.fill({"family": last if last in families else "", "month": Month.of(date.today()).plus(-1).iso})
        self.form.edited.connect(self._build)
        self._build()

    def _may_leave(self) -> bool:
        return not any(self._typed.values()) or confirm(self, "Go on without keeping what you typed?", "Discard it")

    def _ask_files(self) -> None:
        if self._may_leave() and (paths := ask_open_several(self, "Open circulars", "Circulars (*.pdf *.txt)")):
            self.paths = paths
            self.done(self.DialogCode.Accepted)

    def _ask_text(self) -> None:
        from pvc_desktop.ui.indices.circular_text_dialog import CircularTextDialog

        if self._may_leave() and CircularTextDialog(self, self._session).run():
            self.done(self.DialogCode.Accepted)

    def _stored(self, key: Key) -> str:
        return as_typed(self._session.snapshot.values.get(key))

    def _build(self) -> None:
        """What was typed stays with its series when the month is corrected."""
        library, month, family = self._session.library, as_month(self.form["month"].text), self.form["family"].text
        grid = titled_grid("Series", "Is for", "The month before", "Value", growing=0)
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(4)
        self.entries = {}
        for at, key in enumerate(indices.circular_cells(library, library.circulars[family], month) if month else (), 1):
            series = library.series[key.series]
            when = f"Saturday {show_date(key.month.first_saturday)}" if series.first_saturday else key.month.long
            text = self._typed.get((family, key.series), self._stored(key))
            entry = self.entries[key] = QLineEdit(text, alignment=RIGHT)
            entry.setAccessibleName(f"{series.title} for {when}")
            entry.setFixedWidth(120)
            entry.textEdited.connect(partial(self._keep, (family, key.series)))
            entry.returnPressed.connect(self.focusNextChild)
            before = Label(self._stored(Key(key.series, key.month.plus(-1))) or "–", "muted")
            before.setAlignment(RIGHT)
            for across, widget in enumerate((Label(series.title), Label(when), before, entry)):
                grid.addWidget(widget, at, across)
        self._slot.renew(grid)
        follow_in_tab_order(self)

    def _keep(self, cell: tuple[str, str], text: str) -> None:
        self._typed[cell] = text
        self.guard_typing()

    def finish(self) -> None:
        circular = self._session.library.circulars[self.form["family"].text]
        month = read_month(self.form["month"].text)
        cells = {
            key: entry.text()
            for key, entry in self.entries.items()
            if entry.text().strip() not in ("", self._stored(key))
        }
        if not cells:
            raise Refused("No new value is typed.")
        if not store_typed(self, self._session, cells, f"{circular.reference or circular.title}, circular of {month}"):
            raise Cancelled
        self._session.keep_draft("circular", circular.id)
