"""What is typed stays, and lands where it was typed, whatever else happens meanwhile."""

from PySide6.QtCore import Qt

from tests.ui.steps import ERECTION, cell, column, opened, table, text


def typing_across(user, grid, row, position, before, meanwhile, after):
    grid.setFocus()
    grid.setCurrentIndex(grid.model().index(row, position))
    user.qtbot.keyClicks(grid, before[0])
    editor = grid.indexWidget(grid.currentIndex())
    user.qtbot.keyClicks(editor, before[1:])
    meanwhile()
    user.window.session.refresh()
    user.surveyed()
    if after:
        user.qtbot.keyClicks(editor, after)
        grid.commit_typing()
    user.qtbot.wait(20)


def test_a_refresh_does_not_reset_an_open_index_cell(user, pvc):
    tab = table(user, pvc, "")
    typing_across(
        user,
        tab.grid,
        *cell(tab, "gis-copper", "2017-04"),
        "80",
        lambda: pvc.store({"gis-usd": {"2010-05": 46}}),
        "5100",
    )
    assert pvc.values()["gis-copper", "2017-04"] == "805100"


def test_a_refresh_does_not_reset_an_open_lot_cell_or_move_it_to_another_lot(user, order):
    editor = opened(user, order)
    typing_across(user, editor.lots.grid, 0, 2, "13", lambda: order.lots("lot,item,invoice\n2,E1,NEW"), "5")
    assert (column(editor, "quantity"), column(editor, "invoice")[1]) == (["135", "5"], "NEW")
    typing_across(
        user, editor.lots.grid, 2, 0, "77", lambda: order.lots("lot,item,quantity,notified\n3,E1,1,5/6/17"), ""
    )
    assert sorted(column(editor, "lot")) == ["1", "2", "3", "77"]


def test_lots_pasted_in_another_order_change_places(user, order):
    order.issue()
    editor = opened(user, order)
    user.paste(editor.lots.grid, 0, 0, "2\tE1\t5\t5/7/17\t\t\t\tINV/2\n1\tE1\t10\t5/6/17\t\t\t\tINV/1\n")
    assert (column(editor, "lot"), column(editor, "remark")) == (["2", "1"], ["Issued in PV/26-27/0001"] * 2)


def test_undo_leaves_another_programs_change(user, order):
    editor = opened(user, order)
    user.type_in_cell(editor.lots.grid, 0, 2, "11")
    order.lots("lot,item,quantity\n1,E1,20")
    user.window.session.refresh()
    user.menu("Undo")
    assert "changed elsewhere" in user.messages[0]
    assert column(editor, "quantity")[0] == "20"


def test_a_faulty_row_keeps_only_what_was_typed_in_it(user, order):
    editor = opened(user, order)
    user.type_in_cell(editor.lots.grid, 0, 2, "3x")
    order.lots("lot,item,invoice\n1,E1,NEW")
    user.window.session.refresh()
    user.type_in_cell(editor.lots.grid, 0, 2, "30")
    assert (column(editor, "invoice")[0], column(editor, "amount")[0]) == ("NEW", "2,400.00")


def test_a_claimed_lot_is_not_renamed_or_undone_unasked(user, order):
    editor = opened(user, order)
    user.paste(editor.lots.grid, 2, 0, "3\tE1\t1\t5/6/17")
    order.issue()
    user.window.session.refresh()
    user.menu("Undo")
    assert "(E1 · 3): ₹ 80.00 less" in user.messages[0]
    user.type_in_cell(editor.lots.grid, 0, 0, "9")
    assert "cannot be renamed" in editor.lots.model.remark(0)
    assert order.json("statement", "PO/1")["lines"] == []


def test_sound_fields_are_saved_beside_a_faulty_one_which_stays_marked(user, order):
    order("import-contract", order.file("2.toml", "number = 'PO/2'\nbase_date = 2024-04-10\ngst_percent = 0"))
    user.fill(opened(user, order).forms.form, {"number": "PO/2", "terms.ceiling_percent": "5"})
    editor = opened(user, order)
    assert "already a contract PO/2" in editor.forms.form["number"].fault.text()
    assert editor.totals.figures["Due"].text() == order.json("statement", "PO/1")["variation"] == "300.00"


def test_undo_acts_only_on_what_the_page_shows_and_refused_text_survives_closing(user, pvc):
    tab = table(user, pvc)
    user.type_in_cell(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-04"), "81.5")
    user.type_in_cell(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-05"), "8x")
    user.menu("Statements")
    user.menu("Undo")
    assert len(pvc.values()) == 1
    assert text(table(user, pvc), "wpi-2011-hsd", "2017-05") == "8x ?"


def test_a_resumed_new_contract_says_so_and_can_start_afresh(user, order):
    page = user.open(order)
    user.fill(page.form, ERECTION)
    user.press(page, "Save as a contract")
    editor = user.window.page.open(None)
    assert "typed earlier" in editor.carried.text() and "from Calculate" in editor.carried.text()
    user.press(editor, "Discard that")
    user.fill(editor.forms.form, {"number": "PO/2", "tender_due": "1/1/19", "gst_percent": "0"})
    user.press(editor, "Create the contract")
    assert (editor.open.contract.items, editor.open.contract.base_date.year) == ((), 2019)


def test_a_cell_that_is_still_open_is_kept_on_closing(user, order, qtbot):
    grid = opened(user, order).lots.grid
    grid.setFocus()
    grid.setCurrentIndex(grid.model().index(0, 2))
    qtbot.keyClick(grid, Qt.Key.Key_7)
    user.close()
    assert order.json("statement", "PO/1")["lines"][0]["quantity"] == "7"
