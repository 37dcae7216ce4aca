"""One price with no contract behind it. It is held as a contract of one item and one lot."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from pvc_desktop.errors import Fault, Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ONE
from pvc_desktop.pricing.clause import Changeover, Options
from pvc_desktop.pricing.contract import Contract, Item, Lot
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Link
from pvc_desktop.pricing.lot_dates import timings
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.rules import TODAY, Rules
from pvc_desktop.pricing.series import Values


@dataclass(frozen=True)
class Calculation:
    clause: str
    price: Decimal
    base_date: date
    ready: date
    due: date | None = None
    installed: date | None = None
    installation_due: date | None = None
    options: Options = field(default_factory=Options)
    links: tuple[Link, ...] = ()
    changeovers: tuple[Changeover, ...] = ()

    @property
    def contract(self) -> Contract:
        item = Item("1", self.clause, self.price, options=self.options, changeovers=self.changeovers)
        return Contract("", Decimal(0), agreed_base_date=self.base_date, links=self.links, items=(item,))

    @property
    def lot(self) -> Lot:
        lot = Lot("1", "1", ONE, notified=self.ready, due=self.due)
        return lot._replace(installation_notified=self.installed, installation_due=self.installation_due)


def calculate(contract: Contract, lot: Lot, library: Library, values: Values, rules: Rules = TODAY) -> LotPrice:
    """Price a calculation. Unlike a contract's lot, a faulty one is refused and does not wait."""
    item = contract.items[0]
    clause = library.clause(item.clause)
    if lot.notified and lot.notified < contract.base_date:
        text = (
            f"The {clause.words.event} date, {show_date(lot.notified)}, is before the "
            f"{clause.words.base.lower()}, {show_date(contract.base_date)}."
        )
        raise Refused(Fault(text, "notified"))
    if clause.has_installation != (lot.installation_notified is not None):
        problem = "needs the" if clause.has_installation else "has no term that follows an"
        raise Refused(Fault(f"{clause.id} {problem} installation date.", "installation_notified"))
    pricer = ContractPricer(contract, library, values, rules=rules)
    if not clause.renews:
        return pricer.price_or_refuse(lot)
    assert item.price
    delivery, _ = timings(lot, contract)
    unit = pricer.unit(item, item.price, contract.base_date, delivery.counted)
    return LotPrice(lot, delivery, None, unit, unit.variation)
