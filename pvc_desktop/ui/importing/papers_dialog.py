"""Takes an order's papers together, and shows what each was taken for."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import listed
from pvc_desktop.ui.importing.preview import Match, Matches
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.drops import dropped_files, has_files
from pvc_desktop.ui.kit.file_dialogs import SHEET_PATTERNS, ask_open_several
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note, button, column, grow, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.database.listings import listings
from pvc_desktop.workflows.importing import papers
from pvc_desktop.workflows.importing.papers import KINDS, Paper

NEW, IN_HAND, SKIP = "new", "in hand", "skip"
CONTRACT_FILE = "contract"
_WANTED = (
    "Drop the order's papers here, or choose them, all together and in any order: the bill of quantities, the clause "
    "or the order's PDF, your despatch register, and the prices and indices. You check each before it is stored. "
    "Leave out any that you do not have."
)


def examined(parent: QWidget, session: Session, paths: Sequence[Path]) -> list[Paper]:
    def examine(path: Path) -> Paper:
        return Paper(path, CONTRACT_FILE) if path.suffix.lower() == ".toml" else papers.examine(session.books, path)

    return [run_task(parent, f"Reading {path.name}", partial(examine, path)) for path in paths]


class PapersDialog(Dialog):
    """They are for a NEW order, for those IN_HAND that a register names, or for the contract with some id."""

    def __init__(self, parent: QWidget, session: Session, given: Sequence[Paper] = ()) -> None:
        super().__init__(parent, "Start an order", "&Continue")
        self.setAcceptDrops(True)
        self._session, self._listings = session, [each for each in listings(session.books) if not each.archived]
        self.papers: dict[str, Paper] = {}
        self.kinds = Matches("What each paper is", self._take_for)
        orders = {str(each.id): f"Order {each.number}" for each in self._listings}
        self._purpose = self.form.choice(
            "for", "They are for", {NEW: "A new order", IN_HAND: "The orders that the register names", **orders}
        )
        self._purpose.use(bool(orders))
        self._is_chosen = False
        self.form.edited.connect(self._note_choice)
        self._choose = button("C&hoose the papers…", self._ask)
        listing = scrolling(column(self.kinds, None))
        self.arrange(Note(_WANTED, ""), row(self._choose, None), grow(listing), self._purpose, width=720, height=520)
        self._add(given)

    @property
    def purpose(self) -> str:
        return self._purpose.text

    @property
    def chosen(self) -> list[Paper]:
        return [paper for paper in self.papers.values() if paper.kind != SKIP]

    def _note_choice(self) -> None:
        self._is_chosen = True

    def _ask(self) -> None:
        self._examine(ask_open_several(self, "The order's papers", f"Papers (*.pdf *.toml {SHEET_PATTERNS})"))

    def _examine(self, paths: Sequence[Path]) -> None:
        self._add(examined(self, self._session, paths))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if has_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = dropped_files(event.mimeData())
        QTimer.singleShot(0, self, lambda: attempt(self, lambda: self._examine(paths)))

    def _add(self, given: Sequence[Paper]) -> None:
        for paper in given:
            if paper.kind == papers.STATEMENT:
                paper = paper._replace(trouble="It is a statement. To check it, choose File, Verify a statement.")
            name = paper.path.name
            while name in self.papers and self.papers[name].path != paper.path:
                name += " (another)"
            self.papers[name] = paper._replace(kind=SKIP) if paper.trouble else paper
        self._show()
        (self.ok if self.papers else self._choose).setFocus()

    def _take_for(self, name: str, kind: str) -> None:
        self.papers[name] = self.papers[name]._replace(kind=kind)
        self._show()

    def _show(self) -> None:
        offered = {"": "Choose…", **KINDS, CONTRACT_FILE: "A contract that this program exported", SKIP: "Skip it"}
        self.kinds.show_matches([Match(name, each.trouble, offered, each.kind) for name, each in self.papers.items()])
        self.ok.setText("&Continue" if self.papers else "&Type it in instead")
        if not self._is_chosen:
            has_order = any(paper.kind in ("order", "clause", "bill") for paper in self.chosen)
            lines = [line for paper in self.chosen if has_order == (paper.kind != "register") for line in paper.lines]
            named = (papers.contract_named if has_order else papers.register_of)(lines, self._listings)
            is_new = has_order or not self._listings or not self.chosen
            self._purpose.set_text(str(named.id) if named else NEW if is_new else IN_HAND)

    def finish(self) -> None:
        if unknown := [name for name, paper in self.papers.items() if not paper.kind]:
            raise Refused(f"Say what {listed(unknown)} is, or skip it.")
        if self.purpose == IN_HAND and any(paper.kind in ("clause", "bill") for paper in self.chosen):
            raise Refused("A bill or a clause is for one order. Choose which.")
