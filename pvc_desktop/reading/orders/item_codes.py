"""Codes for the items that a bill leaves without one of their own, and the headings that they stand under."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

from pvc_desktop.errors import Routine
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import joined, letters
from pvc_desktop.pricing.contract import Item
from pvc_desktop.reading.orders.figures import amount_in, figure
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows


def under_headings(found: SheetRows) -> Iterator[tuple[SheetRow, SheetRow | None]]:
    """Each item's row, with the title of its section. A total ends a section."""
    for table in found.tables:
        items = {row.at: row for row in found.rows if row.table is table}
        others = {row.at: row for row in found.idle if row.table is table and row.at > table.last}
        heading = None
        for at, row in sorted((items | others).items()):
            if at in items:
                yield row, heading
            else:
                is_total = row.says_total and any(map(amount_in, row.whole[1:]))
                heading = None if is_total else row


def give_codes(found: SheetRows, stored: Mapping[str, Item], one_of_several: bool) -> None:
    _letter_sub_items(found)
    _number_rows(found, stored)
    _keep_sheets_apart(found, stored, one_of_several)
    times = Counter(row.cells.get("other_code") for row in found.rows)
    for row in (row for row in found.rows if times[row.cells.get("other_code")] > 1 and row.has("other_code")):
        row.cells["other_code"] = ""


def _letter_sub_items(found: SheetRows) -> None:
    """Unnumbered rows that follow a numbered heading at once."""
    parent, so_far = None, 0
    last: SheetRow | None = None
    for row, heading in under_headings(found):
        if heading is not last:
            last, parent, so_far = heading, heading if heading and heading.has("code") else None, 0
        if row.has("code") or not row.has("description"):
            parent = None
        elif parent:
            row.cells["code"] = f"{parent.cells['code'].rstrip('.')}({letters(so_far).lower()})"
            row.cells["description"] = joined(parent.cells.get("description"), row.cells["description"], by=": ")
            so_far += 1


def _number_rows(found: SheetRows, stored: Mapping[str, Item]) -> None:
    """An item that is stored is known again by its description, wherever its row has moved to."""
    rows = [
        row for row in found.rows if "code" not in row.cells and row.has("description") and "code" not in row.table.ties
    ]
    described: dict[str, list[str]] = {}
    for item in stored.values() if rows else ():
        described.setdefault(tidy(item.description), []).append(item.code)
    free = (code for code in map(str, count(1)) if code not in stored)
    for row in rows:
        known = described.get(tidy(row.cells["description"]))
        row.cells["code"] = known.pop(0) if known else next(free)
    if rows:
        found.notes.append(Routine("No column has the items' codes, so they are numbered by their rows."))


def _keep_sheets_apart(found: SheetRows, stored: Mapping[str, Item], one_of_several: bool) -> None:
    """Where sheets give one code to different items. The same item in two sheets stays a fault."""
    coded = [(row, f"{row.table.sheet.name}/{row.cells['code']}") for row in found.rows if row.has("code")]
    first: dict[str, SheetRow] = {}
    by_words = by_price = False
    for row in (row for row, apart in coded if apart not in stored):
        other, item = first.setdefault(row.cells["code"], row), stored.get(row.cells["code"])
        if other.table is not row.table:
            by_words |= row.cells.get("description") != other.cells.get("description")
            by_price |= not item and row.cells.get("price") != other.cells.get("price")
        elif one_of_several and item and item.description and row.has("description"):
            is_repriced = figure(row.cells.get("price", "")) != item.price
            by_words |= is_repriced and tidy(row.cells["description"]) != tidy(item.description)
    for row, apart in coded:
        if by_words or by_price or apart in stored:
            row.cells["code"] = row.plain["code"] = apart
    note = "The sheets number their items alike, so these codes start with their sheet's name."
    if by_words:
        found.notes.append(Routine(note))
    elif by_price:
        found.notes.append(f"{note} Only their rates differ: if one sheet replaces another, read only that one.")
