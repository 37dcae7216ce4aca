"""What a clerk finds on the pages. `tests/support.py` has the arithmetic: 80.00 a unit in June, −40.00 in July."""

import json
import re
from contextlib import closing

import pypdfium2
import pytest

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.statement import Firm, Party
from pvc_desktop.workflows.database import firm
from tests.documents.tools import assert_nothing_clipped_or_overlapping
from tests.lot_edits import edit_lots
from tests.support import CABLE, ORDER, VALUES, pdf_text

HEAD = ORDER.split("[[item]]")[0]


def printed(pvc, *more):
    """Each is also verified from its PDF alone, in other bytes than were written."""
    pdf = pvc.folder / "s.pdf"
    pvc("statement", "PO/1", "--pdf", pdf, *more)
    verdict = pvc.json("verify", pvc.file("sent.pdf", pdf.read_bytes() + b"\n"))
    assert (verdict["arithmetic"], verdict["pages"]) == ("agrees", "match")
    return pdf_text(pdf)


def assert_has(text, *wanted):
    assert [each for each in wanted if each not in text] == [], text


def with_items(pvc, items, terms="", top=""):
    pvc("import-contract", pvc.file("o.toml", HEAD.format(top=top, terms=terms) + "".join(items)))


def item(code, more="", price=1000, clause="cw-er-2017-erection"):
    return f'[[item]]\ncode = "{code}"\nclause = "{clause}"\n' + (f"price = {price}\n" if price else "") + f"{more}\n"


@pytest.mark.parametrize(
    "description",
    [
        "Stub, type {}",
        "Supply and erection of galvanised tower type {} with +6 m extension, bolts, nuts and step bolts",
    ],
)
def test_a_bill_of_300_items_takes_ten_legible_pages_and_names_each_once(pvc, description):
    pvc.store(VALUES)
    firm.save_firm(pvc.books, Firm(Party("My Firm", "My Street"), signatory="A. Signer"))
    more = f'description = "{description}"\nunit = "MT"\nquantity = 500'
    with_items(pvc, (item(f"T{n:03}", more.format(n), 10_000 + 25 * n) for n in range(300)), "ceiling_percent = 5")
    rows = "".join(f"RA-1,T{n:03},100,2017-06-05,INV/7,2017-06-09\n" for n in range(300))
    pvc.lots("lot,item,quantity,notified,invoice,invoice_date\n" + rows)
    text, pdf = printed(pvc), pvc.folder / "s.pdf"
    assert pdfium.page_count(pdf.read_bytes()) <= 10
    assert sorted(re.findall(r"\bT\d{3}\b", text)) == [f"T{n:03}" for n in range(300)]
    # 5% of prices that add up to 41,21,250, a hundred times over, and 18%.
    assert_has(text.split("Page 1 of")[0], "Payable by the purchaser ₹ 2,43,15,375.00", "A. Signer")
    assert_has(
        text, "100 MT 10,000.00 800.00 500.00 50,000.00 A 1 500 100 50,000.00", "Note 1. Cut by the ceiling of 5%."
    )
    assert text.count("Cut by the ceiling") == 1
    assert_nothing_clipped_or_overlapping(pdf)
    with closing(pypdfium2.PdfDocument(pdf.read_bytes())) as document:
        assert min(each.get_font_size() for each in document[3].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])) >= 7.8
        marks = [mark.get_title() for mark in document.get_toc()]
    assert {"Annexure 1 · By original invoice", "Annexure 2 · Lots", "Invoice INV/7", "Annexure 3 · Workings"} < set(
        marks
    )


def test_lots_are_grouped_under_their_invoice_with_a_sub_total(order):
    order.lots("lot,item,quantity,notified,invoice,invoice_date\n3,E1,2,2017-06-05,INV/1,2017-06-08\n")
    text = printed(order)
    assert text.count("Invoice INV/1 dated 8 Jun 2017. Notified 5 Jun 2017") == 1
    assert_has(text, "E1 · 1 10 1,000.00 80.00 800.00 A E1 · 3 2 1,000.00 80.00 160.00 A Sub-total, 2 lots 960.00")


def test_items_and_the_contract_show_where_they_stand(order):
    order.issue()
    order.lots(
        "lot,item,quantity,notified,claimed,claimed_ref\n3,E1,4,2017-06-05,300,DN/12\n4,E1,7,2017-06-05,settled,\n"
        "5,E1,20,2017-09-05,,\n"
    )
    assert_has(
        printed(order),
        "E1 100 46 26 920.00",
        "so far, before GST: ₹ 920.00, being 600.00 on earlier statements, 300.00 in other claims and 20.00 on this",
        "1 lot closed earlier",
        "80.00 320.00 300.00 20.00 A 300.00 was claimed earlier, under DN/12.",
        "E1 · 5: Waits for",
    )


