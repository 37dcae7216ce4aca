# PyInstaller's recipe: the window and the command, sharing one folder. build_windows.py runs it.

import os
import re
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules
from PyInstaller.utils.win32 import versioninfo as v

root = Path(SPECPATH).parent
version = os.environ["PVC_VERSION"]
# Qt's hooks bring these along. The window draws in software, and makes no network connection.
unused = re.compile(r"opengl32sw|translations|plugins.(tls|networkinformation|platforminputcontexts)|Qt6(Qml|Quick|Pdf|OpenGL|Virtual)")

# One analysis serves both programs, since it is most of the build's time.
analysis = Analysis(
    [str(root / "packaging" / script) for script in ("start_window.py", "start_command.py")],
    pathex=[str(root)],
    datas=[(str(root / folder), f"pvc_desktop/bundled/{folder}") for folder in ("resources", "migrations", "docs")]
    + collect_data_files("fontpkg_mukta", includes=["**/*-Regular.ttf", "**/*-SemiBold.ttf"]),
    hiddenimports=["fontpkg_mukta", "alembic.context", "alembic.op", "PySide6.QtSvg"]
    + collect_submodules("pvc_desktop.ui")  # The window loads its pages by name.
    + collect_submodules("pkcs11")
    + collect_submodules("uharfbuzz"),
    excludes=["tkinter", "pytest", "hypothesis", "openpyxl", "mypy", "setuptools", "pygments"],
)
modules = PYZ(analysis.pure)


def program(name, console, without):
    numbers = (*map(int, version.split(".")), 0)
    strings = {"ProductName": "PVC Desktop", "FileDescription": "PVC Desktop", "FileVersion": version, "ProductVersion": version}
    details = v.VSVersionInfo(
        v.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [
            v.StringFileInfo([v.StringTable("040904B0", [v.StringStruct(*pair) for pair in strings.items()])]),
            v.VarFileInfo([v.VarStruct("Translation", [0x409, 1200])]),
        ],
    )
    return EXE(
        modules,
        [script for script in analysis.scripts if script[0] not in without],
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(root / "build" / "app.ico"),
        version=details,
        upx=False,
    )


COLLECT(
    program("pvc-desktop", console=False, without={"start_command"}),
    # Qt's start-up hook would load Qt for every command.
    program("pvc", console=True, without={"start_window", "pyi_rth_pyside6"}),
    [entry for entry in analysis.binaries + analysis.datas if not unused.search(entry[0])],
    name="PVC Desktop",
    upx=False,
)
