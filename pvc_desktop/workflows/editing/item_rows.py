"""Items as cells. A row of a grid or a sheet is laid over the stored item, which keeps the rest."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from pvc_desktop.errors import Faults, Refused, nearest
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.formats.fields import Data
from pvc_desktop.formats.item import item_data, read_item
from pvc_desktop.formats.options import options_data
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money, plain
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.clause import Clause, Options
from pvc_desktop.pricing.contract import Item
from pvc_desktop.workflows.contracts import changes
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.editing.rows import GridRow, RowKind

FIXED, BY_VALUE, WEIGHT = "Fixed price", "By value", "weight."
_FIXED_WORDS = ("fixed", "firm", "fixed price", "firm price")
_CHOICES = ("without", "use", "currency")


def options_cell(options: Options) -> str:
    """The choices that have no column, as the text of a cell that is never shown."""
    data = options_data(replace(options, weights={}))
    return to_json(data) if data else ""


def choices_in(item: Item) -> str:
    options = item.options
    parts = [f"without {symbol}" for symbol in options.without or ()]
    parts += (f"{symbol}: {series}" for symbol, series in options.use.items())
    parts += (f"{name} {plain(weight)}" for name, weight in (options.currency or {}).items())
    parts += ["no currencies"] if options.currency == {} else []
    return ", ".join([*parts, counted(len(item.changeovers), "changeover")] if item.changeovers else parts)


def lost_with_clause(pairs: Iterable[tuple[Item, Item]]) -> str:
    """A question, where a new clause would take away what was chosen within the old one."""
    codes = [
        old.code
        for old, new in pairs
        if old.clause != new.clause and (choices_in(old) or old.options.weights.keys() - new.options.weights.keys())
    ]
    text = f"The options and changeovers of {listed(codes, 5)} belong to the old clause, and go with it."
    return text if codes else ""


class ItemRows(RowKind[Item]):
    key_cells = ("code",)

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._library = ledger, ledger.snapshot.library
        self.key, self.things = lambda item: (item.code,), ledger.contract.items
        self._cells: dict[str, tuple[Item, dict[str, str]]] = {}

    @cached_property
    def _by_name(self) -> dict[str, list[Clause]]:
        named: dict[str, list[Clause]] = {}
        for clause in self._library.clauses.values():
            named.setdefault(f.line(clause.title).casefold(), []).append(clause)
        return named | {clause.id.casefold(): [clause] for clause in self._library.clauses.values()}

    def clause_name(self, clause_id: str) -> str:
        """Its title, unless another clause has that too."""
        if not clause_id:
            return FIXED
        clause = self._library.clause(clause_id)
        return clause.title if self._by_name[f.line(clause.title).casefold()] == [clause] else clause.id

    def clause_named(self, text: str) -> Clause | None:
        """None for a fixed price."""
        name = f.line(text)
        if name.casefold() in _FIXED_WORDS:
            return None
        found = self._by_name.get(name.casefold(), [])
        if len(found) > 1:
            raise Refused(f"Several clauses are called “{name}”. Give one of {listed(each.id for each in found)}.")
        if not found:
            known = (word for each in self._library.clauses.values() for word in (each.id, each.title))
            raise Refused(f"There is no clause “{name}”.{nearest(name, known)}" if name else f.REQUIRED)
        return found[0]

    def as_cells(self, thing: Item) -> Mapping[str, str]:
        known = self._cells.get(thing.code)
        if known is None or known[0] is not thing:
            cells = {
                "code": thing.code,
                "description": f.line(thing.description),
                "unit": thing.unit,
                "quantity": grouped(thing.quantity) if thing.quantity else "",
                "price": BY_VALUE if thing.by_value else money(thing.price) if thing.price else "",
                "clause": self.clause_name(thing.clause),
                "gst_percent": "" if thing.gst_percent is None else grouped(thing.gst_percent),
                "start": show_date(thing.start),
                "years": str(thing.years or ""),
                "options": options_cell(thing.options),
            } | {WEIGHT + symbol: plain(weight) for symbol, weight in thing.options.weights.items()}
            known = self._cells[thing.code] = thing, cells
        return known[1]

    def read(self, row: GridRow[Item]) -> Item:
        cells = self.cells(row)
        # Rows that are pasted in another order: what has no column stays with its code.
        old = self._ledger.contract.by_code.get(f.line(cells.get("code", ""))) if self.renamed(row) else None
        old = old or row.stored
        saved = self.as_cells(old) if old else {}
        typed = {name: cells.get(name, "") for name in {**saved, **cells} if cells.get(name, "") != saved.get(name, "")}
        typed.pop("options", None)
        if "options" in (row.typed or {}):
            typed["options"] = cells["options"]
        return self.laid_over(old, typed)

    def laid_over(self, old: Item | None, typed: Mapping[str, str]) -> Item:
        """A blank cell clears, and an absent one keeps. Each fault's place is the name of its cell."""
        faults, cells = Faults(), {**(self.as_cells(old) if old else {}), **typed}
        data = item_data(old) if old else {}
        data |= {name: text for name, text in typed.items() if name != "options" and not name.startswith(WEIGHT)}
        if "price" in typed:
            data["by_value"] = f.line(typed["price"]).casefold() == BY_VALUE.casefold()
            data["price"] = "" if data["by_value"] else typed["price"]
        clause = None
        with faults.at("clause"):
            clause = self.clause_named(cells.get("clause", ""))
        data |= {"clause": clause.id if clause else "", "fixed_price": clause is None and not faults}
        is_new_clause = old is None or old.clause != data["clause"]
        if is_new_clause:
            data = {key: value for key, value in data.items() if key not in (*_CHOICES, "changeover")}
        if "options" in typed:
            data = {key: value for key, value in data.items() if key not in _CHOICES}
            data |= from_json(typed["options"] or "{}")
        data["weights"] = {} if faults else self._weights(clause, cells, typed, faults)
        with faults.at():
            item = self.checked(data)
        placed = {fault.place for fault in faults if fault.text != f.REQUIRED}
        Faults(fault for fault in faults if fault.text != f.REQUIRED or fault.place not in placed).refuse()
        return item

    def _weights(self, clause: Clause | None, cells: Mapping[str, str], typed: Iterable[str], faults: Faults) -> Data:
        weights = {}
        for name, text in cells.items():
            if name.startswith(WEIGHT) and text:
                symbol = name.removeprefix(WEIGHT)
                with faults.at(name):
                    if clause and clause.term(symbol) and (clause.additive or "clause" not in typed):
                        weights[symbol] = f.not_negative(text)
                    elif name in typed:
                        raise Refused(f"This item's clause has no factor {symbol}.")
        return weights

    def checked(self, data: Data) -> Item:
        with f.reading(data) as fields:
            item = read_item(fields)
        changes.check_item(self._ledger, self._ledger.contract, item, self._library)
        return item

    def name(self, thing: Item) -> str:
        return f"item {thing.code}"

    def keeps_its_name(self, thing: Item) -> str:
        return changes.why_kept(self._ledger, thing.code)
