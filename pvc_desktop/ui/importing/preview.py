"""Shows a sheet, what each column was taken for and what would change, before anything is stored."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QWidget

from pvc_desktop.errors import readable
from pvc_desktop.ui.importing.sheet_view import SheetView
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.listing import ListView
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.widgets import (
    Choice,
    Label,
    Note,
    Placeable,
    Slot,
    column,
    follow_in_tab_order,
    grow,
    row,
    scrolling,
)

_MOST_FINDINGS = 200


class Match(NamedTuple):
    """Something in the sheet, a few words on it, and what it may be and is taken for."""

    name: str
    detail: str
    offered: Mapping[str, str]
    key: str


class Matches(Slot):
    """A list beside each name. `picked` is told the name and the key that the user chose.

    Names that are whole sentences are `stacked` over their lists.
    """

    def __init__(self, title: str, picked: Callable[[str, str], None], stacked: bool = False) -> None:
        super().__init__()
        self._title, self._picked, self._stacked = title, picked, stacked
        self._shown: list[tuple[str, str]] = []
        self.choices: dict[str, Choice] = {}

    def show_matches(self, matches: Sequence[Match]) -> None:
        """The lists are only made anew for other names, so that the one in use keeps the focus."""
        if (shown := [(match.name, match.detail) for match in matches]) != self._shown:
            self._shown = shown
            self._build(matches)
        for match in matches:
            self.choices[match.name].offer(match.offered)
            self.choices[match.name].pick(match.key)
        self.setVisible(bool(matches))

    def _build(self, matches: Sequence[Match]) -> None:
        grid = QGridLayout()
        self.choices.clear()
        for at, match in enumerate(matches):
            choice = self.choices[match.name] = Choice(f"{self._title}: {match.name}", match.offered)
            choice.activated.connect(partial(self._activated, match.name))
            if self._stacked:
                grid.addLayout(column(Note(match.name, ""), choice, gap=4), at, 0, 1, 2)
            else:
                grid.addLayout(column(Note(match.name, ""), Note(match.detail), gap=0), at, 0)
                grid.addWidget(choice, at, 1)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        grid.setVerticalSpacing(4)
        self.renew(column(Note(self._title, "heading"), grid))
        follow_in_tab_order(self)

    def _activated(self, name: str, _at: int) -> None:
        attempt(self.window(), lambda: self._picked(name, self.choices[name].key))


class Preview(Dialog):
    """Subclasses call `lay_out`, and fill the parts in again whenever a heading is matched."""

    def __init__(self, parent: QWidget, name: str, matching: str, lines: ListView[Any]) -> None:
        super().__init__(parent, f"Import {name}", "&Import")
        self.headings = Matches(matching, self.match)
        self.choices = self.headings.choices
        self.sheet, self.lines = SheetView(), lines
        self.summary = Label(look="heading")
        self.findings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.findings.setAccessibleName("Findings")

    def lay_out(
        self,
        questions: Sequence[Placeable] = (),
        matches: Sequence[Placeable] = (),
        last: Sequence[Placeable] = (),
        source: QWidget | None = None,
        beside_summary: Sequence[Placeable] = (),
    ) -> None:
        """`questions` go above the headings, other `matches` scroll with them, and `last` goes under the findings.

        `source` stands in place of the sheet.
        """
        lists = column(*matches, self.headings, None, gap=14)
        lists.setContentsMargins(0, 0, 6, 0)
        left = column(*questions, grow(scrolling(lists)))
        right = column(
            grow(source or self.sheet, 4),
            row(grow(self.summary), *beside_summary),
            grow(self.lines, 3),
            grow(self.findings, 3),
            *last,
        )
        self.arrange(grow(row(grow(left, 1), grow(right, 2), gap=16)), width=1280, height=690)

    def match(self, heading: str, key: str) -> None:
        raise NotImplementedError

    def show_findings(
        self,
        faults: Sequence[object],
        warnings: Sequence[object],
        notes: Sequence[object],
        doubts: Sequence[object] = (),
    ) -> None:
        groups = {"Cannot be imported": faults, "Doubtful": doubts, "Worth a look": warnings, "Notes": notes}
        self.findings.setPlainText("\n\n".join(_listed(title, lines) for title, lines in groups.items() if lines))
        self.findings.setVisible(any(groups.values()))


def _listed(title: str, lines: Sequence[object]) -> str:
    return "\n• ".join([title, *readable(lines, _MOST_FINDINGS)])
