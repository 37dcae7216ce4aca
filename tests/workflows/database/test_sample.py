"""The sample's present-day order."""

from datetime import date

import pytest

from pvc_desktop.notation.months import Month
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database import sample
from pvc_desktop.workflows.statements import statements
from tests.support import Command, pdf_text


@pytest.mark.parametrize("today", [date(2026, 1, 1), date(2028, 2, 29), date(2031, 4, 30), date(2045, 12, 31)])
def test_it_is_under_way_in_any_year_with_one_statement_and_one_doubt(today):
    books = sample.open_sample(today)
    example, present = (statements.draft(books, statements.Request(number, today)) for number in (1, 2))
    assert [doubt.kind for doubt in (*example.doubts, *present.doubts)] == ["repeat"]
    assert len(present.statement.lines) == 6 and not present.statement.waiting and not present.statement.supplementary
    (issued,) = statements.records(books)
    assert 0 < (today - issued.day).days < 365
    assert contracts.ledger(books, 2).contract.item("T1").schedule[-1].due > today


def test_made_up_series_are_full_and_say_what_they_are(capsys, tmp_path):
    sample.open_sample()
    books, now = sample.open_sample(), Month.of(date.today())
    _, library, values = books.snapshot()
    recent = {key.series for key in values if key.month.year > 2017}
    for name in recent:
        assert library.series[name].name.startswith("Made-up")
        assert {values[name, month].source for month in now.plus(-30).through(now.plus(-1))} == {
            "Made up for the sample"
        }
    pvc = Command(books.path, capsys)
    pvc("export-statement", statements.records(books)[0].number, "--pdf", tmp_path / "s.pdf")
    assert len(recent) == 8 and "Made-up copper rod" in pdf_text(tmp_path / "s.pdf")
    assert pvc.json("verify", tmp_path / "s.pdf")["arithmetic"] == "agrees"


def test_it_shows_a_return_a_receipt_and_a_statement_that_was_passed_for_less(capsys):
    pvc = Command((books := sample.open_sample()).path, capsys)
    (issued,) = statements.records(books)
    assert "Passed ₹ 11,17,203.52, before GST. Received ₹ 10,00,000.00." in pvc("record", issued.number).out
    found = pvc.json("explain", issued.contract, "--statement", issued.number, "--amount", "1117203.52")
    assert "copper rod (C) one month earlier" in found["readings"][0]["text"]
    assert [line["returned"] for line in pvc.json("statement", issued.contract)["lines"] if "returned" in line] == ["1"]
