"""Clauses read from their words. A term is shown as “symbol weight base lag/lag”, with ? for a blank."""

import pytest

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.reading.clause_text.reader import read_clauses
from tests.support import CASES, shared

TWO_TERMS = "P = Po/100 (20 + 50 Cu/Cuo + 30 W/Wo)\n"
BASE_LAGS = (
    "Cuo = Price of copper, one month prior to the date of tendering.\n"
    "Wo = Labour index, three months prior to the date of tendering.\n"
)
LAGS = (
    f"{BASE_LAGS}Cu = Price of copper, two months prior to the date of delivery.\n"
    "W = Labour index, four months prior to the date of delivery.\n"
)


def read(text):
    return read_clauses(text, built_in().series.values())


def shown(draft):
    def lag(each):
        return "?" if each is None else f"{each.size}{'d' * each.in_days}"

    def weight(term):
        return "item" if term.per_item else "?" if term.weight is None else term.weight

    terms = (f"{t.symbol} {weight(t)} {lag(t.base_lag)}/{lag(t.lag)}" for t in draft.terms)
    return "; ".join([*([] if draft.additive else ["?" if draft.fixed is None else str(draft.fixed)]), *terms])


def only(text):
    (draft,) = read(text)
    return shown(draft)


@pytest.mark.parametrize(
    ("name", "right", "series"),
    [
        ("inline", "20; C 35 1/2; IS 25 3/3; In 8 1/2; W 12 4/4", [None, "wpi-2011-basic-metals", None, "cpi-iw-2016"]),
        ("stacked", "15; Zn 18 1/2; SA 55 1/2; W 12 4/4", [None, None, "cpi-iw-2016"]),
        ("scattered", "14; AL 30 ?/?; ES 28 ?/?; TO 16 ?/?; W 12 ?/?", [None] * 4),
        ("additive", "Al item 1/30d; PVC item 1/30d; Fe 0.306 1/30d", [None] * 3),
    ],
)
def test_the_cases(name, right, series):
    (draft,) = read((CASES / "clauses" / f"{name}.txt").read_text())
    assert (shown(draft), [term.series for term in draft.terms]) == (right, series)


TRANSFORMERS = ("star-al", "star-cu", "al", "cu-10mva", "dry", "cu")
CIRCULARS = {
    "civil-works-erection-2017": [(f"cw-er-2017-{name}", "") for name in ("concreting", "steel", "erection")],
    "distribution-transformers-2015": [
        (f"trf-{name}-de-2015", without) for name in TRANSFORMERS for without in ("", "TO")[: 1 + (name != "dry")]
    ],
    "elevators-2001": [(f"elevator-{name}-2001", "") for name in ("ncm", "cm", "works")],
    "mv-gis-2022": [(f"mv-gis-{name}-2022", "") for name in ("12kv", "36kv")],
}


