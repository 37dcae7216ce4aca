"""Ordinary events on a steel order. 100 MT, ready on 5 Oct 2018, come to 9,59,877.00 on the published indices."""

from dataclasses import replace
from decimal import Decimal

import pytest

from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.contracts.lot_filter import sums
from tests.support import ROOT, pdf_text

STEEL = (ROOT / "tests" / "cases" / "orders" / "steel.toml").read_text(encoding="utf-8")
HEAD = "lot,item,quantity,notified,invoice,invoice_date"
LOT = "1,S1,100,2018-10-05,I/1,2018-10-09"
SCHEDULE = "\nschedule = [{}]"


class Steel:
    def __init__(self, pvc):
        self.pvc = pvc
        self.order()

    def order(self, top="", item="", **changed):
        lines = [line for line in STEEL.splitlines() if line.partition(" =")[0] not in changed]
        at_top = {key: changed.pop(key) for key in ("number", "gst_percent", "tender_due") if key in changed}
        top, item = (
            "\n".join([text, *(f"{k} = {v}" for k, v in keys.items() if v)])
            for text, keys in ((top, at_top), (item, changed))
        )
        return self.pvc("import-contract", self.pvc.file("steel.toml", "\n".join([top, *lines, item])))

    def lots(self, *rows, more=""):
        return self.pvc.lots("\n".join([HEAD + more, *rows]), "K")

    def issue(self, *more):
        return self.pvc.issue(*more, number="K")

    def next(self):
        """The next statement's variation, and its kinds of doubt."""
        draft = self.pvc.json("statement", "K")
        return draft["variation"], sorted({doubt["kind"] for doubt in draft["doubts"]})

    def pages(self):
        path = self.pvc.folder / "next.pdf"
        self.pvc("statement", "K", "--pdf", path)
        assert self.pvc.json("verify", path)["pages"] == "match"
        return " ".join(pdf_text(path).split())

    def totals(self):
        """Due, claimed and to claim, which the header and the footer must agree on."""
        ledger = contracts.ledger(self.pvc.books, 1)
        header, footer = balance_of(ledger), sums(ledger)
        assert (header.due, header.to_claim) == (footer.amount, footer.owed)
        return header.due, header.claimed, header.to_claim


@pytest.fixture
def steel(published):
    return Steel(published)


@pytest.mark.parametrize("claimed", ["settled", "800000"])
@pytest.mark.parametrize("column", ["", ",claimed"])
def test_a_new_delivery_under_the_number_of_a_lot_claimed_outside_is_questioned(steel, claimed, column):
    steel.lots(f"{LOT},{claimed}", more=",claimed")
    said = steel.lots("1,S1,40,2019-10-05,I/77,2019-10-09" + column[:1], more=column).err
    assert "another invoice" in said and steel.next()[1] == ["changed"]


def test_deleting_a_lot_takes_back_what_was_claimed_outside_too(steel):
    steel.lots(f"{LOT},1000000", more=",claimed")
    assert steel.issue()["variation"] == "-40123.00"
    assert "₹ 9,59,877.00 less" in steel.pvc("delete-lots", "K", "--lot", "S1=1").err
    assert steel.next() == ("-959877.00", [])
    assert steel.totals() == (0, 959877, -959877)
    assert "Invoice I/1 dated 9 Oct 2018. Withdrawn" in steel.pages()
    steel.issue()
    assert steel.totals() == (0, 0, 0)


@pytest.mark.parametrize(("option", "variation"), [((), "-800000.00"), (("--mistake",), "0.00")])
def test_an_outside_claim_is_taken_back_unless_it_was_a_mistake(steel, option, variation):
    steel.lots(f"{LOT},800000", more=",claimed")
    steel.pvc("delete-lots", "K", "--lot", "S1=1", *option)
    assert steel.next() == (variation, [])
    assert option or "8,00,000.00 was claimed earlier" in steel.pages()


def test_deleting_is_refused_by_name_and_changes_nothing(steel):
    steel.lots(LOT)
    steel.issue()
    assert "no lot 9 of item S1" in steel.pvc.refused("delete-lots", "K", "--lot", "S1=1", "--lot", "S1=9")
    assert "is on PV/26-27/0001" in steel.pvc.refused("delete-lots", "K", "--lot", "S1=1", "--mistake")


