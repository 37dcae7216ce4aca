"""Which line of a circular some words name."""

import re
from collections.abc import Callable

from pvc_desktop.errors import Refused
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import listed
from pvc_desktop.reading.circular_text.reader import PriceLine, squeezed

SYMBOL = re.compile(r"\((\w{1,5})\)")


def line_named(words: str, lines: list[PriceLine]) -> PriceLine:
    """By a whole label, or else a symbol, or else any part of a label that fits one line alone."""
    words = re.sub(r"^\s*(\d\d?|[a-h])[.)]\s+", "", words)
    wanted = squeezed(words)
    tests: tuple[Callable[[PriceLine], bool], ...] = (
        lambda line: wanted in (squeezed(line.label), line.key),
        lambda line: wanted == squeezed(line.own or SYMBOL.sub("", line.section)),
        lambda line: wanted in map(squeezed, SYMBOL.findall(line.label)),
        lambda line: f" {_words(words)} " in f" {_words(line.label)} ",
        lambda line: wanted in squeezed(line.label),
        lambda line: wanted in line.key or wanted in squeezed(SYMBOL.sub("", line.name)),
    )
    fitting = next((found for test in tests if wanted and (found := list(filter(test, lines)))), [])
    if len(fitting) == 1:
        return fitting[0]
    labels = listed((f"“{line.label}”" for line in fitting or lines), 30)
    if fitting:
        raise Refused(f"“{words}” fits several lines: {labels}. Give one of those whole.")
    raise Refused(f"No line of the circular has “{words}” in its label. The lines are {labels}.")


def _words(text: str) -> str:
    return " ".join(re.findall(r"\d[\d.]*\d|\w+", tidy(text)))
