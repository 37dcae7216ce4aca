"""Strict reading of a table of keys, from TOML, JSON or a form.

Every fault is collected with its place, and a key that nothing asked for is a fault too. pydantic
would do much of this, but loading it would add a third to the window's start-up.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from pvc_desktop.errors import Faults, Refused, nearest
from pvc_desktop.notation import dates, numbers
from pvc_desktop.notation.months import Month, as_financial_year, read_month
from pvc_desktop.notation.numbers import plain, rounded
from pvc_desktop.notation.words import listed

T = TypeVar("T")
Data = dict[str, Any]
Reader = Callable[[object], T]
REQUIRED = "This is required."
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


class Fields:
    def __init__(self, data: Mapping[str, object], faults: Faults, place: str = "") -> None:
        self._data = data
        self._faults = faults
        self._place = place
        self._asked: set[str] = set()
        self._children: list[Fields] = []

    def place(self, key: str = "") -> str:
        return ".".join(part for part in (self._place, key) if part)

    def fault(self, message: str, key: str = "") -> None:
        self._faults.add(message, self.place(key))

    def has(self, key: str) -> bool:
        self._asked.add(key)
        value = self._data.get(key)
        return value is not None and not (isinstance(value, str) and not value.strip())

    def optional(self, key: str, read: Reader[T]) -> T | None:
        if self.has(key):
            try:
                return read(self._data[key])
            except Refused as refusal:
                for fault in refusal.faults:
                    self.fault(fault.text, key)
        return None

    def get(self, key: str, read: Reader[T], default: T) -> T:
        value = self.optional(key, read)
        return default if value is None else value

    def need(self, key: str, read: Reader[T], stand_in: T) -> T:
        """`stand_in` only lets reading go on to the other faults. The whole is then refused."""
        if not self.has(key):
            self.fault(REQUIRED, key)
        return self.get(key, read, stand_in)

    def also(self, check: Callable[[], object]) -> None:
        """Add what `check` refuses, but for places that are at fault already and so hold stand-ins."""
        try:
            check()
        except Refused as refusal:
            faulty = {f.place[: end.start()] for f in self._faults for end in re.finditer(r"^|[.\[]|$", f.place)}
            for fault in refusal.faults:
                if self.place(fault.place) not in faulty:
                    self.fault(fault.text, fault.place)

    def table(self, key: str) -> "Fields":
        return self._child(self.get(key, a_table, {}), key)

    def tables(self, key: str) -> list["Fields"]:
        found = self.optional(key, list_of(a_table)) or ()
        return [self._child(data, f"{key}[{number}]") for number, data in enumerate(found, 1)]

    def _child(self, data: Mapping[str, object], key: str) -> "Fields":
        self._children.append(Fields(data, self._faults, self.place(key)))
        return self._children[-1]

    def _known(self) -> dict[str, str]:
        known = {key: child._place for child in self._children for key in child._asked}
        return known | dict.fromkeys(self._asked, self._place)

    def report_unknown(self, elsewhere: Mapping[str, str] | None = None) -> None:
        if self._children or not self._asked.issuperset(self._data):
            elsewhere = {**(elsewhere or {}), **self._known()}
        for key in self._data:
            if key not in self._asked:
                hint = "" if self._faults.are_many else nearest(key, sorted(self._asked), cutoff=0)
                if elsewhere and key in elsewhere:
                    table = re.sub(r"\[\d+\]", "", elsewhere[key])
                    hint = f" It belongs {f'under [{table}]' if table else 'at the top of the file'}."
                self.fault(f"This key is not known.{hint}", key)
        for child in self._children:
            child.report_unknown(elsewhere)


@contextmanager
def reading(data: Mapping[str, object]) -> Iterator[Fields]:
    """Read `data` inside the block. Leaving it refuses, if anything was wrong."""
    faults = Faults()
    fields = Fields(data, faults)
    yield fields
    fields.report_unknown()
    faults.refuse()


def _wrong(value: object, wanted: str) -> Refused:
    shown = "A table" if isinstance(value, dict) else "A list" if isinstance(value, list) else f"“{value}”"
    return Refused(f"{shown} is not {wanted}.")


def text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise _wrong(value, "text")
    return _CONTROL.sub(" ", str(value).replace("\r\n", "\n")).strip()


def line(value: object) -> str:
    return " ".join(text(value).split())


def number(value: object) -> Decimal:
    if isinstance(value, str):
        return numbers.read_number(value)
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise _wrong(value, "a number")
    return numbers.checked(Decimal(value))


def amount(value: object) -> Decimal:
    """Rupees, either way."""
    if (found := number(value)) != rounded(found):
        raise Refused(f"{plain(found)} has a fraction of a paisa.")
    return found


def positive(value: object) -> Decimal:
    return numbers.positive(number(value))


def not_negative(value: object) -> Decimal:
    if (found := number(value)) < 0:
        raise Refused(f"It cannot be negative, and is {numbers.plain(found)}.")
    return found


def price(value: object) -> Decimal:
    return numbers.as_price(number(value))


def percent(most: int) -> Reader[Decimal]:
    def read(value: object) -> Decimal:
        found = not_negative(value.strip().removesuffix("%") if isinstance(value, str) else value)
        if found > most:
            raise Refused(f"{numbers.plain(found)}% is more than {most}%.")
        return found

    return read


def whole(least: int, most: int) -> Reader[int]:
    def read(value: object) -> int:
        found = not_negative(value)
        if found != int(found) or not least <= found <= most:
            raise _wrong(value, f"a whole number from {least} to {most}")
        return int(found)

    return read


def day(value: object) -> date:
    if isinstance(value, str):
        return dates.read_date(value)
    if isinstance(value, datetime) or not isinstance(value, date):
        raise _wrong(value, "a date alone, such as 2017-05-31")
    return dates.checked(value)


def month(value: object) -> Month:
    return read_month(line(value.isoformat() if isinstance(value, date) else value))


def financial_year(value: object) -> int:
    first = as_financial_year(line(value))
    if first is None:
        raise _wrong(value, "a financial year, such as 2024-25")
    return first


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise _wrong(value, "true or false")
    return value


def one_of(choices: Collection[str]) -> Reader[str]:
    def read(value: object) -> str:
        if (found := line(value).lower()) not in choices:
            raise Refused(f"“{found}” is not a choice here. The choices are {listed(choices)}.")
        return found

    return read


def a_table(value: object) -> Mapping[str, object]:
    if not isinstance(value, dict):
        raise _wrong(value, "a table")
    return value


def list_of(read: Reader[T]) -> Reader[tuple[T, ...]]:
    def read_all(value: object) -> tuple[T, ...]:
        if not isinstance(value, list | tuple):
            raise _wrong(value, "a list")
        return tuple(map(read, value))

    return read_all


def map_of(read: Reader[T]) -> Reader[dict[str, T]]:
    def read_all(value: object) -> dict[str, T]:
        found, faults = {}, []
        for key, each in a_table(value).items():
            try:
                found[key] = read(each)
            except Refused as refusal:
                faults.append(f"{key}: {refusal}")
        if faults:
            raise Refused(*faults)
        return found

    return read_all


def stated(**keys: object) -> Data:
    """A table for writing, without the keys that say nothing."""
    return {k: v for k, v in keys.items() if v is not None and v is not False and v not in ("", [], {})}
