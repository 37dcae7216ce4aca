"""Small things that once stopped a user, or hid what they needed."""

import io

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget
from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.ui.kit.file_dialogs import save_bytes
from pvc_desktop.ui.statements.pdf_view import PdfView
from tests.support import OFFICE
from tests.ui.steps import column, opened, register, type_in


def test_a_pasted_circular_is_saved_as_text(user, pvc, tmp_path):
    user.files.append(tmp_path / "July")
    assert save_bytes(user.open(pvc), "July", ".txt", b"Copper 5").read_bytes() == b"Copper 5"


def test_a_dropped_file_is_read_though_it_is_gone_a_moment_later(user, order, qtbot):
    user.open(order, "Indices")
    path, data = order.file("v.csv", "series,month,value\nwpi-2011-hsd,2017-08,126"), QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    user.will_fill({})
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    path.unlink()
    qtbot.waitUntil(lambda: not user.dialogs or bool(user.messages))
    assert "2017-08,126" in order("export-indices").out


def test_each_page_keeps_its_shape(qtbot):
    canvas = Canvas(pdf := io.BytesIO())
    for size in ((800, 400), (400, 800)):
        canvas.setPageSize(size)
        canvas.showPage()
    canvas.save()
    qtbot.addWidget(view := PdfView())
    view.show()
    view.show_pdf(pdf.getvalue())
    assert [round(paper.width() / paper.height(), 1) for paper in view.papers] == [2, 0.5]


def test_a_statement_that_has_later_ones_is_refused_before_a_reason_is_asked(user, order):
    first = order.issue()["number"]
    order.store({"wpi-2011-hsd": {"2017-05": 111}})
    order.issue()
    page = register(user, order)
    page.present(first)
    user.press(page, "Cancel")
    assert "PV/26-27/0002" in user.messages[-1]


def test_the_grid_keeps_the_focus_after_a_question(user, order, qtbot, monkeypatch):
    order.issue()
    editor = opened(user, order)
    qtbot.addWidget(other := QWidget())

    def go_ahead(box):
        other.show()
        other.activateWindow()
        qtbot.waitUntil(other.isActiveWindow)
        next(each for each in box.buttons() if each.text() == "Go ahead").click()

    monkeypatch.setattr(QMessageBox, "exec", go_ahead)
    type_in(user, editor.lots, 0, "quantity", "12")
    user.window.activateWindow()
    qtbot.waitUntil(lambda: user.window.isAncestorOf(QApplication.focusWidget() or other))
    assert column(editor, "quantity")[0] == "12" and QApplication.focusWidget() is editor.lots.grid


def test_empty_columns_stay_out_until_they_are_wanted(user, order):
    tab = opened(user, order).lots
    assert "notified" in tab.model.names and "extended_to" not in tab.model.names
    user.press(tab, "Show more columns")
    assert {"despatched", "extended_to", "invoice_date"} <= set(tab.model.names)


def test_a_clause_is_read_from_the_preview_of_items(user, order):
    def paste(dialog):
        dialog.text.setPlainText((OFFICE / "clause.txt").read_text())
        dialog.ok.click()

    def save(draft):
        user.press(draft, "Make new series")
        draft.ok.click()

    def with_its_clause(preview):
        assert "Choose the clause for these items" in preview.findings.toPlainText()
        user.dialogs[:0] = [paste, save]
        preview.form["clause"].editor.read_from_text()
        [of_another_order] = (each for name, each in preview.queries.choices.items() if "4471" in name)
        user.choose(of_another_order, "stand")
        preview.ok.click()

    editor = opened(user, order)
    user.dialogs.append(with_its_clause)
    editor.items.take_table(OFFICE / "quantities.xlsx")
    assert (len(editor.open.contract.items), editor.open.contract.terms.ceiling_percent) == (31, 15)


def test_the_word_that_the_grid_shows_for_a_closed_lot_can_be_typed(user, order):
    editor = opened(user, order)
    editor.lots.show_column("claimed")
    type_in(user, editor.lots, 0, "claimed", "Closed")
    assert column(editor, "claimed")[0] == "closed" and order.json("statement", "PO/1")["variation"] == "-200.00"


def test_an_import_shows_its_first_new_lot(user, order):
    rows = [f"B/{n},5/8/17,0.{n:03}\n" for n in range(1, 91)]
    order.lots("".join(["Invoice No,Offered on,Qty\n", *rows[:80]]))
    tab = opened(user, order).lots
    user.will_fill({})
    tab.take_table(order.file("r.csv", "".join(["Invoice No,Offered on,Qty\n", *rows])))
    current = tab.grid.currentIndex()
    assert tab.model.row(current.row()).stored.lot == "B/81"
    assert tab.grid.viewport().rect().contains(tab.grid.visualRect(current))
