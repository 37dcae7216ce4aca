"""A statement's PDF, against what estimators use now: a workbook of look-ups, exported by LibreOffice Calc."""

import subprocess
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from statistics import median

import xlsxwriter

from benchmarks import data
from benchmarks.timing import PVC, RUNS, Command, cost, seconds, side_by_side
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import Item, Lot
from pvc_desktop.pricing.series import Key
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements import statements


def _peer_workbook(path: Path, ordered: Sequence[Item], lots: Sequence[Lot]) -> None:
    """One row of look-ups a lot. It has no stored results, so Calc must work them out."""
    values, items = data.index_values(), {item.code: item for item in ordered}
    count = len(lots)
    with xlsxwriter.Workbook(path, {"default_date_format": "d mmm yyyy"}) as book:
        sheet, table = book.add_worksheet("Lots"), book.add_worksheet("Indices")
        for row, month in enumerate(data.MONTHS):
            table.write_row(row, 0, [month.first_day, *(float(values[Key(s, month)].number) for s in data.SERIES)])
        sheet.write_row(0, 0, ["Lot", "Item", "Ready", "Due", "Quantity", "Quoted", "Month", "Variation", "Amount"])
        sheet.set_column(0, 8, 13)
        sheet.fit_to_pages(1, 0)
        day, amount = book.add_format({"num_format": "mmm yyyy"}), book.add_format({"num_format": "0.00"})
        base = data.MONTHS.index(Month.of(data.BASE).plus(-1)) + 1
        for r, lot in enumerate(lots, 2):
            item = items[lot.item]
            clause = built_in().clause(item.clause)
            ratios = "+".join(
                f"{term.weight}*VLOOKUP(G{r},Indices!$A$1:$F${len(data.MONTHS)},{column + 2},0)"
                f"/Indices!${'BCDEF'[column]}${base}"
                for term in clause.terms
                for column in [data.SERIES.index(term.series)]
            )
            sheet.write_row(
                r - 1, 0, [lot.lot, lot.item, lot.notified, lot.due, float(lot.quantity), float(item.price or 0)]
            )
            sheet.write_formula(f"G{r}", f"=EOMONTH(MIN(C{r},D{r}),-2)+1", day, "")
            sheet.write_formula(
                f"H{r}", f"=MIN(ROUND(F{r}/100*({clause.fixed}+{ratios}),2)-F{r},ROUND(F{r}*0.12,2))", amount, ""
            )
            sheet.write_formula(f"I{r}", f"=ROUND(ROUND(H{r}*E{r},6),2)", amount, "")
        sheet.write_formula(f"I{count + 2}", f"=SUM(I2:I{count + 1})", amount, "")


def _check_same_total(books: Books, peer_pdf: Path) -> None:
    total: Decimal = statements.draft(books, statements.Request(1)).statement.variation
    if f"{total:.2f}" not in subprocess.check_output(["pdftotext", peer_pdf, "-"], text=True):
        raise SystemExit(f"LibreOffice did not reach {total}, so the two did not do the same work.")


def _libreoffice(folder: Path, name: str, items: Sequence[Item], lots: Sequence[Lot]) -> Command:
    _peer_workbook(folder / f"{name}.xlsx", items, lots)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    return ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, folder / f"{name}.xlsx"]


def _few_items(folder: Path) -> None:
    print("| lots | PVC Desktop | LibreOffice | ratio | by processor time | memory | LibreOffice's |")
    print("|---|---|---|---|---|---|---|")
    for count in (200, 2000, 20000):
        books = data.books(folder / f"{count}.pvc", [count])
        ours, theirs = side_by_side(
            [*PVC, "--db", books.path, "statement", "1", "--pdf", folder / "ours.pdf"],
            _libreoffice(folder, "peer", data.ITEMS, data.lots(count)),
        )
        _check_same_total(books, folder / "peer.pdf")
        print(
            f"| {count:,} | {ours.seconds:.2f} s | {theirs.seconds:.2f} s | {ours.seconds / theirs.seconds:.2f} "
            f"| {ours.processor / theirs.processor:.2f} | {ours.megabytes:.0f} MB | {theirs.megabytes:.0f} MB |"
        )
    books = Books(folder / "2000.pvc")
    taken = median(seconds(lambda: statements.draft(books, statements.Request(1))) for _ in range(RUNS))
    print(f"\nLoading and pricing 2,000 lots: {taken * 1000:.0f} ms")


def _line_contract(folder: Path) -> None:
    books, items = data.line_contract(folder / "line.pvc"), data.line_items()
    tenth = data.line_contract(folder / "tenth.pvc", items=30)
    drafting: Command = [*PVC, "--db", books.path, "statement", "1"]
    # Verifying is quick for a file that is byte for byte what the data makes. A signed one is not, nor is this.
    cost([*drafting, "--pdf", folder / "sent.pdf"])
    (folder / "sent.pdf").write_bytes((folder / "sent.pdf").read_bytes() + b"\n")
    commands: dict[str, Command] = {
        "LibreOffice": _libreoffice(folder, "line", items, data.line_lots(items)),
        "Statement PDF": [*drafting, "--pdf", folder / "line-ours.pdf"],
        "Workbook": [*drafting, "--xlsx", folder / "line-ours.xlsx"],
        "Verifying the PDF": [*PVC, "verify", folder / "sent.pdf"],
        "The PDF of a tenth of the lots": [*PVC, "--db", tenth.path, "statement", "1", "--pdf", folder / "tenth.pdf"],
    }
    costs = side_by_side(*commands.values())
    _check_same_total(books, folder / "line.pdf")
    print("\n| 300 items, 7,200 lots | time | ratio | processor time | ratio | memory |\n|---|---|---|---|---|---|")
    for name, each in zip(commands, costs, strict=True):
        print(
            f"| {name} | {each.seconds:.2f} s | {each.seconds / costs[0].seconds:.2f} | {each.processor:.2f} s "
            f"| {each.processor / costs[0].processor:.2f} | {each.megabytes:.0f} MB |"
        )


def run(folder: Path) -> None:
    _few_items(folder)
    _line_contract(folder)
