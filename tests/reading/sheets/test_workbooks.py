"""Merged, broken, hidden and formatted cells, in each kind of workbook."""

import io
import re
import subprocess
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter

from pvc_desktop.errors import Refused
from pvc_desktop.reading.orders.lots import read_lots
from pvc_desktop.reading.sheets.sources import sheets_in
from pvc_desktop.reading.sheets.workbooks.marks import formatted
from tests.reading.indices.samples import brief
from tests.support import CASES, EXAMPLES, tool

ORDERS = CASES / "orders"
HEAD = ["lot", "item", "quantity", "notified", "due"]
READY, DUE = date(2019, 12, 9), date(2019, 2, 28)


def book(rows, merges=(), formats=(), hidden=()):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in rows:
        sheet.append(row)
    for cells in merges:
        sheet.merge_cells(cells)
    for cell, code in dict(formats).items():
        sheet[cell].number_format = code
    for row in hidden:
        sheet.row_dimensions[row].hidden = True
    if hidden:
        old = workbook.create_sheet("Old")
        old.sheet_state = "hidden"
        for row in rows:
            old.append(row)
        old.merge_cells("A1:B1")
        old["B5"].number_format = "000"
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def lots(content):
    found = read_lots(sheets_in(content))
    found.faults += (fault for row in found.rows for fault in row.broken.values())
    found.faults.refuse()
    return [list(row.cells.values()) for row in found.rows], found.notes


