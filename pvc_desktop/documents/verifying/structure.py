"""What a file may hold as a whole, beyond what a fresh copy does. Whatever is not listed here is foreign."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader

from pvc_desktop.documents.verifying.objects import Foreign, Page, entry, members
from pvc_desktop.progress import checkpoint

SIGNING = {"/AcroForm", "/DSS", "/Extensions", "/Version", "/Metadata"}
HOUSEKEEPING = {
    *("/Lang", "/MarkInfo", "/Names", "/Outlines", "/PageLayout", "/PageMode", "/Perms", "/PieceInfo"),
    *("/StructTreeRoot", "/ViewerPreferences"),
}
_ALLOWED = {
    "/Names": {"/EmbeddedFiles", "/Dests", "/AP"},
    "/AcroForm": {"/Fields", "/SigFlags", "/DA", "/DR", "/Q", "/NeedAppearances"},
    "/ViewerPreferences": {"/Type", "/CenterWindow", "/Direction", "/DisplayDocTitle", "/FitWindow"},
}
_IN_WORDS = {
    **dict.fromkeys(("/OC", "/OCProperties"), "a layer"),
    **dict.fromkeys(("/A", "/AA", "/JavaScript", "/OpenAction"), "a script or an action"),
    **dict.fromkeys(("/XFA", "/NeedAppearances", "/NeedsRendering"), "an active form"),
    **dict.fromkeys(("/MediaBox", "/CropBox", "/BleedBox", "/TrimBox", "/ArtBox", "/UserUnit"), "a change of size"),
    **dict.fromkeys(("/Contents", "/Resources"), "text, type or drawing that the data does not make"),
    "/Rotate": "a rotation",
}
_DEFINITION = re.compile(rb"(?<![0-9])([0-9]{1,10})[\0\s]+[0-9]{1,5}[\0\s]*obj(?![a-z])")
_OVERLONG_NUMBER = re.compile(rb"[\0\s\[][+-]?[0-9.]{40}")
_SPACE = re.compile(rb"[\0\s]*")
_AMBIGUOUS = "parts that viewers may read differently"


def in_words(key: str) -> str:
    return _IN_WORDS.get(key, f"an entry “{key[:40]}”")


def check_keys(holder: Any, allowed: set[str]) -> None:
    if unknown := sorted(key for key in set(holder or ()) - allowed if entry(holder, key) is not None):
        raise Foreign(in_words(unknown[0]))


def check_one_reading(pdf: bytes, reader: PdfFileReader) -> None:
    """A viewer that repairs a file goes by the last object of each number, and others by the table. They must agree.

    A file that is arranged for the web has a second way of finding its pages.
    """
    table = reader.xrefs
    is_plain = pdf.startswith(b"%PDF-") and pdf.rstrip(b" \t\r\n\0").endswith(b"%%EOF")
    if not is_plain or b"/Linearized" in pdf[:1024] or table.hybrid_xrefs_present or reader.encrypted:
        raise Foreign(_AMBIGUOUS)
    if _OVERLONG_NUMBER.search(pdf):
        raise Foreign(_AMBIGUOUS)
    listed, current = {}, {}
    for revision in range(reader.total_revisions):
        checkpoint()
        for reference in table.explicit_refs_in_revision(revision):
            current[reference.idnum] = place = table.get_historical_ref(reference, revision)
            if isinstance(place, int) and (space := _SPACE.match(pdf, place)):
                current[reference.idnum] = space.end()
                listed[space.end()] = reference.idnum
    written = {found.start(): int(found[1]) for found in _DEFINITION.finditer(pdf)}
    last = {number: place for place, number in written.items()}
    if written != listed or any(current[n] != place for n, place in last.items() if isinstance(current[n], int)):
        raise Foreign(_AMBIGUOUS)


def check_catalogue(root: Any, pages: Sequence[Page]) -> None:
    check_keys(root, {"/Type", "/Pages"} | SIGNING | HOUSEKEEPING)
    for key, allowed in _ALLOWED.items():
        check_keys(entry(root, key), allowed)
    if entry(root, "/AcroForm", "/NeedAppearances"):
        raise Foreign(in_words("/NeedAppearances"))
    for mark in _tree([entry(root, "/Outlines")], "/First", "/Next"):
        check_action(mark, "/GoTo")
    on_pages = {id(each) for page in pages for each in page.annotations}
    for field in _tree(members(entry(root, "/AcroForm", "/Fields")), "/Kids"):
        check_action(field)
        if entry(field, "/FT") not in (None, "/Sig"):
            raise Foreign("a form field")
        if any(members(entry(field, "/Rect"))) and id(field) not in on_pages:
            raise Foreign("a form field that is on no page")


def end_of_first_signature(root: Any) -> int:
    """0 for a file with no signature. A time stamp is nobody's word."""
    values = (entry(field, "/V") for field in _tree(members(entry(root, "/AcroForm", "/Fields")), "/Kids"))
    ranges = (members(entry(each, "/ByteRange")) for each in values if entry(each, "/Type") != "/DocTimeStamp")
    return int(min((sum(each[2:]) for each in ranges if each), default=0))


def check_action(holder: Any, *allowed: str) -> None:
    action = entry(holder, "/A")
    if entry(holder, "/AA") or (action and (entry(action, "/S") not in allowed or "/Next" in action)):
        raise Foreign(in_words("/A"))


def _tree(roots: list[Any], *keys: str) -> Iterator[Any]:
    met = set()
    while roots:
        checkpoint()
        if isinstance(node := roots.pop(), list):
            roots += members(node)
        elif node is not None and id(node) not in met:
            met.add(id(node))
            yield node
            roots += (entry(node, key) for key in keys)
