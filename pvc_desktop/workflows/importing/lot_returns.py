"""Returns as a register gives them: in columns beside the delivery, or as credit notes. Nothing is returned twice."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from pvc_desktop.notation.codes import loosely, pieces
from pvc_desktop.notation.dates import as_date, show_date
from pvc_desktop.notation.numbers import ZERO, grouped, plain, read_number
from pvc_desktop.pricing.contract import Lot, LotKey, Return
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.queries import LEAVE_OUT, OUT, STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows
from pvc_desktop.reading.orders.vocabulary import speaks_of, speaks_only_of
from pvc_desktop.reading.sheets.cells import text_of
from pvc_desktop.workflows.importing.lot_proof import RegisterProof

_MOST_OFFERED = 200
_OTHER_NOTE = Cause(
    "note",
    "A credit or debit note is not for goods at the order's price, so it is neither a delivery nor a return. "
    "If it is for variation, give that as claimed before on its lot.",
    choices=LEAVE_OUT,
    advice="It is left out. To say that this is right, give --accept.",
)
_UNACCOUNTED = Cause(
    "accepted",
    "What was accepted does not account for the quantity. Only what is given as rejected is returned.",
)
_ALREADY = Cause(
    "returned",
    "A credit note is for the quantity of a return that its lot already has under another reference.",
    choices={STAND: "It is that return", "another": "It is another return"},
    advice="It counts once. To say that this is right, give --accept.",
)


def from_accepted(found: SheetRows, number: str, rows: Sequence[SheetRow]) -> Iterator[SheetRow]:
    """What was not accepted is returned. A blank returns nothing, and a 0 may only mean “not inspected”."""
    for row in rows:
        accepted, quantity = (figure(row.cells.get(name, "")) for name in ("accepted", "quantity"))
        row.cells.pop("accepted", None)
        if accepted is not None and quantity:
            rejected, short = figure(row.cells.get("returned", "")), quantity - accepted
            if short < 0 or (short != rejected if rejected is not None else not accepted):
                if found.ask(number, _UNACCOUNTED, row, f"{grouped(accepted)} of {grouped(quantity)}") == OUT:
                    continue
            elif not row.has("returned"):
                row.cells["returned"] = plain(short) if short else ""
        yield row


def _is_named(invoice: str, texts: Collection[tuple[str, ...]], in_full: bool) -> bool:
    """By all of its parts in a row, or by its last if that is a serial number of some length."""
    parts = pieces(invoice)
    if not in_full:
        parts = parts[-1:] if parts and re.fullmatch(r"\d{3,}", parts[-1]) else ()
    return bool(parts) and any(text[at : at + len(parts)] == parts for text in texts for at in range(len(text)))


def _lots_named(row: SheetRow, lots: Sequence[Lot]) -> list[Lot]:
    """A row with a negative quantity may carry the invoice's own number. Figures and dates name nothing."""
    table, is_negative = row.table, (figure(row.cells["quantity"]) or 0) < 0
    cells = ((c, table.sheet.code(row.at, c.at)) for c in table.free if c.at not in table.checks)
    words = [
        text_of(cell)
        for c, cell in cells
        if figure(cell) is None or speaks_of(c.heading, "name") or speaks_only_of(c.heading, "document")
    ]
    words = [re.sub(r"\b\d\d?[./-]\w{1,3}[./-]\d{2,4}\b", "", text) for text in words if not as_date(text)]
    if is_negative and (own := [lot for lot in lots if lot.invoice and lot.invoice == row.cells.get("invoice")]):
        return own
    telling = [text for text in words if figure(text) is None]
    for in_full in (True, False):
        found = []
        for lot in lots:
            name = lot.invoice or lot.lot
            # A bare number in a remark may be a quantity, unless it is long.
            texts = words if not name.isdigit() or name[2:] else [t for t in words if t not in telling]
            if _is_named(name, [pieces(text) for text in texts], in_full):
                found.append(lot)
        if found:
            return found
    return []


def returned_by(
    found: SheetRows, number: str, row: SheetRow, proof: RegisterProof, lots: Mapping[str, Sequence[Lot]]
) -> tuple[LotKey, Return] | None:
    """The return that a note records, or None if it is left out. `lots` are by item."""
    quantity = ZERO
    with found.faults.at(row.place("quantity")):
        quantity = abs(read_number(row.cells.get("quantity") or "0"))
    priced = proof.priced(replace(row, cells=row.cells | {"quantity": plain(quantity)}))
    if row.cells["note"] != "credit" or not priced:
        found.ask(number, _OTHER_NOTE, row)
        return None
    of_item = lots.get(row.cells["item"], [])
    named = _lots_named(row, of_item)
    rate, value = proof.figures(row)
    billed = abs(value) if value is not None else None if rate is None else abs(rate) * quantity
    if proof.other_unit(priced) == OUT:
        return None
    quantity = Decimal(priced.row.cells["quantity"])
    priced = priced._replace(quantity=quantity)
    if billed is not None and not any(
        proof.evidence.value_ties(priced._replace(price=p), billed) for p in proof.prices(row)
    ):
        found.ask(number, _OTHER_NOTE, row)
        return None
    lot = named[0] if len(named) == 1 else _asked_for(found, number, row, named or of_item, quantity)
    days = (as_date(row.cells.get(name, "")) for name in ("returned_on", "invoice_date", "despatched", "notified"))
    day, reference = next(filter(None, days), None), row.cells.get("invoice") or row.cells.get("lot", "")
    return (lot.key, Return(quantity, day, reference)) if lot else None


def _asked_for(found: SheetRows, number: str, row: SheetRow, lots: Sequence[Lot], quantity: Decimal) -> Lot | None:
    text = f"A return of {grouped(quantity)} of item {row.cells['item']} names no one invoice for certain."
    if found.queries.scripted:
        advice = "Name the invoice in the row's remark, or take the row out and give the lot's “returned”."
        found.faults.add(f"{text} {advice}", row.place("quantity"))
        return None
    fitting = {f"lot {lot.lot}": lot for lot in lots[::-1][:_MOST_OFFERED] if lot.quantity >= quantity}
    choices = {
        key: f"From lot {lot.lot}: {grouped(lot.quantity)} on {show_date(lot.notified or lot.despatched)}"
        for key, lot in fitting.items()
    }
    cause = Cause(
        f"return|{row.cells.get('invoice')}|{text}", f"{text} Which lot is it from?", choices=choices | LEAVE_OUT
    )
    return fitting.get(found.ask(number, cause, row))


def with_return(found: SheetRows, number: str, row: SheetRow, lot: Lot, new: Return, in_sheet: Collection[str]) -> Lot:
    """It takes the place of the return with its reference, or else of a rejection that has no note yet.

    `in_sheet` has the references of all the notes that this register has had, which are returns of their own.
    """
    returns = list(lot.returns)
    same = [
        at for at, each in enumerate(returns) if each.reference and loosely(each.reference) == loosely(new.reference)
    ]
    alike = [at for at, each in enumerate(returns) if each.quantity == new.quantity and each.reference not in in_sheet]
    if not same and alike and (not returns[alike[0]].reference or found.ask(number, _ALREADY, row) != "another"):
        if returns[alike[0]].reference:
            return lot
        same = alike
    if same:
        returns[same[0]] = new
        return lot._replace(returns=tuple(returns))
    left = new.quantity
    for at, each in enumerate(returns):
        if not each.reference:
            returns[at], left = each._replace(quantity=max(each.quantity - left, ZERO)), max(left - each.quantity, ZERO)
    return lot._replace(returns=(*(each for each in returns if each.quantity), new))
