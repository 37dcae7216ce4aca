"""The conditions that a clause's text sets, with a tick for each that a contract can take."""

from collections.abc import Sequence
from dataclasses import asdict

from PySide6.QtWidgets import QCheckBox, QWidget

from pvc_desktop.pricing.terms import Terms
from pvc_desktop.reading.clause_text.draft import Condition
from pvc_desktop.ui.kit.widgets import Label, Note, column, scrolling
from pvc_desktop.workflows.clauses.conditions import in_words

_TALLEST = 250


class ConditionsPanel(QWidget):
    """`terms` are those of the contract that the text is read for, if there is one."""

    def __init__(self, conditions: Sequence[Condition], terms: Terms | None) -> None:
        super().__init__()
        self.ticks: dict[Condition, QCheckBox] = {}
        # Those that would change something come first, so that no tick is out of sight.
        present = asdict(terms or Terms())
        ordered = sorted(conditions, key=lambda each: (not each.key, present.get(each.key or "") == each.value))
        parts = [column(*self._heading(each, terms), Note(f"“{each.text}”"), gap=0) for each in ordered]
        advice = "Ticked terms go into this contract." if terms else "Set these on the contract's Terms tab."
        listing = scrolling(column(*parts, None, gap=6))
        heading = Label("Its other conditions", "name")
        self.setLayout(column(heading, Note(advice if any(c.key for c in conditions) else ""), listing, gap=3))
        self.setFixedHeight(min(_TALLEST, 50 + 70 * len(conditions)))
        if not conditions:
            self.hide()

    def _heading(self, condition: Condition, terms: Terms | None) -> list[QWidget]:
        if condition.key is None:
            return [Note("Not used in the variation", "warning")]
        words = in_words(condition.key, condition.value)
        if terms is None:
            return [Note(words, "")]
        present = getattr(terms, condition.key)
        if present == condition.value:
            return [Note(f"{words}, as the contract already has it", "")]
        tick = self.ticks[condition] = QCheckBox(words)
        # What the user has set is not replaced unless they tick it.
        tick.setChecked(present == getattr(Terms(), condition.key))
        return (
            [tick] if tick.isChecked() else [tick, Note(f"At present: {in_words(condition.key, present)}", "warning")]
        )

    @property
    def ticked(self) -> list[Condition]:
        return [condition for condition, tick in self.ticks.items() if tick.isChecked()]
