"""Which item and lot a row of a register means."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count, product

from pvc_desktop.checking.deliveries import DELIVERY_DATES, Delivery, of_another_year
from pvc_desktop.errors import Refused, nearest
from pvc_desktop.formats import fields
from pvc_desktop.notation.codes import loosely, pieces
from pvc_desktop.notation.dates import as_date, show_date
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import ZERO, plain
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import CLOSING_WORDS, LOT_DATES, Contract, Lot, LotKey
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows, rows_named

_NAMES = ("code", "description", "other_code")
# Case never matters, and spaces and punctuation only where they tell two items apart.
_SPELLINGS: tuple[Callable[[str], Hashable], ...] = (tidy, pieces)
_SUMS = ("quantity", "value", "claimed", "returned", "agreed")


class ItemFinder:
    def __init__(self, contract: Contract) -> None:
        self._contract = contract
        self._hints: dict[str, str] = {}
        self._prices: dict[Decimal | None, list[str]] = defaultdict(list)
        self._names: dict[Hashable, list[str]] = defaultdict(list)
        for item in contract.items:
            self._prices[item.price].append(item.code)
            for spelt, name in product(_SPELLINGS, _NAMES):
                if key := spelt(getattr(item, name)):
                    self._names[name, key].append(item.code)

    def by_rate(self, row: SheetRow) -> str:
        """The item whose price is in the row, if only one has it."""
        figures = {figure(row.under(column)) for column in row.table.free} - {None}
        codes = [code for each in figures for code in self._prices.get(each, ())]
        return codes[0] if len(codes) == 1 else ""

    def find(self, text: str, bare: str) -> str:
        """By the code as it is shown, then as a `bare` number, then by the whole description or the second code."""
        known = self._contract.by_code
        if exact := [code for code in (text, bare) if code in known]:
            return exact[0]
        named = (self._names.get((name, spelt(text))) for spelt, name in product(_SPELLINGS, _NAMES))
        found: list[str] = next(filter(None, named), [])
        if len(found) == 1:
            return found[0]
        if found:
            raise Refused(f"“{text}” matches the items {listed(found, 4)}. Give the code.")
        if text not in self._hints:
            # Each hint compares the text with every item, and a wrong column has thousands of texts.
            names = [*known, *(item.description for item in known.values())] if len(self._hints) < 20 else []
            self._hints[text] = nearest(text, names)
        raise Refused(f"The contract has no item “{text}”.{self._hints[text]}")


def _respelt(key: LotKey) -> LotKey:
    """A spreadsheet turns lot 01 into 1, or into 1.0."""
    return LotKey(key.item, key.lot.casefold().lstrip("0").removesuffix(".0"))


def by_lot(rows: Sequence[SheetRow], stored: Mapping[LotKey, Lot], found: SheetRows) -> Iterator[SheetRow]:
    """Rows that have a lot number. Where only the bare number of a formatted cell is stored, that lot is meant."""
    spellings = {_respelt(key): key for key in stored}
    keys = [LotKey(row.cells["item"], fields.line(row.cells["lot"])) for row in rows]
    in_file = set(keys)
    seen: dict[LotKey, SheetRow] = {}
    for row, key in zip(rows, keys, strict=True):
        bare = LotKey(key.item, row.plain["lot"])
        if key not in stored and bare in stored and bare not in in_file:
            key = bare
        if all(key) and seen.setdefault(key, row) is not row:
            found.faults.add(
                f"Lot {key.lot} of item {key.item} is here twice; see {seen[key].place().lower()}.", row.place()
            )
        if key not in stored and (twin := spellings.get(_respelt(key))):
            found.faults.add(
                f"Lot {key.lot} looks like the stored lot {twin.lot}, and would be claimed again.", row.place("lot")
            )
        row.cells["lot"] = key.lot
        if key in stored and stored[key].invoice == row.plain.get("invoice"):
            row.cells["invoice"] = stored[key].invoice
        yield row


def by_invoice(rows: Sequence[SheetRow], stored: Mapping[LotKey, Lot], found: SheetRows) -> Iterator[SheetRow]:
    """Rows with no lot number. The invoice is the lot, or leads to the stored lots that were billed on it."""
    billed: dict[LotKey, list[Lot]] = defaultdict(list)
    for lot in stored.values():
        billed[LotKey(lot.item, lot.invoice or lot.lot)].append(lot)
    spellings = {(key.item, loosely(key.lot)): key for key in billed}
    groups: dict[LotKey, list[SheetRow]] = defaultdict(list)
    for row in rows:
        key, bare = (LotKey(row.cells["item"], fields.line(each["invoice"])) for each in (row.cells, row.plain))
        if re.fullmatch(r"\d(\.\d+)?E\+\d+", key.lot):
            found.faults.add(f"Excel has cut the invoice number to {key.lot}. Give it in full.", row.place("invoice"))
        elif key.lot:
            groups[bare if key not in billed and bare in billed else key].append(row)
        else:
            found.faults.add("With no column for the lot, each row needs an invoice number.", row.place("invoice"))
    used = set(stored)
    for key, group in groups.items():
        family, place = billed.get(key, []), group[0].place("invoice")
        if not family and (twin := spellings.get((key.item, loosely(key.lot)))) and twin not in groups:
            found.faults.add(f"{key.lot} looks like the stored invoice {twin.lot}, and would be claimed again.", place)
        deliveries = _deliveries(key, group, found)
        if len(family) > len(deliveries):
            _leave(key, group, family, found)
            continue
        for row, earlier in _paired(deliveries, family):
            names = (f"{key.lot} ({n})" if n > 1 else key.lot for n in count(1))
            name = earlier.lot if earlier else next(n for n in names if LotKey(key.item, n) not in used)
            used.add(LotKey(key.item, name))
            if earlier:
                _check_year(row, earlier, found)
                _tell_if_replaced(row, earlier, found)
            yield replace(row, cells=row.cells | {"lot": name, "invoice": key.lot})


def _deliveries(key: LotKey, rows: list[SheetRow], found: SheetRows) -> list[SheetRow]:
    """Rows of one invoice and item are added up if they would be priced alike, and else are lots of their own."""
    if len(rows) == 1:
        return rows
    alike: dict[object, list[SheetRow]] = defaultdict(list)
    seen: dict[object, SheetRow] = {}
    for row in rows:
        if (first := seen.setdefault(tuple(row.whole), row)) is not row:
            text = f"This row repeats {first.place().lower()} in every cell. Delete it, or make one row of the two."
            found.faults.add(text, row.place())
        # A row with a faulty amount stays apart, so that it is refused by its own cell.
        amounts = {name: figure(row.cells[name]) for name in _SUMS if row.has(name)}
        settled = tidy(row.cells.get("claimed", "")) in CLOSING_WORDS
        sound = row.has("quantity", "value") and all(
            amount is not None or settled if name in ("claimed", "agreed") else amount and amount > 0
            for name, amount in amounts.items()
        )
        terms = [
            as_date(row.cells.get(name, "")) or row.cells.get(name)
            for name in (*LOT_DATES, "gst_percent", "claimed_ref", "agreed_ref", "returned_on", "returned_ref")
        ]
        alike[(settled, row.has("agreed"), *terms) if sound else id(row)].append(row)
    deliveries = [replace(group[0], cells=group[0].cells | _sums(group)) for group in alike.values()]
    outcome = (
        "They are added up as one lot"
        if len(alike) == 1
        else f"Their dates or terms differ, so they are {len(alike)} lots"
    )
    found.notes.append(f"Invoice {key.lot} has item {key.item} in {rows_named(rows)}. {outcome}.")
    return deliveries


def _sums(rows: Sequence[SheetRow]) -> dict[str, str]:
    amounts = {name: [figure(row.cells.get(name, "")) for row in rows] for name in _SUMS}
    return {name: plain(sum(filter(None, each), ZERO)) for name, each in amounts.items() if any(each)}


def _paired(rows: Sequence[SheetRow], family: Sequence[Lot]) -> list[tuple[SheetRow, Lot | None]]:
    """Each stored lot goes to the row that is most like it, so that the order of the rows does not matter."""

    def likeness(at: int, lot: Lot) -> int:
        cells = rows[at].cells
        dates = sum(as_date(cells[name]) == getattr(lot, name) for name in LOT_DATES if cells.get(name))
        return 2 * dates + (_delivery(rows[at]).measure == lot.measure)

    pairs: dict[int, Lot] = {}
    for at, lot in sorted(((at, lot) for at in range(len(rows)) for lot in family), key=lambda pair: -likeness(*pair)):
        if at not in pairs and lot not in pairs.values():
            pairs[at] = lot
    return [(row, pairs.get(at)) for at, row in enumerate(rows)]


def _leave(key: LotKey, rows: Sequence[SheetRow], family: Sequence[Lot], found: SheetRows) -> None:
    """The books have the invoice in more lots than the sheet can be cut into."""
    sums = _sums(rows)
    names = listed((lot.lot for lot in family), 4)
    stored = f"Invoice {key.lot} of item {key.item} is stored as {counted(len(family), 'lot')}, {names}"
    if figure(sums.get("quantity") or sums.get("value", "")) == sum(lot.measure for lot in family):
        found.notes.append(f"{stored}. Their total agrees with {rows_named(rows)}, and they are left as they are.")
    else:
        found.faults.add(
            f"{stored}, whose total differs from this. Correct those lots first.", rows[0].place("invoice")
        )


def _tell_if_replaced(row: SheetRow, earlier: Lot, found: SheetRows) -> None:
    """The rest of an invoice may come in the next month's file, and would then take the place of its first part."""
    amount, was = _delivery(row).measure, earlier.measure
    if amount and amount != was:
        found.notes.append(
            f"{row.place()}: lot {earlier.key} was {plain(was)}, and becomes {plain(amount)}. "
            "If this is a further delivery on that invoice, import all of its rows together."
        )


def _delivery(row: SheetRow) -> Delivery:
    cells = row.cells
    days = {name: day for name in DELIVERY_DATES if (day := as_date(cells.get(name, "")))}
    return Delivery("", cells["invoice"], figure(cells.get("quantity") or cells.get("value", "")), days)


def _check_year(row: SheetRow, earlier: Lot, found: SheetRows) -> None:
    """A new delivery must not overwrite an old one."""
    if name := of_another_year(Delivery.of(earlier), _delivery(row)):
        found.faults.add(
            f"Invoice {row.cells['invoice']} is stored with {show_date(getattr(earlier, name))}, in another financial "
            "year. If this is another invoice, add its year to its number. If not, correct the stored lot first.",
            row.place(name),
        )
