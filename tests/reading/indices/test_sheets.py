"""Sheets of one's own: one table in many layouts and spellings, what cannot be told, and what is too large."""

import csv
import io
import random
import subprocess
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from pvc_desktop.errors import Ambiguous, Refused
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.reading.indices.indices import extract, recognise
from pvc_desktop.reading.orders.lots import read_lots
from pvc_desktop.reading.sheets.sources import sheets_in
from tests.reading.indices.samples import SERIES, brief, read
from tests.support import LOTS, as_workbook, tool

MONTH_STYLES = ("%b-%y", "%B %Y", "%Y-%m", "%m/%Y", "%b'%y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%Y-%m-%d", None)


def as_text(rows, chance):
    if chance.random() < 0.2:
        cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
        return f"<html><body><table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table></body></html>".encode()
    output = io.StringIO()
    csv.writer(output, delimiter=chance.choice(",;\t|"), lineterminator=chance.choice(["\n", "\r\n"])).writerows(rows)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"] + ["cp1252"] * ("₹" not in output.getvalue())
    return output.getvalue().encode(chance.choice(encodings))


def lakh(number):
    whole, part = f"{number:.2f}".split(".")
    return f"{whole[:-5]},{whole[-5:-3]},{whole[-3:]}.{part}"


def laid_out(layout, months, cell, month):
    """The sheets of one layout. `cell` and `month` spell a value and a month."""
    years = sorted({day.year for day in months})
    if layout == "down":
        return {
            "Data": [
                ["Sl", "Month", *SERIES],
                *([n, month(d), *(cell(s, d) for s in SERIES)] for n, d in enumerate(months, 1)),
            ]
        }
    if layout == "across":
        return {"Data": [["Item", *map(month, months)], *([s, *(cell(s, d) for d in months)] for s in SERIES)]}
    if layout == "two columns":
        return {
            "Data": [["Year", "Month", *SERIES], *([d.year, f"{d:%b}", *(cell(s, d) for s in SERIES)] for d in months)]
        }
    if layout == "month numbers":
        return {
            "Data": [["Month", "Year", *SERIES], *([d.month, d.year, *(cell(s, d) for s in SERIES)] for d in months)]
        }
    if layout == "sheet per series":
        return {s: [["Month", "Rate"], *([month(d), cell(s, d)] for d in months)] for s in SERIES}
    rows = []
    for year in years:
        own = [day for day in months if day.year == year]
        if layout == "blocks across":
            rows += [
                [f"Year {year}"],
                ["Item", *(f"{d:%b}" for d in own)],
                *([s, *(cell(s, d) for d in own)] for s in SERIES),
                [],
            ]
        elif layout == "blocks down":
            rows += [
                [f"Year {year}"],
                ["Month", *SERIES],
                *([f"{d:%B}", *(cell(s, d) for s in SERIES)] for d in own),
                [],
            ]
    if rows:
        return {"Data": rows}
    first = 4 if "financial" in layout else 1
    numbers = [(first + n - 1) % 12 + 1 for n in range(12)]
    sheets = {}
    for s in SERIES:
        grid = [["Year", *(f"{date(2000, n, 1):%b}" for n in numbers)]]
        for year in range(years[0] - 1, years[-1] + 1):
            name = f"{year}-{(year + 1) % 100:02}" if first == 4 else year
            grid.append([name, *(cell(s, date(year + (n < first), n, 1)) for n in numbers)])
        sheets[s] = [list(row) for row in zip(*grid, strict=True)] if "turned" in layout else grid
    return sheets


