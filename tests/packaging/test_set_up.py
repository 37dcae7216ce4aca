"""When `packaging/run.py` installs, and when it starts afresh. The environments are real, and pip is a stand-in."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

pytestmark = pytest.mark.skipif(not find_spec("venv"), reason="this Python cannot make an environment")


class Checkout:
    def __init__(self, run, folder, monkeypatch):
        self.run, self.unavailable = run, None
        self._real = subprocess.run
        (folder / "packaging").mkdir(parents=True)
        for name in ("pyproject.toml", run.VERSIONS):
            shutil.copy(ROOT / name, folder / name)
        monkeypatch.setattr(run, "ROOT", folder)
        monkeypatch.setattr(run, "install_system", lambda _: None)
        monkeypatch.setattr(subprocess, "run", self._answer)
        monkeypatch.setattr(subprocess, "call", lambda *a, **k: self._answer(*a, **k).returncode)

    def _answer(self, command, **options):
        words, code = list(map(str, command)), 0
        if words[1:3] == ["-m", "venv"]:
            self.made = True
            return self._real([*words, "--without-pip"], **options)
        if words[1:3] == ["-m", "pip"]:
            assert f"--constraint={self.run.VERSIONS}" in words and options["cwd"] == self.run.ROOT
            assert "--editable" not in words or "--no-build-isolation" in words
            names = {Requirement(word).name for word in words[4:] if word[0].isalpha()}
            code = int(self.unavailable in names)
            self.asked |= names
        elif words[1:] == ["-c", ""]:
            return self._real(words, **options)
        return subprocess.CompletedProcess(words, code)

    def __call__(self, *arguments):
        """Whether the environment was made, and the libraries that pip was asked for."""
        self.made, self.asked = False, set()
        assert self.run.main(list(arguments)) == 0
        return self.made, self.asked

    @property
    def venv(self):
        return self.run.ROOT / ".venv"

    def edit(self, old, new, name="pyproject.toml"):
        file = self.run.ROOT / name
        assert old in file.read_text(encoding="utf-8")
        file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


NOTHING = (False, set())


@pytest.fixture
def checkout(script, tmp_path, monkeypatch):
    return Checkout(script("run"), tmp_path / "my checkout", monkeypatch)


def test_the_window_installs_nothing_after_the_tests(checkout):
    made, asked = checkout("test")
    assert made and {"pytest", "reportlab", "python-pkcs11"} <= asked
    assert [checkout(), checkout("test"), checkout("setup")] == [NOTHING] * 3


def test_the_tests_add_only_their_tools_after_the_window(checkout):
    assert "pytest" not in checkout()[1]
    made, asked = checkout("test")
    assert not made and "pytest" in asked and "reportlab" not in asked
    assert [checkout(), checkout("test")] == [NOTHING] * 2


def test_set_up_succeeds_without_the_library_for_tokens(checkout, capsys):
    checkout.unavailable = "python-pkcs11"
    assert "reportlab" in checkout()[1]
    assert "python-pkcs11 could not be installed" in capsys.readouterr().out
    assert checkout() == NOTHING


@pytest.mark.parametrize(("version", "wanted"), [("3.11", True), ("3.14", True), ("3.15", False)])
def test_plain_pip_asks_for_that_library_only_where_it_has_a_wheel(script, version, wanted):
    needs = map(Requirement, script("run").libraries())
    needs = [need for need in needs if not need.marker or need.marker.evaluate({"python_version": version})]
    assert any("pkcs11" in str(need) for need in needs) == wanted


def test_a_failed_set_up_is_made_again(checkout):
    checkout.unavailable = "reportlab"
    with pytest.raises(SystemExit):
        checkout()
    (checkout.venv / "half a library").touch()
    checkout.unavailable = None
    assert checkout()[0] and not (checkout.venv / "half a library").exists()


def test_the_window_still_opens_when_the_tools_cannot_be_added(checkout):
    checkout()
    checkout.unavailable = "pytest"
    with pytest.raises(SystemExit):
        checkout("test")
    assert checkout() == NOTHING


@pytest.mark.parametrize("change", ["libraries", "versions", "python", "place", "python gone", "record"])
def test_an_outdated_environment_is_made_again(checkout, monkeypatch, change):
    checkout()
    if change == "libraries":
        checkout.edit('"alembic>', '"another", "alembic>')
    elif change == "versions":
        checkout.edit("\nlxml==", "\nlxml==1", checkout.run.VERSIONS)
    elif change == "python":
        monkeypatch.setattr(sys, "base_prefix", "elsewhere")
    elif change == "place":
        monkeypatch.setattr(checkout.run, "ROOT", checkout.run.ROOT.rename(checkout.run.ROOT.with_name("moved")))
    elif change == "python gone":
        (checkout.venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")).unlink()
    else:
        (checkout.venv / "installed.json").write_text("[")
    made, asked = checkout()
    assert made and "reportlab" in asked
    assert checkout() == NOTHING


def test_a_changed_setting_installs_nothing(checkout):
    checkout("test")
    checkout.edit("line-length = 120", "line-length = 100")
    assert checkout("test") == NOTHING


def test_an_environment_does_not_delete_itself(checkout, monkeypatch):
    checkout.venv.mkdir()
    monkeypatch.setattr(sys, "prefix", str(checkout.venv))
    with pytest.raises(SystemExit, match="Deactivate it"):
        checkout()
