"""Work billed by value, quarterly means, and the Railways' clause.

The three bills are one contractor's, as published in the Rail-PVC project's test data.
"""

import json
import sqlite3
from contextlib import closing
from fractions import Fraction

import pytest

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.notation.months import Month
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.balances import balance_of
from tests.pricing.samples import BILLS, amounts, prices_of, set_up_bill, works, works_toml
from tests.support import CABLE, VALUES, shared, to_paisa

WEIGHTS = {
    "1a": "15: L 20, PM 30, F 25, M 10",
    "4a": "15: L 25, PM 15, F 15, M 15, E 15",
    "5a": "15: L 30, C 15, PM 5, F 5, M 30",
    "6a": "15: L 20, PM 20, F 15, M 30",
    "7": "15: L 50, PM 15, F 15, M 5",
    "8a": "15: L 20, PM 20, F 20, M 25",
    "9a": "15: L 20, PM 30, F 15, M 20",
    "b": "15: S 85",
    "c": "15: C 85",
    "d": "15: L 10, S 50, PM 10, F 10, M 5",
    "e": "15: L 25, PM 30, F 20, M 10",
    "re-concreting": "64.844: C 35.156",
    "re-ferrous": "15: R 79.9, Z 5.1",
    "re-non-ferrous": "15: Cu 85",
    "re-insulators": "15: I 85",
    "re-general": "15: M 85",
    "re-erection": "15: L 85",
}


def measured_lots(*rows):
    return "lot,item,value,notified,due\n" + "".join(f"{row}\n" for row in rows)


def bill(pvc, *rows, code=0):
    pvc.lots(measured_lots(*rows), "R/1")
    return pvc.json("statement", "R/1", code=code)


def test_the_weights_are_those_of_the_clause():
    ours = {c.id.removeprefix("rail-2022-"): c for c in built_in().clauses.values() if c.publisher == "Indian Railways"}
    assert {
        key: f"{c.fixed}: " + ", ".join(f"{t.symbol} {t.weight}" for t in c.terms) for key, c in ours.items()
    } == WEIGHTS
    lagged = {key: {str(t.lag) for t in c.terms} for key, c in ours.items() if not c.has_means}
    assert lagged == {key: {"2 months"} for key in ("re-ferrous", "re-non-ferrous", "re-insulators")}


@pytest.mark.parametrize("name", BILLS)
def test_a_real_bill_to_the_paisa(real, name):
    measured, classes = set_up_bill(real, name)
    statement = bill(real, *(f"1,{code},{value},{measured}," for code, (value, _) in classes.items()))
    assert {line["item"]: (line["value"], line["amount"]) for line in statement["lines"]} == classes
    assert statement["doubts"] == []
    issued = real.issue("--pdf", real.folder / "a.pdf", number="R/1")
    assert real.json("verify", real.folder / "a.pdf")["total"] == issued["total"]


def labour(first="2022-12", count=30):
    """100 in the first month, and one more in each that follows."""
    return {"cpi-iw-2016": {Month.from_iso(first).plus(n).iso: 100 + n for n in range(count)}}


@pytest.mark.parametrize("base", range(12))
def test_quarters_roll_on_from_the_month_after_the_base(base):
    closed = Month(2023, 1).plus(base)
    text = works_toml(closed.first_day, {"E": "rail-2022-re-erection"})
    lots = measured_lots(*(f"{n},E,100000,{closed.plus(n).first_day.replace(day=28)}," for n in range(13)))
    middles = [2, 2, 2, 5, 5, 5, 8, 8, 8, 11, 11, 11, 14]
    assert amounts(prices_of(text, lots, labour())) == [to_paisa(Fraction(85000 * m, 100 + base)) for m in middles]


def test_quarters_can_start_elsewhere_and_the_json_has_their_months(pvc):
    pvc.store(labour())
    pvc.store({"cpi-iw-2016": {"2023-05": 106}}, "provisional")
    works(pvc, "2023-01-10", {"E": "rail-2022-re-erection"}, 'quarters_from = "2023-03"')
    statement = bill(pvc, "1,E,30000,2023-04-10,", "2,E,1,2023-02-10,")
    (term,) = statement["workings"][0][0]["terms"]
    assert [(m["month"], m["value"]) for m in term["months"]] == [
        ("2023-03", "103"),
        ("2023-04", "104"),
        ("2023-05", "106"),
    ]
    assert (term["value"], statement["variation"], statement["provisional"]) == ("104.3333333333", "1105.00", True)
    assert "before the first quarter" in pvc("statement", "R/1").err


def test_a_quarter_that_is_not_over_waits_and_says_for_what(pvc):
    pvc.store(labour(count=5))
    works(pvc, "2023-01-10", {"E": "rail-2022-re-erection"})
    assert [each["month"] for each in bill(pvc, "1,E,1000,2023-04-10,", code=3)["missing"]] == ["2023-05", "2023-06"]
    assert "The quarter Apr–Jun 2023 needs all three months" in pvc("statement", "R/1", code=3).err
    assert len(balance_of(contracts.ledger(pvc.books, 1)).missing) == 2


def test_a_late_bill_gets_the_lower_of_its_quarter_and_the_month_when_it_was_due():
    text = works_toml("2023-01-10", {"E": "rail-2022-re-erection"})
    # Due in March, at 103. The first is measured in a dearer quarter, and the second in one whose mean is 102.
    lots = measured_lots("1,E,1000,2023-08-10,2023-03-05", "2,E,1000,2023-03-20,2023-03-05")
    assert amounts(prices_of(text, lots, labour())) == ["25.50", "17.00"]


ALL = {
    "wpi-2011-all": {"2025-11": 150, "2026-03": 153, "2026-04": 156},
    "wpi-2022-all": {"2026-03": 100, "2026-04": 103, "2026-05": 106},
}


