"""Typing, importing and exporting index values."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pvc_desktop.checking.values import Change, NewValue, ValueCheck, review
from pvc_desktop.documents.workbook import tables
from pvc_desktop.errors import Faults, Refused
from pvc_desktop.files import write_output
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Circular, Key, Series, Value, Values
from pvc_desktop.reading.sheets.cells import read_figure
from pvc_desktop.store import contracts, register, values
from pvc_desktop.store.database import Connection
from pvc_desktop.wording.sources import TYPED
from pvc_desktop.workflows.contracts import effects
from pvc_desktop.workflows.database.books import Books, Snapshot
from pvc_desktop.workflows.database.listings import listings

_LONGEST_SOURCE = 200


@dataclass
class Proposal:
    """Changes to the index table that have been checked but not stored."""

    review: ValueCheck
    notes: list[str] = field(default_factory=list)
    statements: list[str] = field(default_factory=list)
    effects: list[str] = field(default_factory=list)

    @property
    def supplementary_note(self) -> str:
        used = (
            f"{listed(self.statements, 6)} used a value that changes. What was issued stays as it is, and a "
            "supplementary statement can claim or credit any difference."
        )
        return " ".join([used, *self.effects] if self.statements else self.effects)


def proposal_for(books: Books, checked: ValueCheck, notes: Iterable[str] = ()) -> Proposal:
    altered = [c.key for c in checked.changes if c.before and (not c.after or c.after.number != c.before.number)]
    with books.reading() as (connection, snapshot):
        numbers = register.using(connection, altered)
        ids = [register.record(connection, number).contract_id for number in numbers]
        if altered:
            ids += contracts.with_outside_claims(connection)
        table = {**snapshot.values, **{change.key: change.after for change in checked.changes}} if ids else {}
        after = snapshot._replace(values={key: value for key, value in table.items() if value})
        return Proposal(checked, list(notes), numbers, effects.on_contracts(connection, snapshot, after, ids))


def propose_typed(books: Books, cells: Mapping[Key, str], source: str = TYPED) -> Proposal:
    """Text that was typed or pasted into cells. An empty text, or a mark for missing, clears its cell."""
    snapshot = books.snapshot()
    faults, entries, cleared = Faults(), [], []
    for key, text in cells.items():
        with faults.at(f"{key.series}, {key.month}"):
            if figure := read_figure(text.strip()):
                entries.append(NewValue(key, Value(figure.number, figure.provisional, source)))
            elif key in snapshot.values:
                cleared.append(Change(key, snapshot.values[key], None))
    gone = {change.key for change in cleared}
    checked = review(entries, {k: v for k, v in snapshot.values.items() if k not in gone}, snapshot.library)
    checked.faults += faults
    checked.changes += cleared
    if final := [f"{c.key.series} for {c.key.month}" for c in cleared if c.before and not c.before.provisional]:
        checked.doubts.add(f"This deletes {counted(len(final), 'final value')}: {listed(final, 4)}.")
    return proposal_for(books, checked)


def status_changes(stored: Values, keys: Iterable[Key], provisional: bool) -> list[Change]:
    found = ((key, stored[key]) for key in keys if key in stored)
    return [Change(k, v, v._replace(provisional=provisional)) for k, v in found if v.provisional != provisional]


def source_changes(stored: Values, keys: Iterable[Key], source: str) -> list[Change]:
    """Only the words change. A publisher's own wording is refused, as an exported table is believed on it."""
    from pvc_desktop.reading.indices.long_table import names_publisher

    source = " ".join(source.split())
    if not 0 < len(source) <= _LONGEST_SOURCE:
        raise Refused(f"Say where the value came from, in at most {_LONGEST_SOURCE} characters.")
    found = ((key, stored[key]) for key in keys if key in stored)
    changes = [Change(key, value, value._replace(source=source)) for key, value in found if value.source != source]
    if changes and names_publisher(source):
        raise Refused("Those words are kept for values from the publisher's own file. Import it, or use other words.")
    return changes


