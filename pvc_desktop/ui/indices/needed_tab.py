"""Every index value that open lots still wait for, by circular, to be typed in."""

from itertools import groupby

from PySide6.QtWidgets import QWidget

from pvc_desktop.notation.numbers import grouped
from pvc_desktop.notation.words import counted
from pvc_desktop.pricing.links import Reading
from pvc_desktop.ui.kit.widgets import RIGHT, Label, Note, Slot, card, column, grow, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.value_entry import ValueEntry
from pvc_desktop.wording import explain

_MOST_SHOWN = 120


def _source(reading: Reading) -> tuple[str, str]:
    """The month to sort by, and the heading to list it under."""
    if reading.circular and reading.circular_month:
        return reading.circular_month.iso, f"The {reading.circular.title} circular of {reading.circular_month.long}"
    return "9999", "In no circular"


class NeededTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._listed: list[tuple[Reading, ValueEntry, Label]] = []
        self._slot = Slot()
        self.summary, self._problem = Note(look=""), Note(look="fault")
        layout = column(self.summary, self._problem, grow(scrolling(column(self._slot, None))))
        layout.setContentsMargins(0, 10, 0, 0)
        self.setLayout(layout)

    def reload(self) -> None:
        """While values are being typed, the list stays still and each stored one is shown in its place."""
        survey, values = self._session.survey, self._session.snapshot.values
        needed = sorted(survey.needed, key=lambda reading: (_source(reading), reading.key))[:_MOST_SHOWN]
        typing = any(entry.hasFocus() or entry.text() for _, entry, _ in self._listed if entry.key)
        if not typing and needed != [reading for reading, _, _ in self._listed]:
            self._build(needed)
        for reading, entry, stored in self._listed:
            value = values.get(reading.key)
            entry.ask_for(None if value else reading)
            stored.setText(grouped(value.number) if value else "")
            stored.setVisible(value is not None)
        ended = sum(any(r.ended for r in balance.missing) for balance in survey.balances.values())
        said = ["Type each value to store it; add P if it is provisional." if needed else "No lot waits for a value."]
        if len(survey.needed) > _MOST_SHOWN:
            said.append(f"These are the first {_MOST_SHOWN} of {len(survey.needed)}.")
        if ended:
            contracts = counted(ended, "contract")
            said.append(f"In {contracts} a series has ended: select the waiting lot there to cross it.")
        self.summary.say(" ".join(said))

    def _build(self, needed: list[Reading]) -> None:
        cards = self._slot.renew(column())
        self._listed = []
        for (_, title), readings in groupby(needed, _source):
            rows = []
            for reading in readings:
                entry, stored = ValueEntry(self._session), Label()
                stored.setFixedWidth(entry.width())
                stored.setAlignment(RIGHT)
                entry.refused.connect(self._problem.say)
                name = Label(f"{reading.published.title}, for {explain.when(reading)}")
                rows.append(row(entry, stored, name, None, gap=12))
                self._listed.append((reading, entry, stored))
            cards.addWidget(card(Label(title, "heading"), *rows, gap=5))
