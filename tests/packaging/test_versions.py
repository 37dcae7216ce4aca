"""`packaging/versions.txt` gives one version of everything that set-up, CI and the Windows build install."""

import re
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.support import ROOT

TEXT = (ROOT / "packaging" / "versions.txt").read_text(encoding="utf-8")
LINES = [line for line in TEXT.splitlines() if not line.startswith("#")]
PINS = {canonicalize_name(name): version for name, _, version in (line.partition("==") for line in LINES)}
SYSTEMS = [
    {"sys_platform": "linux", "platform_system": "Linux", "os_name": "posix"},
    {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"},
]


@pytest.fixture
def direct(script):
    run = script("run")
    backend = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["build-system"]["requires"]
    lines = [*run.libraries(), *run.libraries("dev"), *backend, *run.FOR_THE_CHECKOUT]
    return [Requirement(line) for line in (*lines, script("build_windows").PYINSTALLER)]


def is_pinned(need):
    version = PINS.get(canonicalize_name(need.name))
    return version is not None and version in need.specifier


def test_the_file_holds_one_exact_version_of_each_and_no_host_or_option():
    assert [line for line in LINES if not re.fullmatch(r"\w[\w.-]*==\d[\w.]*", line)] == []
    assert len(PINS) == len(LINES)
    assert "://" not in TEXT


def test_every_dependency_is_pinned_within_its_range(direct):
    assert [str(need) for need in direct if not is_pinned(need)] == []


@pytest.mark.parametrize("system", SYSTEMS, ids=["linux", "windows"])
def test_all_that_they_need_in_turn_is_pinned(direct, system):
    """As far as this environment can tell: a library's needs are known only where its pinned version is installed."""
    installed = {(canonicalize_name(each.name), each.version): each for each in metadata.distributions()}
    waiting, seen = list(direct), set()
    while waiting:
        need = waiting.pop()
        assert is_pinned(need), need
        name = canonicalize_name(need.name)
        if need not in seen and (library := installed.get((name, PINS[name]))):
            seen.add(need)
            for further in map(Requirement, library.requires or ()):
                if not further.marker or any(
                    further.marker.evaluate(system | {"extra": e}) for e in ("", *need.extras)
                ):
                    waiting.append(further)
    assert seen - set(direct), "no indirect library is installed at its pinned version: run packaging/run.py setup"


@pytest.mark.parametrize("name", ["reportlab", "fontpkg-mukta", "uharfbuzz"])
def test_even_plain_pip_takes_one_version_of_what_shapes_the_pages(script, name):
    assert f"{name}=={PINS[name]}" in script("run").libraries()


def test_qt_stays_on_a_release_for_windows_10(direct):
    (qt,) = (need for need in direct if need.name == "PySide6-Essentials")
    assert Version(PINS["pyside6-essentials"]) < Version("6.13") and "6.13.0" not in qt.specifier
