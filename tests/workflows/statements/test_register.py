"""Issuing, supplementary statements and cancelling."""

import sqlite3
from contextlib import closing

import pytest

from pvc_desktop.errors import Refused
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.statements import statements
from tests.lot_edits import edit_lots
from tests.support import VALUES, assert_protected, pdf_text


def test_numbers_run_by_financial_year_with_the_firms_prefix(order):
    assert order.json("statement", "PO/1")["number"] is None
    assert order.issue("--lot", "E1=1", date="2026-03-31")["number"] == "PV/25-26/0001"
    firm.save_firm(order.books, Firm(), "ABC-1")
    assert order.issue(date="2026-04-01")["number"] == "ABC-1/26-27/0001"
    assert "nothing to put on a statement" in order.refused("statement", "PO/1", "--issue")
    with pytest.raises(Refused, match="16"):
        firm.save_firm(order.books, Firm(), "LONGER")
    assert [(each["total"], each["status"]) for each in order.json("statements")] == [
        ("944.00", "issued"),
        ("-236.00", "issued"),
    ]


def test_a_provisional_value_that_becomes_final_gives_a_supplementary_statement(pvc):
    pvc.store(VALUES, "provisional")
    pvc.contract()
    pvc.lots(
        "lot,item,quantity,notified,invoice\n1,E1,10,2017-06-05,INV/1\n2,E1,5,2017-07-05,INV/2\n3,E1,1,2017-05-20,\n"
    )
    first = pvc.issue()
    assert [line["amount"] for line in first["lines"]] == ["800.00", "-200.00", "0.00"]
    assert "supplementary" in pvc.store({"wpi-2011-hsd": {"2017-05": 105}}).err
    (line,) = pvc.issue("--pdf", pvc.folder / "s.pdf")["lines"]
    assert (line["due"], line["issued"], line["amount"]) == ("690.00", "800.00", "-110.00")
    text = pdf_text(pvc.folder / "s.pdf")
    for wanted in (
        "Supplementary",
        "Issued in PV/26-27/0001",
        "Recoverable by the purchaser ₹ 129.80",
        "credit note",
        "INV/1",
    ):
        assert wanted in text


def test_a_lot_that_is_removed_has_its_claim_taken_back(order):
    order.issue()
    edit_lots(order.books, removed=[LotKey("E1", "1")])
    result = order.issue("--pdf", order.folder / "s.pdf", "--xlsx", order.folder / "s.xlsx")
    assert [(line["due"], line["amount"]) for line in result["lines"]] == [("0.00", "-800.00")]
    assert order.json("verify", order.folder / "s.pdf")["total"] == "-944.00"


def test_later_edits_change_nothing_issued(order):
    def files(name):
        return ("--pdf", order.folder / f"{name}.pdf", "--xlsx", order.folder / f"{name}.xlsx")

    issued = order.issue(*files("first"))
    order.store({"wpi-2011-hsd": {"2017-05": 105}})
    order.contract(terms="ceiling_percent = 1")
    firm.save_firm(order.books, Firm(signatory="Someone else"))
    assert order.json("export-statement", issued["number"], *files("again")) == issued
    for suffix in ("pdf", "xlsx"):
        assert (order.folder / f"first.{suffix}").read_bytes() == (order.folder / f"again.{suffix}").read_bytes()


def test_cancelling_keeps_the_number_and_goes_newest_first(order):
    first = order.issue()["number"]
    order.lots("lot,item,quantity\n1,E1,11\n")
    second = order.issue()["number"]
    assert f"First cancel {second}" in order.refused("cancel", first, "--reason", "wrong")
    assert "reason" in order.refused("cancel", second, "--reason", " ")
    order("cancel", second, "--reason", "wrong quantity")
    assert "already cancelled" in order.refused("cancel", second, "--reason", "again")
    again = order.issue()
    assert (again["number"], again["variation"]) == ("PV/26-27/0003", "80.00")
    assert [each["status"] for each in order.json("statements")] == ["issued", "cancelled", "issued"]


def test_a_statement_cannot_be_dated_before_the_contract(order):
    assert "before the base date" in order.refused("statement", "PO/1", "--issue", "--date", "2010-01-01")
    assert "before a lot on it was ready" in order("statement", "PO/1", "--date", "2017-06-30").err


def test_what_changed_since_the_preview_is_not_issued(order):
    request = statements.Request(1)
    previewed = statements.draft(order.books, request).statement
    order.lots("lot,item,quantity\n1,E1,11\n")
    with pytest.raises(statements.Outdated):
        statements.issue(order.books, request, previewed=previewed)
    assert order.json("statements") == []


def test_the_database_itself_refuses_changes_to_an_issued_statement(order):
    order("cancel", order.issue()["number"], "--reason", "trial")
    assert_protected(order.path)
    with closing(sqlite3.connect(order.path)) as connection, pytest.raises(sqlite3.IntegrityError):
        connection.execute("DELETE FROM cancellation")
