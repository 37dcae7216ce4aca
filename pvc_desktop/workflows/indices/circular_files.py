"""Opening a circular's file, and telling it from a sheet, a clause and a statement."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from pvc_desktop.errors import Ambiguous, Refused
from pvc_desktop.files import read_file
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.reading.circular_text.reader import (
    CircularText,
    NoPrices,
    PriceLine,
    has_monthly_number,
    read_circular,
)
from pvc_desktop.reading.indices.found import SeriesColumn, Spot
from pvc_desktop.reading.indices.indices import recognise
from pvc_desktop.reading.indices.spaced import index_sheets_in
from pvc_desktop.reading.sheets.cells import Sheet, is_wording, read_figure
from pvc_desktop.reading.sheets.sources import is_pdf, is_text, sheets_in
from pvc_desktop.reading.sheets.text import unix_lines
from pvc_desktop.workflows.clauses.texts import text_of_file

if TYPE_CHECKING:
    from pvc_desktop.documents.pdf.pdfium import Picture

FileKind = Literal["statement", "circular", "clause", "sheet", "long", "unknown"]
# A longer PDF is an order or a tender, and is not read twice over only to learn that.
_MOST_PAGES = 12
_MOST_BYTES = 200_000


class CircularFile(NamedTuple):
    """`scanned` are the lines of its text that a machine read from a picture."""

    name: str
    content: bytes
    read: CircularText
    scanned: frozenset[int] = frozenset()

    @property
    def source(self) -> str:
        """The month is added to a number that does not change with it."""
        read = self.read
        return read.number if str(read.month.year) in read.number else f"{read.number or self.name}, {read.month}"


def pasted(text: str) -> CircularFile:
    text = unix_lines(text)
    return CircularFile("Pasted circular", text.encode(), read_circular(text, "the text"))


def opened(path: Path) -> CircularFile:
    content, read = read_file(path), read_circular(text_of_file(path), path.name)
    if not is_pdf(content):
        return CircularFile(path.name, content, read)
    from pvc_desktop.documents.pdf.page_text import scanned_lines

    return CircularFile(path.name, content, read, frozenset(scanned_lines(content)))


def pictures(file: CircularFile) -> "dict[int, Picture]":
    """Of each priced line that was scanned."""
    from pvc_desktop.documents.pdf.page_text import line_pictures

    return line_pictures(file.content, {line.at for line in file.read.lines}) if file.scanned else {}


def corrected(file: CircularFile, line: PriceLine, typed: str) -> CircularFile:
    """With the figure that the user reads in the picture."""
    price = line.price._replace(number=None, problem="", in_dollars=None)
    try:
        if figure := read_figure(typed.strip()):
            price = price._replace(number=figure.number, provisional=figure.provisional)
    except Refused as refusal:
        price = price._replace(problem=str(refusal))
    lines = [replace(each, price=price) if each.at == line.at else each for each in file.read.lines]
    return file._replace(read=replace(file.read, lines=lines))


def if_circular(path: Path) -> CircularFile | None:
    """None for what is better read as a sheet. Only a circular can come as a PDF."""
    content = read_file(path)
    if is_pdf(content):
        return opened(path)
    if not is_text(content) or len(content) > _MOST_BYTES:
        return None
    text = ""
    try:
        text = text_of_file(path)
        read = read_circular(text, path.name)
    except Refused as refusal:
        sheets = index_sheets_in if isinstance(refusal, NoPrices) else sheets_in
        if has_monthly_number(text) and not _is_table(sheets, content):
            raise
        return None
    if has_monthly_number(text) and not read.doubt and all(x.section and not x.price.problem for x in read.lines):
        return CircularFile(path.name, content, read)  # Numbered items, though they may line up like a table.
    if not read.number and not any(line.price.unit for line in read.lines):
        return None
    if _is_table(sheets_in if read.number else index_sheets_in, content):
        return None
    return CircularFile(path.name, content, read)


def _is_table(sheets: Callable[[bytes], list[Sheet]], content: bytes) -> bool:
    """A table has several months, or nothing but figures under its one. It may well cite a circular in its title."""
    try:
        columns = recognise(sheets(content), built_in(), {}).columns
        spots = [spot for column in columns for spot in column.spots if spot.cell != ""]
        if len({spot.month for spot in spots}) > 1:
            return True
    except Refused as refusal:
        return isinstance(refusal, Ambiguous)
    return not columns or (any(_is_sound(column) for column in columns) and not _mostly_words(spots))


def _is_sound(column: SeriesColumn) -> bool:
    return not column.faults and any(spot.cell != "" and not is_wording(spot.cell) for spot in column.spots)


def _mostly_words(spots: list[Spot]) -> bool:
    """As prices with their units are."""
    return 2 * sum(is_wording(spot.cell) for spot in spots) > len(spots)


def by_family(files: Iterable[CircularFile]) -> list[list[CircularFile]]:
    """Each family's months in order, and a file that is there twice only once."""
    families: dict[str, list[CircularFile]] = {}
    for file in sorted({file.content: file for file in files}.values(), key=lambda file: file.read.month):
        families.setdefault(file.read.family, []).append(file)
    return list(families.values())


def kind_of(path: Path) -> FileKind:
    """What a dropped file is. A PDF whose text cannot be had is refused."""
    from pvc_desktop.documents.pdf import pdfium
    from pvc_desktop.formats.frozen import FILE_NAME
    from pvc_desktop.reading.clause_text.reader import read_clauses

    content = read_file(path)
    if is_pdf(content):
        with suppress(Refused):
            if pdfium.attachment(content, FILE_NAME) is not None:
                return "statement"
            if pdfium.page_count(content) > _MOST_PAGES:
                return "long"
    elif not is_text(content):
        return "sheet"
    text = text_of_file(path)
    if is_pdf(content) and "PVC Desktop" in " ".join(text.split()):
        return "statement"
    # An order has a number and prices too, so its formula is looked for first.
    if read_clauses(text, ()):
        return "clause"
    try:
        if is_pdf(content):
            read_circular(text, path.name)
        elif not if_circular(path):
            return "sheet" if _is_table(index_sheets_in, content) else "unknown"
    except Refused:
        return "circular" if has_monthly_number(text) else "unknown"
    return "circular"
