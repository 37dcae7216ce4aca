"""Links and changeovers across series that have ended."""

from decimal import Decimal

import pytest

from pvc_desktop.errors import Refused
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.formats.clause import clause_data
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.crossing import suggest_link
from pvc_desktop.pricing.links import Link
from tests.pricing.samples import (
    amounts,
    calculated,
    contract_of,
    library_with,
    order_toml,
    prices_of,
    stage,
    stage_prices,
)
from tests.support import EXAMPLES, pdf_text

TODAY = ("cw-er-2017-steel", "68500", "2024-06-10", "2026-07-20")
LABOUR = ("--link", "cpi-iw-2001")
LINK = '[[link]]\nseries = "{}"\nsuccessor = "{}"\nfactor = {}\nfrom = "{}"\n'


@pytest.fixture
def today(linkable):
    linkable.store({"cpi-iw-2016": {"2026-06": "151.9"}})
    return linkable


def test_nothing_crosses_by_itself(today):
    result = today(
        "calc", TODAY[0], "--price", "1", "--base-date", TODAY[2], "--date", TODAY[3], *LABOUR, "--json", code=3
    )
    assert result.json == {
        "missing": [
            {"series": "wpi-2011-basic-metals", "month": "2026-06"},
            {"series": "wpi-2011-hsd", "month": "2026-06"},
        ]
    }
    assert "wpi-2022-hsd" in result.err


@pytest.mark.parametrize(
    "links",
    [
        ["wpi-2011-hsd", "wpi-2011-basic-metals"],
        ["wpi-2011-hsd=wpi-2022-hsd,factor=1.9117,from=2026-04", "wpi-2011-basic-metals,year=2024-25"],
    ],
)
def test_a_claim_of_today_by_links(today, links):
    pdf = today.folder / "linked.pdf"
    result = today.calc(*TODAY, *LABOUR, *(part for link in links for part in ("--link", link)), "--pdf", pdf)
    assert (result["price"], result["provisional"]) == ("74056.71", True)
    labour = result["stages"][0]["terms"][2]
    assert labour["value"] == "437.472"
    assert labour["link"] == {"series": "cpi-iw-2016", "published": "151.9", "factors": ["2.88"]}
    for wanted in ("151.9 × 2.88", "437.472", "the official factor", "computed over 2024-25", "subject to revision"):
        assert wanted in pdf_text(pdf)
    assert "151.9 × 2.88 = 437.472" in today("verify", pdf).out


@pytest.mark.parametrize(
    "changeover", ["auto", "month=2026-01,use.HSD=wpi-2022-hsd,use.IS=wpi-2022-basic-metals,use.W=cpi-iw-2016"]
)
def test_a_claim_of_today_by_changeover(today, changeover):
    result = today.calc(*TODAY, *LABOUR, "--changeover", changeover)
    assert [stage["price"] for stage in result["stages"]] == ["67383.31", "73233.80"]
    assert {term["base_month"] for term in result["stages"][1]["terms"]} == {"2026-01"}
    assert result["provisional"]


def test_the_five_computed_factors(published):
    _, library, values = published.books.snapshot()
    expected = {"hsd": "1.9117", "cement": "1.3962", "clay": "1.1831", "basic-metals": "1.5148", "stainless": "1.6619"}
    for name, factor in expected.items():
        link = suggest_link(library.series[f"wpi-2011-{name}"], values)
        assert (link.factor, link.computed_over) == (Decimal(factor), 2024)


def test_links_chain_override_what_is_stored_and_may_round(pvc):
    pvc.store({"cpi-iw-1982": {"2004-07": 500}, "cpi-iw-2016": {"2021-07": 120}, "cpi-iw-2001": {"2021-07": 999}})
    pvc.store({"wpi-1993-fuel-power": {"2004-07": 200}, "wpi-2011-hsd": {"2021-07": 100}})
    fuel = ("--link", "wpi-1993-fuel-power=wpi-2011-hsd,factor=3")
    request = ("elevator-ncm-2001", "1000", "2005-01-01", "2022-01-01", *fuel, "--link", "cpi-iw-1982")
    # 120 × 2.88 × 4.63 = 1600.128, so 15 + 75 × 3.200256 + 10 × 1.5. Rounded, 346 × 4.63 = 1601.98.
    assert pvc.calc(*request, *LABOUR)["price"] == "2700.19"
    assert pvc.calc(*request, "--link", "cpi-iw-2001,places=0")["price"] == "2702.97"


