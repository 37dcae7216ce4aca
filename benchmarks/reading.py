"""Importing the real WPI workbook, ten times as much, and refusing too much."""

import shutil
from pathlib import Path
from statistics import median

import xlsxwriter

from benchmarks.timing import PVC, RUNS, cost, seconds
from pvc_desktop.reading.sheets.sources import read_sheets
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.indices.index_import import import_file

WPI = Path("../shared/published/wpi-2011-12.xls")


def _repeated(path: Path, times: int) -> Path:
    """The real workbook's rows, repeated under other codes, as .xlsx."""
    head, *rows = read_sheets(WPI)[0].rows
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, head)
        for at, row in enumerate(rows * times):
            sheet.write_row(at + 1, 0, [row[0], f"{row[1]}{at // len(rows) or ''}", *row[2:]])
    return path


def run(folder: Path) -> None:
    if not WPI.exists():
        print(f"Skipped: {WPI} is not there.")
        return
    empty = Books(folder / "empty.pvc").path

    def fresh() -> Path:
        return Path(shutil.copy(empty, folder / "fresh.pvc"))

    def importing(path: Path) -> float:
        return median(seconds(lambda: import_file(Books(fresh()), path)) for _ in range(RUNS))

    whole = median(cost([*PVC, "--db", fresh(), "import-indices", WPI]).seconds for _ in range(RUNS))
    print(f"The 1.3 MB workbook: {importing(WPI):.2f} s; as a whole process {whole:.2f} s")
    once, tenfold = (importing(_repeated(folder / f"{times}.xlsx", times)) for times in (1, 10))
    print(f"Its rows as .xlsx: {once:.2f} s; ten times the rows {tenfold:.2f} s, {tenfold / once:.1f} times as long")
    refusing = cost([*PVC, "--db", fresh(), "import-indices", _repeated(folder / "over.xlsx", 35)], expect=1)
    print(f"Refusing 5.2 million cells, as a whole process: {refusing.seconds:.2f} s")
