"""Doctored statements, and honest ones that have been added to."""

import io
import json
import random
import re
import zlib
from contextlib import closing
from dataclasses import replace

import pypdfium2
import pytest
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.pdf.pages import Pages
from pvc_desktop.documents.pdf.statement import draw, render
from pvc_desktop.documents.signing import signing
from pvc_desktop.documents.verifying import signature_check
from pvc_desktop.formats import frozen
from pvc_desktop.formats.results import statement_json
from pvc_desktop.pricing.contract import Party
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.wording.layouts import layout_in_use
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.statements import statements, verify
from tests.certificates import certificate, write_pfx
from tests.documents.tools import box_of, with_annotation, with_data
from tests.support import ROOT, child, finished, pdf_text, picture

BLANK = (60, 2, 260, 30)


@pytest.fixture
def issued(order):
    order.contract(terms="ceiling_percent = 12")
    return statements.issue(order.books, statements.Request(1))


@pytest.fixture
def sign(pfx):
    with signing.pfx_signer(pfx, "secret") as signer:

        def signed(pdf, box=None):
            if box is None:
                return signing.sign(pdf, signer)
            field = fields.SigFieldSpec("Second", box=box)
            second = signers.PdfSigner(signers.PdfSignatureMetadata("Second"), signer, new_field_spec=field)
            return second.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf))).getvalue()

        yield signed


@pytest.fixture
def check(order):
    return lambda pdf, code=0: order.json("verify", order.file("s.pdf", pdf), code=code)


def redrawn(issued, change):
    """The true data, under pages whose operators have been through `change`."""
    finish = Pages.finish

    def doctored(pages, footer):
        for number, (code, _) in enumerate(pages._pages):
            code[:] = [change(number, "\n".join(code))]
        return finish(pages, footer)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Pages, "finish", doctored)
        return render(issued.statement).pdf


def with_other_data(issued, change):
    """Pages and results that follow faithfully from false inputs."""
    data = json.loads(frozen.freeze(issued.statement))
    change(data["inputs"])
    return render(frozen.read(json.dumps(data).encode()).statement).pdf


def test_an_honest_statement_checks_out(order, issued, sign, check):
    verdict = check(sign(issued.pdf))
    assert [verdict[key] for key in ("pages", "later", "cautions", "differences")] == ["match", [], [], []]
    opening = order("verify", order.folder / "s.pdf").out.splitlines()[0]
    assert opening.startswith("This statement checks out at ₹ 708.00 payable") and "does not trust" in opening


def test_other_bytes_and_pictures_match(order, sign, check, monkeypatch):
    firm.save_firm(order.books, Firm(Party("श्री Projects")))
    for which in ("logo", "seal"):
        firm.set_picture(order.books, which, order.file("p.jpg", picture("navy")))
    draft = statements.draft(order.books, statements.Request(1, with_seal=True)).statement
    assert b'"seal"' not in frozen.freeze(draft)
    pdf = statements.issue(order.books, statements.Request(1, with_seal=True)).pdf
    resaved = with_data(pdf, pdfium.attachment(pdf, frozen.FILE_NAME))
    assert resaved != pdf and [check(each)["pages"] for each in (resaved, sign(pdf))] == ["match", "match"]


def test_a_file_from_a_computer_that_compresses_otherwise_matches(issued, sign):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zlib, "compress", lambda content, _, compress=zlib.compress: compress(content, 9))
        pdf = render(issued.statement).pdf
    drawn = []
    assert verify.verify(sign(pdf), lambda done, _: drawn.append(done)).pages == "match"
    assert drawn == list(range(pdfium.page_count(pdf))) == [0, 1]
    drawn.clear()
    assert verify.verify(sign(issued.pdf), lambda done, _: drawn.append(done)).pages == "match" and drawn == [0]


