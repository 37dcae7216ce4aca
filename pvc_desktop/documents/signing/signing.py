"""A visible PAdES signature, made with no network: no time stamp and no revocation data."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from asn1crypto.x509 import Certificate
from pyhanko.pdf_utils import layout
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields
from pyhanko.sign.general import SigningError
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, SimpleSigner
from pyhanko.sign.signers import Signer as Signer
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator import ValidationContext

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.pdf.pages import Pages, Type
from pvc_desktop.documents.pdf.statement import SIGNATURE_BOOKMARK
from pvc_desktop.documents.signing.authorities import completed
from pvc_desktop.documents.signing.certificate_names import common_name
from pvc_desktop.documents.signing.signing_fault import SigningFault
from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.notation.dates import show_date


def can_sign(certificate: Certificate) -> bool:
    usage = certificate.key_usage_value
    return usage is None or bool({"digital_signature", "non_repudiation"} & usage.native)


def check_certificate(certificate: Certificate) -> None:
    name, now = common_name(certificate), datetime.now(UTC)
    if now > certificate.not_valid_after:
        raise Refused(f"The certificate of {name} expired on {show_date(certificate.not_valid_after.date())}.")
    if now < certificate.not_valid_before:
        raise Refused(f"The certificate of {name} is not valid until {show_date(certificate.not_valid_before.date())}.")
    if not can_sign(certificate):
        raise Refused(f"The certificate of {name} is not for signing. It may be the one for encryption.")


@contextmanager
def pfx_signer(path: Path, password: str, authorities: Collection[bytes] = ()) -> Iterator[Signer]:
    content = read_file(path)
    try:
        signer = SimpleSigner.load_pkcs12_data(content, other_certs=(), passphrase=password.encode() or None)
    except ValueError as error:
        if "error parsing asn1" in str(error.__cause__):  # cryptography gets this far only with the right password.
            raise SigningFault(
                f"The password is right, but a certificate in {path.name} is malformed and cannot be read. "
                "Ask your certifying authority for a new one.",
                str(error.__cause__),
            ) from error
        raise Refused(f"The password is wrong, or {path.name} is not a .pfx certificate file.") from None
    except (AttributeError, TypeError):
        raise Refused(f"{path.name} lacks the private key or the certificate. Export it again with both.") from None
    check_certificate(signer.signing_cert)
    signer.cert_registry.register_multiple(completed([signer.signing_cert, *signer.cert_registry], authorities))
    yield signer


def signer_name(signer: Signer) -> str:
    return common_name(signer.signing_cert)


def _mark(name: str, width: float, height: float) -> bytes:
    """Drawn here, because pyHanko's own stamp does not embed its font."""
    pages = Pages(top=0, size=(width, height))
    small, room = Type(7.5, grey=0.2), width - 12
    fitting = (Type(size, bold=True) for size in (11, 9, 7.5, 6))
    strong = next(
        (style for style in fitting if len(style.wrap(name, room)) * style.leading < height - 30), Type(5, True)
    )
    now = datetime.now().astimezone()
    y = pages.lines(6, 5, ["Digitally signed by"], small)
    y = pages.lines(6, y, strong.wrap(name, room), strong)
    pages.lines(6, y, [f"{show_date(now.date())}, {now:%H:%M %z}"], small)
    return pages.finish()


def _newest_signature_holds(pdf: bytes) -> bool:
    """Whether it is by its certificate's key and covers the whole file. Trust has no bearing on it."""
    newest = PdfFileReader(io.BytesIO(pdf), strict=False).embedded_regular_signatures[-1]
    status = validate_pdf_signature(newest, ValidationContext(trust_roots=[], allow_fetching=False), skip_diff=True)
    return status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE


def sign(pdf: bytes, signer: Signer) -> bytes:
    """The signature is checked before it is returned, so that a bad one is never recorded or sent."""
    page, box = pdfium.bookmarked_box(pdf, SIGNATURE_BOOKMARK)
    whole_box = layout.SimpleBoxLayoutRule(layout.AxisAlignment.ALIGN_MIN, layout.AxisAlignment.ALIGN_MAX)
    with TemporaryDirectory() as folder:
        mark = Path(folder) / "mark.pdf"
        mark.write_bytes(_mark(signer_name(signer), box[2] - box[0], box[3] - box[1]))
        pdf_signer = PdfSigner(
            PdfSignatureMetadata(
                field_name="Signature",
                name=signer_name(signer),
                subfilter=fields.SigSeedSubFilter.PADES,
                md_algorithm="sha256",
            ),
            signer,
            stamp_style=StaticStampStyle.from_pdf_file(mark, border_width=0, background_layout=whole_box),
            new_field_spec=fields.SigFieldSpec("Signature", on_page=page, box=box),
        )
        output = io.BytesIO()
        try:
            pdf_signer.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), output=output)
        except SigningError as error:
            raise Refused(f"The statement could not be signed: {error}") from None
    if not _newest_signature_holds(output.getvalue()):
        raise SigningFault(
            f"The signature does not match the certificate of {signer_name(signer)}, so it was not used.",
            "The new signature failed its check.",
        )
    return output.getvalue()
