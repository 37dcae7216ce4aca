"""Contracts, their terms, their lots, and renewals."""

import tomllib
from decimal import Decimal

import pytest
from sqlalchemy import Engine, event

from pvc_desktop.errors import Refused
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database.listings import listings
from tests.pricing.samples import WHOLE, amounts, missing_cells, order_toml, prices_of, statement_of
from tests.support import LOTS, ORDER, as_workbook, pdf_text

HEADINGS = "lot,item,quantity,notified,despatched,due,extended_to\n"
UP, DOWN, FAR_UP = "2017-06-05", "2017-07-05", "2017-08-05"  # +80, -40 and +200 on 1,000


def test_the_substation_example(substation):
    result = substation.issue("--pdf", substation.folder / "s.pdf", number="TD/2017/0147")
    assert [
        (line["lot"], line["item"], line["date"], line["unit_variation"], line["amount"]) for line in result["lines"]
    ] == [
        ("1", "C1", "2018-02-12", "286.34", "34503.97"),
        ("1", "S1", "2017-08-21", "-310.87", "-2564.68"),
        ("2", "S1", "2018-10-05", "8220.00", "258108.00"),
        ("3", "S1", "2019-10-14", "4773.35", "105013.70"),
        ("2", "C1", "2019-06-18", "602.52", "247033.20"),
        ("1", "E1", "2019-02-28", "1139.20", "73763.20"),
    ]
    assert (result["variation"], result["tax"], result["total"]) == ("715857.39", "128854.33", "844711.72")
    assert result["missing"] == [{"series": "cpi-iw-2001", "month": "2020-10"}]
    text = pdf_text(substation.folder / "s.pdf")
    for amount in ("34,503.97", "−2,564.68", "2,58,108.00", "1,05,013.70", "2,47,033.20", "73,763.20", "1,28,854.33"):
        assert amount in text
    assert "9,598.77 becomes 8,220.00" in text
    assert substation.json("statement", "TD/2017/0147", code=3)["lines"] == []


@pytest.mark.parametrize(
    ("terms", "dates", "variation", "priced_at"),
    [
        ("", f"{DOWN},,{UP},", "80.00", UP),
        ("", f"{DOWN},,{UP},{FAR_UP}", "-40.00", DOWN),
        ("", f"{UP},{DOWN},,", "80.00", UP),
        ("", f",{DOWN},,", "-40.00", DOWN),
        ('ready_on = "despatch"', f"{UP},{DOWN},,", "-40.00", DOWN),
        ('late_rule = "lower"', f"{DOWN},,{UP},", "-40.00", DOWN),
        ('late_rule = "lower"', f"{FAR_UP},,{UP},", "80.00", UP),
        ('late_rule = "no-increase"', f"{FAR_UP},,{UP},", "0.00", UP),
        ('late_rule = "no-increase"', f"{FAR_UP},,{DOWN},", "-40.00", DOWN),
        ('late_rule = "no-increase"', f"{UP},,{UP},", "80.00", UP),
        ("dead_band_percent = 8", f"{UP},,,", "0.00", UP),
        ("dead_band_percent = 7.99", f"{UP},,,", "80.00", UP),
        ('dead_band_percent = 3\ndead_band_pays = "excess"', f"{DOWN},,,", "-10.00", DOWN),
        ("ceiling_percent = 0", f"{UP},,,", "0.00", UP),
        ("ceiling_percent = 1", f"{DOWN},,,", "-40.00", DOWN),
        ("floor_percent = 2.5", f"{DOWN},,,", "-25.00", DOWN),
        ("adjustable_percent = 90", f"{UP},,,", "72.00", UP),
        (
            'dead_band_percent = 3\ndead_band_pays = "excess"\nceiling_percent = 15\nadjustable_percent = 90',
            f"{FAR_UP},,,",
            "135.00",
            FAR_UP,
        ),
        ("factor_places = 1", f"{UP},,,", "100.00", UP),
        ("price_places = 0\nadjustable_percent = 91.25", f"{DOWN},,,", "-37.00", DOWN),
    ],
)
def test_terms_and_date_rules(terms, dates, variation, priced_at):
    (price,) = prices_of(order_toml(terms=terms), f"{HEADINGS}1,E1,1,{dates}\n")
    assert (price.unit_variation, price.day.isoformat()) == (Decimal(variation), priced_at)


def test_the_lower_rule_waits_for_both_prices():
    rows = f"1,E1,10,{UP},,,\n2,E1,5,{DOWN},,,\n3,E1,1,2017-09-05,,{UP},\n"
    statement = statement_of(order_toml(terms='late_rule = "lower"'), HEADINGS + rows)
    assert [line.key.lot for line in statement.lines] == ["1", "2"]
    assert {month for _, month in missing_cells(statement)} == {"2017-08"}


