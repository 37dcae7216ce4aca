"""What a statement can cite as a value's source: a publisher or a circular's number, and never a file's name."""

import re

TYPED, PASTED = "Typed in", "Pasted cells"
# Layout A4-2 prints by this, so a change to it needs a new layout.
_UNCITED = re.compile(
    rf"(?is)^(?:.*\.(?:xls[xmb]?|ods|[ct]sv|txt|pdf|html?|mht(?:ml)?|xml|md)\b|{TYPED}|Pasted (?:cells|circular)|$)"
)


def cited(source: str) -> str:
    """The source, or "" where it only says how the value came in."""
    return "" if _UNCITED.match(source) else source


def how_it_came(source: str) -> str:
    """Of one that cannot be cited, without what follows, such as that the value is a month's mean."""
    return found[0] if (found := _UNCITED.match(source)) else ""
