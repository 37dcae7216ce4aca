"""The commands for clauses."""

from argparse import Namespace

from pvc_desktop.cli.arguments import Commands, json_option, on_books, strict_option
from pvc_desktop.cli.output import print_file, print_json, print_table, warn
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.notation.words import listed
from pvc_desktop.workflows.clauses import clauses
from pvc_desktop.workflows.database.books import Books


def add_commands(commands: Commands) -> None:
    json_option(commands.add("clauses", on_books(_clauses), "list the clauses"))
    strict_option(
        commands.add("import-clause", on_books(_import_clause), "add or replace a clause of your own", "file")
    )
    commands.add("export-clause", on_books(_export_clause), "print a clause as TOML", "id")
    json_option(
        commands.add("read-clause", _read_clause, "draft a clause from its text or PDF; stores nothing", "file")
    )


def _clauses(books: Books, arguments: Namespace) -> int:
    found = books.snapshot().library.clauses.values()
    if arguments.json:
        print_json([{"id": c.id, "title": c.title, "reference": c.reference} for c in found])
    else:
        print_table([(c.id, c.title, c.reference) for c in found])
    return 0


def _import_clause(books: Books, arguments: Namespace) -> int:
    clause, series = clauses.read_clause_file(arguments.file)
    before = books.snapshot().library.clauses.get(clause.id)
    warn(clauses.save_clause(books, clause, series, arguments.strict))
    print(f"{'Replaced' if before else 'Added'} the clause {clause.id}.")
    return 0


def _export_clause(books: Books, arguments: Namespace) -> int:
    print_file(clauses.as_toml(books.snapshot().library, arguments.id))
    return 0


def _read_clause(arguments: Namespace) -> int:
    from pvc_desktop.workflows.clauses import clause_drafts

    drafts = clause_drafts.read(arguments.file, built_in()).drafts
    if arguments.json:
        warn(dict.fromkeys(note for draft in drafts for note in draft.notes))
        print_json([clause_drafts.as_json(draft) for draft in drafts])
        return 0
    parts = []
    for number, draft in enumerate(drafts, 1):
        heading = f"# Formula {number} of {len(drafts)}. Each goes in a file of its own.\n" if drafts[1:] else ""
        if draft.leaves_out:
            heading += f"# It only leaves out {listed(draft.leaves_out)}, so the fuller formula above serves for it.\n"
        parts.append(heading + clause_drafts.as_toml(draft, built_in()))
    print_file("\n".join(parts))
    return 0
