"""One contract with its lots and its history, and what follows from them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import chain

from pvc_desktop.checking.doubts import Doubt, Finding, gathered
from pvc_desktop.checking.history import ContractHistory, Twin
from pvc_desktop.checking.review import findings_in_turn
from pvc_desktop.errors import Refused
from pvc_desktop.notation.codes import squeezed
from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.pricing.lines import NOTHING_ISSUED, Issued
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.schedules import quantities_ahead
from pvc_desktop.pricing.statement import RENEWAL, Statement, next_statement, renewal_key, renewal_statement
from pvc_desktop.progress import checkpoint
from pvc_desktop.store import contracts, history, register
from pvc_desktop.store.database import Connection
from pvc_desktop.store.history import Renewed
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
    def issued(self) -> Mapping[LotKey, Issued]:
        return self.history.issued

    def _handing_work_to(self, later: "Ledger") -> "Ledger":
        items, lots = later.contract.by_code, later.by_item
        later._earlier_pricer = self.pricer
        later._tallies = {
            c: t for c, t in self._tallies.items() if t.item == items.get(c) and t.lots == lots.get(c, [])
        }
        return later

    def with_lots(self, lots: Sequence[Lot]) -> "Ledger":
        return self._handing_work_to(replace(self, lots=lots))

    def with_contract(self, contract: Contract) -> "Ledger":
        if contract == self.contract:
            return self
        later = replace(self, contract=contract)
        return self._handing_work_to(later) if contract.differs_only_in_items(self.contract) else later

    @cached_property
    def pricer(self) -> ContractPricer:
        contract, (_, library, values) = self._confirmed(None), self.snapshot
        pricer = self._earlier_pricer or ContractPricer(contract, library, values)
        return pricer.carried_to(contract, quantities_ahead(contract, self.lots))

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
    def _issued_by_item(self) -> Mapping[str, Mapping[LotKey, Issued]]:
        found: dict[str, dict[LotKey, Issued]] = defaultdict(dict)
        for key, issued in self.issued.items():
            found[key.item][key] = issued
        return found

    @property
    def untallied(self) -> int:
        """How many lots have still to be added up."""
        return sum(len(lots) for code, lots in self.by_item.items() if code not in self._tallies)

    def adding_up(self) -> Iterator[float]:
        """Works out `tallies` in short steps, and gives the share that is done after each."""
        pricer, issued, done = self.pricer, self._issued_by_item, 0
        for code in {**self.by_item, **issued}:
            lots = self.by_item.get(code, [])
            if code not in self._tallies:
                for start in range(_LOTS_A_STEP, len(lots), _LOTS_A_STEP):
                    for lot in lots[start - _LOTS_A_STEP : start]:
                        pricer.price(lot)
                    yield (done + start) / len(self.lots)
                self._tallies[code] = tally(pricer, self.contract.by_code.get(code), lots, issued.get(code, {}))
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
        return next_statement(self.pricer, self.lots, self.issued, day, only)

    def renewal(self, item: str, year: int, day: date) -> Statement:
        """For a year that was issued before, the difference."""
        issued = self.history.issued_years.get(renewal_key(item, year), NOTHING_ISSUED)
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
    alike = (
        c.id for c in contracts.listings(connection) if c.id != contract_id and squeezed(c.number) == squeezed(number)
    )
    return [Twin(contracts.load(connection, each), contracts.lots(connection, each)) for each in alike]


def read_ledger(connection: Connection, snapshot: Snapshot, contract_id: int) -> Ledger:
    contract = contracts.load(connection, contract_id)
    lots = contracts.lots(connection, contract_id)
    checkpoint()
    known = ContractHistory(
        issued=history.issued(connection, contract_id),
        issued_years=history.issued(connection, contract_id, RENEWAL),
        dates={record.number: record.day for record in register.of_contract(connection, contract_id)},
        values=history.values_used(connection, contract_id),
        dropped=history.dropped(connection, contract_id, contract.number),
        twins=_twins(connection, contract_id, contract.number),
        ticked=history.ticked(connection, contract_id),
    )
    checkpoint()
    return Ledger(contract_id, contract, lots, known, history.renewed(connection, contract_id), snapshot)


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
