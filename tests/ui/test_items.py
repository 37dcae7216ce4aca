"""The items grid. Amounts follow the arithmetic in `tests/support.py`: 8% up in June, 4% down in July."""

from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pvc_desktop.ui.kit.grid import Role
from tests.support import CABLE, ORDER
from tests.ui.steps import column, items_tab, opened, stored, type_in

ERECTION = "cw-er-2017-erection"
RICH = """
description = "Two\\nlines"
gst_percent = 12
use = { W = "cpi-iw-2016" }
schedule = [{ quantity = 8, due = 2017-06-30, extended_to = 2017-07-31 }, { quantity = 92, due = 2017-08-31 }]
amendment = [{ from = 2017-07-01, price = 2000 }]
"""


@pytest.fixture
def rich(order):
    order("import-contract", order.file("rich.toml", ORDER.format(top="", terms="", item=RICH)))
    return order


def test_a_plain_contract_shows_no_column_that_it_does_not_need(user, order, qtmodeltester):
    editor, tab = items_tab(user, order)
    qtmodeltester.check(tab.model)
    assert tab.model.names == ["code", "description", "unit", "quantity", "price", "clause", "remark"]
    assert not {"value", "gst_percent", "claimed", "claimed_ref"} & set(editor.lots.model.names)

    def look(dialog):
        assert dialog.form["by_value"].isVisible() and not dialog.form["gst_percent"].isVisible()
        user.fill(dialog.form, {"clause": "trf-cu-de-2015"})
        assert not dialog.form["by_value"].isVisible()
        user.answers.append("Discard it")
        dialog.reject()

    user.dialogs.append(look)
    user.press(tab, "Edit")


def test_rows_pasted_with_no_clause_wait_for_one_and_are_undone_together(user, order):
    editor, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, "1.10\tTower\tMT\t1,200\tRs. 500/-\n1.1\tStub\tno\t5\t40\n")
    assert tab.model.remark(1) == "Not saved. Fill in “Clause”."
    editor, tab = items_tab(user, order)
    tab.grid.selectAll()
    user.will_fill({"clause": ERECTION})
    user.press(tab, "Set clause")
    assert [(code, item["price"], item["clause"]) for code, item in stored(order).items()] == [
        ("E1", 1000, ERECTION),
        ("1.10", 500, ERECTION),
        ("1.1", 40, ERECTION),
    ]
    user.paste(editor.lots.grid, 2, 0, "1\t1.10\t2\t5/6/17")
    assert column(editor, "amount")[2] == "80.00"
    user.menu("Undo")
    user.menu("Undo")
    assert list(stored(order)) == ["E1"] and tab.model.unsaved == 2


def test_every_fault_of_a_row_is_marked_in_its_cell(user, order):
    _, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, "X\t\t\t-1\tten\tcw-er-2017-erectoin\nE1\t\t\t\t5\tfixed")
    marked = [name for at, name in enumerate(tab.model.names[:-1]) if tab.model.cell(1, at, Role.BackgroundRole)]
    assert marked == ["quantity", "price", "clause"]
    assert f"Did you mean “{ERECTION}”?" in tab.model.remark(1) and "Fill in" not in tab.model.remark(1)
    assert "Row 1 holds item E1 already" in tab.model.remark(2)
    assert list(stored(order)) == ["E1"]


@pytest.mark.parametrize("how", ["cell", "dialog", "many", "schedule", "copied"])
def test_no_edit_loses_what_it_does_not_show(user, rich, how):
    before = stored(rich)["E1"]
    _, tab = items_tab(user, rich)
    if how == "cell":
        type_in(user, tab, 0, "unit", "MT")
        before["unit"] = "MT"
    elif how == "copied":
        tab.grid.selectRow(0)
        tab.grid.copy()
        user.paste(tab.grid, 0, 0, QApplication.clipboard().text())
    else:
        user.will_fill({"unit": "MT"} if how == "dialog" else {})
        user.press(tab, {"dialog": "Edit", "many": "Set clause", "schedule": "Delivery schedule"}[how])
        before |= {"unit": "MT"} if how == "dialog" else {}
    assert stored(rich)["E1"] == before and not tab.model.unsaved


