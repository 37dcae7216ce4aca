"""The user's own clauses and series."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.formats.clause import check_references, clause_data, clause_from
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.sources import read_toml
from pvc_desktop.store import contracts, library
from pvc_desktop.workflows.books import Books


def read_clause_file(path: Path) -> tuple[Clause, list[Series]]:
    return clause_from(read_toml(path))


def as_toml(known: Library, name: str) -> str:
    """With the user's own series that it names, so that a colleague can import it as it is."""
    clause = known.clause(name)
    used = {series.id: series for term in clause.terms for n in term.all_series for series in known.lineage(n)}
    return to_toml(clause_data(clause, [series for series in used.values() if series.own]))


def _uses(contract: Contract, name: str, known: Library) -> bool:
    named = {n for item in contract.items for n in (item.clause, *(c.clause for c in item.changeovers))}
    revisions = {changeover.clause for n in named if (changeover := known.clauses[n].changeover)}
    return name in named | revisions


def contracts_using(books: Books, name: str) -> list[str]:
    with books.reading() as (connection, snapshot):
        return [c.number for c in contracts.load_all(connection) if _uses(c, name, snapshot.library)]


def _new_series(known: Library, series: Sequence[Series]) -> list[Series]:
    faults = Faults()
    ids = [each.id for each in series]
    for each in series:
        existing = known.series.get(each.id)
        if ids.count(each.id) > 1:
            faults.add(f"The series {each.id} is defined twice.")
        if existing and (each.unit or existing.unit, each.base or existing.base) != (existing.unit, existing.base):
            faults.add(f"The series {each.id} exists already, as {existing.title}. Give yours another id.")
        if each.successor and each.successor not in (*known.series, *ids):
            faults.add(f"The successor of {each.id}, “{each.successor}”, is not a series.")
    faults.refuse()
    return [each for each in series if each.id not in known.series]


def save_clause(books: Books, clause: Clause, series: Sequence[Series] = ()) -> None:
    """Add or replace a clause of the user's own, unless that would leave a contract unpriceable."""
    with books.writing() as (connection, snapshot):
        existing = snapshot.library.clauses.get(clause.id)
        if existing and not existing.own:
            raise Refused(f"{clause.id} is built in and cannot be changed. Give your copy another id.")
        added = _new_series(snapshot.library, series)
        known = snapshot.library
        grown = built_in().adding(
            [*(each for each in known.clauses.values() if each.own and each.id != clause.id), clause],
            [*(each for each in known.series.values() if each.own), *added],
        )
        check_references(clause, grown)
        faults = Faults()
        for contract in contracts.load_all(connection) if existing else ():
            with faults.at(f"Contract {contract.number}"):
                contract.check(grown)
        faults.refuse()
        library.save_series(connection, added)
        library.save_clause(connection, clause)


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
        library.save_series(connection, _new_series(snapshot.library, [replace(series, own=True)]))
