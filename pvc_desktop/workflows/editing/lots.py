"""Entering and exporting lots."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from pvc_desktop.documents.workbook import tables
from pvc_desktop.errors import Faults
from pvc_desktop.files import write_output
from pvc_desktop.formats import fields
from pvc_desktop.formats.fields import REQUIRED
from pvc_desktop.formats.lot import lot_from
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import LOT_DATES, Lot
from pvc_desktop.pricing.lot_dates import timings
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.reading.orders.lots import put_day_first as put_day_first
from pvc_desktop.reading.sheets.text import pasted as pasted


def as_cells(lot: Lot) -> dict[str, str]:
    """A lot as it is shown, and as `read_cells` reads it back."""
    cells = {name: show_date(getattr(lot, name)) for name in LOT_DATES}
    return cells | {
        "lot": lot.lot,
        "item": lot.item,
        "quantity": "" if lot.value else grouped(lot.quantity),
        "invoice": lot.invoice,
        "value": money(lot.value) if lot.value else "",
        "gst_percent": "" if lot.gst_percent is None else grouped(lot.gst_percent),
        "claimed": money(lot.claimed) if isinstance(lot.claimed, Decimal) else lot.claimed or "",
        "claimed_ref": lot.claimed_ref,
    }


def read_cells(cells: Mapping[str, str], pricer: ContractPricer) -> Lot:
    """Each fault's place is the name of its column."""
    faults = Faults()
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
    return lot


def shortened(lots: Iterable[Lot]) -> str:
    keys = [lot.key for lot in lots if lot.due and lot.extended_to and lot.extended_to < lot.due]
    return f"Lot {listed(keys, 4)} is extended to a date before its due date." if keys else ""


def as_csv(lots: Sequence[Lot]) -> str:
    return tables.as_csv(tables.of_lots(lots))


def export(lots: Sequence[Lot], path: Path, workbook: bool) -> None:
    write_output(path, tables.as_file(tables.of_lots(lots), workbook))