def test_a_new_clause_asks_before_it_takes_the_old_ones_options(user, rich):
    _, tab = items_tab(user, rich)
    user.paste(tab.grid, 0, 5, "firm")
    assert "belong to the old clause" in user.messages[-1] and "use" in stored(rich)["E1"]
    user.answers.append("Go ahead")
    user.paste(tab.grid, 0, 5, "firm")
    item = stored(rich)["E1"]
    assert item["fixed_price"] and "use" not in item and len(item["schedule"]) == 2
    assert rich.json("statement", "PO/1")["lines"] == []
    user.menu("Undo")
    assert stored(rich)["E1"]["use"] == {"W": "cpi-iw-2016"}


def test_items_that_change_places_keep_their_own_schedules(user, rich):
    _, tab = items_tab(user, rich)
    user.paste(tab.grid, 1, 0, f"E2\t\t\t\t5\t{ERECTION}")
    user.paste(tab.grid, 0, 0, "E2\t\t\t\t5\nE1\t\t\t100\t1000")
    assert [(code, "schedule" in item) for code, item in stored(rich).items()] == [("E1", True), ("E2", False)]


def test_an_item_with_lots_is_not_renamed_or_deleted(user, order):
    editor, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, f"E2\t\t\t\t5\t{ERECTION}")
    user.paste(editor.lots.grid, 2, 0, "1\tE2\t1\t5/6/17")
    type_in(user, tab, 1, "code", "E3")
    assert "has lots. It cannot be renamed" in tab.model.remark(1)
    tab.grid.selectRow(0)
    user.menu("Delete items")
    assert user.messages == ["Item E1 has lots, so it cannot be deleted."] and list(stored(order)) == ["E1", "E2"]


def test_factors_are_columns_and_an_option_for_many_leaves_them(user, order):
    order("import-clause", order.file("cable.toml", CABLE))
    _, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, "C1\t\t\t\t900\taluminium xlpe cable\nC2\t\t\t\t800\txlpe-cable")
    user.paste(tab.grid, 1, tab.model.names.index("weight.Al"), "0.5\n0.25")
    type_in(user, tab, 0, "weight.Al", "1")
    assert "has no factor Al" in tab.model.remark(0)
    user.menu("Undo")
    user.type(tab.search, "cable")
    tab.grid.selectAll()

    def choose(dialog):
        user.fill(dialog.options.form, {"departs": "yes"})
        user.fill(dialog.options.form, {"use.Al": "wpi-2011-hsd"})
        dialog.ok.click()

    user.dialogs.append(choose)
    user.press(tab, "Set clause")
    assert [(item.get("weights"), item.get("use")) for item in stored(order).values()] == [
        (None, None),
        ({"Al": 0.5}, {"Al": "wpi-2011-hsd"}),
        ({"Al": 0.25}, {"Al": "wpi-2011-hsd"}),
    ]


def test_an_items_own_gst_rate_and_price_reach_the_totals(user, order):
    editor, tab = items_tab(user, order)
    next(action for action in tab.findChildren(type(tab.actions()[0])) if "GST" in action.text()).trigger()
    type_in(user, tab, 0, "gst_percent", "5%")
    type_in(user, tab, 0, "price", "2000")
    assert editor.totals.figures["Due"].text() == "1,200.00"
    assert order.json("statement", "PO/1")["total"] == "1260.00"


def test_work_by_value_is_entered_with_no_price_or_quantity(user, order):
    editor, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, f"W1\tEarthwork\t\t\tby value\t{ERECTION}")
    user.paste(editor.lots.grid, 2, 0, "RA-1\tW1\t\t12,345.67\t5/6/17")
    assert column(editor, "amount")[2] == "987.65"
    user.turn_to(tab.grid)
    user.will_fill({"code": "W2", "clause": ERECTION, "by_value": "yes"})
    user.press(tab, "Add an item")
    assert stored(order)["W2"] == {"code": "W2", "clause": ERECTION, "by_value": True}


