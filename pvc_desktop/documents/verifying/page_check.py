"""Holds a statement's pages, as a viewer draws them, against pages that were drawn afresh from its data.

Both are drawn here by the same viewer, so they must agree in every dot, wherever each file was made. They must also
hold the same text and as many objects, which catches what is hidden on a screen or too fine for the dots.
Annotations, such as a signature's mark or a note, are judged apart, by where they lie.
"""

import ctypes
import io
import re
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from typing import Any, NamedTuple

from PIL import Image, ImageChops, ImageDraw
from pypdfium2 import PdfDocument, raw

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.pdf.first_page import SIGNATURE_BOOKMARK
from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import counted
from pvc_desktop.progress import checkpoint

# Left, top, right and bottom, in points from the page's top left corner.
Box = tuple[float, float, float, float]
Report = Callable[[int, int], None]
# An addition this close beside a figure could be read as part of it.
_BESIDE = 4
_BAND = 12
_MOST_PAGES = 20


class PageFinding(NamedTuple):
    """Pages count from 0. `boxes` is empty where the finding is about the whole page."""

    page: int
    text: str
    boxes: tuple[Box, ...] = ()


class Comparison(NamedTuple):
    """`additions` lie in blank space, outside the place for the signature. They are no fault."""

    differences: list[PageFinding]
    additions: list[PageFinding]


class _Annotation(NamedTuple):
    box: Box
    is_signature: bool


def compare(pdf: bytes, fresh: bytes, report: Report | None = None) -> Comparison:
    """`report` is told how many pages of how many are done."""
    found = Comparison([], [])
    if pdf == fresh:
        return found
    signed_page, (left, bottom, right, top) = pdfium.bookmarked_box(fresh, SIGNATURE_BOOKMARK)
    with pdfium.opened(pdf) as given, pdfium.opened(fresh) as wanted:
        if given.get_formtype() > raw.FORMTYPE_ACRO_FORM or raw.FPDFDoc_GetJavaScriptActionCount(given) > 0:
            found.differences.append(
                PageFinding(0, "The file holds a script or an active form, which can change its pages.")
            )
            return found
        given.init_forms()
        count = min(len(given), len(wanted))
        if len(given) != len(wanted):
            text = f"The file has {counted(len(given), 'page')}, and its data makes {len(wanted)}."
            found.differences.append(PageFinding(min(count, len(given) - 1), text))
        annotated = [number for number in range(count) if _is_annotated(given, number)]
        plain = sorted(set(range(count)).difference(annotated))
        to_draw = annotated if _written_out(given, plain) == _written_out(wanted, plain) else range(count)
        for done, number in enumerate(to_draw):
            checkpoint()
            if report:
                report(done, len(to_draw))
            with closing(given[number]) as page, closing(wanted[number]) as model:
                if difference := _content(number, page, model):
                    found.differences.append(difference)
                elif number in annotated:
                    height = page.get_height()
                    place = (left - 2, height - top - 2, right + 2, height - bottom + 2)
                    _judge_annotations(found, number, page, place if number == signed_page else None)
            if len(found.differences) >= _MOST_PAGES and number + 1 < count:
                found.differences.append(PageFinding(number, f"The pages after page {number + 1} were not compared."))
                break
        found.differences.extend(_added_before_signing(pdf[: _end_of_first_signature(given)], annotated))
    return found


def _is_annotated(document: Any, number: int) -> bool:
    checkpoint()
    with closing(document[number]) as page:
        return bool(raw.FPDFPage_GetAnnotCount(page))


def _written_out(document: Any, numbers: list[int]) -> bytes:
    """Some pages, with all that they use, as the viewer understands them. Pages that are equal so need no drawing.

    They are unequal for any difference, even in how they were compressed, and are then drawn.
    """
    output = io.BytesIO()
    if numbers:
        with closing(PdfDocument.new()) as extract:
            extract.import_pages(document, numbers)
            extract.save(output)
    return re.sub(rb"/CreationDate\([^)]*\)", b"", output.getvalue().rpartition(b"trailer")[0], count=1)


def _drawn(page: Any, annotations: bool = False, printing: bool = False) -> Image.Image:
    flags = raw.FPDF_PRINTING if printing else 0
    options = {"draw_annots": annotations, "may_draw_forms": annotations, "extra_flags": flags}
    with closing(page.render(grayscale=True, **options)) as bitmap:
        image: Image.Image = bitmap.to_pil().copy()
    return image


def _text(page: Any) -> str:
    """Joined Devanagari letters get private codes in the order that a process meets them, so only shapes count."""
    with closing(page.get_textpage()) as text:
        return re.sub("[\ue000-\uf8ff]", "\ue000", text.get_text_range())


