"""Excel's older format. xlrd opens files from other programs that calamine refuses."""

import io
from contextlib import suppress
from functools import partial
from typing import Any

import xlrd

from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Broken, Cell, Position, Sheet, as_cell
from pvc_desktop.reading.sheets.workbooks import bare_biff
from pvc_desktop.reading.sheets.workbooks.marks import Marks, formatted


def read_bare(content: bytes) -> list[Sheet]:
    bare_biff.check_extent(content)
    return read(bare_biff.as_workbook(content))


def read(content: bytes) -> list[Sheet]:
    limits.check_xls(content)
    # PHPExcel lists the workbook's sectors under a second, unused stream too, which xlrd calls corruption.
    opened = partial(
        xlrd.open_workbook,
        file_contents=content,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    try:
        book = opened(formatting_info=True)
    except Exception:  # Some programs write sound values under faulty formats.
        book = opened()
    return [
        Sheet(each.name, [], hidden=True, unhidden=partial(_sheet, book, each))
        if each.visibility
        else _sheet(book, each)
        for each in book.sheets()
    ]


def _sheet(book: Any, sheet: Any) -> Sheet:
    def cell(kind: int, value: object) -> Cell:
        if kind == xlrd.XL_CELL_DATE:
            with suppress(OverflowError):  # A long number in a column that is formatted for dates stays a number.
                return as_cell(xlrd.xldate_as_datetime(value, book.datemode))
        if kind == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code[value])
        return as_cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    def cells(row: int) -> list[Cell]:
        kinds, values = sheet.row_types(row), sheet.row_values(row)
        while values and values[-1] == "":  # Cells that have only a border or a colour.
            values.pop()
        return [v if kind == xlrd.XL_CELL_NUMBER else cell(kind, v) for kind, v in zip(kinds, values, strict=False)]

    def shown(number: float, at: Position) -> str:
        styles = book.xf_list[sheet.cell_xf_index(*at) :][:1]
        found = book.format_map.get(styles[0].format_key) if styles else None
        return formatted(number, found.format_str or "") if found else ""

    marks = Marks(
        merges=[(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
    )
    rows = [cells(row) for row in range(sheet.nrows)]
    while rows and not rows[-1]:
        rows.pop()
    if book.formatting_info:
        return marks.sheet(sheet.name, rows, shown)
    return Sheet(sheet.name, rows, values_only=True)
