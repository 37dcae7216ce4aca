"""The index table, with the chart and the selected cell's record beside it."""

from collections.abc import Mapping
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QTableView, QWidget

from pvc_desktop.checking.values import Change
from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month, read_month
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.series import Key, Series, Value
from pvc_desktop.ui.indices.chart import Chart
from pvc_desktop.ui.indices.source_dialog import SourceDialog
from pvc_desktop.ui.indices.table_model import IndexModel
from pvc_desktop.ui.kit.grid import Grid
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import Choice, Note, button, card, column, grow, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.storing import store_changes, store_typed
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database import safety
from pvc_desktop.workflows.editing import lots
from pvc_desktop.workflows.indices import indices, kept_circulars

_FEWEST_MONTHS = 24


def _shown(value: Value | None) -> str:
    return f"{grouped(value.number)} {value.status}" if value else "empty"


class TableTab(QWidget):
    table_pasted = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._reach: list[Month] = []
        self._showing: set[str] = set()
        self._unused: set[str] = set()
        self._unused_at = b""
        self.model = IndexModel(self)
        for series, month, text in session.draft("index cells") or ():
            self.model.rejected[Key(series, Month.from_iso(month))] = text
        self.grid = Grid("Index values", "May 2020")
        self.grid.setModel(self.model)
        self.filter = Choice("Series to show")
        self.goto = QLineEdit(placeholderText="Go to a month")
        self.goto.setAccessibleName("Go to a month")
        self.goto.setFixedWidth(130)
        self.chart, self.title, self.record = Chart(), Note(look="heading"), Note(look="")
        self.problem, self.hint = Note(look="fault"), Note(look="warning")
        self._kept: kept_circulars.Kept | None = None
        self.open_circular = button("Open the circular", self._open_circular, "link")
        self.open_circular.hide()
        self.edit_source = button("Edit the source", self._edit_source, "link")
        self.edit_source.hide()
        opening = row(self.edit_source, self.open_circular, None)
        side = scrolling(column(card(self.chart), card(self.title, opening, self.record, gap=4), None))
        side.setFixedWidth(310)
        marks = {"Mark fi&nal": False, "Mark provisiona&l": True}
        for text, provisional in marks.items():
            self.grid.offer(text, partial(self._mark, provisional))
        tools = row(grow(self.filter), self.goto, *(button(text, partial(self._mark, p)) for text, p in marks.items()))
        layout = row(grow(column(tools, self.hint, self.problem, self.grid)), side, gap=12)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.setFocusProxy(self.grid)
        self.filter.activated.connect(lambda: self.show_afresh())
        self.goto.returnPressed.connect(lambda: attempt(self, lambda: self.go_to(read_month(self.goto.text()))))
        # Queued, so that a question about the value is not asked from inside the cell's editor.
        self.model.typed.connect(lambda key, text: self._type({key: text}), Qt.ConnectionType.QueuedConnection)
        self.grid.pasted.connect(lambda text: attempt(self, lambda: self._paste(text)))
        self.grid.cleared.connect(lambda: self._type(dict.fromkeys(self._selected(), "")))
        self.grid.selectionModel().selectionChanged.connect(self._show_cell)

    def _filters(self) -> dict[str, str]:
        library = self._session.library
        return {
            "": "Series in use",
            "all": "All series",
            **{f"circular {c.id}": f"Circular: {c.title}" for c in library.circulars.values()},
            **{f"clause {c.id}": f"Clause: {c.title}" for c in library.clauses.values() if c.id not in self._unused},
            **{f"contract {c.id}": f"Contract: {c.number}" for c in self._session.survey.listings if not c.archived},
        }

    def shown_series(self) -> list[Series]:
        session, library = self._session, self._session.library
        kind, _, name = self.filter.key.partition(" ")
        if kind == "circular":
            names = list(library.circulars[name].lags)
        elif kind == "clause":
            names = [each for term in library.clauses[name].terms for each in term.all_series]
        elif kind == "contract":
            contract = contracts.ledger(session.books, int(name)).contract
            stages = (stage for item in contract.items for stage in contract.stages(item, library))
            names = [part.series for stage in stages for part in stage.parts]
            names += (link.successor for link in contract.links)
        else:
            used = {key.series for key in session.snapshot.values} | {r.key.series for r in session.survey.needed}
            # Columns that are showing stay, so that none moves away from under the hand.
            used = ((used or set(library.series)) - self._unused) | self._showing
            shown = [s for s in library.series.values() if kind == "all" or s.id in used or s.own]
            return sorted(shown, key=lambda series: -(series.last_month or Month(9999, 1)).year)
        return list({series.id: series for each in names for series in library.lineage(each)}.values())

    def reload(self) -> None:
        if self._unused_at != self._session.snapshot.stamp:
            self._unused, self._unused_at = indices.never_used(self._session.books), self._session.snapshot.stamp
        self.filter.offer(self._filters())
        values, series = self._session.snapshot.values, self.shown_series()
        self._showing = names = {each.id for each in series}
        needed = {reading.key for reading in self._session.survey.needed}
        now = Month.of(date.today())
        known = [key.month for key in (*values, *needed) if key.series in names]
        reach = [*known, *self._reach, now, now.plus(-_FEWEST_MONTHS)]
        current, months = self._current(), list(min(reach).through(max(reach)))
        if self.grid.editing:
            series, months = list(self.model.series), list(self.model.months)
        if self.model.show(series, months, values, needed):
            for at in range(len(series)):
                self.grid.setColumnWidth(at, max(88, self.grid.horizontalHeader().sectionSizeHint(at)))
            self._select(current if current and current.series in names else Key("", max(known, default=now)))
        self.hint.say(
            "" if values else "No values yet. Import the published files, enter a circular, or type in any cell."
        )
        self._show_cell()

    def show_afresh(self) -> None:
        self._showing = set()
        self.grid.selectionModel().clear()
        attempt(self, self.reload)

    def _select(self, key: Key) -> None:
        names = [series.id for series in self.model.series]
        if key.month in self.model.months and names:
            across = names.index(key.series) if key.series in names else 0
            index = self.model.index(self.model.months.index(key.month), across)
            self.grid.setCurrentIndex(index)
            self.grid.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def go_to(self, month: Month, series: str = "") -> None:
        self._reach.append(month)
        self._showing |= {series}
        self.reload()
        current = self._current()
        self._select(Key(series or (current.series if current else ""), month))
        self.grid.setFocus()

    def _current(self) -> Key | None:
        index = self.grid.currentIndex()
        return self.model.key(index.row(), index.column()) if index.isValid() else None

    def _selected(self) -> list[Key]:
        return [self.model.key(*cell) for cell in self.grid.selected_cells()]

    def _type(self, cells: Mapping[Key, str]) -> None:
        rejected = self.model.rejected
        # Clearing a cell that holds rejected text gives back the stored value, and does not delete that.
        undone = {key for key, text in cells.items() if rejected.pop(key, None) is not None and not text}
        self.problem.say("")
        try:
            store_typed(self, self._session, {key: text for key, text in cells.items() if key not in undone})
        except Refused as refusal:
            if len(cells) == 1:
                rejected.update(cells)
            self.problem.say("\n".join(["Nothing was stored.", *map(str, refusal.faults[:5])]))
        self._session.keep_draft("index cells", [[key.series, key.month.iso, text] for key, text in rejected.items()])
        self.model.all_changed()

    def _paste(self, text: str) -> None:
        from pvc_desktop.workflows.indices.index_import import IndexFile

        block = lots.pasted(text)
        if table := IndexFile.pasted(block):
            self.table_pasted.emit(table)
            return
        cells, (rows, columns) = self.grid.spread(block), self.model.size()
        if any(at >= rows or across >= columns for at, across in cells):
            raise Refused("The pasted block runs past the edge of the table, so nothing was stored.")
        self._type({self.model.key(*cell): text for cell, text in cells.items()})

    def _mark(self, provisional: bool) -> None:
        changes = indices.status_changes(self._session.snapshot.values, self._selected(), provisional)
        status = "provisional" if provisional else "final"
        store_changes(self._session, changes, f"marking {status}")
        self._session.say(f"{counted(len(changes), 'value')} marked {status}.")

    def _edit_source(self) -> None:
        chosen = self._selected() or list(filter(None, [self._current()]))
        if keys := [key for key in chosen if key in self._session.snapshot.values]:
            SourceDialog(self, self._session, keys).run()

    def _open_circular(self) -> None:
        from pvc_desktop.ui.indices.kept_dialog import KeptDialog

        if self._kept:
            KeptDialog(self, self._session, self._kept).run()

    def _show_cell(self) -> None:
        key, session = self._current(), self._session
        if key is None:
            return
        selected = self._selected() or [key]
        charted = [session.library.series[name] for name in dict.fromkeys(each.series for each in selected)]
        self.chart.show_series(charted, session.snapshot.values, selected[0].month)
        series, value = session.library.series[key.series], session.snapshot.values.get(key)
        history, used_by = indices.cell_record(session.books, key)
        self._kept = kept_circulars.giving(session.books, key, value)
        self.open_circular.setVisible(self._kept is not None)
        self.edit_source.setVisible(any(each in session.snapshot.values for each in selected))
        self.title.say(f"{series.title}, {key.month.long}")
        lines = [f"{_shown(value)}. Source: {value.source}" if value else "No value is stored."]
        if series.first_saturday:
            lines.append(f"The weekly figure for Saturday {show_date(key.month.first_saturday)}.")
        if series.last_month:
            lines.append(f"The series ended in {series.last_month}.")
        carried = ((c.title, c.month_carrying(key)) for c in session.library.circulars.values())
        lines += (f"In the {title} circular of {month}." for title, month in carried if month)
        if used_by:
            lines.append(f"\nUsed by {listed(used_by, 12)}. If it changes, the next statement carries the difference.")
        if history:
            lines += ["\nHistory", *(_history_line(safety.show_moment(at), change) for at, change in history[:20])]
        self.record.say("\n".join(lines))


def _history_line(moment: str, change: Change) -> str:
    source = f" ({change.after.source})" if change.after else ""
    return f"{moment}: {_shown(change.before)} to {_shown(change.after)}{source}"
