"""The PDF, held against poppler."""

import re
import subprocess
from decimal import Decimal

import pytest

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.errors import Refused
from pvc_desktop.pricing.contract import Party
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.workflows.database import firm
from tests.documents.conftest import LONG
from tests.documents.tools import assert_nothing_clipped_or_overlapping
from tests.support import pdf_text, picture, tool


def test_a_hard_statement_holds_up(every_shape):
    pvc = every_shape('late_rule = "lower"')
    pdf = pvc.folder / "hard.pdf"
    firm.save_firm(pvc.books, Firm(Party("L&T <Projects> " * 5, LONG), signatory="श्री क्षितिज", designation="Manager"))
    firm.set_picture(pvc.books, "logo", pvc.file("logo.jpg", picture("navy")))
    pvc.issue()
    pvc.lots(
        "lot,item,quantity\n"
        + "".join(f"{n},G,{n * 40}\n" for n in range(1, 5))
        + "1,C,9\n4,C,1\n2,X,3\n1,T,1\n1,T2,1\n"
    )
    assert "font lacks" not in pvc("statement", "PO/1", "--issue", "--pdf", pdf).err
    assert_nothing_clipped_or_overlapping(pdf)
    text = pdf_text(pdf)
    for wanted in (
        "R&D <XLPE>",
        "L&T <Projects>",
        "=1+1 <b>",
        "CGST 9%",
        "SGST 9%",
        "crore",
        "Stage III",
        "treated as fixed",
    ):
        assert wanted in text
    assert pvc.json("verify", pvc.file("resaved.pdf", pdf.read_bytes() + b"\n"))["pages"] == "match"
    assert "Authorised signatory" not in text and "Manager" in text.split("Page 1 of")[0]
    fonts = subprocess.check_output([tool("pdffonts"), pdf]).decode().splitlines()[2:]
    assert fonts and all("Mukta" in line and " yes " in line for line in fonts)


def test_two_thousand_lots_share_workings_and_repeat_headings(order):
    pdf = order.folder / "long.pdf"
    order.lots(
        "lot,item,quantity,notified\n" + "".join(f"{n},E1,{n},2017-06-{n % 28 + 1:02}\n" for n in range(1, 2001))
    )
    assert order.json("statement", "PO/1", "--pdf", pdf)["variation"] == f"{80 * 2000 * 2001 // 2}.00"
    text, count = pdf_text(pdf), pdfium.page_count(pdf.read_bytes())
    assert (text.count("Working A ·"), text.count("Working B ·")) == (1, 0)
    assert text.count("DRAFT · not issued") == len(re.findall(rf"Page \d+ of {count}\b", text)) == count
    assert text.count("Item · lot") >= count - 2
    assert "1,60,000.00" in text


def test_the_first_page_always_has_the_parties_the_total_and_the_signature(order):
    order.contract(top="order_date = 2017-05-25")
    listed_there = []
    for count in (*range(1, 30, 2), 70):
        rows = "".join(f"{n},E1,1,2017-06-{n % 28 + 1:02},INV/{n}\n" for n in range(1, max(count, 2) + 1))
        order.lots("lot,item,quantity,notified,invoice\n" + rows)
        order("statement", "PO/1", "--pdf", order.folder / "s.pdf")
        first = pdf_text(order.folder / "s.pdf").split("DRAFT · not issued")[0]
        total = f"Payable by the purchaser ₹ {Decimal('94.40') * max(count, 2):,} Rupees"
        for wanted in ("Test Purchaser", "PO/1, dated 25 May 2017", total, "Authorised signatory"):
            assert wanted in first
        listed_there.append("E1 · 1 " in first.split(total)[0])
    assert listed_there[0] and not listed_there[-1]


def test_a_character_that_the_font_lacks_gives_a_warning(order):
    order.contract(top='title = "Supply to 株 and தமிழ்"')
    assert "U+682A" in order("statement", "PO/1", "--pdf", order.folder / "s.pdf").err


def darkest(pdf, rows):
    page = pdfium.picture(pdf.read_bytes(), 0, 25.4)
    return min(page.pixels[rows.start * page.stride : rows.stop * page.stride])


def test_stationery_leaves_the_top_blank(order):
    firm.save_firm(order.books, Firm(Party("My Firm", "My Street"), stationery_mm=45))
    order("statement", "PO/1", "--pdf", order.folder / "s.pdf")
    assert darkest(order.folder / "s.pdf", range(44)) == 255 > darkest(order.folder / "s.pdf", range(45, 60))
    assert "My Street" not in pdf_text(order.folder / "s.pdf")


def test_the_picture_of_a_signature_goes_on_issued_statements_only(order):
    with pytest.raises(Refused, match="not a picture"):
        firm.set_picture(order.books, "seal", order.file("seal.png", b"not one"))
    firm.set_picture(order.books, "seal", order.file("seal.jpg", picture("red")))
    firm.save_signing(order.books, firm.Signing("picture"))
    order("statement", "PO/1", "--pdf", order.folder / "draft.pdf")
    order.issue("--pdf", order.folder / "issued.pdf")
    assert [b"/Subtype /Image" in (order.folder / name).read_bytes() for name in ("draft.pdf", "issued.pdf")] == [
        False,
        True,
    ]


def test_a_rounded_factor_is_printed_as_it_was_used(order):
    order.contract(terms="factor_places = 1")
    order("statement", "PO/1", "--pdf", order.folder / "s.pdf")
    assert "rounded to 1.1 before use" in pdf_text(order.folder / "s.pdf")
