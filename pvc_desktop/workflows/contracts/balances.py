"""Where a contract stands: what is due, claimed and still to claim, and which values it waits for."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.renewals import Year, schedule
from pvc_desktop.pricing.taxes import taxes_on
from pvc_desktop.pricing.working import distinct
from pvc_desktop.workflows.contracts.ledgers import Ledger

_RENEWAL_NOTICE = timedelta(days=62)


@dataclass(frozen=True)
class Balance:
    """Amounts are before tax, and `tax` is that on the next statement."""

    claimed: Decimal
    to_claim: Decimal
    tax: Decimal
    lots: int
    lines: int
    supplementary: bool
    waiting: int
    renewals_due: int
    revisions_due: int
    missing: tuple[Reading, ...]

    @property
    def due(self) -> Decimal:
        return self.claimed + self.to_claim


def _open_years(pricer: ContractPricer) -> list[Year]:
    """Years that have begun or are about to, and whose price is neither confirmed nor issued."""
    years = []
    for item in pricer.contract.items:
        if item.renews(pricer.library):
            with suppress(Refused):
                years += schedule(pricer, item)
    return [year for year in years if year.confirmed is None and year.start <= date.today() + _RENEWAL_NOTICE]


def balance_of(ledger: Ledger) -> Balance:
    tallies = ledger.tallies.values()
    years = _open_years(ledger.pricer)
    amounts = [each for tally in tallies for each in tally.by_rate.items()]
    missing = [reading for tally in tallies for reading in tally.missing]
    return Balance(
        claimed=sum((tally.claimed for tally in tallies), ZERO),
        to_claim=sum((amount for _, amount in amounts), ZERO),
        tax=sum((tax.amount for tax in taxes_on(amounts, ledger.contract.gst_kind)), ZERO),
        lots=len(ledger.lots) + len(ledger.renewed),
        lines=sum(len(tally.owed) for tally in tallies),
        supplementary=any(tally.supplementary for tally in tallies),
        waiting=sum(len(tally.waiting) for tally in tallies),
        renewals_due=len(years),
        revisions_due=len(ledger.revisions),
        missing=distinct([*missing, *(r for year in years if year.unit for r in year.unit.missing)]),
    )
