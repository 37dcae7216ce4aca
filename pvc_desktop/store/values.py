"""Index values, and every change ever made to one."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

import sqlalchemy as sa

from pvc_desktop.checking.values import Change
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.store.database import Connection, now, put
from pvc_desktop.store.tables import index_change, index_value

_FIELDS = ("value", "status", "source", "published", "release")


def _value(number: str, status: str, source: str, published: bool | None, release: str | None) -> Value:
    month = Month.from_iso(release) if release else None
    return Value(Decimal(number), status == "provisional", source, bool(published), month)


def _cell(key: Key) -> dict[str, str]:
    return {"series": key.series, "month": key.month.iso}


def _columns(value: Value | None, prefix: str = "") -> dict[str, object]:
    names = [prefix + name for name in _FIELDS]
    if value is None:
        return dict.fromkeys(names)
    parts = plain(value.number), value.status, value.source, value.published, value.release and value.release.iso
    return dict(zip(names, parts, strict=True))


def load(connection: Connection) -> dict[Key, Value]:
    rows = connection.execute(sa.select(index_value)).all()
    return {Key(series, Month.from_iso(month)): _value(*rest) for series, month, *rest in rows}


def apply(connection: Connection, changes: Sequence[Change]) -> None:
    if not changes:
        return
    put(connection, index_value, [{**_cell(c.key), **_columns(c.after)} for c in changes if c.after])
    for change in changes:
        if change.after is None:
            connection.execute(sa.delete(index_value).filter_by(**_cell(change.key)))
    at = now()
    records = [{"at": at, **_cell(c.key), **_columns(c.before, "old_"), **_columns(c.after, "new_")} for c in changes]
    connection.execute(sa.insert(index_change), records)


def history(connection: Connection, key: Key) -> list[tuple[datetime, Change]]:
    """Newest first."""

    def side(row: sa.RowMapping, prefix: str) -> Value | None:
        return _value(*(row[prefix + name] for name in _FIELDS)) if row[f"{prefix}value"] else None

    query = sa.select(index_change).filter_by(**_cell(key)).order_by(index_change.c.id.desc())
    rows = connection.execute(query).mappings()
    return [(datetime.fromisoformat(row["at"]), Change(key, side(row, "old_"), side(row, "new_"))) for row in rows]


def earlier_figures(connection: Connection) -> dict[Key, list[Value]]:
    """What each value stood at before it was changed, newest first."""
    old = (index_change.c[f"old_{name}"] for name in _FIELDS)
    query = sa.select(index_change.c.series, index_change.c.month, *old).where(index_change.c.old_value.is_not(None))
    found: dict[Key, list[Value]] = defaultdict(list)
    for series, month, *rest in connection.execute(query.order_by(index_change.c.id.desc())):
        found[Key(series, Month.from_iso(month))].append(_value(*rest))
    return dict(found)
