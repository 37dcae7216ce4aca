"""Bills of quantities and registers, through the command."""

import csv
import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from tests.support import CABLE, CASES, EXAMPLES, ORDER, VALUES, as_workbook
from tests.workflows.importing.samples import ERECTION, items, ledger, quantities, refused

ORDERS = CASES / "orders"
REGISTER = "PO No.,Bill No.,Bill Date,Item,Qty,Offered on\n"


def formatted(rows, cells, number_format="0.00"):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell in cells:
        book.active[cell].number_format = number_format
    book.save(output)
    return output.getvalue()


@pytest.fixture
def bare(pvc):
    """The small order, with no lots."""
    pvc.store(VALUES)
    pvc.contract()
    return pvc


def test_a_running_order_comes_in_from_its_two_sheets(real):
    real("import-contract", ORDERS / "line.toml")
    said = real("import-items", "LINE/17", ORDERS / "quantities.xlsx", "--strict")
    assert "4 added" in said.out and "5 rows of titles, sections, units or totals: rows 1, 4, 8, 10 and 12" in said.err
    assert [(i.code, i.clause, i.price, i.unit) for i in ledger(real, "LINE/17").contract.items] == [
        ("1.1", "cw-er-2017-concreting", 6450, "cum"),
        ("1.2", "cw-er-2017-steel", 68500, "MT"),
        ("1.10", "", 3200, "set"),
        ("2.1", ERECTION, 12800, "MT"),
    ]
    matched = ("--map", "Material=item", "--map", "PV already billed=claimed")
    said = real("import-lots", "LINE/17", ORDERS / "register.xlsx", *matched)
    assert "4 added" in said.out and "1 row of other contracts (OTHER/9)" in said.err and "not yet ready" in said.err
    statement = real.json("statement", "LINE/17")
    assert [(line["due"], line["issued"]) for line in statement["lines"]] == [
        ("34503.97", "30000.00"),
        ("73763.20", "0.00"),
    ]
    assert statement["variation"] == "78267.17"
    again = real("import-register", ORDERS / "register.xlsx")
    assert "0 added, 0 changed, 4 as they were" in again.out and "not known: OTHER/9" in again.err


def test_a_schedule_dates_imported_lots_and_an_amendment_prices_them(real):
    real("import-contract", EXAMPLES / "schedule.toml")
    real("import-lots", "STEEL/17", EXAMPLES / "schedule-lots.csv")
    lines = real.json("statement", "STEEL/17")["lines"]
    assert [line["amount"] for line in lines] == ["58522.92", "105905.24", "44292.90"]
    assert [(part["quantity"], part["unit_variation"]) for part in lines[1]["parts"]] == [
        ("8", "6158.67"),
        ("7", "8090.84"),
    ]
    backwards = (EXAMPLES / "schedule.toml").read_text().replace("2018-09-30", "2018-01-31")
    assert "item[1].schedule[2].due" in real.refused("import-contract", real.file("o.toml", backwards))


def test_broken_and_hidden_cells_reach_the_command(bare):
    refusal = bare.refused("import-lots", "PO/1", ORDERS / "broken-due.xlsx")
    assert "cell E3" in refusal and "cell E4" in refusal
    assert "--strict" in bare.refused("import-lots", "PO/1", ORDERS / "hidden-rows.xlsx", "--strict")
    said = bare("import-lots", "PO/1", ORDERS / "hidden-rows.xlsx")
    assert "3 added" in said.out and "row 4 is hidden" in said.err and "hidden sheet" in said.err


def test_every_fault_of_a_register_is_named_by_its_cell(bare):
    items(bare, f"code,description,price,clause\nA,Bolt,5,{ERECTION}\nB,BOLT,6,{ERECTION}")
    rows = "B1,Nut,x,5/6/17,\nB2,bolt,1,5/6/17,\nB3,A,1,5/6/17,paid\nB4,A,1,soon,\n,A,1,5/6/17,\nB6,A,1,5/6/17,"
    refusal = refused(bare, f"Bill No,Material,Qty,Date of offer,PV claimed\n{rows}")
    for cause in (
        "(cell B2): The contract has no item “Nut”",
        "(cell C2): “x” is not a number",
        "(cell B3): “bolt” matches the items A and B",
        "(cell E4): “paid” is not a number",
        "(cell D5): “soon” is not a date",
        "no invoice or despatch date in row 6",
    ):
        assert cause in refusal


