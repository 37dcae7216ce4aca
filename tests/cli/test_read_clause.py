import tomllib

import pytest
from reportlab.pdfgen.canvas import Canvas

from tests.support import CASES, OFFICE

CLAUSES = CASES / "clauses"


def test_json_has_the_figures_as_printed_and_null_for_the_unsure(pvc):
    (draft,) = pvc.json("read-clause", CLAUSES / "inline.txt")
    assert draft | {"terms": draft["terms"][:1]} == {
        "reference": "PO/ISO/2024",
        "form": "ratio",
        "divisor": "100",
        "fixed": "20",
        "terms": [
            {
                "symbol": "C",
                "weight": "35",
                "base_lag": 1,
                "lag": 2,
                "series": None,
                "description": "price of copper rod",
            }
        ],
        "conditions": [],
    }
    (draft,) = pvc.json("read-clause", CLAUSES / "additive.txt")
    assert [(term["weight"], term["base_lag"], term["lag_days"]) for term in draft["terms"]] == [
        (None, 1, 30),
        (None, 1, 30),
        ("0.306", 1, 30),
    ]


def test_a_whole_draft_imports_as_it_is_and_reading_stores_nothing(pvc):
    before = pvc.path.read_bytes()
    draft = pvc("read-clause", CLAUSES / "inline.txt").out
    assert pvc.path.read_bytes() == before
    pvc("import-clause", pvc.file("draft.toml", draft))
    library = pvc.books.snapshot().library
    clause = library.clause("11-kv-isolators")
    assert [library.series[term.series].name for term in clause.terms] == [
        "Copper rod",
        "Basic metals",
        "Porcelain insulators",
        "Labour",
    ]


def test_a_draft_with_blanks_names_them_and_cannot_be_imported(pvc):
    draft = pvc("read-clause", CLAUSES / "scattered.txt").out
    assert "left for you to add: title, base_lag of AL, lag of AL" in draft
    assert "base_lag" in pvc("import-clause", pvc.file("draft.toml", draft), code=1).err


def test_a_tabled_factor_is_per_item_and_shares_of_one_become_shares_of_100(pvc):
    terms = tomllib.loads(pvc("read-clause", CLAUSES / "additive.txt").out)["term"]
    assert [(term.get("per_item"), term.get("weight")) for term in terms] == [(True, None), (True, None), (None, 0.306)]
    draft = tomllib.loads(pvc("read-clause", pvc.file("a.txt", "P = P0 (0.125 + 0.875 L/L0)")).out)
    assert (draft["fixed"], draft["term"][0]["weight"]) == (12.5, 87.5)


def test_no_formula_is_a_refusal_with_a_next_step(pvc):
    refused = pvc("read-clause", pvc.file("a.txt", "Prices are firm."), "--json", code=1)
    assert "No formula was found in a.txt" in refused.err and "enter it as a new clause" in refused.err


def figures(draft, *keys):
    return [tuple(term[key] for key in keys) for term in draft["terms"]]


def test_a_ceiling_is_offered_and_a_limit_that_sets_nothing_is_told(pvc):
    (draft,) = pvc.json("read-clause", OFFICE / "clause.txt")
    assert [(each["key"], each["value"]) for each in draft["conditions"]] == [
        ("ready_on", "notice"),
        ("ceiling_percent", "15"),
        (None, None),
    ]
    assert draft["conditions"][1]["text"] == "Upward variation shall be limited to 15% of the ex-works price."
    out = pvc("read-clause", OFFICE / "clause.txt").out
    assert "ceiling_percent = 15" in out and "# Not used: “There is no limit" in out and tomllib.loads(out)


def test_a_price_may_have_a_point_in_its_name(pvc):
    drafts = pvc.json("read-clause", CLAUSES / "dotted-name.txt")
    assert [figures(draft, "weight") for draft in drafts] == [[("0.21",), ("0.33",)], [("0.35",), ("0.41",)]]


