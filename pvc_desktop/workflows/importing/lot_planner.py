"""What one contract's rows of a register would do to its lots."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import partial

from pvc_desktop.errors import Fault, Refused, Routine
from pvc_desktop.formats import fields
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import ZERO, plain, rounded
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.contract import LOT_DATES, Lot, LotKey, Return
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.orders import competing
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.matching import SheetTable
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named
from pvc_desktop.store import values
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.editing.lots import as_cells, laid_over, read_cells
from pvc_desktop.workflows.importing.lot_items import with_items
from pvc_desktop.workflows.importing.lot_lookalikes import Filed
from pvc_desktop.workflows.importing.lot_measures import lacks_columns
from pvc_desktop.workflows.importing.lot_memory import Memory, Said, changed_cells, is_new_delivery, said_by
from pvc_desktop.workflows.importing.lot_names import ItemFinder, by_invoice, by_lot
from pvc_desktop.workflows.importing.lot_plans import LotPlan
from pvc_desktop.workflows.importing.lot_proof import RegisterProof
from pvc_desktop.workflows.importing.lot_readiness import ready, tell_of_stored
from pvc_desktop.workflows.importing.lot_returns import from_accepted, returned_by, with_return
from pvc_desktop.workflows.importing.lot_warnings import warnings_for
from pvc_desktop.workflows.importing.order_sheets import OrderSheet, RowChange
from pvc_desktop.workflows.statements.differences import of_outside_claims

_PAST_THE_PAISA = re.compile(r"\d{1,15}\.\d{3,}|\d{1,3}(,\d{2,3}){0,5},\d{3}\.\d{3,}")


class ContractPlanner:
    """For a lot that exists, a blank cell clears and an absent column keeps."""

    def __init__(self, plan: LotPlan, sheet: OrderSheet, connection: Connection, ledger: Ledger) -> None:
        self._plan, self._found, self._sheet, self._ledger = plan, plan.found, sheet, ledger
        self._number, self._stored = ledger.contract.number, ledger.by_key
        self._memory = Memory(connection, ledger.id)
        self._lots: dict[LotKey, Lot] = {}
        self._shown: dict[LotKey, tuple[Lot, dict[str, str]]] = {}
        self._connection = connection
        self._our_own: list[SheetRow] = []
        self._kept: list[SheetRow] = []

    def add(self, rows: Sequence[SheetRow]) -> None:
        plan, found, ledger = self._plan, self._found, self._ledger
        deliveries, notes = plan.kinds.parted(self._number, rows)
        positive = [row for row in notes if (figure(row.cells.get("quantity", "")) or 0) >= 0]
        tell_of_stored(positive, "it is a credit or debit note. Delete the lot, or it is claimed", ledger, found)
        rows = list(with_items(plan, self._sheet, ledger.contract, ready(deliveries, ledger, found)))
        for name in ("quantity", "value", *LOT_DATES):
            if name != "invoice_date":
                competing.question(found, [row for row in rows if name in row.cells], name)
        proofs = {t: RegisterProof(found, t, [row for row in rows if row.table is t], ledger) for t in found.tables}
        rows = list(from_accepted(found, self._number, [row for proof in proofs.values() for row in proof.checked()]))
        plan.tied += (value for proof in proofs.values() for value in proof.tied)
        _round_values(rows, found)
        for row in rows:
            plan.arrivals.hold(self._number, row.cells["item"], row)
        numbered, billed = ([row for row in rows if ("lot" in row.cells) == has] for has in (True, False))
        for row in (*by_lot(numbered, self._stored, found), *by_invoice(billed, self._stored, found)):
            checkpoint()
            if LotKey(row.cells["item"], row.cells["lot"]) in self._stored or not lacks_columns(
                found, row, ledger.contract
            ):
                with _faults_of(row, found):
                    self._deliver(row)
        if notes:
            self._take_back(notes, proofs)
        self._finish()

    def _cells(self, row: SheetRow, earlier: Lot | None, was: Said | None) -> dict[str, str]:
        """Without what only repeats the returns that the lot has."""
        cells = {name: text for name, text in row.cells.items() if name != "contract"}
        if not earlier or not earlier.returns:
            return cells
        column = row.table.fields.get("returned")
        if (
            cells.get("returned") == ""
            and not (column and column.heading == "returned")
            and "returned" not in (was or {})
        ):
            del cells["returned"]
        if "returned" not in cells and figure(cells.get("quantity", "")) == earlier.kept:
            note = f"{row.place()}: the quantity is what is left after the lot's return, which counts once."
            self._found.notes.append(Routine(note))
            cells["quantity"] = plain(earlier.quantity)
        elif figure(cells.get("returned", "")) == earlier.returned and not row.has("returned_on", "returned_ref"):
            cells["returned"] = as_cells(earlier)["returned"]
        return cells

    def _deliver(self, row: SheetRow) -> None:
        key = LotKey(row.cells["item"], row.cells["lot"])
        earlier, was = self._stored.get(key), self._memory.recall(row.table, *key)
        cells = self._cells(row, earlier, was)
        lot: Lot | None
        lot = whole = read_cells(laid_over(earlier, cells), self._ledger)
        self._shown[whole.key] = whole, (shown := as_cells(whole))
        self._memory.note(row.table, said := said_by(cells, whole, shown), *key)
        side = self._side(whole.key)
        if side is False:
            lot = earlier
        elif was is not None and whole != earlier and not side:
            if earlier:
                lot = read_cells(laid_over(earlier, changed_cells(cells, was, said)), self._ledger)
            elif not is_new_delivery(was, said):
                lot = None
        if lot != whole:
            self._hold(row, lot, whole, side)
        if (given := figure(cells.get("claimed", ""))) is not None and given != whole.claimed:
            self._our_own.append(row)
        if lot and self._lots.setdefault(lot.key, lot) is not lot and "lot" not in row.table.fields:
            self._found.faults.add(f"Lot {lot.lot} of item {lot.item} is in another sheet too.", row.place())
        if earlier:
            self._plan.arrivals.keys.add((self._number, whole.key))
        elif lot:
            self._plan.arrivals.new.append((row, Filed(self._number, lot)))

    def _hold(self, row: SheetRow, lot: Lot | None, whole: Lot, side: bool | None) -> None:
        self._plan.held.append(RowChange(self._number, str(whole.key), lot and as_cells(lot), as_cells(whole), True))
        if side is None:
            self._kept.append(row)

    def _take_back(self, notes: Sequence[SheetRow], proofs: Mapping[SheetTable, RegisterProof]) -> None:
        found, contract = self._found, self._ledger.contract
        finder, matched = ItemFinder(contract), self._sheet.items.get(self._number, {})
        by_item: dict[str, list[Lot]] = defaultdict(list)
        for lot in ({key: lot for key, (lot, _) in self._shown.items()} | {**self._stored, **self._lots}).values():
            by_item[lot.item].append(lot)
        returns: dict[tuple[LotKey, str], tuple[SheetRow, Return]] = {}
        for row in notes:
            self._plan.taken.add((row.table.sheet.name, row.at))
            text = fields.line(row.cells.get("item", "" if contract.items[1:] else contract.items[0].code))
            row.cells["item"] = matched.get(tidy(text)) or self._plan.proposed.get((self._number, text), "")
            with suppress(Refused):
                row.cells["item"] = finder.find(text, row.plain.get("item", "")) if text else ""
            if told := returned_by(found, self._number, row, proofs[row.table], by_item):
                key, new = told
                first, so_far = returns.get((key, new.reference), (row, new._replace(quantity=ZERO)))
                returns[key, new.reference] = first, so_far._replace(quantity=so_far.quantity + new.quantity)
        references = {reference for _, reference in returns}
        for (key, reference), (row, new) in returns.items():
            for other in (lot.key for lot in by_item[key.item] if (lot.key, reference) not in returns):
                self._drop_moved(row, other, reference)
            if taken := self._lots.get(key) or self._stored.get(key):
                with _faults_of(row, found, named=False):
                    self._return(row, taken, new, references)
            else:
                found.skip([row], "of a return from a lot that is not taken")

    def _drop_moved(self, row: SheetRow, key: LotKey, reference: str) -> None:
        """A note that is corrected to name another invoice takes its return with it."""
        lot = self._lots.get(key) or self._stored.get(key)
        if lot and reference and any(each.reference == reference for each in lot.returns):
            if self._memory.recall(row.table, *key, reference) and self._side(key) is not False:
                self._memory.note(row.table, {}, *key, reference)
                self._lots[key] = lot._replace(returns=tuple(r for r in lot.returns if r.reference != reference))
            else:
                self._found.notes.append(
                    f"{row.place()}: lot {key} has a return under {reference} too. Is it one return?"
                )

    def _return(self, row: SheetRow, lot: Lot, new: Return, in_sheet: set[str]) -> None:
        recall = partial(self._memory.recall, row.table, *lot.key)
        notes = in_sheet | {each.reference for each in lot.returns if recall(each.reference)}
        whole = read_cells(as_cells(with_return(self._found, self._number, row, lot, new, notes)), self._ledger)
        said, was = {"returned": plain(new.quantity)}, recall(new.reference)
        if any(each.reference == new.reference for each in whole.returns):
            self._memory.note(row.table, said, *lot.key, new.reference)
        side = self._side(lot.key)
        if whole != lot and (side is False or (was == said and not side)):
            self._hold(row, lot, whole, side)
        else:
            self._lots[lot.key] = whole

    def _side(self, key: LotKey) -> bool | None:
        """Whether the user has said to take the sheet's row, if they have said."""
        return self._sheet.sides.get((self._number, str(key)), self._sheet.accept or None)

    def _finish(self) -> None:
        plan, found, ledger = self._plan, self._found, self._ledger
        changed = [lot for key, lot in self._lots.items() if self._stored.get(key) != lot]
        plan.unchanged += len(self._lots) - len(changed)
        for lot in changed:
            earlier, (whole, shown) = self._stored.get(lot.key), self._shown.get(lot.key, (None, {}))
            after = shown if whole is lot else as_cells(lot)
            plan.record(RowChange(self._number, str(lot.key), earlier and as_cells(earlier), after))
        plan.lots[ledger.id] = list(self._lots.values())
        plan.was_said |= self._memory.before
        plan.said |= self._memory.after
        if self._our_own:
            text = f"What is given as claimed in {rows_named(self._our_own)} is on a statement, and counts once."
            found.notes.append(Routine(text))
        if self._kept:
            how = "give --accept" if self._sheet.scripted else "choose it in the list, and then Take the row"
            text = f"Your own edits and deletions stand, though the sheet differs in {rows_named(self._kept)}."
            found.notes.append(Routine(f"{text} To take the sheet's side, {how}."))
        if changed and not found.faults:
            after_all = ledger.with_lots(list({**self._stored, **self._lots}.values()))
            plan.steps.append((ledger, after_all))
            if not found.queries.open:  # Until they are answered, the amounts may be far out.
                found.notes += warnings_for(ledger, after_all, changed)
            brought = {lot.key for lot in changed if lot.claimed_outside and lot.key not in ledger.claims}
            if brought and (proof := of_outside_claims(after_all, values.earlier_figures(self._connection), brought)):
                found.notes.append(Routine(joined(proof.text, *(each.text for each in proof.reasons[:1]))))


@contextmanager
def _faults_of(row: SheetRow, found: SheetRows, named: bool = True) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        found.faults += (Fault(fault.text, row.place(fault.place if named else "")) for fault in refusal.faults)


def _round_values(rows: Sequence[SheetRow], found: SheetRows) -> None:
    """A bill's own arithmetic leaves fractions of a paisa, which its print does not show."""
    rounded_rows = []
    for row in rows:
        if long := _PAST_THE_PAISA.fullmatch(row.cells.get("value", "")):
            exact = Decimal(long[0].replace(",", ""))
            row.cells["value"] = plain(rounded(exact))
            rounded_rows += [row] if exact != rounded(exact) else []
    if rounded_rows:
        found.notes.append(Routine(f"The value is rounded to the paisa in {rows_named(rounded_rows)}."))
