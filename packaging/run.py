"""Sets up a private environment in `.venv`, then opens the window or runs the tests.

    python packaging/run.py          the window
    python packaging/run.py test     the tests; further arguments go to pytest
    python packaging/run.py setup    only the set-up, with the tools for development

It needs nothing but Python 3.11 or later, and the network on its first run.
"""

import os
import shutil
import subprocess
import sys
from getpass import getuser
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Qt's own needs on Debian and Ubuntu. Windows has all that Qt needs.
FOR_QT = ["libegl1", "libgl1", "libglib2.0-0", "libfontconfig1", "libdbus-1-3", "libxkbcommon0", "libatomic1"]
FOR_A_SCREEN = ["libxcb-cursor0", "libxcb-icccm4", "libxcb-keysyms1", "libxcb-shape0", "libxkbcommon-x11-0"]


def call(*command: str | Path) -> None:
    if code := subprocess.call(command, cwd=ROOT):
        sys.exit(code)


def install_system(packages: list[str]) -> None:
    """With apt, where there is one. Ubuntu knows some of these by a name that ends in t64."""
    if not shutil.which("apt-get"):
        return
    listing = subprocess.check_output(["dpkg-query", "-W", "-f", "${db:Status-Abbrev}${Package}\n"], text=True)
    installed = {line[3:].removesuffix("t64") for line in listing.splitlines() if line.startswith("ii")}
    if missing := [name for name in packages if name not in installed]:
        print(f"Installing system packages: {' '.join(missing)}", flush=True)
        apt = [*([] if getuser() == "root" else ["sudo"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
        subprocess.call([*apt, "update", "-qq"])
        call(*apt, "install", "-y", "-qq", "--no-install-recommends", *missing)


def environment(folder: Path, *requirements: str) -> Path:
    """The environment's Python. pip runs again only when the requirements or `pyproject.toml` change."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        if find_spec("ensurepip") is None:
            install_system(["python3-venv"])
        call(sys.executable, "-m", "venv", folder)
    stamp = (
        folder
        / f"installed-{sha256(repr(requirements).encode() + (ROOT / 'pyproject.toml').read_bytes()).hexdigest()[:12]}"
    )
    if not stamp.exists():
        print("Installing the libraries. This takes a few minutes, once.", flush=True)
        call(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements)
        stamp.touch()
    return python


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("PVC Desktop needs Python 3.11 or later.")
    if arguments[:1] in (["test"], ["setup"]):
        install_system(FOR_QT)
        python = environment(ROOT / ".venv", "--editable", ".[dev]")
        return (
            subprocess.call([python, "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT)
            if arguments[0] == "test"
            else 0
        )
    install_system(FOR_QT + FOR_A_SCREEN)
    python = environment(ROOT / ".venv", "--editable", ".")
    return subprocess.call([python, "-c", "import sys, pvc_desktop.ui.app as app; sys.exit(app.main())", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
