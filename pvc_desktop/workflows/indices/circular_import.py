"""Importing one family's monthly circulars: match their lines, check the values, and store them with the files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pvc_desktop.checking.values import ValueCheck, review
from pvc_desktop.errors import Faults, Refused, Routine, nearest
from pvc_desktop.formats.series import an_id, id_from
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.notation.words import capitalised, joined, listed
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Circular, Series
from pvc_desktop.reading.circular_text.naming import SYMBOL, line_named
from pvc_desktop.reading.circular_text.reader import PriceLine, squeezed
from pvc_desktop.reading.indices.indices import skipped
from pvc_desktop.reading.indices.names import by_words
from pvc_desktop.reading.indices.remarks import unmarked_provisional
from pvc_desktop.store import circulars, library
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.indices import indices
from pvc_desktop.workflows.indices.circular_files import CircularFile
from pvc_desktop.workflows.indices.circular_values import BASE, against_last_month, latest_of, mismatch, take
from pvc_desktop.workflows.indices.circular_values import Taken as Taken
from pvc_desktop.workflows.indices.indices import Proposal

_LIKE_A_SLIP = 0.88


@dataclass
class CircularPlan:
    """`matches` has a series, or "", for each line's key. `new` are the series among them still to be made."""

    files: Sequence[CircularFile]
    matches: Mapping[str, str]
    new: Sequence[Series]
    taken: list[Taken]
    proposal: Proposal
    _kept: list[circulars.Given] = field(default_factory=list)

    def store(self, books: Books) -> None:
        with books.writing() as (connection, snapshot):
            if clash := [s.id for s in self.new if snapshot.library.series.get(s.id, s) != s]:
                raise Refused(f"The series {listed(clash)} was made in the meantime. Import the circular again.")
            library.save_series(connection, self.new)
            indices.apply(connection, snapshot, self.proposal.review.changes)
            circulars.remember(connection, self.files[0].read.family, self.matches)
            self._kept = []
            for file in self.files:
                given = {each.entry.key: each.entry.value.number for each in self.taken if each.file is file}
                self._kept += circulars.keep(connection, file.name, file.source, file.content, given)

    def undo(self, books: Books) -> None:
        """The values and files go. The series and matches stay, to be corrected when the file is imported again."""
        with books.writing() as (connection, snapshot):
            indices.apply(connection, snapshot, [change.reversed() for change in self.proposal.review.changes])
            circulars.forget(connection, self._kept)


def lines_of(files: Sequence[CircularFile]) -> dict[str, PriceLine]:
    """By key, as the latest circular has them."""
    return {line.key: line for file in files for line in file.read.lines}


def remembered(books: Books, files: Sequence[CircularFile]) -> dict[str, str]:
    with books.reading() as (connection, snapshot):
        known = circulars.matches(connection, files[0].read.family)
    return {key: series for key, series in known.items() if not series or series in snapshot.library.series}


def known_family(known: Library, file: CircularFile) -> Circular | None:
    """The family whose reference the circular's number begins with."""
    family = file.read.family
    return next((c for c in known.circulars.values() if c.reference and family.startswith(squeezed(c.reference))), None)


def proposed(known: Library, file: CircularFile) -> dict[str, str]:
    """By key, the series that a line's symbol stands for in the clauses of a known circular, if only one fits."""
    family = known_family(known, file)
    if family is None:
        return {}
    found = {}
    current = {key.series for key in indices.circular_cells(known, family, file.read.month)}
    terms = [term for clause in known.clauses.values() if clause.circular == family.id for term in clause.terms]
    for line in file.read.lines:
        names = (name for term in terms if term.symbol in SYMBOL.findall(line.label) for name in term.all_series)
        fitting = {s for name in names for s in known.lineage(name) if s.id in current and not mismatch(line, s)}
        if len(fitting) > 1:
            fitting = {series for series in fitting if squeezed(series.name.partition("(")[0]) in line.key}
        if len(fitting) == 1:
            found[line.key] = fitting.pop().id
    return {key: series for key, series in found.items() if list(found.values()).count(series) == 1}