def test_the_annexure_gives_tax_by_invoice_and_rate_and_comes_to_the_one_total(pvc):
    pvc.store(VALUES)
    pvc.contract(top='gst_kind = "intra-state"')
    rows = ("1,E1,0.101,2017-06-05,A/1,", "2,E1,0.101,2017-06-05,A/2,", "3,E1,10,2017-06-05,A/2,12")
    pvc.lots("\n".join(["lot,item,quantity,notified,invoice,gst_percent", *rows]))
    # 9% of 8.08 is 0.7272 on each invoice, and of 16.16 is 1.4544 on the statement.
    assert_has(
        printed(pvc),
        "A/1 18% 8.08 0.73 0.73 9.54 A/2 12% 800.00 48.00 48.00 896.00 A/2 18% 8.08 0.73 0.73 9.54",
        "Rounding −0.01 −0.01 −0.02 Total 816.16 49.45 49.45 915.06",
        "Payable by the purchaser ₹ 915.06",
        "800.00 12% A",
    )


def test_a_lot_in_parts_and_an_amended_price(pvc):
    pvc.store(VALUES)
    schedule = "schedule = [{ quantity = 6, due = 2017-06-30 }, { quantity = 94, due = 2017-12-31 }]"
    amendment = "amendment = [{ from = 2017-08-01, price = 2000, base_date = 2017-06-10 }]"
    pvc.contract(item=f"{schedule}\n{amendment}")
    pvc.lots("lot,item,quantity,notified\n1,E1,10,2017-07-05\n2,E1,1,2017-08-05\n")
    assert_has(
        printed(pvc),
        "6 due 30 Jun 2017, priced at 30 Jun 2017 by working A: 6 × 80.00 = 480.00.",
        "4 due 31 Dec 2017, priced at 5 Jul 2017 by working B: 4 × −40.00 = −160.00.",
        "10 1,000.00 in parts 320.00",
        "1 2,000.00 218.18 218.18 C",  # 2,000 × 0.8 × 15 / 110
        "amended from the order's 1,000.00 for lots ready from 1 Aug 2017, with the base date 10 Jun 2017",
        "Delivery schedule: 6 by 30 Jun 2017; 94 by 31 Dec 2017.",
    )


def test_work_by_value_under_quarterly_means(pvc):
    pvc.store({"cpi-iw-2016": {"2023-12": 100, "2024-01": 103, "2024-02": 106, "2024-03": 110, "2024-04": 120}})
    pvc.store({"cpi-iw-2016": {"2024-05": 120, "2024-06": 120}})
    items = item("W", "by_value = true", 0, "rail-2022-re-erection")
    pvc(
        "import-contract", pvc.file("o.toml", HEAD.format(top="", terms="").replace("2017-05-10", "2024-01-10") + items)
    )
    pvc.lots("lot,item,value,notified,due\n1,W,300000,2024-02-20,\n2,W,100000,2024-05-02,2024-03-31\n")
    text = printed(pvc)
    # 85% of a rise of 6⅓%, and for the late one 85% of March's 10%.
    assert_has(
        text,
        "Value ₹ Variation Amount ₹",
        "1 3,00,000.00 +5.383333% 16,150.00 A",
        "2 1,00,000.00 +8.50% 8,500.00 B",
        "Mean of 103 (Jan 2024), 106 (Feb 2024) and 110 (Mar 2024): 106.3333…",
        "106.3333… Jan–Mar 24",
        "the variation is +5.3833333333% of it",
        "That is our reading of clause 46A.10.",
        "Neither IEEMA nor Indian Railways",
    )
    assert "Quantity" not in text and "Price ₹" not in text


def test_cable_sizes_share_one_table_of_factors(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE))
    pvc.store({"cable-aluminium": {"2017-04": 150000, "2017-05": 152000}})
    with_items(pvc, (item(f"S{n}", f"weights = {{ Al = {n}.25 }}", 90000, "xlpe-cable") for n in range(1, 41)))
    pvc.lots("lot,item,quantity,notified\n" + "".join(f"1,S{n},2,2017-06-15\n" for n in range(1, 41)))
    assert_has(printed(pvc), "S2 2 90,000.00 4,500.00 9,000.00 B", "B 2.25 +4,500.00")
    assert pdfium.page_count((pvc.folder / "s.pdf").read_bytes()) <= 3


