"""The built-in clauses against the circulars: their weights, their own examples, and what must always hold."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.calculation import Calculation, calculate
from pvc_desktop.pricing.clause import Options
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.wording.terms import departures
from tests.support import to_paisa

WEIGHTS = {
    "cw-er-2017-concreting": "20: HSD 20, C 30, SC 20, W 10",
    "cw-er-2017-steel": "20: IS 65, HSD 10, W 5",
    "cw-er-2017-erection": "20: HSD 22, W 58",
    "cw-er-2005-concreting": "20: HSD 20, C 30, SC 20, W 10",
    "mv-gis-12kv-2022": "22: IS 14, S 12, Cu 24, Al 4, ER 4, EC 8, W 12",
    "mv-gis-36kv-2022": "16: IS 16, S 8, Cu 18, Al 5, ER 6, EC 16, W 15",
    "trf-star-al-de-2015": "10: AL 19, ES 30, IS 13, IM 4, TO 11, W 13",
    "trf-star-cu-de-2015": "10: C 33, ES 24, IS 9, IM 4, TO 5, W 15",
    "trf-al-de-2015": "10: AL 20, ES 27, IS 14, IM 4, TO 11, W 14",
    "trf-cu-de-2015": "10: C 33, ES 21, IS 11, IM 5, TO 6, W 14",
    "trf-cu-10mva-de-2015": "10: C 33, ES 24, IS 8, IM 4, TO 6, W 15",
    "trf-dry-de-2015": "13: C 25, ES 20, IS 6, IM 14, ER 10, W 12",
    "elevator-works-2001": "15: MP 55, WD 15, WI 15",
    "elevator-ncm-2001": "15: W 75, FP 10",
    "elevator-cm-2001": "15: W 50, MP 25, FP 10",
}
TRANSFORMERS = [name for name in WEIGHTS if name.startswith("trf")]


class Table(dict):
    """A value for every cell: 100, unless one is given."""

    def get(self, key):
        return super().get(key, Value(Decimal(100)))


def priced(clause, base, day, installed=None, price="100", values=None, **options):
    found = built_in().clause(clause)
    if found.basket:
        options.setdefault("currency", {"USD": Decimal(5)})
    installed = (installed or day) if found.has_installation else None
    request = Calculation(clause, Decimal(price), base, day, installed=installed, options=Options(**options))
    return calculate(request.contract, request.lot, built_in(), Table(values or {})).unit.working


def months(working):
    return {t.part.symbol: (t.base.month.iso, t.current.month.iso) for t in working.stages[-1].terms}


def test_the_fifteen_clauses_have_the_circulars_weights():
    written = {
        c.id: f"{c.fixed}: " + ", ".join(f"{t.symbol} {t.weight}" for t in c.terms)
        for c in built_in().clauses.values()
        if c.publisher == "IEEMA"
    }
    assert written == WEIGHTS


@pytest.mark.parametrize(("clause", "divisor"), list(zip(TRANSFORMERS, (89, 95, 89, 94, 94), strict=False)))
def test_without_oil_the_divisor_falls(clause, divisor):
    dearer = {Key("cpi-iw-2001", Month(2016, 3)): Value(Decimal(150))}
    working = priced(clause, date(2015, 12, 1), date(2016, 6, 1), price="100000", values=dearer, without=("TO",))
    labour = int(WEIGHTS[clause].split()[-1])
    assert str(working.price) == to_paisa(100000 * (divisor + Fraction(labour, 2)) / divisor)


@pytest.mark.parametrize("clause", TRANSFORMERS)
def test_transformer_series(clause):
    series = {term.symbol: term.series for term in built_in().clause(clause).terms}
    assert series["ES"] == ("trf-de-crgo-bee" if "star" in clause or "10mva" in clause else "trf-de-crgo-conventional")
    assert series["IS"] == ("trf-de-ms-plate" if "10mva" in clause else "trf-de-hr-coil")


@pytest.mark.parametrize("clause", [name for name in WEIGHTS if "2017" in name])
def test_civil_works_example(clause):
    assert set(months(priced(clause, date(2017, 5, 9), date(2017, 12, 31))).values()) == {("2017-04", "2017-11")}


@pytest.mark.parametrize("clause", ["mv-gis-12kv-2022", "mv-gis-36kv-2022"])
def test_gis_example(clause):
    assert months(priced(clause, date(2022, 6, 30), date(2022, 12, 1))) == {
        **dict.fromkeys(("IS", "ER", "USD"), ("2022-05", "2022-11")),
        **dict.fromkeys(("Cu", "Al"), ("2022-05", "2022-10")),
        **dict.fromkeys(("S", "W"), ("2022-03", "2022-09")),
    }


def test_gis_copper_may_look_back_past_its_base_month():
    assert months(priced("mv-gis-12kv-2022", date(2022, 6, 1), date(2022, 6, 20)))["Cu"] == ("2022-05", "2022-04")


@pytest.mark.parametrize("clause", TRANSFORMERS)
def test_transformer_example(clause):
    found = months(priced(clause, date(2015, 12, 1), date(2015, 12, 31)))
    assert found.pop("W") == ("2015-09", "2015-09")
    assert set(found.values()) == {("2015-11", "2015-11")}


def test_elevator_works_example():
    working = priced("elevator-works-2001", date(2001, 5, 20), date(2001, 12, 5), date(2002, 6, 1))
    assert months(working) == {"MP": ("2001-01", "2001-08"), "WD": ("2001-01", "2001-08"), "WI": ("2001-01", "2002-02")}
    metal, _, installation = working.stages[0].terms
    circulars = [reading.circular_month.iso for reading in (metal.base, metal.current, installation.current)]
    assert circulars == ["2001-04", "2001-11", "2002-05"]
    assert (metal.base.month.first_saturday, metal.current.month.first_saturday) == (date(2001, 1, 6), date(2001, 8, 4))


@pytest.mark.parametrize("clause", ["elevator-ncm-2001", "elevator-cm-2001"])
def test_elevator_maintenance_example(clause):
    working = priced(clause, date(2001, 1, 1), date(2002, 1, 1))
    assert set(months(working).values()) == {("2000-07", "2001-07")}
    assert {reading.circular_month.iso for reading in working.movement.readings} == {"2000-10", "2001-10"}


def test_transformer_steel_of_april_2015_came_with_june():
    carrying = built_in().circular("trf-de").month_carrying
    assert carrying(Key("trf-de-hr-coil", Month(2015, 4))) == Month(2015, 6)
    assert carrying(Key("trf-de-hr-coil", Month(2015, 7))) == Month(2015, 7)


def test_what_the_basket_leaves_over_stays_fixed():
    dearer = {Key("gis-usd", Month(2022, 11)): Value(Decimal(110)), Key("gis-eur", Month(2022, 11)): Value(Decimal(80))}
    basket = {"USD": Decimal(7), "EUR": Decimal(3)}
    working = priced(
        "mv-gis-36kv-2022", date(2022, 6, 1), date(2022, 12, 1), price="1000", values=dearer, currency=basket
    )
    assert working.price == Decimal("1001.00")  # 7 × 10% less 3 × 20%, in hundredths of the price
    notes = " ".join(departures(working.stages[0].recipe))
    assert "remaining 6 is treated as fixed" in notes
    assert "above the 8" in notes


clauses = st.sampled_from(sorted(WEIGHTS))
prices = st.decimals(1, 10**10, places=2)
bases, deliveries = st.dates(date(2010, 1, 1), date(2016, 12, 31)), st.dates(date(2017, 1, 1), date(2030, 1, 1))


@given(clauses, prices, bases, deliveries)
def test_unchanged_indices_give_the_quoted_price(clause, price, base, day):
    assert priced(clause, base, day, price=price).price == price


@given(clauses, prices, bases, deliveries, st.data())
def test_a_higher_index_never_lowers_the_price(clause, price, base, day, data):
    working = priced(clause, base, day)
    values = {r.key: Value(data.draw(st.decimals(50, 900, places=1))) for r in working.movement.readings}
    bases_used = {term.base.key for stage in working.stages for term in stage.terms}
    for key in {term.current.key for term in working.stages[-1].terms} - bases_used:
        raised = values | {key: Value(values[key].number + data.draw(st.decimals(0, 50, places=2)))}
        higher, lower = (priced(clause, base, day, price=price, values=table).price for table in (raised, values))
        assert higher >= lower


@given(clauses, bases, deliveries)
def test_any_day_of_a_month_gives_the_same_months(clause, base, day):
    assert months(priced(clause, base, day)) == months(priced(clause, base.replace(day=1), day.replace(day=1)))
