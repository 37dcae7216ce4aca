"""Long lists, daily figures, stacked grids, worded years and single-spaced text."""

import re
from datetime import date, timedelta

import pytest

from tests.support import CASES, as_workbook

INDICES = CASES / "indices"
A, B = "gis-hr-coil", "gis-copper"


def arguments(mapping):
    return [part for name, series in mapping.items() for part in ("--map", f"{name}={series}")]


def imported(pvc, source, mapping, *more):
    path = INDICES / source if isinstance(source, str) and "\n" not in source else pvc.file("sheet.csv", source)
    pvc("import-indices", path, *arguments(mapping), *more)
    return [" ".join(f"{month}={value}" for (_, month), value in pvc.values(s).items()) for s in mapping.values()]


def test_a_long_list_is_matched_by_name(pvc):
    assert "“Plate”" in pvc.refused("import-indices", INDICES / "long-list.csv")
    message = pvc.refused("import-indices", INDICES / "long-list.csv", "--map", f"price={A}")
    assert "Plate and Coil. Match one of those" in message
    assert imported(pvc, "long-list.csv", {"Coil": A}) == ["2024-01=55000 2024-02=55500 2024-03=56000"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "Item,Month,Rate\nTMT 8 mm,Jan-24,70\nTMT 8 mm,Feb-24,71\nTMT 10 mm,Jan-24,50\nTMT 10 mm,Feb-24,51",
            "TMT 10 mm",
        ),
        ("Item,Month,Rate\nPlate,Jan-24,70\n,Feb-24,71\nCoil,Jan-24,50\n,Feb-24,51", "Coil"),
        ("Year,Month,Centre,Index\n2024,Jan,Agra,70\n2024,Jan,Pune,50\n2024,Feb,Agra,71\n2024,Feb,PUNE,51", "Pune"),
        ("Month,Item,Low,High\nJan-24,X,1,2\nJan-24,Y,49,50\nFeb-24,X,1,2\nFeb-24,Y,48,51", "Y / High"),
        ("Month,Item,City,Rate\nJan-24,X,Agra,9\nJan-24,X,Pune,50\nJan-24,Y,Pune,7\nFeb-24,X,Pune,51", "X / Pune"),
        ("Month,Item,Unit,Rate,Remarks\nJan-24,X,MT,9,firm\nJan-24,Y,kg,50,\nFeb-24,X,MT,8,\nFeb-24,Y,kg,51,up", "Y"),
        ("Month,Item,Rate,Labour\nJan-24,X,9,50\nJan-24,Y,7,50\nFeb-24,X,8,51\nFeb-24,Y,6,51", "Labour"),
        ("Month,Item,Rate\nJan-24,Coil,50\nFeb-24,Coil,51", "Rate"),
        ("Month Copper rod\nJan 2024 50\nFeb 2024 51", "Copper rod"),
        ("Prices for 2024\nMonth Oil Rod\n2024-01 70,400 50\n2024-02 NA Rs. 51", "Rod"),
        ("Item Jan-24 Feb-24\nCopper rod 50 51\nOil 7 8", "Copper rod"),
        ("Month Year Oil Rod\nJanuary 2024 7  50\nFeb 2024     8  51", "Rod"),
        ("Month Item Rate\nJan 2024 Hot coil 50\nJan 2024 Plate 7\nFeb 2024 Hot coil 51", "Hot coil"),
    ],
)
def test_lists_and_spaced_text_of_other_shapes(pvc, text, name):
    assert imported(pvc, text, {name: A}) == ["2024-01=50 2024-02=51"]


def test_a_row_without_its_name_is_not_given_to_the_name_above(pvc):
    text = "Month,Item,Rate\nJan-24,Plate,70\nJan-24,Coil,50\nFeb-24,,71\nMar-24,Coil,52"
    assert "B4: The name is missing" in pvc.refused("import-indices", pvc.file("a.csv", text), "--map", f"Coil={A}")
    assert imported(pvc, text.replace(",,", ",Plate,"), {"Coil": A}) == ["2024-01=50 2024-03=52"]