def test_a_change_to_a_later_page_of_a_signed_file(issued, sign, check):
    pdf = redrawn(issued, lambda number, code: code.replace("(190 )", "(199 )") if number else code)
    assert check(sign(pdf), code=1)["differences"][0].startswith("Page 2 is not as the data makes it")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(110 )", "(119 )"),
        ("limited to 12%", "limited to 21%"),
        ("IGST 18%", "IGST 28%"),
        ("Test Purchaser", "Best Purchaser"),
        ("(10 )", "(70 )"),
        ("1,000.00", "1.000.00"),
    ],
)
def test_a_change_on_the_pages_alone_before_signing(issued, sign, check, old, new):
    verdict = check(sign(redrawn(issued, lambda _, code: code.replace(old, new))), code=1)
    assert (verdict["arithmetic"], verdict["pages"], verdict["signature"]) == ("agrees", "differ", "intact")
    assert verdict["verdict"].startswith("Do not rely on this statement")


def test_any_one_printed_character_that_is_changed_is_caught(issued):
    chance, codes = random.Random(13), []
    redrawn(issued, lambda _, code: codes.append(code) or code)
    places = [
        (page, letter.start())
        for page, code in enumerate(codes)
        for shown in re.finditer(r"\((?:\\.|[^\\)])*\)", code)
        for letter in re.compile(r"\\\d{3}|\\.|[^ ]").finditer(code, shown.start() + 1, shown.end() - 1)
        if len(letter[0]) == 1
    ]
    alike = {"1": "l", "l": "I", "I": "l", "0": "O", ",": ".", ".": ",", "8": "3", "3": "8"}
    for page, at in chance.sample(places, 60):
        changed = list(codes)
        changed[page] = codes[page][:at] + alike.get(codes[page][at], "8") + codes[page][at + 1 :]
        found, *_ = verify.verify(
            redrawn(issued, lambda number, _, changed=changed: changed[number])
        ).comparison.differences
        assert found.page == page and found.boxes


def test_the_true_total_kept_as_invisible_text(issued, sign, check):
    def change(_, code):
        true = "\n".join(line for line in code.splitlines() if re.search("708.00|Rupees|Payable", line))
        return code.replace("708.00", "908.00").replace("seven hundred", "nine hundred") + f"\n3 Tr\n{true}\n0 Tr"

    assert check(sign(redrawn(issued, change)), code=1)["pages"] == "differ"


@pytest.mark.parametrize("mode", [0, 3], ids=["seen", "invisible"])
def test_text_in_blank_space_before_signing(issued, sign, check, mode):
    def change(_, code):
        font = re.search(r"/\S+ \S+ Tf", code)[0]
        return f"{code}\nq BT {font} {mode} Tr 60 12 Td (Add 1,00,000.00) Tj ET Q"

    assert check(sign(redrawn(issued, change)), code=1)["pages"] == "differ"


def test_a_note_in_blank_space_passes_after_signing_and_not_before(issued, sign, check):
    before = check(sign(with_annotation(issued.pdf, BLANK, b"0 g 0 0 9 9 re f")), code=1)
    assert before["differences"] == ["Page 1 was signed with an addition that the data does not make."]
    for pdf in (sign(issued.pdf), issued.pdf):
        after = check(with_annotation(pdf, BLANK, b"0 g 0 0 9 9 re f"))
        assert after["pages"] == "match" and "no part of" in after["verdict"] and "Page 1 has" in after["cautions"][0]


def test_a_second_signature_passes_in_blank_space_and_not_over_the_total(order, issued, sign, check):
    signed = sign(issued.pdf)
    beside = check(sign(signed, BLANK))
    assert (beside["pages"], beside["later"]) == ("match", [{"kind": "signature", "signer": "Test Signer"}])
    said = order("verify", order.folder / "s.pdf").out
    assert "Added after it: a signature by Test Signer" in said and "has not changed" not in said
    over = check(sign(signed, box_of(signed, "708.00")), code=1)
    assert (over["pages"], over["signature"]) == ("differ", "intact")
    assert check(sign(issued.pdf, BLANK))["pages"] == "match"


@pytest.mark.parametrize("how", [{}, {"F": generic.NumberObject(36)}], ids=["white", "printed only"])
def test_a_note_over_the_total(issued, sign, check, how):
    verdict = check(with_annotation(sign(issued.pdf), box_of(issued.pdf, "708.00"), **how), code=1)
    assert verdict["differences"] == ["Something lies over the print of page 1."]


