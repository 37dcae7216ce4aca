"""What may follow a signature, what may not, and which authorities count."""

import io
import ssl
from contextlib import closing

import pypdfium2
import pytest
from asn1crypto import keys
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import serialization as s
from cryptography.x509.name import _ASN1Type
from pyhanko.pdf_utils import embed, generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers, timestamps
from pyhanko.sign.validation import DocumentSecurityStore
from pypdfium2 import raw

from pvc_desktop.documents.signing import signing
from pvc_desktop.documents.verifying import signature_check
from pvc_desktop.documents.verifying.signature_check import Later, Signature, check_signature
from pvc_desktop.formats.frozen import FILE_NAME
from pvc_desktop.workflows.statements import exports, statements
from tests.certificates import certificate, write_pfx
from tests.documents.tools import Name, table, updated


def der(pair):
    return pair[1].public_bytes(s.Encoding.DER)


@pytest.fixture(scope="module")
def root():
    return certificate("Test Root", authority=True)


@pytest.fixture
def sign(order, tmp_path):
    unsigned = exports.as_pdf(statements.draft(order.books, statements.Request(1)).statement).pdf

    def signed(**details):
        with signing.pfx_signer(write_pfx(tmp_path / "key.pfx", "x", **details), "x") as signer:
            return signing.sign(unsigned, signer)

    return signed


@pytest.fixture
def signed(sign, root):
    return sign(issuer=root)


def countersigned(pdf, folder):
    with signing.pfx_signer(write_pfx(folder / "second.pfx", "x", "Accounts Officer"), "x") as signer:
        details = signers.PdfSignatureMetadata(field_name="Second")
        return signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), details, signer).getvalue()


def time_stamped(pdf, _=None):
    pair = certificate("Test Clock", stamps_time=True)
    key = keys.PrivateKeyInfo.load(pair[0].private_bytes(s.Encoding.DER, s.PrivateFormat.PKCS8, s.NoEncryption()))
    stamper = signers.PdfTimeStamper(timestamps.DummyTimeStamper(Certificate.load(der(pair)), key))
    return stamper.timestamp_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), "sha256").getvalue()


def with_validation_data(pdf, _=None):
    output, some = io.BytesIO(pdf), Certificate.load(der(certificate("Some Authority", authority=True)))
    DocumentSecurityStore.add_dss(output, None, certs=[some])
    return output.getvalue()


def with_note(pdf, _=None):
    def add(writer, page):
        corner = generic.ArrayObject(map(generic.NumberObject, (5, 5, 25, 25)))
        note = table(Type=Name("/Annot"), Subtype=Name("/Text"), Rect=corner, Contents=generic.pdf_string("Passed"))
        page["/Annots"] = generic.ArrayObject([*page["/Annots"], writer.add_object(note)])

    return updated(pdf, add)


def with_another_file(pdf, _):
    def add(writer, _):
        file = embed.EmbeddedFileObject.from_file_data(writer, b"Passed for payment")
        spec = writer.add_object(embed.FileSpec("voucher.txt", embedded_data=file).as_pdf_object())
        names = writer.root["/Names"]["/EmbeddedFiles"]["/Names"]
        names += [generic.pdf_string("voucher.txt"), spec]
        writer.update_container(names)

    return updated(pdf, add)


def test_an_untouched_file_has_nothing_later(signed, root):
    assert check_signature(signed, [der(root)]) == Signature("intact", "Test Signer", trusted=True)


@pytest.mark.parametrize(
    ("add", "later"),
    [
        (countersigned, Later("signature", "Accounts Officer")),
        (time_stamped, Later("time stamp", "Test Clock")),
        (with_validation_data, Later("validation data")),
        (with_note, Later("note")),
        (with_another_file, Later("other")),
        (lambda pdf, _: updated(pdf, lambda *_: None), Later("other")),
        (lambda pdf, _: pdf + b"\r\n", Later("other")),
    ],
)
def test_an_honest_addition_is_named_and_leaves_the_signature_intact(order, signed, root, tmp_path, add, later):
    pdf = add(signed, tmp_path)
    assert check_signature(pdf, [der(root)]) == Signature("intact", "Test Signer", True, later=(later,))
    assert order.json("verify", order.file("more.pdf", pdf))["signature"] == "intact"


def test_several_additions_are_all_named(signed, tmp_path):
    pdf = time_stamped(with_validation_data(countersigned(with_note(signed), tmp_path)))
    assert [each.kind for each in check_signature(pdf).later] == ["signature", "time stamp", "validation data", "note"]


def test_a_second_signature_that_does_not_hold_lends_no_name(signed, tmp_path):
    pdf = countersigned(signed, tmp_path)
    at = pdf.rindex(b"(Second)")
    found = check_signature(pdf[:at] + b"(Secund)" + pdf[at + 8 :])
    assert (found.state, found.later) == ("intact", (Later("other"),))


def rewrite(writer, reference, content):
    writer.mark_update(reference)
    writer.objects[reference.generation, reference.idnum] = generic.StreamObject(stream_data=content)


def more_content(writer, page):
    patch = writer.add_object(generic.StreamObject(stream_data=b"1 g 0 0 600 400 re f"))
    page["/Contents"] = generic.ArrayObject([page.raw_get("/Contents"), patch])


def other_content(writer, page):
    rewrite(writer, page.raw_get("/Contents"), page["/Contents"].data + b" 1 g 0 0 600 400 re f")


def other_font(writer, page):
    fonts = page["/Resources"]["/Font"]
    fonts[next(iter(fonts))] = table(Type=Name("/Font"), Subtype=Name("/Type1"), BaseFont=Name("/Symbol"))
    writer.update_container(fonts)


