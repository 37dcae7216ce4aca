"""Which contract a row of a register is of."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields
from pvc_desktop.notation.codes import pieces
from pvc_desktop.notation.words import listed
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named


def _contract_named(row: SheetRow, numbers: Sequence[str]) -> str | None:
    """Whatever its case and punctuation, and with or without “dt. 20.07.2017” or “Amdt 2” after it."""
    text = fields.line(row.cells["contract"])
    if exact := [number for number in (text, row.plain["contract"]) if number in numbers]:
        return exact[0]
    for each in (text, re.sub(r"(?i)[ ,]+(dt|dtd|dated|amdt|amendment)\b.*", "", text)):
        if alike := [number for number in numbers if pieces(number) == pieces(each)]:
            if alike[1:]:
                raise Refused(f"“{text}” could be the contract {' or '.join(alike)}.")
            return alike[0]
    return None


def sorted_out(
    found: SheetRows, rows: Iterable[SheetRow], numbers: Sequence[str]
) -> tuple[dict[str, list[SheetRow]], list[SheetRow]]:
    """The rows of each known contract, with "" for those that name none, and the rest."""
    known: dict[str, list[SheetRow]] = defaultdict(list)
    unknown: list[SheetRow] = []
    named: dict[str, str | None] = {"": ""}
    for row in rows:
        text = row.cells.get("contract", "")
        if "contract" in row.broken:
            found.faults.append(row.broken["contract"])
            continue
        with found.faults.at(row.place("contract")):
            if text not in named:
                named[text] = _contract_named(row, numbers)
            number = named[text]
            (unknown if number is None else known[number]).append(row)
    return known, unknown


def numbers_in(rows: Iterable[SheetRow]) -> str:
    return listed((row.cells["contract"] for row in rows), 30)


def is_akin(row: SheetRow, number: str) -> bool:
    """Whether the row's contract is this one with something after it, such as an amendment."""
    return pieces(row.cells["contract"])[: len(pieces(number))] == pieces(number)


def warn_of_unknown(found: SheetRows, rows: Sequence[SheetRow], number: str) -> None:
    if rows:
        advice = rows[0].table.how_to_match([rows[0].table.fields["contract"]], "")
        found.notes.append(f"No contract is stored as {numbers_in(rows)}. If every row is of {number}, {advice}.")


def own_rows(found: SheetRows, number: str, numbers: Sequence[str]) -> tuple[list[SheetRow], dict[str, list[SheetRow]]]:
    """The rows of this contract, and those of each other that is stored."""
    known, unknown = sorted_out(found, found.rows, numbers)
    unnamed = known.pop("", [])
    own = {id(row) for row in known.pop(number, []) + unnamed}
    others = unknown + [row for rows in known.values() for row in rows]
    found.skip(others, f"of other contracts ({numbers_in(others)})")
    warn_of_unknown(found, [row for row in unknown if is_akin(row, number)], number)
    if blank := [row for row in unnamed if others and row.cells.get("contract") == ""]:
        found.notes.append(f"No contract is named in {rows_named(blank)}, so {number} is taken.")
    if others and not own:
        found.faults.add(f"No row is of the contract {number}. The rows are of {numbers_in(others)}.")
    return [row for row in found.rows if id(row) in own], known
