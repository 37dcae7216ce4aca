"""The commands for contracts, their items and their lots."""

from argparse import Namespace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from pvc_desktop.cli.arguments import Commands, many, match, on_books, strict_option
from pvc_desktop.cli.output import print_file, warn
from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import read_number
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.database.books import Books

if TYPE_CHECKING:
    from pvc_desktop.workflows.importing.order_sheets import OrderSheet, SheetKind, SheetPlan


def add_commands(commands: Commands) -> None:
    strict_option(commands.add("import-contract", on_books(_import_contract), "add or replace a contract", "file"))
    commands.add("export-contract", on_books(_export_contract), "print a contract as TOML", "number")
    items = commands.add("import-items", on_books(_import_items), "add or update a contract's items", "number", "file")
    items.add_argument("--clause", default="", metavar="ID", help="the clause of new items whose rows have none")
    items.add_argument("--premium", metavar="PERCENT", help="add this to each rate; negative for a rebate, 0 for none")
    lots = commands.add("import-lots", on_books(_import_lots), "add or update a contract's lots", "number", "file")
    register = commands.add("import-register", on_books(_import_register), "add or update all contracts' lots", "file")
    for command in (items, lots, register):
        command.add_argument("--map", **many("HEADING=FIELD", "name a column's field, or none to ignore it", match))
        command.add_argument("--sheet", default="", metavar="NAME", help="read only this sheet of a workbook")
        command.add_argument(
            "--accept", action="store_true", help="take the rows as they stand, over your own edits too"
        )
        strict_option(command)
    deleting = commands.add("delete-lots", on_books(_delete_lots), "delete lots, and take their claims back", "number")
    deleting.add_argument("--lot", required=True, **many("ITEM=LOT", "a lot to delete"))
    deleting.add_argument("--mistake", action="store_true", help="forget their outside claims, which were never made")
    exporting = commands.add("export-lots", on_books(_export_lots), "print a contract's lots as CSV", "number")
    exporting.add_argument("--xlsx", type=Path, metavar="FILE", help="write a workbook instead")


def _import_contract(books: Books, arguments: Namespace) -> int:
    contract = contracts.read_contract_file(books, arguments.file)
    _, known, warnings = contracts.import_contract(books, contract, arguments.strict)
    warn(warnings)
    print(f"{'Replaced' if known else 'Added'} the contract {contract.number}.")
    return 0


def _export_contract(books: Books, arguments: Namespace) -> int:
    print_file(contracts.as_toml(contracts.ledger(books, contracts.id_of(books, arguments.number)).contract))
    return 0


def _report(plan: "SheetPlan") -> int:
    print(plan.summary)
    warn([*plan.warnings, plan.proof, *plan.notes[len(plan.warnings) :]])
    return 0


def _sheet(books: Books, arguments: Namespace, kind: "SheetKind") -> "OrderSheet":
    from pvc_desktop.workflows.importing.order_sheets import OrderSheet

    sheet = OrderSheet.of(arguments.file, kind).map(arguments.map, books.snapshot().library)
    sheet.only, sheet.accept = arguments.sheet, arguments.accept
    return sheet


def _premium(text: str | None) -> Decimal | None:
    if text is None:
        return None
    if not -100 < (percent := read_number(text.removesuffix("%").removeprefix("+"))) < 1000:
        raise Refused(f"A premium of {text} cannot be right. Give a percentage, such as 5 or -12.5.")
    return percent


def _import_items(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.importing.item_import import import_items

    sheet, premium = _sheet(books, arguments, "items"), _premium(arguments.premium)
    return _report(import_items(books, arguments.number, sheet, arguments.clause, arguments.strict, premium))


def _import_lots(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.importing.lot_import import import_lots

    return _report(import_lots(books, arguments.number, _sheet(books, arguments, "lots"), arguments.strict))


def _import_register(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.importing.lot_import import import_register

    return _report(import_register(books, _sheet(books, arguments, "lots"), arguments.strict))


def _delete_lots(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.editing import lots

    keys = dict.fromkeys(LotKey(*each) for each in arguments.lot)
    warn([lots.delete(books, arguments.number, keys, arguments.mistake)])
    print(f"Deleted {counted(len(keys), 'lot')}.")
    return 0


def _export_lots(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.editing import lots

    stored = contracts.ledger(books, contracts.id_of(books, arguments.number)).lots
    if arguments.xlsx:
        lots.export(stored, arguments.xlsx, workbook=True)
    else:
        print_file(lots.as_csv(stored))
    return 0
