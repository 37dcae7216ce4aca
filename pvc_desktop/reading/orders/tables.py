"""Finds the tables of items or lots in a workbook, by their rows of headings."""

from collections.abc import Sequence

from pvc_desktop.errors import Routine
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.matching import MOST_COLUMNS, Matching, SheetTable
from pvc_desktop.reading.orders.vocabulary import surest_field
from pvc_desktop.reading.sheets.cells import Cell, Sheet, is_wording, label, text_of, unreadable
from pvc_desktop.reading.sheets.month_cells import is_dated

_MOST_TITLES = 50


def known_in(row: Sequence[Cell], matching: Matching) -> set[str]:
    """The fields that these cells are headings for."""
    meanings = (matching.meanings(cell) for cell in row[:MOST_COLUMNS] if isinstance(cell, str) and cell)
    return {each[0][1] for each in meanings if each}


def _has_keys(row: Sequence[Cell], matching: Matching) -> bool:
    """A row that heads a lot and an item by their surest names is the row of headings, whatever else there is."""
    names = {matching.chosen.get(label(cell), surest_field(text_of(cell))) for cell in row[:100]}
    return matching.vocabulary.kind == "lots" and {"lot", "item"} <= names


def _top(sheet: Sheet, matching: Matching) -> int | None:
    """The row with most known headings or, where none is known, the first that has as many words as any."""
    rows = dict(enumerate(sheet.rows[:_MOST_TITLES]))
    if (keyed := next((at for at, row in rows.items() if _has_keys(row, matching)), None)) is not None:
        return keyed
    worded = {at: sum(is_wording(cell) and not is_dated(cell) for cell in row[:100]) for at, row in rows.items()}
    most = max(worded.values(), default=0)
    known = {at: len(known_in(rows[at], matching)) for at in rows if worded[at] >= max(2, most // 2)}
    best = max(known.values(), default=0)
    return next((at for at in known if (known[at] == best if best > 1 else worded[at] == most)), None)


def find_tables(sheets: Sequence[Sheet], matching: Matching) -> tuple[list[SheetTable], list[str]]:
    """The complete tables or else the likeliest, and notes of the sheets that are skipped."""
    kind = matching.vocabulary.kind
    found = [SheetTable(sheet, top, matching) for sheet in sheets if (top := _top(sheet, matching)) is not None]
    if not found:
        example = "lot, item and quantity" if kind == "lots" else "code, description and price"
        raise unreadable(sheets, f"This is not a file of {kind}: it needs a row of headings, such as {example}.")
    tables = [table for table in found if _has_keys(table.sheet.rows[table.top], matching)]
    if not any(table.is_complete for table in tables):
        tables = [table for table in found if table.is_complete or table in tables]
    if not tables:
        best = max(found, key=lambda table: len(table.fields))
        tables = [table for table in found if table.sheet.rows[table.top] == best.sheet.rows[best.top]]
    notes = []
    for sheet in sheets:
        if not any(sheet.rows):
            notes += sheet.notes
        elif not any(table.sheet is sheet for table in tables):
            note = f"The sheet “{sheet.name}” has no headings for {kind}, and was skipped."
            has_figures = any(figure(cell) is not None for row in sheet.rows for cell in row)
            notes.append(note if has_figures else Routine(note))
    return tables, notes
