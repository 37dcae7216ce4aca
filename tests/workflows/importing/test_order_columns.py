"""Columns that could be taken for the wrong thing. A unit of 1,000 that is ready in June gains 80.00."""

import pytest

from pvc_desktop.workflows.importing import item_import, lot_import
from pvc_desktop.workflows.importing.order_sheets import OrderSheet
from tests.support import VALUES
from tests.workflows.importing.samples import ERECTION, items, ledger, quantities, refused

FIRST = "lot,item,quantity,notified"
BY_VALUE = f'[[item]]\ncode = "W"\nby_value = true\nclause = "{ERECTION}"'


@pytest.fixture
def bare(pvc):
    pvc.store(VALUES)
    pvc.contract()
    return pvc


def strictly(pvc, text, *more):
    return pvc("import-lots", "PO/1", pvc.file("lots.csv", text), "--strict", *more)


def claim(pvc, key="variation"):
    return pvc.json("statement", "PO/1")[key]


@pytest.mark.parametrize(
    ("head", "rates", "tax"),
    [
        ("IGST Rate,CGST Rate,SGST Rate", "0,9,9", "144.00"),
        ("CGST %,SGST %,IGST %", "6%,6%,-", "96.00"),
        ("IGST Rate,CGST Rate,SGST/UTGST Rate", "12,0,0", "96.00"),
        ("IGST Rate,CGST Rate,SGST Rate", "12,6,6", "96.00"),
        ("CGST Rate,UTGST Rate", "0.025,0.025", "40.00"),
        ("GST %,IGST Rate", "12,0", "96.00"),
    ],
)
@pytest.mark.parametrize("start", [FIRST, "Bill No,Item,Qty,Offered on"])
def test_the_parts_of_gst_are_one_rate(bare, start, head, rates, tax):
    if "CGST" in head and not rates.startswith(("18", "12", "28")):
        bare.contract(top='gst_kind = "intra-state"')
    strictly(bare, f"{start},{head}\n1,E1,10,5/6/17,{rates}")
    assert claim(bare, "tax") == tax


def test_the_parts_of_an_items_gst_are_one_rate(bare):
    items(bare, "code,IGST Rate,CGST Rate,SGST Rate,Rate\nE1,0,6,6,1000", "--strict")
    assert ledger(bare).contract.item("E1").gst_percent == 12


@pytest.mark.parametrize(("head", "cells"), [("IGST Rate,CGST,SGST", "0,900,900"), ("CGST %,SGST %", "9,6")])
def test_parts_that_give_no_rate_leave_the_orders_own_with_a_warning(bare, head, cells):
    assert "the order's own rate is used" in bare.lots(f"{FIRST},{head}\n1,E1,10,5/6/17,{cells}").err
    assert claim(bare, "tax") == "144.00"


def test_half_a_rate_as_a_fraction_is_no_rate(bare):
    assert "“GST %” was skipped, though" in bare.lots(f"{FIRST},GST %\n1,E1,10,5/6/17,0.09").err
    assert claim(bare, "tax") == "144.00"


def test_unequal_halves_are_refused_or_ignored_together(bare):
    text = "Bill No,Qty,Offered on,CGST %,SGST %\nB1,10,5/6/17,9,6"
    assert '--map "CGST %="' in refused(bare, text)
    bare("import-lots", "PO/1", bare.file("l.csv", text), "--map", "CGST %=")
    assert claim(bare, "tax") == "144.00"


@pytest.mark.parametrize("head", ["Gross value,GST,Bill amount", "Net value,GST amount,Amount", "Work,Tax,Value"])
def test_a_value_is_not_guessed(bare, head):
    bare.contract(item=BY_VALUE)
    text, right = f"lot,item,notified,{head}\nRA1,W,5/6/17,100000,18000,118000", head.split(",")[0] + "=value"
    assert f'--map "{right}"' in refused(bare, text)
    strictly(bare, text, "--map", right)
    assert claim(bare) == "8000.00"


def test_an_amount_with_its_gst_in_it_is_refused(bare):
    bare.contract(item=BY_VALUE)
    text = "Bill No,Item,Measured on,CGST,SGST,Amount\nRA1,W,5/6/17,9000,9000,118000"
    assert "“Amount” seems to include the GST" in refused(bare, text)
    tied = "Bill No,Item,Measured on,Amount,Bill value\nRA1,W,5/6/17,100,118"
    assert '--map "Amount=value" or --map "Bill value=value"' in refused(bare, tied)


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("Taxable value,GST,Bill amount", "100000,18000,118000"),
        ("Amount,GST,Gross amount,Net payable", "100000,18000,118000,115000"),
        ("Value of work done,TDS,Net amount,Cumulative value", "100000,2000,98000,700000"),
    ],
)
def test_a_value_that_is_plain_raises_no_question(bare, head, cells):
    bare.contract(item=BY_VALUE)
    strictly(bare, f"Bill No,Item,Measured on,{head}\nRA1,W,5/6/17,{cells}")
    assert claim(bare) == "8000.00"


