"""A claim in its parts: new deliveries apart from revisions, and rises apart from falls, each with its reason."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from pvc_desktop.notation.numbers import ZERO, money
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import say


def total_of(lines: Iterable[Line]) -> Decimal:
    return sum([line.amount for line in lines], ZERO)


def sections(statement: Statement) -> dict[str, list[Line]]:
    """Under "new" and "revised", where there are any."""
    if not statement.supplementary:
        return {"new": list(statement.lines)}
    found: dict[str, list[Line]] = {"new": [], "revised": []}
    for line in statement.lines:
        found["revised" if line.claimed_before else "new"].append(line)
    return {name: lines for name, lines in found.items() if lines}


def _cause(statement: Statement, line: Line) -> str:
    if statement.agreed and line.is_agreed:
        return "agreed"
    if not line.claimed_before:
        return "new"
    if line.price is None:
        return "fixed" if line.now_fixed else "withdrawn"
    if why := statement.why.get(line.key):
        return why.cause
    return "returned" if line.price.lot.returns and line.amount < 0 else "outside"


def by_reason(statement: Statement, lines: Iterable[Line]) -> dict[str, list[Line]]:
    """Rises come first."""
    found: dict[tuple[bool, str], list[Line]] = defaultdict(list)
    for line in lines:
        found[line.amount < 0, _cause(statement, line)].append(line)
    reasons: dict[str, list[Line]] = defaultdict(list)
    for (is_fall, cause), each in sorted(found.items()):
        reasons[say(f"part.{cause}_{'down' if is_fall else 'up'}")] += each
    return reasons


def in_brief(statement: Statement) -> str:
    """Empty for a claim that has only one part."""
    reasons = by_reason(statement, statement.lines)
    sums = (f"{reason}: {money(total_of(lines))}." for reason, lines in reasons.items())
    return " ".join(sums) if len(reasons) > 1 or statement.variation < 0 else ""
