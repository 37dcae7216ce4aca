"""Everything that goes to the purchaser with one statement, written to one folder."""

import os
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.files import check_output, file_name, move, plain_write_errors, remove, scratch_beside
from pvc_desktop.notation.words import listed
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.indices import kept_circulars
from pvc_desktop.workflows.statements import exports, letters, statements
from pvc_desktop.workflows.statements.statements import Record


class File(NamedTuple):
    name: str
    content: bytes


class ClaimFiles(NamedTuple):
    files: list[File]
    warnings: tuple[str, ...]


class AlreadyThere(Refused):
    def __init__(self, folder: Path, names: Sequence[str]) -> None:
        super().__init__(f"{folder} already has {listed(names)}.")
        self.names = names


def claim(books: Books, record: Record) -> ClaimFiles:
    statement = statements.issued_statement(books, record)
    letter = letters.covering_letter(books, statement)
    files = [
        File(file_name(record.number, " letter.pdf"), letter.pdf),
        File(file_name(record.number, " statement.pdf"), statements.issued_pdf(books, record)),
        File(file_name(record.number, " workbook.xlsx"), exports.as_workbook(statement)),
    ]
    files += (File(*each) for each in kept_circulars.files_giving(books, statement.readings, record.number).items())
    return ClaimFiles(files, letter.warnings)


def write_together(folder: Path, files: Sequence[File], replacing: Collection[str] = ()) -> None:
    """All of the files, or none. One that is there already is replaced only if it is named in `replacing`."""
    contents = {folder / file.name: file.content for file in files}
    assert len(contents) == len(files)
    for path in contents:
        check_output(path)
    there = [path.name for path in contents if os.path.lexists(path)]
    if not set(there) <= set(replacing):
        raise AlreadyThere(folder, there)
    with ExitStack() as scratches:
        finished = {path: scratches.enter_context(scratch_beside(path)) for path in contents}
        for path, scratch in finished.items():
            with plain_write_errors(path), scratch.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        _put_in_place(finished)


def _put_in_place(finished: dict[Path, Path]) -> None:
    """What is replaced steps aside until every new file has its name, and comes back if one cannot."""
    aside = []
    with ExitStack() as undo:
        for path, scratch in finished.items():
            with plain_write_errors(path):
                if os.path.lexists(path):
                    aside.append(move(path, path.with_name(f"{path.name}{scratch.stem}.old")))
                    undo.callback(_move_back, aside[-1], path)
                move(scratch, path)
                undo.callback(_move_back, path, scratch)
        undo.pop_all()
    for old in aside:
        with suppress(OSError):
            remove(old)


def _move_back(path: Path, to: Path) -> None:
    with suppress(OSError):
        move(path, to)
