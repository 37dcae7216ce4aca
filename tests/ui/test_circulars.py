"""Dropping circulars, what is kept of them, and the Indices page of someone who uses few series."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pvc_desktop.notation.months import Month
from pvc_desktop.ui.clauses.from_text import ask_clause_from_text
from pvc_desktop.ui.working.value_entry import ValueEntry
from tests.reading.circular_text.samples import CABLE, CLEAN, JULY, TRANSFORMER, as_pdf, scan
from tests.support import CASES
from tests.ui.steps import drop_files

CLAUSE = """Price variation clause for armoured cable
P = Po/100 (20 + 50 Al/Alo + 30 Fe/Feo)
Alo = price of aluminium rod, one month prior to the date of tendering.
Feo = price of armour steel, one month prior to the date of tendering.
Al = price of aluminium rod, two months prior to the date of delivery.
Fe = price of armour steel, two months prior to the date of delivery.
"""
ALUMINIUM, STEEL = "ALUMINIUM (Al): Monthly average, with premium", "STEEL FOR ARMOUR: Round 1.40 mm"


def drop(user, *paths):
    drop_files(user.window, *paths)
    assert not user.dialogs


def confirm(dialog):
    assert dialog.ok.isEnabled(), dialog.findings.toPlainText()
    dialog.ok.click()


def making_series(user):
    return lambda dialog: (user.press(dialog, "Make new series"), confirm(dialog))


def test_from_a_pasted_clause_and_two_dropped_circulars_to_a_price(user, pvc):
    def paste(dialog):
        QApplication.clipboard().setText(CLAUSE)
        dialog.text.paste()
        dialog.ok.click()

    def match(dialog):
        assert not dialog.ok.isEnabled()
        user.choose(dialog.choices[ALUMINIUM], "aluminium-rod")
        user.choose(dialog.choices[STEEL], "armour-steel")
        confirm(dialog)

    page = user.open(pvc)
    user.dialogs += [paste, lambda editor: (user.press(editor, "Make new series"), editor.ok.click())]
    clause = ask_clause_from_text(page, page.session)
    user.dialogs.append(match)
    drop(user, pvc.file("july.txt", JULY))
    user.dialogs.append(confirm)
    drop(user, pvc.file("august.pdf", as_pdf(CLEAN, "Licensed to Sample Cables Ltd")))
    page = user.window.show_page("Calculate", clause)
    user.fill(page.form, {"price": "100000", "base_date": "20/8/26", "notified": "10/10/26"})
    # 20,000 + 50,000 × 310400 / 314500 + 30,000 × 84500 / 83500 = 20,000 + 49,348.172 + 30,359.281
    assert (page.panel.price.text(), user.messages) == ("₹ 99,707.45", [])


def test_several_months_are_one_confirmation_and_one_undo_and_a_bad_file_stops_no_other(user, pvc):
    user.open(pvc)
    user.dialogs.append(making_series(user))
    drop(user, pvc.file("a.txt", CABLE), pvc.file("scan.pdf", scan()), pvc.file("j.txt", JULY))
    assert (len(pvc.values()), ["is a scan" in text for text in user.messages]) == (12, [True])
    assert pvc.values()["steel-for-armour-round-1-40-mm", "2026-07"] == "83500"
    user.menu("Undo")
    assert pvc.values() == {}
    user.menu("Redo")
    assert len(pvc.values()) == 12
    assert user.window.page.table.open_circular.isVisible()


def test_months_dropped_together_are_checked_against_each_other(user, pvc):
    def doubt(dialog):
        user.press(dialog, "Make new series")
        assert "Jul 2026 should be 314500" in dialog.findings.toPlainText()
        assert not dialog.ok.isEnabled()
        dialog.accepted_box.click()
        confirm(dialog)

    user.open(pvc)
    user.dialogs.append(doubt)
    drop(user, pvc.file("a.txt", CABLE), pvc.file("j.txt", JULY.replace("3,14,500", "3,15,400")))


def test_a_circular_opens_from_the_values_that_it_gave_and_from_no_other(user, pvc):
    page, pdf = user.open(pvc, "Indices"), as_pdf(TRANSFORMER)
    user.files.append(pvc.file("august.pdf", pdf))
    user.dialogs += [
        lambda dialog: user.press(dialog, "Open its PDF"),
        confirm,
    ]
    user.press(page, "Enter a circular")
    names = "trf-de-copper", "trf-de-hr-coil", "trf-de-insulation", "trf-de-oil", "cpi-iw-2016"
    assert [float(*pvc.values(name).values()) for name in names] == [1142300, 52250, 712.4, 98500, 151.9]
    (pvc.folder / "august.pdf").unlink()
    user.files.append(pvc.folder / "copy.pdf")
    user.dialogs.append(lambda dialog: dialog.ok.click())
    user.press(page, "Open the circular")
    assert (pvc.folder / "copy.pdf").read_bytes() == pdf
    pvc.store({"trf-de-copper": {"2026-08": 1142000}})
    page.session.refresh()
    page.table.go_to(Month(2026, 8), "trf-de-copper")
    assert not page.table.open_circular.isVisible()


def test_a_pasted_circular_can_be_mended_and_read_again(user, pvc):
    def paste(dialog):
        for text in (CLEAN.split("\n", 1)[1], CLEAN):
            dialog.text.setPlainText(text)
            dialog.ok.click()
            assert ("names no month" in dialog.problem.text()) == (text != CLEAN)

    user.dialogs += [lambda dialog: user.press(dialog, "Paste its text"), paste, making_series(user)]
    user.press(user.open(pvc, "Indices"), "Enter a circular")
    assert len(pvc.values()) == 6


def test_a_dropped_pdf_goes_by_what_it_holds_whatever_page_is_showing(user, order):
    order.issue("--pdf", statement := order.folder / "s.pdf")
    files = {
        "Statements": statement,
        "Indices": order.file("c.pdf", as_pdf(CLEAN)),
        "Clauses": order.file("po.pdf", as_pdf(f"Ref: PO/05/2026\nCable  Rs. 500 /km\n{CLAUSE}")),
    }
    user.open(order)
    for showing in ("Calculate", *files):
        for name, path in files.items():
            user.window.show_page(showing)
            user.dialogs.append(lambda dialog: dialog.done(0))
            drop(user, path)
            assert user.window.sidebar.currentItem().text().startswith(name)
    user.window.show_page("Calculate")
    drop(user, order.file("letter.pdf", as_pdf("Dear Sir,\nWe thank you for your order.")))
    assert ["no statement to verify" in text for text in user.messages] == [True]


def test_daily_figures_are_one_question(user, pvc):
    def answer(dialog):
        assert not dialog.form["daily"].isVisible()
        user.choose(dialog.choices["USD"], "gis-usd")
        assert (dialog.form["daily"].isVisible(), dialog.ok.isEnabled()) == (True, False)
        user.fill(dialog.form, {"daily": "mean"})
        confirm(dialog)

    user.open(pvc)
    user.dialogs.append(answer)
    drop(user, CASES / "indices" / "daily.csv")
    assert list(map(float, pvc.values().values())) == [83.25, 83.6]


def railway_things(page):
    shown = {series.id for series in page.table.shown_series()}
    return shown & {"wpi-2011-all", "wpi-2022-all", "jpc-bars", "wpi-2011-explosive"}, page.table.filter.findText(
        "Railways", Qt.MatchFlag.MatchContains
    ) >= 0


def test_the_railways_series_stay_out_of_an_empty_table(user, pvc):
    page = user.open(pvc, "Indices")
    assert railway_things(page) == (set(), False)
    user.choose(page.table.filter, "all")
    assert len(railway_things(page)[0]) == 4


def test_and_out_of_one_with_the_published_files_until_a_contract_uses_them(user, real):
    assert railway_things(user.open(real, "Indices")) == (set(), False)
    real("import-contract", real.file("works.toml", WORKS))
    assert railway_things(user.open(real, "Indices")) == ({"wpi-2011-all", "wpi-2022-all"}, True)


WORKS = """
number = "W/1"
base_date = 2024-01-15
gst_percent = 18
[[item]]
code = "A"
by_value = true
clause = "rail-2022-9a"
"""


def test_each_missing_month_of_a_quarter_is_needed(user, pvc):
    pvc("import-contract", pvc.file("works.toml", WORKS))
    pvc.lots("lot,item,value,notified\n1,A,100000,2024-05-10\n", "W/1")
    pvc.store({"cpi-iw-2016": {"2023-12": 138.8, "2024-05": 139.9}})
    page = user.open(pvc, "Indices")
    user.surveyed()
    page.tabs.setCurrentWidget(page.needed)
    keys = [entry.key for entry in page.needed.findChildren(ValueEntry)]
    assert [key.month.iso for key in keys if key.series == "cpi-iw-2016"] == ["2024-04", "2024-06"]