def test_a_factor_of_one_is_refused_only_where_the_ratio_spans_two_bases():
    values = {"cpi-iw-2016": {"2021-04": 120, "2021-05": 132}, "wpi-2011-hsd": {"2021-04": 9, "2021-05": 9}}
    links = (Link("cpi-iw-2001", "cpi-iw-2016", Decimal(1), Month(2020, 9)),)
    working = calculated("cw-er-2017-erection", "1000", "2021-05-01", "2021-06-01", values, links=links)
    assert str(working.price) == "1058.00"
    with pytest.raises(Refused, match="ratio across two bases"):
        calculated("cw-er-2017-erection", "1000", "2020-05-01", "2021-06-01", values, links=links)


def test_the_second_substation_statement(substation):
    substation.issue(number="TD/2017/0147")
    linked = (EXAMPLES / "substation.toml").read_text() + LINK.format("cpi-iw-2001", "cpi-iw-2016", 2.88, "2020-09")
    substation("import-contract", substation.file("linked.toml", linked))
    (line,) = substation.json("statement", "TD/2017/0147")["lines"]
    assert (line["item"], line["lot"], line["unit_variation"], line["amount"]) == ("E1", "2", "1536.00", "61440.00")


def test_the_months_of_the_transformer_changeover():
    old = to_toml(clause_data(built_in().clause("trf-cu-de-2015"))).replace('id = "trf-cu-de-2015"', 'id = "old"')
    old = old.replace("weight = 11\nbase_lag = 1\nlag = 1", "weight = 11\nbase_lag = 3\nlag = 3")
    library = library_with(old)
    ready = library.ready_changeovers[0].changeover
    stages = calculated("old", 1, "2014-04-10", "2015-08-10", {}, library, changeovers=(ready,)).stages
    first, second = ({t.part.symbol: f"{t.base.month.iso} {t.current.month.iso}" for t in s.terms} for s in stages)
    others = ("C", "ES", "IM", "TO")
    assert first == dict.fromkeys(others, "2014-03 2015-06") | dict.fromkeys(("IS", "W"), "2014-01 2015-04")
    assert second == dict.fromkeys(others, "2015-06 2015-07") | dict.fromkeys(("IS", "W"), "2015-04 2015-05")
    assert "uncertain" in ready.note


def test_three_stages_round_in_turn_and_carry_their_choices():
    stages = stage("2017-07-01", "2017-05") + stage("2017-08-01", "2017-06")
    order = order_toml(item='use = { W = "wpi-2011-hsd" }\n' + stages)
    (price,) = prices_of(order, "lot,item,quantity,notified\n1,E1,1,2017-08-05\n")
    # 1080 × (0.2 + 0.8 × 95/110) = 962.18; then × (0.2 + 0.8 × 125/95) = 1205.257
    assert stage_prices(price.unit.working) == ["1080.00", "962.18", "1205.26"]
    assert {each.terms[1].series.id for each in price.unit.working.stages} == {"wpi-2011-hsd"}


def test_the_automatic_changeover_can_be_switched_off():
    order = order_toml(terms="automatic_changeover = false")
    order = order.replace("2017-erection", "2005-concreting").replace("2017-05", "2016-04")
    (price,) = prices_of(order, "lot,item,quantity,notified\n1,E1,1,2017-03-15\n")
    stages = [(each.recipe.clause.id, each.terms[0].current.month.iso) for each in price.unit.working.stages]
    assert stages == [("cw-er-2005-concreting", "2017-02")]


@pytest.mark.parametrize(
    ("addition", "cause"),
    [
        (
            LINK.format("cpi-iw-2001", "cpi-iw-2016", 2, "2020-09")
            + LINK.format("cpi-iw-2016", "cpi-iw-2001", 2, "2021-01"),
            "circle",
        ),
        (LINK.format("cpi-iw-2001", "cpi-iw-2016", 1, "2020-09"), "ratio across two bases"),
        (LINK.format("cpi-iw-2001", "cpi-iw-2061", 2, "2020-09"), "no series “cpi-iw-2061”"),
        (stage("2018-07-01", "2018-05") + stage("2017-08-01", "2017-06"), "out of order"),
        (stage("2018-07-01", "2018-05") + stage("2018-09-01", "2017-06"), "out of order"),
        (stage("2018-07-01", "2018-05", 'months = { X = "2018-01" }'), "Neither stage has a term “X”"),
    ],
)
def test_faulty_crossings_are_refused_by_name(addition, cause):
    with pytest.raises(Refused, match=cause):
        contract_of(order_toml(item=addition))


def test_a_changeover_in_mid_month_parts_that_months_lots():
    lots = "lot,item,quantity,notified\n1,E1,1,2017-07-14\n2,E1,1,2017-07-15\n"
    assert amounts(prices_of(order_toml(item=stage("2017-07-15", "2017-05")), lots)) == ["-40.00", "-37.82"]
