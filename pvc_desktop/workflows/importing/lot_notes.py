"""Rows of a register that are no deliveries: drafts, and credit and debit notes."""

import re
from collections import Counter
from collections.abc import Sequence

from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.matching import SheetColumn, SheetTable
from pvc_desktop.reading.orders.queries import STAND, Cause
from pvc_desktop.reading.orders.rows import SheetRow, SheetRows
from pvc_desktop.reading.orders.vocabulary import speaks_of, speaks_only_of
from pvc_desktop.reading.sheets.cells import Cell, text_of
from pvc_desktop.workflows.importing.lot_readiness import is_cancelled

_CREDIT = r"(gst |sales )?(credit|cr\.?) ?(note|memo)|c/n|crn?|cn|(sales?|goods|material) returns?|rejections? in"
_DEBIT = r"(gst |sales )?(debit|dr\.?) ?(note|memo)|d/n|supplementary( invoice| bill)?"
_DRAFT = r"draft|pro[ -]?forma( invoice)?|quotation|estimate|sales order|unapproved|pending approval"
_KINDS = re.compile(rf"(?P<credit>{_CREDIT})|(?P<debit>{_DEBIT})|(?P<draft>{_DRAFT})", re.IGNORECASE)
_SALE = re.compile(r"sale|invoice|bill|b2[bc]|export|sez|regular|gst|supply|\binv\b", re.IGNORECASE)
_NUMBERED_AS_CREDIT = re.compile(r"(?<![a-z])(cn|crn)(?![a-z])", re.IGNORECASE)
_DRAFTS = Cause(
    "draft",
    "Some rows are marked as drafts, and not as invoices.",
    advice="They are left out, unless you give --accept.",
)
_LOOKS_LIKE_CREDIT = Cause("numbered", "Some rows are numbered like credit notes.", {"credit": "They are credit notes"})


class RowKinds:
    def __init__(self, found: SheetRows) -> None:
        self._found = found
        self._marks = {table: self._marking(table) for table in found.tables}

    @staticmethod
    def _marking(table: SheetTable) -> list[tuple[SheetColumn, dict[Cell, str]]]:
        """The columns in which some cell says only what kind of row it is. "Cr" alone is a side of the ledger."""
        marks = []
        for column in table.free:
            words = (cell for cell in set(column.cells) if isinstance(cell, str) and cell.casefold() != "cr")
            if kinds := {cell: found.lastgroup or "" for cell in words if (found := _KINDS.fullmatch(cell))}:
                marks.append((column, dict[Cell, str](kinds.items())))
                table.checks.setdefault(column.at, "kind of row")
        return marks

    def _oddities(self, rows: Sequence[SheetRow]) -> dict[int, tuple[Cause, str]]:
        """By the id of each row that is numbered or typed unlike the invoices about it."""
        numbered = [row for row in rows if _NUMBERED_AS_CREDIT.search(row.cells.get("invoice", ""))]
        odd = {
            id(row): (_LOOKS_LIKE_CREDIT, row.cells["invoice"]) for row in numbered if 2 * len(numbered) <= len(rows)
        }
        for table in self._found.tables:
            for column in (c for c in table.free if speaks_only_of(c.heading, "kind", "document")):
                if not speaks_of(column.heading, "document"):
                    continue
                typed = [(row, text_of(row.under(column))) for row in rows if row.table is table]
                # An invoice's later rows may leave its kind blank, so only its first row counts.
                times = Counter(
                    reversed({row.cells.get("invoice") or row.at: text for row, text in typed[::-1]}.values())
                )
                commonest = max(times, key=lambda text: (times[text], not text), default="")
                usual = {"", *(set(filter(_SALE.search, times)) or {commonest})}
                table.checks.setdefault(column.at, "kind of row")
                for row, text in (each for each in typed if each[1] not in usual):
                    words = f"Some rows have “{text}” under “{column.name}”, so they may not be invoices."
                    odd[id(row)] = Cause(f"kind|{words}", words, _LOOKS_LIKE_CREDIT.actions), ""
        return odd

    def of(self, row: SheetRow) -> str:
        """ "credit", "debit", "draft", or "" for a delivery."""
        marked = [kind for column, kinds in self._marks[row.table] if (kind := kinds.get(row.under(column)))]
        if marked:
            return "draft" if "draft" in marked else marked[0]
        return "credit" if (figure(row.cells.get("quantity", "")) or 0) < 0 else ""

    def sign(self, row: SheetRow) -> int:
        """How it counts in a total."""
        return 0 if is_cancelled(row) else {"credit": -1, "draft": 0}.get(self.of(row), 1)

    def parted(self, number: str, rows: Sequence[SheetRow]) -> tuple[list[SheetRow], list[SheetRow]]:
        """The deliveries, and the notes. One that is cancelled is skipped with the cancelled deliveries."""
        deliveries, notes = [], []
        odd = self._oddities(rows)
        for row in rows:
            kind = self.of(row)
            if (kind or id(row) in odd) and is_cancelled(row):
                kind = ""
            elif kind == "draft":
                kind = "" if self._found.ask(number, _DRAFTS, row) == STAND else kind
            elif not kind and id(row) in odd:
                cause, detail = odd[id(row)]
                answer = self._found.ask(number, cause, row, detail)
                kind = "" if answer == STAND else answer
            if not kind:
                deliveries.append(row)
            elif kind in ("credit", "debit"):
                row.cells["note"] = kind
                notes.append(row)
        return deliveries, notes
