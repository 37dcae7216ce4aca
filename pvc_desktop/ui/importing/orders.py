"""The ways in and out for a contract's items and lots, as the pages call them."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.contract import Contract, Lot
from pvc_desktop.ui.clauses.from_text import ContractInEditor
from pvc_desktop.ui.importing.order_previews import ItemsPreview, LotsPreview, RegisterPreview
from pvc_desktop.ui.kit.file_dialogs import save_with
from pvc_desktop.ui.kit.messages import choose
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.undo import History, Step
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.editing.lots import export
from pvc_desktop.workflows.importing.lot_import import take_back
from pvc_desktop.workflows.importing.lot_plans import LotPlan
from pvc_desktop.workflows.importing.order_sheets import OrderSheet
from pvc_desktop.workflows.importing.order_sheets import Source as Source


def has_headings(session: Session, rows: list[list[str]], kind: Literal["items", "lots"]) -> bool:
    """Whether pasted cells are a table to import, and not cells to lay over the grid."""
    sheet = OrderSheet.of(rows, kind)
    sheet.recall(session.books)
    # A lot always has figures, so a row of words alone over several lots is of headings that are not known yet.
    unknown = (
        kind == "lots" and len(rows) > 1 and sum(map(bool, rows[0])) > 2 and not re.search(r"\d", "".join(rows[0]))
    )
    return unknown or any(len(fields) > 1 for fields in sheet.headed(session.library, within=10))


def ask_items(
    parent: QWidget,
    session: Session,
    ledger: Ledger,
    source: Source,
    opened: ContractInEditor | None = None,
    clause: str = "",
) -> tuple[Contract, Contract] | None:
    """The contract without the sheet's items and with them, for the caller to store. None if the user cancels."""
    preview = ItemsPreview(parent, session, ledger, source, opened, clause)
    if not preview.run():
        return None
    session.say(preview.plan.summary)
    return preview.ledger.contract, preview.plan.contract


def ask_lots(parent: QWidget, session: Session, ledger: Ledger, source: Source) -> LotPlan | None:
    """Its lots are for the caller to store. None if the user cancels."""
    preview = LotsPreview(parent, session, ledger, source)
    if not preview.run():
        return None
    session.say(preview.plan.summary)
    return preview.plan


def import_register(parent: QWidget, session: Session, source: Source, history: History) -> bool:
    preview = RegisterPreview(parent, session, source)
    if not preview.run():
        return False
    plan = preview.plan

    def move(again: bool) -> None:
        run_task(parent, "Storing the lots", lambda: take_back(session.books, plan, again))
        session.refresh()

    history.note(Step("importing a register", lambda: move(False), lambda: move(True)))
    session.refresh()
    session.say(f"{counted(len(plan.lots), 'contract')}. {plan.summary}")
    return True


def export_lots(parent: QWidget, session: Session, ledger: Ledger, lots: Sequence[Lot]) -> None:
    what = counted(len(lots), "lot")
    suffix = choose(parent, f"Save {what} as a workbook or as CSV?", {".xlsx": "Excel workbook", ".csv": "CSV"})

    def write(path: Path) -> None:
        run_task(parent, f"Saving {what}", lambda: export(lots, path, workbook=suffix == ".xlsx"))

    if suffix and (path := save_with(parent, f"Lots of {ledger.contract.number}", suffix, write)):
        session.say(f"Saved {what} to {path}.")
