"""One change to an item gets one result, whether it comes by the grid, a sheet or a contract file."""

import random
import shutil
import tomllib
from dataclasses import replace

import pytest

from pvc_desktop.errors import Refused
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.workflows.contracts import changes, contracts
from pvc_desktop.workflows.editing.item_rows import ItemRows
from pvc_desktop.workflows.editing.rows import new_row
from pvc_desktop.workflows.importing.item_import import import_items
from pvc_desktop.workflows.importing.order_sheets import OrderSheet
from tests.support import CABLE, ORDER

ERECTION, RENEWING = "cw-er-2017-erection", "elevator-cm-2001"
MORE_ITEMS = f"""
[[item]]
code = "W"
by_value = true
clause = "{ERECTION}"

[[item]]
code = "IDLE"
price = 500
clause = "xlpe-cable"
weights = {{ Al = 0.5 }}
"""
CHOICES = {
    "price": ["900", "1250.50", "by value", "0", "1.005", "many"],
    "quantity": ["40", "", "-1"],
    "clause": [ERECTION, "cw-er-2017-steel", "xlpe-cable", "fixed", RENEWING, "no-such-clause"],
    "gst_percent": ["12", "", "180"],
    "start": ["1 Apr 2002", ""],
    "unit": ["MT"],
    "weight.Al": ["0.75", "-1"],
}


def by_grid(pvc, code, cells):
    books = pvc.books
    ledger = contracts.ledger(books, 1)
    kind, was = ItemRows(ledger), ledger.contract
    item = kind.read(kind.typed_over(new_row(was.by_code.get(code)), cells | {"code": code}))
    contract = replace(was, items=tuple({**was.by_code, code: item}.values()))
    warnings = changes.warnings(ledger, contract)
    contracts.change(books, ledger, was, contract)
    return warnings


def by_sheet(pvc, code, cells):
    row = {"code": code} | cells
    if row.get("price", "by value") != "by value":
        row["by_value"] = "no"
    sheet = pvc.file("items.csv", f"{','.join(row)}\n{','.join(row.values())}\n")
    plan = import_items(pvc.books, "PO/1", OrderSheet.of(sheet, "items").map((), pvc.books.snapshot().library))
    # A file states all of an item, so only a row can lose a choice without saying so.
    return [warning for warning in plan.warnings if "belong to the old clause" not in warning]


def by_file(pvc, code, cells):
    data = tomllib.loads(pvc("export-contract", "PO/1").out, parse_float=str)
    item = next((each for each in data["item"] if each["code"] == code), None)
    if item is None:
        data["item"].append(item := {"code": code})
    item |= {name: text for name, text in cells.items() if name != "weight.Al"}
    if "price" in cells:
        item |= {"by_value": True, "price": ""} if cells["price"] == "by value" else {"by_value": False}
    if item.get("clause") != "xlpe-cable":
        item.pop("weights", None)
    if "weight.Al" in cells:
        item["weights"] = {"Al": cells["weight.Al"]}
    if item.get("clause") == "fixed":
        item |= {"clause": "", "fixed_price": True}
    contract = contracts.read_contract_file(pvc.books, pvc.file("changed.toml", to_toml(data)))
    return contracts.import_contract(pvc.books, contract).warnings


def through_each(pvc, code, cells):
    """The stored contract and the warnings, or None for a refusal, which must leave the contract alone."""
    start, before, results = shutil.copy(pvc.path, pvc.folder / "start"), contracts.ledger(pvc.books, 1).contract, []
    for door in (by_grid, by_sheet, by_file):
        try:
            warnings = door(pvc, code, cells)
        except Refused:
            assert contracts.ledger(pvc.books, 1).contract == before
            results.append(None)
        else:
            results.append((contracts.ledger(pvc.books, 1).contract, warnings))
        shutil.copy(start, pvc.path)
    return results


@pytest.fixture
def running(order):
    """E1 has claimed lots, W has a bill, and IDLE has nothing. The base date is a tender's, so it starts no renewal."""
    order("import-clause", order.file("cable.toml", CABLE))
    text = ORDER.format(top="", terms="", item=MORE_ITEMS).replace("base_date", "tender_due")
    order("import-contract", order.file("order.toml", text))
    order.lots("lot,item,value,notified\n1,W,5000,2017-06-05\n")
    order.issue()
    return order


def test_a_random_change_gets_one_result(running):
    chance, taken = random.Random(19), 0
    for _ in range(60):
        code = chance.choice(["E1", "W", "IDLE", "NEW", "e-1"])
        names = chance.sample(list(CHOICES), chance.randint(1, 2))
        cells = {"price": "700", "clause": ERECTION} if code in ("NEW", "e-1") else {}
        cells |= {name: chance.choice(CHOICES[name]) for name in names}
        if cells.get("price", "by value" if code == "W" else "") == "by value":
            cells["quantity"] = ""
        if cells.get("clause") != RENEWING:
            cells.pop("start", None)  # The grid shows it only beside such a clause.
        cells = cells or {"unit": "Nos"}
        grid, sheet, file = through_each(running, code, cells)
        assert grid == sheet == file, (code, cells)
        taken += grid is not None
    assert 15 < taken < 45


@pytest.mark.parametrize(
    ("code", "cells"),
    [
        ("E1", {"price": "by value", "quantity": ""}),
        ("W", {"price": "100"}),
        ("E1", {"clause": RENEWING, "start": "1 Apr 2002"}),
        ("NEW", {"price": "100", "clause": RENEWING}),
    ],
)
def test_what_could_not_be_priced_is_refused_by_all(running, code, cells):
    assert through_each(running, code, cells) == [None] * 3


def test_a_sheet_that_prices_an_item_by_value_is_warned_of(running):
    sheet = running.file("items.csv", "code,quantity,price\nW,1,500000\n")
    assert "its price and quantity are not used" in running.refused("import-items", "PO/1", sheet, "--strict")
