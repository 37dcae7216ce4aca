"""What follows a statement, and the report. The order's first is for 600.00, or 708.00 with GST."""

from decimal import Decimal

import openpyxl
import pytest

from pvc_desktop.pricing.receipts import shares
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database import safety
from pvc_desktop.workflows.statements import accepting, differences, statements
from tests.documents.tools import assert_nothing_clipped_or_overlapping
from tests.support import ORDER, ROOT, VALUES, pdf_text

FIRST = "PV/26-27/0001"


def figures(pvc, *more):
    (row,) = pvc.json("report", *more)["contracts"]
    return row


def accept(pvc, number, amount):
    case = differences.of_statement(pvc.books, statements.record(pvc.books, number))
    accepting.accept(pvc.books, proposal := accepting.proposed(pvc.books, case, Decimal(amount), "V/1"))
    return proposal.words


def agreed(pvc):
    return [lot.agreed and str(lot.agreed) for lot in contracts.ledger(pvc.books, 1).lots]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--received", "some"], "“some” is not a number"),
        (["--passed", "1.005"], "fraction of a paisa"),
        (["--received", "1", "--date", "2026-05-03"], "3 May 2026 is before PV/26-27/0001"),
        (["--date", "2026-06-01"], "Give a note's number, or an amount"),
        (["--strike", "1"], "has no entry 1"),
    ],
)
def test_a_bad_entry_is_refused_by_name(order, more, words):
    assert words in order.refused("record", order.issue()["number"], *more)


def test_receipts_add_up_warn_and_outlive_a_cancellation(order):
    order.issue()
    assert not order("record", FIRST, "--note-number", "DN/1", "--passed", "600", "--received", "700").err
    assert "more than the ₹ 708.00 billed" in order("record", FIRST, "--deducted", "80").err
    order("record", FIRST, "--strike", "4")
    order("record", FIRST, "--deducted", "8")
    assert [figures(order)[key] for key in ("billed", "received", "deducted", "unpaid")] == [
        "708.00",
        "700.00",
        "8.00",
        "0.00",
    ]
    assert "₹ 708.00 was received or deducted" in order("cancel", FIRST, "--reason", "Wrong date").err
    assert "is cancelled" in order.refused("record", FIRST, "--received", "1")
    assert [figures(order)[key] for key in ("to_claim", "claimed", "billed", "unpaid")] == [
        "600.00",
        "0.00",
        "0.00",
        "-708.00",
    ]
    order.issue()
    assert figures(order)["unpaid"] == "0.00" and set(figures(order)["ages"].values()) == {"0.00"}


def test_credits_go_against_the_oldest_and_a_year_has_its_own_statements(order):
    order.issue("--lot", "E1=1", date="2026-03-01")
    order.lots("lot,item,quantity,notified\n3,E1,1,2017-06-05\n")
    order.issue("--lot", "E1=3", date="2026-06-01")
    order.issue(date="2026-08-20")
    order("record", "PV/25-26/0001", "--received", "100", "--date", "2026-04-10")
    row = figures(order, "--on", "2026-08-30")
    assert (row["unpaid"], row["ages"]) == (
        "702.40",
        {"0-30": "0.00", "31-90": "94.40", "91-180": "0.00", "over-180": "608.00"},
    )
    assert [figures(order, "--year", "2025-26")[key] for key in ("billed", "received")] == ["944.00", "100.00"]
    assert "not a financial year" in order.refused("report", "--year", "2026")


def test_nothing_is_aged_for_one_who_records_no_payment(order):
    order("record", order.issue()["number"], "--passed", "600")
    assert "days" not in order("report").out
    order("record", FIRST, "--received", "1")
    assert "Over 180 days" in order("report").out


def test_the_workbook_and_pdf_keep_text_as_text(order):
    order(
        "import-contract",
        order.file(
            "o.toml", ORDER.format(top='gst_kind = "intra-state"', terms="", item="").replace("Test P", "=1+1 <b>P")
        ),
    )
    order("record", order.issue()["number"], "--note-number", "=DN", "--passed", "550", "--received", "649")
    order("report", "--xlsx", book := order.folder / "r.xlsx", "--pdf", pdf := order.folder / "r.pdf")
    sheets = openpyxl.load_workbook(book)
    assert {cell.data_type for sheet in sheets for row in sheet for cell in row} <= {"s", "n", "d"}
    assert list(sheets["Statements"].values)[1][3:] == ("=DN", 600, 54, 54, 708, 550, 649, None)
    assert list(sheets["Lots"].values)[2] == ("PO/1", "E1", "2", "INV/2", -200, -200, FIRST)
    text = pdf_text(pdf)
    assert "=1+1 <b>Purchaser PO/1 0.00 600.00 708.00 649.00 0.00 59.00" in text
    assert "600.00 54.00 54.00 708.00 =DN · Passed 550.00 · Received 649.00" in text
    assert_nothing_clipped_or_overlapping(pdf)


def test_an_earlier_releases_statements_have_their_kind_of_tax(pvc):
    pvc("restore", ROOT / "tests/released/2/filled.pvcbak")
    kinds = {name for each in pvc.json("report")["statements"] for name in each["taxes"]}
    assert kinds and kinds <= {"IGST", "CGST", "SGST", "UTGST"}


def test_shares_go_by_size_with_odd_paise_to_the_largest():
    assert shares(Decimal("1.00"), [Decimal(n) for n in (100, -400, 100)]) == [
        Decimal(n) for n in ("0.16", "0.68", "0.16")
    ]


def test_an_accepted_total_is_withdrawn_with_its_statement(order):
    order.issue()
    accept(order, FIRST, "550")
    assert agreed(order) == ["760", "-210"]
    accept(order, second := order.issue()["number"], "-45")
    assert agreed(order) == ["764", "-209"]
    assert "accepted for it is withdrawn" in order("cancel", second, "--reason", "x").err
    assert agreed(order) == ["760", "-210"]
    order("cancel", FIRST, "--reason", "x")
    assert agreed(order) == [None, None] and figures(order)["to_claim"] == "600.00"


def test_accepting_warns_of_a_provisional_value(pvc):
    pvc.store(VALUES, "provisional")
    pvc.contract()
    pvc.lots("lot,item,quantity,notified\n1,E1,10,2017-06-05\n")
    assert "provisional" in accept(pvc, pvc.issue()["number"], "790")


def test_a_restore_names_the_entries_and_agreements_that_it_drops(order):
    order("record", order.issue()["number"], "--note-number", "DN/1")
    safety.back_up_to(order.books, backup := order.folder / "a.pvcbak")
    order("record", FIRST, "--received", "649", "--date", "2026-06-01")
    accept(order, FIRST, "550")
    said = order("restore", backup).err
    assert f"received 649 of 2026-06-01 for {FIRST}." in said and "E1 · 1 of PO/1" in said and "note" not in said


def test_a_date_that_is_still_to_come_is_a_warning_and_a_past_day_sets_only_the_ages(order):
    order.issue()
    assert "1 Jan 2090 is still to come" in order("record", FIRST, "--received", "5", "--date", "2090-01-01").err
    assert "Nothing is recorded" not in order("record", FIRST, "--received=-5").out
    assert "of a later date are counted too" in order("report", "--on", "2026-01-01").out
