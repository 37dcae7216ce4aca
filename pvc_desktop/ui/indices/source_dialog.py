"""Saying where stored values came from."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.series import Key
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import Note
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.storing import store_changes
from pvc_desktop.workflows.indices import indices


class SourceDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, keys: Sequence[Key]) -> None:
        super().__init__(parent, f"The source of {counted(len(keys), 'value')}", "&Save")
        self._session, self._keys = session, keys
        self.arrange(
            self.form.line("source", "Source", example="such as the circular's number"),
            Note("Statements print these words from now on. Those already issued stay as they are."),
        )
        sources = {session.snapshot.values[key].source for key in keys}
        self.form.fill({"source": sources.pop() if len(sources) == 1 else ""})

    def finish(self) -> None:
        changes = indices.source_changes(self._session.snapshot.values, self._keys, self.form["source"].text)
        store_changes(self._session, changes, "editing the source")
        self._session.say(f"The source of {counted(len(changes), 'value')} changed.")
