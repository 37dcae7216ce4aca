"""Holds a statement's pages against pages that were drawn afresh from its data.

Viewers differ in what they draw, so no one viewer's picture proves enough. Each page must hold the very objects that
the fresh one does, and beyond them only what `structure` and `annotations` list.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from PIL import ImageChops, ImageDraw
from pypdfium2 import raw

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.pdf.first_page import SIGNATURE_BOOKMARK
from pvc_desktop.documents.verifying import annotations, drawn_pages, structure
from pvc_desktop.documents.verifying.annotations import Rect
from pvc_desktop.documents.verifying.drawn_pages import Box, PageFinding
from pvc_desktop.documents.verifying.objects import Foreign, Matcher, Page, pages_of, read
from pvc_desktop.notation.words import counted, listed
from pvc_desktop.progress import Cancelled, checkpoint

Report = Callable[[int, int], None]
# An addition this close beside a figure could be read as part of it.
_BESIDE = 4
_MOST_PAGES = 20


@dataclass
class Comparison:
    """`additions` lie in blank space, and are no fault. `rewritten_by` names a program that wrote the file anew."""

    differences: list[PageFinding] = field(default_factory=list)
    additions: list[PageFinding] = field(default_factory=list)
    rewritten_by: str = ""


def compare(pdf: bytes, fresh: bytes, report: Report | None = None) -> Comparison:
    """`report` is told how many pages of how many are done."""
    if pdf == fresh:
        return Comparison()
    with pdfium.opened(pdf) as given, pdfium.opened(fresh) as wanted:
        return _Comparer(pdf, fresh, given, wanted).compared(report)


@contextmanager
def _naming_foreign(names: list[str]) -> Iterator[None]:
    try:
        yield
    except Foreign as foreign:
        names.append(str(foreign))
    except (Cancelled, MemoryError):
        raise
    except Exception:  # A doctored file can fail anywhere in the parser, and what cannot be read cannot pass.
        names.append("a part that cannot be read")


class _Comparer:
    def __init__(self, pdf: bytes, fresh: bytes, given: Any, wanted: Any) -> None:
        self._given, self._wanted, self._found = given, wanted, Comparison()
        self._models, self._pages = pages_of(read(fresh)), list[Page]()
        # The text that is copied out of a page is compared by PDFium, since it depends on what a process drew before.
        self._matcher = Matcher("/ToUnicode")
        self._signature_page, self._signature_place = pdfium.bookmarked_box(fresh, SIGNATURE_BOOKMARK)
        self._signed: dict[int, list[annotations.Added]] | None = None
        foreign: list[str] = []
        with _naming_foreign(foreign):
            reader = read(pdf)
            self._pages = pages_of(reader)
            structure.check_catalogue(reader.root, self._pages)
            structure.check_one_reading(pdf, reader)
            if len(self._pages) != len(given):
                raise Foreign("a list of pages that viewers may read differently")
            self._signed = _as_signed(pdf[: structure.end_of_first_signature(reader.root)])
        self._found.differences += (PageFinding(0, f"The file holds {name}.") for name in foreign)

    def compared(self, report: Report | None) -> Comparison:
        given, wanted, found = self._given, self._wanted, self._found
        count = min(len(given), len(wanted))
        if len(given) != len(wanted):
            text = f"The file has {counted(len(given), 'page')}, and its data makes {len(wanted)}."
            found.differences.append(PageFinding(min(count, len(given) - 1), text))
        unlike = {number: self._unlike(number) for number in range(min(count, len(self._pages)))}
        plain = [number for number in range(count) if not unlike.get(number) and not self._is_annotated(number)]
        is_alike = drawn_pages.written_out(given, plain) == drawn_pages.written_out(wanted, plain)
        to_draw = sorted(set(range(count)).difference(plain if is_alike else ()))
        given.init_forms()
        for done, number in enumerate(to_draw):
            checkpoint()
            if report:
                report(done, len(to_draw))
            self._compare_page(number, unlike.get(number, []))
            if len(found.differences) >= _MOST_PAGES and number + 1 < count:
                found.differences.append(PageFinding(number, f"The pages after page {number + 1} were not compared."))
                break
        ours, producer = (each.get_metadata_value("Producer") for each in (wanted, given))
        if unlike and all(unlike.values()) and not producer.startswith(ours):
            found.rewritten_by = "".join(filter(str.isprintable, producer))[:60] or "another program"
        return found

    def _unlike(self, number: int) -> list[str]:
        names: list[str] = []
        with _naming_foreign(names):
            changed = self._matcher.changed(self._models[number].drawn, self._pages[number].drawn)
            names += map(structure.in_words, sorted(changed))
        return list(dict.fromkeys(names))

    def _is_annotated(self, number: int) -> bool:
        """As either reader has it."""
        checkpoint()
        with closing(self._given[number]) as page:
            listed_there = any("/Annots" in each.itself for each in self._pages[number : number + 1])
            return listed_there or bool(raw.FPDFPage_GetAnnotCount(page))

    def _compare_page(self, number: int, unlike: list[str]) -> None:
        with closing(self._wanted[number]) as model:
            drawn_pages.square_up(self._given, number, model)
        with closing(self._given[number]) as page, closing(self._wanted[number]) as model:
            if difference := drawn_pages.difference(number, page, model):
                self._found.differences.append(difference)
            elif unlike:
                self._found.differences.append(PageFinding(number, f"Page {number + 1} holds {listed(unlike)}."))
            elif self._pages[number:] and self._is_annotated(number):
                self._judge_additions(number, page, model)

    def _judge_additions(self, number: int, page: Any, model: Any) -> None:
        name, size = f"Page {number + 1}", model.get_size()
        added, foreign = _additions(self._pages[number], size)
        self._found.differences += (PageFinding(number, f"{name} has {what}.", (*at,)) for what, at in foreign.items())
        place = _on_page(self._signature_place, size) if number == self._signature_page else None
        ink = ImageChops.invert(drawn_pages.drawn(model))
        if place:
            ImageDraw.Draw(ink).rectangle(_padded(place, 2), fill=0)
        signed = [box for each in (self._signed or {}).get(number, ()) if (box := _on_page(each.rect, size))]
        mark = next((box for box, is_signature in added if is_signature and box in signed), None)
        covering, beside, over_the_mark = [], [], []
        others = [box for box, _ in added]
        if mark and place and _within(mark, _padded(place, 2)):
            others.remove(mark)
        for box in others:
            left, top, right, bottom = box
            if ink.crop((left - _BESIDE, top - 1, right + _BESIDE, bottom + 1)).getbbox():
                covering.append(box)
            elif mark and box is not mark and _overlap(box, mark):
                over_the_mark.append(box)
            else:
                beside.append(box)
        if not foreign:
            covering += drawn_pages.strays(page, [box for box, _ in added])
        faults = {
            f"Something lies over the print of page {number + 1}.": covering,
            "Something lies over the signer's mark.": over_the_mark,
            # What is signed reads as the signer's word, so it may hold nothing beyond the data but one mark.
            f"{name} was signed with an addition that the data does not make.": self._signed_with(number, size),
        }
        self._found.differences += (PageFinding(number, text, (*boxes,)) for text, boxes in faults.items() if boxes)
        if beside:
            text = f"{name} has {counted(len(beside), 'addition')} in blank space."
            self._found.additions.append(PageFinding(number, text, (*beside,)))

    def _signed_with(self, number: int, size: tuple[float, float]) -> list[Box]:
        every = self._signed or {}
        mark = next((each for added in every.values() for each in added if each.is_signature and each.rect), None)
        return [box for each in every.get(number, ()) if each is not mark and (box := _on_page(each.rect, size))]


def _additions(page: Page, size: tuple[float, float]) -> tuple[list[tuple[Box, bool]], dict[str, list[Box]]]:
    """The box of each that takes room, with whether it is a signature's mark. Then those that are foreign, by name."""
    added, foreign = [], defaultdict[str, list[Box]](list)
    names: list[str] = []
    listed_there = []
    with _naming_foreign(names):
        listed_there = page.annotations
    foreign.update({name: [] for name in names})
    for annotation in listed_there:
        checkpoint()
        with _naming_foreign(names := []):
            rect, is_signature = annotations.judged(annotation, page.itself)
            if box := _on_page(rect, size):
                added.append((box, is_signature))
        for name in names:
            boxes = foreign[name]
            with _naming_foreign([]):
                boxes += filter(None, [_on_page(annotations.rect_of(annotation), size)])
    return added, foreign


def _as_signed(signed: bytes) -> dict[int, list[annotations.Added]]:
    """By page. Whatever is foreign there is either still in the file, or has broken the signature by going."""
    found = defaultdict(list)
    with _naming_foreign([]):
        for number, page in enumerate(pages_of(read(signed)) if signed else ()):
            for annotation in page.annotations:
                with suppress(Foreign):
                    found[number].append(annotations.judged(annotation, page.itself))
    return found


def _on_page(rect: Rect | None, size: tuple[float, float]) -> Box | None:
    if rect is None:
        return None
    (left, bottom, right, top), (width, height) = rect, size
    box = max(left, 0), max(height - top, 0), min(right, width), min(height - bottom, height)
    return box if box[0] < box[2] and box[1] < box[3] else None


def _padded(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def _within(inner: Box, outer: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
