import re

import pytest

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.workflows.indices import index_import
from tests.support import CABLE, ORDER, VALUES, pdf_text, shared

RATIO = """
id = "mine"
title = "Mine"
fixed = 20
[[term]]
symbol = "HSD"
series = "wpi-2011-hsd"
weight = 80
base_lag = 1
lag = 1
"""


def test_every_built_in_clause_gives_the_same_prices_under_a_new_id(pvc):
    months = [f"{year}-{month:02}" for year in (2015, 2016, 2017) for month in range(1, 13)]
    pvc.store(
        {
            name: {month: 100 + n * at for at, month in enumerate(months)}
            for n, name in enumerate(built_in().series, 1)
            if "19" not in name
        }
    )
    pvc.store(
        {name: {month: 100 + at for at, month in enumerate(months)} for name in built_in().series if "19" in name}
    )
    for clause in built_in().clauses.values():
        copy = re.sub(r'^id = ".*"', f'id = "my-{clause.id}"', pvc("export-clause", clause.id).out)
        pvc("import-clause", pvc.file("copy.toml", copy))
        more = ["--currency", "USD=3", "JPY=2"] * bool(clause.basket) + [
            "--installation-date",
            "2017-12-01",
        ] * clause.has_installation
        for variant in ([], *(["--without", term.symbol] for term in clause.terms if term.optional)):
            ours, theirs = (
                pvc.calc(name, "12345.67", "2016-04-01", "2017-09-01", *more, *variant)
                for name in (clause.id, f"my-{clause.id}")
            )
            assert ours["price"] == theirs["price"] != "12345.67"


def test_the_additive_form_with_lags_in_days_and_a_factor_per_item(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE))
    pvc.store({"cable-aluminium": {"2024-03": 200000, "2024-09": 210000, "2024-10": 220001}})
    request = ("xlpe-cable", "500000", "2024-04-10")
    assert pvc.calc(*request, "2024-10-30")["price"] == "504250.00"  # 0.425 × 10,000
    assert pvc.calc(*request, "2024-10-31")["price"] == "508500.43"  # 0.425 × 20,001 = 8,500.425
    assert pvc.calc(*request, "2024-10-30", "--weight", "Al=1.2", "--pdf", pvc.folder / "c.pdf")["price"] == "512000.00"
    assert "Aluminium XLPE cable, As in the purchase order" in pdf_text(pvc.folder / "c.pdf")
    assert 'id = "cable-aluminium"' in pvc("export-clause", "xlpe-cable").out


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("weight = 80", "weight = 79.5", "sum to 99.5, not 100"),
        ("lag = 1\n", "lag = -1\n", "lag cannot be negative"),
        ("base_lag = 1\n", "", "base_lag: This is required"),
        ("wpi-2011-hsd", "wpi-2011-hds", "no series “wpi-2011-hds”"),
        ("weight = 80", 'weight = 80\nbase_series = "wpi-2004-hsd"', "ratio across two bases"),
        ("weight = 80", "weight = \"__import__('os').getcwd()\"", "is not a number"),
        ("weight = 80", "weight = nan", "is not a number"),
        (
            "fixed = 20",
            'fixed = 10\n[[term]]\nsymbol = "HSD"\nseries = "gis-usd"\nweight = 10\nbase_lag = 1\nlag = 1',
            "HSD is repeated",
        ),
        ('"mine"', '"cw-er-2017-steel"', "built in"),
        ("fixed = 20", "fixd = 20", "Did you mean “fixed”"),
        ("fixed = 20", "fixed = = 20", "not valid TOML"),
    ],
)
def test_a_faulty_clause_is_refused_by_name(pvc, old, new, cause):
    assert cause in pvc.refused("import-clause", pvc.file("mine.toml", RATIO.replace(old, new)))


def test_changing_a_clause_names_its_contracts_and_leaves_what_was_issued(pvc):
    pvc.store(VALUES)
    pvc("import-clause", pvc.file("mine.toml", RATIO))
    pvc(
        "import-contract",
        pvc.file("o.toml", ORDER.format(top="", terms="", item="").replace("cw-er-2017-erection", "mine")),
    )
    pvc.lots("lot,item,quantity,notified\n1,E1,1,2017-06-05\n")
    issued = pvc.issue()
    changed = RATIO.replace("20", "50", 1).replace("80", "50")
    assert "PO/1" in pvc("import-clause", pvc.file("mine.toml", changed)).err
    assert pvc.json("export-statement", issued["number"]) == issued
    assert (issued["variation"], pvc.json("statement", "PO/1")["variation"]) == ("80.00", "-30.00")


def test_a_change_that_would_break_a_contract_is_refused(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE))
    order = ORDER.format(top="", terms="", item="weights = { Al = 2 }").replace("cw-er-2017-erection", "xlpe-cable")
    pvc("import-contract", pvc.file("o.toml", order))
    assert "Contract PO/1" in pvc.refused("import-clause", pvc.file("cable.toml", CABLE.replace('"Al"', '"Cu"')))


def test_an_adopted_wpi_row_is_kept_current_by_later_imports(pvc):
    path = shared("published", "wpi-2022-23.xlsx")
    file = index_import.IndexFile.at(path)
    file.sheets[0].rows[:] = [row[:-2] for row in file.sheets[0].rows]
    release = file.release()
    series = index_import.adopt_row(pvc.books, release, next(row for row in release.rows if row.name == "Tooth brush"))
    assert (series.id, pvc.values(series.id)[series.id, "2026-05"]) == ("wpi-2022-tooth-brush", "100.5P")
    pvc("import-indices", path)
    assert [pvc.values(series.id)[series.id, month] for month in ("2026-05", "2026-07")] == ["100.5", "101.5P"]
