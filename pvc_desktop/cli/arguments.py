"""The command's options. They are a lasting promise: add, and never rename or remove."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from pvc_desktop import __version__


def _pair(text: str) -> tuple[str, str]:
    """Split at the last =, since a heading such as “Base: 2016 = 100” has its own."""
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip() or not value.strip():
        raise ArgumentTypeError(f"“{text}” should have the form NAME=VALUE")
    return name.strip(), value.strip()


def _currency(text: str) -> tuple[str, str]:
    return ("none", "") if text.strip().lower() == "none" else _pair(text)


def _many(metavar: str, text: str, kind: Any = _pair, **more: str) -> dict[str, Any]:
    return {
        "action": "append",
        "default": [],
        "type": kind,
        "metavar": metavar,
        "help": f"{text}; may be repeated",
        **more,
    }


def _json(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")


def _outputs(command: ArgumentParser) -> None:
    _json(command)
    command.add_argument("--pdf", type=Path, metavar="FILE", help="write the PDF")
    command.add_argument("--xlsx", type=Path, metavar="FILE", help="write a workbook with live formulas")
    command.add_argument("--pfx", type=Path, metavar="FILE", help="sign; the password is PVC_PASSWORD, or is asked for")


def _calc(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--price", required=True, metavar="P", help="the quoted price")
    add("--base-date", required=True, metavar="D", help="the date of tendering")
    add("--date", required=True, metavar="D", help="the date of delivery, completion or renewal")
    add("--installation-date", metavar="D", help="for elevator works")
    add("--without", **_many("SYMBOL", "leave out a term that the clause lets go", str))
    add("--use", **_many("SYMBOL=SERIES", "take a term from another series"))
    add("--currency", **_many("USD=5|none", "the agreed currency basket", _currency, action="extend", nargs="+"))
    add("--weight", **_many("SYMBOL=FACTOR", "an additive clause's factor for this item"))
    add(
        "--link",
        **_many("SERIES[=SUCCESSOR][,KEY=VALUE...]", "link an ended series; keys: factor, from, places, year", str),
    )
    add(
        "--changeover",
        **_many("auto|KEY=VALUE,...", "add a stage; keys: month, from, clause, use.W, month.W, lag.W", str),
    )
    _json(command)
    add("--pdf", type=Path, metavar="FILE", help="write the calculation as a PDF")


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="pvc", description="IEEMA price variation, on the window's database.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"PVC Desktop {__version__}")
    top.add_argument("--db", type=Path, metavar="FILE", help="another database; created if it does not exist")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, *positional: str) -> ArgumentParser:
        added = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for each in positional:
            added.add_argument(each, type=Path if each == "file" else str, metavar=each.upper())
        return added

    _json(command("clauses", "list the clauses"))
    _calc(command("calc", "work out one price", "clause"))
    importing = command("import-indices", "import index values", "file")
    importing.add_argument("--map", **_many("HEADING=SERIES", "name the series of a row, column, sheet or title"))
    importing.add_argument("--circular", default="", metavar="ID", help="the file's months are this circular's")
    importing.add_argument("--accept", action="store_true", help="store values that were refused as doubtful")
    command("export-indices", "print index values as CSV").add_argument("series", nargs="*", metavar="SERIES")
    command("import-clause", "add or replace a clause of your own", "file")
    command("export-clause", "print a clause as TOML", "id")
    command("import-contract", "add or replace a contract", "file")
    command("export-contract", "print a contract as TOML", "number")
    command("import-lots", "add or update a contract's lots", "number", "file")
    _json(command("renewals", "print a maintenance contract's prices, year by year", "number"))
    statement = command("statement", "a contract's next statement", "number")
    statement.add_argument("--issue", action="store_true", help="number and freeze it; otherwise it is a draft")
    statement.add_argument("--date", metavar="D", help="the statement's date; today if not given")
    which = statement.add_mutually_exclusive_group()
    which.add_argument("--lot", **_many("ITEM=LOT", "put only this lot on it"))
    which.add_argument("--renewal", type=_pair, metavar="ITEM=YEAR", help="the revised price for that year, from 2")
    _outputs(statement)
    _json(command("statements", "list the register"))
    _outputs(command("export-statement", "an issued statement again", "statement"))
    command("cancel", "cancel an issued statement", "statement").add_argument("--reason", required=True, metavar="TEXT")
    _json(command("verify", "recompute a statement's PDF and check its signature", "file"))
    command("backup", "write a checked copy of the database", "file")
    command("restore", "put a backup in the database's place", "file")
    return top
