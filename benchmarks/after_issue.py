"""Explaining another figure, for one lot and for a long statement, and the report. No figure has a reading."""

from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks import data
from benchmarks.timing import PVC, RUNS, cost
from pvc_desktop.pricing.explaining import Figure
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.statements import differences, statements


def run(folder: Path) -> None:
    books = data.line_contract(folder / "explained.pvc")
    ledger, seconds = contracts.ledger(books, 1), []
    for lot in ledger.lots[3000 : 3000 + 3 * RUNS : 3]:
        started = perf_counter()
        case = differences.of_lot(books, ledger, lot.key)
        case.answer(Figure(round(case.explainer.ours * 97 / 100, 2), 2))
        seconds.append(perf_counter() - started)
    print(f"One lot, with every pair of readings: {median(seconds):.2f} s")
    issued = statements.issue(books, statements.Request(1)).statement
    for name, amount in (("far from ours", issued.variation * 97 / 100), ("near ours", issued.variation - 4210)):
        command: list[str | Path] = [
            *PVC,
            "--db",
            books.path,
            "explain",
            "1",
            "--statement",
            issued.number or "",
            f"--amount={amount:.2f}",
        ]
        print(f"A statement of 7,200 lots, {name}, as a whole process: {cost(command).seconds:.1f} s")

    many = data.books(folder / "many.pvc", [100] * 500)
    for more in ([], ["--pdf", f"{folder}/r.pdf"], ["--xlsx", f"{folder}/r.xlsx"]):
        taken = cost([*PVC, "--db", many.path, "report", *more]).seconds
        print(f"The report of 500 contracts and 50,000 lots, {more[0] if more else 'printed'}: {taken:.1f} s")
    few = data.books(folder / "few.pvc", [7200])
    issued = statements.issue(few, statements.Request(1)).statement
    command = [*PVC, "--db", few.path, "explain", "1", "--statement", issued.number or "", "--amount=1234.56"]
    print(f"A statement of 7,200 lots with dates of their own, as a whole process: {cost(command).seconds:.1f} s")
