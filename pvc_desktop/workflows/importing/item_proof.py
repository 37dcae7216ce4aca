"""Holds a bill of quantities against its own amounts and totals, and asks about its premium and its firm prices."""

import re
from decimal import Decimal

from pvc_desktop.errors import Routine
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain, rounded
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.reading.orders.adjustments import is_premium, premium_in
from pvc_desktop.reading.orders.evidence import Evidence, Priced
from pvc_desktop.reading.orders.figures import amount_in, figure, percent_in
from pvc_desktop.reading.orders.item_codes import under_headings
from pvc_desktop.reading.orders.matching import SheetTable
from pvc_desktop.reading.orders.queries import ACT, OUT, STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows
from pvc_desktop.reading.orders.totals import tie_totals
from pvc_desktop.reading.orders.units import unit_of
from pvc_desktop.workflows.importing.order_sheets import SheetPlan

_FIRM = re.compile(
    r"(?<!not )(?<!non-)\b(firm|fixed) (price|rate|basis)|\b(prices?|rates?) (are |is )?(firm|fixed)\b|\(firm\)"
    r"|\b(no|without|not subject to) (pvc?|(price )?(variation|escalation|adjustment))\b"
)
_AMOUNT = Cause("amount", "An amount is not the quantity times the rate, so one of the three is mistyped.")
_DISCOUNT = Cause(
    "discount",
    "An amount is after a discount, and the price that varies is taken before it.",
    {ACT: "Take the amount over the quantity as the price"},
    is_minor=True,
)
_FIXED = Cause(
    "firm",
    "Some items stand under a heading that says that their price is firm.",
    choices={ACT: "They are at a fixed price", STAND: "They take variation"},
    proposed=ACT,
)


def _priced(row: SheetRow, contract: Contract) -> Priced | None:
    quantity, price = (figure(row.cells.get(name, "")) for name in ("quantity", "price"))
    rate = percent_in(row.cells.get("gst_percent", "")) or contract.gst_percent
    return Priced(row, quantity, price, rate) if quantity and price else None


def prove(plan: SheetPlan, contract: Contract, premium: Decimal | None) -> list[SheetRow]:
    """The rows that are not left out, with any premium on their prices."""
    found, have_totals, left_out = plan.found, [], set()
    tied: list[tuple[Decimal, Decimal | None]] = []
    for table in found.tables:
        rows = [each for row in found.rows if row.table is table and (each := _priced(row, contract))]
        evidence = Evidence(table, rows, wants_rate=False)
        for each in rows if evidence.value else ():
            assert evidence.value
            if (amount := amount_in(each.row.under(evidence.value))) is None:
                continue
            if evidence.value_ties(each, amount):
                tied.append((each.quantity * each.price, amount))
                if evidence.discount_in(each, amount) and found.ask(contract.number, _DISCOUNT, each.row) == ACT:
                    each.row.cells["price"] = plain(rounded(amount / each.quantity))
                continue
            detail = f"{grouped(each.quantity)} × {money(each.price)} is not {money(rounded(amount))}"
            if found.ask(contract.number, _AMOUNT, each.row, detail) == OUT:
                left_out.add(id(each.row))
        have_totals.append(bool(evidence.value and tie_totals(found, table, evidence.value)))
    left_out |= {id(row) for row in found.rows if _units(found, row, contract) == OUT}
    plan.prove(tied, all(have_totals), "as the sheet's amounts")
    for table in found.tables:
        if percent := _premium(found, table, contract) if premium is None else premium:
            _apply(found, table, percent)
    return [row for row in found.rows if id(row) not in left_out]


def _units(found: SheetRows, row: SheetRow, contract: Contract) -> str:
    """A unit in the heading of the rate or the quantity is a new item's own, and must agree with its row's."""
    given = [row.table.unit_of_field("price"), row.table.unit_of_field("quantity"), row.cells.get("unit", "")]
    named = {unit: text for text in given if (unit := unit_of(text))}
    if len(named) > 1 and row.has("price"):
        text = f"A row and its headings name different units: {listed(named.values())}."
        return found.ask(contract.number, Cause(f"unit|{text}", text), row)
    if named and not row.has("unit") and row.cells.get("code") not in contract.by_code:
        row.cells["unit"] = next(iter(named.values()))
    return ""


def _premium(found: SheetRows, table: SheetTable, contract: Contract) -> Decimal | None:
    rows = [row for row in found.idle if row.table is table and row.at > table.last and is_premium(row)]
    priced = (_priced(row, contract) for row in found.rows if row.table is table)
    total = sum((each.quantity * each.price for each in priced if each), ZERO) if rows else ZERO
    for row in rows:
        # Several may each be for a part of the bill, or one on top of another.
        percent = None if rows[1:] else premium_in(row, total)
        if percent == 0:
            continue
        text, actions = "The sheet has a premium or rebate that cannot be read as one percentage of all its rates.", {}
        if percent:
            text = f"The sheet has a {'premium' if percent > 0 else 'rebate'} of {plain(abs(percent))}% on its rates."
            actions = {ACT: "Apply it to each rate"}
        advice = f"Give --premium={plain(percent) if percent else 'PERCENT'} to apply it, or --premium=0."
        cause = Cause(f"premium|{text}", text, actions, {STAND: "Take the rates as they stand"}, advice)
        if found.ask(contract.number, cause, row) == ACT:
            return percent
    return None


def _apply(found: SheetRows, table: SheetTable, percent: Decimal) -> None:
    for row in found.rows:
        if row.table is table and (price := figure(row.cells.get("price", ""))):
            row.cells["price"] = plain(rounded(price * (100 + percent) / 100))
    way = "raised" if percent > 0 else "lowered"
    found.notes.append(Routine(f"Each rate is {way} by {plain(abs(percent))}%, and rounded to the paisa."))


def propose_fixed(found: SheetRows, contract: Contract) -> None:
    """For new items whose rows name no clause."""
    for row, heading in under_headings(found):
        is_open = not row.has("clause") and row.cells.get("code") not in contract.by_code
        if heading and is_open and _FIRM.search(heading.words) and found.ask(contract.number, _FIXED, row) == ACT:
            row.cells["clause"] = "fixed"
