"""Builds the Windows installer and the portable zip into `dist/`.

    python packaging/build_windows.py

Run it on Windows, with the official Python 3.11 to 3.14. Without NSIS 3 it makes only the zip. The steps
`freeze` and `pack` can be run apart, which is how `prove_under_wine.sh` runs them.
The libraries and PyInstaller are installed at the versions in `packaging/versions.txt`.
"""

import os
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from run import FOR_TOKENS, ROOT, call, environment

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
    if find_spec("pkcs11") is None:
        sys.exit(
            f"A build must be able to sign with a token, and {FOR_TOKENS} is missing. "
            "Delete the folder build, and build with Python 3.11 to 3.14."
        )
    import licences

    BUILD.mkdir(exist_ok=True)
    draw_icon(BUILD / "app.ico")
    os.environ["PVC_VERSION"] = VERSION
    call(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", ROOT / "packaging" / "pvc.spec")
    licences.write(FOLDER)


def find_makensis() -> str | None:
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES")))
    usual = os.pathsep.join(str(Path(root) / "NSIS") for root in roots)
    return shutil.which("makensis") or shutil.which("makensis", path=usual)


def pack() -> None:
    name = DIST / f"PVC-Desktop-{VERSION}"
    setup = Path(f"{name}-setup.exe")
    setup.unlink(missing_ok=True)  # Or an earlier build's would pass for this one's.
    print(f"Built {shutil.make_archive(f'{name}-portable', 'zip', DIST, FOLDER.name)}", flush=True)
    if makensis := find_makensis():
        defines = {"VERSION": VERSION, "SOURCE": FOLDER, "ICON": BUILD / "app.ico", "OUTPUT": setup}
        options = (f"-D{key}={value}" for key, value in defines.items())
        call(makensis, "-V2", *options, ROOT / "packaging" / "installer.nsi")
        print(f"Built {setup}")
    else:
        print("No installer was built, since NSIS 3 is not installed. Get it with: winget install NSIS.NSIS")
        print("Then run: python packaging/build_windows.py pack")


if __name__ == "__main__":
    if sys.argv[1:]:
        {"freeze": freeze, "pack": pack}[sys.argv[1]]()
    elif os.name != "nt":
        sys.exit("Run this on Windows. On Debian, packaging/prove_under_wine.sh tries the same build.")
    else:
        call(environment(BUILD / "venv", [PYINSTALLER]), Path(__file__).resolve(), "freeze")
        pack()
