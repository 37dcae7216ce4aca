import time
from random import Random

from PIL import Image
from PySide6.QtCore import QMimeData, Qt, QTimer, QUrl
from PySide6.QtWidgets import QApplication, QProgressDialog
from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.pricing.clause import Lag
from pvc_desktop.progress import checkpoint
from pvc_desktop.ui.clauses.from_text import ask_clause_from_text
from pvc_desktop.workflows.clauses import clause_drafts
from tests.reading.clause_text import layouts
from tests.support import CASES

INLINE = (CASES / "clauses" / "inline.txt").read_text()
ERECTION = (
    "P = Po/100 (20 + 22 HSD/HSDo + 58 W/Wo)\nHSDo and Wo are the indices one month prior to the date of tendering.\n"
    "HSD and W are those of one month prior to the date of delivery.\n"
)


def own(pvc):
    library = pvc.books.snapshot().library
    return [each.id for each in (*library.clauses.values(), *library.series.values()) if each.own]


def lit(user, editor, field):
    editor.activateWindow()
    user.qtbot.waitUntil(editor.isActiveWindow)
    field.setFocus()
    return [selection.cursor.selectedText() for selection in editor.source.extraSelections()]


def marked(editor):
    forms = [editor.form, *(row.form for row in editor.rows)]
    return [key for form in forms for key, field in form.fields.items() if field.editor.styleSheet()]


def test_a_pasted_clause_prices_with_no_figure_typed_but_the_price_and_dates(user, pvc):
    def paste(dialog):
        QApplication.clipboard().setText(f"𝑃𝑂 No. 7\r\n{INLINE}")
        dialog.text.paste()
        dialog.ok.click()

    def check(editor):
        assert [editor.form[key].text for key in ("title", "reference", "fixed")] == [
            "11 kV isolators",
            "PO/ISO/2024",
            "20",
        ]
        assert lit(user, editor, editor.rows[0].form["weight"]) == ["35", "C/Co"]
        assert lit(user, editor, editor.rows[2].form["lag"]) == ["2 (two) months prior to the date of delivery"]
        assert lit(user, editor, editor.rows[0].form["series"]) == ["price of copper rod"]
        assert marked(editor) == ["series", "series"]
        user.press(editor, "Make new series")
        assert (marked(editor), own(pvc)) == ([], [])
        editor.ok.click()

    page = user.open(pvc, "Clauses")
    user.dialogs += [paste, check]
    user.press(page, "Read a clause from its text")
    assert page.list.current.id == "11-kv-isolators"
    pvc.store(
        {
            "copper-rod": {"2024-05": 800000, "2024-10": 880000},
            "porcelain-insulators": {"2024-05": 200, "2024-10": 250},
            "wpi-2011-basic-metals": {"2024-03": 140, "2024-09": 147},
            "cpi-iw-2016": {"2024-02": 140, "2024-08": 147},
        }
    )
    user.window.session.refresh()
    user.press(page, "Calculate with it")
    page = user.window.page
    user.fill(page.form, {"price": "1000", "base_date": "15/6/24", "notified": "10/12/24"})
    assert page.panel.price.text() == "₹ 1,073.50"  # 35 × 10% + 25 × 5% + 8 × 25% + 12 × 5% = 7.35


def test_what_is_unsure_is_blank_and_marked_and_stops_the_saving(user, pvc):
    def check(editor):
        assert "20 + 35 + 25 + 8 + 2 = 90" in editor.notes.text()
        user.press(editor, "Make new series")
        assert marked(editor) == ["fixed", "weight", "weight", "weight", "weight", "lag"]
        assert "6 marked fields" in editor.blanks.text()
        user.fill(editor.form, {"fixed": "20"})
        for row, weight in zip(editor.rows, ("35", "25", "8", "12"), strict=False):
            user.fill(row.form, {"weight": weight})
        editor.ok.click()
        assert "W, lag at delivery" in editor.problem.text()
        user.answers.append("Discard")
        editor.reject()

    page = user.open(pvc, "Clauses")
    user.dialogs.append(check)
    assert ask_clause_from_text(page, page.session, INLINE.replace("12 W", "2 W").replace("FOUR", "F0UR")) is None
    assert own(pvc) == []


def test_a_built_in_clause_with_the_same_formula_is_offered_unless_a_lag_differs(user, pvc):
    def no_offer(editor):
        assert not [b for b in editor.findChildren(type(editor.ok)) if b.text() == "Use that one"]
        editor.reject()

    page = user.open(pvc, "Clauses")
    user.dialogs += [lambda editor: user.press(editor, "Use that one"), no_offer]
    assert ask_clause_from_text(page, page.session, ERECTION) == "cw-er-2017-erection"
    assert ask_clause_from_text(page, page.session, ERECTION.replace("of one month", "of two months")) is None
    assert own(pvc) == []


