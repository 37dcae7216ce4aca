"""The order that a sheet's tab, titles and sections name. Rows under another order's number are asked about."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pvc_desktop.notation.codes import loosely, pieces, squeezed
from pvc_desktop.notation.words import listed
from pvc_desktop.reading.orders.matching import SheetTable
from pvc_desktop.reading.orders.particulars import line_of, order_numbers
from pvc_desktop.reading.orders.queries import LEAVE_OUT, OUT, STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named

_SHORTEST_SERIAL, _SHORTEST_UNLABELLED = 3, 5


def orders_meant(given: str, numbers: Sequence[str]) -> list[str]:
    """By the whole number, or else by its serial, as in “PO 4471”."""
    if whole := [number for number in numbers if squeezed(number) == squeezed(given)]:
        return whole
    is_serial = given.isdigit() and len(given) >= _SHORTEST_SERIAL
    return [number for number in numbers if is_serial and loosely(number)[-1:] == loosely(given)]


def _spaced(text: str) -> str:
    return f" {' '.join(pieces(text))} "


class _Orders:
    """The stored `numbers`, and the one among them that a sheet is read for."""

    def __init__(self, own: str, numbers: Sequence[str]) -> None:
        self._own, self._numbers = own, list(dict.fromkeys([own, *numbers]))
        self._long = {_spaced(each): each for each in self._numbers if len(squeezed(each)) >= _SHORTEST_UNLABELLED}

    def _meant(self, given: str) -> list[str]:
        meant = orders_meant(given, self._numbers)
        return [self._own] if self._own in meant else meant

    def named_in(self, line: str) -> list[str]:
        """Any number after a word for an order, or else a stored one that stands there without it."""
        if labelled := order_numbers(line):
            return [number for given in labelled for number in self._meant(given) or [given]]
        words = _spaced(line)
        within = [each for each in self._long if each in words]
        longest = [each for each in within if not any(each != other and each in other for other in within)]
        return [self._long[each] for each in longest] or self._meant(line)

    def strangers(self, named: Sequence[str]) -> tuple[str, ...]:
        """An unknown number beside the order's own is another name for it, such as its letter of award."""
        others = (each for each in named if each != self._own and (each in self._numbers or self._own not in named))
        return tuple(dict.fromkeys(others))


def _headed(found: SheetRows, table: SheetTable, orders: _Orders) -> Iterator[tuple[SheetRow, tuple[str, ...]]]:
    """Each row, with the other orders that the nearest lines above it name."""
    idle = {row.at for row in found.idle if row.table is table}
    pending = orders.named_in(table.sheet.name)
    strangers: tuple[str, ...] = ()
    for row in sorted((row for row in (*found.idle, *found.rows) if row.table is table), key=lambda row: row.at):
        if row.at not in idle:
            strangers, pending = orders.strangers(pending) if pending else strangers, []
            yield row, strangers
        elif row.at < table.top or not row.says_total:
            pending += (number for line in line_of(row.whole).splitlines() for number in orders.named_in(line))


def of_this_order(found: SheetRows, rows: Sequence[SheetRow], number: str, numbers: Sequence[str]) -> list[SheetRow]:
    """Without those that the user leaves out. A row that gives its own contract is not asked about."""
    orders, unnamed = _Orders(number, numbers), {id(row) for row in rows if not row.has("contract")}
    doubted = defaultdict[tuple[str, ...], list[SheetRow]](list)
    for table in found.tables if unnamed else ():
        for row, strangers in _headed(found, table, orders):
            if strangers and id(row) in unnamed:
                doubted[strangers].append(row)
    left_out: set[int] = set()
    for strangers, its_rows in doubted.items():
        named = listed(strangers)
        cause = Cause(
            f"order {squeezed(named)}",
            f"The sheet puts these rows under the order {named}, but this contract is {number}.",
            choices={STAND: "They are of this contract", **LEAVE_OUT},
            advice="If they are of this contract, give --accept.",
        )
        words = rows_named(its_rows)
        if len(found.tables) > 1 and len({row.table.sheet.name for row in its_rows}) == 1:
            words = f"{its_rows[0].table.sheet.name}, {words}"
        if found.queries.ask(number, cause, "", words) == OUT:
            left_out.update(map(id, its_rows))
    return [row for row in rows if id(row) not in left_out]
