"""Bills of quantities as they are issued."""

import pytest

from pvc_desktop.workflows.contracts import contracts
from tests.support import CASES, as_workbook

HEAD = "Code,Description,Unit,Qty,Rate,Amount"


def bring(pvc, source, *more, code=0):
    if isinstance(source, dict):
        path = pvc.file("bill.xlsx", as_workbook(source))
    else:
        path = pvc.file("bill.csv", source) if "\n" in source else CASES / "sheets" / source
    return pvc("import-items", "PO/1", path, "--clause", "cw-er-2017-erection", *more, code=code).err


def items(pvc):
    return {item.code: item for item in contracts.ledger(pvc.books, 1).contract.items if item.code != "E1"}


def prices(pvc):
    return {code: float(item.price) for code, item in items(pvc).items()}


@pytest.mark.parametrize(
    ("source", "more", "wanted"),
    [
        ("etender-percentage.xlsx", ["--premium=-15"], {"1.01": 4250, "1.02": 1020}),
        ("etender-percentage.xlsx", ["--premium=0"], {"1.01": 5000, "1.02": 1200}),
        ("etender-tax-row.xlsx", [], {"1.01": 5000, "1.02": 1200}),
        ("etender-hidden.xlsx", [], {"1.01": 4600, "1.02": 1100}),
        ("unnumbered-subitems.csv", ["--premium=5"], {"1(a)": 84, "1(b)": 126, "2": 3150}),
        ("order-and-bill.xlsx", ["--sheet", "Order"], {"1": 500}),
        ("Description,Qty,Rate\nPole,0,500\nStay,Rate only,33.33", ["--premium=2.5"], {"1": 512.5, "2": 34.16}),
        (f"{HEAD}\n1,Premium emulsion,sqm,2,90,180\n2,Rebate joint,m,1,20,20", [], {"1": 90, "2": 20}),
        (
            {
                "Supply": [["No", "Item", "Rate"], [1, "Pole", 500]],
                "Erection": [["No", "Item", "Rate"], [1, "Erecting it", 40]],
            },
            [],
            {"Supply/1": 500, "Erection/1": 40},
        ),
    ],
)
def test_it_is_read_under_strict_and_twice_is_once(order, source, more, wanted):
    for _ in range(2):
        bring(order, source, "--strict", *more)
        assert prices(order) == wanted


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("does-not-add-up.csv", "Row 3 (10 × 120.00 is not 12,000.00)"),
        ("etender-percentage.xlsx", "a rebate of 15% on its rates. Row 11. Give --premium=-15"),
        ("unnumbered-subitems.csv", "a premium of 5% on its rates. Row 7"),
        ("order-and-bill.xlsx", "Give --sheet"),
        ({"Old": [["No", "Rate"], [1, 500]], "New": [["No", "Rate"], [1, 520]]}, "Only their rates differ"),
        ("Code,Qty,Rate (Rs in Lakh),Amount (Rs in Lakh)\n1,10,0.68,6.8", "No column gives the price"),
        (f"{HEAD}\n1,Pole,No,2,90,180\n,Total,,,,280", "they come to 180"),
        (f"{HEAD}\n1,Pole,No,2,100,200\n,Less rebate @ 2.5%,,,,5\n,Net total,,,,195", "--premium=-2.5"),
    ],
)
def test_what_does_not_tie_is_refused_under_strict(order, source, words):
    assert words in bring(order, source, "--strict", code=1)
    assert not items(order)


def test_a_sheet_that_is_not_there_is_named(order):
    assert "It has “Order” and “Billed”" in bring(order, "order-and-bill.xlsx", "--sheet", "Bill", code=1)


def test_rows_with_no_codes_keep_their_items_when_they_move(order):
    bring(order, "Description,Rate\nPole,500\nStay,30")
    bring(order, "Description,Rate\nBolt,2\nStay,30\nPole,500")
    assert prices(order) == {"1": 500, "2": 30, "3": 2}


def test_only_a_heading_about_the_price_makes_it_firm(order):
    rows = "A,Digging in firm soil,,,,\nA1,Pit,No,1,9,9\nB,Spares (prices firm),,,,\nB1,Fuse,No,1,5,5"
    bring(order, f"{HEAD}\n{rows}", "--strict")
    assert {code: item.fixed_price for code, item in items(order).items()} == {"A1": False, "B1": True}


def test_sheets_that_are_read_one_by_one_stay_apart(order):
    head = ["No", "Item", "Rate"]
    book = {"Supply": [head, [1, "Pole", 500]], "Erection": [head, [1, "Erecting a pole", 40]]}
    for more in (["--sheet", "Supply"], ["--sheet", "Erection"], []):
        bring(order, book, "--strict", *more)
    assert prices(order) == {"1": 500, "Erection/1": 40}


def test_a_discount_on_a_row_is_told(order):
    said = bring(order, "Code,Qty,Rate,Discount %,Amount\n1,10,500,10,4500", "--strict")
    assert "after a discount" in said and "as the sheet's" not in said


def test_a_unit_in_a_heading_is_the_items_own_and_must_agree_with_its_row(order):
    bring(order, "Code,Qty,Rate per MT\n1,2,68500", "--strict")
    assert items(order)["1"].unit == "MT"
    assert "name different units: kg and MT. Row 2" in bring(
        order, "Code,Unit,Rate per kg\n2,MT,68.5", "--strict", code=1
    )
