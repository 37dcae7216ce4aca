"""The firm's settings: letterhead, signatory, numbering and how it signs."""

import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.files import read_file
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.formats.fields import reading
from pvc_desktop.formats.firm import firm_data, read_firm
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.store import settings
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.database.books import Books

USUAL_PREFIX = "PV"
PICTURES = {"logo": settings.LOGO, "seal": settings.SEAL}


@dataclass(frozen=True)
class Signing:
    """How statements are usually signed: pen, picture, pfx or token. No password or PIN is ever kept."""

    method: str = "pen"
    pfx: str = ""
    library: str = ""
    certificate: str = ""
    certificate_name: str = ""


def read_stored_firm(connection: Connection) -> Firm:
    with reading(from_json(settings.get_text(connection, settings.FIRM) or "{}")) as fields:
        firm = read_firm(fields)
    return replace(
        firm, logo=settings.get_bytes(connection, settings.LOGO), seal=settings.get_bytes(connection, settings.SEAL)
    )


def read_prefix(connection: Connection) -> str:
    return settings.get_text(connection, settings.PREFIX) or USUAL_PREFIX


def read_signing(connection: Connection) -> Signing:
    return Signing(**from_json(settings.get_text(connection, settings.SIGNING) or "{}"))


class FirmSettings(NamedTuple):
    firm: Firm
    prefix: str
    signing: Signing


def load(books: Books) -> FirmSettings:
    with books.database.read() as connection:
        return FirmSettings(read_stored_firm(connection), read_prefix(connection), read_signing(connection))


def check_prefix(prefix: str) -> None:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9/-]{0,4}", prefix):
        text = "Use 1 to 5 letters, digits, - or /, since GST allows a number only 16 of them."
        raise Refused(Fault(text, "prefix"))


def save_firm(books: Books, firm: Firm, prefix: str = USUAL_PREFIX) -> None:
    check_prefix(prefix)
    with books.database.write() as connection:
        settings.put_text(connection, settings.FIRM, to_json(firm_data(firm)))
        settings.put_text(connection, settings.PREFIX, prefix)


def save_signing(books: Books, signing: Signing) -> None:
    books.set_setting(settings.SIGNING, to_json(asdict(signing)))


def set_picture(books: Books, which: str, path: Path | None) -> None:
    from pvc_desktop.documents.pdf.pictures import normalised

    content = normalised(read_file(path)) if path else b""
    with books.database.write() as connection:
        settings.put_bytes(connection, PICTURES[which], content)
