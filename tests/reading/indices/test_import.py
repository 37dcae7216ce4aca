"""Importing index values: the published files, the examples, and the checks."""

import shutil

import pytest

from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.series import Key
from pvc_desktop.workflows.indices import indices
from tests.reading.indices.samples import plain, wpi
from tests.support import EXAMPLES, shared

BY_CIRCULAR = ("--map", "Copper=trf-de-copper", "--map", " press BOARD =trf-de-insulation", "--map", "CPI=cpi-iw-2001")


@pytest.mark.parametrize(
    ("name", "misleading", "series", "month", "value", "count"),
    [
        ("wpi-2004-05.xls", "wpi-2011-12.xlsx", "wpi-2004-clay", "2016-03", "198.5", 3 * 51),
        ("wpi-2011-12.xls", "cpi.csv", "wpi-2011-clay", "2017-01", "94.2", 9 * 168),
        ("wpi-2022-23.xlsx", "download", "wpi-2022-hsd", "2026-07", "106.1P", 8 * 40),
        ("cpi-iw-2001.csv", "cpi-2016.xls", "cpi-iw-2001", "2017-05", "278", 176),
        ("cpi-iw-1982-2016.csv", "x.txt", "cpi-iw-2016", "2021-01", "118.2", 126),
    ],
)
def test_a_published_file_is_told_by_its_content(pvc, name, misleading, series, month, value, count):
    result = pvc("import-indices", shutil.copy(shared("published", name), pvc.folder / misleading))
    assert f"{count:,} values added" in result.out
    assert (pvc.values()[series, month], len(pvc.values())) == (value, count)
    assert f"0 values added, 0 changed, {count} already" in pvc("import-indices", shared("published", name)).out


def test_only_a_releases_last_two_months_are_provisional(published):
    assert [month for (_, month), value in published.values("wpi-2011-hsd").items() if value.endswith("P")] == [
        "2026-02",
        "2026-03",
    ]


def test_a_failed_download_is_a_web_page(pvc):
    assert "web page" in pvc.refused("import-indices", shared("published", "failed-download.xls"))


@pytest.mark.parametrize(
    "content", [b"", b"Dear Sir,\nPlease find attached.", b"\x89PNG\r\n\x1a\n\0\0\0", b"%PDF-1.4", b"PK\x03\x04junk"]
)
def test_what_is_no_index_file_is_refused(pvc, content):
    assert pvc.refused("import-indices", pvc.file("indices.xlsx", content))


def test_a_newer_release_finalises_and_an_older_only_fills_gaps(pvc):
    pvc("import-indices", wpi(pvc, (2, 3, 4), "100,101,102"))
    newer = pvc("import-indices", wpi(pvc, (2, 3, 4, 5), "100,101.5,102.5,103"))
    assert "wpi-2011-hsd 2019-03: 101 provisional to 101.5 final" in newer.out
    older = pvc("import-indices", wpi(pvc, (1, 2, 3, 4), "99,100,101,102"))
    assert "Skipped wpi-2011-hsd 2019-03" in older.out
    assert list(pvc.values("wpi-2011-hsd").values()) == ["99", "100", "101.5", "102.5P", "103P"]


def test_a_wpi_of_an_unknown_base_is_refused(pvc):
    assert "base cannot be told" in pvc.refused("import-indices", wpi(pvc, (1, 2), "100,101", weight="5.5"))


def test_the_labour_exports_group_rows_are_not_the_general_index(pvc):
    rows = [
        f"RBI:CPI_IW_RN(1.0),BY_2001,{item},M,2019-03-31,{value}"
        for item, value in (("CO_GIAG_FL", 280), ("CO_GIAG", 309), ("CO_HOUS", 418))
    ]
    pvc("import-indices", plain(pvc, *rows, headings="DATAFLOW,BASE_PER,COMD_ITEM,FREQ,TIME_PERIOD,OBS_VALUE"))
    assert pvc.values() == {("cpi-iw-2001", "2019-03"): "309"}


def test_by_circular(pvc):
    path = EXAMPLES / "by-circular.csv"
    refusal = pvc.refused("import-indices", path, "--circular", "trf-de", *BY_CIRCULAR)
    assert "Cell E6" in refusal and "50720" in refusal and "decimal point?" in refusal
    corrected = pvc.file("corrected.csv", path.read_text().replace("50720", "507.20"))
    assert (
        "circular of May 2019 carries the value for Mar 2019"
        in pvc("import-indices", corrected, "--circular", "trf-de", *BY_CIRCULAR).err
    )
    assert {month[-2:]: v for (_, month), v in pvc.values("trf-de-copper").items()} == {
        "05": "421300",
        "06": "409850",
        "07": "412600",
        "08": "405975",
    }
    assert pvc.values()["cpi-iw-2001", "2019-03"] == "309"


def test_circular_months_taken_for_value_months_are_caught(real):
    corrected = real.file("corrected.csv", (EXAMPLES / "by-circular.csv").read_text().replace("50720", "507.20"))
    assert "matches the stored cpi-iw-2001 two months earlier" in real.refused(
        "import-indices", corrected, *BY_CIRCULAR
    )


