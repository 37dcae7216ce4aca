import re
import time

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QProgressDialog,
    QTabBar,
    QWidget,
)

from pvc_desktop.locations import shipped
from pvc_desktop.progress import Cancelled, checkpoint
from pvc_desktop.ui import app, databases
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.manual import Manual
from pvc_desktop.ui.single_instance import SingleInstance
from pvc_desktop.ui.window import PAGES
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.statements import statements
from tests.support import child, finished

START = "import sys, pvc_desktop.ui.app as app; sys.exit(app.main())"


def screens(user, order):
    order.issue()
    user.open(order)
    for name in PAGES:
        yield user.window.show_page(name)
    editor = user.window.show_page("Contracts").open(1)
    for tab in range(4):
        editor.tabs.setCurrentIndex(tab)
        yield editor


def test_every_control_has_a_name_every_label_is_plain_and_no_key_has_two_meanings(user, order):
    for screen in screens(user, order):
        keys = ["f", "e", "v", "h"]
        for widget in screen.findChildren(QWidget):
            if widget.isVisible():
                if isinstance(widget, QLineEdit | QComboBox | QPlainTextEdit | QAbstractItemView) and not isinstance(
                    widget, QHeaderView
                ):
                    assert widget.accessibleName(), widget
                elif isinstance(widget, QLabel):
                    assert widget.textFormat() == Qt.TextFormat.PlainText
                elif isinstance(widget, QAbstractButton):
                    keys += re.findall(r"&(\w)", widget.text().lower())
                elif isinstance(widget, QTabBar):
                    keys += (
                        re.findall(r"&(\w)", widget.tabText(n).lower())[0]
                        for n in range(widget.count())
                        if widget.isTabVisible(n)
                    )
        assert len(keys) == len(set(keys)), keys


def test_every_page_fits_a_laptop_at_150_per_cent(user, order):
    for _ in screens(user, order):
        smallest = user.window.minimumSizeHint()
        assert smallest.width() <= 1280 and smallest.height() <= 640


def test_tab_follows_the_form(user, pvc, qtbot):
    page = user.open(pvc)
    user.fill(page.form, {"clause": "mv-gis-12kv-2022"})
    page.form["clause"].setFocus()
    visited = []
    for _ in range(6):
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        visited.append(QApplication.focusWidget().accessibleName())
    assert visited == [
        "Quoted price",
        "Date of tendering",
        "Notified ready for inspection",
        "Contracted delivery (optional)",
        "USD",
        "GBP",
    ]


def test_settings_are_saved_as_each_field_is_left(user, pvc):
    form = user.open(pvc, "Settings").firm.form
    user.fill(form, {"name": "My Firm", "prefix": "TOO-LONG"})
    assert "1 to 5" in form["prefix"].fault.text()
    user.fill(form, {"prefix": "MF"})
    issuer, prefix, _ = firm.load(pvc.books)
    assert (issuer.party.name, prefix) == ("My Firm", "MF")


def test_back_up_and_restore_in_the_window(user, order, qtbot):
    page = user.open(order, "Settings")
    user.files += [order.folder / "usb.pvcbak"] * 2
    user.press(page, "Back up now")
    assert "usb.pvcbak" in page.backups.text()
    order.issue()
    user.answers.append("Restore")
    user.press(page, "Restore")
    qtbot.waitUntil(lambda: len(user.messages) == 2)
    assert "1 contract, 2 lots and 0 statements" in user.messages[0] and "is kept as" in user.messages[1]
    assert statements.records(user.window.session.books) == []


def test_a_damaged_database_gets_the_offer_of_the_latest_good_backup(user, order):
    order.issue()
    order.path.write_bytes(order.path.read_bytes()[:20000])
    user.answers.append("Restore the latest backup")
    books = databases.open_books(None, order.path)
    assert "is damaged" in user.messages[0] and "the last being PV/26-27/0001" in user.messages[0]
    assert len(statements.records(books)) == 1


def test_a_missing_database_gets_the_offer_to_find_it(user, order):
    user.open(order)
    user.close()
    moved = order.path.rename(order.folder / "moved.pvc")
    user.answers.append("Find a database")
    user.files.append(moved)
    assert app._first_books(None).path == moved
    assert "is missing" in user.messages[0] and not order.path.exists()


def test_new_never_replaces_a_file(user, order):
    user.open(order)
    user.files.append(order.path)
    user.menu("New database")
    assert "not replaced" in user.messages[0]
    assert len(order.values()) == 8


def test_an_unexpected_error_is_logged_and_shown(user, home):
    app.report_error(KeyError, KeyError("x"), None)
    assert "Something unexpected" in user.messages[0]
    assert "KeyError" in (home / "errors.log").read_text(encoding="utf-8")


def test_slow_work_shows_progress_and_can_be_cancelled(user, pvc):
    def slow():
        for _ in range(3000):
            time.sleep(0.01)
            checkpoint()

    def cancel():
        for dialog in page.findChildren(QProgressDialog):
            user.press(dialog, "Cancel")
            timer.stop()

    page = user.open(pvc)
    timer = QTimer(page, interval=50)
    timer.timeout.connect(cancel)
    timer.start()
    with pytest.raises(Cancelled):
        run_task(page, "Working", slow)


def test_a_second_start_brings_the_first_forward(qtbot, pvc, home):
    home.mkdir(exist_ok=True)
    first = SingleInstance()
    assert first.claim("")
    with qtbot.waitSignal(first.called, timeout=120_000) as called:
        second = child("--db", pvc.path, code=START)
    assert (called.args, finished(second).code) == ([str(pvc.path)], 0)
    first.release()


def test_the_first_start_creates_the_database(home):
    assert finished(child("--quit-when-ready", code=START)).code == 0
    assert (home / "books.pvc").exists()


def test_f1_opens_the_manual_and_its_links_lead_somewhere(user, pvc):
    user.open(pvc)
    user.menu("Manual")
    assert "first claim" in user.window.findChild(Manual).browser.toPlainText().lower()
    for page in shipped("docs").glob("*.md"):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_manual_is_searched(user, pvc):
    user.open(pvc)
    user.menu("Manual")
    manual = user.window.findChild(Manual)
    user.type(manual.search, "usb TOKENS")
    assert manual.found.item(0).text() == "Signing: USB tokens"
    assert manual.browser.source().fileName() == "signing.md"
    assert manual.browser.textCursor().selectedText() == "tokens"
    user.type(manual.search, "zzz")
    assert manual.found.item(0).text() == "Nothing has all those words."
