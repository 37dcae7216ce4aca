"""Following a doubt's advice to the letter gives the right amount, and leaves no doubt.

`tests/support.py` has the order: lot 1 is 10 × 80.00, lot 2 is 5 × -40.00, and a unit ready in August gains 200.00.
"""

import re
from datetime import date
from decimal import Decimal

import pytest

from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.workflows.editing.lots import count_as_sent
from tests.lot_edits import edit_lots
from tests.support import LOTS, ORDER, VALUES

HEAD = "lot,item,quantity,notified,invoice"
FIRST, SECOND = "PV/26-27/0001", "PV/26-27/0002"
REPEAT = Lot("01", "E1", Decimal(10), date(2017, 6, 5), invoice="INV/1")


def said(pvc, kind, *more):
    """The text of the one doubt."""
    (doubt,) = pvc.json("statement", "PO/1", *more)["doubts"]
    assert doubt["kind"] == kind
    return doubt["text"]


def found(pattern, text):
    match = re.search(pattern, text)
    assert match, text
    return match.groups()


def owed(pvc, *more):
    """The next statement's variation, once no doubt is left."""
    draft = pvc.json("statement", "PO/1", *more)
    assert draft["doubts"] == []
    return float(draft["variation"])


def put(pvc, lot="1", **cells):
    pvc.lots(f"lot,item,{','.join(cells)}\n{lot},E1," + ",".join(f'"{each}"' for each in cells.values()))


def reorder(pvc, old, new, item=""):
    pvc("import-contract", pvc.file("order.toml", ORDER.format(top="", terms="", item=item).replace(old, new)))


def delete(pvc, lot, *more):
    pvc("delete-lots", "PO/1", "--lot", f"E1={lot}", *more)


def test_value(order):
    order.store({"wpi-2011-hsd": {"2017-05": 1100}})
    assert "1,100 for May 2017" in said(order, "value")
    order.store({"wpi-2011-hsd": {"2017-05": 110}})
    assert owed(order) == 800 - 200


@pytest.mark.parametrize("issued", [False, True])
def test_repeat(order, issued):
    edit_lots(order.books, [REPEAT])
    if issued:
        order.issue()
    delete(order, *found(r"Lot E1 · (\S+) \(like", said(order, "repeat")))
    assert owed(order) == (-800 if issued else 800 - 200)


def test_repeat_that_copies_an_outside_claim(order):
    put(order, claimed=300)
    edit_lots(order.books, [REPEAT._replace(claimed=Decimal(300))])
    text = said(order, "repeat")
    delete(order, *found(r"Lot E1 · (\S+) \(like", text), *(["--mistake"] if "mistake" in text else []))
    assert owed(order) == 800 - 300 - 200


@pytest.mark.parametrize(("claimed", "left"), [("", 0), ("300", 800 - 300), ("settled", 0)])
@pytest.mark.parametrize("invoice", ["INV/9", ""])
def test_changed_delivery(order, invoice, claimed, left):
    put(order, claimed=claimed)
    order.issue(*(["--lot", "E1=2"] if claimed else []))
    put(order, quantity=2, notified="2017-08-05", invoice=invoice)
    text = said(order, "changed")
    assert "put the old lot back as it was, and enter the new one under another number" in text
    quantity, day = found(r"(?:was|for) (\d+) on (\d+ \w+ \d+)", text)
    put(order, quantity=quantity, notified=day, invoice="INV/1")
    put(order, "3", quantity=2, notified="2017-08-05", invoice=invoice)
    assert owed(order) == left + 2 * 200


def test_changed_delivery_that_brings_an_outside_claim_of_its_own(order):
    put(order, claimed=300)
    new = {"quantity": 2, "notified": "2017-08-05", "invoice": "INV/9", "claimed": 150}
    put(order, **new)
    text = said(order, "changed")
    put(order, quantity=10, notified="2017-06-05", invoice="INV/1", **({"claimed": 300} if "300.00" in text else {}))
    put(order, "3", **new)
    assert owed(order) == (800 - 300) - 200 + (2 * 200 - 150)


