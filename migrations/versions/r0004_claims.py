"""Facts that were only to be read out of words get columns of their own."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PUBLISHER = re.compile(r"WPI \d{4}-\d\d, release to (?:(\w{3}) (\d{4})$)?|Labour Bureau, through the Reserve Bank")
_SHOWN = re.compile(r"(−?[\d,]+(?:\.\d+)?)(?: on (\d+) (\w{3}) (\d{4}))?")


def upgrade() -> None:
    connection = op.get_bind()
    for table, side in (("index_value", ""), ("index_change", "old_"), ("index_change", "new_")):
        _add_publishers(connection, table, side)
    op.add_column("statement_line", sa.Column("renewed_year", sa.Integer))
    connection.exec_driver_sql(
        "UPDATE statement_line SET renewed_year = CAST(substr(lot, 6) AS INTEGER) WHERE renewed_price IS NOT NULL"
    )
    # A tick keeps its old form too, since an invoice's number may only look like an amount.
    for row, facts in connection.exec_driver_sql("SELECT rowid, facts FROM ticked_doubt").all():
        both = dict.fromkeys(form for fact in facts.split("\n") for form in (fact, _plain_fact(fact)))
        connection.exec_driver_sql("UPDATE ticked_doubt SET facts = ? WHERE rowid = ?", ("\n".join(both), row))


def _add_publishers(connection: sa.Connection, table: str, side: str) -> None:
    op.add_column(table, sa.Column(f"{side}published", sa.Boolean))
    op.add_column(table, sa.Column(f"{side}release", sa.Text))
    for source in connection.exec_driver_sql(f"SELECT DISTINCT {side}source FROM {table}").scalars().all():
        if named := _PUBLISHER.match(source or ""):
            release = f"{named[2]}-{_MONTHS.index(named[1]) + 1:02}" if named[1] in _MONTHS else None
            connection.exec_driver_sql(
                f'UPDATE {table} SET {side}published = 1, "{side}release" = ? WHERE {side}source = ?', (release, source)
            )


def _plain_fact(fact: str) -> str:
    """Revision 0003 kept some parts of a tick as the doubt had worded them."""
    kind, *parts = fact.split("|")
    if kind == "repeat":
        parts = [part.removeprefix(" of contract ") for part in parts]
    elif kind == "changed":
        parts[-2:] = map(_plain_part, parts[-2:])
    return "|".join([kind, *parts])


def _plain_part(part: str) -> str:
    if shown := _SHOWN.fullmatch(part):
        with suppress(ValueError, ArithmeticError):
            number = f"{Decimal(shown[1].replace(',', '').replace('−', '-')).normalize():f}"
            day = shown[2] and date(int(shown[4]), _MONTHS.index(shown[3]) + 1, int(shown[2]))
            return f"{number}|{day}" if day else number
    return "" if part == "a fixed price" else part