def test_a_digit_set_against_a_figure(issued, sign, check):
    left, low, _, high = box_of(issued.pdf, "800.00")
    assert check(with_annotation(sign(issued.pdf), (left - 6, low, left - 1, high)), code=1)["pages"] == "differ"


def test_a_page_more(issued, check):
    output = io.BytesIO()
    with closing(pypdfium2.PdfDocument(issued.pdf)) as document:
        document.new_page(595, 842)
        document.save(output)
    assert check(output.getvalue(), code=1)["differences"] == ["The file has 3 pages, and its data makes 2."]


def other_weights(inputs):
    for term, weight in zip(inputs["clauses"][0]["term"], ("30", "50"), strict=True):
        term["weight"] = weight


def term_left_out(inputs):
    inputs["clauses"][0]["term"][0]["optional"] = True
    inputs["contract"]["item"][0]["without"] = ["HSD"]


def other_id(inputs):
    inputs["clauses"][0]["id"] = inputs["contract"]["item"][0]["clause"] = "cw-er-2019-erection"


def other_series(inputs):
    next(each for each in inputs["series"] if each["id"] == "wpi-2011-hsd").update(name="Copper", own=True)


def other_factor(inputs):
    next(each for each in inputs["series"] if each["id"] == "cpi-iw-2001").update(official_factor="3.5")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (other_weights, "HSD's weight"),
        (term_left_out, "HSD's being optional"),
        (other_id, "not one that this program has"),
        (other_series, "its name"),
        (other_factor, "its official factor"),
    ],
)
def test_a_false_built_in_clause_or_series_is_wrong_arithmetic(issued, check, change, cause):
    verdict = check(with_other_data(issued, change), code=1)
    assert (verdict["arithmetic"], verdict["pages"]) == ("differs", "match")
    assert cause in verdict["differences"][0]


def test_an_own_clause_is_a_caution(issued, check):
    verdict = check(with_other_data(issued, lambda inputs: inputs["clauses"][0].update(own=True)))
    assert "the sender's own clause" in verdict["cautions"][0]


def test_a_lot_cannot_be_claimed_twice_in_the_data(order, issued):
    twice = replace(issued.statement, lines=issued.statement.lines * 2)
    assert "given twice" in order.refused("verify", order.file("s.pdf", render(twice).pdf))


def test_a_damaged_picture_in_the_data_is_refused(order, issued):
    data = frozen.freeze(replace(issued.statement, firm=Firm(logo=b"not a picture")))
    assert "picture in it is damaged" in order.refused("verify", order.file("s.pdf", with_data(issued.pdf, data)))


@pytest.mark.parametrize("name", [b"gone", b""])
def test_a_layout_that_was_never_released_is_refused(order, issued, name):
    data = frozen.freeze(issued.statement).replace(layout_in_use().name.encode(), name)
    assert "false, or from a newer" in order.refused("verify", order.file("s.pdf", with_data(issued.pdf, data)))


def test_the_first_releases_pages_are_unchecked_and_still_searched(order, check):
    first = (ROOT / "tests/released/1/issued.pdf").read_bytes()
    verdict = check(first)
    assert verdict["pages"] == "unchecked" and "only partly checked" in verdict["verdict"]
    assert "its pages are unchecked" in order("verify", order.folder / "s.pdf", "--strict", code=1).err
    other = pdfium.attachment((ROOT / "tests/released/1/paise.pdf").read_bytes(), frozen.FILE_NAME)
    verdict = check(with_data(first, other), code=1)
    assert (verdict["arithmetic"], verdict["pages"]) == ("agrees", "differ")


def test_strict_wants_a_trusted_signature(order, issued, sign, tmp_path):
    root = certificate("Test Root", authority=True)
    with signing.pfx_signer(write_pfx(tmp_path / "key.pfx", "x", issuer=root), "x") as signer:
        path = order.file("s.pdf", signing.sign(issued.pdf, signer))
    assert "no digital signature" in order("verify", order.file("u.pdf", issued.pdf), "--strict", code=1).err
    assert "its signer is not trusted" in order("verify", path, "--strict", code=1).err
    verify.trust_authority(order.file("root.cer", root[1].public_bytes(Encoding.DER)))
    order("verify", path, "--strict")