def test_the_circulars_give_the_built_in_clauses():
    formulae, lags, blanks = 0, 0, []
    for name, printed in CIRCULARS.items():
        drafts = read(shared("circulars", f"{name}.txt").read_text(encoding="utf-8"))
        for draft, (clause_id, without) in zip(drafts, printed, strict=True):
            clause = built_in().clause(clause_id)
            terms = [term for term in clause.terms if term.symbol != without]
            assert [(t.symbol, t.weight) for t in draft.terms] == [(t.symbol, t.weight) for t in terms]
            assert (draft.fixed, draft.divisor) == (clause.fixed, clause.fixed + sum(t.weight for t in terms))
            assert draft.reference.replace(" ", "") == clause.reference.replace(" ", "")
            assert (draft.kind, "".join(draft.leaves_out)) == (clause.kind, without)
            formulae += 1
            for term, right in zip(draft.terms, terms, strict=True):
                assert term.base_lag in (None, right.base_lag) and term.lag in (None, right.lag)
                assert term.series in (None, right.series)
                assert (term.without_label, term.follows_installation) == (
                    right.without_label,
                    right.follows_installation,
                )
                lags += 2
                blanks += [f"{clause_id} {term.symbol}"] * [term.base_lag, term.lag].count(None)
    # One lag is printed as “ore month”, and one has lost both its date and its subscript.
    assert (formulae, lags, blanks) == (19, 184, [*["trf-cu-10mva-de-2015 C"] * 2, "trf-dry-de-2015 ES"])


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        ("P = P0 (0.15 + 0.55 x M1/M0 + 0.30 x L1/L0)", "0.15; M 0.55 ?/?; L 0.30 ?/?"),
        ("P = Po × [15% + 60% × (Al/Alo) + 25% × (W/Wo)]", "15; Al 60 ?/?; W 25 ?/?"),
        ("Revised price = Quoted price × (60 S/S0 + L/L0 × 30 + 10) / 100", "10; S 60 ?/?; L 30 ?/?"),
        ("E1 = E0 {0.15 + a × A1/A0 + b × B1/B0} - E0\nwhere a = 0.60, b = 0.25.", "0.15; A 0.60 ?/?; B 0.25 ?/?"),
        ("P = Po/100(12.5+87.5Cu/Cuo)", "12.5; Cu 87.5 ?/?"),
        ("𝑃 = 𝑃0\n100 (20 + 50 𝐶𝑢\n𝐶𝑢0 + 30 𝑊\n𝑊0)", "20; Cu 50 ?/?; W 30 ?/?"),
        ("  Po  Cu  W\nP = --- ( 50 --- + 30 --- + 20 )\n 100  Cuo  Wo", "20; Cu 50 ?/?; W 30 ?/?"),
        ("P = Po + WA (AL – ALo) + WF (FE – FEo)\nWF = 0.172\n", "AL item ?/?; FE 0.172 ?/?"),
        ("P = Po + AlF (Al - Alo)\nFor example, for 3 x 300 sq mm, AlF = 2.755.", "Al item ?/?"),
        ("P = Po + 0.5 (Cu - Cuo), where (Cu - Cuo) is the rise in copper.", "Cu 0.5 ?/?"),
        # The rest prove nothing.
        ("P = Po/100 (20 + 35 C/Co + 25 IS/ISo + 12 W/Wo)", "?; C ? ?/?; IS ? ?/?; W ? ?/?"),
        ("P = P0 [0.15 + 0.85 (0.6 A/A0 + 0.4 B/B0)]", "?; A ? ?/?; B ? ?/?"),
        ("P = P0 (0.2 + 0.4 A/A0 + 0.4 B/B0) × 0.85", "?; A ? ?/?; B ? ?/?"),
        ("P = P0 (a + b A/A0 + c B/B0)", "?; A ? ?/?; B ? ?/?"),
        ("Po Cu W\nP = ( 50 + 30 + 20 )\n100 Cuo Wo", "?; Cu ? ?/?; W ? ?/?"),
        ("Po Cu W\nP = --- ( 20 + 50 --- + 30 --- )\n100 Wo Cuo", "?; W ? ?/?; Cu ? ?/?"),
        ("P = Po + 0.5 (Cu - Cuo) + 0.2 (Al - Alo)/1000", "Cu ? ?/?; Al ? ?/?"),
        ("P = Po + 0.5 (Cu - Cuo) - 0.2 (Al - Alo)", "Cu ? ?/?; Al ? ?/?"),
        ("P = Po + 0.5 (Cu - Cuo) per km + 0.2 (Al - Alo)", "Cu ? ?/?; Al ? ?/?"),
        ("P = Po + 0.5 (Cu - Cuo), and for armoured cables add 0.2 (Fe - Feo)", "Cu ? ?/?; Fe ? ?/?"),
        ("P = Po + CuF (Cu - Cuo) + 1.1 x AlF (Al - Alo)", "Cu ? ?/?; Al ? ?/?"),
    ],
)
def test_weights_are_right_or_all_blank(formula, right):
    assert only(formula) == right


@pytest.mark.parametrize(
    ("words", "right"),
    [
        ("sixty (60) days before the date of despatch", "60d"),
        ("forty-five days prior to shipment", "45d"),
        ("for the month preceding the month of delivery", "1"),
        ("for the third month preceding the month of supply", "3"),
        ("for the month of delivery", "0"),
        ("two months prior to the date of offer of material for inspection", "2"),
        ("on the 1st day of the month, two months prior to delivery", "2"),
        ("two months prior to delivery, or one month for urgent lots", "?"),
        ("five months prior to delivery (six months for large frames)", "?"),
        ("for the quarter that ends one month prior to delivery", "?"),
        ("as published. It shall be agreed by the parties 10 days prior to delivery", "?"),
        ("as published. This clause lapses 2 months before the date of delivery", "?"),
        ("which the supplier shall furnish 10 days prior to delivery", "?"),
        ("2 (three) months prior to the date of delivery", "?"),
        ("one and a half months prior to the date of delivery", "?"),
        ("1.5 months prior to the date of delivery", "?"),
        ("two or three months prior to the date of delivery", "?"),
        ("4 weeks prior to the date of delivery", "?"),
        ("30 working days prior to the date of delivery", "?"),
        ("averaged for the three months preceding the date of delivery", "?"),
        ("at least two months prior to the date of delivery", "?"),
        ("for the month, prior to the date of delivery", "?"),
        ("two\n3\nmonths prior to the date of delivery", "?"),
        ("two months after the date of delivery", "?"),
        ("two months prior to the month preceding the date of delivery", "?"),
        ("one month prior to the contractual date of delivery or two months prior to actual delivery", "?"),
        ("as published. The supplier shall give notice 15 days prior to the date of delivery", "?"),
        ("as published. For example, that of May 2024, two months prior to the date of delivery", "?"),
        ("as published.\nPrice of zinc, two months prior to the date of delivery", "?"),
    ],
)
def test_a_lag_is_right_or_blank(words, right):
    text = f"{TWO_TERMS}{BASE_LAGS}Cu = Price of copper, {words}."
    assert only(text) == f"20; Cu 50 1/{right}; W 30 3/?"


