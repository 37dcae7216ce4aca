"""The list of contracts. The order's two lots come to 600.00, or 708.00 with GST."""

from pvc_desktop.ui.window import MainWindow
from tests.ui.steps import click_next_step, home_rows


def test_an_empty_program_offers_three_ways(user, pvc):
    user.window = window = MainWindow(pvc.books)
    window.show()
    page = window.page
    user.dialogs.append(lambda dialog: dialog.reject())
    user.press(page, "Start an order")
    user.press(page, "Work out one price")
    assert window.sidebar.currentItem().text() == "Calculate"


def test_the_next_thing_follows_the_claim_and_a_click_goes_there(user, order):
    def home():
        page = user.open(order, "Contracts")
        (row,) = home_rows(user, page)
        assert [label.text() for label in page.home.totals.values()] == row[2:5]
        return page, row[2:]

    page, row = home()
    assert row == ["600.00", "0.00", "0.00", "Issue a statement"]
    user.will_fill({})
    click_next_step(user, page)
    assert home()[1] == ["0.00", "600.00", "708.00", "All claimed"]

    number = order.json("statements")[0]["number"]
    order("record", number, "--received", "500")
    page, row = home()
    assert row == ["0.00", "600.00", "208.00", "Claimed; record what is received"]
    click_next_step(user, page)
    assert user.window.page.list.current.record.number == number

    order.lots("lot,item,quantity,notified\n3,E1,1,5/9/17\n")
    page, row = home()
    assert row[-1] == "Enter 2 index values; 1 lot waiting"
    click_next_step(user, page)
    assert user.window.page.tabs.currentWidget() is user.window.page.needed

    order.lots("lot,item,quantity\n1,E1,9\n")
    assert home()[1] == ["−80.00", "600.00", "208.00", "Over-claimed: issue a credit; 1 lot waiting"]
