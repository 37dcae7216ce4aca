"""What was stored with database revision 0003 and PDF data version 2. The amounts are those of the worked examples."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.series import Key
from pvc_desktop.store import circulars
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements import statements
from tests.support import ROOT, pdf_text

STORED = ROOT / "tests" / "released" / "2"
TOTALS = {
    "issued": "708.00",
    "schedule": "246290.85",  # 2,08,721.06 and 18%
    "railway": "89771.08",  # 76,077.19 and 18%
    "calculation": "106.33",
    "renewal": "17.70",  # 1,090.00 less 1,075.00, and 18%
    "long": "84914.59",  # 38 × 1,784.95 with two taxes of 9%, and 3 × 1,784.95 − 1,000 with two of 6%
}


@pytest.mark.parametrize("name", TOTALS)
def test_a_pdf_verifies_with_its_pages(pvc, name):
    """If the pages differ, something that is printed has changed, and needs a new layout's name."""
    verdict = pvc.json("verify", STORED / f"{name}.pdf")
    assert (verdict["arithmetic"], verdict["pages"], verdict["total"]) == ("agrees", "match", TOTALS[name])


def test_the_backup_restores_with_its_history(pvc):
    pvc("restore", STORED / "filled.pvcbak")
    register = pvc.json("statements")
    assert [each["number"][-1] for each in register] == list("12346")
    for each in register:
        assert pvc.json("export-statement", each["number"], "--xlsx", pvc.folder / "a.xlsx")["total"] == each["total"]
        following = pvc.json("statement", each["contract"])
        assert (following["lines"], following["doubts"]) == ([], [])
    assert "PV/26-27/0005" in " ".join(statements.ticked_on(pvc.books, statements.record(pvc.books, "PV/26-27/0006")))
    with pvc.books.reading() as (connection, snapshot):
        key = Key("trf-de-copper", Month(2026, 8))
        assert b"11,42,300" in circulars.content(connection, circulars.giving(connection, key, snapshot.values[key]))
    pvc.lots("lot,item,quantity\n1,E0,2\n", "LONG")
    credit = pvc.json("statement", "LONG", "--pdf", pvc.folder / "a.pdf")
    assert (credit["variation"], credit["tax"]) == ("-1784.95", "-214.20")
    assert "The quantity was 3." in pdf_text(pvc.folder / "a.pdf")


def test_a_statement_made_by_the_windows_build_matches_here(pvc):
    """Made under Wine, with Devanagari, a logo, a seal and a signature."""
    verdict = pvc.json("verify", STORED / "windows.pdf")
    assert (verdict["arithmetic"], verdict["pages"], verdict["signature"]) == ("agrees", "match", "intact")


def test_ticks_that_held_worded_amounts_still_hold(pvc):
    """A price, an outside claim, a reused number and a twin contract's lot were ticked, on a cancelled statement."""
    pvc("restore", STORED / "ticks.pvcbak")
    draft = pvc.json("statement", "PO/1", "--date", "2026-05-05", "--strict")
    assert (len(draft["lines"]), draft["doubts"]) == (5, [])
    assert len(statements.ticked_on(pvc.books, statements.record(pvc.books, "PV/26-27/0002"))) == 4


@pytest.mark.parametrize(
    ("source", "published", "release"),
    [
        ("WPI 2011-12, release to Apr 2026", True, Month(2026, 4)),
        ("Labour Bureau, through the Reserve Bank", True, None),
        ("Our copy of WPI 2011-12", False, None),
    ],
)
def test_a_stored_value_keeps_its_publisher_whatever_its_source_later_says(tmp_path, source, published, release):
    path = shutil.copy(STORED / "books.pvc", tmp_path)
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("INSERT INTO index_value VALUES ('wpi-2011-hsd', '2026-04', '170', 'final', ?)", (source,))
    Books(Path(path))
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE index_value SET source = 'Edited'")
    value = Books(Path(path)).snapshot().values[Key("wpi-2011-hsd", Month(2026, 4))]
    assert (value.published, value.release) == (published, release)


def test_outside_claims_and_settled_lots_become_history(pvc):
    """A unit gained 80 in June, 200 in August and -40 in July. Lots 1 to 5 were issued; then 1 and 5 were settled, and 4 deleted.

    Lots 3, 4 and 5 had 500, 900 and 300 claimed outside. Lot 6 was settled unclaimed, 7 has 150 and 8 waits with 60.
    """
    pvc("restore", STORED / "claims.pvcbak")
    draft = pvc.json("statement", "PO/1", "--strict", "--pdf", pvc.folder / "a.pdf")
    assert [(line["lot"], line["amount"]) for line in draft["lines"]] == [("7", "250.00"), ("4", "-800.00")]
    assert balance_of(contracts.ledger(pvc.books, 1)).claimed == 4 * 800 - 200 + 150 + 60
    assert "INV/4 11 Jun 2017" in " ".join(pdf_text(pvc.folder / "a.pdf").split())
    verdict = pvc.json("verify", STORED / "outside.pdf")
    assert (verdict["arithmetic"], verdict["pages"], verdict["total"]) == ("agrees", "match", "1534.00")