@pytest.mark.parametrize(
    ("words", "right"),
    [
        (
            "Copper (Cu): two months before delivery, and one month before tender opening.\n"
            "Labour (W): three months before delivery and tendering.",
            "Cu 50 1/2; W 30 3/3",
        ),
        (
            "Cu = price of copper. W = labour index.\nAll prices and indices are those of one month prior to the date "
            "of tendering and two months prior to the date of delivery.",
            "Cu 50 1/2; W 30 1/2",
        ),
        (
            "Cu = price of copper. W = labour index. All prices are those of one month prior to tendering.",
            "Cu 50 1/?; W 30 ?/?",
        ),
        (f'{LAGS}Amendment 1: for "four months" in W read "five months".', "Cu 50 1/2; W 30 ?/?"),
        ("Wo = Labour index, three months prior to the date of supply order.", "Cu 50 ?/?; W 30 3/?"),
        (
            "Copper rod, two months prior to delivery.\nCu = Before tax\nLabour, four months prior to delivery.\nW =",
            "Cu 50 ?/?; W 30 ?/?",
        ),
        (LAGS.replace(" = ", "\n"), "Cu 50 1/2; W 30 3/4"),
        (f"{LAGS}Notwithstanding this, copper is taken two months prior to tendering.", "Cu 50 ?/2; W 30 3/4"),
        (
            "Cu and Cuo are the prices of copper two months and one month prior to the dates of delivery and "
            "tendering respectively.",
            "Cu 50 ?/?; W 30 ?/?",
        ),
        (
            "W is the labour index and Cu the price of copper, one month prior to delivery for labour and three "
            "months prior to delivery for copper.",
            "Cu 50 ?/?; W 30 ?/?",
        ),
        (
            "Copper rod, one month prior to tendering.\nCuo\nLabour index, three months prior to tendering.\nWo",
            "Cu 50 ?/?; W 30 ?/?",
        ),
        (
            "Cuo =\nWo =\nPrice of copper, one month prior to tendering.\nLabour, three months prior to tendering.",
            "Cu 50 ?/?; W 30 ?/?",
        ),
        (f"{BASE_LAGS}Price variation clause for cables\n{LAGS.replace('one', 'five')}", "Cu 50 1/?; W 30 3/?"),
    ],
)
def test_a_lag_goes_only_to_the_term_that_it_is_about(words, right):
    assert only(TWO_TERMS + words) == f"20; {right}"


def test_each_formula_of_a_tender_keeps_to_its_own_definitions():
    other = "P = Po/100 (10 + 60 Cu/Cuo + 30 W/Wo)\n"
    later = LAGS.replace("two", "five")
    right = ["20; Cu 50 1/2; W 30 3/4", "10; Cu 60 1/5; W 30 3/4"]
    assert list(map(shown, read(TWO_TERMS + LAGS + other + later))) == right
    assert list(map(shown, read(LAGS + TWO_TERMS + later + other))) == right
    bare = f"{TWO_TERMS}The months are as in IEEMA's clause.\n"
    assert list(map(shown, read(bare + other + later))) == ["20; Cu 50 ?/?; W 30 ?/?", right[1]]


@pytest.mark.parametrize(
    ("words", "series"),
    [
        ("Consumer price index for industrial workers (Base 2016 = 100)", "cpi-iw-2016"),
        ("Consumer price index for industrial workers", None),
        ("Consumer price index for industrial workers, Nagpur centre (Base 2016 = 100)", None),
        ("Consumer price index for agricultural labourers (Base 2016 = 100)", None),
        ("WPI for all commodities, 2011-12=100", "wpi-2011-all"),
        ("Wholesale price index for basic metals (Base 2022-23 = 100)", "wpi-2022-basic-metals"),
        ("Wholesale price index for basic non-ferrous metals (Base 2011-12 = 100)", None),
        ("Price of copper wire rod", None),
    ],
)
def test_a_series_is_proposed_only_where_it_is_named_with_its_base(words, series):
    (draft,) = read(f"{TWO_TERMS}Wo = {words}, three months prior to the date of tendering.")
    assert draft.terms[1].series == series


def test_each_field_knows_its_words_through_the_markup():
    text = (
        "$$P = \\frac{P_0}{100} (20 + 80 \\frac{C}{C_0})$$\nC<sub>0</sub> = Copper, **TWO** months prior to tendering."
    )
    (draft,) = read(text)
    words = {key: [text[slice(*span)] for span in spans] for key, spans in draft.terms[0].sources.items()}
    assert (words["weight"][0], words["series"], words["base_lag"]) == (
        "80",
        ["Copper"],
        ["TWO** months prior to tendering"],
    )


@pytest.mark.parametrize("text", ["", "Prices are firm.", "A/A and B/B, 20 + 80", "P +91 22 2493\nF +91 22 2705"])
def test_other_words_are_no_formula(text):
    assert read(text) == []
