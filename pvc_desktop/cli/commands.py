"""Sends each command to its handler, and holds the handlers that are only a few lines long."""

from argparse import Namespace
from collections.abc import Callable

from pvc_desktop.cli import statements
from pvc_desktop.cli.output import print_file, print_json, print_table, warn
from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import listed
from pvc_desktop.workflows import clauses, contracts, indices, preferences, safety
from pvc_desktop.workflows.books import Books


def _clauses(books: Books, arguments: Namespace) -> int:
    found = books.snapshot().library.clauses.values()
    if arguments.json:
        print_json([{"id": c.id, "title": c.title, "reference": c.reference} for c in found])
    else:
        print_table([(c.id, c.title, c.reference) for c in found])
    return 0


def _calc(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.cli.calc import calc

    return calc(books, arguments)


def _import_indices(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.index_import import import_file

    mapping = dict(arguments.map)
    if len(mapping) < len(set(arguments.map)):
        raise Refused("--map gives one heading two series.")
    proposal = import_file(books, arguments.file, mapping, arguments.circular, arguments.accept)
    review = proposal.review
    print(review.summary)
    for name in dict.fromkeys(change.key.series for change in review.added):
        months = [change.key.month for change in review.added if change.key.series == name]
        print(f"Added to {name}: {len(months)}, from {min(months)} to {max(months)}")
    for key, before, after in review.changed:
        assert before and after
        was, now = (f"{plain(value.number)} {value.status}" for value in (before, after))
        print(f"Changed {key.series} {key.month.iso}: {was} to {now}")
    for entry in review.passed_over:
        print(f"Passed over {entry.key.series} {entry.key.month.iso}: this release is older than what is stored")
    warn([*proposal.notes, *review.warnings, proposal.supplementary_note])
    return 0


def _export_indices(books: Books, arguments: Namespace) -> int:
    print_file(indices.as_csv(books.snapshot(), arguments.series))
    return 0


def _import_clause(books: Books, arguments: Namespace) -> int:
    clause, series = clauses.read_clause_file(arguments.file)
    before = books.snapshot().library.clauses.get(clause.id)
    if before and before.own and before != clause and (affected := clauses.contracts_using(books, clause.id)):
        warn([f"This changes the clause of {listed(affected)}. Issued statements stay as they are."])
    clauses.save_clause(books, clause, series)
    print(f"{'Replaced' if before else 'Added'} the clause {clause.id}.")
    return 0


def _export_clause(books: Books, arguments: Namespace) -> int:
    print_file(clauses.as_toml(books.snapshot().library, arguments.id))
    return 0


def _import_contract(books: Books, arguments: Namespace) -> int:
    contract = contracts.read_contract_file(books, arguments.file)
    _, known = contracts.import_contract(books, contract)
    print(f"{'Replaced' if known else 'Added'} the contract {contract.number}.")
    return 0


def _export_contract(books: Books, arguments: Namespace) -> int:
    print_file(contracts.as_toml(contracts.ledger(books, contracts.id_of(books, arguments.number)).contract))
    return 0


def _import_lots(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.lots import import_lots

    result = import_lots(books, arguments.number, arguments.file)
    print(result.summary)
    warn(result.notes)
    return 0


def _backup(books: Books, arguments: Namespace) -> int:
    warn(safety.back_up_to(books, arguments.file))
    print(safety.describe(arguments.file))
    return 0


_HANDLERS: dict[str, Callable[[Books, Namespace], int]] = {
    "clauses": _clauses,
    "calc": _calc,
    "import-indices": _import_indices,
    "export-indices": _export_indices,
    "import-clause": _import_clause,
    "export-clause": _export_clause,
    "import-contract": _import_contract,
    "export-contract": _export_contract,
    "import-lots": _import_lots,
    "renewals": statements.renewals,
    "statement": statements.statement,
    "statements": statements.register,
    "export-statement": statements.export_statement,
    "cancel": statements.cancel,
    "backup": _backup,
}


def run(arguments: Namespace) -> int:
    if arguments.command == "verify":
        return statements.verify(arguments)
    if arguments.command == "restore":
        held = safety.describe(arguments.file)
        kept = safety.restore(arguments.db or preferences.usual_database(), arguments.file)
        print(f"Restored. {held}" + (f"\nThe replaced database is kept as {kept}" if kept else ""))
        return 0
    path = arguments.db or preferences.existing_database()
    if not path.exists():
        warn([safety.location_warning(path)])
    books = Books(path)
    code = _HANDLERS[arguments.command](books, arguments)
    warn(safety.daily_backup(books))
    return code
