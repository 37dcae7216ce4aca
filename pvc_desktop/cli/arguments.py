"""What the commands' options share. Options are a lasting promise: add, and never rename or remove."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pvc_desktop import __version__
from pvc_desktop.cli.output import warn
from pvc_desktop.errors import Refused
from pvc_desktop.files import check_output
from pvc_desktop.workflows.database import preferences, safety
from pvc_desktop.workflows.database.books import Books

Handler = Callable[[Namespace], int]


def pair(text: str) -> tuple[str, str]:
    """Split at the last =, since a heading such as “Base: 2016 = 100” has its own."""
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip() or not value.strip():
        raise ArgumentTypeError(f"“{text}” should have the form NAME=VALUE")
    return name.strip(), value.strip()


def match(text: str) -> tuple[str, str]:
    """For `--map`, where nothing after the = ignores the column."""
    heading = text.strip().removesuffix("=").strip()
    return (heading, "") if heading and text.strip().endswith("=") else pair(text)


def many(metavar: str, text: str, kind: Any = pair, **more: str) -> dict[str, Any]:
    return {
        "action": "append",
        "default": [],
        "type": kind,
        "metavar": metavar,
        "help": f"{text}; may be repeated",
        **more,
    }


def json_option(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")


def strict_option(command: ArgumentParser, text: str = "refuse whatever would be a warning") -> None:
    command.add_argument("--strict", action="store_true", help=text)


def on_books(handler: Callable[[Books, Namespace], int]) -> Handler:
    """For a command that needs the database. The day's backup follows it."""

    def run(arguments: Namespace) -> int:
        path = arguments.db or preferences.existing_database()
        if not path.exists():
            warn([safety.location_warning(path)])
        books = Books(path)
        try:
            code = handler(books, arguments)
        finally:
            if books.database.was_written:
                arguments.done = arguments.done or "The change is stored"
        warn(safety.daily_backup(books))
        return code

    return run


class Commands:
    """The parser, to which each module of commands adds its own."""

    def __init__(self) -> None:
        self.parser = top = ArgumentParser(
            prog="pvc", description="IEEMA price variation, on the window's database.", allow_abbrev=False
        )
        top.add_argument("--version", action="version", version=f"PVC Desktop {__version__}")
        top.add_argument("--db", type=Path, metavar="FILE", help="another database; created if it does not exist")
        top.set_defaults(done="")
        self._commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(self, name: str, run: Handler, text: str, *positional: str) -> ArgumentParser:
        added = self._commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.set_defaults(run=run)
        for each in positional:
            added.add_argument(each, type=Path if each == "file" else str, metavar=each.upper())
        return added


def check_outputs(arguments: Namespace) -> None:
    if arguments.pdf and arguments.pdf == arguments.xlsx:
        raise Refused("The PDF and the workbook need different names.")
    for path in filter(None, (arguments.pdf, arguments.xlsx)):
        check_output(path)
