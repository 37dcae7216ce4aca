"""Refuses a PDF that would unpack beyond memory. PDFium cannot be asked to stop, and aborts the program instead."""

import re
import zlib
from base64 import a85decode
from contextlib import suppress

from pvc_desktop.errors import Refused
from pvc_desktop.progress import checkpoint

PART_MB, WHOLE_MB = 80, 300
PAGES = 5000
_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_PICTURE = re.compile(rb"/Subtype\s*/Image")
_AS_LETTERS = re.compile(rb"(?:(?!endstream)[!-z\s])++~>")
# Reportlab wraps a packed stream in letters. More layers than this are not needed by any writer.
_MOST_LAYERS = 4
_STEP = 1 << 16


class TooLarge(Refused):
    """The PDF is past a limit, and may be sound for all that."""


def _unpacked(packed: bytes | bytearray | memoryview, most: int) -> bytearray:
    """Up to a little more than `most`, and nothing where it is not Flate."""
    unpacking, found = zlib.decompressobj(), bytearray()
    with suppress(zlib.error):
        for start in range(0, len(packed), _STEP):
            found += unpacking.decompress(packed[start : start + _STEP], most + 1 - len(found))
            if unpacking.eof or len(found) > most:
                break
    return found


def _size(stream: bytes | bytearray | memoryview, most: int) -> int:
    """The stream runs on to the end of the file, since the length that it states may be false."""
    size = 0
    for _ in range(_MOST_LAYERS):
        if letters := _AS_LETTERS.match(stream):
            with suppress(ValueError):
                stream = a85decode(letters[0], adobe=True)
        stream = _unpacked(stream, most)
        size = max(size, len(stream))
        if not stream or size > most:
            break
    return size


def check_unpacking(pdf: bytes, with_pictures: bool = True) -> None:
    """Pictures can be left out where only the text is read, since a scanned page is large."""
    whole, view = 0, memoryview(pdf)
    for found in _STREAM.finditer(pdf):
        checkpoint()
        about = pdf[max(0, found.start() - 2000) : found.start()].rpartition(b" obj")[2]
        if with_pictures or not _PICTURE.search(about):
            size = _size(view[found.end() :], PART_MB * 1_000_000)
            whole += size
            if size > PART_MB * 1_000_000 or whole > WHOLE_MB * 1_000_000:
                raise TooLarge(
                    f"The PDF unpacks to more than {PART_MB} MB in one part or {WHOLE_MB} MB in all, "
                    "the most that can be read."
                )


def check_pages(count: int) -> None:
    if count > PAGES:
        raise TooLarge(f"The PDF has more than {PAGES:,} pages, the most that can be read.")
