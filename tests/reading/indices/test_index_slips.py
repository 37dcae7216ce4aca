"""Index files that look sound and are not, and honest ones that resemble them."""

from datetime import date

import pytest

from pvc_desktop.errors import Ambiguous
from tests.reading.indices.samples import brief, plain, wpi
from tests.support import CASES, as_workbook, shared

INDICES = CASES / "indices"
BOARD = ("--map", "Board=trf-de-insulation")
LABOUR = ("--map", "Labour=cpi-iw-2016")


def by_month(pvc, series):
    return {month: value for (_, month), value in pvc.values(series).items()}


def test_typed_months_that_hide_mixed_years_follow_the_title(pvc):
    assert "read as Feb 2025" in pvc("import-indices", INDICES / "typed-months.xlsx", "--map", "Copper=gis-copper").err
    assert by_month(pvc, "gis-copper") == {f"2025-0{n}": str(790000 + n * 10000) for n in range(1, 7)}


def test_such_a_sheet_saved_as_text_follows_the_title_too():
    read = brief("Year 2025\nMonth,Oil\n25/01/2025,70\n25/02/2024,71\n25/03/2025,72")
    assert list(read) == [f"trf-de-oil 2025-0{month}" for month in (1, 2, 3)]


def dated(*months):
    return as_workbook({"S": [["Month", "Oil"], *([date(year, month, 25), 70] for year, month in months)]})


def test_with_no_title_mixed_years_are_asked_about_and_honest_dates_are_not():
    with pytest.raises(Ambiguous, match="Feb 2024, or a typed Feb 2025"):
        brief(dated((2025, 1), (2024, 2), (2025, 3)))
    for months in ([(2024, 11), (2024, 12), (2025, 1)], [(2022, 1), (2023, 4), (2024, 9)]):
        assert list(brief(dated(*months))) == [f"trf-de-oil {year}-{month:02}" for year, month in months]


def test_labour_is_stored_as_it_was_published(pvc):
    assert "whole numbers" in pvc("import-indices", INDICES / "labour-fractions.csv", "--strict").err
    assert by_month(pvc, "cpi-iw-2001") == {"2012-12": "219", "2013-01": "221", "2013-02": "223"}


def test_stored_fractions_are_corrected_unasked_even_by_an_older_file(pvc):
    assert (
        "Should it be 221?"
        in pvc("import-indices", plain(pvc, "cpi-iw-2001,2013-01,220.79", "cpi-iw-2001,2014-01,237")).err
    )
    result = pvc("import-indices", INDICES / "labour-fractions.csv")
    assert "220.79 final to 221 final" in result.out and "1 stored fraction corrected" in result.err


def test_the_reserve_banks_file_has_55_fractions(pvc):
    assert "55 values in the file rounded" in pvc("import-indices", shared("published", "cpi-iw-2001.csv")).err
    assert all(value.isdigit() for value in pvc.values().values())


def test_a_lost_point_between_gaps_is_blamed_alone(pvc):
    (warning,) = pvc("import-indices", INDICES / "lost-point.csv", *BOARD).err.splitlines()
    assert "October 2020 is 51050" in warning and "decimal point" in warning


@pytest.mark.parametrize("months", [(1, 4, 7), (1, 2, 3)])
@pytest.mark.parametrize("wrong", range(3))
def test_the_odd_one_of_three_is_blamed_wherever_it_stands(pvc, months, wrong):
    rows = (f"gis-usd,2020-0{month},{7400 if at == wrong else 74}" for at, month in enumerate(months))
    refusal = pvc.refused("import-indices", plain(pvc, *rows), "--strict")
    assert " is 7400," in refusal and " is 74," not in refusal


def test_a_sound_value_is_not_blamed_for_a_stored_slip(pvc):
    pvc.store({"gis-usd": {"2020-01": 74, "2020-04": 7400}})
    (warning,) = pvc("import-indices", plain(pvc, "gis-usd,2020-07,75")).err.splitlines()
    assert "April 2020 is 7400" in warning


def test_old_base_values_before_a_series_began_are_refused(pvc):
    refusal = pvc.refused("import-indices", INDICES / "old-base-early.csv", *LABOUR, "--accept")
    assert refusal.count("began in Sep 2020") == refusal.count("another base") == 2
    assert "is 328" in refusal and "is 336" in refusal and "118.8" not in refusal
    assert "cpi-iw-1982?" in pvc.refused("import-indices", plain(pvc, "cpi-iw-2001,2005-06,529"))


def test_an_early_value_at_the_series_own_level_only_warns(pvc):
    assert "began in Sep 2020" in pvc("import-indices", plain(pvc, "cpi-iw-2016,2020-07,116.7")).err


@pytest.mark.parametrize("order", [("first", "second"), ("second", "first", "first")])
def test_a_base_in_two_files_has_only_its_last_two_months_provisional(pvc, order):
    for half in order:
        pvc("import-indices", INDICES / f"wpi-{half}-half.csv")
    assert list(pvc.values("wpi-2004-cement").values()) == ["171", "170", "168", "165", "168", "171", "172P", "171P"]


def test_a_value_taken_as_final_still_gives_way_to_the_publishers_revision(pvc):
    pvc("import-indices", wpi(pvc, (1, 2), "100,101"))
    pvc("import-indices", wpi(pvc, (3, 4, 5), "102,103,104"))
    pvc("import-indices", wpi(pvc, (1, 2, 3, 4), "100,101.5,102,103"))
    pvc("import-indices", wpi(pvc, (1, 2), "100,101"))
    assert list(pvc.values("wpi-2011-hsd").values()) == ["100", "101.5", "102", "103P", "104P"]


def test_later_months_that_were_typed_make_nothing_final(pvc):
    pvc.store({"wpi-2011-hsd": {"2019-06": 104}})
    pvc("import-indices", wpi(pvc, (1, 2), "100,101"))
    assert list(pvc.values("wpi-2011-hsd").values()) == ["100P", "101P", "104"]


def test_one_typo_does_not_hide_a_shifted_column(pvc):
    pvc("import-indices", INDICES / "shifted-stored.csv")
    refusal = pvc.refused("import-indices", INDICES / "shifted.csv", *LABOUR)
    assert "two months earlier, though one value differs" in refusal and "--accept" not in refusal


def test_a_price_that_seldom_moves_is_not_taken_for_a_shifted_one(pvc):
    prices = {f"2020-{month:02}": 70 + month // 5 for month in range(1, 13)}
    pvc.store({"gis-usd": prices})
    rows = (f"gis-usd,{month},{price}" for month, price in (prices | {"2020-12": 73}).items())
    assert "matches" not in pvc.refused("import-indices", plain(pvc, *rows))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("Month,Board\nJan 2020,100\nFeb 2020,136", "+36%"), ("Month,Board,Tin\nJan 2020,1,5\nFeb 2020,1,5", "“Tin”")],
)
def test_strict_refuses_what_would_be_warned_of(pvc, text, cause):
    path = pvc.file("board.csv", text)
    assert cause in pvc.refused("import-indices", path, *BOARD, "--strict")
    assert pvc.values() == {}
    assert cause in pvc("import-indices", path, *BOARD).err


@pytest.mark.parametrize("name", ["wpi-2022-23.xlsx", "cpi-iw-2001.csv", "cpi-iw-1982-2016.csv"])
def test_strict_takes_a_publishers_file(pvc, name):
    pvc("import-indices", shared("published", name), "--strict")
    assert pvc.values()
