"""Where a statement's index values came from. The values themselves are in the workings."""

from collections import defaultdict

from pvc_desktop.documents.pdf import first_layout
from pvc_desktop.documents.pdf.pages import SMALL, Pages
from pvc_desktop.documents.pdf.table import PrintedRow, PrintedTable, words_column
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording import explain
from pvc_desktop.wording.layouts import is_first_layout, say
from pvc_desktop.wording.sources import cited

# The closing notes do not get a page to themselves.
_NOTES = 60


def _table(statement: Statement) -> PrintedTable:
    """Series that the same circulars give share a heading."""
    months: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for reading in sorted(statement.readings, key=lambda reading: reading.month):
        if value := reading.value:
            status = say(f"sources.{value.status}") if statement.provisional else ""
            source = cited(value.source) or say("sources.not_stated")
            months[source, status, reading.published.title].append(explain.when(reading))
    series: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for (source, status, title), used in months.items():
        series[source, ", ".join(used), status].append(title)
    groups: dict[str, list[tuple[str, str, str]]] = defaultdict(list)
    for cells, titles in series.items():
        groups["; ".join(titles)].append(cells)
    rows = [
        PrintedRow(cells, band="" if at else band) for band, each in groups.items() for at, cells in enumerate(each)
    ]
    headings = [words_column(name, wraps=True) for name in ("source", "months")]
    return PrintedTable([*headings, words_column("status")], rows, 8.5)


def draw_sources(pages: Pages, statement: Statement) -> None:
    if not statement.readings:
        return
    pages.heading(say("sources.heading"))
    if is_first_layout():
        first_layout.sources_table(statement).draw(pages)
    else:
        _table(statement).draw(pages, followed_by=_NOTES)
    pages.y += 6
    lags: dict[str, list[str]] = defaultdict(list)
    for working in {each.movement: each for each in statement.workings}.values():
        lags[explain.lag_note(working)].append(working.stages[-1].recipe.clause.title)
    for note, titles in lags.items():
        pages.paragraph(f"{listed(titles)}. {note}", SMALL)
    circulars = {r.circular.id: r.circular for r in statement.readings if r.circular and r.circular_month}
    if circulars:
        names = listed(circular.reference or circular.title for circular in circulars.values())
        pages.paragraph(say("sources.circulars", names=names), SMALL)
