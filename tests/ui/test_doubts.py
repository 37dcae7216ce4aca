from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from pvc_desktop.ui.working.value_entry import ValueEntry
from tests.ui.steps import ERECTION, column, opened, wanted


def entries(view):
    return {f"{e.key.series} {e.key.month.iso}": e for e in view.findChildren(ValueEntry) if e.isVisible()}


def test_a_dropped_zero_is_questioned_before_issue_and_corrected_in_place(user, pvc):
    pvc.store({"cpi-iw-2001": {"2017-04": 200, "2018-07": 220}})
    pvc.contract()
    pvc.lots("lot,item,quantity,notified\n1,E1,50,2018-08-05\n")
    editor = opened(user, pvc)
    user.enter(wanted(editor)["wpi-2011-hsd 2017-04"], "2,45,000")
    user.enter(wanted(editor)["wpi-2011-hsd 2018-07"], "26,950")
    assert column(editor, "remark")[0].startswith("Check: doubtful index value")
    assert "2,45,000 for Apr 2017 to 26,950 for Jul 2018" in editor.lots.panel.doubts.text()

    def issue(dialog):
        assert not dialog.ok.isEnabled() and "Recoverable" in dialog.total.text()
        user.answers.append("Go ahead")
        user.enter(entries(dialog.doubts)["wpi-2011-hsd 2018-07"], "2,69,500")
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        assert not dialog.doubts.isVisible() and dialog.lines.things[0].amount == 4000
        dialog.ok.click()

    user.dialogs.append(issue)
    user.press(editor, "Statement")
    # Both indices are up 10%: 80.00 on each of 50 units.
    assert [each["variation"] for each in pvc.json("statements")] == ["4000.00"]


def test_a_ticked_doubt_is_kept_and_not_asked_again_while_its_facts_stand(user, order):
    order.lots("lot,item,quantity,notified\n3,E1,90,2017-06-09\n")
    editor = opened(user, order)

    def issue(dialog):
        assert not dialog.ok.isEnabled()
        dialog.doubts.findChild(QCheckBox).click()
        dialog.ok.click()

    user.dialogs.append(issue)
    user.press(editor, "Statement")
    user.press(user.window.page, "1 doubt ticked")
    assert "more than the 100 ordered" in user.messages[-1]
    assert order.json("statement", "PO/1", "--strict")["doubts"] == []
    order.lots("lot,item,quantity\n3,E1,91\n")
    assert len(order.json("statement", "PO/1")["doubts"]) == 1


def test_a_doubt_leads_to_the_cell_that_mends_it(user, order):
    order.lots("lot,item,due\n1,E1,2017-06-30\n")
    page = user.open(order, "Statements")
    user.surveyed()
    user.dialogs.append(lambda dialog: user.press(dialog, "Go to the lot"))
    user.press(page, "Review and issue")
    lots = user.window.page.editor.lots
    at = lots.grid.currentIndex()
    assert (lots.model.row(at.row()).stored.lot, lots.model.names[at.column()]) == ("2", "due")


def test_any_stored_value_is_corrected_in_the_working(user, order):
    page = user.open(order)
    user.fill(page.form, ERECTION)
    user.qtbot.mouseClick(page.panel.stages[0].rows[0].current.value, Qt.MouseButton.LeftButton)
    entry = entries(page)["wpi-2011-hsd 2017-05"]
    assert entry.text() == "110"
    user.answers.append("Go ahead")
    user.enter(entry, "120")
    assert page.panel.price.text() == "₹ 1,102.00" and not entries(page)


def test_an_edit_that_changes_a_claim_asks_first_with_the_amount(user, order):
    order.issue()
    editor = opened(user, order)
    quantity = editor.lots.model.names.index("quantity")
    user.type_in_cell(editor.lots.grid, 0, quantity, "12")
    assert "₹ 160.00 more, before GST" in user.messages[-1]
    editor.tabs.setCurrentWidget(editor.forms.terms)
    user.fill(editor.forms.form, {"terms.ceiling_percent": "5"})
    assert "₹ 300.00 less" in user.messages[-1] and not editor.forms.form["terms.ceiling_percent"].text
    assert order.json("statement", "PO/1")["lines"] == []
    user.answers.append("Go ahead")
    user.fill(editor.forms.form, {"terms.ceiling_percent": "5"})
    assert order.json("statement", "PO/1")["variation"] == "-300.00"


def test_a_number_that_is_another_but_for_its_case_is_warned_of_at_once(user, order):
    editor = user.open(order, "Contracts").open(None)
    user.type(editor.forms.form["number"].editor, "po 1")
    assert "already a contract PO/1" in editor.forms.twin.text()


def test_a_restore_names_the_statement_that_it_would_drop(user, order):
    order("backup", backup := order.folder / "before.pvcbak")
    order.issue()
    user.open(order)
    user.files.append(backup)
    user.menu("Restore")
    user.qtbot.waitUntil(lambda: bool(user.messages))
    assert "drops PV/26-27/0001" in user.messages[0] and len(order.json("statements")) == 1


def test_a_value_that_is_thought_better_of_keeps_the_focus(user, pvc):
    pvc.store({"wpi-2011-hsd": {"2017-04": 850}})
    page = user.open(pvc)
    user.fill(page.form, ERECTION)
    entry = wanted(page)["wpi-2011-hsd 2017-05"]
    user.type(entry, "92")
    user.qtbot.keyClick(entry, Qt.Key.Key_Tab)
    user.qtbot.waitUntil(entry.hasFocus)
    assert "lost zero" in user.messages[-1] and entry.selectedText() == "92"


def test_a_value_is_reached_by_keyboard_and_undone_where_it_was_corrected(user, order):
    editor = opened(user, order)
    user.press(editor, "Correct a value")
    assert len(entries(editor)) == 4 and entries(editor)["wpi-2011-hsd 2017-04"].hasFocus()
    user.answers.append("Go ahead")
    user.enter(entries(editor)["wpi-2011-hsd 2017-05"], "111")
    assert order.values()["wpi-2011-hsd", "2017-05"] == "111"
    user.menu("Undo")
    assert order.values()["wpi-2011-hsd", "2017-05"] == "110"


def test_undoing_a_term_under_a_claim_asks_first(user, order):
    editor = opened(user, order)
    editor.tabs.setCurrentWidget(editor.forms.terms)
    user.fill(editor.forms.form, {"terms.ceiling_percent": "5"})
    order.issue()
    user.window.session.refresh()
    user.menu("Undo")
    assert "₹ 300.00 more" in user.messages[-1] and order.json("statement", "PO/1")["lines"] == []
