"""Their figure is worked out here, apart from the engine. Steel is 20 + 65 IS + 10 HSD + 5 W, each of the month before."""

import random
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import pytest

from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.explaining import Figure
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.statements import differences, statements
from tests.support import EXAMPLES, to_paisa

WEIGHTS = {"IS": 65, "HSD": 10, "W": 5}
SERIES = {"IS": "wpi-2011-basic-metals", "HSD": "wpi-2011-hsd", "W": "cpi-iw-2001"}
PRICE, BASE, SHARE = Fraction("68537.45"), 4, Fraction(90, 100)
CONTRACT = """
number = "K"
base_date = 2017-05-15
gst_percent = 18
terms = { adjustable_percent = 90 }
item = [{ code = "S", price = 68537.45, clause = "cw-er-2017-steel" }]
"""
_draw = random.Random(1)
# By month, counted from January 2017 as 1.
VALUES = {s: {m: Fraction(1000 + 9 * m + _draw.randrange(50), 10) for m in range(1, 25)} for s in WEIGHTS}
READINGS = [
    ("date", "date", "despatched"),
    ("date", "date", "invoiced"),
    *((kind, f"{kind} {s}", n) for kind in ("month", "base") for s in ("", *WEIGHTS) for n in (-2, -1, 1, 2)),
    *(("rounding", "factor", n) for n in (2, 3, 4)),
    *(
        ("rounding", "each", each)
        for each in (("ratio", 2), ("ratio", 3), ("percent", 0), ("percent", 2), ("amount", 0))
    ),
    ("rounding", "price", 0),
    ("terms", "share", 1),
    ("quantity", "returned", 0),
    ("tax", "tax", Fraction(118, 100)),
    ("value", "was", True),
]
WAS = Fraction("111.7")


def near(number, places):
    return Fraction(to_paisa(number * Fraction(10) ** (places - 2))) / Fraction(10) ** (places - 2)


def worked_out(lot, readings=()):
    """`lot` is its quantity and its month of notice. It left a month later, was invoiced after two, and had 2.5 back."""
    (quantity, month), taken = lot, {slot: how for _, slot, how in readings}
    month += {"despatched": 1, "invoiced": 2}.get(taken.get("date"), 0)
    each, places = taken.get("each", ("", 0))
    factor = 1
    for symbol, weight in WEIGHTS.items():
        then, now = (
            start + taken.get(f"{side} ", 0) + taken.get(f"{side} {symbol}", 0)
            for side, start in (("base", BASE), ("month", month - 1))
        )
        values = VALUES[symbol] | ({BASE: WAS} if symbol == "IS" and "was" in taken else {})
        if not (then in values and now in values):
            return None
        ratio = values[now] / values[then]
        percent = weight * ((near(ratio, places) if each == "ratio" else ratio) - 1)
        percent = near(percent, places) if each == "percent" else percent
        factor += near(PRICE * percent / 100, 0) / PRICE if each == "amount" else percent / 100
    factor = near(factor, taken["factor"]) if "factor" in taken else factor
    places = taken.get("price", 2)
    unit = near(near(PRICE * (factor - 1), places) * taken.get("share", SHARE), places)
    return near(unit * (quantity - taken.get("returned", Fraction(5, 2))), 2)


def with_tax(amount, readings):
    return amount + near(amount * 18 / 100, 2) if any(kind == "tax" for kind, *_ in readings) else amount


