"""Rows of lots or items while they are being edited: what is stored, what is typed over it, and what is wrong."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Generic, NamedTuple, TypeVar

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.notation.words import listed

T = TypeVar("T")
RowKey = tuple[str, ...]
_serials = count(1)


class GridRow(NamedTuple, Generic[T]):
    """`typed` has only the cells that differ from what is stored, so the others follow the books.

    `serial` stays with a row through every edit, which keeps its place under a filter.
    """

    stored: T | None = None
    typed: Mapping[str, str] | None = None
    faults: tuple[Fault, ...] = ()
    serial: int = 0


def new_row(stored: T | None = None, typed: Mapping[str, str] | None = None) -> GridRow[T]:
    return GridRow(stored, typed, (), next(_serials))


@dataclass(frozen=True)
class Edit(Generic[T]):
    """What becomes `now` of what `was`. `order` has every key, where some are new and so need a place.

    One that `withdraws` leaves the claims of what it deletes, to be taken back.
    """

    key: Callable[[T], RowKey]
    was: Mapping[RowKey, T]
    now: Mapping[RowKey, T]
    order: Sequence[RowKey] = ()
    withdraws: bool = False

    @property
    def touched(self) -> list[RowKey]:
        return [key for key in {**self.was, **self.now} if self.was.get(key) != self.now.get(key)]

    def applied(self, things: Sequence[T]) -> list[T]:
        """Refuses to overwrite another program's change."""
        found, touched = dict(zip(map(self.key, things), things, strict=True)), self.touched
        if stale := [" · ".join(key) for key in touched if found.get(key) != self.was.get(key)]:
            raise Refused(f"{listed(stale, 4)} was changed elsewhere in the meantime, and is left as it is.")
        added = {key for key in touched if key not in found}
        for key in touched:
            if key not in self.now:
                del found[key]
            elif key in found:
                found[key] = self.now[key]
        if not added:
            return list(found.values())
        ahead_of: dict[RowKey, list[T]] = defaultdict(list)
        run: list[T] = []
        for key in self.order:
            if key in added:
                run.append(self.now[key])
            elif run and key in found:
                ahead_of[key], run = run, []
        return [*(each for key, thing in found.items() for each in (*ahead_of.get(key, ()), thing)), *run]


class RowKind(Generic[T]):
    """How one kind of thing is shown as cells and read back. The first of `key_cells` carries a clash."""

    key: Callable[[T], RowKey]
    key_cells: tuple[str, ...]
    things: Sequence[T]

    def as_cells(self, thing: T) -> Mapping[str, str]:
        raise NotImplementedError

    def read(self, row: GridRow[T]) -> T:
        """Each fault's place is the name of its column."""
        raise NotImplementedError

    def name(self, thing: T) -> str:
        raise NotImplementedError

    def keeps_its_name(self, thing: T) -> str:
        """Why it cannot be renamed, or nothing."""
        raise NotImplementedError

    def cells(self, row: GridRow[T]) -> Mapping[str, str]:
        saved = self.as_cells(row.stored) if row.stored else {}
        return {**saved, **row.typed} if row.typed else saved

    def typed_over(self, row: GridRow[T], cells: Mapping[str, str]) -> GridRow[T]:
        saved = self.as_cells(row.stored) if row.stored else {}
        typed = {name: text for name, text in {**(row.typed or {}), **cells}.items() if text != saved.get(name, "")}
        return GridRow(row.stored, typed or None, (), row.serial)

    def renamed(self, row: GridRow[T]) -> bool:
        return bool(row.stored and row.typed and row.typed.keys() & set(self.key_cells))

    def by_key(self, rows: Iterable[GridRow[T]]) -> dict[RowKey, T]:
        return {self.key(row.stored): row.stored for row in rows if row.stored}

    def edit(self, old: Sequence[GridRow[T]], new: Sequence[GridRow[T]]) -> Edit[T]:
        shared = set(map(id, old)).intersection(map(id, new))
        was, now = (self.by_key([row for row in rows if id(row) not in shared]) for rows in (old, new))
        return Edit(self.key, was, now, list(self.by_key(new)) if now.keys() - was.keys() else ())

    def settled(self, rows: Sequence[GridRow[T]]) -> list[GridRow[T]]:
        """Store in each typed row what it says, if that is sound. Rows are judged together, so they can swap."""
        result = list(rows)
        sound: dict[int, T] = {}
        for at in [at for at, row in enumerate(rows) if row.typed]:
            try:
                sound[at] = self.read(rows[at])
            except Refused as refusal:
                result[at] = rows[at]._replace(faults=refusal.faults)
        while clashes := self._clashes(rows, sound):
            for at, text in clashes.items():
                del sound[at]
                result[at] = rows[at]._replace(faults=(Fault(text, self.key_cells[0]),))
        for at, thing in sound.items():
            result[at] = GridRow(thing, serial=rows[at].serial)
        return [row for row in result if row.stored or row.typed]

    def _clashes(self, rows: Sequence[GridRow[T]], sound: Mapping[int, T]) -> dict[int, str]:
        key = self.key
        moved = {at: new for at, new in sound.items() if not (old := rows[at].stored) or key(old) != key(new)}
        if not moved:
            return {}
        taken = {key(row.stored): at for at, row in enumerate(rows) if row.stored and at not in moved}
        clashes = {
            at: f"Row {taken[key(thing)] + 1} holds {self.name(thing)} already."
            for at, thing in moved.items()
            if taken.setdefault(key(thing), at) != at
        }
        for at in moved.keys() - clashes.keys():
            if (stored := rows[at].stored) and key(stored) not in taken and (why := self.keeps_its_name(stored)):
                clashes[at] = f"This is {self.name(stored)}, which {why}. It cannot be renamed."
        return clashes