LAYOUTS = [
    *("down", "across", "two columns", "month numbers", "sheet per series", "blocks across", "blocks down"),
    *("calendar grid", "financial grid", "turned calendar grid", "turned financial grid"),
]


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=40)
@given(seed=st.integers(0, 10**6))
def test_one_table_in_any_layout_and_spelling(layout, seed):
    chance = random.Random(seed)
    start = chance.randrange(2008 * 12, 2024 * 12)
    months = [date(n // 12, n % 12 + 1, 1) for n in range(start, start + chance.randint(4, 30))]
    table = {
        (series, day): (Decimal(chance.randrange(10**7, 10**8)) / 100, chance.random() < 0.1)
        for series in SERIES.values()
        for day in months
        if day == months[0] or chance.random() < 0.9
    }
    workbook = "grid" in layout or layout == "sheet per series" or chance.random() < 0.4
    style = chance.choice(MONTH_STYLES if workbook else MONTH_STYLES[:-1])

    def cell(heading, day):
        if (SERIES[heading], day) not in table:
            return chance.choice(["", "NA", "-", ".", "N.A.", 0])
        number, provisional = table[SERIES[heading], day]
        text = chance.choice([str(number), f"{number:,}", lakh(number), f"₹ {lakh(number)}", f"Rs. {number}/-"])
        if provisional:
            return text + chance.choice([" (P)", "*", " P"])
        return float(number) if workbook and chance.random() < 0.7 else text

    order = months[:: chance.choice([1, -1])]
    sheets = laid_out(layout, order, cell, lambda day: f"{day:{style}}" if style else day)
    for name, rows in sheets.items():
        above = chance.choice([[], [["Price indices"]], [["Sample Works Ltd"], ["As on 31/03/2025"], []]])
        below = chance.choice([[], [[], ["Source: circulars"]], [["Average", *[123456.5] * (len(rows[-1]) - 1)]]])
        indent = [""] * chance.randint(0, 2)
        sheets[name] = [
            indent + row
            for row in above
            + rows
            + (below if layout in ("down", "sheet per series") else below[:1] * (len(below) == 2))
        ]
    assert read(as_workbook(sheets) if workbook else as_text(sheets["Data"], chance)) == table


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_workbooks_that_libreoffice_saved(tmp_path, kind):
    rows = [["Month", "Oil"], [date(2020, 6, 1), 70400.1], [date(2020, 7, 1), "NA"], [date(2020, 8, 1), 71950]]
    (tmp_path / "in.xlsx").write_bytes(as_workbook({"Data": rows}))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([tool("soffice"), profile, "--headless", "--convert-to", kind, "in.xlsx"], cwd=tmp_path, check=True)
    assert brief((tmp_path / f"in.{kind}").read_bytes()) == {
        "trf-de-oil 2020-06": "70400.1",
        "trf-de-oil 2020-08": "71950",
    }


@pytest.mark.parametrize(
    ("content", "answer", "expected"),
    [
        ("Month,Oil\n03/04/2019,10\n05/06/2019,11", "month", {"2019-03": "10", "2019-05": "11"}),
        ("Circular,Index month,Oil\nMay-19,Mar-19,10\nJun-19,Apr-19,11", "second", {"2019-03": "10", "2019-04": "11"}),
        (
            as_workbook({"S": [["Month", "Oil"], [date(2024, 1, 23), 10], [date(2024, 2, 23), 11]]}),
            "typed",
            {"2023-01": "10", "2023-02": "11"},
        ),
    ],
    ids=["order", "two months", "typed year"],
)
def test_what_can_be_read_in_two_ways_is_asked(content, answer, expected):
    with pytest.raises(Ambiguous) as asked:
        read(content)
    assert brief(content, {asked.value.key: answer}) == {
        f"trf-de-oil {month}": value for month, value in expected.items()
    }


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Month,Oil\nJan-19,10\nFbe-19,11\nMar-19,12\nApr-19,12", "Cell A3: “Fbe-19” is not a month"),
        ("Month,Oil\nJan-19,10\nFeb-19,11\nMra-19,12", "“Mra-19” is not a month"),
        ("Month,Oil\nJan-19,10\nFeb-19,11\nMar-19,1O5\nApr-19,12", "“1O5” is not a number"),
        ("Month,Oil\nJan,10\nFeb,11", "has no year"),
        ("As on 31 March 2020\nMonth,Oil\nApr,10\nMay,11", "has no year"),
        ("Year 2020\nMonth,Oil\nNov,10\nDec,11\nJan,12", "pass the end of the year"),
        ("Month,Oil\nJan-19,4.21E+05\nFeb-19,5", "give it in full"),
        ("series,month,value\n*gis-usd,2022-05,77", "no series"),
        (b"Month,Oil\nJan-19,\xe2\x82\xb910\nFeb-19,\xeb", "as UTF-8"),
        ("Month,Oil,Remarks\nApr-23,70,400,\nMay-23,71,200,", "more cells than headings"),
        ("Month,No,Circular date,Oil\nApr-23,I/4,15/05/2023,8\nMay-23,I/5,16/06/2023,9", "two sets of months"),
        ("Month,Oil,CPI month,Copper rod\nApr-23,8,Feb-23,2\nMay-23,9,Mar-23,3", "two sets of months"),
        ("Prices for 2023\nPrices for 2021\nMonth,Oil\nApr,8\nMay,9", "has no year"),
        ("Rates as per PO 4500/2021\nIEEMA/PVC/CABLE/2017\nMonth,Oil\nApr,8\nMay,9", "has no year"),
        ("Month,Oil\nApr-23,Rs 800 per kg\nMay-23,Rs 810 per kg", "“Rs 800 per kg” is not a number"),
        ("Month,Oil\nApr-23,8\nMay-23,9\n\nAluminium\nJun-23,6\nJul-23,6", "go on with the table above"),
        ("Month,Oil\nApr-23,8\nMay-23,9\n\nJun-23 (Rev),8\nJul-23 (Rev),8", "Jul-23 .Rev.” is not a month"),
        ("Month,Oil\nApr-23,8\nMay-23,9\n\nJun-23,82O", "“82O” is not a number"),
        ("Month,Oil\nMay-23,1990\nJun-23,2000\nJully-23,2010\nAug-23,2030", "“Jully-23” is not a month"),
        ("Oil\nYear,Jan,Feb,Mar\n2021,8,8,8\n,8,8,8\n2023,8,8,8", "year is missing"),
        ("Month,Oil,Remarks\nApr-23,70,400\nMay-23,71,200", "more cells than headings"),
        ("Month;Oil\nJan-19;10,5\nFeb-19;11,5", "Use a point"),
        ("Month,Oil\nJan-19,70,400\nFeb-19,71,950", "more cells than headings"),
    ],
)
def test_nothing_is_guessed(content, cause):
    with pytest.raises(Refused, match=cause):
        read(content)


