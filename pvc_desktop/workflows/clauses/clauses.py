"""The user's own clauses and series."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pvc_desktop.errors import Faults, Refused, refuse_warnings
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.formats.clause import check_references, clause_data, clause_from
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.store import contracts, library
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.contracts import effects
from pvc_desktop.workflows.database.books import Books, Snapshot


def read_clause_file(path: Path) -> tuple[Clause, list[Series]]:
    from pvc_desktop.reading.sheets.sources import read_toml

    return clause_from(read_toml(path))


def as_toml(known: Library, name: str) -> str:
    """With the user's own series that it names, so that a colleague can import it as it is."""
    clause = known.clause(name)
    used = {series.id: series for term in clause.terms for n in term.all_series for series in known.lineage(n)}
    return to_toml(clause_data(clause, [series for series in used.values() if series.own]))


def _uses(contract: Contract, name: str, known: Library) -> bool:
    named = {n for item in contract.items for n in (item.clause, *(c.clause for c in item.changeovers)) if n}
    while revisions := {step.clause for n in named if (step := known.clauses[n].changeover)} - named:
        named |= revisions
    return name in named


def _new_series(snapshot: Snapshot, series: Sequence[Series]) -> list[Series]:
    """A file from the first release may use an id that is now built in. It keeps it, if no values stand there."""
    known, faults = snapshot.library, Faults()
    free, new = known.later - {key.series for key in snapshot.values}, []
    ids = [each.id for each in series]
    for each in series:
        existing = known.series.get(each.id)
        if ids.count(each.id) > 1:
            faults.add(f"The series {each.id} is defined twice.")
        same = existing and (each.unit or existing.unit, each.base or existing.base) == (existing.unit, existing.base)
        if existing is None or (not same and not existing.own and each.id in free):
            new.append(each)
        elif not same:
            faults.add(f"The series {each.id} exists already, as {existing.title}. Give yours another id.")
        if each.successor and each.successor not in (*known.series, *ids):
            faults.add(f"The successor of {each.id}, “{each.successor}”, is not a series.")
    faults.refuse()
    return new


def _grown(known: Library, clause: Clause, added: Sequence[Series]) -> Library:
    existing = known.clauses.get(clause.id)
    if existing and not existing.own and clause.id not in known.later:
        raise Refused(f"{clause.id} is built in and cannot be changed. Give your copy another id.")
    grown = built_in().with_own(
        [*(each for each in known.clauses.values() if each.own and each.id != clause.id), clause],
        [*(each for each in known.series.values() if each.own), *added],
    )
    check_references(clause, grown)
    return grown


def _warnings(connection: Connection, snapshot: Snapshot, clause: Clause, grown: Library) -> list[str]:
    """Refuses a change that would leave a contract unpriceable."""
    if snapshot.library.clauses.get(clause.id, clause) == clause and grown.series == snapshot.library.series:
        return []
    users = [c for c in contracts.load_all(connection) if _uses(c, clause.id, snapshot.library)]
    numbers = listed(contract.number for contract in users)
    if (existing := snapshot.library.clauses.get(clause.id)) and not existing.own:
        # A file from the first release may have this id for a clause of its own.
        if users:
            raise Refused(f"{clause.id} is built in, and prices {numbers}. Give yours another id.")
        return [f"{clause.id} is also the id of a built-in clause. In these books it now means yours."]
    faults = Faults()
    for contract in users:
        with faults.at(f"Contract {contract.number}"):
            contract.check(grown)
    faults.refuse()
    if not users:
        return []
    ids = (contracts.id_of(connection, contract.number) for contract in users)
    return [
        f"This changes the clause of {numbers}. Issued statements stay as they are.",
        *effects.on_contracts(connection, snapshot, snapshot._replace(library=grown), ids),
    ]


def save_warnings(books: Books, clause: Clause, series: Sequence[Series] = ()) -> list[str]:
    """What saving would do to the contracts that use the clause."""
    with books.reading() as (connection, snapshot):
        grown = _grown(snapshot.library, clause, _new_series(snapshot, series))
        return _warnings(connection, snapshot, clause, grown)


def save_clause(books: Books, clause: Clause, series: Sequence[Series] = (), strict: bool = False) -> list[str]:
    """Add or replace a clause of the user's own, and return the warnings."""
    with books.writing() as (connection, snapshot):
        added = _new_series(snapshot, series)
        warnings = _warnings(connection, snapshot, clause, _grown(snapshot.library, clause, added))
        refuse_warnings(strict, warnings)
        library.save_series(connection, added)
        library.save_clause(connection, clause)
    return warnings


def delete_clause(books: Books, name: str) -> None:
    with books.writing() as (connection, snapshot):
        known = snapshot.library
        if not known.clause(name).own:
            raise Refused(f"{name} is built in and cannot be deleted.")
        users = [c.number for c in contracts.load_all(connection) if _uses(c, name, known)]
        users += [c.id for c in known.clauses.values() if c.id != name and c.changeover and c.changeover.clause == name]
        if users:
            raise Refused(f"{name} is used by {listed(users, 10)}, so it cannot be deleted.")
        library.delete_clause(connection, name)


def add_series(books: Books, series: Series) -> None:
    with books.writing() as (connection, snapshot):
        if series.id in snapshot.library.series:
            raise Refused(f"The series {series.id} exists already.")
        library.save_series(connection, _new_series(snapshot, [replace(series, own=True)]))
