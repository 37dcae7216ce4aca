"""The preview asks, acts on the answer and remembers it. A unit of E1 costs 1,000.00, and gains 200.00 in August."""

from dataclasses import replace
from datetime import date

from pvc_desktop.workflows.contracts import contracts
from tests.support import ORDER, as_workbook
from tests.ui.steps import opened

HEAD = "Invoice No,Offered on,Qty"


def lots(pvc):
    return {lot.lot: lot for lot in contracts.ledger(pvc.books, 1).lots if lot.lot not in ("1", "2")}


def answer(user, dialog, question, words):
    [choice] = [each for name, each in dialog.queries.choices.items() if question in name]
    [key] = [choice.itemData(at) for at in range(choice.count()) if words in choice.itemText(at)]
    user.choose(choice, key)


def bring(user, editor, pvc, text, work=lambda dialog: None):
    def then_import(dialog):
        work(dialog)
        dialog.ok.click()

    user.dialogs.append(then_import)
    editor.lots.take_table(pvc.file("register.csv", text))


def test_another_unit_is_converted_and_the_answer_is_remembered(user, order):
    ledger = contracts.ledger(order.books, 1)
    in_tonnes = ledger.contract.with_item(replace(ledger.contract.items[0], unit="MT"))
    contracts.change(order.books, ledger, ledger.contract, in_tonnes)
    editor = opened(user, order)

    def work(dialog):
        assert not dialog.ok.isEnabled() and "Answer 1 question" in dialog.summary.text()
        assert "At stake" not in dialog.findings.toPlainText()
        answer(user, dialog, "The unit is kg", "divide by 1,000")

    bring(user, editor, order, f"{HEAD},UoM\nB/1,5/8/17,350,kg", work)
    bring(user, editor, order, f"{HEAD},UoM\nB/2,6/8/17,2000,kg\nB/2,9/8/17,-1,kg")
    assert [float(lot.kept) for lot in lots(order).values()] == [0.35, 1.999]


def test_billed_variation_becomes_an_outside_claim(user, order):
    def work(dialog):
        answer(user, dialog, "may include variation", "deduct it")

    bring(user, opened(user, order), order, f"{HEAD},Rate,Amount\nB/1,5/8/17,3,1050,3150", work)
    assert order.json("statement", "PO/1")["variation"] == f"{600 + 3 * 200 - 150}.00"


def test_a_row_that_stands_answers_for_no_other(user, order):
    editor, first = opened(user, order), f"{HEAD},Rate,Amount\nB/1,5/8/17,3,1000,9000"
    bring(user, editor, order, first, lambda dialog: answer(user, dialog, "Row 2", "as they stand"))

    def work(dialog):
        assert not dialog.ok.isEnabled()
        answer(user, dialog, "Row 3", "Leave the rows out")

    bring(user, editor, order, f"{first}\nB/2,5/8/17,4,1000,9000", work)
    assert list(lots(order)) == ["B/1"]


def test_unexplained_columns_are_one_question_asked_once(user, order):
    editor, text = opened(user, order), f"S.No,{HEAD},Boxes,Esc. amt,Site,Amount\n1,B/1,5/8/17,3,17,90,Guna,3000\n"
    text += "2,B/2,5/8/17,1,4,,Guna,1000"

    def work(dialog):
        [question] = dialog.queries.choices
        assert question.endswith("“Esc. amt” and “Boxes”.") and "2 rows, ₹ 4,000" in dialog.proof.text()
        user.choose(dialog.choices["Esc. amt"], "claimed")
        answer(user, dialog, "Boxes", "None of them counts")

    bring(user, editor, order, text, work)
    bring(user, editor, order, text.replace("B/2", "B/3"))
    assert lots(order)["B/1"].claimed == 90 and len(lots(order)) == 3


def test_a_return_that_names_no_invoice_asks_which_lot(user, order):
    def work(dialog):
        answer(user, dialog, "Which lot", "From lot 1:")

    editor = opened(user, order)
    bring(user, editor, order, f"{HEAD}\nC/1,5/8/17,-4", work)
    bring(user, editor, order, f"{HEAD}\nC/1,5/8/17,-4")
    assert order.json("statement", "PO/1")["variation"] == f"{6 * 80 - 200}.00"


