"""The short list of what may be added to a page, each in a form whose ink stays within a known box in any viewer.

A viewer clips an annotation's own picture to its rectangle. Without a picture, each viewer draws what it likes.
"""

from collections.abc import Iterator
from itertools import starmap
from typing import Any, NamedTuple

from pyhanko.pdf_utils.generic import StreamObject

from pvc_desktop.documents.verifying.objects import Foreign, drawing_of, entry, is_number, members, tokens
from pvc_desktop.documents.verifying.structure import check_action, check_keys
from pvc_desktop.progress import checkpoint

# Left, bottom, right and top, in points from the page's bottom left corner.
Rect = tuple[float, float, float, float]


def _names(words: str) -> set[str]:
    return {f"/{word}" for word in words.split()}


NOTES = _names(
    "Caret Circle FreeText Highlight Ink Line PolyLine Polygon Square Squiggly Stamp StrikeOut Text Underline"
)
_POINTS = _names("CL InkList L QuadPoints Vertices")
_COMMON = _names("Type Subtype Rect Contents P NM M F Border BS C StructParent Lang")
_OF_A_NOTE = _POINTS | _names(
    "AP T Popup CA ca BM RC CreationDate IRT Subj RT IT Name Open State StateModel DA Q DS RD IC LE BE Rotate Sy "
    "PDFIUM_HasGeneratedAP"
)
_KEYS = {
    "/Link": _names("A Dest H"),
    "/Popup": _names("Open Parent"),
    "/Widget": _names("AP DA DR FT Ff H Lock MK Parent SV T TM TU V"),
}
_IDLE = {b"q", b"Q", b"cm", b"Do"}
_OPERATORS = _IDLE | set(
    b"""b B b* B* BDC BMC BT c CS cs d d0 d1 DP EMC ET f F f* G g gs h i j J K k l m M MP n re RG rg ri s S SC sc SCN
    scn sh T* Tc Td TD Tf Tj TJ TL Tm Tr Ts Tw Tz v w W W* y ' \"""".split()
)
_NO_ZOOM = 8
_ICON, _WIDEST_LINE, _FARTHEST, _DEEPEST, _LONGEST = 30, 12, 20_000, 28, 2_000_000
_UNSAFE_PICTURE = "a picture that may not stay in its rectangle"


class Added(NamedTuple):
    """`rect` holds all of its ink. It is None for what is never drawn."""

    rect: Rect | None
    is_signature: bool = False


def is_signature(annotation: Any) -> bool:
    field = _field(annotation)
    return entry(field, "/FT") == "/Sig" and entry(field, "/V", "/ByteRange") is not None


def _field(widget: Any) -> Any:
    return widget if "/FT" in widget else entry(widget, "/Parent")


def rect_of(annotation: Any) -> Rect:
    left, bottom, right, top = _numbers(entry(annotation, "/Rect"), 4)
    return min(left, right), min(bottom, top), max(left, right), max(bottom, top)


def judged(annotation: Any, page: Any) -> Added:
    """Raises `Foreign` for one that is not on the list."""
    kind = entry(annotation, "/Subtype")
    if kind not in NOTES and kind not in _KEYS:
        raise Foreign(f"an addition of the kind “{str(kind)[1:41]}”")
    check_keys(annotation, _COMMON | _KEYS.get(kind, _OF_A_NOTE))
    if (owner := entry(annotation, "/P")) is not None and owner is not page:
        raise Foreign("an addition that belongs to another page")
    rect, width = rect_of(annotation), _line_width(annotation)
    if kind == "/Link":
        check_action(annotation, "/GoTo", "/URI")
        if width:
            raise Foreign("a link with a border")
        return Added(None)
    if kind == "/Popup":
        return Added(rect if entry(annotation, "/Open") else None)
    if width > _WIDEST_LINE or list(rect) != _numbers(entry(annotation, "/Rect"), 4):
        raise Foreign("an addition with an odd border or rectangle")
    return _of_field(annotation, rect) if kind == "/Widget" else Added(_of_note(annotation, rect, width))


def _of_field(widget: Any, rect: Rect) -> Added:
    if entry(_field(widget), "/FT") != "/Sig":
        raise Foreign("a form field")
    is_signed, draws = is_signature(widget), _draws(widget)
    if draws and not is_signed:
        raise Foreign("an unsigned field with a picture")
    if _is_empty(rect) and not draws and not entry(widget, "/MK"):
        return Added(None, is_signed)
    _check_pinned(widget, rect)
    return Added(rect, is_signed)


