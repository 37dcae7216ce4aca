"""The engine alone: months, stages, terms, rounding, schedules, and the first release's rules.

By the arithmetic in `tests/support.py`, a unit of 1,000 gains 80 in June 2017, loses 40 in July and gains 200 in August.
"""

from dataclasses import replace
from decimal import Decimal

import pytest

from pvc_desktop.formats.recomputed import differences
from pvc_desktop.formats.results import statement_json
from pvc_desktop.pricing.clause import Options
from pvc_desktop.pricing.rules import FIRST_RELEASE, TODAY
from tests.pricing.samples import (
    amounts,
    calculated,
    library_with,
    missing_cells,
    order_toml,
    prices_of,
    stage,
    stage_prices,
    statement_of,
)
from tests.support import CABLE, VALUES

HEADINGS = "lot,item,quantity,notified,due\n"


def one_lot(text, day, quantity=1, due="", **more):
    (price,) = prices_of(text, f"{HEADINGS}1,E1,{quantity},{day},{due}", **more)
    return price


def spans(working):
    """For each stage, each term's first and last month."""
    return [[f"{t.base.month.iso} {t.current.month.iso}" for t in each.terms] for each in working.stages]


def diesel_clause(name, fixed=0, lags="base_lag = 1\nlag = 1", then=""):
    term = f'[[term]]\nsymbol = "D"\nseries = "wpi-2011-hsd"\nweight = {100 - fixed}\n{lags}'
    return f'id = "{name}"\ntitle = "{name}"\nfixed = {fixed}\n{term}\n{then}'


@pytest.mark.parametrize(
    ("lags", "base", "day", "months"),
    [
        ("base_lag = 0\nlag = 0", "2023-01-31", "2023-12-01", "2023-01 2023-12"),
        ("base_lag = 1\nlag = 1", "2023-01-01", "2023-03-31", "2022-12 2023-02"),
        ("base_lag = 3\nlag = 14", "2023-02-28", "2025-02-01", "2022-11 2023-12"),
        ("base_lag_days = 30\nlag_days = 30", "2023-05-30", "2023-10-31", "2023-04 2023-10"),
        ("base_lag_days = 30\nlag_days = 30", "2023-03-01", "2024-03-01", "2023-01 2024-01"),
        ("base_lag_days = 30\nlag_days = 30", "2023-03-02", "2024-03-02", "2023-01 2024-02"),
    ],
)
def test_a_lag_counts_calendar_months_or_days(lags, base, day, months):
    assert spans(calculated("own", 100, base, day, {}, library_with(diesel_clause("own", lags=lags)))) == [[months]]


@pytest.mark.parametrize(
    ("dates", "month"),
    [
        ("tender_due = 2017-05-31\ntender_opened = 2017-06-01", "2017-04"),
        ("tender_due = 2017-06-01\ntender_opened = 2017-05-31", "2017-04"),
        ("tender_due = 2017-05-31\nbase_date = 2017-07-01", "2017-06"),
    ],
)
def test_the_base_is_the_earlier_tender_date_unless_one_was_agreed(dates, month):
    price = one_lot(order_toml().replace("base_date = 2017-05-10", dates), "2017-08-05")
    assert spans(price.unit.working) == [[f"{month} 2017-07"] * 2]


def test_stages_open_in_order_and_meet_in_months_that_are_not_lagged():
    last = stage("2018-03-01", "2017-12", 'months = { W = "2017-10" }\nlags = { W = 3 }')
    text = order_toml(item=stage("2017-10-01", "2017-08") + last)
    first = ["2017-04 2017-08"] * 2
    assert [spans(one_lot(text, day).unit.working) for day in ("2017-09-30", "2018-02-28", "2018-03-01")] == [
        [first],
        [first, ["2017-08 2018-01"] * 2],
        [first, ["2017-08 2017-12", "2017-08 2017-10"], ["2017-12 2018-02", "2017-10 2017-12"]],
    ]


def test_a_late_lot_has_only_the_stages_of_its_due_date():
    price = one_lot(order_toml(item=stage("2017-08-01", "2017-05")), "2017-08-05", due="2017-07-31")
    assert stage_prices(price.unit.working) == ["960.00"]


