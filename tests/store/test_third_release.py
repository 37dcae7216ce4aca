"""What was stored with database revision 0004, PDF data version 3 and layout A4-2."""

import shutil

import pytest

from tests.support import ROOT

STORED = ROOT / "tests" / "released" / "3"
TOTALS = {
    "april": "4233230.67",  # The office example's three amounts, each with 18%.
    "may": "1193535.50",
    "july": "-44308.20",
    "agreed": "-94.40",  # 500 agreed for 600, and 320 due less 300 claimed outside, with 18%.
    "calculation": "1080.00",
}


@pytest.mark.parametrize("name", TOTALS)
def test_a_pdf_verifies_with_its_pages(pvc, name):
    verdict = pvc.json("verify", STORED / f"{name}.pdf")
    assert (verdict["arithmetic"], verdict["pages"], verdict["total"]) == ("agrees", "match", TOTALS[name])
    assert verdict["signature"] == ("intact" if name == "april" else "none")


@pytest.mark.parametrize("name", ["books.pvc", "filled.pvcbak"])
def test_the_books_open_whole(pvc, name):
    if name.endswith(".pvc"):
        shutil.copyfile(STORED / name, pvc.path)
    else:
        pvc("restore", STORED / name)
    assert [[row[key] for key in ("to_claim", "claimed", "unpaid")] for row in pvc.json("report")["contracts"]] == [
        ["0.00", "5644405.06", "1382457.97"],  # With 10,83,000 claimed outside, and 40,00,000 received.
        ["0.00", "820.00", "613.60"],
    ]
    register = pvc.json("statements")
    assert [each["status"] == "cancelled" for each in register] == [False, False, False, True, False, False]
    for each in register:
        assert pvc.json("export-statement", each["number"], "--xlsx", pvc.folder / "a.xlsx")["total"] == each["total"]
        assert pvc.json("statement", each["contract"])["doubts"] == []
