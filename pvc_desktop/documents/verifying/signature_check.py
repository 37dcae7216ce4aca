"""Checks a PDF's signature offline. Intact and trusted are two different findings."""

import io
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from asn1crypto.x509 import Certificate
from cryptography.exceptions import InternalError, UnsupportedAlgorithm
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields
from pyhanko.sign.validation import (
    EmbeddedPdfSignature,
    SignatureCoverageLevel,
    validate_pdf_signature,
    validate_pdf_timestamp,
)
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko_certvalidator import ValidationContext

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.signing.authorities import completed, issuers
from pvc_desktop.documents.signing.certificate_names import common_name
from pvc_desktop.documents.signing.certificate_store import read_store
from pvc_desktop.documents.verifying.revisions import Altered, unsigned_additions
from pvc_desktop.formats.frozen import FILE_NAME

_OF_THIS_COMPUTER = (OSError, MemoryError, ImportError, InternalError, UnsupportedAlgorithm)
# pyHanko cannot check these, so they vouch for nothing.
_OLD_KINDS = ("/adbe.pkcs7.sha1", "/adbe.x509.rsa_sha1")
_BLANK = b" \t\r\n\0"


class Later(NamedTuple):
    """Something added after signing. `kind` is signature, time stamp, validation data, note or other.

    `signer` is empty for an addition that nobody signed.
    """

    kind: str
    signer: str = ""


class Signature(NamedTuple):
    """The first signature. `state` is none, intact, broken, or unchecked for a fault of this computer.

    Intact means that the pages' own content and the data are as signed. What is in `later` may still lie over them.
    `fault` says what stopped an unchecked one.
    """

    state: str
    signer: str | None = None
    trusted: bool = False
    self_made: bool = False
    later: tuple[Later, ...] = ()
    fault: str = ""


def check_signature(pdf: bytes, authorities: Iterable[bytes] = ()) -> Signature:
    """Trusted means issued under an authority that this computer, or the user, trusts. Revocation is not checked."""
    signer = None
    try:
        reader = _read(pdf)
        revision, kind = _first_signing(reader)
        if revision is None or kind in _OLD_KINDS:
            return Signature("none")
        first = reader.embedded_regular_signatures[0]
        signer, self_made = common_name(first.signer_cert), first.signer_cert.self_issued
        if first.signed_revision != revision or not _holds(first):
            raise Altered
        found = Signature("intact", signer, False, self_made, _later(pdf, reader, first))
    except _OF_THIS_COMPUTER as error:
        return Signature("unchecked", signer, fault=_cause(error)) if b"/ByteRange" in pdf else Signature("none")
    except Exception:  # A tampered file can fail anywhere in the parser.
        return Signature("broken", signer) if b"/ByteRange" in pdf else Signature("none")
    try:
        return found._replace(trusted=not self_made and _trusted(first, authorities))
    except _OF_THIS_COMPUTER as error:
        return found._replace(state="unchecked", fault=_cause(error))


def _cause(error: Exception) -> str:
    return "there is not enough memory" if isinstance(error, MemoryError) else str(error) or type(error).__name__


def _read(pdf: bytes) -> PdfFileReader:
    return PdfFileReader(io.BytesIO(pdf), strict=False)


def _first_signing(reader: PdfFileReader) -> tuple[int | None, str]:
    """Its revision and kind. Each revision is read, since a later one can take a signature out and leave its mark."""
    for revision in range(reader.total_revisions):
        fields = enumerate_sig_fields(reader.get_historical_resolver(revision), filled_status=True)
        for signature in (value.get_object() for _, value, _ in fields):
            if signature.get("/Type") != "/DocTimeStamp":
                return revision, signature.get("/SubFilter", "")
    return None, ""


def _status(signature: EmbeddedPdfSignature, roots: list[Certificate], others: list[Certificate]) -> Any:
    context = ValidationContext(trust_roots=roots, other_certs=others, allow_fetching=False)
    if signature.sig_object_type == "/DocTimeStamp":
        return validate_pdf_timestamp(signature, context, skip_diff=True)
    any_use = KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"})
    return validate_pdf_signature(signature, context, key_usage_settings=any_use, skip_diff=True)


def _holds(signature: EmbeddedPdfSignature) -> bool:
    """With no authority given, so that the computer's store has no bearing on it."""
    status = _status(signature, [], [])
    return bool(status.intact and status.valid and status.coverage >= SignatureCoverageLevel.ENTIRE_REVISION)


def _later(pdf: bytes, reader: PdfFileReader, first: EmbeddedPdfSignature) -> tuple[Later, ...]:
    signed = pdf[: first.byte_range[2] + first.byte_range[3]]
    if signed == pdf:
        return ()
    if not pdf[len(signed) :].strip(_BLANK):
        return (Later("other"),)
    # Bytes that belong to no revision mean one thing to a viewer that repairs the file, and another to the rest.
    if reader.total_revisions == first.signed_revision + 1 or not pdf.rstrip(_BLANK).endswith(b"%%EOF"):
        raise Altered
    # The data is read here as verifying reads it, so no difference between two parsers can let other data in.
    if pdfium.attachment(pdf, FILE_NAME) != pdfium.attachment(signed, FILE_NAME):
        raise Altered
    others = (each for each in reader.embedded_signatures if each.signed_revision > first.signed_revision)
    found = (*map(_later_signature, others), *map(Later, unsigned_additions(_read(signed), reader)))
    return found or (Later("other"),)


def _later_signature(signature: EmbeddedPdfSignature) -> Later:
    """One that does not hold vouches for no name, and does not break the first."""
    with suppress(Exception):
        if _holds(signature):
            kind = "time stamp" if signature.sig_object_type == "/DocTimeStamp" else "signature"
            return Later(kind, common_name(signature.signer_cert))
    return Later("other")


def _trusted(signature: EmbeddedPdfSignature, added: Iterable[bytes]) -> bool:
    chain: list[Certificate] = []
    with suppress(Exception):
        chain = [each for each in (signature.signer_cert, *signature.other_embedded_certs) if each.issuer.hashable]
    added = list(added)
    if _under_one_of(added, signature, chain):
        return True
    store = read_store()
    if _under_one_of(store.roots, signature, chain):  # First without intermediates, of which one may be faulty.
        return True
    longer = completed(chain, store.intermediates)
    return len(longer) > len(chain) and _under_one_of([*added, *store.roots], signature, longer)


def _under_one_of(roots: Iterable[bytes], signature: EmbeddedPdfSignature, chain: list[Certificate]) -> bool:
    """Each root is tried apart, so that a faulty one costs only the trust that it would have given."""
    for root in issuers(roots, chain):
        with suppress(Exception):
            if _status(signature, [root], chain).trusted:
                return True
    return False
