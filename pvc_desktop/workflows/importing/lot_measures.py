"""Whether a sheet has the columns that a lot needs, and measures it as its item is billed."""

from pvc_desktop.errors import Fault
from pvc_desktop.notation.months import tidy
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.matching import SheetColumn, counting_dates
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows


def _misfit(item: Item) -> str:
    how, name = ("billed by value", "value") if item.by_value else ("not billed by value", "quantity")
    return f"Item {item.code} is {how}, so its lots need a column for their {name}."


def _headed_value(row: SheetRow) -> SheetColumn | None:
    return next((c for c in row.table.columns if tidy(c.name) == "value" and row.table.said(c) != ""), None)


def check_measure(found: SheetRows, row: SheetRow, item: Item, contract: Contract) -> bool:
    """Refuse a row that gives only a quantity for an item by value, or the reverse, even if its lot is stored."""
    table = row.table
    name, other = ("value", "quantity") if item.by_value else ("quantity", "value")
    if name in table.fields:
        return True
    if name in table.ties and item.by_value:
        return not found.lack(row, name)
    column = table.fields.get(other) or (None if item.by_value else _headed_value(row))
    if not column or figure(row.under(column)) is None:
        return True
    # Where nothing is billed by value, a sheet that updates dates may well show each invoice's value.
    updates = table.fields.keys() - {"contract", "lot", "item", "invoice", "value"}
    if updates and not table.said(column) and not any(each.by_value for each in contract.items):
        note = f"“{column.name}” changes no lot of {contract.number}, since none of its items is billed by value."
        if note not in found.notes:
            found.notes.append(note)
        return True
    found.faults.once(Fault(_misfit(item)))
    return False


def lacks_columns(found: SheetRows, row: SheetRow, contract: Contract) -> bool:
    """For a new lot."""
    item = contract.by_code.get(row.cells["item"])
    name = "value" if item and item.by_value else "quantity"
    if item and name not in row.table.fields and (_headed_value(row) or any(i.by_value for i in contract.items)):
        found.faults.add(_misfit(item))
        measure = True
    else:
        measure = found.lack(row, name)
    return found.lack(row, *(counting_dates(contract.terms))) or measure
