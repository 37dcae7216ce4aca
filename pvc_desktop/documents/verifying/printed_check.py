"""Checks that a statement's pages say what its data works out to."""

import re
from collections import Counter
from collections.abc import Iterator

from pvc_desktop.notation.numbers import money, rupees
from pvc_desktop.notation.words import in_words, listed
from pvc_desktop.pricing.statement import CLAIM, Statement
from pvc_desktop.wording.statement_text import total_label


def _squeezed(text: str) -> str:
    """Without spaces and hyphens, which depend on where lines break."""
    return re.sub(r"[\s\x02\ufffe-]", "", text)


def printed_differences(statement: Statement, text: str) -> Iterator[str]:
    page, total = _squeezed(text), rupees(abs(statement.total))
    if _squeezed(f"{total_label(statement)} {total} {in_words(statement.total)}") not in page:
        yield f"The printed pages do not carry the total that the data gives, {total}."
    if statement.number and _squeezed(statement.number) not in page:
        yield f"The printed pages do not carry the number in the data, {statement.number}."
    if statement.kind == CLAIM:
        printed = Counter(re.findall(r"−?\d[\d,]*\.\d+", text))
        if absent := Counter(money(line.amount) for line in statement.lines) - printed:
            yield f"The printed pages lack these lots' amounts: {listed(absent, 8)}."
