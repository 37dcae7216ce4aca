"""The main window: the list of pages, the menus, and files dropped on it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QListWidget, QMainWindow, QStackedWidget

from pvc_desktop import __version__
from pvc_desktop.errors import Refused
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui import databases
from pvc_desktop.ui.kit import tasks, theme
from pvc_desktop.ui.kit.drops import dropped_files, has_files
from pvc_desktop.ui.kit.messages import attempt, tell, warn
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, command, follow_in_tab_order, grow, holder, row
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.database import preferences, safety
from pvc_desktop.workflows.database.books import Books

if TYPE_CHECKING:
    from pvc_desktop.ui.settings.page import SettingsPage

PAGES = ("Calculate", "Contracts", "Statements", "Indices", "Clauses", "Settings")
_BACKUP_CHECK_MS = 30 * 60 * 1000


def _page_class(name: str) -> Callable[[Session], Page]:
    """Each page is loaded when it is first shown, which keeps the start quick."""
    module = import_module("pvc_desktop.ui.calculate" if name == "Calculate" else f"pvc_desktop.ui.{name.lower()}.page")
    return cast(type[Page], getattr(module, f"{name}Page"))


class MainWindow(QMainWindow):
    def __init__(self, books: Books, remember: bool = True) -> None:
        super().__init__()
        self._remember = remember
        self.setAcceptDrops(True)
        self._own_books = books.path
        self._pages: dict[str, Page] = {}
        self._stack = QStackedWidget()
        self.sidebar = QListWidget()
        self.sidebar.setObjectName("pages")
        self.sidebar.setAccessibleName("Pages")
        self.sidebar.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sidebar.addItems(PAGES)
        side = holder(column(self.sidebar, margin=8), "side")
        side.setFixedWidth(164)
        self._banner = holder(
            row(
                grow(Note("SAMPLE. These are separate, made-up books. Nothing done here is kept.", "warning")),
                button("Leave the sample", lambda: self.switch(lambda: databases.open_books(self, self._own_books))),
                margin=6,
            ),
            "caution",
        )
        self._status = Label()
        self._status.setMinimumWidth(1)
        self.statusBar().addWidget(self._status, 1)
        self.setCentralWidget(holder(row(side, grow(column(self._banner, grow(self._stack), gap=0)), gap=0)))
        self._add_menus()
        self.resize(1340, 720)
        if not self.restoreGeometry(QByteArray.fromHex(preferences.load("window").get("geometry", "").encode())):
            room = self.screen().availableGeometry()
            if room.width() < 1400:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._open(books)
        self.sidebar.currentRowChanged.connect(lambda at: self.show_page(PAGES[at]))
        self._backup_timer = QTimer(self, interval=_BACKUP_CHECK_MS)
        self._backup_timer.timeout.connect(self.back_up)
        self._backup_timer.start()

    def _add_menus(self) -> None:
        keys = QKeySequence.StandardKey
        file, edit, view, help_menu = map(self.menuBar().addMenu, ("&File", "&Edit", "&View", "&Help"))
        command(file, "&New database…", lambda: self.switch(lambda: databases.new_books(self)))
        command(file, "&Open a database…", lambda: self.switch(lambda: databases.choose_books(self)), keys.Open)
        command(file, "Try the &sample", lambda: self.switch(databases.open_sample))
        file.addSeparator()
        command(file, "S&tart an order…", lambda: self.show_page("Contracts", "start"))
        command(file, "&Import index values…", lambda: self.show_page("Indices", "import"), "Ctrl+I")
        command(file, "Import a &despatch register…", lambda: self.show_page("Contracts", "register"))
        command(file, "&Verify a statement…", lambda: self.show_page("Statements", Path()))
        command(file, "&Back up now…", lambda: databases.back_up_now(self, self.session))
        command(file, "&Restore a backup…", lambda: databases.restore_over(self, self.session))
        file.addSeparator()
        command(file, "E&xit", self.close, "Ctrl+Q")
        command(edit, "&Undo", lambda: self.session.say(self.page.history.undo()), keys.Undo)
        command(edit, "&Redo", lambda: self.session.say(self.page.history.redo()), "Ctrl+Y")
        for number, name in enumerate(PAGES, 1):
            command(view, name, partial(self._go_and_focus, name), f"Ctrl+{number}")
        view.addSeparator()
        group = QActionGroup(self)
        for choice, words in theme.CHOICES.items():
            action = group.addAction(command(view, words, partial(self._set_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == preferences.load("theme").get("choice", "system"))
        command(help_menu, "&Manual", self._show_manual, "F1")
        about = f"PVC Desktop {__version__}\nIt works offline, and is not made or endorsed by IEEMA."
        command(help_menu, "&About", lambda: tell(self, about))

    def _set_theme(self, choice: str) -> None:
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        preferences.save("theme", {"choice": choice})
        theme.apply(app, choice)

    def _show_manual(self) -> None:
        from pvc_desktop.ui.manual import Manual

        (self.findChild(Manual) or Manual(self)).show()

    def _open(self, books: Books) -> None:
        self.session = session = Session(books, self)
        if not self.session.is_sample:
            self._own_books = books.path
            if self._remember:
                preferences.remember_database(books.path)
        self.setWindowTitle(f"{'SAMPLE' if self.session.is_sample else books.path.stem} – PVC Desktop")
        self._banner.setVisible(self.session.is_sample)
        self._status.clear()
        session.said.connect(self._status.setText)
        session.changed.connect(self._status.clear)
        session.page_wanted.connect(self.show_page)
        session.books_wanted.connect(self.switch, Qt.ConnectionType.QueuedConnection)
        session.survey.progressed.connect(self._count_needed)
        self._go_and_focus("Contracts")

    def _leave(self) -> None:
        if focused := self.focusWidget():
            focused.clearFocus()
        for page in self._pages.values():
            page.settle()
        self.session.close()

    def switch(self, opener: Callable[[], Books | None]) -> None:
        """Open other books, or these again after a restore. If that fails, the window stays as it is."""

        def swap() -> None:
            self.back_up()
            if books := opener():
                self._leave()
                for page in self._pages.values():
                    self._stack.removeWidget(page)
                    page.deleteLater()
                self._pages.clear()
                self.session.deleteLater()
                self._open(books)

        attempt(self, swap)

    def back_up(self) -> list[str]:
        """Make or renew today's backup, and return any trouble."""
        trouble: list[str] = []
        if not self.session.is_sample and not tasks.busy():
            with suppress(Cancelled):
                trouble = tasks.run_task(self, "Making today's backup", lambda: safety.daily_backup(self.session.books))
        if (page := self._pages.get("Settings")) and page.isVisible():
            with suppress(Refused):
                cast("SettingsPage", page).show_backups()
        if trouble:
            self.session.say(" ".join(trouble))
        return trouble

    @property
    def page(self) -> Page:
        return self._pages[PAGES[self.sidebar.currentRow()]]

    def show_page(self, name: str, subject: object = None) -> Page:
        if name not in self._pages:
            self._pages[name] = _page_class(name)(self.session)
            self._stack.addWidget(self._pages[name])
            if len(self._pages) > 1:
                follow_in_tab_order(self)
        page = self._pages[name]
        if page is not self._stack.currentWidget():
            self._status.clear()
        self._stack.setCurrentWidget(page)
        self.sidebar.setCurrentRow(PAGES.index(name))
        page.catch_up()
        if subject is not None:
            attempt(self, lambda: page.present(subject))
        self.session.survey.give_way()
        return page

    def _go_and_focus(self, name: str) -> None:
        self.show_page(name).setFocus()

    def _count_needed(self) -> None:
        needed = len(self.session.survey.needed)
        self.sidebar.item(PAGES.index("Indices")).setText(f"Indices · {needed} needed" if needed else "Indices")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if has_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = dropped_files(event.mimeData())
        # Later, so that the program that the files came from is not held up by a dialog.
        QTimer.singleShot(0, self, lambda: self._take(paths))

    def _take(self, paths: list[Path]) -> None:
        from pvc_desktop.ui.dropping import page_for

        showing, page = PAGES[self.sidebar.currentRow()], self.page
        if page.takes_papers:
            self.show_page(showing, paths)
            return
        for_indices = []

        def take(path: Path) -> None:
            if (name := page_for(self, path, showing, page)) == "Indices":
                for_indices.append(path)
            else:
                self.show_page(name, path)

        for path in paths:
            attempt(self, partial(take, path))
        if for_indices:
            self.show_page("Indices", for_indices)

    def closeEvent(self, event: QCloseEvent) -> None:
        if tasks.busy():
            event.ignore()
            return
        self._backup_timer.stop()
        self._leave()
        preferences.save("window", {"geometry": bytes(self.saveGeometry().toHex().data()).decode()})
        warn(self, self.back_up())
