from tests.support import VALUES, pdf_text, shared
from tests.ui.steps import ERECTION, wanted

TODAY = {"clause": "cw-er-2017-steel", "price": "68500", "base_date": "10/6/24", "notified": "20/7/26"}


def test_from_published_files_to_a_price_and_its_pdf(user, pvc):
    page = user.open(pvc)
    for name in ("wpi-2011-12.xls", "cpi-iw-2001.csv"):
        user.files.append(shared("published", name))
        user.will_fill({})
        user.menu("Import index values")
    user.menu("Calculate")
    user.fill(page.form, {"clause": "cw-er-2017-steel", "price": "Rs. 68500/-", "base_date": "15/5/17"})
    user.type(page.form["notified"].editor, "10.12.2019")
    assert page.panel.price.text() == "₹ 72,890.40"
    assert (page.form["price"].text, page.form["base_date"].text) == ("68,500.00", "15 May 2017")
    assert "[Nov 19]" in page.panel.stages[0].formula.accessibleDescription()
    user.files.append(pvc.folder / "out.pdf")
    user.press(page, "Export PDF")
    assert "₹ 72,890.40" in pdf_text(pvc.folder / "out.pdf")


def test_the_sample_is_one_click_away_and_kept_apart(user, pvc, qtbot):
    user.press(user.open(pvc, "Contracts"), "Try the sample")
    qtbot.waitUntil(lambda: "SAMPLE" in user.window.windowTitle())
    panel = user.window.show_page("Calculate").panel
    assert panel.price.text() == "₹ 106.33"
    assert [stage.result.text() for stage in panel.stages] == ["100.00 to 105.17, +5.17%", "105.17 to 106.33, +1.10%"]
    assert len(user.window.show_page("Contracts").list.rows.things) == 2
    user.press(user.window, "Leave the sample")
    assert (user.window.session.books.path, pvc.values()) == (pvc.path, {})


def test_months_resolve_without_values_and_missing_ones_are_typed_in_place(user, pvc):
    page = user.open(pvc)
    user.fill(page.form, ERECTION | {"price": ""})
    assert "civil works circular of Apr 2017" in wanted(page)["cpi-iw-2001 2017-04"].accessibleName()
    user.enter(wanted(page)["cpi-iw-2001 2017-04"], "2oo")
    assert "not a number" in page.panel.problem.text()
    assert wanted(page)["cpi-iw-2001 2017-04"].text() == "2oo"
    for series, column in VALUES.items():
        for month in ("2017-04", "2017-05"):
            user.enter(wanted(page)[f"{series} {month}"], str(column[month]))
    assert (page.panel.price.text(), page.export_button.isEnabled()) == ("–", False)
    user.fill(page.form, {"price": "1000"})
    assert (page.panel.price.text(), len(pvc.values())) == ("₹ 1,080.00", 4)


def test_a_fault_shows_beside_its_field_with_no_stale_amount_and_typing_survives_closing(user, order):
    page = user.open(order)
    user.fill(page.form, ERECTION)
    for text, cause in (("1/1/17", "before the date of tendering"), ("31/6/17", "has no day 31")):
        user.fill(page.form, {"notified": text})
        assert cause in page.form["notified"].fault.text()
        assert (page.panel.price.text(), page.export_button.isEnabled()) == ("–", False)
    assert user.open(order).form["notified"].text == "31/6/17"


def test_the_form_shows_only_what_the_clause_needs(user, pvc):
    page = user.open(pvc)

    def extras(clause):
        user.fill(page.form, ERECTION | {"clause": clause})
        fields = page.form.fields | page.options.form.fields
        return {key for key, field in fields.items() if field.isVisibleTo(page)} - {*ERECTION, "due", "departs"}

    assert extras("cw-er-2017-steel") == set()
    assert extras("elevator-works-2001") == {"installation_notified", "installation_due"}
    assert extras("trf-al-de-2015") == {"without.TO", "use.AL"}
    user.fill(page.options.form, {"without.TO": "yes", "use.AL": "trf-de-aluminium-rod"})
    assert "P0/89" in page.panel.stages[0].formula.accessibleDescription()
    assert "trf-de-aluminium-rod 2017-04" in wanted(page)
    assert "currency.JPY" in extras("mv-gis-12kv-2022")
    assert "needs the agreed currency basket" in page.options.fault.text()
    user.fill(page.options.form, {"no_currency": "yes"})
    assert page.options.fault.text() == ""
    assert not any("usd" in cell for cell in wanted(page)) and "gis-copper 2017-04" in wanted(page)


