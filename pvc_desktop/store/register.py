"""The register of issued statements. Rows are only ever added."""

import zlib
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa

from pvc_desktop.errors import Refused, nearest
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import paise
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.statement import CLAIM, NOTHING_ISSUED, RENEWAL, Issued, Statement
from pvc_desktop.store.contracts import as_date
from pvc_desktop.store.database import Connection, now, put
from pvc_desktop.store.tables import cancellation, signed_copy, statement, statement_line, statement_value, used_serial

_IN_FORCE = statement.c.id.not_in(sa.select(cancellation.c.statement_id))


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
        sa.select(*(statement.c[name] for name in names), cancellation.c.reason, signed_copy.c.signer)
        .select_from(statement.outerjoin(cancellation).outerjoin(signed_copy))
        .where(*conditions)
        .order_by(statement.c.id)
    )
    return [
        Record._make((*head, date.fromisoformat(day), Decimal(variation), Decimal(tax), Decimal(total), reason, signer))
        for *head, day, variation, tax, total, reason, signer in connection.execute(query)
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


def _lines_in_force(contract_id: int, kind: str, *names: str) -> sa.Select[*tuple[str, ...]]:
    return (
        sa.select(statement.c.number, *(statement_line.c[name] for name in ("item", "lot", *names)))
        .join_from(statement, statement_line)
        .where(statement.c.contract_id == contract_id, statement.c.kind == kind, _IN_FORCE)
        .order_by(statement.c.id)
    )


def issued(connection: Connection, contract_id: int) -> dict[LotKey, Issued]:
    found: dict[LotKey, Issued] = {}
    rows = connection.execute(_lines_in_force(contract_id, CLAIM, "amount", "date", "invoice")).all()
    for number, item, lot, amount, day, invoice in rows:
        key = LotKey(item, lot)
        so_far = found.get(key, NOTHING_ISSUED)
        found[key] = Issued(so_far.amount + Decimal(amount), (*so_far.numbers, number), as_date(day), invoice)
    return found


class Renewed(NamedTuple):
    number: str
    price: Decimal


def renewed(connection: Connection, contract_id: int) -> dict[str, dict[int, Renewed]]:
    """By item and year, the prices that renewal statements have confirmed."""
    found: dict[str, dict[int, Renewed]] = defaultdict(dict)
    for number, item, lot, price in connection.execute(_lines_in_force(contract_id, RENEWAL, "renewed_price")):
        found[item][int(lot.split()[-1])] = Renewed(number, Decimal(price))
    return dict(found)


def built_on(connection: Connection, earlier: Record) -> list[str]:
    """Later statements in force that share a lot with this one, or renew the same item. Newest first."""
    own = statement_line.alias()
    shared = [own.c.statement_id == earlier.id, own.c.item == statement_line.c.item]
    if earlier.kind == CLAIM:
        shared.append(own.c.lot == statement_line.c.lot)
    later = _lines_in_force(earlier.contract_id, earlier.kind).where(
        statement.c.id > earlier.id, sa.exists().where(*shared)
    )
    return list(dict.fromkeys(connection.scalars(later)))[::-1]


def using(connection: Connection, keys: Iterable[Key]) -> list[str]:
    """The statements in force that used any of these values."""
    query = (
        sa.select(statement.c.number)
        .join_from(statement, statement_value)
        .where(
            statement_value.c.series == sa.bindparam("series"),
            statement_value.c.month == sa.bindparam("month"),
            _IN_FORCE,
        )
    )
    cells = ({"series": key.series, "month": key.month.iso} for key in keys)
    return sorted({number for cell in cells for number in connection.scalars(query, cell)})


def next_serial(connection: Connection, year: int) -> int:
    return int(connection.scalar(sa.select(used_serial.c.serial).filter_by(year=year)) or 0) + 1


def use_serial(connection: Connection, year: int, serial: int) -> None:
    if serial >= next_serial(connection, year):
        put(connection, used_serial, [{"year": year, "serial": serial}])


def add(connection: Connection, contract_id: int, new: Statement, serial: int, data: bytes, document: bytes) -> int:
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
        }
        for line in new.lines
    ]
    connection.execute(sa.insert(statement_line), lines)
    if used := [{"statement_id": new_id, "series": r.key.series, "month": r.month.iso} for r in new.readings]:
        connection.execute(sa.insert(statement_value), used)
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
