"""Tells what a file is without changing it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from pvc_desktop.errors import Refused
from pvc_desktop.files import SQLITE_MAGIC
from pvc_desktop.store.database import Damaged, connect, plain_errors
from pvc_desktop.store.tables import REVISIONS

APPLICATION_ID = b"PVCD"
_ID_IN_HEADER = slice(68, 72)


def _check_header(path: Path) -> None:
    """Before SQLite sees the file, since it would replay another program's journal into it."""
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except OSError as error:
        raise Refused(f"{path} cannot be opened: {error.strerror}.") from None
    if len(header) < 100 or not header.startswith(SQLITE_MAGIC):
        raise Damaged(path, "it is not a database at all" if header else "it is empty")
    if header[_ID_IN_HEADER] != APPLICATION_ID:
        raise Refused(f"{path} is another program's database, not PVC Desktop's. It has been left as it is.")


def inspect(path: Path, thorough: bool = False) -> str:
    """The revision of a sound database of ours. Anything else is refused."""
    _check_header(path)
    with plain_errors(path), closing(connect(path)) as connection:
        connection.execute("BEGIN")
        try:
            revision = _revision(connection)
            if revision > REVISIONS[-1]:
                raise Refused(
                    f"{path} was saved by a newer version of PVC Desktop. Install that version to open it. "
                    "It has been left as it is."
                )
            verdict = connection.execute(f"PRAGMA {'integrity' if thorough else 'quick'}_check(1)").fetchone()[0]
        except UnicodeDecodeError:
            verdict = "unreadable"
        if verdict != "ok" or revision not in REVISIONS:
            raise Damaged(path, "it fails SQLite's check")
        if path.stat().st_size % connection.execute("PRAGMA page_size").fetchone()[0]:
            raise Damaged(path, "its end is cut off")
    return revision


def _revision(connection: sqlite3.Connection) -> str:
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'").fetchone():
        return ""
    return str(connection.execute("SELECT coalesce(max(version_num), '') FROM alembic_version").fetchone()[0])
