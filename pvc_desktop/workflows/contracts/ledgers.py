"""One contract with its lots and its history, and what follows from them."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import chain, islice

from pvc_desktop.checking.doubts import Doubt, Finding, gathered
from pvc_desktop.checking.history import ContractHistory, Twin
from pvc_desktop.checking.review import findings_in_turn
from pvc_desktop.errors import Refused
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.pricing.claims import NO_CLAIMS, Claims
from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.pricing.engine import Engine
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.schedules import turns_of
from pvc_desktop.pricing.statement import Statement, next_statement, renewal_key, renewal_statement
from pvc_desktop.progress import checkpoint
from pvc_desktop.store import contracts, history, register
from pvc_desktop.store.database import Connection
from pvc_desktop.store.history import Renewed
from pvc_desktop.store.listings import listings
from pvc_desktop.workflows.contracts import agreements, outside_claims
from pvc_desktop.workflows.contracts.tallies import Tally, tally
from pvc_desktop.workflows.database.books import Books, Snapshot

_LOTS_A_STEP = 500


@dataclass(eq=False)
class Ledger:
    """Its facts are read in one transaction, and never change. It keeps what it works out from them as it goes.

    One that differs only in some lots or items takes that work over, so an edit adds up only the item that it touches.
    """

    id: int
    contract: Contract
    lots: Sequence[Lot]
    history: ContractHistory
    renewed: Mapping[str, Mapping[int, Renewed]]
    snapshot: Snapshot

    def __post_init__(self) -> None:
        self._earlier_pricer: ContractPricer | None = None
        self._tallies: dict[str, Tally] = {}

    @property
    def claims(self) -> Mapping[LotKey, Claims]:
        return self.history.claims

    @cached_property
    def by_key(self) -> Mapping[LotKey, Lot]:
        return {lot.key: lot for lot in self.lots}

    def understood(self, lot: Lot) -> Lot:
        if lot.agreed is not None:
            lot = agreements.as_entered(lot, self.by_key.get(lot.key))
        if lot.claimed is None and lot.key not in self.claims:
            return lot
        return outside_claims.understood(lot, self.by_key.get(lot.key), self.contract, self.history)

    def _handing_work_to(self, later: "Ledger") -> "Ledger":
        items, lots = later.contract.by_code, later.by_item
        later._earlier_pricer = self.pricer
        later._tallies = {
            c: t for c, t in self._tallies.items() if t.item == items.get(c) and t.lots == lots.get(c, [])
        }
        return later

    def with_lots(self, lots: Sequence[Lot], withdrawn: bool = False) -> "Ledger":
        """The outside claims follow. Lots that go are `withdrawn`, or else were never meant."""
        history = self.history
        if changed := outside_claims.changed_by(self.lots, lots, self.contract, history, withdrawn):
            claims = dict(self.claims) | {
                key: Claims(self.claims.get(key, NO_CLAIMS).issued, claim) for key, claim in changed.items()
            }
            history = replace(history, claims={key: each for key, each in claims.items() if each != NO_CLAIMS})
        return self._handing_work_to(replace(self, lots=lots, history=history))

    def with_contract(self, contract: Contract) -> "Ledger":
        if contract == self.contract:
            return self
        later = replace(self, contract=contract)
        return self._handing_work_to(later) if contract.differs_only_in_items(self.contract) else later

    @cached_property
    def pricer(self) -> ContractPricer:
        contract, (_, library, values) = self._confirmed(None), self.snapshot
        pricer = self._earlier_pricer or ContractPricer(contract, library, values)
        return pricer.carried_to(contract, turns_of(contract, self.lots))

    def sharing(self, pool: dict[Hashable, Engine]) -> "Ledger":
        """With the other contracts of this snapshot, whatever they work out alike. No use once anything is priced."""
        self._earlier_pricer = ContractPricer(self._confirmed(None), *self.snapshot[1:], pool=pool)
        return self

    def _confirmed(self, revised: tuple[str, int] | None) -> Contract:
        """An issued renewal has confirmed its year's price, except for the year that is being `revised`."""
        contract = self.contract
        for code in self.renewed.keys() & contract.by_code.keys():
            prices = {year: each.price for year, each in self.renewed[code].items() if (code, year) != revised}
            item = contract.item(code)
            contract = contract.with_item(replace(item, confirmed={**item.confirmed, **prices}))
        return contract

    @cached_property
    def by_item(self) -> Mapping[str, Sequence[Lot]]:
        found = defaultdict(list)
        for lot in self.lots:
            found[lot.item].append(lot)
        return dict(found)

    @cached_property
    def _claims_by_item(self) -> Mapping[str, Mapping[LotKey, Claims]]:
        found: dict[str, dict[LotKey, Claims]] = defaultdict(dict)
        for key, claims in self.claims.items():
            found[key.item][key] = claims
        return found

    @property
    def untallied(self) -> int:
        """How many lots have still to be added up."""
        return sum(len(lots) for code, lots in self.by_item.items() if code not in self._tallies)

    def adding_up(self) -> Iterator[float]:
        """Works out `tallies` in short steps, and gives the share that is done after each."""
        pricer, claims, done = self.pricer, self._claims_by_item, 0
        for code in {**self.by_item, **claims}:
            lots = self.by_item.get(code, [])
            if code not in self._tallies:
                for start in range(_LOTS_A_STEP, len(lots), _LOTS_A_STEP):
                    for lot in lots[start - _LOTS_A_STEP : start]:
                        pricer.price(lot)
                    yield (done + start) / len(self.lots)
                self._tallies[code] = tally(pricer, self.contract.by_code.get(code), lots, claims.get(code, {}))
                yield (done + len(lots)) / max(len(self.lots), 1)
            done += len(lots)

    @cached_property
    def tallies(self) -> Mapping[str, Tally]:
        for _ in self.adding_up():
            checkpoint()
        return self._tallies

    @cached_property
    def statement(self) -> Statement:
        """The next one, with all lots and today's date."""
        return self.statement_for(date.today())

    def statement_for(self, day: date, only: Collection[LotKey] | None = None) -> Statement:
        return next_statement(self.pricer, self.lots, self.claims, day, only)

    def renewal(self, item: str, year: int, day: date) -> Statement:
        """For a year that was issued before, the difference."""
        issued = self.history.issued_years.get(renewal_key(item, year), NO_CLAIMS)
        pricer = ContractPricer(self._confirmed((item, year)), self.snapshot.library, self.snapshot.values)
        return renewal_statement(pricer, item, year, day, issued)

    @cached_property
    def revisions(self) -> list[tuple[str, int]]:
        """The issued years whose price now works out otherwise."""
        found = []
        for item, years in self.renewed.items():
            for year in sorted(years):
                with suppress(Refused):
                    if self.renewal(item, year, date.today()).lines:
                        found.append((item, year))
        return found

    @cached_property
    def doubts(self) -> list[Doubt]:
        return self.review(self.statement)

    def reviewing(self) -> Iterator[list[Doubt] | None]:
        """Finds the same as `doubts` in short steps. Only the last gives them."""
        statement = self.statement
        found: list[Finding] = []
        yield None
        for some in findings_in_turn(statement, self.pricer, self.lots, self.history):
            found += some
            yield None
        yield gathered(found, self.history.ticked)

    def review(self, statement: Statement, only: Collection[LotKey] | None = None) -> list[Doubt]:
        """What stands and has not been ticked. With `only`, what bears on those lots."""
        found = chain.from_iterable(findings_in_turn(statement, self.pricer, self.lots, self.history))
        return gathered((each for each in found if only is None or each.lot in only), self.history.ticked)


