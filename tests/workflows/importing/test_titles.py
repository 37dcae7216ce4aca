"""A sheet that names another order is questioned, by every command. Both orders have the same item."""

import pytest

from tests.support import ORDER, as_workbook

OWN, OTHER = "TD/2024/0147", "TD/2024/0148"
HEAD = ["Invoice No", "Offered on", "Qty"]
QUESTION = "The sheet puts these rows under the order"


@pytest.fixture
def orders(pvc):
    for number in (OWN, OTHER, f"{OWN}/A"):
        pvc("import-contract", pvc.file("o.toml", ORDER.format(top="", terms="", item="").replace("PO/1", number)))
    return pvc


def said(pvc, sheets, *more, code=0):
    return pvc("import-lots", OWN, pvc.file("r.xlsx", as_workbook(sheets)), *more, code=code).err


@pytest.mark.parametrize(
    ("tab", "title", "named"),
    [
        ("Sheet1", f"Despatch register, PO No. {OTHER} dt. 20.07.2024", OTHER),
        ("Sheet1", "Despatches against P.O. 148", OTHER),
        ("Sheet1", "Supplies to Guna (td-2024-0148)", OTHER),
        ("Sheet1", f"Supplies under {OWN}/A", f"{OWN}/A"),
        ("Sheet1", "Order no: WZ/88", "WZ/88"),
        ("0148", "Despatch register", OTHER),
        ("PO 148", f"Register of PO {OWN}", OTHER),
    ],
)
def test_another_order_in_a_title_or_tab(orders, tab, title, named):
    sheets = {tab: [[title], HEAD, ["B/1", "5/8/17", 3]]}
    assert f"{QUESTION} {named}, but this contract is {OWN}. Row 3." in said(orders, sheets, "--strict", code=1)
    assert "B/1" not in orders("export-lots", OWN).out
    said(orders, sheets, "--strict", "--accept")
    assert "B/1" in orders("export-lots", OWN).out


@pytest.mark.parametrize(
    "titles",
    [["Despatch register 2024-25"], ["PO 147"], ["PO No td-2024-0147 dated 20.07.2024"], [f"PO {OWN}", "LOA No 88/2"]],
)
def test_its_own_order_or_none_is_not_questioned(orders, titles):
    assert QUESTION not in said(orders, {"2024": [*([t] for t in titles), HEAD, ["B/1", "5/8/17", 3]]}, "--strict")


def test_a_row_that_gives_its_order_outranks_the_title(orders):
    assert QUESTION not in said(orders, {"R": [[f"PO {OTHER}"], [*HEAD, "PO No"], ["B/1", "5/8/17", 3, OWN]]})


def test_sections_of_several_orders(orders):
    rows = [HEAD, [f"PO {OTHER}"], ["B/1", "5/8/17", 3], [f"Total of PO {OTHER}"], [f"PO {OWN}"], ["B/2", "6/8/17", 4]]
    assert f"{QUESTION} {OTHER}, but this contract is {OWN}. Row 3. If" in said(orders, {"R": rows})


def test_a_bill_of_another_order(orders):
    bill = orders.file("bill.csv", f"Schedule to order {OTHER}\ncode,description,price\nE1,Cable,900")
    assert f"{QUESTION} {OTHER}" in orders.refused("import-items", OWN, bill, "--strict")