def test_a_reason_that_many_lots_share_is_on_the_first_page_and_in_one_note(pvc):
    pvc.store(VALUES, "provisional")
    pvc.contract()
    pvc.lots("lot,item,quantity,notified\n" + "".join(f"{n},E1,1,2017-06-05\n" for n in range(40)))
    pvc.issue()
    pvc.store({"wpi-2011-hsd": {"2017-05": 105}})
    text = printed(pvc)
    assert (text.count("became final at 105"), text.count("Issued in PV/26-27/0001")) == (2, 1)
    assert "so less is due 40 2,760.00 3,200.00 −440.00 High-speed diesel for May 2017 became final at 105" in text
    assert text.count("1 1,000.00 69.00 69.00 80.00 −11.00 A (P) 1, 2") == 40


def test_a_statement_that_only_takes_claims_back(order):
    order.issue()
    edit_lots(order.books, removed=[LotKey("E1", "1"), LotKey("E1", "2")])
    assert_has(printed(order), "Withdrawn", "Recoverable by the purchaser ₹ 708.00", "before GST: ₹ 0.00")


def test_the_data_records_the_results_that_the_command_prints(order):
    order.contract(item="schedule = [{ quantity = 6, due = 2017-05-31 }, { quantity = 94, due = 2017-12-31 }]")
    results = order.issue("--pdf", order.folder / "s.pdf")
    data = json.loads(pdfium.attachment((order.folder / "s.pdf").read_bytes(), "pvc-statement.json"))
    assert len(results["workings"]) == 3 and data["results"] | {"doubts": results["doubts"]} == results


def test_new_deliveries_stand_apart_from_revisions_and_each_fall_has_its_reason(order):
    order.issue("--lot", "E1=1")
    order.lots("lot,item,quantity,notified,claimed,returned\n1,E1,10,2017-06-05,,4\n3,E1,1,2017-06-05,100,\n")
    text = printed(order)
    assert "Supplementary" not in text and "no due date" not in text and text.count("No due date is given") == 1
    new, revised = text.split("Page 1 of")[0].split("New deliveries")[1].split("Revisions of earlier claims")
    assert_has(new, "−200.00", "Prices fell from the base date.")
    assert_has(revised, "−320.00", "less 4 returned", "−20.00", "The earlier claim was more than the clause gives.")
    assert_has(text, "Working A · Civil works: erection (2017), for completion in June 2017")
    order.lots("lot,item,quantity,notified,invoice\n" + "".join(f"N{n},E1,1,2017-06-05,B/{n}\n" for n in range(30)))
    first, rest = printed(order).split("Signature and stamp")
    assert_has(
        first,
        "New deliveries Priced in June 2017 30 2,400.00 2,400.00",
        "Priced in July 2017, when prices were below the base 1 −200.00 −200.00 Sub-total 31 2,200.00 2,200.00",
        "Claimed before at more than the clause gives 1 80.00 100.00 −20.00 Goods came back 1 480.00 800.00 −320.00",
    )
    assert "B/1" not in first
    assert_has(rest, "Sub-total 2,400.00 432.00 2,832.00 Falls, for a credit note.", "Sub-total −540.00 −97.20 −637.20")


def test_an_own_clause_is_cited_plainly_and_no_file_is_a_source(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE))
    pvc.store({"cable-aluminium": {"2017-04": 150000, "2017-05": 152000}})
    with_items(pvc, [item("S", "", 90000, "xlpe-cable")], top="due = 2017-12-31")
    pvc.lots("lot,item,quantity,notified\n1,S,2,2017-06-15\n2,S,2,2017-06-16\n")
    text = printed(pvc)
    assert_has(text, "Clause Aluminium XLPE cable, As in the purchase order Base date", "Not stated Apr 2017, May 2017")
    assert "own clause" not in text and text.count("31 Dec 2017") == 1
    assert b"values.csv" not in pdfium.attachment((pvc.folder / "s.pdf").read_bytes(), "pvc-statement.json")
    assert "names no source for the values from values.csv" in pvc("statement", "PO/1", "--issue", "--strict").err


def test_a_copy_of_a_cancelled_statement_says_so_on_every_page(order):
    issued, copy, again = (order.folder / f"{name}.pdf" for name in "abc")
    number = order.issue("--pdf", issued)["number"]
    order("cancel", number, "--reason", "Wrong lot")
    order("export-statement", number, "--copy", copy, "--pdf", again)
    assert again.read_bytes() == issued.read_bytes() and "Cancelled Wrong lot" in pdf_text(copy)
    assert pdf_text(copy).count("CANCELLED · not to be paid") == pdfium.page_count(copy.read_bytes())
    assert order.json("verify", copy)["verdict"].startswith("Nothing is payable")
