"""Builds the Windows installer and the portable zip into `dist/`.

    python packaging/build_windows.py

Run it on Windows, with the official Python 3.11 or later and NSIS 3. The steps `freeze` and `pack` can
be run apart, which is how `prove_under_wine.sh` runs them.
"""

import os
import re
import shutil
import sys
from pathlib import Path

from run import ROOT, call, environment

BUILD, DIST = ROOT / "build", ROOT / "dist"
FOLDER = DIST / "PVC Desktop"
VERSION = re.findall(r'__version__ = "(.+)"', (ROOT / "pvc_desktop" / "__init__.py").read_text(encoding="utf-8"))[0]
PYINSTALLER = "pyinstaller>=6.22,<7"


def draw_icon(target: Path) -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(256, 256, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "app.svg")).render(painter)
    Image.frombytes("RGBA", (256, 256), bytes(image.constBits())).save(target)


def freeze() -> None:
    import licences

    BUILD.mkdir(exist_ok=True)
    draw_icon(BUILD / "app.ico")
    os.environ["PVC_VERSION"] = VERSION
    call(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", ROOT / "packaging" / "pvc.spec")
    licences.write(FOLDER)


def find_makensis() -> str:
    usual = os.pathsep.join(
        str(Path(os.environ.get(name, "")) / "NSIS") for name in ("PROGRAMFILES(X86)", "PROGRAMFILES")
    )
    found = shutil.which("makensis") or shutil.which("makensis", path=usual)
    return found or sys.exit("NSIS 3 is not installed. Install it with: winget install NSIS.NSIS")


def pack() -> None:
    name = DIST / f"PVC-Desktop-{VERSION}"
    defines = {"VERSION": VERSION, "SOURCE": FOLDER, "ICON": BUILD / "app.ico", "OUTPUT": f"{name}-setup.exe"}
    call(
        find_makensis(),
        "-V2",
        *(f"-D{key}={value}" for key, value in defines.items()),
        ROOT / "packaging" / "installer.nsi",
    )
    shutil.make_archive(f"{name}-portable", "zip", DIST, FOLDER.name)
    print(f"Built {name}-setup.exe and {name}-portable.zip")


if __name__ == "__main__":
    if sys.argv[1:]:
        {"freeze": freeze, "pack": pack}[sys.argv[1]]()
    elif os.name != "nt":
        sys.exit("Run this on Windows. On Debian, packaging/prove_under_wine.sh tries the same build.")
    else:
        find_makensis()
        call(environment(BUILD / "venv", "--editable", ".", PYINSTALLER), __file__, "freeze")
        pack()
