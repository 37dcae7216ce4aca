"""A claim's lots on paper: one line each, under the invoice and the dates that they share."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import date

from pvc_desktop.documents.pdf.items import Items
from pvc_desktop.documents.pdf.pages import SMALL, WIDTH, Pages
from pvc_desktop.documents.pdf.table import Heading, PrintedRow, PrintedTable, figures_column, words_column
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money, plain
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.invoices import Invoices
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.progress import checkpoint
from pvc_desktop.wording import explain, remarks
from pvc_desktop.wording.dates import dates_of_line
from pvc_desktop.wording.layouts import is_first_layout, say
from pvc_desktop.wording.parts import total_of
from pvc_desktop.wording.statement_text import common_due

# Up to this many lots are set openly, with every step in words. More are set tightly, with the steps in columns.
FEW = 25
_OFTEN, _SOME = 3, 100


class Lots:
    """With `with_items`, each item's description and progress are on its first line, and need no table of their own.

    A remark that many lots share is printed once, as a numbered note, after any `earlier_notes`. A table that
    `is_part` of the statement's lots ends in its own total.
    """

    def __init__(
        self,
        statement: Statement,
        invoices: Invoices,
        names: remarks.Names,
        with_items: bool = False,
        is_part: bool = False,
        earlier_notes: int = 0,
    ) -> None:
        self._statement, self._names = statement, names
        lines = [line for each in invoices.values() for line in each] if is_part else statement.lines
        self._few, self._is_old = len(statement.lines) <= FEW, is_first_layout()
        self._revises = lines[0].claimed_before if is_part else statement.supplementary
        self._count, self._due_is_said = len(lines), common_due(statement) is not None
        self._items = Items(statement) if with_items else None
        self._units = {item.code: f" {item.unit}".rstrip() for item in statement.items}
        self._amount_heading = figures_column("difference" if self._revises else "amount")
        self._headings = self._all_headings()
        self._described: set[str] = set()
        self._several_rates = len({line.gst_percent for line in statement.lines}) > 1
        self._any_history = self._revises or bool(statement.agreed) or any(item.amendments for item in statement.items)
        self._remarks = {line.key: found for line in lines if (found := self._remarks_on(line))}
        times = Counter(remark for found in self._remarks.values() for remark in found)
        shared = (remark for remark, count in times.items() if count >= _OFTEN)
        self._numbers = {remark: str(number) for number, remark in enumerate(shared, earlier_notes + 1)}
        self.note_count = len(self._numbers)
        self._notes = [say("lots.note", number=number, remark=remark) for remark, number in self._numbers.items()]
        rows = [row for (number, day), each in invoices.items() for row in self._rows(number, day, each)]
        if is_part and len(lines) > 1:
            rows.append(self._summed(say("lots.of_part"), lines))
        self.table, self.right_of_amounts = self._table(rows)
        if with_items:
            # A long description takes less room on a line of its own than in a narrow column.
            under = self._table([_described_under(row) for row in rows])
            if under[0].height < self.table.height:
                self.table, self.right_of_amounts = under

    def _table(self, rows: Sequence[PrintedRow]) -> tuple[PrintedTable, float]:
        is_open = self._few or not (self._is_old or self._items or len(self._statement.lines) > _SOME)
        table = PrintedTable(self._headings, rows, 9.0 if self._few else 8.5 if is_open else 8.0, tight=not is_open)
        return table, table.anchors[table.headings.index(self._amount_heading)]

    def _all_headings(self) -> list[Heading]:
        kinds = {item.by_value for item in self._statement.items}
        if kinds == {True}:
            price, variation = "value", "value_variation"
        elif True in kinds:
            price, variation = "price_or_value", "either_variation"
        else:
            price, variation = "price", "unit_variation"
        return [
            *(words_column(name, wraps=True) for name in ("lot", "description")),
            *map(figures_column, ("quantity", price, "uncut", variation, "by_clause", "due", "claimed")),
            self._amount_heading,
            figures_column("gst"),
            *map(words_column, ("working", "note")),
            *(self._items.headings if self._items else ()),
        ]

    def _remarks_on(self, line: Line) -> list[str]:
        statement, price = self._statement, line.price
        fell = [say("lots.fell")] if line.amount < 0 and not (self._revises or self._is_old or line.is_agreed) else []
        if (
            not self._any_history
            and price
            and (unit := price.unit)
            and not (unit.at_ready or unit.adjustments or price.lot.returns)
        ):
            return fell
        found = [*fell, *remarks.on_price(statement, line, self._names, self._few)]
        if self._revises:
            found += remarks.on_earlier_claims(statement, line, self._few)
        return found

    def _rows(self, invoice: str, day: date | None, lines: Sequence[Line]) -> Iterator[PrintedRow]:
        checkpoint()
        groups: dict[Hashable, list[Line]] = defaultdict(list)
        for line in lines:
            groups[len(lines) > 1 and _dates_of(line)].append(line)
        named = say("lots.dated", invoice=invoice, day=show_date(day)).lstrip() if day else invoice
        bookmark = say("lots.invoice", invoice=invoice) if invoice and len(lines) > FEW else ""
        for group in groups.values():
            lot = group[0].key.lot
            one_name = len(group) > 1 and all(line.key.lot == lot for line in group)
            # A lot that is only numbered by its invoice needs no name of its own.
            by_invoice = lot == invoice and not self._is_old and (one_name or len(group) == 1)
            billed = f"{say('lots.invoice', invoice=named)}." if named else ""
            band = joined(
                billed,
                say("lots.named", lot=lot) if one_name and not by_invoice else "",
                dates_of_line(group[0], self._due_is_said),
            )
            for line in group:
                row = self._row(line, line.key.item if one_name or by_invoice else str(line.key), band)
                yield row._replace(bookmark=bookmark) if bookmark else row
                band = bookmark = ""
            if 1 < len(group) < self._count:
                count = counted(len(group), say("lots.lot"))
                yield self._summed(say("lots.subtotal") if self._items else say("lots.subtotal_of", lots=count), group)

    def _summed(self, name: str, lines: Sequence[Line]) -> PrintedRow:
        cells = [name, *[""] * (len(self._headings) - 1)]
        cells[self._headings.index(self._amount_heading)] = money(total_of(lines))
        return PrintedRow(cells, bold=True)

    def _row(self, line: Line, name: str, band: str) -> PrintedRow:
        price, code, statement = line.price, line.key.item, self._statement
        quantity = quoted = uncut = variation = working = numbers = description = ""
        notes: list[str] = []
        if price and (unit := price.unit):
            used = unit.working
            quoted, cut = money(used.quoted), unit.adjustments and not self._few and remarks.is_cut(unit)
            if not price.lot.value:
                quantity = grouped(price.lot.kept) + self._units[code]
            if price.parts:
                variation, notes = say("lots.in_parts"), list(remarks.in_parts(line, self._names))
            elif price.lot.value:
                variation, uncut = remarks.percentage(unit), remarks.percentage(unit, True) if cut else ""
            else:
                assert unit.variation is not None and used.price is not None
                variation, uncut = grouped(unit.variation, 2), money(used.price - used.quoted) if cut else ""
            working = "" if price.parts else self._names[used]
            working = explain.marked(working, statement.provisional and any(w.provisional for w in price.workings))
        if self._remarks and (found := self._remarks.get(line.key)):
            numbers = ", ".join([self._numbers[remark] for remark in found if remark in self._numbers])
            if own := [remark for remark in found if remark not in self._numbers]:
                notes.append(" ".join(own))
        earlier = (money(line.due), money(line.deducted)) if self._revises else ("", "")
        progress: Sequence[str] = ()
        if self._items:
            progress = [""] * len(self._items.headings)
            if code not in self._described:
                self._described.add(code)
                description, progress = self._items.description(code), self._items.progress(code)
        rate = f"{plain(line.gst_percent)}%" if self._several_rates else ""
        by_clause = money(price.unagreed) if price and price.unagreed is not None else ""
        figures = (quantity, quoted, uncut, variation, by_clause, *earlier, grouped(line.amount, 2), rate)
        return PrintedRow((name, description, *figures, working, numbers, *progress), "\n".join(notes), band)

    @property
    def height(self) -> float:
        notes = sum(len(SMALL.wrap(note, WIDTH)) for note in self._notes)
        return self.table.height + notes * SMALL.leading + 3

    def draw(self, pages: Pages) -> None:
        """The notes come first where the table runs over pages, so that they can be found."""
        if self._few:
            self.table.draw(pages)
            pages.y += 3
        for note in self._notes:
            pages.paragraph(note, SMALL, after=0)
        if not self._few:
            pages.y += 3
            self.table.draw(pages)


def _described_under(row: PrintedRow) -> PrintedRow:
    name, description, *figures = row.cells
    return row._replace(cells=(name, "", *figures), note=joined(description, row.note, by="\n"))


def _dates_of(line: Line) -> Hashable:
    """Equal for lines of which `dates_of_line` says the same."""
    price = line.price
    if not (price and price.unit and price.delivery):
        return price.delivery if price else line.now_fixed
    delivery = (price.delivery.ready, price.delivery.event) if price.parts else price.delivery
    return delivery, price.installation, price.unit.ready_was_lower
