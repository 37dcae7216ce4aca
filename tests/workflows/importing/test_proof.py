"""A register is held against the order. 100 MT of steel, ready on 5 Oct 2018, come to 9,59,877.00."""

import pytest

from pvc_desktop.workflows.contracts import contracts
from tests.support import CASES, OFFICE

STEEL = (CASES / "orders" / "steel.toml").read_text(encoding="utf-8")
HEAD = "Invoice No,Despatch Date,Qty"


@pytest.fixture
def steel(real):
    real("import-contract", real.file("steel.toml", STEEL))
    return real


@pytest.fixture
def late_steel(published):
    """With the values for a due date of 30 Sep 2017, at which the lot comes to 55,134.00."""
    published("import-contract", published.file("steel.toml", STEEL))
    return published


def bring(pvc, source, *more, code=0):
    path = pvc.file("register.csv", source) if "\n" in source else CASES / "sheets" / source
    return pvc("import-lots", "K", path, *more, code=code).err


def owed(pvc):
    return pvc.json("statement", "K")["variation"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("in-kilograms.csv", "another unit than MT. Row 2 (rate 68.50, against price 68,500.00)"),
        ("other-unit.csv", "The unit is kg, and the order prices by MT. Row 2"),
        ("pv-amount.csv", "“PV amount” speaks of variation"),
        ("claimed-is-the-invoice.csv", "probably the invoice's own amount. Row 2"),
        ("draft-invoice.csv", "marked as drafts, and not as invoices. Row 3"),
        ("within-the-state.csv", "The sheet charges CGST and SGST"),
        (f"{HEAD},Rate\nB/1,5/10/18,100,72000", "may include variation"),
        (f"{HEAD},Rate,Basic value\nB/1,5/10/18,10,68500,6850000", "the quantity may be mistyped"),
        (f"{HEAD},Amount\nB/1,5/10/18,1,68500\nB/2,6/10/18,2,137000\nTotal,,,274000", "Row 4 (2,74,000 under"),
        (f"{HEAD}\nB/1,5/10/18,1\nB/2,6/10/18,2\nTotal,,4", "they come to 3"),
        (f"{HEAD},A,B\nB/1,5/10/18,350,68.5,23975", "another unit"),
        (f"{HEAD},Type\nB/1,5/10/18,9,\nC/1,9/10/18,3E1,Credit note", "(cell C3): “3E1” is not a number"),
        (f"{HEAD},Billing Type\n91,5/10/18,10,F2\n92,6/10/18,2,RE", "“RE” under “Billing Type”"),
        (f"{HEAD},Voucher Type\nD1,5/10/18,10,Delivery Note\nI1,5/10/18,10,Sales", "may not be invoices. Row 2"),
        (f"{HEAD} (kg)\nB/1,5/10/18,350", "The unit is kg, and the order prices by MT. Row 2"),
        (f"{HEAD} in Nos.\nB/1,5/10/18,350", "The unit is Nos, and"),
        (f"{HEAD}\n,,(Qtl.)\nB/1,5/10/18,350", "The unit is Qtl, and the order prices by MT. Row 3"),
        (f"{HEAD},Rejected (kg)\nB/1,5/10/18,100,30", "What was returned is in kg, and the quantity in MT"),
        (f"{HEAD},Doc kind\nB/1,5/10/18,100,\nT/1,6/10/18,9,Stock transfer", "may not be invoices. Row 3"),
        (f"{HEAD},Tax %\nB/1,5/10/18,100,28", "speaks of a rate of tax"),
        (f"{HEAD},Accepted qty\nB/1,5/10/18,100,0", "What was accepted"),
        (f"{HEAD},Type,Amount\nB/1,5/10/18,1,Sales,68500\nD/1,9/10/18,1,Debit note,900", "neither a delivery"),
    ],
)
def test_a_slip_is_refused_under_strict(steel, source, words):
    assert words in bring(steel, source, "--strict", code=1)
    assert not contracts.ledger(steel.books, 1).lots


