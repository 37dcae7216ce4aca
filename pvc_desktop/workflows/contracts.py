"""Creating, changing and loading contracts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from pvc_desktop.errors import Fault, Faults, Refused
from pvc_desktop.formats.contract import contract_data, contract_from
from pvc_desktop.formats.encoding import to_toml
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.contract import Contract, Lot, LotKey, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.lot_price import ContractPricer
from pvc_desktop.pricing.statement import Issued, Statement, next_statement
from pvc_desktop.reading.sources import read_toml
from pvc_desktop.store import contracts, register
from pvc_desktop.store.contracts import Listing as Listing
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.books import Books, Snapshot


@dataclass(frozen=True)
class Ledger:
    """One contract with its lots and what has been issued for them, read in one transaction."""

    id: int
    contract: Contract
    lots: list[Lot]
    issued: Mapping[LotKey, Issued]
    renewed: Mapping[str, Mapping[int, register.Renewed]]
    snapshot: Snapshot

    def pricer(self, contract: Contract | None = None) -> ContractPricer:
        """For the stored contract, or a changed one. An issued renewal has confirmed its year's price."""
        return self._stored_pricer if contract is None or contract == self.contract else self._pricer(contract)

    @cached_property
    def _stored_pricer(self) -> ContractPricer:
        return self._pricer(self.contract)

    def _pricer(self, contract: Contract) -> ContractPricer:
        for item in contract.items:
            if prices := {year: renewed.price for year, renewed in self.renewed.get(item.code, {}).items()}:
                contract = contract.with_item(replace(item, confirmed={**item.confirmed, **prices}))
        return ContractPricer(contract, self.snapshot.library, self.snapshot.values)

    def next_statement(self, contract: Contract | None = None) -> Statement:
        return next_statement(self.pricer(contract), self.lots, self.issued, date.today())


def read_ledger(connection: Connection, snapshot: Snapshot, contract_id: int) -> Ledger:
    return Ledger(
        contract_id,
        contracts.load(connection, contract_id),
        contracts.lots(connection, contract_id),
        register.issued(connection, contract_id),
        register.renewed(connection, contract_id),
        snapshot,
    )


def ledger(books: Books, contract_id: int) -> Ledger:
    with books.reading() as (connection, snapshot):
        return read_ledger(connection, snapshot, contract_id)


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


def _save(connection: Connection, known: Library, contract_id: int | None, contract: Contract) -> int:
    contract.check(known)
    _check_number(connection, contract.number, contract_id)
    if contract_id is not None:
        codes = {item.code for item in contract.items}
        in_use = {lot.item for lot in contracts.lots(connection, contract_id)}
        faults = Faults(
            Fault(f"Item {code} has lots, so it cannot be dropped.", "item") for code in sorted(in_use - codes)
        )
        for code in register.renewed(connection, contract_id).keys() - codes:
            faults.add(f"Item {code} has issued renewals, so it cannot be dropped.", "item")
        faults.refuse()
    return contracts.save(connection, contract_id, contract)


def save(books: Books, contract: Contract, contract_id: int | None = None, was: Contract | None = None) -> int:
    """`was` is the contract as the caller last saw it, so that another program's change is not overwritten."""
    with books.writing() as (connection, snapshot):
        if contract_id is not None and was is not None and contracts.load(connection, contract_id) != was:
            raise Refused("The contract was changed elsewhere in the meantime. Look at it again, and retry.")
        return _save(connection, snapshot.library, contract_id, contract)


def read_contract_file(books: Books, path: Path) -> Contract:
    return contract_from(read_toml(path), books.snapshot().library)


def import_contract(books: Books, contract: Contract) -> tuple[int, bool]:
    """A known number is replaced, and keeps its lots. Returns the id, and whether it was known."""
    with books.writing() as (connection, snapshot):
        known = contracts.find(connection, contract.number)
        return _save(connection, snapshot.library, known, contract), known is not None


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
