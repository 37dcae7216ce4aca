"""The rows of a grid of lots or items. A sound row is stored at once; any other stays as it was typed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats.fields import REQUIRED
from pvc_desktop.notation.words import listed
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.grid import ROOT, Index, Role, TableModel
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.undo import Step
from pvc_desktop.ui.kit.widgets import LEFT, RIGHT, tip
from pvc_desktop.workflows.editing.rows import Edit, GridRow, RowKind, new_row

T = TypeVar("T")
_DISPLAY, _EDIT, _ALIGNMENT = Role.DisplayRole.value, Role.EditRole.value, Role.TextAlignmentRole.value
_BACKGROUND, _FOREGROUND, _TIP = Role.BackgroundRole.value, Role.ForegroundRole.value, Role.ToolTipRole.value
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable


class RowsModel(TableModel, Generic[T]):
    """`rows` are all of them, in the order of entry. A position is one among those `shown`, or the blank last row."""

    columns_changed = Signal()
    noun: ClassVar[str]
    worked_out: ClassVar[tuple[str, ...]]

    def __init__(self, opened: OpenContract) -> None:
        super().__init__()
        self._open = opened
        self._kind = opened.ledger, self.make_kind()
        self.asked_for: set[str] = set()
        self.names: list[str] = []
        self.typing_in = ""
        self.shown: list[GridRow[T]] = []
        self._numbers: dict[int, int] = {}
        self._places: dict[int, int | None] | None = None
        self._draft_name = opened.draft_name(f"{self.noun}s")
        self.rows = self._with_draft()

    @property
    def kind(self) -> RowKind[T]:
        if self._kind[0] is not self._open.ledger:
            self._kind = self._open.ledger, self.make_kind()
        return self._kind[1]

    def make_kind(self) -> RowKind[T]:
        raise NotImplementedError

    def columns(self) -> list[str]:
        raise NotImplementedError

    def title(self, name: str) -> str:
        raise NotImplementedError

    def is_figure(self, name: str) -> bool:
        raise NotImplementedError

    def result(self, at: int, name: str) -> str:
        """The text of a column that is worked out, for a row that is stored."""
        raise NotImplementedError

    def store(self, edit: Edit[T], ask: bool) -> None:
        raise NotImplementedError

    def order_by(self, name: str) -> Callable[[T], Any]:
        """What a column sorts by. None, for a blank cell, goes last."""
        raise NotImplementedError

    def first_cells(self) -> Mapping[str, str]:
        """What a new row starts with."""
        return {}

    def _with_draft(self) -> list[GridRow[T]]:
        rows = {self.kind.key(thing): new_row(thing) for thing in self.kind.things}
        new: list[GridRow[T]] = []
        for draft in self._open.session.draft(self._draft_name) or ():
            if (key := tuple(draft.get("of") or ())) in rows:
                rows[key] = rows[key]._replace(typed=draft["typed"])
            else:
                new.append(new_row(None, draft["typed"]))
        return [*rows.values(), *new]

    @property
    def unsaved(self) -> int:
        return sum([row.typed is not None for row in self.rows])

    @property
    def rows_will_move(self) -> bool:
        """Whether the books have gained or lost a row since the last `reload`."""
        kind = self.kind
        return kind.by_key(self.rows).keys() != set(map(kind.key, kind.things))

    def reload(self) -> None:
        """Follow the books, keeping the rows in the order that they have on screen."""
        kind = self.kind
        rows = self.rows
        if [row.stored for row in rows if row.stored] != list(kind.things):
            stored = {kind.key(thing): thing for thing in kind.things}
            rows = [
                GridRow(r.stored and stored.pop(kind.key(r.stored), None), r.typed, r.faults, r.serial) for r in rows
            ]
            rows = [*(row for row in rows if row.stored or row.typed), *(new_row(thing) for thing in stored.values())]
        self._show([row._replace(faults=self._faults_of(row)) if row.typed else row for row in rows])
        self.fit_columns()

    def fit_columns(self) -> None:
        """One at a time, since a reset would take the keyboard from a cell that is being typed."""
        if (names := self.columns()) == self.names:
            return
        if not self.names:
            self.beginResetModel()
            self.names = names
            self.endResetModel()
        for name in [name for name in self.names if name not in names]:
            at = self.names.index(name)
            self.beginRemoveColumns(ROOT, at, at)
            self.names = [*self.names[:at], *self.names[at + 1 :]]
            self.endRemoveColumns()
        for at, name in enumerate(names):
            if name not in self.names:
                self.beginInsertColumns(ROOT, at, at)
                self.names = [*self.names[:at], name, *self.names[at:]]
                self.endInsertColumns()
        self.columns_changed.emit()

    def _faults_of(self, row: GridRow[T]) -> tuple[Fault, ...]:
        try:
            self.kind.read(row)
        except Refused as refusal:
            return refusal.faults
        return row.faults or (Fault("Press Ctrl+S to store it."),)

    def arrange(self, takes: Callable[[T], bool] | None, order: Callable[[T], Any] | None, falling: bool) -> None:
        """Filter and sort, as of now. A row then keeps its place when it is edited, and unsaved rows always show."""
        self._places = None
        if takes or order:
            kept = [(r.serial, r.stored) for r in self.rows if r.stored and (r.typed or not takes or takes(r.stored))]
            if order:
                values = {serial: order(thing) for serial, thing in kept}
                filled = (each for each in kept if values[each[0]] is not None)
                blank = [each for each in kept if values[each[0]] is None]
                kept = [*sorted(filled, key=lambda each: values[each[0]], reverse=falling), *blank]
            self._places = dict.fromkeys(row.serial for row in self.rows if row.stored)
            self._places |= {serial: at for at, (serial, _) in enumerate(kept)}
        self._show(self.rows)

    def _arranged(self, rows: list[GridRow[T]]) -> list[GridRow[T]]:
        if (places := self._places) is None:
            return rows
        last = len(places)
        shown = [row for row in rows if row.typed or places.get(row.serial, last) is not None]
        return sorted(shown, key=lambda row: last if (at := places.get(row.serial)) is None else at)

    def _show(self, rows: list[GridRow[T]]) -> None:
        self.rows, shown = rows, self._arranged(rows)
        numbers = {} if shown is rows else {row.serial: number for number, row in enumerate(rows, 1)}
        renumbered, self._numbers = bool(numbers or self._numbers), numbers
        with self.growing(len(self.shown), len(shown)):
            # Qt wants the other rows to stay as they are while some come or go.
            self.shown = [*self.shown, *[GridRow()] * (len(shown) - len(self.shown))][: len(shown)]
        self.shown = shown
        self.all_changed()
        if renumbered:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(shown))
        key, session = self.kind.key, self._open.session
        drafts = [{"of": list(key(r.stored)) if r.stored else None, "typed": dict(r.typed)} for r in rows if r.typed]
        session.keep_draft(self._draft_name, None)
        self._draft_name = self._open.draft_name(f"{self.noun}s")
        session.keep_draft(self._draft_name, drafts)

    def row(self, at: int) -> GridRow[T]:
        return self.shown[at] if 0 <= at < len(self.shown) else GridRow()

    def cells(self, at: int) -> Mapping[str, str]:
        return self.kind.cells(self.row(at))

    def edit(self, edits: Mapping[int, Mapping[str, str]], name: str) -> None:
        edited: dict[int, GridRow[T]] = {}
        for at, cells in sorted(edits.items()):
            row = self.row(at)
            if not row.serial:
                row, cells = new_row(), {**self.first_cells(), **cells} if any(cells.values()) else {}
            edited[row.serial] = self.kind.typed_over(row, cells)
        typed = [edited.pop(row.serial, row) for row in self.rows]
        typed += edited.values()
        try:
            kind = self.kind
            self._commit(self._open.patiently("Reading the rows", len(edits), lambda: kind.settled(typed)), name)
        except Refused as refusal:
            # The disk is full or the file is locked: what was typed stays, marked as not saved.
            unsaved = (Fault(refusal.faults[0].text),)
            self._show([r._replace(faults=unsaved) if r.typed else r for r in typed if r.stored or r.typed])
            raise

    def retry(self) -> None:
        """Store any unsaved row that nothing stands in the way of any more."""
        self.edit({}, "storing the unsaved rows")

    def remove(self, positions: Iterable[int], withdraws: bool) -> None:
        gone = {self.row(at).serial for at in positions}
        self._commit(
            [row for row in self.rows if row.serial not in gone], f"deleting {self.noun}s", withdraws=withdraws
        )

    def merge(self, imported: Sequence[T], name: str = "") -> None:
        """The import has told its own effect on claims."""
        key = self.kind.key
        new = {key(thing): thing for thing in imported}
        rows = [
            GridRow(new.pop(key(row.stored)), serial=row.serial) if row.stored and key(row.stored) in new else row
            for row in self.rows
        ]
        self._commit([*rows, *(new_row(thing) for thing in new.values())], name or f"importing {self.noun}s", ask=False)

    def _commit(self, rows: list[GridRow[T]], name: str, ask: bool = True, withdraws: bool = False) -> None:
        before = self.rows
        if rows != before:
            self._open.session.say("")
            self._open.history.do(
                Step(name, lambda: self._move(rows, before), lambda: self._move(before, rows, ask, withdraws))
            )

    def _move(self, old: list[GridRow[T]], new: list[GridRow[T]], ask: bool = True, withdraws: bool = False) -> None:
        edit = replace(self.kind.edit(old, new), withdraws=withdraws)
        if edit.touched:
            self.store(edit, ask)
        self.rows = new
        if not self._open.session.refresh() or self.rows is new:
            self.reload()

    def size(self) -> tuple[int, int]:
        return len(self.shown) + 1, len(self.names)

    def heading(self, column: int, role: int) -> Any:
        if role == _ALIGNMENT:
            return RIGHT if self.is_figure(self.names[column]) else LEFT
        if role == _TIP:
            return tip(self.title(self.names[column]))
        return self.title(self.names[column]) if role == _DISPLAY else None

    def row_heading(self, row: int) -> str:
        """A row keeps its number under a filter or a sort, as in Excel."""
        if row >= len(self.shown):
            return "new"
        return str(self._numbers.get(self.shown[row].serial, row + 1))

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _READ_ONLY if self.names[index.column()] in self.worked_out else _EDITABLE

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        name, text = self.names[index.column()], str(value).strip()
        if text != self.cells(index.row()).get(name, ""):
            number = self.row_heading(index.row()) if index.row() < len(self.shown) else len(self.rows) + 1
            self.typing_in = name
            try:
                self.edit({index.row(): {name: text}}, f"{self.title(name).lower()} in row {number}")
            except Refused as refusal:
                self._open.session.say(str(refusal))
            except Cancelled:
                self._open.session.say(f"The {self.noun} is left as it was.")
            finally:
                self.typing_in = ""
        return True

    def text(self, at: int, name: str) -> str:
        if name not in self.worked_out:
            return self.cells(at).get(name, "")
        return self.remark(at) if name == "remark" else self.result(at, name) if self.row(at).stored else ""

    def cell(self, row: int, column: int, role: int) -> Any:
        name = self.names[column]
        if role in (_DISPLAY, _EDIT):
            return self.text(row, name)
        if role == _ALIGNMENT:
            return self.heading(column, role)
        if role == _BACKGROUND:
            if any(fault.place == name for fault in self.row(row).faults):
                return QColor(colours().caution_ground)
            return QColor(colours().window) if name in self.worked_out else None
        if role == _FOREGROUND and name == "remark" and self.needs_a_look(row):
            return QColor(colours().fault)
        return tip(self.remark(row)) if role == _TIP and name == "remark" else None

    def needs_a_look(self, at: int) -> bool:
        return bool(self.row(at).typed)

    def remark(self, at: int) -> str:
        row = self.row(at)
        if not row.typed:
            return self.result(at, "remark") if row.stored else ""
        blank = [self.title(fault.place).removesuffix(" ₹") for fault in row.faults if fault.text == REQUIRED]
        causes = [fault.text for fault in row.faults if fault.text != REQUIRED]
        renamed = row.stored if self.kind.renamed(row) else None
        start = f"Not saved; still stored as {self.kind.name(renamed)}." if renamed else "Not saved."
        return " ".join([start, *causes, *([f"Fill in {listed(f'“{title}”' for title in blank)}."] if blank else [])])
