"""One order, written as many offices would write it, gives one statement."""

import csv
import io
import random
from datetime import date

import pytest

from tests.support import VALUES, as_workbook

ITEM_HEADINGS = (
    ("code", "Item code", "Sl. No.", "S.No", "BOQ No.", "Item No"),
    ("description", "Description of item", "Particulars", "Item Description", "Name of material"),
    ("unit", "UoM", "U.O.M.", "Unit of measure"),
    ("quantity", "Qty", "Qty.", "Ordered quantity", "P.O. Qty"),
    ("price", "Rate", "Unit rate (Rs.)", "Ex-works rate in Rs.", "Rate per unit (₹)", "Unit Price"),
    ("clause", "PV clause", "IEEMA formula"),
    ("Amount", "Total (Rs.)", "Value"),
)
ITEMS = (
    ("1.1", "Tower erection", "MT", 300, 1000, "cw-er-2017-erection", 300000),
    ("1.10", "Total station survey", "km", 40, 2500, "cw-er-2017-erection", 100000),
    ("2", "Earthing set", "set", 40, 3200, "Firm", 128000),
)
LOT_HEADINGS = (
    ("contract", "P.O. No.", "PO Number", "LOA No", "PONo", "Purchase order"),
    ("invoice", "Bill No.", "Inv. No", "InvoiceNo", "Invoice #", "Tax Invoice No."),
    ("item", "Material", "Item code", "Description of goods", "BOQ item"),
    ("quantity", "Qty", "Billed Qty", "Quantity (MT)", "Qty despatched"),
    ("notified", "Inspection call date", "Date of offer", "Offered on", "Date of inspection call", "Offer dt."),
    ("due", "CDD", "C.D.D.", "Scheduled delivery", "Contractual delivery date", "Due Date"),
    ("extended_to", "Extended upto", "Revised CDD"),
    ("claimed", "PV already billed", "PV claimed (Rs.)"),
    ("Value", "Amount (Rs.)", "Taxable value"),
)
JUNE, JULY, AUGUST = (date(2017, month, 5) for month in (6, 7, 8))
LOTS = (
    ("PO/1", "B/1", 0, 10, JUNE, JULY, "", 300, 10000),
    ("PO/1", "B/1", 2, 4, JUNE, JULY, "", "", 12800),
    ("PO/1", "B/2", 1, 2.5, AUGUST, JULY, "", "", 6250),
    ("PO/1", "B/3", 1, 3, AUGUST, JULY, AUGUST, "", 7500),
    ("PO/1", "B/4", 0, 7, JULY, JULY, "", "settled", 7000),
    ("PO/7", "B/5", 0, 9, JULY, JULY, "", "", 9000),
    ("PO/1", "", 0, 50, "not offered", AUGUST, "", "", ""),
)
# The price is up 8% in June, down 4% in July and up 20% in August.
AMOUNTS = {("1.1", "B/1"): "500.00", ("1.10", "B/2"): "-250.00", ("1.10", "B/3"): "1500.00"}


def written(chance, headings, records, total_at):
    case = chance.choice([str, str.upper, str.lower])
    rows = [[case(chance.choice(names)) for names in headings]]

    def aside(text, figure=""):
        row = [""] * len(headings)
        row[total_at], row[chance.randrange(3)] = figure, text
        return row

    total = 0
    for record in chance.sample(records, len(records)):
        total += record[total_at]
        rows += chance.choice([[], [], [aside("")], [aside(chance.choice(["PART A", "Foundations", "Phase-II"]))]])
        rows.append(list(record))
        rows += chance.choice(
            [[], [], [aside(chance.choice(["Sub-total", "Subtotal (A)", "TOTAL"]), total)], [rows[0]]]
        )
    rows.append(aside("Grand Total", total))
    order = chance.sample(range(len(headings)), len(headings))
    titles = [["Sample Works Ltd"], ["Order", "PO/1", "Date", "1.5.2017"], [""], ["Statement of quantity"]]
    rows = chance.sample(titles, chance.randrange(5)) + [[row[at] for at in order] for row in rows]
    if chance.random() < 0.5:
        return as_workbook({"Sheet1": rows})
    style, output = chance.choice(["%d/%m/%Y", "%d.%m.%y", "%d-%b-%Y", "%Y-%m-%d"]), io.StringIO()
    lines = ([cell.strftime(style) if isinstance(cell, date) else cell for cell in row] for row in rows)
    csv.writer(output, delimiter=chance.choice(",;\t")).writerows(lines)
    return output.getvalue()


@pytest.mark.parametrize("seed", range(40))
def test_any_usual_headings_order_titles_and_totals_give_the_same_statement(pvc, seed):
    chance = random.Random(seed)
    pvc.store(VALUES)
    pvc("import-contract", pvc.file("o.toml", 'number = "PO/1"\nbase_date = 2017-05-10\ngst_percent = 18'))
    said = pvc("import-items", "PO/1", pvc.file("items", written(chance, ITEM_HEADINGS, ITEMS, 6)), "--strict")
    assert "3 added" in said.out
    lots = [(*lot[:2], ITEMS[lot[2]][chance.randrange(2)], *lot[3:]) for lot in LOTS]
    command = chance.choice([("import-lots", "PO/1"), ("import-register",)])
    assert "5 added" in pvc(*command, pvc.file("lots", written(chance, LOT_HEADINGS, lots, 3))).out
    lines = pvc.json("statement", "PO/1")["lines"]
    assert {(line["item"], line["lot"]): line["amount"] for line in lines} == AMOUNTS
