"""`pvc backup` and `pvc restore`."""

from argparse import Namespace

from pvc_desktop.cli.arguments import Commands, on_books
from pvc_desktop.cli.output import warn
from pvc_desktop.workflows.database import preferences, safety
from pvc_desktop.workflows.database.books import Books


def add_commands(commands: Commands) -> None:
    commands.add("backup", on_books(_backup), "write a checked copy of the database", "file")
    commands.add("restore", _restore, "put a backup in the database's place", "file")


def _backup(books: Books, arguments: Namespace) -> int:
    warn(safety.back_up_to(books, arguments.file))
    print(safety.describe(arguments.file))
    return 0


def _restore(arguments: Namespace) -> int:
    held = safety.describe(arguments.file)
    path = arguments.db or preferences.usual_database()
    warn(safety.restore_warnings(path, arguments.file))
    kept = safety.restore(path, arguments.file)
    arguments.done = "The backup is restored"
    print(f"Restored. {held}" + (f"\nThe replaced database is kept as {kept}" if kept else ""))
    return 0
