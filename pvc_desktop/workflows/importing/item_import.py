"""Importing a bill of quantities, which adds or updates a contract's items by code."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from pvc_desktop.checking.repeats import twin_items
from pvc_desktop.errors import Fault, Faults, Refused, Routine
from pvc_desktop.formats import fields
from pvc_desktop.formats.fields import Data
from pvc_desktop.formats.item import item_data, read_item
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import grouped, money
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.pricing.library import Library
from pvc_desktop.reading.orders import competing
from pvc_desktop.reading.orders.items import read_items
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named
from pvc_desktop.reading.orders.vocabulary import WEIGHT
from pvc_desktop.store import contracts
from pvc_desktop.workflows.contracts import effects
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.editing.item_rows import ItemRows, lost_with_clause
from pvc_desktop.workflows.importing.order_sheets import OrderSheet, RowChange, SheetPlan, vocabulary_of

FIXED = "fixed"
_BY_VALUE = "by value"
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", _BY_VALUE), True) | dict.fromkeys(
    ("no", "n", "false", "0", "-", ""), False
)
_WITHIN_A_CLAUSE = ("without", "use", "currency", "weights", "changeover")


@dataclass(kw_only=True)
class ItemPlan(SheetPlan):
    contract: Contract


def _clause(text: str, kind: ItemRows) -> str:
    """By its id or its title. "" is a fixed price."""
    clause = kind.clause_named(text)
    return clause.id if clause else ""


def _shown(item: Item) -> dict[str, str]:
    return {
        "description": item.description,
        "unit": item.unit,
        "quantity": grouped(item.quantity) if item.quantity else "",
        "price": money(item.price) if item.price else "",
        "clause": item.clause or "fixed price",
        "gst_percent": "" if item.gst_percent is None else grouped(item.gst_percent),
        "by_value": "yes" * item.by_value,
    } | {WEIGHT + symbol: grouped(weight) for symbol, weight in item.options.weights.items()}


def _weights(row: SheetRow, data: Data, library: Library, faults: Faults) -> Data:
    """Where one sheet has items of several clauses, a 0 stands for a term that the clause lacks."""
    weights, clause = dict(data.get("weights", {})), library.clauses.get(data.get("clause", ""))
    symbols = {term.symbol.casefold(): term.symbol for term in clause.terms} if clause and clause.additive else {}
    for name, text in row.cells.items():
        if name.startswith(WEIGHT):
            symbol = symbols.get(name.removeprefix(WEIGHT).casefold(), name.removeprefix(WEIGHT))
            weights.pop(symbol, None)
            with faults.at(name):
                if text and (fields.not_negative(text) or symbol.casefold() in symbols):
                    weights[symbol] = text
    return weights


def _item(row: SheetRow, code: str, stored: Item | None, usual_clause: str, ledger: Ledger, kind: ItemRows) -> Item:
    """A blank cell clears and an absent column keeps, but a blank clause keeps too. Faults are placed by field."""
    library, faults = ledger.snapshot.library, Faults()
    data = item_data(stored) if stored else {}
    data |= {
        name: row.cells[name]
        for name in ("description", "unit", "quantity", "price", "gst_percent")
        if name in row.cells
    }
    with faults.at("clause"):
        if text := row.cells.get("clause") or ("" if stored else usual_clause):
            clause = _clause(text, kind)
            if stored and clause != stored.clause:
                data = {key: value for key, value in data.items() if key not in _WITHIN_A_CLAUSE}
            data |= {"clause": clause, "fixed_price": not clause}
        elif not stored:
            raise Refused("Give its clause, or “firm” for a fixed price.")
    if (flag := _BY_VALUE if tidy(row.cells.get("price", "")) == _BY_VALUE else row.cells.get("by_value")) is not None:
        data["by_value"] = _FLAGS.get(tidy(flag), False)
        if tidy(flag) not in _FLAGS:
            faults.add(f"“{flag}” is neither yes nor no.", "by_value")
        elif stored and stored.by_value != data["by_value"] and any(lot.item == code for lot in ledger.lots):
            faults.add(f"Item {code} has lots, so the way that it is billed cannot change.", "by_value")
    if data.get("by_value"):
        data |= {"price": "", "quantity": ""}
    data |= {"code": code, "weights": _weights(row, data, library, faults)}
    told = {fault.place for fault in faults}
    try:
        with fields.reading(data) as read:
            item = read_item(read)
        if not faults:
            ledger.contract.stages(item, library)
    except Refused as refusal:
        faults += (fault for fault in refusal.faults if fault.place not in told)
    faults.refuse()
    return item


def _lacks_columns(found: SheetRows, row: SheetRow, stored: Item | None, usual_clause: str) -> bool:
    needs = [("code",)]
    if not stored:
        needs += [("clause",)] * (not usual_clause)
        needs += [("price",)] * ("by_value" not in row.cells and usual_clause != FIXED)
    return any([found.lack(row, *names) for names in needs])  # noqa: C419  Each lack is to be told.


def plan_items(sheet: OrderSheet, ledger: Ledger, usual_clause: str = "") -> ItemPlan:
    """`usual_clause` serves the new items whose rows have none."""
    contract, library, kind = ledger.contract, ledger.snapshot.library, ItemRows(ledger)
    if usual_clause:
        usual_clause = _clause(usual_clause, kind) or FIXED
    items = dict(contract.by_code)
    found = read_items(sheet.in_use, sheet.matching(vocabulary_of("items", library)), items)
    plan = ItemPlan(found, contract=contract)
    in_file = {fields.line(row.cells.get("code", "")) for row in found.rows}
    seen: dict[str, SheetRow] = {}
    kept: list[SheetRow] = []
    competing.question(found, found.rows, "price")
    for row in found.rows:
        plan.taken.add((row.table.sheet.name, row.at))
        code, bare = fields.line(row.cells.get("code", "")), row.plain.get("code", "")
        if code not in contract.by_code and bare in contract.by_code and bare not in in_file:
            found.notes.append(f"{row.place('code')}: {code} is taken for the stored item {bare}, the same number.")
            code = bare
        stored = contract.by_code.get(code)
        found.faults += row.broken.values()
        if _lacks_columns(found, row, stored, usual_clause) or row.broken:
            continue
        if code and seen.setdefault(code, row) is not row:
            found.faults.add(f"Item {code} is here twice; see {seen[code].place().lower()}.", row.place("code"))
        try:
            items[code] = item = _item(row, code, stored, usual_clause, ledger, kind)
        except Refused as refusal:
            found.faults += (Fault(fault.text, row.place(fault.place)) for fault in refusal.faults)
            continue
        plan.record(RowChange(contract.number, code, _shown(stored) if stored else None, _shown(item)))
        if usual_clause and not row.has("clause") and (item.clause or FIXED) != usual_clause:
            kept.append(row)
    if kept:
        text = f"Stored items keep their own clause: {rows_named(kept)}. To change one, give its clause in its row."
        found.notes.append(Routine(text))
    competing.leave_open(found)
    if not found.rows:
        lacking = [table.lacks("code") for table in found.tables if "code" not in table.fields]
        found.faults += map(Fault, lacking or ["There are headings, but no items under them."])
    if not found.faults:
        plan.contract = replace(contract, items=tuple(items.values()))
        found.notes += _warnings(ledger, plan.contract)
    return plan


def _warnings(ledger: Ledger, contract: Contract) -> list[str]:
    known = twin_items(ledger.contract.items)
    texts = [
        effects.on_claims(ledger, ledger.with_contract(contract)),
        lost_with_clause(zip(ledger.contract.items, contract.items, strict=False)),
        *(text for text in twin_items(contract.items) if text not in known),
    ]
    return [text for text in texts if text]


def import_items(
    books: Books, number: str, path: Path, pairs: Iterable[tuple[str, str]] = (), clause: str = "", strict: bool = False
) -> ItemPlan:
    sheet = OrderSheet.of(path, "items")
    with books.writing() as (connection, snapshot):
        ledger = read_ledger(connection, snapshot, contracts.id_of(connection, number))
        sheet.map(pairs, snapshot.library)
        plan = plan_items(sheet, ledger, clause)
        plan.require(strict)
        contracts.save(connection, ledger.id, plan.contract)
    return plan
