from contextlib import closing

import pypdfium2
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog, QLabel

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.ui.kit.grid import Role
from pvc_desktop.wording import letter
from pvc_desktop.workflows.statements import letters, statements
from tests.support import pdf_text
from tests.ui.steps import register, statuses


def test_lots_are_chosen_and_a_wrong_password_issues_nothing(user, order, pfx, home):
    page = register(user, order)

    def issue(dialog):
        dialog.lines.setData(dialog.lines.index(1, 0), Qt.CheckState.Unchecked, Role.CheckStateRole)
        user.fill(dialog.signing.form, {"method": "pfx", "pfx": str(pfx)})
        user.type(dialog.signing.secret, "wrong")
        dialog.ok.click()
        assert "password is wrong" in dialog.problem.text()
        assert (dialog.signing.secret.text(), order.json("statements")) == ("", [])
        user.type(dialog.signing.secret, "secret")
        dialog.ok.click()

    user.dialogs.append(issue)
    user.press(page, "Review and issue")
    user.surveyed()
    assert statuses(page) == ["Draft", "Signed"]
    assert "total ₹ 944.00" in page.totals.text()
    user.close()
    assert not any(b"secret" in file.read_bytes() for file in (order.path, *home.iterdir()))


def test_the_register_filters_signs_later_and_cancels(user, order, pfx, qtmodeltester):
    order.issue("--lot", "E1=1", date="2025-05-01")
    order.issue(date="2026-05-01")
    page = register(user, order)
    qtmodeltester.check(page.list.rows)
    assert "2 claims, not cancelled: variation ₹ 600.00, GST ₹ 108.00, total ₹ 708.00" in page.totals.text()
    user.choose(page.filters["year"], "2025-26")
    assert "total ₹ 944.00" in page.totals.text()

    def sign(dialog):
        user.fill(dialog.signing.form, {"pfx": str(pfx)})
        user.type(dialog.signing.secret, "secret")
        dialog.ok.click()

    user.dialogs.append(sign)
    user.press(page, "Sign")
    assert statuses(page) == ["Signed"]
    user.will_fill({"reason": "<b>wrong</b> lot"})
    user.press(page, "Cancel")
    assert (statuses(page), page.detail.text()) == (["Cancelled"], "Signed by Test Signer. Cancelled: <b>wrong</b> lot")


def test_printing_gives_the_pdfs_pages_at_true_size_with_the_signatures_mark(user, order, pfx, monkeypatch):
    monkeypatch.setenv("PVC_PASSWORD", "secret")
    order.issue("--pfx", pfx, "--pdf", order.folder / "signed.pdf")
    paper, signed = order.folder / "paper.pdf", (order.folder / "signed.pdf").read_bytes()
    monkeypatch.setattr(QPrintDialog, "exec", lambda dialog: dialog.printer().setOutputFileName(str(paper)) or 1)
    user.press(register(user, order), "Print")
    with closing(pypdfium2.PdfDocument(paper.read_bytes())) as printed:
        assert len(printed) == pdfium.page_count(signed)
        assert [round(side) for side in printed[0].get_size()] == [595, 842]
        assert [round(edge) for edge in next(printed[0].get_objects()).get_bounds()] == [0, 0, 595, 842]
    _, (left, bottom, right, top) = pdfium.bookmarked_box(signed, "Signature")
    page = pdfium.picture(paper.read_bytes(), 0, 72)
    rows = (
        page.pixels[y * page.stride + 3 * (left + 4) : y * page.stride + 3 * (right - 4)]
        for y in range(846 - top, 838 - bottom)
    )
    assert min(map(min, rows)) < 120


def test_verify_lists_values_that_differ_from_ones_own_table(user, order):
    order.issue("--pdf", order.folder / "claim.pdf")
    order.store({"wpi-2011-hsd": {"2017-05": 109}})
    said = []

    def read(dialog):
        said.extend(label.text() for label in dialog.findChildren(QLabel))
        dialog.ok.click()

    user.open(order)
    user.files.append(order.folder / "claim.pdf")
    user.dialogs.append(read)
    user.menu("Verify a statement")
    assert {"The arithmetic agrees", "Signature: none"} <= set(said)
    assert "High-speed diesel, WPI 2011-12, May 2017: 110 in the statement, 109 in your table" in said


