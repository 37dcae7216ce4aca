"""Tax, rounding, chained changeovers, renewals, and what a later statement says of an earlier one."""

import openpyxl
import pytest

from tests.pricing.samples import amounts, order_toml, prices_of
from tests.support import CABLE, ORDER, ROOT, pdf_text

STEEL = """
number = "ST/1"
tender_due = 2017-05-31
gst_percent = {}
[[item]]
code = "S1"
price = 68500
clause = "cw-er-2017-steel"
"""


def printed(pvc, number="PO/1", *more):
    pvc("statement", number, "--pdf", pdf := pvc.folder / "draft.pdf", *more)
    assert pvc.json("verify", pdf)["arithmetic"] == "agrees"
    return pdf_text(pdf)


def test_a_claimed_lot_keeps_its_rate_until_its_statement_is_cancelled(real):
    real("import-contract", real.file("c.toml", STEEL.format(12)))
    real.lots("lot,item,quantity,notified\n1,S1,31.4,2018-10-05\n", "ST/1")
    real.issue(number="ST/1")
    real("import-contract", real.file("c.toml", STEEL.format(18)))
    real.lots("lot,item,quantity\n1,S1,15.7\n", "ST/1")
    credit = real.json("statement", "ST/1")
    assert (credit["variation"], credit["tax"]) == ("-150700.69", "-18084.08")
    assert [doubt["kind"] for doubt in credit["doubts"]] == ["tax"]
    real("cancel", "PV/26-27/0001", "--reason", "wrong rate")
    assert real.json("statement", "ST/1")["tax"] == "27126.12"


def test_lots_of_the_first_release_learn_their_rate_from_their_statements(pvc):
    pvc("restore", ROOT / "tests" / "released" / "1" / "rules.pvcbak")
    pvc.lots("lot,item,quantity\n1,A,22\n2,A,6\n", "GST")
    # 800.00 more on the lot first claimed at 12%, and 80.00 on the one at 18%.
    assert pvc.json("statement", "GST")["tax"] == "110.40"
    assert "The quantity was 12." in printed(pvc, "GST")
    assert pvc.json("statement", "PAISE")["variation"] == "-95000.00"


def test_a_lots_rate_wins_over_its_items_and_each_rate_is_rounded_apart(order):
    order.contract(top='gst_kind = "union-territory"', item="gst_percent = 5")
    order.lots("lot,item,quantity,gst_percent\n1,E1,10.003,12\n2,E1,5.005,\n")
    # 6% of 800.24 is 48.01, and 2.5% of −200.20 is −5.01. Each is charged twice.
    assert order.json("statement", "PO/1")["tax"] == "86.00"
    text = printed(order)
    assert "UTGST 6% on 800.24 48.01" in text and "CGST 2.5% on −200.20 −5.01" in text and "SGST" not in text


@pytest.mark.parametrize(
    ("day", "variation"), [("2017-05-20", "0.00"), ("2017-06-05", "475000.00"), ("2017-07-05", "-285000.00")]
)
def test_whole_rupees_round_the_change_of_a_price_that_has_paise(day, variation):
    """8% of 68.50 is 5.48, and −4% is −2.74."""
    text = order_toml(terms="price_places = 0").replace("1000", "68.50")
    assert amounts(prices_of(text, f"lot,item,quantity,notified\n1,E1,95000,{day}\n")) == [variation]


def metals(pvc, name, fixed, then=None, code=0):
    text = (
        f'id = "{name}"\ntitle = "{name}"\nfixed = {fixed}\n[[term]]\nsymbol = "M"\nseries = "wpi-2011-basic-metals"\n'
    )
    text += f"weight = {100 - fixed}\nbase_lag = 1\nlag = 1\n"
    if then:
        text += '[changeover]\nclause = "{0}"\nfor_dates_from = {1}-03-01\nmonth = "{1}-01"'.format(*then)
    return pvc("import-clause", pvc.file("clause.toml", text), code=code)


