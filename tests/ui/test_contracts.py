import csv
import sqlite3
import tomllib
from contextlib import closing

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pvc_desktop.workflows.database.books import Books
from tests.pricing.samples import WHOLE
from tests.support import EXAMPLES, ORDER, pdf_text
from tests.ui.steps import column, opened


def test_the_substation_example_through_the_forms(user, real):
    page = user.open(real, "Contracts")
    user.will_fill({})
    user.press(page, "Start an order")
    editor = page.editor
    details = {
        "number": "TD/2017/0147",
        "title": "R&D <XLPE>",
        "tender_due": "31/5/17",
        "tender_opened": "2/6/17",
        "gst_percent": "18%",
    }
    user.fill(editor.forms.form, details | {"purchaser.name": "Sample Transmission Co. Ltd"})
    user.press(editor, "Create the contract")
    for item in tomllib.loads((EXAMPLES / "substation.toml").read_text())["item"]:
        user.will_fill({key: str(value) for key, value in item.items()})
        user.press(editor, "Add an item")
    editor.tabs.setCurrentWidget(editor.lots)
    rows = list(csv.reader((EXAMPLES / "substation-lots.csv").read_text().splitlines()))[1:]
    user.paste(editor.lots.grid, 0, 0, "\r\n".join(map("\t".join, rows)) + "\r\n")
    editor.tabs.setCurrentWidget(editor.forms.terms)
    user.fill(editor.forms.form, {"terms.late_rule": "lower"})
    user.type(editor.forms.form["terms.ceiling_percent"].editor, "12")
    assert "Due with these terms: ₹ 7,15,857.39" in editor.forms.effect.text()
    user.enter(editor.forms.form["terms.ceiling_percent"].editor, "12")
    editor.tabs.setCurrentWidget(editor.lots)
    assert column(editor, "amount") == [
        "34,503.97",
        "−2,564.68",
        "2,58,108.00",
        "1,05,013.70",
        "2,47,033.20",
        "73,763.20",
        "",
    ]
    editor.lots.grid.selectRow(2)
    assert "9,598.77 becomes 8,220.00" in editor.lots.panel.status.text()
    user.will_fill({"date": "20/1/20"})
    user.press(editor, "Statement")
    user.files.append(real.folder / "out.pdf")
    user.menu("PDF…")
    text = pdf_text(real.folder / "out.pdf")
    assert all(wanted in text for wanted in ("PV/19-20/0001", "₹ 8,44,711.72", "R&D <XLPE>"))
    user.menu("Contracts")
    editor.lots.grid.selectRow(6)
    assert editor.lots.panel.ways.changeover.amount.text() == "Not possible"
    user.press(editor.lots.panel.ways, "Use the link")
    assert [figure.text() for figure in editor.totals.figures.values()] == ["7,77,297.39", "7,15,857.39", "61,440.00"]


def test_a_faulty_field_is_marked_kept_and_not_saved(user, order):
    editor = opened(user, order)
    user.fill(editor.forms.form, {"purchaser.gstin": "27AAPFU0939F1ZW"})
    assert "check character" in editor.forms.form["purchaser.gstin"].fault.text()
    user.press(editor, "Statement")
    assert "not saved" in user.messages[0]
    editor = opened(user, order)
    assert editor.forms.form["purchaser.gstin"].text == "27AAPFU0939F1ZW"
    user.fill(editor.forms.form, {"purchaser.gstin": "27AAPFU0939F1ZV"})
    assert "27AAPFU0939F1ZV" in order("export-contract", "PO/1").out
    user.menu("Undo")
    assert editor.forms.form["purchaser.gstin"].text == ""


def test_passing_through_the_forms_loses_nothing(user, pvc):
    pvc("import-contract", pvc.file("whole.toml", WHOLE))
    before = pvc("export-contract", 'PO/2 "A"').out
    editor = opened(user, pvc)
    editor.forms.form.committed.emit()
    editor.tabs.setCurrentWidget(editor.items)

    def through_the_changeover(dialog):
        if dialog.changeovers.entries:
            user.will_fill({})
            user.press(dialog.changeovers, "Edit")
        dialog.ok.click()

    for row in range(3):
        editor.items.grid.selectRow(row)
        user.dialogs.append(through_the_changeover)
        user.press(editor.items, "Edit")
    assert pvc("export-contract", 'PO/2 "A"').out == before


def test_lots_are_typed_corrected_dated_deleted_and_undone(user, order, qtbot, qtmodeltester):
    editor = opened(user, order)
    grid, model = editor.lots.grid, editor.lots.model
    for position, text in ((0, "2"), (2, "90"), (3, "31/6/17")):
        user.type_in_cell(grid, 2, position, text)
    assert "has no day 31" in model.remark(2)
    editor = opened(user, order)
    grid, model = editor.lots.grid, editor.lots.model
    qtmodeltester.check(model)
    assert column(editor, "notified")[2] == "31/6/17"
    user.type_in_cell(grid, 2, 3, "5/8/17")
    assert "Row 2 holds lot 2" in model.remark(2)
    user.type_in_cell(grid, 2, 0, "3")
    assert column(editor, "amount") == ["800.00", "−200.00", "18,000.00"]
    assert "more than the 100 ordered" in editor.lots.warnings.text()
    grid.selectAll()
    user.will_fill({"date": "30 June 2017"})
    user.press(editor, "Set due date")
    assert column(editor, "day") == ["5 Jun 2017", "30 Jun 2017", "30 Jun 2017"]
    grid.selectAll()
    qtbot.keyClick(grid, Qt.Key.Key_Delete)
    assert order.json("statement", "PO/1")["lines"] == []
    for variation in ("8400.00", "18600.00"):
        user.menu("Undo")
        assert order.json("statement", "PO/1")["variation"] == variation
    user.menu("Redo")
    assert editor.totals.figures["Due"].text() == "8,400.00"


