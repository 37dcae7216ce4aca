"""What an import of lots would do."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from pvc_desktop.pricing.contract import Contract, Lot
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.importing.lot_lookalikes import Arrivals
from pvc_desktop.workflows.importing.lot_notes import RowKinds
from pvc_desktop.workflows.importing.order_sheets import SheetPlan


@dataclass
class LotPlan(SheetPlan):
    """`lots` are by the contract's id. `strangers` are the sheet's words that name no one item, by contract.

    `steps` has each contract that changes, before and after, and `was_said` and `said` the same of the sheet's memory.
    `proposed` has the item that a stranger's rate points to, and `tied` the value of each row that ties.
    """

    lots: dict[int, list[Lot]] = field(default_factory=dict)
    strangers: dict[tuple[str, str], Contract] = field(default_factory=dict)
    steps: list[tuple[Ledger, Ledger]] = field(default_factory=list)
    arrivals: Arrivals = field(default_factory=Arrivals)
    proposed: dict[tuple[str, str], str] = field(default_factory=dict)
    tied: list[tuple[Decimal, Decimal | None]] = field(default_factory=list)
    was_said: dict[tuple[int, str], str] = field(default_factory=dict)
    said: dict[tuple[int, str], str] = field(default_factory=dict)

    @cached_property
    def kinds(self) -> RowKinds:
        return RowKinds(self.found)