@pytest.mark.parametrize(("way", "values"), [("first", (83.1, 83.5)), ("mean", (83.25, 83.6))])
def test_daily_figures_are_one_question_whose_advice_works(pvc, way, values):
    message = pvc.refused("import-indices", INDICES / "daily.csv", "--map", "USD=gis-usd")
    assert len(message.splitlines()) == 1
    imported(pvc, "daily.csv", {"USD": "gis-usd"}, *re.search(f"--daily {way}", message)[0].split())
    assert tuple(map(float, pvc.values().values())) == values
    assert f"daily.csv, {way}" in pvc("export-indices").out


def test_years_of_daily_rates_by_currency_newest_first(pvc):
    days = [date(2024, 3, 8) - timedelta(n) for n in range(799)]
    rows = [[day, name, base + day.day] for day in days for name, base in (("USD", 800), ("EUR", 900))]
    path = pvc.file("rates.xlsx", as_workbook({"Rates": [["Date", "Currency", "Rate"], *rows]}))
    result = pvc("import-indices", path, "--map", "EUR=gis-eur", "--daily", "mean")
    assert "Mar 2024 end on day 8" in result.err
    means = pvc.values()
    assert [float(means["gis-eur", month]) for month in ("2022-01", "2023-02", "2024-02")] == [916, 914.5, 915]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Rod\n01/04/2024,50\n02/04/2024,NA\n03/04/2024,51.01",
        "Month,Fortnight,Rod\nApr-24,II,51.01\nApr-24,I,50",
        "Date,Month,Rod\n05/04/2024,Apr-24,50\n20/04/2024,Apr-24,51.01\n20/04/2024,Apr-24,51.01",
        "Date Rod\n5 Apr 2024 50\n20 Apr 2024 51.01",
    ],
)
def test_a_mean_is_rounded_half_up_and_counts_each_day_once(pvc, text):
    assert imported(pvc, text, {"Rod": A}, "--daily", "mean") == ["2024-04=50.51"]


def test_two_figures_for_one_day_are_refused(pvc):
    path = pvc.file("a.csv", "Date,Rod\n15/04/2024,50\n16/04/2024,51\n16/04/2024,52")
    assert "same day" in pvc.refused("import-indices", path, "--map", f"Rod={A}", "--daily", "first")


def test_fortnightly_prices_with_their_own_mean(pvc):
    assert imported(pvc, "fortnightly.csv", {"Monthly mean": A}) == ["2024-01=60500 2024-02=62500"]
    assert "--daily first" in pvc.refused("import-indices", INDICES / "fortnightly.csv", "--map", f"Rod={B}")
    assert imported(pvc, "fortnightly.csv", {"Rod": B}, "--daily", "first") == ["2024-01=60000 2024-02=62000"]


def test_two_grids_on_one_sheet(pvc):
    assert imported(pvc, "two-grids.csv", {"Metal": A, "Premium": B}) == [
        "2023-01=2400 2023-02=2410 2023-03=2420 2024-01=2200 2024-02=2210 2024-03=2220",
        "2023-01=600 2023-02=610 2023-03=620 2024-01=440 2024-02=430 2024-03=420",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Oil\nMonth,2023,2024\nJan,7,8\nFeb,7,8\n\nRod\nMonth,2023,2024\nJan,50,60\nFeb,51,61",
        "Oil,2023,2024\nJan,7,8\nFeb,7,8\nRod,2023,2024\nJan,50,60\nFeb,51,61",
        "Oil,2023,2024,,Rod,2023,2024\nJan,7,8,,Jan,50,60\nFeb,7,8,,Feb,51,61",
        "Oil,Jan,Feb\n2023,7,7\n2024,8,8\n\nRod,Jan,Feb\n2023,50,51\n2024,60,61",
        "Month,Rod 2023,Oil 2023,Rod 2024,Oil 2024\nJan,50,7,60,8\nFeb,51,7,61,8",
        "Rod\nMonth,2023,2024 (Revised),Change 2024\nJan,50,60,10\nFeb,51,61,10",
        "Rod\nYear,Jan,Feb\n2023 Actual,50,51\n2024 Actual,60,61",
        "Year,Month,Rod\n2023 year,Jan,50\n,Feb,51\n2024 year,Jan,60\n,Feb,61",
        "2023,Rod\nJan,50\nFeb,51\n2024,Rod\nJan,60\nFeb,61",
        "Year,2023\nMonth,Oil,Rod\nJan,7,50\nFeb,7,51\nYear,2024\nMonth,Oil,Rod\nJan,8,60\nFeb,8,61",
        "2023,Unit,Jan,Feb\nRod,MT,50,51\n\n2024,Unit,Jan,Feb\nRod,MT,60,61",
        "Rod\nJan,Feb,Year\n50,51,2023\n60,61,2024",
        "Rod\nJan,Feb,Average,\n60,61,60.5,2024\n50,51,50.5,2023",
        "Item,Jan,Feb,Year\nRod,50,51,2023\nOil,7,7,2023\nRod,60,61,2024",
        "Rod\nMonth 2023 2024\nJan 50 60\nFeb 51 61",
    ],
)
def test_wherever_the_years_stand(pvc, text):
    assert imported(pvc, text, {"Rod": A}) == ["2023-01=50 2023-02=51 2024-01=60 2024-02=61"]


