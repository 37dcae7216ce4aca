"""A doubt: a slip that the books themselves give away."""

from collections import defaultdict
from collections.abc import Container, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO, plain, rupees
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.series import Key

KINDS = {
    "value": "doubtful index value",
    "repeat": "looks like a repeat",
    "changed": "changed since its claim",
    "no-due": "no due date",
    "schedule": "beyond the schedule",
    "over-order": "beyond the order",
    "restored": "claimed before a restore",
    "tax": "taxed at another rate",
    "date": "later than the statement",
}
_MOST_NAMED = 6


class Finding(NamedTuple):
    """One lot's part in a doubt. `fact` changes whenever what was found does, so a tick holds only while it stands.

    `field` is where it would be corrected: a field of the lot or of its item, or the statement's `date`.
    `dropped` is the number of the statement, where the doubt is whether that was sent.
    """

    kind: str
    cause: str
    fact: str
    lot: LotKey | None = None
    detail: str = ""
    stake: Decimal | None = None
    values: tuple[Key, ...] = ()
    field: str = "lot"
    dropped: str = ""


class Doubt(NamedTuple):
    """Findings with one cause, which are asked about once."""

    findings: tuple[Finding, ...]

    @property
    def kind(self) -> str:
        return self.findings[0].kind

    @property
    def field(self) -> str:
        return self.findings[0].field

    @property
    def values(self) -> tuple[Key, ...]:
        """The index values that may be at fault."""
        return self.findings[0].values

    @property
    def lots(self) -> tuple[LotKey, ...]:
        return tuple(dict.fromkeys(finding.lot for finding in self.findings if finding.lot))

    @property
    def facts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(finding.fact for finding in self.findings))

    @property
    def text(self) -> str:
        named = [f"{f.lot} ({f.detail})" if f.detail else str(f.lot) for f in self.findings if f.lot]
        stakes = {finding.lot: finding.stake for finding in self.findings if finding.stake}
        sentences = [self.findings[0].cause]
        if named:
            sentences.append(f"Lot{'s' if len(self.lots) > 1 else ''} {listed(named, _MOST_NAMED)}.")
        if stakes:
            sentences.append(f"At stake: {rupees(sum(map(abs, stakes.values()), ZERO))} before GST.")
        return " ".join(sentences)

    def about(self, lot: LotKey) -> "Doubt":
        return Doubt(tuple(finding for finding in self.findings if finding.lot == lot))


def gathered(findings: Iterable[Finding], ticked: Container[str] = ()) -> list[Doubt]:
    by_cause: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.fact not in ticked:
            by_cause[finding.kind, finding.cause].append(finding)
    return [Doubt(tuple(each)) for each in by_cause.values()]


def fact(*parts: str | Decimal | date) -> str:
    """One line of text. The register keeps these, so a part is a bare value, and never words."""
    return "|".join(plain(part) if isinstance(part, Decimal) else str(part) for part in parts)
