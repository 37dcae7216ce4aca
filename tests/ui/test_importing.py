"""The preview of items, lots and registers."""

import pytest
from PySide6.QtCore import Qt

from pvc_desktop.ui.importing import orders
from pvc_desktop.workflows.contracts import contracts
from tests.support import CASES, as_workbook, pdf_text
from tests.ui.steps import drop_files

ODD = [
    ["Ref", "Goods", "Load", "Called", "Delivery date"],
    ["B1", "<b>Towers</b>", "10", "5/7/17", "5/6/17"],
    ["B1", "Freight", "1", "5/7/17", ""],
]
REGISTER = "PO No.,Bill No.,Qty,Offered on\nPO/1,INV/1,10,5/6/17\nPO/1,INV/3,2,5/8/17\nX/9,INV/4,1,5/8/17\n"


def drop(user, path):
    drop_files(user.window, path)
    user.qtbot.waitUntil(lambda: not user.dialogs)


def taken(dialog):
    return [choice.key for choice in dialog.choices.values()]


def test_a_running_order_goes_from_its_two_sheets_to_an_issued_statement(user, real):
    page, sheets = user.open(real, "Contracts"), CASES / "orders"
    user.menu("New contract")
    editor = page.editor
    details = {"number": "LINE/17", "tender_due": "31/5/17", "gst_percent": "18", "purchaser.name": "Sample Co."}
    user.fill(editor.forms.form, details)
    user.press(editor, "Create the contract")
    user.dialogs.append(lambda dialog: dialog.ok.click())
    drop(user, sheets / "quantities.xlsx")
    assert editor.items.count.text() == "4 items · Order value ₹ 1,38,83,000.00"
    editor.tabs.setCurrentWidget(editor.lots)
    user.files.append(sheets / "register.xlsx")
    user.dialogs.append(lambda dialog: dialog.ok.click())
    user.press(editor, "Import")
    user.menu("Undo")
    assert not contracts.ledger(real.books, 1).lots and not contracts.ledger(real.books, 1).claims
    user.menu("Redo")
    assert editor.lots.model.rowCount() == 5  # Four lots, and the row for a new one.
    user.will_fill({"date": "20/1/20"})
    user.press(editor, "Statement")
    user.files.append(real.folder / "out.pdf")
    user.menu("PDF…")
    text = pdf_text(real.folder / "out.pdf")
    assert all(wanted in text for wanted in ("PV/19-20/0001", "78,267.17", "30,000.00", "B/190"))
    assert "B/140" not in text and "Earthing" not in text
    assert real.json("verify", real.folder / "out.pdf")["arithmetic"] == "agrees"

    def again(dialog):
        assert dialog.summary.text() == "Lots: 0 added, 0 changed, 4 as they were."
        dialog.ok.click()

    user.menu("Contracts")
    user.dialogs.append(again)
    drop(user, sheets / "register.xlsx")
    assert not contracts.ledger(real.books, 1).statement.lines


def test_unknown_headings_and_items_are_matched_once_and_remembered(user, order):
    page = user.open(order, "Contracts")
    session, ledger = page.session, contracts.ledger(order.books, 1)

    def first(dialog):
        assert taken(dialog) == [""] * 5 and not dialog.ok.isEnabled()
        for heading, field in zip(ODD[0], ("invoice", "item", "quantity", "notified"), strict=False):
            user.choose(dialog.choices[heading], field)
        assert "(cell B2): The contract has no item “<b>Towers</b>”" in dialog.findings.toPlainText()
        user.choose(dialog.items.choices["<b>Towers</b>"], "E1")
        assert not dialog.ok.isEnabled()
        user.choose(dialog.items.choices["Freight"], "")
        assert "“Delivery date” holds dates and is not matched" in dialog.findings.toPlainText()
        user.choose(dialog.choices["Delivery date"], "notified")
        assert taken(dialog)[3:] == ["", "notified"]
        user.choose(dialog.choices["Delivery date"], "due")
        user.choose(dialog.choices["Called"], "notified")
        assert dialog.sheet.model().headerData(4, Qt.Orientation.Horizontal) == "E · due"
        dialog.ok.click()

    assert orders.has_headings(session, ODD, "lots") and not orders.has_headings(session, ODD[1:], "lots")
    user.dialogs += [first, lambda dialog: dialog.ok.click(), lambda dialog: dialog.reject()]
    [lot] = orders.ask_lots(page, session, ledger, ODD).lots[1]
    assert (lot.key, lot.quantity, str(lot.notified), str(lot.due)) == (("E1", "B1"), 10, "2017-07-05", "2017-06-05")
    assert orders.ask_lots(page, session, ledger, ODD).lots[1] == [lot]
    assert orders.ask_lots(page, session, ledger, ODD) is None
    assert contracts.ledger(order.books, 1).lots == ledger.lots


