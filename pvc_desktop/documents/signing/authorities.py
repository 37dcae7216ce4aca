"""Certifying authorities' certificates, and the chain that they make above a signer's."""

import codecs
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from asn1crypto import pem
from asn1crypto.x509 import Certificate

from pvc_desktop.documents.signing.certificate_names import common_name
from pvc_desktop.errors import Refused


def read_authority(content: bytes) -> Certificate:
    try:
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # As Notepad and PowerShell may save one.
            content = content.decode("utf-16").encode()
        content = content.removeprefix(codecs.BOM_UTF8)
        certificate = Certificate.load(pem.unarmor(content)[2] if pem.detect(content) else content)
        is_authority = certificate.ca
    except (ValueError, TypeError):
        raise Refused("The file is not a certificate. It should end in .cer, .crt or .pem.") from None
    if not is_authority:
        raise Refused(f"The certificate of {common_name(certificate)} is not a certifying authority's.")
    return certificate


def issuers(contents: Iterable[bytes], of: Iterable[Certificate]) -> Iterator[Certificate]:
    """The sound authorities among `contents` that are named as the issuer of one of some certificates."""
    names = {certificate.issuer.hashable for certificate in of}
    for content in contents:
        with suppress(Exception):  # A certificate is parsed as it is used, and a malformed one can fail in any way.
            certificate = read_authority(content)
            if certificate.subject.hashable in names and certificate.issuer.hashable and certificate.public_key.native:
                yield certificate


def completed(chain: Iterable[Certificate], contents: Collection[bytes]) -> list[Certificate]:
    """`chain`, then its issuers among `contents`, then theirs."""
    found = {each.dump(): each for each in chain}
    while more := {each.dump(): each for each in issuers(contents, found.values()) if each.dump() not in found}:
        found |= more
    return list(found.values())
