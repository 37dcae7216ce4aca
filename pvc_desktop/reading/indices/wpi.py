"""The wholesale price index workbooks of the Office of the Economic Adviser."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.checking.releases import PROVISIONAL_MONTHS
from pvc_desktop.errors import Refused, Routine
from pvc_desktop.formats.built_in import resource
from pvc_desktop.notation.months import Month, as_month, tidy
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.indices.found import Found, SeriesColumn, Spot
from pvc_desktop.reading.sheets.cells import Answers, Broken, Cell, Sheet, label, read_figure, text_of
from pvc_desktop.reading.sheets.month_cells import is_marked_provisional, read_months

_HEADINGS = tuple(re.compile(rf"comm(odity)?[ _]*({word})") for word in ("name", "code", "wt|weight"))
_NUMBERING = re.compile(r"^(\(\w{1,2}\)\s*\.?|\w{1,2}\s*\.|[IVX]+\s*\.|[IVX]+\s)\s*")


class WpiRow(NamedTuple):
    position: int
    name: str
    code: str
    weight: Cell


def _same_name(one: str, other: str) -> bool:
    return re.sub(r"\W", "", tidy(one)) == re.sub(r"\W", "", tidy(other))


@dataclass(frozen=True)
class Release:
    sheet: Sheet
    base: str
    base_ends: Month | None
    months: dict[int, Month]
    provisional: frozenset[Month]
    rows: list[WpiRow]

    @property
    def name(self) -> str:
        return f"{self.base}, release to {max(self.months.values())}"

    def row_of(self, series: Series) -> WpiRow | None:
        """Code and name must both match: a code alone is reused for other items."""
        matches = (r for r in self.rows if r.code == series.wpi_code and _same_name(r.name, series.wpi_name))
        return next(matches, None) if series.base == self.base else None

    def column(self, row: WpiRow, series: str = "") -> SeriesColumn:
        spots = [
            Spot(month, self.sheet.at(row.position, c), self.sheet.place(row.position, c), month in self.provisional)
            for c, month in self.months.items()
        ]
        return SeriesColumn((row.name, row.code), spots, series=series)

    def found(self, known: Iterable[Series], asked_for: Iterable[str]) -> Found:
        """The rows that are series already, and any that the user has named."""
        result = Found(f"The publisher's workbook: {self.name}", publisher=self.name, release=max(self.months.values()))
        taken = set()
        for series in known:
            if row := self.row_of(series):
                result.columns.append(self.column(row, series.id))
                taken.add(row)
            elif series.base == self.base and series.wpi_name:
                result.notes.append(f"The file has no row “{series.wpi_name}”, so {series.id} is not updated.")
        wanted = set(asked_for)
        named = [row for row in self.rows if row not in taken and {tidy(row.name), row.code} & wanted]
        result.columns += map(self.column, named)
        unused = len(self.rows) - len(taken) - len(named)
        result.notes.append(Routine(f"{unused} rows that no series uses were skipped."))
        return result


def _heading_month(cell: Cell) -> Cell:
    found = re.fullmatch(r"indx(\d\d)(\d{4})", label(cell))
    return f"{found[2]}-{found[1]}" if found else cell


def find_release(sheet: Sheet, answers: Answers) -> Release | None:
    for top, cells in enumerate(sheet.rows[:30]):
        labels = [label(cell) for cell in cells[:10]]
        columns = [next((c for c, text in enumerate(labels) if p.fullmatch(text)), -1) for p in _HEADINGS]
        if -1 not in columns:
            return _release(sheet, top, columns, answers)
    return None


def _release(sheet: Sheet, top: int, columns: list[int], answers: Answers) -> Release:
    start = max(columns) + 1
    headings = [_heading_month(cell) for cell in sheet.rows[top][start:]]
    read = read_months(headings, sheet.place(top), answers, [])
    months = {start + offset: month for offset, month in enumerate(read) if month}
    for offset, heading in enumerate(headings):
        if isinstance(heading, Broken):
            raise Refused(f"{sheet.place(top, start + offset)}: {heading.problem}")
        if read[offset] is None and re.search(r"\d", text_of(heading)):
            raise Refused(f"{sheet.place(top, start + offset)}: “{text_of(heading)}” is not a month.")
    name, code, weight = columns
    rows = [
        WpiRow(r, _NUMBERING.sub("", " ".join(text.split())), text_of(sheet.at(r, code)), sheet.at(r, weight))
        for r in range(top + 1, len(sheet.rows))
        if (text := text_of(sheet.at(r, name)))
    ]
    # A heading with nothing under it yet must not make the release look newer than it is.
    months = {c: m for c, m in months.items() if any(sheet.at(row.position, c) not in ("", 0, "0") for row in rows)}
    if not months:
        raise Refused("The file has the headings of a wholesale price index, but no monthly figures.")
    last = max(months.values())
    marked = {month for c, month in months.items() if is_marked_provisional(sheet.at(top, c))}
    provisional = frozenset({last.plus(-back) for back in range(PROVISIONAL_MONTHS)} | marked)
    return Release(sheet, *_base_of(rows), months, provisional, rows)


def _base_of(rows: list[WpiRow]) -> tuple[str, Month | None]:
    def has(code: str, name: str, weight: Decimal) -> bool:
        figures = (read_figure(row.weight) for row in rows if row.code == code and _same_name(row.name, name))
        return any(figure and abs(figure.number - weight) < Decimal("0.006") for figure in figures)

    bases = resource("wpi.toml")["base"]
    for base in bases:
        if all(has(**row) for row in base["rows"]):
            if "refusal" in base:
                raise Refused(base["refusal"])
            return base["name"], as_month(base.get("last_month", ""))
    raise Refused(
        "The file is a wholesale price index, but its names, codes and weights are not those of "
        f"{listed(base['name'] for base in bases if 'refusal' not in base)}, so its base cannot be told. "
        "If rows were taken out, use the publisher's whole file. Otherwise copy the figures that you need "
        "to a sheet with the columns series, month and value."
    )
