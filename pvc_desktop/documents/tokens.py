"""Signing with a USB token, through its maker's PKCS#11 library."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pkcs11
from asn1crypto.x509 import Certificate
from pkcs11 import Attribute, ObjectClass, TokenFlag
from pyhanko.sign.pkcs11 import PKCS11Signer

from pvc_desktop.documents.signing import Signer, can_sign, check_certificate, common_name
from pvc_desktop.errors import Refused

# The tokens that Indian certifying authorities usually supply: ePass, HYP2003, ProxKey, mToken, SafeNet.
_ON_WINDOWS = (
    "eps2003csp11*.dll",
    "HyperPKI*.dll",
    "SignatureP11.dll",
    "wdpkcs.dll",
    "CryptoIDA_pkcs11.dll",
    "eTPKCS11.dll",
    "TRUSTKEYP11*.dll",
)
_ELSEWHERE = ("**/libsofthsm2.so", "**/opensc-pkcs11.so", "libeTPkcs11.so", "libcastle*.so*")


class TokenCertificate(NamedTuple):
    fingerprint: str
    name: str
    token: str
    expires: date


def libraries_found() -> list[Path]:
    if os.name == "nt":
        folder = Path(os.environ.get("SYSTEMROOT", "C:/Windows")) / "System32"
        return sorted(path for pattern in _ON_WINDOWS for path in folder.glob(pattern))
    spots = (pattern.replace("**/", depth) for pattern in _ELSEWHERE for depth in ("", "*/", "*/*/"))
    return sorted({path.resolve() for spot in spots for path in Path("/usr/lib").glob(spot)})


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
        raise Refused(f"The token failed ({type(error).__name__}). Plug it in again, and retry.") from None


def _on_tokens(library: Path) -> list[tuple[Any, Certificate, bytes]]:
    """Each certificate with its token and its id there. Certificates are public, so this needs no PIN."""
    try:
        module = pkcs11.lib(str(library))
    except (pkcs11.PKCS11Error, RuntimeError, OSError):
        raise Refused(f"{library} cannot be loaded as a token's library. Choose it again in Settings.") from None
    found = []
    for slot in module.get_slots(token_present=True):
        token = slot.get_token()
        if token.flags & TokenFlag.TOKEN_INITIALIZED:
            with token.open() as session:
                for stored in session.get_objects({Attribute.CLASS: ObjectClass.CERTIFICATE}):
                    with suppress(ValueError):
                        found.append((token, Certificate.load(stored[Attribute.VALUE]), stored[Attribute.ID]))
    if not found:
        raise Refused("No token with a certificate was found. Plug the token in, and try again.")
    return found


def certificates(library: Path) -> list[TokenCertificate]:
    with _plain_errors():
        return [
            TokenCertificate(each.sha256.hex(), common_name(each), token.label, each.not_valid_after.date())
            for token, each, _ in _on_tokens(library)
            if can_sign(each) and not each.ca
        ]


@contextmanager
def token_signer(library: Path, fingerprint: str, pin: str) -> Iterator[Signer]:
    """All that can be checked is checked before the PIN is sent, and the PIN is sent once."""
    with _plain_errors():
        found = _on_tokens(library)
        chosen = next((each for each in found if each[1].sha256.hex() == fingerprint), None)
        if chosen is None:
            raise Refused("The token with the chosen certificate is not plugged in.")
        token, certificate, key_id = chosen
        check_certificate(certificate)
        if not pin:
            raise Refused("Type the token's PIN.")
        chain = [each for _, each, _ in found if each.ca]
        with token.open(user_pin=pin) as session:
            yield PKCS11Signer(session, signing_cert=certificate, ca_chain=chain, key_id=key_id)