def test_a_schedule_is_pasted_and_a_date_out_of_order_is_named_by_its_cell(user, order):
    editor, tab = items_tab(user, order)

    def enter(dialog):
        user.paste(dialog.grid, 0, 0, "Qty\tDelivery by\n12\t30.06.2017\n88\t30/5/17\nx\t1/1/18")
        dialog.ok.click()
        assert "Row 2, Due: The schedule is out of order: 30 May 2017 follows 30 Jun 2017." in dialog.problem.text()
        assert "Row 3, Quantity" in dialog.problem.text() and "schedule" not in stored(order)["E1"]
        user.type_in_cell(dialog.grid, 1, 1, "31/8/17")
        assert dialog.isVisible()
        dialog.grid.selectRow(2)
        user.press(dialog, "Delete rows")
        dialog.ok.click()

    user.dialogs.append(enter)
    user.press(tab, "Delivery schedule")
    editor.tabs.setCurrentWidget(editor.lots)
    # Of the second lot, 2 were due in June, at 80.00, and 3 are in time, at -40.00.
    assert column(editor, "amount") == ["800.00", "40.00"]
    assert column(editor, "due") == ["(30 Jun 2017)", "(2 dates)"]
    assert column(editor, "remark") == ["To claim, due by schedule", "To claim, late, in 2 parts"]
    editor.lots.grid.selectRow(1)
    parts, panel = editor.lots.working.parts, editor.lots.panel
    assert parts.isVisible() and parts.tabText(0) == "Part 1 · 2 due 30 Jun 2017: ₹ 160.00"
    assert panel.price.text() == "₹ 1,080.00" and "from the item's delivery schedule" in panel.status.text()
    parts.setCurrentIndex(1)
    assert panel.price.text() == "₹ 960.00"
    editor.lots.grid.copy()
    assert "(2 dates)" not in QApplication.clipboard().text()


def test_amendments_for_several_items_are_one_paste_and_one_undo(user, order):
    editor, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, f"E2\t\t\t\t5\t{ERECTION}")
    tab.grid.selectAll()

    def enter(dialog):
        user.paste(dialog.grid, 0, 0, "E1\t1/7/17\t2,000\nE9\t1/8/17\t6")
        assert dialog.problem.text().startswith("Row 2, Item: The contract has no item “E9”")
        user.type_in_cell(dialog.grid, 1, 0, "E2")
        assert dialog.isVisible() and not dialog.problem.text()
        dialog.ok.click()

    user.dialogs.append(enter)
    user.menu("Price amendments")
    assert stored(order)["E2"]["amendment"] == [{"from": date(2017, 8, 1), "price": 6}]
    assert column(editor, "amount") == ["800.00", "−400.00"]
    user.menu("Undo")
    assert column(editor, "amount") == ["800.00", "−200.00"]


def test_a_way_across_is_adopted_for_the_items_as_they_now_are(user, substation):
    editor = opened(user, substation)
    editor.lots.grid.selectRow(6)
    editor.items.model.edit({3: {"code": "X1", "price": "5", "clause": "fixed"}}, "a new item")
    user.press(editor.lots.panel.ways, "Use the link")
    assert column(editor, "amount")[6] == "61,440.00" and editor.open.contract.items[-1].code == "X1"


def test_a_clause_is_picked_from_suggestions_as_it_is_typed(user, order, qtbot):
    _, tab = items_tab(user, order)
    tab.grid.setFocus()
    tab.go_to_cell(0, "clause")
    qtbot.keyClicks(tab.grid, "s")
    cell = tab.grid.indexWidget(tab.grid.currentIndex())
    qtbot.keyClicks(cell, "teel works (2017")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(cell.completer().popup(), key)
    qtbot.waitUntil(lambda: stored(order)["E1"]["clause"] == "cw-er-2017-steel")


def test_a_sheet_of_items_is_imported_or_pasted_as_one_step_to_undo(user, rich):
    _, tab = items_tab(user, rich)
    sheet = f"Item code,Description,UoM,Qty,Rate,Clause\nE1,Erection,MT,100,1000,{ERECTION}\n1.10,Stub,no,5,40,firm\n"
    user.dialogs += [lambda preview: preview.ok.click()] * 2
    user.files.append(rich.file("boq.csv", sheet))
    user.press(tab, "Import")
    imported = stored(rich)
    assert imported["1.10"]["fixed_price"] and (imported["E1"]["unit"], len(imported["E1"]["schedule"])) == ("MT", 2)
    user.menu("Undo")
    assert list(stored(rich)) == ["E1"] and "unit" not in stored(rich)["E1"]
    user.paste(tab.grid, 0, 0, sheet.replace(",", "\t"))
    assert stored(rich) == imported and tab.model.text(1, "clause") == "Fixed price"
