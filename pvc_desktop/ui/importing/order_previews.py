"""The preview, for a bill of quantities, a contract's lots, and a register of all contracts."""

from collections.abc import Iterator
from typing import Generic, TypeVar

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused, Routine, Unmatched
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import rupees
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.contract import LOT_DATES
from pvc_desktop.reading.orders.particulars import lines_around
from pvc_desktop.reading.orders.queries import Query
from pvc_desktop.reading.sheets.cells import text_of
from pvc_desktop.ui.clauses.from_text import ContractInEditor
from pvc_desktop.ui.importing.preview import Match, Matches, Preview
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Note, Placeable, button
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.clause_choice import ClauseChoice
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.database.listings import listings
from pvc_desktop.workflows.importing import item_import, lot_import, papers
from pvc_desktop.workflows.importing.item_import import ItemPlan
from pvc_desktop.workflows.importing.lot_plans import LotPlan
from pvc_desktop.workflows.importing.order_sheets import OrderSheet, RowChange, SheetKind, SheetPlan, Source

P = TypeVar("P", bound=SheetPlan)
_UNANSWERED = " "  # No code is only a space.
_CHECKS = "(checks)"
_MOST_STRANGERS = 40
_LAST = (*LOT_DATES, "invoice", "claimed_ref")
_BARE = ("description", "unit", "clause")


def _words(name: str) -> str:
    return {"gst_percent": "GST %"}.get(name, name.replace("_", " "))


def _state(change: RowChange) -> str:
    return "Not taken" if change.held else "Changed" if change.before else "New"


def _details(change: RowChange) -> str:
    before, after = change.before, change.after
    if before is None:
        names = sorted((name for name in after if name not in ("lot", "item")), key=lambda name: name in _LAST)
        given = ((name, after[name]) for name in names if after[name])
        return "; ".join(text if name in _BARE else f"{_words(name)} {text}" for name, text in given)
    differing = (name for name in {**before, **after} if before.get(name) != after.get(name))
    return "; ".join(f"{_words(n)}: {before.get(n) or 'blank'} → {after.get(n) or 'blank'}" for n in differing)