def test_one_of_several_formulae_is_chosen_and_without_oil_is_an_optional_term(user, pvc):
    text = (
        f"{ERECTION}Price variation clause for reactors\nP = Po/100 (20 + 70 C/Co + 10 TO/TOo)\n"
        "C = Price of copper, two months prior to delivery and one month prior to tendering.\n"
        "TO = Price of transformer oil, 30 days prior to delivery and tendering.\n"
        "For supplies without oil:\nP = Po/90 (20 + 70 C/Co)\n"
    )

    def choose(dialog):
        assert [dialog.list.rows.columns[2].text(each) for each in dialog.list.rows.things] == [
            "20 + 22 HSD + 58 W",
            "20 + 70 C + 10 TO",
        ]
        dialog.list.selectRow(1)
        dialog.ok.click()

    def check(editor):
        user.fill(editor.rows[0].form, {"series": "ieema-copper-rod"})
        user.press(editor, "Make new series")
        editor.ok.click()

    page = user.open(pvc, "Clauses")
    user.dialogs += [choose, check]
    name = ask_clause_from_text(page, page.session, text)
    copper, oil = page.session.library.clauses[name].terms
    assert (copper.series, copper.base_lag, copper.lag, copper.optional) == ("ieema-copper-rod", Lag(1), Lag(2), False)
    assert (oil.lag, oil.optional, oil.without_label) == (Lag(30, True), True, "Supplied without oil")
    assert own(pvc) == ["reactors", "transformer-oil"]


def test_a_tabled_factor_is_each_items_own(user, pvc):
    def check(editor):
        assert [row.form["weight"].text for row in editor.rows[:3]] == ["per item", "per item", "0.306"]
        user.fill(editor.form, {"title": "Cable"})
        user.press(editor, "Make new series")
        editor.ok.click()

    page = user.open(pvc, "Clauses")
    user.dialogs.append(check)
    user.window._take([CASES / "clauses" / "additive.txt"])
    assert [term.per_item for term in page.list.current.terms] == [True, True, False]


def test_a_dropped_scan_is_refused_where_the_original_can_be_dropped_instead(user, pvc, tmp_path):
    scan = Canvas(str(tmp_path / "scan.pdf"))
    scan.drawInlineImage(Image.new("L", (60, 80), 200), 0, 0, 595, 842)
    scan.save()
    made = layouts.Made(25, {"Zn": 60, "C": 15}, dict.fromkeys(("Zn", "C"), (Lag(1), Lag(2))))
    order = layouts.as_pdf(tmp_path / "order.pdf", Random(1), made, "drawn", "o", 0)

    def refused(dialog):
        assert "scan.pdf is a scan" in dialog.problem.text()
        dialog.text.setPlainText("Prices are firm.")
        dialog.ok.click()
        assert "No formula was found in the text" in dialog.problem.text()
        dropped = QMimeData()
        dropped.setUrls([QUrl.fromLocalFile(str(order))])
        dialog.text.insertFromMimeData(dropped)
        user.qtbot.waitUntil(lambda: not dialog.isVisible())

    def check(editor):
        user.fill(editor.form, {"title": "Towers"})
        user.press(editor, "Make new series")
        editor.ok.click()

    page = user.open(pvc, "Clauses")
    user.dialogs += [refused, check]
    user.window._take([tmp_path / "scan.pdf"])
    assert [(t.symbol, t.weight, t.lag) for t in page.list.current.terms] == [("Zn", 60, Lag(2)), ("C", 15, Lag(2))]


def test_a_long_search_shows_progress_and_can_be_cancelled(user, pvc, monkeypatch):
    def endless(path):
        while True:
            checkpoint()
            time.sleep(0.01)

    def cancel():
        if isinstance(progress := QApplication.activeModalWidget(), QProgressDialog):
            seen.append(progress.labelText())
            user.press(progress, "Cancel")

    page, seen = user.open(pvc, "Clauses"), []
    monkeypatch.setattr(clause_drafts, "text_of_file", endless)
    watching = QTimer(page, interval=50, timeout=cancel)
    watching.start()
    assert ask_clause_from_text(page, page.session, CASES / "tender.pdf") is None
    assert (seen, user.messages) == (["Searching tender.pdf for a formula…"], [])


def test_clauses_stand_under_their_families_with_ones_own_first(user, pvc):
    def lines():
        return [page.list.item(row).text().strip() for row in range(page.list.count())]

    pvc("import-clause", pvc.file("c.toml", pvc("read-clause", CASES / "clauses" / "inline.txt").out))
    page = user.open(pvc, "Clauses")
    assert lines()[:3] == ["Your own clauses", "11 kV isolators", "IEEMA: Civil works and erection"]
    user.qtbot.keyClick(page.list, Qt.Key.Key_Down)
    assert page.title.text() == lines()[3]
    user.type(page.search, "railways insulators")
    assert lines() == ["Indian Railways: Electrification", page.title.text()]
    user.type(page.search, "no such thing")
    assert (lines(), page.title.isVisible()) == (["No clause matches."], False)
