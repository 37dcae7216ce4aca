"""What a restore would take out of the register.

These are read with plain SQL, because the files may be damaged or of an earlier revision.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, NamedTuple

from pvc_desktop.store import tables
from pvc_desktop.store.database import Connection, connect, put

_NEEDED = ("number", "issued_at", "contract_number", "item", "lot", "invoice", "amount")
Salvaged = dict[str, Any]


class Losses(NamedTuple):
    """`lines` has the claims of the dropped statements, and those that earlier restores dropped.

    An entry is its statement's number, kind, amount and date. An agreement is its contract's number, item and lot.
    """

    statements: list[str]
    cancellations: list[Salvaged]
    lines: list[Salvaged]
    last_contract: int
    entries: list[tuple[str, ...]]
    agreements: list[tuple[str, ...]]


def rows(connection: sqlite3.Connection, query: str, *values: object) -> list[tuple[Any, ...]]:
    """Nothing, where the table is unreadable or came with a later revision."""
    with suppress(sqlite3.DatabaseError, UnicodeDecodeError):
        return connection.execute(f"SELECT {query}", values).fetchall()
    return []


@contextmanager
def salvaged(path: Path) -> Iterator[sqlite3.Connection]:
    """Whatever can still be read of a file, which may be nothing."""
    try:
        connection = connect(path)
    except sqlite3.Error:
        connection = sqlite3.connect(":memory:")
    with closing(connection):
        with suppress(sqlite3.Error):
            # Lets SQLite read what is left of a file whose end is cut off.
            connection.execute("PRAGMA writable_schema = ON")
        yield connection


def _records(connection: sqlite3.Connection, query: str, *values: object) -> list[Salvaged]:
    """By column, since an earlier revision has fewer."""
    with suppress(sqlite3.DatabaseError, UnicodeDecodeError):
        cursor = connection.execute(f"SELECT {query}", values)
        return [dict(zip((each[0] for each in cursor.description), row, strict=True)) for row in cursor.fetchall()]
    return []


def _which(record: Salvaged) -> tuple[object, object]:
    """The time of issue tells one number in two sets of books apart."""
    return record["number"], record["issued_at"]


def _summed(lines: Iterable[Salvaged]) -> list[Salvaged]:
    """Each sound line, with all that would stand as claimed outside the register if it is counted."""
    sums: dict[tuple[str, ...], Decimal] = defaultdict(Decimal)
    sound = []
    for line in (line for line in lines if all(isinstance(line.get(name), str) for name in _NEEDED)):
        with suppress(InvalidOperation, TypeError):
            lot = (line.get("contract_id") or line["contract_number"], line["item"], line["lot"])
            sums[lot] += Decimal(line["amount"])
            sound.append({"in_all": str(sums[lot] + Decimal(line.get("outside") or 0))} | line)
    return sound


def losses(backup: Path, later: Iterable[sqlite3.Connection]) -> Losses:
    """What the `later` states of the books have, and the backup lacks."""
    of_statements = "id, contract_id, contract_number, number, issued_at FROM statement ORDER BY id"
    of_cancelled = "number, issued_at, reason, at FROM statement JOIN cancellation ON statement_id = id"
    of_identity = "value FROM setting WHERE name = 'identity'"
    of_entries = (
        "number, e.kind, amount, e.date, e.id FROM statement_entry AS e JOIN statement ON statement.id = statement_id "
        "WHERE struck_at IS NULL ORDER BY e.id"
    )
    of_agreed = "number, item, lot, agreed FROM lot JOIN contract ON contract.id = contract_id WHERE agreed IS NOT NULL"
    facts: dict[str, dict[tuple[str, ...], None]] = {of_entries: {}, of_agreed: {}}
    with salvaged(backup) as connection:
        kept_facts = {query: set(rows(connection, query)) for query in facts}
        kept = set(map(_which, _records(connection, of_statements)))
        in_force = kept - set(map(_which, _records(connection, of_cancelled)))
        identity = rows(connection, of_identity)
    cancelled: dict[tuple[object, object], Salvaged] = {}
    dropped, lines, last_contract = set(), [], 0
    for connection in later:
        cancelled |= {_which(each): each for each in _records(connection, of_cancelled)}
        for query, lost in facts.items():
            lost |= dict.fromkeys(each for each in rows(connection, query) if each not in kept_facts[query])
        missing = [each for each in _records(connection, of_statements) if _which(each) not in kept]
        its_lines = [
            # A line that took a claim back has no quantity.
            line | each | ({"quantity": "0"} if line.get("quantity", "") is None else {})
            for each in missing
            if _which(each) not in cancelled
            for line in _records(connection, "* FROM statement_line WHERE statement_id = ?", each["id"])
        ]
        found = [*_summed(its_lines), *_summed(_records(connection, "* FROM dropped_line ORDER BY issued_at, rowid"))]
        dropped |= set(map(_which, missing))
        if rows(connection, of_identity) == identity:
            last_contract = max([last_contract, *(at for (at,) in rows(connection, "seq FROM sqlite_sequence"))])
            lines += found
        else:
            lines += (line | {"contract_id": None} for line in found)
    return Losses(
        sorted(str(number) for number, _ in dropped),
        [cancelled[each] for each in sorted(cancelled.keys() & in_force)],
        [line for line in lines if _which(line) not in kept and _which(line) not in cancelled],
        last_contract,
        *([each[:-1] for each in lost] for lost in facts.values()),
    )


def carry_over(connection: Connection, lost: Losses) -> None:
    """Cancellations hold, dropped claims are remembered, and no later contract gets the id of one that is dropped."""
    for each in lost.cancellations:
        connection.exec_driver_sql(
            "INSERT INTO cancellation (statement_id, reason, at) SELECT id, ?, ? FROM statement WHERE number = ?",
            (str(each["reason"]), str(each["at"]), each["number"]),
        )
    last = connection.exec_driver_sql("SELECT coalesce(max(id), 0) FROM statement").scalar()
    known = {tuple(row) for row in connection.exec_driver_sql("SELECT number, issued_at, item, lot FROM dropped_line")}
    new = (line for line in lost.lines if (*_which(line), line["item"], line["lot"]) not in known)
    names = [column.name for column in tables.dropped_line.columns]
    put(connection, tables.dropped_line, [{n: line.get(n) for n in names} | {"last_statement": last} for line in new])
    highest = connection.exec_driver_sql("SELECT coalesce(max(seq), 0) FROM sqlite_sequence").scalar_one()
    connection.exec_driver_sql("DELETE FROM sqlite_sequence")
    connection.exec_driver_sql(
        "INSERT INTO sqlite_sequence VALUES ('contract', ?)", (max(highest, lost.last_contract),)
    )
