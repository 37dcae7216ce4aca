"""Importing a register with rates, values and a total, for the first time and again."""

import csv
import shutil
from pathlib import Path
from statistics import median

from benchmarks import data
from benchmarks.timing import PVC, RUNS, cost

HEADINGS = ("S.No", "Bill No.", "Bill Date", "Item code", "Qty", "Basic Rate", "Basic Amt", "Offered on", "CDD", "Site")


def register(path: Path, items: int) -> Path:
    ordered = data.line_items(items)
    prices = {item.code: item.price or 0 for item in ordered}
    lots = data.line_lots(ordered)
    values = [round(lot.quantity * prices[lot.item], 2) for lot in lots]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(HEADINGS)
        for number, (lot, value) in enumerate(zip(lots, values, strict=True), 1):
            billed = (number, lot.invoice, lot.invoice_date, lot.item, lot.quantity, prices[lot.item], value)
            writer.writerow((*billed, lot.notified, lot.due, f"Tower {number % 90}"))
        writer.writerow(("Total", "", "", "", "", "", sum(values)))
    return path


def run(folder: Path) -> None:
    for items, runs in ((300, RUNS), (3000, 1)):
        empty = data.line_contract(folder / f"{items}.pvc", items, months=0).path
        command: list[str | Path] = [
            *PVC,
            "--db",
            folder / "fresh.pvc",
            "import-lots",
            "1",
            register(folder / "r.csv", items),
        ]
        first, again = [], []
        for _ in range(runs):
            shutil.copy(empty, folder / "fresh.pvc")
            first.append(cost(command).seconds)
            again.append(cost(command).seconds)
        print(f"{items * 24:,} lots, as a whole process: {median(first):.2f} s; again {median(again):.2f} s")
