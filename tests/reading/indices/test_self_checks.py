"""Sheets and circulars that are held against themselves, and names that are spelt in several ways."""

import io

import pytest
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.documents.pdf.page_text import is_scan, line_pictures
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.indices.names import by_words, name_key
from tests.reading.circular_text.samples import CLEAN, as_pdf
from tests.support import CASES, as_workbook, picture

INDICES = CASES / "indices"
MEAN = ("--map", "Bar=jpc-bars", "--daily", "mean")


def stored(pvc):
    return {month: value for (_, month), value in pvc.values().items()}


@pytest.mark.parametrize("spelling", ["INR / 1 USD", "INR/1 USD", "inr 1usd"])
def test_two_spellings_are_one_name(pvc, spelling):
    pvc("import-indices", INDICES / "two-spellings.csv", "--map", f"{spelling}=gis-usd", "--daily", "first")
    assert stored(pvc) == {"2024-01": "80.1", "2024-02": "81", "2024-03": "82.7"}


def test_so_are_the_headings_of_two_sheets(pvc):
    sheets = {"A": [["Month", "Copper rod"], ["Dec 2023", 700]], "B": [["Month", "Copper-Rod"], ["Jan 2024", 710]]}
    pvc("import-indices", pvc.file("a.xlsx", as_workbook(sheets)), "--map", "Copper rod=gis-copper", "--strict")
    assert stored(pvc) == {"2023-12": "700", "2024-01": "710"}


@pytest.mark.parametrize(
    "names", [("1.5 mm", "15 mm"), ("1/2 in", "12 in"), ("Oil", "Oil %"), ("₹/MT", "$/MT"), ("तेल", "तिल")]
)
def test_other_names_stay_apart(names):
    assert len(set(map(name_key, names))) == 2


def test_a_date_is_held_against_its_merged_heading(pvc):
    refusal = pvc.refused("import-indices", INDICES / "date-against-month.xlsx", *MEAN)
    assert "cell G1: “20.12.2025” is not in Dec 2024" in refusal


@pytest.mark.parametrize("shape", ["over", "under", "named", "between"])
@pytest.mark.parametrize("slip", [None, 2, 5])
def test_and_against_a_heading_wherever_it_stands(pvc, shape, slip):
    days = [f"{day}.{month}.2024" for month in (10, 11, 12) for day in ("05", "20")]
    if slip:
        days[slip] = days[slip].replace("2024", "2025")
    months = ["Oct 2024", "", "Nov 2024", "", "Dec 2024", ""]
    figures = [500, 510, 520, 530, 540, 560]
    dates, heads, bar = ["Item", *days], ["", *months], ["Bar", *figures]
    down = [row for m, *line in zip(months, days, figures, strict=True) for row in ([[m], line] if m else [line])]
    rows = {
        "over": [heads, dates, bar],
        "under": [dates, heads, bar],
        "named": [dates, [head[:3] for head in heads], bar],
        "between": [["Date", "Bar"], *down],
    }[shape]
    path = pvc.file("bars.xlsx", as_workbook({"Bars": rows}))
    if not slip:
        pvc("import-indices", path, *MEAN)
        assert {month: float(n) for month, n in stored(pvc).items()} == {"2024-10": 505, "2024-11": 525, "2024-12": 550}
    elif shape != "named":
        assert f"“{days[slip]}” is not in" in pvc.refused("import-indices", path, *MEAN)


def test_codes_are_not_values_and_a_stated_base_is_held_to(pvc):
    path = INDICES / "labour-by-centre.csv"
    assert "on base 2001" in pvc.refused("import-indices", path, "--map", "ALL_INDIA=cpi-iw-1982")
    pvc("import-indices", path, "--map", "ALL_INDIA=cpi-iw-2001")
    assert stored(pvc) == {"2017-05": "278", "2017-06": "280"}


def test_a_year_with_its_base(pvc):
    path = INDICES / "year-with-base.txt"
    assert "on base 2001" in pvc.refused("import-indices", path, "--map", "Labour=cpi-iw-1982")
    pvc("import-indices", path, "--map", "Labour=cpi-iw-2001", "--strict")
    assert stored(pvc) == {"2018-01": "280", "2018-02": "281", "2018-03": "282"}


