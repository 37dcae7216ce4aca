"""The report of all contracts."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from datetime import date
from decimal import Decimal

from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import NO_CLAIMS
from pvc_desktop.pricing.engine import Engine
from pvc_desktop.pricing.lines import due_for
from pvc_desktop.pricing.receipts import DEDUCTED, RECEIVED, Followed
from pvc_desktop.pricing.report import Billed, ContractRow, LotRow, Report, Sums
from pvc_desktop.pricing.statement import CLAIM
from pvc_desktop.pricing.taxes import by_name
from pvc_desktop.store import entries, register
from pvc_desktop.store.database import Connection
from pvc_desktop.store.listings import listings
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_amounts
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books


def billed(connection: Connection, year: int | None = None) -> dict[int, list[Billed]]:
    """Every claim in the register, by the id of its contract."""
    found, beside = defaultdict(list), entries.by_statement(connection)
    for each in register.records(connection):
        if each.kind == CLAIM and year in (None, each.financial_year):
            amounts = each.variation, by_name(each.tax, each.gst_kind), each.total
            after = each.cancelled_for is not None, Followed.of(beside.get(each.id, ()))
            found[each.contract_id].append(
                Billed(each.number, each.day, each.contract, each.purchaser, *amounts, *after)
            )
    return dict(found)


def unpaid(connection: Connection) -> dict[int, Decimal]:
    """With GST, by the id of each contract that has a statement."""
    return {contract_id: Sums.of(statements).unpaid for contract_id, statements in billed(connection).items()}


def records_payments(connection: Connection) -> bool:
    every = (each for its_own in entries.by_statement(connection).values() for each in its_own)
    return any(each.kind in (RECEIVED, DEDUCTED) and not each.struck for each in every)


def _lots(ledger: Ledger) -> Iterator[LotRow]:
    """With those that were withdrawn after a claim."""
    for key in {**ledger.by_key, **ledger.claims}:
        lot, claims = ledger.by_key.get(key), ledger.claims.get(key, NO_CLAIMS)
        price = ledger.pricer.price(lot) if lot else None
        invoice = lot.invoice if lot else claims.last.invoice if claims.last else ""
        outside = (
            (claims.outside.reference or "outside the program",) if claims.outside and claims.outside_amount else ()
        )
        amount = None if price and price.waits else due_for(price, claims)
        yield LotRow(key, invoice, amount, claims.total, (*outside, *claims.numbers))


def report(books: Books, on: date, year: int | None = None, with_lots: bool = False) -> Report:
    with books.reading() as (connection, snapshot):
        statements, rows = billed(connection, year), []
        pool: dict[Hashable, Engine] = {}
        cancelled = {each.number for each in register.records(connection, ~register.IN_FORCE)}
        for listing in sorted(listings(connection), key=lambda each: (each.purchaser.casefold(), each.number)):
            ledger, its_own = (
                read_amounts(connection, snapshot, listing.id, cancelled).sharing(pool),
                statements.get(listing.id, []),
            )
            claimed = sum((each.total for each in ledger.claims.values()), ZERO)
            sums, lots = Sums.of(its_own, ledger.statement.variation, claimed), list(_lots(ledger)) if with_lots else []
            rows.append(
                ContractRow(listing.number, listing.purchaser, sums, its_own, len(ledger.statement.waiting), lots)
            )
        return Report(on, year, rows, records_payments(connection), firm.read_stored_firm(connection))


def as_pdf(found: Report) -> bytes:
    from pvc_desktop.documents.pdf.report import report_pdf

    return report_pdf(found)


def as_workbook(found: Report) -> bytes:
    """Its sheet of lots needs a report that was made `with_lots`."""
    from pvc_desktop.documents.workbook.report import report_workbook

    return report_workbook(found)
