"""`pvc calc` and `pvc clauses`. The amounts on real files are those of the examples."""

import os

import pytest

from tests.pricing.samples import calculated, missing_cells
from tests.support import VALUES, child, finished, pdf_text

STEEL = ("cw-er-2017-steel", "--price", "68500", "--base-date", "2017-05-15", "--date", "2019-12-10")


@pytest.mark.parametrize(
    ("clause", "quoted", "base", "day", "stages"),
    [
        ("cw-er-2017-concreting", "6,450.00", "15 May 2017", "10 Dec 2019", ["7024.85"]),
        ("cw-er-2017-steel", "Rs. 68,500/-", "15/5/17", "10.12.2019", ["72890.40"]),
        ("cw-er-2017-erection", "₹12800", "2017-05-15", "2019-12-10", ["14584.95"]),
        ("cw-er-2005-concreting", "10,00,000", "2016-04-15", "2017-06-15", ["1051749.50", "1063353.62"]),
    ],
)
def test_prices_and_dates_are_read_as_people_write_them(real, clause, quoted, base, day, stages):
    result = real.calc(clause, quoted, base, day)
    assert [stage["price"] for stage in result["stages"]] == stages
    assert result["price"] == stages[-1]


def test_the_concreting_sample_as_json(real):
    result = real.calc("cw-er-2005-concreting", "100", "2016-04-15", "2017-06-15")
    first, second = result.pop("stages")
    assert result == {
        "doubts": [],
        "quoted": "100.00",
        "price": "106.33",
        "variation": "6.33",
        "percent": "6.33",
        "provisional": False,
    }
    assert first["terms"][0] == {
        "symbol": "HSD",
        "series": "wpi-2004-hsd",
        "weight": "20",
        "base_month": "2016-03",
        "base_value": "183.3",
        "month": "2017-01",
        "value": "228.9",
    }
    pairs = [f"{term['base_value']}>{term['value']}" for stage in (first, second) for term in stage["terms"]]
    assert " ".join(pairs) == "183.3>228.9 175.7>174.2 198.5>200.8 268>274 83.4>81.3 109.3>114.7 94.2>94.1 274>278"
    assert second["quoted"] == "105.17"


def test_the_pdf_has_both_stages_percentages_and_its_sources(real):
    pdf = real.folder / "one.pdf"
    real.calc("cw-er-2005-concreting", "100", "2016-04-15", "2017-06-15", "--pdf", pdf)
    text = pdf_text(pdf)
    for wanted in (
        "₹ 106.33",
        "+1.10%",
        "+6.33%",
        "1.051750",
        "1.011033",
        "release to Mar 2017",
        "Authorised signatory",
    ):
        assert wanted in text
    assert real.json("verify", pdf)["total"] == "106.33"


def test_every_missing_value_is_named_at_once():
    working = calculated("cw-er-2017-steel", "68500", "2017-05-15", "2019-12-10", {"wpi-2011-hsd": {"2017-04": 81.5}})
    assert missing_cells(working) == [
        ("wpi-2011-basic-metals", "2017-04"),
        ("wpi-2011-basic-metals", "2019-11"),
        ("wpi-2011-hsd", "2019-11"),
        ("cpi-iw-2001", "2017-04"),
        ("cpi-iw-2001", "2019-11"),
    ]


@pytest.mark.parametrize(
    ("clause", "more", "cause"),
    [
        ("cw-er-2017-stel", [], "Did you mean “cw-er-2017-steel”"),
        ("cw-er-2017-steel", ["--date", "31/02/2019"], "has no day 31"),
        ("cw-er-2017-steel", ["--date", "2016-01-01"], "is before the date of tendering"),
        ("cw-er-2017-steel", ["--price", "0"], "more than zero"),
        ("cw-er-2017-steel", ["--price", "1e3"], "not a number"),
        ("cw-er-2017-steel", ["--without", "W"], "does not let W be left out"),
        ("trf-dry-de-2015", ["--without", "TO"], "has no term “TO”"),
        ("cw-er-2017-steel", ["--currency", "USD=5"], "no currency basket"),
        ("cw-er-2017-steel", ["--use", "W=nothing"], "no series “nothing”"),
        ("cw-er-2017-steel", ["--installation-date", "2020-01-01"], "no term that follows an installation"),
        ("mv-gis-12kv-2022", [], "needs the agreed currency basket"),
        ("mv-gis-12kv-2022", ["--currency", "USD=5", "EUR=4"], "sum to 9, more than EC's 8"),
        ("mv-gis-12kv-2022", ["--currency", "CHF=1"], "cannot hold CHF"),
        ("mv-gis-12kv-2022", ["--currency", "USD=-1"], "negative"),
        ("elevator-works-2001", [], "needs the installation date"),
        ("elevator-works-2001", ["--installation-date", "2018-01-01"], "is before delivery"),
        ("cw-er-2005-concreting", [], "Use one clause alone, such as cw-er-2017-concreting"),
    ],
)
def test_a_faulty_request_is_refused_before_values_are_looked_up(pvc, clause, more, cause):
    assert cause in pvc.refused("calc", clause, *STEEL[1:], *more)


def test_wrong_usage_exits_2(pvc):
    assert "--price" in pvc("calc", "cw-er-2017-steel", code=2).err


def test_the_aluminium_choice_holds_at_both_dates_and_any_other_series_is_a_departure(pvc):
    missing = pvc.calc("trf-al-de-2015", "1", "2015-12-01", "2016-06-01", "--use", "AL=trf-de-aluminium-rod", code=3)
    assert [m["series"] for m in missing["missing"] if "aluminium" in m["series"]] == ["trf-de-aluminium-rod"] * 2
    pvc.store(VALUES)
    request = ("calc", "cw-er-2017-erection", "--price", "100", "--base-date", "2017-05-01", "--date", "2017-06-01")
    assert "a departure from the clause" in pvc(*request, "--use", "W=wpi-2011-hsd").out


def test_clauses_are_listed(pvc):
    listed = {clause["id"]: clause for clause in pvc.json("clauses")}
    assert len(listed) == 32
    assert listed["elevator-cm-2001"]["reference"] == "IEEMA/PVC/EL-ES/CM/2001"


def test_a_pipe_in_a_legacy_code_page_gets_rs(real):
    result = finished(child("--db", real.path, "calc", *STEEL, env=os.environ | {"PYTHONIOENCODING": "cp1252"}))
    assert "Price payable: Rs 72,890.40" in result.out


def test_a_pdf_never_replaces_a_database(real):
    assert "is a database" in real.refused("calc", *STEEL, "--pdf", real.path)
