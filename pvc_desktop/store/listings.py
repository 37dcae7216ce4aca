"""The list of contracts, with nothing that pricing needs."""

from typing import NamedTuple

import sqlalchemy as sa

from pvc_desktop.store.database import Connection
from pvc_desktop.store.tables import contract


class Listing(NamedTuple):
    id: int
    number: str
    title: str
    purchaser: str
    archived: bool


def listings(connection: Connection) -> list[Listing]:
    query = sa.select(*(contract.c[name] for name in Listing._fields)).order_by(contract.c.id.desc())
    return [Listing(*row) for row in connection.execute(query)]
