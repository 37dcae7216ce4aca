"""Importing lots: a sheet for one contract, or one register for all of them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import chain

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.reading.orders.contents import find_item_column
from pvc_desktop.reading.orders.lots import read_lots
from pvc_desktop.reading.orders.totals import tie_totals
from pvc_desktop.reading.orders.unused import account_for_columns
from pvc_desktop.reading.orders.vocabulary import LOTS
from pvc_desktop.store import contracts, sheet_memory
from pvc_desktop.store.database import Connection
from pvc_desktop.store.listings import listings
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger, store_lots
from pvc_desktop.workflows.database.books import Books, Snapshot
from pvc_desktop.workflows.importing import first_release
from pvc_desktop.workflows.importing.lot_lookalikes import Filed
from pvc_desktop.workflows.importing.lot_owners import numbers_in, own_rows, sorted_out
from pvc_desktop.workflows.importing.lot_planner import ContractPlanner
from pvc_desktop.workflows.importing.lot_plans import LotPlan
from pvc_desktop.workflows.importing.lot_readiness import is_cancelled
from pvc_desktop.workflows.importing.order_sheets import OrderSheet
from pvc_desktop.workflows.importing.other_orders import of_this_order


def _read(sheet: OrderSheet, items: Sequence[Item]) -> LotPlan:
    """A register's “Value” is an invoice's, unless some item is billed by value."""
    vocabulary = LOTS if any(item.by_value for item in items) else LOTS.without_names_for("value")
    found = read_lots(sheet.in_use, sheet.matching(vocabulary, partial(find_item_column, items)))
    found.queries = sheet.queries
    return LotPlan(found)


def _filed(connection: Connection, but: int | None = None) -> Iterator[Filed]:
    """Read only when they are asked for, which is when a file has new lots."""
    for listing in listings(connection):
        if listing.id != but:
            yield from (Filed(listing.number, lot) for lot in contracts.lots(connection, listing.id))


def _plan_contract(sheet: OrderSheet, connection: Connection, ledger: Ledger) -> LotPlan:
    numbers = [listing.number for listing in listings(connection)]
    plan = _read(sheet, ledger.contract.items)
    number = ledger.contract.number
    if sheet.scripted:
        first_release.take_unknown_orders(plan.found, number, numbers)
    own, others = own_rows(plan.found, number, numbers)
    for other, rows in others.items():
        for row in rows:
            plan.arrivals.hold(other, "", row)
    ContractPlanner(plan, sheet, connection, ledger).add(of_this_order(plan.found, own, number, numbers))
    filed = chain((Filed(number, lot) for lot in ledger.lots), _filed(connection, but=ledger.id))
    return _finished(plan, sheet, [ledger.contract], filed)


def _plan_register(sheet: OrderSheet, connection: Connection, snapshot: Snapshot) -> LotPlan:
    if sheet.contract:
        ledger = read_ledger(connection, snapshot, contracts.id_of(connection, sheet.contract))
        return _plan_contract(sheet, connection, ledger)
    stored = contracts.load_all(connection)
    plan = _read(sheet, [item for contract in stored for item in contract.items])
    found = plan.found
    rows = [row for row in found.rows if not found.lack(row, "contract")]
    known, unknown = sorted_out(found, rows, [contract.number for contract in stored])
    unnamed = known.pop("", [])
    found.skip(list(filter(is_cancelled, unnamed)), "marked as cancelled")
    found.faults += (Fault("The row names no contract.", r.place("contract")) for r in unnamed if not is_cancelled(r))
    if unknown:
        passed = counted(len(unknown), "row")
        found.notes.append(f"These contracts are not known: {numbers_in(unknown)}. Skipped {passed} of them.")
    for number, its_rows in known.items():
        ledger = read_ledger(connection, snapshot, contracts.id_of(connection, number))
        ContractPlanner(plan, sheet, connection, ledger).add(its_rows)
    return _finished(plan, sheet, [contract for contract in stored if contract.number in known], _filed(connection))


def _tie_totals(plan: LotPlan) -> bool:
    """Whether each table has a total of its values, which ties."""
    have_totals = []
    for table in plan.found.tables:
        values = [c for c in table.columns if table.checks.get(c.at) == "value" or c is table.fields.get("value")]
        tying = [tie_totals(plan.found, table, column, plan.kinds.sign) for column in values]
        have_totals.append(any(tying))
        if quantity := table.fields.get("quantity"):
            tie_totals(plan.found, table, quantity, plan.kinds.sign, Decimal("0.001"))
    return all(have_totals)


def _finished(plan: LotPlan, sheet: OrderSheet, orders: Sequence[Contract], stored: Iterable[Filed]) -> LotPlan:
    has_total = _tie_totals(plan) and len(plan.tied) == len(plan.found.rows)
    rates = {item.gst_percent or order.gst_percent for order in orders for item in order.items}
    account_for_columns(plan.found, rates)
    plan.prove(plan.tied, has_total, "at the order's prices")
    if sheet.scripted:
        first_release.go_on(plan.found)
    if not plan.found.rows and not plan.faults:
        lacking = [
            table.lacks("lot", "invoice") for table in plan.found.tables if not table.fields.keys() & {"lot", "invoice"}
        ]
        plan.found.faults += map(Fault, lacking or ["There are headings, but no lots under them."])
    if not plan.faults:
        plan.found.notes += plan.arrivals.warnings(stored)
    return plan


def _store(connection: Connection, plan: LotPlan) -> None:
    for before, after in plan.steps:
        store_lots(connection, before, after)
    sheet_memory.keep(connection, plan.said)


def import_lots(books: Books, number: str, sheet: OrderSheet, strict: bool = False) -> LotPlan:
    with books.writing() as (connection, snapshot):
        ledger = read_ledger(connection, snapshot, contracts.id_of(connection, number))
        plan = _plan_contract(sheet, connection, ledger)
        plan.require(strict)
        _store(connection, plan)
    return plan


def plan_contract(books: Books, sheet: OrderSheet, ledger: Ledger) -> LotPlan:
    with books.database.read() as connection:
        return _plan_contract(sheet, connection, ledger)


def plan_register(books: Books, sheet: OrderSheet) -> LotPlan:
    with books.reading() as (connection, snapshot):
        return _plan_register(sheet, connection, snapshot)


def import_register(books: Books, sheet: OrderSheet, strict: bool = False, seen: LotPlan | None = None) -> LotPlan:
    """Whole or not at all. `seen` is the plan that the user agreed to."""
    with books.writing() as (connection, snapshot):
        plan = _plan_register(sheet, connection, snapshot)
        plan.require(strict)
        if seen and seen.changes != plan.changes:
            raise Refused("Lots were changed elsewhere in the meantime. Look at the changes again.")
        _store(connection, plan)
    return plan


def remember(books: Books, said: sheet_memory.Memories) -> None:
    """For a caller that has stored the lots itself."""
    if said:
        with books.database.write() as connection:
            sheet_memory.keep(connection, said)


def take_back(books: Books, plan: LotPlan, again: bool = False) -> None:
    """Undoes a register's import, or does it `again`. It is refused once those lots or their claims have changed."""
    with books.writing() as (connection, snapshot):
        for old, new in plan.steps if again else (step[::-1] for step in plan.steps):
            now = read_ledger(connection, snapshot, contracts.id_of(connection, old.contract.number))
            if (now.id, now.contract.items, now.by_key, now.claims) != (
                old.id,
                old.contract.items,
                old.by_key,
                old.claims,
            ):
                raise Refused(f"The contract {old.contract.number} has changed since, so nothing was done.")
            store_lots(connection, old, new)
        present = {listing.id for listing in listings(connection)}
        said = plan.said if again else plan.was_said
        sheet_memory.keep(connection, {key: text for key, text in said.items() if key[0] in present})
