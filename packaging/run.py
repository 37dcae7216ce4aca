"""Sets up a private environment in `.venv`, then opens the window or runs the tests.

    python packaging/run.py          the window
    python packaging/run.py test     the tests; further arguments go to pytest
    python packaging/run.py setup    only the set-up, with the tools for development

It needs nothing but Python 3.11 or later, and the network on its first run. Every library is installed at
the version in `packaging/versions.txt`.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from getpass import getuser
from importlib.util import find_spec
from pathlib import Path

FOR_TOKENS = "python-pkcs11"
# These put the checkout in the environment. Left to fetch them itself, pip would take their newest versions.
FOR_THE_CHECKOUT = ["hatchling", "editables"]
VERSIONS = "packaging/versions.txt"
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


def libraries(extra: str = "") -> list[str]:
    """The program's requirements in `pyproject.toml`, or those of one extra."""
    import tomllib  # Not before Python's version has been checked.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return list(project["optional-dependencies"][extra] if extra else project["dependencies"])


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, cwd=ROOT, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def make_environment(folder: Path) -> None:
    if Path(sys.prefix).resolve() == folder.resolve():
        sys.exit(f"{folder} must be made again, and this is its own Python. Deactivate it, and run the command again.")
    if find_spec("ensurepip") is None:
        install_system(["python3-venv"])
    call(sys.executable, "-m", "venv", "--clear", folder.resolve())


def environment(folder: Path, more: Sequence[str] = ()) -> Path:
    """The Python of an environment that has the program, its libraries and `more`.

    It is made again if its set-up never finished, if its Python does not start, or if the Python, the checkout's
    place, the program's libraries or `VERSIONS` have changed. Otherwise pip runs only for what `more` adds.
    """
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    pip = (python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", f"--constraint={VERSIONS}")
    record = folder / "installed.json"
    versions = (ROOT / VERSIONS).read_text(encoding="utf-8")
    made_for = [sys.base_prefix, list(sys.version_info[:2]), str(ROOT), libraries(), versions]
    try:
        was_made_for, added = json.loads(record.read_bytes())
    except (OSError, ValueError, TypeError):
        was_made_for, added = None, []
    if was_made_for != made_for or not succeeds(python, "-c", ""):
        print("Installing the libraries. This takes a few minutes, once.", flush=True)
        record.unlink(missing_ok=True)
        make_environment(folder)
        call(*pip, *(line for line in libraries() if not line.startswith(FOR_TOKENS)), *FOR_THE_CHECKOUT, *more)
        call(*pip, "--no-deps", "--no-build-isolation", "--editable", ".")
        wanted = next(line for line in libraries() if line.startswith(FOR_TOKENS)).partition(";")[0]
        if not succeeds(*pip, "--only-binary", FOR_TOKENS, wanted):
            print(f"{FOR_TOKENS} could not be installed for this Python. All but signing with a USB token works.")
    elif not set(more) <= set(added):
        print("Adding the tools for development.", flush=True)
        call(*pip, *more)
    else:
        return python
    record.write_text(json.dumps([made_for, list(more)]), encoding="utf-8")
    return python


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("PVC Desktop needs Python 3.11 or later.")
    if arguments[:1] in (["test"], ["setup"]):
        install_system(FOR_QT)
        python = environment(ROOT / ".venv", libraries("dev"))
        return (
            subprocess.call([python, "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT)
            if arguments[0] == "test"
            else 0
        )
    install_system(FOR_QT + FOR_A_SCREEN)
    python = environment(ROOT / ".venv")
    return subprocess.call([python, "-c", "import sys, pvc_desktop.ui.app as app; sys.exit(app.main())", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
