"""Kills, full disks, races and a dead network, with real processes.

`PVC_KILLS=500` runs 500 kills in place of the usual few.
"""

import os
import random
import shutil
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.serialization import Encoding

from pvc_desktop.cli.main import main
from pvc_desktop.store import opening
from pvc_desktop.workflows.statements import verify
from tests.certificates import certificate, write_pfx
from tests.support import LOTS, ORDER, VALUES, child, finished

KILLS = int(os.environ.get("PVC_KILLS", "12"))
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits and accounts")

# Loads everything first, so that the seeded moment falls within the work and not within start-up.
WARM = """
import sys
import pvc_desktop.cli.commands, pvc_desktop.documents.pdf.statement, pvc_desktop.store.migrate
import pvc_desktop.workflows.indices.index_import
from pvc_desktop.cli.main import main
from pvc_desktop.documents.pdf.fonts import face
from pvc_desktop.formats.built_in import built_in
face(False), face(True), built_in()
"""
RUN = "sys.exit(main(sys.argv[1:]))"
READY = "print('ready', flush=True)\n"

# Says "writing" and waits to be killed, just before a commit to the database or the last page of a copy over it.
# A cache of one page makes SQLite put its changes in the file early, so that the kill leaves it half written.
HOLD = """
import os, sqlite3
def hold(at_the_end):
    if at_the_end and os.path.exists(sys.argv[2] + "-journal"):
        print("writing", flush=True)
        sys.stdin.read()
        os._exit(1)
class Held(sqlite3.Connection):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.execute("PRAGMA cache_size = 1")
        self.set_trace_callback(lambda statement: hold(statement == "COMMIT"))
    def backup(self, target):
        super().backup(target, pages=1, progress=lambda status, left, total: hold(left == 1))
sqlite3.connect = Held
"""


def state(path):
    """Row counts and the revision, after SQLite has dealt with any journal."""
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        names = connection.execute("SELECT name, type FROM sqlite_master").fetchall()
        counts = {
            n: connection.execute(f"SELECT count(*) FROM {n}").fetchone()[0] for n, kind in names if kind == "table"
        }
        return counts, len(names), connection.execute("SELECT * FROM alembic_version").fetchall()


def many_values(pvc):
    rows = (f"gis-{c},{y}-{m:02},70" for c in ("usd", "eur", "gbp") for y in range(1960, 2026) for m in range(1, 13))
    return pvc.file("many.csv", "\n".join(["series,month,value", *rows]))


@pytest.mark.parametrize("step", ["import", "issue", "migration", "restore"])
def test_killed_at_any_moment_it_is_all_or_nothing(order, tmp_path, step):
    pdf = order.folder / "issued.pdf"
    order("backup", tmp_path / "small.pvcbak")
    order.lots(LOTS + "".join(f"{n},E1,1,2017-06-05,\n" for n in range(3, 400)))
    if step == "migration":
        order.path.unlink()
        opening.create(order.path, "0001")
    arguments = {
        "import": ("import-indices", many_values(order)),
        "issue": ("statement", "PO/1", "--issue", "--pdf", pdf),
        "migration": ("statements",),
        "restore": ("restore", tmp_path / "small.pvcbak"),
    }[step]
    pristine = shutil.copytree(order.folder, tmp_path / "pristine")

    def start(hold=""):
        shutil.rmtree(order.folder)
        shutil.copytree(pristine, order.folder)
        process = child("--db", order.path, *arguments, code=WARM + hold + READY + RUN + "\n", stdin=subprocess.PIPE)
        process.stdout.readline()
        return process

    def run(kill_after=None):
        process = start()
        started = time.perf_counter()
        if kill_after is None:
            process.stdout.readline()
        else:
            time.sleep(kill_after)
            process.kill()
        taken = time.perf_counter() - started
        finished(process)
        return taken

    def outcome():
        mid_write = order.path.with_name(f"{order.path.name}-journal").exists()
        found = state(order.path)
        assert found in (before, after)
        register = order.json("statements")
        if pdf.exists():
            assert order.json("verify", pdf)["number"] == register[0]["number"]
        if found == after:
            return "all"
        return "mid-write" if mid_write else "none"

    before = state(order.path)
    whole, after = run(), state(order.path)
    assert before != after

    held = start(HOLD)
    said = held.stdout.readline()
    held.kill()
    result = finished(held)
    assert said.strip() == b"writing", f"No kill landed in the write. {result.err}"
    assert order.path.read_bytes() != (pristine / order.path.name).read_bytes()
    assert outcome() == "mid-write"

    chance, seen = random.Random(step), []
    for _ in range(KILLS // 4):
        run(kill_after=chance.uniform(0, whole))
        seen.append(outcome())
    print(step, {each: seen.count(each) for each in set(seen)})


@posix_only
@pytest.mark.parametrize("step", ["import", "issue", "backup", "draft"])
def test_a_full_disk_gets_a_plain_message_and_loses_nothing(order, step):
    target = order.file("target", b"what was there")
    arguments, cap = {
        "import": (("import-indices", many_values(order)), order.path.stat().st_size),
        "issue": (("statement", "PO/1", "--issue", "--pdf", target), order.path.stat().st_size),
        "backup": (("backup", target), 20_000),
        "draft": (("statement", "PO/1", "--pdf", target), 5_000),
    }[step]
    before, files = state(order.path), sorted(order.folder.iterdir())
    capped = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({cap}, {cap}))\n"
    result = finished(child("--db", order.path, *arguments, code=WARM + capped + RUN))
    assert (result.code, "disk is full" in result.err) == (1, True), result.err
    assert (state(order.path), sorted(order.folder.iterdir()), target.read_bytes()) == (
        before,
        files,
        b"what was there",
    )


