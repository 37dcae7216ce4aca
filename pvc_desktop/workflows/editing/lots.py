"""Entering, deleting and exporting lots."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from pvc_desktop.documents.workbook import tables
from pvc_desktop.errors import Faults
from pvc_desktop.files import write_output
from pvc_desktop.formats import fields
from pvc_desktop.formats.fields import REQUIRED
from pvc_desktop.formats.lot import lot_from, returns_as_text
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import LOT_DATES, SETTLED, Lot, LotKey
from pvc_desktop.pricing.lot_dates import timings
from pvc_desktop.pricing.schedules import idle_extensions
from pvc_desktop.reading.orders.lots import put_day_first as put_day_first
from pvc_desktop.reading.sheets.text import pasted as pasted
from pvc_desktop.store import contracts, history
from pvc_desktop.workflows.contracts.effects import on_claims
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger, store_lots
from pvc_desktop.workflows.database.books import Books


def as_cells(lot: Lot) -> dict[str, str]:
    """A lot as it is shown, and as `read_cells` reads it back."""
    cells = {name: show_date(getattr(lot, name)) for name in LOT_DATES}
    return (
        cells
        | returns_as_text(lot)
        | {
            "lot": lot.lot,
            "item": lot.item,
            "quantity": "" if lot.value else grouped(lot.quantity),
            "invoice": lot.invoice,
            "value": money(lot.value) if lot.value else "",
            "gst_percent": "" if lot.gst_percent is None else grouped(lot.gst_percent),
            "claimed": money(lot.claimed) if isinstance(lot.claimed, Decimal) else lot.claimed or "",
            "claimed_ref": lot.claimed_ref,
            "agreed": "" if lot.agreed is None else money(lot.agreed),
            "agreed_ref": lot.agreed_ref,
        }
    )


def laid_over(stored: Lot | None, typed: Mapping[str, str]) -> dict[str, str]:
    """A blank cell clears and an absent one keeps. A return that is cleared takes its date and reference with it."""
    if stored and "returned" in typed:
        count = sum(bool(part.strip()) for part in typed["returned"].split(";"))
        stored = stored._replace(returns=stored.returns[:count])
    return {**(as_cells(stored) if stored else {}), **typed}


def read_cells(cells: Mapping[str, str], ledger: Ledger) -> Lot:
    """Each fault's place is the name of its column."""
    faults, pricer = Faults(), ledger.pricer
    with faults.at("item"):
        code = fields.line(cells.get("item", ""))
        if code and pricer.check_item(code).by_value and not (cells.get("value") or cells.get("quantity")):
            faults.add(REQUIRED, "value")
            cells = {**cells, "value": "1"}  # Only so that reading goes on to the other faults.
    with faults.at():
        lot = lot_from(dict(cells))
        if not faults:
            pricer.check_lot(lot)
        timings(lot, pricer.contract)
    faults.refuse()
    return ledger.understood(lot)


def shortened(ledger: Ledger, lots: Iterable[Lot]) -> str:
    keys = idle_extensions(ledger.contract, lots, ledger.pricer.turns)
    return f"Lot {listed(keys, 4)} is extended to a date before its due date, which moves nothing." if keys else ""


def may_be_mistaken(ledger: Ledger, keys: Iterable[LotKey]) -> list[LotKey]:
    """The lots whose only claim is an outside one that no statement has deducted."""
    return [key for key in keys if (claims := ledger.claims.get(key)) and claims.is_known and not claims.issued]


def delete(books: Books, number: str, keys: Collection[LotKey], mistake: bool = False) -> str:
    """Their claims are taken back, unless they were entered by `mistake`. Returns the effect."""
    with books.writing() as (connection, snapshot):
        before, faults = read_ledger(connection, snapshot, contracts.id_of(connection, number)), Faults()
        for key in keys:
            if key not in before.by_key:
                faults.add(f"The contract has no lot {key.lot} of item {key.item}.")
            elif mistake and (numbers := before.claims.get(key, NO_CLAIMS).numbers):
                faults.add(f"Lot {key} is on {listed(numbers)}, so its claim must be taken back, or that cancelled.")
        faults.refuse()
        after = before.with_lots([lot for lot in before.lots if lot.key not in keys], withdrawn=not mistake)
        store_lots(connection, before, after)
    return on_claims(before, after)


def count_as_sent(books: Books, contract_id: int, number: str, keys: Iterable[LotKey]) -> None:
    """What had been claimed for these lots up to a statement that a restore dropped becomes claimed outside."""
    with books.writing() as (connection, snapshot):
        before = read_ledger(connection, snapshot, contract_id)
        lots = dict(before.by_key)
        for key in keys:
            lot, last = lots.get(key), before.claims.get(key, NO_CLAIMS).last
            for each in before.history.dropped_for(key, lot.invoice if lot else last.invoice if last else ""):
                if each.claim.reference == number and lot:
                    lots[key] = lot._replace(claimed=each.in_all, claimed_ref=joined(lot.claimed_ref, number, by=", "))
                elif each.claim.reference == number:
                    history.put_outside(connection, contract_id, {key: each.claim._replace(amount=each.in_all)})
        settled_again = [
            lots[lot.key]._replace(claimed=SETTLED) if lot.settled else lots[lot.key] for lot in before.lots
        ]
        store_lots(connection, before, before.with_lots(list(lots.values())).with_lots(settled_again))


def as_csv(lots: Sequence[Lot]) -> str:
    return tables.as_csv(tables.of_lots(lots))


def export(lots: Sequence[Lot], path: Path, workbook: bool) -> None:
    write_output(path, tables.as_file(tables.of_lots(lots), workbook))
