"""Asking for a file to open, and saving one."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from pvc_desktop.files import CannotWrite, file_name, write_output
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.workflows.database import preferences

SHEET_PATTERNS = "*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.htm *.html"
SHEETS = f"Workbooks and text ({SHEET_PATTERNS})"
TOML = "TOML files (*.toml)"
_KINDS = {
    ".pdf": "PDF",
    ".xlsx": "Excel workbook",
    ".csv": "CSV",
    ".txt": "Text",
    ".toml": "TOML",
    ".pvc": "PVC Desktop database",
    ".pvcbak": "PVC Desktop backup",
}


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(preferences.load("folder").get("path") or documents)


def _chosen(name: str) -> Path | None:
    if name:
        preferences.save("folder", {"path": str(Path(name).parent)})
    return Path(name) if name else None


def ask_open(parent: QWidget | None, title: str, kinds: str, folder: Path | None = None) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder or _folder()), f"{kinds};;All files (*)")
    return _chosen(name)


def ask_open_several(parent: QWidget, title: str, kinds: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_folder()), f"{kinds};;All files (*)")
    return [path for name in names if (path := _chosen(name))]


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(_folder()))
    return Path(name) if name else None


def ask_save(parent: QWidget | None, name: str, suffix: str, replacing: bool = True) -> Path | None:
    options = QFileDialog.Option(0) if replacing else QFileDialog.Option.DontConfirmOverwrite
    start, kind = str(_folder() / file_name(name, suffix)), f"{_KINDS[suffix]} (*{suffix})"
    typed, _ = QFileDialog.getSaveFileName(parent, f"Save as {_KINDS[suffix]}", start, kind, options=options)
    path = _chosen(typed)
    if path and path.suffix.lower() != suffix:
        path = path.with_name(path.name + suffix)
        if replacing and path.exists() and not confirm(parent, f"{path} exists already.", "Replace it"):
            return None
    return path


def save_with(parent: QWidget, name: str, suffix: str, write: Callable[[Path], object]) -> Path | None:
    """If the file is open in a viewer or read-only, say so and offer another name."""
    while path := ask_save(parent, name, suffix):
        try:
            write(path)
        except CannotWrite as refusal:
            if not confirm(parent, str(refusal), "Choose another name"):
                break
            name = f"{path.stem} (2)"
        else:
            return path
    return None


def save_bytes(parent: QWidget, name: str, suffix: str, content: bytes) -> Path | None:
    return save_with(parent, name, suffix, lambda path: write_output(path, content))


def save_document(parent: QWidget, say: Callable[[str], None], name: str, suffix: str, content: bytes) -> None:
    """Save it, and `say` where it went."""
    if path := save_bytes(parent, name, suffix, content):
        say(f"Saved {path}.")
