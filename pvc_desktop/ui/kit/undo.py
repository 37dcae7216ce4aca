"""Undo for edits that are stored at once. QUndoStack is not used: it keeps a step whose redo has failed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pvc_desktop.ui.kit.widgets import Action


class Step(NamedTuple):
    name: str
    undo: Action
    redo: Action


class History:
    def __init__(self) -> None:
        self._done: list[Step] = []
        self._undone: list[Step] = []

    def do(self, step: Step) -> None:
        step.redo()
        self.note(step)

    def note(self, step: Step) -> None:
        """A step that has just been done."""
        self._done.append(step)
        self._undone.clear()

    @contextmanager
    def together(self, also: Step) -> Iterator[None]:
        """Does this after the block, and joins it to the step that the block took, if it took one."""
        count = len(self._done)
        yield
        also.redo()
        if self._done[count:]:
            name, undo, redo = self._done[-1]
            self._done[-1] = Step(name, lambda: (undo(), also.undo()), lambda: (redo(), also.redo()))

    def undo(self) -> str:
        if not self._done:
            return "There is nothing to undo here."
        self._done[-1].undo()
        self._undone.append(self._done.pop())
        return f"Undone: {self._undone[-1].name}."

    def redo(self) -> str:
        if not self._undone:
            return "There is nothing to redo here."
        self._undone[-1].redo()
        self._done.append(self._undone.pop())
        return f"Redone: {self._done[-1].name}."
