"""A layout is one way of printing a statement. Every released one is kept, so that its statements can be drawn again.

Its words are in `resources/layouts/NAME.toml`, which gives only those that differ from the layout before it.
"""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple

from pvc_desktop.locations import shipped

# Oldest first. New statements, the workbook and the window take the last.
NAMES = ("A4-1", "A4-2")


class Layout(NamedTuple):
    name: str
    words: Mapping[str, str]


_drawing: ContextVar[Layout | None] = ContextVar("layout", default=None)


@cache
def layout_named(name: str) -> Layout:
    earlier = NAMES[: NAMES.index(name)]
    words = dict(layout_named(earlier[-1]).words) if earlier else {}
    tables = tomllib.loads((shipped("resources") / "layouts" / f"{name}.toml").read_text(encoding="utf-8"))
    return Layout(name, words | {f"{part}.{key}": text for part in tables for key, text in tables[part].items()})


def layout_in_use() -> Layout:
    return _drawing.get() or layout_named(NAMES[-1])


def is_first_layout() -> bool:
    """A4-1 also arranges some things in its own way."""
    return layout_in_use().name == NAMES[0]


@contextmanager
def drawing_in(layout: Layout) -> Iterator[None]:
    """Inside the block, all that is said is in that layout's words."""
    token = _drawing.set(layout)
    try:
        yield
    finally:
        _drawing.reset(token)


def say(key: str, /, **facts: object) -> str:
    """Data that asks an old layout for something newer gets the newer words, and so is still shown for what it is."""
    return (layout_in_use().words.get(key) or layout_named(NAMES[-1]).words[key]).format_map(facts)
