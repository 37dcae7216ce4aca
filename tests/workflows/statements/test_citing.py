"""What a statement cites: its values' sources, its clause, and its items that were claimed before."""

from datetime import date

from pvc_desktop.workflows.indices import indices
from pvc_desktop.workflows.statements import citing, statements
from tests.support import ORDER, pdf_text


def test_a_files_source_is_given_once_for_all_its_months(order):
    books = order.books
    [group] = citing.uncited(statements.draft(books, statements.Request(1, date(2026, 5, 4))).statement)
    indices.store(books, citing.citing(books.snapshot().values, group, "Office of the Economic Adviser"))
    order.lots("lot,item,quantity,notified\n3,E1,1,2017-08-05\n")
    later = statements.draft(books, statements.Request(1, date(2026, 5, 4))).statement
    assert len(later.readings) > len(group.keys) and not citing.uncited(later)


def test_a_clause_that_is_titled_for_another_order_is_warned_of(order):
    clause = order("export-clause", "cw-er-2017-erection").out.replace("cw-er-2017-erection", "ours")
    order("import-clause", order.file("c.toml", clause.replace("erection (2017)", "order WZ/88/17")))
    for number, is_warned in (("WZ/88/17", False), ("WZ/88/19", True)):
        contract = ORDER.format(top="", terms="", item="").replace("PO/1", number)
        order("import-contract", order.file("o.toml", contract.replace("cw-er-2017-erection", "ours")))
        order.lots("lot,item,quantity,notified\n1,E1,1,2017-08-05\n", number)
        assert ("names another order" in order("statement", number).err) == is_warned


def test_the_items_claimed_so_far_add_up_to_the_contracts(order):
    order.contract(item='[[item]]\ncode = "E2"\nprice = 1000\nclause = "cw-er-2017-erection"')
    order.issue()
    order.lots("lot,item,quantity,notified\n1,E2,1,2017-08-05\n")
    order.issue("--pdf", order.folder / "s.pdf")
    text = pdf_text(order.folder / "s.pdf")
    assert "200.00 Items that are not on this statement 600.00" in text and "before GST: ₹ 800.00" in text
