"""Holds a sheet's sub-totals and totals against the rows that were read."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO, grouped, rounded
from pvc_desktop.reading.orders.figures import GST_RATES, amount_in, is_close
from pvc_desktop.reading.orders.matching import SheetColumn, SheetTable
from pvc_desktop.reading.orders.queries import STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows

_BROUGHT = re.compile(r"brought|\bb/[fo]\b|opening|previous|last month")
_MOST_ADDED = 5
_DIFFERS = Cause(
    "total",
    "A total differs from the rows above it, so a row may be missing, doubled or mistyped.",
    choices={STAND: "The rows are right, and the total is not"},
)


class _Mark(NamedTuple):
    """The running sums at a row that is not counted, where a section may start. `added` counts taxes and the like."""

    rows: int
    whole: Decimal
    net: Decimal
    added: int


def _signed_sums(added: Sequence[Decimal]) -> Iterator[Decimal]:
    if added[_MOST_ADDED:]:
        return iter((ZERO, sum(added, ZERO)))
    return (sum(parts, ZERO) for parts in product(*((ZERO, each, -each) for each in added)))


def _adds_up(shown: Decimal, start: _Mark, end: _Mark, added: Sequence[Decimal], per_row: Decimal) -> bool:
    within = per_row * max(1, end.rows - start.rows)
    sums = {end.whole - start.whole, end.net - start.net}
    extras = added[start.added :]
    return any(is_close(each + extra, shown, within) for extra in _signed_sums(extras) for each in sums) or any(
        is_close(each * (rate + itself) / 100, shown, within)
        for each in sums
        for rate in GST_RATES
        for itself in (0, 100)
        if per_row == 1
    )


def tie_totals(
    found: SheetRows,
    table: SheetTable,
    column: SheetColumn,
    sign: Callable[[SheetRow], int] = lambda row: 1,
    per_row: Decimal = Decimal(1),
) -> bool:
    """Whether the sheet has a total of all its rows, and every total ties. The rest are asked about.

    A total is of some run of rows that ends at it, with any taxes and premiums among them. It may count cancelled rows
    and credit notes as they are written, or by their `sign`.
    """
    counted = {row.at: row for row in found.rows if row.table is table}
    others = {row.at: row for row in found.idle if row.table is table and row.at > table.last}
    if not any(amount_in(row.under(column)) for row in others.values()):
        return False
    now = _Mark(0, ZERO, ZERO, 0)
    marks, has_whole, all_tie = [now], False, True
    added: list[Decimal] = []
    earlier: set[Decimal] = set()
    for at, row in sorted((counted | others).items()):
        shown = amount_in(row.under(column)) or ZERO
        if at in counted:
            net = shown if (way := sign(row)) > 0 else way * abs(shown)
            now = _Mark(now.rows + 1, now.whole + shown, now.net + net, now.added)
            continue
        starts = (marks[0], *marks[:0:-1]) if shown else ()
        if start := next((each for each in starts if _adds_up(shown, each, now, added, per_row)), None):
            has_whole = has_whole or now.rows - start.rows == len(counted)
            if not row.says_total or shown < now.net - start.net - per_row * now.rows:
                added.append(shown)
        elif shown and shown not in earlier:
            if row.says_total and now.rows and not _BROUGHT.search(row.words):
                last = next(mark for mark in reversed(marks) if mark.rows < now.rows)
                nearest = min((now.net - last.net, now.net), key=lambda each: abs(each - shown))
                stated, summed = (grouped(rounded(each, 3)) for each in (shown, nearest))
                detail = f"{stated} under “{column.name}”, where they come to {summed}"
                found.ask("", _DIFFERS, row, detail)
                all_tie = False
            else:
                added.append(shown)
        earlier.add(shown)
        now = now._replace(added=len(added))
        if now != marks[-1]:
            marks.append(now)
    return has_whole and all_tie