def test_a_mean_that_spans_a_link_takes_it_month_by_month():
    link = '[[link]]\nseries = "wpi-2011-all"\nsuccessor = "wpi-2022-all"\nfactor = 1.5\nfrom = "2026-05"'
    text = works_toml("2025-12-10", {"G": "rail-2022-re-general"}, more=link)
    # 153, 156 and 106 × 1.5 have a mean of 156, which is 4% up.
    assert amounts(prices_of(text, measured_lots("1,G,100000,2026-04-10,"), ALL)) == ["3400.00"]


def test_the_offered_changeover_meets_by_the_start_of_the_quarter(pvc):
    pvc.store(ALL)
    result = pvc.calc("rail-2022-re-general", 100000, "2025-12-10", "2026-04-10", "--changeover", "auto")
    # 2% to March on the old base, then 3% to the quarter's mean on the new.
    assert [stage["price"] for stage in result["stages"]] == ["101700.00", "104293.35"]


def test_a_value_goes_through_stages_and_terms_unrounded():
    indices = {name: {"2017-04": 300, "2017-05": 301, "2017-07": 307} for name in VALUES}
    stage = '[[item.changeover]]\nclause = "cw-er-2017-erection"\nfor_dates_from = 2017-07-01\nmonth = "2017-05"'
    text = works_toml("2017-05-10", {"E": "cw-er-2017-erection"}, "adjustable_percent = 90\nprice_places = 0", stage)
    factor = (Fraction(1, 5) + Fraction(4, 5) * 301 / 300) * (Fraction(1, 5) + Fraction(4, 5) * 307 / 301)
    values = ("1.00", "777.77", "22091.28", "98765432.10")
    lots = measured_lots(*(f"{n},E,{value},2017-08-05," for n, value in enumerate(values)))
    assert amounts(prices_of(text, lots, indices)) == [to_paisa(Fraction(v) * (factor - 1) * 9 / 10) for v in values]


def test_what_does_not_fit_is_refused_by_name(order):
    works(order, "2017-05-10", {"E": "cw-er-2017-erection"})
    counted = order.file("a.csv", "lot,item,quantity,notified\n1,E,5,2017-06-05\n")
    assert "Item E is billed by value" in order.refused("import-lots", "R/1", counted)
    valued = order.file("b.csv", "lot,item,value,notified\n9,E1,5,2017-06-05\n")
    assert "Item E1 is not billed by value" in order.refused("import-lots", "PO/1", valued)
    assert (
        "has no quantity" in works(order, "2017-05-10", {"E": "cw-er-2017-erection"}, more="quantity = 5", code=1).err
    )
    order("import-clause", order.file("cable.toml", CABLE))
    assert "xlpe-cable is additive" in works(order, "2017-05-10", {"E": "xlpe-cable"}, code=1).err
    assert "mean has no lag" in order.refused("import-clause", order.file("both.toml", CABLE + 'mean = "quarter"'))


OWN = """
id = "rail-2022-9a"
title = "My own"
fixed = 50
[[series]]
id = "ieema-zinc"
name = "Zinc sheet"
unit = "₹/kg"
[[term]]
symbol = "Z"
series = "ieema-zinc"
weight = 50
base_lag = 1
lag = 1
"""


def test_a_users_own_clause_and_series_keep_ids_that_are_now_built_in(pvc):
    assert "now means yours" in pvc("import-clause", pvc.file("own.toml", OWN)).err
    pvc.store({"ieema-zinc": {"2024-01": 200, "2024-05": 220}, "ieema-blooms": {"2024-01": 500, "2024-05": 500}})
    assert pvc.calc("rail-2022-9a", 1000, "2024-02-10", "2024-06-10")["price"] == "1050.00"
    ferrous = ("rail-2022-re-ferrous", 1000, "2024-02-10", "2024-07-10")
    assert {each["series"] for each in pvc.calc(*ferrous, code=3)["missing"]} == {"ieema-zinc.built-in"}
    pvc.store({"ieema-zinc.built-in": {"2024-01": 250000, "2024-05": 300000}})
    assert pvc.calc(*ferrous, "--pdf", pvc.folder / "a.pdf")["price"] == "1010.20"
    assert pvc.json("verify", pvc.folder / "a.pdf")["arithmetic"] == "agrees"


def test_a_built_in_clause_that_prices_a_contract_is_not_displaced(pvc):
    works(pvc, "2024-02-10", {"A": "rail-2022-9a"})
    assert "prices R/1" in pvc.refused("import-clause", pvc.file("own.toml", OWN))


@pytest.mark.parametrize("name", ["wpi-2011-all", "wpi-2011-all-commodities"])
def test_a_row_that_the_user_adopted_is_still_filled(pvc, name):
    row = {"id": name, "name": "Mine", "base": "WPI 2011-12", "wpi_code": "1000000000", "wpi_name": "All commodities"}
    with closing(sqlite3.connect(pvc.path)) as connection, connection:
        connection.execute("INSERT INTO own_series VALUES (?, ?)", (name, json.dumps(row)))
    pvc("import-indices", shared("published", "wpi-2011-12.xls"))
    values = pvc.values()
    assert values[name, "2024-02"] == values["wpi-2011-all", "2024-02"] == "151.2"
    assert not any(series.endswith("built-in") for series, _ in values)


def test_a_blank_value_is_asked_for_as_a_value(pvc):
    works(pvc, "2017-05-10", {"E": "cw-er-2017-erection"})
    message = pvc.refused("import-lots", "R/1", pvc.file("a.csv", "lot,item,value,notified\n1,E,,2017-06-05\n"))
    assert "C2" in message and "quantity" not in message
