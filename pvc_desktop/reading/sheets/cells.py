"""Sheets of cells, whatever file they came from, and the values that people put in them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from pvc_desktop.errors import Ambiguous, Fault, Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import plain, read_number
from pvc_desktop.notation.words import capitalised, letters, listed

Cell = str | float | date
Answers = dict[str, str]
Position = tuple[int, int]

ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!)|Err:\d{3}")
_MISSING = re.compile(r"|-+|\.+|#?n[./ ]*a\.?|nil|not available")
_PROVISIONAL = re.compile(r"\s*(\*+|[(\[]\s*p(?:rov(?:isional)?)?\.?\s*[)\]]|(?<=[\d ])p(?:rov(?:isional)?\.?)?)$")
_FIGURE_ALONE = re.compile(r"(₹|rs\.?|inr)? ?-?\d[\d,.]*( ?[a-z]{1,6}\.?|/-)?", re.IGNORECASE)
_FINAL = re.compile(r"\s*\(\s*f(?:inal)?\s*\)$")


class Broken(str):
    """An error cell, or a formula with no stored result. It is refused wherever it would be used."""

    @property
    def problem(self) -> str:
        if self == NO_RESULT:
            return "The cell has a formula with no stored result. Open the file in Excel and save it again."
        return f"The cell shows the error {self}. Correct its formula, or type the value."


NO_RESULT = Broken("=?")


@dataclass(frozen=True)
class Sheet:
    """Rows may differ in length. A text file is one sheet with no name, and a hidden sheet has no rows.

    In `rows` a merged cell is only in its first place, so that a title is seen once. `covered` leads there from
    its other places. `shown` gives a number as the format of its place shows it, or "". Only a hidden sheet has
    `unhidden`, which reads it in full.
    """

    name: str
    rows: list[list[Cell]]
    covered: Mapping[Position, Position] = field(default_factory=dict)
    hidden_rows: Sequence[int] = ()
    hidden: bool = False
    values_only: bool = False
    shown: Callable[[float, Position], str] | None = field(default=None, compare=False)
    unhidden: Callable[[], "Sheet"] | None = field(default=None, compare=False)

    def at(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if 0 <= column < len(cells) else ""

    def first_of(self, row: int, column: int) -> Position:
        """Where the merged cell that covers this place starts, or else the place itself."""
        return self.covered.get((row, column), (row, column))

    def value(self, row: int, column: int) -> Cell:
        """A merged cell's value holds for every row that it covers."""
        return self.at(self.first_of(row, column)[0], column)

    def code(self, row: int, column: int) -> Cell:
        """A number that is a code is the text that its format shows: 1.10, or 007."""
        cell = self.at(row, column)
        return (self.shown(cell, (row, column)) or cell) if self.shown and isinstance(cell, float) else cell

    @property
    def notes(self) -> list[str]:
        """What someone who looks at the workbook would not see."""
        if self.hidden:
            return [f"The hidden sheet “{self.name}” was skipped."]
        if self.values_only:
            return [
                f"{self.name}: the formats are damaged, so merged cells and hidden rows cannot be told. Check them."
            ]
        numbers = listed((str(row + 1) for row in self.hidden_rows), 10)
        if len(self.hidden_rows) > 1:
            return [f"{self.name}: rows {numbers} are hidden, and were read with the rest."]
        return [f"{self.name}: row {numbers} is hidden, and was read with the rest."] if self.hidden_rows else []

    def place(self, row: int, column: int | None = None) -> str:
        cell = f"row {row + 1}" if column is None else f"cell {letters(column)}{row + 1}"
        return f"{self.name}, {cell}" if self.name else capitalised(cell)


def unreadable(sheets: Sequence[Sheet], cause: str) -> Refused:
    """The refusal of a file in which no table was found, with what may have kept it from view."""
    broken = (
        Fault(cell.problem, sheet.place(row, column))
        for sheet in sheets
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, Broken)
    )
    return Refused(cause, *(note for sheet in sheets if sheet.hidden for note in sheet.notes), *islice(broken, 5))


def answer_to(answers: Answers, key: str, question: str, choices: Mapping[str, str], advice: str) -> str:
    """The choice that the user made. Until there is one, the file is refused with the question."""
    if key not in answers:
        raise Ambiguous(key, question, choices, advice)
    return answers[key]


def figures_apart(text: str) -> str:
    """100 over 200 in one cell is “100; 200”. With only space between, it would be read as 100200."""
    if "\n" not in text:
        return text
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return "; ".join(lines) if all(map(_FIGURE_ALONE.fullmatch, lines)) else text


def as_cell(value: object) -> Cell:
    if isinstance(value, str):
        return figures_apart(value.strip())
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, float | date):
        return value
    return float(value) if type(value) is int else str(value)


def text_of(cell: Cell) -> str:
    """A workbook's number is taken at the 15 digits that Excel shows, which drops binary noise."""
    if isinstance(cell, float):
        return plain(Decimal(f"{cell:.15g}"))
    return show_date(cell) if isinstance(cell, date) else cell


def label(cell: Cell) -> str:
    """A heading, for matching."""
    return tidy(text_of(cell))


def unmarked(text: str) -> tuple[str, bool]:
    """Text less its mark, such as (P) or *, and whether the mark says provisional."""
    text = _FINAL.sub("", tidy(text))
    bare = _PROVISIONAL.sub("", text)
    return bare, bare != text


class Figure(NamedTuple):
    number: Decimal
    provisional: bool


def read_figure(cell: Cell) -> Figure | None:
    """An index value, or None for one of the ways of writing that there is none."""
    if isinstance(cell, Broken):
        raise Refused(cell.problem)
    text, provisional = unmarked(text_of(cell))
    if _MISSING.fullmatch(text):
        return None
    try:
        number = read_number(text)
    except Refused as refusal:
        raise Refused(str(refusal).replace(f"“{text}”", f"“{text_of(cell)}”")) from None
    if number < 0:
        raise Refused(f"“{text_of(cell)}” is negative, which no index or price can be.")
    return Figure(number, provisional) if number else None


def is_wording(cell: Cell) -> bool:
    """Text that is neither a number nor a mark for a missing one."""
    if not isinstance(cell, str) or not cell or isinstance(cell, Broken):
        return False
    text = unmarked(cell)[0]
    if _MISSING.fullmatch(text):
        return False
    return re.search(r"[^\W\d]", re.sub(r"\b(rs|inr)(?![a-z])", "", text)) is not None
