"""Creating, changing and loading contracts."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.checking.repeats import twin_numbers
from pvc_desktop.errors import Fault, Refused, refuse_warnings
from pvc_desktop.formats.contract import contract_data, contract_from
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import Contract, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.store import contracts, register, settings
from pvc_desktop.store.database import Connection
from pvc_desktop.store.listings import listings
from pvc_desktop.workflows.contracts import changes
from pvc_desktop.workflows.contracts.ledgers import Ledger, amending, read_ledger
from pvc_desktop.workflows.database.books import Books, Snapshot


def ledger(books: Books, contract_id: int) -> Ledger:
    with books.reading() as (connection, snapshot):
        return read_ledger(connection, snapshot, contract_id)


def glimpse(books: Books, contract_id: int, lots: int) -> Ledger:
    """The first lots with no history, to show while the rest is read. It has no stamp, so it is never current."""
    with books.reading() as (connection, snapshot):
        contract, first = contracts.load(connection, contract_id), contracts.lots(connection, contract_id, lots)
        return Ledger(contract_id, contract, first, ContractHistory(), {}, snapshot._replace(stamp=b"none"))


def count_lots(books: Books, contract_id: int) -> int:
    return books.ask(contracts.count_lots, contract_id)


def id_of(books: Books, number: str) -> int:
    return books.ask(contracts.id_of, number)


def purchasers(books: Books) -> list[Party]:
    """Each earlier purchaser, as last entered."""
    return sorted(books.ask(contracts.purchasers), key=lambda party: party.name.casefold())


def _check_number(connection: Connection, number: str, contract_id: int | None) -> None:
    if contracts.find(connection, number) not in (None, contract_id):
        raise Refused(Fault(f"There is already a contract {number}.", "number"))


def check_number(books: Books, number: str, contract_id: int | None) -> None:
    books.ask(_check_number, number, contract_id)


def store(connection: Connection, known: Library, before: Ledger | None, contract: Contract) -> int:
    """Every contract that a user makes or changes is stored through this."""
    contract_id = before.id if before else None
    changes.check(before, contract, known)
    _check_number(connection, contract.number, contract_id)
    return contracts.save(connection, contract_id, contract)


def create(books: Books, contract: Contract) -> int:
    with books.writing() as (connection, snapshot):
        return store(connection, snapshot.library, None, contract)


def change(books: Books, seen: Ledger, was: Contract, contract: Contract) -> Ledger:
    """Returns the ledger as it then stands. `was` is what the caller saw, so no other program's change is lost."""
    with amending(books, seen) as (connection, current):
        if current.contract != was:
            raise Refused("The contract was changed elsewhere in the meantime. Look at it again, and retry.")
        store(connection, current.snapshot.library, current, contract)
        if contract.number != was.number:
            return read_ledger(connection, current.snapshot, seen.id)
    return current.with_contract(contract)


def read_contract_file(books: Books, path: Path) -> Contract:
    from pvc_desktop.reading.sheets.sources import read_toml

    return contract_from(read_toml(path), books.snapshot().library)


def _replaced_by(connection: Connection, snapshot: Snapshot, contract: Contract) -> Ledger | None:
    known = contracts.find(connection, contract.number)
    return None if known is None else read_ledger(connection, snapshot, known)


def _warnings(connection: Connection, before: Ledger | None, contract: Contract) -> list[str]:
    twins = twin_numbers(contract.number, (listing.number for listing in listings(connection)))
    return [*changes.warnings(before, contract), *twins]


def import_warnings(books: Books, contract: Contract) -> list[str]:
    with books.reading() as (connection, snapshot):
        before = _replaced_by(connection, snapshot, contract)
        changes.check(before, contract, snapshot.library)
        return _warnings(connection, before, contract)


class Imported(NamedTuple):
    id: int
    replaced: bool
    warnings: list[str]


def import_contract(books: Books, contract: Contract, strict: bool = False) -> Imported:
    """A known number is replaced, and keeps its lots."""
    with books.writing() as (connection, snapshot):
        before = _replaced_by(connection, snapshot, contract)
        contract_id = store(connection, snapshot.library, before, contract)
        warnings = _warnings(connection, before, contract)
        refuse_warnings(strict, warnings)
        return Imported(contract_id, before is not None, warnings)


def lacks_due_dates(books: Books, contract_id: int) -> bool:
    """Whether a first statement would go out with no due date on any lot, and the user has not said that it is so."""
    with books.database.read() as connection:
        contract = contracts.load(connection, contract_id)
        if settings.get_text(connection, f"no due date {contract_id}") or register.of_contract(connection, contract_id):
            return False
        varied = {item.code for item in contract.items if item.clause}
        dated = contracts.dated_by_item(connection, contract_id)
    has_dates = contract.due or any(item.schedule for item in contract.items) or any(dated.get(code) for code in varied)
    return not has_dates and not varied.isdisjoint(dated)


def note_no_due_date(books: Books, contract_id: int) -> None:
    books.set_setting(f"no due date {contract_id}", "yes")


def as_toml(contract: Contract) -> str:
    return to_toml(contract_data(contract))


def duplicate(books: Books, contract_id: int) -> int:
    """The details, terms and items under a new number, with no lots and no confirmed renewals."""
    with books.writing() as (connection, snapshot):
        contract = contracts.load(connection, contract_id)
        taken = {listing.number for listing in listings(connection)}
        numbers = (f"{contract.number} (copy{f' {n}' if n > 1 else ''})" for n in range(1, len(taken) + 2))
        items = tuple(replace(item, confirmed={}) for item in contract.items)
        copy = replace(contract, number=next(n for n in numbers if n not in taken), items=items, archived=False)
        return store(connection, snapshot.library, None, copy)


def set_archived(books: Books, contract_id: int, archived: bool) -> None:
    with books.database.write() as connection:
        contracts.save(connection, contract_id, replace(contracts.load(connection, contract_id), archived=archived))


def delete(books: Books, contract_id: int) -> None:
    with books.database.write() as connection:
        if records := register.of_contract(connection, contract_id):
            raise Refused(
                f"The contract has {counted(len(records), 'statement')} on record "
                f"({listed((record.number for record in records), 4)}), so it cannot be deleted. Archive it instead."
            )
        contracts.delete(connection, contract_id)
