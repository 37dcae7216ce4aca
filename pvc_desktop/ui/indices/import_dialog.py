"""The preview for a sheet of index values, and what it shares with the preview for circulars."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from PySide6.QtWidgets import QCheckBox, QWidget

from pvc_desktop.checking.values import ValueCheck
from pvc_desktop.errors import Ambiguous, Refused
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.series import Circular, Series, Value
from pvc_desktop.progress import Cancelled
from pvc_desktop.reading.indices.days import WAYS
from pvc_desktop.reading.sheets.month_cells import DAILY
from pvc_desktop.ui.importing.preview import Match, Preview
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import choose
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.storing import as_typed, store_changes
from pvc_desktop.ui.working.choices import series_choices
from pvc_desktop.workflows.indices import index_import, indices
from pvc_desktop.workflows.indices.index_import import Found, IndexFile
from pvc_desktop.workflows.indices.indices import Proposal

T = TypeVar("T")
_MOST_HEADINGS = 200
_UNANSWERED = "?"
PROPOSED = "Series that your contracts need are proposed by their words. Check each one."


def answering(parent: QWidget, file: IndexFile, read: Callable[[], T]) -> T:
    """Read the file, asking the user wherever it can be read in two ways."""
    while True:
        try:
            return run_task(parent, f"Reading {file.name}", read)
        except Ambiguous as ambiguity:
            answer = choose(parent, ambiguity.question, ambiguity.choices)
            if answer is None:
                raise Cancelled from None
            file.answers[ambiguity.key] = answer


def needed_first(titles: Mapping[str, str], needed: Sequence[Series]) -> dict[str, str]:
    return {series.id: f"{titles[series.id]} (needed)" for series in needed} | {
        name: title for name, title in titles.items() if all(series.id != name for series in needed)
    }


def _whose_months(circulars: Iterable[Circular]) -> dict[str, str]:
    own = {_UNANSWERED: "Choose…", "": "The months that the values are for"}
    return own | {each.id: f"The months of the {each.title} circulars" for each in circulars}


class _ListedValue(NamedTuple):
    what: str
    series: str
    month: Month
    was: Value | None
    now: Value | None


class ValuesPreview(Preview):
    """Doubtful values are imported only once `accepted_box` is ticked."""

    proposal: Proposal

    def __init__(self, parent: QWidget, name: str, matching: str, lines: ListView[Any]) -> None:
        super().__init__(parent, name, matching, lines)
        self.accepted_box = QCheckBox("I have checked the doubtful values: store them as they are")
        self.accepted_box.toggled.connect(self._fit_button)

    def show_proposal(self, proposal: Proposal, complete: bool, first_notes: Sequence[str] = ()) -> None:
        """Nothing can be imported until the user's answers are `complete`."""
        self.proposal, self._complete = proposal, complete
        review = proposal.review
        self.summary.setText(
            f"{len(review.added)} new, {len(review.changed)} changed, "
            f"{review.unchanged} already stored, {len(review.questions)} doubtful"
        )
        notes = [*first_notes, *proposal.notes, *filter(None, [proposal.supplementary_note])]
        self.show_findings(review.faults, review.warnings, notes, review.questions)
        self.accepted_box.setChecked(False)
        self.accepted_box.setVisible(bool(review.questions) and not review.faults)
        self._fit_button()

    def _fit_button(self) -> None:
        review = self.proposal.review
        accepted = not review.questions or self.accepted_box.isChecked()
        self.ok.setEnabled(self._complete and accepted and not review.faults)


