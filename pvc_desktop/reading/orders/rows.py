"""The rows of a table of items or lots, without its titles, sections and totals."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from pvc_desktop.errors import Fault, Faults, Refused, Routine, nearest
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import counted, joined, letters, listed
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.orders.figures import GST_RATES, NOTHING, figure, whole_rate
from pvc_desktop.reading.orders.matching import Matching, Question, SheetColumn, SheetTable
from pvc_desktop.reading.orders.queries import Cause, Queries
from pvc_desktop.reading.orders.tables import find_tables
from pvc_desktop.reading.orders.units import unit_in
from pvc_desktop.reading.orders.vocabulary import WEIGHT, is_unit
from pvc_desktop.reading.sheets.cells import Cell, Sheet, label, text_of
from pvc_desktop.reading.sheets.month_cells import number_as_date
from pvc_desktop.reading.sheets.records import TOO_MANY_CELLS, Records

_CODES = ("contract", "lot", "item", "invoice", "code", "other_code", "claimed_ref", "agreed_ref", "returned_ref")
_AMOUNTS = ("quantity", "value", "claimed")
_FIGURES = (*_AMOUNTS, "price", "agreed", "gst_percent", "returned", "accepted", "returned_on", *LOT_DATES)
_TOTAL = re.compile(r"\b(sub|grand)?totals?\b|\b(carried|brought) (forward|over)\b|^[cb]/[fo]$")
_DITTO = re.compile(r"""[-– ]+do[-– ]+|ditto|["”〃]|,,""", re.IGNORECASE)
_GUARD = re.compile(r"^'(?='*[=+\-@])")
# Excel keeps 18% as 0.18. None of these is itself a rate of GST.
_RATES_AS_FRACTIONS = {plain(Decimal(rate) / 100): str(rate) for rate in GST_RATES}


@dataclass
class SheetRow:
    """Text by field. `plain` has a code as its bare number.

    The faults in `broken`, and the `questions`, count only if the row is used.
    """

    table: SheetTable
    at: int
    cells: dict[str, str]
    plain: dict[str, str]
    broken: dict[str, Fault]
    questions: list[Question] = field(default_factory=list)

    @property
    def whole(self) -> list[Cell]:
        return self.table.sheet.rows[self.at]

    @property
    def says_total(self) -> bool:
        return any(isinstance(cell, str) and _TOTAL.search(cell.casefold()) for cell in self.whole)

    @property
    def words(self) -> str:
        return " | ".join(tidy(cell) for cell in self.whole if isinstance(cell, str) and cell)

    def under(self, column: SheetColumn) -> Cell:
        """Its cell in any column, matched or not."""
        return self.table.sheet.value(self.at, column.at)

    def is_total(self, name: str) -> bool:
        return bool(_TOTAL.search(self.cells.get(name, "").casefold()))

    def has(self, *names: str) -> bool:
        return any(self.cells.get(name) for name in names)

    def place(self, name: str = "") -> str:
        """Such as “Row 3, item (cell B3)”."""
        row, column = self.table.sheet.place(self.at), self.table.fields.get(name)
        return row + (f", {name}" if name else "") + (f" (cell {letters(column.at)}{self.at + 1})" if column else "")


def rows_named(rows: Iterable[SheetRow]) -> str:
    """Such as “rows 4, 8 and 12”, with the sheet where there are several."""
    by_sheet = defaultdict(list)
    for row in rows:
        by_sheet[row.table.sheet.name].append(row.at + 1)
    return "; ".join(
        f"{f'{name}, ' if len(by_sheet) > 1 else ''}row{'s' if numbers[1:] else ''} {listed(numbers, 8)}"
        for name, numbers in by_sheet.items()
    )


