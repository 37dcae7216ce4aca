"""One term's fields in the clause editor."""

import re
from collections.abc import Iterator, Mapping

from PySide6.QtWidgets import QWidget

from pvc_desktop.formats.fields import Data
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.form import Form, as_texts
from pvc_desktop.ui.kit.widgets import Action, Label, button, grow, row
from pvc_desktop.ui.working.choices import series_choices

NEW_SERIES = "+"
WIDTHS = {"symbol": 70, "series": 0, "weight": 76, "base_lag": 92, "lag": 96, "circular_lag": 84}
_MONTHS_WIDTH, _GAP = 140, 6
_LAGS = ("base_lag", "lag")
_IN_WORDS = {"lag": ("mean", "quarter"), "weight": ("per_item", "per item")}
_QUARTER = re.compile(r"\s*(quarter(ly|'s)?( mean)?|mean)\s*", re.IGNORECASE)
_IN_DAYS = re.compile(r"\s*(\S+?)\s*d(ays?)?\s*", re.IGNORECASE)
_IN_MONTHS = re.compile(r"\s*m(onths?)?\s*$", re.IGNORECASE)


def in_columns(parts: Mapping[str, QWidget]) -> Iterator[QWidget]:
    """Gives each field, or its title, the width of its column. A width of 0 takes the spare room."""
    for key, part in parts.items():
        if WIDTHS[key]:
            part.setFixedWidth(WIDTHS[key])
        else:
            grow(part)
        yield part


class TermRow(QWidget):
    """`extras` are the term's rarer keys, set under More and otherwise kept as they came."""

    offered: Series | None = None
    """A series that does not exist yet, and is made if the clause is saved with it."""

    def __init__(self, library: Library, term: Data, remove: Action) -> None:
        super().__init__()
        self.form = form = Form(self)
        self.extras = {
            key: value for key, value in term.items() if key.removesuffix("_days") not in (*WIDTHS, "mean", "per_item")
        }
        self.months = Label(look="muted")
        self.months.setFixedWidth(_MONTHS_WIDTH)
        form.line("symbol", "Symbol")
        form.choice("series", "Series", {})
        form.line("weight", "Weight")
        form.line("base_lag", "Lag at the base date", example="1 or 30 days")
        form.line("lag", "Lag at delivery", example="1 or 30 days")
        form.line("circular_lag", "Lag in the circular", example="not in it")
        for field in form.fields.values():
            field.name.hide()
        self.more, self._delete = button("More…", self._edit_more, "link"), button("Remove", remove, "link")
        self.setLayout(row(*in_columns(form.fields), self.months, self.more, self._delete, gap=_GAP))
        self.offer(library)
        form.fill(as_texts(term) | {key: f"{term[f'{key}_days']} days" for key in _LAGS if f"{key}_days" in term})
        form.fill({key: words for key, (flag, words) in _IN_WORDS.items() if flag in term})

    def width_after_fields(self) -> int:
        return _MONTHS_WIDTH + sum(_GAP + link.sizeHint().width() for link in (self.more, self._delete))

    def offer(self, library: Library) -> None:
        self._library = library
        if "basket" in self.extras:
            self.form["series"].offer({"": f"A basket of {', '.join(self.extras['basket'])}"})
        else:
            new = {self.offered.id: f"New: {self.offered.name}"} if self.offered else {}  # The library's name wins.
            first = {"": "Choose a series", **new, NEW_SERIES: "A new series…"}
            self.form["series"].offer(first | series_choices(library))

    @property
    def blank(self) -> bool:
        return not any(self.form[key].text.strip() for key in ("symbol", "series", "weight"))

    def data(self) -> Data:
        data = self.form.data()
        if _QUARTER.fullmatch(data.get("lag", "")):
            del data["lag"]
            data["mean"] = "quarter"
        if "item" in data.get("weight", "").lower():
            del data["weight"]
            data["per_item"] = True
        for key in _LAGS:
            if days := _IN_DAYS.fullmatch(data.get(key, "")):
                del data[key]
                data[f"{key}_days"] = days[1]
            elif key in data:
                data[key] = _IN_MONTHS.sub("", data[key])
        return data | self.extras

    def _edit_more(self) -> None:
        dialog = MoreDialog(self, self._library, self.form["symbol"].text, self.extras)
        if dialog.run():
            self.extras = dialog.extras
            self.form.edited.emit()


class MoreDialog(Dialog):
    def __init__(self, parent: QWidget, library: Library, symbol: str, extras: Data) -> None:
        super().__init__(parent, f"More about {symbol or 'this term'}", "Keep")
        self.extras, form = dict(extras), self.form
        # There is always an empty list for one more, and at least two lists.
        choices = [*extras["choices"], ""] if extras.get("choices") else ["", ""]
        others = series_choices(library, "Nothing else")
        swaps = [
            form.choice(f"choices.{n}", "Or for" if n else "A contract may swap it for", others)
            for n in range(len(choices))
        ]
        self.arrange(
            form.choice(
                "follows", "Its month follows the date of", {"delivery": "Delivery", "installation": "Installation"}
            ),
            form.check("optional", "A contract may leave it out"),
            form.line("without_label", "Words for leaving it out", example="such as Supplied without oil"),
            *swaps,
        )
        for swap in swaps:
            swap.use("basket" not in extras)
        form.fill(as_texts(extras) | {f"choices.{n}": name for n, name in enumerate(choices)})

    def finish(self) -> None:
        data = self.form.data()
        if "choices" in data:
            data["choices"] = list(dict.fromkeys(data["choices"].values()))
        edited = ("follows", "optional", "without_label", "choices")
        self.extras = {key: value for key, value in self.extras.items() if key not in edited} | data
