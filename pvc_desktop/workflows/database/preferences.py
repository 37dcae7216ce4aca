"""What belongs to this computer and not to the books: which database the window uses, and unfinished typing."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from pvc_desktop.errors import Refused
from pvc_desktop.files import patiently, write_file
from pvc_desktop.locations import data_folder


def load(name: str) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        data = json.loads(patiently((data_folder() / f"{name}.json").read_bytes))
        if isinstance(data, dict):
            return data
    return {}


def save(name: str, data: dict[str, Any]) -> None:
    """Trouble here is not worth interrupting for: the books report a full disk themselves."""
    with suppress(OSError, Refused):
        data_folder().mkdir(parents=True, exist_ok=True)
        write_file(data_folder() / f"{name}.json", json.dumps(data).encode())


def last_database() -> Path | None:
    last = load("database").get("path")
    return Path(last) if isinstance(last, str) else None


def remember_database(path: Path) -> None:
    if last_database() != path:
        save("database", {"path": str(path)})


def usual_database() -> Path:
    return last_database() or data_folder() / "books.pvc"


def existing_database() -> Path:
    """The usual database, for a caller that cannot ask where it has gone."""
    last = last_database()
    if last and not last.exists():
        raise Refused(f"The window's database, {last}, is missing. Find it in the window, or restore a backup.")
    return usual_database()
