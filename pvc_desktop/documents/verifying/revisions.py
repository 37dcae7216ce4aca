"""Compares a PDF as it was signed with the same PDF after more was appended to it.

pyHanko's own comparison is not used: it takes a note for tampering, and does not say what was added.
"""

from collections.abc import Iterator
from typing import Any

from pyhanko.pdf_utils.generic import IndirectObject, StreamObject
from pyhanko.pdf_utils.reader import PdfFileReader

from pvc_desktop.progress import checkpoint

# Entries that bear on nothing that a viewer draws. Any other, such as a script or a layer, must stay as it was.
_SIGNING = {"/AcroForm", "/DSS", "/Extensions", "/Version", "/Metadata"}
_HOUSEKEEPING = {
    *("/Lang", "/MarkInfo", "/Names", "/Outlines", "/PageLayout", "/PageMode", "/Perms", "/PieceInfo"),
    *("/StructTreeRoot", "/ViewerPreferences"),
}
_OF_A_PAGE = {"/Annots", "/LastModified", "/PieceInfo", "/StructParents", "/Tabs", "/Thumb"}
_NOTES = {
    *("/Caret", "/Circle", "/FreeText", "/Highlight", "/Ink", "/Line", "/PolyLine", "/Polygon", "/Square"),
    *("/Squiggly", "/Stamp", "/StrikeOut", "/Text", "/Underline"),
}


class Altered(Exception):
    """What was signed has been changed, and not only added to."""


def _entry(holder: Any, key: str) -> Any:
    return holder[key] if holder and key in holder else None  # Unlike `get`, this follows a reference.


def _pages(node: Any) -> Iterator[Any]:
    if "/Kids" not in node:
        yield node
    for kid in _entry(node, "/Kids") or ():
        yield from _pages(kid.get_object())


def _is_signature(widget: Any) -> bool:
    field = widget if "/FT" in widget else _entry(widget, "/Parent")
    return bool(_entry(field, "/FT") == "/Sig" and _entry(field, "/V"))


class _ObjectMatcher:
    def __init__(self) -> None:
        self._equal: set[tuple[int, int]] = set()

    def same(self, old: Any, new: Any) -> bool:
        """By value, to any depth, since a viewer that saves may write an object again unchanged."""
        waiting: list[tuple[Any, Any]] = [(old, new)]
        met = set()
        while waiting:
            checkpoint()
            old, new = waiting.pop()
            if isinstance(old, IndirectObject) and isinstance(new, IndirectObject):
                pair = old.idnum, new.idnum
                if pair in met or pair in self._equal:
                    continue
                met.add(pair)
            old, new = _followed(old), _followed(new)
            if isinstance(old, dict) and isinstance(new, dict):
                free = _OF_A_PAGE if old.get("/Type") == "/Page" else set()
                if old.keys() - free != new.keys() - free or _stream(old) != _stream(new):
                    return False
                waiting += [(dict.get(old, key), dict.get(new, key)) for key in old.keys() - free]
            elif isinstance(old, list) and isinstance(new, list):
                if len(old) != len(new):
                    return False
                waiting += zip(list.copy(old), list.copy(new), strict=True)
            elif old != new:
                return False
        self._equal |= met
        return True

    def changed(self, old: Any, new: Any) -> set[str]:
        """The keys under which two dictionaries differ."""
        old, new = old or {}, new or {}
        return {key for key in {*old, *new} if not self.same(dict.get(old, key), dict.get(new, key))}

    def new_annotations(self, old_page: Any, new_page: Any) -> list[Any]:
        left = list(_entry(new_page, "/Annots") or ())
        for old in _entry(old_page, "/Annots") or ():
            kept = next((at for at, new in enumerate(left) if self.same(old, new)), None)
            if kept is None:
                raise Altered
            del left[kept]
        return [each.get_object() for each in left]


def _followed(value: Any) -> Any:
    return value.get_object() if hasattr(value, "get_object") else value


def _stream(holder: object) -> bytes | None:
    return holder.encoded_data if isinstance(holder, StreamObject) else None


def unsigned_additions(signed: PdfFileReader, now: PdfFileReader) -> list[str]:
    """The kind of each addition, other than signatures and time stamps. Raises `Altered` for more than an addition."""
    comparison, old, new = _ObjectMatcher(), signed.root, now.root
    changed = comparison.changed(old, new)
    names = comparison.changed(_entry(old, "/Names"), _entry(new, "/Names"))
    form = comparison.changed(_entry(old, "/AcroForm"), _entry(new, "/AcroForm"))
    if changed - _SIGNING - _HOUSEKEEPING or names - {"/EmbeddedFiles", "/Dests", "/AP"} or "/XFA" in form:
        raise Altered
    kinds = ["validation data"] if "/DSS" in changed else []
    for pages in zip(_pages(old["/Pages"]), _pages(new["/Pages"]), strict=True):
        for annotation in comparison.new_annotations(*pages):
            subtype = _entry(annotation, "/Subtype")
            if subtype in _NOTES:
                kinds.append("note")
            elif subtype != "/Popup" and not (subtype == "/Widget" and _is_signature(annotation)):
                kinds.append("other")
    return [*kinds, "other"] if changed & _HOUSEKEEPING else kinds
