from pvc_desktop.formats.built_in import built_in
from tests.support import ORDER
from tests.ui.steps import wanted


def test_an_additive_clause_is_built_in_the_editor_and_prices_a_lot(user, pvc):
    def build(dialog):
        user.fill(dialog.form, {"title": "XLPE cable", "form": "additive"})
        user.will_fill({"name": "Aluminium rod", "unit": "Rs/MT"})
        user.fill(
            dialog.rows[0].form, {"symbol": "Al", "series": "+", "weight": "0.425", "base_lag": "1", "lag": "30 days"}
        )
        user.fill(dialog.trial, {"base": "10/4/24", "delivery": "31/10/24"})
        assert dialog.rows[0].months.text() == "Mar 2024 to Oct 2024"
        assert dialog.formula.accessibleDescription() == "P = P0 + 0.425 (Al − Al0)"
        dialog.ok.click()

    def add_item(dialog):
        user.fill(dialog.form, {"code": "X1", "clause": "xlpe-cable", "price": "500000"})
        user.fill(dialog.options.form, {"weights.Al": "1.2"})
        dialog.ok.click()

    pvc("import-contract", pvc.file("o.toml", "number = 'PO/1'\nbase_date = 2024-04-10\ngst_percent = 0"))
    user.dialogs += [build]
    user.press(user.open(pvc, "Clauses"), "New clause")
    pvc.store({"aluminium-rod": {"2024-03": 200000, "2024-10": 210000}})
    editor = user.window.show_page("Contracts").open(1)
    user.dialogs += [add_item]
    user.press(editor, "Add an item")
    editor.tabs.setCurrentWidget(editor.lots)
    user.paste(editor.lots.grid, 0, 0, "1\tX1\t2.5\t31/10/24")
    assert editor.totals.figures["Due"].text() == "30,000.00"  # 2.5 × 1.2 × 10,000


def test_a_copy_of_any_clause_keeps_its_formula(user, pvc):
    page = user.open(pvc, "Clauses")
    for clause in built_in().clauses.values():
        page.reload(clause.id)
        assert not page._own_only[0].isVisible()
        user.will_fill({})
        user.press(page, "Copy and edit")
        copy = page.list.current
        assert copy.own and (copy.terms, copy.fixed, copy.kind, copy.changeover) == (
            clause.terms,
            clause.fixed,
            clause.kind,
            clause.changeover,
        )


def test_the_sum_runs_and_a_change_names_the_contracts_affected(user, order):
    mine = order("export-clause", "cw-er-2017-erection").out.replace('"cw-er-2017-erection"', '"mine"')
    order("import-clause", order.file("mine.toml", mine))
    order(
        "import-contract",
        order.file("o.toml", ORDER.format(top="", terms="", item="").replace("cw-er-2017-erection", "mine")),
    )

    def change(dialog):
        user.fill(dialog.form, {"fixed": "30"})
        assert "sum to 110: 10 over 100" in dialog.sum.text()
        dialog.ok.click()
        assert "sum to 110, not 100" in dialog.problem.text()
        user.fill(dialog.rows[1].form, {"weight": "48"})
        dialog.ok.click()

    page = user.open(order, "Clauses")
    page.reload("mine")
    user.dialogs.append(change)
    user.answers.append("Change the clause")
    user.press(page, "Edit")
    assert "changes the clause of PO/1" in user.messages[0]
    assert order.json("statement", "PO/1")["variation"] == "525.00"


def test_a_quarterly_mean_is_entered_in_the_editor_and_shown_with_its_months(user, pvc):
    pvc.store({"cpi-iw-2016": {"2024-02": 100, "2024-12": 104, "2025-01": 105}})
    page = user.open(pvc, "Clauses")

    def enter(editor):
        user.fill(editor.form, {"title": "Labour only", "fixed": "15"})
        user.fill(
            editor.rows[0].form,
            {"symbol": "L", "series": "cpi-iw-2016", "weight": "85", "base_lag": "1", "lag": "Quarter"},
        )
        assert "quarter" in editor.rows[0].months.text()
        editor.ok.click()

    user.dialogs.append(enter)
    user.press(page, "New clause")
    page = user.window.show_page("Calculate")
    user.fill(page.form, {"clause": "labour-only", "price": "1000", "base_date": "15/3/24", "notified": "10/1/25"})
    assert page.panel.stages[0].rows[0].current.month.text() == "Dec 2024–Feb 2025"
    user.enter(wanted(page)["cpi-iw-2016 2025-02"], "109")
    assert page.panel.price.text() == "₹ 1,051.00"
    assert "106 [Dec 24–Feb 25]" in page.panel.stages[0].formula.accessibleDescription()
