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
        # Where the papers disagree, nothing is chosen.
        ("GST 18% on goods\nGST 12% on work", {"gst_percent": ""}),
        ("Delivery of A by 1.1.26\nDelivery of B by 1.3.26", {"due": ""}),
        # None of these is the order's own.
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
    assert {key: each.text for key, each in found.items()} == proposed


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