BOOKS = {
    "register": book(
        [
            ["Despatches"],
            [],
            ["lot", "item", "quantity", "Dates", None, "invoice", "Remark"],
            [None, None, None, "notified", "due"],
            [1.1, 7, 21, READY, DUE, 42, "=1/0"],
            [1.125, None, 22.5, READY, None, '=IF(1=1,"",1)'],
            ["Second phase of the work"],
            [3, "E1", "=20+3", READY, DUE, 1234],
            [],
            ["Total", None, "=1/0"],
        ],
        ["A1:G2", "A3:A4", "B3:B4", "C3:C4", "D3:E3", "B5:B6", "E5:E6", "A7:G7", *(f"{c}8:{c}9" for c in "ABCDEF")],
        {"A5": "0.00", "A6": "0.00", "B5": "000", "F5": '"B/"0000', "F8": "#,##0", "C5": "0.000"},
        hidden=[6, 30],
    ),
    "errors": book([HEAD, [1, "E1", 1, READY, "=1/0"], ["=NA()", "E1", 1, READY, DUE]]),
    "prices": book(
        [["Prices"], ["Year", "Month", "Oil"], [], [2020, "Jan", 70], [None, "Feb"], [None, "Mar", 72]],
        ["A1:C1", "A2:A3", "B2:B3", "C2:C3", "A4:A6", "C4:C5"],
        hidden=[6],
    ),
    "broken-prices": book([["Month", "Oil"], ["Jan 2020", 70], ["Feb 2020", "=NA()"], ["=1/0", 72]]),
}


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def saved(request, tmp_path_factory):
    """The workbooks above, calculated and saved by LibreOffice."""
    folder = tmp_path_factory.mktemp("books")
    for name, content in BOOKS.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    command = [tool("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", request.param, "--outdir", folder / "out", *folder.glob("*.xlsx")]
    subprocess.run(command, check=True, capture_output=True)
    return {path.stem: path.read_bytes() for path in (folder / "out").iterdir()}


def test_a_register_is_read_as_it_is_seen(saved):
    rows, notes = lots(saved["register"])
    assert rows == [
        ["1.10", "007", "21", "9 Dec 2019", "28 Feb 2019", "B/0042"],
        ["1.125", "007", "22.5", "9 Dec 2019", "28 Feb 2019", ""],
        ["3", "E1", "23", "9 Dec 2019", "28 Feb 2019", "1234"],
    ]
    assert notes == [
        "Sheet: row 6 is hidden, and was read with the rest.",
        "Skipped 3 rows of titles, sections, units or totals: rows 1, 7 and 10.",
        "The hidden sheet “Old” was skipped.",
    ]


def test_a_hidden_sheet_is_read_in_full_when_asked_for(saved):
    seen, hidden = sheets_in(saved["register"])
    assert seen.unhidden is None and hidden.hidden and not hidden.rows
    old = hidden.unhidden()
    assert (old.name, old.hidden, old.unhidden) == ("Old", False, None)
    assert (old.at(4, 3), old.at(4, 6), old.code(4, 1), old.first_of(0, 1)) == (READY, "#DIV/0!", "007", (0, 0))


def test_errors_are_refused_by_address(saved):
    with pytest.raises(Refused, match=r"(?s)E2: The cell shows the error #DIV/0!.*A3: .*#N/A"):
        lots(saved["errors"])
    with pytest.raises(Refused) as refusal:
        brief(saved["broken-prices"])
    assert sorted(re.findall(r"cell (\w+): The cell shows the error", str(refusal.value))) == ["A4", "B3"]


def test_an_index_sheet_is_read_as_it_is_seen(saved, pvc):
    notes = pvc("import-indices", pvc.file("prices", saved["prices"]), "--map", "Oil=trf-de-oil").err
    assert {month: value for (_, month), value in pvc.values().items()} == {
        "2020-01": "70",
        "2020-02": "70",
        "2020-03": "72",
    }
    assert "row 6 is hidden" in notes and "hidden sheet “Old”" in notes


def test_a_merged_due_date_holds_for_each_lot():
    rows, notes = lots((ORDERS / "merged-due.xlsx").read_bytes())
    assert ([row[-1] for row in rows], notes) == (["28 Feb 2019"] * 3, [])


def test_lots_with_a_merged_due_date_are_priced_on_it(real):
    real("import-contract", EXAMPLES / "substation.toml")
    number = "TD/2017/0147"
    real("import-lots", number, ORDERS / "merged-due.xlsx")
    assert sum(Decimal(line["amount"]) for line in real.json("statement", number)["lines"]) == Decimal("75187.20")


@pytest.mark.parametrize("saved", ["xls"], indirect=True)
def test_an_xls_with_faulty_formats_is_read_with_a_warning(saved):
    font, palette = rb"\x31\x00(?=.\x00[\xc8\xdc]\x00)", b"\x92\x00"
    sheet = sheets_in(re.sub(font, palette, saved["prices"], count=1))[0]
    assert sheet.at(3, 2) == 70 and "merged cells and hidden rows cannot be told" in sheet.notes[0]


def test_an_error_and_a_formula_with_no_result_are_refused():
    with pytest.raises(Refused) as refusal:
        lots((ORDERS / "broken-due.xlsx").read_bytes())
    faults = refusal.value.faults
    assert [fault.place for fault in faults] == ["Sheet1, cell E3", "Sheet1, cell E4"]
    assert "#REF!" in faults[0].text and "no stored result" in faults[1].text


def test_hidden_rows_are_read_and_hidden_sheets_are_not():
    rows, notes = lots((ORDERS / "hidden-rows.xlsx").read_bytes())
    assert [row[0] for row in rows] == ["1", "2", "3"]
    assert "row 4 is hidden" in notes[0] and "hidden sheet “Old”" in notes[1]


def test_a_merged_quantity_is_never_counted_twice_in_silence():
    rows, notes = lots(book([HEAD, [1, "E1", 21, READY], [2, "E1", None, READY]], ["C2:C3"]))
    assert [row[2] for row in rows] == ["21", "21"]
    assert "cell C2: the quantity 21 is merged over 2 rows, so it counts 2 times" in notes[0]


def test_a_tall_note_beside_the_headings_hides_no_lot():
    rows, _ = lots(book([[*HEAD, "Checked by stores"], [1, "E1", 21, READY], [2, "E1", 22, READY]], ["F1:F3"]))
    assert [row[0] for row in rows] == ["1", "2"]


def test_the_zero_that_stands_in_for_a_result_is_not_one():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        for at, row in enumerate([["Month", "Oil"], ["Jan 2020", 70], ["Feb 2020", "=B2+1"]]):
            sheet.write_row(at, 0, row)
    with pytest.raises(Refused, match="B3: The cell has a formula with no stored result"):
        brief(output.getvalue())


@pytest.mark.parametrize("saved", ["ods"], indirect=True)
def test_an_ods_formula_with_no_result_is_refused(saved):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved["register"])) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'(formula="of:=20\+3").*?</table:table-cell>', rb"\1/>", old.read(name)))
    with pytest.raises(Refused, match="C8: The cell has a formula with no stored result"):
        lots(output.getvalue())


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([["Month", "Oil"], ["Jan 2020", "=X1"], ["Feb 2020", "=X2"]], "B3"),
        ([["Month", "Oil"], ["=X1", 70], ["=X2", 71]], "A2"),
        ([["Month", "Oil", "Status"], ["Jan 2020", 70, "=X1"], ["Feb 2020", 71, "final"]], "C2"),
        ([["Oil"], ["Month", 2020, "=B2+1"], ["Jan", 70, 80], ["Feb", 71, 81]], "C2"),
        ([["series", "month", "value"], ["#REF!", "2020-01", 70]], "A2"),
    ],
)
def test_a_broken_cell_is_named_in_any_index_layout(rows, place):
    with pytest.raises(Refused, match=f"cell {place}: The cell"):
        brief(book(rows))


def test_merges_in_other_index_layouts():
    expected = {"trf-de-oil 2020-01": "70", "trf-de-oil 2020-02": "70"}
    assert brief(book([["Material", "Jan 2020", "Feb 2020"], ["Oil", 70]], ["B2:C2"])) == expected
    long = [["series", "month", "value"], ["trf-de-oil", "2020-01", 70], [None, "2020-02"]]
    assert brief(book(long, ["A2:A3", "C2:C3"])) == expected
    html = "<table><tr><td>Month<td>Oil<tr><td>Jan 2020<td rowspan=2>70<tr><td>Feb 2020</table>"
    assert brief(html) == expected
    with pytest.raises(Refused, match="pass the end of the year"):
        brief(book([["Year", "Month", "Oil"], [2020, "Nov", 1], [None, "Dec", 1], [None, "Jan", 1]], ["A2:A4"]))


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (1.1, "0.00_ ;[Red]-0.00", "1.10"),
        (7.0, r"\L\-00", "L-07"),
        (1.5, "0", "1.5"),
        (5.0, "0%", ""),
        (5.0, "General", ""),
    ],
)
def test_a_format_pads_a_code_but_never_rounds_it(number, code, shown):
    assert formatted(number, code) == shown