def test_tables_side_by_side_and_a_year_written_once():
    assert brief("Month,Oil,,Month,Copper rod\nJan-19,10,,Mar-19,30\nFeb-19,11,,Apr-19,31") == {
        "trf-de-oil 2019-01": "10",
        "trf-de-oil 2019-02": "11",
        "gis-copper 2019-03": "30",
        "gis-copper 2019-04": "31",
    }
    assert list(brief(",2019,,2020\nItem,Nov,Dec,Jan\nOil,1,2,3")) == [
        "trf-de-oil 2019-11",
        "trf-de-oil 2019-12",
        "trf-de-oil 2020-01",
    ]


def test_a_block_of_one_month_is_not_taken_for_part_of_the_block_before():
    content = "Year 2016\nItem,Jan,Feb\nOil,1,2\n\nYear 2017\nItem,Jan\nCopper rod,\nOil,3"
    assert brief(content) == {"trf-de-oil 2016-01": "1", "trf-de-oil 2016-02": "2", "trf-de-oil 2017-01": "3"}


def test_months_and_years_with_a_point_under_a_row_of_units():
    assert brief("Month,Year,Oil\n-,-,Rs/kL\n5.0,2019.0,10\n6.0,2019.0,11") == {
        "trf-de-oil 2019-05": "10",
        "trf-de-oil 2019-06": "11",
    }


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("FY 22-23\nMonth,Oil\nFeb,1\nMar,2\n\nFY 23-24\nMonth,Oil\nApr,3", "2023-02=1 2023-03=2 2023-04=3"),
        ("Oil for 2023\nClause effective from 2021\nMonth,Oil\nApr,1\nMay,2", "2023-04=1 2023-05=2"),
        ("Month,Oil,,Zinc,\n,2022,2023,2022,2023\nJan,1,2,7,7\nFeb,3,4,7,7", "2022-01=1 2022-02=3 2023-01=2 2023-02=4"),
        ("Month,Oil,Zinc\nApr-23,1,7\nMay-23,2,7\n,Revised,\nJun-23,3,7", "2023-04=1 2023-05=2 2023-06=3"),
        ("Month,Oil,Status,Zinc,Status\nApr-23,1,P,7,F\nMay-23,2,F,7,P", "2023-04=1P 2023-05=2"),
        ("Month,Oil,Remarks\n15/05/2023,1,\n15/06/2023,2,Still provisional", "2023-05=1 2023-06=2P"),
        ("Item,Apr-23,May-23\n,Final,Provisional\nOil,1,2", "2023-04=1 2023-05=2P"),
        ("Month,Oil,Remarks\nApr-23,1,\nMay-23,2,(P)", "2023-04=1 2023-05=2P"),
    ],
)
def test_shapes_that_estimators_keep(content, expected):
    assert (
        " ".join(f"{day:%Y-%m}={number}{'P' * marked}" for (_, day), (number, marked) in read(content).items())
        == expected
    )


def test_a_heading_over_several_columns_is_not_given_to_the_first(pvc):
    merged = pvc.file("m.csv", "Month,Copper,\n,Previous,Current\nApr-23,790,800\nMay-23,800,810")
    assert "stands over several columns" in pvc.refused("import-indices", merged, "--map", "Copper=gis-copper")
    pvc("import-indices", merged, "--map", "Copper / Current=gis-copper")
    assert list(pvc.values().values()) == ["800", "810"]


