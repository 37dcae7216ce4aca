"""The many kinds of file that accounts systems name .xls."""

import base64
import quopri
import struct
from datetime import date

import pytest
import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc

from pvc_desktop.errors import Refused
from pvc_desktop.reading.sheets.cells import NO_RESULT
from pvc_desktop.reading.sheets.sources import is_text, read_sheets, sheets_in
from tests.support import CASES, as_workbook

SHEETS = CASES / "sheets"
ROWS = [["Invoice No", "Despatch Date", "Qty"], ["B/1", "05-10-2018", 100.0]]
PAGE = (SHEETS / "page-with-heading.xls").read_bytes()
STEEL = """
number = "K"
tender_due = 2017-05-31
gst_percent = 18

[[item]]
code = "S1"
description = "Lattice structure"
unit = "MT"
quantity = 400
price = 68500
clause = "cw-er-2017-steel"
"""


def record(kind, data=b""):
    return struct.pack("<HH", kind, len(data)) + data


def bare(version, rows=ROWS, style=0, more=b""):
    def cell(row, column, value):
        place = struct.pack("<3H", row, column, style)
        if isinstance(value, float):
            return record(0x203, place + struct.pack("<d", value))
        return record(0x204, place + struct.pack("<H", len(value)) + bytes(version == 0x600) + value.encode())

    cells = b"".join(cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
    return record(0x809, struct.pack("<4H", version, 0x10, 0, 0)) + cells + more + record(0x0A)


def archive(encoding="quoted-printable", **pages):
    encode = base64.encodebytes if encoding == "base64" else quopri.encodestring
    head = "--part\nContent-Location: file:///C:/x/{}.htm\nContent-Transfer-Encoding: {}\nContent-Type: text/html\n\n"
    parts = b"".join(head.format(name, encoding).encode() + encode(page) + b"\n" for name, page in pages.items())
    return b'MIME-Version: 1.0\nContent-Type: multipart/related;\n boundary="part"\n\n' + parts + b"--part--\n"


def with_shared_sectors():
    """As from PHPExcel: the container's stream of small files claims the workbook's sectors."""
    book = CompDoc((SHEETS / "number-in-date-format.xls").read_bytes()).get_named_stream("Workbook")

    def entry(name, kind, child):
        title = name.encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiI4x", title, len(title) + 2, kind, 1, -1, -1, child, 0, 4096)

    header = SIGNATURE + struct.pack("<16x5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 8, 0, 4096, -2, 0, -2, 0, 9)
    directory = entry("Root Entry", 5, 1) + entry("Workbook", 2, -1)
    sectors = struct.pack("<10i", *range(1, 8), -2, -2, -3)
    parts = (
        header.ljust(512, b"\xff"),
        book.ljust(4096, b"\0"),
        directory.ljust(512, b"\0"),
        sectors.ljust(512, b"\xff"),
    )
    return b"".join(parts)


def xml(rows, more=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'\n<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        '<Styles><Style ss:ID="code"><NumberFormat ss:Format="000"/></Style></Styles>'
        f'<Worksheet ss:Name="A"><Table>{rows}</Table>{more}</Worksheet></Workbook>'
    ).encode()


REGISTERS = {
    **{
        name: (SHEETS / f"{name}.xls").read_bytes()
        for name in ("page-with-heading", "excel-2003", "number-in-date-format")
    },
    "words before the page": b"Sales register<br>" + PAGE,
    "XML in UTF-16": (SHEETS / "excel-2003.xls").read_text().encode("utf-16"),
    "archive": archive(page=PAGE),
    "archive in base64": archive("base64", page=PAGE).replace(b"\n", b"\r\n"),
    "bare, of no version": bare(0),
    "bare 5": bare(0x500, style=15),
    "bare 8": bare(0x600, style=15),
    "shared sectors": with_shared_sectors(),
}


@pytest.fixture
def steel(real):
    real("import-contract", real.file("steel.toml", STEEL))
    return real


@pytest.mark.parametrize("kind", REGISTERS)
def test_each_kind_gives_the_same_lot(kind):
    [sheet] = sheets_in(REGISTERS[kind])
    assert sheet.rows[-2][:3] == ROWS[0] and not sheet.notes
    invoice, despatched, quantity = sheet.rows[-1][:3]
    assert invoice == "B/1" and despatched in ("05-10-2018", date(2018, 10, 5)) and quantity in ("100", 100)


@pytest.mark.parametrize(
    "kind", ["page-with-heading", "excel-2003", "number-in-date-format", "archive", "bare 8", "shared sectors"]
)
def test_each_kind_is_priced(steel, kind):
    steel("import-lots", "K", steel.file("register.xls", REGISTERS[kind]))
    assert [line["amount"] for line in steel.json("statement", "K")["lines"]] == ["959877.00"]


@pytest.mark.parametrize(
    "content",
    [
        (SHEETS / "two-paragraphs.xls").read_bytes(),
        b"<table><tr><td>Invoice No<td>Despatch Date<td>Qty<tr><td>B/1<td>05-10-2018<td>100<br>200</table>",
        b'Invoice No,Despatch Date,Qty\nB/1,05-10-2018,"100\n200"',
        as_workbook({"A": [ROWS[0], ["B/1", "05-10-2018", "100\n200"]]}),
    ],
    ids=["paragraphs", "lines", "csv", "xlsx"],
)
def test_two_figures_in_one_cell_are_refused(steel, content):
    refusal = steel.refused("import-lots", "K", steel.file("register.xls", content))
    assert "C2" in refusal and "is not a number" in refusal


def test_the_likeness_of_phpexcel_has_its_fault(tmp_path):
    with (tmp_path / "log").open("w") as log, pytest.raises(Exception, match=r"Workbook corruption: seen\[0\] == 4"):
        xlrd.open_workbook(file_contents=with_shared_sectors(), logfile=log)


def test_a_number_that_is_too_large_for_its_date_format_stays_a_number():
    assert read_sheets(SHEETS / "number-in-date-format.xls")[0].at(1, 3) == 331000123456


def test_a_hidden_sort_key_is_no_part_of_a_quantity():
    assert read_sheets(SHEETS / "hidden-sort-key.xls")[0].at(1, 2) == "5"


@pytest.mark.parametrize(
    ("head", "cell", "seen"),
    [
        ("", "<div>5</div>3", "5; 3"),
        ("", "<b>5</b>3", "53"),
        ("", "<span hidden><span>1</span>2</span>5", "5"),
        ("", "<input hidden>5", "5"),
        ("<style><!-- .a, span.key {display: none} --></style>", "<span class='x key'>9</span>5", "5"),
        ("<style>@media print {.key {display: none}}</style>", "<span class=key>9</span>5", "95"),
        ('<meta name=Generator content="Microsoft Excel 11">', "B/1<span style='display:none'>23</span>", "B/123"),
    ],
)
def test_a_cell_of_a_page_is_what_is_seen(head, cell, seen):
    assert sheets_in(f"{head}<table><tr><td>{cell}<td>1</table>".encode())[0].rows == [[seen, "1"]]


def test_a_hidden_row_of_a_page_is_read_and_reported():
    [sheet] = sheets_in(b"<table><tr><td>A<td>1<tr style='display:none'><td>B<td>2</table>")
    assert (sheet.rows[1], sheet.hidden_rows) == (["B", "2"], [1])


def test_markup_in_a_cell_does_not_make_a_page():
    content = b"item,description\n1,<table><tr><td>Pole</table>\n"
    assert is_text(content) and sheets_in(content)[0].at(1, 0) == "1"


def test_an_archive_from_excel_has_its_sheets_and_not_its_tab_strip():
    tab = '<x:ExcelWorksheet><x:Name>{}</x:Name><x:WorksheetSource HRef="x/{}.htm"/>{}</x:ExcelWorksheet>'
    frame = "<html>" + tab.format("L&amp;T", "one", "") + tab.format("Old", "two", "<x:Visible>SheetHidden</x:Visible>")
    seen, old = sheets_in(
        archive(frame=frame.encode(), one=PAGE, two=PAGE, tabs=b"<table><td>Sheet1<td>Sheet2</table>")
    )
    assert (seen.name, old.name, old.rows, old.unhidden().rows) == ("L&T", "Old", [], seen.rows)


def test_an_xml_workbook_has_gaps_merges_formats_and_hidden_parts():
    rows = """<Row ss:Index="2" ss:Hidden="1">
        <Cell ss:MergeAcross="1" ss:MergeDown="1" ss:StyleID="code"><Data ss:Type="Number">7</Data></Cell>
        <Cell><Data ss:Type="DateTime">2018-10-05T00:00:00.000</Data><Comment><Data>Late</Data></Comment></Cell>
        <Cell ss:Index="5" ss:Formula="=1+1"/></Row>
        <Row><Cell ss:Index="3"><Data ss:Type="Error">#REF!</Data></Cell></Row>"""
    [sheet] = sheets_in(xml(rows))
    assert sheet.rows == [[], [7, "", date(2018, 10, 5), "", NO_RESULT], ["", "", "#REF!"]]
    assert (sheet.code(1, 0), sheet.value(2, 0), sheet.hidden_rows) == ("007", 7, [1])
    hide = f"<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet><Worksheet><Table>{rows}</Table>"
    hidden, _ = sheets_in(xml(rows, hide))
    assert not hidden.rows and hidden.unhidden() == sheet


def test_the_hidden_bill_of_an_e_tender_can_be_read():
    bill = read_sheets(SHEETS / "etender-hidden.xlsx")[1].unhidden()
    assert (bill.at(7, 6), bill.at(8, 6)) == (4600, 1100)


REFUSALS = [
    (b'<!DOCTYPE Workbook [<!ENTITY a "b">]>' + xml("&a;"), "declares entities"),
    (xml("<Row>"), "damaged or cut short at line 2"),
    (xml('<Row ss:Index="9999999"><Cell><Data>1</Data></Cell></Row>'), "50,00,000 cells"),
    (bare(0, more=record(0x203, struct.pack("<3Hd", 65000, 250, 0, 1))), "50,00,000 cells"),
    (bare(0)[:-9], "damaged"),
    (b"<ENVELOPE>\n<VOUCHER>1</VOUCHER></ENVELOPE>", "XML data, not a workbook"),
    (b'<html><x:WorksheetSource HRef="a_files/sheet001.htm"/>', "in a folder beside it"),
    (archive(page=b"<html>Please log in"), "no table of figures"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_refusal_names_the_true_cause(content, cause):
    with pytest.raises(Refused, match=cause):
        sheets_in(content)