def test_an_outside_claim_keeps_its_rate_of_tax(steel):
    steel.order(gst_percent=12)
    steel.lots(f"{LOT},800000", more=",claimed")
    steel.order()
    assert (steel.pvc.json("statement", "K")["tax"], steel.next()[1]) == ("19185.24", ["tax"])
    steel.pages()


def test_an_outside_claim_keeps_its_price(steel):
    steel.lots(f"{LOT},800000", more=",claimed")
    steel.order(price=75000)
    assert steel.next()[1] == ["changed"]


def test_an_item_that_becomes_fixed_gives_its_claims_back(steel):
    steel.lots(LOT)
    steel.issue()
    assert "₹ 9,59,877.00 less" in steel.order(clause=None, fixed_price="true").err
    assert steel.next() == ("-959877.00", [])
    assert "now at a fixed price" in steel.pages()


def test_a_settled_lot_stays_in_every_total(steel):
    steel.lots(f"{LOT},100000", "2,S1,100,2018-10-05,I/2,,settled", more=",claimed")
    steel.issue()
    steel.lots(f"{LOT},settled", "3,S1,100,2018-10-05,I/3,,", more=",claimed")
    assert steel.totals() == (2 * 959877, 959877, 959877)
    assert "₹ 19,19,754.00" in steel.pages() and "leaves out 1 lot closed" in steel.pages()
    steel.lots(f"{LOT},", more=",claimed")
    assert steel.next() == ("959877.00", [])


@pytest.mark.parametrize("written", ["159877", "159877.40", "959877"])
def test_our_own_claim_in_the_register_counts_once(steel, written):
    steel.lots(f"{LOT},800000", more=",claimed")
    steel.issue()
    file = steel.pvc.file("may.csv", f"{HEAD},claimed\n{LOT},{written}")
    assert "counts once" in steel.pvc("import-lots", "K", file, "--strict").err
    assert steel.next() == ("0.00", []) and steel.totals()[1] == 959877


@pytest.mark.parametrize(("reference", "result"), [("", ("0.00", ["changed"])), ("PV/26-27/0001", ("959877.00", []))])
def test_the_amount_of_a_cancelled_statement_is_questioned_unless_the_row_names_it(steel, reference, result):
    steel.lots(LOT)
    steel.pvc("cancel", steel.issue()["number"], "--reason", "Wrong address")
    steel.lots(f"{LOT},959877,{reference}", more=",claimed,claimed_ref")
    assert steel.next() == result


def test_a_restore_carries_a_cancellation_over(steel):
    steel.lots(LOT.replace("100", "110"))
    steel.issue()
    steel.pvc("backup", backup := steel.pvc.folder / "a.pvcbak")
    steel.pvc("cancel", "PV/26-27/0001", "--reason", "It was 100 MT")
    steel.lots(LOT)
    steel.issue()
    assert "still holds" in steel.pvc("restore", backup).err
    steel.lots(LOT)
    (doubt,) = steel.pvc.json("statement", "K")["doubts"]
    assert "type the sum in brackets" in doubt["text"] and "(9,59,877.00)" in doubt["text"]
    steel.lots(f"{LOT},959877", more=",claimed")
    assert steel.next() == ("0.00", [])


def test_a_restore_knows_a_contract_whose_number_has_changed(steel):
    steel.lots(LOT)
    steel.pvc("backup", backup := steel.pvc.folder / "a.pvcbak")
    ledger = contracts.ledger(steel.pvc.books, 1)
    contracts.change(steel.pvc.books, ledger, ledger.contract, replace(ledger.contract, number="PO 55"))
    steel.pvc.issue(number="PO 55")
    steel.pvc("restore", backup)
    assert steel.next()[1] == ["restored"]


FIRST = "{ quantity = 100, due = 2017-09-30 }"


