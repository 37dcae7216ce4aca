"""Holds each row of a register against the order: its unit, rate, value and tax, and what it gives as claimed."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from pvc_desktop.formats.contract import GST_KINDS
from pvc_desktop.notation.dates import as_date
from pvc_desktop.notation.numbers import ZERO, grouped, money, plain, rounded
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import Item
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.orders.evidence import Evidence, Priced, unit_column
from pvc_desktop.reading.orders.figures import amount_in, figure, is_close, percent_in
from pvc_desktop.reading.orders.matching import SheetColumn, SheetTable, counting_dates
from pvc_desktop.reading.orders.queries import ACT, LEAVE_OUT, OUT, STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows
from pvc_desktop.reading.orders.units import unit_of
from pvc_desktop.reading.orders.vocabulary import speaks_of, tax_part
from pvc_desktop.reading.sheets.cells import text_of
from pvc_desktop.workflows.contracts.ledgers import Ledger

_MEASURES = ("quantity", "returned", "accepted")
_SCALES = [Decimal(10) ** power for power in (-3, -2, -1, 1, 2, 3)]
_BILLED = {ACT: "It is variation: deduct it as claimed before"}
_QUANTITY = Cause("quantity", "A value is not the quantity at the order's price, so the quantity may be mistyped.")
_HIGHER = Cause(
    "higher",
    "A value is somewhat above the quantity at the order's price. It may include freight, or billed variation.",
    _BILLED,
    is_minor=True,
)
_RATE = Cause(
    "rate",
    "A rate is not the order's price. It may include variation, tax, freight or a premium, or an amendment is missing.",
    _BILLED,
)
_INVOICE = {
    name: Cause(
        name,
        f"What is given as {words} is half of the lot's value or more, so it is probably the invoice's own amount.",
        {ACT: action},
    )
    for name, words, action in (
        ("claimed", "claimed before", "It is no variation: deduct nothing"),
        ("agreed", "agreed", "It is no variation: go by the clause"),
    )
}


def _shown(amount: Decimal) -> str:
    return money(rounded(amount))


class RegisterProof:
    """For one contract's rows of one table. Each has its item's code by now."""

    def __init__(self, found: SheetRows, table: SheetTable, rows: Sequence[SheetRow], ledger: Ledger) -> None:
        self._found, self._rows, self._contract = found, rows, ledger.contract
        library = ledger.snapshot.library
        self._items = {item.code: item for item in ledger.contract.items if item.price and not item.renews(library)}
        self._priced = {row.at: each for row in rows if (each := self.priced(row))}
        self.evidence = Evidence(table, list(self._priced.values()))
        self._unit = unit_column(table)
        self._headed = {name: table.unit_of_field(name) for name in _MEASURES}
        self._taxes = [(c, part) for c in table.columns if (part := tax_part(c.heading)) and table.said(c) != ""]
        self._taxes = [(c, part) for c, part in self._taxes if not speaks_of(c.heading, "name")]
        self.tied: list[tuple[Decimal, Decimal | None]] = []

    def priced(self, row: SheetRow) -> Priced | None:
        item, quantity = self._items.get(row.cells.get("item", "")), figure(row.cells.get("quantity", ""))
        if not item or not item.price or not quantity or quantity < 0:
            return None
        price = item.price
        if item.amendments:
            counting = counting_dates(self._contract.terms)
            day = next(filter(None, (as_date(row.cells.get(name, "")) for name in counting)), None)
            price = (day and item.price_on(day)) or price
        rate = percent_in(row.cells.get("gst_percent", "")) or item.gst_percent
        return Priced(row, quantity, price, rate or self._contract.gst_percent)

    def prices(self, row: SheetRow) -> list[Decimal]:
        """Every one that its item has had."""
        item = self._items[row.cells["item"]]
        return [item.price or ZERO, *(each.price for each in item.amendments)]

    def checked(self) -> Iterator[SheetRow]:
        """The rows that are not left out, as the answers have changed them."""
        for row in self._rows:
            checkpoint()
            priced = self._priced.get(row.at)
            if priced and (self._parts_in_other_units(priced) == OUT or self._tie(priced) == OUT):
                continue
            if self._claim(row, "claimed") != OUT and self._claim(row, "agreed") != OUT and self._tax(row) != OUT:
                yield row

    def _ask(self, cause: Cause, row: SheetRow, detail: str = "") -> str:
        return self._found.ask(self._contract.number, cause, row, detail)

    def figures(self, row: SheetRow) -> tuple[Decimal | None, Decimal | None]:
        """Its rate and its value."""
        rate, value = self.evidence.rate, self.evidence.value
        return amount_in(row.under(rate)) if rate else None, amount_in(row.under(value)) if value else None

    @cached_property
    def _invoices(self) -> Mapping[str, Decimal]:
        totals: dict[str, Decimal] = {}
        for each in self._priced.values():
            if invoice := each.row.cells.get("invoice"):
                totals[invoice] = totals.get(invoice, ZERO) + each.quantity * each.price
        return totals

    def _is_explained(self, priced: Priced, value: Decimal) -> bool:
        """By the row's charges, by the variation that it gives as claimed, or as its whole invoice's."""
        if self.evidence.value_ties(priced, value):
            return True
        cells = priced.row.cells
        claimed, whole = figure(cells.get("claimed", "")), self._invoices.get(cells.get("invoice", ""))
        return bool(claimed and self.evidence.value_ties(priced, value - claimed)) or bool(
            whole and self.evidence.value_ties(priced._replace(quantity=Decimal(1), price=whole), value)
        )

    def _tie(self, priced: Priced) -> str:
        row, quantity, price, _ = priced
        rate, value = self.figures(row)
        rate_ties = rate is None or self.evidence.rate_ties(priced, rate) or self._is_explained(priced, rate * quantity)
        value_ties = value is None or self._is_explained(priced, value)
        item, has_figures = self._items[row.cells["item"]], rate is not None or value is not None
        if has_figures and rate_ties and value_ties:
            self.tied.append((quantity * price, value))
            return ""
        if (answer := self.other_unit(priced)) is not None:
            return answer
        if not has_figures:
            return ""
        billed = rate * quantity if rate is not None and not rate_ties else value or ZERO
        stated = f"rate {_shown(billed / quantity)}" if not rate_ties else f"value {_shown(billed)}"
        ordered = f"price {_shown(price)}" if not rate_ties else f"{grouped(quantity)} × {_shown(price)}"
        detail = f"{stated}, against {ordered}"
        if rate is None or not rate_ties:
            if scale := next((each for each in _SCALES if is_close(quantity * price * each, billed)), None):
                text = f"The rate of item {item.code} is {plain(scale)} times its price, so the quantity may be in "
                unit = item.unit or "the order's own"
                return self._convert(priced, f"{text}another unit than {unit}.", scale, unit, detail)
            if (answer := self._other_item(priced, billed, detail)) is not None:
                return answer
        gap = billed - quantity * price
        cause = _RATE if not rate_ties else _HIGHER if 0 < 5 * gap <= quantity * price else _QUANTITY
        if cause is _RATE and (2 * abs(gap) >= quantity * price or not item.clause):
            cause = Cause("price", "A rate is far from the order's price, so the row may be of another item or unit.")
        if (answer := self._ask(cause, row, detail)) == ACT:
            row.cells["claimed"] = plain(rounded(gap) + (figure(row.cells.get("claimed", "")) or 0))
        return answer

    def _unit_of(self, row: SheetRow) -> str:
        """The one that the sheet gives for its quantity."""
        return (text_of(row.under(self._unit)) if self._unit else "") or self._headed["quantity"]

    def other_unit(self, priced: Priced) -> str | None:
        """The answer, where the row names another unit than the order's."""
        unit = self._items[priced.row.cells["item"]].unit
        if not (theirs := self._unit_of(priced.row)):
            return None
        return self._differing(
            priced, f"The unit is {theirs}, and the order prices by {unit}.", theirs, unit, _MEASURES
        )

    def _parts_in_other_units(self, priced: Priced) -> str | None:
        """What was returned or accepted may be headed with a unit of its own."""
        for name in (name for name in _MEASURES[1:] if self._headed[name] and priced.row.has(name)):
            theirs, unit = self._headed[name], self._unit_of(priced.row) or self._items[priced.row.cells["item"]].unit
            text = f"What was {name} is in {theirs}, and the quantity in {unit}."
            if self._differing(priced, text, theirs, unit, [name]) == OUT:
                return OUT
        return None

    def _differing(self, priced: Priced, text: str, given: str, wanted: str, names: Sequence[str]) -> str | None:
        theirs, ours = unit_of(given), unit_of(wanted)
        if not theirs or not ours or theirs == ours:
            return None
        if theirs.measures == ours.measures:
            return self._convert(priced, text, theirs.size / ours.size, wanted, "", names)
        return self._ask(Cause(f"unit|{given}|{wanted}", text), priced.row)

    def _convert(
        self, priced: Priced, text: str, scale: Decimal, unit: str, detail: str, names: Sequence[str] = _MEASURES
    ) -> str:
        how = f"divide by {grouped(1 / scale)}" if scale < 1 else f"multiply by {grouped(scale)}"
        cause = Cause(f"convert|{text}", text, {ACT: f"Convert to {unit}: {how}"})
        if (answer := self._ask(cause, priced.row, detail)) == ACT:
            for name in names:
                if given := figure(priced.row.cells.get(name, "")):
                    priced.row.cells[name] = plain(given * scale)
        return answer

    @cached_property
    def _by_price(self) -> Mapping[Decimal, list[Item]]:
        found: dict[Decimal, list[Item]] = {}
        for item in self._items.values():
            found.setdefault(item.price or ZERO, []).append(item)
        return found

    def _other_item(self, priced: Priced, billed: Decimal, detail: str) -> str | None:
        row = priced.row
        others = self._by_price.get(rounded(billed / priced.quantity), [])
        if not (others := [item for item in others if item.code != row.cells["item"]]):
            return None
        choices = {f"item {item.code}": f"They are of item {item.code}" for item in others}
        text = f"A row of item {row.cells['item']} has the price of item {listed((item.code for item in others), 3)}."
        cause = Cause(f"item|{text}", text, choices={STAND: "Take the rows as they stand", **choices, **LEAVE_OUT})
        if (answer := self._ask(cause, row, detail)) in choices:
            row.cells["item"] = answer.removeprefix("item ")
        return answer

    def _claim(self, row: SheetRow, name: str) -> str:
        if not (claimed := figure(row.cells.get(name, ""))) or row.table.is_our_export:
            return ""
        priced = self.priced(row)
        worth = priced.quantity * priced.price if priced else figure(row.cells.get("value", ""))
        if not worth or 2 * abs(claimed) < worth:
            return ""
        if (answer := self._ask(_INVOICE[name], row, f"{_shown(claimed)}, of {_shown(worth)}")) == ACT:
            del row.cells[name]
        return answer

    def _tax(self, row: SheetRow) -> str:
        charged = {part for column, part in self._taxes if self._charges(row, column)}
        is_across = self._contract.gst_kind == "inter-state"
        if not charged or ("igst" in charged if is_across else bool(charged - {"igst"})):
            return ""
        theirs, ours = "CGST and SGST" if is_across else "IGST", GST_KINDS[self._contract.gst_kind]
        text = f"The sheet charges {theirs}, and the contract's GST kind is “{ours}”. Check that under Details."
        return self._ask(Cause("tax", text), row)

    @staticmethod
    def _charges(row: SheetRow, column: SheetColumn) -> bool:
        cell = row.under(column)
        return bool(amount_in(cell) or percent_in(cell))
