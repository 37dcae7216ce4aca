"""The Calculate page: one price, at once, with no contract to set up."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from pvc_desktop.checking.used_values import value_doubts
from pvc_desktop.errors import Fault, Faults, Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.formats.fields import REQUIRED, reading
from pvc_desktop.formats.options import changeover_data, link_data, read_changeover, read_link, read_options
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.calculation import Calculation, calculate
from pvc_desktop.pricing.clause import KINDS, Clause, Options
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.links import Lookup, check_links
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.recipe import as_written
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.file_dialogs import save_document
from pvc_desktop.ui.kit.form import Form
from pvc_desktop.ui.kit.messages import confirm
from pvc_desktop.ui.kit.undo import History
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, command, grow, holder, row, scrolling
from pvc_desktop.ui.page import Page
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.clause_choice import ClauseChoice
from pvc_desktop.ui.working.crossings import Changeovers, Links
from pvc_desktop.ui.working.options_form import OptionsForm
from pvc_desktop.ui.working.panel import WorkingPanel
from pvc_desktop.wording.dates import dates_note
from pvc_desktop.workflows.database import sample

# Lets the months resolve before a price is typed. No amount is shown from it.
_NO_PRICE_YET = Decimal(10**12)


class CalculatePage(Page):
    _calculation: Calculation

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = form = Form(self)
        self.options = OptionsForm()
        self._clauses = ClauseChoice(session, "Clause", {"": "Choose the contract's clause"})
        self.links, self.changeovers = Links(session), Changeovers(session, self._first_stage)
        self._clause: Clause | None = None
        self._price: LotPrice | None = None
        self._reason = Note()
        self.print_button = button("&Print", self._print)
        self.export_button = button("E&xport PDF", self._export, "primary")
        self.save_button = button("Save as a &contract", self._save_as_contract)
        self.panel = WorkingPanel(session, self.print_button, self.export_button)
        welcome = "There are no index values yet. Import the published files, or type each as it is asked for."
        self._welcome = holder(
            row(
                grow(Note(welcome, "")),
                button("Import index files…", lambda: session.go("Indices", "import")),
                margin=12,
            ),
            "card",
        )
        fields = column(
            Label("Calculate", "title"),
            form.chooser("clause", self._clauses),
            form.line("price", "Quoted price", kind="money", example="₹, before GST"),
            *(form.line(key, "", kind="date") for key in ("base_date", "notified", "due")),
            form.line("installation_notified", "Installation notified complete", kind="date"),
            form.line("installation_due", "Contracted installation (optional)", kind="date"),
            self._reason,
            self.options,
            column(self.links, self.changeovers, gap=0),
            row(self.save_button, None, button("Clear", self._clear)),
            None,
            gap=10,
        )
        fields.setContentsMargins(0, 0, 8, 0)
        left = scrolling(fields)
        left.setFixedWidth(296)
        self.setLayout(row(left, grow(column(self._welcome, grow(self.panel), gap=10)), gap=8, margin=16))
        self.setFocusProxy(form["clause"])
        command(self, "Print", self.print_button.click, "Ctrl+P")
        command(self, "Export PDF", self.export_button.click, "Ctrl+E")
        self.panel.crossed.connect(self._adopt)
        for signal in (form.edited, self.options.form.edited, self.links.edited, self.changeovers.edited):
            signal.connect(self._recalculate)
        self._restore()

    @property
    def history(self) -> History:
        return self.session.index_history

    def _restore(self) -> None:
        draft = self.session.draft("calculate") or {}
        self.form.fill(draft.get("form") or (sample.sample_calculation() if self.session.is_sample else {}))
        self._fit_clause()
        self.options.fill(draft.get("options", {}))
        with suppress(Refused):
            with reading(from_json(draft.get("crossings", "{}"))) as fields:
                links = [read_link(each) for each in fields.tables("link")]
                changeovers = [read_changeover(each) for each in fields.tables("changeover")]
            check_links(links, self.session.library)
            self.links.show_entries(links)
            self.changeovers.show_entries(changeovers)

    def _keep(self) -> None:
        crossings = {
            "link": [link_data(link) for link in self.links.entries],
            "changeover": [changeover_data(changeover) for changeover in self.changeovers.entries],
        }
        texts = {"form": self.form.texts(), "options": self.options.form.texts(), "crossings": to_json(crossings)}
        self.session.keep_draft("calculate", texts)

    def reload(self) -> None:
        self._clauses.offer_all()
        self._welcome.setVisible(not self.session.snapshot.values)
        self._recalculate()

    def present(self, subject: object) -> None:
        self.form.fill({"clause": str(subject)})
        self._recalculate()
        self.form["price"].setFocus()

    def _clear(self) -> None:
        self.form.fill({}, clearing=True)
        self.links.show_entries(())
        self._recalculate()
        self.setFocus()

    def _fit_clause(self) -> None:
        """Show only what the clause needs, in its own words."""
        form, before = self.form, self._clause
        self._clause = clause = self.session.library.clauses.get(form["clause"].text)
        if before and (clause is None or clause.id != before.id):
            self.changeovers.show_entries(())
        words = clause.words if clause else KINDS["supply"]
        form["clause"].hint.say(clause.reference if clause else "")
        form["price"].rename("Previous year's confirmed price" if clause and clause.renews else "Quoted price")
        form["base_date"].rename(words.base)
        form["notified"].rename(words.ready)
        form["due"].rename(f"{words.due} (optional)")
        form["due"].use(bool(words.due))
        for key in ("installation_notified", "installation_due"):
            form[key].use(clause is not None and clause.has_installation)
        self.options.set_clause(clause, self.session.library)
        self.changeovers.add.setEnabled(clause is not None)

    def _first_stage(self) -> tuple[str, Options, bool]:
        with reading(self.options.data()) as fields:
            return self.form["clause"].text, read_options(fields), True

    def _read(self) -> Calculation:
        with reading(self.form.data() | self.options.data()) as fields:
            need_if_shown = fields.need if self.form["installation_notified"].in_use else fields.get
            return Calculation(
                fields.need("clause", f.line, ""),
                fields.get("price", f.price, _NO_PRICE_YET),
                fields.need("base_date", f.day, date.min),
                fields.need("notified", f.day, date.min),
                fields.optional("due", f.day),
                need_if_shown("installation_notified", f.day, None),
                fields.optional("installation_due", f.day),
                read_options(fields),
                self.links.entries,
                self.changeovers.entries,
            )

    def _recalculate(self) -> None:
        self._fit_clause()
        self._keep()
        self._price = None
        faults = Faults()
        with faults.at():
            self._show(self._read())
        unplaced = self.options.show_faults(self.form.show_faults(faults, blanks_too=False))
        if faults:
            self._reason.say("")
            self.panel.show_nothing(self._advice(faults, unplaced), as_written(self._clause) if self._clause else None)
        self.save_button.setEnabled(self._price is not None)
        for each in (self.print_button, self.export_button):
            each.setEnabled(self._price is not None and self._price.due is not None)

    def _advice(self, faults: Faults, unplaced: list[Fault]) -> str:
        if self._clause is None:
            return "Choose the clause that the purchase order cites. One that is not listed can be read from its text."
        if unplaced:
            return "\n".join(fault.text for fault in unplaced)
        if any(fault.text != REQUIRED for fault in faults):
            return "There is no amount until the marked field is put right."
        return f"Still to fill in: {listed(self.form[fault.place].name.text().lower() for fault in faults)}."

    def _show(self, calculation: Calculation) -> None:
        def priced_as(contract: Contract) -> LotPrice:
            return calculate(contract, calculation.lot, self.session.library, self.session.snapshot.values)

        contract, priced = calculation.contract, bool(self.form["price"].text.strip())
        price = priced_as(contract)
        assert price.unit and self._clause
        self._reason.say(dates_note(price, self._clause.renews))
        doubts = value_doubts([price], Lookup(self.session.library, self.session.snapshot.values, contract.links))
        self.panel.show_unit(price.unit, contract, contract.items[0], lambda c: priced_as(c).unit, (), priced, doubts)
        self._calculation = calculation
        self._price = price if priced else None

    def _adopt(self, contract: Contract) -> None:
        self.links.show_entries(contract.links)
        self.changeovers.show_entries(contract.items[0].changeovers)
        self.options.set_options(contract.items[0].options)
        self._recalculate()

    def _pdf(self) -> bytes:
        from pvc_desktop.ui.statements.output import rendered
        from pvc_desktop.workflows.statements import exports

        assert self._price
        if self.panel.doubts.isVisible() and not confirm(self, self.panel.doubts.text(), "It is right"):
            raise Cancelled
        return rendered(self, exports.of_calculation(self.session.books, self._calculation.contract, self._price))

    def _export(self) -> None:
        save_document(self, self.session.say, f"Price variation {date.today()}", ".pdf", self._pdf())

    def _print(self) -> None:
        from pvc_desktop.ui.statements.output import PreviewDialog

        PreviewDialog(self, "Price variation calculation", self._pdf()).run()

    def _save_as_contract(self) -> None:
        self.session.go("Contracts", self._calculation)
