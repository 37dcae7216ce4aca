"""What checking a statement's PDF found, and the words for it."""

from collections.abc import Iterator
from dataclasses import dataclass

from pvc_desktop.documents.verifying.page_check import Comparison
from pvc_desktop.documents.verifying.signature_check import Signature
from pvc_desktop.formats import genuine
from pvc_desktop.notation.numbers import ZERO, rupees
from pvc_desktop.notation.words import counted, joined, listed
from pvc_desktop.pricing.rules import FIRST_RELEASE
from pvc_desktop.pricing.statement import CALCULATION, CLAIM, Statement
from pvc_desktop.wording.layouts import Layout

_FIRST_RULES = (
    "It is worked out by the first release's rules, which could make a variation out of rounding to the rupee, "
    "and did not chain changeovers."
)
_LATER = {"validation data": "validation data", "other": "something else"}


@dataclass(frozen=True)
class Verdict:
    """`differences` are those of the arithmetic. `comparison` is None for the first release's pages."""

    statement: Statement
    data: bytes
    layout: Layout
    differences: list[str]
    comparison: Comparison | None
    signature: Signature

    @property
    def arithmetic(self) -> str:
        return "differs" if self.differences else "agrees"

    @property
    def pages(self) -> str:
        return "unchecked" if self.comparison is None else "differ" if self.comparison.differences else "match"

    @property
    def passed(self) -> bool:
        return not self._faults and self.signature.state != "unchecked"

    @property
    def _faults(self) -> list[str]:
        found = (
            (self.differences, "its amounts do not hold when they are worked out again"),
            (self.pages == "differ", "its pages are not those that its data makes"),
            (self.signature.state == "broken", "it was changed after signing"),
        )
        return [text for fault, text in found if fault]

    @property
    def short_of_proof(self) -> list[str]:
        """What keeps a pass from showing who signed these very pages."""
        found = (
            (self.pages == "unchecked", "its pages are unchecked"),
            (self.signature.state == "none", "it has no digital signature"),
            (self.signature.state == "intact" and not self.signature.trusted, "its signer is not trusted"),
        )
        return [text for applies, text in found if applies]

    @property
    def _total(self) -> str:
        total = self.statement.total
        if self.statement.kind != CLAIM:
            return rupees(total)
        return f"{rupees(abs(total))} {'recoverable' if total < 0 else 'payable'}"

    @property
    def opening(self) -> str:
        """One sentence over all three checks."""
        statement, signature = self.statement, self.signature
        noun = "calculation" if statement.kind == CALCULATION else "statement" if statement.number else "draft"
        noun = f"copy of a {noun}" if statement.is_copy else noun
        if self.comparison and self.comparison.rewritten_by and len(self._faults) == 1:
            return (
                f"Do not rely on the pages of this {noun}: the file was rewritten by another program, so they "
                f"cannot be confirmed. Its data is whole and works out to {self._total}, so go by a fresh copy."
            )
        if self._faults:
            return f"Do not rely on this {noun}: {listed(self._faults)}."
        if signature.state == "unchecked":
            return (
                f"This {noun} is not fully checked: its amounts hold, but this computer could not check its signature."
            )
        total = self._total
        if statement.cancelled_for:
            return f"Nothing is payable on this {noun}: it was cancelled. Its data works out to {total}."
        if self.comparison is None:
            return (
                f"This {noun} is only partly checked: its data works out to {total}, "
                "but its pages could not be compared with that data, so go by a fresh copy."
            )
        if signature.state == "none":
            signed = "but it has no digital signature"
        elif signature.trusted:
            signed = f"and it is signed by {signature.signer}"
        else:
            signed = "but this computer does not trust its signer"
        added = "; what was added in its blank space is no part of it" if self.comparison.additions else ""
        checked = f"This {noun} checks out at {total}: its amounts and pages follow from its data, {signed}{added}."
        agreed = f"It has an agreed amount for {counted(len(statement.agreed), 'lot')}, on the sender's word."
        return joined(checked, agreed if statement.agreed else "")

    @property
    def page_faults(self) -> list[str]:
        return [place.text for place in self.comparison.differences] if self.comparison else []

    @property
    def pages_text(self) -> str:
        if self.comparison is None:
            return (
                "The pages are unchecked: they are the first release's, which cannot be drawn again. "
                "They were only searched for the number, the total and the lots' amounts."
            )
        if self.comparison.rewritten_by:
            return (
                f"The pages differ from those that the data makes. They were written by {self.comparison.rewritten_by}."
            )
        if self.comparison.differences:
            return "The pages differ from those that the data makes."
        return "The pages match those that the data makes."

    @property
    def signature_text(self) -> str:
        state, signer = self.signature.state, self.signature.signer
        named = f"The signature of {signer}" if signer else "The signature"
        if state == "none":
            return "There is no digital signature, so nothing shows who made this file."
        if state == "broken":
            return f"{named} is broken: the file was changed after signing."
        if state == "unchecked":
            return (
                f"{named} could not be checked, through a fault of this computer and not of the file: "
                f"{self.signature.fault.rstrip('.')}. Try another computer."
            )
        if later := self.signature.later:
            added = (_LATER.get(kind, f"a {kind}") + (f" by {name}" if name else "") for kind, name in later)
            return f"{named} is intact. Added after it: {listed(added, 12)}."
        return f"{named} is intact: the file has not changed since it was signed."

    @property
    def trust_text(self) -> str:
        if self.signature.state != "intact":
            return ""
        if self.signature.trusted:
            return "The certificate is from an authority that this computer trusts. Revocation was not checked."
        if self.signature.self_made:
            return "Not trusted: the certificate is self-made, so anyone could have put that name on it."
        return "Not trusted: the certificate has expired, or is from no authority that this computer trusts."

    def _of_agreements(self) -> Iterator[str]:
        if lines := self.statement.agreed:
            amounts = [line.price.unagreed for line in lines if line.price and line.price.unagreed is not None]
            by_clause = f"The clause gives {rupees(sum(amounts, ZERO))}." if len(amounts) == len(lines) else ""
            yield joined(
                f"That {rupees(sum((line.due for line in lines), ZERO))} was agreed for "
                f"{listed((line.key for line in lines), 6)} is the sender's word. Check it against your own papers.",
                by_clause,
            )

    def cautions(self) -> list[str]:
        """What is no fault, but should be looked at."""
        additions = self.comparison.additions if self.comparison else ()
        statement = self.statement
        may_matter = statement.is_copy or statement.contract.terms.price_places == 0
        return [
            *([_FIRST_RULES] if statement.rules == FIRST_RELEASE and may_matter else ()),
            *self._of_agreements(),
            *genuine.cautions(self.statement.library),
            *(f"{place.text} Additions are no part of the statement, and are not checked." for place in additions),
        ]
