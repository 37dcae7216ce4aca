"""Amounts and lists in words.

num2words is not used: its Indian English stops short of a thousand crore.
"""

from collections.abc import Iterable
from decimal import Decimal

from pvc_desktop.notation.numbers import grouped, rounded

_SMALL = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven"),
    *("twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"),
)
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_STEPS = ((10_000_000, "crore"), (100_000, "lakh"), (1000, "thousand"), (100, "hundred"))


def _spell(number: int) -> str:
    for size, name in _STEPS:
        if number >= size:
            count, rest = divmod(number, size)
            return f"{_spell(count)} {name}" + (f" {_spell(rest)}" if rest else "")
    if number < 20:
        return _SMALL[number]
    tens, ones = divmod(number, 10)
    return _TENS[tens - 2] + (f"-{_SMALL[ones]}" if ones else "")


def in_words(amount: Decimal) -> str:
    """The size of an amount. Which way it is owed is for the caller to say."""
    whole, part = divmod(int(abs(rounded(amount)) * 100), 100)
    tail = f" and {_spell(part)} {'paisa' if part == 1 else 'paise'}" if part else ""
    return f"Rupees {_spell(whole)}{tail} only."


def counted(count: int, noun: str) -> str:
    return f"{grouped(Decimal(count))} {noun}{'' if count == 1 else 's'}"


def listed(things: Iterable[object], most: int = 1000) -> str:
    """A, B and C."""
    names = list(dict.fromkeys(map(str, things)))
    if len(names) > most:
        names[most:] = [f"{len(names) - most} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def letters(index: int) -> str:
    """A for 0, Z for 25, then AA."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def joined(*parts: str | None, by: str = " ") -> str:
    """Those that are not empty."""
    return by.join(filter(None, parts))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the other letters alone."""
    return text[:1].upper() + text[1:]