@posix_only
def test_a_read_only_folder_gets_a_plain_message(order):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path = Path(shutil.copy(order.path, folder))
        path.chmod(0o444)
        folder.chmod(0o555)
        ordinary_user = "import os; os.getuid() or os.setuid(65534)\n"
        result = finished(child("--db", path, "statement", "PO/1", "--issue", code=WARM + ordinary_user + RUN))
        folder.chmod(0o755)
    assert (result.code, "read-only" in result.err) == (1, True), result.err


def test_two_programs_cannot_issue_a_lot_twice(order):
    racing = [
        child(
            "--db",
            order.path,
            "statement",
            "PO/1",
            "--issue",
            code=WARM + READY + "input()\n" + RUN,
            stdin=subprocess.PIPE,
        )
        for _ in range(3)
    ]
    for process in racing:
        process.stdout.readline()
    for process in racing:
        process.stdin.write(b"\n")
        process.stdin.flush()
    assert sorted(finished(process).code for process in racing) == [0, 1, 1]
    assert [each["total"] for each in order.json("statements")] == ["708.00"]


def test_several_first_starts_make_one_database(tmp_path):
    files = [tmp_path / f"{month}.csv" for month in range(1, 4)]
    for file in files:
        file.write_text(f"series,month,value\ngis-usd,2022-0{file.stem},77\n")
    racing = [child("--db", tmp_path / "new.pvc", "import-indices", file) for file in files]
    assert [finished(process).code for process in racing] == [0, 0, 0]
    assert state(tmp_path / "new.pvc")[0]["index_value"] == 3


# asyncio wakes itself through a socket pair, which on Windows is a connection to its own loopback port.
NO_NETWORK = """
import os, sys
def forbid(event, details):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        if "socketpair" not in sys._getframe(1).f_code.co_name:
            os._exit(99)
sys.addaudithook(forbid)
from pvc_desktop.cli.main import main
"""


def test_the_whole_cycle_makes_no_network_connection(pvc, tmp_path, monkeypatch):
    assert finished(child(code=NO_NETWORK + "import socket; socket.getaddrinfo('localhost', 1)")).code == 99
    monkeypatch.setenv("PVC_PASSWORD", "x")
    authority = certificate("Test Authority", authority=True)
    key = write_pfx(tmp_path / "key.pfx", "x", issuer=authority)
    verify.trust_authority(pvc.file("ca.cer", authority[1].public_bytes(Encoding.DER)))
    pvc.store(VALUES)
    for arguments in (
        ("import-indices", pvc.folder / "values.csv"),
        ("import-contract", pvc.file("o.toml", ORDER.format(top="", terms="", item=""))),
        ("import-lots", "PO/1", pvc.file("l.csv", LOTS)),
        ("statement", "PO/1", "--issue", "--pdf", tmp_path / "s.pdf", "--xlsx", tmp_path / "s.xlsx", "--pfx", key),
        ("verify", tmp_path / "s.pdf"),
        ("backup", tmp_path / "b.pvcbak"),
        ("restore", tmp_path / "b.pvcbak"),
    ):
        result = finished(child("--db", tmp_path / "offline.pvc", *arguments, code=NO_NETWORK + RUN))
        assert result.code == 0, (arguments, result.err)


def test_an_unexpected_error_is_logged_without_its_text(pvc, home, monkeypatch, capsys):
    password = "hunter2"

    def fail(books, arguments):
        raise RuntimeError(password)

    monkeypatch.setattr("pvc_desktop.cli.clauses._clauses", fail)
    assert main(["--db", str(pvc.path), "clauses"]) == 1
    assert "Traceback" not in capsys.readouterr().err
    log = (home / "errors.log").read_text(encoding="utf-8")
    assert "RuntimeError" in log and password not in log