@pytest.mark.parametrize(("meeting", "number"), [("2017-03", 1), ("2017-08", 2)])
def test_a_stage_never_runs_backwards(meeting, number):
    price = one_lot(order_toml(item=stage("2017-08-01", meeting)), "2017-08-05")
    assert price.due is None and f"stage {number} would run backwards" in price.obstacle


@pytest.mark.parametrize(
    ("day", "due", "steps"),
    [
        ("2017-08-05", "", [("dead band", 200, 190), ("ceiling", 190, 150), ("share", 150, 135)]),
        ("2017-06-05", "", [("dead band", 80, 70), ("share", 70, 63)]),
        (
            "2017-07-05",
            "2017-06-05",
            [("late", 80, -40), ("dead band", -40, -30), ("floor", -30, -20), ("share", -20, -18)],
        ),
    ],
)
def test_terms_apply_in_order_and_each_change_is_recorded(day, due, steps):
    terms = 'late_rule = "lower"\ndead_band_percent = 1\ndead_band_pays = "excess"\n'
    terms += "ceiling_percent = 15\nfloor_percent = 2\nadjustable_percent = 90"
    price = one_lot(order_toml(terms=terms), day, due=due)
    assert [(each.name, each.before, each.after) for each in price.unit.adjustments] == steps
    assert price.due == steps[-1][-1]


@pytest.mark.parametrize(
    ("terms", "quoted", "index", "quantity", "amount"),
    [
        ("", "1", "100.625", 1, "0.01"),  # A price of 1.005.
        ("", "1", "98.125", 1, "-0.01"),  # 0.985: the price is rounded, and not the fall of 0.015.
        ("", "1", "100.6249", 1000, "0.00"),  # 1.004992, before the quantity.
        ("adjustable_percent = 50", "1", "106.25", 10, "0.30"),  # Half of 0.05.
        ("adjustable_percent = 50", "1", "93.75", 10, "-0.30"),
        ("", "1", "106.25", "0.5", "0.03"),  # A line of 0.025.
        ("", "1", "93.75", "0.5", "-0.03"),
        ("factor_places = 2", "1000", "103.125", 1, "30.00"),  # A factor of 1.025.
        ("price_places = 0", "100", "103.125", 1, "3.00"),  # A price of 102.50.
        ("price_places = 0", "100", "98.125", 1, "-1.00"),  # 98.50.
        ("price_places = 0", "62.50", "95", 1, "-3.00"),  # With paise, it is the fall of 2.50.
    ],
)
def test_halves_round_away_from_zero(terms, quoted, index, quantity, amount):
    """Both indices go from 100 to `index`, so the factor is 0.2 + 0.008 × `index`."""
    values = {series: {"2017-04": 100, "2017-05": index} for series in VALUES}
    price = one_lot(order_toml(terms=terms).replace("1000", quoted), "2017-06-05", quantity, values=values)
    assert price.due == Decimal(amount)


SCHEDULE = """schedule = [
    { quantity = 4, due = 2017-06-30 }, { quantity = 6, due = 2017-07-31 }, { quantity = 5, due = 2017-08-31 },
]"""


@pytest.mark.parametrize(
    ("rows", "parts"),
    [
        ("1,E1,20,2017-09-05,", [[(4, 80), (6, -40), (10, 200)]]),
        ("1,E1,4,2017-08-05,\n2,E1,7,2017-08-05,", [[(4, 80)], [(6, -40), (1, 200)]]),
        ("1,E1,4,2017-08-06,\n2,E1,7,2017-08-05,", [[(3, -40), (1, 200)], [(4, 80), (3, -40)]]),
        ("1,E1,5,2017-08-05,2017-08-31\n2,E1,5,2017-08-06,", [[(5, 200)], [(5, -40)]]),
    ],
    ids=["beyond its end", "in order of entry", "in order of ready date", "a lot's own date"],
)
def test_lots_use_up_a_schedule(rows, parts):
    prices = prices_of(order_toml(item=SCHEDULE), HEADINGS + rows)
    assert [[(part.lot.quantity, part.unit_variation) for part in price.portions] for price in prices] == parts
    assert [price.due for price in prices] == [sum(quantity * unit for quantity, unit in lot) for lot in parts]


