"""Stores index values from anywhere in the window: the same checks, the same questions, and one undo."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from pvc_desktop.checking.values import Change
from pvc_desktop.notation.numbers import grouped
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.undo import History, Step
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.wording.sources import TYPED
from pvc_desktop.workflows.indices import indices


def store_changes(session: Session, changes: list[Change], name: str, history: History | None = None) -> None:
    def store(steps: list[Change]) -> None:
        indices.store(session.books, steps)
        session.refresh()

    if changes:
        (history or session.index_history).do(
            Step(name, lambda: store([c.reversed() for c in changes]), lambda: store(changes))
        )


def _history_at(widget: QWidget | None) -> History | None:
    """Undo acts on the page that is showing, so a value is undone where it was typed."""
    while widget is not None and not isinstance(widget, Page):
        widget = widget.parentWidget()
    return widget.history if widget else None


def store_typed(parent: QWidget, session: Session, cells: Mapping[Key, str], source: str = TYPED) -> bool:
    """False if the user thinks better of a doubtful value. A faulty one is refused."""
    proposal = indices.propose_typed(session.books, cells, source)
    review = proposal.review
    review.faults.refuse()
    questions = [*map(str, review.questions), *filter(None, [proposal.supplementary_note])]
    if questions and not confirm(parent, "\n".join(questions), "Go ahead"):
        return False
    first = next(iter(cells), None)
    name = f"{first.series} for {first.month}" if first and len(cells) == 1 else "cells"
    store_changes(session, review.changes, name, _history_at(parent))
    cleared = sum(change.after is None for change in review.changes)
    done = "Stored." if review.changes else "No change."
    if cleared:
        done = f"Stored {len(review.changes) - cleared}, cleared {cleared}."
    session.say(" ".join([done, *(f"Check: {warning.text}" for warning in review.warnings[:2])]))
    return True


def as_typed(value: Value | None, places: int = 0) -> str:
    """A stored value, in the form in which it can be typed again."""
    if value is None:
        return ""
    return grouped(value.number, places) + (" P" if value.provisional else "")
