"""Searching, sorting and filtering lots. A unit of E1 gains 80.00 in June and loses 40.00 in July; E2 is half that."""

import csv

import pytest
from PySide6.QtCore import Qt, QTimer

from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts import totals
from tests.support import ORDER
from tests.ui.steps import column, opened

SECOND = '[[item]]\ncode = "E2"\ndescription = "Stringing"\nprice = 500\nclause = "cw-er-2017-erection"'
MORE = """lot,item,quantity,notified,invoice
10,E1,1,2017-09-05,INV/3
10,E2,2,2017-06-06,INV/3
9,E2,3,2017-06-07,INV/4
11,E2,3,2017-06-07,INV/4
"""


@pytest.fixture
def mixed(order):
    """Lots 1 and 2 are claimed, 10 of E1 waits, and 11 looks like a repeat of 9."""
    order.issue()
    order("import-contract", order.file("two.toml", ORDER.format(top="", terms="", item=SECOND)))
    order.lots(MORE)
    return order


@pytest.mark.parametrize(
    ("name", "key", "lots", "total"),
    [
        ("item", "E2", ["10", "9", "11"], "3 of 6 lots · Amount ₹ 320.00 · To claim ₹ 320.00"),
        ("bill", "lot 10", ["10", "10"], "2 of 6 lots · 1 waiting · Amount ₹ 80.00 · To claim ₹ 80.00"),
        ("bill", "invoice INV/4", ["9", "11"], "2 of 6 lots · Amount ₹ 240.00 · To claim ₹ 240.00"),
        ("status", "owed", ["10", "9", "11"], "3 of 6 lots · Amount ₹ 320.00 · To claim ₹ 320.00"),
        ("status", "sound", ["10", "9"], "2 of 6 lots · Amount ₹ 200.00 · To claim ₹ 200.00"),
        ("status", "waiting", ["10"], "1 of 6 lots · 1 waiting · Amount ₹ 0.00 · To claim ₹ 0.00"),
        ("status", "doubtful", ["11"], "1 of 6 lots · Amount ₹ 120.00 · To claim ₹ 120.00"),
        ("status", "claimed", ["1", "2"], "2 of 6 lots · Amount ₹ 600.00 · To claim ₹ 0.00"),
    ],
)
def test_each_filter_shows_its_lots_and_their_total(user, mixed, name, key, lots, total):
    editor = opened(user, mixed)
    user.choose(getattr(editor.lots.filters, name), key)
    assert (column(editor, "lot"), editor.lots.total.text()) == (lots, total)
    user.press(editor.lots, "Clear")
    assert editor.lots.total.text() == "6 lots · 1 waiting · Amount ₹ 920.00 · To claim ₹ 320.00"


def test_edits_under_a_search_and_a_sort_reach_the_lots_that_are_shown(user, mixed, qtmodeltester):
    editor = opened(user, mixed)
    tab = editor.lots
    qtmodeltester.check(tab.model)
    user.type(tab.filters.search, "stringing")
    tab.grid.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
    assert column(editor, "lot") == ["9", "10", "11"]
    assert [tab.model.row_heading(at) for at in range(4)] == ["5", "4", "6", "new"]
    user.type_in_cell(tab.grid, 0, 0, "99")
    user.paste(tab.grid, 1, 2, "5\n7")
    assert column(editor, "lot") == ["99", "10", "11"] and "Amount ₹ 600.00" in tab.total.text()
    user.paste(tab.grid, 3, 0, "12\tE1\t1\t5/6/17")
    tab.grid.selectRow(1)
    user.press(tab, "Delete lots")
    assert column(editor, "lot") == ["99", "11", "12"]
    lines = mixed.json("statement", "PO/1")["lines"]
    assert [(line["lot"], line["quantity"]) for line in lines] == [("99", "3"), ("11", "7"), ("12", "1")]


def test_amounts_sort_as_numbers_with_blanks_last(user, mixed):
    editor = opened(user, mixed)
    header = editor.lots.grid.horizontalHeader()
    header.setSortIndicator(editor.lots.model.names.index("amount"), Qt.SortOrder.DescendingOrder)
    assert column(editor, "amount") == ["800.00", "120.00", "120.00", "80.00", "−200.00", ""]
    for at in range(len(editor.lots.model.names)):
        header.setSortIndicator(at, Qt.SortOrder.AscendingOrder)
    header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
    assert column(editor, "lot") == ["1", "2", "10", "10", "9", "11"]


def test_a_doubt_leads_to_its_cell_under_a_filter(user, mixed):
    editor = opened(user, mixed)
    tab = editor.lots
    for item, rows in (("E2", 3), ("E1", 6)):
        user.choose(tab.filters.item, item)
        editor.go_to(LotKey("E2", "11"), "claimed")
        at = tab.grid.currentIndex()
        assert (tab.model.row(at.row()).stored.lot, tab.model.names[at.column()]) == ("11", "claimed")
        assert len(tab.model.shown) == rows and "looks like a repeat" in tab.remark.text()
        assert "may be claimed twice" in tab.panel.doubts.text()
    user.type(editor.items.search, "E1")
    editor.go_to(LotKey("E2", "11"), "price")
    assert editor.items.grid.currentIndex().data() == "500.00"


def test_the_filter_chooses_a_statements_lots(user, mixed):
    editor = opened(user, mixed)
    user.choose(editor.lots.filters.bill, "invoice INV/4")

    def issue(dialog):
        assert [line.key.lot for line in dialog.lines.things] == ["9", "11"] and not dialog.ok.isEnabled()
        user.type(dialog.filters.search, "nothing like it")
        dialog.preview()
        assert "No lot is chosen" in dialog.problem.text() and not dialog.ok.isEnabled()
        dialog.filters.search.clear()
        user.choose(dialog.filters.status, "sound")
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        assert "Left out by the filter: 2 lots." in dialog.cautions.text()
        dialog.ok.click()

    user.choose(editor.lots.filters.status, "owed")
    user.dialogs.append(issue)
    user.press(editor, "Statement")
    assert [each["variation"] for each in mixed.json("statements")] == ["600.00", "120.00"]
    user.menu("Contracts")
    assert column(editor, "lot") == ["11"]


