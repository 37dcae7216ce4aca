"""Importing a bill of quantities, which adds or updates a contract's items by code."""

from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from pvc_desktop.errors import Fault, Faults, Refused, Routine
from pvc_desktop.formats import fields
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import grouped, money
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.reading.orders import competing
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.item_codes import give_codes
from pvc_desktop.reading.orders.items import read_items
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named
from pvc_desktop.reading.orders.unused import account_for_columns
from pvc_desktop.reading.orders.vocabulary import WEIGHT
from pvc_desktop.store import contracts
from pvc_desktop.store.database import Connection
from pvc_desktop.store.listings import listings
from pvc_desktop.workflows.contracts import changes
from pvc_desktop.workflows.contracts.contracts import store
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.editing.item_rows import BY_VALUE, ItemRows, lost_with_clause
from pvc_desktop.workflows.importing.item_proof import propose_fixed, prove
from pvc_desktop.workflows.importing.order_sheets import OrderSheet, RowChange, SheetPlan, vocabulary_of
from pvc_desktop.workflows.importing.other_orders import of_this_order

FIXED = "fixed"
_YES, _NO = ("yes", "y", "true", "1", "by value"), ("no", "n", "false", "0", "-", "")


@dataclass(kw_only=True)
class ItemPlan(SheetPlan):
    contract: Contract


def _shown(item: Item, kind: ItemRows) -> dict[str, str]:
    return {
        "description": item.description,
        "other_code": item.other_code,
        "unit": item.unit,
        "quantity": grouped(item.quantity) if item.quantity else "",
        "price": money(item.price) if item.price else "",
        "clause": kind.clause_name(item.clause) if item.clause else "fixed price",
        "gst_percent": "" if item.gst_percent is None else grouped(item.gst_percent),
        "by_value": "yes" if item.by_value else "",
        "start": show_date(item.start),
    } | {WEIGHT + symbol: grouped(weight) for symbol, weight in item.options.weights.items()}


def _factors(row: SheetRow, clause: Clause | None) -> dict[str, str]:
    """Where one sheet has items of several clauses, a 0 stands for a term that the clause lacks."""
    names = (
        {tidy(WEIGHT + term.symbol): WEIGHT + term.symbol for term in clause.terms}
        if clause and clause.additive
        else {}
    )
    given = {name: text for name, text in row.cells.items() if name.startswith(WEIGHT)}
    return {
        names.get(tidy(n), n): "" if tidy(n) not in names and figure(text) == 0 else text for n, text in given.items()
    }


def _item(row: SheetRow, code: str, stored: Item | None, usual_clause: str, kind: ItemRows, found: SheetRows) -> Item:
    """The row as it would be typed in the grid, but that a blank clause keeps."""
    faults, clause = Faults(), None
    typed = {name: text for name, text in row.cells.items() if name != "by_value" and not name.startswith(WEIGHT)}
    typed["code"] = code
    typed["clause"] = typed.get("clause") or (kind.clause_name(stored.clause) if stored else usual_clause)
    with suppress(Refused):
        clause = kind.clause_named(typed["clause"])
    if not (clause and clause.renews):
        typed.pop("start", None)
    if not typed["clause"]:
        faults.add("Give its clause, or “firm” for a fixed price.", "clause")
    flag = "yes" if tidy(typed.get("price", "")) == tidy(BY_VALUE) else row.cells.get("by_value")
    if flag is not None and tidy(flag) not in (*_YES, *_NO):
        faults.add(f"“{flag}” is neither yes nor no.", "by_value")
    was_by_value = stored is not None and stored.by_value
    if was_by_value if flag is None else tidy(flag) in _YES:
        if flag is None and row.has("price", "quantity"):
            found.notes.append(
                f"{row.place()}: item {code} is billed by value, so its price and quantity are not used."
            )
        typed |= {"price": BY_VALUE, "quantity": ""}
    elif was_by_value:
        typed.setdefault("price", "")
    try:
        item = kind.laid_over(stored, typed | _factors(row, clause))
    except Refused as refusal:
        told = {fault.place for fault in faults}
        faults += (fault for fault in refusal.faults if fault.place not in told)
    faults.refuse()
    return item


