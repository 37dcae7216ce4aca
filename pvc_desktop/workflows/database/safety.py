"""Backups, restoring, and choosing where the live database goes."""

import os
import re
import sys
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.files import check_writable, is_database
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.store import backups, opening, settings
from pvc_desktop.store.backups import SUFFIX as SUFFIX
from pvc_desktop.store.database import UNCHANGED
from pvc_desktop.store.inspection import inspect
from pvc_desktop.workflows.database.books import Books

_SYNCED = re.compile(r"onedrive|dropbox|google ?drive|my drive|icloud|nextcloud|owncloud|sharepoint|^box( sync)?$")
_DRIVE_REMOTE = 4


class BackupState(NamedTuple):
    folder: Path
    last_automatic: datetime | None
    last_copy: str
    second_folder: str


def show_moment(moment: datetime) -> str:
    return f"{show_date(moment.date())}, {moment:%H:%M}"


def daily_backup(books: Books) -> list[str]:
    """Make today's backup if there is none, or renew it after changes. Trouble is returned, not raised."""
    try:
        if books.database.was_written or not backups.has_daily(books.path):
            warnings = backups.automatic(books.path)
            books.database.was_written = False
            return warnings
    except Refused as refusal:
        return [f"Today's backup was not made. {str(refusal).removesuffix(UNCHANGED)}"]
    return []


def back_up_to(books: Books, target: Path) -> list[str]:
    if target.exists() and target.samefile(books.path):
        raise Refused("That is the database itself. Give the backup another name.")
    if is_database(target):
        inspect(target)
        if backups.identity(target) != books.identity():
            raise Refused(f"{target} holds other books, and is not replaced. Give the backup another name.")
    backups.copy(books.path, target)
    warnings = backups.to_second_folder(target, target.name)
    try:
        books.set_setting(settings.LAST_COPY, f"{show_moment(datetime.now())}, to {target.absolute()}")
    except Refused as refusal:
        warnings.append(f"The backup is made, but could not be noted. {refusal}")
    return warnings


def backup_state(books: Books) -> BackupState:
    newest = backups.newest_first(books.path)
    with books.database.read() as connection:
        return BackupState(
            backups.folder_of(books.path),
            datetime.fromtimestamp(newest[0].stat().st_mtime) if newest else None,
            settings.get_text(connection, settings.LAST_COPY),
            settings.get_text(connection, settings.SECOND_FOLDER),
        )


def set_second_folder(books: Books, folder: Path | None) -> None:
    if folder:
        check_writable(folder / f"trial{SUFFIX}")
    books.set_setting(settings.SECOND_FOLDER, str(folder.absolute()) if folder else "")


def backup_folder(database: Path) -> Path:
    return backups.folder_of(database)


def latest_good_backup(database: Path) -> Path | None:
    return next(backups.sound(database), None)


def describe(backup: Path) -> str:
    from pvc_desktop.store.restore import contents

    held = contents(backup)
    last = f", the last being {held.last_number}" if held.last_number else ""
    return (
        f"The backup of {show_moment(held.saved)} holds {counted(held.values, 'index value')}, "
        f"{counted(held.contracts, 'contract')}, {counted(held.lots, 'lot')} and "
        f"{counted(held.statements, 'statement')}{last}."
    )


def restore_warnings(database: Path, backup: Path) -> list[str]:
    """What restoring would take out of the register."""
    from pvc_desktop.store.restore import would_drop

    lost, warnings = would_drop(database, backup), []
    if lost.statements:
        warnings.append(
            f"The restore drops {listed(lost.statements)} from the register. "
            "Their lots will be to claim again, and questioned before the next issue."
        )
    if lost.entries:
        named = (
            f"{kind}{f' {amount}' if amount else ''} of {day} for {number}"
            for number, kind, amount, day in lost.entries
        )
        warnings.append(f"It drops these entries, which must be recorded again: {'; '.join(named)}.")
    if lost.agreements:
        lots = listed((f"{item} · {lot} of {number}" for number, item, lot in lost.agreements), 12)
        warnings.append(f"It drops the amounts agreed for {lots}, which must be accepted or entered again.")
    if lost.cancellations:
        numbers = listed(each["number"] for each in lost.cancellations)
        warnings.append(
            f"The backup is older than the cancellation of {numbers}. That is carried over, and still holds."
        )
    return warnings


def create_database(path: Path) -> None:
    if path.exists() or not opening.create(path):
        raise Refused(f"{path} exists already, and is not replaced. Choose another name.")


def _on_network(path: Path) -> bool:
    if str(path).startswith(("\\\\", "//")):
        return True
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE)
    mounts = Path("/proc/mounts")
    entries = (line.split() for line in mounts.read_text().splitlines()) if mounts.exists() else ()
    return any(path.is_relative_to(e[1]) and re.match(r"nfs|cifs|smb|fuse\.sshfs", e[2]) for e in entries)


def location_warning(path: Path) -> str:
    """Why this is a poor place for the live file, if it is."""
    path = path.absolute()
    roots = [root for name in ("ONEDRIVE", "ONEDRIVECOMMERCIAL") if (root := os.environ.get(name))]
    if any(_SYNCED.search(part.lower()) for part in path.parent.parts) or any(map(path.is_relative_to, roots)):
        kind = "a synced folder, which copies the file while it is being written"
    elif _on_network(path):
        kind = "a network folder, where locks are unreliable"
    else:
        return ""
    return f"{path.parent} is {kind}. That can damage the database. Keep it on this computer, and send backups there."


def restore(path: Path, backup: Path) -> Path | None:
    """Returns where the replaced file is kept."""
    from pvc_desktop.store.restore import restore

    return restore(path, backup)
