"""A ledger that is carried through edits is the one that the books would give."""

import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from pvc_desktop.pricing.contract import Amendment, Instalment, Lot
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.editing import lot_rows
from pvc_desktop.workflows.editing.rows import new_row


def changed_contract(chance, contract):
    if chance.random() < 0.2:
        return replace(contract, terms=replace(contract.terms, ceiling_percent=Decimal(chance.randrange(2, 30))))
    schedule = (
        Instalment(Decimal(chance.randrange(1, 20)), date(2017, 6, 30)),
        Instalment(Decimal(9), date(2017, 9, 1)),
    )
    changes = [
        {"price": Decimal(chance.randrange(100, 999))},
        {"gst_percent": Decimal(chance.choice([5, 12]))},
        {"schedule": schedule},
        {"amendments": (Amendment(date(2017, 7, 1), Decimal(chance.randrange(100, 999))),)},
        {"clause": chance.choice(["", "cw-er-2017-erection"])},
    ]
    return contract.with_item(replace(chance.choice(contract.items), **chance.choice(changes)))


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_leave_the_same_lots_totals_and_doubts_as_reading_afresh(order, seed):
    order.issue()
    chance, books = random.Random(seed), order.books
    ledger = contracts.ledger(books, 1)
    items = tuple(replace(ledger.contract.items[0], code=code) for code in ("E1", "E2", "E3"))
    ledger = contracts.change(books, ledger, ledger.contract, replace(ledger.contract, items=items))
    for step in range(40):
        if chance.random() < 0.3:
            ledger = contracts.change(books, ledger, ledger.contract, changed_contract(chance, ledger.contract))
        else:
            old = [new_row(lot) for lot in ledger.lots]
            new, at = list(old), chance.randrange(len(old) + 1)
            ready = date(2017, chance.randrange(6, 10), 5)
            lot = Lot(f"N{step}", chance.choice(items).code, Decimal(chance.randrange(1, 9)), ready)
            if at < len(old) and chance.random() < 0.4:
                lot = lot._replace(
                    lot=old[at].stored.lot, item=old[at].stored.item, claimed=chance.choice([None, "settled"])
                )
                new[at] = new_row(lot)
            else:
                new[at : at + chance.randrange(2)] = [new_row(lot)] * (chance.random() < 0.9)
            ledger = lot_rows.save(books, ledger, lot_rows.LotRows(ledger).edit(old, new))
            assert ledger.lots == [row.stored for row in new]
        afresh, stands = contracts.ledger(order.books, 1), balance_of(ledger)
        whole = afresh.statement
        assert (ledger.lots, ledger.contract, ledger.snapshot.stamp) == (
            afresh.lots,
            afresh.contract,
            afresh.snapshot.stamp,
        )
        assert (stands.to_claim, stands.tax, stands.lines) == (whole.variation, whole.tax, len(whole.lines))
        assert stands.waiting == len(whole.waiting) and list(ledger.reviewing())[-1] == afresh.doubts