def _lacks_columns(found: SheetRows, row: SheetRow, stored: Item | None, usual_clause: str) -> bool:
    needs = [] if row.has("code") else ["code"]
    if not stored and not usual_clause and not row.has("clause"):
        needs.append("clause")
    if not stored and "by_value" not in row.cells and usual_clause != FIXED:
        needs.append("price")
    lacking = [name for name in needs if found.lack(row, name)]
    return bool(lacking)


def _plan_items(
    sheet: OrderSheet, connection: Connection, ledger: Ledger, usual_clause: str, premium: Decimal | None
) -> ItemPlan:
    """`usual_clause` serves the new items whose rows have none. A `premium` answers the sheet's own."""
    contract, library, kind = ledger.contract, ledger.snapshot.library, ItemRows(ledger)
    if usual_clause:
        usual_clause = clause.id if (clause := kind.clause_named(usual_clause)) else FIXED
    items = dict(contract.by_code)
    found = read_items(sheet.in_use, sheet.matching(vocabulary_of("items", library)), items)
    give_codes(found, items, bool(sheet.only and sheet.sheets[1:]))
    found.queries = sheet.queries
    plan = ItemPlan(found, contract=contract)
    in_file = {fields.line(row.cells.get("code", "")) for row in found.rows}
    seen: dict[str, SheetRow] = {}
    kept: list[SheetRow] = []
    competing.question(found, found.rows, "price")
    propose_fixed(found, contract)
    numbers = [listing.number for listing in listings(connection)]
    for row in of_this_order(found, prove(plan, contract, premium), contract.number, numbers):
        plan.taken.add((row.table.sheet.name, row.at))
        code, bare = fields.line(row.cells.get("code", "")), row.plain.get("code", "")
        if code not in contract.by_code and bare in contract.by_code and bare not in in_file:
            found.notes.append(f"{row.place('code')}: {code} is taken for the stored item {bare}, the same number.")
            code = bare
        stored = contract.by_code.get(code)
        found.use(row)
        if _lacks_columns(found, row, stored, usual_clause) or row.broken:
            continue
        if code and seen.setdefault(code, row) is not row:
            choose = "Give --sheet to read one sheet." if sheet.scripted else "Choose one under Sheet."
            advice = "" if seen[code].table is row.table else choose
            found.faults.add(
                joined(f"Item {code} is here twice; see {seen[code].place().lower()}.", advice), row.place("code")
            )
        try:
            item = _item(row, code, stored, usual_clause, kind, found)
        except Refused as refusal:
            found.faults += (Fault(fault.text, row.place(fault.place)) for fault in refusal.faults)
            continue
        change = RowChange(contract.number, code, _shown(stored, kind) if stored else None, _shown(item, kind))
        if sheet.sides.get((contract.number, code)) is False and item != stored:
            plan.held.append(change._replace(held=True))
            continue
        items[code] = item
        plan.record(change)
        if usual_clause and not row.has("clause") and (item.clause or FIXED) != usual_clause:
            kept.append(row)
    if kept:
        text = f"Stored items keep their own clause: {rows_named(kept)}. To change one, give its clause in its row."
        found.notes.append(Routine(text))
    account_for_columns(found, {contract.gst_percent})
    if not found.rows:
        lacking = [table.lacks("code") for table in found.tables if "code" not in table.fields]
        found.faults += map(Fault, lacking or ["There are headings, but no items under them."])
    if not plan.faults:
        plan.contract = replace(contract, items=tuple(items.values()))
        lost = lost_with_clause(zip(contract.items, plan.contract.items, strict=False))
        found.notes += filter(None, [*changes.warnings(ledger, plan.contract), lost])
    return plan


def plan_items(books: Books, sheet: OrderSheet, ledger: Ledger, usual_clause: str = "") -> ItemPlan:
    with books.database.read() as connection:
        return _plan_items(sheet, connection, ledger, usual_clause, None)


def import_items(
    books: Books, number: str, sheet: OrderSheet, clause: str = "", strict: bool = False, premium: Decimal | None = None
) -> ItemPlan:
    with books.writing() as (connection, snapshot):
        ledger = read_ledger(connection, snapshot, contracts.id_of(connection, number))
        plan = _plan_items(sheet, connection, ledger, clause, premium)
        plan.require(strict)
        store(connection, snapshot.library, ledger, plan.contract)
    return plan
