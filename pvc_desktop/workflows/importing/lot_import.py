"""Importing lots: a sheet for one contract, or one register for all of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from pvc_desktop.checking.doubts import gathered
from pvc_desktop.errors import Fault, Refused, Routine
from pvc_desktop.formats import fields
from pvc_desktop.formats.lot import lot_from
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.contract import LOT_DATES, Contract, Lot, LotKey
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.orders import competing
from pvc_desktop.reading.orders.figures import NOTHING, figure
from pvc_desktop.reading.orders.lots import read_lots
from pvc_desktop.reading.orders.matching import NOT_YET
from pvc_desktop.reading.orders.rows import SheetRow, rows_named
from pvc_desktop.reading.orders.vocabulary import LOTS
from pvc_desktop.store import contracts
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.contracts import effects
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger, store_lots
from pvc_desktop.workflows.database.books import Books, Snapshot
from pvc_desktop.workflows.editing.lots import as_cells, laid_over, read_cells, shortened
from pvc_desktop.workflows.importing import first_release
from pvc_desktop.workflows.importing.lot_lookalikes import Arrivals, Filed
from pvc_desktop.workflows.importing.lot_measures import check_measure, lacks_columns
from pvc_desktop.workflows.importing.lot_names import ItemFinder, by_invoice, by_lot
from pvc_desktop.workflows.importing.lot_owners import numbers_in, own_rows, sorted_out
from pvc_desktop.workflows.importing.lot_readiness import is_cancelled, ready
from pvc_desktop.workflows.importing.order_sheets import OrderSheet, RowChange, SheetPlan


@dataclass
class LotPlan(SheetPlan):
    """`lots` are by the contract's id. `strangers` are the sheet's words that name no one item, by contract.

    `steps` has each contract that changes, before and after.
    """

    lots: dict[int, list[Lot]] = field(default_factory=dict)
    strangers: dict[tuple[str, str], Contract] = field(default_factory=dict)
    steps: list[tuple[Ledger, Ledger]] = field(default_factory=list)
    arrivals: Arrivals = field(default_factory=Arrivals)


def _read(sheet: OrderSheet, by_value: bool) -> LotPlan:
    """A register's “Value” is an invoice's, unless some item is billed by value."""
    return LotPlan(read_lots(sheet.in_use, sheet.matching(LOTS if by_value else LOTS.without_names_for("value"))))


def _filed(connection: Connection, but: int | None = None) -> Iterator[Filed]:
    """Read only when they are asked for, which is when a file has new lots."""
    for listing in contracts.listings(connection):
        if listing.id != but:
            yield from (Filed(listing.number, lot) for lot in contracts.lots(connection, listing.id))


def _plan_contract(sheet: OrderSheet, connection: Connection, ledger: Ledger) -> LotPlan:
    numbers = [listing.number for listing in contracts.listings(connection)]
    plan = _read(sheet, any(item.by_value for item in ledger.contract.items))
    number = ledger.contract.number
    if sheet.scripted:
        first_release.take_unknown_orders(plan.found, number, numbers)
    own, others = own_rows(plan.found, number, numbers)
    for other, rows in others.items():
        for row in rows:
            plan.arrivals.hold(other, "", row)
    _add(plan, sheet, ledger, own)
    return _finished(plan, sheet, chain((Filed(number, lot) for lot in ledger.lots), _filed(connection, but=ledger.id)))


def _plan_register(sheet: OrderSheet, connection: Connection, snapshot: Snapshot) -> LotPlan:
    stored = contracts.load_all(connection)
    plan = _read(sheet, any(item.by_value for contract in stored for item in contract.items))
    found = plan.found
    rows = [row for row in found.rows if not found.lack(row, "contract")]
    known, unknown = sorted_out(found, rows, [contract.number for contract in stored])
    unnamed = known.pop("", [])
    found.pass_over(list(filter(is_cancelled, unnamed)), "marked as cancelled")
    found.faults += (Fault("The row names no contract.", r.place("contract")) for r in unnamed if not is_cancelled(r))
    if unknown:
        passed = counted(len(unknown), "row")
        found.notes.append(f"These contracts are not known: {numbers_in(unknown)}. Passed over {passed} of them.")
    for number, its_rows in known.items():
        _add(plan, sheet, read_ledger(connection, snapshot, contracts.id_of(connection, number)), its_rows)
    return _finished(plan, sheet, _filed(connection))


def _finished(plan: LotPlan, sheet: OrderSheet, stored: Iterable[Filed]) -> LotPlan:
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


def _with_items(plan: LotPlan, sheet: OrderSheet, contract: Contract, rows: Iterable[SheetRow]) -> Iterator[SheetRow]:
    """Each row with its item's code, and measured as that item is."""
    found, finder, matched = plan.found, ItemFinder(contract), sheet.items.get(contract.number, {})
    ignored = []
    for row in rows:
        text = fields.line(row.cells.get("item", ""))
        code: str | None = None
        if "item" not in row.cells:
            if len(contract.items) == 1 or not found.lack(row, "item"):
                code = contract.items[0].code
        elif not text:
            code = ""
        elif "item" not in row.broken:
            try:
                code = finder.find(text, row.plain["item"])
            except Refused as refusal:
                plan.strangers[contract.number, text] = contract
                if matched.get(tidy(text)) == "":
                    ignored.append(row)
                    continue
                if (code := matched.get(tidy(text))) not in contract.by_code:
                    code = None
                    found.faults.add(str(refusal), row.place("item"))
        plan.taken.add((row.table.sheet.name, row.at))
        item = contract.by_code.get(code or "")
        unused = "quantity" if item and item.by_value else "value"
        if item and not check_measure(found, row, item, contract):
            continue
        row.cells.pop(unused, None)
        row.broken.pop(unused, None)
        found.use(row)
        if not found.lack(row, "lot", "invoice") and not row.broken and code is not None:
            row.cells["item"] = code
            yield row
        elif not row.broken and row.table.fields.keys() & {"lot", "invoice"}:
            found.faults += _other_faults(row)
    found.pass_over(ignored, "that you matched to no item")


