"""A sheet that names another order is questioned, by every command. All the orders have the same item."""

import pytest

from tests.support import ORDER, as_workbook

OWN, OTHER, SAP, LONG = "TD/2024/0147", "TD/2024/0148", "4500123456", "JV/SE(MM)/TN-2456/PO-118/2024-25"
HEAD, ROW = ["Invoice No", "Offered on", "Qty"], ["B/1", "5/8/17", 3]
QUESTION = "names the order"


@pytest.fixture
def orders(pvc):
    for number in (OWN, OTHER, f"{OWN}/A", SAP, LONG):
        pvc("import-contract", pvc.file("o.toml", ORDER.format(top="", terms="", item="").replace("PO/1", number)))
    return pvc


def said(pvc, sheets, *more, code=0, own=OWN):
    return pvc("import-lots", own, pvc.file("r.xlsx", as_workbook(sheets)), *more, code=code).err


@pytest.mark.parametrize(
    ("own", "tab", "title", "named"),
    [
        (OWN, "Sheet1", f"Despatch register, PO No. {OTHER} dt. 20.07.2024", OTHER),
        (OWN, "Sheet1", "Despatches against P.O. 148", OTHER),
        (OWN, "Sheet1", "Supplies to Guna (td-2024-0148)", OTHER),
        (OWN, "Sheet1", f"Supplies under {OWN}/A", f"{OWN}/A"),
        (OWN, "Sheet1", "Order no: WZ/88", "WZ/88"),
        (OWN, "Sheet1", "Order No WZ/88/17", "WZ/88/17"),
        (OWN, "Sheet1", "PO 88/17", "88/17"),
        (OWN, "Sheet1", "Your ref TD/2025/0147", "TD/2025/0147"),
        (OWN, "0148", "Despatch register", OTHER),
        (OWN, "PO 148", f"Register of PO {OWN}", OTHER),
        (SAP, SAP, "Purchasing document 4500129999", "4500129999"),
        (SAP, "Sheet1", f"PO No. 4500129999 (repeat order against PO No. {SAP})", "4500129999"),
        (LONG, "Sheet1", "PO No. 118/2023-24", "118/2023-24"),
    ],
)
def test_another_order_in_a_title_or_tab(orders, own, tab, title, named):
    sheets = {tab: [[title], HEAD, ROW]}
    assert f"{QUESTION} {named}, but this contract is {own}." in said(orders, sheets, "--strict", code=1, own=own)
    assert "B/1" not in orders("export-lots", own).out
    said(orders, sheets, "--strict", "--accept", own=own)
    assert "B/1" in orders("export-lots", own).out


@pytest.mark.parametrize(
    ("own", "titles"),
    [
        (OWN, ["Despatch register 2024-25", "PO 2024-25"]),
        (OWN, ["PO 147"]),
        (OWN, ["PO No td-2024-0147 dated 20.07.2024"]),
        (OWN, [f"PO {OWN}", "LOA No 88/2"]),
        (OWN, ["Sales Order No. SO/24-25/081", "Our W.O. No. 2417"]),
        (LONG, [f"Ref: {LONG}"]),
        (LONG, ["PO No. 118/24-25"]),
        (SAP, [f"PO No. {SAP}/Amd-1", "Phone 9826012345"]),
        (SAP, ["PO 3456"]),
    ],
)
def test_its_own_order_or_none_is_not_questioned(orders, own, titles):
    assert QUESTION not in said(orders, {"2024": [*([each] for each in titles), HEAD, ROW]}, "--strict", own=own)


def test_a_row_that_gives_its_order_outranks_the_title(orders):
    for heading in ("PO No", "Your Ref"):
        assert QUESTION not in said(orders, {"R": [[f"PO {OTHER}"], [*HEAD, heading], [*ROW, OWN]]})


@pytest.mark.parametrize("line", [f"PO {OTHER} (total 300 Nos)", f"Being goods sold against {OTHER}", "PO No. 977"])
def test_a_line_among_the_rows_puts_them_all_in_doubt(orders, line):
    told = said(orders, {"R": [[f"PO {OWN}"], HEAD, ROW, [line], ["B/2", "6/8/17", 4]]})
    assert f"Row 4 {QUESTION}" in told and "In doubt: Rows 3 and 5." in told


def test_a_column_that_is_not_matched_puts_only_its_rows_in_doubt(orders):
    rows = [[*HEAD, "Your Ref"], [*ROW, int(SAP)], ["B/2", "6/8/17", 4, 4500129999], ["B/3", "6/8/17", 5]]
    told = said(orders, {"R": rows}, own=SAP)
    assert f"“Your Ref” {QUESTION} 4500129999" in told and "In doubt: Row 3." in told


def test_a_bill_of_another_order(orders):
    bill = orders.file("bill.csv", f"Schedule to order {OTHER}\ncode,description,price\nE1,Cable,900")
    assert f"{QUESTION} {OTHER}" in orders.refused("import-items", OWN, bill, "--strict")


@pytest.mark.parametrize(
    ("own", "given", "is_asked"),
    [("MM/25/2024-25", "MM/24/2024-25", True), ("WZ/88/17", "WZ/17/88", True), (OWN, "TD/2024/147", False)],
)
def test_the_same_figures_in_other_places_are_another_order(pvc, own, given, is_asked):
    pvc("import-contract", pvc.file("o.toml", ORDER.format(top="", terms="", item="").replace("PO/1", own)))
    assert (QUESTION in said(pvc, {"R": [[f"Supplies under {given}"], HEAD, ROW]}, own=own)) == is_asked
