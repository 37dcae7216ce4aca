"""The commands for what follows a statement: `explain`, `record` and `report`."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from pvc_desktop.cli.arguments import Commands, check_outputs, json_option, on_books, pair
from pvc_desktop.cli.output import print_json, print_table, warn
from pvc_desktop.errors import Faults, Refused
from pvc_desktop.files import write_output
from pvc_desktop.formats.results import report_json
from pvc_desktop.notation.dates import read_date, show_date
from pvc_desktop.notation.months import as_financial_year
from pvc_desktop.notation.numbers import paise
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.receipts import Followed
from pvc_desktop.wording import report_tables
from pvc_desktop.wording.report_tables import as_text
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements import statements

_RECORDED = {
    "note_number": ("TEXT", "the number of its debit or credit note"),
    "passed": ("X", "the variation that was passed, before GST"),
    "received": ("X", "a sum that was received, with GST"),
    "deducted": ("X", "a sum that was deducted for good, such as tax at source"),
    "date": ("D", "today if not given"),
    "reference": ("TEXT", "such as the payment's"),
}


def add_commands(commands: Commands) -> None:
    explaining = commands.add("explain", on_books(explain), "why another figure differs from ours", "number")
    which = explaining.add_mutually_exclusive_group()
    which.add_argument("--lot", type=pair, metavar="ITEM=LOT")
    which.add_argument("--statement", metavar="STATEMENT")
    explaining.add_argument("--amount", metavar="X", help="their variation, before GST; else the outside claims")
    json_option(explaining)
    recording = commands.add("record", on_books(record), "what was passed or received; alone, list it", "statement")
    for name, (metavar, text) in _RECORDED.items():
        recording.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
    recording.add_argument("--strike", type=int, metavar="N", help="strike out the entry with this number")
    reporting = commands.add("report", on_books(report), "what is to claim and unpaid, and the register")
    reporting.add_argument("--on", metavar="D", help="the day for the ages; today if not given")
    reporting.add_argument("--year", metavar="2026-27", help="only this financial year's statements")
    json_option(reporting)
    for kind in ("xlsx", "pdf"):
        reporting.add_argument(f"--{kind}", type=Path, metavar="FILE")


def explain(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.statements import differences

    ledger = contracts.ledger(books, contracts.id_of(books, arguments.number))
    key, faults = arguments.lot and LotKey(*arguments.lot), Faults()
    with faults.at("--amount"):
        theirs = None if arguments.amount is None else differences.read_figure(arguments.amount)
    faults.refuse()
    if arguments.statement:
        record = statements.record(books, arguments.statement)
        if record.contract_id != ledger.id:
            raise Refused(f"{record.number} is a statement of {record.contract}, not of {ledger.contract.number}.")
        if theirs is None:
            raise Refused("Give --amount: their variation for that statement, before GST.")
        answer = differences.of_statement(books, record).answer(theirs)
    elif theirs is not None:
        if not key:
            raise Refused("Say what the amount is for, with --lot or --statement.")
        answer = differences.of_lot(books, ledger, key).answer(theirs)
    else:
        answer = differences.earlier_claims(books, ledger, key)
    if arguments.json:
        found = [{"kinds": each.kinds, "text": each.text} for each in answer.reasons]
        print_json({"ours": paise(answer.ours), "theirs": paise(answer.theirs), "text": answer.text, "readings": found})
    else:
        print(answer.text, *(each.text for each in answer.reasons), sep="\n")
    return 0


def record(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.statements import receipts

    typed = {name: text for name in _RECORDED if (text := getattr(arguments, name)) is not None}
    if typed and arguments.strike is not None:
        raise Refused("Strike an entry out first, and then record the right one.")
    if arguments.strike is not None:
        receipts.strike_out(books, arguments.statement, arguments.strike)
    elif typed:
        warn(receipts.record_entries(books, arguments.statement, typed))
    issued = statements.record(books, arguments.statement)
    entries = receipts.of_statement(books, issued)
    rows = [
        (
            str(at),
            show_date(e.day),
            receipts.KINDS[e.kind],
            as_text(e.amount),
            e.reference,
            "struck out" if e.struck else "",
        )
        for at, e in enumerate(entries, 1)
    ]
    print_table(rows, (3,))
    print(receipts.in_brief(Followed.of(entries), issued) if entries else f"Nothing is recorded for {issued.number}.")
    return 0


def report(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.statements import reports

    year = None if arguments.year is None else as_financial_year(arguments.year)
    if year is None and arguments.year is not None:
        raise Refused(f"“{arguments.year}” is not a financial year. Write it like 2026-27.")
    check_outputs(arguments)
    found = reports.report(books, read_date(arguments.on) if arguments.on else date.today(), year, bool(arguments.xlsx))
    for path, make in ((arguments.xlsx, reports.as_workbook), (arguments.pdf, reports.as_pdf)):
        if path:
            write_output(path, make(found))
    if arguments.json:
        print_json(report_json(found))
        return 0
    print(report_tables.title(found), report_tables.notes(found), sep="\n")
    for table in () if arguments.xlsx or arguments.pdf else report_tables.tables(found):
        print(f"\n{table.name}")
        figures = [at for at, title in enumerate(table.titles) if title.endswith("₹")]
        print_table([table.titles, *([*map(as_text, row.cells)] for row in table.rows)], figures)
    return 0