def _of_note(note: Any, rect: Rect, width: float) -> Rect:
    has_picture, is_sticky = entry(note, "/AP", "/N") is not None, entry(note, "/Subtype") == "/Text"
    _draws(note)
    if entry(note, "/Open") and not entry(note, "/Popup"):
        raise Foreign("a note that opens by itself")
    left, bottom, right, top = rect
    if is_sticky:
        if has_picture and _is_empty(rect):
            raise Foreign(_UNSAFE_PICTURE)
        # Its picture may keep its size on the screen, and so cover twice as much of a page that is shown at half size.
        if has_picture and (entry(note, "/F") or 0) & _NO_ZOOM:
            right, bottom = 2 * right - left, 2 * bottom - top
        return left, min(bottom, top - _ICON), max(right, left + _ICON), max(top, rect[1] + _ICON)
    if not has_picture:
        raise Foreign("a note or drawing with no picture of its own, which each viewer draws in its own way")
    _check_pinned(note, rect)
    # Some viewers draw a shape afresh from its points. Poppler's highlight then bulges by a quarter of its height.
    points = [each for key in _POINTS for each in _flat(entry(note, key))]
    if not all(left - 1 <= x <= right + 1 and bottom - 1 <= y <= top + 1 for x, y in points):
        raise Foreign("a drawing that leaves its rectangle")
    spare = width + 1 if points else 0
    aside = spare + (top - bottom + 2) / 4 if "/QuadPoints" in note else spare
    return left - aside, bottom - spare, right + aside, top + spare


def _check_pinned(annotation: Any, rect: Rect) -> None:
    if _is_empty(rect) or (entry(annotation, "/F") or 0) & _NO_ZOOM:
        raise Foreign(_UNSAFE_PICTURE)


def _is_empty(rect: Rect) -> bool:
    return min(rect[2] - rect[0], rect[3] - rect[1]) < 1


def _numbers(array: Any, count: int) -> list[float]:
    values = members(array) if isinstance(array, list) else []
    if len(values) != count or not all(is_number(each) and abs(each) < _FARTHEST for each in values):
        raise Foreign("an addition with an odd border or rectangle")
    return [float(each) for each in values]


def _flat(points: Any) -> Iterator[tuple[float, float]]:
    values = members(points)
    if values and isinstance(values[0], list):
        for stroke in values:
            yield from _flat(stroke)
    elif values:
        numbers = _numbers(points, len(values) // 2 * 2)
        yield from zip(numbers[::2], numbers[1::2], strict=True)


def _line_width(annotation: Any) -> float:
    """The widest that any viewer could take it for. Where none is stated it is 1."""
    style, border = entry(annotation, "/BS"), members(entry(annotation, "/Border"))
    stated = [entry(style, "/W")] if style is not None else []
    if "/Border" in annotation:
        stated.append(border[2] if border[2:] else None)
    return max((abs(float(each)) if is_number(each) else 1 for each in stated), default=1)


def _draws(annotation: Any) -> bool:
    """Whether any of its pictures has ink. Each must keep to its own box."""
    looks = entry(annotation, "/AP")
    check_keys(looks, _names("N R D"))
    inked = False
    for picture in (entry(looks, key) for key in looks or ()):
        if not isinstance(picture, StreamObject):
            raise Foreign(_UNSAFE_PICTURE)
        if True in set(starmap(_has_ink, _drawings(picture))):
            inked = True
            left, bottom, right, top = _numbers(entry(picture, "/BBox"), 4)
            a, b, c, d, _, _ = _numbers(entry(picture, "/Matrix") or [1, 0, 0, 1, 0, 0], 6)
            if min(abs(right - left), abs(top - bottom)) < 0.01 or abs(a * d - b * c) < 1e-6:
                raise Foreign(_UNSAFE_PICTURE)
    return inked


def _drawings(picture: StreamObject) -> Iterator[tuple[StreamObject, bool]]:
    """It, and each picture, pattern and drawn letter in it, with whether that is run whatever it calls itself."""
    waiting: list[tuple[Any, bool]] = [(picture, True)]
    met = set()
    while waiting:
        checkpoint()
        each, is_drawing = waiting.pop()
        if isinstance(each, list):
            waiting += ((member, False) for member in members(each))
        elif isinstance(each, dict) and (id(each), is_drawing) not in met:
            met.add((id(each), is_drawing))
            is_named_so = "/BBox" in each or entry(each, "/Subtype") in ("/Form", "/Image", "/PS")
            if isinstance(each, StreamObject) and (is_drawing or is_named_so):
                yield each, is_drawing
            holds_letters = is_drawing and not isinstance(each, StreamObject)
            waiting += ((entry(each, key), holds_letters or key == "/CharProcs") for key in each)


def _has_ink(drawing: StreamObject, is_run: bool) -> bool:
    """Drawing that restores a state which it never saved undoes the viewer's clip."""
    if entry(drawing, "/Subtype") == "/Image" and "/BBox" not in drawing and not is_run:
        return True
    if len(content := drawing_of(drawing)) > _LONGEST:
        raise Foreign(_UNSAFE_PICTURE)
    saved = nested = 0
    operators = set()
    for token in tokens(content):
        if not isinstance(token, bytes) or token in (b"true", b"false", b"null"):
            continue
        if token in (b"[", b"<<", b"]", b">>"):
            nested += 1 if token in (b"[", b"<<") else -1
        elif token == b"<" or token[:1] not in b"(</":
            operators.add(token if not nested else b"")
            saved += {b"q": 1, b"Q": -1}.get(token, 0)
        if nested < 0 or not 0 <= saved <= _DEEPEST:
            raise Foreign(_UNSAFE_PICTURE)
    if operators - _OPERATORS:
        raise Foreign(_UNSAFE_PICTURE)
    return bool(operators - _IDLE)