@pytest.mark.parametrize(
    ("text", "lacking"),
    [
        ("Bill No,Item,Load,Offered on\nB1,E1,1,5/6/17\nB2,E1,1,5/6/17", "quantity"),
        ("Bill No,Item,Qty,Delivery date\nB1,E1,1,5/6/17\nB2,E1,1,5/6/17", "date of notice or despatch date"),
        ("Ref,Item,Qty,Offered on\nB1,E1,1,5/6/17\nB2,E1,1,5/6/17", "lot or invoice"),
        ("Bill No,Goods,Qty,Offered on\nB1,Towers,1,5/6/17\nB2,Towers,1,5/6/17", "item"),
    ],
)
def test_a_field_with_no_column_is_named_once(bare, text, lacking):
    items(bare, "code,price,clause\nF,5,firm")
    assert refused(bare, text).count(f"No column gives the {lacking}.") == 1


@pytest.mark.parametrize("heading", ["Delivery date", "Date", "Inspection date", "LR date", "Date of completion"])
def test_a_date_that_could_be_either_is_never_guessed(bare, heading):
    text = f"Bill No,Qty,Offered on,{heading}\nB1,10,5/7/17,5/6/17"
    assert f"“{heading}” holds dates and is not matched" in refused(bare, text, "--strict")
    sheet = bare.file("l.csv", text)
    bare("import-lots", "PO/1", sheet, "--strict", "--map", f"{heading}=")
    assert bare.json("statement", "PO/1")["variation"] == "-400.00"
    bare("import-lots", "PO/1", sheet, "--strict", "--map", f"{heading.upper()}=due")
    assert bare.json("statement", "PO/1")["variation"] == "800.00"


def test_two_columns_for_one_date_and_faulty_matches_are_refused(bare):
    text = "Bill No,Qty,Offered on,CDD,Scheduled delivery\nB1,10,5/7/17,5/6/17,5/8/17"
    assert "two columns for due: “CDD” and “Scheduled delivery”" in refused(bare, text)
    assert "Did you mean “due”" in refused(bare, text, "--map", "CDD=dew")
    assert "no column “cddd” to match" in refused(bare, text, "--map", "CDDD=due")
    assert "two fields" in refused(bare, text, "--map", "CDD=due", "--map", "cdd=despatched")


def test_units_numbering_and_totals_are_no_lots(bare):
    rows = "1,2,3,4\n,Nos.,(dd/mm/yyyy),\nJune,,,\nB1,4,5/6/17,\nB2,6,5/6/17,\n,10,,\nB2 Total,6,,\nB3,1,pending,"
    said = bare.lots(f"Bill No,Qty,Offered on,Remark\n{rows}").err
    assert quantities(bare) == {"B1": 4, "B2": 6}
    assert "5 rows of titles" in said and "1 row not yet ready: row 9" in said
    assert "1 added" in bare.lots("lot,item,quantity,notified\nno.,code,MT,date\n7,E1,1,5/6/17").out
    assert "in “Rs. lakh”" in refused(bare, "code,rate,clause\n,Rs. lakh,\nA,2,firm", command="import-items")


def test_rows_of_one_invoice_and_item_are_added_up_or_kept_apart_and_it_is_said(bare):
    head, rows = "Bill No,Qty,Offered on,Truck\n", ["B1,4,5/6/17,T1", "B1,4,5/6/17,T2", "B1,5,5/7/17,T3"]
    assert "Invoice B1 has item E1 in rows 2, 3 and 4" in bare.lots(head + "\n".join(rows)).err
    assert quantities(bare) == {"B1": 8, "B1 (2)": 5}
    assert bare.json("statement", "PO/1")["variation"] == "440.00"
    assert "0 added, 0 changed" in bare.lots(head + "\n".join(reversed(rows))).out
    assert "whose total differs" in refused(bare, head + rows[0])
    assert "left as they are" in bare.lots(head + "B1,13,5/6/17,").err
    assert "repeats row 2 in every cell" in refused(bare, head + "B2,4,5/6/17,T1\nB2,4,5/6/17,T1")
    assert "(cell B3)" in refused(bare, head + "B2,4,5/6/17,T1\nB2,four,5/6/17,T2")


def test_a_register_finds_lots_that_were_numbered_by_hand(order):
    assert "1 added, 0 changed, 1 as" in order.lots("Bill No,Qty,Offered on\nINV/1,10,5/6/17\nINV/3,1,5/6/17").out
    assert quantities(order) == {"1": 10, "2": 5, "INV/3": 1}
    assert "looks like the stored invoice INV/1" in refused(order, "Bill No,Qty,Offered on\ninv-01,10,5/6/17")
    assert "Excel has cut" in refused(order, "Bill No,Qty,Offered on\n2.71E+11,10,5/6/17")
    assert "another financial year" in refused(order, "Bill No,Qty,Offered on\nINV/1,3,5/6/18")


