"""The way from an order's papers to its statement, through the previews that the tabs use.

Each step is stored as it is confirmed, so stopping half way loses nothing.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import listed
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.clauses.from_text import ask_clause_from_text
from pvc_desktop.ui.importing.order_dialog import OrderDialog
from pvc_desktop.ui.importing.orders import import_register
from pvc_desktop.ui.importing.papers_dialog import CONTRACT_FILE, IN_HAND, NEW, PapersDialog, examined
from pvc_desktop.ui.indices.importing import import_values
from pvc_desktop.ui.kit.messages import confirm, warn
from pvc_desktop.ui.settings.firm_form import FirmDialog
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.listings import listings
from pvc_desktop.workflows.importing import papers
from pvc_desktop.workflows.importing.papers import STATEMENT, Paper

if TYPE_CHECKING:
    from pvc_desktop.ui.contracts.page import ContractsPage

# Its files, and what imports them and says whether that was done.
Stage = tuple[Sequence[Path], Callable[[], bool]]


def _paths(given: Sequence[Paper], kind: str) -> list[Path]:
    return [paper.path for paper in given if paper.kind == kind]


def _go_through(page: "ContractsPage", stages: Sequence[Stage]) -> bool:
    """Whether all were done. After one that was not, the user goes on or stops."""
    all_done = True
    for at, (paths, work) in enumerate(stages):
        try:
            is_done = work()
        except Refused as refusal:
            warn(page, refusal.faults)
            is_done = False
        except Cancelled:
            is_done = False
        all_done &= is_done
        if not is_done and (left := listed(path.name for later, _ in stages[at + 1 :] for path in later)):
            question = f"Not all of {listed(path.name for path in paths)} was taken. Go on with {left}?"
            if not confirm(page, f"{question} What you have confirmed so far is kept either way.", "Go on"):
                break
    return all_done


def _prices(page: "ContractsPage", given: Sequence[Paper]) -> list[Stage]:
    paths = _paths(given, "prices")
    return [(paths, lambda: None not in import_values(page, page.session, paths))] if paths else []


def _for_orders_in_hand(page: "ContractsPage", given: Sequence[Paper]) -> None:
    registers = _paths(given, "register")
    stages: list[Stage] = [([p], partial(import_register, page, page.session, p, page.history)) for p in registers]
    _go_through(page, [*_prices(page, given), *stages])


def _for_one_order(page: "ContractsPage", contract_id: int, given: Sequence[Paper]) -> None:
    session, editor, clauses = page.session, page.open(contract_id), set[str]()

    def read_clause(path: Path) -> bool:
        if clause := ask_clause_from_text(page, session, path, editor.open):
            clauses.add(clause)
        return clause is not None

    def take_items(path: Path) -> bool:
        return editor.items.take_table(path, next(iter(clauses)) if len(clauses) == 1 else "")

    def take_lots(path: Path) -> bool:
        if not session.ledger(contract_id).contract.items:
            raise Refused(f"{path.name} needs the order's items. Enter them under Items, then import it under Lots.")
        editor.tabs.setCurrentWidget(editor.lots)
        return editor.lots.take_table(path)

    def each(kind: str, take: Callable[[Path], bool]) -> list[Stage]:
        return [([path], partial(take, path)) for path in _paths(given, kind)]

    stages = [*each("clause", read_clause), *each("bill", take_items), *_prices(page, given)]
    if _go_through(page, [*stages, *each("register", take_lots)]) and session.ledger(contract_id).lots:
        if not firm.load(session.books).firm.party.name:
            FirmDialog(page, session).run()
        editor.state()


def start_order(page: "ContractsPage", given: Sequence[Paper] = ()) -> None:
    session, dialog = page.session, PapersDialog(page, page.session, given)
    if not dialog.run():
        return
    given, purpose = dialog.chosen, dialog.purpose
    if files := _paths(given, CONTRACT_FILE):
        imported = [page.import_contract(path) for path in files]
        if imported[-1] is not None:
            _for_one_order(page, imported[-1], given)
    elif purpose == IN_HAND or {paper.kind for paper in given} == {"prices"}:
        _for_orders_in_hand(page, given)
    elif purpose != NEW:
        _for_one_order(page, int(purpose), given)
    elif not given:
        page.open(None)
    elif (details := OrderDialog(page, session, papers.proposed(session.books, given))).run():
        _for_one_order(page, details.contract_id, given)


def take_dropped(page: "ContractsPage", paths: Sequence[Path]) -> None:
    """The month's register and prices go straight to their previews."""
    given = examined(page, page.session, paths)
    kinds = {paper.kind for paper in given}
    if kinds == {STATEMENT}:
        for path in paths:
            page.session.go("Statements", path)
    elif kinds == {CONTRACT_FILE}:
        for path in paths:
            page.import_contract(path)
    elif kinds <= {"prices", "register"} and listings(page.session.books):
        _for_orders_in_hand(page, given)
    else:
        start_order(page, given)