def proposed_by_words(lines: Mapping[str, PriceLine], needed: Sequence[Series]) -> dict[str, str]:
    """By key, the needed series that a line's words speak of."""
    chosen, series = by_words([line.name for line in lines.values()], needed), {each.id: each for each in needed}
    named = {key: line for key, line in lines.items() if line.name in chosen}
    return {key: chosen[line.name] for key, line in named.items() if not mismatch(line, series[chosen[line.name]])}


def series_from_line(line: PriceLine, taken: Sequence[str], series_id: str = "") -> Series:
    base = BASE.search(line.name)
    name = re.sub(r"\b[A-Z]{4,}\b", lambda word: word[0] if word[0] == "XLPE" else word[0].lower(), line.name)
    name = re.sub(r"(?i) ?\(base[^)]*\)", "", name).replace(": (", " (")[:120]
    return Series(
        an_id(series_id) if series_id else id_from(name, taken),
        capitalised(name),
        unit=line.price.unit,
        base=f"base {base[1] or base[2]}" if base else "",
        own=True,
    )


def propose(
    books: Books, files: Sequence[CircularFile], matches: Mapping[str, str], new: Sequence[Series] = (), lags: str = ""
) -> CircularPlan:
    """`lags` names the family whose lags apply, where the circular's number does not."""
    snapshot, before = books.snapshot(), remembered(books, files)
    known = snapshot.library.adding(series=new)
    family = known.circular(lags) if lags else known_family(known, files[0])
    found, notes = ValueCheck(), list[str]()
    taken = [each for file in files for each in take(file, matches, known, family, found, notes)]
    entries = latest_of(taken, found)
    checked = review(entries, snapshot.values, known)
    checked.faults[:0] = found.faults
    checked.doubts[:0] = [*found.doubts, *against_last_month(taken, snapshot.values)]
    checked.queries[:0] = found.queries
    lines = lines_of(files)
    unmatched = {key: f"“{line.label}”" for key, line in lines.items() if taken and not matches.get(key)}
    if first_time := [label for key, label in unmatched.items() if key not in before]:
        notes.append(skipped(first_time))
    if as_before := [label for key, label in unmatched.items() if key in before]:
        notes.append(Routine(skipped(as_before)))
    if gone := [series for series in before.values() if series and series not in map(matches.get, lines)]:
        notes.append(f"No line is matched to {listed(gone)}, which an earlier circular gave.")
    for file in (file for file in files if not any(line.price.provisional for line in file.read.lines)):
        notes += unmarked_provisional(file.read.text.split("\n"), (t.entry.value for t in taken if t.file is file))
    chosen = {key: matches.get(key, "") for key in lines}
    return CircularPlan(files, chosen, new, taken, indices.proposal_for(books, checked, dict.fromkeys(notes)))


def propose_mapped(books: Books, file: CircularFile, mapping: Mapping[str, str], lags: str) -> CircularPlan:
    """For the command. `mapping` names lines by their words, and an id that no series has makes a new one."""
    known, faults, lines = books.snapshot().library, Faults(), file.read.lines
    named: dict[str, str] = {}
    new = []
    for words, series in mapping.items():
        with faults.at():
            line = line_named(words, lines)
            if named.setdefault(line.key, series) != series:
                raise Refused(f"--map gives the line “{line.label}” two series.")
            if series not in known.series:
                new.append(series_from_line(line, (), series))
    faults.refuse()
    earlier = {key: series for key, series in remembered(books, [file]).items() if series not in named.values()}
    matches = earlier | named
    if not any(matches.get(line.key) for line in lines):
        raise Refused(
            f"No line of the circular of {file.read.month.long} is matched to a series. Its lines are:",
            *(f"“{line.label}”: {shown(line)}" for line in lines),
            'Name each one that you need with --map "PART OF ITS LABEL=SERIES". An unused id makes a new series.',
        )
    plan = propose(books, [file], matches, new, lags)
    for each in new:
        if close := nearest(each.id, known.series, _LIKE_A_SLIP):
            plan.proposal.review.doubts.add(f"There is no series “{each.id}”, so it would be made.{close}")
        plan.proposal.notes.append(f"{each.id} is a new series, “{each.title}”.")
    return plan


def shown(line: PriceLine) -> str:
    """A line's price, for choosing its series."""
    price = line.price
    if price.number is None:
        return "the price is unclear" if price.problem else "no price"
    return joined(grouped(price.number), price.unit, f"for {line.month}" if line.month else "")