def day(month):
    return date(2017 + (month - 1) // 12, (month - 1) % 12 + 1, 9)


def set_up(pvc, lots):
    pvc.store({SERIES["IS"]: {"2017-04": float(WAS)}}, "provisional")
    pvc.store({SERIES[s]: {f"{day(m):%Y-%m}": float(v) for m, v in each.items()} for s, each in VALUES.items()})
    pvc("import-contract", pvc.file("k.toml", CONTRACT))
    rows = (f"{n},S,{float(q)},{day(m)},{day(m + 1)},{day(m + 2)},2.5" for n, (q, m) in enumerate(lots))
    pvc.lots("\n".join(["lot,item,quantity,notified,despatched,invoice_date,returned", *rows]), "K")


def some_lots(count):
    draw = random.Random(count)
    return [(Fraction(draw.randrange(60_000, 200_000), 1000), draw.randrange(12, 20)) for _ in range(count)]


def answer(case, amount):
    return case.answer(Figure(Decimal(to_paisa(amount)), 2))


def test_one_or_two_readings_of_a_lot_are_always_found(pvc):
    set_up(pvc, lots := some_lots(6))
    ledger, draw, tried = contracts.ledger(pvc.books, 1), random.Random(2), 0
    pairs = [pair for pair in combinations(READINGS, 2) if pair[0][1] != pair[1][1]]
    for readings in [*((each,) for each in READINGS), *draw.sample(pairs, 30)]:
        at = draw.randrange(len(lots))
        case = differences.of_lot(pvc.books, ledger, LotKey("S", str(at)))
        assert case.explainer.ours == worked_out(lots[at])
        simpler = [with_tax(worked_out(lots[at], fewer), fewer) for fewer in combinations(readings, len(readings) - 1)]
        if (theirs := worked_out(lots[at], readings)) is not None and (
            theirs := with_tax(theirs, readings)
        ) not in simpler:
            found = [sorted(each.kinds) for each in answer(case, theirs).reasons]
            assert sorted(kind for kind, *_ in readings) in found or (readings[1:] and len(found[0]) == 1), readings
            tried += 1
    assert tried > 70


@pytest.mark.parametrize("count", [5, 300])
def test_one_reading_of_a_statement_is_always_found(pvc, count):
    set_up(pvc, lots := some_lots(count))
    case = differences.of_statement(pvc.books, statements.record(pvc.books, pvc.issue(number="K")["number"]))
    for reading in READINGS[:: 1 if count < 9 else 3]:
        found = answer(case, with_tax(sum(worked_out(lot, [reading]) for lot in lots), [reading]))
        assert [reading[0]] in [each.kinds for each in found.reasons], reading


@pytest.mark.parametrize(("quantity", "spread"), [("102.5", 0.05), ("3.5", 0.01)])
def test_few_random_amounts_get_a_reading(pvc, quantity, spread):
    set_up(pvc, [(Fraction(quantity), 15)])
    case, draw = differences.of_lot(pvc.books, contracts.ledger(pvc.books, 1), LotKey("S", "0")), random.Random(3)
    ours = float(case.explainer.ours)
    typed = (f"{ours * (1 + draw.uniform(-spread, spread)):.{2 * (n % 2)}f}" for n in range(1000))
    assert sum(bool(case.answer(differences.read_figure(text)).reasons) for text in typed) < 10


def test_a_figure_that_is_too_round_to_tell_says_so(order):
    found = order.json("explain", "PO/1", "--lot", "E1=1", "--amount", "720")
    assert found["readings"] == [] and "too round" in found["text"]
    assert "agrees" in order("explain", "PO/1", "--lot", "E1=1", "--amount", "800").out
    assert "“lots” is not a number" in order.refused("explain", "PO/1", "--lot", "E1=1", "--amount", "lots")
    assert "no lot 9" in order.refused("explain", "PO/1", "--lot", "E1=9", "--amount", "1")


def test_the_third_railway_bill_is_explained_by_rounded_means(real):
    real("import-indices", EXAMPLES / "railway-3-prices.csv", "--accept")
    contract = (EXAMPLES / "railway-3.toml").read_text(encoding="utf-8").replace("mean_places = 2", "")
    real("import-contract", real.file("r.toml", contract))
    real("import-lots", "RAIL/3", EXAMPLES / "railway-3-lots.csv")
    found = real.json(
        "explain", "RAIL/3", "--statement", real.issue(number="RAIL/3")["number"], "--amount=-1,20,623.44"
    )
    assert [each["kinds"] for each in found["readings"]] == [["rounding"]]
    assert found["readings"][0]["text"].startswith("They rounded each quarter's mean to 2 places")


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ([], "reproduces 7 of the 8 earlier claims."),
        ([("month", "month W", -1)], "Those claims took Labour (W) one month earlier at delivery"),
        (None, "reproduces 0 of the 8 earlier claims. No one reading"),
    ],
)
def test_earlier_claims_prove_a_new_contract(pvc, readings, words):
    set_up(pvc, lots := some_lots(8))
    claims = [PRICE * lot[0] / 40 if readings is None else worked_out(lot, readings) for lot in lots]
    rows = (f"{n},S,{to_paisa(amount if n else 1234)}" for n, amount in enumerate(claims))
    register = pvc.file("claims.csv", "\n".join(["lot,item,claimed", *rows]))
    assert words in pvc("import-lots", "K", register, "--strict").err
    found = pvc.json("explain", "K")
    assert [each["kinds"] for each in found["readings"]] == [["month"]] * bool(readings)


@pytest.mark.parametrize(
    ("labour", "words"), [(Fraction("119.5") * Fraction("2.88"), "2.88"), (Fraction(347), "to 0 places")]
)
def test_a_link_by_another_factor_or_rounding(pvc, labour, words):
    """Ours is 119.5 × 2.9, which is 346.55."""
    steady = {"2017-04": 100, "2020-10": 100}
    pvc.store({SERIES["IS"]: steady, SERIES["HSD"]: steady})
    pvc.store({"cpi-iw-2001": {"2017-04": 277}, "cpi-iw-2016": {"2020-10": "119.5"}})
    link = 'link = [{ series = "cpi-iw-2001", successor = "cpi-iw-2016", factor = 2.9, from = "2020-09" }]'
    pvc("import-contract", pvc.file("k.toml", CONTRACT.replace("terms = { adjustable_percent = 90 }", link)))
    pvc.lots("lot,item,quantity,notified\n1,S,10,2020-11-05\n", "K")
    theirs = to_paisa(10 * (near(PRICE * (95 + 5 * labour / 277) / 100, 2) - PRICE))
    [reading] = pvc.json("explain", "K", "--lot", "S=1", "--amount", theirs)["readings"]
    assert words in reading["text"]
