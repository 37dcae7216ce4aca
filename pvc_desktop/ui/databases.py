"""Opening, finding, creating, backing up and restoring the books, with the questions that each needs."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.ui.kit.file_dialogs import ask_open, ask_save, save_with
from pvc_desktop.ui.kit.messages import attempt, choose, confirm, tell, warn
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.database import safety
from pvc_desktop.workflows.database.books import Books, Damaged

_WAIT = 5.0
_DATABASES = "PVC Desktop databases (*.pvc)"
_BACKUPS = f"PVC Desktop backups (*{safety.SUFFIX})"


def open_books(parent: QWidget | None, path: Path, may_create: bool = False) -> Books | None:
    """None if the user gives up. Missing or damaged books are never silently replaced by empty ones."""
    while True:
        restorable = True
        try:
            if path.exists() or may_create:
                return Books(path, _WAIT)
            trouble = (
                f"The database {path} is missing. It may have been moved, or be on a drive that is not plugged in."
            )
        except Refused as refusal:
            trouble, restorable = str(refusal), isinstance(refusal, Damaged)
        latest = safety.latest_good_backup(path) if restorable else None
        choices = {"latest": "Restore the latest backup"} if latest else {}
        choices |= {"backup": "Choose a backup…"} if restorable else {"again": "Try again"}
        choices |= {"find": "Find a database…", "new": "Start a new one…"}
        answer = choose(
            parent, f"{trouble}\n\n{_described(path, latest)}" if latest else trouble, choices, trouble=True
        )
        if answer is None:
            return None
        if answer in ("latest", "backup"):
            attempt(parent, partial(_restore, parent, path, latest if answer == "latest" else None))
        elif answer != "again":
            try:
                path = (_ask_existing(parent) if answer == "find" else _ask_new(parent)) or path
            except Refused as refusal:
                warn(parent, refusal.faults)


def _described(path: Path, backup: Path) -> str:
    return "\n".join([safety.describe(backup), *safety.restore_warnings(path, backup)])


def suits(parent: QWidget | None, path: Path) -> bool:
    warning = safety.location_warning(path)
    return not warning or confirm(parent, warning, "Use it anyway")


def _ask_existing(parent: QWidget | None) -> Path | None:
    path = ask_open(parent, "Open a database", _DATABASES)
    if path and path.suffix == safety.SUFFIX:
        raise Refused("That is a backup. Restore it instead, so that the backup itself stays as it is.")
    return path if path and suits(parent, path) else None


def _ask_new(parent: QWidget | None) -> Path | None:
    path = ask_save(parent, "books", ".pvc", replacing=False)
    if path and suits(parent, path):
        safety.create_database(path)
        return path
    return None


def choose_books(parent: QWidget) -> Books | None:
    path = _ask_existing(parent)
    return open_books(parent, path) if path else None


def new_books(parent: QWidget) -> Books | None:
    path = _ask_new(parent)
    return open_books(parent, path) if path else None


def _restore(parent: QWidget | None, path: Path, backup: Path | None = None) -> bool:
    """A backup that the caller names has been described to the user already."""
    if backup is None:
        backup = ask_open(parent, "Restore a backup", _BACKUPS, safety.backup_folder(path))
        question = "Put it in place of the present database? That is kept, and no statement number is used again."
        if backup is None or not confirm(parent, f"{_described(path, backup)}\n\n{question}", "Restore"):
            return False
    kept = run_task(parent, "Restoring", lambda: safety.restore(path, backup))
    tell(parent, "The backup is restored." + (f" The replaced database is kept as {kept}." if kept else ""))
    return True


def restore_over(parent: QWidget, session: Session) -> None:
    if session.is_sample:
        raise Refused("Leave the sample first, so that the backup goes to your own books.")
    path, window = session.books.path, parent.window()
    session.books_wanted.emit(lambda: open_books(window, path) if _restore(window, path) else None)


def back_up_now(parent: QWidget, session: Session) -> None:
    def write(target: Path) -> None:
        warn(parent, run_task(parent, "Backing up", lambda: safety.back_up_to(session.books, target)))

    if session.is_sample:
        raise Refused("The sample is not backed up, so that it can never be restored over real books.")
    if path := save_with(parent, f"{session.books.path.stem} {date.today()}", safety.SUFFIX, write):
        session.refresh()
        session.say(f"Backed up to {path}, and checked.")


def open_sample() -> Books:
    from pvc_desktop.workflows.database import sample

    return sample.open_sample()