@pytest.mark.parametrize("top", ["Month,Rod,Labour 2016", "Base,2016,\nMonth,Rod,Oil", "Month,Rod 2001,Rod 2016"])
def test_a_base_is_not_taken_for_the_year(pvc, top):
    name = top.splitlines()[-1].split(",")[1]
    pvc.refused("import-indices", pvc.file("a.csv", f"{top}\nJan,50,7\nFeb,51,7"), "--map", f"{name}={A}")


def test_the_title_s_year_holds_over_a_base_and_over_years_in_headings(pvc):
    assert imported(pvc, "Prices for 2023\nBase,2016\nMonth,Rod\nJan,50\nFeb,51", {"Rod": A}) == [
        "2023-01=50 2023-02=51"
    ]
    text = "Year 2023\nMonth,Grade 2011,Grade 2012\nJan,50,7\nFeb,51,7"
    assert imported(pvc, text, {"Grade 2011": B}) == ["2023-01=50 2023-02=51"]


def test_months_with_no_year_are_refused_once_with_advice_that_works(pvc):
    text = "Month,Rod\nJan,50\nFeb,51\nMar,52"
    message = pvc.refused("import-indices", pvc.file("a.csv", text), "--map", f"Rod={A}")
    assert (message.count("no year"), "like Apr 2019" in message) == (1, True)
    assert imported(pvc, text.replace(",5", " 2019,5"), {"Rod": A}) == ["2019-01=50 2019-02=51 2019-03=52"]


def test_single_spaced_text_is_matched_by_the_names_that_the_refusal_gives(pvc):
    first, second = re.findall("“(.*?)”", pvc.refused("import-indices", INDICES / "spaced.txt"))
    assert imported(pvc, "spaced.txt", {first: A, second: B}) == [
        "2019-01=307 2019-02=307 2019-03=309",
        "2019-01=1.5 2019-02=1.6 2019-03=1.7",
    ]


def test_a_gap_in_single_spaced_text_is_refused_until_it_has_na(pvc):
    text = "Month Oil Rod\nJan 2024 7 50\nFeb 2024 51\nMar 2024 8 52"
    assert "Row 3 has fewer columns" in pvc.refused("import-indices", pvc.file("a.txt", text), "--map", f"Rod={A}")
    assert imported(pvc, text.replace(" 51", " NA 51"), {"Rod": A}) == ["2024-01=50 2024-02=51 2024-03=52"]


def test_the_1993_base_is_named_and_weekly_figures_go_in_as_advised(pvc):
    message = pvc.refused("import-indices", INDICES / "wpi-1993.csv")
    assert all(words in message for words in ("base 1993-94", "elevator", "weekly", "series, month and value"))
    pvc("import-indices", pvc.file("a.csv", "series,month,value\nwpi-1993-fuel-power,2005-01,287.9"))
    assert pvc.values() == {("wpi-1993-fuel-power", "2005-01"): "287.9"}