def test_automatic_changeovers_chain_and_a_circle_is_refused(real):
    metals(real, "third", 80)
    metals(real, "second", 20, ("third", 2020))
    metals(real, "first", 30, ("second", 2018))
    result = real.calc("first", 100000, "2017-05-15", "2022-05-15", "--pdf", real.folder / "a.pdf")
    assert (result["price"], [stage["clause"] for stage in result["stages"]]) == (
        "117502.24",
        ["first", "second", "third"],
    )
    assert real.json("verify", real.folder / "a.pdf")["total"] == "117502.24"
    assert "circle: third to first to second to third" in metals(real, "third", 80, ("first", 2022), code=1).err


COPPER = '[[term]]\nsymbol = "Cu"\nseries = "gis-copper"\n{}\nbase_lag = 1\nlag = 1\n'


def test_a_term_with_a_factor_of_nothing_needs_no_values_and_is_not_printed(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE + COPPER.format("weight = 0.1")))
    pvc.store({"cable-aluminium": {"2024-04": 200000, "2024-07": 210000}})
    asked = ("xlpe-cable", 100000, "2024-05-10", "2024-08-15")
    assert pvc.calc(*asked, code=3)["missing"][0]["series"] == "gis-copper"
    assert pvc.calc(*asked, "--weight", "Cu=0", "--pdf", pvc.folder / "a.pdf")["price"] == "104250.00"
    assert "Copper" not in pdf_text(pvc.folder / "a.pdf")


def test_a_factor_that_differs_by_item_is_never_taken_as_nothing(pvc):
    pvc("import-clause", pvc.file("cable.toml", CABLE + COPPER.format("per_item = true")))
    assert "per_item = true" in pvc("export-clause", "xlpe-cable").out
    message = pvc.refused("calc", "xlpe-cable", "--price", 1, "--base-date", "2024-05-10", "--date", "2024-08-15")
    assert "needs this item's factor for Cu" in message


LIFT = """
number = "AMC"
base_date = 2001-01-01
gst_percent = 18
[[item]]
code = "L"
price = 1000
clause = "elevator-ncm-2001"
"""


@pytest.fixture
def lift(pvc):
    """15 + 75 W + 10 FP. Labour rises 10% a year and fuel not at all, so each year's price rises 7.5%."""
    pvc.store({"wpi-1993-fuel-power": dict.fromkeys(("2000-07", "2001-07", "2002-07"), 200)})
    pvc.store({"cpi-iw-1982": {"2000-07": 400, "2002-07": 484}})
    pvc.store({"cpi-iw-1982": {"2001-07": 440}}, "provisional")
    pvc("import-contract", pvc.file("lift.toml", LIFT))
    return pvc


def renew(pvc, year):
    return pvc.issue("--renewal", f"L={year}", number="AMC")


def test_renewals_are_issued_in_order(lift):
    assert "First issue that year" in lift.refused("statement", "AMC", "--renewal", "L=3", "--issue")
    lift("import-contract", lift.file("lift.toml", LIFT + "confirmed = { 2 = 1040 }"))
    assert renew(lift, 3)["variation"] == "1118.00"
    assert renew(lift, 2)["variation"] == "1040.00"
    assert "First cancel PV/26-27/0001" in lift.refused("cancel", "PV/26-27/0002", "--reason", "x")
    lift("cancel", "PV/26-27/0001", "--reason", "x")


def test_a_confirmed_price_for_an_issued_year_is_refused(lift):
    renew(lift, 2)
    message = lift.refused("import-contract", lift.file("lift.toml", LIFT + "confirmed = { 2 = 1040 }"))
    assert "was issued at 1,075.00, as PV/26-27/0001" in message


def test_a_year_is_revised_when_its_value_turns_final(lift):
    assert renew(lift, 2)["variation"] == "1075.00"
    lift.store({"cpi-iw-1982": {"2001-07": 448}})
    assert "Revise it" in lift("renewals", "AMC").err
    assert "First issue its revision" in lift.refused("statement", "AMC", "--renewal", "L=3", "--issue")
    text = printed(lift, "AMC", "--renewal", "L=2")
    assert "became final at 448, from 440" in text and "Rise in the price for the year" in text
    revision = renew(lift, 2)
    assert (revision["lines"][0]["due"], revision["variation"], revision["tax"]) == ("1090.00", "15.00", "2.70")
    assert [year["price"] for year in lift.json("renewals", "AMC")["years"][:2]] == ["1000.00", "1090.00"]
    assert "Cancel that" in lift.refused("statement", "AMC", "--renewal", "L=2")


