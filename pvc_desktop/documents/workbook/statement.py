"""A statement as a workbook whose formulas run from the index values to the total."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from pvc_desktop.documents.workbook.cell_rounding import rounding
from pvc_desktop.documents.workbook.invoices import InvoiceSheet
from pvc_desktop.documents.workbook.terms import TermSheets, in_percent, units_of
from pvc_desktop.documents.workbook.worksheet import Content, Number, Workbook, Worksheet, typed
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import EXACT, ZERO, percent_of
from pvc_desktop.notation.words import in_words, joined
from pvc_desktop.pricing.invoices import invoice_rows
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.statement import CLAIM, Statement
from pvc_desktop.wording import statement_text
from pvc_desktop.wording.parts import in_brief
from pvc_desktop.wording.statement_text import title_of, total_label
from pvc_desktop.wording.workbook_notes import line_notes, part_notes

_QUANTITY, _EACH, _DUE, _ISSUED, _AMOUNT, _GST, _INVOICE_ROW = 4, 5, 6, 7, 8, 11, 12


def statement_workbook(statement: Statement) -> bytes:
    return _Builder(statement).build()


class _Builder:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        footer, warning = statement.number or "DRAFT", ""
        if statement.cancelled_for is not None:
            footer, warning = f"{footer} · CANCELLED", "CANCELLED"
        self._book = book = Workbook(statement.day, footer, warning)
        self._sheet = Worksheet(book, "Statement", (11, 10, 16, 12, 16, 16, 19, 17, 19, 11, 48, 9, 11))
        self._invoices = None
        if statement.kind == CLAIM and any(line.invoice for line in statement.lines):
            self._invoices = InvoiceSheet(book, statement, invoice_rows(statement))
        self._terms = TermSheets(book, statement)

    def build(self) -> bytes:
        sheet, statement = self._sheet, self._statement
        self._write_heading()
        first = sheet.row
        for line in statement.lines:
            self._write_line(line)
        numbers_at, amounts_at = (sheet.above(column, first, outside=True) for column in (_INVOICE_ROW, _AMOUNT))
        taxes_at = self._write_totals(first)
        if self._invoices:
            self._invoices.write(numbers_at, amounts_at, taxes_at)
        sheet.add()
        sheet.paragraph("In words", f"{in_words(statement.total)} (As exported; the words do not recalculate.)")
        sheet.paragraph("Notes", " ".join([*statement_text.closing_notes(statement), "Blue figures can be changed."]))
        return self._book.finish()

    def _write_heading(self) -> None:
        sheet, statement, contract = self._sheet, self._statement, self._statement.contract
        sheet.add(title_of(statement), bold=True, font_size=14)
        dated = f"{contract.number} of {show_date(contract.order_date)}" if contract.order_date else contract.number
        for label, text in (
            ("Number", f"{statement.number or 'DRAFT'} of {show_date(statement.day)}"),
            ("From", statement_text.party_text(statement.firm.party).replace("\n", ", ")),
            ("To", statement_text.party_text(contract.purchaser).replace("\n", ", ")),
            ("Contract", joined(dated, contract.title, by=" · ")),
            *statement_text.facts(statement),
            ("Made of", in_brief(statement) if statement.kind == CLAIM else ""),
        ):
            sheet.paragraph(label, text)
        sheet.add()
        by_value = {unit.by_clause.by_value for _, unit in units_of(statement)}
        measure = ("Quantity", "Variation ₹")
        if True in by_value:
            measure = ("Quantity, or value ₹", "Variation, ₹ or %") if False in by_value else ("Value ₹", "Variation")
        elif statement.kind != CLAIM:
            measure = ("Quantity", "New price ₹")
        before = (
            "Claimed before ₹"
            if any(line.claims.outside_amount is not None for line in statement.lines)
            else "Issued ₹"
        )
        sheet.headings(
            *("Item", "Lot", "Invoice", "Priced at", *measure, "Due ₹", before, "Amount ₹", "Working", "Notes"),
            *("GST %", *(["Invoice row"] if self._invoices else [])),
            figures=(*range(_QUANTITY, _AMOUNT + 1), _GST, _INVOICE_ROW),
            repeat=True,
        )

    def _write_line(self, line: Line) -> None:
        sheet, price = self._sheet, line.price
        parts = price.parts if price else ()
        figures: tuple[Content, ...] = (None, None, Number(line.due))
        working = None
        if parts:
            quantity, due = (
                f"SUM({sheet.cell(column, sheet.row + 1)}:{sheet.cell(column, sheet.row + len(parts))})"
                for column in (_QUANTITY, _DUE)
            )
            figures = Number(line.quantity, quantity, None), None, Number(line.due, due)
        elif price and price.unit:
            figures, working = self._figures(price, line.due), self._terms.name(price.unit.working)
        if line.is_agreed:
            figures = *figures[:2], typed(line.due, 2)
        sheet.add(
            *line.key,
            line.invoice,
            None if parts else line.day,
            *figures,
            Number(line.deducted) if line.claimed_before else None,
            Number(line.amount, f"ROUND({sheet.cell(_DUE)}-{sheet.cell(_ISSUED)},2)"),
            working,
            " ".join(line_notes(self._statement, line)),
            Number(line.gst_percent, places=None),
            Number(ZERO + self._invoices.row_of[line.key], places=0) if self._invoices else None,
            text_wrap=True,
        )
        for number, part in enumerate(parts, 1):
            assert part.unit and part.due is not None
            working, notes = self._terms.name(part.unit.working), " ".join(part_notes(part))
            cells = (f"Part {number}", None, part.day, *self._figures(part, part.due), None, None, working, notes)
            sheet.add(None, *cells, text_wrap=True, italic=True)

    def _figures(self, price: LotPrice, due: Decimal) -> tuple[Number, Number, Number]:
        """The quantity or value, what each unit gains or costs, and their product."""
        assert price.unit and price.unit.payable
        sheet, statement, unit, year = self._sheet, self._statement, price.unit, self._statement.year
        variation = self._terms.variation(price.lot.item, unit)
        product = f"{sheet.cell(_QUANTITY)}*{sheet.cell(_EACH)}"
        if unit.by_clause.by_value:
            value = unit.by_clause.quoted
            formula = rounding(f"{product}/100", Fraction(value) * Fraction(variation.exact) / 100, 2, value)
            formula = formula if statement.kind == CLAIM else f"{sheet.cell(_QUANTITY)}+{formula}"
            return typed(value, 2), in_percent(variation.exact, variation.cell), Number(due, formula)
        if year and year.negotiated and year.price:
            each, formula = year.price, ""
        elif statement.kind == CLAIM:
            each, formula = price.unit_variation or ZERO, variation.cell
        else:
            each, formula = price.unit.payable, f"{variation.quoted_at}+{variation.cell}"
        quantity = price.lot.kept
        amount = Number(due, rounding(product, EXACT.multiply(quantity, each), 2))
        return typed(quantity), Number(each, formula, is_input=not formula), amount

    def _write_totals(self, first: int) -> dict[str, list[str]]:
        """Returns the cells of each tax, by its name."""
        taxes_at = defaultdict(list)
        sheet, statement = self._sheet, self._statement
        blank = [None] * _DUE
        amounts, rates, start = sheet.above(_AMOUNT, first), sheet.above(_GST, first), sheet.row
        sheet.add(*blank, "Before tax", "", Number(statement.variation, f"ROUND(SUM({amounts}),2)"), top=1)
        several = len({line.gst_percent for line in statement.lines}) > 1
        for tax in statement.taxes:
            taxable_at, lead = sheet.cell(_AMOUNT, start), list[Content](blank)
            if several:
                taxable_at = sheet.cell(_EACH)
                lead[_QUANTITY:] = "Taxable", Number(tax.taxable, f"ROUND(SUMIF({rates},{tax.rate:f},{amounts}),2)")
            amount = rounding(f"{taxable_at}*{sheet.cell(_ISSUED)}/100", percent_of(tax.percent, tax.taxable), 2)
            taxes_at[tax.name].append(sheet.outside(_AMOUNT))
            sheet.add(*lead, f"{tax.name} %", Number(tax.percent, places=None), Number(tax.amount, amount))
        total = Number(statement.total, f"ROUND(SUM({sheet.above(_AMOUNT, start)}),2)")
        sheet.add(*blank, "Total", None, total, total_label(statement), bold=True)
        return taxes_at
