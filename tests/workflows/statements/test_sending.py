"""The covering letter, and a claim's files in one folder."""

import errno
import os
from pathlib import Path

import openpyxl
import pytest

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.errors import Refused
from pvc_desktop.files import CannotWrite
from pvc_desktop.pricing.contract import Party
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.wording.letter import PLACEHOLDERS
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.statements import letters, sending, statements
from pvc_desktop.workflows.statements.sending import File
from tests.support import ORDER, VALUES, pdf_text, picture


def letter(pvc, issued):
    statement = statements.issued_statement(pvc.books, statements.record(pvc.books, issued["number"]))
    return letters.covering_letter(pvc.books, statement)


def text_of(pvc, issued):
    made = letter(pvc, issued)
    assert not made.warnings
    return pdf_text(pvc.file("letter.pdf", made.pdf))


def test_the_usual_letter_suits_a_claim_a_credit_and_a_supplementary_claim(order):
    order.contract(top="order_date = 2017-05-20")
    firm.save_firm(order.books, Firm(Party("R&D <Cables>", "My Street"), signatory="A. Signer", designation="Partner"))
    claim = text_of(order, order.issue("--lot", "E1=1"))
    for wanted in (
        "Our reference: PV/26-27/0001 4 May 2026 To Test Purchaser",
        "Subject: Price variation statement under your order PO/1 of 20 May 2017",
        "payable to us comes to ₹ 944.00 (Rupees nine hundred forty-four only), being ₹ 800.00 and GST of ₹ 144.00.",
        "for payment. Yours faithfully, For R&D <Cables> A. Signer Partner Enclosed: Price variation statement PV/",
    ):
        assert wanted in claim
    credit = text_of(order, order.issue())
    assert "in your favour, and comes to ₹ 236.00" in credit
    assert "payment" not in credit and "−" not in credit
    order.lots("lot,item,quantity\n1,E1,11\n")
    revised = text_of(order, order.issue())
    assert "what was claimed before, the variation payable to us comes to ₹ 94.40" in revised
    assert "Subject: Supplementary price variation statement under" in revised
    order.lots("lot,item,quantity,notified\n1,E1,12,2017-06-05\n3,E1,2,2017-06-05\n")
    mixed = text_of(order, order.issue())
    assert "Supplementary" not in mixed
    assert "new deliveries come to ₹ 160.00, and revisions of earlier claims to ₹ 80.00" in mixed


def test_a_renewal_asks_for_no_payment(pvc):
    pvc.store({"cpi-iw-1982": {"2000-07": 100, "2001-07": 110}, "wpi-1993-fuel-power": {"2000-07": 9, "2001-07": 9}})
    renewing = ORDER.format(top="", terms="", item="start = 2001-01-01")
    pvc("import-contract", pvc.file("m.toml", renewing.replace("cw-er-2017-erection", "elevator-ncm-2001")))
    text = text_of(pvc, pvc.issue("--renewal", "E1=2"))
    assert "for year 2, from 1 Jan 2002 to 31 Dec 2002, comes to ₹ 1,26,850.00" in text
    assert "confirm the revised price" in text and "payment" not in text
    pvc.store({"cpi-iw-1982": {"2001-07": 108}})
    assert "is lower than we stated before, by ₹ 1,770.00" in text_of(pvc, pvc.issue("--renewal", "E1=2"))


def test_it_says_what_is_provisional_and_what_is_replaced(pvc):
    pvc.store(VALUES, "provisional")
    pvc.contract()
    pvc.lots("lot,item,quantity,notified\n1,E1,1,2017-06-05\n")
    first = pvc.issue()
    pvc("cancel", first["number"], "--reason", "Wrong date")
    text = text_of(pvc, pvc.issue())
    assert "values are provisional" in text and "replaces PV/26-27/0001, which we have cancelled" in text
    with pytest.raises(Refused, match="is cancelled"):
        letter(pvc, first)


def test_every_placeholder_is_filled_and_users_text_stays_text(order):
    order.contract(top='title = "Bay {total} <b>"')
    letters.save_wording(order.books, "\n".join(f"{name}={{ {name.upper()} }};" for name in PLACEHOLDERS))
    text = text_of(order, order.issue("--lot", "E1=2"))
    for wanted in (
        "work=Bay {total} <b>;",
        "invoices=INV/2;",
        "gst=−₹ 36.00;",
        "total=−₹ 236.00;",
        "=minus Rupees two",
    ):
        assert wanted in text


@pytest.mark.parametrize(
    ("wording", "causes"),
    [
        ("{purchasr} {0} {total.__class__}", ["{purchasr}. Did you mean “purchaser”?", "{0}", "{total.__class__}"]),
        ("Sir,\nPay {total now", ["“{total”, in line 2"]),
        (" \n", ["no wording"]),
    ],
)
def test_faulty_wording_is_refused_and_the_old_is_kept(pvc, wording, causes):
    letters.save_wording(pvc.books, "Mine")
    with pytest.raises(Refused) as refusal:
        letters.save_wording(pvc.books, wording)
    assert all(cause in str(refusal.value) for cause in causes)
    assert letters.wording(pvc.books) == "Mine"


def test_a_long_letter_runs_on_and_a_picture_is_used_only_by_those_who_sign_so(order):
    issued = order.issue()
    firm.set_picture(order.books, "seal", order.file("seal.jpg", picture("red")))
    letters.save_wording(order.books, "A line.\n" * 70 + "株")
    made = letter(order, issued)
    assert (pdfium.page_count(made.pdf), b"/Subtype /Image" in made.pdf) == (2, False)
    assert "U+682A" in made.warnings[0]
    firm.save_signing(order.books, firm.Signing("picture"))
    assert b"/Subtype /Image" in letter(order, issued).pdf


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_claim_has_the_signed_statement(order, folder, pfx, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "secret")
    record = statements.record(order.books, order.issue("--pfx", pfx)["number"])
    sending.write_together(folder, sending.claim(order.books, record).files)
    covering, statement, workbook = sorted(folder.iterdir())
    assert "₹ 708.00" in pdf_text(covering)
    assert order.json("verify", statement)["signature"] == "intact"
    assert "Invoices" in openpyxl.load_workbook(workbook).sheetnames


FILES = [File(name, b"new") for name in "abc"]


def test_only_what_was_agreed_is_replaced(folder):
    for name in "ac":
        (folder / name).write_bytes(b"old")
    with pytest.raises(sending.AlreadyThere, match="already has a and c"):
        sending.write_together(folder, FILES, ["a"])
    assert held(folder) == {"a": b"old", "c": b"old"}
    sending.write_together(folder, FILES, ["a", "c"])
    assert held(folder) == dict(FILES)


@pytest.mark.parametrize(
    ("owner", "step", "at"), [*((os, "fsync", n) for n in range(3)), *((Path, "replace", n) for n in range(5))]
)
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(folder, monkeypatch, owner, step, at):
    for name in "ac":
        (folder / name).write_bytes(b"old")
    real, calls = getattr(owner, step), iter(range(99))

    def failing(*arguments):
        if next(calls) == at:
            raise OSError(errno.ENOSPC, "full")
        return real(*arguments)

    monkeypatch.setattr(owner, step, failing)
    with pytest.raises(CannotWrite, match="disk is full"):
        sending.write_together(folder, FILES, ["a", "c"])
    assert held(folder) == {"a": b"old", "c": b"old"}
