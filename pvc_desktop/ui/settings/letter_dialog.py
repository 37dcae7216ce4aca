"""Editing the wording of the covering letter."""

from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QWidget

from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.wording import letter
from pvc_desktop.workflows.statements import letters


class LetterDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Covering letter", "Save")
        self._session = session
        self.editor = QPlainTextEdit(letters.wording(session.books))
        self.editor.setAccessibleName("Wording")
        self.editor.setTabChangesFocus(True)
        self.editor.textChanged.connect(self.guard_typing)
        meanings = QGridLayout()
        meanings.setVerticalSpacing(5)
        for at, (name, meaning) in enumerate(letter.PLACEHOLDERS.items()):
            meanings.addWidget(Label(f"{{{name}}}"), at, 0)
            meanings.addWidget(Label(meaning, "muted"), at, 1)
        around = Note("The letterhead, date and address go above these words. The signatory and enclosures go below.")
        advice = Note("The first three change to suit a claim, a credit or a renewal.")
        left = column(Label("Wording", "name"), grow(self.editor), around)
        right = column(Label("Filled in for each statement", "name"), meanings, advice, None)
        usual = button("Go back to the &usual wording", self._use_usual)
        self.arrange(grow(row(grow(left), right, gap=16)), width=980, height=520, beside=[usual])

    def _use_usual(self) -> None:
        self.editor.selectAll()
        self.editor.insertPlainText(letter.USUAL)  # Unlike setting the text, this can be undone.

    def finish(self) -> None:
        letters.save_wording(self._session.books, self.editor.toPlainText())
        self._session.refresh()
