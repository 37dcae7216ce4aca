"""One order's papers, through the window, to the three amounts of `docs/examples/office`."""

from pvc_desktop.workflows.statements import statements
from tests.support import OFFICE

DETAILS = {
    "number": "CE(MM)/DT/2025-26/4471",
    "order_date": "22.07.2025",
    "tender_opened": "14.05.2025",
    "due": "30.04.2026",
    "gst_percent": "18",
    "purchaser.name": "Sample Vidyut Vitaran Co. Ltd.",
}


def test_april_may_and_july(user, pvc):
    def paste(dialog):
        dialog.text.setPlainText((OFFICE / "clause.txt").read_text())
        dialog.ok.click()

    def save(draft):
        user.fill(draft.form, {"title": "Transformers"})
        user.press(draft, "Make new series")
        draft.ok.click()

    def with_its_clause(preview):
        user.dialogs[:0] = [paste, save]
        preview.form["clause"].editor.read_from_text()
        preview.ok.click()

    def take(dialog):
        dialog.ok.click()

    page = user.open(pvc, "Contracts")
    editor = page.open(None)
    user.fill(editor.forms.form, DETAILS)
    editor.main_button.click()
    user.dialogs.append(with_its_clause)
    editor.items.take_table(OFFICE / "quantities.xlsx")
    assert editor.open.contract.terms.ceiling_percent == 15
    pvc("import-indices", OFFICE / "labour.csv")
    for month, amount in (("april", "3587483.62"), ("may", "1011470.76"), ("july", "-37549.32")):
        if month != "july":
            user.dialogs.append(take)
            user.window.show_page("Indices", [OFFICE / f"prices-{month}.xlsx"])
        editor = user.window.show_page("Contracts").open(1)
        user.dialogs.append(take)
        editor.lots.take_table(OFFICE / f"register-{month}.xlsx")
        user.dialogs.append(take)
        editor.main_button.click()
        assert str(statements.records(pvc.books)[-1].variation) == amount