def _content(number: int, page: Any, model: Any) -> PageFinding | None:
    name = f"Page {number + 1}"
    if any(abs(one - other) > 0.01 for one, other in zip(page.get_size(), model.get_size(), strict=True)):
        return PageFinding(number, f"{name} is not of the size that the data makes.")
    shown, wanted = _drawn(page), _drawn(model)
    if shown.tobytes() != wanted.tobytes():
        boxes = tuple(_boxes(ImageChops.difference(shown, wanted)))
        return PageFinding(number, f"{name} is not as the data makes it, {_whereabouts(boxes, shown.height)}.", boxes)
    if raw.FPDFPage_CountObjects(page) != raw.FPDFPage_CountObjects(model) or _text(page) != _text(model):
        return PageFinding(number, f"{name} holds hidden text or drawing that the data does not make.")
    return None


def _boxes(difference: Image.Image) -> Iterator[Box]:
    """One around each run of lines that has any difference."""
    run: Box | None = None
    for top in range(0, difference.height + _BAND, _BAND):
        if box := difference.crop((0, top, difference.width, top + _BAND)).getbbox():
            above = run or (box[0], top + box[1], box[2], 0)
            run = (min(above[0], box[0]), above[1], max(above[2], box[2]), top + box[3])
        elif run:
            yield run
            run = None


def _whereabouts(boxes: tuple[Box, ...], height: int) -> str:
    third = ("near the top", "in the middle", "near the foot")[min(2, int(3 * boxes[0][1] / height))] if boxes else ""
    return third if len(boxes) == 1 else f"in {len(boxes)} places"


def _annotations(page: Any) -> Iterator[_Annotation]:
    """Those that take up room on the page, whether or not this viewer would draw them."""
    width, height = page.get_size()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        handle, rect = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        if not handle:
            continue
        raw.FPDFAnnot_GetRect(handle, rect)
        kind, form = raw.FPDFAnnot_GetSubtype(handle), page.pdf.formenv
        unseen = kind in (raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_LINK) and not raw.FPDFAnnot_HasKey(handle, b"AP")
        signature = bool(form) and raw.FPDFAnnot_GetFormFieldType(form, handle) == raw.FPDF_FORMFIELD_SIGNATURE
        raw.FPDFPage_CloseAnnot(handle)
        (left, right), (low, high) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
        box = (max(left, 0), max(height - high, 0), min(right, width), min(height - low, height))
        if not unseen and box[0] < box[2] and box[1] < box[3]:
            yield _Annotation(box, signature)


def _judge_annotations(found: Comparison, number: int, page: Any, for_signature: Box | None) -> None:
    plain, annotations = _drawn(page), list(_annotations(page))
    ink = ImageChops.invert(plain)
    if for_signature:
        ImageDraw.Draw(ink).rectangle(for_signature, fill=0)
    covering, beside = [], []
    for box, is_signature in annotations:
        left, top, right, bottom = box
        if ink.crop((left - _BESIDE, top, right + _BESIDE, bottom)).getbbox():
            covering.append(box)
        elif not (is_signature and for_signature and _within(box, for_signature)):
            beside.append(box)
    for printing in (False, True):
        strays = ImageChops.difference(_drawn(page, True, printing), plain)
        for (left, top, right, bottom), _ in annotations:
            ImageDraw.Draw(strays).rectangle((left - 2, top - 2, right + 2, bottom + 2), fill=0)
        covering += _boxes(strays)
    if covering:
        found.differences.append(
            PageFinding(number, f"Something lies over the print of page {number + 1}.", (*covering,))
        )
    if beside:
        text = f"Page {number + 1} has {counted(len(beside), 'addition')} in blank space."
        found.additions.append(PageFinding(number, text, (*beside,)))


def _within(inner: Box, outer: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def _end_of_first_signature(document: Any) -> int:
    """0 for a file with no signature."""
    ends = []
    for index in range(raw.FPDF_GetSignatureCount(document)):
        numbers = (ctypes.c_int * 4)()
        if raw.FPDFSignatureObj_GetByteRange(raw.FPDF_GetSignatureObject(document, index), numbers, 4) == 4:
            ends.append(max(0, numbers[2] + numbers[3]))
    return min(ends, default=0)


def _added_before_signing(signed: bytes, pages: list[int]) -> list[PageFinding]:
    """What is signed reads as the signer's word, so it may hold nothing beyond the data but one signature's mark."""
    found, marks = [], 0
    # A file that cannot be cut back to what was signed has a broken signature, which is reported as that.
    with suppress(Refused), pdfium.opened(signed) as document:
        document.init_forms()
        for number in (each for each in pages if each < len(document)):
            with closing(document[number]) as page:
                boxes = []
                for box, is_signature in _annotations(page):
                    marks += is_signature
                    if not is_signature or marks > 1:
                        boxes.append(box)
            if boxes:
                text = f"Page {number + 1} was signed with an addition that the data does not make."
                found.append(PageFinding(number, text, (*boxes,)))
    return found
