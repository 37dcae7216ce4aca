"""The workbook, recalculated and displayed by LibreOffice."""

import csv
import random
import subprocess
from datetime import date
from decimal import Decimal
from fractions import Fraction
from threading import Event

import openpyxl
import pytest

from pvc_desktop import progress
from pvc_desktop.documents.workbook.worksheet import Number, Workbook, Worksheet
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.statements import exports, statements
from tests.lot_edits import edit_lots
from tests.support import ORDER, VALUES, to_paisa, tool


def recalculated(folder, books):
    """openpyxl saves formulas without their stored results, so LibreOffice must work everything out."""
    for name, book in books.items():
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    command = [tool("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in books)], cwd=folder, check=True)
    return {name: openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True) for name in books}


def total_of(book):
    return next(f"{row[8]:.2f}" for row in book["Statement"].values if row[6] == "Total")


def assert_same_figures(stored, fresh):
    for sheet in stored:
        for was, now in zip(sheet.values, fresh[sheet.title].values, strict=False):
            numbers = [(a, b) for a, b in zip(was, now, strict=False) if isinstance(a, int | float)]
            assert all(a == pytest.approx(b, abs=1e-5) for a, b in numbers), (sheet.title, was, now)


def worked_out(*paths):
    """Each file recalculated, having checked that every stored result is what LibreOffice reaches."""
    fresh = recalculated(paths[0].parent, {f"{p.stem}-bare": openpyxl.load_workbook(p) for p in paths})
    for path, book in zip(paths, fresh.values(), strict=True):
        assert_same_figures(openpyxl.load_workbook(path, data_only=True), book)
    return list(fresh.values())


def displayed(path):
    """The first sheet as LibreOffice shows it."""
    profile = f"-env:UserInstallation={(path.parent.parent / 'profile').as_uri()}"
    as_shown = "csv:Text - txt - csv (StarCalc):44,34,76"
    subprocess.run(
        [tool("soffice"), profile, "--headless", "--convert-to", as_shown, path.name], cwd=path.parent, check=True
    )
    return list(csv.reader(path.with_suffix(".csv").read_text(encoding="utf-8").splitlines()))


def drafted(pvc, name, *more, number="PO/1"):
    pvc("statement", number, "--xlsx", pvc.folder / f"{name}.xlsx", *more)
    return pvc.folder / f"{name}.xlsx"


def test_libreoffice_reaches_the_total_for_every_shape_and_term(every_shape):
    terms = [
        "",
        'late_rule = "lower"\nceiling_percent = 5\nfloor_percent = 3.33',
        'late_rule = "no-increase"\nadjustable_percent = 87.5',
        "dead_band_percent = 4\nfactor_places = 4",
        'dead_band_percent = 2.5\ndead_band_pays = "excess"\nprice_places = 0',
    ]
    totals, books, stored = {}, {}, {}
    for name, each in enumerate(terms):
        pvc = every_shape(each)
        result = pvc.issue("--xlsx", pvc.folder / "s.xlsx")
        assert not result["missing"]
        totals[name], books[name] = result["total"], openpyxl.load_workbook(pvc.folder / "s.xlsx")
        stored[name] = openpyxl.load_workbook(pvc.folder / "s.xlsx", data_only=True)
    fresh = recalculated(pvc.folder, books)
    assert {name: total_of(book) for name, book in fresh.items()} == totals
    for name, book in stored.items():
        assert_same_figures(book, fresh[name])


def test_a_clerk_can_change_a_value_and_a_renewal_recalculates(order):
    order("statement", "PO/1", "--xlsx", order.folder / "s.xlsx")
    changed = openpyxl.load_workbook(order.folder / "s.xlsx")
    next(row for row in changed["Indices"] if row[3].value == 110)[3].value = 120
    order.store({"cpi-iw-1982": {"2000-07": 100, "2001-07": 110}, "wpi-1993-fuel-power": {"2000-07": 9, "2001-07": 9}})
    renewing = ORDER.format(top="", terms="", item="start = 2001-01-01").replace(
        "cw-er-2017-erection", "elevator-ncm-2001"
    )
    order("import-contract", order.file("m.toml", renewing.replace("PO/1", "AMC")))
    order("statement", "AMC", "--renewal", "E1=2", "--xlsx", order.folder / "r.xlsx")
    fresh = recalculated(order.folder, {"changed": changed, "renewal": openpyxl.load_workbook(order.folder / "r.xlsx")})
    assert total_of(fresh["changed"]) == "967.60"  # 10 × 102.00 less 200.00, and 18%
    assert total_of(fresh["renewal"]) == "126850.00"  # 100 × 1,075.00, and 18%


def test_in_the_workbook_text_stays_text_and_dates_are_dates(pvc):
    pvc.store(VALUES)
    pvc.contract(top='title = "=1+1"')
    pvc.lots("lot,item,quantity,notified,invoice\n=2+2,E1,10000,2017-06-05,=cmd|x\n")
    pvc("statement", "PO/1", "--xlsx", pvc.folder / "s.xlsx")
    sheet = openpyxl.load_workbook(pvc.folder / "s.xlsx")["Statement"]
    row = next(row for row in sheet if row[0].value == "E1")
    assert [cell.data_type for cell in row[1:7]] == ["s", "s", "d", "n", "f", "f"]
    assert r"##\,##\,##0.00" in row[8].number_format
    assert (sheet.page_setup.paperSize, sheet.print_title_rows is not None) == (9, True)


def test_every_size_is_displayed_with_its_sign_and_by_lakh(tmp_path):
    sizes = ["0.50", "2,564.68", "99,999.99", "1,00,000.00", "23,45,678.90", "1,23,45,678.90", "9,87,65,43,210.12"]
    wanted = [*sizes, *(f"-{size}" for size in sizes)]
    book = Workbook(date(2026, 1, 1))
    sheet = Worksheet(book, "Sizes", (30, 30, 30))
    for text in wanted:
        number = Decimal(text.replace(",", ""))
        sheet.add(Number(number), Number(number), Number(number))
    (tmp_path / "sizes.xlsx").write_bytes(book.finish())
    changed = openpyxl.load_workbook(tmp_path / "sizes.xlsx")
    for _, falls, rises in changed["Sizes"]:
        falls.value, rises.value = -2564.68, 2564.68
    changed.save(tmp_path / "sizes.xlsx")
    rows = displayed(tmp_path / "sizes.xlsx")
    assert [row[0] for row in rows] == wanted
    assert {(row[1].replace(",", ""), row[2].replace(",", "")) for row in rows} == {("-2564.68", "2564.68")}


def test_a_fall_is_displayed_as_one(order):
    row = next(row for row in displayed(drafted(order, "s")) if row[:2] == ["E1", "2"])
    assert row[4:9] == ["5", "-40.00", "-200.00", "", "-200.00"]


def test_prices_near_ten_crore_that_lie_on_or_beside_a_half_paisa(pvc):
    pvc.store({"wpi-2011-hsd": {"2017-04": 97.3, "2017-05": 101.9}, "cpi-iw-2001": {"2017-04": 277, "2017-05": 281}})
    factor = (20 + 22 * Fraction(1019, 973) + 58 * Fraction(281, 277)) / 100
    start = random.Random(13).randrange(9 * 10**9, 11 * 10**9)
    top, bottom = factor.as_integer_ratio()
    near = [p for p in range(start, start + 400_000) if abs(2 * (p * top % bottom) - bottom) * 5000 < bottom]
    prices = [Fraction(paise, 100) for paise in near]
    assert len(prices) > 40
    items = (
        f'[[item]]\ncode = "{n}"\nprice = {to_paisa(p)}\nclause = "cw-er-2017-erection"' for n, p in enumerate(prices)
    )
    pvc.contract(item="\n".join(items))
    pvc.lots("lot,item,quantity,notified\n" + "".join(f"1,{n},1,2017-06-05\n" for n in range(len(prices))))
    (book,) = worked_out(drafted(pvc, "s"))
    found = {row[0]: f"{row[8]:.2f}" for row in book["Statement"].values if row[1] == "1"}
    assert found == {str(n): to_paisa(price * (factor - 1)) for n, price in enumerate(prices)}


RUNNING = """
schedule = [{ quantity = 4, due = 2017-06-30 }, { quantity = 96, due = 2017-08-31 }]
[[item]]
code = "A"
price = 1000.50
gst_percent = 12
clause = "cw-er-2017-erection"
amendment = [{ from = 2017-08-01, price = 2000, base_date = 2017-06-10 }]
"""
RUNNING_LOTS = """lot,item,quantity,notified,invoice,invoice_date,claimed,claimed_ref
1,E1,10,2017-08-05,007,2017-08-06,,
1,A,3,2017-06-05,7,2017-06-06,100,Bill 4
2,A,1,2017-08-05,007,,,
3,A,1,2017-07-05,,,,
"""


def test_a_running_order_with_parts_an_amendment_an_earlier_claim_and_two_rates(pvc):
    pvc.store(VALUES)
    pvc.contract(item=RUNNING, terms="price_places = 0")
    pvc.lots(RUNNING_LOTS)
    (book,) = worked_out(drafted(pvc, "s"))
    # E1: 4 × 80 and 6 × 200, at 18%. A, in whole rupees: 3 × 80 less 100, 218 (2,000 × 0.8 × 15/110) and -40, at 12%.
    assert total_of(book) == "2149.76"
    rows = list(book["Statement"].values)
    assert [row[4:7] for row in rows if str(row[1]).startswith("Part")] == [(4, 80, 320), (6, 200, 1200)]
    assert any("100.00 was claimed earlier, in Bill 4." in str(row[10]) for row in rows)
    assert [row[3:5] for row in book["Items"].values if row[0] == "A"] == [
        (1000.5, None),
        (2000, "As amended, for lots ready from 1 Aug 2017."),
    ]
    assert sorted((row[0], *row[2:6]) for row in book["Invoices"].values if isinstance(row[6], int)) == [
        ("007", 12, 218, 26.16, 244.16),
        ("007", 18, 1520, 273.6, 1793.6),
        ("7", 12, 140, 16.8, 156.8),
        ("Not given", 12, -40, -4.8, -44.8),
    ]


def test_a_withdrawn_lot_and_a_revised_renewal(order):
    order.issue()
    edit_lots(order.books, removed=[LotKey("E1", "1")])
    order.store({"cpi-iw-1982": {"2000-07": 100, "2001-07": 110}, "wpi-1993-fuel-power": {"2000-07": 9, "2001-07": 9}})
    renewing = ORDER.format(top="", terms="", item="start = 2001-01-01")
    order(
        "import-contract",
        order.file("m.toml", renewing.replace("PO/1", "AMC").replace("cw-er-2017-erection", "elevator-ncm-2001")),
    )
    order.issue("--renewal", "E1=2", number="AMC")
    order.store({"cpi-iw-1982": {"2001-07": 112}})
    withdrawn, revised = worked_out(drafted(order, "w"), drafted(order, "r", "--renewal", "E1=2", number="AMC"))
    assert total_of(withdrawn) == "-944.00"
    assert total_of(revised) == "1770.00"  # 100 × (1,090.00 less 1,075.00), and 18%


WORKS = """
number = "PO/1"
base_date = 2017-05-10
gst_percent = 0
purchaser = {{ name = "Railway" }}
link = [{{ series = "cpi-iw-2016", successor = "cpi-iw-2001", factor = 0.5, from = "2017-06" }}]
item = [
    {{ code = "V", by_value = true, clause = "rail-2022-re-erection" }},
    {{ code = "Q", price = 1000, clause = "rail-2022-re-erection" }},
]
[terms]
{terms}
"""


def test_work_by_value_on_a_mean_that_spans_a_link(pvc):
    pvc.store({"cpi-iw-2016": {"2017-04": 100, "2017-05": 104}, "cpi-iw-2001": {"2017-06": 214, "2017-07": 222}})
    mean, value, late = Fraction(104 + 107 + 111, 3), Fraction("8340080.63"), Fraction("22091.28")
    by_mean, when_due = Fraction(85, 100) * (mean / 100 - 1), Fraction(85, 100) * Fraction(4, 100)
    cases = {
        "": (by_mean, when_due),
        "mean_places = 1": (Fraction(85, 100) * Fraction(73, 1000), when_due),
        'dead_band_percent = 3.4\ndead_band_pays = "excess"\nadjustable_percent = 90': (
            (by_mean - when_due) * 9 / 10,
            0,
        ),
        'ceiling_percent = 5\nlate_rule = "no-increase"': (Fraction(5, 100), 0),
    }
    paths, wanted = [], []
    for terms, (share, late_share) in cases.items():
        pvc("import-contract", pvc.file("o.toml", WORKS.format(terms=terms)))
        pvc.lots(
            "lot,item,quantity,value,notified,due\n1,V,,8340080.63,2017-07-10,\n2,V,,22091.28,2017-07-10,2017-05-31\n1,Q,2,,2017-07-10,\n"
        )
        paths.append(drafted(pvc, f"s{len(paths)}"))
        amounts = (value * share, late * late_share, 2 * Fraction(to_paisa(1000 * share)))
        wanted.append(to_paisa(sum(Fraction(to_paisa(amount)) for amount in amounts)))
    books = worked_out(*paths)
    assert [total_of(book) for book in books] == wanted
    months = [(row[5].month, row[6]) for row in books[0]["Workings"].values if row[0] is None and row[5]]
    assert months == [(5, 104), (6, 107), (7, 111)]
    row = next(row for row in displayed(paths[0]) if row[:2] == ["V", "1"])
    assert row[4:7] == ["83,40,080.63", "6.2333%", "5,19,865.03"]


def test_every_sheet_of_a_cancelled_statement_says_so(order):
    number = order.issue()["number"]
    order("cancel", number, "--reason", "Wrong lot")
    order("export-statement", number, "--xlsx", order.folder / "s.xlsx")
    book = openpyxl.load_workbook(order.folder / "s.xlsx")
    assert {sheet["A1"].value for sheet in book} == {"CANCELLED"}
    assert ("Cancelled", "Wrong lot") in [row[:2] for row in book["Statement"].values]
    assert total_of(worked_out(order.folder / "s.xlsx")[0]) == "708.00"


def test_items_share_a_formula_and_the_work_can_be_cancelled(order):
    order.contract(item='[[item]]\ncode = "E2"\nprice = 77\nclause = "cw-er-2017-erection"')
    order.lots("lot,item,quantity,notified\n1,E2,1,2017-06-05\n")
    titles = [row[0] for row in openpyxl.load_workbook(drafted(order, "s"))["Workings"].values]
    assert [title for title in titles if str(title).startswith("Working")] == ["Working A", "Working B"]
    draft, asked = statements.draft(order.books, statements.Request(1)).statement, Event()
    asked.set()
    token = progress.cancel_request.set(asked)
    with pytest.raises(progress.Cancelled):
        exports.as_workbook(draft)
    progress.cancel_request.reset(token)


def test_a_calculation_recalculates_to_the_price_payable(order):
    pricer = contracts.ledger(order.books, 1).pricer
    price = pricer.price(Lot("1", "E1", Decimal(1), date(2017, 6, 5)))
    workbook = exports.as_workbook(exports.of_calculation(order.books, pricer.contract, price))
    assert total_of(worked_out(order.file("c.xlsx", workbook))[0]) == "1080.00"


def test_the_invoices_come_to_the_statements_total_with_rises_and_falls_apart(pvc):
    pvc.store(VALUES)
    pvc.contract()
    rows = "".join(f"{n},E1,0.101,2017-06-05,A/{n}\n" for n in range(3))
    pvc.lots(f"lot,item,quantity,notified,invoice\n{rows}9,E1,1,2017-07-05,A/9\n")
    (book,) = worked_out(drafted(pvc, "s"))
    # 18% of 8.08 is 1.4544 on each invoice, and of −15.76 is −2.8368 on the statement.
    assert [(row[0], *row[3:6]) for row in book["Invoices"].values][-4:] == [
        ("Rises", 24.24, 4.35, 28.59),
        ("Falls", -40, -7.2, -47.2),
        ("Rounding", None, 0.01, 0.01),
        ("Total", -15.76, -2.84, -18.6),
    ]
    assert total_of(book) == "-18.60" and {row[5] for row in book["Indices"].values} <= {"Source", None, ""}