def test_each_part_is_rounded_apart():
    schedule = "schedule = [{ quantity = 0.0000625, due = 2017-06-30 }, { quantity = 1, due = 2017-08-31 }]"
    price = one_lot(order_toml(item=schedule), "2017-08-05", "0.0000875")
    assert amounts([*price.parts, price]) == ["0.01", "0.01", "0.02"]  # 0.005 twice


def test_a_lot_waits_if_any_part_does():
    values = {series: {m: v for m, v in column.items() if m != "2017-06"} for series, column in VALUES.items()}
    price = one_lot(order_toml(item=SCHEDULE), "2017-08-05", 15, values=values)
    assert ([part.due for part in price.parts], price.due) == ([4 * 80, None, 5 * 200], None)
    assert {month for _, month in missing_cells(price)} == {"2017-06"}


@pytest.mark.parametrize(
    ("rules", "prices"),
    [
        (TODAY, ["1100.00", "1025.00", "1089.74"]),  # × 1.1, × (0.5 + 0.5 × 95/110), × (0.8 + 0.2 × 125/95)
        (FIRST_RELEASE, ["1100.00", "1175.00"]),  # × 1.1, × (0.5 + 0.5 × 125/110)
    ],
)
def test_the_first_release_changed_over_by_itself_only_once(rules, prices):
    then = '[changeover]\nclause = "{}"\nfor_dates_from = {}\nmonth = "{}"'
    library = library_with(
        diesel_clause("first", 0, then=then.format("second", "2017-07-01", "2017-05")),
        diesel_clause("second", 50, then=then.format("third", "2017-08-01", "2017-06")),
        diesel_clause("third", 80),
    )
    assert stage_prices(calculated("first", 1000, "2017-05-10", "2017-08-05", VALUES, library, rules)) == prices


@pytest.mark.parametrize(
    ("rules", "price", "missing"),
    [(TODAY, 100000 + 4250, []), (FIRST_RELEASE, None, [("gis-copper", "2024-04"), ("gis-copper", "2024-07")])],
)
def test_the_first_release_needed_the_values_of_a_weightless_term(rules, price, missing):
    copper = '[[term]]\nsymbol = "Cu"\nseries = "gis-copper"\nper_item = true\nbase_lag = 1\nlag = 1'
    values = {"cable-aluminium": {"2024-04": 200000, "2024-07": 210000}}  # 0.425 × 10,000
    library, options = library_with(CABLE + copper), Options(weights={"Cu": Decimal(0)})
    working = calculated("xlpe-cable", 100000, "2024-05-10", "2024-08-15", values, library, rules, options=options)
    assert (working.price, missing_cells(working)) == (price, missing)


@pytest.mark.parametrize(
    ("rules", "day", "price", "amount"),
    [
        (TODAY, "2017-05-20", "68.50", 0),
        (FIRST_RELEASE, "2017-05-20", "69", 1),
        (TODAY, "2017-06-05", "73.50", 5),  # 8% of 68.50 is 5.48.
        (FIRST_RELEASE, "2017-06-05", "74", 6),
    ],
)
def test_the_first_release_rounded_a_price_that_has_paise(rules, day, price, amount):
    found = one_lot(order_toml(terms="price_places = 0").replace("1000", "68.50"), day, rules=rules)
    assert (found.unit.working.price, found.due) == (Decimal(price), amount)


@pytest.mark.parametrize(
    ("rules", "faults"),
    [(TODAY, ["Lot E1 · 1: gst percent is stated as None, and works out to 18."]), (FIRST_RELEASE, [])],
)
def test_the_first_release_recorded_no_tax_rate_by_lot(rules, faults):
    """This rule changes no amount, only what a statement's record must hold."""
    statement = replace(statement_of(order_toml(), f"{HEADINGS}1,E1,1,2017-06-05,"), rules=rules)
    recorded = statement_json(statement)
    del recorded["lines"][0]["gst_percent"]
    assert list(differences(statement, recorded)) == faults
