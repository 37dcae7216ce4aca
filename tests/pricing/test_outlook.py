"""An item's price by month, and the estimate for its balance.

By the arithmetic in `tests/support.py`, a unit of 1,000 gains 80 in June 2017, loses 40 in July and gains 200 in August.
Of the 100 ordered, 15 are delivered.
"""

from datetime import date
from decimal import Decimal

import pytest

from pvc_desktop.errors import Refused
from pvc_desktop.pricing.outlook import outlook
from pvc_desktop.wording import outlook as words
from pvc_desktop.workflows.contracts import contracts
from tests.support import CABLE, LOTS, ORDER, VALUES

NOVEMBER = date(2017, 11, 20)


def looked_at(pvc, today=NOVEMBER):
    ledger = contracts.ledger(pvc.books, 1)
    return outlook(ledger.pricer, ledger.contract.item("E1"), ledger.by_item.get("E1", ()), today)


def scheduled(due, more=""):
    return f"schedule = [{{ quantity = 40, due = {due}{more} }}, {{ quantity = 60, due = 2018-03-31 }}]"


def with_item(pvc, item):
    text = ORDER.format(top="", terms="", item="").split("quantity = 100")[0] + item
    pvc("import-contract", pvc.file("other.toml", text))


def test_months_run_to_the_last_with_a_price_and_the_balance_takes_that_one(order):
    found = looked_at(order)
    assert [(m.month.iso, m.payable) for m in found.months] == [
        ("2017-05", 1000),
        ("2017-06", 1080),
        ("2017-07", 960),
        ("2017-08", 1200),
    ]
    assert [(each.lot.lot, each.payable) for each in found.delivered] == [("1", 1080), ("2", 960)]
    assert (found.balance, found.estimate.month.iso, found.estimate.amount) == (85, "2017-08", 85 * 200)
    assert "Sep 2017 has no price" in " ".join(words.estimate_notes(found))
    assert looked_at(order, date(2017, 7, 1)).estimate.amount == 85 * -40


def test_the_limits_drawn_are_what_can_be_paid_and_follow_an_amendment(order):
    terms = "ceiling_percent = 10\nfloor_percent = 2\nadjustable_percent = 90"
    order.contract(terms=terms, item="amendment = [{ from = 2017-08-01, price = 2000 }]")
    found = looked_at(order)
    assert [(m.by_formula, m.payable, m.ceiling, m.floor) for m in found.months[1:]] == [
        (1080, 1072, 1090, 982),
        (960, 982, 1090, 982),
        (2400, 2180, 2180, 1964),
    ]
    assert found.estimate.amount == 85 * 180


@pytest.mark.parametrize(
    ("rule", "schedule", "overdue_unit"),
    [
        ("clause", scheduled("2017-06-30"), 80),
        ("clause", scheduled("2017-06-30", ", extended_to = 2017-07-31"), -40),
        ("clause", scheduled("2017-06-30", ", extended_to = 2017-12-31"), 200),
        ("clause", scheduled("2017-10-31"), 200),
        ("lower", scheduled("2017-06-30"), 80),
        ("no-increase", scheduled("2017-07-31"), -40),
        ("no-increase", scheduled("2017-08-31"), 0),
        ("no-increase", scheduled("2017-11-19"), 0),
        ("no-increase", scheduled("2017-11-20"), 200),
    ],
)
def test_an_overdue_balance_is_priced_as_a_late_lot(order, rule, schedule, overdue_unit):
    order.contract(terms=f'late_rule = "{rule}"', item=schedule)
    assert looked_at(order).estimate.amount == 25 * overdue_unit + 60 * 200


def test_an_overdue_balance_gets_the_latest_price_where_the_lower_is_paid(order):
    order.contract(terms='late_rule = "lower"', item=scheduled("2017-06-30"))
    estimate = looked_at(order, date(2017, 7, 20)).estimate
    assert (estimate.amount, estimate.shares[0].month.iso) == (85 * -40, "2017-07")


def test_the_balance_takes_an_amendment_made_since_the_latest_month(order):
    order.contract(item="amendment = [{ from = 2017-10-01, price = 2200, base_date = 2017-06-10 }]")
    assert looked_at(order).estimate.amount == 85 * 240  # 2200 × 0.8 × (125/110 − 1)


def test_a_missing_month_is_a_gap_and_stops_the_total_of_what_fell_due_in_it(pvc):
    pvc.store({series: {m: v for m, v in column.items() if m != "2017-06"} for series, column in VALUES.items()})
    pvc.contract(item=scheduled("2017-07-31"))
    pvc.lots(LOTS)
    found = looked_at(pvc)
    assert [m.payable for m in found.months] == [1000, 1080, None, 1200]
    assert [share.price.due for share in found.estimate.shares] == [None, 60 * 200]
    assert words.estimate_amount(found) == "No estimate"
    assert "still waiting: lot 2." in " ".join(words.chart_notes(found))


def test_base_values_alone_give_no_estimate_and_provisional_ones_mark_it(pvc):
    pvc.contract()
    assert [m.payable for m in looked_at(pvc).months] == [None]
    pvc.store({series: {"2017-04": column["2017-04"]} for series, column in VALUES.items()})
    assert looked_at(pvc).estimate is None
    pvc.store({series: {"2017-05": column["2017-05"]} for series, column in VALUES.items()}, "provisional")
    assert [m.provisional for m in looked_at(pvc).months] == [False, True]
    assert words.estimate_amount(looked_at(pvc)) == "+₹ 8,000.00 (P)"


def test_settled_lots_are_delivered_and_an_excess_leaves_no_balance(order):
    order.lots("lot,item,quantity,notified,claimed\n3,E1,80,2017-06-09,settled\n")
    assert looked_at(order).estimate.amount == 5 * 200
    order.lots("lot,item,quantity,notified\n4,E1,6,2017-06-10\n")
    assert (looked_at(order).balance, looked_at(order).estimate) == (0, None)


def test_work_by_value_is_charted_for_a_hundred_rupees_and_has_no_balance(pvc):
    pvc.store(VALUES)
    with_item(pvc, 'by_value = true\nclause = "cw-er-2017-erection"')
    pvc.lots("lot,item,value,notified\n1,E1,55555.55,2017-06-05\n")
    found = looked_at(pvc)
    assert [m.payable for m in found.months] == [100, 108, 96, 120]
    assert (found.delivered[0].payable, found.estimate) == (108, None)


def test_an_additive_clause_with_a_lag_in_days(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE))
    pvc.store({"cable-aluminium": {"2017-04": 1000, "2017-06": 1101}})
    with_item(pvc, 'quantity = 2.5\nprice = 900\nclause = "xlpe-cable"')
    assert looked_at(pvc).estimate.amount == Decimal("107.33")  # 0.425 × 101 = 42.93, × 2.5 = 107.325


@pytest.mark.parametrize(
    ("item", "cause"), [("fixed_price = true", "fixed price"), ('clause = "elevator-cm-2001"', "Renewals tab")]
)
def test_an_item_with_no_price_by_month_says_so(pvc, item, cause):
    with_item(pvc, f"price = 1000\n{item}")
    with pytest.raises(Refused, match=cause):
        looked_at(pvc)
