"""Contracts and their lots."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from pvc_desktop.errors import Refused, nearest
from pvc_desktop.formats.contract import contract_data, contract_from
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.contract import LOT_DATES, SETTLED, Agreement, Contract, Lot, LotKey, Party, Return
from pvc_desktop.store import tables
from pvc_desktop.store.database import Connection, put
from pvc_desktop.store.listings import listings

_CONTRACT, _LOT = tables.contract, tables.lot


def find(connection: Connection, number: str) -> int | None:
    found: int | None = connection.scalar(sa.select(_CONTRACT.c.id).filter_by(number=number))
    return found


def id_of(connection: Connection, number: str) -> int:
    found = find(connection, number.strip())
    if found is None:
        known = (listing.number for listing in listings(connection))
        raise Refused(f"There is no contract “{number}”.{nearest(number, known)}")
    return found


def load(connection: Connection, contract_id: int) -> Contract:
    document = connection.scalar(sa.select(_CONTRACT.c.document).filter_by(id=contract_id))
    if document is None:
        raise Refused("That contract has been deleted.")
    return _read(document)


@lru_cache(maxsize=8)
def _read(document: str) -> Contract:
    """Kept, because hundreds of items take a while to check, and one action may load them several times."""
    return contract_from(from_json(document))


def load_all(connection: Connection) -> list[Contract]:
    return list(map(_read, connection.scalars(sa.select(_CONTRACT.c.document).order_by(_CONTRACT.c.id))))


def with_outside_claims(connection: Connection) -> list[int]:
    claims = tables.outside_claim
    return list(connection.scalars(sa.select(claims.c.contract_id).where(claims.c.amount.is_not(None)).distinct()))


def purchasers(connection: Connection) -> list[Party]:
    latest = sa.select(sa.func.max(_CONTRACT.c.id)).where(_CONTRACT.c.purchaser != "").group_by(_CONTRACT.c.purchaser)
    documents = connection.scalars(sa.select(_CONTRACT.c.document).where(_CONTRACT.c.id.in_(latest)))
    return [Party(**from_json(document)["purchaser"]) for document in documents]


def save(connection: Connection, contract_id: int | None, contract: Contract) -> int:
    row = {
        "number": contract.number,
        "title": contract.title,
        "purchaser": contract.purchaser.name,
        "archived": contract.archived,
        "document": to_json(contract_data(contract)),
    }
    if contract_id is None:
        return connection.execute(sa.insert(_CONTRACT).values(row)).lastrowid
    connection.execute(sa.update(_CONTRACT).filter_by(id=contract_id).values(row))
    return contract_id


def delete(connection: Connection, contract_id: int) -> None:
    for table in (_LOT, tables.outside_claim, tables.sheet_memory):
        connection.execute(sa.delete(table).filter_by(contract_id=contract_id))
    connection.execute(sa.delete(_CONTRACT).filter_by(id=contract_id))


def count_lots(connection: Connection, contract_id: int) -> int:
    return connection.scalar(sa.select(sa.func.count()).where(_LOT.c.contract_id == contract_id)) or 0


def dated_by_item(connection: Connection, contract_id: int) -> dict[str, int]:
    """For each item that has lots, how many of them have a due date of their own."""
    dated = sa.func.count(sa.func.coalesce(_LOT.c.due, _LOT.c.extended_to))
    query = sa.select(_LOT.c.item, dated).filter_by(contract_id=contract_id).group_by(_LOT.c.item)
    return dict(connection.execute(query).all())


def lots(connection: Connection, contract_id: int, most: int | None = None) -> list[Lot]:
    """In the order in which they were entered."""
    query = sa.select(*(_LOT.c[name] for name in Lot._fields)).where(_LOT.c.contract_id == contract_id)
    rows = connection.execute(query.order_by(_LOT.c.id).limit(most)).all()
    return list(map(Lot._make, zip(*map(_column, Lot._fields, zip(*rows, strict=True)), strict=True)))


def _column(name: str, texts: Sequence[str]) -> Iterable[object]:
    """Most columns repeat a few texts, which are each read once."""
    if name not in _READERS:
        return texts
    return map({text: _READERS[name](text) for text in set(texts)}.__getitem__, texts)


@lru_cache(maxsize=4096)
def as_date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def as_number(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def as_text(value: Decimal | date | str | None) -> str | None:
    return plain(value) if isinstance(value, Decimal) else value.isoformat() if isinstance(value, date) else value


def _agreement(measure: str, statement: str, earlier: list[Any] | None) -> Agreement:
    before = (Decimal(earlier[0]), earlier[1], _agreement(*earlier[2])) if earlier else None
    return Agreement(Decimal(measure), statement, before)


_READERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(LOT_DATES, as_date),
    **dict.fromkeys(("quantity", "value", "gst_percent", "agreed"), as_number),
    "claimed": lambda text: text if text == SETTLED else as_number(text),
    **dict.fromkeys(("claimed_ref", "agreed_ref"), lambda text: text or ""),
    "agreement": lambda text: text and _agreement(*json.loads(text)),
    "returns": lambda text: (
        tuple(Return(Decimal(q), as_date(day), ref) for q, day, ref in json.loads(text)) if text else ()
    ),
}


def put_lots(connection: Connection, contract_id: int, changed: Iterable[Lot]) -> None:
    rows = [
        {name: as_text(getattr(lot, name)) for name in Lot._fields[:-2]}
        | {"contract_id": contract_id, "returns": to_json(lot.returns) if lot.returns else None}
        | {"agreement": lot.agreement and to_json(lot.agreement)}
        for lot in changed
    ]
    put(connection, _LOT, rows, key=("contract_id", "item", "lot"))


def delete_lots(connection: Connection, contract_id: int, keys: Iterable[LotKey]) -> None:
    if rows := [key._asdict() for key in keys]:
        query = sa.delete(_LOT).filter_by(contract_id=contract_id, item=sa.bindparam("item"), lot=sa.bindparam("lot"))
        connection.execute(query, rows)


def named_by_contracts(connection: Connection, ids: Iterable[str]) -> set[str]:
    """Which of these clauses and series they name, found without reading each contract whole."""
    query = sa.select(sa.exists().where(sa.func.instr(_CONTRACT.c.document, sa.bindparam("quoted")) > 0))
    return {name for name in ids if connection.scalar(query, {"quoted": f'"{name}"'})}
