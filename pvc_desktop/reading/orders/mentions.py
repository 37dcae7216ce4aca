"""The orders that a text speaks of: by a stored number, by the shape of this order's, or after a word for an order."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pvc_desktop.notation.codes import loosely, pieces, squeezed
from pvc_desktop.reading.orders.particulars import order_numbers

_YEAR = re.compile(r"(19|20)\d\d")
_TWO_YEARS = re.compile(r"(?:19|20)?(\d\d)[-–/](?:19|20)?(\d\d)")
_SHORTEST_SERIAL, _SHORTEST_TAIL, _SHORTEST_WITH_LETTERS, _SHORTEST_WITHOUT = 3, 4, 5, 8
_SAME_START = 3


class Mention(NamedTuple):
    """One that `is_alias` is like no stored number, and may be this order's other name, such as its letter of award."""

    number: str
    is_alias: bool = False


def _spaced(text: str) -> str:
    return f" {' '.join(pieces(text))} "


def _is_period(given: str) -> bool:
    years = _TWO_YEARS.fullmatch(given)
    return int(years[1]) + 1 == int(years[2]) if years else bool(_YEAR.fullmatch(given))


def _is_telling(number: str) -> bool:
    """Whether it is too long to stand in a text by chance."""
    bare = squeezed(number)
    return len(bare) >= (_SHORTEST_WITHOUT if bare.isdigit() else _SHORTEST_WITH_LETTERS) and not bare.isalpha()


def _shape(number: str) -> re.Pattern[str] | None:
    """The same letters with other figures. A number of figures alone keeps its length and its start."""
    parts = pieces(number)
    if not _is_telling(number) or (parts[1:] and sum(len(part) for part in parts if not part.isdigit()) < 2):
        return None
    if not parts[1:]:
        return re.compile(rf"(?<!\d){parts[0][:_SAME_START]}\d{{{len(parts[0]) - _SAME_START}}}(?!\d)")
    shape = r"[^\w\n]*".join(r"\d+(?!\d)" if part.isdigit() else re.escape(part) for part in parts)
    return re.compile(rf"(?i)(?<!\w){shape}")


def _fits(run: str, whole: str) -> bool:
    """The same, or its end: 24 for 2024, or 3456 for 4500123456."""
    return run == whole or (whole.endswith(run) and (len(run) >= _SHORTEST_TAIL or bool(_YEAR.fullmatch(whole))))


def _is_short_for(given: str, number: str) -> bool:
    """Each run of figures fits one of the number's, as in 147/24-25 for 147/2024-25."""
    runs, wholes = [run for run in loosely(given) if run.isdigit()], loosely(number)
    return bool(runs) and all(any(_fits(run, whole) for whole in wholes) for run in runs)


class Orders:
    """The stored `numbers`, as they are told from the `own` one that a sheet is read for."""

    def __init__(self, own: str, numbers: Sequence[str]) -> None:
        self.own, self._shape = own, _shape(own)
        self.numbers = list(dict.fromkeys([own, *numbers]))
        telling = {_spaced(each): each for each in reversed(self.numbers) if _is_telling(each)}
        self._telling = dict(sorted(telling.items(), key=lambda pair: -len(pair[0])))

    def in_full(self, text: str) -> list[str]:
        """The stored numbers in it, and those of this order's shape."""
        words, found = _spaced(text), []
        for spaced, number in self._telling.items():
            if spaced in words:
                found.append(number)
                words = words.replace(spaced, " | ")
        shaped = self._shape.findall(text) if self._shape else ()
        return [*found, *dict.fromkeys(each for each in shaped if _spaced(each) in words and not self._is_own(each))]

    def _is_own(self, given: str) -> bool:
        """Of one that has its shape. Each part must be in its own place, or a serial could pass for the year."""
        return loosely(given) == loosely(self.own)

    def _meant(self, given: str) -> list[str]:
        whole = [number for number in self.numbers if squeezed(number) == squeezed(given)]
        meant = whole or [number for number in self.numbers if _is_short_for(given, number)]
        return [self.own] if self.own in meant else meant

    def in_line(self, line: str) -> Iterator[Mention]:
        if in_full := self.in_full(line):
            yield from map(Mention, in_full)
            return
        for given in order_numbers(line):
            meant = self._meant(given)
            if meant == [self.own] or (len(squeezed(given)) >= _SHORTEST_SERIAL and not _is_period(given)):
                yield from map(Mention, meant) if meant else [Mention(given, is_alias=True)]

    def in_tab(self, name: str) -> list[Mention]:
        """A tab is often named by the serial alone."""
        is_serial = name.isdigit() and len(name) >= _SHORTEST_SERIAL and not _YEAR.fullmatch(name)
        return list(self.in_line(name)) or list(map(Mention, self._meant(name) if is_serial else ()))