def cropped(_, page):
    page["/CropBox"] = generic.ArrayObject(map(generic.NumberObject, (0, 400, 595, 842)))


def other_data(writer, _):
    holder = writer.root["/Names"]["/EmbeddedFiles"]["/Names"][1]["/EF"]
    rewrite(writer, holder.raw_get("/F"), holder["/F"].data.replace(b"708.00", b"908.00"))


def data_put_in_front(writer, _):
    file = embed.EmbeddedFileObject.from_file_data(writer, b"{}")
    names = writer.root["/Names"]["/EmbeddedFiles"]["/Names"]
    names[:0] = [
        generic.pdf_string(FILE_NAME),
        writer.add_object(embed.FileSpec(FILE_NAME, embedded_data=file).as_pdf_object()),
    ]
    writer.update_container(names)


def other_mark(writer, page):
    rewrite(writer, page["/Annots"][0]["/AP"].raw_get("/N"), b"0 g 0 0 99 99 re f")


def signature_taken_out(writer, _):
    writer.root["/AcroForm"] = table(Fields=generic.ArrayObject())


def script(writer, _):
    writer.root["/OpenAction"] = table(S=Name("/JavaScript"), JS=generic.pdf_string("1"))


@pytest.mark.parametrize(
    "change",
    [
        *(more_content, other_content, other_font, cropped, other_data, data_put_in_front),
        *(other_mark, signature_taken_out, script),
    ],
)
def test_a_change_is_never_an_addition_even_under_a_second_signature(signed, root, tmp_path, change):
    pdf = updated(signed, change)
    for each in (pdf, countersigned(pdf, tmp_path), with_note(pdf)):
        found = check_signature(each, [der(root)])
        assert (found.state, found.trusted) == ("broken", False)


@pytest.mark.parametrize(("value", "form"), [(b"\0\x9a\x01", _ASN1Type.BitString), ("9a01", _ASN1Type.UTF8String)])
def test_a_name_with_a_unique_identifier_signs_and_is_trusted(sign, root, value, form):
    more = [x509.NameAttribute(x509.NameOID.X500_UNIQUE_IDENTIFIER, value, form)]
    assert check_signature(sign(issuer=root, more_name=more), [der(root)]) == Signature("intact", "Test Signer", True)
    assert check_signature(sign(more_name=more)) == Signature("intact", "Test Signer", self_made=True)


def spoiled(content):
    """Copies of a certificate, each with another byte changed."""
    return [content[:at] + bytes([content[at] ^ 0x15]) + content[at + 1 :] for at in range(0, len(content), 3)]


def windows_store(monkeypatch, **stores):
    def listing(name):
        return [(content, "x509_asn", True) for content in stores.get(name, ())]

    monkeypatch.setattr(ssl, "enum_certificates", listing, raising=False)


def test_malformed_certificates_in_the_store_spoil_no_other(signed, root, monkeypatch, tmp_path):
    bad = [b"", b"junk", der(root)[:200], *spoiled(der(root))[:90]]
    windows_store(monkeypatch, ROOT=[*bad, der(root)], CA=bad)
    assert check_signature(signed, bad[:3]) == Signature("intact", "Test Signer", True)
    windows_store(monkeypatch)
    (tmp_path / "bundle.pem").write_text("".join(map(ssl.DER_cert_to_PEM_cert, [*bad[:3], der(root)])))
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "bundle.pem"))
    assert check_signature(signed) == Signature("intact", "Test Signer", True)


def test_an_intermediate_completes_a_chain_but_is_no_root(sign, root, monkeypatch):
    middle = certificate("Test Intermediate", issuer=root, authority=True)
    pdf = sign(issuer=middle)
    windows_store(monkeypatch, CA=[der(middle), der(root)])
    assert check_signature(pdf) == Signature("intact", "Test Signer", trusted=False)
    windows_store(monkeypatch, CA=[der(middle)], ROOT=[der(root)])
    assert check_signature(pdf).trusted


@pytest.mark.parametrize(("part", "error"), [("read_store", PermissionError("denied")), ("_status", MemoryError())])
def test_a_fault_of_this_computer_is_not_tampering(signed, monkeypatch, part, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(signature_check, part, fail)
    found = check_signature(signed)
    assert (found.state, found.signer, found.trusted) == ("unchecked", "Test Signer", False)
    assert found.fault in ("denied", "there is not enough memory")


def test_a_kind_of_signature_that_cannot_be_checked_counts_for_nothing(signed):
    found = check_signature(signed.replace(b"/ETSI.CAdES.detached", b"/adbe.pkcs7.sha1    "))
    assert found == Signature("none")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_authority_saved_by_notepad_is_read(signed, root, encoding):
    assert check_signature(signed, [ssl.DER_cert_to_PEM_cert(der(root)).encode(encoding)]).trusted


def test_a_note_saved_by_another_program_is_a_note(signed):
    with closing(pypdfium2.PdfDocument(signed)) as document:
        note, output = raw.FPDFPage_CreateAnnot(page := document[0], raw.FPDF_ANNOT_TEXT), io.BytesIO()
        raw.FPDFAnnot_SetRect(note, raw.FS_RECTF(5, 25, 25, 5))
        raw.FPDFPage_CloseAnnot(note)
        page.close()
        document.save(output, flags=raw.FPDF_INCREMENTAL)
    found = check_signature(output.getvalue())
    assert (found.state, found.later) == ("intact", (Later("note"),))