def test_the_lots_that_are_shown_are_exported(user, mixed):
    tab = opened(user, mixed).lots
    user.choose(tab.filters.item, "E2")
    user.answers.append("CSV")
    user.files.append(path := mixed.folder / "shown.csv")
    user.press(tab, "Export")
    assert [row["lot"] for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())] == ["10", "9", "11"]


def test_claimed_before_and_settled_have_columns_once_asked_for_or_used(user, order):
    editor = opened(user, order)
    user.menu("Show the columns for claimed before")
    user.type_in_cell(editor.lots.grid, 0, editor.lots.model.names.index("claimed"), "800")
    editor.lots.grid.selectRow(1)
    user.menu("Close: no further claim")
    editor = opened(user, order)
    assert column(editor, "claimed") == ["800.00", "closed"]
    assert column(editor, "remark") == ["Claimed before", "Closed: no further claim."]
    assert [figure.text() for figure in editor.totals.figures.values()] == ["800.00", "800.00", "0.00"]


def test_a_lot_that_is_brought_back_keeps_its_share_of_the_schedule(user, order):
    schedule = "schedule = [{ quantity = 10, due = 2017-06-30 }, { quantity = 90, due = 2017-08-31 }]"
    order("import-contract", order.file("s.toml", ORDER.format(top="", terms="", item=schedule)))
    order.lots("lot,item,quantity,notified\n1,E1,10,2017-07-05\n")
    editor = opened(user, order)
    editor.lots.grid.selectRow(0)
    user.press(editor, "Delete lots")
    assert column(editor, "amount") == ["400.00"]
    user.menu("Undo")
    user.type_in_cell(editor.lots.grid, 0, 0, "7")
    assert column(editor, "amount") == column(opened(user, order), "amount") == ["800.00", "−200.00"]


@pytest.fixture
def long(order):
    order.lots("lot,item,quantity,notified\n" + "".join(f"{n},E1,1,5/6/17\n" for n in range(1, 1201)))
    return order


def test_a_long_contract_shows_its_first_rows_and_never_a_total_of_those_alone(user, long, qtbot):
    editor = opened(user, long)
    assert column(editor, "amount")[0] == "80.00" and len(editor.lots.model.rows) < 1200
    assert {editor.totals.figures["Due"].text(), editor.lots.total.text(), column(editor, "remark")[0]} == {"…"}
    qtbot.waitUntil(lambda: editor.totals.figures["Due"].text() == "96,000.00")
    qtbot.waitUntil(lambda: "more than the 100 ordered" in editor.lots.warnings.text())
    long.store({"wpi-2011-hsd": {"2017-05": 120}})
    user.window.session.refresh()
    assert {editor.totals.figures["Due"].text(), editor.lots.total.text()} == {"…"}
    qtbot.waitUntil(lambda: editor.totals.figures["Due"].text() == "1,22,400.00")


def test_a_doubt_leads_to_a_far_row_of_a_contract_that_is_just_opening(user, long):
    editor = opened(user, long)
    editor.go_to(LotKey("E1", "1100"), "quantity")
    assert editor.lots.grid.currentIndex().row() == 1099


def test_a_contract_whose_reading_is_cancelled_is_closed_and_not_left_half_shown(user, long, qtbot, monkeypatch):
    def cancelled(*_):
        raise Cancelled

    page = user.open(long, "Contracts")
    user.window.session.survey.stop()
    monkeypatch.setattr("pvc_desktop.workflows.contracts.contracts.ledger", cancelled)
    page.open(1)
    qtbot.waitUntil(lambda: page.editor is None)
    assert page.list.isVisible()


def test_adding_up_is_cancelled_and_taken_up_again(user, long, qtbot, monkeypatch):
    monkeypatch.setattr(totals, "PATIENCE", -1)
    monkeypatch.setattr("pvc_desktop.ui.kit.slices._SLICE_SECONDS", -1)
    shown = opened(user, long).totals
    user.window.session.survey.stop()
    shown.bar.valueChanged.connect(lambda: QTimer.singleShot(0, lambda: user.press(shown, "Cancel")))
    qtbot.waitUntil(lambda: shown.figures["Due"].text() == "–")
    assert not shown.slices.running
    shown.bar.blockSignals(True)
    user.press(shown, "Add up")
    qtbot.waitUntil(lambda: shown.figures["Due"].text() == "96,000.00")


def test_an_edit_surveys_its_own_contract_again_and_another_programs_change_all(user, order):
    page = user.open(order, "Contracts")
    user.menu("Duplicate")
    editor, survey = page.open(1), user.window.session.survey
    user.surveyed()
    user.type_in_cell(editor.lots.grid, 0, 2, "11")
    assert 2 in survey.balances
    user.surveyed()
    assert survey.balances[1].to_claim == 680
    order("import-lots", "PO/1 (copy)", order.file("l.csv", "lot,item,quantity,notified\n1,E1,1,5/6/17"))
    order.lots("lot,item,quantity\n2,E1,6")
    editor.lots.model.edit({0: {"quantity": "12"}}, "before the other change is noticed")
    assert editor.totals.figures["Due"].text() == "720.00"
    user.surveyed()
    assert [survey.balances[each].to_claim for each in (1, 2)] == [720, 80]
