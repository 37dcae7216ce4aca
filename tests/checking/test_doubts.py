"""Each kind of doubt, through the command. `tests/support.py` has the order's arithmetic."""

import pytest

from pvc_desktop.documents.pdf import pdfium
from tests.support import LOTS, ORDER, VALUES, pdf_text

HEAD = "lot,item,quantity,notified,invoice\n"


def doubts(pvc, *more, number="PO/1"):
    return [(each["kind"], each["text"]) for each in pvc.json("statement", number, *more)["doubts"]]


def only(pvc, kind, *more, **which):
    ((found, text),) = doubts(pvc, *more, **which)
    assert found == kind
    return text


def amend(pvc, old, new, *more, **parts):
    text = ORDER.format(**{"top": "", "terms": "", "item": ""} | parts)
    assert old in text
    return pvc("import-contract", pvc.file("order.toml", text.replace(old, new)), *more)


def erection(pvc, day, *more, code=0):
    return pvc.calc("cw-er-2017-erection", 1000, "2017-05-10", day, *more, code=code)


def test_honest_books_raise_none(order):
    assert doubts(order) == []
    order.issue("--strict")
    order.lots("lot,item,quantity\n1,E1,12\n")
    order.store({"wpi-2011-hsd": {"2017-05": 111}})
    assert doubts(order) == []


def test_the_example_raises_none(substation):
    assert doubts(substation, number="TD/2017/0147") == []


def test_a_dropped_zero_is_questioned_however_far_apart_its_months_are(pvc):
    flat = {"2025-02": 100, "2026-07": 100}
    pvc.store({f"trf-de-{name}": flat for name in ("crgo-conventional", "hr-coil", "insulation", "oil")})
    pvc.store({"cpi-iw-2016": {"2024-12": 140, "2026-05": 140}})
    pvc.store({"trf-de-aluminium-lme": {"2025-02": 245000, "2026-07": 27800}})
    calc = ("calc", "trf-al-de-2015", "--price", 135000, "--base-date", "2025-03-10", "--date", "2026-08-10")
    result = pvc(*calc, "--use", "W=cpi-iw-2016", "--json")
    (doubt,) = result.json["doubts"]
    assert doubt["kind"] == "value" and doubt["text"] in result.err
    assert "2,45,000 for Feb 2025 to 27,800 for Jul 2026" in doubt["text"]
    assert "27,800" in pvc.refused(*calc, "--use", "W=cpi-iw-2016", "--strict", "--pdf", pvc.folder / "a.pdf")
    assert not (pvc.folder / "a.pdf").exists()


def test_a_value_out_of_line_with_both_neighbours_is_questioned_once(order):
    order.store({"wpi-2011-hsd": {"2017-05": 140}})
    text = only(order, "value")
    assert "140 for May 2017, between 100 for Apr 2017 and 95 for Jun 2017" in text
    # 10 × 1000 × (0.22 × 40% + 0.58 × 10%)
    assert "Lot E1 · 1." in text and "₹ 1,460.00" in text


def test_a_lost_point_between_gaps_is_questioned(pvc):
    pvc.store({"cpi-iw-2001": {"2017-04": 200, "2017-10": 204}})
    pvc.store({"wpi-2011-hsd": {"2017-04": 100, "2017-07": 100.25, "2017-10": 10150, "2017-12": 102.75}})
    (doubt,) = erection(pvc, "2017-11-05")["doubts"]
    assert "10,150 for Oct 2017" in doubt["text"] and "decimal point" in doubt["text"]


def test_ordinary_steps_explain_a_doubling(pvc):
    pvc.store({"cpi-iw-2001": {"2017-04": 200, "2019-04": 220}, "wpi-2011-hsd": {"2017-04": 100, "2019-04": 210}})
    assert len(erection(pvc, "2019-05-05")["doubts"]) == 1
    pvc.store({"wpi-2011-hsd": {"2017-12": 130, "2018-08": 170}})
    assert erection(pvc, "2019-05-05")["doubts"] == []


def test_the_publisher_vouches_for_diesel_but_not_for_a_link(published):
    trebled = ("cw-er-2017-erection", 1000, "2020-06-10", "2022-08-10", "--link")
    result = published.calc(*trebled, "cpi-iw-2001")
    diesel = result["stages"][0]["terms"][0]
    assert float(diesel["value"]) > 3 * float(diesel["base_value"]) and result["doubts"] == []
    (doubt,) = published.calc(*trebled, "cpi-iw-2001,factor=28.8")["doubts"]
    assert "link's factor" in doubt["text"]