def test_the_series_unit_chooses_between_two_currencies(pvc):
    path = INDICES / "circular-two-currencies.txt"
    assert "names neither" in pvc.refused("import-indices", path, "--map", "2.00 mm=gis-epoxy")
    pvc("import-indices", path, "--map", "2.00 mm=jpc-bars")
    assert stored(pvc) == {"2025-03": "90100"}


def test_a_scan_needs_accept(pvc):
    given = "import-indices", INDICES / "scan-with-text-layer.pdf", "--map", "Aluminium=my-aluminium"
    assert "This is a scan" in pvc.refused(*given)
    pvc(*given, "--accept")
    assert stored(pvc) == {"2026-08": "316400"}


def test_what_is_a_scan():
    assert is_scan((INDICES / "scan-with-text-layer.pdf").read_bytes(), [0])
    assert not any(is_scan(pdf, [0, 1]) for pdf in (as_pdf(CLEAN), (INDICES / "tiled-watermark.pdf").read_bytes()))


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_line_is_pictured_on_its_own_page_however_that_is_turned(turn):
    output = io.BytesIO()
    canvas = Canvas(output)
    canvas.drawString(50, 700, "A typed letter that goes with the scan")
    canvas.showPage()
    canvas.showPage()
    canvas.translate(300, 400)
    canvas.rotate(turn)
    canvas.rect(10, 40, 200, 40, fill=1)
    canvas.setFillAlpha(0)
    canvas.drawString(30, 55, "Copper Rs. 800")
    canvas.save()
    (at, strip), *others = line_pictures(output.getvalue(), range(9)).items()
    assert (at, set(strip.pixels), others) == (2, {0}, [])


@pytest.mark.parametrize("over", [True, False])
def test_text_under_a_picture_is_a_scan_and_text_on_a_letterhead_is_not(over):
    output = io.BytesIO()
    canvas = Canvas(output)
    for is_text in (over, not over):
        if is_text:
            canvas.drawString(50, 700, "Copper Rs. 800")
        else:
            canvas.drawImage(ImageReader(io.BytesIO(picture("white"))), 0, 0, 595, 842)
    canvas.save()
    assert is_scan(output.getvalue(), [0]) == over


def test_a_tiled_watermark(pvc):
    pvc("import-indices", INDICES / "tiled-watermark.pdf", "--map", "Aluminium=my-aluminium")
    assert stored(pvc) == {"2026-08": "310400"}


def test_circular_numbers_are_sources_and_vouch_for_nothing(pvc):
    rows = "Month,Oil,Circular No.\nMar 2025,70,PVC/TRF/03/2025\nApr 2025,71,\nMay 2025,72,17\n"
    path = pvc.file("oil.csv", rows + 'Jun 2025,73,"WPI 2011-12, release to Jun 2025"')
    pvc("import-indices", path, "--map", "Oil=trf-de-oil", "--strict")
    values = [value for _, value in sorted(pvc.books.snapshot().values.items())]
    assert [value.source for value in values[:3]] == ["PVC/TRF/03/2025", "oil.csv", "Circular 17"]
    assert not any(value.published for value in values)


@pytest.mark.parametrize(
    "headings",
    [
        ["EC Copper Rod"],
        ["Al rod (Rs/kg)"],
        ["Al rod ($/MT)"],
        ["Labour 2001"],
        ["Labour change"],
        ["Al rod", "EC rod"],
    ],
)
def test_words_that_do_not_settle_it_propose_nothing(headings):
    wanted = [Series("al", "EC grade aluminium rods", "₹/MT"), Series("w", "Labour", base="CPI-IW 2016")]
    assert by_words(headings, wanted) == {}


@pytest.mark.parametrize(
    ("name", "text", "heading"),
    [
        ("a.csv", "Month,Rate\nJan 2024,100\nFeb 2024,101\nNote: February is provisional", "Rate"),
        ("a.csv", "Month,Rate (P)\nJan 2024,100\nFeb 2024,101", "Rate (P)"),
        (
            "a.txt",
            "Cir. No. IEEMA(PVC)/CABLE/01/2025  January 2025\nCopper rod   Rs. 8,90,100 /-MT\nPrices are provisional.",
            "Copper",
        ),
    ],
)
def test_a_word_of_provisional_figures_that_marks_none_is_noted(pvc, name, text, heading):
    said = pvc("import-indices", pvc.file(name, text), "--map", f"{heading}=gis-copper", "--strict").err
    assert "but its values are stored as final" in said