class OrderPreview(Preview, Generic[P]):
    plan: P

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        source: Source,
        kind: SheetKind,
        register: bool = False,
        clause: str = "",
    ) -> None:
        self._session = session
        self._file = file = run_task(parent, "Reading the sheet", lambda: OrderSheet.of(source, kind))
        file.recall(session.books)
        self._clause = clause
        self._samples: dict[tuple[str, str], str] = {}
        self.plan = run_task(parent, f"Reading {file.name}", self._first_plan)
        columns: list[ListColumn[RowChange]] = [
            ListColumn("", _state, 84),
            ListColumn(
                "Item · lot" if kind == "lots" else "Item", lambda change: change.name, 130 if kind == "lots" else 80
            ),
            ListColumn("Details", _details),
        ]
        if register:
            columns.insert(1, ListColumn("Contract", lambda change: change.contract, 120))
        lines = ListView(
            "Changes", ListModel(columns), lambda change: (*change[:2], change.held), "Nothing would change."
        )
        super().__init__(parent, file.name, "Columns", lines)
        self.items = Matches("Items that the contract does not know", self._match_item)
        self.queries = Matches("Questions", self._answer, stacked=True)
        self.proof, self.side = Note(), button("&Leave the row out", self._change_side)
        self.lay_out(list(self._questions()), [self.queries, self.items], beside_summary=[self.side], last=[self.proof])
        lines.chosen.connect(self._fit_side)
        self.form.fill({"clause": clause, "contract": file.contract})
        self.form.edited.connect(lambda: attempt(self, self._answered))
        self._show()
        if self.ok.isEnabled():
            self.ok.setFocus()

    def _plan(self) -> P:
        """Runs on another thread."""
        raise NotImplementedError

    def _first_plan(self) -> P:
        return self._plan()

    def _questions(self) -> Iterator[Placeable]:
        names = {sheet.name: sheet.name for sheet in self._file.sheets if any(sheet.rows)}
        if len(names) > 1:
            yield self.form.choice("sheet", "Sheet", {"": f"All that have {self._file.kind}", **names})

    def _answered(self) -> None:
        answers = self.form.data()
        if (only := answers.get("sheet", "")) != self._file.only:
            self._file.only, self._file.chosen = only, {}
        self._clause, self._file.contract = answers.get("clause", ""), answers.get("contract", "")
        self.review()

    def _asked(self) -> dict[str, Query]:
        queries = self.plan.found.queries.all
        several = len({query.scope for query in queries} - {""}) > 1
        return {joined(query.scope if several else "", query.text, by=": "): query for query in queries}

    def _answer(self, name: str, answer: str) -> None:
        self._file.answers |= self._asked()[name].answered(answer)
        self.review()

    def _fit_side(self) -> None:
        change = self.lines.current
        self.side.setVisible(change is not None and not self.plan.faults)
        self.side.setText("&Take the row" if change and change.held else "&Leave the row out")

    def _change_side(self) -> None:
        if change := self.lines.current:
            self._file.sides[change.contract, change.name] = change.held
            self.review()

    def match(self, heading: str, key: str) -> None:
        if key != _CHECKS:
            self._file.choose(heading, key)
            self.review()

    def _match_item(self, name: str, key: str) -> None:
        """Only lots name items."""

    def review(self) -> None:
        """Until it has succeeded, what is showing is out of date and cannot be imported."""
        self.ok.setEnabled(False)
        self.plan = run_task(self, f"Reading {self._file.name}", self._plan)
        self._show()

    def _show(self) -> None:
        plan, matches = self.plan, dict[str, Match]()
        for table in plan.found.tables:
            fields = {column.at: name for name, column in table.decided.items()}
            offered = {"": "Skip", **table.matching.vocabulary.titles}
            used = sorted(at for name, at in plan.taken if name == table.sheet.name)[:20]
            for column in table.columns:
                cells = [*(table.sheet.code(at, column.at) for at in used), *column.cells[:1]]
                sample = next((" ".join(text_of(cell).split()) for cell in cells if cell != ""), "")
                detail = self._samples.setdefault(
                    (table.sheet.name, column.name), f"{sample[:28]}…" if sample[28:] else sample
                )
                part = column in table.tax_parts.values() and column.at not in fields
                choices = offered | {"": "Part of the GST rate"} if part else offered
                if (checked := table.checks.get(column.at)) and column.at not in fields:
                    choices = offered | {_CHECKS: f"Checks the {checked}"}
                    fields[column.at] = _CHECKS
                matches.setdefault(column.name, Match(column.name, detail, choices, fields.get(column.at, "")))
        self.headings.show_matches(list(matches.values()))
        self.items.show_matches(self._strangers())
        first = plan.found.tables[0]
        self.sheet.show_sheet(
            first.sheet,
            {column.at: _words(name) for name, column in first.decided.items()},
            {at for name, at in plan.taken if name == first.sheet.name},
        )
        asked = sorted(self._asked().items(), key=lambda pair: pair[1].cause.key == "columns")
        self.queries.show_matches([Match(name, "", {"": "Choose…", **q.offered}, q.answer) for name, q in asked])
        waiting = plan.found.queries.open
        to_do = f"Answer {counted(len(waiting), 'question')} on the left first." if waiting else ""
        self.summary.setText(
            "Nothing can be imported until this is corrected." if plan.faults else to_do or plan.summary
        )
        self.proof.say(joined(plan.proof and f"It ties out: {plan.proof}", "" if plan.faults else self._worth()))
        self.lines.show_things([*plan.held, *sorted(plan.changes, key=lambda change: change.before is None)])
        self._fit_side()
        self.lines.setVisible(not plan.faults)
        routine = [note for note in plan.found.notes if isinstance(note, Routine) and not isinstance(note, Unmatched)]
        self.show_findings(list(dict.fromkeys(plan.faults)), plan.warnings, routine)
        self.ok.setEnabled(not plan.faults and not waiting)

    def _strangers(self) -> list[Match]:
        return []

    def _worth(self) -> str:
        return ""

    def finish(self) -> None:
        self.plan.require()
        columns = (column for table in self.plan.found.tables for column in table.columns)
        headed = (column.name for column in columns if column.heading)
        self._file.remember(self._session.books, headed, self.plan.found.queries.lasting)


