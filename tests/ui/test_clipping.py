"""Every page and dialog, with the office example's long names, on the two screens that users have."""

import pkgutil
from importlib import import_module
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QFileDialog,
    QHeaderView,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTabWidget,
)

from pvc_desktop import ui
from pvc_desktop.ui.clauses.from_text import FormulaDialog
from pvc_desktop.ui.contracts.bill_dialog import BillDialog
from pvc_desktop.ui.contracts.renewals import ConfirmDialog
from pvc_desktop.ui.indices.circular_import_dialog import CircularImportDialog
from pvc_desktop.ui.indices.kept_dialog import KeptDialog
from pvc_desktop.ui.indices.series_dialogs import WpiDialog
from pvc_desktop.ui.indices.source_dialog import SourceDialog
from pvc_desktop.ui.kit import dialog as dialogs
from pvc_desktop.ui.statements.record_dialogs import CancelDialog
from pvc_desktop.ui.statements.sources_dialog import SourcesDialog
from pvc_desktop.ui.statements.verify_dialog import VerifyDialog
from pvc_desktop.ui.window import PAGES
from pvc_desktop.workflows.clauses import clause_drafts
from pvc_desktop.workflows.indices import circular_files, kept_circulars
from pvc_desktop.workflows.statements import statements
from pvc_desktop.workflows.statements.citing import Uncited
from tests.reading.circular_text.samples import JULY
from tests.support import OFFICE, ROOT
from tests.ui.steps import drop_files

# What the task bar leaves of 1366 × 768, and of 1920 × 1080 at 150%, in the units that Qt lays out in.
ROOMS = {"1366x768": QSize(1366, 728), "1920x1080-at-150": QSize(1280, 680)}
TITLE_BAR = 24
NOT_PRESSED = (
    "Print",
    "Delete",
    "‹",
    "Cancel",
    "Close",
    "Keep it",
    "Remove",
    "Try the",
    "Duplicate",
    "Archive",
    "Clear",
)


def cut_in(window, room):
    for _ in range(3):  # A layout that changes asks its parent's to follow.
        QApplication.processEvents()
    if window.width() > room.width() or window.height() > room.height() - TITLE_BAR:
        yield f"it is {window.width()} × {window.height()}"
    for label in (each for each in window.findChildren(QLabel) if each.isVisible() and each.text()):
        if label.wordWrap():
            if label.heightForWidth(label.width()) > label.height():
                yield label.text()
        elif label.fontMetrics().horizontalAdvance(label.text()) > label.width():
            yield label.text()
    for each in (*window.findChildren(QPushButton), *window.findChildren(QCheckBox)):
        if each.isVisible() and each.text() and each.width() < each.minimumSizeHint().width():
            yield each.text()
    for header in window.findChildren(QHeaderView):
        if header.isVisible() and header.orientation() == Qt.Orientation.Horizontal:
            for at in (at for at in range(header.count()) if not header.isSectionHidden(at)):
                lines = (header.model().headerData(at, Qt.Orientation.Horizontal) or "").split("\n")
                if max(map(header.fontMetrics().horizontalAdvance, lines)) + 4 > header.sectionSize(at):
                    yield " ".join(lines)
    for area in window.findChildren(QScrollArea):
        if area.isVisible() and area.widget().width() > area.viewport().width():
            yield f"a form that is {area.widget().width() - area.viewport().width()} too wide"


