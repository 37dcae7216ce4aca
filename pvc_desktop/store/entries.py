"""Facts beside issued statements."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import sqlalchemy as sa

from pvc_desktop.pricing.receipts import Entry
from pvc_desktop.store.contracts import as_number, as_text
from pvc_desktop.store.database import Connection, now
from pvc_desktop.store.tables import statement_entry


def by_statement(connection: Connection, *conditions: sa.ColumnElement[bool]) -> dict[int, list[Entry]]:
    """In the order in which they were made."""
    found: dict[int, list[Entry]] = defaultdict(list)
    for row in connection.execute(sa.select(statement_entry).where(*conditions).order_by(statement_entry.c.id)):
        day, amount = date.fromisoformat(row.date), as_number(row.amount)
        found[row.statement_id].append(Entry(row.kind, day, amount, row.reference, row.id, bool(row.struck_at)))
    return dict(found)


def of_statement(connection: Connection, statement_id: int) -> list[Entry]:
    return by_statement(connection, statement_entry.c.statement_id == statement_id).get(statement_id, [])


def add(connection: Connection, statement_id: int, entries: Iterable[Entry]) -> None:
    for each in entries:
        texts = {"date": as_text(each.day), "amount": as_text(each.amount), "reference": each.reference}
        connection.execute(
            sa.insert(statement_entry).values(statement_id=statement_id, kind=each.kind, at=now(), **texts)
        )


def strike(connection: Connection, entry_id: int) -> None:
    connection.execute(sa.update(statement_entry).filter_by(id=entry_id).values(struck_at=now()))
