"""Lists of the links and changeovers in force, each to be edited or removed."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.pricing.clause import Changeover, Options
from pvc_desktop.pricing.links import Link
from pvc_desktop.pricing.recipe import recipes
from pvc_desktop.ui.kit.widgets import Note, Slot, button, column, follow_in_tab_order, row
from pvc_desktop.ui.session import Session
from pvc_desktop.wording.explain import new_stage
from pvc_desktop.wording.terms import link_in_words

T = TypeVar("T")


class _Entries(QWidget, Generic[T]):
    edited = Signal()

    def __init__(self, session: Session, adding: str) -> None:
        super().__init__()
        self._session = session
        self.entries: tuple[T, ...] = ()
        self._slot = Slot()
        self.add = button(adding, lambda: self._edit(len(self.entries)), "link")
        self.setLayout(column(self._slot, row(self.add, None), gap=2))

    def describe(self, entry: T) -> str:
        raise NotImplementedError

    def ask(self, at: int, old: T | None) -> T | None:
        """The entry to stand at this place, instead of `old` if there is one. None if the user backs out."""
        raise NotImplementedError

    def show_entries(self, entries: Sequence[T]) -> None:
        if tuple(entries) != self.entries:
            self.entries = tuple(entries)
            rows = column(gap=0)
            for at, entry in enumerate(entries):
                edit, remove = partial(self._edit, at), partial(self._replace, at, ())
                rows.addWidget(Note(self.describe(entry)))
                rows.addLayout(row(button("Edit…", edit, "link"), button("Remove", remove, "link"), None))
            self._slot.renew(rows)
            follow_in_tab_order(self)

    def _replace(self, at: int, new: tuple[T, ...]) -> None:
        self.show_entries((*self.entries[:at], *new, *self.entries[at + 1 :]))
        self.edited.emit()

    def _edit(self, at: int) -> None:
        old = self.entries[at] if at < len(self.entries) else None
        if entry := self.ask(at, old):
            self._replace(at, (entry,))


class Links(_Entries[Link]):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Add a link…")

    def describe(self, entry: Link) -> str:
        return link_in_words(entry, self._session.library)

    def ask(self, at: int, old: Link | None) -> Link | None:
        from pvc_desktop.ui.working.link_dialog import LinkDialog

        others = (*self.entries[:at], *self.entries[at + 1 :])
        dialog = LinkDialog(self, self._session, others, old)
        return dialog.link if dialog.run() else None


class Changeovers(_Entries[Changeover]):
    """`first_stage` gives the clause, its options, and whether it changes over by itself."""

    def __init__(self, session: Session, first_stage: Callable[[], tuple[str, Options, bool]]) -> None:
        super().__init__(session, "Add a changeover…")
        self._first_stage = first_stage

    def describe(self, entry: Changeover) -> str:
        return new_stage(entry, self._session.library)

    def ask(self, at: int, old: Changeover | None) -> Changeover | None:
        from pvc_desktop.ui.working.changeover_dialog import ChangeoverDialog

        clause, options, automatic = self._first_stage()
        library = self._session.library

        def check(changeover: Changeover) -> None:
            try:
                recipes(library, clause, options, (*self.entries[:at], changeover, *self.entries[at + 1 :]), automatic)
            except Refused as refusal:
                raise Refused(*(fault.text for fault in refusal.faults)) from None

        earlier = recipes(library, clause, options, self.entries[:at], automatic)[-1].clause
        dialog = ChangeoverDialog(self, self._session, [earlier], check, old)
        return dialog.changeover if dialog.run() else None
