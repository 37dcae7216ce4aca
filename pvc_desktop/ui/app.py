"""Starts the window."""

import gc
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from pvc_desktop.errors import Refused
from pvc_desktop.locations import data_folder, shipped
from pvc_desktop.ui import databases
from pvc_desktop.ui.kit import theme
from pvc_desktop.ui.kit.messages import warn
from pvc_desktop.ui.single_instance import SingleInstance
from pvc_desktop.ui.window import MainWindow
from pvc_desktop.workflows.database import preferences
from pvc_desktop.workflows.database.books import Books

_FIRST_BACKUP_MS = 1500
_reporting: list[BaseException] = []


def report_error(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Log and show an error that nothing caught, and carry on. One that recurs behind the dialog is only logged."""
    from pvc_desktop.workflows.database.crash_log import log_crash

    text = str(error) if isinstance(error, Refused) else log_crash(error)
    if not _reporting:
        _reporting.append(error)
        warn(QApplication.activeWindow(), [text])
        _reporting.clear()


def _first_books(asked: Path | None) -> Books | None:
    path = asked or preferences.usual_database()
    last = preferences.last_database()
    if asked and asked.absolute() != last and not databases.suits(None, asked):
        return None
    return databases.open_books(None, path, may_create=path.absolute() != last)


def _bring_forward(window: MainWindow, database: str) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.raise_()
    window.activateWindow()
    if database and Path(database) != window.session.books.path and not QApplication.activeModalWidget():
        window.switch(lambda: databases.open_books(window, Path(database), may_create=True))


def application() -> QApplication:
    app = QApplication(sys.argv[:1])
    app.setApplicationName("PVC Desktop")
    app.setWindowIcon(QIcon(str(shipped("resources") / "icons" / "app.svg")))

    def follow_theme() -> None:
        theme.apply(app, preferences.load("theme").get("choice", "system"))

    theme.set_up(app)
    follow_theme()
    app.styleHints().colorSchemeChanged.connect(follow_theme)
    # What is loaded by now lives as long as the program. Searching it for cycles would stall typing.
    gc.freeze()
    gc.set_threshold(20_000)  # Short searches, from here on.
    return app


def main(argv: Sequence[str] | None = None) -> int:
    parser = ArgumentParser(prog="pvc-desktop", description="Opens the PVC Desktop window.")
    parser.add_argument("--db", type=Path, metavar="FILE", help="another database; created if it does not exist")
    parser.add_argument("--quit-when-ready", action="store_true", help="exit once the first screen is painted")
    arguments = parser.parse_args(argv)
    app = application()
    if arguments.quit_when_ready:
        return _paint_once(app, arguments.db)
    sys.excepthook = report_error
    with suppress(OSError):
        data_folder().mkdir(parents=True, exist_ok=True)
    instance = SingleInstance()
    if not instance.claim(str(arguments.db.absolute()) if arguments.db else ""):
        return 0
    try:
        books = _first_books(arguments.db)
        if books is None:
            return 1
        window = MainWindow(books)
        instance.called.connect(lambda database: _bring_forward(window, database))
        window.show()
        QTimer.singleShot(_FIRST_BACKUP_MS, window, window.back_up)
        return app.exec()
    finally:
        instance.release()


def _paint_once(app: QApplication, database: Path | None) -> int:
    """For timing and for checking a build: asks nothing, and does not become the usual database."""
    try:
        window = MainWindow(Books(database or preferences.existing_database()), remember=False)
    except Refused as refusal:
        print(refusal, file=sys.stderr)
        return 1
    window.show()
    app.processEvents()
    window.repaint()
    window.session.close()
    return 0
