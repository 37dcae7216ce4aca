"""From an empty program to the three amounts of `docs/examples/office`, counting each click, drop and file pick."""

import pytest
from PySide6.QtWidgets import QPushButton

from pvc_desktop.workflows.clauses import of_orders
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.statements import statements
from tests.support import OFFICE, pdf_text
from tests.ui.steps import click_next_step, drop_files, home_rows

APRIL = [
    OFFICE / n for n in ("register-april.xlsx", "prices-april.xlsx", "clause.txt", "labour.csv", "quantities.xlsx")
]
NUMBER = "CE(MM)/DT/2025-26/4471"


class Steps:
    def __init__(self, user):
        self.user, self.count = user, 0
        user.minds_due_dates = user.minds_sources = True

    def press(self, within, text, picking=()):
        """Each file that is picked counts as a step too."""
        self.count += 1 + len(picking)
        self.user.files += [list(picking) if picking[1:] else picking[0]] if picking else []
        self.user.press(within, text)

    def pressing(self, *texts):
        return lambda dialog: [self.press(dialog, text) for text in texts]

    def choosing(self, papers):
        def choose(dialog):
            self.press(dialog, "Choose the papers", papers)
            self.press(dialog, "Continue")

        return choose

    def creating(self, dialog):
        """The papers do not say which kind of GST it is."""
        self.count += 1
        self.user.fill(dialog.form, {"gst_kind": "inter-state"})
        self.press(dialog, "Create")

    def giving_the_firm(self, dialog):
        self.user.fill(dialog.firm.form, {"name": "Sample Electricals Pvt Ltd"})
        self.press(dialog, "Save")

    def exported(self, pvc, month):
        (folder := pvc.folder / month).mkdir()
        self.press(self.user.window.page, "Export the claim", [folder])
        count, self.count = self.count, 0
        assert len(list(folder.iterdir())) == 3
        return str(statements.records(pvc.books)[-1].variation), count


@pytest.fixture
def steps(user):
    return Steps(user)


def test_april_may_and_july(user, steps, pvc):
    page, importing = user.open(pvc, "Contracts"), steps.pressing("Import")
    user.dialogs += [steps.choosing(APRIL), steps.creating, steps.pressing("Make new series", "Save")]
    user.dialogs += [*[importing] * 4, steps.giving_the_firm, steps.pressing("Issue")]
    steps.press(page, "Start an order")
    assert steps.exported(pvc, "april") == ("3587483.62", 20)
    text = pdf_text(next((pvc.folder / "april").glob("*statement.pdf")))
    for words in (NUMBER, "22 Jul 2025", "SAMPLE VIDYUT VITARAN", "14 May 2025", "30 Apr 2026", "clause 9"):
        assert words in " ".join(text.split())

    page = user.open(pvc, "Contracts")
    assert home_rows(user, page)[0][2:] == [
        "0.00",
        "46,70,483.62",
        "42,33,230.67",
        "Claimed; waiting for final indices",
    ]
    for month, names, amount, count in (
        ("may", ("register-may.xlsx", "prices-may.xlsx"), "1011470.76", 7),
        ("july", ("register-july.xlsx",), "-37549.32", 6),
    ):
        page = user.open(pvc, "Contracts")
        user.dialogs += [*[importing] * len(names), steps.pressing("Issue")]
        drop_files(user.window, *(OFFICE / name for name in names))
        click_next_step(user, page)
        steps.count += 2
        assert steps.exported(pvc, month) == (amount, count)
    assert not user.messages


def test_stopping_half_way_loses_nothing_and_the_papers_can_be_given_again(user, steps, pvc):
    page, importing = user.open(pvc, "Contracts"), steps.pressing("Import")
    user.dialogs += [steps.choosing(APRIL), steps.creating, steps.pressing("Make new series", "Save")]
    user.dialogs += [importing, *[steps.pressing("Cancel")] * 2]
    steps.press(page, "Start an order")
    assert "Go on with register-april.xlsx?" in user.messages[0]
    contract = contracts.ledger(pvc.books, 1).contract
    assert (len(contract.items), contract.terms.ceiling_percent) == (30, 15)

    page = user.open(pvc, "Contracts")
    assert home_rows(user, page)[0][-1] == "Add the deliveries"
    user.dialogs += [steps.choosing([APRIL[0], APRIL[1], APRIL[3]]), *[importing] * 3]
    user.dialogs += [steps.giving_the_firm, steps.pressing("Issue")]
    steps.press(page, "Start an order")
    assert str(statements.records(pvc.books)[-1].variation) == "3587483.62"


def test_a_paper_that_cannot_be_told_is_asked_about_and_one_that_cannot_be_read_is_skipped(user, pvc):
    def work(dialog):
        assert [paper.kind for paper in dialog.papers.values()] == ["", "skip"]
        dialog.ok.click()
        assert "Say what notes.csv is" in dialog.problem.text()
        dialog.reject()

    user.open(pvc, "Contracts")
    user.dialogs.append(work)
    drop_files(user.window, pvc.file("notes.csv", "Name,Town\nRao,Pune\n"), pvc.file("torn.pdf", b"%PDF-1.4 torn"))


def test_a_second_order_with_the_same_clause_is_cited_by_its_own_number(user, steps, pvc):
    page, importing, second = user.open(pvc, "Contracts"), steps.pressing("Import"), NUMBER.replace("4471", "4480")
    user.dialogs += [steps.choosing([APRIL[2], APRIL[4]]), steps.creating, steps.pressing("Make new series", "Save")]
    user.dialogs.append(importing)
    steps.press(page, "Start an order")
    series = set(pvc.books.snapshot().library.series)

    def creating(dialog):
        user.fill(dialog.form, {"number": second, "tender_opened": "1/7/25", "gst_percent": "18"})
        steps.creating(dialog)

    def same_clause(editor):
        assert "Use that one" not in [each.text() for each in editor.findChildren(QPushButton)]
        steps.pressing("Take your series of the same names", "Save")(editor)

    user.dialogs += [steps.choosing([APRIL[2]]), creating, same_clause]
    page.present("start")
    library = pvc.books.snapshot().library
    ours = {clause.title: clause for clause in library.clauses.values() if clause.own}
    first, other = (ours[f"Price variation of order {each}"] for each in (NUMBER, second))
    assert set(library.series) == series and first.terms == other.terms
    [caution] = of_orders.cautions(pvc.books, second, [first, other])
    assert f"“{first.title}”, which names another order" in caution
