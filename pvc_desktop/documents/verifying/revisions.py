"""Compares a PDF as it was signed with the same PDF after more was appended to it.

pyHanko's own comparison is not used: it takes a note for tampering, and does not say what was added.
"""

from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader

from pvc_desktop.documents.verifying.annotations import NOTES, is_signature
from pvc_desktop.documents.verifying.objects import Matcher, Page, entry, pages_of
from pvc_desktop.documents.verifying.structure import HOUSEKEEPING, SIGNING


class Altered(Exception):
    """What was signed has been changed, and not only added to."""


def _new_annotations(matcher: Matcher, old: Page, new: Page) -> list[Any]:
    left = new.annotations
    for annotation in old.annotations:
        kept = next((at for at, each in enumerate(left) if matcher.same(annotation, each)), None)
        if kept is None:
            raise Altered
        del left[kept]
    return left


def unsigned_additions(signed: PdfFileReader, now: PdfFileReader) -> list[str]:
    """The kind of each addition, other than signatures and time stamps. Raises `Altered` for more than an addition."""
    # A certifying signature points back at the whole file, under /Data.
    matcher, old, new = Matcher("/Data"), signed.root, now.root
    changed = matcher.changed(old, new) - {"/Pages"}
    names = matcher.changed(entry(old, "/Names"), entry(new, "/Names"))
    form = matcher.changed(entry(old, "/AcroForm"), entry(new, "/AcroForm"))
    if changed - SIGNING - HOUSEKEEPING or names - {"/EmbeddedFiles", "/Dests", "/AP"} or "/XFA" in form:
        raise Altered
    kinds = ["validation data"] if "/DSS" in changed else []
    for was, page in zip(pages_of(signed), pages_of(now), strict=True):
        if matcher.changed(was.drawn, page.drawn):
            raise Altered
        for annotation in _new_annotations(matcher, was, page):
            subtype = entry(annotation, "/Subtype")
            if subtype in NOTES:
                kinds.append("note")
            elif subtype != "/Popup" and not (subtype == "/Widget" and is_signature(annotation)):
                kinds.append("other")
    return [*kinds, "other"] if changed & HOUSEKEEPING else kinds
