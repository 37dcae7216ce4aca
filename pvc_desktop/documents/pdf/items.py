"""A claim's items on paper: what each is, and what was ordered, delivered and claimed so far."""

from collections import defaultdict
from decimal import Decimal

from pvc_desktop.documents.pdf.table import PrintedRow, PrintedTable, figures_column, words_column
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money, rupees
from pvc_desktop.pricing.contract import Item
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import is_first_layout, say

_FEW = 25


class Items:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self.headings = [figures_column(name) for name in ("ordered", "delivered", "covered", "claimed_so_far")]
        self._so_far = statement.so_far.items if statement.so_far else {}
        self._all_covered = all(each.covered == each.delivered for each in self._so_far.values())
        self._now: dict[str, Decimal] = defaultdict(Decimal)
        for line in statement.lines:
            self._now[line.key.item] += line.amount

    def description(self, code: str) -> str:
        item = self._statement.contract.by_code.get(code)
        return item.description if item else ""

    def progress(self, code: str) -> tuple[str, ...]:
        """The cells under `headings`. The quantity claimed for is left out where it is all that was delivered."""
        item, so_far = self._statement.contract.by_code.get(code), self._so_far.get(code)
        ordered = grouped(item.quantity) if item and item.quantity else ""
        if not item or not so_far:
            return ordered, "", "", ""
        measure = rupees if item.by_value else grouped
        covered = "" if self._all_covered else measure(so_far.covered)
        return ordered, measure(so_far.delivered), covered, money(so_far.earlier + self._now[code])

    def table(self) -> PrintedTable | None:
        """None where the only lots are withdrawn, with their items."""
        items = self._statement.items
        few = len(items) <= _FEW
        rows = [
            PrintedRow(
                (_codes(item), item.description, item.unit, *self.progress(item.code)), _schedule(item) if few else ""
            )
            for item in items
        ]
        names = (words_column(name, wraps=True) for name in ("item", "description", "unit"))
        if not rows:
            return None
        if (so_far := self._statement.so_far) and not is_first_layout():
            shown = sum(each.earlier + self._now[code] for code, each in self._so_far.items())
            if rest := so_far.issued + so_far.outside + self._statement.variation - shown:
                rows.append(PrintedRow(("", say("lots.other_items"), "", "", "", "", money(rest))))
        return PrintedTable((*names, *self.headings), rows, 9.0 if few else 8.0, tight=not few)


def _codes(item: Item) -> str:
    return f"{item.code} ({item.other_code})" if item.other_code else item.code


def _schedule(item: Item) -> str:
    steps = []
    for quantity, due, extended in item.schedule:
        key = "lots.instalment_extended" if extended else "lots.instalment"
        steps.append(say(key, quantity=grouped(quantity), due=show_date(due), extended=show_date(extended)))
    return say("lots.schedule", instalments="; ".join(steps)) if steps else ""
