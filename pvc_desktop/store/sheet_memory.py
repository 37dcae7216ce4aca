"""What each set of headings last said of a contract's lots."""

from collections.abc import Mapping

import sqlalchemy as sa

from pvc_desktop.store.database import Connection, put
from pvc_desktop.store.tables import sheet_memory

# Documents, by the contract's id and the digest of the headings.
Memories = Mapping[tuple[int, str], str]


def recall(connection: Connection, contract_id: int, headings: str) -> str:
    query = sa.select(sheet_memory.c.document).filter_by(contract_id=contract_id, headings=headings)
    return connection.scalar(query) or "{}"


def keep(connection: Connection, memories: Memories) -> None:
    rows = [{"contract_id": at, "headings": headings, "document": text} for (at, headings), text in memories.items()]
    put(connection, sheet_memory, rows)
