"""A sheet that speaks of another order than the one that it is read for is asked about.

A section's title stands over its rows, and a narration or a total under them. So which rows a line speaks of is never
guessed: the question is about the whole sheet, unless the number stands in the rows themselves.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.reading.orders.matching import SheetTable
from pvc_desktop.reading.orders.mentions import Mention, Orders
from pvc_desktop.reading.orders.particulars import line_of
from pvc_desktop.reading.orders.queries import LEAVE_OUT, OUT, STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named
from pvc_desktop.reading.sheets.cells import text_of

_CHOICES = {STAND: "They are all of this contract", **LEAVE_OUT}
_ADVICE = "If all are of this contract, give --accept. If not, keep to those that are, by --sheet or --map."
_MOST_NAMED = 4


def _cause(others: Sequence[str], orders: Orders, says: str, how: str) -> Cause:
    """Rows that name a stored order are taken only on a fresh answer, since they may be claimed under it too."""
    names = f"{says} the order {listed(others, _MOST_NAMED)}, but this contract is {orders.own}."
    key, fleeting = " ".join(sorted(map(squeezed, others))), STAND if set(others) & set(orders.numbers) else ""
    return Cause(f"order {key}", joined(names, how, "In doubt:"), {}, _CHOICES, _ADVICE, fleeting=fleeting)


def _around(found: SheetRows, table: SheetTable, orders: Orders) -> dict[str, str]:
    """Each other order that the tab and the lines around the rows name, with where it first stands."""
    heads = [(mention, "The tab") for mention in orders.in_tab(table.sheet.name)]
    below: list[tuple[Mention, str]] = []
    for row in (row for row in found.idle if row.table is table):
        mentions = (each for line in line_of(row.whole).splitlines() for each in orders.in_line(line))
        (heads if row.at < table.top else below).extend((each, f"Row {row.at + 1}") for each in mentions)
    if any(mention.number == orders.own for mention, _ in heads):
        heads = [(mention, place) for mention, place in heads if not mention.is_alias]
    others: dict[str, str] = {}
    for mention, place in (*heads, *below):
        if mention.number != orders.own:
            others.setdefault(mention.number, place)
    return others


def _within(table: SheetTable, rows: Sequence[SheetRow], orders: Orders) -> Iterator[tuple[SheetRow, str, list[str]]]:
    """Each row that names orders in a column that is not otherwise used, with that column's name."""
    used = {column.at for column in table.fields.values()} | table.checks.keys()
    for column in (column for column in table.columns if column.at not in used):
        texts = [(row, text_of(cell)) for row in rows if (cell := row.under(column)) and not isinstance(cell, date)]
        distinct = dict.fromkeys(text for _, text in texts)
        if orders.in_full("\n".join(distinct)):
            named = {text: orders.in_full(text) for text in distinct}
            yield from ((row, column.name, named[text]) for row, text in texts if named[text])


def _doubts(found: SheetRows, rows: Sequence[SheetRow], orders: Orders) -> Iterator[tuple[Cause, list[SheetRow]]]:
    table, own = rows[0].table, orders.own
    by_column = defaultdict[tuple[str, tuple[str, ...]], list[SheetRow]](list)
    told: set[int] = set()
    for row, heading, named in _within(table, rows, orders):
        told.add(row.at)
        if others := tuple(each for each in named if each != own):
            by_column[heading, others].append(row)
    for (heading, others), its_rows in by_column.items():
        how = "If that column gives each row's order, match it." if found.kind == "lots" else ""
        yield _cause(others, orders, f"“{heading}” names", how), its_rows
    if (untold := [row for row in rows if row.at not in told]) and (places := _around(found, table, orders)):
        how = "If it mixes orders, add a column for the order." if found.kind == "lots" else ""
        yield _cause(list(places), orders, f"{next(iter(places.values()))} names", how), untold


def of_this_order(found: SheetRows, rows: Sequence[SheetRow], number: str, numbers: Sequence[str]) -> list[SheetRow]:
    """Without those that the user leaves out. A row that is matched to a contract is not asked about."""
    orders, left_out = Orders(number, numbers), set[int]()
    for table in found.tables:
        unnamed = [row for row in rows if row.table is table and not row.has("contract")]
        for cause, its_rows in _doubts(found, unnamed, orders) if unnamed else ():
            tab = table.sheet.name if found.tables[1:] else ""
            if found.queries.ask(number, cause, tab, joined(tab, rows_named(its_rows), by=", ")) == OUT:
                left_out.update(map(id, its_rows))
    return [row for row in rows if id(row) not in left_out]