def _other_faults(row: SheetRow) -> Iterator[Fault]:
    """Of a row whose item is not known, so that everything is told in one pass."""
    try:
        lot_from({name: text for name, text in row.cells.items() if name != "contract"})
    except Refused as refusal:
        yield from (Fault(fault.text, row.place(fault.place)) for fault in refusal.faults if row.has(fault.place))


def _add(plan: LotPlan, sheet: OrderSheet, ledger: Ledger, rows: Sequence[SheetRow]) -> None:
    """For a lot that exists, a blank cell clears and an absent column keeps."""
    found, contract = plan.found, ledger.contract
    stored, our_own = dict(ledger.by_key), []
    rows = list(_with_items(plan, sheet, contract, ready(rows, ledger, found)))
    for name in ("quantity", "value", *LOT_DATES):
        if name != "invoice_date":
            competing.question(found, [row for row in rows if name in row.cells], name)
    for row in rows:
        plan.arrivals.hold(contract.number, row.cells["item"], row)
    numbered, billed = ([row for row in rows if ("lot" in row.cells) == has] for has in (True, False))
    lots: dict[LotKey, Lot] = {}
    for row in (*by_lot(numbered, stored, found), *by_invoice(billed, stored, found)):
        checkpoint()
        cells = {name: text for name, text in row.cells.items() if name != "contract"}
        earlier = stored.get(LotKey(cells["item"], cells["lot"]))
        before = earlier and as_cells(earlier)
        if (
            earlier
            and earlier.returns
            and "returned" not in cells
            and figure(cells.get("quantity", "")) == earlier.kept
        ):
            found.notes.append(
                Routine(f"{row.place()}: the quantity is what is left after the lot's return, which counts once.")
            )
            del cells["quantity"]
        if not earlier and lacks_columns(found, row, contract):
            continue
        try:
            lot = read_cells(laid_over(earlier, cells), ledger)
        except Refused as refusal:
            found.faults += (Fault(fault.text, row.place(fault.place)) for fault in refusal.faults)
            continue
        if (given := figure(cells.get("claimed", ""))) is not None and given != lot.claimed:
            our_own.append(row)
        if lots.setdefault(lot.key, lot) is not lot and "lot" not in row.table.fields:
            found.faults.add(f"Lot {lot.lot} of item {lot.item} is in another sheet too.", row.place())
        if earlier:
            plan.arrivals.keys.add((contract.number, lot.key))
        else:
            plan.arrivals.new.append((row, Filed(contract.number, lot)))
        plan.record(RowChange(contract.number, str(lot.key), before, as_cells(lot)))
    plan.lots[ledger.id] = list(lots.values())
    if our_own:
        found.notes.append(
            Routine(f"What is given as claimed in {rows_named(our_own)} is on a statement, and counts once.")
        )
    if not found.faults and any(stored.get(key) != lot for key, lot in lots.items()):
        after = ledger.with_lots(list((stored | lots).values()))
        plan.steps.append((ledger, after))
        found.notes += _warnings(ledger, after, [lot for key, lot in lots.items() if stored.get(key) != lot])


def _without_amounts(ledger: Ledger, lots: Iterable[Lot]) -> str:
    """A register may also note the number of the statement that this program issued."""
    keys = [
        lot.key
        for lot in lots
        if lot.claimed_ref and lot.claimed is None and not ledger.claims.get(lot.key, NO_CLAIMS).issued
        if not ledger.contract.item(lot.item).fixed_price
        if not any(words.fullmatch(tidy(lot.claimed_ref)) for words in (NOTHING, NOT_YET))
    ]
    if not keys:
        return ""
    return (
        f"Lot {listed(keys, 4)} has the reference of an earlier claim but no amount, so it would be claimed in full. "
        "Give the amount that was claimed, or the word “settled”."
    )


def _warnings(before: Ledger, after: Ledger, lots: Sequence[Lot]) -> list[str]:
    """What the import does to earlier claims, and the doubts that it brings."""
    known = {fact for doubt in before.doubts for fact in doubt.facts}
    found = (finding for doubt in after.doubts if doubt.kind != "value" for finding in doubt.findings)
    doubts = [doubt.text for doubt in gathered(found, known)]
    settled = {lot.key for lot in before.lots if lot.settled}
    opened = [lot.key for lot in lots if lot.key in settled and not lot.settled]
    reopened = f"Lot {listed(opened, 4)} was settled, and would be open to a claim again." if opened else ""
    texts = effects.on_claims(before, after), reopened, _without_amounts(before, lots), *doubts, shortened(after, lots)
    return [text for text in texts if text]


def _store(connection: Connection, plan: LotPlan) -> None:
    for before, after in plan.steps:
        store_lots(connection, before, after)


def import_lots(
    books: Books, number: str, path: Path, pairs: Iterable[tuple[str, str]] = (), strict: bool = False
) -> LotPlan:
    sheet = OrderSheet.of(path, "lots")
    with books.writing() as (connection, snapshot):
        ledger = read_ledger(connection, snapshot, contracts.id_of(connection, number))
        sheet.map(pairs, snapshot.library)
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
