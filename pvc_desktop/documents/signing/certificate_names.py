"""Names in certificates, read whatever type their parts were written in.

Authorities put a telephone number in UTF-8, a postal code in digits, or an identifier in bits. asn1crypto refuses such
a name, so pyHanko could neither sign with it nor check it. Importing this module makes asn1crypto read them all.
"""

from contextlib import suppress

from asn1crypto import core
from asn1crypto.x509 import Certificate, NameTypeAndValue

# By ASN.1 tag. The narrow types are often filled with UTF-8, and UTF-8 with a Windows code page.
_ENCODINGS = dict.fromkeys((12, 18, 19, 20, 21, 22, 25, 26, 27), ("utf-8", "cp1252")) | {
    28: ("utf-32-be",),
    30: ("utf-16-be",),
}
_SEQUENCE, _SET = 16, 17


class _AsWritten(core.Primitive):  # type: ignore[misc]
    @property
    def native(self) -> str:
        for encoding in _ENCODINGS.get(self.tag, ()):
            with suppress(UnicodeError):
                return str(self.contents.decode(encoding))
        return f"#{self.dump().hex()}"

    def dump(self, force: bool = False) -> bytes:
        """Never encoded afresh, since the authority signed these very bytes."""
        return bytes(self._header + self.contents + self._trailer)


class _AnyType(core.Choice):  # type: ignore[misc]
    _alternatives = [  # noqa: RUF012
        (f"tag_{tag}", type(f"Tag{tag}", (_AsWritten,), {"tag": tag, "method": int(tag in (_SEQUENCE, _SET))}))
        for tag in range(1, 31)
    ]


def _comparable(part: NameTypeAndValue) -> str:
    text = str(part["value"].native)
    try:
        return str(part._ldap_string_prep(text))
    except ValueError:  # It has letters newer than the rules for comparing, or runs in two directions.
        return text


NameTypeAndValue._spec_callbacks = {"value": lambda _: _AnyType}
NameTypeAndValue.prepped_value = property(_comparable)


def common_name(certificate: Certificate) -> str:
    name = certificate.subject.native.get("common_name") or certificate.subject.human_friendly
    return str(name if isinstance(name, str) else name[-1])
