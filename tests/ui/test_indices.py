from decimal import Decimal

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from pvc_desktop.notation.months import Month
from pvc_desktop.ui.working.value_entry import ValueEntry
from tests.support import CASES, EXAMPLES, shared
from tests.ui.steps import cell, table, text


def select(tab, first, last):
    block = QItemSelection(tab.model.index(*cell(tab, *first)), tab.model.index(*cell(tab, *last)))
    tab.grid.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def test_typing_is_stored_at_once_checked_and_undone(user, pvc, qtmodeltester):
    tab = table(user, pvc)
    qtmodeltester.check(tab.model)
    row, column = cell(tab, "wpi-2011-hsd", "2017-04")
    user.type_in_cell(tab.grid, row, column, "81.5")
    assert tab.grid.currentIndex().row() == row + 1
    user.type_in_cell(tab.grid, row + 1, column, "813")
    assert "decimal point?" in user.messages[0]
    user.type_in_cell(tab.grid, row + 1, column, "8l.3")
    assert (text(tab, "wpi-2011-hsd", "2017-05"), "not a number" in tab.problem.text()) == ("8l.3 ?", True)
    user.type_in_cell(tab.grid, row + 1, column, "81.3 p")
    assert list(pvc.values().values()) == ["81.5", "81.3P"]
    user.menu("Undo")
    assert list(pvc.values().values()) == ["81.5"]


