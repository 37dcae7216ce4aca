from PySide6.QtCore import Qt

from tests.pricing.samples import set_up_bill
from tests.support import CASES
from tests.ui.steps import column, opened


def test_a_real_bill_is_entered_once_and_issued(user, real):
    measured, classes = set_up_bill(real, "large")
    editor = opened(user, real)

    def enter(dialog):
        values = {f"values.{at}": value for at, (value, _) in enumerate(classes.values())}
        user.fill(dialog.form, {"lot": "RA 3", "notified": measured, **values, "values.1": "1,30,769.375"})
        dialog.ok.click()
        assert "fraction of a paisa" in dialog.form["values.1"].fault.text()
        user.fill(dialog.form, values)
        assert dialog.total.text() == "Variation +₹ 76,077.19"
        dialog.ok.click()

    user.dialogs.append(enter)
    user.press(editor, "Add a bill")
    assert column(editor, "amount") == ["70,873.65", "2,098.33", "494.01", "2,611.20"]
    user.dialogs.append(lambda dialog: dialog.ok.click())
    user.press(editor, "Statement")
    assert real.json("statements")[0]["variation"] == "76077.19"


def listed(popup):
    return [popup.list.item(at).text().strip() for at in range(popup.list.count())]


def test_clauses_are_grouped_and_found_by_typing(user, pvc):
    page = user.open(pvc)
    choice = page.form["clause"].editor
    choice.showPopup()
    assert {"IEEMA: Transformers for export", "Indian Railways: Electrification"} <= set(listed(choice.popup))
    choice.popup.hide()
    user.qtbot.keyClicks(choice, "e")
    user.qtbot.keyClicks(choice.popup.search, "lectrif ferrous")
    assert [text.split(", ")[-1] for text in listed(choice.popup)[1:]] == ["ferrous (2022)", "non-ferrous (2022)"]
    user.qtbot.keyClick(choice.popup.search, Qt.Key.Key_Down)
    user.qtbot.keyClick(choice.popup.search, Qt.Key.Key_Return)
    assert page.form["clause"].text == "rail-2022-re-non-ferrous" and "46A" in page.form["clause"].hint.text()


def test_a_missing_clause_is_read_from_its_text_where_it_was_looked_for(user, order):
    editor = opened(user, order)

    def paste(dialog):
        dialog.text.setPlainText((CASES / "clauses" / "inline.txt").read_text())
        dialog.ok.click()

    def add(dialog):
        choice = dialog.form["clause"].editor
        choice.showPopup()
        user.press(choice.popup, "Not listed?")
        user.fill(dialog.form, {"code": "ISO", "price": "1000"})
        dialog.ok.click()

    def confirm(draft):
        user.press(draft, "Make new series")
        draft.ok.click()

    user.dialogs += [add, paste, confirm]
    editor.tabs.setCurrentWidget(editor.items)
    user.press(editor, "Add an item")
    (own,) = [clause for clause in order.json("clauses") if clause["reference"] == "PO/ISO/2024"]
    assert f'clause = "{own["id"]}"' in order("export-contract", "PO/1").out
