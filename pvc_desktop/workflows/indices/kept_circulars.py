"""The circulars that stored values came from."""

from collections.abc import Iterable
from itertools import count

from pvc_desktop.files import file_name
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.reading.sheets.sources import is_pdf
from pvc_desktop.store import circulars
from pvc_desktop.store.circulars import Kept as Kept
from pvc_desktop.workflows.database.books import Books


def giving(books: Books, key: Key, value: Value | None) -> Kept | None:
    return books.ask(circulars.giving, key, value) if value else None


def content_of(books: Books, kept: Kept) -> tuple[bytes, str]:
    """The file as it came, and the suffix for its kind."""
    content = books.ask(circulars.content, kept)
    return content, ".pdf" if is_pdf(content) else ".txt"


def files_giving(books: Books, readings: Iterable[Reading], prefix: str) -> dict[str, bytes]:
    """By file name, the circulars that gave these very values."""
    found = {books.ask(circulars.giving, r.key, r.value) for r in readings if r.value}
    files: dict[str, bytes] = {}
    for kept in sorted(filter(None, found), key=lambda each: (each.source, each.digest)):
        content, suffix = content_of(books, kept)
        endings = (f" ({n}){suffix}" if n > 1 else suffix for n in count(1))
        names = (file_name(f"{prefix} circular {kept.source}", ending) for ending in endings)
        files[next(name for name in names if name.casefold() not in map(str.casefold, files))] = content
    return files