def test_a_block_is_pasted_marked_deleted_and_undone_whole(user, pvc, qtbot):
    tab = table(user, pvc)
    user.paste(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-04"), "81.5\nNA\n83*\n84 (P)\n")
    assert [text(tab, "wpi-2011-hsd", f"2017-0{n}") for n in range(4, 8)] == ["81.5", "gap", "83.0 P", "84.0 P"]
    select(tab, ("wpi-2011-hsd", "2017-04"), ("wpi-2011-hsd", "2017-07"))
    user.press(tab, "Mark final")
    user.answers.append("Go ahead")
    qtbot.keyClick(tab.grid, Qt.Key.Key_Delete)
    assert "deletes 3 final values" in user.messages[0]
    for expected in ([], ["81.5", "83", "84"], ["81.5", "83P", "84P"]):
        assert list(pvc.values().values()) == expected
        user.menu("Undo")
    assert pvc.values() == {}
    user.menu("Redo")
    assert len(pvc.values()) == 3


def test_a_cell_shows_its_record_and_changing_a_used_one_says_what_follows(user, order):
    order.issue()
    tab = table(user, order)
    user.answers.append("Go ahead")
    user.type_in_cell(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-05"), "111")
    assert "can claim or credit any difference" in user.messages[0]
    tab.go_to(Month(2017, 5), "wpi-2011-hsd")
    for wanted in (
        "Source: Typed in",
        "Used by PV/26-27/0001",
        "110 final to 111 final",
        "empty to 110 final (values.csv)",
    ):
        assert wanted in tab.record.text()
    assert tab.chart.odd(tab.chart.lines[0][1]) == [Month(2017, 7)]
    select(tab, ("wpi-2011-hsd", "2017-06"), ("cpi-iw-2001", "2017-06"))
    tab.chart.grab()
    assert "share no month" in tab.chart.caption


def test_series_are_compared_from_a_common_month(user, order):
    tab = table(user, order, "")
    select(tab, ("wpi-2011-hsd", "2017-04"), ("cpi-iw-2001", "2017-04"))
    tab.chart.grab()
    assert (tab.chart.caption, [points[Month(2017, 7)] for _, points in tab.chart.lines]) == (
        "Apr 2017 = 100",
        [Decimal(125)] * 2,
    )


def test_what_lots_wait_for_is_listed_by_circular_and_typed_in(user, order):
    order.lots("lot,item,quantity,notified\n3,E1,1,2017-09-05\n")
    tab = table(user, order)
    user.surveyed()
    assert (user.window.sidebar.item(3).text(), text(tab, "cpi-iw-2001", "2017-08")) == ("Indices · 2 needed", "needed")
    page = user.window.page
    page.tabs.setCurrentWidget(page.needed)
    for entry, value in zip(page.needed.findChildren(ValueEntry), ("240", "120"), strict=True):
        assert "civil works circular of Aug 2017" in entry.accessibleName()
        user.enter(entry, value)
    assert order.json("statement", "PO/1")["lines"][2]["amount"] == "160.00"


def test_a_circular_is_stored_under_the_months_that_its_values_are_for(user, pvc):
    def enter(dialog):
        user.fill(dialog.form, {"family": "trf-de", "month": "May 2024"})
        entries = {key.series: entry for key, entry in dialog.entries.items()}
        assert entries["cpi-iw-2016"].accessibleName() == "Labour, CPI-IW 2016 for March 2024"
        user.type(entries["trf-de-copper"], "8,21,300")
        user.type(entries["cpi-iw-2016"], "138.9")
        dialog.ok.click()

    user.dialogs.append(enter)
    user.press(user.open(pvc, "Indices"), "Enter a circular")
    assert pvc.values() == {("trf-de-copper", "2024-05"): "821300", ("cpi-iw-2016", "2024-03"): "138.9"}


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    )


def test_a_dropped_sheet_is_previewed_matched_remembered_and_undone(user, pvc, qtbot):
    path = EXAMPLES / "by-circular.csv"

    def match(dialog):
        assert not dialog.ok.isEnabled()
        user.choose(dialog.choices["Press board"], "trf-de-insulation")
        user.choose(dialog.choices["CPI"], "cpi-iw-2001")
        user.fill(dialog.form, {"circular": "trf-de"})
        assert "decimal point?" in dialog.findings.toPlainText()
        assert (dialog.ok.isEnabled(), pvc.values()) == (False, {})
        dialog.accepted_box.click()
        dialog.ok.click()

    def look_again(dialog):
        assert {heading: choice.key for heading, choice in dialog.choices.items()} == {
            "Copper": "",
            "Press board": "trf-de-insulation",
            "CPI": "cpi-iw-2001",
        }
        assert dialog.form["circular"].text == "trf-de"
        dialog.reject()

    user.open(pvc)
    for work in (match, look_again):
        user.dialogs.append(work)
        drop(user.window, path)
        qtbot.waitUntil(lambda: not user.dialogs)
    assert pvc.values()["cpi-iw-2001", "2019-03"] == "309"
    user.menu("Undo")
    assert pvc.values() == {}


def test_pasted_cells_with_their_own_months_are_imported_and_a_doubtful_order_is_asked(user, pvc):
    tab = table(user, pvc)
    user.answers.append("Apr 2019")
    user.will_fill({})
    user.paste(tab.grid, 0, 0, "Month\tgis-usd\n03/04/2019\t70\n05/06/2019\t71\n")
    assert pvc.values() == {("gis-usd", "2019-04"): "70", ("gis-usd", "2019-06"): "71"}


def test_a_wpi_row_is_found_by_name_and_adopted(user, pvc):
    def adopt(dialog):
        user.type(dialog.search, "brush tooth")
        dialog.ok.click()

    user.files.append(shared("published", "wpi-2022-23.xlsx"))
    user.dialogs.append(adopt)
    user.open(pvc, "Indices")
    user.menu("A row of a WPI file")
    assert pvc.values()["wpi-2022-tooth-brush", "2023-04"] == "99.4"


def test_one_long_value_keeps_its_digits_and_does_not_pad_its_column(user, pvc):
    pvc.store({"cpi-iw-2001": {"2013-08": "237.3245"} | {f"2014-0{n}": 240 + n for n in range(1, 6)}})
    tab = table(user, pvc)
    assert [text(tab, "cpi-iw-2001", month) for month in ("2013-08", "2014-01")] == ["237.3245", "241"]


def test_a_lost_point_between_gaps_is_asked_about_when_typed_or_pasted(user, pvc):
    tab = table(user, pvc)
    user.paste(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-04"), "81.5\nNA\n8250\nNA\n83\n")
    user.type_in_cell(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-04"), "81.5")
    user.type_in_cell(tab.grid, *cell(tab, "wpi-2011-hsd", "2017-06"), "8250")
    assert [(text.count("June 2017 is 8250"), text.count("against")) for text in user.messages] == [(1, 1)] * 2
    assert list(pvc.values().values()) == ["81.5"]


def test_a_lost_point_between_gaps_holds_an_import_until_it_is_ticked(user, pvc, qtbot):
    def look(dialog):
        user.choose(dialog.choices["Board"], "trf-de-insulation")
        assert "1 doubtful" in dialog.summary.text() and "October 2020 is 51050" in dialog.findings.toPlainText()
        assert not dialog.ok.isEnabled()
        dialog.accepted_box.click()
        dialog.ok.click()

    user.open(pvc)
    user.dialogs.append(look)
    drop(user.window, CASES / "indices" / "lost-point.csv")
    qtbot.waitUntil(lambda: not user.dialogs)
    assert len(pvc.values()) == 3
