"""Opening, migrating, backing up and restoring."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from pvc_desktop.errors import Refused
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.locations import shipped
from pvc_desktop.pricing.contract import Party
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.store import backups, library, opening, tables
from pvc_desktop.store.database import Database
from pvc_desktop.store.migrate import migrate
from pvc_desktop.workflows.database import firm, preferences, safety
from pvc_desktop.workflows.database.books import Books
from tests.support import CABLE, ROOT, Command, assert_protected, child, finished, picture


def sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def test_models_and_revisions_agree(empty_database):
    scripts = ScriptDirectory(shipped("migrations"))
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == tables.REVISIONS
    with Database(empty_database).read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
    schema = "".join(dump(empty_database))
    names = [
        constraint.name
        for table in tables.metadata.tables.values()
        for constraint in table.constraints - {table.primary_key}
    ]
    assert [name for name in names if name and name not in schema] == []


def test_an_older_database_is_backed_up_and_then_migrated(pvc):
    pvc.path.unlink()
    opening.create(pvc.path, "0001")
    sql(pvc.path, "INSERT INTO index_value VALUES ('gis-usd', '2022-05', '77.1', 'final', 'x')")
    assert pvc.values() == {("gis-usd", "2022-05"): "77.1"}
    (before,) = backups.folder_of(pvc.path).glob("*before-upgrade*")
    assert "CREATE TABLE contract" not in "".join(dump(before))
    pvc("restore", before)
    pvc.contract()


def later_revision(folder, body):
    scripts = shutil.copytree(
        shipped("migrations"), folder / "migrations", ignore=shutil.ignore_patterns("__pycache__")
    )
    head = f"import sqlalchemy as sa\nfrom alembic import op\nrevision = '9000'\ndown_revision = '{tables.REVISIONS[-1]}'\n"
    rebuild = (
        "def upgrade():\n"
        "    for name in ('contract', 'statement', 'lot'):\n"
        "        with op.batch_alter_table(name, recreate='always') as batch:\n"
        "            batch.add_column(sa.Column('extra', sa.Text))\n"
    )
    (scripts / "versions" / "r9000.py").write_text(head + rebuild + body)
    return scripts


def test_rows_constraints_and_protection_survive_a_rebuild(order, tmp_path):
    order.issue()
    migrate(order.path, scripts=later_revision(tmp_path, ""))
    assert_protected(order.path)
    with closing(sqlite3.connect(order.path)) as connection:
        counts = [
            connection.execute(f"SELECT count(*) FROM {name}").fetchone()[0]
            for name in ("contract", "lot", "statement_line")
        ]
        assert counts == [1, 2, 2]
        with pytest.raises(sqlite3.IntegrityError, match="ck_lot_positive"):
            connection.execute("UPDATE lot SET quantity = '0'")


@pytest.mark.parametrize("body", ["    raise OSError('power cut')\n", "    op.execute('DELETE FROM contract')\n"])
def test_a_failed_migration_changes_nothing(order, tmp_path, body):
    before = dump(order.path)
    with pytest.raises((OSError, Refused)):
        migrate(order.path, scripts=later_revision(tmp_path, body))
    assert dump(order.path) == before


def test_newer_built_in_clauses_arrive_and_leave_the_users_own(pvc, monkeypatch):
    pvc("import-clause", pvc.file("cable.toml", CABLE))
    steel = built_in().clause("cw-er-2017-steel")
    newer = built_in().adding([replace(steel, id="brand-new"), replace(steel, id="xlpe-cable")])
    monkeypatch.setattr(library, "built_in", lambda: newer)
    titles = {clause["id"]: clause["title"] for clause in pvc.json("clauses")}
    assert (titles["brand-new"], titles["xlpe-cable"]) == (steel.title, "Aluminium XLPE cable")


@pytest.mark.parametrize("release", ["1", "2"])
def test_what_the_first_two_releases_stored_opens_whole(release, tmp_path, capsys):
    """Both hold the same small order. The third holds others, and has a module of its own."""
    stored = ROOT / "tests" / "released" / release
    pvc = Command(shutil.copy(stored / "books.pvc", tmp_path), capsys)
    verdict = pvc.json("verify", stored / "issued.pdf")
    assert (verdict["arithmetic"], verdict["signature"], verdict["total"]) == ("agrees", "intact", "708.00")
    pvc("export-statement", "PV/26-27/0001", "--pdf", tmp_path / "again.pdf", "--xlsx", tmp_path / "again.xlsx")
    assert (tmp_path / "again.pdf").read_bytes() == (stored / "issued.pdf").read_bytes()
    assert [each["status"] for each in pvc.json("statements")] == ["issued", "cancelled"]
    assert pvc.values()["cpi-iw-2001", "2017-05"] == "220"
    assert_protected(pvc.path)
    pvc("import-clause", stored / "clause.toml")
    pvc("import-contract", stored / "contract.toml")
    following = pvc.issue()
    assert (following["number"], following["variation"]) == ("PV/26-27/0003", "200.00")
    pvc("restore", stored / "books.pvc")


def foreign(path):
    path.unlink()
    sql(path, "PRAGMA journal_mode = WAL; CREATE TABLE songs (title)")


def cut(keep):
    return lambda path: path.write_bytes(path.read_bytes()[:keep])


def scribble(path):
    content = path.read_bytes()
    path.write_bytes(content[:8192] + b"\xff" * 16384 + content[8192 + 16384 :])


DAMAGE = [cut(0), cut(50), cut(20000), cut(-100), scribble, lambda path: path.write_bytes(b"some text " * 99)]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (foreign, "another program's"),
        (lambda path: sql(path, "UPDATE alembic_version SET version_num = '9999'"), "newer version"),
    ],
)
def test_another_programs_or_a_newer_database_is_left_byte_for_byte(order, spoil, cause):
    order("backup", order.folder / "good.pvcbak")
    spoil(order.path)
    assert cause in order.refused("clauses")
    assert cause in order.refused("restore", order.folder / "good.pvcbak")


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_database_is_refused_then_restored_and_no_number_comes_round_again(order, damage):
    order("backup", order.folder / "early.pvcbak")
    order.issue()
    damage(order.path)
    spoilt = order.path.read_bytes()
    assert "is damaged" in order.refused("statements")
    assert "1 statement, the last being PV/26-27/0001" in safety.describe(safety.latest_good_backup(order.path))
    for daily in backups.newest_first(order.path):
        daily.unlink()
    assert "1 contract, 2 lots and 0 statements" in order("restore", order.folder / "early.pvcbak").out
    assert [kept.read_bytes() for kept in backups.folder_of(order.path).glob("*damaged*")] == [spoilt]
    assert order.issue()["number"] == "PV/26-27/0002"


def test_restoring_over_sound_books_keeps_them_and_their_numbers(order):
    order("backup", order.folder / "early.pvcbak")
    order.issue()
    shutil.rmtree(backups.folder_of(order.path))
    order("restore", order.folder / "early.pvcbak")
    assert order.json("statements") == []
    assert "1 statement" in safety.describe(next(backups.folder_of(order.path).glob("*before-restore*")))
    assert order.issue()["number"] == "PV/26-27/0002"


def test_what_is_no_backup_is_refused(order):
    other = order.file("other.db", b"")
    foreign(other)
    for file in (
        other,
        order.file("a.txt", "text"),
        order.file("cut.pvcbak", order.path.read_bytes()[:20000]),
        order.path,
    ):
        order.refused("restore", file)
    assert "another program's" in order.refused("backup", other)
    opening.create(order.folder / "branch.pvc")
    assert "holds other books" in order.refused("backup", order.folder / "branch.pvc")


def test_moving_to_a_new_laptop_is_one_backup_and_one_restore(order, tmp_path, capsys):
    firm.save_firm(order.books, Firm(Party("My Firm"), signatory="Me"), "MF")
    firm.set_picture(order.books, "logo", order.file("logo.jpg", picture("navy")))
    order("backup", tmp_path / "usb.pvcbak")
    new = Command(tmp_path / "new laptop" / "books.pvc", capsys)
    new("restore", tmp_path / "usb.pvcbak")
    assert firm.load(new.books) == firm.load(order.books)
    assert firm.load(new.books).firm.logo.startswith(b"\x89PNG")
    assert new.issue()["total"] == "708.00"


def test_recent_days_and_older_months_are_kept_in_both_folders(pvc, tmp_path):
    (tmp_path / "usb").mkdir()
    safety.set_second_folder(pvc.books, tmp_path / "usb")
    for days in range(0, 120, 3):
        backups.automatic(pvc.path, when=datetime(2025, 1, 1) + timedelta(days=days))
    for folder in (backups.folder_of(pvc.path), tmp_path / "usb"):
        days = sorted(file.name[5:10] for file in folder.iterdir())
        assert (days[:3], days[-1], len(days)) == (["01-31", "02-27", "03-20"], "04-28", 16)
    shutil.rmtree(tmp_path / "usb")
    assert "second backup folder did not get" in pvc("backup", tmp_path / "b.pvcbak").err


def test_a_damaged_or_new_database_pushes_out_no_good_copy(order):
    books, (good,) = order.books, backups.newest_first(order.path)
    kept = good.read_bytes()
    books.database.was_written = True
    scribble(order.path)
    assert "was not made" in safety.daily_backup(books)[0]
    order.path.unlink()
    order("clauses")
    assert good.read_bytes() == kept


def test_new_never_replaces_a_file(pvc):
    with pytest.raises(Refused, match="not replaced"):
        safety.create_database(pvc.file("notes.pvc", "mine"))
    assert not opening.create(pvc.folder / "notes.pvc")
    assert (pvc.folder / "notes.pvc").read_text() == "mine"


def test_the_command_uses_the_windows_database_and_does_not_replace_a_missing_one(order, home):
    assert finished(child("clauses")).code == 0
    assert (home / "books.pvc").exists()
    preferences.remember_database(order.path)
    assert finished(child("export-contract", "PO/1")).code == 0
    order.path.unlink()
    assert "is missing" in finished(child("clauses")).err
    assert not order.path.exists()


def test_a_synced_folder_gets_a_warning(tmp_path):
    assert "synced" in safety.location_warning(tmp_path / "OneDrive - Firm" / "books.pvc")
    assert safety.location_warning(tmp_path / "Work" / "books.pvc") == ""


def test_a_locked_database_gets_a_plain_message(order):
    books = Books(order.path, wait=0.01)
    with closing(sqlite3.connect(order.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(Refused, match=r"locked\. Let that finish"):
            firm.save_firm(books, Firm())