def test_changed_price(order):
    order.issue()
    reorder(order, "price = 1000", "price = 1500")
    put(order, "3", quantity=2, notified="2017-08-05", invoice="INV/3")
    text = said(order, "changed")
    assert "belongs in an amendment" in text and "was 1,000.00, now 1,500.00" in text
    order.contract(item="amendment = [{ from = 2017-08-01, price = 1500 }]")
    assert owed(order) == 2 * 300


def test_changed_clause(order):
    order.issue()
    order.store({f"wpi-2011-{name}": VALUES["wpi-2011-hsd"] for name in ("cement", "clay")})
    reorder(order, "erection", "concreting")
    reorder(order, "cw-er-2017-erection", *found(r"was (\S+), now", said(order, "changed")))
    assert owed(order) == 0


@pytest.mark.parametrize("outside", ["", "300", "400"])
def test_changed_outside_claim(order, outside):
    """With 400 claimed outside, the statement's own line is 400 too."""
    put(order, claimed=outside)
    order.issue()
    put(order, claimed=944)
    text = said(order, "changed")
    assert "must not include that statement's own claim" in text
    put(order, claimed=found(r"was (\S+), now", text)[0])
    assert owed(order) == 0


@pytest.mark.parametrize("outside", [0, 300])
def test_changed_to_the_amount_of_a_cancelled_statement(order, outside):
    put(order, claimed=outside or "")
    order("cancel", order.issue()["number"], "--reason", "Wrong address")
    put(order, claimed=800)
    text = said(order, "changed")
    assert "put back what the lot had before" in text
    put(order, claimed=found(r"was (\S+), now", text)[0])
    assert owed(order) == 800 - outside - 200


def test_no_due(order):
    put(order, due="2017-06-30")
    put(order, *found(r"Lot E1 · (\d)", said(order, "no-due")), due="2017-06-30")
    assert owed(order) == 15 * 80


def test_schedule(order):
    first = "{ quantity = 12, due = 2017-06-30 }"
    order.contract(item=f"schedule = [{first}]")
    covered, ordered = found(r"covers (\d+) of the (\d+) .* Add it to the delivery schedule", said(order, "schedule"))
    order.contract(item=f"schedule = [{first}, {{ quantity = {int(ordered) - int(covered)}, due = 2017-08-31 }}]")
    assert owed(order) == 12 * 80 - 3 * 40


def test_over_order(order):
    put(order, quantity=100)
    (total,) = found(r"total (\d+), more than the 100 ordered", said(order, "over-order"))
    reorder(order, "quantity = 100", f"quantity = {total}")
    assert owed(order) == 100 * 80 - 200


def test_date(order):
    (ready,) = found(r"E1 · 2 \((.+)\)", said(order, "date", "--date", "2017-06-30"))
    assert order.issue("--strict", date=ready)["variation"] == "600.00"
    put(order, returned=4, returned_on="2017-08-01")
    (returned,) = found(r"before a return on it.*\((.+)\)", said(order, "date", "--date", ready))
    assert order.issue("--strict", date="2017-09-01")["variation"] == "-320.00"
    put(order, quantity=11)
    (deducted,) = found(r"deducts \S+ of ([^.]+)", said(order, "date", "--date", returned))
    assert owed(order, "--date", deducted) == 80


@pytest.mark.parametrize("settled", [False, True])
def test_tax_on_a_statement(order, settled):
    reorder(order, "gst_percent = 18", "gst_percent = 12")
    order.issue()
    put(order, claimed="settled" if settled else "")
    order.contract()
    texts = " ".join(doubt["text"] for doubt in order.json("statement", "PO/1")["doubts"])
    assert "cancel" in texts
    order("cancel", FIRST, "--reason", "Wrong rate")
    if "reopen" in texts:
        put(order, claimed="")
    assert (owed(order), order.issue()["tax"]) == (800 - 200, "108.00")


