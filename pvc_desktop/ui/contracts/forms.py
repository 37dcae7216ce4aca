"""The Details and Terms tabs, which are one form."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from datetime import date

from PySide6.QtWidgets import QLayout, QTabWidget, QWidget

from pvc_desktop.checking.repeats import twin_numbers
from pvc_desktop.formats.contract import GST_KINDS, contract_data, party_data
from pvc_desktop.formats.fields import Data
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import rupees, signed_rupees
from pvc_desktop.pricing.clause import Changeover
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.contracts.due_questions import has_earlier_dates, has_goods_and_work
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.contracts.totals import MOST_LOTS_AT_ONCE
from pvc_desktop.ui.kit.form import Form, as_texts
from pvc_desktop.ui.kit.messages import attempt
from pvc_desktop.ui.kit.slices import Slices
from pvc_desktop.ui.kit.widgets import Choice, Label, Note, button, card, column, grow, holder, row, scrolling
from pvc_desktop.ui.session import Session
from pvc_desktop.ui.working.crossings import Links
from pvc_desktop.wording.terms import base_reason, rounding_in_words, terms_in_words
from pvc_desktop.workflows.contracts import contracts
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.database.listings import listings

_LATE = {
    "clause": "The price at its due date, as the clause says",
    "lower": "The lower of the prices when due and when ready",
    "no-increase": "The lower price, and never an increase",
}
_COVERS = {"": "Choose…", "yes": "The goods, and the work billed by value", "no": "Only the goods"}
_READY = {"notice": "The date of notice, or else of despatch", "despatch": "Always the date of despatch"}


class ContractForms:
    def __init__(self, session: Session, tabs: QTabWidget) -> None:
        self._session = session
        self._open: OpenContract | None = None
        self.details, self.terms = QWidget(), QWidget()
        tabs.addTab(self.details, "&Details")
        tabs.addTab(self.terms, "&Terms")
        self.form = Form(self.details)
        self._slices = Slices(self.terms)
        self._purchasers = {party.name: party for party in contracts.purchasers(session.books)}
        self.earlier = Choice(
            "Earlier purchasers", {"": "Choose an earlier purchaser…"} | {n: n for n in self._purchasers}
        )
        self.earlier.activated.connect(self._take_purchaser)
        self._base, self.sentences, self.effect = Note(), Note(look=""), Note(look="heading")
        self.twin = Note(look="warning")
        self._listings = listings(session.books)
        self.links = Links(session)
        self.links.edited.connect(lambda: attempt(self.terms, self._save_links))
        self._for_all = button("Add a changeover for all items…", self._change_all_over, "link")
        self._crossings = card(
            Label("Series that have ended", "heading"),
            Note("A lot that needs a link or a changeover offers both. One item's changeovers are under Items."),
            self.links,
            row(self._for_all, None),
            gap=4,
        )
        self._lay_out_details()
        self._lay_out_terms()
        self._crossings.hide()
        self._fit_terms(None)

    def _lay_out_details(self) -> None:
        form = self.form
        order = card(
            Label("Purchase order", "heading"),
            row(grow(form.line("number", "Number"), 2), grow(form.line("order_date", "Dated", kind="date"))),
            self.twin,
            form.line("title", "Title"),
            row(
                grow(form.line("tender_due", "Tender due for submission", kind="date")),
                grow(form.line("tender_opened", "Tender opened", kind="date")),
            ),
            form.line("base_date", "Or an agreed base date", kind="date"),
            self._base,
            row(
                grow(form.line("due", "Delivery due by", kind="date")),
                grow(form.line("extended_to", "Extended to", kind="date")),
            ),
            form.choice("due_covers_work", "That date is for", _COVERS),
            form.check("extends_all", "The extension also moves earlier instalments and lots' own dates"),
            None,
        )
        purchaser = card(
            Label("Purchaser and tax", "heading"),
            self.earlier,
            form.line("purchaser.name", "Name"),
            form.area("purchaser.address", "Address"),
            form.line("purchaser.gstin", "GSTIN", example="optional"),
            row(
                grow(form.line("gst_percent", "GST rate, %", example="0 for an export")),
                grow(form.choice("gst_kind", "GST kind", GST_KINDS)),
            ),
            None,
        )
        self.earlier.setVisible(bool(self._purchasers))
        _two_columns(self.details, order, purchaser)

    def _lay_out_terms(self) -> None:
        form = self.form

        def percent(key: str, name: str, hint: str, usual: str = "none") -> QWidget:
            return form.line(f"terms.{key}", name, hint, example=usual)

        def pair(one: QWidget, other: QWidget) -> QLayout:
            return row(grow(one), grow(other))

        entry = card(
            pair(
                form.choice("terms.late_rule", "A late lot gets", _LATE),
                form.choice("terms.ready_on", "A lot is ready on", _READY),
            ),
            pair(
                percent("dead_band_percent", "Dead band, %", "Up to this much, either way, is nil."),
                form.choice(
                    "terms.dead_band_pays",
                    "Beyond it, pay",
                    {"whole": "The whole variation", "excess": "Only the excess"},
                ),
            ),
            pair(
                percent("ceiling_percent", "Ceiling, %", "The largest rise."),
                percent("floor_percent", "Floor, %", "The largest fall."),
            ),
            pair(
                percent("adjustable_percent", "Share that is payable, %", "90 where a 10% advance was taken.", "all"),
                form.line("terms.factor_places", "Round the factor P/P0 to", "Decimal places.", example="not rounded"),
            ),
            form.choice("terms.price_places", "Round unit prices to", {"2": "The paisa", "0": "The rupee"}),
            pair(
                form.line("terms.quarters_from", "Quarters run from", kind="month", example="after the base month"),
                form.line("terms.mean_places", "Round a quarter's mean to", "Decimal places.", example="not rounded"),
            ),
            form.check("one_clause", "Stay on the old clause, even after its revision takes effect"),
            None,
        )
        reading = card(Label("As the statement will put it", "heading"), self.sentences, self.effect)
        _two_columns(self.terms, entry, holder(column(reading, self._crossings, None)), 2)

    def attach(self, opened: OpenContract) -> None:
        self._open = opened
        self._crossings.show()

    def _take_purchaser(self) -> None:
        if party := self._purchasers.get(self.earlier.key):
            self.form.fill({f"purchaser.{key}": party_data(party).get(key, "") for key in ("name", "address", "gstin")})
            self.earlier.pick("")
            self.form.edited.emit()
            self.form.committed.emit()

    def texts_of(self, contract: Contract | None) -> dict[str, str]:
        if contract is None:
            return {}
        data = contract_data(replace(contract, items=()))
        texts = as_texts(data | {"terms": asdict(contract.terms)})
        texts |= {key: show_date(day) for key, day in data.items() if isinstance(day, date)}
        texts["due_covers_work"] = {None: "", True: "yes", False: "no"}[contract.covers_work]
        texts["one_clause"] = "" if contract.terms.automatic_changeover else "yes"
        return {key: texts.get(key, "") for key in self.form.fields}

    def unsaved_texts(self, stored: Contract | None) -> dict[str, str]:
        saved = self.texts_of(stored)
        return {key: text for key, text in self.form.texts().items() if text != saved.get(key)}

    def show_contract(self, contract: Contract, shown: Contract | None) -> None:
        """Only fields whose stored value has changed are refilled, so that typing in the others stays."""
        before = self.texts_of(shown)
        self.form.fill({key: text for key, text in self.texts_of(contract).items() if text != before.get(key)})
        self.links.show_entries(contract.links)
        self._for_all.setEnabled(bool(contract.items))
        self._fit_terms(contract)

    def _fit_terms(self, contract: Contract | None) -> None:
        """A term is shown where a clause of the contract has a use for it, or where it is set."""
        names = {item.clause for item in contract.items if item.clause} if contract else ()
        clauses = [self._session.library.clauses[name] for name in names]
        for key in ("terms.quarters_from", "terms.mean_places"):
            self.form[key].use(bool(self.form[key].text) or any(clause.has_means for clause in clauses))
        self.form["due_covers_work"].use(
            bool(contract and contract.due and (contract.covers_work is not None or has_goods_and_work(contract)))
        )
        has_others = bool(contract and self._open and has_earlier_dates(contract, self._open.ledger.lots))
        self.form["extends_all"].use(bool(contract and contract.extends_all) or has_others)
        self.form["one_clause"].use(bool(self.form["one_clause"].text) or any(clause.changeover for clause in clauses))

    def warn_of_twins(self, contract_id: int | None) -> None:
        others = (listing.number for listing in self._listings if listing.id != contract_id)
        self.twin.say(" ".join(twin_numbers(self.form["number"].text.strip(), others)))

    def data(self, instead: Mapping[str, str] | None = None) -> Data:
        data = self.form.data(instead)
        data["terms"]["automatic_changeover"] = not data.pop("one_clause", False)
        if "due_covers_work" in data:
            data["due_covers_work"] = data["due_covers_work"] == "yes"
        return data

    def show_effect(self, contract: Contract) -> None:
        self._base.say(f"The base date is {show_date(contract.base_date)}: {base_reason(contract)}.")
        self.sentences.say("\n".join([*terms_in_words(contract.terms), rounding_in_words(contract.terms)]))
        bare = replace(contract, terms=Terms(automatic_changeover=contract.terms.automatic_changeover))
        self._slices.stop()
        if self._open and self._open.ledger.lots and bare != contract and self.terms.isVisible():
            ledger = self._open.ledger
            self.effect.say("Due with these terms: …")
            self._slices.start(self._comparing(ledger.with_contract(contract), ledger.with_contract(bare)))
            if len(ledger.lots) <= MOST_LOTS_AT_ONCE:
                self._slices.finish()
        else:
            self.effect.say("")

    def _comparing(self, with_terms: Ledger, bare: Ledger) -> Iterator[object]:
        yield from with_terms.adding_up()
        yield from bare.adding_up()
        due, without = balance_of(with_terms).due, balance_of(bare).due
        self.effect.say(
            f"Due with these terms: {rupees(due)}\nAgainst the clause alone: {signed_rupees(due - without)}"
        )

    def _save_links(self) -> None:
        assert self._open
        try:
            self._open.change(replace(self._open.contract, links=self.links.entries), "the links")
        except Cancelled:
            self.links.show_entries(self._open.contract.links)

    def _change_all_over(self) -> None:
        from pvc_desktop.ui.working.changeover_dialog import ChangeoverDialog

        assert self._open
        contract, library = self._open.contract, self._session.library
        last = (contract.stages(item, library)[-1].clause for item in contract.items if item.clause)

        def check(changeover: Changeover) -> None:
            contract.changing_over(changeover, library).check(library)

        dialog = ChangeoverDialog(self.terms, self._session, list({c.id: c for c in last}.values()), check)
        if dialog.run():
            self._open.change(contract.changing_over(dialog.changeover, library), "the changeover for all items")


def _two_columns(tab: QWidget, left: QWidget, right: QWidget, left_share: int = 1) -> None:
    content = column(row(grow(left, left_share), grow(right), gap=12), None)
    content.setContentsMargins(0, 10, 0, 0)
    inside = QWidget()
    tab.setLayout(column(scrolling(inside)))
    inside.setLayout(content)