def test_a_labour_title_does_not_claim_a_column_that_says_it_is_something_else(pvc):
    sheet = "CPI-IW Base 2016=100\nMonth,{}\nApr-23,134.2\nMay-23,134.7"
    for heading in ("Delhi", "Linked to 2001 (x 2.88)"):
        assert "No heading is matched" in pvc.refused("import-indices", pvc.file("c.csv", sheet.format(heading)))
    pvc("import-indices", pvc.file("c.csv", sheet.format("Index")))
    assert len(pvc.values("cpi-iw-2016")) == 2


def test_sheets_with_the_same_heading_are_offered_apart():
    sheets = {name: [["Month", "Rate"], ["Apr-23", 1], ["May-23", 2]] for name in ("Oil", "Zinc")}
    found = recognise(sheets_in(as_workbook(sheets)), built_in(), {})
    assert [column.heading for column in found.columns] == ["Oil / Rate", "Zinc / Rate"]


def zipped(**members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def test_files_past_the_limits_are_refused_unread(pvc):
    with (pvc.folder / "big.csv").open("wb") as big:
        big.truncate(50_000_001)
    assert "larger than 50 MB" in pvc.refused("import-indices", pvc.folder / "big.csv")
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.add_worksheet().write("XFD1048576", 1)
    repeated = '<table:table-row table:number-rows-repeated="900000"><table:table-cell table:number-columns-repeated="900" office:value-type="float"/>'
    for content, cause in (
        (output.getvalue(), "50,00,000 cells"),
        (zipped(**{"content.xml": repeated}), "50,00,000 cells"),
        (b"1," * 5_000_001, "50,00,000 cells"),
        (zipped(**{"xl/workbook.xml": bytes(200_000_001)}), "unpacks to more than 200 MB"),
    ):
        with pytest.raises(Refused, match=cause):
            sheets_in(content)


SEEDS = [
    b'Title\nMonth,Year,Oil\n5,2019,"4,21,300"\n6,2019,NA\nTotal,,5\n',
    b"series,month,value,status\ngis-usd,2022-05,77,final\ngis-usd,2022-06,78,provisional\n",
    b"Oil\nYear,Apr,May,Jan\n2020-21,1,2,3\n2021-22,4,5,6\n",
    b"<html><table><tr><td colspan=2>Oil<tr><td rowspan=2>Jan-19<td>5<tr><td>6</table>",
    b"COMM_NAME,COMM_CODE,COMM_WT,INDX012019\nFUEL & POWER,1200000000,13.1519,5\nHSD,1202000005,3.09548,5\n",
    b"DATAFLOW,BASE_PER,COMD_ITEM,TIME_PERIOD,OBS_VALUE\nCPI_IW,BY_2001,CO_GIAG,2019-03-31,309\n",
    LOTS.encode(),
]
SCRAPS = [
    *(b'," \n\t;0-/.\0\xff'[n : n + 1] for n in range(12)),
    b"Jan",
    b"2019",
    b"Month",
    b"01/02/2019",
    b"2011-12",
    "²₹".encode(),
]


@pytest.mark.parametrize("seed", range(4))
def test_mangled_files_give_values_or_a_plain_refusal(seed):
    chance = random.Random(seed)
    workbook = as_workbook({"Oil": [["Month", "Oil"], [date(2020, 6, 1), 7.5], [date(2020, 7, 1), 1e300], [True, "x"]]})
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}

    def mangled(content):
        for _ in range(chance.randint(1, 5)):
            at = chance.randrange(len(content) + 1)
            content = content[:at] + chance.choice([b"", *SCRAPS]) + content[at + chance.choice([0, 0, 1, 4]) :]
        return content

    outcomes = set()
    for _ in range(1200):
        name = chance.choice(list(members))
        content = chance.choice(
            [*(mangled(each) for each in SEEDS), mangled(workbook), zipped(**members | {name: mangled(members[name])})]
        )
        try:
            sheets = sheets_in(content)
            if chance.random() < 0.2:
                read_lots(sheets)
            entries = extract(recognise(sheets, built_in(), {}), {"oil": "trf-de-oil"}, built_in(), "").entries
            assert all(entry.value.number > 0 for entry in entries)
            outcomes.add("values" if entries else "none")
        except Refused as refusal:
            assert str(refusal)
            outcomes.add("refused")
    assert {"values", "refused"} <= outcomes
