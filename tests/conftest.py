import os
import shutil
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, settings

from pvc_desktop.notation.months import Month
from pvc_desktop.store.opening import create
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.indices.index_import import import_file
from tests.certificates import write_pfx
from tests.support import EXAMPLES, PUBLISHED, Command, shared

if os.name != "nt":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the real application data."""
    monkeypatch.setenv("PVC_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    path = tmp_path_factory.mktemp("empty") / "books.pvc"
    create(path)
    return path


@pytest.fixture(scope="session")
def published_database(tmp_path_factory):
    books = Books(tmp_path_factory.mktemp("published") / "books.pvc")
    for name in PUBLISHED:
        import_file(books, shared("published", name))
    return books.path


@pytest.fixture(scope="session")
def examples_database(tmp_path_factory, empty_database):
    books = Books(shutil.copy(empty_database, tmp_path_factory.mktemp("examples") / "books.pvc"))
    import_file(books, EXAMPLES / "indices.csv")
    return books.path


@pytest.fixture
def pvc(tmp_path, empty_database, capsys):
    """The command, on an empty database whose path has a space and Devanagari in it."""
    folder = tmp_path / "My books खाते"
    folder.mkdir()
    return Command(shutil.copy(empty_database, folder / "books.pvc"), capsys)


@pytest.fixture
def published(pvc, published_database):
    """The command, with the five published files imported. Only for tests of those files, since it may skip."""
    shutil.copy(published_database, pvc.path)
    return pvc


@pytest.fixture
def real(pvc, examples_database):
    """The command, with the few published figures of `docs/examples/indices.csv`."""
    shutil.copy(examples_database, pvc.path)
    return pvc


@pytest.fixture
def linkable(real):
    """With two made-up years of diesel and metals on both bases. 2024-25 gives the factors of the published files."""
    known = real.values()
    for name, factor in (("hsd", "1.9117"), ("basic-metals", "1.5148")):
        old, new = f"wpi-2011-{name}", f"wpi-2022-{name}"
        months = [month.iso for month in Month(2023, 4).through(Month(2025, 3))]
        level = 90 * Decimal(factor)
        made_up = {month: level - 5 * (month < "2024-04") for month in months if (old, month) not in known}
        # The factor is a ratio of geometric means, so one month makes up for the real May.
        made_up["2025-03"] = round(level**2 / Decimal(known[old, "2024-05"]), 4)
        real.store({old: made_up, new: dict.fromkeys(months, 90)})
    return real


@pytest.fixture
def substation(real):
    real("import-contract", EXAMPLES / "substation.toml")
    real("import-lots", "TD/2017/0147", EXAMPLES / "substation-lots.csv")
    return real


@pytest.fixture
def order(pvc):
    """A small contract on made-up values. `tests/support.py` has its arithmetic."""
    pvc.set_up_order()
    return pvc


@pytest.fixture(scope="session")
def pfx(tmp_path_factory):
    return write_pfx(tmp_path_factory.mktemp("keys") / "signer.pfx", "secret")
