"""Signing and verifying, held against poppler's pdfsig and a SoftHSM token."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from cryptography.hazmat.primitives import serialization as s

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.pdf.statement import render
from pvc_desktop.documents.signing import signing
from pvc_desktop.errors import Refused
from pvc_desktop.formats import frozen
from pvc_desktop.workflows.statements import statements, verify
from pvc_desktop.workflows.statements.signers import DigitalSigner
from tests.certificates import certificate, der, signer_of, write_pfx
from tests.documents.tools import pdfsig, with_data
from tests.support import child, finished


@pytest.fixture
def signed(order, pfx, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "secret")
    order.issue("--pdf", order.folder / "signed.pdf", "--pfx", pfx)
    return order.folder / "signed.pdf"


def test_a_self_made_signature_is_intact_and_never_trusted(order, signed, home):
    verdict = order.json("verify", signed)
    found = [verdict[key] for key in ("arithmetic", "signature", "total", "trusted", "signer")]
    assert found == ["agrees", "intact", "708.00", False, "Test Signer"]
    assert not any(b"secret" in file.read_bytes() for file in order.folder.parent.rglob("*") if file.is_file())


def test_pdfsig_accepts_it_and_rejects_an_altered_file(order, signed):
    for wanted in ("Signature is Valid", "Total document signed", "ETSI.CAdES.detached"):
        assert wanted in pdfsig(signed)
    altered = order.file("altered.pdf", signed.read_bytes().replace(b"/Creator (PVC", b"/Creator (ABC"))
    assert "Digest Mismatch" in pdfsig(altered)
    assert order.json("verify", altered, code=1)["signature"] == "broken"


def test_anything_appended_after_signing_breaks_it(order, signed):
    assert (
        order.json("verify", order.file("more.pdf", signed.read_bytes() + b"\n% more\n"), code=1)["signature"]
        == "broken"
    )


def test_the_mark_is_visible_and_the_unsigned_copy_is_kept(order, signed):
    books = order.books
    unsigned = statements.issued_pdf(books, statements.records(books)[0], unsigned=True)
    assert signed.read_bytes().startswith(unsigned)
    with_mark, without = (sum(pdfium.picture(pdf, 0, 50).pixels) for pdf in (signed.read_bytes(), unsigned))
    assert with_mark < without


def test_trust_needs_an_authority_and_a_self_made_one_is_not_enough(order, tmp_path, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "x")
    authority = certificate("Test Authority", authority=True)
    own = write_pfx(tmp_path / "own.pfx", "x", authority=True)
    for name, key in (("issued.pdf", write_pfx(tmp_path / "issued.pfx", "x", issuer=authority)), ("own.pdf", own)):
        order("statement", "PO/1", "--pdf", tmp_path / name, "--pfx", key)
    assert order.json("verify", tmp_path / "issued.pdf")["trusted"] is False
    verify.trust_authority(order.file("ca.pem", authority[1].public_bytes(s.Encoding.PEM)))
    own_certificate = s.pkcs12.load_key_and_certificates(own.read_bytes(), b"x")[1]
    verify.trust_authority(order.file("own.cer", own_certificate.public_bytes(s.Encoding.DER)))
    assert [order.json("verify", tmp_path / name)["trusted"] for name in ("issued.pdf", "own.pdf")] == [True, False]


def test_a_failure_to_sign_or_write_uses_up_no_number(order, pfx, tmp_path, monkeypatch):
    issuing = ("statement", "PO/1", "--issue", "--pdf", tmp_path / "s.pdf")
    monkeypatch.setenv("PVC_PASSWORD", "wrong")
    assert "password is wrong" in order.refused(*issuing, "--pfx", pfx)
    assert "expired on" in order.refused(*issuing, "--pfx", write_pfx(tmp_path / "old.pfx", "wrong", days=-1))
    assert "folder does not exist" in order.refused(*issuing[:-1], tmp_path / "nowhere" / "s.pdf")
    locked = order.file("locked.pdf", b"kept")
    locked.chmod(0o444)
    assert "read-only" in order.refused(*issuing[:-1], locked)
    assert not (tmp_path / "s.pdf").exists() and locked.read_bytes() == b"kept"
    assert order.issue()["number"].endswith("0001")


def test_an_issued_statement_can_be_signed_later(order, pfx, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "secret")
    number = order.issue()["number"]
    order("export-statement", number, "--pfx", pfx, "--pdf", order.folder / "one.pdf")
    order("export-statement", number, "--pdf", order.folder / "two.pdf")
    assert (order.folder / "one.pdf").read_bytes() == (order.folder / "two.pdf").read_bytes()
    assert order.json("verify", order.folder / "two.pdf")["signature"] == "intact"


def test_a_signature_by_another_key_is_never_recorded(order):
    own, other = certificate("Test Signer"), certificate("Other")
    mismatched = signer_of(other[0], der(own))
    signer = DigitalSigner("Test Signer", lambda pdf: signing.sign(pdf, mismatched))
    with pytest.raises(Refused, match="does not match the certificate of Test Signer"):
        statements.issue(order.books, statements.Request(1), signer)
    number = order.issue()["number"]
    assert number.endswith("0001")
    with pytest.raises(Refused, match="does not match the certificate of Test Signer"):
        statements.sign_later(order.books, number, signer)
    assert statements.record(order.books, number).signer is None


WITHOUT_PKCS11 = """
import sys
sys.modules["pkcs11"] = None
from pvc_desktop.cli.main import main
from pvc_desktop.errors import Refused
from pvc_desktop.workflows.statements import signers
database, pfx, pdf = sys.argv[1:]
assert main(["--db", database, "statement", "PO/1", "--issue", "--pfx", pfx, "--pdf", pdf]) == 0
assert main(["verify", pdf, "--json"]) == 0
signers.token_libraries()
for use in (lambda: signers.token_certificates(pdf), lambda: signers.from_token(pdf, "", "1234")):
    try:
        use()
    except Refused as refusal:
        print(refusal)
