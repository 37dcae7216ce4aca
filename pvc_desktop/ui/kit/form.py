"""Form fields that hold text until the one reader in `formats` has accepted it.

Dates and numbers are line edits. Qt's spin boxes and date edits drop keystrokes silently.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QDate, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QCalendarWidget, QCheckBox, QLineEdit, QMenu, QPlainTextEdit, QWidget, QWidgetAction

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats.fields import REQUIRED, Data
from pvc_desktop.locations import shipped
from pvc_desktop.notation.dates import as_date, read_date, show_date
from pvc_desktop.notation.months import read_month
from pvc_desktop.notation.numbers import grouped, money, read_number
from pvc_desktop.ui.kit.widgets import Choice, Label, Note, column

Editor = QLineEdit | Choice | QCheckBox | QPlainTextEdit
_SHOWN_AS: dict[str, Callable[[str], str]] = {
    "date": lambda text: show_date(read_date(text)),
    "month": lambda text: str(read_month(text)),
    "number": lambda text: grouped(read_number(text)),
    "money": lambda text: money(read_number(text)),
}


class Field(QWidget):
    """A name, an editor, and under them a hint or the fault."""

    def __init__(self, name: str, editor: Editor, hint: str = "", kind: str = "") -> None:
        super().__init__()
        self.editor, self._kind = editor, kind
        self.in_use = True
        self.name, self.hint, self.fault = Label(name, "name"), Note(hint), Note(look="fault")
        layout = column(self.name, editor, self.fault, self.hint, gap=3)
        layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self.setFocusProxy(editor)
        self.rename(name)
        if isinstance(editor, QCheckBox):
            self.name.hide()

    def use(self, in_use: bool) -> None:
        """A field that the form does not need just now is hidden, keeps its text, and is left out of the data."""
        self.in_use = in_use
        self.setVisible(in_use)

    def rename(self, name: str) -> None:
        self.name.setText(name)
        self.editor.setAccessibleName(name)

    @property
    def text(self) -> str:
        if isinstance(self.editor, Choice):
            return self.editor.key
        if isinstance(self.editor, QCheckBox):
            return "yes" if self.editor.isChecked() else ""
        return self.editor.toPlainText() if isinstance(self.editor, QPlainTextEdit) else self.editor.text()

    def set_text(self, text: str) -> None:
        if self._kind and text:
            with suppress(Refused):
                text = _SHOWN_AS[self._kind](text)
        if isinstance(self.editor, Choice):
            self.editor.pick(text)
        elif isinstance(self.editor, QCheckBox):
            self.editor.setChecked(bool(text))
        elif text == self.text:
            return
        elif isinstance(self.editor, QPlainTextEdit):
            self.editor.setPlainText(text)
        else:
            self.editor.setText(text)
            self.editor.setCursorPosition(0 if not self.editor.hasFocus() else len(text))

    def offer(self, choices: Mapping[str, str]) -> None:
        assert isinstance(self.editor, Choice)
        self.editor.offer(choices)


class Form(QObject):
    """Fields by key. A key such as `purchaser.name` is both a path in `data` and the place of a fault."""

    edited = Signal()
    committed = Signal()

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self.fields: dict[str, Field] = {}
        self._filling = False

    def __getitem__(self, key: str) -> Field:
        return self.fields[key]

    def _add(self, key: str, field: Field) -> Field:
        self.fields[key] = field
        return field

    def _changed(self) -> None:
        if not self._filling:
            for field in self.fields.values():
                if field.editor is self.sender():
                    field.fault.say("")
            self.edited.emit()

    def _chosen(self) -> None:
        self._changed()
        self.committed.emit()

    def line(self, key: str, name: str, hint: str = "", kind: str = "", example: str = "") -> Field:
        """`kind` is date, month, number or money: typed freely, and shown back in one form."""
        editor = QLineEdit()
        editor.setPlaceholderText(example or {"date": "day/month/year", "month": "such as Jan 2026"}.get(kind, ""))
        field = Field(name, editor, hint, kind)
        editor.textChanged.connect(self._changed)
        editor.editingFinished.connect(self._finish)
        if kind == "date":
            icon = QIcon(str(shipped("resources") / "icons" / "calendar.svg"))
            calendar = editor.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
            calendar.setText("Pick from a calendar")
            calendar.triggered.connect(lambda: self._pick_date(field))
        return self._add(key, field)

    def _finish(self) -> None:
        if finished := {key: field.text for key, field in self.fields.items() if field.editor is self.sender()}:
            self.fill(finished)
            self.committed.emit()

    def _pick_date(self, field: Field) -> None:
        day = as_date(field.text) or date.today()
        menu, calendar = QMenu(field), QCalendarWidget()
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)

        def picked(chosen: QDate) -> None:
            menu.close()
            field.set_text(chosen.toString(Qt.DateFormat.ISODate))
            self.committed.emit()

        calendar.clicked.connect(picked)
        calendar.activated.connect(picked)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(field.editor.mapToGlobal(field.editor.rect().bottomLeft()))

    def area(self, key: str, name: str, lines: int = 3) -> Field:
        editor = QPlainTextEdit()
        editor.setTabChangesFocus(True)
        editor.setFixedHeight(lines * 17 + 12)
        editor.textChanged.connect(self._changed)
        editor.installEventFilter(self)
        return self._add(key, Field(name, editor))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self.committed.emit()
        return False

    def choice(self, key: str, name: str, choices: Mapping[str, str]) -> Field:
        return self.chooser(key, Choice(name, choices))

    def chooser(self, key: str, editor: Choice) -> Field:
        editor.activated.connect(self._chosen)
        return self._add(key, Field(editor.accessibleName(), editor))

    def check(self, key: str, name: str) -> Field:
        editor = QCheckBox(name.replace("&", "&&"))
        editor.clicked.connect(self._chosen)
        return self._add(key, Field(name, editor))

    def texts(self) -> dict[str, str]:
        return {key: field.text for key, field in self.fields.items()}

    def fill(self, texts: Mapping[str, str], clearing: bool = False) -> None:
        self._filling = True
        for key, field in self.fields.items():
            if clearing or key in texts:
                field.set_text(texts.get(key, ""))
        self._filling = False

    def data(self, instead: Mapping[str, str] | None = None) -> Data:
        """What the showing fields hold, or the text given `instead`, as nested tables. A ticked box is True."""
        data: Data = {}
        for key, field in self.fields.items():
            text = (instead or {}).get(key, field.text)
            if text.strip() and field.in_use:
                *path, last = key.split(".")
                table = data
                for part in path:
                    table = table.setdefault(part, {})
                table[last] = True if isinstance(field.editor, QCheckBox) else text
        return data

    def show_faults(self, faults: Iterable[Fault], blanks_too: bool = True) -> list[Fault]:
        """Put each fault beside its field, and return those that belong to none."""
        texts: dict[str, list[str]] = {key: [] for key in self.fields}
        elsewhere = []
        for fault in faults:
            if fault.place not in texts:
                elsewhere.append(fault)
            elif blanks_too or fault.text != REQUIRED:
                texts[fault.place].append(fault.text)
        for key, field in self.fields.items():
            field.fault.say(" ".join(texts[key]))
            field.editor.setAccessibleDescription(field.fault.text() or field.hint.text())
        return elsewhere


def as_texts(data: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Nested data as the texts of a form's fields. Lists are left out."""
    texts: dict[str, str] = {}
    for key, value in data.items():
        if isinstance(value, Mapping):
            texts |= as_texts(value, f"{prefix}{key}.")
        elif isinstance(value, bool):
            texts[prefix + key] = "yes" if value else ""
        elif value is not None and not isinstance(value, list):
            texts[prefix + key] = grouped(value) if isinstance(value, Decimal) else str(value)
    return texts
