"""The window, on books of 500 contracts and 50,000 lots, and on one long contract."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks import data, long_contract
from benchmarks.long_contract import settle
from benchmarks.timing import RUNS, seconds, side_by_side
from pvc_desktop.ui.app import application
from pvc_desktop.ui.calculate import CalculatePage
from pvc_desktop.ui.window import PAGES, MainWindow
from pvc_desktop.workflows.database.books import Books

_BARE = """
import sys
from PySide6.QtWidgets import QApplication, QMainWindow
from sqlalchemy import create_engine, text
app = QApplication([])
with create_engine(f"sqlite:///{sys.argv[1]}").connect() as connection:
    connection.execute(text("SELECT count(*) FROM contract")).all()
window = QMainWindow()
window.resize(1340, 720)
window.show()
app.processEvents()
window.repaint()
"""


def _keystrokes(page: CalculatePage, key: str, keys: str) -> str:
    editor = page.form[key].editor
    editor.setFocus()
    QTest.keyClick(editor, Qt.Key.Key_End)

    def type_one(character: str) -> None:
        QTest.keyClicks(editor, character)
        settle()

    taken = []
    for character in keys * 30:
        QTest.keyClick(editor, Qt.Key.Key_Backspace)
        settle()
        taken.append(1000 * seconds(partial(type_one, character)))
    return f"median {median(taken):.1f} ms, 95th percentile {quantiles(taken, n=20)[-1]:.1f} ms"


def _at_home(books: Books) -> tuple[MainWindow, float]:
    application()
    started = perf_counter()
    window = MainWindow(books, remember=False)
    window.show()
    settle()
    return window, perf_counter() - started


def run(folder: Path) -> None:
    books = data.books(folder / "large.pvc", [2000, *[96] * 403, *[97] * 96])
    ours, bare = side_by_side(
        [sys.executable, "main.py", "--db", books.path, "--quit-when-ready"],
        [sys.executable, "-c", _BARE, books.path],
        runs=3 * RUNS,
    )
    print(f"Start: {ours.seconds:.2f} s against {bare.seconds:.2f} s bare, {ours.seconds / bare.seconds:.2f} times")
    home = [sys.executable, "-m", "benchmarks.window", str(books.path)]
    taken = median(float(subprocess.check_output(home)) for _ in range(3 * RUNS))
    print(f"Home, from making the window to its first rows: {1000 * taken:.0f} ms")
    window, _ = _at_home(books)
    started, pauses = perf_counter(), []
    while not window.session.survey.finished:
        pauses.append(1000 * seconds(QApplication.processEvents))
    print(f"Its totals: {perf_counter() - started:.1f} s, and the longest pause {max(pauses):.0f} ms")

    def show(name: str, subject: int | None = None) -> None:
        window.show_page(name, subject)
        settle()

    first = {name: seconds(partial(show, name)) for name in PAGES if name != "Contracts"}
    print("First opening:", ", ".join(f"{name} {taken * 1000:.0f} ms" for name, taken in first.items()))
    opening = [seconds(partial(show, "Contracts", 1)) * 1000 for _ in range(RUNS)]
    print(f"A contract of 2,000 lots: first {opening[0]:.0f} ms, median {median(opening):.0f} ms")
    while not window.session.survey.finished:
        settle()
    page = window.show_page("Calculate")
    assert isinstance(page, CalculatePage)
    page.form.fill({"price": "6450", "base_date": "15/5/17", "notified": "10/12/19"})
    page.present("cw-er-2017-concreting")
    print("Keystroke in the price:", _keystrokes(page, "price", "1234"))
    print("Keystroke that completes a date:", _keystrokes(page, "notified", "89"))
    page.form.fill({"base_date": "15/5/19", "notified": "10/7/26"})
    print("Keystroke while two ways across are offered:", _keystrokes(page, "price", "1234"))
    window.close()
    long_contract.run(folder)


if __name__ == "__main__":
    home, taken = _at_home(Books(Path(sys.argv[1])))
    home.session.close()
    print(taken)
