"""One long contract in the window, by processor time. Each is measured in a new process, for a true first opening."""

import subprocess
import sys
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time, sleep

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from benchmarks import data
from benchmarks.timing import RUNS
from pvc_desktop.ui.app import application
from pvc_desktop.ui.window import MainWindow
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements import statements


def settle() -> None:
    """Lay out and paint whatever is due."""
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for _ in range(3):
        QApplication.processEvents()


def _ms(work: Callable[[], object], until: Callable[[], bool] = lambda: True) -> float:
    started = process_time()
    work()
    settle()
    while not until():
        sleep(0.002)
        QApplication.processEvents()
    return 1000 * (process_time() - started)


def measure(path: Path) -> None:
    application()
    window = MainWindow(Books(path), remember=False)
    window.show()
    page = window.show_page("Contracts")
    window.session.survey.stop()
    window.session.refresh()
    sleep(1)  # As a user reads the list, by when the survey has read the indices.
    settle()
    from pvc_desktop.ui.contracts.page import ContractsPage

    assert isinstance(page, ContractsPage)
    opening: list[float] = []

    def open_it() -> None:
        started = process_time()
        page.open(1).first_rows_shown.connect(lambda: opening.append(1000 * (process_time() - started)))

    whole = [_ms(open_it) for _ in range(RUNS)]
    editor = page.editor
    assert editor
    model, figure = editor.lots.model, editor.totals.figures["Due"]

    def has_totals() -> bool:
        return figure.text() != "…"

    def is_reviewed() -> bool:
        return not editor.totals.slices.running

    totals, doubts = _ms(settle, has_totals), _ms(settle, is_reviewed)
    last, quantity = len(model.shown) - 1, model.names.index("quantity")
    editor.lots.grid.setCurrentIndex(model.index(last, quantity))
    settle()
    edits, reviews = [], []
    for number in range(1, 2 * RUNS):
        before = figure.text()
        edits.append(_ms(partial(model.setData, model.index(last, quantity), str(number)), has_totals))
        assert figure.text() != before
        reviews.append(_ms(settle, is_reviewed))
    searching = _ms(partial(editor.lots.filters.search.setText, "steel"))
    print(
        f"  open to the first rows: first {opening[0]:.0f} ms, median {median(opening):.0f} ms\n"
        f"  to all rows, their remarks and the working: first {whole[0]:.0f} ms, median {median(whole):.0f} ms\n"
        f"  then the totals {totals:.0f} ms and the doubts {doubts:.0f} ms, between keystrokes\n"
        f"  edit one lot to the new totals: median {median(edits):.0f} ms, worst {max(edits):.0f} ms; "
        f"then the doubts {median(reviews):.0f} ms\n"
        f"  search, with the total of what is shown: {searching:.0f} ms"
    )
    window.session.close()


def issue_all_but_the_last(books: Books) -> None:
    lots = contracts.ledger(books, 1).lots
    for bill in list(dict.fromkeys(lot.lot for lot in lots))[:-1]:
        statements.issue(books, statements.Request(1, date(2020, 1, 1), {lot.key for lot in lots if lot.lot == bill}))


def run(folder: Path) -> None:
    def report(name: str, books: Books) -> None:
        print(f"{name}:", flush=True)
        subprocess.run([sys.executable, "-m", "benchmarks.long_contract", books.path], check=True)

    books = data.line_contract(folder / "long.pvc")
    report("300 items for 24 months, 7,200 lots", books)
    issue_all_but_the_last(books)
    report("The same after 23 statements", books)
    report("3,000 items for 24 months, 72,000 lots", data.line_contract(folder / "longer.pvc", items=3000))


if __name__ == "__main__":
    measure(Path(sys.argv[1]))
