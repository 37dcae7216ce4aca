"""Statements and calculations as documents. The libraries for these are loaded on first use."""

from dataclasses import replace
from datetime import date

from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.statement import Statement, calculation_statement
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements.statements import NothingToIssue, Outcome


def of_calculation(books: Books, contract: Contract, price: LotPrice) -> Statement:
    statement = calculation_statement(contract, price, books.snapshot().library, date.today())
    return replace(statement, firm=firm.load(books).firm)


def as_pdf(statement: Statement) -> Outcome:
    from pvc_desktop.documents.pdf.statement import render

    if not statement.lines:
        raise NothingToIssue(statement)
    pdf, _, warnings = render(statement)
    return Outcome(statement, pdf, warnings)


def as_workbook(statement: Statement) -> bytes:
    from pvc_desktop.documents.workbook.statement import statement_workbook

    if not statement.lines:
        raise NothingToIssue(statement)
    return statement_workbook(statement)