"""


def test_without_python_pkcs11_a_pfx_signs_and_a_token_says_what_it_lacks(order, pfx, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "secret")
    result = finished(child(order.path, pfx, order.folder / "s.pdf", code=WITHOUT_PKCS11))
    assert result.code == 0, result.err
    assert '"intact"' in result.out
    assert result.out.count("needs the Python package python-pkcs11") == 2


@pytest.fixture
def draft(order):
    return statements.draft(order.books, statements.Request(1)).statement


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"value":"110","status"', b'"value":"111","status"', "works out to 822.00"),
        (b'"total":"708.00"', b'"total":"808.00"', "total is stated as 808.00"),
    ],
)
def test_altered_data_differs(order, draft, old, new, cause):
    pdf, data, _ = render(draft)
    result = order("verify", order.file("s.pdf", with_data(pdf, data.replace(old, new))), "--json", code=1)
    assert (result.json["arithmetic"], result.json["signature"]) == ("differs", "none")
    assert cause in result.err


def test_pages_that_carry_another_total_differ(order, draft):
    inflated = replace(
        draft, lines=(draft.lines[0]._replace(due=Decimal(9000), amount=Decimal(9000)), *draft.lines[1:])
    )
    forged = with_data(render(inflated).pdf, frozen.freeze(draft))
    assert "printed pages do not carry the total" in order("verify", order.file("s.pdf", forged), code=1).err


def test_other_weights_under_a_built_in_name_differ(order, draft):
    data = frozen.freeze(draft).replace(b'"weight":"22"', b'"weight":"30"').replace(b'"weight":"58"', b'"weight":"50"')
    pdf = render(frozen.read(data).statement).pdf
    assert "is given as built in, but is not" in order("verify", order.file("s.pdf", pdf), code=1).err


def test_a_pdf_without_sound_data_gets_a_plain_message(order, draft, tmp_path):
    pdf, data, _ = render(draft)
    for content, cause in (
        (with_data(pdf, None), "no statement data"),
        (with_data(pdf, data[:200]), "damaged"),
        (with_data(pdf, json.dumps(json.loads(data) | {"version": 99}).encode()), "newer PVC Desktop"),
        (pdf[:3000], "damaged"),
        (b"hello", "not a PDF"),
    ):
        assert cause in order.refused("verify", order.file("s.pdf", content))


def test_verify_needs_no_database(order, signed, tmp_path):
    assert finished(child("--db", tmp_path / "none.pvc", "verify", signed)).code == 0
    assert not (tmp_path / "none.pvc").exists()
