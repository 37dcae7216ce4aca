"""A workbook written row by row. Text always goes in as text, and every formula with its result."""

import io
from collections.abc import Container, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from html import escape
from textwrap import wrap
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from pvc_desktop.notation.months import Month
from pvc_desktop.progress import checkpoint


class Number(NamedTuple):
    """With a formula, `value` is the stored result. `places` of None shows as many as the value has."""

    value: Decimal | Fraction
    formula: str = ""
    places: int | None = 2
    is_input: bool = False
    is_percent: bool = False


def typed(number: Decimal, places: int | None = None) -> Number:
    """A figure that the reader may change."""
    return Number(number, "", places, True)


_RIGHT: dict[str, object] = {"align": "right", "indent": 1}
Content = str | date | Month | Number | None


_LAKH = 100_000
_TALLEST_ROW = 409
_letter = cache(xl_col_to_name)


def _commas(value: float) -> int:
    """How many a lakh or more takes, with the value's sign. Less needs no grouping of ours, and gives 0."""
    if -_LAKH < value < _LAKH:
        return 0
    count = (len(str(abs(int(value)))) - 2) // 2
    return count if value > 0 else -count


def _number_format(commas: int, places: int, is_percent: bool) -> str:
    """Excel groups by lakh only through literal commas, so a format suits one size of value.

    Excel and LibreOffice differ on when a second section shows a minus. So no negative ever reaches one, whatever
    the cell is later changed to.
    """
    ending = ("." + "0" * places if places else "") + ("\\%" if is_percent else "")
    usual, by_lakh = f"#,##0{ending}", "##\\," * abs(commas) + f"##0{ending}"
    if commas > 0:
        return f"[<{10 ** (2 * commas + 1)}]{usual};{by_lakh}"
    return by_lakh if commas else usual


def _places(value: Decimal | Fraction) -> int:
    bottom = value.as_integer_ratio()[1]
    return next((n for n in range(16) if 10**n % bottom == 0), 6)


@lru_cache(maxsize=1024)
def _lines(text: str, width: int) -> int:
    return sum(len(wrap(line, max(width, 1))) or 1 for line in text.split("\n"))


class _QuickSheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    """Short cuts for the three kinds of cell that a long claim has by the lakh. They save a sixth of its time."""

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Ours use none of the newer functions, for which each would be searched thirty times."""
        return formula

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        kind = type(cell).__name__
        opening = f'<c r="{_letter(col)}{row + 1}" s="{cell.format._get_xf_index()}"'
        if kind == "Formula":
            self.fh.write(f"{opening}><f>{escape(cell.formula, quote=False)}</f><v>{cell.value!r}</v></c>")
        elif kind == "Number":
            self.fh.write(f"{opening}><v>{cell.number:.16G}</v></c>")
        elif kind == "String":
            self.fh.write(f'{opening} t="s"><v>{cell.string}</v></c>')  # Its number in the table of strings.
        else:
            super()._write_cell(row, col, cell)


class Workbook:
    """`footer` is printed on every page, and a `warning` heads every sheet."""

    def __init__(self, day: date, footer: str = "", warning: str = "") -> None:
        self.footer, self.warning = footer, warning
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
        checkpoint()
        self.book.close()
        return self._output.getvalue()


class Worksheet:
    def __init__(self, workbook: Workbook, name: str, widths: Sequence[int]) -> None:
        self._workbook, self._name, self._widths = workbook, name, widths
        self._sheet = sheet = workbook.book.add_worksheet(name, _QuickSheet)
        self.row = 0
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L{workbook.footer}&C&A&RPage &P of &N")
        self._styles: dict[tuple[object, ...], Any] = {}
        if workbook.warning:
            sheet.set_tab_color("#B00020")
            self.add(workbook.warning, bold=True, font_size=14, font_color="#B00020")

    def cell(self, column: int, row: int | None = None) -> str:
        """An address on this sheet, in the row about to be written unless another is given."""
        return f"{_letter(column)}{(self.row if row is None else row) + 1}"

    def outside(self, column: int) -> str:
        """The same address, as another sheet writes it."""
        return f"{self._name}!${_letter(column)}${self.row + 1}"

    def above(self, column: int, first: int, outside: bool = False) -> str:
        """A column from the row `first` to the last one written."""
        letter = _letter(column)
        return f"{self._name + '!' if outside else ''}${letter}${first + 1}:${letter}${self.row}"

    def add(self, *cells: Content, **look: object) -> None:
        checkpoint()
        sheet, row, key = self._sheet, self.row, tuple(look.items())
        text, wraps, lines = self._workbook.style(**look), "text_wrap" in look, 1
        for column, content in enumerate(cells):
            if isinstance(content, Number):
                self._number(column, content, key)
            elif isinstance(content, str):
                sheet.write_string(row, column, content, text)
                if wraps and len(content) > self._widths[column]:
                    lines = max(lines, _lines(content, self._widths[column]))
            elif content is not None:
                day, form = (content.first_day, "mmm yyyy") if isinstance(content, Month) else (content, "d mmm yyyy")
                sheet.write_datetime(row, column, day, self._workbook.style(num_format=form, align="left", **look))
        self._make_room(lines)
        self.row += 1

    def _make_room(self, lines: int) -> None:
        """LibreOffice does not heighten a row for wrapped text, and prints it over the next."""
        if lines > 1:
            self._sheet.set_row(self.row, min(15 * lines, _TALLEST_ROW))

    def _number(self, column: int, number: Number, look: tuple[tuple[str, object], ...]) -> None:
        # A workbook holds only binary numbers. No amount of ours is ever read back from one.
        value = float(number.value)
        form = _commas(value), _places(number.value) if number.places is None else number.places, number.is_percent
        if (style := self._styles.get(key := (form, number.is_input, look))) is None:
            blue = {"font_color": "#0B4FB3"} if number.is_input else {}
            style = self._workbook.style(num_format=_number_format(*form), **_RIGHT | dict(look) | blue)
            self._styles[key] = style
        if number.formula:
            self._sheet.write_formula(self.row, column, number.formula, style, value)
        else:
            self._sheet.write_number(self.row, column, value, style)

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
        self._make_room(max(_lines(title, width - 3) for title, width in zip(titles, self._widths, strict=False)))
        self.row += 1

    def paragraph(self, label: str, text: str) -> None:
        """A label, and text that wraps across the remaining columns."""
        if text:
            self._make_room(_lines(text, sum(self._widths[1:])))
            wrapped = self._workbook.style(text_wrap=True)
            self._sheet.merge_range(self.row, 1, self.row, len(self._widths) - 1, "", wrapped)
            self._sheet.write_string(self.row, 1, text, wrapped)
            self.add(label)
