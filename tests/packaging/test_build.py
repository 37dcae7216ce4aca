"""Packing for Windows. The Wine trial freezes, installs and runs the real program."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from tests.support import ROOT, tool


@pytest.fixture
def build(script, tmp_path, monkeypatch):
    module = script("build_windows")
    folder = tmp_path / "my dist" / "PVC Desktop"
    for name, place in {"BUILD": tmp_path, "DIST": folder.parent, "FOLDER": folder}.items():
        monkeypatch.setattr(module, name, place)
    (folder / "_internal").mkdir(parents=True)
    for name in ("pvc.exe", "_internal/library"):
        (folder / name).write_text(name)
    Image.new("RGBA", (32, 32)).save(tmp_path / "app.ico")
    return module


def test_the_installer_is_packed_with_no_more_than_nsis_for_windows_has(build, tmp_path, monkeypatch):
    details = subprocess.check_output([tool("makensis"), "-HDRINFO"], text=True)
    whole = details.partition("NSISDIR=")[2].split(",")[0].strip()
    shutil.copytree(whole, tmp_path / "nsis", ignore=shutil.ignore_patterns("*amd64*"))
    monkeypatch.setenv("NSISDIR", str(tmp_path / "nsis"))
    build.pack()
    (setup,) = build.DIST.glob("*-setup.exe")
    assert setup.read_bytes().partition(b"PE\0\0")[2][:2] == b"\x4c\x01"  # x86
    assert list(build.DIST.glob("*-portable.zip"))


def test_the_installer_asks_for_the_windows_that_qt_needs():
    """This only reads the script: running it would take an old Windows."""
    script = (ROOT / "packaging" / "installer.nsi").read_text(encoding="utf-8")
    start = script.partition("Function .onInit")[2].partition("FunctionEnd")[0]
    for part in ("${IfNot} ${RunningX64}", "${OrIfNot} ${AtLeastBuild} 17763", "/SD IDOK", "SetErrorLevel 2", "Abort"):
        assert part in start


def test_without_nsis_there_is_a_zip_and_no_stale_installer(build, tmp_path, monkeypatch, capsys):
    for name in ("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)"):
        monkeypatch.setenv(name, str(tmp_path))
    stale = Path(build.DIST, f"PVC-Desktop-{build.VERSION}-setup.exe")
    stale.touch()
    build.pack()
    with zipfile.ZipFile(next(build.DIST.glob("*-portable.zip"))) as portable:
        assert portable.read("PVC Desktop/_internal/library") == b"_internal/library"
    assert "NSIS 3 is not installed" in capsys.readouterr().out
    assert not stale.exists()


def test_no_build_goes_out_unable_to_sign_with_a_token(build, monkeypatch):
    monkeypatch.setattr(build, "find_spec", lambda _: None)
    with pytest.raises(SystemExit, match="python-pkcs11 is missing"):
        build.freeze()