def test_a_link_and_a_changeover_are_offered_with_their_amounts(user, linkable):
    page = user.open(linkable)
    user.fill(page.form, TODAY)
    user.press(page, "Use CPI-IW 2016")
    user.enter(wanted(page)["cpi-iw-2016 2026-06"], "151.9")
    ways = page.panel.ways
    assert page.panel.price.text() == "–"
    assert (ways.link.amount.text(), ways.changeover.amount.text()) == ("₹ 74,056.71 (P)", "₹ 73,233.80 (P)")
    user.press(ways, "Use the link")
    assert (page.panel.price.text(), ways.isVisible()) == ("₹ 74,056.71", False)
    assert page.panel.stages[0].rows[1].current.linking.text().endswith(" × 1.9117")
    page = user.open(linkable)
    assert page.panel.price.text() == "₹ 74,056.71"
    user.press(page.links, "Remove")
    user.press(page.links, "Remove")
    user.press(page.panel.ways, "Use the changeover")
    assert page.panel.price.text() == "₹ 73,233.80"


def test_the_year_of_a_computed_factor_can_be_picked_or_the_factor_typed(user, linkable):
    page = user.open(linkable)
    user.fill(page.form, TODAY)

    def pick(dialog):
        user.fill(dialog.form, {"series": "wpi-2011-hsd"})
        assert (dialog.form["factor"].text, dialog.form["basis"].text) == ("1.9117", "2024-25")
        user.fill(dialog.form, {"basis": "2023-24"})
        assert dialog.form["factor"].text != "1.9117"
        user.fill(dialog.form, {"factor": "1.65"})
        dialog.ok.click()

    user.dialogs.append(pick)
    user.press(page, "Add a link")
    assert "× 1.65 (not an official factor)" in page.panel.notes.text()


def test_the_transformer_changeover_is_offered_ready_made(user, pvc):
    page = user.open(pvc)
    user.fill(page.form, {"clause": "trf-al-de-2015", "price": "1", "base_date": "10/4/14", "notified": "10/8/15"})
    user.will_fill({"ready": "0", "clause": "trf-star-al-de-2015"})
    user.press(page, "Add a changeover")
    steel = page.panel.stages[1].rows[2]
    assert (steel.base.month.text(), steel.current.month.text()) == ("Apr 2015", "May 2015")
    assert "uncertain" in page.panel.stages[1].notes.text()


def test_a_calculation_is_saved_as_a_contract(user, order):
    page = user.open(order)
    user.fill(page.form, ERECTION)
    user.press(page, "Save as a contract")
    editor = user.window.page.editor
    user.fill(editor.forms.form, {"number": "PO/2", "gst_percent": "0"})
    user.press(editor, "Create the contract")
    assert "Fill in “Quantity”" in editor.lots.model.remark(0)
    user.type_in_cell(editor.lots.grid, 0, 2, "3")
    assert order.json("statement", "PO/2")["total"] == "240.00"


def test_a_file_that_cannot_be_written_gets_another_name(user, order):
    page = user.open(order)
    user.fill(page.form, ERECTION)
    order.file("held.pdf", b"old").chmod(0o444)
    user.files += [order.folder / "held.pdf", order.folder / "other.pdf"]
    user.answers.append("Choose another name")
    user.press(page, "Export PDF")
    assert "read-only or open in another program" in user.messages[0]
    assert (order.folder / "held.pdf").read_bytes() == b"old"
    assert "1,080.00" in pdf_text(order.folder / "other.pdf")
