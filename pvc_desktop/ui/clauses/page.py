"""The Clauses page: each clause in readable form."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.clause import Clause, Term
from pvc_desktop.pricing.recipe import as_written
from pvc_desktop.typesetting.formula import in_symbols
from pvc_desktop.ui.clauses.editor import ClauseEditor, confirm_change
from pvc_desktop.ui.clauses.grouped_list import GroupedList
from pvc_desktop.ui.kit.file_dialogs import TOML, ask_open, save_document
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.widgets import (
    Label,
    Note,
    Slot,
    button,
    card,
    column,
    command,
    grow,
    holder,
    matches,
    row,
    scrolling,
    search_box,
    titled_grid,
)
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.formula_view import FormulaView
from pvc_desktop.workflows.clauses import clauses


class ClausesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.search = search_box("Search by title or reference", self.reload)
        self.list = GroupedList()
        self.title, self.reference = Note(look="title"), Note()
        self.description, self.notes = Note(look=""), Note(look="")
        self.formula, self._terms = FormulaView(), Slot()
        self._own_only = [button("E&dit…", lambda: self._edit(self._current)), button("Delete…", self._delete)]
        tools = row(
            button("&Calculate with it", lambda: session.go("Calculate", self._current.id)),
            button("Cop&y and edit…", lambda: self._edit(self._current, copy=True)),
            *self._own_only,
            button("E&xport…", self._export),
            None,
        )
        about = card(self.title, self.reference, self.description, self.formula, tools)
        self._detail = holder(column(about, card(self._terms, self.notes), None))
        left = holder(column(self.search, self.list))
        left.setFixedWidth(340)
        new = button("&New clause…", lambda: self._edit(None))
        from_text = button("&Read a clause from its text…", self._read, "primary")
        heading = row(Label("Clauses", "title"), None, button("&Import…", self._ask_import), new, from_text)
        self.setLayout(column(heading, grow(row(left, grow(scrolling(self._detail)), gap=12)), margin=16, gap=10))
        self.setFocusProxy(self.search)
        command(self, "New clause", new.click, "Ctrl+N")
        command(self, "Search", self.search.setFocus, "Ctrl+F")
        self.list.chosen.connect(self._show)

    @property
    def _current(self) -> Clause:
        assert self.list.current
        return self.list.current

    def reload(self, choose: str | None = None) -> None:
        known = self.session.library.clauses.values()
        found = (c for c in known if matches(self.search, c.id, c.title, c.reference, c.publisher, c.family))
        self.list.show_clauses(found, choose)

    def takes(self, path: Path) -> bool:
        return path.suffix.lower() in (".toml", ".pdf", ".txt", ".md", ".tex")

    def present(self, subject: object) -> None:
        if isinstance(subject, Path):
            take = self._import if subject.suffix.lower() == ".toml" else self._read
            take(subject)

    def _read(self, path: Path | None = None) -> None:
        from pvc_desktop.ui.clauses.from_text import ask_clause_from_text

        if name := ask_clause_from_text(self, self.session, path):
            self._chosen(name)

    def _show(self) -> None:
        clause = self.list.current
        self._detail.setVisible(clause is not None)
        if clause is None:
            return
        self.title.say(clause.title)
        origin = "Your own clause" if clause.own else "Built in, and read-only"
        self.reference.say(joined(clause.reference, clause.source, f"{origin}: {clause.id}", by="\n"))
        self.description.say(clause.description)
        self.formula.show_formulae([in_symbols(as_written(clause))])
        for each in self._own_only:
            each.setVisible(clause.own)
        weights = "Factor" if clause.additive else "Weight"
        grid = titled_grid("Term", "Series", weights, "Lag at base date", f"Lag at {clause.words.event}", growing=1)
        grid.setHorizontalSpacing(16)
        for at, term in enumerate(clause.terms, 1):
            grid.addLayout(column(*self._series_notes(term), gap=0), at, 1)
            lag = "The quarter's mean" if term.quarterly else str(term.lag)
            if term.follows_installation:
                lag += ", from installation"
            weight = "Per item" if term.per_item else plain(term.weight)
            for across, text in {0: term.label or term.symbol, 2: weight, 3: str(term.base_lag), 4: lag}.items():
                grid.addWidget(Label(text), at, across, Qt.AlignmentFlag.AlignTop)
        self._terms.renew(grid)
        self.notes.say("\n".join(self._notes(clause)))

    def _series_notes(self, term: Term) -> list[Note]:
        series = [self.session.library.series[name] for name in term.all_series]
        titles = ", ".join(s.name for s in series) if term.basket else "; or ".join(s.title for s in series)
        ended = (f"Ended in {each.last_month}." for each in series if each.last_month)
        about = " ".join(dict.fromkeys([*(each.description for each in series), *ended]))
        return [Note(titles, ""), Note(about.strip())]

    def _notes(self, clause: Clause) -> Iterator[str]:
        library = self.session.library
        for term in clause.terms:
            if term.optional:
                divisor = "" if clause.additive else f", and the divisor is {plain(100 - term.weight)}"
                yield f"{term.without_label or 'Where agreed'}: {term.symbol} is left out{divisor}."
        if changeover := clause.changeover:
            yield (
                f"For dates from {show_date(changeover.for_dates_from)} it changes over to "
                f"{library.clauses[changeover.clause].title}, meeting in {changeover.month}."
            )
        if circular := library.circulars.get(clause.circular):
            by_lag: dict[int, list[str]] = defaultdict(list)
            for term in clause.terms:
                if term.all_series[0] in circular.lags:
                    by_lag[circular.lags[term.all_series[0]]].append(term.label or term.symbol)
            carried = "; ".join(f"{listed(terms)} for M{f' − {lag}' if lag else ''}" for lag, terms in by_lag.items())
            carries = f" That of month M carries {carried}." if carried else ""
            yield f"Monthly circular: {circular.reference or circular.title}.{carries}"

    def _chosen(self, name: str) -> None:
        self.session.refresh()
        self.search.clear()
        self.reload(name)

    def _edit(self, clause: Clause | None, copy: bool = False) -> None:
        if (editor := ClauseEditor(self, self.session, clause, copy)).run():
            self._chosen(editor.clause.id)

    def _delete(self) -> None:
        if confirm(self, f"Delete the clause “{self._current.title}”?", "Delete"):
            clauses.delete_clause(self.session.books, self._current.id)
            self.session.refresh()

    def _export(self) -> None:
        toml = clauses.as_toml(self.session.library, self._current.id)
        save_document(self, self.session.say, self._current.id, ".toml", toml.encode())

    def _ask_import(self) -> None:
        if path := ask_open(self, "Import a clause", TOML):
            self._import(path)

    def _import(self, path: Path) -> None:
        clause, series = clauses.read_clause_file(path)
        if confirm_change(self, self.session, clause, series, always=True):
            clauses.save_clause(self.session.books, clause, series)
            self._chosen(clause.id)
