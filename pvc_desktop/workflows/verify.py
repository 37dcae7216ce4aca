"""Checks a statement's PDF from the data inside it. No database is needed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from pvc_desktop.documents import pdfium
from pvc_desktop.documents.printed_check import printed_differences
from pvc_desktop.documents.signature_check import Signature, check_signature, read_authority
from pvc_desktop.documents.signing import common_name
from pvc_desktop.errors import Refused
from pvc_desktop.files import plain_write_errors, read_file, write_file
from pvc_desktop.formats import frozen
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.locations import data_folder
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.series import Values
from pvc_desktop.pricing.statement import Statement


@dataclass(frozen=True)
class Verdict:
    statement: Statement
    differences: list[str]
    signature: Signature

    @property
    def arithmetic(self) -> str:
        return "differs" if self.differences else "agrees"

    @property
    def passed(self) -> bool:
        return not self.differences and self.signature.state != "broken"

    @property
    def signature_text(self) -> str:
        signer = self.signature.signer
        if self.signature.state == "none":
            return "There is no digital signature, so nothing shows who made this file."
        if self.signature.state == "broken":
            return f"The signature{f' of {signer}' if signer else ''} is broken: the file was changed after signing."
        return f"The signature of {signer} is intact: the file has not changed since it was signed."

    @property
    def trust_text(self) -> str:
        if self.signature.state != "intact":
            return ""
        if self.signature.trusted:
            return "The certificate is from an authority that this computer trusts. Revocation was not checked."
        if self.signature.self_made:
            return "Not trusted: the certificate is self-made, so anyone could have put that name on it."
        return "Not trusted: the certificate has expired, or is from no authority that this computer trusts."

    def cautions(self) -> Iterator[str]:
        """Right arithmetic on the wrong formula is still wrong."""
        for clause in self.statement.library.clauses.values():
            ours = built_in().clauses.get(clause.id)
            if clause.own:
                yield f"“{clause.title}” is the sender's own clause. Check it against the contract."
            elif ours is None or _formula(ours) != _formula(clause):
                yield f"“{clause.title}” is given as built in, but is not the formula that this program has."

    def against(self, own: Values) -> tuple[list[str], int]:
        """The values that differ from one's own table, and how many that table lacks."""
        used = [(r, r.value.number, own.get(r.key)) for r in self.statement.readings if r.value]
        differing = [
            f"{r.published.title}, {r.month}: {grouped(number)} in the statement, {grouped(mine.number)} in your table"
            for r, number, mine in used
            if mine and mine.number != number
        ]
        return differing, sum(mine is None for _, _, mine in used)


def _formula(clause: Clause) -> object:
    terms = [(t.symbol, t.all_series, t.weight, t.base_lag, t.lag, t.follows_installation) for t in clause.terms]
    return clause.additive, clause.fixed, terms, clause.changeover and replace(clause.changeover, note="")


def _authorities() -> Path:
    return data_folder() / "authorities"


def trust_authority(path: Path) -> str:
    content = read_file(path)
    name = common_name(read_authority(content))
    with plain_write_errors(_authorities()):
        _authorities().mkdir(parents=True, exist_ok=True)
    write_file(_authorities() / f"{sha256(content).hexdigest()[:16]}.cer", content)
    return name


def verify(pdf: bytes) -> Verdict:
    data = pdfium.attachment(pdf, frozen.FILE_NAME)
    if data is None:
        raise Refused(
            "The PDF has no statement data inside it. It was not made by PVC Desktop, "
            "or has been scanned or printed to a new PDF since."
        )
    added = []
    for file in _authorities().glob("*"):
        with suppress(Refused):
            added.append(read_file(file))
    signature = check_signature(pdf, added)
    try:
        statement = frozen.thaw(data)
    except Refused as refusal:
        broken = (
            ("The signature is broken too: the file was changed after signing.",) if signature.state == "broken" else ()
        )
        raise Refused("The statement's data cannot be read.", *refusal.faults[:10], *broken) from None
    differences = [
        *frozen.differences(statement, frozen.recorded(data)),
        *printed_differences(statement, pdfium.text(pdf)),
    ]
    return Verdict(statement, differences, signature)
