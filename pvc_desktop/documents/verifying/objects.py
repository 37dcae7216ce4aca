"""A PDF's objects by what they mean, however they are spelt, packed or numbered."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from math import isclose
from typing import Any, NamedTuple

from pyhanko.pdf_utils.generic import ByteStringObject, IndirectObject, NullObject, StreamObject, TextStringObject
from pyhanko.pdf_utils.reader import PdfFileReader

from pvc_desktop.progress import checkpoint

_PACKING = {"/Length", "/Filter", "/DecodeParms", "/DL"}
_INHERITED = {"/Resources", "/MediaBox", "/CropBox", "/Rotate"}
# What a viewer may add to a page that it saves. None of it is drawn, but for the annotations, which are judged apart.
_NOT_DRAWN = {"/Annots", "/LastModified", "/Parent", "/PieceInfo", "/StructParents", "/Tabs"}
_BOXES = ("/CropBox", "/BleedBox", "/TrimBox", "/ArtBox")
_DEFAULTS = {"/Rotate": 0, "/UserUnit": 1, "/Trans": {}}
_TOKEN = re.compile(rb"%[^\r\n]*|<<|>>|<[0-9A-Fa-f\0\t\n\f\r ]*>|/?[^\0\t\n\f\r %()<>\[\]{}/]+|[^\0\t\n\f\r ]")
_IN_A_STRING = re.compile(rb"\\.|[()]", re.DOTALL)
# Ghostscript misreads a number of hundreds of digits.
_NUMBER = re.compile(rb"[+-]?(?:\d{1,9}(?:\.\d{0,20})?|\.\d{1,20})")


class Foreign(Exception):
    """The file holds something that is not known to be harmless. The text names it."""


def read(pdf: bytes) -> PdfFileReader:
    """Its table of objects is read leniently, as PDFium's needs. A key that is given twice is then an error."""
    reader = PdfFileReader(io.BytesIO(pdf), strict=False)
    reader.strict = True
    return reader


def followed(value: Any) -> Any:
    value = value.get_object() if hasattr(value, "get_object") else value
    return None if isinstance(value, NullObject) else value


def entry(holder: Any, *keys: str) -> Any:
    """What stands under each key in turn, or None."""
    for key in keys:
        holder = followed(dict.get(holder, key)) if isinstance(holder, dict) else None
    return holder


def members(array: Any) -> list[Any]:
    return [] if array is None else [followed(each) for each in list.copy(array)]


def is_number(value: object) -> bool:
    return isinstance(value, int | Decimal)


def drawing_of(stream: StreamObject) -> bytes:
    """Some viewers take /F for a filter, and others for a file."""
    if any(entry(stream, key) is not None for key in ("/F", "/DP", "/DecodeParms")):
        raise Foreign("drawing that is packed in an unusual way")
    return stream.data


def tokens(content: bytes) -> Iterator[bytes | Decimal]:
    """Those of a page's or a picture's drawing, without its comments."""
    at = 0
    while found := _TOKEN.search(content, at):
        token, at = found[0], found.end()
        if token == b"(":
            checkpoint()
            depth = 1
            while depth:
                if not (mark := _IN_A_STRING.search(content, at)):
                    raise Foreign("drawing that cannot be read")
                depth, at = depth + {b"(": 1, b")": -1}.get(mark[0], 0), mark.end()
            yield content[found.start() : at]
        elif not token.startswith(b"%"):
            yield Decimal(token.decode()) if _NUMBER.fullmatch(token) else token


class Page(NamedTuple):
    """`drawn` has all that bears on how it is drawn, less whatever only states a default."""

    itself: Any
    drawn: dict[str, Any]

    @property
    def annotations(self) -> list[Any]:
        return members(entry(self.itself, "/Annots"))


def pages_of(reader: PdfFileReader) -> list[Page]:
    found: list[Page] = []
    _gather(entry(reader.root, "/Pages"), None, {}, found, set())
    return found


