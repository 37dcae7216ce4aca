import gc

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QMessageBox, QTabWidget

from pvc_desktop.ui.kit import theme
from pvc_desktop.ui.kit.widgets import Choice
from pvc_desktop.ui.statements.sources_dialog import SourcesDialog
from pvc_desktop.ui.window import MainWindow
from pvc_desktop.wording.dates import NO_DUE_DATE


class User:
    """Works the window by keys and clicks, and answers its dialogs in the order given."""

    minds_due_dates = minds_sources = False

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.window = qtbot, None
        self.messages, self.answers, self.dialogs, self.files = [], [], [], []
        monkeypatch.setattr(QMessageBox, "exec", lambda box: self._answer(box))
        monkeypatch.setattr(QDialog, "exec", lambda dialog: self._work(dialog))
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *a, **k: (str(self.files.pop(0)), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *a: (self._several(), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *a: str(self.files.pop(0)))

    def _several(self):
        picked = self.files.pop(0)
        return [str(path) for path in (picked if isinstance(picked, list) else [picked])]

    def _answer(self, box):
        assert box.textFormat() == Qt.TextFormat.PlainText
        if box.text().startswith(NO_DUE_DATE) and not self.minds_due_dates:
            next(b for b in box.buttons() if b.text() == "It has no due date").click()
            return
        self.messages.append(box.text())
        wanted = self.answers.pop(0) if self.answers and len(box.buttons()) > 1 else None
        (next(b for b in box.buttons() if b.text().startswith(wanted)) if wanted else box.defaultButton()).click()

    def _work(self, dialog):
        if isinstance(dialog, SourcesDialog) and not self.minds_sources:
            return 1
        dialog.show()
        self.dialogs.pop(0)(dialog)
        assert not dialog.isVisible(), dialog.problem.text()
        return dialog.result()

    def open(self, pvc, page="Calculate"):
        self.close()
        self.window = MainWindow(pvc.books)
        self.window.show()
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        return self.window.show_page(page)

    def close(self):
        if self.window:
            self.window.close()
            self.window.deleteLater()
            self.window = None
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            gc.collect()

    def type(self, editor, text):
        editor.setFocus()
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(editor, text)

    def enter(self, editor, text):
        self.type(editor, text)
        editor.editingFinished.emit()

    def choose(self, choice, key):
        assert choice.findData(key) >= 0, key
        choice.pick(key)
        choice.activated.emit(choice.currentIndex())

    def fill(self, form, texts):
        for key, text in texts.items():
            editor = form[key].editor
            if isinstance(editor, Choice):
                self.choose(editor, text)
            elif isinstance(editor, QAbstractButton):
                editor.click()
            elif hasattr(editor, "editingFinished"):
                self.enter(editor, text)
            else:
                self.type(editor, text)

    def press(self, within, text):
        named = (
            b
            for b in within.findChildren(QAbstractButton)
            if b.isVisible() and b.text().replace("&", "").startswith(text)
        )
        button = next(named)
        assert button.isEnabled(), text
        button.click()

    def will_fill(self, texts):
        """The next dialog gets these, and its main button."""

        def work(dialog):
            self.fill(dialog.form, texts)
            dialog.ok.click()

        self.dialogs.append(work)

    def menu(self, text):
        actions = [*self.window.menuBar().findChildren(QAction), *self.window.page.findChildren(QAction)]
        next(action for action in actions if action.text().replace("&", "").startswith(text)).trigger()

    def type_in_cell(self, grid, row, column, text):
        self.turn_to(grid)
        grid.choose_cell(row, column)
        self.qtbot.keyClicks(grid, text[0])
        editor = grid.indexWidget(grid.currentIndex())
        self.qtbot.keyClicks(editor, text[1:])
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        for _ in range(3):  # The editor commits through a queued call, and the table stores through another.
            QApplication.processEvents()

    def turn_to(self, grid):
        """Shortcuts go to what has the focus, wherever the keys are sent."""
        QApplication.processEvents()
        for tabs in grid.window().findChildren(QTabWidget):
            for page in map(tabs.widget, range(tabs.count())):
                if page.isAncestorOf(grid):
                    tabs.setCurrentWidget(page)
        grid.activateWindow()
        grid.setFocus()
        self.qtbot.waitUntil(grid.hasFocus)

    def paste(self, grid, row, column, text):
        self.turn_to(grid)
        grid.choose_cell(row, column)
        QApplication.clipboard().setText(text)
        self.qtbot.keyClick(grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyRelease(grid, Qt.Key.Key_Control)

    def surveyed(self):
        self.qtbot.waitUntil(lambda: self.window.session.survey.finished)


@pytest.fixture(scope="session")
def themed(qapp):
    theme.set_up(qapp)
    theme.apply(qapp, "light")


@pytest.fixture
def user(qtbot, monkeypatch, themed):
    made = User(qtbot, monkeypatch)
    yield made
    made.close()
    assert not (made.dialogs or made.answers or made.files)
