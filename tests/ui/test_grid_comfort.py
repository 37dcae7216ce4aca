"""The grids under the keyboard, and on a small screen."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QLabel

from pvc_desktop.ui.statements.lot_chooser import LotChooser
from tests.support import ORDER
from tests.ui.steps import column, items_tab, opened, stored, type_in


def keys(user, *typed):
    """To whatever has the keyboard."""
    for each in typed:
        for key in each if isinstance(each, str) else [each]:
            user.qtbot.keyClick(QApplication.activePopupWidget() or user.window.focusWidget(), key)
        user.qtbot.wait(10)


def at_a_new_clause(user, order):
    _, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, "L\tLift\tno\t1\t500")
    tab.go_to_cell(1, "clause")
    return tab


def test_typing_goes_on_into_the_columns_that_a_clause_adds(user, order):
    at_a_new_clause(user, order)
    keys(user, "elevator-cm-2001", Qt.Key.Key_Tab, "1/4/02", Qt.Key.Key_Tab, "4", Qt.Key.Key_Return)
    assert (str(stored(order)["L"]["start"]), stored(order)["L"]["years"]) == ("2002-04-01", 4)


def test_a_clause_is_found_by_any_words_and_stored_by_enter(user, order):
    tab = at_a_new_clause(user, order)
    keys(user, "erection civil", Qt.Key.Key_Down, Qt.Key.Key_Return)
    assert "erection" in stored(order)["L"]["clause"] and not tab.grid.editing


@pytest.mark.parametrize("read", ["cw-er-2017-erection", None])
def test_a_clause_that_is_not_listed_is_read_from_text(user, order, monkeypatch, read):
    monkeypatch.setattr("pvc_desktop.ui.clauses.from_text.ask_clause_from_text", lambda *_: read)
    tab = at_a_new_clause(user, order)
    keys(user, "zzz", Qt.Key.Key_Down, Qt.Key.Key_Return)
    assert stored(order).get("L", {}).get("clause") == read
    assert "Not listed" not in tab.model.text(1, "clause")


def test_the_lots_grid_grows_and_keeps_its_remark_in_view(user, order):
    editor = opened(user, order)
    user.window.showNormal()
    user.window.resize(1366, 730)
    tab = editor.lots
    user.paste(tab.grid, 2, 0, "\n".join(f"{n}\tE1\t{n}\t5/6/17" for n in range(3, 8)))
    tab.show_column("claimed")
    tab.remark.say("A long remark. " * 40)
    user.qtbot.wait(50)
    assert len(column(editor, "lot")) == 7 and tab.grid.verticalScrollBar().maximum() == 0
    assert tab.grid.viewport().width() - tab.grid.columnViewportPosition(len(tab.model.names) - 1) >= 150


def test_the_next_change_clears_the_status_bar(user, order):
    _, tab = items_tab(user, order)
    user.window.session.say("The item is left as it was.")
    type_in(user, tab, 0, "unit", "MT")
    assert user.window.statusBar().findChild(QLabel).text() == ""


def test_settings_tells_of_a_backup_made_while_it_shows(user, order):
    page = user.open(order, "Settings")
    page.backups.say("Outdated")
    user.window.back_up()
    assert "Last automatic backup: " in page.backups.text() and "none yet, in" not in page.backups.text()


def test_the_issue_dialog_shows_every_tick_and_the_dates_of_a_lot_in_parts(user, order):
    schedule = "schedule = [{ quantity = 8, due = 2017-06-01 }, { quantity = 92, due = 2017-08-31 }]"
    order("import-contract", order.file("parts.toml", ORDER.format(top="", terms="", item=schedule)))
    order.lots("lot,item,quantity,notified,invoice\n3,E1,5,5/7/17,INV/2\n4,E1,200,5/7/17,INV/4")
    editor = opened(user, order)

    def look(dialog):
        user.qtbot.waitUntil(lambda: bool(dialog.doubts.doubts))
        user.qtbot.wait(50)
        ticks = dialog.doubts.findChildren(QCheckBox)
        assert len(ticks) == 2 and all(tick.visibleRegion().boundingRect() == tick.rect() for tick in ticks)
        assert dialog.findChild(LotChooser).lines.index(0, 1).data() == column(editor, "day")[0] == "2 dates"
        dialog.reject()

    user.dialogs.append(look)
    user.press(editor, "Statement")