def test_a_register_is_whole_or_nothing_and_next_months_doubles_nothing(bare):
    bare("import-contract", bare.file("2.toml", ORDER.format(top="", terms="", item="").replace("PO/1", "PO/2")))
    june = REGISTER + "PO/1,B1,6/6/17,E1,10,5/6/17\npo-2 dt. 1.5.17,B2,6/6/17,e1,3,5/6/17\nX/9,B3,6/6/17,Z,#REF!,?\n"
    assert "(cell E5)" in refused(bare, june + "PO/2,B4,6/7/17,E1,0,5/7/17", command="import-register")
    assert "not known: X/9" in refused(bare, june, "--strict", command="import-register")
    assert "No column gives the contract" in refused(bare, june.replace("PO No.", "Job"), command="import-register")
    bare("import-register", bare.file("r.csv", june))
    assert bare.issue()["variation"] == "800.00"
    july = june + "PO/1,B4,6/7/17,E1,5,5/7/17"
    assert "1 added, 0 changed, 2 as" in bare("import-register", bare.file("r.csv", july)).out
    assert [bare.json("statement", number)["variation"] for number in ("PO/1", "PO/2")] == ["-200.00", "240.00"]
    said = bare("import-register", bare.file("r.csv", july.replace("E1,10", "E1,9"))).err
    assert "₹ 80.00 less, before GST" in said and "was 10, and becomes 9" in said
    assert "No row is of the contract PO/1" in refused(bare, REGISTER + "PO/2,B9,6/6/17,E1,3,5/6/17")


def test_ditto_marks_repeat_the_row_above(bare):
    bare.lots("PO No,Bill No,Qty,Offered on\nPO/1,B1,1,5/6/17\n-do-,B2,2,- do -")
    assert bare.json("statement", "PO/1")["variation"] == "240.00"


def test_opening_a_settled_lot_is_a_warning(bare):
    bare.lots("Bill No,Qty,Offered on,claimed\nB1,1,5/6/17,Settled")
    assert "was closed" in refused(bare, "Bill No,Qty,Offered on,claimed\nB1,1,5/6/17,", "--strict")


def test_a_value_counts_only_for_items_billed_by_value(bare):
    text = "Bill No,Item,Qty,Value,Offered on\nB1,E1,10,10000,5/6/17\n"
    assert "1 row, ₹ 10,000, at the order's prices" in bare.lots(text).err
    items(bare, "code,qty,rate,by_value\nW,1,500000,Yes", "--clause", ERECTION)
    bare.lots(text + "B1,W,1,2500.50,5/6/17")
    assert [line["amount"] for line in bare.json("statement", "PO/1")["lines"]] == ["800.00", "200.04"]
    assert "0 changed" in items(bare, "code,rate\nW,By value").out
    assert "has lots" in refused(bare, "code,rate,by_value\nW,5,no", command="import-items")


def test_a_rate_that_excel_keeps_as_a_fraction_is_a_percentage(bare):
    rows = [["Bill No", "Qty", "Offered on", "GST %"], ["B1", 10, date(2017, 6, 5), 0.12]]
    bare.lots(formatted(rows, ["D2"], "0%"))
    assert bare.json("statement", "PO/1")["tax"] == "96.00"


def test_a_formatted_number_means_the_code_that_is_stored(bare):
    items(bare, "code,price\n2.1,1000", "--clause", ERECTION)
    bare.lots("lot,item,quantity,notified,invoice\n1.1,2.1,10,5/6/17,7.5")
    rows = [["lot", "item", "quantity", "notified", "invoice"], [1.1, 2.1, 10, date(2017, 6, 5), 7.5]]
    assert "0 added, 0 changed, 1 as" in bare.lots(formatted(rows, ["A2", "B2", "E2"])).out
    bare.lots(formatted([*rows, [1.1, 2.1, 3, date(2017, 6, 6)]], ["A3"]))
    assert quantities(bare) == {"1.1": 10, "1.10": 3}
    assert "0 added, 1 changed" in items(bare, formatted([["code", "price"], [2.1, 900]], ["A2"])).out


def test_columns_that_the_first_release_skipped_still_let_a_file_in(bare):
    head = "Sl No,lot,item,quantity,notified,Description,Value,Contract,Claimed,CDD,GST,Contractor,Bill No"
    said = bare.lots(f"{head}\n1,1,E1,10,5/6/17,Tower,10000,Supply,No,as per PO,1800,Us,B1").err
    assert bare.json("statement", "PO/1")["total"] == "944.00"
    assert ledger(bare).lots[0].invoice == "B1"
    assert "all rows are taken for PO/1" in said and "“CDD” was skipped" in said


