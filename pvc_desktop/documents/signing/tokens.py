"""Reading a USB token and logging in to it, through its maker's PKCS#11 library."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pkcs11
from asn1crypto.x509 import Certificate
from pkcs11 import Attribute, ObjectClass, TokenFlag

from pvc_desktop.documents.signing.authorities import completed
from pvc_desktop.documents.signing.certificate_names import common_name
from pvc_desktop.documents.signing.signing import Signer, can_sign, check_certificate
from pvc_desktop.documents.signing.signing_fault import SigningFault
from pvc_desktop.documents.signing.token_keys import KEY_TYPES, TokenSigner, attribute
from pvc_desktop.errors import Refused


class TokenCertificate(NamedTuple):
    fingerprint: str
    name: str
    token: str
    expires: date


class _Stored(NamedTuple):
    token: Any
    certificate: Certificate
    key_id: bytes | None
    shown: TokenCertificate
    signs: bool


def _cause(error: Exception) -> str:
    """python-pkcs11's errors hold the driver's code or the system's words, and never what was sent."""
    return ": ".join(filter(None, (type(error).__name__, str(error))))


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (pkcs11.PinIncorrect, pkcs11.PinInvalid, pkcs11.PinLenRange):
        raise Refused("The PIN is wrong. It was tried once only: a token locks after a few wrong tries.") from None
    except (pkcs11.PinLocked, pkcs11.PinExpired):
        raise Refused("The token's PIN is locked or has expired. Reset it with the token's own program.") from None
    except (pkcs11.TokenNotPresent, pkcs11.DeviceRemoved):
        raise Refused("The token is not plugged in.") from None
    except pkcs11.PKCS11Error as error:
        raise SigningFault(f"The token's driver reported a failure ({_cause(error)}).", _cause(error)) from error


@contextmanager
def _started(library: Path) -> Iterator[Any]:
    """Started afresh for each use, since a library may list only the tokens that were there when it started."""
    try:
        module = pkcs11.lib(str(library))
    except (RuntimeError, OSError) as error:
        text = f"{library} cannot be loaded as a token's library. Choose it again."
        raise SigningFault(text, _cause(error)) from error
    try:
        with _plain_errors():
            yield module
    finally:
        with suppress(pkcs11.PKCS11Error):
            module.finalize()


@contextmanager
def _session(token: Any, pin: str | None = None) -> Iterator[Any]:
    session = token.open(user_pin=pin)
    try:
        yield session
    finally:
        # By now a statement may be issued, and a token that was pulled out must not make it seem otherwise.
        with suppress(pkcs11.PKCS11Error):
            session.close()


def _on_token(token: Any) -> Iterator[_Stored]:
    """Certificates are public, so this needs no PIN."""
    with _session(token) as session:
        for stored in list(session.get_objects({Attribute.CLASS: ObjectClass.CERTIFICATE})):
            content, key_id = attribute(stored, Attribute.VALUE), attribute(stored, Attribute.ID)
            with suppress(ValueError, TypeError, KeyError):  # It is parsed as it is used, and may be damaged.
                each = Certificate.load(content)
                shown = TokenCertificate(each.sha256.hex(), common_name(each), token.label, each.not_valid_after.date())
                yield _Stored(token, each, key_id, shown, can_sign(each) and not each.ca)


def _on_tokens(module: Any) -> list[_Stored]:
    """A slot that fails, such as a reader with another kind of card in it, matters only if no other has anything."""
    found: list[_Stored] = []
    failure = None
    for slot in module.get_slots(token_present=True):
        try:
            token = slot.get_token()
            if token.flags & TokenFlag.TOKEN_INITIALIZED:
                found += _on_token(token)
        except pkcs11.PKCS11Error as error:
            failure = error
    if not found:
        raise failure or Refused("No token with a certificate was found. Plug the token in, and try again.")
    return found


def certificates(library: Path) -> list[TokenCertificate]:
    with _started(library) as module:
        found = [each.shown for each in _on_tokens(module) if each.signs]
    if not found:
        raise Refused("The token has no certificate for signing. It may hold only one for encryption.")
    return found


@contextmanager
def token_signer(library: Path, fingerprint: str, pin: str, authorities: Collection[bytes] = ()) -> Iterator[Signer]:
    """All that can be checked is checked before the PIN is sent, and a PIN that is refused is not sent again."""
    with _started(library) as module:
        found = _on_tokens(module)
        chosen = next((each for each in found if each.shown.fingerprint == fingerprint), None)
        if chosen is None:
            raise Refused("The token with the chosen certificate is not plugged in.")
        check_certificate(chosen.certificate)
        if chosen.certificate.public_key.algorithm not in KEY_TYPES:
            raise Refused(f"The certificate of {chosen.shown.name} has a key that is neither RSA nor EC.")
        if not pin:
            raise Refused("Type the token's PIN.")
        chain = completed([chosen.certificate], [*(each.certificate.dump() for each in found), *authorities])
        with _session(chosen.token, pin) as session:
            yield TokenSigner(session, pin, chosen.certificate, chosen.key_id, chain)
