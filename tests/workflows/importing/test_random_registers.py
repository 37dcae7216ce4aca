"""A register with rates and values, under any headings, never gives a wrong lot in silence."""

import csv
import random
import re

import pytest

from pvc_desktop.errors import Refused
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.importing.lot_import import plan_contract
from pvc_desktop.workflows.importing.order_sheets import OrderSheet

ITEMS = {"T1": ("MT", 68500), "T2": ("MT", 71250), "C1": ("km", 154000), "P1": ("Nos", 912.5)}
SMALLER = {"MT": "kg", "km": "Mtrs"}
HEADINGS = {
    "invoice": ["Invoice No", "Bill No.", "Vch No.", "Doc"],
    "day": ["Despatch date", "Offered on", "Left on"],
    "item": ["Item code", "Material", "PO Sr.", "Stock"],
    "quantity": ["Qty", "Billed Qty", "Qty Desp.", "Load"],
    "unit": ["UoM", "Unit", "Per", "Measured in"],
    "rate": ["Rate", "Basic Rate", "Item Price", "Each"],
    "value": ["Amount", "Taxable value", "Item Total", "Rupees"],
    "kind": ["Vch Type", "Status", "What"],
    "truck": ["Vehicle", "Consignee"],
}
FIELDS = {"invoice": "invoice", "day": "despatched", "item": "item", "quantity": "quantity"}
SLIPS = ("", "quantity", "rate", "unit", "item", "kind")


@pytest.fixture
def ledger(order):
    items = "".join(
        f'[[item]]\ncode = "{code}"\nunit = "{unit}"\nprice = {price}\nclause = "cw-er-2017-erection"\n'
        for code, (unit, price) in ITEMS.items()
    )
    order("import-contract", order.file("r.toml", f'number = "R"\ntender_due = 2017-05-10\ngst_percent = 18\n{items}'))
    return contracts.ledger(order.books, 2)


def honest_row(dice, number):
    code, quantity = dice.choice(list(ITEMS)), dice.choice([1, 2, 12, 37.5, 140])
    unit, price = ITEMS[code]
    day = f"{dice.randint(1, 28)}-07-2017"
    cells = (f"S/{number}", day, code, quantity, unit, price, quantity * price, "Sales", f"MP09 {dice.randint(10, 99)}")
    return dict(zip(HEADINGS, cells, strict=True))


def slipped(dice, row, slip):
    if slip == "quantity":
        return row | {"quantity": row["quantity"] * dice.choice([10, 2, 0.5, 0.9]) + dice.choice([0, 1]) / 4}
    if slip == "rate":
        rate = row["rate"] * dice.choice([1.04, 0.9, 3])
        return row | {"rate": round(rate, 2), "value": round(rate * row["quantity"], 2)}
    if slip == "unit":
        unit = SMALLER.get(row["unit"], "kg")
        return row | {"unit": unit, "quantity": row["quantity"] * 1000, "rate": row["rate"] / 1000}
    if slip == "item":
        return row | {"item": dice.choice([code for code in ITEMS if code != row["item"]])}
    return row | {"kind": dice.choice(["Draft", "Credit Note", "Debit Note", "Proforma"])} if slip else row


@pytest.mark.parametrize("slip", SLIPS)
def test_it_is_right_or_names_the_row(order, ledger, slip):
    for seed in range(40):
        dice = random.Random(f"{slip}{seed}")
        headings = {name: dice.choice(each) for name, each in dice.sample(list(HEADINGS.items()), len(HEADINGS))}
        rows = [honest_row(dice, number) for number in range(dice.choice([2, 3, 9, 80]))]
        at = dice.randrange(len(rows))
        written = [slipped(dice, row, slip) if row is rows[at] else row for row in rows]
        with (path := order.folder / "register.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([headings.values(), *([row[name] for name in headings] for row in written)])
        try:
            plan = plan_contract(order.books, OrderSheet.of(path, "lots").map((), ledger.snapshot.library), ledger)
            asks = any(re.search("No column gives|match", str(fault)) for fault in plan.faults)
        except Refused:
            asks = True
        if asks:
            answers = [(headings[name], field) for name, field in FIELDS.items()]
            plan = plan_contract(order.books, OrderSheet.of(path, "lots").map(answers, ledger.snapshot.library), ledger)
        said = [*map(str, plan.faults), *plan.notes]
        if slip:
            assert any(re.search(rf"[Rr]ow {at + 2}\b", text) for text in said), (seed, said)
        else:
            lots = {lot.lot: (lot.item, float(lot.quantity)) for lot in plan.lots[2]}
            assert lots == {row["invoice"]: (row["item"], row["quantity"]) for row in rows}, (seed, said)
            assert not plan.faults and not plan.warnings and plan.proof, (seed, said)
