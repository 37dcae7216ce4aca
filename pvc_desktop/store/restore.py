"""Puts a backup in place of the live database, whole or not at all."""

import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.files import plain_write_errors, scratch_beside
from pvc_desktop.store import backups, register, settings
from pvc_desktop.store.database import Damaged, Database, connect, plain_errors
from pvc_desktop.store.inspection import inspect
from pvc_desktop.store.opening import upgrade
from pvc_desktop.store.tables import REVISIONS


class Contents(NamedTuple):
    saved: datetime
    values: int
    contracts: int
    lots: int
    statements: int
    last_number: str


def contents(backup: Path) -> Contents:
    """What a backup holds. A file that is no sound backup is refused."""
    if not backup.is_file():
        raise Refused(f"There is no file {backup}.")
    try:
        inspect(backup, thorough=True)
    except Damaged:
        raise Refused(f"{backup} is not a PVC Desktop backup, or is damaged. Nothing was restored.") from None
    with plain_errors(backup), closing(connect(backup)) as connection:
        counts = (_rows(connection, f"count(*) FROM {t}") for t in ("index_value", "contract", "lot", "statement"))
        values, contracts, lots, statements = (int(rows[0][0]) if rows else 0 for rows in counts)
        last = _rows(connection, "number FROM statement ORDER BY id DESC LIMIT 1")
    saved = datetime.fromtimestamp(backup.stat().st_mtime)
    return Contents(saved, values, contracts, lots, statements, str(last[0][0]) if last else "")


def _rows(connection: sqlite3.Connection, query: str) -> list[tuple[int | str, ...]]:
    """Nothing, where the table is unreadable or came with a later revision."""
    with suppress(sqlite3.DatabaseError, UnicodeDecodeError):
        return connection.execute(f"SELECT {query}").fetchall()
    return []


def _serials(connection: sqlite3.Connection) -> list[tuple[int, int]]:
    rows = _rows(connection, "year, serial FROM used_serial") + _rows(connection, "year, serial FROM statement")
    return [(year, serial) for year, serial in rows if isinstance(year, int) and isinstance(serial, int)]


def _serials_in(path: Path) -> list[tuple[int, int]]:
    with suppress(sqlite3.Error), closing(connect(path)) as connection:
        # Lets SQLite read what is left of a file whose end is cut off.
        connection.execute("PRAGMA writable_schema = ON")
        return _serials(connection)
    return []


def _retire(prepared: Path, serials: list[tuple[int, int]]) -> None:
    with Database(prepared).write() as connection:
        for year, serial in dict(sorted(serials)).items():
            register.use_serial(connection, year, serial)


def restore(path: Path, backup: Path) -> Path | None:
    """Returns where the replaced file is kept."""
    contents(backup)
    if path.exists() and path.samefile(backup):
        raise Refused("That is the database in use, not a backup of it.")
    folder = backups.folder_of(path)
    with plain_write_errors(path), scratch_beside(path) as prepared:
        folder.mkdir(parents=True, exist_ok=True)
        backups.copy(backup, prepared)
        if inspect(prepared) != REVISIONS[-1]:
            upgrade(prepared)
        earlier = [pair for file in backups.newest_first(path) for pair in _serials_in(file)]
        _retire(prepared, earlier + backups.noted_serials(path))
        if not path.exists():
            _replace(prepared, path)
            return None
        try:
            inspect(path, thorough=True)
        except Damaged:
            return _over_damaged(prepared, path, folder)
        return _over_sound(prepared, path, folder)


def _replace(prepared: Path, path: Path) -> None:
    """A journal left by the old file would be replayed into the new one."""
    path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
    prepared.replace(path)


def _over_damaged(prepared: Path, path: Path, folder: Path) -> Path:
    kept = folder / f"{datetime.now():%Y-%m-%d-%H%M%S%f} damaged {path.name}.kept"
    shutil.copyfile(path, kept)
    _retire(prepared, _serials_in(kept))
    _replace(prepared, path)
    return kept


def _over_sound(prepared: Path, path: Path, folder: Path) -> Path:
    """One lock is held throughout, so no statement can be issued between the copy and the swap."""
    with plain_errors(path), closing(connect(path)) as live:
        for step in ("PRAGMA locking_mode = EXCLUSIVE", "BEGIN EXCLUSIVE", "COMMIT"):
            live.execute(step)
        identity = live.execute("SELECT value FROM setting WHERE name = ?", (settings.IDENTITY,)).fetchone()[0]
        kept = folder / backups.name_for(identity.decode(), "before-restore", datetime.now())
        backups.copy_from(live, path, kept)
        _retire(prepared, _serials(live))
        with closing(connect(prepared)) as source:
            source.backup(live)
    backups.to_second_folder(kept, kept.name)
    return kept