def store(books: Books, changes: Sequence[Change]) -> None:
    """All of the changes or none. Undoing is storing their reverse."""
    with books.writing() as (connection, snapshot):
        apply(connection, snapshot, changes)


def apply(connection: Connection, snapshot: Snapshot, changes: Sequence[Change]) -> None:
    if stale := [c.key for c in changes if snapshot.values.get(c.key) != c.before]:
        cells = listed((f"{key.series} for {key.month}" for key in stale), 4)
        raise Refused(f"{cells} changed in the meantime, so nothing was stored. Look again, and retry.")
    values.apply(connection, changes)


def cell_record(books: Books, key: Key) -> tuple[list[tuple[datetime, Change]], list[str]]:
    """A cell's history, and the statements in force that used it."""
    with books.database.read() as connection:
        return values.history(connection, key), register.using(connection, [key])


def chosen_values(snapshot: Snapshot, series: Sequence[str]) -> Values:
    faults = Faults()
    for name in series:
        with faults.at():
            snapshot.library.one_series(name)
    faults.refuse()
    return {key: value for key, value in snapshot.values.items() if not series or key.series in series}


def as_csv(snapshot: Snapshot, series: Sequence[str] = ()) -> str:
    return tables.as_csv(tables.of_values(chosen_values(snapshot, series)))


def export(snapshot: Snapshot, series: Sequence[str], path: Path) -> None:
    write_output(
        path, tables.as_file(tables.of_values(chosen_values(snapshot, series)), path.suffix.lower() == ".xlsx")
    )


def never_used(books: Books) -> set[str]:
    """The built-in clauses and series of other trades, such as the Railways', that these books have no use for.

    Importing a publisher's workbook fills some of them, which is no sign of use.
    """
    with books.reading() as (connection, snapshot):
        known = snapshot.library
        used = contracts.named_by_contracts(connection, known.later)
    used |= {series.id for series in known.series.values() if series.own}
    used |= {k.series for k, v in snapshot.values.items() if k.series in known.later and not v.release}
    for clause in known.clauses.values():
        if clause.own or clause.id in used or clause.id not in known.later:
            used |= {clause.id, *(name for term in clause.terms for name in term.all_series)}
    return set(known.later) - used - {series.id for name in used for series in known.lineage(name)}


def needed_series(books: Books) -> list[Series]:
    """Those that the contracts in hand are priced on, and their successors."""
    names: list[str] = []
    known = books.snapshot().library
    for listing in (listing for listing in listings(books) if not listing.archived):
        with suppress(Refused):
            contract = books.ask(contracts.load, listing.id)
            names += (link.successor for link in contract.links)
            for item in contract.items:
                names += (part.series for stage in contract.stages(item, known) for part in stage.parts)
    return list({series.id: series for name in dict.fromkeys(names) for series in known.lineage(name)}.values())


def still_empty(needed: Sequence[Series], stored: Values) -> list[Series]:
    """Without successors, which may not have begun."""
    not_wanted = {key.series for key in stored} | {series.successor for series in needed}
    return [series for series in needed if series.id not in not_wanted]


def circular_cells(library: Library, circular: Circular, month: Month) -> list[Key]:
    """What one month's circular carries: for each term of its clauses, the series then being published."""
    clauses = [clause for clause in library.clauses.values() if clause.circular == circular.id]
    revised = {c.id for c in clauses if c.changeover and c.changeover.month < month}
    cells = []
    for name in (n for c in clauses if c.id not in revised for t in c.terms for n in t.all_series):
        if name in circular.lags:
            value_month = circular.value_month(name, month)
            if current := next((s for s in library.lineage(name) if not s.ended_before(value_month)), None):
                cells.append(Key(current.id, value_month))
    return list(dict.fromkeys(cells))