def test_a_divisor_that_is_not_printed_or_proved_is_blank(pvc):
    for file in (CLAUSES / "split-divisor.txt", pvc.file("a.txt", "P = Po (20 + 50 C/Co + 30 W/Wo)")):
        assert [draft["divisor"] for draft in pvc.json("read-clause", file)] == [None]


def test_a_misprinted_symbol_blanks_its_own_term_alone(pvc):
    (draft,) = pvc.json("read-clause", CLAUSES / "misprint.txt")
    assert figures(draft, "symbol", "weight") == [("Cu", "0.21"), ("CC", None), ("Fe", "0.25")]
    assert "(CC-CCu)" in pvc("read-clause", CLAUSES / "misprint.txt").out
    for text, weights in (
        ("P = Po + 0.2 (Cu-Cuo) + 0.3 (Fe-Fo)", [("0.2",), (None,)]),
        ("P = Po/100 (20 + 50 C/Co + 30 W/Vo)", [("50",), (None,)]),
    ):
        assert figures(pvc.json("read-clause", pvc.file("a.txt", text))[0], "weight") == weights


@pytest.mark.parametrize("subject", ["Rates for {}, {} are", "The prices of {} and {} shall be", "{} & {} are"])
def test_a_lag_that_names_several_symbols_is_that_of_each(pvc, subject):
    text = (CLAUSES / "shared-lag.txt").read_text()
    for symbols in (("Cuo", "Feo"), ("Cu", "Fe")):
        text = text.replace("Rates for {}, {} are".format(*symbols), subject.format(*symbols))
    (draft,) = pvc.json("read-clause", pvc.file("a.txt", text))
    assert figures(draft, "base_lag", "lag") == [(1, 1), (1, 1)]


def test_a_formula_for_the_variation_is_the_ratio_clause_that_it_equals(pvc):
    (draft,) = pvc.json("read-clause", CLAUSES / "difference-form.txt")
    assert (draft["form"], draft["divisor"], draft["fixed"]) == ("ratio", "100", "74.5")
    assert figures(draft, "symbol", "weight", "base_lag", "lag") == [("L", "25.5", 0, 0)]


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("V = 0.85 × p/100 × R × (I − I0)/I0\np = 40", "34"),
        ("V = 0.85 × p/100 × R × (I − I0)/I0", None),
        ("Vs = R * [(S1 - So)/So] * 0.75 * 20%", "15"),
        ("V = K x R x (I - I0)/I0 where K = 0.6.", "60"),
        ("V = K x R x (I - I0)/I0", None),
        ("V = 30 x R x (I - I0)/I0", None),
    ],
)
def test_the_share_of_such_a_formula_is_never_guessed(pvc, text, weight):
    assert figures(pvc.json("read-clause", pvc.file("a.txt", text))[0], "weight") == [(weight,)]


def test_a_line_that_looks_like_a_formula_and_is_not_read_is_named(pvc):
    line = "V = W x (LQ - LB)/LB x LC/100"
    assert line in pvc("read-clause", pvc.file("a.txt", line), code=1).err
    both = pvc.file("a.txt", f"P = Po/100 (20 + 80 C/Co)\nFor labour:\n{line}\n")
    assert line in pvc("read-clause", both).out and line in pvc("read-clause", both, "--json").err


@pytest.mark.parametrize("is_scan", [False, True])
def test_a_clause_from_a_scan_is_marked(pvc, is_scan):
    page = Canvas(str(path := pvc.folder / "clause.pdf"))
    for _ in range(4):
        page.drawString(72, 700, "These pages of the tender were typed, and hold most of its words.")
        page.showPage()
    text = page.beginText(72, 700)
    text.setTextRenderMode(3 if is_scan else 0)
    text.textLine("P = Po/100 (20 + 50 C/Co + 30 W/Wo)")
    page.drawText(text)
    page.save()
    assert ("from a scan" in pvc("read-clause", path).out) == is_scan