@dataclass
class SheetRows:
    """Notes that are `Routine` tell what was done. The others are warnings."""

    tables: list[SheetTable]
    rows: list[SheetRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    questions: list[Question] = field(default_factory=list)
    queries: Queries = field(default_factory=Queries)
    idle: list[SheetRow] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.tables[0].matching.vocabulary.kind

    def ask(self, scope: str, cause: Cause, row: SheetRow, detail: str = "") -> str:
        fact = "|".join([*(row.cells.get(name, "") for name in ("lot", "invoice", "item", "code")), detail])
        place = row.place() if self.tables[1:] else f"row {row.at + 1}"
        return self.queries.ask(scope, cause, fact, joined(place, detail and f"({detail})"))

    def use(self, row: SheetRow) -> None:
        self.faults += row.broken.values()
        self.questions += row.questions

    def skip(self, rows: Sequence[SheetRow], why: str) -> None:
        if rows:
            self.notes.append(Routine(f"Skipped {counted(len(rows), 'row')} {why}: {rows_named(rows)}."))

    def lack(self, row: SheetRow, *names: str) -> bool:
        """Whether none of these fields has a column, which is then one fault for the whole table."""
        if lacking := not row.table.fields.keys() & set(names):
            tie = next((row.table.ties[name] for name in names if name in row.table.ties), None)
            fault = tie or Fault(row.table.lacks(*names), row.table.sheet.place(row.table.last))
            self.faults.once(fault)
        return lacking


def read_rows(sheets: Sequence[Sheet], matching: Matching, is_record: Callable[[SheetRow], bool]) -> SheetRows:
    tables, other_sheets = find_tables(sheets, matching)
    result = SheetRows(tables)
    _check_choices(result, matching)
    for table in tables:
        result.faults += table.faults
        result.notes += table.notes
        result.questions += table.questions
        result.idle += _read_table(table, is_record, result)
    result.skip(result.idle, "of titles, sections, units or totals")
    result.notes = list(dict.fromkeys(result.notes + other_sheets))
    return result


def _check_choices(result: SheetRows, matching: Matching) -> None:
    names = [column.name for table in result.tables for column in table.columns]
    for heading in matching.chosen.keys() - set(map(tidy, names)):
        result.faults.add(f"There is no column “{heading}” to match.{nearest(heading, names)}")


def _read_table(table: SheetTable, is_record: Callable[[SheetRow], bool], result: SheetRows) -> list[SheetRow]:
    """Returns the rows that were skipped."""
    sheet, columns = table.sheet, {name: column.at for name, column in table.fields.items()}
    records = Records(sheet, table.last, columns, _CODES, _AMOUNTS)
    filled = (at for at, cells in enumerate(sheet.rows) if any(cell != "" for cell in cells))
    idle = {at: SheetRow(table, at, {}, {}, {}) for at in filled if not table.top <= at <= table.last}
    taken: list[SheetRow] = []
    for at, record in records:
        checkpoint()
        cells = {name: _text(name, cell) for name, cell in record.items()}
        bare = {name: text_of(records.plain(at, name)) for name in _CODES if name in columns}
        row = SheetRow(table, at, cells, bare, records.broken(at))
        if row.whole in sheet.rows[table.top : table.last + 1] or not any(cells.values()):
            continue
        if not taken and _is_under_headings(row, result.faults):
            continue
        if not is_record(row) or _adds_up(row, taken):
            idle[at] = row
            continue
        if not sheet.name and any(cell != "" for cell in row.whole[table.width :]):
            row.broken[""] = Fault(TOO_MANY_CELLS, row.place())
        if taken:
            _repeat_dittos(row, taken[-1])
        records.count(at)
        taken.append(row)
        del idle[at]
    if table.tax_parts:
        _join_rates(table, taken, result)
    result.rows += taken
    result.notes += records.notes
    return list(idle.values())


def _join_rates(table: SheetTable, rows: Sequence[SheetRow], result: SheetRows) -> None:
    """An IGST of 0 says that the supply was within the state, and not that it bore no tax."""
    parts, taken = table.tax_parts, table.fields["gst_percent"]
    names = listed(f"“{column.name}”" for column in sorted(parts.values()))
    above: dict[str, Cell] = {}
    unrated = []
    for row in rows:
        cells = {part: row.under(column) for part, column in parts.items()}
        above = {part: above.get(part, "") if _DITTO.fullmatch(text_of(cell)) else cell for part, cell in cells.items()}
        try:
            rate = whole_rate(above)
        except Refused as refusal:
            rate, advice = "", f"Correct {names}, or {table.how_to_match([taken], '')}."
            fault = Fault(f"{refusal} {advice}", row.place("gst_percent"))
            row.questions.append(Question(table, fault, True, (_no_rate(names, [row]),)))
        if rate == "0":
            rate = ""
            unrated.append(row)
        row.cells["gst_percent"] = _RATES_AS_FRACTIONS.get(rate, rate)
    if len(parts) > 1:
        result.notes.append(Routine(f"The rate of GST is read from {names} together."))
    if unrated:
        result.notes.append(_no_rate(names, unrated))


def _no_rate(names: str, rows: Sequence[SheetRow]) -> str:
    advice = "For any other rate, or none, give a column “GST %”."
    return f"No rate of GST is given by {names} in {rows_named(rows)}, so the order's own rate is used. {advice}"


def _repeat_dittos(row: SheetRow, above: SheetRow) -> None:
    """Beside a lot's own number, an invoice is only text and stays as it is typed."""
    for name, text in row.cells.items():
        if (
            _DITTO.fullmatch(text)
            and name not in ("lot", "code", "other_code")
            and not (name == "invoice" and "lot" in row.cells)
        ):
            row.cells[name] = above.cells[name]
            row.plain[name] = above.plain.get(name, "")


def _is_under_headings(row: SheetRow, faults: Faults) -> bool:
    """A row of units, or of the columns' numbers."""
    texts = [label(cell) for cell in row.whole if cell != ""]
    numbers = [re.fullmatch(r"[(\[-]?(\d+)[)\]]?( ?[=(].*)?", text) for text in texts]
    # A template's hidden columns leave gaps in the count.
    counted_off = [int(found[1][:4]) for found in numbers if found]
    if len(texts) == len(counted_off) > 3 and counted_off[:2] == [1, 2] and counted_off == sorted(set(counted_off)):
        steps = [after - before for before, after in pairwise(counted_off)]
        if max(steps) == 1 or figure(row.cells.get("description", "")) is not None:
            return True
    units = {name: text for name, text in row.cells.items() if name in _FIGURES and text}
    if (
        not units
        or not all(is_unit(text) or unit_in(text) for text in units.values())
        or re.search(r"\d", "".join(row.cells.values()))
    ):
        return False
    row.table.units = units
    for name, text in units.items():
        if re.search(r"lakh|crore", text.casefold()):
            faults.add(f"The figures are in “{text}”. Give them in full.", row.place(name))
    return True


def _adds_up(row: SheetRow, above: Sequence[SheetRow]) -> bool:
    """A total with no label: only figures, and the sum of some rows just above."""
    if any(text for name, text in row.cells.items() if name not in _AMOUNTS):
        return False
    name = next(name for name, text in row.cells.items() if text)
    if (left := _number(row.cells[name])) is None:
        return False
    for each in reversed(above):
        left -= _number(each.cells[name]) or 0
        if left <= 0:
            return left == 0
    return False


def _number(text: str) -> Decimal | None:
    return Decimal(text.replace(",", "")) if re.fullmatch(r"\d[\d,]*(\.\d+)?", text) else None


def _text(name: str, cell: Cell) -> str:
    text = text_of(cell)
    if name in _CODES:
        return _GUARD.sub("", text)
    if (name in _FIGURES or name.startswith(WEIGHT)) and NOTHING.fullmatch(label(cell)):
        return ""
    if name == "returned" and _number(text) == 0:
        return ""
    if name in (*LOT_DATES, "returned_on") and len(text) == 5:
        return text_of(number_as_date(cell) or cell)
    return _RATES_AS_FRACTIONS.get(text, text) if name == "gst_percent" else text
