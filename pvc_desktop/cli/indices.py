"""The commands for index values."""

from argparse import Namespace

from pvc_desktop.cli.arguments import Commands, many, match, on_books
from pvc_desktop.cli.output import print_file, warn
from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import plain
from pvc_desktop.workflows.database.books import Books


def add_commands(commands: Commands) -> None:
    add = commands.add(
        "import-indices", on_books(_import_indices), "import index values, or a monthly circular", "file"
    ).add_argument
    add("--map", **many("HEADING=SERIES", "name the series of a row, column, sheet, title or circular's line", match))
    add("--circular", default="", metavar="ID", help="the file's months are this circular's")
    add("--daily", choices=("first", "mean"), default="", help="the value of a month that has several figures")
    add("--accept", action="store_true", help="store values that were refused as doubtful")
    add("--strict", action="store_true", help="refuse whatever would be warned of")
    exporting = commands.add("export-indices", on_books(_export_indices), "print index values as CSV")
    exporting.add_argument("series", nargs="*", metavar="SERIES")


def _import_indices(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.indices.index_import import import_file, told

    mapping = dict(arguments.map)
    if len(mapping) < len(set(arguments.map)):
        raise Refused("--map gives one heading two series.")
    proposal = import_file(
        books, arguments.file, mapping, arguments.circular, arguments.accept, arguments.strict, arguments.daily
    )
    review = proposal.review
    print(review.summary)
    for name in dict.fromkeys(change.key.series for change in review.added):
        months = [change.key.month for change in review.added if change.key.series == name]
        print(f"Added to {name}: {len(months)}, from {min(months)} to {max(months)}")
    for key, before, after in review.changed:
        assert before and after
        was, now = (f"{plain(value.number)} {value.status}" for value in (before, after))
        print(f"Changed {key.series} {key.month.iso}: {was} to {now}")
    for entry in review.skipped:
        print(f"Skipped {entry.key.series} {entry.key.month.iso}: this release is older than what is stored")
    warn(told(proposal))
    return 0


def _export_indices(books: Books, arguments: Namespace) -> int:
    from pvc_desktop.workflows.indices import indices

    print_file(indices.as_csv(books.snapshot(), arguments.series))
    return 0