class ImportDialog(ValuesPreview):
    def __init__(self, parent: QWidget, session: Session, file: IndexFile) -> None:
        found = answering(parent, file, lambda: file.found(session.library))
        columns: list[ListColumn[_ListedValue]] = [
            ListColumn("", lambda line: line.what, 92),
            ListColumn("Series", lambda line: session.library.series[line.series].title),
            ListColumn("Is for", lambda line: str(line.month), 80),
            ListColumn("Stored", lambda line: as_typed(line.was), 90, right=True),
            ListColumn("In the file", lambda line: as_typed(line.now), 90, right=True),
        ]
        lines = ListView("Changes", ListModel(columns), lambda line: (line.series, line.month), "Nothing would change.")
        super().__init__(parent, file.name, "Series", lines)
        self._session, self._file, self._found = session, file, found
        circulars = _whose_months(session.library.circulars.values())
        months = self.form.choice("circular", "The file's months are", circulars)
        self._days = self.form.choice(DAILY, "A month's value is", {"": "Choose…", **WAYS})
        self._days.hide()
        self.proposing = Note(look="warning")
        self.lay_out(
            [Note(f"{found.description}.", "heading"), months, self._days, self.proposing], last=[self.accepted_box]
        )
        self._show_headings(found)
        self.sheet.show_sheet(next((sheet for sheet in file.sheets if any(sheet.rows)), file.sheets[0]))
        remembered = index_import.remembered_circular(session.books, found)
        self.form.fill({"circular": remembered if remembered is not None and remembered in circulars else _UNANSWERED})
        months.use(not found.publisher)
        self.form.edited.connect(self.review)
        self.review()
        if found.publisher:
            self.ok.setFocus()

    def _show_headings(self, found: Found) -> None:
        mapping = index_import.suggested_mapping(self._session.books, found)
        if len(mapping) > _MOST_HEADINGS:
            raise Refused(f"The file has {len(mapping)} headings. Copy those that you need into a new file.")
        self._needed = needed = indices.needed_series(self._session.books)
        matches = []
        offered = {"": "Skip"} | needed_first(series_choices(self._session.library), needed)
        self._proposed = index_import.proposed_mapping(self._session.books, found, mapping, needed)
        for heading, series in (mapping | self._proposed).items():
            months = [spot.month for each in found.columns if each.heading == heading for spot in each.spots]
            span = f"{min(months)} to {max(months)}" if months else ""
            detail = joined(span, "proposed" if heading in self._proposed else "", by=", ")
            matches.append(Match(heading, detail, offered, series))
        self.headings.show_matches(matches)
        self.headings.setEnabled(not found.publisher)

    def match(self, heading: str, key: str) -> None:
        self.review()

    @property
    def _mapping(self) -> dict[str, str]:
        return {} if self._found.publisher else {heading: choice.key for heading, choice in self.choices.items()}

    @property
    def _circular(self) -> str | None:
        answer = self.form["circular"].text
        return None if answer == _UNANSWERED else answer

    def _propose(self) -> tuple[Proposal, str]:
        """Daily figures bring one more question, which is returned. They give nothing until it is answered."""
        self._file.answers[DAILY] = self._days.text
        try:
            return self._file.propose(self._session.books, self._found, self._mapping, self._circular or ""), ""
        except Ambiguous as ambiguity:
            self._days.show()
            return Proposal(ValueCheck()), ambiguity.question

    def _show_what_bears(self) -> None:
        """Only circulars that carry a matched series are offered. A skipped heading may be a series that is needed."""
        session, matched = self._session, set(self._mapping.values())
        carriers = (
            each
            for each in session.library.circulars.values()
            if each.id == self._circular or not any(matched) or not matched.isdisjoint(each.lags)
        )
        self.form["circular"].offer(_whose_months(carriers))
        lacking = indices.still_empty(self._needed, session.snapshot.values) if "" in matched else []
        names = listed((each.title for each in lacking if each.id not in matched), 3)
        skipped = names and f"Your contracts have no values yet for {names}. If a skipped heading has them, match it."
        self.proposing.say(joined(PROPOSED if self._proposed else "", skipped))

    def review(self) -> None:
        library, values = self._session.library, self._session.snapshot.values
        proposal, days_question = self._propose()
        self._show_what_bears()
        self._days.fault.say(days_question)
        asking = self._circular is None and index_import.months_matter(library, self._found, self._mapping)
        self.form["circular"].fault.say(
            "Circulars carry some of these series for an earlier month, so this must be known." if asking else ""
        )
        if not self._days.isHidden():
            self.form["circular"].setVisible(asking or self._circular is not None)
        review = proposal.review
        changed = [_ListedValue("Changed", *c.key, c.before, c.after) for c in review.changed]
        added = [_ListedValue("New", *c.key, c.before, c.after) for c in review.added]
        skipped = [_ListedValue("Skipped", *e.key, values.get(e.key), e.value) for e in review.skipped]
        self.lines.show_things(changed + added + skipped)
        older = ["This release is older than what is stored, so it only fills gaps."] if skipped else []
        self.show_proposal(proposal, complete=not (asking or days_question), first_notes=older)

    def finish(self) -> None:
        review = self.proposal.review
        review.require(self.accepted_box.isChecked())
        index_import.remember(self._session.books, self._found, self._mapping, self._circular, self._proposed)
        store_changes(self._session, review.changes, f"importing {self._file.name}")
        self._session.say(f"{self._file.name}: {review.summary}")
