"""Pages as PDFium draws them. It is a second witness beside the objects, and shows where a page differs."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from PIL import Image, ImageChops, ImageDraw
from pypdfium2 import PdfDocument, raw

# Left, top, right and bottom, in points from the page's top left corner.
Box = tuple[float, float, float, float]
_BAND = 12


class PageFinding(NamedTuple):
    """Pages count from 0. `boxes` is empty where the finding is about the whole page."""

    page: int
    text: str
    boxes: tuple[Box, ...] = ()


def written_out(document: Any, numbers: list[int]) -> bytes:
    """Some pages, with all that they use, as the viewer understands them. Pages that are equal so need no drawing.

    They are unequal for any difference, even in how they were compressed, and are then drawn.
    """
    output = io.BytesIO()
    if numbers:
        with closing(PdfDocument.new()) as extract:
            extract.import_pages(document, numbers)
            extract.save(output)
    return re.sub(rb"/CreationDate\([^)]*\)", b"", output.getvalue().rpartition(b"trailer")[0], count=1)


def drawn(page: Any, annotations: bool = False, printing: bool = False) -> Image.Image:
    flags = raw.FPDF_PRINTING if printing else 0
    options = {"draw_annots": annotations, "may_draw_forms": annotations, "extra_flags": flags}
    with closing(page.render(grayscale=True, **options)) as bitmap:
        image: Image.Image = bitmap.to_pil().copy()
    return image


def _text(page: Any) -> str:
    """Joined Devanagari letters get private codes in the order that a process meets them, so only shapes count."""
    with closing(page.get_textpage()) as text:
        return re.sub("[\ue000-\uf8ff]", "\ue000", text.get_text_range())


def difference(number: int, page: Any, model: Any) -> PageFinding | None:
    name = f"Page {number + 1}"
    if any(abs(one - other) > 0.01 for one, other in zip(page.get_size(), model.get_size(), strict=True)):
        return PageFinding(number, f"{name} is not of the size that the data makes.")
    shown, wanted = drawn(page), drawn(model)
    if shown.tobytes() != wanted.tobytes():
        boxes = tuple(_boxes(ImageChops.difference(shown, wanted)))
        return PageFinding(number, f"{name} is not as the data makes it, {_whereabouts(boxes, shown.height)}.", boxes)
    if raw.FPDFPage_CountObjects(page) != raw.FPDFPage_CountObjects(model) or _text(page) != _text(model):
        return PageFinding(number, f"{name} holds hidden text or drawing that the data does not make.")
    return None


def _boxes(changed: Image.Image) -> Iterator[Box]:
    """One around each run of lines that has any difference."""
    run: Box | None = None
    for top in range(0, changed.height + _BAND, _BAND):
        if box := changed.crop((0, top, changed.width, top + _BAND)).getbbox():
            above = run or (box[0], top + box[1], box[2], 0)
            run = (min(above[0], box[0]), above[1], max(above[2], box[2]), top + box[3])
        elif run:
            yield run
            run = None


def _whereabouts(boxes: tuple[Box, ...], height: int) -> str:
    third = ("near the top", "in the middle", "near the foot")[min(2, int(3 * boxes[0][1] / height))] if boxes else ""
    return third if len(boxes) == 1 else f"in {len(boxes)} places"


def strays(page: Any, accounted_for: Sequence[Box]) -> Iterator[Box]:
    """Where its annotations put ink outside these boxes, on the screen or on paper."""
    plain = drawn(page)
    for printing in (False, True):
        added = ImageChops.difference(drawn(page, True, printing), plain)
        for left, top, right, bottom in accounted_for:
            ImageDraw.Draw(added).rectangle((left - 2, top - 2, right + 2, bottom + 2), fill=0)
        yield from _boxes(added)


def square_up(document: Any, number: int, model: Any) -> None:
    """A page's size that was only respelt would move every letter by a hair."""
    with closing(document[number]) as page:
        box = model.get_bbox()
        if all(abs(one - other) < 0.01 for one, other in zip(page.get_bbox(), box, strict=True)):
            page.set_mediabox(*box)
            page.set_cropbox(*box)
