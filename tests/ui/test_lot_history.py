"""Returns, deleted claims and due dates, in the window. A unit gains 80.00 in June, and 200.00 in August."""

import pytest

from tests.ui.steps import column, opened

OUTSIDE = "lot,item,claimed\n1,E1,500\n"
SCHEDULE = "schedule = [{ quantity = 100, due = 2017-06-10 }]"


def figures(editor):
    return [each.text() for each in editor.totals.figures.values()]


def more(editor, text):
    next(action for action in editor.lots.grid.actions() if action.text() == text).trigger()


def test_a_return_is_recorded_shown_and_undone(user, order):
    order.issue()
    editor = opened(user, order)
    assert "returned" not in editor.lots.model.names
    editor.lots.grid.choose_cell(0, 0)

    def too_many(dialog):
        user.fill(dialog.form, {"returned": "11"})
        dialog.accept()
        assert "more than lot 1 of E1" in dialog.form["returned"].fault.text()
        user.fill(dialog.form, {"returned": "4", "returned_on": "20/6/17"})
        dialog.accept()

    user.dialogs.append(too_many)
    user.answers.append("Go ahead")
    more(editor, "Record a return…")
    assert "₹ 320.00 less" in user.messages[-1]
    assert (column(editor, "returned"), column(editor, "amount")) == (["4", ""], ["480.00", "−200.00"])
    assert figures(editor) == ["280.00", "600.00", "−320.00"]
    user.answers.append("Go ahead")
    editor.history.undo()
    assert figures(editor) == ["600.00", "600.00", "0.00"]


@pytest.mark.parametrize(("answer", "to_claim"), [("Yes", "−700.00"), ("No", "−200.00")])
def test_deleting_a_lot_asks_whether_its_outside_claim_was_made(user, order, answer, to_claim):
    order.lots(OUTSIDE)
    editor = opened(user, order)
    editor.lots.grid.choose_cell(0, 0)
    user.answers += [answer, "Go ahead"] if answer == "Yes" else [answer]
    user.press(editor.lots, "Delete lots")
    assert figures(editor)[2] == to_claim and editor.lots.total.text().endswith(to_claim[1:])
    user.answers += ["Go ahead"] if answer == "Yes" else []
    editor.history.undo()
    assert figures(editor) == ["600.00", "500.00", "100.00"]


def test_a_settled_lot_keeps_its_amount_and_can_be_opened_again(user, order):
    order.lots(OUTSIDE)
    editor = opened(user, order)
    editor.lots.grid.choose_cell(0, 0)
    user.answers += ["Go ahead", "Go ahead"]
    more(editor, "Close: no further claim")
    assert column(editor, "amount") == ["500.00", "−200.00"] and figures(editor) == ["300.00", "500.00", "−200.00"]
    editor.lots.model.edit({0: {"claimed": ""}}, "opening it")
    assert column(editor, "claimed") == ["500.00", ""]


def test_an_order_with_no_due_date_is_asked_about_once(user, order):
    user.minds_due_dates = True
    editor = opened(user, order)
    user.answers.append("Give its due date")
    editor.main_button.click()
    assert editor.tabs.currentWidget() is editor.forms.details
    user.answers.append("It has no due date")
    for _ in range(2):
        user.dialogs.append(lambda dialog: dialog.reject())
        editor.main_button.click()
    assert sum("No lot has a due date" in message for message in user.messages) == 2


@pytest.mark.parametrize(("answer", "due"), [("All move", "600.00"), ("Only", "1,200.00")])
def test_an_extension_of_the_order_asks_about_earlier_instalments(user, order, answer, due):
    order.contract(top="due = 2017-06-30", item=SCHEDULE)
    editor = opened(user, order)
    user.answers.append(answer)
    editor.forms.form.fill({"extended_to": "31/8/17"})
    assert editor.details.save() and figures(editor)[0] == due


@pytest.mark.parametrize(("answer", "due"), [("Goods and work", "1,280.00"), ("Only the goods", "1,400.00")])
def test_the_orders_date_covers_work_by_value_only_if_the_user_says_so(user, order, answer, due):
    order.contract(item='[[item]]\ncode = "W"\nby_value = true\nclause = "cw-er-2017-erection"')
    order.lots("lot,item,value,notified\n1,W,1000,2017-08-05\n")
    editor = opened(user, order)
    user.answers.append(answer)
    editor.forms.form.fill({"due": "30/6/17"})
    assert editor.details.save() and figures(editor)[0] == due


def test_a_dropped_statement_is_counted_with_one_click(user, order):
    order("backup", backup := order.folder / "a.pvcbak")
    order.issue()
    order("restore", backup)
    editor = opened(user, order)

    def count_it(dialog):
        user.press(dialog.doubts, "It was sent: count it as claimed")
        dialog.reject()

    user.dialogs.append(count_it)
    editor.main_button.click()
    assert figures(editor) == ["600.00", "600.00", "0.00"]
