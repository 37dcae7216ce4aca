"""Authorities write the parts of a name in types that the standard does not allow. All must sign and verify."""

import subprocess

import pytest
from asn1crypto import pem
from cryptography import x509
from cryptography.hazmat.primitives import serialization as s

from pvc_desktop.documents.pdf.statement import render
from pvc_desktop.documents.signing import signing
from pvc_desktop.documents.verifying.signature_check import Signature, check_signature
from pvc_desktop.workflows.statements import statements
from tests.certificates import certificate, der, signer_of, with_raw_name, write_pfx
from tests.documents.tools import pdfsig
from tests.support import tool

BYTES, UTF8, LIST, NUMERIC, PRINTABLE, TELETEX, IA5, VISIBLE, UTF32, UTF16 = 4, 12, 16, 18, 19, 20, 22, 26, 28, 30
NAME, PHONE, EMAIL = "2.5.4.3", "2.5.4.20", "1.2.840.113549.1.9.1"
PARTS = {
    "telephone as UTF-8": (PHONE, UTF8, b"+91 22 5550100"),
    "telephone as IA5": (PHONE, IA5, b"+91 22 5550100"),
    "telephone as UTF-16": (PHONE, UTF16, "5550100".encode("utf-16-be")),
    "email as UTF-8": (EMAIL, UTF8, "आशा@example.com".encode()),
    "email as UTF-16": (EMAIL, UTF16, "a@example.com".encode("utf-16-be")),
    "domain as UTF-8": ("0.9.2342.19200300.100.1.25", UTF8, b"example"),
    "postal code as digits": ("2.5.4.17", NUMERIC, b"400001"),
    "serial number as bytes": ("2.5.4.5", BYTES, b"\x9a\xff\x01"),
    "unit as visible text": ("2.5.4.11", VISIBLE, b"Sales"),
    "firm with a letter that is not printable": ("2.5.4.10", PRINTABLE, b"Rao & Sons"),
    "firm as Latin-1 called UTF-8": ("2.5.4.10", UTF8, b"Soci\xe9t\xe9"),
    "firm in two directions": ("2.5.4.10", UTF8, "Khan خان".encode()),
    "firm with a letter newer than Unicode 3.2": ("2.5.4.10", UTF8, "₹ Traders".encode()),
    "address as a list": ("2.5.4.16", LIST, b"\x0c\x04Pune"),
    "unknown part, not UTF-8": ("1.2.3.4", UTF8, b"\xff\xfe\xfd"),
    "part of 128 bytes": ("2.5.4.9", IA5, b"\xe9" * 128),
}


@pytest.fixture(scope="module")
def root():
    return certificate("Root", authority=True)


@pytest.fixture
def unsigned(order):
    return render(statements.draft(order.books, statements.Request(1)).statement).pdf


@pytest.mark.parametrize("part", PARTS)
def test_any_part_signs_and_is_trusted(unsigned, root, part):
    pdf = signing.sign(unsigned, signer_of(*with_raw_name("Asha Rao", *PARTS[part], root)))
    assert check_signature(pdf, [der(root)]) == Signature("intact", "Asha Rao", True)


@pytest.mark.parametrize(
    ("tag", "encoding"),
    [(IA5, "utf-8"), (UTF8, "cp1252"), (TELETEX, "cp1252"), (UTF16, "utf-16-be"), (UTF32, "utf-32-be")],
)
def test_the_signers_name_is_read_whatever_its_type(unsigned, root, tag, encoding):
    pdf = signing.sign(unsigned, signer_of(*with_raw_name("", NAME, tag, "René Rao".encode(encoding), root)))
    assert check_signature(pdf, [der(root)]) == Signature("intact", "René Rao", True)


def test_a_name_with_neither_person_nor_firm_signs(unsigned, root):
    pdf = signing.sign(unsigned, signer_of(*with_raw_name("", "2.5.4.11", UTF8, b"Sales", root)))
    assert check_signature(pdf, [der(root)]) == Signature("intact", "Organizational Unit: Sales", True)


def test_a_telephone_number_in_the_signers_and_the_authoritys_name_goes_from_pfx_to_verdict(order, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "x")
    phone = [x509.NameAttribute(x509.ObjectIdentifier(PHONE), "+91 22 5550100")]
    authority, pdf = certificate("Root", authority=True, more_name=phone), order.folder / "s.pdf"
    order.issue("--pdf", pdf, "--pfx", write_pfx(order.folder / "k.pfx", "x", issuer=authority, more_name=phone))
    assert order.json("verify", pdf)["signature"] == "intact"
    assert check_signature(pdf.read_bytes(), [der(authority)]).trusted
    assert "Signature is Valid" in pdfsig(pdf)


def test_a_pfx_whose_certificate_is_malformed_does_not_blame_the_password(order, root, monkeypatch):
    key, content = with_raw_name("Asha Rao", "2.5.4.10", PRINTABLE, b"Rao & Sons", root)
    private = key.private_bytes(s.Encoding.PEM, s.PrivateFormat.PKCS8, s.NoEncryption())
    both = order.file("both.pem", private + pem.armor("CERTIFICATE", content))
    packed = subprocess.check_output([tool("openssl"), "pkcs12", "-export", "-in", both, "-passout", "pass:x"])
    issuing = ("statement", "PO/1", "--issue", "--pdf", order.folder / "s.pdf", "--pfx")
    monkeypatch.setenv("PVC_PASSWORD", "x")
    assert "certificate in k.pfx is malformed" in order.refused(*issuing, order.file("k.pfx", packed))
    assert "not a .pfx certificate file" in order.refused(*issuing, order.file("cut.pfx", packed[:500]))
    monkeypatch.setenv("PVC_PASSWORD", "y")
    assert "password is wrong" in order.refused(*issuing, order.folder / "k.pfx")
