"""Where the program's own files and the user's data are."""

import os
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent


def shipped(name: str) -> Path:
    """`resources`, `migrations` or `docs`: beside the package in a checkout, inside it once built."""
    in_checkout = (_PACKAGE.parent / "main.py").is_file() and (_PACKAGE.parent / name).is_dir()
    return (_PACKAGE.parent if in_checkout else _PACKAGE / "bundled") / name


def data_folder() -> Path:
    """Local application data. Never the roaming kind, which Windows copies while it is in use."""
    chosen = os.environ.get("PVC_HOME")
    return Path(chosen) if chosen else user_data_path("PVC Desktop", appauthor=False, roaming=False)