def _twins(connection: Connection, contract_id: int, number: str) -> list[Twin]:
    alike = (c.id for c in listings(connection) if c.id != contract_id and squeezed(c.number) == squeezed(number))
    return [Twin(contracts.load(connection, each), contracts.lots(connection, each)) for each in alike]


def read_amounts(connection: Connection, snapshot: Snapshot, contract_id: int, cancelled: Collection[str]) -> Ledger:
    """Only what its lots' amounts rest on, given the statements that are `cancelled`."""
    contract, lots = contracts.load(connection, contract_id), contracts.lots(connection, contract_id)
    if cancelled:
        lots = [agreements.without_withdrawn(lot, cancelled) for lot in lots]
    checkpoint()
    return Ledger(contract_id, contract, lots, ContractHistory(history.claims(connection, contract_id)), {}, snapshot)


def read_ledger(connection: Connection, snapshot: Snapshot, contract_id: int) -> Ledger:
    records = register.of_contract(connection, contract_id)
    cancelled = {record.number for record in records if record.cancelled_for is not None}
    ledger = read_amounts(connection, snapshot, contract_id, cancelled)
    known = ContractHistory(
        claims=ledger.claims,
        issued_years=history.issued_years(connection, contract_id),
        cancelled=history.cancelled(connection, contract_id),
        dates={record.number: record.day for record in records},
        values=history.values_used(connection, contract_id),
        dropped=history.dropped(connection, contract_id, ledger.contract.number),
        twins=_twins(connection, contract_id, ledger.contract.number),
        ticked=history.ticked(connection, contract_id),
    )
    checkpoint()
    return replace(ledger, history=known, renewed=history.renewed(connection, contract_id))


@contextmanager
def amending(books: Books, ledger: Ledger) -> Iterator[tuple[Connection, Ledger]]:
    """For a write to this contract alone. Gives its ledger, read again only if the books have changed since.

    That ledger already has the stamp of the write, so with the same change made to it, it is current.
    """
    with books.writing_a_contract() as (connection, before, after):
        if before.stamp == ledger.snapshot.stamp:
            yield connection, ledger._handing_work_to(replace(ledger, snapshot=after))
        else:
            yield connection, read_ledger(connection, after, ledger.id)


def store_lots(connection: Connection, before: Ledger, after: Ledger) -> None:
    """Every change to lots is stored through this, so that their outside claims are stored with them."""
    was, now = before.by_key, after.by_key
    # The order of entry shares out a schedule, so a lot that is renamed or brought back keeps its place.
    first_new = next((at for at, key in enumerate(now) if key not in was), len(now))
    moved = was.keys() & islice(now, first_new, None)
    contracts.delete_lots(connection, before.id, (was.keys() - now.keys()) | moved)
    contracts.put_lots(connection, before.id, [lot for key, lot in now.items() if key in moved or lot != was.get(key)])
    if after.claims is not before.claims:
        old, new = ({key: each.outside for key, each in ledger.claims.items()} for ledger in (before, after))
        history.put_outside(
            connection, before.id, {key: new.get(key) for key in old | new if new.get(key) != old.get(key)}
        )
