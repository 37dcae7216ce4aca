"""A register that comes again each month, with rows corrected, cancelled or not yet billed."""

import pytest

from pvc_desktop.workflows.importing import lot_import
from pvc_desktop.workflows.importing.order_sheets import OrderSheet
from tests.support import ORDER, VALUES
from tests.workflows.importing.samples import ERECTION, ledger, quantities, refused

HEAD = "PO No,Invoice No,Item,Qty,Date of offer,Despatch date,Status\n"
JUNE = "PO/1,INV/1,E1,10,5/6/17,11/6/17,\n"
LIKE = "looks like the stored lot"


@pytest.fixture
def two(pvc):
    """Two orders of two items each."""
    pvc.store(VALUES)
    text = ORDER.format(top="", terms="", item=f'[[item]]\ncode = "E2"\nprice = 1000\nclause = "{ERECTION}"')
    for number in ("PO/1", "PO/2"):
        pvc("import-contract", pvc.file("o.toml", text.replace("PO/1", number)))
    return pvc


def register(pvc, rows, code=0, head=HEAD):
    return pvc("import-register", pvc.file("r.csv", head + rows), "--strict", code=code).err


@pytest.mark.parametrize(
    ("was", "now"), [("E1", "E2"), ("PO/1", "PO/2"), ("INV/1", "INV/1A"), ("INV/1", "INV/7"), ("1,E1", "1-R,E1")]
)
def test_a_corrected_row_is_a_warning(two, was, now):
    register(two, JUNE)
    two.issue()
    text = HEAD + JUNE.replace(was, now)
    assert f"{LIKE} E1 · INV/1" in refused(two, text, "--strict", command="import-register")
    sheet = OrderSheet.of(two.file("r.csv", text), "lots")
    number = "PO/2" if now == "PO/2" else "PO/1"
    for plan in (
        lot_import.plan_register(two.books, sheet),
        lot_import.plan_contract(two.books, sheet, ledger(two, number)),
    ):
        assert not plan.faults and LIKE in plan.warnings[0]
    assert LIKE in two.lots(text, number).err


def test_a_lot_with_no_invoice_that_returns_with_one_is_a_warning(two):
    two.lots("lot,item,quantity,notified\n1,E1,10,5/6/17")
    assert f"E1 · INV/1 {LIKE} E1 · 1," in register(two, JUNE, code=1)
    assert LIKE in refused(two, "lot,item,quantity,notified\n1,E2,10,5/6/17", "--strict")


def test_a_lot_that_returns_renumbered_with_an_offer_date_is_a_repeat(two):
    two.lots("lot,item,quantity,despatched,invoice\n1,E1,10,11/6/17,INV/1")
    two.issue()
    assert LIKE in two.lots("lot,item,quantity,notified,despatched,invoice\nA-1,E1,10,5/6/17,11/6/17,INV/1").err
    assert two.refused("statement", "PO/1", "--strict").count("E1 · A-1 (like E1 · 1)") == 1


def test_with_only_offer_dates_another_invoice_is_a_warning_in_a_whole_register(two):
    head, first = "PO No,Invoice No,Item,Qty,Date of offer\n", "PO/1,INV/1,E1,3,1/6/17\n"
    register(two, first + "PO/1,INV/2,E1,10,5/6/17", head=head)
    assert LIKE in register(two, first + "PO/1,INV/9,E1,10,5/6/17", code=1, head=head)
    assert not register(two, "PO/1,INV/9,E1,10,5/6/17", head=head)


@pytest.mark.parametrize(
    "rows",
    [
        "PO/1,INV/2,E1,10,5/7/17,11/7/17,",
        "PO/1,INV/2,E1,10,5/6/17,2/7/17,",
        "PO/1,INV/2,E2,10,5/6/17,11/6/17,",
        "PO/2,INV/2,E1,10,5/6/17,11/6/17,",
        "PO/1,INV/1,E2,4,5/6/17,11/6/17,",
        JUNE + JUNE.replace("E1", "E2"),
        JUNE + JUNE.replace("PO/1", "PO/2"),
        JUNE + JUNE.replace("INV/1", "INV/2"),
    ],
)
def test_further_deliveries_raise_no_alarm(two, rows):
    register(two, JUNE)
    number = rows.splitlines()[-1][:4]
    sheet = OrderSheet.of(two.file("l.csv", HEAD + rows), "lots")
    assert not lot_import.plan_contract(two.books, sheet, ledger(two, number)).warnings
    assert LIKE not in register(two, rows)


@pytest.mark.parametrize(
    "end", ["cancelled,", "Cancelled on 12/6/17,", "11/6/17,CANCELLED", "11/6/17,Invoice canceled", ",Void"]
)
def test_a_cancelled_row_is_skipped_and_counted(two, end):
    assert "1 row marked as cancelled: row 3" in register(two, f"{JUNE}PO/1,INV/2,E1,4,6/6/17,{end}")
    assert two.json("statement", "PO/1")["variation"] == "800.00"
    assert "it is cancelled there" in register(two, f"PO/1,INV/1,E1,10,5/6/17,{end}", code=1)


def test_a_remark_that_only_mentions_cancelling_is_a_warning(two):
    text = HEAD.replace("Status", "Remarks,E-way bill") + JUNE.strip()
    for cells in ("In place of cancelled bill 7,", ",Cancelled"):
        assert "in spite of “cancelled”: row 2" in two.lots(text + cells).err
    assert quantities(two) == {"INV/1": 10}


@pytest.mark.parametrize(
    ("invoice", "despatch"), [("", "pending"), ("-", "not yet"), ("pending", ""), ("TBA", "9/7/17")]
)
def test_a_row_with_no_invoice_yet_is_skipped_and_counted(two, invoice, despatch):
    assert "1 row not yet invoiced: row 3" in register(two, f"{JUNE}PO/1,{invoice},E1,4,5/7/17,{despatch},")
    assert quantities(two) == {"INV/1": 10}


def test_a_row_with_no_invoice_is_skipped_where_no_column_has_despatches(two):
    said = two.lots("Bill No,Item,Qty,Offered on\nB1,E1,10,5/6/17\n,E1,4,5/7/17").err
    assert "1 row not yet invoiced: row 3" in said and quantities(two) == {"B1": 10}


def test_a_row_that_may_belong_to_the_invoice_above_is_not_lost(two):
    assert "If the invoice above covers it" in two.lots(f"{HEAD}{JUNE}PO/1,,E2,4,5/6/17,,").err
    assert "needs an invoice number" in refused(two, f"{HEAD}{JUNE}PO/1,,E2,4,5/6/17,11/6/17,")