def test_values_raise_no_question_where_no_row_is_by_value(bare):
    bare.contract(item=BY_VALUE)
    strictly(bare, "Bill No,Item,Qty,Offered on,Net value,Amount\nB1,E1,10,5/6/17,10000,11800")
    assert claim(bare) == "800.00"


@pytest.mark.parametrize(
    "head", ["Ex-works price,Freight,Unit price", "Ex-works,F&I,Rate", "Basic price,GST,FOR rate", "Old rate,Up,Rate"]
)
def test_a_price_is_not_guessed(bare, head):
    text, right = f"Code,Qty,{head}\nE1,5,900,180,1080", head.split(",")[0] + "=price"
    assert f'--map "{right}"' in refused(bare, text, command="import-items")
    items(bare, text, "--strict", "--map", right)
    assert ledger(bare).contract.item("E1").price == 900


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("Rate,Ex-works price,Total price", "900,4500,5310"),
        ("Unit ex-works price,Freight,Unit price", "900,180,1080"),
        ("Rate,Freight rate,GST rate,Rate incl. GST,Gross rate", "900,20,18,1062,1062"),
    ],
)
def test_a_price_that_is_plain_raises_no_question(bare, head, cells):
    items(bare, f"Code,Qty,{head}\nE1,5,{cells}", "--strict")
    assert ledger(bare).contract.item("E1").price == 900


@pytest.mark.parametrize("heading", ["Despatched Qty", "Billed Qty", "Qty since previous bill"])
@pytest.mark.parametrize("key", ["Bill No", "Lot"])
def test_a_quantity_is_not_guessed(bare, key, heading):
    text = f"{key},Item,Qty,{heading},Offered on\n1,E1,100,10,5/6/17"
    assert f'--map "Qty=quantity" or --map "{heading}=quantity"' in refused(bare, text)
    strictly(bare, text, "--map", f"{heading}=quantity")
    assert claim(bare) == "800.00"


def test_quantities_that_agree_or_are_not_the_lots_raise_no_question(bare):
    head = "Bill No,Order Qty,Qty,Despatched Qty,Balance Qty,Offered on\n1,2,3,4,5,6\n"
    strictly(bare, head + "B1,100,10,10.0,90,5/6/17\n,100,90,0,90,pending")
    strictly(bare, "Bill No,Offered Qty,Billed Qty,Offered on\nB1,12,10,5/6/17")
    assert claim(bare) == "800.00"


def test_a_due_date_is_not_guessed(bare):
    assert '--map "CDD=due"' in refused(bare, "Bill No,Qty,Offered on,Due date,CDD\nB1,10,5/7/17,5/8/17,5/6/17")


def test_the_preview_leaves_the_choice_open(bare):
    sheet = OrderSheet.of([["Bill No", "Qty", "Despatched Qty", "Offered on"], ["B1", "100", "10", "5/6/17"]], "lots")
    plan = lot_import.plan_contract(bare.books, sheet, ledger(bare))
    [fault] = plan.faults
    assert "match “Qty” or “Despatched Qty”" in fault.text and "quantity" not in plan.found.tables[0].decided
    sheet.choose("Despatched Qty", "quantity")
    plan = lot_import.plan_contract(bare.books, sheet, ledger(bare))
    assert not plan.faults and plan.lots[1][0].quantity == 10
    sheet = OrderSheet.of([["Code", "Ex-works price", "Unit price"], ["E1", "1000", "1180"]], "items")
    plan = item_import.plan_items(bare.books, sheet, ledger(bare))
    assert plan.faults and "price" not in plan.found.tables[0].decided


def test_the_usual_clause_serves_only_new_items(bare):
    items(bare, "code,price,clause\nF,5,firm")
    for text in ("code,price\nE1,1000\nF,5\nN,7", "code,price,clause\nE1,1000,\nF,5,\nN,7,"):
        said = items(bare, text, "--clause", "cw-er-2017-steel", "--strict")
        assert "keep their own clause: rows 2 and 3" in said.err
        assert [item.clause for item in ledger(bare).contract.items] == [ERECTION, "", "cw-er-2017-steel"]


