"""A clause from its text: asking for the text, choosing among its formulae, and confirming the draft."""

from pathlib import Path
from typing import NamedTuple, Protocol

from PySide6.QtCore import QMimeData, QTimer, Signal
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.progress import Cancelled
from pvc_desktop.reading.clause_text.draft import ClauseDraft, Condition
from pvc_desktop.ui.clauses.draft_editor import DraftEditor, page_of
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.drops import dropped_files
from pvc_desktop.ui.kit.file_dialogs import ask_open
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note, button, grow
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.clauses import clause_drafts
from pvc_desktop.workflows.clauses.clause_drafts import ClauseText
from pvc_desktop.workflows.clauses.conditions import applied

DOCUMENTS = "PDF and text files (*.pdf *.txt *.md *.tex)"


class ContractInEditor(Protocol):
    contract: Contract

    def change(self, changed: Contract, name: str) -> None: ...


class _Confirmed(NamedTuple):
    clause_id: str
    ticked: list[Condition]


def ask_clause_from_text(
    parent: QWidget, session: Session, source: Path | str | None = None, opened: ContractInEditor | None = None
) -> str | None:
    """The id of the clause that was saved or chosen. `source` is a file or the text itself; without one, it asks.

    The conditions that the user ticks become terms of the contract that is `opened`.
    """
    dialog = TextDialog(parent, session, opened.contract if opened else None)
    if source is not None and dialog.offer(source):
        dialog.deleteLater()
    else:
        dialog.run()
    if dialog.confirmed is None:
        return None
    clause_id, ticked = dialog.confirmed
    session.refresh()
    if opened and ticked:
        attempt(parent, lambda: opened.change(applied(opened.contract, ticked), "the clause's conditions"))
    return clause_id


def _edit(
    parent: QWidget, session: Session, text: str, draft: ClauseDraft, contract: Contract | None
) -> _Confirmed | None:
    editor = DraftEditor(parent, session, text, draft, contract)
    return _Confirmed(editor.clause.id, editor.conditions.ticked) if editor.run() else None


def _confirm(parent: QWidget, session: Session, read: ClauseText, contract: Contract | None) -> _Confirmed | None:
    """A formula that only leaves out a term is no choice: the fuller one has that term as optional."""
    drafts = [draft for draft in read.drafts if not draft.leaves_out]
    if len(drafts) > 1:
        choice = FormulaDialog(parent, session, read.text, drafts, contract)
        return choice.confirmed if choice.run() else None
    return _edit(parent, session, read.text, drafts[0], contract)


class _PasteArea(QPlainTextEdit):
    file_dropped = Signal(Path)

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        return source.hasUrls() or super().canInsertFromMimeData(source)

    def insertFromMimeData(self, source: QMimeData) -> None:
        if paths := dropped_files(source):
            # Later, so that the program that the file came from is not held up by a dialog.
            QTimer.singleShot(0, self, lambda: self.file_dropped.emit(paths[0]))
        else:
            super().insertFromMimeData(source)


class TextDialog(Dialog):
    """Stays under the editor, so that a text that read badly can be corrected and read again."""

    def __init__(self, parent: QWidget, session: Session, contract: Contract | None = None) -> None:
        super().__init__(parent, "A clause from its text", "&Read the clause")
        self._session, self._parent, self._contract = session, parent, contract
        self.confirmed: _Confirmed | None = None
        self.text = _PasteArea()
        self.text.setAccessibleName("The clause's text")
        self.text.setTabChangesFocus(True)
        self.text.file_dropped.connect(self.offer)
        self.arrange(
            Note("Paste the formula and the definitions under it, or open the order's PDF.", ""),
            grow(self.text),
            Note("You check what was read before anything is saved."),
            beside=[button("&Open a PDF or text file…", self._ask_file)],
            width=760,
            height=520,
        )

    def _ask_file(self) -> None:
        if path := ask_open(self, "Open the order or the clause", DOCUMENTS):
            self.offer(path)

    def offer(self, source: Path | str) -> bool:
        """False for a refusal, which is shown here, where the next step can be taken."""
        if isinstance(source, str):
            self.text.setPlainText(source)
        over, library = self if self.isVisible() else self._parent, self._session.library
        self.problem.say("")
        try:
            doing = f"Searching {source.name if isinstance(source, Path) else 'the text'} for a formula"
            read = run_task(over, doing, lambda: clause_drafts.read(source, library))
            if contract := self._contract:
                read = clause_drafts.for_order(read, contract.number)
            self.confirmed = _confirm(over, self._session, read, contract)
        except Refused as refusal:
            self.show_faults(refusal.faults)
            return False
        except Cancelled:
            pass
        if self.confirmed and self.isVisible():
            super().accept()
        return True

    def accept(self) -> None:
        if self.text.toPlainText().strip():
            self.offer(self.text.toPlainText())
        else:
            self.problem.say("Paste the clause first, or open a file.")


class FormulaDialog(Dialog):
    confirmed: _Confirmed | None = None

    def __init__(
        self, parent: QWidget, session: Session, text: str, drafts: list[ClauseDraft], contract: Contract | None
    ) -> None:
        super().__init__(parent, "Which formula?", "&Read this one")
        self._session, self._text, self._contract = session, text, contract
        columns: list[ListColumn[ClauseDraft]] = [
            ListColumn("For", lambda draft: draft.title or f"Formula {drafts.index(draft) + 1}"),
            ListColumn("Reference", lambda draft: draft.reference, 290),
            ListColumn("Terms", _terms, 330),
        ]
        if "\f" in text:
            columns.append(ListColumn("Where", lambda draft: page_of(text, draft), 76))
        self.list = ListView("Formulae", ListModel(columns), lambda draft: draft.formula)
        self.list.opened.connect(self.accept)
        note = Note(f"The text has {len(drafts)} formulae. Choose the one for your item.", "")
        self.arrange(note, grow(self.list), width=1180, height=380)
        self.list.show_things(drafts)

    def finish(self) -> None:
        assert self.list.current
        self.confirmed = _edit(self, self._session, self._text, self.list.current, self._contract)
        if self.confirmed is None:
            raise Cancelled


def _terms(draft: ClauseDraft) -> str:
    terms = (term.symbol if term.weight is None else f"{plain(term.weight)} {term.symbol}" for term in draft.terms)
    return joined(plain(draft.fixed) if draft.fixed else "", *terms, by=" + ")
