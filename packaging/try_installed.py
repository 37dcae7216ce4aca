"""Installs the built program silently, and uses it: import, issue, sign, verify, the window, upgrade, uninstall.

It installs for the current user and writes to that user's data, so run it under Wine or in a spare account.
"""

import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from build_windows import DIST, VERSION
from run import ROOT

sys.path.append(str(ROOT))
from tests.certificates import write_pfx

SHARED = ROOT.parent / "shared"
LOCAL = Path(os.environ["LOCALAPPDATA"])
INSTALLED, DATA = LOCAL / "Programs" / "PVC Desktop", LOCAL / "PVC Desktop"
SHORTCUT = Path(os.environ["APPDATA"]) / "Microsoft/Windows/Start Menu/Programs/PVC Desktop.lnk"
PAPERS = Path.home() / "My papers दावे"
SETUP = DIST / f"PVC-Desktop-{VERSION}-setup.exe"


def check(what: str, passed: object) -> None:
    print(f"{'ok  ' if passed else 'FAIL'} {what}", flush=True)
    if not passed:
        sys.exit(1)


def pvc(*arguments: str | Path, expect: int = 0, folder: Path = INSTALLED) -> str:
    done = subprocess.run([folder / "pvc.exe", *arguments], capture_output=True, cwd=PAPERS, check=False)
    said = (done.stdout if expect == 0 else done.stderr).decode("cp1252")
    if done.returncode != expect:
        check(f"pvc {arguments[0]} exits {expect}: {done.stderr!r}", False)
    return said


def use_the_command() -> None:
    for file in sorted((SHARED / "published").glob("[cw]*")):
        pvc("import-indices", shutil.copyfile(file, PAPERS / file.name))
    check("a database is made in local application data", (DATA / "books.pvc").exists())
    steel = ("calc", "cw-er-2017-steel", "--price", "68,500", "--base-date", "15/5/17", "--date", "10/12/19")
    check("a pipe that cannot take the rupee sign gets Rs", "Rs 72,890.40" in pvc(*steel))
    pvc("import-contract", SHARED / "examples" / "substation.toml")
    pvc("import-lots", "TD/2017/0147", SHARED / "examples" / "substation-lots.csv")
    write_pfx(PAPERS / "key.pfx", "secret", name="नमूना Signer")
    os.environ["PVC_PASSWORD"] = "secret"
    pdf = PAPERS / "विवरण 1.pdf"
    issuing = (
        "statement",
        "TD/2017/0147",
        "--issue",
        "--json",
        "--pdf",
        pdf,
        "--xlsx",
        "book.xlsx",
        "--pfx",
        "key.pfx",
    )
    with pdf.open("wb"):
        refusal = pvc(*issuing, expect=1)
    check("a PDF held open by another program is refused, and nothing is issued", "open in another" in refusal)
    issued = json.loads(pvc(*issuing))
    check(
        "the first number is used for the example's total",
        (issued["number"][-4:], issued["total"]) == ("0001", "844711.72"),
    )
    verdict = json.loads(pvc("verify", pdf, "--json"))
    check("the signed PDF verifies", (verdict["arithmetic"], verdict["signature"]) == ("agrees", "intact"))
    pvc("backup", "प्रति.pvcbak")
    pvc("restore", "प्रति.pvcbak")


def use_the_window() -> None:
    program = INSTALLED / "pvc-desktop.exe"
    check("the window paints", subprocess.call([program, "--quit-when-ready"], timeout=120) == 0)
    with subprocess.Popen([program]) as first:
        time.sleep(15)
        check(
            "a second start hands over to the first",
            subprocess.call([program], timeout=60) == 0 and first.poll() is None,
        )
        first.kill()
    check("nothing was logged", not (DATA / "errors.log").exists())


def main() -> None:
    for folder in filter(Path.exists, (INSTALLED, DATA, PAPERS)):
        if "WINEDLLOVERRIDES" not in os.environ:
            sys.exit(f"{folder} exists. This trial does not run beside real data.")
        shutil.rmtree(folder)
    PAPERS.mkdir()
    check("the installer runs silently", subprocess.call([SETUP, "/S"]) == 0)
    check("there is a Start-menu entry", SHORTCUT.exists())
    check("the licences are there", "pyHanko" in (INSTALLED / "licences" / "README.txt").read_text(encoding="utf-8"))
    use_the_command()
    use_the_window()
    books = (DATA / "books.pvc").read_bytes()
    check("installing again leaves the data", subprocess.call([SETUP, "/S"]) == 0 and "0001" in pvc("statements"))
    subprocess.call(f'"{INSTALLED / "uninstall.exe"}" /S _?={INSTALLED}')
    check("uninstalling removes the program", not (INSTALLED / "pvc.exe").exists() and not SHORTCUT.exists())
    check("and leaves the data", (DATA / "books.pvc").read_bytes() == books)
    with zipfile.ZipFile(DIST / f"PVC-Desktop-{VERSION}-portable.zip") as portable:
        portable.extractall(PAPERS)
    check("the portable copy runs from a Devanagari path", "0001" in pvc("statements", folder=PAPERS / "PVC Desktop"))


if __name__ == "__main__":
    main()
