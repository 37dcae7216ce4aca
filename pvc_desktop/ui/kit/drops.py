"""Files that are dropped on the window."""

import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from PySide6.QtCore import QMimeData

from pvc_desktop.files import MAX_FILE_MB


@cache
def _folder() -> TemporaryDirectory[str]:
    """It goes when the program ends."""
    return TemporaryDirectory(prefix="pvc-", ignore_cleanup_errors=True)


def _copy_of(path: Path) -> Path:
    """What cannot be copied is left for its reader to refuse."""
    try:
        if path.is_file() and path.stat().st_size <= MAX_FILE_MB * 2**20:
            return shutil.copyfile(path, Path(mkdtemp(dir=_folder().name)) / path.name)
    except OSError:
        pass
    return path


def has_files(data: QMimeData) -> bool:
    return any(url.isLocalFile() for url in data.urls())


def dropped_files(data: QMimeData) -> list[Path]:
    """Copies, since 7-Zip and mail programs delete a file as soon as the drop is over."""
    return [_copy_of(Path(url.toLocalFile())) for url in data.urls() if url.isLocalFile()]
