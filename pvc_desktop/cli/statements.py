"""The commands that draft, issue, list, export, cancel and verify statements."""

import getpass
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import date
from decimal import Decimal
from pathlib import Path

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.cli.arguments import Commands, check_outputs, json_option, many, on_books, pair, strict_option
from pvc_desktop.cli.output import MISSING, print_json, print_table, report_doubts, warn, warn_missing
from pvc_desktop.errors import Refused
from pvc_desktop.files import check_output, write_output
from pvc_desktop.formats import fields
from pvc_desktop.formats.fields import Data
from pvc_desktop.formats.item import MOST_YEARS
from pvc_desktop.formats.results import doubts_json, missing_json, statement_json
from pvc_desktop.notation.dates import read_date, show_date
from pvc_desktop.notation.numbers import grouped, money, paise
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.renewals import schedule
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.working import distinct
from pvc_desktop.wording import explain
from pvc_desktop.wording.dates import NO_DUE_DATE
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.statement_text import clauses_used, total_in_brief
from pvc_desktop.workflows.clauses import of_orders
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements import exports, signers, statements
from pvc_desktop.workflows.statements.citing import uncited
from pvc_desktop.workflows.statements.signers import DigitalSigner


def _outputs(command: ArgumentParser) -> None:
    json_option(command)
    command.add_argument("--pdf", type=Path, metavar="FILE", help="write the PDF")
    command.add_argument("--xlsx", type=Path, metavar="FILE", help="write a workbook with live formulas")
    command.add_argument("--pfx", type=Path, metavar="FILE", help="sign; the password is PVC_PASSWORD, or is asked for")


def add_commands(commands: Commands) -> None:
    json_option(
        commands.add("renewals", on_books(renewals), "print a maintenance contract's prices, year by year", "number")
    )
    drafting = commands.add("statement", on_books(statement), "a contract's next statement", "number")
    drafting.add_argument("--issue", action="store_true", help="number and freeze it; otherwise it is a draft")
    drafting.add_argument("--date", metavar="D", help="the statement's date; today if not given")
    which = drafting.add_mutually_exclusive_group()
    which.add_argument("--lot", **many("ITEM=LOT", "put only this lot on it"))
    which.add_argument("--renewal", type=pair, metavar="ITEM=YEAR", help="the revised price for that year, from 2")
    strict_option(drafting, "refuse while a doubt stands")
    _outputs(drafting)
    json_option(commands.add("statements", on_books(register), "list the register"))
    exporting = commands.add("export-statement", on_books(export_statement), "an issued statement again", "statement")
    _outputs(exporting)
    exporting.add_argument("--copy", type=Path, metavar="FILE", help="write a PDF marked as a copy, or as cancelled")
    cancelling = commands.add("cancel", on_books(cancel), "cancel an issued statement", "statement")
    cancelling.add_argument("--reason", required=True, metavar="TEXT")


def _signer(arguments: Namespace) -> AbstractContextManager[DigitalSigner | None]:
    if not arguments.pfx:
        return nullcontext()
    password = os.environ.get("PVC_PASSWORD")
    if password is None:
        if not sys.stdin.isatty():
            raise Refused("There is no terminal to ask for the password on. Put it in PVC_PASSWORD.")
        password = getpass.getpass(f"Password for {arguments.pfx.name}: ")
    return signers.from_pfx(arguments.pfx, password)


def _print_results(results: Data, as_json: bool) -> None:
    if as_json:
        print_json(results)
        return
    print(f"{results['number'] or 'Draft'} for {results['contract']}, {show_date(read_date(results['date']))}")
    figures = ("unit_variation", "due", "issued", "amount")
    rows = [
        (
            line["item"],
            line["lot"],
            line["date"],
            grouped(Decimal(line["quantity"])),
            *(money(Decimal(line[k])) for k in figures),
        )
        for line in results["lines"]
    ]
    totals = [(*[""] * 6, key.title(), money(Decimal(results[key]))) for key in ("variation", "tax", "total")]
    headings = ("Item", "Lot", "Priced at", "Quantity", "Unit variation", "Due", "Issued", "Amount")
    print_table([headings, *rows, *totals], range(3, 8))


def _report(statement: Statement, doubts: Sequence[Doubt], arguments: Namespace) -> int:
    if statement.lines and (arguments.pdf or arguments.xlsx) and not arguments.json:
        lines = counted(len(statement.lines), "line")
        print(f"{statement.number or 'Draft'}, {lines}. {total_in_brief(statement)}")
    elif statement.lines or arguments.json:
        _print_results(statement_json(statement) | doubts_json(doubts), arguments.json)
    warn(f"{price.lot.key} is left out. {explain.waits_for(price)}" for price in statement.waiting[:50])
    warn_missing(statement.missing, statement.library, statement.contract)
    warn([statement.date_caution, statement.provisional and say("closing.provisional")])
    if statement.number and (missing := uncited(statement)):
        origins = listed(each.origin for each in missing)
        warn([f"The statement names no source for the values from {origins}. Give one on the Indices page."])
    if not statement.lines:
        warn(["There is nothing to put on a statement, so none is issued or written."])
    return MISSING if statement.missing and not statement.lines else 0


def statement(books: Books, arguments: Namespace) -> int:
    request = statements.Request(
        contracts.id_of(books, arguments.number),
        read_date(arguments.date) if arguments.date else date.today(),
        {LotKey(*each) for each in arguments.lot} or None,
        arguments.renewal and (arguments.renewal[0], fields.whole(2, MOST_YEARS)(arguments.renewal[1])),
    )
    if arguments.pfx and not (arguments.issue or arguments.pdf):
        raise Refused("--pfx needs --issue or --pdf: there is nothing to sign.")
    check_outputs(arguments)
    is_undated = not request.renewal and contracts.lacks_due_dates(books, request.contract_id)
    with _signer(arguments) as signer:
        code = (_issue if arguments.issue else _draft)(books, request, signer, arguments)
    if is_undated:
        warn([f"{NO_DUE_DATE} If the order has one, give it as `due` in the contract's file."])
    return code


