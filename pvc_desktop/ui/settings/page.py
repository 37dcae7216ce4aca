"""The Settings page: the firm, its covering letter, signing and backups."""

from pathlib import Path

from PySide6.QtGui import QShowEvent

from pvc_desktop.notation.words import joined
from pvc_desktop.ui import databases
from pvc_desktop.ui.kit.file_dialogs import ask_folder
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import Label, Note, button, card, column, grow, row, scrolling
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.settings.firm_form import FirmForm
from pvc_desktop.ui.settings.letter_dialog import LetterDialog
from pvc_desktop.ui.statements.signing_form import SigningForm
from pvc_desktop.workflows.database import firm, safety


class SettingsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.firm = FirmForm(session)
        self.signing = SigningForm(firm.load(session.books).signing, with_secret=False)
        self.signing.form.committed.connect(lambda: attempt(self, self._save_signing))
        self.backups, self._second = Note(look=""), Note(look="")
        self._no_second = button("Stop", lambda: self._set_second(None))
        safekeeping = card(
            Label("Your data and its backups", "heading"),
            self.backups,
            row(
                button("&Back up now…", lambda: databases.back_up_now(self, session)),
                button("&Restore…", lambda: databases.restore_over(self, session)),
                None,
            ),
            self._second,
            row(button("Choose a second folder…", self._choose_second), self._no_second, None),
        )
        left = column(card(Label("Letterhead and signatory", "heading"), self.firm), None)
        letter = card(
            Label("Covering letter", "heading"),
            row(button("Edit the &wording…", lambda: LetterDialog(self, session).run()), None),
        )
        right = column(card(Label("How you usually sign", "heading"), self.signing), letter, safekeeping, None, gap=12)
        content = column(Label("Settings", "title"), row(grow(left), grow(right), gap=12), None, margin=16, gap=10)
        self.setLayout(column(scrolling(content)))
        self.setFocusProxy(self.firm)

    def reload(self) -> None:
        self.firm.reload()
        self.show_backups()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        attempt(self, self.show_backups)

    def show_backups(self) -> None:
        state = safety.backup_state(self.session.books)
        last = safety.show_moment(state.last_automatic) if state.last_automatic else "none yet"
        lines = (
            f"Database: {self.session.books.path}",
            f"Last automatic backup: {last}, in {state.folder.name} beside it",
            f"Last backup of your own: {state.last_copy or 'none yet'}",
            safety.location_warning(self.session.books.path),
        )
        self.backups.say(joined(*lines, by="\n"))
        advice = "A second folder, on a USB drive or another disk, gets every backup too."
        self._second.say(f"Every backup also goes to {state.second_folder}" if state.second_folder else advice)
        self._no_second.setVisible(bool(state.second_folder))

    def _save_signing(self) -> None:
        firm.save_signing(self.session.books, self.signing.signing)
        self.session.refresh()

    def _choose_second(self) -> None:
        if folder := ask_folder(self, "A second folder for backups"):
            self._set_second(folder)

    def _set_second(self, folder: Path | None) -> None:
        safety.set_second_folder(self.session.books, folder)
        self.session.refresh()
