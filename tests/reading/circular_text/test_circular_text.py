"""Monthly circulars, from their text and as PDFs, through the command."""

import re

import pytest

from pvc_desktop.reading.circular_text.reader import read_circular
from pvc_desktop.workflows.indices.circular_files import kind_of
from tests.reading.circular_text.samples import CABLE, CLEAN, JULY, TRANSFORMER, as_pdf, given, scan
from tests.support import shared

PRICES = [310400, 1305250, 1321000, 171000, 172000, 84500]


@pytest.mark.parametrize(
    "content",
    [
        CABLE,
        CABLE.replace("\n", "\r\n").encode("utf-16"),
        re.sub(" +", " ", CABLE),
        re.sub("  +", "\t", CABLE),
        CABLE.replace("Rs.", "₹").replace("\n", "\n\n"),
        as_pdf(CLEAN, "Licensed to Sample Cables Ltd"),
    ],
    ids=["text", "utf-16", "single spaces", "tabs", "rupee signs", "pdf"],
)
def test_the_cable_circular(pvc, content):
    names = ["aluminium", "Wire rod", "19.6", "PVC", "HR PVC", "1.40 mm"]
    pvc(*given(pvc, content, *(f"{name}=s{at}" for at, name in enumerate(names))))
    assert pvc.values() == {(f"s{at}", "2026-08"): str(price) for at, price in enumerate(PRICES)}
    assert pvc("export-indices").out.count("IEEMA(PVC)CABLE (R-1)/08/2026") == 6


@pytest.mark.parametrize(
    "text",
    [
        TRANSFORMER,
        re.sub(" +", " ", TRANSFORMER),
        re.sub("  +", "\t", TRANSFORMER),
        TRANSFORMER.replace(", for June 2026", ""),
        TRANSFORMER.replace("June 2026", "June"),
        TRANSFORMER.replace(", for June 2026", "").replace("DIST_PWR", "OTHER") + "   (for Jun-26)\n",
        TRANSFORMER.replace("  August 2026", "Date: 5th September 2026") + "Page 1 of 1\nTel:  2493.0532",
    ],
)
def test_the_transformer_circular_has_labour_for_june(pvc, text):
    pairs = "C=trf-de-copper", "HR coil=trf-de-hr-coil", "IM=trf-de-insulation", "oil=trf-de-oil", "W=cpi-iw-2016"
    pvc(*given(pvc, text, *pairs), "--strict")
    assert {key: float(value) for key, value in pvc.values().items()} == {
        ("trf-de-copper", "2026-08"): 1142300,
        ("trf-de-hr-coil", "2026-08"): 52250,
        ("trf-de-insulation", "2026-08"): 712.4,
        ("trf-de-oil", "2026-08"): 98500,
        ("cpi-iw-2016", "2026-06"): 151.9,
    }


def test_lags_come_from_the_option_where_the_number_is_unknown_and_a_line_s_own_month_wins(pvc):
    other = TRANSFORMER.replace("DIST_PWR", "OTHER")
    pvc(*given(pvc, other, "W=cpi-iw-2016"), "--circular", "el-es")
    pvc(*given(pvc, other.replace(", for June 2026", "")), "--circular", "gis")
    assert list(pvc.values()) == [("cpi-iw-2016", "2026-06")]
    assert "names no month" in pvc(*given(pvc, other.replace(", for June 2026", ""))).err


@pytest.mark.parametrize("mark", ["Licensed to Sample Cables Ltd", "Licensed to"])
def test_a_watermark_at_any_place_changes_no_price_and_no_line(mark):
    keys = [line.key for line in read_circular(CLEAN, "").lines]
    for at in range(CLEAN.index("\n1.") + 1, len(CLEAN)):
        lines = read_circular(CLEAN[:at] + mark + CLEAN[at:], "").lines
        assert [(line.key, line.price.number) for line in lines] == list(zip(keys, PRICES, strict=True)), at


def test_stray_words_inside_a_figure_never_give_part_of_it():
    for at in range(1, 8):
        text = CLEAN.replace("3,10,400", "3,10,400"[:at] + " Acme " + "3,10,400"[at:])
        assert read_circular(text, "").lines[0].price.number is None, at


@pytest.mark.parametrize(
    ("line", "price"),
    [
        ("Zinc 99.95%   Rs. 2,90,000 per MT", 290000),
        ("Zinc (with a premium of Rs. 5,000/MT)   Rs.290000/-", 290000),
        ("Blooms 150 x 150   45,200 /MT  - 300", 45200),
        ("Strip   4 x 0.80 mm\n     Rs. 86,000 PMT", 86000),
        ("Lead   99.97 %\n   Purity  99.97%   Rs. 2,01,000/MT (+) 2.5%", 201000),
        ("Conductors  Rs. 500/km", 500),
        ("Basic metals (WPI 2011-12 = 100)   141", 141),
    ],
)
def test_sizes_and_purities_are_not_prices(line, price):
    (found,) = read_circular(f"Cir. No. X/08/2026\n1. {line}", "").lines
    assert (found.price.number, found.month) == (price, None)


@pytest.mark.parametrize("price", ["84,500 - 85,000 /MT", "3.1 lakh /MT", "845OO /MT", "3 10 400", "84,50 /MT"])
def test_a_price_that_is_not_one_plain_figure_is_left_unread(price):
    (line,) = read_circular(f"Cir. No. X/08/2026\n1. Steel   Rs. {price}", "").lines
    assert (line.price.number, bool(line.price.problem)) == (None, True)


