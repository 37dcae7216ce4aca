"""Reading a PDF back: its attachment, its text, its bookmarks and pictures of its pages."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from threading import RLock
from typing import Any, NamedTuple

import pypdfium2

from pvc_desktop.documents.pdf.limits import check_pages
from pvc_desktop.errors import Refused
from pvc_desktop.progress import checkpoint

_ONE_THREAD_AT_A_TIME = RLock()


class Picture(NamedTuple):
    """Rows of RGB bytes."""

    pixels: bytes
    width: int
    height: int
    stride: int


@contextmanager
def opened(pdf: bytes) -> Iterator[Any]:
    with _ONE_THREAD_AT_A_TIME:
        try:
            with closing(pypdfium2.PdfDocument(pdf)) as document:
                check_pages(len(document))
                yield document
        except pypdfium2.PdfiumError:
            raise Refused("The file is not a PDF, is damaged, or has a password.") from None


def attachment(pdf: bytes, name: str) -> bytes | None:
    with opened(pdf) as document:
        attached = map(document.get_attachment, range(document.count_attachments()))
        return next((bytes(each.get_data()) for each in attached if each.get_name() == name), None)


def text(pdf: bytes) -> str:
    parts = []
    with opened(pdf) as document:
        for page in document:
            checkpoint()
            with closing(page):
                parts.append(page.get_textpage().get_text_bounded())
    return "\n".join(parts)


def bookmarked_box(pdf: bytes, title: str) -> tuple[int, tuple[int, int, int, int]]:
    with opened(pdf) as document:
        target = next(mark for mark in document.get_toc() if mark.get_title() == title).get_dest()
        left, bottom, right, top = map(round, target.get_view()[1])
        return target.get_index(), (left, bottom, right, top)


def page_count(pdf: bytes) -> int:
    with opened(pdf) as document:
        return len(document)


def page_sizes(pdf: bytes) -> list[tuple[float, float]]:
    """Width and height in points, as each page is shown."""
    with opened(pdf) as document:
        return [document.get_page_size(at) for at in range(len(document))]


def picture(pdf: bytes, page: int, dots_per_inch: float) -> Picture:
    with opened(pdf) as document:
        document.init_forms()  # Without this a signature's mark is not drawn.
        bitmap = document[page].render(scale=dots_per_inch / 72, rev_byteorder=True)
        return Picture(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride)
