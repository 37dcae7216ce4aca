"""The clauses under their publishers and families, with the user's own apart."""

from collections import defaultdict
from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from pvc_desktop.pricing.clause import Clause
from pvc_desktop.ui.kit.widgets import tip

_ID = Qt.ItemDataRole.UserRole


class GroupedList(QListWidget):
    """The arrow keys skip the headings. The chosen clause stays chosen when the list is shown again."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._clauses: dict[str, Clause] = {}
        self.setAccessibleName("Clauses")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(lambda: self.chosen.emit())

    @property
    def current(self) -> Clause | None:
        item = self.currentItem()
        return self._clauses.get(item.data(_ID)) if item else None

    def show_clauses(self, clauses: Iterable[Clause], choose: str | None = None) -> None:
        choose = choose or (self.current.id if self.current else None)
        self._clauses = {clause.id: clause for clause in clauses}
        groups: dict[str, list[Clause]] = defaultdict(list)
        for clause in self._clauses.values():
            groups[clause.group].append(clause)
        self.blockSignals(True)
        self.clear()
        items = {}
        for name in sorted(groups, key=lambda each: (not groups[each][0].own, each.casefold())):
            self._add_heading(name)
            for clause in groups[name]:
                items[clause.id] = item = self._add(f"   {clause.title}", 24)
                item.setData(_ID, clause.id)
                item.setToolTip(tip(clause.title))
        if items:
            self.setCurrentItem(items.get(choose or "") or next(iter(items.values())))
        else:
            self._add_heading("No clause matches.")
        self.blockSignals(False)
        self.chosen.emit()

    def _add(self, text: str, height: int) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setSizeHint(QSize(0, height))
        return item

    def _add_heading(self, text: str) -> None:
        item, font = self._add(text, 30), self.font()
        font.setBold(True)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
