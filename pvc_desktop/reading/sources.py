"""Opens a file of any supported kind. The kind is told from the content, never from the name."""

import io
from collections.abc import Callable
from pathlib import Path
from zipfile import ZipFile

from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.formats.encoding import from_toml
from pvc_desktop.formats.fields import Data
from pvc_desktop.progress import Cancelled, checkpoint
from pvc_desktop.reading import limits
from pvc_desktop.reading.cells import Cell, Sheet, as_cell
from pvc_desktop.reading.text import decode, read_text


def read_toml(path: Path) -> Data:
    return from_toml(decode(read_file(path), unicode_only=True).replace("\r\n", "\n").replace("\r", "\n"), path.name)


def read_sheets(path: Path) -> list[Sheet]:
    return sheets_in(read_file(path))


def sheets_in(content: bytes) -> list[Sheet]:
    if content.startswith(b"PK\x03\x04"):
        sheets = _workbook(_zipped, content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        sheets = _workbook(_xls, content)
    elif content.startswith(b"%PDF"):
        raise Refused("The file is a PDF, which cannot be imported. Type its figures in, or use a workbook.")
    else:
        sheets = [read_text(content)]
    if not any(cell != "" for sheet in sheets for row in sheet.rows for cell in row):
        raise Refused("The file is empty.")
    limits.check_cells(sum(len(sheet.rows) * max(map(len, sheet.rows), default=0) for sheet in sheets))
    return sheets


def _workbook(read: Callable[[bytes], list[Sheet]], content: bytes) -> list[Sheet]:
    try:
        return read(content)
    except (Refused, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is no Exception, and xlrd raises every kind.
        raise Refused(
            "The file is not a workbook that can be read: it is damaged, has a password, or is of another "
            "kind. Open it in Excel and save it again."
        ) from error


def _zipped(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    with ZipFile(io.BytesIO(content)) as archive:
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise Refused("The file is not an .xlsx or .ods workbook. Unpack it, or save it again as .xlsx.")
        limits.check_zipped(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for name in workbook.sheet_names:
        checkpoint()
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets.append(Sheet(name, [[c if type(c) is float else as_cell(c) for c in row] for row in rows]))
    return sheets


def _xls(content: bytes) -> list[Sheet]:
    """xlrd opens files from other programs that calamine refuses."""
    import xlrd

    def cell(kind: int, value: object) -> Cell:
        if kind == xlrd.XL_CELL_DATE:
            return as_cell(xlrd.xldate_as_datetime(value, book.datemode))
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[value])
        return as_cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    limits.check_xls(content)
    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())
    return [
        Sheet(
            sheet.name,
            [
                [
                    value if kind == xlrd.XL_CELL_NUMBER else cell(kind, value)
                    for kind, value in zip(sheet.row_types(row), sheet.row_values(row), strict=True)
                ]
                for row in range(sheet.nrows)
            ],
        )
        for sheet in book.sheets()
    ]
