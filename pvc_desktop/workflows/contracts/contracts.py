"""Creating, changing and loading contracts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pvc_desktop.checking.history import ContractHistory
from pvc_desktop.checking.repeats import twin_items, twin_numbers
from pvc_desktop.errors import Fault, Faults, Refused, refuse_warnings
from pvc_desktop.formats.contract import contract_data, contract_from
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.notation.numbers import money
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import Contract, Item, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.store import contracts, history, register
from pvc_desktop.store.contracts import Listing as Listing
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.contracts import effects
from pvc_desktop.workflows.contracts.ledgers import Ledger, amending, read_ledger
from pvc_desktop.workflows.database.books import Books, Snapshot

_CHANGED_ELSEWHERE = "The contract was changed elsewhere in the meantime. Look at it again, and retry."


def ledger(books: Books, contract_id: int) -> Ledger:
    with books.reading() as (connection, snapshot):
        return read_ledger(connection, snapshot, contract_id)


def glimpse(books: Books, contract_id: int, lots: int) -> Ledger:
    """The first lots with no history, to show while the rest is read. It has no stamp, so it is never current."""
    with books.reading() as (connection, snapshot):
        contract, first = contracts.load(connection, contract_id), contracts.lots(connection, contract_id, lots)
        return Ledger(contract_id, contract, first, ContractHistory(), {}, snapshot._replace(stamp=b"none"))


def count_lots(books: Books, contract_id: int) -> int:
    with books.database.read() as connection:
        return contracts.count_lots(connection, contract_id)


def listings(books: Books) -> list[Listing]:
    with books.database.read() as connection:
        return contracts.listings(connection)


def id_of(books: Books, number: str) -> int:
    with books.database.read() as connection:
        return contracts.id_of(connection, number)


def purchasers(books: Books) -> list[Party]:
    """Each earlier purchaser, as last entered."""
    with books.database.read() as connection:
        return sorted(contracts.purchasers(connection), key=lambda party: party.name.casefold())


def _check_number(connection: Connection, number: str, contract_id: int | None) -> None:
    if contracts.find(connection, number) not in (None, contract_id):
        raise Refused(Fault(f"There is already a contract {number}.", "number"))


def check_number(books: Books, number: str, contract_id: int | None) -> None:
    with books.database.read() as connection:
        _check_number(connection, number, contract_id)


def _reconfirmed(was: Item, now: Item, issued: Mapping[int, history.Renewed]) -> Iterator[Fault]:
    for year, (number, price) in issued.items():
        if now.confirmed.get(year) not in (None, price, was.confirmed.get(year)):
            text = f"Year {year} of item {now.code} was issued at {money(price)}, as {number}. Cancel that first."
            yield Fault(text, "confirmed")


def _save(connection: Connection, known: Library, contract_id: int | None, contract: Contract) -> int:
    contract.check(known)
    _check_number(connection, contract.number, contract_id)
    if contract_id is not None:
        codes = {item.code for item in contract.items}
        in_use = contracts.items_with_lots(connection, contract_id)
        faults = Faults(
            Fault(f"Item {code} has lots, so it cannot be dropped.", "item") for code in sorted(in_use - codes)
        )
        for code, years in history.renewed(connection, contract_id).items():
            if code in codes:
                faults += _reconfirmed(contracts.load(connection, contract_id).item(code), contract.item(code), years)
            else:
                faults.add(f"Item {code} has issued renewals, so it cannot be dropped.", "item")
        faults.refuse()
    return contracts.save(connection, contract_id, contract)


def save(books: Books, contract: Contract, contract_id: int | None = None, was: Contract | None = None) -> int:
    """`was` is the contract as the caller last saw it, so that another program's change is not overwritten."""
    with books.writing() as (connection, snapshot):
        if contract_id is not None and was is not None and contracts.load(connection, contract_id) != was:
            raise Refused(_CHANGED_ELSEWHERE)
        return _save(connection, snapshot.library, contract_id, contract)


def change(books: Books, seen: Ledger, was: Contract, contract: Contract) -> Ledger:
    """As `save`, and returns the ledger as it then stands."""
    with amending(books, seen) as (connection, current):
        if current.contract != was:
            raise Refused(_CHANGED_ELSEWHERE)
        _save(connection, current.snapshot.library, seen.id, contract)
        if contract.number != was.number:
            return read_ledger(connection, current.snapshot, seen.id)
    return current.with_contract(contract)


def read_contract_file(books: Books, path: Path) -> Contract:
    from pvc_desktop.reading.sheets.sources import read_toml

    return contract_from(read_toml(path), books.snapshot().library)


def _warnings(connection: Connection, snapshot: Snapshot, contract: Contract) -> list[str]:
    twins = twin_numbers(contract.number, (listing.number for listing in contracts.listings(connection)))
    twins += twin_items(contract.items)
    if (known := contracts.find(connection, contract.number)) is None:
        return twins
    before = read_ledger(connection, snapshot, known)
    return [*filter(None, [effects.on_claims(before, before.with_contract(contract))]), *twins]


def import_warnings(books: Books, contract: Contract) -> list[str]:
    with books.reading() as (connection, snapshot):
        return _warnings(connection, snapshot, contract)


class Imported(NamedTuple):
    id: int
    replaced: bool
    warnings: list[str]


def import_contract(books: Books, contract: Contract, strict: bool = False) -> Imported:
    """A known number is replaced, and keeps its lots."""
    with books.writing() as (connection, snapshot):
        known, warnings = contracts.find(connection, contract.number), _warnings(connection, snapshot, contract)
        contract_id = _save(connection, snapshot.library, known, contract)
        refuse_warnings(strict, warnings)
        return Imported(contract_id, known is not None, warnings)


def as_toml(contract: Contract) -> str:
    return to_toml(contract_data(contract))


def duplicate(books: Books, contract_id: int) -> int:
    """The details, terms and items under a new number, with no lots and no confirmed renewals."""
    with books.writing() as (connection, snapshot):
        contract = contracts.load(connection, contract_id)
        taken = {listing.number for listing in contracts.listings(connection)}
        numbers = (f"{contract.number} (copy{f' {n}' if n > 1 else ''})" for n in range(1, len(taken) + 2))
        items = tuple(replace(item, confirmed={}) for item in contract.items)
        copy = replace(contract, number=next(n for n in numbers if n not in taken), items=items, archived=False)
        return _save(connection, snapshot.library, None, copy)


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
