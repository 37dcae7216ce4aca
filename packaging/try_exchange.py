"""The Linux half of the trial's exchange: a statement made on one system must match when verified on the other.

    python packaging/try_exchange.py send FOLDER       a database, a key, and linux.pdf issued from a copy of them
    python packaging/try_exchange.py receive FOLDER    verifies the windows.pdf that `try_installed.py` issued from them

The statement has Devanagari, a logo, a seal and a digital signature.
"""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from run import ROOT

sys.path.insert(0, str(ROOT))

PASSWORD, SIGNER = "secret", "नमूना Signer"
ISSUING = ("statement", "PO/1", "--issue", "--pfx", "key.pfx", "--pdf")
_ITEM = 'description = "विद्युत संयंत्र का निर्माण, श्रेणी २"'
# Ten units gain 80.00 each and five lose 40.00. With 18% tax, the 600.00 comes to 708.00.
_SOUND = {"arithmetic": "agrees", "pages": "match", "signature": "intact", "signer": SIGNER, "total": "708.00"}


def check(what: str, passed: object) -> None:
    print(f"{'ok  ' if passed else 'FAIL'} {what}", flush=True)
    if not passed:
        sys.exit(1)


def check_verdict(what: str, verdict: dict[str, Any]) -> None:
    wrong = {key: verdict[key] for key, wanted in _SOUND.items() if verdict[key] != wanted}
    check(f"{what}: {wrong!a}" if wrong else what, not wrong)


def _pvc(folder: Path, database: str, *arguments: str) -> str:
    done = subprocess.run(
        [sys.executable, "-m", "pvc_desktop.cli", "--db", database, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PVC_HOME": str(folder / "home"), "PVC_PASSWORD": PASSWORD},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        check(f"pvc {arguments[0]} on Linux exits 0: {done.stderr}", False)
    return done.stdout


def _picture(kind: str) -> bytes:
    """Shaded, so that a difference in scaling or decoding would show."""
    from PIL import Image

    shades = [Image.linear_gradient("L"), Image.radial_gradient("L"), Image.linear_gradient("L").rotate(90)]
    Image.merge("RGB", shades).resize((400, 140)).save(output := io.BytesIO(), kind)
    return output.getvalue()


def send(folder: Path) -> None:
    from pvc_desktop.pricing.contract import Party
    from pvc_desktop.pricing.statement import Firm
    from pvc_desktop.workflows.database import firm
    from pvc_desktop.workflows.database.books import Books
    from tests.certificates import write_pfx
    from tests.support import LOTS, ORDER, VALUES

    folder.mkdir(parents=True)
    values = (f"{series},{month},{value}" for series, column in VALUES.items() for month, value in column.items())
    for name, text, importing in (
        ("values.csv", "\n".join(["series,month,value", *values]), ("import-indices", "--accept")),
        ("order.toml", ORDER.format(top="", terms="", item=_ITEM), ("import-contract",)),
        ("lots.csv", LOTS, ("import-lots", "PO/1")),
    ):
        (folder / name).write_text(text, encoding="utf-8")
        _pvc(folder, "books.pvc", *importing, name)
    books = Books(folder / "books.pvc")
    firm.save_firm(books, Firm(Party("श्री विद्युत उद्योग Ltd", "क्षेत्र ४, पुणे"), signatory="अ. कृष्णमूर्ति"))
    firm.save_signing(books, firm.Signing("picture"))
    for which, kind in (("logo", "PNG"), ("seal", "JPEG")):
        (folder / which).write_bytes(_picture(kind))
        firm.set_picture(books, which, folder / which)
    write_pfx(folder / "key.pfx", PASSWORD, name=SIGNER)
    shutil.copy(books.path, folder / "linux.pvc")
    _pvc(folder, "linux.pvc", *ISSUING, "linux.pdf")


def receive(folder: Path) -> None:
    verdict = json.loads(_pvc(folder, "linux.pvc", "verify", "windows.pdf", "--json"))
    check_verdict("a statement made on Windows matches on Linux", verdict)
    issued = json.loads(_pvc(folder, "books.pvc", "statements", "--json"))
    check("the database that Windows wrote opens on Linux", [each["total"] for each in issued] == [_SOUND["total"]])


if __name__ == "__main__":
    {"send": send, "receive": receive}[sys.argv[1]](Path(sys.argv[2]).resolve())
