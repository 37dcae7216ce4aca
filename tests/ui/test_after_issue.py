"""After a statement has gone out. A unit gains 80.00 in June, and loses 40.00 in July."""

from decimal import Decimal

import openpyxl

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.ui.kit.widgets import Note
from pvc_desktop.workflows.contracts import contracts
from tests.support import ORDER, pdf_text
from tests.ui.steps import opened, register, statuses

BIG = "lot,item,quantity,notified,despatched\n1,E1,1000,2017-06-05,2017-07-02\n2,E1,500,2017-07-05,2017-07-09\n"


def test_passed_for_less_explained_accepted_credited_and_paid(user, order):
    order(
        "import-contract", order.file("o.toml", ORDER.format(top="", terms="", item="").replace("= 100\n", "= 9000\n"))
    )
    order.lots(BIG)
    page = register(user, order)
    user.dialogs.append(lambda dialog: dialog.ok.click())
    user.press(page, "Review and")

    def explained(dialog):
        assert "They counted the date of despatch: ₹ 1,20,000.00 less." in [each.text for each in dialog.answer.reasons]
        user.press(dialog, "Export a reply")
        user.fill(dialog.form, {"reference": "Voucher <9>"})
        user.press(dialog, "Accept their amount")

    user.will_fill({"note_number": "DN/1", "passed": "-60,000"})
    user.dialogs.append(explained)
    user.files.append(order.folder / "reply.pdf")
    user.answers.append("Accept it")
    user.press(page, "Passed and received")
    reply = pdf_text(order.folder / "reply.pdf")
    assert "You counted the date of despatch" in reply and "Priced at 5 Jun 2017 2 Jul 2017" in reply
    assert pdfium.page_count((order.folder / "reply.pdf").read_bytes()) == 1
    # The 1,20,000 is shared as 80 to 20.
    assert [lot.agreed for lot in contracts.ledger(order.books, 1).lots] == [80_000 - 96_000, -20_000 - 24_000]
    user.surveyed()
    page.list.setCurrentIndex(page.list.rows.index(statuses(page).index("Draft"), 0))
    user.dialogs.append(lambda dialog: dialog.ok.click())
    user.press(page, "Review and")
    assert page.list.current.total == Decimal("-141600")
    user.will_fill({"received": "-70,000", "deducted": "-800"})
    user.press(page, "Passed and received")
    assert "Received −₹ 70,000.00" in page.detail.text()

    def at_nil(dialog):
        (row,) = dialog.tabs.widget(0).rows.things
        assert row.cells[2:] == (0, -60_000, -70_800, -70_000, -800, 0)
        user.press(dialog, "Export a workbook")
        dialog.ok.click()

    user.dialogs.append(at_nil)
    user.files.append(order.folder / "report.xlsx")
    user.press(page, "Report")
    lots = [row[2:5] for row in openpyxl.load_workbook(order.folder / "report.xlsx")["Lots"].values]
    assert lots[1:] == [("1", "INV/1", -16_000), ("2", "INV/2", -44_000)]


def test_a_lots_reading_is_adopted_as_a_term(user, order):
    order(
        "import-contract", order.file("o.toml", ORDER.format(top="", terms="", item="").replace("= 100\n", "= 9000\n"))
    )
    order.lots(BIG)
    editor = opened(user, order)

    def adopt(dialog):
        user.fill(dialog.form, {"amount": "forty"})
        dialog.ok.click()
        assert "is not a number" in dialog.form["amount"].fault.text()
        user.fill(dialog.form, {"amount": "-40,000.00"})
        dialog.ok.click()
        first = "They counted the date of despatch, 2 Jul 2017, and not the notice of 5 Jun 2017: ₹ 1,20,000.00 less."
        assert dialog.answer.reasons[0].text == first
        user.press(dialog, "Adopt their reading")

    editor.lots.grid.choose_cell(0, 0)
    user.dialogs.append(adopt)
    user.answers.append("Adopt it")
    user.menu("Why their figure differs")
    assert editor.open.contract.terms.ready_on == "despatch"


def test_a_wrong_entry_is_struck_out_and_cancelling_tells_of_the_rest(user, order):
    number = order.issue()["number"]
    order("record", number, "--received", "70")
    order("record", number, "--received", "700")

    def strike(dialog):
        user.press(dialog, "Strike out")
        assert dialog.summary.text() == "Received ₹ 700.00. Unpaid ₹ 8.00."
        dialog.reject()

    def cancel(dialog):
        assert any("₹ 700.00 was received" in each.text() for each in dialog.findChildren(Note))
        dialog.reject()

    page = register(user, order)
    user.dialogs += [strike, cancel]
    user.press(page, "Passed and received")
    user.press(page, "Cancel")