@pytest.mark.parametrize(
    ("source", "amount"),
    [
        ("rejected.csv", "671913.90"),
        ("credit-note.csv", "671913.90"),
        (f"{HEAD},Accepted\nB/1,5/10/18,100,70", "671913.90"),
        (f"{HEAD} (M.T.),Rejected (MT)\nB/1,5/10/18,100,30", "671913.90"),
        (f"{HEAD} (kg/MT)\nB/1,5/10/18,100", "959877.00"),
        (f"Lot,{HEAD},Billing Type\n1,91,5/10/18,60,F2\n2,91,5/10/18,40,", "959877.00"),
        (f"{HEAD},Accepted\nB/1,5/10/18,100,", "959877.00"),
        (f"{HEAD}\nB/1,5/10/18,100\nB/1,25/10/18,-30", "671913.90"),
        (f"{HEAD},Rejected,Note\nS/0342,5/10/18,100,30,\nC/7,25/10/18,-30,,agst 0342 dt 5.10.18", "671913.90"),
        (f"{HEAD},Type,Against invoice\n101,5/10/18,100,,\nC1,9/10/18,30,Credit note,101", "671913.90"),
        (f"{HEAD},Cancelled\nB/1,5/10/18,100,\nB/2,5/10/18,9,X", "959877.00"),
        (f"{HEAD},GST Return Period,Return Filed,Total Units\nB/1,5/10/18,100,102018,Yes,100", "959877.00"),
        (f"{HEAD},Terms & Conditions\nB/1,5/10/18,100,Goods once sold will not be returned", "959877.00"),
        (f"{HEAD},Material\nB/1,5/10/18,60,s-1\nB/2,5/10/18,40,LATTICE-STRUCTURE.", "959877.00"),
        (f"{HEAD},Freight,Amount\nB/1,5/10/18,100,12000,6862000", "959877.00"),
        (f"{HEAD},Disc %,Amount\nB/1,5/10/18,100,2,6713000", "959877.00"),
        (f"{HEAD},Invoice value\nB/1,5/10/18,100,8083000", "959877.00"),
        (f"{HEAD},Amount\nB/1,5/10/18,100,6900000", "959877.00"),
        (f"{HEAD},UoM,Tax %,Adjustment\nB/1,5/10/18,100,M.Ton,18,0", "959877.00"),
        (
            f"{HEAD},Amount\nB/1,5/10/18,100,6850000\nTotal,,100,6850000\nGST,,,1233000\nGrand total,,,8083000",
            "959877.00",
        ),
    ],
)
def test_an_honest_register_passes_strict_and_twice_is_once(steel, source, amount):
    for _ in range(2):
        bring(steel, source, "--strict")
        assert owed(steel) == amount


def test_accept_takes_the_rows_as_they_stand(steel):
    bring(steel, "in-kilograms.csv", "--strict", "--accept")
    assert owed(steel) == "3359569.50"


def test_a_return_is_not_held_against_a_quantity_that_is_at_fault(steel):
    said = bring(steel, f"{HEAD},Rejected\nB/1,5/10/18,ten,2", code=1)
    assert "“ten” is not a number" in said and "more than" not in said


def test_a_draft_is_not_claimed(steel):
    bring(steel, "draft-invoice.csv")
    assert owed(steel) == "959877.00"


def test_a_rate_of_gst_is_used(steel):
    bring(steel, "tax-rate.csv", "--strict")
    assert steel.json("statement", "K")["tax"] == "268765.56"


@pytest.mark.parametrize(
    "source",
    [
        "payment-due.csv",
        "Invoice No,Invoice Date,Despatch Date,Qty,Due Date\n"
        + "\n".join(f"B/{n},{n}/10/18,{n}/10/18,{q},{n + 15}/10/18" for n, q in ((5, 50), (6, 30), (9, 20))),
    ],
)
def test_a_day_for_payment_is_not_the_due_date(late_steel, source):
    late_steel("import-contract", late_steel.file("due.toml", f"due = 2017-09-30\n{STEEL}"))
    assert "is the day for payment, and is not used" in bring(late_steel, source, "--strict")
    assert owed(late_steel) == "55134.00"
    bring(late_steel, source, "--map", "Due Date=due")
    assert owed(late_steel) == "959877.00"


def test_warnings_come_first_and_are_never_cut(steel):
    first, second, *notes = bring(steel, "wide-export.csv").splitlines()
    assert "rejected" in first and "Promised on" in second
    assert len(notes) == 1 and "49 more were skipped" in notes[0]


