"""Drafting, issuing, signing and cancelling statements."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields, frozen, recomputed
from pvc_desktop.formats.fields import Data
from pvc_desktop.formats.results import statement_json
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import rupees
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.receipts import Followed
from pvc_desktop.pricing.so_far import so_far
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.store import backups, contracts, entries, history, register
from pvc_desktop.store.database import Connection
from pvc_desktop.store.register import Record as Record
from pvc_desktop.wording import explain
from pvc_desktop.wording.differences import reasons
from pvc_desktop.workflows.contracts.ledgers import Ledger, read_ledger
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books, Snapshot
from pvc_desktop.workflows.statements.signers import DigitalSigner

_LONGEST_NUMBER = 16


@dataclass(frozen=True)
class Request:
    """`only` limits a claim to some lots. `renewal`, an item and a year, asks for that statement instead."""

    contract_id: int
    day: date = field(default_factory=date.today)
    only: Collection[LotKey] | None = None
    renewal: tuple[str, int] | None = None
    with_seal: bool | None = None


class Outcome(NamedTuple):
    statement: Statement
    pdf: bytes
    warnings: tuple[str, ...]
    doubts: Sequence[Doubt] = ()


class Outdated(Refused):
    """The books changed between the preview and the issue."""


class NothingToIssue(Refused):
    def __init__(self, statement: Statement) -> None:
        waits = (f"{price.lot.key}: {explain.waits_for(price)}" for price in statement.waiting[:20])
        super().__init__("There is nothing to put on a statement, so none is issued.", *waits)
        self.statement = statement


class Draft(NamedTuple):
    statement: Statement
    doubts: list[Doubt]


class Doubted(Refused):
    """A doubt stands that has not been ticked as right."""


def _renewal(ledger: Ledger, item: str, year: int, day: date, issuing: bool) -> Statement:
    statement = ledger.renewal(item, year, day)
    if (earlier := ledger.renewed.get(item, {}).get(year)) and not statement.lines and not statement.waiting:
        raise Refused(f"Year {year} of item {item} was issued as {earlier.number}. Cancel that to issue it again.")
    if issuing and year > 2 and year - 1 not in statement.contract.item(item).confirmed:
        raise Refused(
            f"Year {year} starts from the price of year {year - 1}. First issue that year, or confirm its price."
        )
    if issuing and (stale := [each for code, each in ledger.revisions if code == item and each < year]):
        raise Refused(f"The price of year {stale[0]} has changed since it was issued. First issue its revision.")
    return statement


def _draft(connection: Connection, snapshot: Snapshot, request: Request, issuing: bool) -> Draft:
    ledger = read_ledger(connection, snapshot, request.contract_id)
    if request.renewal:
        statement = _renewal(ledger, *request.renewal, request.day, issuing)
    else:
        statement = ledger.statement_for(request.day, request.only)
    if request.day < (base := statement.year.previous_start if statement.year else ledger.contract.base_date):
        raise Refused(f"The statement's date, {show_date(request.day)}, is before the base date, {show_date(base)}.")
    issuer = firm.read_stored_firm(connection)
    with_seal = firm.read_signing(connection).method == "picture" if request.with_seal is None else request.with_seal
    statement = replace(
        statement,
        firm=issuer if with_seal else replace(issuer, seal=b""),
        why=reasons(statement, ledger.history.values),
        replaces=history.replaced(connection, ledger.id, statement.kind, {line.key for line in statement.lines}),
        so_far=None if request.renewal else so_far(statement, ledger.lots, ledger.claims),
    )
    return Draft(statement, ledger.review(statement, request.only))


def draft(books: Books, request: Request, issuing: bool = False) -> Draft:
    """With `issuing`, what could be drafted but not issued is refused now."""
    with books.reading() as (connection, snapshot):
        return _draft(connection, snapshot, request, issuing)


def number_for(prefix: str, year: int, serial: int) -> str:
    number = f"{prefix}/{year % 100:02}-{(year + 1) % 100:02}/{serial:04}"
    if len(number) > _LONGEST_NUMBER:
        raise Refused(f"{number} is longer than the {_LONGEST_NUMBER} characters that GST allows. Shorten the prefix.")
    return number


def issue(
    books: Books,
    request: Request,
    signer: DigitalSigner | None = None,
    previewed: Statement | None = None,
    ticked: Collection[str] | None = None,
) -> Outcome:
    """Price, number, print, sign and record in one transaction, so that any failure uses up no number.

    Where `ticked` is given, a doubt whose facts are not all in it stops the issue. Otherwise doubts are only returned.
    """
    from pvc_desktop.documents.pdf.statement import render

    year = Month.of(request.day).financial_year
    with books.writing() as (connection, snapshot):
        statement, doubts = _draft(connection, snapshot, request, issuing=True)
        if not statement.lines:
            raise NothingToIssue(statement)
        if previewed and statement_json(previewed) != statement_json(statement):
            raise Outdated("The figures have changed since the preview, so nothing was issued. Look at it again.")
        if ticked is not None and (unanswered := [d.text for d in doubts if not set(d.facts) <= set(ticked)]):
            raise Doubted(*unanswered, "Nothing is issued while a doubt stands.")
        serial = register.next_serial(connection, year)
        statement = replace(statement, number=number_for(firm.read_prefix(connection), year, serial))
        pdf, data, warnings = render(statement)
        statement_id = register.add(
            connection, request.contract_id, statement, serial, data, pdf, () if ticked is None else doubts
        )
        if signer:
            pdf = signer.sign(pdf)
            register.add_signed_copy(connection, statement_id, signer.name, pdf)
    backups.note_serial(books.path, year, serial)
    return Outcome(statement, pdf, warnings, doubts)


def sign_later(books: Books, number: str, signer: DigitalSigner) -> None:
    with books.database.write() as connection:
        record = register.record(connection, number)
        if record.cancelled_for is not None:
            raise Refused(f"{record.number} is cancelled, and cannot be signed.")
        if record.signer is not None:
            raise Refused(f"{record.number} is already signed, by {record.signer}.")
        register.add_signed_copy(connection, record.id, signer.name, signer.sign(register.pdf(connection, record.id)))


def _cancellable(connection: Connection, number: str) -> Record:
    record = register.record(connection, number)
    if record.cancelled_for is not None:
        raise Refused(f"{record.number} is already cancelled.")
    if later := history.built_on(connection, record):
        raise Refused(f"A later statement builds on {record.number}. First cancel {listed(later)}.")
    return record


def cancelling_warnings(books: Books, number: str) -> list[str]:
    """One that cannot be cancelled is refused."""
    with books.database.read() as connection:
        record = _cancellable(connection, number)
        settled = Followed.of(entries.by_statement(connection).get(record.id, [])).settled
        agreed = (lot.agreement.statement for lot in contracts.lots(connection, record.contract_id) if lot.agreement)
        found = {
            f"{rupees(settled)} was received or deducted for it, and stays with the contract.": settled,
            "The total that was accepted for it is withdrawn.": record.number in agreed,
        }
    return [text for text, applies in found.items() if applies]


def cancel(books: Books, number: str, reason: str) -> None:
    if not fields.text(reason):
        raise Refused("Give the reason for cancelling.")
    with books.database.write() as connection:
        register.cancel(connection, _cancellable(connection, number).id, fields.text(reason))


def records(books: Books) -> list[Record]:
    return books.ask(register.records)


def record(books: Books, number: str) -> Record:
    return books.ask(register.record, number)


def issued_pdf(books: Books, of: Record, unsigned: bool = False) -> bytes:
    return books.ask(register.pdf, of.id, unsigned)


def marked_copy(books: Books, of: Record) -> bytes:
    """Drawn afresh. Every page says that it is a copy, or that the statement is cancelled."""
    from pvc_desktop.documents.pdf.statement import draw_copy

    return draw_copy(issued_statement(books, of), books.ask(register.frozen, of.id))


def issued_json(books: Books, of: Record) -> Data:
    results = frozen.recorded(books.ask(register.frozen, of.id))
    return results if of.cancelled_for is None else results | {"status": of.status, "reason": of.cancelled_for}


def ticked_on(books: Books, of: Record) -> list[str]:
    return books.ask(register.ticked_on, of.id)


def issued_statement(books: Books, of: Record) -> Statement:
    """Rebuilt from its frozen data alone, so that later edits cannot reach it."""
    data = books.ask(register.frozen, of.id)
    statement, results, _ = frozen.read(data)
    if differences := list(recomputed.differences(statement, results)):
        raise Refused(
            f"{of.number} no longer works out as it was issued, so only its PDF as issued can be exported.",
            *differences,
        )
    return replace(statement, cancelled_for=of.cancelled_for)