class Tour:
    """Presses every button, looks at what opens, and cancels it."""

    def __init__(self, user, room, monkeypatch):
        self.user, self.room, self.cut, self.seen, self.confirming = user, room, set(), set(), True
        monkeypatch.setattr(dialogs, "room_for", lambda _: room)
        monkeypatch.setattr(QDialog, "exec", lambda dialog: self.visit(dialog))
        monkeypatch.setattr(QMessageBox, "exec", lambda box: box.defaultButton().click())
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *a, **k: ("", ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *a: ([], ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *a: "")

    def look(self, widget):
        self.cut |= {f"{type(widget).__name__}: {text}" for text in cut_in(widget.window(), self.room)}

    def visit(self, dialog):
        is_new = type(dialog) not in self.seen
        self.seen.add(type(dialog))
        dialog.show()
        self.look(dialog)
        if self.confirming:
            dialog.form.fill({"gst_kind": "inter-state"})
            for each in dialog.findChildren(QPushButton):
                if each.isVisible() and each.text().startswith("Make new series"):
                    each.click()
            dialog.ok.click()
        elif is_new:
            self.press_all(dialog)
        if dialog.isVisible():
            dialog.done(0)
        return dialog.result()

    def press_all(self, within):
        self.press_those_showing(within, pressed := set())
        for tabs in [each for each in within.findChildren(QTabWidget) if each.isVisible()]:
            for at in filter(tabs.isTabVisible, range(tabs.count())):
                tabs.setCurrentIndex(at)
                self.press_those_showing(within, pressed)

    def press_those_showing(self, within, pressed):
        self.look(within)
        for each in [each for each in within.findChildren(QPushButton) if each.isVisible() and each not in pressed]:
            pressed.add(each)
            for action in each.menu().actions() if each.menu() else [each]:
                is_ok = action is getattr(within, "ok", None)
                if within.isVisible() and not is_ok and not action.text().replace("&", "").startswith(NOT_PRESSED):
                    action.trigger() if each.menu() else action.click()


def those_for_other_orders(page, pvc):
    """The office's own papers do not lead to these."""
    session, editor, books = page.session, page.editor, pvc.books
    (record,), (key, *_) = statements.records(books), session.snapshot.values
    pvc("export-statement", record.number, "--pdf", pvc.folder / "a.pdf")
    pvc("import-indices", pvc.file("july.txt", JULY), "--map", "HR PVC=my-pvc")
    session.refresh()
    values = session.snapshot.values
    pvc_key = next(each for each in values if each.series == "my-pvc")
    read = clause_drafts.read(OFFICE / "clause.txt", session.library)
    yield BillDialog(page, editor.open, editor.lots.model)
    yield CancelDialog(page, session, record)
    yield CircularImportDialog(page, session, [circular_files.pasted(JULY)])
    yield ConfirmDialog(page, editor.open, SimpleNamespace(year=SimpleNamespace(number=2, price=None)))
    yield FormulaDialog(page, session, read.text, read.drafts * 2, None)
    yield KeptDialog(page, session, kept_circulars.giving(books, pvc_key, values[pvc_key]))
    yield SourceDialog(page, session, [key])
    yield SourcesDialog(page, session, [Uncited("prices-april.xlsx", "CRGO electrical steel laminations", (key,), "")])
    yield VerifyDialog(page, session, pvc.folder / "a.pdf")
    if (published := ROOT.parent / "shared" / "published" / "wpi-2022-23.xlsx").exists():
        yield WpiDialog(page, session, published)


def every_dialog():
    modules = (import_module(each.name) for each in pkgutil.walk_packages(ui.__path__, "pvc_desktop.ui."))
    kinds = {each for module in modules for each in vars(module).values() if isinstance(each, type)}
    return {kind for kind in kinds if issubclass(kind, dialogs.Dialog)}


@pytest.mark.parametrize("room", ROOMS.values(), ids=ROOMS)
def test_nothing_is_cut(user, pvc, room, monkeypatch):
    tour = Tour(user, room, monkeypatch)

    def show(name, subject=None):
        user.window.showNormal()
        user.window.resize(room.width(), room.height() - TITLE_BAR)
        return user.window.show_page(name, subject)

    user.open(pvc, "Contracts")
    tour.look(show("Contracts"))
    names = ("quantities.xlsx", "clause.txt", "labour.csv", "prices-april.xlsx", "register-april.xlsx")
    drop_files(user.window, *(OFFICE / name for name in names))
    user.open(pvc, "Contracts")
    drop_files(user.window, OFFICE / "prices-may.xlsx", OFFICE / "register-may.xlsx")
    tour.confirming = False
    user.surveyed()
    show("Statements", pvc.json("statements")[0]["number"])
    for name in PAGES:
        tour.press_all(show(name))
    tour.press_all(page := show("Contracts", 1))
    for dialog in those_for_other_orders(page, pvc):
        tour.visit(dialog)
    unseen = {kind.__name__ for kind in every_dialog() if not any(issubclass(each, kind) for each in tour.seen)}
    assert not tour.cut
    assert unseen <= {"WpiDialog"}  # It needs the publisher's own file.
