import pytest

from pvc_desktop.reading.clause_text.reader import read_clauses

FORMULA = "P = Po/100 (20 + 50 C/Co + 30 W/Wo)\n"
CEILING, FLOOR, BAND, SHARE = "ceiling_percent", "floor_percent", "dead_band_percent", "adjustable_percent"


def offered(draft):
    return {each.key: str(each.value) for each in draft.conditions if each.key}


@pytest.mark.parametrize(
    ("sentence", "terms"),
    [
        ("The price variation is subject to a ceiling of 20% (twenty percent).", {CEILING: "20"}),
        ("Total price adjustment shall not exceed ten per cent of the\nex-works price.", {CEILING: "10"}),
        ("No increase beyond 12.5% shall be payable.", {CEILING: "12.5"}),
        ("PV is capped at +/- 10 %.", {CEILING: "10", FLOOR: "10"}),
        ("Upward variation is limited to 15% and downward variation to 5%.", {CEILING: "15", FLOOR: "5"}),
        ("Price increase is restricted to 10%, with no limit on a decrease.", {CEILING: "10"}),
        ("Any reduction in price shall be limited to 8%.", {FLOOR: "8"}),
        ("No price variation is payable if the variation is within ±2%.", {BAND: "2"}),
        ("Price variation is limited to +10% / -5%.", {CEILING: "10", FLOOR: "5"}),
        ("Price variation is limited to -5%.", {FLOOR: "5"}),
        ("No price variation shall be allowed unless it exceeds 3%.", {BAND: "3"}),
        ("Variations up to 3% shall be ignored.", {BAND: "3"}),
        ("Price adjustment shall apply only if the variation exceeds 2%.", {BAND: "2"}),
        ("Only the variation in excess of 5% shall be paid.", {BAND: "5", "dead_band_pays": "excess"}),
        ("Only 90% of the price variation shall be payable.", {SHARE: "90"}),
        ("Price variation shall be applicable on 85% of the contract price.", {SHARE: "85"}),
        ("The date of delivery shall be the date of dispatch.", {"ready_on": "despatch"}),
        ("The price on the scheduled or the actual date applies, whichever is lower.", {"late_rule": "lower"}),
        ("No price increase shall be allowed on delayed supplies.", {"late_rule": "no-increase"}),
        ("The adjusted price shall be rounded off to the nearest rupee.", {"price_places": "0"}),
        ("The factor is rounded to four decimal places.", {"factor_places": "4"}),
    ],
)
def test_a_sentence_is_offered_as_the_term_that_it_sets(sentence, terms):
    for text in (f"{FORMULA}9.2 {sentence}", f"9. PRICE VARIATION\n{sentence}\n{FORMULA}"):
        (draft,) = read_clauses(text)
        assert offered(draft) == terms
        assert {each.text for each in draft.conditions} == {" ".join(sentence.split())}


@pytest.mark.parametrize(
    "sentence",
    [
        "Price variation is payable without any ceiling.",
        "The ceiling of 10% on price variation shall not apply.",
        "Price variation shall not be limited to 10%.",
        "There is no ceiling of 10% on price variation.",
        "Liquidated damages are limited to 10% of the contract price.",
        "Security shall not exceed 5% of the price variation.",
        "Quantity variation shall be limited to ±25%.",
        "Variation in the order value shall be limited to 25%.",
        "The purchaser may change the quantity. The variation shall be limited to 25%.",
        "The purchaser may increase or decrease the contract value by a maximum of 25%.",
        "Price variation is limited to 5% per annum.",
        "Price variation on copper is limited to 5%.",
        "Price variation is limited to 15% (ten percent).",
        "Price variation is limited to Rs. 5,00,000.",
        "Price variation is limited to 10%. Price variation is limited to 15%.",
        "An increase up to 3% shall be ignored.",
        "90% of the price variation shall be paid on delivery.",
        "No price increase is allowed beyond the contractual delivery date.",
        "The price is rounded up to the next rupee.",
        "Negative variation shall not be recovered.",
        "Only downward variation shall apply; no escalation is admissible.",
        "Max. PV: 10 pc",
        "Variation shall be shared equally between the purchaser and supplier.",
        "Prices shall remain firm for the first six months from the date of order.",
        "PV claims below Rs. 1,000 will not be entertained.",
        "For late supply the price shall be as on the contractual or actual date, whichever is higher.",
        "The date of delivery shall be the date of receipt of material at stores.",
        "The base date shall be 30 days prior to the date of bid opening.",
    ],
)
def test_what_is_negated_qualified_or_of_another_matter_is_shown_as_not_used(sentence):
    (draft,) = read_clauses(FORMULA + sentence)
    assert draft.conditions and not offered(draft)


def test_the_orders_other_sections_are_left_out_unless_they_name_price_variation():
    (draft,) = read_clauses(
        f"8. TOLERANCE\nVariation is limited to 2%.\n9. PRICE VARIATION\n{FORMULA}10. Option clause\n"
        "The variation is limited to 25%.\n11. PAYMENT\n90% is paid in 30 days. Price variation is capped at 12%."
    )
    assert [(each.key, each.value) for each in draft.conditions] == [(CEILING, 12)]


def test_a_sentence_under_a_definition_with_no_full_stop_is_found():
    (draft,) = read_clauses(f"{FORMULA}C = Price of copper, 99.9% pure\nUpward variation is limited to 15%")
    assert [(each.key, each.value) for each in draft.conditions] == [(CEILING, 15)]


def test_each_formula_keeps_its_own_ceiling_and_shares_one_at_the_end():
    other, ceiling = "For poles:\nP = Po/100 (40 + 60 S/So)\n", "Variation is limited to {}%.\n".format
    for text, ceilings in (
        (FORMULA + ceiling(10) + other + ceiling(15), ["10", "15"]),
        (FORMULA + other + ceiling(15), ["15", "15"]),
        (FORMULA + "Price variation clause for poles\n" + other + ceiling(15), [None, "15"]),
    ):
        assert [offered(draft).get(CEILING) for draft in read_clauses(text)] == ceilings
