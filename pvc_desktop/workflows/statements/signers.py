"""Ways to get a digital signer. pyHanko is slow to load, so it is loaded only here and only when used."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pvc_desktop.documents.signing.signing_fault import SigningFault
from pvc_desktop.documents.signing.token_libraries import libraries_found
from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.locations import data_folder
from pvc_desktop.workflows.database.crash_log import log_crash

if TYPE_CHECKING:
    from pvc_desktop.documents.signing.signing import Signer
    from pvc_desktop.documents.signing.tokens import TokenCertificate


class DigitalSigner(NamedTuple):
    """An opened certificate: the signer's name, and a function that signs a PDF."""

    name: str
    sign: Callable[[bytes], bytes]


def authorities_folder() -> Path:
    return data_folder() / "authorities"


def added_authorities() -> list[bytes]:
    """Those that the user has added on this computer, as each file's bytes. One that cannot be read is left out."""
    added = []
    for file in sorted(authorities_folder().glob("*")):
        with suppress(Refused):
            added.append(read_file(file))
    return added


@contextmanager
def _faults_logged() -> Iterator[None]:
    try:
        yield
    except SigningFault as fault:
        log_crash(fault.__cause__ or fault)
        path, noted = data_folder() / "errors.log", []
        with suppress(OSError), path.open("a", encoding="utf-8") as log:
            log.write(f"Cause: {fault.cause}\n\n")
            noted.append(f"Details are in {path}.")
        raise Refused(*fault.faults, *noted) from None


@contextmanager
def _opened(opening: "AbstractContextManager[Signer]") -> Iterator[DigitalSigner]:
    from pvc_desktop.documents.signing import signing

    with _faults_logged(), opening as signer:
        yield DigitalSigner(signing.signer_name(signer), lambda pdf: signing.sign(pdf, signer))


def from_pfx(path: Path, password: str) -> AbstractContextManager[DigitalSigner]:
    from pvc_desktop.documents.signing.signing import pfx_signer

    return _opened(pfx_signer(path, password, added_authorities()))


def tokens_lack() -> str:
    """Why no token can be used here, or nothing. python-pkcs11 is optional, since not every Python has a build."""
    try:
        import_module("pkcs11._pkcs11")
    except ImportError:
        return (
            "A USB token needs the Python package python-pkcs11, which this copy of PVC Desktop lacks. "
            "Sign another way, or see Signing in the manual for how to add it."
        )
    return ""


def check_tokens_usable() -> None:
    if lack := tokens_lack():
        raise Refused(lack)


def from_token(library: Path, certificate: str, pin: str) -> AbstractContextManager[DigitalSigner]:
    check_tokens_usable()
    from pvc_desktop.documents.signing.tokens import token_signer

    return _opened(token_signer(library, certificate, pin, added_authorities()))


def token_libraries() -> list[Path]:
    return libraries_found()


def token_certificates(library: Path) -> "list[TokenCertificate]":
    check_tokens_usable()
    from pvc_desktop.documents.signing.tokens import certificates

    with _faults_logged():
        return certificates(library)
