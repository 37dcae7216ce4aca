"""The preview, for one family's circulars: their lines beside their text, and what would be stored."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.series import Key, Series
from pvc_desktop.reading.circular_text.reader import PriceLine
from pvc_desktop.ui.importing.preview import Match
from pvc_desktop.ui.indices.import_dialog import PROPOSED, ValuesPreview, needed_first
from pvc_desktop.ui.indices.scan_view import ScanView
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.undo import Step
from pvc_desktop.ui.kit.widgets import Note, button, column, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.statements.pdf_view import PdfView
from pvc_desktop.ui.storing import as_typed
from pvc_desktop.ui.working.choices import series_choices
from pvc_desktop.workflows.indices import circular_files, circular_import, indices
from pvc_desktop.workflows.indices.circular_files import CircularFile
from pvc_desktop.workflows.indices.circular_import import CircularPlan, Taken
from pvc_desktop.workflows.indices.circular_values import matched_lines

NEW = "+"


def text_view(text: str) -> QPlainTextEdit:
    view = QPlainTextEdit(text.replace("\f", "\n"), readOnly=True, tabChangesFocus=True)
    view.setAccessibleName("The circular's text")
    view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    view.document().setDefaultFont(font := QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    view.setStyleSheet(f'QPlainTextEdit {{ font-family: "{font.family()}", monospace; }}')
    return view


def _pages(file: CircularFile) -> PdfView:
    view = PdfView()
    view.show_pdf(file.content)
    return view


class CircularImportDialog(ValuesPreview):
    plan: CircularPlan

    def __init__(self, parent: QWidget, session: Session, files: Sequence[CircularFile]) -> None:
        self._session, self._files = session, list(files)
        self._needed = indices.needed_series(session.books)
        self._lines = circular_import.lines_of(files)
        labels = [line.label for line in self._lines.values()]
        self._keys = {x.label if labels.count(x.label) == 1 else x.name: key for key, x in self._lines.items()}
        self._matches = circular_import.remembered(session.books, files)
        self._is_known = circular_import.known_family(session.library, files[0]) is not None
        proposed = {} if self._matches else circular_import.proposed(session.library, files[-1])
        self._matches |= proposed
        unmatched = {key: line for key, line in self._lines.items() if key not in self._matches}
        wanted = [series for series in self._needed if series.id not in self._matches.values()]
        worded = circular_import.proposed_by_words(unmatched, wanted)
        self._matches |= worded
        self._titles: dict[str, str] = {}
        columns: list[ListColumn[Taken]] = [
            ListColumn("", self._what, 92),
            ListColumn("Series", lambda each: self._titles[each.entry.key.series]),
            ListColumn("Is for", lambda each: str(each.entry.key.month), 80),
            ListColumn("Month before", partial(self._stored, -1), 110, right=True),
            ListColumn("Stored", partial(self._stored, 0), 90, right=True),
            ListColumn("In the circular", lambda each: as_typed(each.entry.value), 115, right=True),
        ]
        lines = ListView("Values", ListModel(columns), lambda each: each.entry.place, "Match a line to a series.")
        self._name = files[0].name if len(files) == 1 else counted(len(files), "circular")
        super().__init__(parent, self._name, "Lines and their series", lines)
        texts = QTabWidget(tabBarAutoHide=True)
        self.scan = ScanView(files, self._correct) if any(file.scanned for file in files) else None
        if self.scan:
            texts.addTab(scrolling(column(self.scan)), "Figures to confirm")
        for file in files:
            texts.addTab(_pages(file) if file.scanned else text_view(file.read.text), str(file.read.month))
        self.sheet.deleteLater()
        self._make_series = button("Make new series for the unmatched lines", self._make_all, "link")
        about = [
            Note(listed((file.source for file in files), 2), "heading"),
            Note(f"For {listed((file.read.month.long for file in files), 6)}. Your matches are remembered."),
            Note("These series are proposed by the lines' symbols. Check each one." if proposed else "", "warning"),
            Note(PROPOSED if worded else "", "warning"),
        ]
        self.lay_out([*about, row(self._make_series, None)], last=[self.accepted_box], source=texts)
        self.review()
        if self.ok.isEnabled():
            self.ok.setFocus()

    def _stored(self, months: int, each: Taken) -> str:
        """The value that many months on. For another month than its own, one in this import comes first."""
        key = Key(each.entry.key.series, each.entry.key.month.plus(months))
        coming = (other.entry.value for other in self.plan.taken if months and other.entry.key == key)
        return as_typed(next(coming, self._session.snapshot.values.get(key)))

    def _what(self, each: Taken) -> str:
        stored = self._session.snapshot.values.get(each.entry.key)
        if stored is None:
            return "New"
        return "Same" if stored.number == each.entry.value.number else "Changed"

    def _offered(self) -> dict[str, str]:
        """Needed series come first, then those that this circular is known to carry, then the user's own."""
        known = self._session.library
        family, titles = circular_import.known_family(known, self._files[0]), series_choices(known)
        carried = family.lags if family else {}
        ordered = sorted(titles, key=lambda name: (name not in carried, not known.series[name].own))
        return {"": "Skip", NEW: "Make a new series"} | needed_first(
            {name: titles[name] for name in ordered}, self._needed
        )

    def match(self, heading: str, key: str) -> None:
        self._matches[self._keys[heading]] = key
        self.review()

    def _correct(self, number: int, line: PriceLine, typed: str) -> None:
        self._files[number] = circular_files.corrected(self._files[number], line, typed)
        self.review()

    def _make_all(self) -> None:
        self._matches |= {key: NEW for key in self._lines if not self._matches.get(key)}
        self.review()

    def review(self) -> None:
        known, offered = self._session.library, self._offered()
        new: dict[str, Series] = {}
        for key in (key for key in self._lines if self._matches.get(key) == NEW):
            taken = [*known.series, *(series.id for series in new.values())]
            new[key] = circular_import.series_from_line(self._lines[key], taken)
        matches = self._matches | {key: series.id for key, series in new.items()}
        self.plan = plan = circular_import.propose(self._session.books, self._files, matches, list(new.values()))
        self._titles = {series.id: series.title for series in (*known.series.values(), *new.values())}
        self.headings.show_matches(
            [
                Match(label, circular_import.shown(self._lines[key]), offered, self._matches.get(key, ""))
                for label, key in self._keys.items()
            ]
        )
        # The built-in clauses need the built-in series, so new ones are no short cut for their circulars.
        self._make_series.setVisible(not self._is_known and any(key not in self._matches for key in self._lines))
        self.lines.show_things(plan.taken)
        if self.scan:
            grown = known.adding(series=plan.new)
            scanned = [
                (number, line)
                for number, file in enumerate(self._files)
                for line in matched_lines(file, matches, grown)
                if line.at in file.scanned
            ]
            self.scan.show_lines(self._files, scanned)
        self.show_proposal(plan.proposal, complete=bool(plan.taken))

    def finish(self) -> None:
        session, plan = self._session, self.plan
        plan.proposal.review.require(self.accepted_box.isChecked())

        def store() -> None:
            plan.store(session.books)
            session.refresh()

        def undo() -> None:
            plan.undo(session.books)
            session.refresh()

        session.index_history.do(Step(f"importing {self._name}", undo, store))
        session.say(f"{self._name}: {plan.proposal.review.summary}")