def test_a_fault_of_this_computer_fails_without_blaming_the_file(issued, sign, check, monkeypatch):
    def failing(*_):
        raise OSError("the store is locked")

    monkeypatch.setattr(signature_check, "_status", failing)
    verdict = check(sign(issued.pdf), code=1)
    assert verdict["signature"] == "unchecked" and "this computer could not check" in verdict["verdict"]


def test_the_copy_has_the_true_pages_and_is_marked(order, issued, check):
    doctored = order.file("d.pdf", redrawn(issued, lambda _, code: code.replace("708.00", "908.00")))
    copy = order.folder / "copy.pdf"
    assert "another name" in order.refused("verify", doctored, "--pdf", doctored)
    order("verify", doctored, "--pdf", copy, code=1)
    text = pdf_text(copy)
    assert "₹ 708.00" in text and text.count("COPY · not the original") == pdfium.page_count(copy.read_bytes())
    assert check(copy.read_bytes())["verdict"].startswith("This copy of a statement checks out")


def test_a_copy_from_the_first_release_keeps_its_rules(order, check):
    order("verify", ROOT / "tests/released/1/paise.pdf", "--pdf", order.folder / "copy.pdf")
    verdict = check((order.folder / "copy.pdf").read_bytes())
    assert (verdict["total"], verdict["pages"]) == ("112100.00", "match")


def forged(pdf, change):
    """As a forger with the program would: the data is changed, and its results and pages are made to follow."""
    data = json.loads(pdfium.attachment(pdf, frozen.FILE_NAME))
    change(data)
    statement = frozen.read(json.dumps(data).encode()).statement
    return draw(statement, json.dumps(data | {"results": statement_json(statement)}).encode())[0]


def test_an_earlier_claim_that_the_pages_would_not_show_is_refused(issued, order):
    data = json.loads(pdfium.attachment(issued.pdf, frozen.FILE_NAME))
    data["inputs"]["issued"] = [{"item": "E1", "lot": "1", "amount": "-500000", "numbers": []}]
    pdf = draw(issued.statement, json.dumps(data).encode())[0]
    assert "names no statement" in order("verify", order.file("s.pdf", pdf), code=1).err


def test_the_first_rules_cannot_be_claimed_for_todays_pages(issued, order):
    data = json.loads(pdfium.attachment(issued.pdf, frozen.FILE_NAME)) | {"version": 1}
    pdf = draw(issued.statement, json.dumps(data).encode())[0]
    assert "never had pages of this layout" in order("verify", order.file("s.pdf", pdf), code=1).err
    assert "first release's rules" in order.json("verify", ROOT / "tests/released/1/paise.pdf")["cautions"][0]


@pytest.mark.parametrize("ahead", [("1000", "1010"), (None, None), ("2", "1")])
def test_a_false_place_in_the_schedule_is_wrong_arithmetic(order, check, ahead):
    order.contract(item="schedule = [{ quantity = 12, due = 2017-05-31 }, { quantity = 88, due = 2017-08-31 }]")
    honest = statements.issue(order.books, statements.Request(1)).pdf
    assert check(honest)["arithmetic"] == "agrees"

    def change(data):
        for lot, quantity in zip(data["inputs"]["lots"], ahead, strict=True):
            lot["ahead"] = quantity

    assert "place in the schedule" in " ".join(check(forged(honest, change), code=1)["differences"])


def test_joined_letters_match_whatever_the_program_has_drawn_before(order):
    """In a process of its own, as the window is, which has met other conjuncts first."""
    code = """
import sys
from pvc_desktop.cli.main import main
from pvc_desktop.documents.pdf.fonts import face
for bold in (False, True):
    face(bold).runs("ज्ञ द्ध ट्ट श्री क्ष र्थ ह्म ष्ट्र कि की")
sys.exit(main(["verify", sys.argv[1]]))
"""
    result = finished(child(ROOT / "tests/released/2/windows.pdf", code=code))
    assert result.code == 0 and "pages match" in result.out, result.err
