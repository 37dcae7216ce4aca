"""The price chart, from the Items tab. Amounts follow the arithmetic in `tests/support.py`."""

from tests.ui.steps import items_tab

MORE = """
schedule = [{ quantity = 12, due = 2017-06-30 }, { quantity = 28, due = 2017-07-31 }, { quantity = 60, due = 2099-01-31 }]
amendment = [{ from = 2017-08-01, price = 2000 }]

[[item]]
code = "F1"
price = 5
fixed_price = true
"""


def test_the_chart_and_estimate_open_from_an_item_and_change_no_claim(user, order):
    order.contract(terms="ceiling_percent = 10", item=MORE)
    _, tab = items_tab(user, order)
    before = order.path.read_bytes()

    def look(dialog):
        dialog.grab()
        assert dialog.chart.accessibleDescription() == (
            "Payable, By the formula alone, Quoted, Lot, Late lot, Ceiling of 10%"
        )
        # At 2,000: 25 overdue since July lose 80 each, and the other 60 gain the ceiling's 200.
        assert dialog.amount.text() == "+₹ 10,000.00"
        rows = [[column.text(share) for column in dialog.shares.rows.columns] for share in dialog.shares.rows.things]
        assert rows == [
            ["Overdue since 31 Jul 2017", "25", "Jul 2017", "−80.00", "−2,000.00", ""],
            ["Not overdue", "60", "Aug 2017", "200.00", "12,000.00", "Cut by the ceiling of 10%."],
        ]
        user.choose(dialog.item, "F1")
        assert "fixed price" in dialog.nothing.text() and not dialog.amount.isVisible()
        dialog.ok.click()

    user.dialogs.append(look)
    tab.grid.selectRow(0)
    user.press(tab, "Price chart")
    assert order.path.read_bytes() == before


def test_with_no_index_values_the_chart_names_what_is_missing(user, pvc):
    pvc.contract()
    _, tab = items_tab(user, pvc)

    def look(dialog):
        dialog.grab()
        months = dialog.months.rows
        assert dialog.amount.text() == "No estimate" and "Apr 2017" in months.columns[-1].text(months.things[0])
        dialog.ok.click()

    user.dialogs.append(look)
    tab.grid.selectRow(0)
    user.press(tab, "Price chart")
