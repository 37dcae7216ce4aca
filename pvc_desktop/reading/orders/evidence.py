"""The columns that no field uses, but that prove a row: its rate, its value and the charges between them."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import permutations, product
from typing import NamedTuple, TypeVar

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.reading.orders.figures import amount_in, is_close, percent_in
from pvc_desktop.reading.orders.matching import SheetColumn, SheetTable
from pvc_desktop.reading.orders.rows import SheetRow
from pvc_desktop.reading.orders.units import unit_of
from pvc_desktop.reading.orders.vocabulary import is_before_tax, speaks_of, speaks_only_of
from pvc_desktop.reading.sheets.cells import label

T = TypeVar("T")
_SAMPLE, _MOST_CHARGES, _MOST_PAIRED = 60, 4, 20
_HALF_A_PAISA = Decimal("0.005")
_OTHER_THINGS = ("charge", "discount", "weight", "quantity", "variation", "name", "scale")


class Priced(NamedTuple):
    """A row, with what it is held against."""

    row: SheetRow
    quantity: Decimal
    price: Decimal
    gst_percent: Decimal


def sample(things: Sequence[T]) -> Sequence[T]:
    return things[:: len(things) // _SAMPLE + 1]


def is_rate_headed(column: SheetColumn) -> bool:
    return speaks_only_of(column.heading, "rate", "plain") and not _is_tax(column)


def is_value_headed(column: SheetColumn) -> bool:
    return speaks_only_of(column.heading, "value", "plain") and not _is_tax(column)


def _is_tax(column: SheetColumn) -> bool:
    return speaks_of(column.heading, "tax") and not is_before_tax(column.heading)


class Evidence:
    """Contents decide which column is which. Headings do only where no column bears the order's prices out."""

    def __init__(self, table: SheetTable, rows: Sequence[Priced], wants_rate: bool = True) -> None:
        tried = sample(rows)
        free = [*table.free, *(column for name, column in table.fields.items() if name == "value")]
        figured = [c for c in free if any(amount_in(each.row.under(c)) for each in tried)]
        self.charges = [c for c in figured if speaks_of(c.heading, "charge", "discount")][:_MOST_CHARGES]
        figured = [c for c in figured if not speaks_of(c.heading, *_OTHER_THINGS)]
        figured = [c for c in figured if any(e.price == 1 or amount_in(e.row.under(c)) != e.quantity for e in tried)]
        rates = [c for c in figured if wants_rate and not is_value_headed(c)]
        values = [c for c in figured if not is_rate_headed(c)]
        ranked = sorted(
            [(self._score(tried, c, self.rate_ties), True, c) for c in rates]
            + [(self._score(tried, c, self.value_ties), False, c) for c in values],
            key=lambda each: (each[0], each[1], is_before_tax(each[2].heading)),
            reverse=True,
        )
        found: dict[bool, SheetColumn] = {}
        for score, is_rate, column in ranked:
            if 2 * score >= len(tried) and column not in found.values():
                found.setdefault(is_rate, column)
        self.rate = found.get(True) or _headed(rates, is_rate_headed)
        self.value = found.get(False) or _headed(values, is_value_headed)
        if wants_rate and not (self.rate or self.value):
            self.rate, self.value = multiplying([(each.row, each.quantity) for each in tried], figured)
        for used, words in ((self.rate, "rate"), (self.value, "value"), *((c, "charges") for c in self.charges)):
            if used:
                table.checks.setdefault(used.at, words)

    @staticmethod
    def _score(rows: Sequence[Priced], column: SheetColumn, ties: Callable[[Priced, Decimal], bool]) -> int:
        return sum((shown := amount_in(each.row.under(column))) is not None and ties(each, shown) for each in rows)

    def discount_in(self, priced: Priced, value: Decimal) -> bool:
        """Whether a value that ties does so only with a discount."""
        given = any(speaks_of(c.heading, "discount") and priced.row.under(c) not in ("", "0", 0) for c in self.charges)
        return given and value < priced.quantity * priced.price - 1

    def rate_ties(self, priced: Priced, rate: Decimal) -> bool:
        quantity = priced.quantity
        return rate == priced.price or self._explains(
            priced, rate * quantity, _rounding(quantity) if quantity > 1 else quantity
        )

    def value_ties(self, priced: Priced, value: Decimal) -> bool:
        return self._explains(priced, value, 1)

    def _explains(self, priced: Priced, shown: Decimal, within: Decimal | int) -> bool:
        """At the order's price, with any of the row's own charges, and with or without its GST."""
        plain = priced.quantity * priced.price
        if is_close(plain, shown, within):
            return True
        for charges in product(*self._charges(priced, plain)):
            whole = plain + sum(charges)
            if is_close(whole, shown, within) or is_close(whole * (100 + priced.gst_percent) / 100, shown, within):
                return True
        return False

    def _charges(self, priced: Priced, plain: Decimal) -> Iterator[tuple[Decimal, ...]]:
        """Each may be an amount, a rate for one unit or a percentage, or may not be in the value at all."""
        for column in self.charges:
            cell = priced.row.under(column)
            if charge := amount_in(cell) or percent_in(cell):
                charge = -abs(charge) if speaks_of(column.heading, "discount") else charge
                yield ZERO, charge, charge * priced.quantity, charge * plain / 100, charge * plain


def _rounding(quantity: Decimal) -> Decimal:
    """A rupee, or what a rate that was rounded to the paisa comes to."""
    return max(Decimal(1), quantity * _HALF_A_PAISA)


def _headed(columns: Sequence[SheetColumn], is_it: Callable[[SheetColumn], bool]) -> SheetColumn | None:
    return max(filter(is_it, columns), key=lambda column: is_before_tax(column.heading), default=None)


def multiplies(rows: Sequence[tuple[SheetRow, Decimal]], rate: SheetColumn, value: SheetColumn) -> bool:
    """Whether, in most rows, one column is the other times the quantity."""
    figures = ((quantity, amount_in(row.under(rate)), amount_in(row.under(value))) for row, quantity in rows)
    tying = sum(bool(r and v and is_close(q * r, v, _rounding(q))) for q, r, v in figures)
    return 2 * tying > len(rows)


def multiplying(
    rows: Sequence[tuple[SheetRow, Decimal]], columns: Sequence[SheetColumn]
) -> tuple[SheetColumn | None, SheetColumn | None]:
    """A rate and a value under headings that say nothing."""
    telling = [each for each in rows if each[1] != 1][:10]
    pairs = permutations([column for column in columns if not _is_tax(column)][:_MOST_PAIRED], 2)
    return next((pair for pair in pairs if multiplies(telling, *pair)), (None, None))


def unit_column(table: SheetTable) -> SheetColumn | None:
    """One that holds units. "No" and "T" may as well be answers, so those alone need a heading."""
    for column in sorted(table.free, key=lambda column: not speaks_only_of(column.heading, "unit", "plain")):
        texts = [label(cell) for cell in sample(column.cells)]
        units = [text for text in texts if unit_of(text)]
        is_plain = 2 * len(units) > len(texts) and any(text[1:] and text != "no" for text in units)
        if units and (
            speaks_only_of(column.heading, "unit", "plain") or (is_plain and not speaks_of(column.heading, "weight"))
        ):
            table.checks.setdefault(column.at, "unit")
            return column
    return None
