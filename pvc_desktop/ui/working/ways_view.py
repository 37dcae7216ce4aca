"""Says that a series has ended, and offers a link and a changeover side by side."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from pvc_desktop.notation.numbers import rupees
from pvc_desktop.pricing.crossing import Way
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.working import distinct
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.value_entry import ValueEntry
from pvc_desktop.wording import explain


class _WayCard(QFrame):
    def __init__(self, view: "WaysView", action: str, unavailable: str) -> None:
        super().__init__()
        self.setObjectName("card")
        self._unavailable = unavailable
        self.way: Way | None = None
        self.name, self.amount, self.text = Label(look="heading"), Label(look="figure"), Note()
        self.adopt = button(action, lambda: view.adopted.emit(self.way.contract if self.way else None), "primary")
        self.buttons = row(self.adopt, None)
        self.setLayout(column(row(self.name, None, self.amount), self.text, None, self.buttons, gap=6, margin=12))

    def fill(self, way: Way, text: str, priced: bool) -> None:
        self.way = way
        self.name.setText(way.name)
        if way.unit and way.unit.payable is not None:
            mark = " (P)" if way.unit.provisional else ""
            self.amount.setText(rupees(way.unit.payable) + mark if priced else "")
        else:
            self.amount.setText("Needs values" if way.contract else self._unavailable)
        self.text.say(text)
        self.adopt.setEnabled(way.contract is not None)


class WaysView(QFrame):
    adopted = Signal(object)
    own_link_wanted = Signal(str)
    refused = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("caution")
        self._session = session
        self._ended = ""
        self.text = Note(look="")
        self.link = _WayCard(self, "Use the link", "Needs a factor")
        self.changeover = _WayCard(self, "Use the changeover", "Not possible")
        self.own = button("", lambda: self.own_link_wanted.emit(self._ended), "link")
        self.link.buttons.addWidget(self.own)
        self.wanted: list[tuple[Note, ValueEntry]] = []
        self._rows = column(gap=4)
        self.setLayout(column(self.text, row(grow(self.link), grow(self.changeover)), self._rows, margin=12))

    def fill(self, missing: Sequence[Reading], ways: tuple[Way, Way], priced: bool) -> None:
        ended = (reading.published for reading in missing if reading.ended)
        self._ended = min(ended, key=lambda series: (bool(series.successor), bool(series.official_factor))).id
        by_link, _ = ways
        self.own.setText("Another factor…" if by_link.contract else "Set the link…")
        sentences = explain.ended(missing, self._session.library, ids=False)
        self.text.say("\n".join([*sentences, "Choose the way across that the purchaser agrees to. It is printed."]))
        for view, way in zip((self.link, self.changeover), ways, strict=True):
            view.fill(way, explain.way_across(way, self._session.library), priced)
        in_table = {reading.key for reading in missing}
        further = distinct(
            r for way in ways if way.unit for r in way.unit.missing if r.key not in in_table and not r.ended
        )
        while len(self.wanted) < len(further):
            note, entry = Note(look=""), ValueEntry(self._session)
            entry.refused.connect(self.refused)
            self._rows.addLayout(row(entry, grow(note)))
            self.wanted.append((note, entry))
        for number, (note, entry) in enumerate(self.wanted):
            reading = further[number] if number < len(further) else None
            note.say(explain.wanted(reading) if reading else "")
            entry.ask_for(reading)
