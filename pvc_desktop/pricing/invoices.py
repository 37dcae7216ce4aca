"""A claim by original invoice, which is what accounts need to raise the debit or credit note."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.taxes import Tax, taxes_at

Invoices = dict[tuple[str, date | None], list[Line]]


class InvoiceRow(NamedTuple):
    """One invoice's lines at one rate. Each tax is rounded for the row alone, as it would be on a note.

    Where there are two taxes, they are equal halves.
    """

    number: str
    day: date | None
    gst_percent: Decimal
    lines: tuple[Line, ...]
    taxable: Decimal
    taxes: tuple[Tax, ...]

    @property
    def tax(self) -> Decimal:
        return self.taxes[0].amount * len(self.taxes) if self.taxes else ZERO

    @property
    def total(self) -> Decimal:
        return self.taxable + self.tax


def by_invoice(statement: Statement) -> Invoices:
    """By number and date, in the order of their first lines. Lots that name no invoice come last, under ""."""
    named = [(line.invoice, line.invoice_date) for line in statement.lines]
    # A register often dates only an invoice's first row. One number with two dates is two years' invoices.
    only_date: dict[str, date | None] = {}
    for number, day in set(named):
        if number and day:
            only_date[number] = None if number in only_date else day
    invoices: Invoices = defaultdict(list)
    for (number, day), line in zip(named, statement.lines, strict=True):
        invoices[number, day or only_date.get(number)].append(line)
    return dict(sorted(invoices.items(), key=lambda pair: not pair[0][0]))


def invoice_rows(statement: Statement, invoices: Invoices | None = None) -> list[InvoiceRow]:
    """In the order of `by_invoice`, then by rate. `invoices` is what that gave, for a caller who has it."""
    rows, kind = [], statement.contract.gst_kind
    for (number, day), invoiced in (invoices or by_invoice(statement)).items():
        for rate in sorted({line.gst_percent for line in invoiced}):
            lines = [line for line in invoiced if line.gst_percent == rate]
            taxable = sum([line.amount for line in lines], ZERO)
            rows.append(InvoiceRow(number, day, rate, tuple(lines), taxable, taxes_at(rate, taxable, kind)))
    return rows
