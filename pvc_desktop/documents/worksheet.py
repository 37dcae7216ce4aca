"""A workbook written row by row. Text always goes in as text, and every formula with its result."""

import io
from collections.abc import Container, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from pvc_desktop.notation.months import Month


class Number(NamedTuple):
    """With a formula, `value` is the stored result. `places` of None shows as many as the value has."""

    value: Decimal | Fraction
    formula: str = ""
    places: int | None = 2
    is_input: bool = False


_RIGHT: dict[str, object] = {"align": "right", "indent": 1}
Content = str | date | Month | Number | None


def _number_format(value: Decimal | Fraction, places: int) -> str:
    """Excel groups by lakh only through literal commas, and allows two conditions, so these suit the value's size."""
    decimals = "." + "0" * places if places else ""
    commas = max(2, (len(str(abs(int(value)))) - 2) // 2)
    test, sign = ("<=-", "-") if value < 0 else (">=", "")
    group = "##\\,"
    sections = (f"[{test}{10 ** (2 * n + 1)}]{sign}{group * n}##0{decimals}" for n in (commas + 1, commas))
    return ";".join([*sections, f"#,##0{decimals}"])


class Workbook:
    def __init__(self, day: date) -> None:
        self._output = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._output, {"in_memory": True})
        # A fixed date, so that the same statement gives the same bytes.
        self.book.set_properties({"created": datetime(day.year, day.month, day.day)})
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def finish(self) -> bytes:
        self.book.close()
        return self._output.getvalue()


class Worksheet:
    def __init__(self, workbook: Workbook, name: str, widths: Sequence[int], footer: str = "") -> None:
        self._workbook, self._name, self._widths = workbook, name, widths
        self._sheet = sheet = workbook.book.add_worksheet(name)
        self.row = 0
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L{footer}&C&A&RPage &P of &N")

    def cell(self, column: int, row: int | None = None) -> str:
        """An address on this sheet, in the row about to be written unless another is given."""
        return str(xl_rowcol_to_cell(self.row if row is None else row, column))

    def outside(self, column: int) -> str:
        """The same address, as another sheet writes it."""
        return f"{self._name}!{xl_rowcol_to_cell(self.row, column, True, True)}"

    def add(self, *cells: Content, **look: object) -> None:
        style = self._workbook.style
        for column, content in enumerate(cells):
            at = (self.row, column)
            if isinstance(content, str):
                self._sheet.write_string(*at, content, style(**look))
            elif isinstance(content, Month):
                self._sheet.write_datetime(*at, content.first_day, style(num_format="mmm yyyy", align="left", **look))
            elif isinstance(content, date):
                self._sheet.write_datetime(*at, content, style(num_format="d mmm yyyy", align="left", **look))
            elif content is not None:
                self._number(at, content, look)
        self.row += 1

    def _number(self, at: tuple[int, int], number: Number, look: dict[str, object]) -> None:
        places = number.places
        if places is None:
            places = next((n for n in range(15) if number.value * 10**n % 1 == 0), 15)
        typed = {"font_color": "#0B4FB3"} if number.is_input else {}
        style = self._workbook.style(num_format=_number_format(number.value, places), **_RIGHT, **typed, **look)
        # A workbook holds only binary numbers. No amount of ours is ever read back from one.
        if number.formula:
            self._sheet.write_formula(*at, f"={number.formula}", style, float(number.value))
        else:
            self._sheet.write_number(*at, float(number.value), style)

    def headings(self, *titles: str, figures: Container[int], repeat: bool = False) -> None:
        """`figures` are the columns of numbers, whose titles go to the right."""
        if repeat:
            self._sheet.repeat_rows(self.row)
            if self.row < 3:
                self._sheet.freeze_panes(self.row + 1, 0)
        for column, title in enumerate(titles):
            style = self._workbook.style(
                bold=True, bg_color="#EDEFF3", text_wrap=True, **_RIGHT if column in figures else {}
            )
            self._sheet.write_string(self.row, column, title, style)
        self.row += 1

    def paragraph(self, label: str, text: str) -> None:
        """A label, and text that wraps across the remaining columns."""
        if text:
            room = sum(self._widths[1:])
            self._sheet.set_row(self.row, 15 * sum(len(line) // room + 1 for line in text.split("\n")))
            wrapped = self._workbook.style(text_wrap=True)
            self._sheet.merge_range(self.row, 1, self.row, len(self._widths) - 1, "", wrapped)
            self._sheet.write_string(self.row, 1, text, wrapped)
            self.add(label)
