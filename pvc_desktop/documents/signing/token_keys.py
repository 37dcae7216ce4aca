"""Signing with whichever key on a token belongs to a certificate.

The id that should tie a key to its certificate may be missing, shared, or another key's. So it only says which key to
try first. The proof is that the certificate's public key accepts the signature.
"""

from collections.abc import Iterable
from typing import Any

import pkcs11
from asn1crypto.x509 import Certificate
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric import ec, padding
from cryptography.hazmat.primitives.serialization import load_der_public_key
from pkcs11 import Attribute, KeyType, Mechanism, ObjectClass
from pyhanko.sign.pkcs11 import select_pkcs11_signing_params
from pyhanko_certvalidator.util import get_pyca_cryptography_hash

from pvc_desktop.documents.signing.certificate_names import common_name
from pvc_desktop.documents.signing.signing import Signer
from pvc_desktop.documents.signing.signing_fault import SigningFault

KEY_TYPES = {"rsa": KeyType.RSA, "ec": KeyType.EC}
# With these a token rejects one key. Any other error, and above all one about the PIN, ends the search.
_OF_ONE_KEY = (pkcs11.KeyTypeInconsistent, pkcs11.KeySizeRange, pkcs11.KeyHandleInvalid, pkcs11.DataLenRange)
_ROOM_FOR_A_SIGNATURE = 1024


def attribute(stored: Any, name: Attribute) -> Any:
    """None where the token lacks it, or will not tell."""
    try:
        return stored[name]
    except (pkcs11.AttributeTypeInvalid, pkcs11.AttributeSensitive, pkcs11.FunctionFailed):
        return None


def _may_belong(key: Any, certificate: Certificate) -> bool:
    """A private RSA key usually shows its modulus. A private EC key shows nothing of its public half."""
    public = certificate.public_key
    if not hasattr(key, "sign") or attribute(key, Attribute.KEY_TYPE) != KEY_TYPES[public.algorithm]:
        return False
    modulus = attribute(key, Attribute.MODULUS) if public.algorithm == "rsa" else None
    return not modulus or bool(int.from_bytes(modulus, "big") == public["public_key"].parsed["modulus"].native)


def _check(signature: bytes, data: bytes, certificate: Certificate, digest_algorithm: str) -> None:
    public: Any = load_der_public_key(certificate.public_key.dump())
    digest = get_pyca_cryptography_hash(digest_algorithm)
    if certificate.public_key.algorithm == "rsa":
        public.verify(signature, data, padding.PKCS1v15(), digest)
    else:
        public.verify(signature, data, ec.ECDSA(digest))


class TokenSigner(Signer):
    """`session` is logged in with `pin`, so the PIN that a key asks for again is one that the token has accepted."""

    def __init__(
        self, session: Any, pin: str, certificate: Certificate, key_id: bytes | None, chain: Iterable[Certificate]
    ) -> None:
        super().__init__(signing_cert=certificate)
        self.cert_registry.register_multiple(chain)
        self._certificate, self._pin = certificate, pin
        keys = list(session.get_objects({Attribute.CLASS: ObjectClass.PRIVATE_KEY}))
        self._key_count = len(keys)
        self._keys = sorted(
            (key for key in keys if _may_belong(key, certificate)),
            key=lambda key: attribute(key, Attribute.ID) != key_id,
        )
        self._token_hashes = (
            certificate.public_key.algorithm == "rsa"
            and Mechanism.SHA256_RSA_PKCS in session.token.slot.get_mechanisms()
        )

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        if dry_run:
            return bytes(_ROOM_FOR_A_SIGNATURE)
        mechanism, rejections = self.get_signature_mechanism_for_digest(digest_algorithm), []
        how = select_pkcs11_signing_params(mechanism, digest_algorithm, not self._token_hashes, {})
        sent = how.pre_sign_transform(data) if how.pre_sign_transform else data
        for key in self._keys:
            pin = self._pin if attribute(key, Attribute.ALWAYS_AUTHENTICATE) else None
            try:
                made = key.sign(sent, pin=pin, **how.sign_kwargs)
                signature: bytes = how.post_sign_transform(made) if how.post_sign_transform else made
                _check(signature, data, self._certificate, digest_algorithm)
            except (InvalidSignature, *_OF_ONE_KEY) as error:
                rejections.append(type(error).__name__)
            else:
                return signature
        raise SigningFault(
            f"The token does not hold the key to the certificate of {common_name(self._certificate)}. "
            "Pick another certificate, or ask the token's supplier.",
            f"No key fits the {self._certificate.public_key.algorithm} certificate. "
            f"Private keys on the token: {self._key_count}. Those tried gave: {', '.join(rejections) or 'none tried'}.",
        )