@pytest.mark.parametrize(
    "label",
    [
        "WPI for June 2026",
        "WPI June 2026",
        "Labour, 2016 base for June 2026",
        "Labour index, revised for Jun'26",
        "Labour index 2026-06",
        "June index (Base: April 2016 = 100)",
        "Labour index as on 01.06.2026",
    ],
)
def test_a_line_s_own_month_however_it_is_worded(label):
    (line,) = read_circular(f"Cir. No. X/08/2026\n1. {label}    151.9", "").lines
    assert (str(line.price.number), str(line.month)) == ("151.9", "Jun 2026")


def test_the_lines_are_listed_and_the_advice_works_and_matches_are_remembered(pvc):
    message = pvc.refused(*given(pvc, JULY))
    labels = re.findall(r"“(.*)”: [\d,]+ ₹/MT", message)
    assert (len(labels), "--map" in message) == (6, True)
    pvc(*given(pvc, JULY, *(f"{label}=s{at}" for at, label in enumerate(labels))))
    pvc(*given(pvc, as_pdf(CLEAN)), "--strict")
    assert [int(value) for (_, month), value in pvc.values().items() if month == "2026-08"] == PRICES
    assert "No line" in pvc.refused(*given(pvc, CABLE.replace("CABLE (R-1)", "CONDUCTOR")))


def test_a_part_must_fit_one_line_and_a_series_one_line(pvc):
    assert "fits several lines" in pvc.refused(*given(pvc, CABLE, "rod=a"))
    assert "No line of the circular has “zinc”" in pvc.refused(*given(pvc, CABLE, "zinc=a"))
    assert "Match only one" in pvc.refused(*given(pvc, CABLE, "PVC=a", "HR PVC=a"))
    assert "Did you mean “gis-copper”" in pvc.refused(*given(pvc, CABLE, "copper=gis-coper"))
    pvc(*given(pvc, JULY, "PVC=a"))
    pvc(*given(pvc, CABLE, "HR PVC=a"), "--accept")
    assert pvc.values() == {("a", "2026-07"): "171000", ("a", "2026-08"): "172000"}


@pytest.mark.parametrize(("words", "july", "right"), [("aluminium", 314000, 314500), ("HR PVC", 171000, 172000)])
def test_the_stated_change_must_agree_with_last_month(pvc, words, july, right):
    pvc.store({"gis-aluminium": {"2026-07": july}})
    command = given(pvc, CABLE, f"{words}=gis-aluminium")
    message = pvc.refused(*command)
    assert f"Jul 2026 should be {right}" in message
    assert "--accept" in message
    pvc(*command, "--accept")
    assert "1 already stored" in pvc(*command).out


def test_another_unit_base_or_month_is_pointed_out(pvc):
    assert "₹/kg" in pvc.refused(*given(pvc, TRANSFORMER, "IM=trf-de-copper"))
    assert "base 2016" in pvc.refused(*given(pvc, TRANSFORMER, "W=wpi-2022-hsd"))
    assert "also names August" in pvc(*given(pvc, TRANSFORMER.replace("August", "July"), "C=trf-de-copper")).err
    assert list(pvc.values()) == [("trf-de-copper", "2026-07")]


def test_an_unclear_line_stops_only_itself(pvc):
    text = CABLE.replace("(-)   4,100.00", "Rs. 3,14,500")
    assert "cannot be told" in pvc.refused(*given(pvc, text, "aluminium=a"))
    pvc(*given(pvc, text, "HR PVC=b"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (scan(), "is a scan"),
        (as_pdf(CLEAN, encrypt="secret"), "password"),
        (as_pdf(CLEAN)[:400], "damaged"),
        (as_pdf("Dear members,\nThe office is closed on 15 August 2026."), "No prices"),
        (CABLE.splitlines()[0] + "\nPrices will follow.", "No prices"),
        (CABLE + JULY, "more than one circular"),
    ],
    ids=["scan", "locked", "damaged", "letter", "heading only", "two"],
)
def test_bad_input_is_refused_by_its_cause(pvc, content, cause):
    assert cause in pvc.refused(*given(pvc, content, "PVC=a"))


def test_a_clause_s_circular_is_told_from_a_monthly_one_and_from_a_sheet(pvc):
    assert [kind_of(path) for path in shared("circulars").glob("*.txt")] == ["clause"] * 4
    texts = CABLE, TRANSFORMER, "Cir. No. IEEMA(PVC)GIS/08/2026\nMonth,Rod\nJul-26,70\nAug-26,71", "Jan 2019 307"
    assert [kind_of(pvc.file("a.txt", text)) for text in texts] == ["circular", "circular", "sheet", "sheet"]


def test_a_circular_with_no_month_goes_in_once_it_has_one(pvc):
    body = CLEAN.split("\n", 1)[1]
    assert "a line such as “August 2026”" in pvc.refused(*given(pvc, as_pdf(body), "PVC=a"))
    pvc(*given(pvc, f"August 2026\n{body}", "PVC=a"))
    assert pvc.values() == {("a", "2026-08"): "171000"}


@pytest.mark.parametrize("table", ['Month,Rod\nAug-26,"Rs. 70,400"', "Item\tAug-26\nRod\tRs. 70,400"])
def test_a_sheet_that_cites_a_circular_is_still_a_sheet(pvc, table):
    pvc(*given(pvc, f"Cir. No. IEEMA(PVC)GIS/08/2026\n{table}", "Rod=gis-copper"))
    assert "70400,final,circular.txt" in pvc("export-indices").out