def test_a_row_is_left_out_and_later_taken_and_undo_forgets_the_sheet(user, order):
    editor, text = opened(user, order), f"{HEAD}\nB/1,5/8/17,3\nB/2,5/8/17,4"
    bring(user, editor, order, text)
    editor.history.undo()
    bring(user, editor, order, text, lambda dialog: user.press(dialog, "Leave the row out"))
    bring(user, editor, order, text)
    assert list(lots(order)) == ["B/2"]
    bring(user, editor, order, text, lambda dialog: user.press(dialog, "Take the row"))
    assert list(lots(order)) == ["B/2", "B/1"]


def test_a_register_asks_for_its_contract_and_can_be_undone(user, order):
    page = user.open(order, "Contracts")
    user.will_fill({"contract": "PO/1"})
    page.present([order.file("register.csv", f"{HEAD},PV claimed\nB/1,5/8/17,3,100")])
    assert order.json("statement", "PO/1")["variation"] == "1100.00"
    user.menu("Undo")
    assert order.json("statement", "PO/1")["variation"] == "600.00"
    user.menu("Redo")
    order.issue()
    user.menu("Undo")
    assert "has changed since" in user.messages[-1] and list(lots(order)) == ["B/1"]


def test_a_rate_that_only_one_item_has_is_a_proposal(user, order):
    def work(dialog):
        assert (
            dialog.items.choices["Towers"].key == "E1" and "the only one with its rate" in dialog.findings.toPlainText()
        )

    bring(user, opened(user, order), order, f"{HEAD},Material,Rate\nB/1,5/8/17,3,Towers,1000", work)
    assert lots(order)["B/1"].item == "E1"


def test_figures_under_any_heading_are_asked_about(user, order):
    def work(dialog):
        assert not dialog.ok.isEnabled() and "“Sent back”" in next(iter(dialog.queries.choices))
        user.choose(dialog.choices["Sent back"], "returned")

    bring(user, opened(user, order), order, f"{HEAD},Sent back\nB/1,5/8/17,100,30", work)
    assert lots(order)["B/1"].kept == 70


def test_the_tab_of_another_order_is_left_out_and_stays_out(user, order):
    editor, head = opened(user, order), HEAD.split(",")

    def register(*invoices):
        tabs = {"Ours": [["PO PO/1"], head, *([each, "5/8/17", 3] for each in invoices)]}
        return as_workbook(tabs | {"Guna": [["Order No WZ/88"], head, ["G/1", "5/8/17", 9]]})

    def work(dialog):
        assert not dialog.ok.isEnabled()
        answer(user, dialog, "Row 1 names the order WZ/88", "Leave the rows out")

    bring(user, editor, order, register("B/1"), work)
    bring(user, editor, order, register("B/1", "B/2"))
    assert list(lots(order)) == ["B/1", "B/2"]


def test_an_invoices_date_serves_for_despatch_but_never_hides_a_later_sheets_own(user, order):
    editor, head = opened(user, order), "Invoice No,Inv Dt,Qty,Truck No"

    def match(dialog):
        assert "left on the day of their invoice, match “Inv Dt”" in dialog.findings.toPlainText()
        assert "Truck No" not in dialog.findings.toPlainText()
        user.choose(dialog.choices["Inv Dt"], "despatched")

    bring(user, editor, order, f"{head}\nB/1,5/8/17,3,MP09", match)
    assert lots(order)["B/1"].despatched == lots(order)["B/1"].invoice_date == date(2017, 8, 5)

    def look(dialog):
        assert not dialog.ok.isEnabled() and "“Despatch date” holds dates" in dialog.findings.toPlainText()
        user.choose(dialog.choices["Inv Dt"], "invoice_date")

    bring(user, editor, order, f"{head},Despatch date\nB/2,31/7/17,4,MP09,2/8/17", look)
    assert (lots(order)["B/2"].despatched, lots(order)["B/2"].invoice_date) == (date(2017, 8, 2), date(2017, 7, 31))


def test_rows_that_name_a_stored_order_are_asked_about_each_time(user, order):
    order("import-contract", order.file("o.toml", ORDER.format(top="", terms="", item="").replace("PO/1", "WZ/88/17")))
    editor = opened(user, order)

    def work(dialog):
        assert not dialog.ok.isEnabled()
        assert (dialog.sheet.columnSpan(0, 0), dialog.sheet.columnSpan(1, 0)) == (3, 1)
        answer(user, dialog, "names the order WZ/88/17", "all of this contract")

    for _ in range(2):
        bring(user, editor, order, f"Supplies under WZ/88/17\n{HEAD}\nB/1,5/8/17,3", work)
    assert list(lots(order)) == ["B/1"]