def _gather(node: Any, parent: Any, inherited: dict[str, Any], found: list[Page], met: set[int]) -> None:
    """Viewers find a page by counts, and what it inherits by its parents, so those must agree with the tree."""
    checkpoint()
    if id(node) in met or entry(node, "/Parent") is not parent:
        raise Foreign("a list of pages that viewers may read differently")
    met.add(id(node))
    own = inherited | {key: entry(node, key) for key in node if entry(node, key) is not None}
    if own["/Type"] == "/Page":
        found.append(Page(node, _as_drawn(own)))
        return
    before = len(found)
    for kid in members(own["/Kids"]):
        _gather(kid, node, {key: own[key] for key in _INHERITED & own.keys()}, found, met)
    if own["/Count"] != len(found) - before or own.keys() - _INHERITED - {"/Type", "/Kids", "/Count", "/Parent"}:
        raise Foreign("a list of pages that viewers may read differently")


def _as_drawn(page: dict[str, Any]) -> dict[str, Any]:
    defaults = _DEFAULTS | dict.fromkeys(_BOXES, page.get("/MediaBox"))
    drawn = {
        key: value
        for key, value in page.items()
        if key not in _NOT_DRAWN and not (key in defaults and Matcher().same(defaults[key], value))
    }
    if isinstance(contents := drawn.get("/Contents"), list) and len(contents) == 1:
        drawn["/Contents"] = members(contents)[0]
    return drawn


class Matcher:
    """Compares objects of two files by value, to any depth. It looks past the keys that are `ignored`."""

    def __init__(self, *ignored: str) -> None:
        self._ignored = {"/ProcSet", *ignored}
        self._equal: set[tuple[int, int]] = set()

    def same(self, old: Any, new: Any) -> bool:
        waiting: list[tuple[Any, Any, str]] = [(old, new, "")]
        met = set()
        while waiting:
            old, new, name = waiting.pop()
            if isinstance(old, IndirectObject) and isinstance(new, IndirectObject):
                checkpoint()
                if (pair := (old.idnum, new.idnum)) in met or pair in self._equal:
                    continue
                met.add(pair)
            old, new = followed(old), followed(new)
            if isinstance(old, dict) and isinstance(new, dict):
                if entry(old, "/Type") == entry(new, "/Type") == "/Page" and "/Parent" in old:
                    continue  # Pages are compared apart, and here one is only pointed at.
                free = self._ignored | _PACKING if isinstance(old, StreamObject) else self._ignored
                if old.keys() - free != new.keys() - free or not _same_stream(old, new, name):
                    return False
                waiting += [(dict.get(old, key), dict.get(new, key), key) for key in old.keys() - free]
            elif isinstance(old, list) and isinstance(new, list):
                if len(old) != len(new):
                    return False
                waiting += ((one, other, name) for one, other in zip(list.copy(old), list.copy(new), strict=True))
            elif not _same_value(old, new):
                return False
        self._equal |= met
        return True

    def changed(self, old: Any, new: Any) -> set[str]:
        """The keys under which two dictionaries differ."""
        old, new = old or {}, new or {}
        return {key for key in {*old, *new} if not self.same({key: dict.get(old, key)}, {key: dict.get(new, key)})}


def _same_value(old: Any, new: Any) -> bool:
    """Programs keep five or six digits of a number that has decimals."""
    if is_number(old) and is_number(new):
        are_whole = isinstance(old, int) and isinstance(new, int)
        return bool(old == new) if are_whole else isclose(old, new, rel_tol=1e-5, abs_tol=1e-6)
    if isinstance(old, TextStringObject | ByteStringObject) and isinstance(new, TextStringObject | ByteStringObject):
        return old == new or old.original_bytes == new.original_bytes
    return bool(old == new)


def _same_stream(old: Any, new: Any, name: str) -> bool:
    if not (isinstance(old, StreamObject) and isinstance(new, StreamObject)):
        return not (isinstance(old, StreamObject) or isinstance(new, StreamObject))
    if old.encoded_data == new.encoded_data and _packing(old) == _packing(new):
        return True
    if name != "/Contents" and entry(old, "/Subtype") != "/Form":
        return old.data == new.data
    was, now = drawing_of(old), drawing_of(new)
    return was == now or all(one == other for one, other in zip_longest(tokens(was), tokens(now)))


def _packing(stream: StreamObject) -> list[list[Any]]:
    values = (entry(stream, key) for key in ("/Filter", "/DecodeParms"))
    return [members(value) if isinstance(value, list) else [value] for value in values]
