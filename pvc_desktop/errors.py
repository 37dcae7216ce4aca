"""The errors that a user is meant to read. Any other exception is a bug."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

MOST_LISTED = 50
MOST_SOUGHT = 1000
_PARTICULARS = re.compile(r"“[^”]*”|\S*\d\S*")


class Fault(NamedTuple):
    """One cause, and the cell, key or form field where it lies."""

    text: str
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


class Routine(str):
    """A note that only says what was done. Any other note is a warning, which `--strict` refuses."""


class Unmatched(Routine):
    """A note that a harmless column was skipped. A preview shows that beside the column itself."""


class Caution(str):
    """A warning, in a list with faults or notes. It is never cut off."""


def readable(messages: Sequence[object], most: int = MOST_LISTED) -> list[str]:
    """The first of a long list, and how many more there are. Each kind of fault is shown at least once."""
    shown, kinds = [], set[str]()
    for at, message in enumerate(messages):
        kind = _PARTICULARS.sub("", message.text) if isinstance(message, Fault) else ""
        if at < most or isinstance(message, Caution) or (kind and kind not in kinds and len(kinds) < most):
            shown.append(str(message))
        kinds.add(kind)
    rest = len(messages) - len(shown)
    return [*shown, *([f"And {rest:,} more."] if rest else [])]


class Refused(Exception):
    """A request that was not carried out, with every cause. Nothing was changed."""

    def __init__(self, *faults: Fault | str) -> None:
        self.faults = tuple(dict.fromkeys(Fault(f) if isinstance(f, str) else f for f in faults))
        super().__init__("\n".join(readable(list(dict.fromkeys(faults)))))


class Ambiguous(Refused):
    """A file that can be read in two ways. The window asks the question; the command refuses."""

    def __init__(self, key: str, question: str, choices: Mapping[str, str], advice: str) -> None:
        super().__init__(f"{question} {advice}")
        self.key = key
        self.question = question
        self.choices = choices


class Faults(list[Fault]):
    """Collects causes, so that all of them are reported in one pass."""

    def add(self, text: str, place: str = "") -> None:
        self.append(Fault(text, place))

    def once(self, fault: Fault) -> None:
        """For a fault that each of many rows would find."""
        if fault not in self:
            self.append(fault)

    @contextmanager
    def at(self, place: str = "") -> Iterator[None]:
        """Note a refusal from inside the block under `place`, and carry on."""
        try:
            yield
        except Refused as refusal:
            for fault in refusal.faults:
                self.add(fault.text, ".".join(part for part in (place, fault.place) if part))

    @property
    def are_many(self) -> bool:
        """Past this many, nobody will read the next, so no time is spent on wording it well."""
        return len(self) >= MOST_SOUGHT

    def refuse(self) -> None:
        if self:
            raise Refused(*self)


def refuse_warnings(strict: bool, warnings: Iterable[object]) -> None:
    """For `--strict`, under which whatever would be a warning stops the command."""
    if strict and (texts := [Caution(warning) for warning in warnings if warning]):
        raise Refused(*texts, Caution("Nothing was changed, because of --strict."))


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """A sentence that offers the closest known spelling, or nothing."""
    return _nearest(word[:200], tuple(known), cutoff)


@lru_cache(maxsize=256)
def _nearest(word: str, known: tuple[str, ...], cutoff: float) -> str:
    spellings = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return f" Did you mean “{spellings[close[0]]}”?" if close else ""
