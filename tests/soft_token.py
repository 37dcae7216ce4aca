"""SoftHSM tokens that a test fills, plugs in and pulls out."""

import subprocess
from contextlib import contextmanager
from hashlib import sha256

import pytest
from cryptography.hazmat.primitives import serialization as s
from cryptography.hazmat.primitives.asymmetric import rsa

from pvc_desktop.workflows.statements import signers
from tests.support import tool

PIN = "pin-7391"


class Socket:
    """Where tokens are plugged in. SoftHSM keeps each in a folder, and lists them when its library starts."""

    def __init__(self, folder, monkeypatch):
        self.pkcs11 = pytest.importorskip("pkcs11")
        self._utility = tool("softhsm2-util")
        self.library = next(path for path in signers.token_libraries() if "softhsm" in path.name)
        self.plugged, self._drawer, self._monkeypatch = folder / "plugged", folder / "drawer", monkeypatch
        self.plugged.mkdir()
        self._drawer.mkdir()
        self.use(self.plugged)

    def use(self, tokens, more=""):
        self.pkcs11.unload(str(self.library))
        settings = tokens.with_suffix(".conf")
        settings.write_text(f"directories.tokendir = {tokens}\n{more}\n")
        self._monkeypatch.setenv("SOFTHSM2_CONF", str(settings))

    def make(self, keys, certificates, label="Test", each_use=False):
        """A token that is not plugged in yet. `keys` and `certificates` are pairs of a thing and its id."""
        self.use(self._drawer)
        start = [self._utility, "--init-token", "--free", "--label", label, "--pin", PIN, "--so-pin", "5678"]
        subprocess.run(start, check=True, capture_output=True)
        a = self.pkcs11.Attribute
        with self.pkcs11.lib(str(self.library)).get_token(token_label=label).open(rw=True, user_pin=PIN) as session:
            for key, key_id in keys:
                kept = {a.TOKEN: True, a.PRIVATE: True, a.SIGN: True, a.ID: key_id, a.ALWAYS_AUTHENTICATE: each_use}
                session.create_object(self._key(key) | kept)
            for content, key_id in certificates:
                kind = {a.CLASS: self.pkcs11.ObjectClass.CERTIFICATE, a.CERTIFICATE_TYPE: 0, a.SUBJECT: b"0\0"}
                session.create_object(kind | {a.TOKEN: True, a.PRIVATE: False, a.VALUE: content, a.ID: key_id})
        self.use(self.plugged)

    def _key(self, key):
        content = key.private_bytes(s.Encoding.DER, s.PrivateFormat.TraditionalOpenSSL, s.NoEncryption())
        if isinstance(key, rsa.RSAPrivateKey):
            return self.pkcs11.util.rsa.decode_rsa_private_key(content)
        return self.pkcs11.util.ec.decode_ec_private_key(content)

    def plug_in(self):
        for token in list(self._drawer.iterdir()):
            token.rename(self.plugged / token.name)

    def pull_out(self):
        for token in list(self.plugged.iterdir()):
            token.rename(self._drawer / token.name)

    def holding(self, keys, certificates, **details):
        self.make(keys, certificates, **details)
        self.plug_in()

    def signer(self, certificate, pin=PIN):
        return signers.from_token(self.library, sha256(certificate).hexdigest(), pin)


@contextmanager
def socket_in(folder, monkeypatch):
    made = Socket(folder, monkeypatch)
    yield made
    made.pkcs11.unload(str(made.library))
