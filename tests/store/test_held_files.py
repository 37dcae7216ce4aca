"""Antivirus holds a new file for a moment. Windows then refuses to rename or delete it."""

import errno
import os
from collections import Counter
from pathlib import Path
from threading import Timer

import pytest

from pvc_desktop import files
from pvc_desktop.store.inspection import inspect
from pvc_desktop.store.opening import open_database
from pvc_desktop.store.tables import REVISIONS
from pvc_desktop.workflows.database import preferences, sample
from pvc_desktop.workflows.database.crash_log import log_crash
from pvc_desktop.workflows.statements import sending


class Scanner:
    """Refuses the first few tries to rename, link or delete each file."""

    def __init__(self, monkeypatch):
        self.tries, self.refusals, self.pauses, self._monkeypatch = Counter(), 3, [], monkeypatch
        monkeypatch.setattr(files, "sleep", self.pauses.append)
        for step in ("rename", "replace", "link", "unlink"):
            self.watch(os, step)

    def watch(self, owner, step):
        real = getattr(owner, step)

        def held(path, *more, **options):
            self.tries[step, path] += 1
            if self.tries[step, path] <= self.refusals and os.path.lexists(path):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return real(path, *more, **options)

        self._monkeypatch.setattr(owner, step, held)


@pytest.fixture
def scanner(order, monkeypatch):
    yield Scanner(monkeypatch)
    monkeypatch.undo()


def leftovers(folder):
    return list(folder.rglob("*.part"))


def test_the_first_start(scanner, home):
    assert inspect(open_database(home / "books.pvc").path) == REVISIONS[-1]
    assert scanner.pauses and not leftovers(home)


def test_an_export_over_an_earlier_one(scanner, order):
    pdf, book = order.file("s.pdf", "old"), order.folder / "s.xlsx"
    assert "cannot be written" not in order("statement", "PO/1", "--issue", "--pdf", pdf, "--xlsx", book).err
    assert (pdf.read_bytes()[:4], book.read_bytes()[:2]) == (b"%PDF", b"PK")
    assert scanner.pauses and not leftovers(order.folder)


def test_a_claims_files_over_earlier_ones(scanner, tmp_path):
    (folder := tmp_path / "claim").mkdir()
    (folder / "a").write_bytes(b"old")
    sending.write_together(folder, [sending.File("a", b"new"), sending.File("b", b"too")], ["a"])
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"a": b"new", "b": b"too"}


def test_the_sample_is_made_again(scanner):
    sample.open_sample()
    assert sample.open_sample().is_sample


@pytest.mark.parametrize("damaged", [False, True])
def test_a_backup_and_its_restore(scanner, order, damaged):
    values = order.values()
    order("backup", order.folder / "b.pvcbak")
    order.store({"wpi-2011-hsd": {"2017-08": 126}})
    if damaged:
        order.path.write_bytes(b"spoilt" * 100)
        order.file("books.pvc-journal", "stale")
    order("restore", order.folder / "b.pvcbak")
    assert order.values() == values
    assert scanner.pauses and not leftovers(order.folder)


def test_preferences_are_saved_and_the_chosen_database_is_not_forgotten(scanner, order):
    preferences.remember_database(order.path)
    scanner.watch(Path, "read_bytes")
    assert preferences.usual_database() == order.path


@pytest.mark.parametrize(("refusals", "logs"), [(3, 2), (1000, 1)])
def test_a_full_log_gets_its_entry_whether_or_not_it_can_be_set_aside(scanner, home, refusals, logs):
    scanner.refusals = refusals
    home.mkdir(exist_ok=True)
    (home / "errors.log").write_text("x" * 1_000_001)
    assert "Details are in" in log_crash(KeyError())
    assert "KeyError" in (home / "errors.log").read_text()
    assert len(list(home.glob("errors*.log"))) == logs


def test_a_file_that_stays_held_is_refused_after_a_short_wait(scanner, order):
    kept, scanner.refusals = order.file("kept.pdf", "old"), 1000
    with pytest.raises(files.CannotWrite, match="open in another program"), files.plain_write_errors(kept):
        files.move(order.file("new.pdf", "new"), kept)
    assert sum(scanner.pauses) == pytest.approx(2)
    assert kept.read_text() == "old"


def test_other_faults_are_not_waited_for(scanner, order):
    with pytest.raises(FileNotFoundError):
        files.move(order.folder / "missing", order.folder / "other")
    assert not scanner.pauses


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses to replace an open file")
def test_a_file_that_windows_really_holds(tmp_path):
    path = tmp_path / "held.pdf"
    path.write_bytes(b"old")
    with path.open("rb") as holder:
        with pytest.raises(PermissionError):
            path.unlink()
        Timer(0.2, holder.close).start()
        files.write_file(path, b"new")
    assert path.read_bytes() == b"new"
