"""Seeded random clauses in each layout. Each field comes back right or blank, and few are blank."""

import os
from random import Random

import pytest

from pvc_desktop.reading.clause_text.reader import read_clauses
from pvc_desktop.workflows.clauses.texts import text_of_file
from tests.reading.clause_text import layouts

SEEDS = int(os.environ.get("PVC_CLAUSES", "60"))


def share_of_lags_found(write):
    found = wanted = 0
    for seed in range(SEEDS):
        chance = Random(seed)
        made = layouts.made_up(chance)
        text = write(chance, made)
        where = f"seed {seed}\n{text}"
        (draft,) = read_clauses(text)
        assert (draft.divisor, draft.fixed) == (100, made.fixed), where
        assert {term.symbol: term.weight for term in draft.terms} == made.weights, where
        for term in draft.terms:
            for lag, right in zip((term.base_lag, term.lag), made.lags[term.symbol], strict=True):
                assert lag in (None, right), f"{term.symbol}, {where}"
                found, wanted = found + (lag is not None), wanted + 1
    return found / wanted


@pytest.mark.parametrize(("damage", "least"), [(0, 0.95), (0.3, 0.6)])
@pytest.mark.parametrize("layout", layouts.LAYOUTS)
def test_as_text(layout, damage, least):
    def write(chance, made):
        return layouts.as_text(chance, made, layout, chance.choice(("0", "o", "O", "₀", "")), damage)

    assert share_of_lags_found(write) >= least


@pytest.mark.parametrize(("damage", "least"), [(0, 0.95), (0.3, 0.6)])
@pytest.mark.parametrize("layout", [*layouts.LAYOUTS, "drawn"])
def test_as_a_pdf(tmp_path, layout, damage, least):
    def write(chance, made):
        zero = chance.choice(("0", "o", "O", ""))
        return text_of_file(layouts.as_pdf(tmp_path / "order.pdf", chance, made, layout, zero, damage))

    assert share_of_lags_found(write) >= least
