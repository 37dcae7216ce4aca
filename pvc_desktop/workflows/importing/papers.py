"""An order's papers, given together: which is which, and what they say of the order."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.errors import Ambiguous, Refused
from pvc_desktop.notation.codes import pieces, squeezed
from pvc_desktop.reading.indices.indices import recognise
from pvc_desktop.reading.orders.mentions import Orders
from pvc_desktop.reading.orders.particulars import Particular as Particular
from pvc_desktop.reading.orders.particulars import lines_around, particulars
from pvc_desktop.reading.sheets.cells import Sheet
from pvc_desktop.reading.sheets.month_cells import is_dated
from pvc_desktop.reading.sheets.sources import read_sheets
from pvc_desktop.store.listings import Listing
from pvc_desktop.workflows.clauses.texts import text_of_file
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.importing.order_sheets import OrderSheet, SheetKind
from pvc_desktop.workflows.indices.circular_files import kind_of

# In the order in which they are taken, since each needs those before it.
KINDS = {
    "order": "The order, for its number and dates",
    "clause": "The clause, or the order that has it",
    "bill": "The bill of quantities",
    "prices": "Prices or indices",
    "register": "The despatch register",
}
STATEMENT = "statement"
_OF_DOCUMENTS = {"statement": STATEMENT, "circular": "prices", "clause": "clause", "long": "clause"}
_TITLES, _FIRST_PAGES, _MOST_IN_A_TITLE = 50, 3, 4
_SHORTEST_SERIAL = 3


class Paper(NamedTuple):
    """`kind` is empty where it cannot be told. `lines` may tell of the order, and `trouble` is why it is unread."""

    path: Path
    kind: str = ""
    lines: Sequence[str] = ()
    trouble: str = ""


def _kind_of_sheets(books: Books, sheets: list[Sheet]) -> str:
    library = books.snapshot().library

    def headed(kind: SheetKind) -> set[str]:
        sheet = OrderSheet("", kind, sheets)
        sheet.recall(books)
        return max(sheet.headed(library, _TITLES), key=len, default=set())

    of_lots, of_items = headed("lots"), headed("items")
    if of_lots & {"quantity", "value"} and of_lots & {"lot", "invoice", "invoice_date", "notified", "despatched"}:
        return "register"
    if "quantity" in of_items | of_lots:
        # Quantities that each have a date may be deliveries, or a bill with its due dates.
        rows = (row for sheet in sheets for row in sheet.rows[:_TITLES])
        dated = sum(any(map(is_dated, row)) and sum(cell != "" for cell in row) > _MOST_IN_A_TITLE for row in rows)
        return "bill" if len(of_items) > 2 and not dated else ""
    if "invoice" in of_lots:
        return ""  # Such as a day book, whose sums by date would pass for prices.
    try:
        recognise(sheets, library, {})
    except Refused as refusal:
        if not isinstance(refusal, Ambiguous):
            return "bill" if "price" in of_items and len(of_items) > 1 else ""
    return "prices"


def examine(books: Books, path: Path) -> Paper:
    """By what it holds, and never by its name."""
    try:
        if (kind := kind_of(path)) == "sheet":
            sheets = read_sheets(path)
            kind_of_sheets = _kind_of_sheets(books, sheets)
            return Paper(path, kind_of_sheets, () if kind_of_sheets == "prices" else lines_around(sheets))
        lines = "\n".join(text_of_file(path).split("\f")[:_FIRST_PAGES]).splitlines()
        if kind in _OF_DOCUMENTS:
            return Paper(path, _OF_DOCUMENTS[kind], lines)
        with suppress(Refused):
            if found := _kind_of_sheets(books, sheets := read_sheets(path)):
                return Paper(path, found, lines_around(sheets))
        return Paper(path, "order" if particulars([lines]).keys() - {"purchaser.name"} else "", lines)
    except Refused as refusal:
        return Paper(path, trouble=str(refusal))


def _tells_of_the_order(paper: Paper) -> bool:
    """A register is the firm's own record, and a clause that is sure of nothing may be a publisher's circular."""
    if paper.kind == "clause":
        return any(each.text for each in particulars([paper.lines]).values())
    return paper.kind in ("order", "bill")


def proposed(books: Books, papers: Iterable[Paper]) -> dict[str, Particular]:
    telling = (paper.lines for paper in papers if _tells_of_the_order(paper))
    return particulars(telling, firm.load(books).firm.party.name)


def contract_named(lines: Sequence[str], listings: Iterable[Listing]) -> Listing | None:
    """The only one whose number these lines give as their order's: in full, or by its serial, as in “PO 4471”."""
    if not (number := particulars([lines]).get("number")) or not number.text:
        return None
    open_ones = [each for each in listings if not each.archived]
    matching = [each for each in open_ones if squeezed(each.number) == squeezed(number.text)]
    if not matching and number.text.isdigit() and len(number.text) >= _SHORTEST_SERIAL:
        matching = [each for each in open_ones if pieces(each.number)[-1:] == (number.text,)]
    return matching[0] if len(matching) == 1 else None


def register_of(lines: Sequence[str], listings: Iterable[Listing]) -> Listing | None:
    """An order's own papers may speak of an earlier one, but a register needs only to hold the number."""
    open_ones = {each.number: each for each in listings if not each.archived}
    in_full = Orders("", list(open_ones)).in_full("\n".join(lines))
    if in_full[1:]:
        return None
    return open_ones[in_full[0]] if in_full else contract_named(lines, open_ones.values())