@pytest.mark.parametrize(
    ("lots", "why"),
    [
        ("quantity\n1,E1,12", "The quantity was 10."),
        ("extended_to\n1,E1,2017-06-30", "Delivery was extended from 31 May 2017."),
        ("due\n1,E1,2017-06-30", "The due date was 31 May 2017."),
    ],
)
def test_a_supplementary_line_says_why_it_differs(order, lots, why):
    order.lots("lot,item,due\n1,E1," + ("2017-06-30" if "quantity" in lots else "2017-05-31"))
    order.issue()
    order.lots(f"lot,item,{lots}\n")
    assert why in printed(order)


def test_it_names_the_value_that_became_final_and_the_import_gives_the_amount(order):
    order.store({"cpi-iw-2001": {"2017-05": 219}}, "provisional")
    order.issue()
    # 10 × 1000 × 0.58 × 3/200
    assert "₹ 87.00 more, before GST" in order.store({"cpi-iw-2001": {"2017-05": 222}}).err
    assert "for May 2017 became final at 222, from 219." in printed(order)


def test_a_changed_clause_gives_its_amount(order):
    own = order("export-clause", "cw-er-2017-erection").out.replace('"cw-er-2017-erection"', '"mine"')
    order("import-clause", order.file("mine.toml", own))
    order(
        "import-contract",
        order.file("c.toml", ORDER.format(top="", terms="", item="").replace("cw-er-2017-erection", "mine")),
    )
    order.issue()
    # The variable part falls from 80 to 70, and 600.00 with it to 525.00.
    changed = order.file("mine.toml", own.replace("fixed = 20", "fixed = 30").replace("weight = 58", "weight = 48"))
    assert "₹ 75.00 less" in order.refused("import-clause", changed, "--strict")


def test_a_reissue_says_what_it_replaces_and_the_cancelled_one_is_marked(order):
    order.issue()
    order("cancel", "PV/26-27/0001", "--reason", "Wrong date")
    assert "Replaces PV/26-27/0001, which was cancelled" in printed(order)
    order.issue()
    order.lots("lot,item,quantity\n1,E1,12\n")
    assert "Replaces" not in printed(order)
    again = order.json("export-statement", "PV/26-27/0001", "--xlsx", order.folder / "a.xlsx")
    assert (again["status"], again["reason"]) == ("cancelled", "Wrong date")
    cells = [cell for row in openpyxl.load_workbook(order.folder / "a.xlsx").worksheets[0].values for cell in row]
    assert "CANCELLED" in cells and "Wrong date" in cells


def test_a_slip_in_an_issued_renewal_gives_its_amount_and_is_questioned(lift):
    renew(lift, 2)
    slipped = lift.file("lift.toml", LIFT.replace("price = 1000", "price = 100").replace("= 18", "= 12"))
    assert "(L · Year 2): ₹ 967.50 less" in lift("import-contract", slipped).err
    assert [d["kind"] for d in lift.json("statement", "AMC", "--renewal", "L=2")["doubts"]] == ["changed", "tax"]


def test_an_extension_of_one_instalment_is_named(order):
    schedule = "schedule = [{{ quantity = 4, due = 2017-05-31{} }}, {{ quantity = 96, due = 2017-08-31 }}]"
    order.contract(item=schedule.format(""))
    order.issue()
    order.contract(item=schedule.format(", extended_to = 2017-06-30"))
    assert "Part of it is extended to 30 Jun 2017. It came to 480.00" in printed(order)


def test_a_lot_due_before_an_amendments_own_base_is_priced_at_that_base():
    amended = "amendment = [{ from = 2017-07-01, price = 1100, base_date = 2017-06-20 }]"
    text = order_toml(item=f"schedule = [{{ quantity = 100, due = 2017-06-10 }}]\n{amended}")
    (price,) = prices_of(text, "lot,item,quantity,notified\n2,E1,5,2017-07-05\n")
    assert (str(price.day), price.due) == ("2017-06-20", 0)
