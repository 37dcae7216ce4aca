"""Asks, before a statement is issued, for the sources that it cannot cite."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Faults
from pvc_desktop.notation.words import counted
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import Note, column, grow, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.storing import store_changes
from pvc_desktop.workflows.statements.citing import Uncited, citing


class SourcesDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, groups: Sequence[Uncited]) -> None:
        super().__init__(parent, "Where are these index values from?", "&Continue")
        self._session, self._groups = session, groups
        fields = [
            self.form.line(
                str(at),
                f"{counted(len(group.keys), 'value')} from {group.origin}",
                group.series,
                example="the publisher, or the circular's number",
            )
            for at, group in enumerate(groups)
        ]
        self.form.fill({str(at): group.likely for at, group in enumerate(groups)})
        note = Note(
            "The statement cites the source of each value. One that you leave blank is printed as not stated.", ""
        )
        self.arrange(note, grow(scrolling(column(*fields, None))), width=560, height=130 + 90 * len(groups))

    def finish(self) -> None:
        faults, changes = Faults(), []
        for at, group in enumerate(self._groups):
            if source := self.form[str(at)].text.strip():
                with faults.at(str(at)):
                    changes += citing(self._session.snapshot.values, group, source)
        faults.refuse()
        store_changes(self._session, changes, "giving the sources")