def test_lots_that_come_back_from_a_spreadsheet_are_repeats(pvc):
    pvc.store(VALUES)
    pvc.contract()
    rows = "{},E1,10,2017-06-05,A/1\n{},E1,5,2017-06-06,A/2\n{},E1,2,2017-06-07,A/3\n"
    pvc.lots(HEAD + rows.format("1.10", "Lot-01", "3"))
    pvc.issue()
    assert "claimed twice" in pvc.lots(HEAD + rows.format("1.1", "Lot-1", "Lot 3")).err
    text = only(pvc, "repeat")
    assert all(
        f"E1 · {new} (like E1 · {old})" in text for new, old in (("1.1", "1.10"), ("Lot-1", "Lot-01"), ("Lot 3", "3"))
    )
    assert "₹ 1,360.00" in text
    assert "claimed twice" in pvc.refused("statement", "PO/1", "--issue", "--strict")


@pytest.mark.parametrize(
    ("one", "other", "repeated"),
    [
        ("1.10", "1.1", True),
        ("Lot 3", "3", True),
        ("L-07", "l7", True),
        ("1", "2", False),
        ("10", "1", False),
        ("1.11", "11.1", False),
    ],
)
def test_with_no_invoice_the_numbers_must_be_alike(order, one, other, repeated):
    order.lots(f"{HEAD}{one},E1,3,2017-06-09,\n{other},E1,3,2017-06-09,\n")
    assert [kind for kind, _ in doubts(order)] == ["repeat"] * repeated


def test_a_contract_under_another_spelling_repeats_its_lots(order):
    order.issue()
    assert "already a contract PO/1" in amend(order, '"PO/1"', '"po/1"').err
    order.lots(LOTS, "po/1")
    assert "like E1 · 1 of contract PO/1" in only(order, "repeat", number="po/1")


def item(code, price=1000):
    return f'[[item]]\ncode = "{code}"\nprice = {price}\nclause = "cw-er-2017-erection"\n'


def test_an_item_under_another_spelling_repeats_its_lots(order):
    assert "e1 looks like E1" in order.contract(item=item("e1")).err
    order.lots(LOTS.replace("E1", "e1"))
    assert "e1 · 1 (like E1 · 1)" in only(order, "repeat")


def test_one_invoice_for_several_items_is_no_repeat(order):
    assert not order.contract(item=item("1.11") + item("11.1", 900) + item("E2")).err
    order.lots(HEAD + "".join(f"1,{code},10,2017-06-05,INV/1\n" for code in ("1.11", "11.1", "E2")))
    assert doubts(order) == []


def test_a_new_delivery_under_an_old_number_is_questioned(order):
    order.issue()
    next_year = order.file("next.csv", HEAD + "1,E1,2,2017-08-05,INV/9\n")
    assert "another invoice" in order.refused("import-lots", "PO/1", next_year, "--strict")
    assert "₹ 400.00 less, before GST" in order("import-lots", "PO/1", next_year).err
    assert "E1 · 1 (was INV/1, now INV/9; the claim was for 10 on 5 Jun 2017)" in only(order, "changed")


def test_an_invoice_that_is_filled_in_later_is_no_change(order):
    order.lots(HEAD + "3,E1,1,2017-06-09,\n")
    order.issue()
    order.lots("lot,item,invoice\n3,E1,INV/3\n")
    assert doubts(order) == []


def test_a_raised_price_says_its_amount_and_is_questioned(order):
    order.issue()
    raised = order.file("raised.toml", ORDER.format(top="", terms="", item="").replace("1000", "1500"))
    assert "₹ 300.00 more" in order.refused("import-contract", raised, "--strict")
    assert "2 claimed lots of PO/1 (E1 · 1 and E1 · 2): ₹ 300.00 more" in order("import-contract", raised).err
    assert "was 1,000.00, now 1,500.00" in only(order, "changed")


def test_a_price_amended_for_later_lots_is_no_change(order):
    order.issue()
    assert not order.contract(item="[[item.amendment]]\nfrom = 2017-08-01\nprice = 1500").err
    assert doubts(order) == []


def test_swapped_codes_are_questioned(order):
    order.store({"wpi-2011-basic-metals": {"2017-04": 100, "2017-05": 100, "2017-06": 100}})
    order.issue()
    amend(order, "cw-er-2017-erection", "cw-er-2017-steel")
    assert "was cw-er-2017-erection, now cw-er-2017-steel" in only(order, "changed")


def test_a_register_that_changes_what_was_claimed_after_a_statement_is_questioned(order):
    order.issue()
    order.lots("lot,item,claimed\n1,E1,750\n")
    assert "must not include" in only(order, "changed")


def test_a_lot_with_no_due_date_among_others(order):
    order.lots("lot,item,due\n1,E1,2017-06-30\n")
    assert "Lot E1 · 2." in only(order, "no-due")
    assert doubts(order, "--lot", "E1=1") == []


def test_lots_beyond_the_order(order):
    order.lots(HEAD + "3,E1,90,2017-06-09,INV/3\n")
    text = only(order, "over-order")
    assert "total 105, more than the 100 ordered" in text and "E1 · 3" in text and "₹ 400.00" in text