def test_elevator_lots_wait_for_installation_and_are_late_if_either_date_is():
    values = {
        "wpi-1993-metal-products": {"2001-01": 100, "2001-08": 100},
        "cpi-iw-1982": {"2001-01": 100, "2001-08": 100, "2002-02": 120, "2002-03": 110},
    }
    order = order_toml(terms='late_rule = "lower"')
    order = order.replace("cw-er-2017-erection", "elevator-works-2001").replace("2017-05", "2001-05")
    rows = "1,E1,1,2001-12-05,2002-06-05,\n2,E1,1,2001-12-05,2002-07-05,2002-06-30\n3,E1,1,2001-12-05,,"
    lots = f"lot,item,quantity,notified,installation_notified,installation_due\n{rows}"
    *priced, waiting = prices_of(order, lots, values)
    assert amounts(priced) == ["30.00", "15.00"]  # 15% of 20%, and of 10%
    assert (waiting.due, waiting.obstacle) == (None, "Waits for its installation date.")


def test_cgst_and_sgst_are_rounded_apart():
    result = statement_of(order_toml(top='gst_kind = "intra-state"'), f"{HEADINGS}1,E1,0.00625,{UP},,,\n")
    assert (str(result.variation), str(result.tax)) == ("0.50", "0.10")  # 0.045 twice; as IGST it would be 0.09


def test_a_contract_is_exported_without_loss(pvc):
    pvc("import-contract", pvc.file("whole.toml", WHOLE))
    exported = pvc("export-contract", 'PO/2 "A"').out
    assert tomllib.loads(exported, parse_float=Decimal) == tomllib.loads(WHOLE, parse_float=Decimal)


def test_every_faulty_key_is_reported_in_one_pass(pvc):
    faulty = ORDER.format(
        top="floor_percent = 5", terms='celing_percent = 12\nlate_rule = "least"', item='without = ["W"]'
    )
    faulty = faulty.replace("gst_percent = 18", "").replace('name = "Test', 'gstin = "27AAPFU0939F1ZW"\nname = "Test')
    refusal = pvc.refused("import-contract", pvc.file("o.toml", faulty))
    for cause in (
        "Did you mean “ceiling_percent”",
        "belongs under [terms]",
        "“least” is not",
        "gst_percent: This is required",
        "check character",
        "item[1].without",
    ):
        assert cause in refusal


def test_importing_a_known_number_keeps_its_lots_and_their_items(order):
    order.contract(terms="ceiling_percent = 5")
    assert order.json("statement", "PO/1")["variation"] == "300.00"
    renamed = ORDER.format(top="", terms="", item="").replace('"E1"', '"E2"')
    assert "Item E1 has lots" in order.refused("import-contract", order.file("o.toml", renamed))


def test_every_faulty_lot_is_reported_and_none_is_imported(order):
    rows = f"3,E1,1,{UP},,,\n4,E9,1,{UP},,,\n5,E1,0,31/06/2017,,,\n6,E1,1,,,,\n7,E1,1,2017-01-01,,,\n3,E1,2,{UP},,,\n"
    refusal = order.refused("import-lots", "PO/1", order.file("l.csv", HEADINGS + rows))
    for cause in (
        "Row 3, item",
        "Row 4, quantity",
        "has no day 31",
        "Row 5, notified",
        "before the base date",
        "Row 7: Lot 3 of item E1 is here twice",
    ):
        assert cause in refusal
    assert "Did you mean “extended_to”" in order.refused(
        "import-lots", "PO/1", order.file("l.csv", "lot,item,extnded_to\n1,E1,")
    )


def test_a_blank_cell_clears_and_an_absent_column_keeps(order):
    order.lots(f"lot,item,due\n2,E1,{UP}\n")
    assert order.json("statement", "PO/1")["variation"] == "1200.00"
    order.lots("lot,item,due\n2,E1,\n")
    assert order.json("statement", "PO/1")["variation"] == "600.00"


def test_lot_dates_have_one_order_and_over_delivery_warns(order):
    said = order.lots("lot,item,quantity,notified\n1,E1,90,06/07/2017\n2,E1,10,06/30/2017\n3,E1,1,06/29/2017").err
    assert "month first" in said and "total 101, more than the 100 ordered" in said
    assert [line["date"] for line in order.json("statement", "PO/1")["lines"]] == [
        "2017-06-07",
        "2017-06-30",
        "2017-06-29",
    ]
    slip = order.file("l.csv", "lot,item,notified,invoice_date\n1,E1,06/07/2017,06/13/2017")
    assert "“06/13/2017” can only have the month first" in order.refused("import-lots", "PO/1", slip)


def test_a_lot_that_an_edit_spoils_is_listed_apart_and_its_claim_stands(order):
    order.issue()
    order.contract(terms='ready_on = "despatch"')
    result = order("statement", "PO/1", "--json")
    assert result.json["lines"] == []
    assert "E1 · 1 is left out. The lot has no despatch date" in result.err


def test_a_contract_is_deleted_only_where_nothing_was_issued(order):
    order.issue()
    books = order.books
    copy = contracts.duplicate(books, 1)
    assert (contracts.ledger(books, copy).contract.number, contracts.ledger(books, copy).lots) == ("PO/1 (copy)", [])
    contracts.delete(books, copy)
    with pytest.raises(Refused, match="Archive it instead"):
        contracts.delete(books, 1)
    assert [listing.number for listing in listings(books)] == ["PO/1"]


def test_pricing_makes_no_query_per_lot(order):
    def queries():
        seen = []

        def note(connection, cursor, statement, *rest):
            seen.append(statement)

        event.listen(Engine, "before_cursor_execute", note)
        order("statement", "PO/1")
        event.remove(Engine, "before_cursor_execute", note)
        return len(seen)

    few = queries()
    order.lots(LOTS + "".join(f"{n},E1,1,{UP},\n" for n in range(3, 300)))
    assert queries() == few > 0


@pytest.fixture
def maintenance(pvc):
    """15 + 75 W + 10 FP. Labour rises 10% a year and fuel stands still, so each year adds 7.5%."""
    labour = {"2000-07": 100, "2001-07": 110, "2002-07": 121}
    pvc.store({"cpi-iw-1982": labour, "wpi-1993-fuel-power": dict.fromkeys(labour, 200)})

    def enter(item=""):
        order = ORDER.format(top="", terms="", item=f"start = 2001-01-01\nyears = 4\n{item}").replace(
            "quantity = 100", "quantity = 2"
        )
        pvc("import-contract", pvc.file("o.toml", order.replace("cw-er-2017-erection", "elevator-ncm-2001")))
        return [year["price"] for year in pvc.json("renewals", "PO/1")["years"]]

    return enter


def test_each_year_starts_from_the_previous_confirmed_price(maintenance):
    assert maintenance() == ["1000.00", "1075.00", "1155.63", None]
    assert maintenance("confirmed = { 2 = 1050 }") == ["1000.00", "1050.00", "1128.75", None]


def test_a_renewal_has_its_own_statement_which_confirms_its_price(pvc, maintenance):
    maintenance()
    second = pvc.issue("--renewal", "E1=2")
    third = pvc.issue("--renewal", "E1=3", "--pdf", pvc.folder / "r.pdf")
    assert (second["variation"], second["total"], third["variation"]) == ("2150.00", "2537.00", "2311.26")
    assert "Revised price by the formula 1,155.63" in pdf_text(pvc.folder / "r.pdf")
    assert pvc.json("verify", pvc.folder / "r.pdf")["arithmetic"] == "agrees"
    assert "was issued as" in pvc.refused("statement", "PO/1", "--renewal", "E1=2", "--issue")
    assert pvc.json("statement", "PO/1", "--renewal", "E1=4", code=3)["missing"][0]["month"] == "2003-07"
    pvc.store({"cpi-iw-1982": {"2000-07": 110}})
    assert maintenance()[1] == "1075.00"
    assert third["number"] in pvc.refused("cancel", second["number"], "--reason", "wrong index")
    for each in (third, second):
        pvc("cancel", each["number"], "--reason", "wrong index")
    assert maintenance()[1] == "1000.00"


@pytest.mark.parametrize("spelling", ["01", "1.0"])
def test_a_lot_that_a_spreadsheet_respelt_is_not_claimed_twice(order, spelling):
    respelt = order.file("l.csv", f"{HEADINGS}{spelling},E1,10,{UP},,,")
    assert "looks like the stored lot 1" in order.refused("import-lots", "PO/1", respelt)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_contract_file_is_unicode_or_is_refused(pvc, encoding):
    path = pvc.file(
        "o.toml", ORDER.format(top='title = "Таро"', terms="", item="").replace("\n", "\r\n").encode(encoding)
    )
    if encoding == "cp1251":
        assert "as UTF-8" in pvc.refused("import-contract", path)
    else:
        pvc("import-contract", path)
        assert "Таро" in pvc("export-contract", "PO/1").out


def test_years_after_a_changeover_run_on_the_new_series_alone(pvc, maintenance):
    pvc.store({"cpi-iw-2001": {"2001-01": 50, "2001-07": 50, "2002-07": 60}, "cpi-iw-1982": {"2001-01": 110}})
    pvc.store({"wpi-1993-fuel-power": {"2001-01": 200}})
    stage = '[[item.changeover]]\nclause = "elevator-ncm-2001"\nfor_dates_from = 2002-01-01\nmonth = "2001-01"'
    assert maintenance(stage + '\nuse = { W = "cpi-iw-2001" }') == ["1000.00", "1075.00", "1236.25", None]


def test_only_a_column_that_could_bear_on_the_price_must_be_known(order):
    assert "“Note” was skipped" in order.lots("lot,item,Unit,Note\n1,E1,MT,x").err
    assert "“Delivery” holds dates and is not matched" in order.lots("lot,item,Delivery\n1,E1,5/6/17").err
    assert "has no heading" in order.refused(
        "import-lots", "PO/1", order.file("l.csv", "lot,item,,invoice\n1,E1,5/6/17,")
    )
    assert (
        "“Invoice value” and “Delivery address” were"
        in order.lots("lot,item,Invoice value,Delivery address\n1,E1,5,Pune").err
    )
    sheets = {"One": [["lot", "item"], [1, "E1"]], "Two": [["lot", "goods"], [2, "E1"]]}
    assert "“Two” has no headings" in order.lots(as_workbook(sheets)).err