def test_lots_are_imported_or_pasted_with_headings_and_copied_as_text(user, order):
    editor = opened(user, order)
    user.dialogs += [lambda preview: preview.ok.click()] * 2
    user.files.append(order.file("more.csv", "lot,item,quantity,notified,invoice\n3,E1,1,5/7/17,=1+1\n"))
    user.press(editor, "Import")
    user.paste(editor.lots.grid, 0, 0, "Item\tLot\tQty\tDespatched\nE1\t4\t2\t5 Aug 2017\n")
    assert column(editor, "amount") == ["800.00", "−200.00", "−40.00", "400.00"]
    editor.lots.grid.selectRow(2)
    editor.lots.grid.copy()
    assert "\t'=1+1\t5 Jul 2017\t-40.00\t-40.00\t" in QApplication.clipboard().text()


def test_what_was_typed_stays_while_the_database_is_locked(user, order, monkeypatch):
    monkeypatch.setattr(type(order), "books", property(lambda self: Books(self.path, wait=0.01)))
    editor = opened(user, order)
    with closing(sqlite3.connect(order.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        user.type_in_cell(editor.lots.grid, 0, 2, "12")
        user.fill(editor.forms.form, {"title": "Kept"})
    assert column(editor, "quantity")[0] == "12"
    assert "locked" in editor.lots.model.remark(0) and "locked" in editor.problem.text()
    user.will_fill({})
    user.press(editor, "Statement")
    assert order.json("statements")[0]["variation"] == "760.00"
    assert "Kept" in order("export-contract", "PO/1").out


def test_the_list_searches_archives_and_shows_what_is_owed(user, order, qtbot):
    order.issue()
    page = user.open(order, "Contracts")
    user.menu("Duplicate")
    user.press(page, "‹ All contracts")

    def listed():
        user.surveyed()
        return [[column.text(thing) for column in page.list.rows.columns[::5]] for thing in page.list.rows.things]

    assert listed() == [["PO/1 (copy)", "Add the deliveries"], ["PO/1", "All claimed"]]
    order.store({"wpi-2011-hsd": {"2017-05": 111}})
    qtbot.waitUntil(lambda: listed()[1][1] == "More to claim: issue a statement", timeout=10_000)
    user.type(page.search, "copy purchaser")
    user.menu("Archive")
    assert listed() == []
    page.search.clear()
    user.answers.append("Delete")
    user.menu("Delete")
    assert "cannot be deleted" in user.messages[-1]
    user.menu("New contract")
    user.choose(page.editor.forms.earlier, "Test Purchaser")
    assert page.editor.forms.form["purchaser.name"].text == "Test Purchaser"


def test_a_changeover_is_set_for_all_items_at_once(user, substation):
    editor = opened(user, substation)
    editor.tabs.setCurrentWidget(editor.forms.terms)
    user.will_fill(
        {"for_dates_from": "1/6/26", "month": "Jan 26", "use.HSD": "wpi-2022-hsd", "use.IS": "wpi-2022-basic-metals"}
    )
    user.press(editor, "Add a changeover for all items")
    stages = [(item.changeovers[0].clause, set(item.changeovers[0].options.use)) for item in editor.open.contract.items]
    assert stages == [
        ("cw-er-2017-concreting", {"HSD"}),
        ("cw-er-2017-steel", {"HSD", "IS"}),
        ("cw-er-2017-erection", {"HSD"}),
    ]


def test_a_negotiated_renewal_carries_into_later_years_and_is_issued(user, pvc):
    labour = {"2000-07": 100, "2001-07": 110, "2002-07": 121}
    pvc.store({"cpi-iw-1982": labour, "wpi-1993-fuel-power": dict.fromkeys(labour, 200)})
    order = ORDER.format(top="", terms="", item="start = 2001-01-01").replace(
        "cw-er-2017-erection", "elevator-ncm-2001"
    )
    pvc("import-contract", pvc.file("o.toml", order))
    tab = opened(user, pvc).renewals
    assert tab.panel.price.text() == "₹ 1,075.00"
    user.will_fill({"price": "1050"})
    user.press(tab, "Confirm a price")
    assert [each.year.price for each in tab.list.rows.things[:3]] == [1000, 1050, 1128.75]
    user.will_fill({})
    user.press(tab, "Statement for this year")
    assert [(each["kind"], each["variation"]) for each in pvc.json("statements")] == [("renewal", "105000.00")]


def test_a_lot_is_entered_and_its_values_reached_by_keyboard_alone(user, order, qtbot):
    editor = opened(user, order)
    editor.lots.grid.setCurrentIndex(editor.lots.model.index(2, 0))
    for character in "3\t\t1\t5/9/17\n":
        qtbot.keyClick(
            QApplication.focusWidget(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(character, character)
        )
        QApplication.processEvents()
    current = editor.lots.grid.currentIndex()
    assert (current.row(), current.column()) == (3, 0)
    for key in (Qt.Key.Key_Up, Qt.Key.Key_F6):
        qtbot.keyClick(QApplication.focusWidget(), key)
    for value in ("120", "240"):
        assert "for Aug 2017" in QApplication.focusWidget().accessibleName(), QApplication.focusWidget()
        qtbot.keyClicks(QApplication.focusWidget(), value)
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    assert column(editor, "amount")[2] == "160.00"


def test_a_long_contracts_totals_follow_its_rows(user, order, qtbot):
    order.lots("lot,item,quantity,notified\n" + "".join(f"{n},E1,1,5/6/17\n" for n in range(1, 601)))
    editor = opened(user, order)
    qtbot.waitUntil(lambda: editor.totals.figures["Due"].text() == "48,000.00")
