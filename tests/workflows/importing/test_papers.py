"""Which paper is which, and what is proposed from the lines around a bill."""

import pytest

from pvc_desktop.reading.orders.particulars import particulars
from pvc_desktop.workflows.database.listings import Listing
from pvc_desktop.workflows.importing import papers
from tests.support import CASES, EXAMPLES, OFFICE


@pytest.mark.parametrize(
    ("text", "proposed"),
    [
        ("P.O. No. CE(MM)/DT/25/4471 dated 22.07.2025", {"number": "CE(MM)/DT/25/4471", "order_date": "22 Jul 2025"}),
        ("Work Order No:\t4500012345\tDate:\t3 Feb 2025", {"number": "4500012345", "order_date": "3 Feb 2025"}),
        ("LOA No. TR/ 88\nDated: 1st March, 2025", {"number": "TR/ 88", "order_date": "1 Mar 2025"}),
        ("Tender No. T-5/25 opened on 14.05.2025", {"tender_opened": "14 May 2025"}),
        ("Tender due on 10/05/25, opened on 14/05/25", {"tender_due": "10 May 2025", "tender_opened": "14 May 2025"}),
        ("As per clause 9 of the P.O. Delivery to be completed by 30.04.2026.", {"due": "30 Apr 2026"}),
        ("Qty\tRate\tCGST @9%\tSGST @9%", {"gst_percent": "18", "gst_kind": "intra-state"}),
        ("Delivery date\t30 Apr 2026", {"due": "30 Apr 2026"}),
        ("Purchaser: Sample Power Ltd", {"purchaser.name": "Sample Power Ltd"}),
        ("SAMPLE NIGAM LTD.\nSchedule A", {"purchaser.name": "SAMPLE NIGAM LTD."}),
        ("Order No. SCM/44/2024-25 dated 07.08.2024", {"number": "SCM/44/2024-25", "order_date": "7 Aug 2024"}),
        ("PURCHASE ORDER\nNo. SP/12 Date: 3.5.24", {"number": "SP/12", "order_date": "3 May 2024"}),
        ("PO Number: 450012      PO Date: 03.05.2024", {"number": "450012", "order_date": "3 May 2024"}),
        # Nothing is chosen where the papers disagree, or where other words bear on it.
        ("GST 18%\nGST 12%", {}),
        ("GST 9% + 9%", {}),
        ("Freight will attract GST @ 5%", {}),
        ("GST 12% (revised to 18% w.e.f. 01.10.2021)", {}),
        ("Delivery by 1.1.26\nDelivery is extended to 1.3.26", {}),
        ("Due date of tender opening: 12.02.2024 extended to 05.03.2024", {}),
        ("Base price is as on one month prior to date of tender opening i.e. 01.04.2024", {}),
        ("Delivery period: 01.06.2024 to 30.11.2024", {}),
        ("Delivery date: 30.09.2021 (extended up to 31.12.2021)", {}),
        ("Delivery date 30.09.2024\nRead as: 31.01.2025", {}),
        ("Delivery date of prototype: 15.11.2024", {}),
        ("Delivery date: 10/06/2024\nPrinted 02/21/2024", {}),
        ("Our Sales Order No: SO/881 Date: 12.06.2024", {}),
        ("Tender No. T-5/25 dated 01.04.2025", {}),
        ("Price bid opened on 20.06.2025", {}),
        ("Your offer dated 12.05.2025", {}),
        ("Amendment to P.O. No. 77 dated 01.09.2025", {}),
        ("Delivery to commence from 01.09.2025", {}),
        ("For work completed on or after 1.3.2017", {}),
        ("Payment due by 30.09.2025\nP.O. Box 12, Pune", {}),
        ("Own Firm Pvt Ltd\nM/s Another Co. Ltd", {}),
    ],
)
def test_only_what_the_words_say_is_proposed(text, proposed):
    found = particulars([text.split("\n")], own_name="Own Firm Pvt. Ltd.")
    assert {key: each.text for key, each in found.items() if each.text} == proposed


@pytest.mark.parametrize(
    ("kind", "paths"),
    [
        (
            "bill",
            [OFFICE / "quantities.xlsx", *(CASES / "sheets").glob("etender-[pt]*"), *(CASES / "sheets").glob("unnum*")],
        ),
        ("register", [*OFFICE.glob("register-*"), *EXAMPLES.glob("*-lots.csv"), CASES / "sheets" / "wide-export.csv"]),
        ("prices", [*OFFICE.glob("prices-*"), *EXAMPLES.glob("*.xlsx"), *EXAMPLES.glob("*-prices.csv")]),
        ("clause", [OFFICE / "clause.txt"]),
    ],
)
def test_a_paper_is_told_by_what_it_holds(pvc, kind, paths):
    assert {papers.examine(pvc.books, pvc.file("paper", path.read_bytes())).kind for path in paths} == {kind}


@pytest.mark.parametrize(("title", "named"), [("PO 4471", 1), ("P.O. No. b-12", 2), ("PO 12", None), ("PO 500", None)])
def test_a_register_is_only_proposed_for_the_one_order_that_its_title_names(title, named):
    listings = [Listing(at, number, "", "", False) for at, number in enumerate(("A/4471", "B/12", "C/500", "D/500"), 1)]
    found = papers.contract_named([title], listings)
    assert (found and found.id) == named


@pytest.mark.parametrize("headings", ["Billing Document,Billing Date", "DC No,DC Dt"])
def test_quantities_with_dates_under_unknown_headings_are_asked_about(pvc, headings):
    rows = "".join(f"9{n},0{n}.0{n}.2025,Cable,km,{n},500\n" for n in range(1, 4))
    path = pvc.file("a.csv", f"{headings},Description,Unit,Qty,Rate\n{rows}")
    assert papers.examine(pvc.books, path).kind == ""


def test_a_day_book_is_not_taken_for_prices(pvc):
    rows = "".join(f"0{n}-Apr-2{n},Guna,Sales,10{n},11800{n}\n" for n in range(1, 4))
    assert papers.examine(pvc.books, pvc.file("a.csv", f"Date,Particulars,Vch Type,Vch No.,Debit\n{rows}")).kind == ""


@pytest.mark.parametrize(
    ("title", "named"),
    [("Despatch register for P.O. VP/CE(S)/417", 1), ("PO 471", 2), ("VP/CE(S)/417 and VP/CE(S)/471", None)],
)
def test_a_register_needs_only_to_hold_one_orders_number(title, named):
    listings = [Listing(at, f"VP/CE(S)/{serial}", "", "", False) for at, serial in enumerate((417, 471), 1)]
    found = papers.register_of([title], listings)
    assert (found and found.id) == named
