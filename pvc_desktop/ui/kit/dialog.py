"""A dialog that stays open, with what was typed, until its action succeeds."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.form import Form
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.widgets import Note, Placeable, button, column, follow_in_tab_order, row


def room_for(widget: QWidget) -> QSize:
    return widget.screen().availableGeometry().size()


class Dialog(QDialog):
    """Subclasses build with `arrange`, and do their work in `finish`, which may refuse."""

    def __init__(self, parent: QWidget, title: str, action: str = "", instead: str = "Cancel") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form = Form(self)
        self.problem = Note(look="fault")
        self.ok = button(action or "Close", self.accept, "primary")
        self.ok.setDefault(True)
        self._cancel = button(instead, self.reject) if action else None
        self._typed_in = False

    def arrange(self, *parts: Placeable, width: int = 460, height: int = 0, beside: Sequence[Placeable] = ()) -> None:
        buttons = row(*beside, None, self.ok, *filter(None, [self._cancel]))
        self.setLayout(column(*parts, self.problem, buttons, gap=10, margin=16))
        follow_in_tab_order(self)
        room = room_for(self)
        self.setMinimumWidth(min(width, 460))
        self.resize(min(width, room.width() - 30), min(height or self.heightForWidth(width), room.height() - 50))

    def guard_typing(self) -> None:
        """From now on, Escape asks before it throws away what was typed."""
        self._typed_in = True

    def finish(self) -> None:
        """Nothing to do, for a dialog that only shows."""

    def show_faults(self, faults: Sequence[Fault], blanks_too: bool = True) -> None:
        self.problem.say("\n".join(map(str, self.form.show_faults(faults, blanks_too)[:6])))

    def accept(self) -> None:
        try:
            self.finish()
        except Refused as refusal:
            self.show_faults(refusal.faults)
        except Cancelled:
            pass
        else:
            super().accept()

    def reject(self) -> None:
        if not self._typed_in or confirm(self, "Close without keeping what you typed?", "Discard it"):
            super().reject()

    def run(self) -> bool:
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted
