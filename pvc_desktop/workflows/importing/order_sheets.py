"""A sheet of items or lots on its way in: what the user has said of it, and what it would change."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pvc_desktop.errors import Caution, Faults, Refused, Routine, nearest, refuse_warnings
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import ZERO, rounded, rupees
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.pricing.library import Library
from pvc_desktop.reading.orders.figures import is_close
from pvc_desktop.reading.orders.matching import Matching, SheetTable
from pvc_desktop.reading.orders.queries import Queries
from pvc_desktop.reading.orders.rows import SheetRows
from pvc_desktop.reading.orders.tables import known_in
from pvc_desktop.reading.orders.vocabulary import LOTS, Vocabulary, of_items
from pvc_desktop.reading.sheets.cells import Sheet, is_wording
from pvc_desktop.reading.sheets.sources import read_sheets
from pvc_desktop.store import settings
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.importing import first_release

SheetKind = Literal["items", "lots"]
Source = Path | list[list[str]]


def vocabulary_of(kind: SheetKind, library: Library) -> Vocabulary:
    additive = (clause for clause in library.clauses.values() if clause.additive)
    return LOTS if kind == "lots" else of_items(term.symbol for clause in additive for term in clause.terms)


@dataclass
class OrderSheet:
    """`chosen` has fields by heading, and `items` has codes by contract and then by the sheet's words.

    All are keyed in `tidy` form, and "" passes the column or the rows over. `only` keeps to one sheet of a workbook.
    `answers` are to its queries. `sides` says of a contract's lot or item whether the sheet's row is taken.
    `contract` is for a register that names none.
    """

    name: str
    kind: SheetKind
    sheets: list[Sheet]
    only: str = ""
    scripted: bool = False
    chosen: dict[str, str] = field(default_factory=dict)
    remembered: dict[str, str] = field(default_factory=dict)
    items: dict[str, dict[str, str]] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    sides: dict[tuple[str, str], bool] = field(default_factory=dict)
    accept: bool = False
    contract: str = ""

    @classmethod
    def of(cls, source: Source, kind: SheetKind) -> "OrderSheet":
        if isinstance(source, Path):
            return cls(source.name, kind, read_sheets(source))
        return cls("Pasted cells", kind, [Sheet("", [list(row) for row in source])])

    @property
    def in_use(self) -> list[Sheet]:
        """A hidden sheet is read if it is chosen."""
        if not self.only:
            return self.sheets
        names = [sheet.name for sheet in self.sheets if sheet.name]
        if not (chosen := [sheet for sheet in self.sheets if tidy(sheet.name) == tidy(self.only)]):
            has = f"It has {listed(f'“{name}”' for name in names)}." if names else "It is not a workbook."
            raise Refused(f"The file has no sheet “{self.only}”. {has}")
        return [sheet.unhidden() if sheet.unhidden else sheet for sheet in chosen]

    @property
    def queries(self) -> Queries:
        return Queries(self.answers, self.scripted, self.accept)

    def matching(self, vocabulary: Vocabulary, by_contents: Callable[[SheetTable], None] | None = None) -> Matching:
        withhold = first_release.withhold if self.scripted and self.kind == "lots" else None
        return Matching(vocabulary, self.chosen, self.remembered, self.scripted, withhold, by_contents)

    def choose(self, heading: str, name: str) -> None:
        """A field has one column, so it is taken from any other."""
        self.chosen = {other: was for other, was in self.chosen.items() if not name or was != name}
        self.chosen[tidy(heading)] = name

    def map(self, pairs: Iterable[tuple[str, str]], library: Library) -> "OrderSheet":
        """For the command, with its `--map`."""
        self.scripted = True
        vocabulary, faults = vocabulary_of(self.kind, library), Faults()
        for heading, text in pairs:
            name = vocabulary.field_named(text)
            if text and not name:
                known = vocabulary.titles
                faults.add(f"There is no field “{text}”.{nearest(text, known)} The fields are {listed(known)}.")
            elif self.chosen.setdefault(tidy(heading), name) != name:
                faults.add(f"--map gives “{heading}” two fields.")
        faults.refuse()
        return self

    def headed(self, library: Library, within: int) -> Iterator[set[str]]:
        """For each of the first rows that is all words, the fields that it has headings for."""
        matching = self.matching(vocabulary_of(self.kind, library))
        rows = (row for sheet in self.sheets for row in sheet.rows[:within] if all(map(is_wording, filter(None, row))))
        return (known_in(row, matching) for row in rows)

    def recall(self, books: Books) -> None:
        """For the window. The command goes by its options alone, so that a script always does the same."""
        kept = from_json(books.setting(settings.MATCHES) or "{}")
        self.remembered, self.items = kept.get(self.kind, {}), kept.get("by_contract", {})
        self.answers = kept.get("answers", {})

    def remember(self, books: Books, headed: Iterable[str], answers: Mapping[str, str]) -> None:
        """Only columns that are `headed` by a name of their own can be known again."""
        names = set(map(tidy, headed))
        chosen = {heading: name for heading, name in self.chosen.items() if heading in names}
        if chosen or self.items or answers:
            with books.database.write() as connection:
                kept: dict[str, Any] = from_json(settings.get_text(connection, settings.MATCHES) or "{}")
                kept[self.kind] = kept.get(self.kind, {}) | chosen
                kept["by_contract"] = kept.get("by_contract", {}) | self.items
                kept["answers"] = {key: it for key, it in (kept.get("answers", {}) | answers).items() if it}
                settings.put_text(connection, settings.MATCHES, to_json(kept))


class RowChange(NamedTuple):
    """One lot or item, with its fields as they are shown. `before` is None for a new one.

    One that is `held` is what the sheet would do, but does not.
    """

    contract: str
    name: str
    before: Mapping[str, str] | None
    after: Mapping[str, str]
    held: bool = False


@dataclass
class SheetPlan:
    """What an import would do. `taken` has the sheet and row of all that it uses. `proof` says that it ties."""

    found: SheetRows
    changes: list[RowChange] = field(default_factory=list)
    held: list[RowChange] = field(default_factory=list)
    unchanged: int = 0
    proof: str = ""
    taken: set[tuple[str, int]] = field(default_factory=set)

    @property
    def faults(self) -> Faults:
        return Faults([*self.found.faults, *(question.fault for question in self.found.questions)])

    @property
    def notes(self) -> list[str]:
        """The warnings first."""
        notes = [*self.found.queries.notes, *self.found.notes]
        return [
            *(Caution(n) for n in notes if not isinstance(n, Routine)),
            *(n for n in notes if isinstance(n, Routine)),
        ]

    @property
    def warnings(self) -> list[str]:
        return [note for note in self.notes if not isinstance(note, Routine)]

    @property
    def summary(self) -> str:
        added = sum(change.before is None for change in self.changes)
        kind = self.found.kind.capitalize()
        return f"{kind}: {added} added, {len(self.changes) - added} changed, {self.unchanged} as they were."

    def record(self, change: RowChange) -> None:
        if change.before == change.after:
            self.unchanged += 1
        else:
            self.changes.append(change)

    def prove(self, values: Sequence[tuple[Decimal, Decimal | None]], has_total: bool, otherwise: str) -> None:
        """`values` are of the rows that tie: at their price, and as the sheet has them. No row may be in question."""
        doubted = any(query.cause.key != "columns" and not query.cause.proposed for query in self.found.queries.all)
        if values and not doubted:
            amount = rupees(rounded(sum((value for value, _ in values), ZERO))).removesuffix(".00")
            against = "as the sheet's total" if has_total else otherwise
            is_plain = all(shown is None or is_close(value, shown) for value, shown in values)
            extras = "" if is_plain else " before tax, charges and discounts"
            self.proof = f"{counted(len(values), 'row')}, {amount}{extras}, {against}."

    def require(self, strict: bool = False) -> None:
        """A column that was skipped may be the cause of a fault, so the warnings go with a refusal."""
        if self.faults:
            raise Refused(*self.faults, *self.warnings)
        if waiting := self.found.queries.open:
            raise Refused(*(query.text for query in waiting))
        refuse_warnings(strict, self.warnings)
