"""Ways to get a digital signer. pyHanko is slow to load, so it is loaded only here and only when used."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pvc_desktop.documents.signing import Signer
    from pvc_desktop.documents.tokens import TokenCertificate


class DigitalSigner(NamedTuple):
    """An opened certificate: the signer's name, and a function that signs a PDF."""

    name: str
    sign: Callable[[bytes], bytes]


@contextmanager
def _opened(opening: "AbstractContextManager[Signer]") -> Iterator[DigitalSigner]:
    from pvc_desktop.documents import signing

    with opening as signer:
        yield DigitalSigner(signing.signer_name(signer), lambda pdf: signing.sign(pdf, signer))


def from_pfx(path: Path, password: str) -> AbstractContextManager[DigitalSigner]:
    from pvc_desktop.documents.signing import pfx_signer

    return _opened(pfx_signer(path, password))


def from_token(library: Path, certificate: str, pin: str) -> AbstractContextManager[DigitalSigner]:
    from pvc_desktop.documents.tokens import token_signer

    return _opened(token_signer(library, certificate, pin))


def token_libraries() -> list[Path]:
    from pvc_desktop.documents.tokens import libraries_found

    return libraries_found()


def token_certificates(library: Path) -> "list[TokenCertificate]":
    from pvc_desktop.documents.tokens import certificates

    return certificates(library)
