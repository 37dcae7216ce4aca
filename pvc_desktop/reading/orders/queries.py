"""Questions about rows that a sheet's own figures do not account for. Rows with one cause are one question."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pvc_desktop.errors import Routine
from pvc_desktop.notation.words import capitalised, joined, listed

STAND, OUT, ACT = "stand", "out", "act"
LEAVE_OUT = {OUT: "Leave the rows out"}
_MOST_NAMED = 8


class Cause(NamedTuple):
    """An answer among the `actions` holds for later rows too, and one among the `choices` only for these.

    `--accept` gives the first choice. `advice` is for the command, which only notes a cause that `is_minor`.
    A `fleeting` answer is not remembered for the next import.
    """

    key: str
    text: str
    actions: Mapping[str, str] = {}
    choices: Mapping[str, str] = {STAND: "Take the rows as they stand", **LEAVE_OUT}
    advice: str = "If the rows are right, give --accept."
    proposed: str = ""
    is_minor: bool = False
    fleeting: str = ""


@dataclass
class Query:
    """`asked` has the words for each row, by the key under which its answer is kept."""

    scope: str
    cause: Cause
    answer: str
    asked: dict[str, str] = field(default_factory=dict)

    @property
    def offered(self) -> dict[str, str]:
        return {**self.cause.actions, **self.cause.choices}

    @property
    def text(self) -> str:
        return f"{self.cause.text} {capitalised(listed(self.asked.values(), _MOST_NAMED))}."

    def answered(self, answer: str) -> dict[str, str]:
        """What to keep for it. An empty answer withdraws the last one."""
        is_action = answer in self.cause.actions
        kept = dict.fromkeys(self.asked, "" if is_action else answer)
        if is_action or not answer:
            kept[f"{self.scope}|{self.cause.key}"] = answer
        return kept


@dataclass
class Queries:
    answers: Mapping[str, str] = field(default_factory=dict)
    scripted: bool = False
    accept: bool = False
    _asked: dict[tuple[str, str, str], Query] = field(default_factory=dict)

    def ask(self, scope: str, cause: Cause, fact: str, words: str) -> str:
        """The answer, or "" while there is none. `scope` is the contract, and `fact` changes when the row does."""
        general = f"{scope}|{cause.key}"
        own = f"{general}|{fact}"
        known = (self.answers.get(key, "") for key in (own, general))
        answer = next((each for each in known if each in cause.actions or each in cause.choices), cause.proposed)
        if not answer and self.accept:
            answer = next(iter(cause.choices))
        asked = self._asked.setdefault((scope, cause.key, answer), Query(scope, cause, answer)).asked
        asked[own] = joined(asked.get(own), words, by=", ")
        return answer

    @property
    def all(self) -> list[Query]:
        return list(self._asked.values())

    @property
    def open(self) -> list[Query]:
        """Those that the window waits for."""
        return [] if self.scripted else [query for query in self.all if not query.answer]

    @property
    def lasting(self) -> dict[str, str]:
        """The answers to remember."""
        fleeting = {key for query in self.all if query.answer == query.cause.fleeting for key in query.asked}
        return {key: "" if key in fleeting else answer for key, answer in self.answers.items()}

    @property
    def notes(self) -> list[str]:
        found: list[str] = []
        for query in self.all:
            if query.answer:
                found.append(Routine(f"{query.text} Answered: “{query.offered[query.answer]}”."))
            elif self.scripted:
                found.append(Routine(query.text) if query.cause.is_minor else joined(query.text, query.cause.advice))
        return found
