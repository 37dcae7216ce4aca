"""Issuing, supplementary statements and cancelling."""

import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.indices import indices
from pvc_desktop.workflows.statements import statements
from tests.lot_edits import edit_lots
from tests.support import VALUES, assert_protected, pdf_text, to_paisa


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


def test_issued_plus_next_is_always_what_is_due(order):
    months = st.integers(5, 7)

    class Office(RuleBasedStateMachine):
        """Keeps its own copy of the values, lots and ceiling, and works out the total due from those."""

        def __init__(self):
            super().__init__()
            self.folder = tempfile.TemporaryDirectory()
            self.books = Books(Path(shutil.copy(order.path, self.folder.name)))
            self.diesel = {5: 110, 6: 95, 7: 125}
            self.lots = {"1": (Decimal(10), 5), "2": (Decimal(5), 6)}
            self.ceiling = None
            self.numbers = []

        def teardown(self):
            self.folder.cleanup()

        @rule(month=months, value=st.integers(80, 140))
        def change_a_value(self, month, value):
            typed = indices.propose_typed(self.books, {Key("wpi-2011-hsd", Month(2017, month)): str(value)})
            indices.store(self.books, typed.review.changes)
            self.diesel[month] = value

        @rule(lot=st.sampled_from("1234"), quantity=st.decimals("0.001", 50, places=3), month=months)
        def enter_a_lot(self, lot, quantity, month):
            edit_lots(self.books, [Lot(lot, "E1", quantity, date(2017, month + 1, 9))])
            self.lots[lot] = quantity, month

        @rule(lot=st.sampled_from("1234"))
        def remove_a_lot(self, lot):
            edit_lots(self.books, removed=[LotKey("E1", lot)])
            self.lots.pop(lot, None)

        @rule(ceiling=st.sampled_from([None, 5, 15]))
        def change_the_ceiling(self, ceiling):
            contract = contracts.ledger(self.books, 1).contract
            contracts.import_contract(
                self.books, replace(contract, terms=Terms(ceiling_percent=ceiling and Decimal(ceiling)))
            )
            self.ceiling = ceiling

        @rule(year=st.sampled_from([2025, 2026]), only=st.sampled_from([None, None, {LotKey("E1", "1")}]))
        def issue(self, year, only):
            with suppress(Refused):
                self.numbers.append(
                    statements.issue(self.books, statements.Request(1, date(year, 6, 1), only)).statement.number
                )

        @rule(back=st.integers(1, 3))
        def cancel(self, back):
            with suppress(Refused, IndexError):
                statements.cancel(self.books, self.numbers[-back], "trial")

        @invariant()
        def the_books_balance(self):
            due = Decimal(0)
            for quantity, month in self.lots.values():
                labour = Fraction(VALUES["cpi-iw-2001"][f"2017-0{month}"], 200)
                unit = Fraction(to_paisa(10 * (20 + Fraction(22 * self.diesel[month], 100) + 58 * labour))) - 1000
                due += Decimal(to_paisa(min(unit, 10 * (self.ceiling or 1000)) * Fraction(quantity)))
            records = statements.records(self.books)
            issued = sum(record.variation for record in records if record.status == "issued")
            assert issued + statements.draft(self.books, statements.Request(1)).statement.variation == due
            assert [record.number for record in records] == self.numbers == list(dict.fromkeys(self.numbers))

    run_state_machine_as_test(Office, settings=settings(max_examples=25, stateful_step_count=25))
