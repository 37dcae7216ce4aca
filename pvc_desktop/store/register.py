"""The register of issued statements. Rows are only ever added."""

import zlib
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.errors import Refused, nearest
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import paise, plain
from pvc_desktop.pricing.claims import Basis
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.store.contracts import as_text
from pvc_desktop.store.database import Connection, now, put
from pvc_desktop.store.tables import (
    cancellation,
    signed_copy,
    statement,
    statement_line,
    statement_value,
    ticked_doubt,
    used_serial,
)

IN_FORCE = statement.c.id.not_in(sa.select(cancellation.c.statement_id))


class Record(NamedTuple):
    id: int
    contract_id: int
    number: str
    kind: str
    contract: str
    purchaser: str
    day: date
    variation: Decimal
    tax: Decimal
    total: Decimal
    cancelled_for: str | None
    signer: str | None
    gst_kind: str | None

    @property
    def status(self) -> str:
        return "issued" if self.cancelled_for is None else "cancelled"

    @property
    def financial_year(self) -> int:
        return Month.of(self.day).financial_year


def records(connection: Connection, *conditions: sa.ColumnElement[bool]) -> list[Record]:
    """In the order of issue."""
    names = ("id", "contract_id", "number", "kind", "contract_number", "purchaser", "date", "variation", "tax", "total")
    query = (
        sa.select(
            *(statement.c[name] for name in names), cancellation.c.reason, signed_copy.c.signer, statement.c.gst_kind
        )
        .select_from(statement.outerjoin(cancellation).outerjoin(signed_copy))
        .where(*conditions)
        .order_by(statement.c.id)
    )
    return [
        Record._make(
            (*head, date.fromisoformat(day), Decimal(variation), Decimal(tax), Decimal(total), reason, signer, gst_kind)
        )
        for *head, day, variation, tax, total, reason, signer, gst_kind in connection.execute(query)
    ]


def of_contract(connection: Connection, contract_id: int) -> list[Record]:
    return records(connection, statement.c.contract_id == contract_id)


def record(connection: Connection, number: str) -> Record:
    found = records(connection, statement.c.number == number.strip())
    if not found:
        known = connection.scalars(sa.select(statement.c.number))
        raise Refused(f"There is no statement “{number}”.{nearest(number, known)}")
    return found[0]


def frozen(connection: Connection, statement_id: int) -> bytes:
    return zlib.decompress(connection.execute(sa.select(statement.c.data).filter_by(id=statement_id)).scalar_one())


def pdf(connection: Connection, statement_id: int, as_issued: bool = False) -> bytes:
    """The signed copy, where there is one."""
    signed = None if as_issued else connection.scalar(sa.select(signed_copy.c.pdf).filter_by(statement_id=statement_id))
    return bytes(signed or connection.execute(sa.select(statement.c.pdf).filter_by(id=statement_id)).scalar_one())


def ticked_on(connection: Connection, statement_id: int) -> list[str]:
    """The doubts that were ticked as right when a statement was issued."""
    query = sa.select(ticked_doubt.c.text).filter_by(statement_id=statement_id).order_by(ticked_doubt.c.position)
    return list(connection.scalars(query))


def using(connection: Connection, keys: Iterable[Key]) -> list[str]:
    """The statements in force that used any of these values."""
    query = (
        sa.select(statement.c.number)
        .join_from(statement, statement_value)
        .where(
            statement_value.c.series == sa.bindparam("series"),
            statement_value.c.month == sa.bindparam("month"),
            IN_FORCE,
        )
    )
    cells = ({"series": key.series, "month": key.month.iso} for key in keys)
    return sorted({number for cell in cells for number in connection.scalars(query, cell)})


def next_serial(connection: Connection, year: int) -> int:
    return int(connection.scalar(sa.select(used_serial.c.serial).filter_by(year=year)) or 0) + 1


def use_serial(connection: Connection, year: int, serial: int) -> None:
    if serial >= next_serial(connection, year):
        put(connection, used_serial, [{"year": year, "serial": serial}])


def basis_columns(basis: Basis | None) -> dict[str, str | None]:
    return dict(zip(Basis._fields, map(as_text, basis), strict=True)) if basis else dict.fromkeys(Basis._fields)


def add(
    connection: Connection,
    contract_id: int,
    new: Statement,
    serial: int,
    data: bytes,
    document: bytes,
    ticked: Sequence[Doubt] = (),
) -> int:
    new_id = int(connection.scalar(sa.select(sa.func.max(statement.c.id))) or 0) + 1
    renewed_price = paise(new.year.price) if new.year and new.year.price else None
    lines = [
        {
            "statement_id": new_id,
            "item": line.key.item,
            "lot": line.key.lot,
            "amount": paise(line.amount),
            "invoice": line.invoice,
            "date": line.day and line.day.isoformat(),
            "renewed_price": renewed_price,
            "renewed_year": new.year and new.year.number,
            "gst_percent": plain(line.gst_percent),
            "invoice_date": as_text(line.invoice_date),
            "outside": as_text(line.claims.outside_amount),
            **basis_columns(Basis.of(line.price, new.contract.item(line.key.item)) if line.price else None),
        }
        for line in new.lines
    ]
    connection.execute(sa.insert(statement_line), lines)
    used = [
        {"series": r.key.series, "month": r.month.iso, "value": plain(r.value.number), "status": r.value.status}
        for r in new.readings
        if r.value
    ]
    ticks = [{"position": n, "kind": d.kind, "text": d.text, "facts": "\n".join(d.facts)} for n, d in enumerate(ticked)]
    if used:
        connection.execute(sa.insert(statement_value).values(statement_id=new_id), used)
    if ticks:
        connection.execute(sa.insert(ticked_doubt).values(statement_id=new_id), ticks)
    year = Month.of(new.day).financial_year
    connection.execute(
        sa.insert(statement).values(
            id=new_id,
            contract_id=contract_id,
            year=year,
            serial=serial,
            number=new.number,
            kind=new.kind,
            date=new.day.isoformat(),
            contract_number=new.contract.number,
            purchaser=new.contract.purchaser.name,
            variation=paise(new.variation),
            tax=paise(new.tax),
            total=paise(new.total),
            gst_kind=new.contract.gst_kind,
            issued_at=now(),
            data=zlib.compress(data),
            pdf=document,
        )
    )
    use_serial(connection, year, serial)
    return new_id


def add_signed_copy(connection: Connection, statement_id: int, signer: str, document: bytes) -> None:
    connection.execute(sa.insert(signed_copy).values(statement_id=statement_id, signer=signer, at=now(), pdf=document))


def cancel(connection: Connection, statement_id: int, reason: str) -> None:
    connection.execute(sa.insert(cancellation).values(statement_id=statement_id, reason=reason, at=now()))
