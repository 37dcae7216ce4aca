"""Making an issued statement's letter, and exporting all that goes to the purchaser."""

from PySide6.QtWidgets import QWidget

from pvc_desktop.files import CannotWrite
from pvc_desktop.notation.words import listed
from pvc_desktop.ui.kit.file_dialogs import ask_folder
from pvc_desktop.ui.kit.messages import choose, confirm, warn
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.statements import letters, sending, statements
from pvc_desktop.workflows.statements.statements import Record


def letter_for(parent: QWidget, session: Session, record: Record) -> bytes:
    books = session.books
    made = run_task(
        parent, "Making the letter", lambda: letters.covering_letter(books, statements.issued_statement(books, record))
    )
    warn(parent, made.warnings)
    return made.pdf


def export_claim(parent: QWidget, session: Session, record: Record) -> None:
    files, warnings = run_task(parent, "Making the claim's files", lambda: sending.claim(session.books, record))
    warn(parent, warnings)
    while folder := ask_folder(parent, f"A folder for {record.number}"):
        try:
            try:
                sending.write_together(folder, files)
            except sending.AlreadyThere as there:
                answer = choose(parent, str(there), {"replace": "Replace", "other": "Choose another folder"})
                if answer == "other":
                    continue
                if answer is None:
                    return
                sending.write_together(folder, files, there.names)
        except CannotWrite as refusal:
            if not confirm(parent, f"{refusal}\nNone of the files was written.", "Choose a folder again"):
                return
        else:
            session.say(f"Saved {listed((file.name for file in files), 3)} in {folder}.")
            return