def test_a_sheet_and_a_clause_are_chosen_and_the_effect_on_claims_is_shown(user, order):
    order.issue()
    page = user.open(order, "Contracts")
    sheets = {"Old": [["Item", "Rate"], ["E1", 900]], "New": [["Item", "Rate"], ["E1", 1100], ["E2", 5]]}

    def work(dialog):
        assert "Item E1 is here twice" in dialog.findings.toPlainText()
        user.fill(dialog.form, {"sheet": "New", "clause": "cw-er-2017-erection"})
        assert "₹ 60.00 more, before GST" in dialog.findings.toPlainText()
        assert dialog.lines.model().index(0, 2).data() == "price: 1,000.00 → 1,100.00"
        dialog.ok.click()

    user.dialogs.append(work)
    path = order.file("boq.xlsx", as_workbook(sheets))
    _, contract = orders.ask_items(page, page.session, contracts.ledger(order.books, 1), path)
    assert [item.price for item in contract.items] == [1100, 5]


@pytest.mark.parametrize("way", ["button", "menu", "drop", "paste"])
def test_a_register_comes_in_for_all_contracts(user, order, way):
    page, path = user.open(order, "Contracts"), order.file("register.csv", REGISTER)

    def work(dialog):
        assert dialog.summary.text() == "Lots: 1 added, 0 changed, 1 as they were."
        assert "not known: X/9" in dialog.findings.toPlainText()
        dialog.ok.click()

    user.dialogs.append(work)
    user.files += [path] * (way in ("button", "menu"))
    if way == "button":
        user.dialogs.insert(0, lambda dialog: (user.press(dialog, "Choose the papers"), dialog.ok.click()))
        user.press(page, "Start an order")
    elif way == "menu":
        user.menu("Import a despatch register")
    elif way == "drop":
        drop(user, path)
    else:
        page.list.setFocus()
        user.paste(page.list, 0, 0, REGISTER.replace(",", "\t"))
    assert order.json("statement", "PO/1")["variation"] == "1000.00"


def test_a_register_is_shown_again_if_the_lots_changed_meanwhile(user, order):
    page = user.open(order, "Contracts")

    def work(dialog):
        order.lots("lot,item,quantity\n1,E1,7")
        dialog.ok.click()
        assert "changed elsewhere" in dialog.problem.text() and "1 changed" in dialog.summary.text()
        dialog.reject()

    user.dialogs.append(work)
    orders.import_register(page, page.session, order.file("register.csv", REGISTER), page.history)
    assert order.json("statement", "PO/1")["variation"] == "360.00"


def test_index_values_dropped_on_the_contracts_still_go_to_the_indices(user, order):
    user.open(order, "Contracts")
    user.dialogs.append(lambda dialog: dialog.ok.click())
    drop(user, order.file("v.csv", "series,month,value\nwpi-2011-hsd,2017-08,126"))
    assert order.values()["wpi-2011-hsd", "2017-08"] == "126"


@pytest.mark.parametrize(("answer", "name"), [("Excel", "lots.xlsx"), ("CSV", "lots.csv")])
def test_chosen_lots_are_exported(user, order, answer, name):
    page, ledger = user.open(order, "Contracts"), contracts.ledger(order.books, 1)
    user.answers.append(answer)
    user.files.append(path := order.folder / name)
    orders.export_lots(page, page.session, ledger, ledger.lots[1:])
    assert path.read_bytes().startswith(b"PK") == (answer == "Excel")
    assert "0 added, 0 changed, 1 as they were" in order("import-lots", "PO/1", path).out
