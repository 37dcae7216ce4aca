"""Gives each row of a register its item."""

from collections.abc import Iterable, Iterator

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats import fields
from pvc_desktop.formats.lot import lot_from
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.reading.orders.rows import SheetRow
from pvc_desktop.workflows.importing.lot_measures import check_measure
from pvc_desktop.workflows.importing.lot_names import ItemFinder
from pvc_desktop.workflows.importing.lot_plans import LotPlan
from pvc_desktop.workflows.importing.order_sheets import OrderSheet


def _proposed(plan: LotPlan, contract: Contract, finder: ItemFinder, row: SheetRow, refusal: Refused) -> str | None:
    """For words that name no item. The window goes on with the item that has the row's rate, and shows that it did."""
    text = fields.line(row.cells["item"])
    if (code := plan.proposed.get((contract.number, text))) is None:
        code = plan.proposed[contract.number, text] = finder.by_rate(row)
        if code and not plan.found.queries.scripted:
            plan.found.notes.append(f"“{text}” is taken for item {code}, the only one with its rate. Check that.")
    if code and not plan.found.queries.scripted:
        return code
    plan.found.faults.add(joined(str(refusal), code and f"Only item {code} has its rate."), row.place("item"))
    return None


def with_items(plan: LotPlan, sheet: OrderSheet, contract: Contract, rows: Iterable[SheetRow]) -> Iterator[SheetRow]:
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
                    code = _proposed(plan, contract, finder, row, refusal)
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
    found.skip(ignored, "that you matched to no item")


def _other_faults(row: SheetRow) -> Iterator[Fault]:
    """Of a row whose item is not known, so that everything is told in one pass."""
    try:
        lot_from({name: text for name, text in row.cells.items() if name != "contract"})
    except Refused as refusal:
        yield from (Fault(fault.text, row.place(fault.place)) for fault in refusal.faults if row.has(fault.place))