def _draft(books: Books, request: statements.Request, signer: DigitalSigner | None, arguments: Namespace) -> int:
    draft, doubts = statements.draft(books, request)
    report_doubts(doubts, arguments.strict)
    warn(of_orders.cautions(books, draft.contract.number, clauses_used(draft)))
    if draft.lines and arguments.pdf:
        _, pdf, warnings, _ = exports.as_pdf(draft)
        write_output(arguments.pdf, signer.sign(pdf) if signer else pdf)
        warn(warnings)
    if draft.lines and arguments.xlsx:
        write_output(arguments.xlsx, exports.as_workbook(draft))
    return _report(draft, doubts, arguments)


def _issue(books: Books, request: statements.Request, signer: DigitalSigner | None, arguments: Namespace) -> int:
    try:
        issued, pdf, warnings, doubts = statements.issue(
            books, request, signer, ticked=() if arguments.strict else None
        )
    except statements.NothingToIssue as nothing:
        if nothing.statement.missing:
            return _report(nothing.statement, (), arguments)
        raise
    arguments.done = f"{issued.number} is issued"
    report_doubts(doubts)
    warn([*warnings, *of_orders.cautions(books, issued.contract.number, clauses_used(issued))])
    try:
        if arguments.pdf:
            write_output(arguments.pdf, pdf)
        if arguments.xlsx:
            write_output(arguments.xlsx, exports.as_workbook(issued))
    except Refused as refusal:
        # Exit 1 would promise that nothing changed, and the statement is issued.
        warn([refusal, f"{issued.number} is issued all the same. Get its files with export-statement."])
    return _report(issued, doubts, arguments)


def export_statement(books: Books, arguments: Namespace) -> int:
    record = statements.record(books, arguments.statement)
    check_outputs(arguments)
    workbook = exports.as_workbook(statements.issued_statement(books, record)) if arguments.xlsx else b""
    copy = statements.marked_copy(books, record) if arguments.copy else b""
    if arguments.copy:
        check_output(arguments.copy)
    if arguments.pfx and record.signer is not None:
        warn([f"{record.number} was already signed, by {record.signer}. That copy is used."])
    elif arguments.pfx:
        with _signer(arguments) as signer:
            assert signer
            statements.sign_later(books, record.number, signer)
    if arguments.pdf:
        write_output(arguments.pdf, statements.issued_pdf(books, record))
    if arguments.xlsx:
        write_output(arguments.xlsx, workbook)
    if arguments.copy:
        write_output(arguments.copy, copy)
    if record.cancelled_for is not None:
        warn([f"{record.number} is cancelled: {record.cancelled_for}"])
        warn([arguments.pdf and "The PDF is as it was issued. --copy gives one that says CANCELLED on every page."])
    _print_results(statements.issued_json(books, record) | doubts_json(()), arguments.json)
    return 0


def register(books: Books, arguments: Namespace) -> int:
    records = statements.records(books)
    if arguments.json:
        print_json([_record_json(record) for record in records])
    else:
        rows = [
            (r.number, show_date(r.day), r.contract, r.purchaser, r.kind, money(r.total), r.status) for r in records
        ]
        print_table([("Number", "Date", "Contract", "Purchaser", "Kind", "Total", "Status"), *rows], (5,))
    return 0


def _record_json(record: statements.Record) -> Data:
    return {
        "number": record.number,
        "kind": record.kind,
        "date": record.day.isoformat(),
        "contract": record.contract,
        "purchaser": record.purchaser,
        "variation": paise(record.variation),
        "tax": paise(record.tax),
        "total": paise(record.total),
        "status": record.status,
        "reason": record.cancelled_for,
        "signer": record.signer,
    }


def cancel(books: Books, arguments: Namespace) -> int:
    warnings = statements.cancelling_warnings(books, arguments.statement)
    statements.cancel(books, arguments.statement, arguments.reason)
    warn(warnings)
    print(f"{arguments.statement} is cancelled.")
    return 0


def renewals(books: Books, arguments: Namespace) -> int:
    ledger = contracts.ledger(books, contracts.id_of(books, arguments.number))
    pricer = ledger.pricer
    items = [item for item in pricer.contract.items if item.renews(pricer.library)]
    if not items:
        raise Refused(f"{arguments.number} has no item under a clause that renews each year.")
    years = [(item.code, year) for item in items for year in schedule(pricer, item)]
    missing = distinct(r for _, year in years if year.unit and year.price is None for r in year.unit.missing)
    rows = [
        {
            "item": code,
            "year": str(year.number),
            "start": year.start.isoformat(),
            **{
                key: amount and paise(amount)
                for key in ("by_formula", "confirmed", "price")
                for amount in [getattr(year, key)]
            },
        }
        for code, year in years
    ]
    if arguments.json:
        print_json({"years": rows, "missing": missing_json(missing)})
    else:
        headings = ("Item", "Year", "From", "By the formula", "Confirmed", "Price")
        print_table([headings, *([cell or "" for cell in row.values()] for row in rows)], (3, 4, 5))
    warn_missing(missing, pricer.library)
    warn(
        f"Year {year} of {item} has changed since it was issued. Revise it with statement --renewal {item}={year}."
        for item, year in ledger.revisions
    )
    return 0
