"""Index files and circulars on their way in, from whichever page."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvc_desktop.pricing.series import Key
from pvc_desktop.ui.indices.circular_import_dialog import CircularImportDialog
from pvc_desktop.ui.indices.import_dialog import ImportDialog
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.indices.circular_files import CircularFile, by_family, if_circular
from pvc_desktop.workflows.indices.index_import import IndexFile


def import_sheet(parent: QWidget, session: Session, file: IndexFile) -> list[Key] | None:
    """What was stored, or None if the user cancels."""
    dialog = ImportDialog(parent, session, file)
    return [change.key for change in dialog.proposal.review.changes] if dialog.run() else None


def import_values(parent: QWidget, session: Session, paths: Iterable[Path]) -> list[list[Key] | None]:
    """Sheets come one by one, and the months of one family of circulars together. Gives what each preview stored."""
    circulars: list[CircularFile] = []
    outcomes: list[list[Key] | None] = []

    def take(path: Path) -> None:
        file = run_task(parent, f"Reading {path.name}", lambda: if_circular(path) or IndexFile.at(path))
        if isinstance(file, IndexFile):
            outcomes.append(import_sheet(parent, session, file))
        else:
            circulars.append(file)

    def take_family(files: list[CircularFile]) -> None:
        dialog = CircularImportDialog(parent, session, files)
        outcomes.append([each.entry.key for each in dialog.plan.taken] if dialog.run() else None)

    for path in paths:
        if not attempt(parent, partial(take, path)):
            outcomes.append(None)
    for family in by_family(circulars):
        if not attempt(parent, partial(take_family, family)):
            outcomes.append(None)
    return outcomes
