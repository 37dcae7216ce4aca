"""The list of contracts, with what is to claim, claimed and unpaid, and the next thing to do for each."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QCheckBox, QWidget

from pvc_desktop.notation.numbers import ZERO, money
from pvc_desktop.notation.words import joined
from pvc_desktop.ui.kit.grid import Role
from pvc_desktop.ui.kit.listing import ListColumn, ListModel, ListView
from pvc_desktop.ui.kit.theme import colours
from pvc_desktop.ui.kit.widgets import Action, Label, Note, button, card, column, grow, matches, row, search_box
from pvc_desktop.ui.survey import Survey
from pvc_desktop.workflows.database.listings import Listing

if TYPE_CHECKING:
    from pvc_desktop.workflows.contracts.next_steps import NextStep

_FIGURES = {"To claim": "before GST", "Claimed": "before GST", "Unpaid": "with GST"}


def welcome(start: Action, one_price: Action, sample: Action) -> QWidget:
    """What an empty program offers."""
    ways = (
        ("&Start an order…", start, "Give its bill of quantities, clause, register and prices, and get the statement."),
        ("Work out &one price", one_price, "Choose a clause, and type a price and two dates. No contract is needed."),
        ("&Try the sample", sample, "Look around a made-up order. It is kept apart from your own books."),
    )
    buttons = [button(text, action, "primary" if action is start else "") for text, action, _ in ways]
    cards = (grow(card(each, Note(about, ""), None, gap=12)) for each, (*_, about) in zip(buttons, ways, strict=True))
    screen = QWidget()
    screen.setLayout(column(None, Label("Price variation claims", "amount"), row(*cards, gap=16), None, None, gap=18))
    screen.setContentsMargins(48, 16, 48, 16)
    screen.setFocusProxy(buttons[0])
    return screen


class _Rows(ListModel[Listing]):
    """The last column is a link, where there is something to do."""

    def __init__(self, columns: list[ListColumn[Listing]], is_link: Callable[[Listing], bool]) -> None:
        super().__init__(columns)
        self._is_link = is_link

    def cell(self, row: int, column: int, role: int) -> Any:
        is_style = role in (Role.ForegroundRole, Role.FontRole)
        if is_style and column == len(self.columns) - 1 and self._is_link(self.things[row]):
            font = QFont()
            font.setUnderline(True)
            return font if role == Role.FontRole else QColor(colours().accent)
        return super().cell(row, column, role)


class Home(QWidget):
    """The totals are of the contracts that are shown, and wait until each of those is priced."""

    step_wanted = Signal()

    def __init__(self, survey: Survey, start: Action) -> None:
        super().__init__()
        self._survey = survey
        self.listings: list[Listing] = []
        self.search, self.archived = (
            search_box("Search by number, title or purchaser", self.fill),
            QCheckBox("Show archived"),
        )
        self.archived.toggled.connect(self.fill)
        columns: list[ListColumn[Listing]] = [
            ListColumn("Number", lambda c: c.number, 110),
            ListColumn("Purchaser and title", lambda c: joined(c.purchaser, c.title, by=" · ")),
            *(ListColumn(f"{name} ₹", partial(self._figure, name), 104, right=True) for name in _FIGURES),
            ListColumn("Next", self._next_words, 200),
        ]
        model = _Rows(columns, lambda listing: bool((step := self.next_step(listing)) and step.place))
        self.list = ListView("Contracts", model, lambda c: c.id, "No contract matches.")
        self.totals = {name: Label(look="figure") for name in _FIGURES}
        figures = (column(Label(f"{n} ₹, {_FIGURES[n]}", "muted"), each, gap=0) for n, each in self.totals.items())
        self.buttons = row()
        self.setLayout(
            column(
                row(Label("Contracts", "title"), None, *figures, button("&Start an order…", start, "primary"), gap=28),
                row(grow(self.search), self.archived),
                self.list,
                row(self.buttons, None, Label("Each month, drop the register and the prices here.", "muted")),
                margin=16,
                gap=10,
            )
        )
        self.setFocusProxy(self.search)
        self.list.clicked.connect(self._clicked)

    def next_step(self, listing: Listing) -> "NextStep | None":
        return self._survey.next_steps[listing.id] if listing.id in self._survey.balances else None

    def _next_words(self, listing: Listing) -> str:
        step = self.next_step(listing)
        return joined("Archived." if listing.archived else "", step.words if step else "…")

    def _figure(self, name: str, listing: Listing) -> Decimal | None:
        if (balance := self._survey.balances.get(listing.id)) is None:
            return None
        unpaid = self._survey.unpaid.get(listing.id, ZERO)
        return {"To claim": balance.to_claim, "Claimed": balance.claimed, "Unpaid": unpaid}[name]

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == len(self.list.rows.columns) - 1:
            self.step_wanted.emit()

    def fill(self) -> None:
        listed = (c for c in self.listings if self.archived.isChecked() or not c.archived)
        shown = [c for c in listed if matches(self.search, c.number, c.title, c.purchaser)]
        self.list.show_things(shown)
        for name, label in self.totals.items():
            amounts = [self._figure(name, listing) for listing in shown]
            label.setText("…" if None in amounts else money(sum(filter(None, amounts), ZERO)))
