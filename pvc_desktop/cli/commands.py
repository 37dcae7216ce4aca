"""Every command, in the order in which the help lists them."""

from argparse import ArgumentParser

from pvc_desktop.cli import after_issue, backups, calc, clauses, indices, orders, statements, verify
from pvc_desktop.cli.arguments import Commands


def parser() -> ArgumentParser:
    commands = Commands()
    for module in (calc, clauses, indices, orders, statements, after_issue, verify, backups):
        module.add_commands(commands)
    return commands.parser
