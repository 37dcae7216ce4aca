"""Shows what checking a statement's PDF found."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import ask_open, save_document
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import Choice, Label, Note, Placeable, Slot, button, card, column, grow, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.statements.pdf_view import Outline, PdfView
from pvc_desktop.wording import explain
from pvc_desktop.wording.statement_text import total_in_brief
from pvc_desktop.wording.terms import terms_in_words
from pvc_desktop.workflows.statements import verify
from pvc_desktop.workflows.statements.own_table import against_table

_MOST_LINES, _MOST_LINKS = 40, 4


def _checked(parent: QWidget, name: str, pdf: bytes) -> verify.Verdict:
    """The checking runs on another thread, which leaves its count of pages for this one to show."""
    counts: list[tuple[int, int]] = []

    def show_count() -> None:
        if counts and isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            done, count = counts[-1]
            dialog.setMaximum(count)
            dialog.setValue(done)

    timer = QTimer(interval=100)
    timer.timeout.connect(show_count)
    timer.start()
    try:
        return run_task(parent, f"Checking {name}", lambda: verify.verify(pdf, lambda *count: counts.append(count)))
    finally:
        timer.stop()


class VerifyDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, path: Path) -> None:
        pdf = read_file(path)
        self._verdict = _checked(parent, path.name, pdf)
        super().__init__(parent, f"Verify {path.name}")
        self._session, self._pdf, self._path = session, pdf, path
        self._slot, self._copy = Slot(), b""
        self.opening, self.view = Label(look="heading", wrap=True), PdfView()
        self._showing = Choice("Pages shown", {"file": "This file", "copy": "A fresh copy, drawn from its data"})
        self._showing.currentIndexChanged.connect(self._show_pages)
        left = scrolling(column(self._slot, None))
        left.setFixedWidth(440)
        pages = column(row(Label("Show"), self._showing, None), grow(self.view))
        beside = [button("Save a fresh copy…", self._save_copy), button("Trust an authority…", self._trust)]
        self.arrange(self.opening, grow(row(left, grow(pages), gap=14)), width=1150, height=760, beside=beside)
        self._show()
        if self.view.outlines:
            QTimer.singleShot(0, self, partial(self.view.go_to, self.view.outlines[0]))

    def _add(self, heading: str, lines: list[str], good: bool = True, more: Iterable[Placeable] = ()) -> None:
        text = joined(*lines[:_MOST_LINES], by="\n")
        self._findings.addWidget(card(Label(heading, "heading"), Note(text, "" if good else "fault"), *more, gap=4))

    def _outlines(self) -> list[Outline]:
        comparison = self._verdict.comparison
        kinds = ((comparison.differences, True), (comparison.additions, False)) if comparison else ()
        found = [Outline(p.page, box, fault) for places, fault in kinds for p in places for box in p.boxes or (None,)]
        placed = {each.page for each in found if each.box and each.fault}
        return [each for each in dict.fromkeys(found) if each.box or each.page not in placed]

    def _fresh_copy(self) -> bytes:
        self._copy = self._copy or run_task(self, "Drawing the copy", lambda: verify.fresh_copy(self._verdict))
        return self._copy

    def _show_pages(self) -> None:
        pdf = self._pdf
        try:
            pdf = self._fresh_copy() if self._showing.key == "copy" else pdf
        except Refused as refusal:
            self.problem.say(str(refusal))
            self._showing.pick("file")
        except Cancelled:
            self._showing.pick("file")
        self.view.show_pdf(pdf, outlines=self._outlines())

    def _save_copy(self) -> None:
        save_document(self, self._session.say, f"Copy of {self._path.stem}", ".pdf", self._fresh_copy())

    def _add_pages(self) -> None:
        verdict = self._verdict
        firsts = {outline.page: outline for outline in reversed(self._outlines())}
        links = [
            button(f"Show page {page + 1}", partial(self.view.go_to, firsts[page]), "link")
            for page in sorted(firsts)[:_MOST_LINKS]
        ]
        heading = f"The pages {'are unchecked' if verdict.pages == 'unchecked' else verdict.pages}"
        more = [row(*links, None)] if links else []
        rewritten = verdict.comparison and verdict.comparison.rewritten_by
        lines = [verdict.pages_text] if rewritten or not verdict.page_faults else verdict.page_faults
        self._add(heading, lines, verdict.pages != "differ", more)

    def _show(self) -> None:
        self._findings = self._slot.renew(column())
        verdict = self._verdict
        statement, signature = verdict.statement, verdict.signature
        table = against_table(statement, self._session.library, self._session.snapshot.values)
        unlike = (
            f"Your table has another figure for {len(table.different)} of its index values." if table.different else ""
        )
        self.opening.setText(joined(verdict.opening, unlike))
        self.opening.setStyleSheet("" if verdict.passed and not unlike else f"color: {colours().fault};")
        self._show_pages()
        about = [statement.firm.party.name, statement.contract.number, show_date(statement.day)]
        total = f"{total_in_brief(statement)}, by its data"
        self._add(statement.number or "Not an issued statement", [joined(*about, by=" · "), total])
        agrees = ["Every amount was worked out again from the data inside."]
        self._add(f"The arithmetic {verdict.arithmetic}", verdict.differences or agrees, not verdict.differences)
        self._add_pages()
        state = signature.state
        if state == "intact":
            state += ", and trusted" if signature.trusted else ", but not trusted"
        sound = signature.state in ("none", "intact")
        self._add(f"Signature: {state}", [verdict.signature_text, verdict.trust_text], sound)
        lacking = f"Your table lacks {listed(table.unchecked, 4)}." if table.unchecked else ""
        lines = [*table.different[:30], lacking] if table.different or lacking else ["All are as in your table."]
        self._add(table.headline, lines, not table.different)
        links = [*explain.link_notes(statement.workings, statement.library), *explain.linked_values(statement.workings)]
        if to_check := [*verdict.cautions(), *terms_in_words(statement.contract.terms), *links]:
            self._add("To check against the contract", to_check)

    def _trust(self) -> None:
        kinds = "Certificates (*.cer *.crt *.pem *.der)"
        if path := ask_open(self, "Choose the certifying authority's certificate", kinds):
            self._session.say(f"{verify.trust_authority(path)} is now trusted on this computer.")
            self._verdict = _checked(self, self._path.name, self._pdf)
            self._show()
