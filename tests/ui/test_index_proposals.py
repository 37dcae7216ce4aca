"""Series that are proposed, figures that are confirmed against a scan, and sources that are edited."""

from PySide6.QtWidgets import QApplication

from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.series import Key
from pvc_desktop.ui.clauses.from_text import ask_clause_from_text
from pvc_desktop.ui.indices.scan_view import Strip
from pvc_desktop.ui.indices.table_tab import TableTab
from tests.support import CASES, OFFICE

INDICES = CASES / "indices"
CONTRACT = """number = "PO/9"
tender_opened = 2025-05-14
gst_percent = 18
gst_kind = "inter-state"
[purchaser]
name = "Sample"
[[item]]
code = "1"
price = 100
clause = "{}"
"""


def importing(user, path, work):
    user.files.append(path)
    user.dialogs.append(work)
    user.press(user.window.show_page("Indices"), "Import")


def test_the_series_that_a_contract_needs_are_proposed_and_head_the_lists(user, pvc):
    def paste(dialog):
        QApplication.clipboard().setText((OFFICE / "clause.txt").read_text())
        dialog.text.paste()
        dialog.ok.click()

    def save(editor):
        user.fill(editor.form, {"title": "Transformers"})
        user.press(editor, "Make new series")
        editor.ok.click()

    def confirm(dialog):
        words = [choice.currentText().lower() for choice in dialog.choices.values()]
        assert all(
            w in text for w, text in zip(("aluminium", "crgo", "hr coil", "insulating", "oil"), words, strict=True)
        )
        oil = dialog.choices["Trf Oil (Rs/KL)"]
        assert ["needed" in oil.itemText(at) for at in range(8)] == [False, *[True] * 6, False]
        assert dialog.proposing.isVisible() and "no values yet" not in dialog.proposing.text()
        assert dialog.form["circular"].editor.count() == 2
        user.choose(oil, "")
        assert "oil" in dialog.proposing.text().partition("no values yet for")[2].lower()
        dialog.ok.click()

    def again(dialog):
        assert [bool(choice.key) for choice in dialog.choices.values()] == [True] * 4 + [False]
        dialog.reject()

    page = user.open(pvc)
    user.dialogs += [paste, save]
    clause = ask_clause_from_text(page, page.session)
    pvc("import-contract", pvc.file("order.toml", CONTRACT.format(clause)))
    assert "No heading is matched" in pvc.refused("import-indices", OFFICE / "prices-april.xlsx")
    user.open(pvc)
    importing(user, OFFICE / "prices-april.xlsx", confirm)
    values = pvc.books.snapshot().values
    assert len(values) == 52
    assert {v.source for k, v in values.items() if k.month == Month(2025, 4)} == {"SAMPLE/PVC/TRF/04/2025"}
    importing(user, OFFICE / "prices-april.xlsx", again)


def test_a_scanned_figure_is_corrected_beside_its_picture(user, pvc):
    def confirm(dialog):
        user.press(dialog, "Make new series")
        QApplication.processEvents()
        strips, figures = dialog.findChildren(Strip), dialog.scan.figures
        assert len(strips) == len(figures) == 5
        assert all(strip.isVisible() and strip.image.width() > 500 for strip in strips)
        assert (figures[0].text(), dialog.ok.isEnabled()) == ("3,16,400", False)
        user.type(figures[0], "3,1O")
        dialog.accepted_box.setChecked(True)
        assert not dialog.ok.isEnabled()
        user.type(figures[0], "3,10,400")
        assert not dialog.ok.isEnabled()
        dialog.accepted_box.click()
        dialog.ok.click()

    user.open(pvc)
    importing(user, INDICES / "scan-with-text-layer.pdf", confirm)
    assert {"310400", "316400"} & set(pvc.values().values()) == {"310400"}


def test_editing_a_source_changes_only_its_words(user, pvc):
    def edit(dialog):
        for refused in ("", "WPI 2011-12, release to Dec 2024"):
            user.fill(dialog.form, {"source": refused})
            dialog.ok.click()
            assert dialog.isVisible()
        user.fill(dialog.form, {"source": "Letter of 4 May"})
        dialog.ok.click()

    pvc.store({"wpi-2011-hsd": {"2024-03": "170"}}, "provisional")
    key = Key("wpi-2011-hsd", Month(2024, 3))
    before = pvc.books.snapshot().values[key]
    page = user.open(pvc, "Indices")
    page.findChild(TableTab).go_to(key.month, key.series)
    user.dialogs.append(edit)
    user.press(page, "Edit the source")
    assert pvc.books.snapshot().values[key] == before._replace(source="Letter of 4 May")
    page.history.undo()
    assert pvc.books.snapshot().values[key] == before
