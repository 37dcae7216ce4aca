"""Columns that are known by what they hold, whatever their headings."""

from collections.abc import Iterable
from decimal import Decimal

from pvc_desktop.notation.codes import pieces
from pvc_desktop.pricing.contract import Item
from pvc_desktop.reading.orders.evidence import multiplies, sample
from pvc_desktop.reading.orders.figures import amount_in, figure
from pvc_desktop.reading.orders.matching import SheetColumn, SheetTable
from pvc_desktop.reading.orders.rows import SheetRow
from pvc_desktop.reading.orders.vocabulary import speaks_of
from pvc_desktop.reading.sheets.cells import label


def _rows(table: SheetTable) -> list[SheetRow]:
    """Some of those that have a quantity or a value."""
    measures = [column for name, column in table.fields.items() if name in ("quantity", "value")]
    rows = (SheetRow(table, at, {}, {}, {}) for at in sample(range(table.last + 1, len(table.sheet.rows))))
    return [row for row in rows if any(amount_in(row.under(column)) for column in measures)]


def find_item_column(items: Iterable[Item], table: SheetTable) -> None:
    """Bare numbers may be a serial or a count, so they name items only where the row has that item's price too."""
    headed = table.fields.get("item")
    if headed and table.said(headed) is not None:
        return
    prices: dict[tuple[str, ...], set[Decimal]] = {}
    for item in items:
        for name in filter(None, (item.code, item.other_code, item.description)):
            prices.setdefault(pieces(name), set()).update([item.price] if item.price else [])
    rows, quantity = _rows(table), table.fields.get("quantity")

    def names_item(row: SheetRow, column: SheetColumn) -> bool:
        text = label(table.sheet.code(row.at, column.at))
        if not text or (own := prices.get(pieces(text))) is None:
            return False
        if column is headed or figure(text) is None or (text.isdigit() and len(text) > 4):
            return True
        count = (quantity and amount_in(row.under(quantity))) or 1
        return any(each in own or each / count in own for each in filter(None, map(amount_in, row.whole)))

    def named(column: SheetColumn) -> int:
        return sum(names_item(row, column) for row in rows)

    known = named(headed) if headed else 0
    best = max(table.free, key=named, default=None) if 2 * known < len(rows) else None
    if best and named(best) > 2 * known and 4 * named(best) >= len(rows):
        table.settle("item", best, "it names the contract's items")


def find_price_column(table: SheetTable) -> None:
    """Where no heading is known for the price, the one rate that the amounts bear out."""
    if "price" in table.fields or not (quantity := table.fields.get("quantity")):
        return
    rows = [(row, amount_in(row.under(quantity)) or Decimal(1)) for row in _rows(table)]
    free = [c for c in table.free if not speaks_of(c.heading, "charge", "discount", "weight", "variation", "scale")]
    amounts = [column for column in free if speaks_of(column.heading, "value")]
    rates = [c for c in free if speaks_of(c.heading, "rate") and not speaks_of(c.heading, "tax", "value")]
    proved = [rate for rate in rates if any(multiplies(rows, rate, amount) for amount in amounts)]
    if len(proved) == 1:
        table.settle("price", proved[0], "the amounts bear it out")