def test_a_value_of_work_is_rounded(steel):
    work = '[[item]]\ncode = "W"\nby_value = true\nclause = "cw-er-2017-erection"'
    steel("import-contract", steel.file("work.toml", f"{STEEL}\n{work}"))
    assert "rounded to the paisa in row 2" in bring(steel, "unrounded-value.csv", "--strict")
    assert "12345.68" in steel("export-lots", "K").out


def test_a_return_that_names_no_invoice_is_refused_by_its_row(steel):
    said = bring(steel, f"{HEAD}\nB/1,5/10/18,100\nC/1,25/10/18,-30", code=1)
    assert "Row 3" in said and "names no one invoice" in said


def test_a_rejection_and_its_later_credit_note_are_one_return(steel):
    for source in ("rejected.csv", "credit-note.csv", "rejected.csv"):
        bring(steel, source, "--strict")
        assert owed(steel) == "671913.90"
    assert "CN/1" in steel("export-lots", "K").out


NOTES = f"{HEAD},Against,Status\nB/1,5/10/18,60,,\nB/2,5/10/18,40,,\n"


def returned(pvc):
    return {lot.lot: lot.returned for lot in contracts.ledger(pvc.books, 1).lots}


def test_a_corrected_credit_note_takes_its_return_with_it(steel):
    for invoice in ("B/1", "B/2"):
        bring(steel, f"{NOTES}C/1,9/10/18,-2,{invoice},", "--strict")
    assert returned(steel) == {"B/1": 0, "B/2": 2}
    assert "return of row 4 stays" in bring(steel, f"{NOTES}C/1,9/10/18,-2,B/2,Cancelled", "--strict", code=1)


def test_a_second_credit_note_for_as_much_is_another_return(steel):
    for note in ("C/1", "C/2"):
        bring(steel, f"{NOTES}{note},9/10/18,-2,B/1,", "--strict")
    assert returned(steel) == {"B/1": 4, "B/2": 0}


def test_a_credit_note_goes_with_its_deleted_lot(steel):
    bring(steel, register := f"{NOTES}C/1,9/10/18,-2,B/1,")
    steel("delete-lots", "K", "--lot", "S1=B/1")
    bring(steel, register, "--strict")
    assert returned(steel) == {"B/2": 0}


def test_edits_and_deletions_stand_until_the_sheet_changes_or_is_accepted(late_steel):
    register = f"{HEAD},CDD\nB/1,5/10/18,100,\nB/2,5/10/18,7,"
    bring(late_steel, register)
    bring(late_steel, "lot,item,due\nB/1,S1,2017-09-30")
    late_steel("delete-lots", "K", "--lot", "S1=B/2")
    assert "the sheet differs in rows 2 and 3" in bring(
        late_steel, register.replace("5/10/18", "05-Oct-2018"), "--strict"
    )
    assert owed(late_steel) == "55134.00"
    bring(late_steel, register.replace("100", "50"))
    assert owed(late_steel) == "27567.00"
    bring(late_steel, register.replace("100", "93"), "--accept")
    assert owed(late_steel) == "959877.00"


def test_a_contract_that_is_entered_afresh_has_no_memory(steel):
    bring(steel, f"{HEAD}\nB/1,5/10/18,100")
    contracts.delete(steel.books, 1)
    steel("import-contract", steel.file("steel.toml", STEEL))
    bring(steel, f"{HEAD}\nB/1,5/10/18,100")
    assert owed(steel) == "959877.00"


def test_the_offices_papers_tie_out_under_strict(real):
    number = "CE(MM)/DT/2025-26/4471"
    order = STEEL.replace("2017-05-31", "2025-05-14").replace('"K"', f'"{number}"')
    real("import-contract", real.file("steel.toml", order))
    said = real("import-items", number, OFFICE / "quantities.xlsx", "--clause", "cw-er-2017-steel", "--strict").err
    assert "30 rows, ₹ 28,68,28,000, as the sheet's total." in said
    assert real("export-contract", number).out.count("fixed_price = true") == 2
    said = real("import-lots", number, OFFICE / "register-april.xlsx", "--strict").err
    assert "67 rows, ₹ 13,24,71,200, as the sheet's total." in said
    real("import-lots", number, OFFICE / "register-july.xlsx", "--strict")
    [returned] = [line for line in real("export-lots", number).out.splitlines() if "CN/26-27/007" in line]
    assert "0342" in returned and "50021005" in returned
