"""What the register says of one contract's lots and renewals."""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from typing import Any, NamedTuple

import sqlalchemy as sa

from pvc_desktop.checking.history import Dropped
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.lines import Basis, Issued
from pvc_desktop.pricing.series import Key, Value, Values
from pvc_desktop.pricing.statement import CLAIM, RENEWAL
from pvc_desktop.store.contracts import as_date, as_number
from pvc_desktop.store.database import Connection
from pvc_desktop.store.register import IN_FORCE, Record
from pvc_desktop.store.tables import dropped_line, statement, statement_line, statement_value, ticked_doubt


def _lines(contract_id: int, kind: str, *names: str) -> sa.Select[*tuple[Any, ...]]:
    return (
        sa.select(statement.c.number, *(statement_line.c[name] for name in ("item", "lot", *names)))
        .join_from(statement, statement_line)
        .where(statement.c.contract_id == contract_id, statement.c.kind == kind)
        .order_by(statement.c.id)
    )


def issued(connection: Connection, contract_id: int, kind: str = CLAIM) -> dict[LotKey, Issued]:
    found: dict[LotKey, Issued] = {}
    query = _lines(contract_id, kind, "amount", "date", "invoice", "gst_percent", *Basis._fields).where(IN_FORCE)
    for row in connection.execute(query).all():
        number, item, lot, amount, day, invoice, rate, quantity, quoted, clause, ready, due, outside = row
        key, day, ready = LotKey(item, lot), as_date(day), as_date(ready)
        basis = None
        if ready:
            basis = Basis(Decimal(quantity), Decimal(quoted), clause, ready, as_date(due), as_number(outside))
        if before := found.get(key):
            numbers = (*before.numbers, number)
            found[key] = Issued(before.amount + Decimal(amount), numbers, day, invoice, before.gst_percent, basis)
        else:
            found[key] = Issued(Decimal(amount), (number,), day, invoice, as_number(rate), basis)
    return found


class Renewed(NamedTuple):
    number: str
    price: Decimal


def renewed(connection: Connection, contract_id: int) -> dict[str, dict[int, Renewed]]:
    """By item and year, the prices that renewal statements have confirmed."""
    found: dict[str, dict[int, Renewed]] = defaultdict(dict)
    for row in connection.execute(_lines(contract_id, RENEWAL, "renewed_year", "renewed_price").where(IN_FORCE)):
        found[row.item][row.renewed_year] = Renewed(row.number, Decimal(row.renewed_price))
    return dict(found)


def built_on(connection: Connection, earlier: Record) -> list[str]:
    """Statements in force that deduct this one, or renew a later year of its item, in the order for cancelling."""
    query = _lines(earlier.contract_id, earlier.kind, "statement_id", "renewed_year").where(IN_FORCE)
    rows = connection.execute(query).all()
    own = [row for row in rows if row.statement_id == earlier.id]
    if earlier.kind == CLAIM:
        keys = {(row.item, row.lot) for row in own}
        later = [row.number for row in rows if row.statement_id > earlier.id and (row.item, row.lot) in keys]
        return list(dict.fromkeys(later))[::-1]
    years = sorted(((r.renewed_year, r.statement_id, r.number) for r in rows if r.item == own[0].item), reverse=True)
    return [number for year, at, number in years if (year, at) > (own[0].renewed_year, earlier.id)]


def replaced(connection: Connection, contract_id: int, kind: str, keys: Collection[LotKey]) -> tuple[str, ...]:
    """The cancelled statements that had any of these lots, and that no statement in force has replaced."""
    cancelled = connection.execute(_lines(contract_id, kind, "statement_id").where(~IN_FORCE)).all()
    if not cancelled:
        return ()
    in_force = connection.execute(_lines(contract_id, kind, "statement_id").where(IN_FORCE))
    latest = {(item, lot): at for _, item, lot, at in in_force}
    return tuple(
        dict.fromkeys(n for n, item, lot, at in cancelled if (item, lot) in keys and at > latest.get((item, lot), 0))
    )


def values_used(connection: Connection, contract_id: int) -> dict[str, Values]:
    """By statement, the index values as it had them."""
    columns = (statement_value.c[name] for name in ("series", "month", "value", "status"))
    query = sa.select(statement.c.number, *columns).join_from(statement, statement_value)
    found: dict[str, dict[Key, Value]] = defaultdict(dict)
    for number, series, month, value, status in connection.execute(query.where(statement.c.contract_id == contract_id)):
        if value:
            found[number][Key(series, Month.from_iso(month))] = Value(Decimal(value), status == "provisional")
    return dict(found)


def ticked(connection: Connection, contract_id: int) -> frozenset[str]:
    """The facts of every doubt that was ticked as right, on a statement that was later cancelled too."""
    query = sa.select(ticked_doubt.c.facts).join(statement).where(statement.c.contract_id == contract_id)
    return frozenset(fact for facts in connection.scalars(query) for fact in facts.split("\n"))


def dropped(connection: Connection, contract_id: int, number: str) -> list[Dropped]:
    """Claims under this contract's number that a restore dropped, with the statements issued since."""
    rows = [r for r in connection.execute(sa.select(dropped_line)) if squeezed(r.contract_number) == squeezed(number)]
    ids = sa.select(statement.c.id, statement.c.number).filter_by(contract_id=contract_id)
    register = connection.execute(ids).all() if rows else []
    since = {last: frozenset(n for at, n in register if at > last) for last in {row.last_statement for row in rows}}
    return [
        Dropped(
            r.number, LotKey(r.item, r.lot), r.invoice, Decimal(r.amount), as_number(r.outside), since[r.last_statement]
        )
        for r in rows
    ]
