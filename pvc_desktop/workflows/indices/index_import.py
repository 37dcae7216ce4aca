"""Importing a file of index values: open it, see how it was understood, then store it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pvc_desktop.checking.values import review
from pvc_desktop.errors import Refused, Routine
from pvc_desktop.files import read_file
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.formats.series import id_from
from pvc_desktop.notation.months import tidy
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.reading.indices import wpi
from pvc_desktop.reading.indices.found import Found as Found
from pvc_desktop.reading.indices.found import Unnamed
from pvc_desktop.reading.indices.indices import as_spelt, extract, recognise, series_for
from pvc_desktop.reading.indices.names import by_words
from pvc_desktop.reading.indices.remarks import unmarked_provisional
from pvc_desktop.reading.indices.spaced import index_sheets_in
from pvc_desktop.reading.sheets.cells import Answers, Sheet
from pvc_desktop.reading.sheets.month_cells import DAILY, is_month
from pvc_desktop.store import library, settings, values
from pvc_desktop.wording.sources import PASTED
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.indices import circular_files, circular_import
from pvc_desktop.workflows.indices.indices import Proposal, proposal_for, store


class IndexFile:
    """A file that has been read. `answers` settle what `Ambiguous` asked."""

    def __init__(self, name: str, sheets: list[Sheet]) -> None:
        self.name = name
        self.sheets = sheets
        self.answers: Answers = {}

    @classmethod
    def at(cls, path: Path) -> "IndexFile":
        return cls(path.name, index_sheets_in(read_file(path)))

    @classmethod
    def pasted(cls, block: list[list[str]]) -> "IndexFile | None":
        """Pasted cells that bring their own months are imported, not laid over whatever months are selected."""
        if any(is_month(text) for line in block for text in line):
            return cls(PASTED, [Sheet("", [list(line) for line in block])])
        return None

    def found(self, known: Library, mapping: Mapping[str, str] | None = None) -> Found:
        return recognise(self.sheets, known, self.answers, mapping or ())

    def propose(self, books: Books, found: Found, mapping: Mapping[str, str], circular: str = "") -> Proposal:
        snapshot = books.snapshot()
        family = snapshot.library.circular(circular) if circular else None
        tidied = as_spelt(mapping, found)
        extracted = extract(found, tidied, snapshot.library, self.name, family, self.answers.get(DAILY, ""))
        checked = review(extracted.entries, snapshot.values, snapshot.library, published=bool(found.publisher))
        checked.faults[:0] = extracted.faults
        checked.doubts[:0] = extracted.doubts
        texts = (cell for sheet in self.sheets for row in sheet.rows for cell in row if isinstance(cell, str))
        if not found.publisher:
            extracted.notes += unmarked_provisional(texts, (entry.value for entry in extracted.entries))
        return proposal_for(books, checked, [*extracted.notes, *map(Routine, checked.remarks)])

    def release(self) -> wpi.Release:
        for sheet in self.sheets:
            if release := wpi.find_release(sheet, self.answers):
                return release
        raise Refused(f"{self.name} is not a wholesale price index workbook.")


def import_file(
    books: Books,
    path: Path,
    mapping: Mapping[str, str] | None = None,
    circular: str = "",
    accept: bool = False,
    strict: bool = False,
    daily: str = "",
) -> Proposal:
    """Import without asking. Whatever would need a question is refused, and with `strict` whatever is warned of."""
    if text := circular_files.if_circular(path):
        plan = circular_import.propose_mapped(books, text, mapping or {}, circular)
        _require_no_question(plan.proposal, accept, strict)
        plan.store(books)
        return plan.proposal
    file = IndexFile.at(path)
    if daily:
        file.answers[DAILY] = daily
    found = file.found(books.snapshot().library, mapping)
    proposal = file.propose(books, found, mapping or {}, circular)
    _require_no_question(proposal, accept, strict)
    if proposal.review.changes:
        store(books, proposal.review.changes)
    return proposal


def _require_no_question(proposal: Proposal, accept: bool, strict: bool) -> None:
    checked = proposal.review
    if checked.doubts and not checked.faults and not accept:
        advice = "If these are right, import again with --accept."
        if checked.shifted:
            advice = "Check the months. If they are a circular's, import again with --circular."
        raise Refused(*checked.doubts, f"Nothing was stored. {advice}")
    checked.require(accept)
    if strict and (warnings := [text for text in told(proposal) if not isinstance(text, Routine)]):
        raise Refused(*warnings, "Nothing was stored, since --strict refuses whatever is warned of.")


def told(proposal: Proposal) -> list[str]:
    """The notes and warnings of an import that asks nothing."""
    warnings = map(str, [*proposal.review.queries, *proposal.review.warnings])
    return [text for text in (*proposal.notes, *warnings, proposal.supplementary_note) if text]


def _remembered(books: Books) -> dict[str, str]:
    return from_json(books.setting(settings.HEADINGS) or "{}")


def suggested_mapping(books: Books, found: Found) -> dict[str, str]:
    """Each heading's series: the one chosen last time, or the one that the file names, or none."""
    known, remembered = books.snapshot().library, as_spelt(_remembered(books), found)
    return {c.heading: series_for(c, {}, known) or series_for(c, remembered, known) for c in found.columns}