@pytest.mark.parametrize(
    ("top", "schedule", "lots", "result"),
    [
        ("", FIRST[:-1] + ", extended_to = 2018-04-30 }", ["1,S1,100,2018-04-10,,,2017-09-30,"], ("642352.00", [])),
        ("due = 2017-09-30\nextended_to = 2018-04-30", "", ["1,S1,100,2018-04-10,,,2017-09-30,"], ("642352.00", [])),
        ("due = 2017-09-30\nextended_to = 2018-04-30", FIRST, ["1,S1,100,2018-04-10,,,,"], ("642352.00", [])),
        ("due = 2017-12-31\nextended_to = 2018-04-30", FIRST, ["1,S1,100,2018-04-10,,,,"], ("55134.00", [])),
        (
            "due = 2017-12-31\nextended_to = 2018-04-30\nextends_all = true",
            FIRST,
            ["1,S1,100,2018-04-10,,,,"],
            ("642352.00", []),
        ),
        ("due = 2017-09-30\nextended_to = 2018-12-31", "", [f"{LOT},2017-09-30,2017-08-31"], ("959877.00", [])),
        ("due = 2017-09-30", "", [f"{LOT},,"], ("55134.00", [])),
        ("", "", [f"{LOT},2018-12-31,2017-09-30"], ("959877.00", [])),
        ("", FIRST, [f"{LOT},,", "2,S1,100,2018-10-05,I/2,,,"], ("110268.00", ["schedule"])),
    ],
)
def test_due_dates_and_extensions(steel, top, schedule, lots, result):
    steel.order(top, SCHEDULE.format(schedule) if schedule else "")
    steel.lots(*lots, more=",due,extended_to")
    assert steel.next() == result
    steel.pages()


def test_an_extension_moves_only_the_parts_that_were_due_before_it(steel):
    steel.order(item=SCHEDULE.format(FIRST + ", { quantity = 300, due = 2018-10-31 }"))
    steel.lots("1,S1,90,2017-09-05,I/1,,", "2,S1,200,2018-10-05,I/2,,2017-12-31", more=",extended_to")
    assert steel.pvc.json("statement", "K")["lines"][1]["amount"] == "1846568.80"


def test_an_order_with_no_due_date_is_noted_and_goes_ahead(steel):
    steel.lots(LOT)
    assert "No lot has a due date" in steel.pvc("statement", "K", "--strict", "--issue").err
    steel.lots("2,S1,10,2018-10-05,I/2,")
    assert "No lot has a due date" not in steel.pvc("statement", "K").err


def test_an_amendment_skips_the_stages_before_its_base(steel):
    amended = "amendment = [{ from = 2018-01-01, price = 7000, base_date = 2018-01-01 }]"
    steel.order(item=amended, tender_due="2016-04-15", clause='"cw-er-2005-concreting"', price=6450, quantity=1000)
    steel.lots("1,S1,1000,2018-10-05,I/1,")
    assert steel.next() == ("273640.00", [])
    steel.pages()


def test_a_lot_that_was_due_before_its_amendments_base_gains_nothing(steel):
    steel.order(item="amendment = [{ from = 2019-01-01, price = 75000, base_date = 2019-01-01 }]")
    steel.lots("1,S1,100,2019-02-10,I/1,,2018-09-30", more=",due")
    assert steel.issue("--pdf", steel.pvc.folder / "a.pdf")["lines"][0]["amount"] == "0.00"
    assert "so taken as due 1 Jan 2019" in " ".join(pdf_text(steel.pvc.folder / "a.pdf").split())


def test_two_trucks_and_a_bill_by_value_raise_no_doubt(steel):
    work = '\n[[item]]\ncode = "W"\nby_value = true\nclause = "cw-er-2017-erection"'
    steel.order(item=SCHEDULE.format("{ quantity = 400, due = 2018-12-31 }") + work)
    trucks = (f"{n},S1,20,2018-10-05,I/1,,2018-10-0{n + 6}," for n in (1, 2))
    steel.lots(*trucks, "1,W,,2018-10-05,I/2,,,50000", more=",despatched,value")
    assert steel.next()[1] == []


RETURNS = ",returned,returned_on,returned_ref"


