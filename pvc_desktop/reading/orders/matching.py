"""What each column of a table of items or lots is."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pvc_desktop.errors import Fault, Faults, Routine, Unmatched, nearest
from pvc_desktop.notation.dates import as_date
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import letters, listed
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.reading.orders.figures import HALF_RATES, NOTHING, are_flags, figure
from pvc_desktop.reading.orders.payment import follows_invoices, has_payment_terms, may_be_for_payment
from pvc_desktop.reading.orders.units import unit_in
from pvc_desktop.reading.orders.vocabulary import (
    Vocabulary,
    as_name,
    has_words,
    is_only,
    speaks_of,
    surest_field,
    tax_part,
)
from pvc_desktop.reading.sheets.cells import Cell, Sheet, label, text_of
from pvc_desktop.reading.sheets.month_cells import is_dated, number_as_date
from pvc_desktop.reading.sheets.records import heading_row

NOT_YET = re.compile(
    r"\D*\b(not (?!a date|known)[a-z]+|pending|await[a-z]+|yet|to be|"
    r"tb[acd]|under|in progress|wip|hold|balance|cancell?ed)\b\D*"
)
READY = ("notified", "despatched")
_BEAR_ON_PRICE = (*LOT_DATES, "claimed", "gst_percent", "contract")
_CHOSEN, _REMEMBERED = -4, -3
MOST_COLUMNS = 200


@dataclass(frozen=True)
class Matching:
    """Fields by heading, in `tidy` form: what the user says now, and said before. An empty field ignores the column.

    `scripted` only words the advice for the command. A caller may have the matcher `withhold` a field from a column,
    and may settle more fields `by_contents`.
    """

    vocabulary: Vocabulary
    chosen: Mapping[str, str] = field(default_factory=dict)
    remembered: Mapping[str, str] = field(default_factory=dict)
    scripted: bool = False
    withhold: "Callable[[SheetTable, SheetColumn, str], bool] | None" = None
    by_contents: "Callable[[SheetTable], None] | None" = None

    def meanings(self, heading: str) -> list[tuple[int, str]]:
        for rank, said in ((_CHOSEN, self.chosen), (_REMEMBERED, self.remembered)):
            if (name := said.get(tidy(heading))) is not None and (not name or self.vocabulary.field_named(name)):
                return [(rank, name)] if name else []
        return self.vocabulary.meanings(heading)


class SheetColumn(NamedTuple):
    """`name` is its heading, with its letter where that is blank or is not the only one."""

    at: int
    heading: str
    name: str
    cells: list[Cell]

    @property
    def stated(self) -> list[Cell]:
        """Without the ways of writing that there is nothing."""
        return [cell for cell in self.cells if not NOTHING.fullmatch(label(cell))]


_DAYS = {"notified": "date of notice", "despatched": "despatch date"}


def counting_dates(terms: Terms) -> tuple[str, ...]:
    """The fields that may say when a lot was ready."""
    return READY[1:] if terms.ready_on == "despatch" else READY


def is_day(cell: Cell) -> bool:
    return bool(is_dated(cell) or number_as_date(cell))


def day_in(cell: Cell) -> date | None:
    return cell if isinstance(cell, date) else as_date(text_of(number_as_date(cell) or cell))


class Question(NamedTuple):
    """A fault that is answered by matching columns. Reading goes on meanwhile, and `notes` say how.

    It `chooses` if it goes on with one of the columns in question, and not without them all.
    """

    table: "SheetTable"
    fault: Fault
    chooses: bool
    notes: tuple[str, ...] = ()


class SheetTable:
    """One sheet's headings, which run from the row `top` to the row `last`."""

    def __init__(self, sheet: Sheet, top: int, matching: Matching) -> None:
        self.sheet, self.top, self.matching = sheet, top, matching
        self.faults = Faults()
        self.notes: list[str] = []
        self.last, headings = _headings(sheet, top, matching)
        self.width = max(at for at, heading in enumerate(headings) if heading) + 1
        # In a text file, cells beyond the headings come of a stray comma.
        headings += [""] * (min(max(map(len, sheet.rows)), MOST_COLUMNS) - len(headings))
        self.columns = self._columns(headings if sheet.name else headings[: self.width])
        self.questions: list[Question] = []
        self.fields: dict[str, SheetColumn] = {}
        # Fields that another column could be too: by its cells, and by an equal heading.
        self.undecided: set[str] = set()
        self.ties: dict[str, Fault] = {}
        # What each column that is only evidence checks; the fields that contents proved; what is left over.
        self.checks: dict[int, str] = {}
        self.proved: set[str] = set()
        self.unused: list[SheetColumn] = []
        # By field, what a row of units under the headings says.
        self.units: dict[str, str] = {}
        self._holding: dict[re.Pattern[str], list[SheetColumn]] = {}
        self._explained = {column.at for column in self.columns if self._is_for_payment(column)}
        self._match()
        self.tax_parts = self._tax_parts()
        if matching.by_contents:
            matching.by_contents(self)
        self._explained |= {column.at for column in (*self.fields.values(), *self.tax_parts.values())}
        for column in self.columns:
            if column.at not in self._explained and matching.chosen.get(tidy(column.name)) != "":
                self._skip(column)

    @property
    def is_complete(self) -> bool:
        return all(self.fields.keys() & set(group) for group in self.matching.vocabulary.needs)

    def unit_of_field(self, name: str) -> str:
        """As its heading names it, or the row under that."""
        column = self.fields.get(name)
        return unit_in(self.units.get(name, "")) or unit_in(column.heading) if column else ""

    @property
    def decided(self) -> dict[str, SheetColumn]:
        """The fields, less those that are in question."""
        return {name: column for name, column in self.fields.items() if name not in self.undecided}

    @property
    def free(self) -> list[SheetColumn]:
        """The columns with something in them that no field uses, and of which the user has said nothing."""
        used = {column.at for column in (*self.fields.values(), *self.tax_parts.values())}
        return [c for c in self.columns if c.cells and c.at not in used and self.said(c) is None]

    def holding(self, words: re.Pattern[str]) -> list[SheetColumn]:
        """The columns that have these words in some cell."""
        if words not in self._holding:
            texts = ((c, (cell for cell in set(c.cells) if isinstance(cell, str))) for c in self.columns)
            self._holding[words] = [column for column, cells in texts if any(map(words.search, cells))]
        return self._holding[words]

    def settle(self, name: str, column: SheetColumn, why: str) -> None:
        self.fields = dict(sorted((self.fields | {name: column}).items(), key=lambda pair: pair[1].at))
        self.proved.add(name)
        if tie := self.ties.pop(name, None):
            self.questions = [question for question in self.questions if question.fault != tie]
        self.notes.append(Routine(f"“{column.name}” is taken for the {name.replace('_', ' ')}, since {why}."))

    def said(self, column: SheetColumn) -> str | None:
        """The field that the user gave it, now or before."""
        return self.matching.chosen.get(tidy(column.name), self.matching.remembered.get(tidy(column.name)))

    def how_to_match(self, columns: Sequence[SheetColumn], name: str) -> str:
        if self.matching.scripted:
            return "give " + " or ".join(f'--map "{column.name}={name}"' for column in columns)
        if not name:
            return f"skip {listed(f'“{column.name}”' for column in columns)}"
        return "match " + " or ".join(f"“{column.name}”" for column in columns)

    def choice(self, columns: Sequence[SheetColumn], name: str) -> Fault:
        """The refusal for columns that could each be this field."""
        names, many = listed(f"“{column.name}”" for column in columns), "several" if columns[2:] else "two"
        which = {"value": "the value before GST", "price": "the price that varies"}.get(name, "right")
        advice = self.how_to_match(columns, name)
        return Fault(
            f"There are {many} columns for {name}: {names}. To say which is {which}, {advice}.", self.place(columns[1])
        )

    def place(self, column: SheetColumn) -> str:
        return self.sheet.place(self.last, column.at)

    def lacks(self, *names: str) -> str:
        """The refusal for a field that has no column."""
        if names == ("clause",):
            how = "give --clause" if self.matching.scripted else "pick it from the list at the top left"
            return f"Choose the clause for these items: {how}, or give each its own in a column."
        if names == ("contract",) and not self.matching.scripted:
            return "Choose which contract it is for, at the top left, or match the column that gives each row's."
        of_a_day = set(names) <= set(READY)
        free = [c for c in self.columns if c.heading and c not in self.fields.values()]
        named = [f"“{c.name}”" for c in free if not of_a_day or any(map(is_dated, c.cells))]
        advice = f" If it is {'one of ' if named[1:] else ''}{listed(named, 8)}, match it." if named else ""
        if of_a_day and (billed := self.fields.get("invoice_date")):
            how = self.how_to_match([billed], "despatched")
            advice += f" If the goods left on the day of their invoice, {how} as the despatch date."
        return f"No column gives the {' or '.join(_DAYS.get(name, name) for name in names)}.{advice}"

    def _columns(self, headings: list[str]) -> list[SheetColumn]:
        times = Counter(map(tidy, headings))
        body = [row for row in self.sheet.rows[self.last + 1 :] if row != self.sheet.rows[self.last]]
        columns = []
        for at, heading in enumerate(headings):
            name = heading if times[tidy(heading)] == 1 else f"{heading} (column {letters(at)})"
            cells = [row[at] for row in body if at < len(row) and row[at] != ""]
            if heading or cells:
                columns.append(SheetColumn(at, heading, name if heading else f"Column {letters(at)}", cells))
        return columns

    def _is_for_payment(self, column: SheetColumn) -> bool:
        if self.matching.vocabulary.kind != "lots" or self.said(column) or not may_be_for_payment(column.heading):
            return False
        rows = range(self.last + 1, len(self.sheet.rows))
        invoiced = (c for c in self.columns if is_only(c.heading, "date") or has_words(c.heading, "invoice date"))
        pairs = (
            ((day_in(self.sheet.at(r, c.at)), day_in(self.sheet.at(r, column.at))) for r in rows) for c in invoiced
        )
        if has_payment_terms(c.heading for c in self.columns) or any(
            follows_invoices([(billed, due) for billed, due in days if billed and due]) for days in pairs
        ):
            advice = f"If it is for delivery, {self.how_to_match([column], 'due')}."
            self.notes.append(Routine(f"“{column.name}” is the day for payment, and is not used. {advice}"))
            return True
        return False

    def _meanings(self, column: SheetColumn) -> list[tuple[int, str]]:
        if column.at in self._explained:
            return []
        meanings = self.matching.meanings(column.heading if self.said(column) is None else column.name)
        return [(rank, name) for rank, name in meanings if rank < 0 or self._fits(column, name)]

    def _fits(self, column: SheetColumn, name: str) -> bool:
        """“Offered” may head quantities, and “Claimed” may head ticks."""
        cells = column.stated
        if self.matching.withhold and self.matching.withhold(self, column, name):
            return False
        if name in LOT_DATES and cells:
            return not all(re.fullmatch(r"\d{1,4}(\.\d+)?", label(cell)) and not is_day(cell) for cell in cells)
        if name in ("returned", "accepted"):
            return all(figure(part) is not None for cell in cells for part in text_of(cell).split(";"))
        if name == "agreed":  # With a capital, the word alone may head rates or dates.
            return (column.heading == name or speaks_of(column.heading, "variation")) and not are_flags(cells)
        if name == "claimed":
            return self.is_our_export or not are_flags(cells)
        if tax_part(column.heading):
            return not any(tax_part(other.heading) and self._is_ignored_rate(other) for other in self.columns)
        return name != "gst_percent" or column.heading == name or HALF_RATES.isdisjoint(map(text_of, cells))

    @property
    def is_our_export(self) -> bool:
        return any(column.heading == "claimed_ref" for column in self.columns)

    def _is_rate(self, column: SheetColumn) -> bool:
        return any(name == "gst_percent" for _, name in self.matching.vocabulary.meanings(column.heading))

    def _is_ignored_rate(self, column: SheetColumn) -> bool:
        return self.said(column) == "" and self._is_rate(column)

    def _tax_parts(self) -> dict[str, SheetColumn]:
        """IGST, CGST and SGST are one rate between them, so to take one is to take all."""
        if not (taken := self.fields.get("gst_percent")) or not tax_part(taken.heading):
            return {}
        others = (column for column in self.columns if self.said(column) is None and self._is_rate(column))
        return {tax_part(column.heading): column for column in (*others, taken) if tax_part(column.heading)}

    def _match(self) -> None:
        """The surest meanings first. Between equals there is no guess."""
        competitors: dict[tuple[int, str], list[SheetColumn]] = {}
        for column in self.columns:
            for meaning in self._meanings(column):
                competitors.setdefault(meaning, []).append(column)
        closed, taken = set(), set()
        for (rank, name), columns in sorted(competitors.items()):
            free = [column for column in columns if column.at not in taken]
            if name in closed or not free:
                continue
            closed.add(name)
            if len(free) == 1:
                self.fields[name] = free[0]
                taken.add(free[0].at)
            else:
                self.ties[name] = self.choice(free, name)
                if rank < 0:
                    self.faults.append(self.ties[name])
                elif name != "value":
                    self.questions.append(Question(self, self.ties[name], False, tuple(map(self.note_on, free))))
                if rank < 0 or name != "value":
                    self._explained |= {column.at for column in free}
        lone = self.fields.get("description")
        if lone and "code" not in closed and any(name == "code" for _, name in self._meanings(lone)):
            self.fields["code"] = self.fields.pop("description")
        self.fields = dict(sorted(self.fields.items(), key=lambda pair: pair[1].at))

    def _skip(self, column: SheetColumn) -> None:
        """A misspelt “extended_to” must not silently price a lot as late."""
        of_lots = self.matching.vocabulary.kind == "lots"
        known = self.matching.vocabulary.meanings(column.heading) or tidy(column.name) in self.matching.remembered
        spellings = [name for name in self.matching.vocabulary.titles if surest_field(name) and name not in self.fields]
        if of_lots and not known and (hint := nearest(as_name(column.heading), spellings, cutoff=0.85)):
            self.faults.add(f"The column “{column.name}” is not known.{hint}", self.place(column))
        elif of_lots and not column.heading and any(map(is_dated, column.cells)):
            self.faults.add(
                f"This column of dates has no heading. Match “{column.name}”, or ignore it.", self.place(column)
            )
        elif column.cells:
            self.unused.append(column)

    def note_on(self, column: SheetColumn) -> str:
        """For one that is skipped."""
        usual = {name for _, name in self.matching.vocabulary.meanings(column.heading)}
        if "claimed" in usual and "claimed" not in self.fields | self.ties:
            return (
                f"The column “{column.name}” was skipped, so nothing is deducted for it. For a lot that was "
                f"claimed, give the amount or the word “closed”, and {self.how_to_match([column], 'claimed')}."
            )
        if self.matching.vocabulary.kind == "lots" and any(map(is_dated, column.cells)):
            return (
                f"The column “{column.name}” holds dates and is not matched, so it was skipped. "
                "If it is the due date, or another date that counts, match it."
            )
        if column.cells and usual.intersection(_BEAR_ON_PRICE) - self.fields.keys():
            return f"The column “{column.name}” was skipped, though it may count. If it does, match it."
        return Unmatched(f"The column “{column.name}” was skipped.")


def _headings(sheet: Sheet, top: int, matching: Matching) -> tuple[int, list[str]]:
    """“No.” under “Invoice” is “Invoice No.”"""
    last, cells = heading_row(sheet, top)
    headings = [" ".join(text_of(cell).split()) for cell in cells[:MOST_COLUMNS]]
    for at, heading in enumerate(headings):
        above = " ".join(text_of(sheet.at(*sheet.first_of(top, at))).split())
        if last > top and heading and above not in ("", heading) and not surest_field(heading):
            joined = f"{above} {heading}"
            headings[at] = joined if matching.meanings(joined) or not matching.meanings(heading) else heading
    return last, headings
