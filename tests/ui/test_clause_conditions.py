from pvc_desktop.ui.clauses.from_text import ask_clause_from_text
from pvc_desktop.ui.kit.widgets import Note
from tests.support import OFFICE
from tests.ui.steps import items_tab

CLAUSE = (OFFICE / "clause.txt").read_text()
ERECTION = "P = Po/100 (20 + 22 HSD/HSDo + 58 W/Wo)\nVariation is limited to ±{}%."


def test_a_ticked_condition_becomes_the_contracts_term_and_can_be_undone(user, order):
    def paste(dialog):
        dialog.text.setPlainText(CLAUSE + "\n9.4 Variations up to 2% shall be ignored.")
        dialog.ok.click()

    def check(draft):
        ceiling, band = draft.conditions.ticks.values()
        assert (ceiling.text(), ceiling.isChecked()) == ("A ceiling of 15%", True)
        assert draft.trial["base"].text == "10 May 2017"
        band.click()
        user.fill(draft.form, {"title": "Transformers"})
        user.press(draft, "Make new series")
        draft.ok.click()

    editor, tab = items_tab(user, order)
    user.paste(tab.grid, 1, 0, "L\tLift\tno\t1\t500")
    user.dialogs += [paste, check]
    tab._read_clause(1)
    contract = editor.open.contract
    assert (contract.terms.ceiling_percent, contract.terms.dead_band_percent) == (15, None)
    assert contract.item("L").clause == "transformers"
    editor.open.history.undo()
    editor.open.history.undo()
    assert editor.open.contract.terms.ceiling_percent is None


def test_a_term_that_the_contract_has_is_kept_unless_ticked_and_cancelling_sets_nothing(user, order):
    def take(draft):
        user.press(draft, "Use that one")

    editor, _ = items_tab(user, order)
    for percent, answer, ceiling in ((5, lambda draft: draft.done(0), None), (10, take, 10), (20, take, 10)):
        user.dialogs.append(answer)
        ask_clause_from_text(editor, editor.open.session, ERECTION.format(percent), editor.open)
        assert editor.open.contract.terms.ceiling_percent == ceiling


def test_with_no_contract_the_conditions_are_only_shown(user, pvc):
    def check(draft):
        shown = [note.text() for note in draft.conditions.findChildren(Note) if note.isVisible()]
        assert "A ceiling of 15%" in shown and "Not used in the variation" in shown and not draft.conditions.ticks
        draft.done(0)

    page = user.open(pvc, "Clauses")
    user.dialogs.append(check)
    ask_clause_from_text(page, page.session, CLAUSE)