@pytest.mark.parametrize("damaged", [False, True])
def test_a_restore_names_what_it_drops_and_its_lots_are_questioned(order, damaged):
    order("backup", backup := order.folder / "before.pvcbak")
    order.issue()
    if damaged:
        order.path.write_bytes(b"rubbish")
    assert "drops PV/26-27/0001" in order("restore", backup).err
    assert "PV/26-27/0001 claimed for this" in only(order, "restored")
    order("restore", backup)
    assert "E1 · 1 (800.00) and E1 · 2 (−200.00)" in only(order, "restored")
    order.lots("lot,item,claimed,claimed_ref\n1,E1,800,PV/26-27/0001\n")
    assert [line["lot"] for line in order.issue()["lines"]] == ["2"]
    order.lots("lot,item,quantity\n1,E1,11\n2,E1,6\n")
    assert doubts(order) == []


def test_a_restore_names_a_dropped_cancellation_and_forgets_a_cancelled_claim(order):
    order("backup", empty := order.folder / "empty.pvcbak")
    order.issue()
    order("backup", issued := order.folder / "issued.pvcbak")
    order("cancel", "PV/26-27/0001", "--reason", "wrong")
    order("backup", cancelled := order.folder / "cancelled.pvcbak")
    assert "cancellation of PV/26-27/0001" in order("restore", issued).err
    assert not order("restore", cancelled).err
    order("restore", empty)
    assert doubts(order) == []


def test_a_changed_rate_is_questioned(order):
    order.issue()
    amend(order, "gst_percent = 18", "gst_percent = 12")
    assert "taxed at 18%, and the contract now gives 12%" in only(order, "tax")


def test_a_statement_dated_before_its_lot_or_what_it_deducts(order):
    assert "E1 · 2 (5 Jul 2017)" in only(order, "date", "--date", "2017-07-01")
    order.issue(date="2026-04-05")
    order.lots("lot,item,quantity\n1,E1,5\n")
    assert "dated 30 Mar 2026, and deducts PV/26-27/0001 of 5 Apr 2026" in only(order, "date", "--date", "2026-03-30")


def test_doubts_are_not_printed_for_the_purchaser(order):
    order.lots(HEAD + "3,E1,90,2017-06-09,INV/3\n")
    assert order.issue("--pdf", pdf := order.folder / "a.pdf")["doubts"]
    assert "more than the 100" not in pdf_text(pdf)
    assert b"doubt" not in pdfium.attachment(pdf.read_bytes(), "pvc-statement.json")


def test_a_source_that_names_the_publisher_does_not_vouch_for_a_lost_point(order):
    source = '"WPI 2011-12, release to Mar 2026"'
    rows = "".join(
        f"wpi-2011-hsd,2017-0{month},{value},{source}\n" for month, value in ((4, 100.5), (5, 11), (6, 95.5))
    )
    order("import-indices", order.file("edited.csv", "series,month,value,source\n" + rows), "--accept")
    assert "11 for May 2017" in only(order, "value")


def test_a_reused_number_with_no_invoice_is_questioned_but_a_corrected_date_is_not(order):
    order.issue()
    order.lots("lot,item,notified\n2,E1,2017-08-05\n")
    assert doubts(order) == []
    order.lots(HEAD + "1,E1,2,2017-08-05,\n")
    assert "was 10 on 5 Jun 2017, now 2 on 5 Aug 2017" in only(order, "changed")


@pytest.mark.parametrize("noted", ["", "9"])
def test_a_dropped_claim_stands_until_its_own_amount_is_recorded(order, noted):
    order("backup", backup := order.folder / "before.pvcbak")
    order.issue("--lot", "E1=1")
    order("restore", backup)
    order.lots(f"lot,item,claimed,claimed_ref\n1,E1,{noted},PV/26-27/0001\n")
    assert "E1 · 1 (800.00)" in only(order, "restored")


def test_the_due_date_of_an_item_at_a_fixed_price_asks_nothing_of_the_others(order):
    order.contract(item='[[item]]\ncode = "F"\nfixed_price = true')
    order.lots("lot,item,quantity,notified,due\n1,F,1,2017-06-05,2017-06-30\n")
    assert doubts(order) == []


def test_the_sum_to_record_after_a_restore_includes_what_was_claimed_outside(order):
    order.lots("lot,item,claimed\n1,E1,300\n")
    order("backup", backup := order.folder / "before.pvcbak")
    order.issue("--lot", "E1=1")
    order("restore", backup)
    for typed in (300, 500):
        order.lots(f"lot,item,claimed\n1,E1,{typed}\n")
        assert "E1 · 1 (800.00)" in only(order, "restored")
    order.lots("lot,item,claimed\n1,E1,800\n")
    assert doubts(order) == []
