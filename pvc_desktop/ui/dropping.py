"""Which page a dropped file is for. A PDF or a text may be a statement, a circular or a clause."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.page import Page

_DOCUMENTS = (".pdf", ".txt", ".md", ".tex")
_PAGES = {"statement": "Statements", "circular": "Indices", "clause": "Clauses"}


def page_for(window: QWidget, path: Path, showing: str, page: Page) -> str:
    """What a document holds decides. Where that cannot be told, the page that is showing does."""
    suffix = path.suffix.lower()
    if suffix in _DOCUMENTS:
        from pvc_desktop.workflows.indices.circular_files import kind_of

        try:
            kind = run_task(window, f"Reading {path.name}", lambda: kind_of(path))
        except Refused:
            if suffix == ".pdf" and showing not in _PAGES.values():
                raise
            kind = "unknown"
        if kind in _PAGES:
            return _PAGES[kind]
        if suffix == ".pdf" and showing in _PAGES.values():
            return showing
        if kind == "long":
            return "Clauses"
        if suffix == ".pdf":
            raise Refused(
                f"{path.name} has no statement to verify, no circular's prices and no clause's formula. "
                "To learn what it lacks, drop it on the Statements, Indices or Clauses page."
            )
        if kind == "sheet" and showing == "Clauses":
            return "Indices"
    return showing if page.takes(path) else "Contracts" if suffix == ".toml" else "Indices"