class ItemsPreview(OrderPreview[ItemPlan]):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        ledger: Ledger,
        source: Source,
        opened: ContractInEditor | None,
        clause: str,
    ) -> None:
        self.ledger, self._opened = ledger, opened
        super().__init__(parent, session, source, "items", clause=clause)

    def review(self) -> None:
        """A clause that is read from here changes the library, and perhaps the contract's terms."""
        self.ledger = self._session.ledger(self.ledger.id)
        super().review()

    def _plan(self) -> ItemPlan:
        return item_import.plan_items(self._session.books, self._file, self.ledger, self._clause)

    def _worth(self) -> str:
        return f"The order's value is {rupees(worth)}." if (worth := self.plan.contract.value) else ""

    def _questions(self) -> Iterator[Placeable]:
        yield from super()._questions()
        others = {"": "Choose…", item_import.FIXED: "Fixed price"}
        yield self.form.chooser(
            "clause", ClauseChoice(self._session, "Clause for new items that have none", others, self._opened)
        )


class _OfLots(OrderPreview[LotPlan]):
    def _named(self) -> dict[str, tuple[str, str]]:
        """The contract and words of each unknown item, by the name under which it is listed."""
        several = len({number for number, _ in self.plan.strangers}) > 1
        return {f"{text} ({number})" if several else text: (number, text) for number, text in self.plan.strangers}

    def _strangers(self) -> list[Match]:
        matches = []
        for name, (number, text) in self._named().items():
            items = self.plan.strangers[number, text].items
            offered = {_UNANSWERED: "Choose…", "": "Skip its rows"}
            offered |= {
                item.code: " · ".join(filter(None, (item.code, " ".join(item.description.split())[:70])))
                for item in items
            }
            key = self._file.items.get(number, {}).get(
                tidy(text), self.plan.proposed.get((number, text)) or _UNANSWERED
            )
            matches.append(Match(name, "", offered, key if key in offered else _UNANSWERED))
        if len(matches) > _MOST_STRANGERS:
            matches.sort(key=lambda match: match.key != _UNANSWERED)
        return matches[:_MOST_STRANGERS]

    def _match_item(self, name: str, key: str) -> None:
        number, text = self._named()[name]
        matched = self._file.items.setdefault(number, {})
        matched[tidy(text)] = key
        if key == _UNANSWERED:
            del matched[tidy(text)]
        self.review()


class LotsPreview(_OfLots):
    def __init__(self, parent: QWidget, session: Session, ledger: Ledger, source: Source) -> None:
        self._ledger = ledger
        super().__init__(parent, session, source, "lots")

    def _plan(self) -> LotPlan:
        return lot_import.plan_contract(self._session.books, self._file, self._ledger)


class RegisterPreview(_OfLots):
    """This one stores its lots itself, since they belong to no open contract."""

    def __init__(self, parent: QWidget, session: Session, source: Source) -> None:
        super().__init__(parent, session, source, "lots", register=True)

    def _plan(self) -> LotPlan:
        return lot_import.plan_register(self._session.books, self._file)

    def _first_plan(self) -> LotPlan:
        plan, file = self._plan(), self._file
        is_unnamed = not any("contract" in table.fields for table in plan.found.tables)
        if is_unnamed and (named := papers.register_of(lines_around(file.sheets), listings(self._session.books))):
            file.contract = named.number
            return self._plan()
        return plan

    def _questions(self) -> Iterator[Placeable]:
        yield from super()._questions()
        if not any("contract" in table.fields for table in self.plan.found.tables):
            orders = {
                c.number: joined(c.number, c.purchaser, by=" · ")
                for c in listings(self._session.books)
                if not c.archived
            }
            question = self.form.choice("contract", "Which contract is it for?", {"": "Choose…", **orders})
            question.hint.say("Its title gives this order's number." if self._file.contract else "")
            yield question

    def finish(self) -> None:
        books = self._session.books
        super().finish()
        try:
            self.plan = run_task(
                self, "Storing the lots", lambda: lot_import.import_register(books, self._file, seen=self.plan)
            )
        except Refused:
            self.review()
            raise