def test_a_return_is_credited_with_its_reason(steel):
    steel.lots(LOT)
    steel.issue()
    steel.lots(f"{LOT},30,2018-11-02,CN/4", more=RETURNS)
    (line,) = steel.pvc.json("statement", "K")["lines"]
    assert (line["quantity"], line["returned"], line["due"], line["amount"]) == ("70", "30", "671913.90", "-287963.10")
    pages = steel.pages()
    assert "Delivered 100, less 30 returned on 2 Nov 2018 (CN/4): 70 priced" in pages and "30 MT came back" in pages
    steel.lots(f"{LOT},30; 70,2018-11-02,CN/4; CN/5", more=RETURNS)
    assert steel.next() == ("-959877.00", [])
    exported = steel.pvc.file("again.csv", steel.pvc("export-lots", "K").out)
    assert "0 changed, 1 as they were" in steel.pvc("import-lots", "K", exported, "--strict").out


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("101,,", "more than lot 1 of S1"),
        ("5,2018-10-04,", "dated before lot 1 of S1"),
        (",2018-11-01,", "Give the quantity"),
        ("-5,,", "negative"),
        ("5,never,", "not a date"),
    ],
)
def test_a_faulty_return_is_refused(steel, cells, cause):
    assert cause in steel.pvc.refused("import-lots", "K", steel.pvc.file("a.csv", f"{HEAD}{RETURNS}\n{LOT},{cells}"))


@pytest.mark.parametrize(("returned_on", "late"), [("2018-10-04", 30), ("", 30), ("2018-10-05", 0)])
def test_a_replacement_takes_the_instalment_of_what_it_replaces(steel, returned_on, late):
    """The first instalment's date gives 551.34 a tonne, and the second's 9,598.77."""
    steel.order(item=SCHEDULE.format(FIRST + ", { quantity = 300, due = 2018-10-31 }"))
    steel.lots(f"1,S1,100,2018-01-05,I/1,,30,{returned_on},", "2,S1,50,2018-10-05,I/2,,,,", more=RETURNS)
    first, second = (Decimal(line["amount"]) for line in steel.pvc.json("statement", "K")["lines"])
    assert (first, second) == (70 * Decimal("551.34"), late * Decimal("551.34") + (50 - late) * Decimal("9598.77"))
    steel.pages()
    steel.issue("--lot", "S1=1")
    steel.pages()


def test_a_renumbered_row_does_not_have_its_outside_claim_deducted_twice(steel):
    steel.lots(f"{LOT},100000", more=",claimed")
    steel.lots(f"1A{LOT[1:]},100000", more=",claimed")
    steel.pvc("delete-lots", "K", "--lot", "S1=1")
    assert steel.next()[1] == ["repeat"]
    steel.lots(f"1A{LOT[1:]},", more=",claimed")
    assert steel.next() == ("859877.00", [])


def test_a_return_that_a_restore_lost_is_asked_for_again(steel):
    steel.lots(LOT)
    steel.pvc("backup", backup := steel.pvc.folder / "a.pvcbak")
    steel.lots(f"{LOT},30", more=",returned")
    steel.issue()
    steel.pvc("restore", backup)
    steel.lots(f"{LOT},671913.90", more=",claimed")
    assert steel.next() == ("287963.10", ["restored"])
    steel.lots(f"{LOT},30", more=",returned")
    assert steel.next() == ("0.00", [])


def test_a_register_that_shows_what_is_left_returns_nothing_twice(steel):
    steel.lots(f"{LOT},30,2018-11-02,CN/4", more=RETURNS)
    steel.lots(LOT.replace("100", "70"))
    assert steel.next() == ("671913.90", [])
    steel.lots(f"{LOT},", more=",returned")
    assert steel.next() == ("959877.00", [])


def test_a_lot_that_has_all_come_back_waits_for_no_index(steel):
    steel.lots("1,S1,100,2026-10-05,I/1,,5000,100", more=",claimed,returned")
    assert steel.next() == ("-5000.00", [])


def test_a_settled_lot_stays_settled_when_it_is_deleted_and_imported_again(steel):
    steel.lots(f"{LOT},settled", more=",claimed")
    steel.pvc("delete-lots", "K", "--lot", "S1=1")
    steel.lots(LOT)
    assert steel.next() == ("0.00", [])


def test_a_return_from_a_settled_lot_is_questioned(steel):
    steel.lots(LOT)
    steel.issue()
    steel.lots(f"{LOT},settled,30", more=",claimed,returned")
    assert steel.next() == ("0.00", ["changed"])
    steel.lots(f"{LOT},", more=",claimed")
    assert steel.next() == ("-287963.10", [])
