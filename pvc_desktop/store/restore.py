"""Puts a backup in place of the live database, whole or not at all."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.files import move, plain_write_errors, remove, scratch_beside
from pvc_desktop.store import backups, losses, register, settings
from pvc_desktop.store.database import Damaged, Database, connect, plain_errors
from pvc_desktop.store.inspection import inspect
from pvc_desktop.store.losses import Losses, rows, salvaged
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
        counts = (rows(connection, f"count(*) FROM {t}") for t in ("index_value", "contract", "lot", "statement"))
        values, contracts, lots, statements = (int(found[0][0]) if found else 0 for found in counts)
        last = rows(connection, "number FROM statement ORDER BY id DESC LIMIT 1")
    saved = datetime.fromtimestamp(backup.stat().st_mtime)
    return Contents(saved, values, contracts, lots, statements, str(last[0][0]) if last else "")


def _serials(connection: sqlite3.Connection) -> list[tuple[int, int]]:
    found = rows(connection, "year, serial FROM used_serial") + rows(connection, "year, serial FROM statement")
    return [(year, serial) for year, serial in found if isinstance(year, int) and isinstance(serial, int)]


def _serials_in(path: Path) -> list[tuple[int, int]]:
    with salvaged(path) as connection:
        return _serials(connection)


def _carry_over(prepared: Path, serials: list[tuple[int, int]], lost: Losses) -> None:
    """What must outlive a restore: the numbers that were used, the lots that were claimed, and cancellations."""
    with Database(prepared).write() as connection:
        for year, serial in dict(sorted(serials)).items():
            register.use_serial(connection, year, serial)
        losses.carry_over(connection, lost)


def _is_sound(path: Path) -> bool:
    try:
        return path.exists() and bool(inspect(path, thorough=True))
    except Damaged:
        return False


def would_drop(path: Path, backup: Path) -> Losses:
    """Where the live file is damaged or gone, the automatic backups of the same books speak for it."""
    files = [path]
    if not _is_sound(path):
        ours = f" {backups.identity(backup)}{backups.SUFFIX}"
        files += (file for file in backups.newest_first(path) if file.name.endswith(ours))

    def opened() -> Iterator[sqlite3.Connection]:
        for file in files:
            with salvaged(file) as connection:
                yield connection

    return losses.losses(backup, opened())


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
        serials = earlier + backups.noted_serials(path)
        if _is_sound(path):
            return _over_sound(prepared, path, folder, serials)
        kept = None
        if path.exists():
            kept = folder / f"{datetime.now():%Y-%m-%d-%H%M%S%f} damaged {path.name}.kept"
            shutil.copyfile(path, kept)
            serials += _serials_in(kept)
        _carry_over(prepared, serials, would_drop(path, backup))
        _replace(prepared, path)
        return kept


def _replace(prepared: Path, path: Path) -> None:
    """A journal left by the old file would be replayed into the new one."""
    remove(path.with_name(f"{path.name}-journal"))
    move(prepared, path)


def _over_sound(prepared: Path, path: Path, folder: Path, serials: list[tuple[int, int]]) -> Path:
    """One lock is held throughout, so no statement can be issued between the copy and the swap."""
    with plain_errors(path), closing(connect(path)) as live:
        for step in ("PRAGMA locking_mode = EXCLUSIVE", "BEGIN EXCLUSIVE", "COMMIT"):
            live.execute(step)
        identity = live.execute("SELECT value FROM setting WHERE name = ?", (settings.IDENTITY,)).fetchone()[0]
        kept = folder / backups.name_for(identity.decode(), "before-restore", datetime.now())
        backups.copy_from(live, path, kept)
        _carry_over(prepared, serials + _serials(live), losses.losses(prepared, [live]))
        with closing(connect(prepared)) as source:
            source.backup(live)
    backups.to_second_folder(kept, kept.name)
    return kept
