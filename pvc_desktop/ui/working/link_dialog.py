"""Sets one link: its successor, its factor and the month it starts from."""

from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtWidgets import QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.formats.fields import reading
from pvc_desktop.formats.options import link_data, read_link
from pvc_desktop.notation.months import show_financial_year
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.crossing import computed_factor, shared_years, suggest_link
from pvc_desktop.pricing.links import Link, check_links
from pvc_desktop.pricing.series import Series
from pvc_desktop.ui.indices.series_dialogs import ask_own_series, ask_wpi_row
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.form import as_texts
from pvc_desktop.ui.kit.widgets import Note, button, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.choices import series_choices


class LinkDialog(Dialog):
    link: Link

    def __init__(
        self, parent: QWidget, session: Session, others: Sequence[Link], link: Link | None = None, series: str = ""
    ) -> None:
        super().__init__(parent, "Link a series to its successor", "Use this link")
        self._session, self._others = session, others
        self._factors: dict[str, str] = {}
        form, choices = self.form, series_choices(session.library, "Choose a series")
        self.arrange(
            Note("From the month below, the old series is read as its successor × the factor.", ""),
            form.choice("series", "Series that has ended", choices),
            form.choice("successor", "Successor", choices),
            row(
                button("Adopt a row of a WPI file…", lambda: self._add_successor(ask_wpi_row(self, session)), "link"),
                button("Make a series…", lambda: self._add_successor(ask_own_series(self, session)), "link"),
                None,
            ),
            row(grow(form.choice("basis", "Factor from", {}), 3), grow(form.line("factor", "Factor"), 2)),
            row(
                grow(form.line("from", "From the month", kind="month")),
                grow(form.line("places", "Round linked values to", example="not rounded", hint="Decimal places")),
            ),
            Note("In a ratio whose base month is linked too, the factor cancels out, and 1 will do."),
            width=520,
        )
        form.fill(as_texts(link_data(link)) if link else {"series": series})
        self._old, self._new = (link.series, link.successor) if link else ("", "")
        self._offer_factors()
        if link:
            self._match_basis(show_financial_year(link.computed_over) if link.computed_over else "official")
        self._basis = form["basis"].text
        form.edited.connect(self._edited)
        self._edited()

    def _add_successor(self, series: Series | None) -> None:
        if series:
            self.form["successor"].offer(series_choices(self._session.library, "Choose a series"))
            self.form.fill({"successor": series.id})
            self._edited()
            self.form["factor"].setFocus()

    def _offer_factors(self) -> None:
        values, old, new = self._session.snapshot.values, self._old, self._new
        series = self._session.library.series.get(old)
        self._factors, words = {}, {}
        if series and series.official_factor and series.successor == new:
            self._factors["official"], words["official"] = plain(series.official_factor), "The official factor"
        for year in shared_years(old, new, values):
            name = show_financial_year(year)
            self._factors[name], words[name] = plain(computed_factor(old, new, year, values)), f"Computed over {name}"
        self.form["basis"].offer({"": "My own factor"} | words)

    def _match_basis(self, basis: str) -> None:
        self.form.fill({"basis": basis if self._factors.get(basis) == self.form["factor"].text else ""})

    def _edited(self) -> None:
        form = self.form
        series = self._session.library.series.get(form["series"].text)
        if series and series.id != self._old:
            start = series.last_month.plus(1).iso if series.last_month else ""
            form.fill({"successor": series.successor, "from": start})
        if (form["series"].text, form["successor"].text) != (self._old, self._new):
            self._old, self._new = form["series"].text, form["successor"].text
            self._offer_factors()
            form.fill({"basis": "", "factor": ""})
            with suppress(Refused):
                if series and series.successor == self._new:
                    year = suggest_link(series, self._session.snapshot.values).computed_over
                    basis = show_financial_year(year) if year else "official"
                    form.fill({"basis": basis, "factor": self._factors[basis]})
        elif form["basis"].text not in (self._basis, ""):
            form.fill({"factor": self._factors[form["basis"].text]})
        self._match_basis(form["basis"].text)
        self._basis = form["basis"].text

    def finish(self) -> None:
        data = self.form.data()
        if (basis := data.pop("basis", "official")) != "official":
            data["computed_over"] = basis
        with reading(data) as fields:
            link = read_link(fields)
        try:
            check_links([*self._others, link], self._session.library)
        except Refused as refusal:
            raise Refused(*(fault.text for fault in refusal.faults)) from None
        self.link = link