@pytest.mark.parametrize(("rate", "tax"), [(12, "24.00"), (18, "54.00")])
def test_tax_on_an_outside_claim(order, rate, tax):
    """The tax is that on 500 at the lot's rate, less 18% of 200."""
    reorder(order, "gst_percent = 18", "gst_percent = 12")
    put(order, claimed=300)
    order.contract()
    assert "give the lot its own GST rate" in said(order, "tax")
    put(order, gst_percent=rate)
    assert (owed(order), order.issue()["tax"]) == (800 - 300 - 200, tax)


@pytest.fixture
def restore(order):
    """Call it to go back to the last backup, which at first has both lots and no statement."""
    order("backup", backup := order.folder / "a.pvcbak")
    return lambda: order("restore", backup)


def say_sent(pvc, *numbers):
    """Does as each doubt about these statements says."""
    for text in (doubt["text"] for doubt in pvc.json("statement", "PO/1")["doubts"]):
        for lot, amount in re.findall(r"E1 · (\d) \((\S+)\)", text) if text.startswith(numbers) else ():
            if "enter the lot again with the sum in brackets as claimed before, and then delete it" in text:
                pvc.lots(f'{HEAD},claimed\n{LOTS.splitlines()[int(lot)]},"{amount}"')
                delete(pvc, lot)
            else:
                assert "type the sum in brackets on the lot, as claimed before" in text
                put(pvc, lot, claimed=amount)


@pytest.mark.parametrize("outside", ["", "300"])
def test_restored(order, restore, outside):
    put(order, claimed=outside)
    order.issue()
    put(order, quantity=12)
    order.issue()
    restore()
    say_sent(order, FIRST, SECOND)
    assert "it was for 12" in said(order, "restored")
    put(order, quantity=13)
    assert owed(order) == 80


def test_restored_where_only_the_first_was_sent(order, restore):
    order.issue()
    put(order, quantity=12)
    order.issue()
    restore()
    put(order, quantity=12)
    say_sent(order, FIRST)
    assert order.json("statement", "PO/1")["variation"] == "160.00"


def test_restored_claim_on_a_lot_that_is_settled_since(order, restore):
    order.issue("--lot", "E1=1")
    restore()
    put(order, claimed="settled")
    assert "then close it again" in said(order, "restored")
    count_as_sent(order.books, 1, FIRST, [LotKey("E1", "1")])
    put(order, quantity=11)
    assert owed(order) == -200
    delete(order, 1)
    assert owed(order) == -800 - 200


def test_a_tick_for_a_lot_that_is_not_there_does_not_hold_once_it_is(order, restore):
    put(order, "3", quantity=2, notified="2017-08-05")
    order.issue("--lot", "E1=3")
    restore()
    assert "enter the lot again" in said(order, "restored")
    order.issue()
    put(order, "3", quantity=2, notified="2017-08-05")
    assert "E1 · 3 (400.00)" in said(order, "restored")


def test_restored_credit_for_an_item_that_was_at_a_fixed_price(order, restore):
    order.issue()
    reorder(order, 'clause = "cw-er-2017-erection"', "fixed_price = true")
    order("backup", order.folder / "a.pvcbak")
    order.issue()
    restore()
    say_sent(order, SECOND)
    order.contract()
    assert owed(order) == 800 - 200


def test_restored_credit_for_a_deleted_lot(order, restore):
    order.issue()
    delete(order, 1)
    order("backup", order.folder / "a.pvcbak")
    order.issue()
    restore()
    say_sent(order, SECOND)
    assert owed(order) == 0


def test_restored_claim_on_a_lot_that_is_deleted_again(order, restore):
    order.issue()
    delete(order, 1)
    restore()
    delete(order, 1)
    say_sent(order, FIRST)
    assert owed(order) == -800


def test_restored_difference_that_has_since_been_undone(order, restore):
    order.issue()
    order("backup", order.folder / "a.pvcbak")
    put(order, quantity=12)
    order.issue()
    put(order, quantity=10)
    restore()
    say_sent(order, SECOND)
    assert "it was for 12" in said(order, "restored")
    assert order.issue()["variation"] == "-160.00"
