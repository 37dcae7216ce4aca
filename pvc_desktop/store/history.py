"""What was claimed for one contract's lots and renewals: on statements, outside the program, and before a restore."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import sqlalchemy as sa

from pvc_desktop.checking.history import Dropped
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.claims import NO_CLAIMS, Basis, Claim, Claims
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.series import Key, Value, Values
from pvc_desktop.pricing.statement import CLAIM, RENEWAL
from pvc_desktop.store.contracts import as_date, as_number, as_text
from pvc_desktop.store.database import Connection, put
from pvc_desktop.store.register import IN_FORCE, Record, basis_columns
from pvc_desktop.store.tables import (
    dropped_line,
    outside_claim,
    statement,
    statement_line,
    statement_value,
    ticked_doubt,
)


def _lines(contract_id: int, kind: str, *names: str) -> sa.Select[*tuple[Any, ...]]:
    return (
        sa.select(statement.c.number, *(statement_line.c[name] for name in ("item", "lot", *names)))
        .join_from(statement, statement_line)
        .where(statement.c.contract_id == contract_id, statement.c.kind == kind)
        .order_by(statement.c.id)
    )


_OF_A_CLAIM = ("amount", "gst_percent", "invoice", "invoice_date", "date", *Basis._fields)


def _claim(reference: str, cells: Sequence[Any], outside: str | None) -> Claim:
    amount, rate, invoice, invoice_date, day, quantity, quoted, clause, ready, due, returned = cells
    basis = None
    if ready := as_date(ready):
        basis = Basis(Decimal(quantity), Decimal(quoted), clause, ready, as_date(due), as_number(returned) or ZERO)
    rest = as_date(invoice_date), as_date(day), basis, as_number(outside)
    return Claim(reference, as_number(amount), as_number(rate), invoice, *rest)


def _issued(connection: Connection, contract_id: int, kind: str, *which: Any) -> dict[LotKey, Claims]:
    found: dict[LotKey, list[Claim]] = defaultdict(list)
    query = _lines(contract_id, kind, "outside", *_OF_A_CLAIM).where(*which)
    for number, item, lot, outside, *cells in connection.execute(query).all():
        found[LotKey(item, lot)].append(_claim(number, cells, outside))
    return {key: Claims(tuple(each)) for key, each in found.items()}


def claims(connection: Connection, contract_id: int) -> dict[LotKey, Claims]:
    found = _issued(connection, contract_id, CLAIM, IN_FORCE)
    query = sa.select(*(outside_claim.c[name] for name in ("item", "lot", "reference", "outside", *_OF_A_CLAIM)))
    for item, lot, reference, outside, *cells in connection.execute(query.filter_by(contract_id=contract_id)).all():
        key = LotKey(item, lot)
        found[key] = Claims(found.get(key, NO_CLAIMS).issued, _claim(reference, cells, outside))
    return found


def issued_years(connection: Connection, contract_id: int) -> dict[LotKey, Claims]:
    return _issued(connection, contract_id, RENEWAL, IN_FORCE)


def cancelled(connection: Connection, contract_id: int) -> dict[LotKey, Claims]:
    return _issued(connection, contract_id, CLAIM, ~IN_FORCE)


def put_outside(connection: Connection, contract_id: int, changed: Mapping[LotKey, Claim | None]) -> None:
    """None forgets a lot's outside claim."""
    rows = []
    for key, claim in changed.items():
        of_lot = key._asdict() | {"contract_id": contract_id}
        if claim is None:
            connection.execute(sa.delete(outside_claim).filter_by(**of_lot))
        else:
            texts = {name: as_text(getattr(claim, name)) for name in ("reference", "outside", *_OF_A_CLAIM[:4])}
            rows.append(of_lot | texts | {"date": as_text(claim.day)} | basis_columns(claim.basis))
    put(connection, outside_claim, rows)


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
    void = connection.execute(_lines(contract_id, kind, "statement_id").where(~IN_FORCE)).all()
    if not void:
        return ()
    in_force = connection.execute(_lines(contract_id, kind, "statement_id").where(IN_FORCE))
    latest = {(item, lot): at for _, item, lot, at in in_force}
    return tuple(
        dict.fromkeys(n for n, item, lot, at in void if (item, lot) in keys and at > latest.get((item, lot), 0))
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
    """This contract's claims that a restore dropped, oldest first, each with the statements issued since."""
    every = connection.execute(sa.select(dropped_line).order_by(dropped_line.c.issued_at, sa.text("rowid")))
    rows = [r for r in every if r.contract_id == contract_id or squeezed(r.contract_number) == squeezed(number)]
    ids = sa.select(statement.c.id, statement.c.number).filter_by(contract_id=contract_id)
    register = connection.execute(ids).all() if rows else []
    since = {last: frozenset(n for at, n in register if at > last) for last in {row.last_statement for row in rows}}
    return [
        Dropped(
            LotKey(r.item, r.lot),
            Claim(r.number, Decimal(r.amount), as_number(r.gst_percent), r.invoice),
            Decimal(r.in_all),
            since[r.last_statement],
            (Decimal(r.quantity), as_number(r.returned) or ZERO) if r.quantity else None,
        )
        for r in rows
    ]