def proposed_mapping(
    books: Books, found: Found, mapping: Mapping[str, str], needed: Sequence[Series]
) -> dict[str, str]:
    """For the headings that are still open, the needed series that their words speak of."""
    if found.publisher:
        return {}
    answered = as_spelt(_remembered(books), found)
    headings = [heading for heading, series in mapping.items() if not series and answered.get(tidy(heading)) != ""]
    return by_words(headings, [series for series in needed if series.id not in mapping.values()])


def _sheet_key(found: Found) -> str:
    """Unlike any heading, since those are kept in lower case."""
    return "MONTHS OF " + "|".join(sorted({tidy(column.heading) for column in found.columns}))


def remembered_circular(books: Books, found: Found) -> str | None:
    """Last time's answer for a sheet with these headings: a circular, or "" for the values' own months."""
    return _remembered(books).get(_sheet_key(found))


def months_matter(known: Library, found: Found, mapping: Mapping[str, str]) -> bool:
    """Whether some value would go to another month if the file's months were a circular's."""
    own_sheet = not found.publisher and not all(column.must_match for column in found.columns)
    return own_sheet and any(c.lags.get(series) for c in known.circulars.values() for series in mapping.values())


def remember(
    books: Books, found: Found, mapping: Mapping[str, str], circular: str | None, proposed: Collection[str] = ()
) -> None:
    """A heading that was `proposed` and skipped is not proposed again."""
    known = _remembered(books)
    unnamed = {column.heading for column in found.columns if isinstance(column.heading, Unnamed)}
    chosen = {
        tidy(heading): series
        for heading, series in mapping.items()
        if (series or heading in proposed) and heading not in unnamed
    }
    if circular is not None:
        chosen[_sheet_key(found)] = circular
    if known | chosen != known:
        books.set_setting(settings.HEADINGS, to_json(known | chosen))


def adopt_row(books: Books, release: wpi.Release, row: wpi.WpiRow) -> Series:
    """Make a series of a WPI row, with its values. Later imports of that base then keep it current."""
    with books.writing() as (connection, snapshot):
        for known in snapshot.library.series.values():
            if release.row_of(known) == row:
                raise Refused(f"That row is already the series {known.id}.")
        series = Series(
            id_from(f"{release.base.split('-')[0]} {row.name}", snapshot.library.series),
            row.name.capitalize() if row.name.isupper() else row.name,
            base=release.base,
            description=f"Wholesale price index, row {row.code}.",
            last_month=release.base_ends,
            wpi_code=row.code,
            wpi_name=row.name,
            own=True,
        )
        grown = snapshot.library.adding(series=[series])
        found = replace(release.found([], []), columns=[release.column(row, series.id)])
        extracted = extract(found, {}, grown, "")
        extracted.faults.refuse()
        library.save_series(connection, [series])
        # The publisher's own figures are taken as they are: vegetables really do double in a month.
        values.apply(connection, review(extracted.entries, snapshot.values, grown, published=True).changes)
    return series