@pytest.mark.parametrize(
    "more", [[], ["--map", "Consumer Price Index for Industrial Workers (Base: 2016 = 100)=cpi-iw-2016"]]
)
def test_labour_year_grid(pvc, more):
    pvc("import-indices", EXAMPLES / "labour-year-grid.csv", *more)
    values = {month: value for (_, month), value in pvc.values("cpi-iw-2016").items()}
    assert (len(values), min(values), max(values), values["2021-01"]) == (19, "2020-09", "2022-03", "118.2")


def test_year_blocks(pvc):
    maps = ("--map", "Copper rod=gis-copper", "--map", "Steel (3.15mm)=gis-hr-coil")
    assert "read as Jan 2023" in pvc("import-indices", EXAMPLES / "year-blocks.xlsx", *maps).err
    values = pvc.values()
    assert (values["gis-copper", "2023-01"], values["gis-copper", "2024-01"], len(values)) == ("805100", "771200", 12)


def test_sheet_per_series(pvc):
    path, oil = EXAMPLES / "sheet-per-series.xlsx", ("--map", "Oil=trf-de-oil")
    refusal = pvc.refused("import-indices", path, *oil, "--map", "Labour=cpi-iw-2001", "--accept")
    assert "118.1, against 338" in refusal and "2016 base (factor 2.88)" in refusal
    assert "Labour" in pvc("import-indices", path, *oil).err
    assert [month for _, month in pvc.values()] == ["2020-06", "2020-08", "2020-09"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("cpi-iw-2001,2020-07,337", "is final at 336"),
        ("cpi-iw-2001,2020-06,672", "twice as much"),
        ("cpi-iw-2001,2020-08,168", "half or less"),
        ("cpi-iw-2001,2020-10,340", "after the series ended"),
    ],
)
def test_doubtful_values_need_accept(pvc, row, cause):
    pvc.store({"cpi-iw-2001": {"2020-07": 336}})
    path = plain(pvc, "gis-usd,2022-05,77", row)
    assert cause in pvc.refused("import-indices", path)
    pvc("import-indices", path, "--accept")
    assert pvc.values()[tuple(row.split(",")[:2])] == row.split(",")[2]


def test_a_large_move_only_warns_and_marks_for_missing_store_nothing(pvc):
    missing = [f"trf-de-oil,2021-0{n},{mark}" for n, mark in enumerate(("", "0", "-", ".", "NA"), 1)]
    assert "+36%" in pvc("import-indices", plain(pvc, "trf-de-oil,2020-01,100", "trf-de-oil,2020-02,136", *missing)).err
    assert len(pvc.values()) == 2


def test_a_lone_value_far_from_the_nearest_one_warns(pvc):
    pvc.store({"gis-usd": {"2024-05": 83.4}})
    assert "against 83.4 for May 2024. A lost" in pvc("import-indices", plain(pvc, "gis-usd,2025-01,857")).err


def test_every_fault_is_named_in_one_pass_even_with_accept(pvc):
    rows = (
        "gis-usd,2022-01,74",
        "gis-usd,2022-01,75",
        "gis-usd,2022-02,tbc",
        "gis-usd,2022-13,1",
        "gis-usd,2022-03,-4",
        "gis-uds,2022-01,1",
        "gis-copper,2022-01,7,71,200",
    )
    refusal = pvc.refused("import-indices", plain(pvc, *rows), "--accept")
    for cause in (
        "two values: 75 here, and 74",
        "Cell C4: “tbc”",
        "“2022-13” is not a month",
        "negative",
        "“gis-usd”?",
        "Row 8",
    ):
        assert cause in refusal


def test_every_change_is_kept_with_the_earlier_value(pvc):
    pvc.store({"gis-usd": {"2022-05": 77}}, "provisional")
    pvc("import-indices", plain(pvc, "gis-usd,2022-05,77.5"))
    history, _ = indices.cell_record(pvc.books, Key("gis-usd", Month(2022, 5)))
    assert [(c.before and str(c.before.number), str(c.after.number), c.after.status) for _, c in history] == [
        ("77", "77.5", "final"),
        (None, "77", "provisional"),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_exports_import_again_unchanged(pvc, empty_database, suffix):
    rows = (
        'gis-usd,2022-05,77.123456789012345,provisional,"=1+1, ""quoted"""',
        "gis-copper,2022-05,771200.5,final,नमूना",
    )
    pvc("import-indices", plain(pvc, *rows, headings="series,month,value,status,source"))
    before, path = pvc.books.snapshot(), pvc.folder / f"out{suffix}"
    assert "\"'=1+1" in pvc("export-indices").out
    indices.export(before, [], path)
    shutil.copy(empty_database, pvc.path)
    pvc("import-indices", path)
    assert pvc.books.snapshot().values == before.values


def test_nothing_after_the_equals_sign_passes_a_column_over(pvc):
    sheet = pvc.file("a.csv", "Month,gis-copper,gis-aluminium\nJan 2024,800000,200000\nFeb 2024,810000,201000\n")
    pvc("import-indices", sheet, "--map", "gis-aluminium=")
    assert {series for series, _ in pvc.values()} == {"gis-copper"}