def test_a_file_of_the_first_release_keeps_its_quantity_with_a_warning(bare):
    assert '--map "Billed Qty=quantity"' in bare.lots(f"{FIRST},Billed Qty\n1,E1,10,5/6/17,8").err
    assert quantities(bare) == {"1": 10}


@pytest.mark.parametrize("heading", ["Claimed", "claimed"])
@pytest.mark.parametrize("cells", [("done", ""), ("Oct 2018", "10/2018"), ("1", "0"), ("1", "1"), ("RA 3", "0")])
def test_a_claimed_column_with_no_amounts_is_skipped(bare, heading, cells):
    said = bare.lots(f"{FIRST},{heading}\n1,E1,4,5/6/17,{cells[0]}\n2,E1,6,6/6/17,{cells[1]}")
    assert "nothing is deducted" in said.err and claim(bare) == "800.00"


def test_a_slip_among_claimed_amounts_is_refused(bare):
    assert "(cell E3)" in refused(bare, f"{FIRST},Claimed\n1,E1,4,5/6/17,300\n2,E1,6,6/6/17,done")
    assert "(cell E2)" in refused(bare, f'{FIRST},Claimed\n1,E1,4,5/6/17,"3,00"')
    strictly(bare, f"{FIRST},claimed,claimed_ref\n1,E1,10,5/6/17,1,X")
    assert claim(bare) == "799.00"


def test_an_amendments_number_is_of_the_order_in_a_file_of_the_first_release(bare):
    text = f"{FIRST},Order\n1,E1,4,5/6/17,PO/1\n2,E1,6,6/6/17,PO/1-A1\n"
    assert "row 3 is taken for PO/1" in bare.lots(text).err and claim(bare) == "800.00"
    assert '--map "Order="' in bare.lots(text + "3,E1,1,6/6/17,PO/17").err and claim(bare) == "800.00"
    register = "PO No,Bill No,Qty,Offered on\nPO/1,B1,1,7/6/17\nPO/1-A1,B2,2,8/6/17"
    assert "No contract is stored as PO/1-A1" in refused(bare, register, "--strict")


def test_a_stored_lot_measured_the_wrong_way_is_refused_by_name(order):
    assert "Item E1 is not billed by value" in refused(order, "lot,item,value\n1,E1,500")
    assert "“Value” changes no lot" in order.lots("lot,item,due,Value\n1,E1,5/9/17,500").err
    order.contract(item=BY_VALUE)
    order.lots("lot,item,value,notified\n1,W,500,5/6/17")
    assert "Item W is billed by value" in refused(order, "lot,item,quantity\n1,W,5")
    assert "Item E1 is not billed by value" in refused(order, "lot,item,value,notified\n1,E1,500,5/6/17")
    assert "1 changed" in order.lots("lot,item,due\n1,W,5/9/17").out


def test_a_claims_reference_with_no_amount_is_a_warning(order):
    head = "lot,item,quantity,notified,claimed,claimed_ref\n"
    assert "E1 · 3 has the reference" in refused(order, head + "3,E1,1,9/6/17,,PV/OLD/7", "--strict")
    order.issue()
    strictly(order, head + "1,E1,10,5/6/17,,PV/26-27/0001\n3,E1,1,9/6/17,80,PV/OLD/7\n4,E1,2,9/6/17,,-")


def test_the_window_and_the_command_match_headings_alike(bare):
    rows = [["Lot", "Item", "Qty", "Notified", "Tax Invoice No"], ["1", "E1", "10", "5/6/17", "T/7"]]
    in_window = lot_import.plan_contract(bare.books, OrderSheet.of(rows, "lots"), ledger(bare)).lots[1]
    bare.lots("\n".join(map(",".join, rows)))
    assert list(ledger(bare).lots) == in_window and in_window[0].invoice == "T/7"


@pytest.mark.parametrize("rest", ["B1,Feb 2018", "B1,10/28/2018", "B1,5/6/17\n,,,,B2,6/6/17"])
def test_an_invoice_column_does_not_get_a_first_release_file_refused(bare, rest):
    bare.lots(f"lot,item,quantity,notified,Bill No,Bill Date\n1,E1,10,25/6/17,{rest}")
    assert bare.json("statement", "PO/1")["variation"] == "800.00"


def test_a_faulty_rate_in_a_row_that_is_skipped_is_no_warning(bare):
    bare.contract(top='gst_kind = "intra-state"')
    rows = "Bill No,Item,Qty,Offered on,CGST %,SGST %,Status\nB1,E1,10,5/6/17,9,9,\nB2,E1,5,5/6/17,9,6,Cancelled"
    assert "1 added" in bare("import-lots", "PO/1", bare.file("lots.csv", rows), "--strict").out
