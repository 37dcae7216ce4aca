"""What the window asks about an order's due date, since a wrong guess would move every late lot's price."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.dates import show_date
from pvc_desktop.pricing.contract import Contract, Lot
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.messages import choose
from pvc_desktop.ui.session import Place, Session
from pvc_desktop.wording.dates import NO_DUE_DATE
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.ledgers import Ledger


def _yes(parent: QWidget, question: str, yes: str, no: str) -> bool:
    if (answer := choose(parent, question, {"yes": yes, "no": no})) is None:
        raise Cancelled
    return answer == "yes"


def has_goods_and_work(contract: Contract) -> bool:
    return len({item.by_value for item in contract.items if item.clause}) > 1


def has_earlier_dates(contract: Contract, lots: Iterable[Lot]) -> bool:
    """Whether some instalment or lot has a date of its own that the order's extension could move."""
    own = [*(each.due for item in contract.items for each in item.schedule), *(lot.due for lot in lots)]
    return any(day and contract.extended_to and contract.due != day < contract.extended_to for day in own)


def answered(parent: QWidget, before: Ledger, contract: Contract) -> Contract:
    """The contract, with the user's word on whatever its dates leave open."""
    if contract.due and contract.covers_work is None and has_goods_and_work(contract):
        question = f"The order is due on {show_date(contract.due)}. Does that date cover the work billed by value too?"
        contract = replace(contract, covers_work=_yes(parent, question, "Goods and work", "Only the goods"))
    if contract.extended_to != before.contract.extended_to and has_earlier_dates(contract, before.lots):
        question = (
            f"The order is extended to {show_date(contract.extended_to)}. "
            "Do earlier instalments, and lots with due dates of their own, move to that day too?"
        )
        contract = replace(contract, extends_all=not _yes(parent, question, "Only the order's date moves", "All move"))
    return contract


def ready_to_issue(parent: QWidget, session: Session, contract_id: int) -> bool:
    """False if the user goes to give the order its due date."""
    books, ledger = session.books, session.ledger(contract_id)
    if (contract := answered(parent, ledger, ledger.contract)) != ledger.contract:
        contracts.change(books, ledger, ledger.contract, contract)
    elif contracts.lacks_due_dates(books, contract_id):
        question = f"{NO_DUE_DATE} By when does the order ask for delivery?"
        if not _yes(parent, question, "It has no due date", "Give its due date…"):
            session.go("Contracts", Place(contract_id, None, "due"))
            return False
        contracts.note_no_due_date(books, contract_id)
    session.refresh()
    return True
