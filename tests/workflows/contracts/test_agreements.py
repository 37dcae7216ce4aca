"""An agreed amount takes the place of what is due. By the clause, lot 1 is due 800.00 and lot 2 −200.00."""

import openpyxl

from tests.support import pdf_text

AGREED = "lot,item,agreed,agreed_ref\n1,E1,750,Letter 12\n"


def test_it_is_credited_printed_and_pointed_out_whatever_the_indices_do(order):
    order.issue()
    order.lots(AGREED)
    order.store({"wpi-2011-hsd": {"2017-05": 112}})
    pdf, book = order.folder / "s.pdf", order.folder / "s.xlsx"
    (line,) = order.issue("--strict", "--pdf", pdf, "--xlsx", book)["lines"]
    assert [line[key] for key in ("due", "issued", "amount", "by_clause")] == ["750.00", "800.00", "-50.00", "844.00"]
    assert "84.40 844.00 750.00 800.00 −50.00 A The amount due is as agreed (Letter 12)" in pdf_text(pdf)
    verdict = order.json("verify", pdf)
    assert "on the sender's word" in verdict["verdict"] and "The clause gives ₹ 844.00" in verdict["cautions"][0]
    assert [row[6] for row in openpyxl.load_workbook(book)["Statement"].values if row[0] == "E1"] == [750]
    order.lots("lot,item,agreed\n1,E1,\n")
    assert order.json("statement", "PO/1")["variation"] == "94.00"


def test_it_is_claimed_for_a_lot_that_cannot_be_priced(order):
    order.lots("lot,item,quantity,notified,agreed\n3,E1,1,2017-09-05,123.45\n")
    pdf = order.folder / "s.pdf"
    assert order.issue("--lot", "E1=3", "--pdf", pdf, "--xlsx", order.folder / "s.xlsx")["variation"] == "123.45"
    assert order.json("verify", order.file("sent.pdf", pdf.read_bytes() + b"\n"))["pages"] == "match"
    order.store({"wpi-2011-hsd": {"2017-08": 125}, "cpi-iw-2001": {"2017-08": 250}})
    assert order.json("statement", "PO/1")["variation"] == "600.00"


def test_a_return_after_it_is_a_doubt_until_a_new_amount_is_given(order):
    order.lots(AGREED)
    order.lots("lot,item,returned\n1,E1,4\n")
    order.file("again.csv", order("export-lots", "PO/1").out)
    assert "0 changed" in order("import-lots", "PO/1", order.folder / "again.csv").out
    (doubt,) = order.json("statement", "PO/1")["doubts"]
    assert doubt["kind"] == "changed" and "was 10, now 6" in doubt["text"]
    order.lots("lot,item,agreed\n1,E1,450\n")
    assert order.issue("--strict")["variation"] == "250.00"


def test_only_a_heading_that_is_sure_gives_it(order):
    order.lots("Lot,Item,Agreed\n1,E1,1000\n")
    assert order.json("statement", "PO/1")["variation"] == "600.00"
    whole = order.file("a.csv", "Lot,Item,Qty,PV agreed\n1,E1,10,10750\n")
    assert "probably the invoice's own amount" in order.refused("import-lots", "PO/1", whole, "--strict")
    assert "fraction of a paisa" in order.refused(
        "import-lots", "PO/1", order.file("b.csv", AGREED.replace("750", "7.505"))
    )


def test_rows_of_one_invoice_add_their_agreed_amounts_up(order):
    order.lots("Invoice No,Offered on,Qty,PV agreed\nB/1,5/6/17,1,70\nB/1,5/6/17,2,-5\n")
    assert order.json("statement", "PO/1")["variation"] == "665.00"