def test_a_due_date_that_the_first_release_skipped_is_read_and_it_is_said(bare):
    assert "“CDD” as due" in bare.lots("lot,item,quantity,notified,CDD\n1,E1,10,5/7/17,5/6/17").err
    assert bare.json("statement", "PO/1")["variation"] == "800.00"


def test_items_are_updated_by_code_and_say_what_that_does_to_claims(order):
    order.issue()
    text = "Item,Rate (Rs.)\nE1,1100"
    assert "₹ 60.00 more" in refused(order, text, "--strict", command="import-items")
    items(order, text)
    item = ledger(order).contract.item("E1")
    assert (item.price, item.quantity, item.clause) == (1100, 100, ERECTION)
    assert "looks like E1" in items(order, "code,price,clause\ne1,5,fixed").err


def test_every_fault_of_a_bill_of_quantities_is_named_by_its_cell(bare):
    rows = f"A,,3,{ERECTION}\nB,5,3,steel work\nC,5,lots,firm\nC,5,1,firm\nD,5,1,"
    refusal = refused(bare, f"code,price,qty,clause\n{rows}", command="import-items")
    assert [line.split(":")[0][-3:-1] for line in refusal.splitlines()] == ["B2", "D3", "C4", "A5", "D6"]
    refusal = refused(bare, "Sl No,Item,Cost\n1,Bolt,5", command="import-items")
    assert "Choose the clause for these items: give --clause" in refusal and "No column gives the price" in refusal


def test_lettered_items_take_the_number_above_them(bare):
    text = "Sl No,Description,Rate\n1,Towers,\na),Type A,5\nb),Type B,6\n2.,Total station,7\n(a),Tripod,8\n,Total,26"
    items(bare, text, "--clause", "firm")
    assert list(ledger(bare).contract.by_code) == ["E1", "1(a)", "1(b)", "2.", "2(a)"]
    assert "0 added, 0 changed, 4 as" in items(bare, text).out


def test_factors_are_columns_beside_items_that_have_none(bare):
    bare("import-clause", bare.file("c.toml", CABLE))
    items(bare, f"code,price,clause,weight.al\nC1,500,Aluminium XLPE cable,0.31\nC2,600,xlpe-cable,\nT,5,{ERECTION},0")
    assert [item.options.weights for item in ledger(bare).contract.items[1:]] == [{"Al": Decimal("0.31")}, {}, {}]
    assert "of C1 belong to the old clause" in items(bare, "code,clause\nC1,firm\nC2,firm").err


def test_a_workbook_with_both_sheets_gives_each_import_its_own(bare):
    sheets = {
        "BOQ": [["S.No.", "Item", "Qty", "Unit rate"], [1, "Tower", 50, 2000]],
        "Despatches": [["Inv. No.", "Description", "Qty", "Despatch dt."], [17, "tower", 2, date(2017, 6, 5)]],
    }
    items(bare, as_workbook(sheets), "--clause", ERECTION)
    assert "“BOQ” has no headings for lots" in bare.lots(as_workbook(sheets)).err
    assert bare.json("statement", "PO/1")["variation"] == "320.00"


@pytest.mark.parametrize("workbook", [False, True])
def test_exported_lots_import_again_unchanged(pvc, tmp_path, workbook):
    pvc.contract()
    pvc("import-contract", pvc.file("2.toml", ORDER.format(top="", terms="", item="").replace("PO/1", "PO/2")))
    for number in ("PO/1", "PO/2"):
        pvc("import-items", number, pvc.file("i.csv", f"code,by_value,clause\n1.10,yes,{ERECTION}"))
    pvc.lots(
        "lot,item,quantity,value,notified,due,invoice,gst_percent,claimed,claimed_ref\n"
        '007,E1,1.123456789012345,,5/6/17,1/6/17,=1+1,0,-40.5,"नमूना, ""A"""\n'
        "Total,1.10,,1234567.89,5/6/17,,''@x,0.25,settled,\n"
    )
    text = pvc("export-lots", "PO/1").out
    assert [row["invoice"] for row in csv.DictReader(io.StringIO(text))] == ["'=1+1", "''@x"]
    path = pvc.file("out.csv", text)
    if workbook:
        pvc("export-lots", "PO/1", "--xlsx", path := tmp_path / "out.xlsx")
    pvc("import-lots", "PO/2", path)
    assert ledger(pvc, "PO/2").lots == ledger(pvc).lots and len(ledger(pvc).lots) == 2
