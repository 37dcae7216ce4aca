""".xlsx and .ods. calamine gives the values, but makes an empty cell of an error, so the XML is read too."""

import io
from functools import partial
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pvc_desktop.errors import Refused
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Cell, Sheet, as_cell
from pvc_desktop.reading.sheets.workbooks.ods import Ods
from pvc_desktop.reading.sheets.workbooks.xlsx import Xlsx


def read(content: bytes) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(content))  # It stays open for the hidden sheets, and holds only memory.
    if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
        raise Refused("The file is not an .xlsx or .ods workbook. Unpack it, or save it again as .xlsx.")
    limits.check_zipped(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    xml = Xlsx(archive) if "xl/workbook.xml" in archive.namelist() else Ods(archive)

    def sheet(name: str) -> Sheet:
        checkpoint()
        values = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows: list[list[Cell]] = [[c if type(c) is float else as_cell(c) for c in row] for row in values]
        return xml.sheet(name, rows)

    return [
        sheet(each.name)
        if each.visible == SheetVisibleEnum.Visible
        else Sheet(each.name, [], hidden=True, unhidden=partial(sheet, each.name))
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]
