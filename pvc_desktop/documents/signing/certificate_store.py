"""The certificates that this computer holds, as bytes, so that a malformed one spoils no other."""

import re
import ssl
from base64 import b64decode
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Store(NamedTuple):
    """Only `roots` are trusted. `intermediates` can complete a chain to one, and no more."""

    roots: list[bytes]
    intermediates: list[bytes]


def _on_windows(name: str) -> list[bytes]:
    listing = getattr(ssl, "enum_certificates", None)
    return [content for content, form, uses in listing(name) if form == "x509_asn" and uses] if listing else []


def _in_bundle() -> list[bytes]:
    path = ssl.get_default_verify_paths().cafile
    found = []
    for block in re.findall(rb"-----BEGIN CERTIFICATE-----([^-]*)-----END", Path(path).read_bytes() if path else b""):
        with suppress(ValueError):
            found.append(b64decode(block))
    return found


def read_store() -> Store:
    """Python's default context would not do: it takes Windows' store of intermediates for roots too."""
    return Store([*_on_windows("ROOT"), *_in_bundle()], _on_windows("CA"))