@pytest.mark.parametrize(("sides", "before"), [("DuplexNone", 1), ("DuplexLongSide", 2)])
def test_the_letter_prints_ahead_of_the_statement_on_a_sheet_of_its_own(user, order, monkeypatch, sides, before):
    order.issue("--pdf", order.folder / "s.pdf")
    paper = order.folder / "paper.pdf"
    monkeypatch.setattr(QPrintDialog, "exec", lambda dialog: dialog.printer().setOutputFileName(str(paper)) or 1)
    monkeypatch.setattr(QPrinter, "duplex", lambda _: QPrinter.DuplexMode[sides])
    user.press(register(user, order), "Print with the covering letter")
    page = register(user, order)
    assert page.with_letter.isChecked()
    user.press(page, "Print…")
    assert pdfium.page_count(paper.read_bytes()) == before + pdfium.page_count((order.folder / "s.pdf").read_bytes())


def test_the_wording_is_edited_once_and_the_claim_goes_to_one_folder(user, order, tmp_path, monkeypatch):
    def edit(dialog):
        user.type(dialog.editor, "Kindly pay {totl}.")
        dialog.ok.click()
        assert dialog.problem.text() == "There is no placeholder {totl}. Did you mean “total”?"
        user.press(dialog, "Go back")
        assert dialog.editor.toPlainText() == letters.wording(order.books) == letter.USUAL
        user.type(dialog.editor, "Kindly pay {total}.")
        dialog.ok.click()

    order.issue()
    user.dialogs.append(edit)
    user.press(user.open(order, "Settings"), "Edit the wording")
    folder = tmp_path / "to send"
    folder.mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    written = folder / "PV-26-27-0001 letter.pdf"
    written.write_bytes(b"mine")
    register(user, order)
    user.press(user.window.page, "Export the claim")
    assert "already has PV-26-27-0001 letter.pdf" in user.messages[-1]
    assert [path.read_bytes() for path in folder.iterdir()] == [b"mine"]
    user.answers.append("Replace")
    user.press(user.window.page, "Export the claim")
    assert len(list(folder.iterdir())) == 3
    assert "Kindly pay ₹ 708.00." in pdf_text(written)


def test_a_cancelled_statement_offers_no_letter(user, order):
    order("cancel", order.issue()["number"], "--reason", "Wrong lot")
    page = register(user, order)
    page.present("PV/26-27/0001")
    offered = {action.text(): action.isEnabled() for action in page.findChildren(QAction)}
    assert (offered["Covering letter…"], offered["Excel workbook…"]) == (False, True)
    assert not page.with_letter.isVisible()


def test_a_cancelled_statement_is_shown_marked_and_can_be_had_as_issued(user, order):
    order("cancel", order.issue("--pdf", order.folder / "issued.pdf")["number"], "--reason", "Wrong lot")
    page = register(user, order)
    page.present("PV/26-27/0001")
    user.files += [order.folder / "a.pdf", order.folder / "b.pdf"]
    user.menu("PDF…")
    user.menu("PDF as it was before")
    assert "CANCELLED" in pdf_text(order.folder / "a.pdf")
    assert (order.folder / "b.pdf").read_bytes() == (order.folder / "issued.pdf").read_bytes()


def test_issue_asks_for_a_source_that_is_only_a_files_name(user, order):
    def cite(dialog):
        assert "6 values from values.csv" in dialog.form["0"].name.text()
        user.fill(dialog.form, {"0": "my sheet.xlsx"})
        dialog.ok.click()
        assert "not a file's name" in dialog.form["0"].fault.text()
        user.fill(dialog.form, {"0": "Circulars 4 to 7 of 2017"})
        dialog.ok.click()

    user.minds_sources = True
    user.dialogs += [cite, lambda dialog: dialog.ok.click()]
    user.press(register(user, order), "Review and")
    order("export-statement", statements.records(order.books)[0].number, "--pdf", order.folder / "s.pdf")
    assert "Circulars 4 to 7 of 2017" in pdf_text(order.folder / "s.pdf")
