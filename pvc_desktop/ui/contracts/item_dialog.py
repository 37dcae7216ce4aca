"""The dialog for one item, which reaches its options and changeovers."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from pvc_desktop.checking.repeats import twin_items
from pvc_desktop.errors import Fault, Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import reading
from pvc_desktop.formats.item import item_data, read_item
from pvc_desktop.formats.options import read_options
from pvc_desktop.pricing.clause import Options
from pvc_desktop.pricing.contract import Item
from pvc_desktop.pricing.library import Library
from pvc_desktop.ui.contracts.open_contract import OpenContract
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.form import as_texts
from pvc_desktop.ui.kit.widgets import Note, column, grow, row, scrolling
from pvc_desktop.ui.working.clause_choice import ClauseChoice
from pvc_desktop.ui.working.crossings import Changeovers
from pvc_desktop.ui.working.options_form import OptionsForm
from pvc_desktop.workflows.contracts.changes import check_item

# No clause's id has brackets.
FIXED_KEY = "(fixed)"


def item_clauses(opened: OpenContract) -> ClauseChoice:
    others = {"": "Choose the clause", FIXED_KEY: "Fixed price: no variation"}
    return ClauseChoice(opened.session, "Clause", others, opened)


class ItemDialog(Dialog):
    """Edits `item`, or adds one that starts as a copy of `like`."""

    def __init__(
        self, parent: QWidget, opened: OpenContract, item: Item | None = None, like: Item | None = None
    ) -> None:
        super().__init__(parent, f"Item {item.code}" if item else "New item", "Save the item")
        self._open, self._item = opened, item
        self._clause = ""
        self.options, self.twin = OptionsForm(), Note(look="warning")
        self.options.propose_for(opened.contract)
        self.changeovers = Changeovers(opened.session, self._first_stage)
        form = self.form
        fields = column(
            row(
                grow(form.line("code", "Code", example="such as T1")),
                grow(form.line("other_code", "Second code")),
                grow(form.line("description", "Description"), 3),
            ),
            self.twin,
            form.chooser("clause", item_clauses(opened)),
            form.check("by_value", "Billed by value: each lot is rupees of work, with no price or quantity"),
            row(
                grow(form.line("price", "Quoted price", kind="money", example="₹ a unit, before GST")),
                grow(form.line("quantity", "Quantity ordered", kind="number")),
                grow(form.line("unit", "Unit", example="such as MT")),
                grow(form.line("gst_percent", "GST rate, %", example="the contract's")),
            ),
            row(
                grow(form.line("start", "The first year starts on", kind="date")),
                grow(form.line("years", "Years in the schedule", example="5")),
            ),
            self.options,
            self.changeovers,
            None,
            gap=10,
        )
        self.arrange(grow(scrolling(fields)), width=640, height=500)
        source = item or like
        if source:
            form.fill(as_texts(item_data(source)) | ({} if item else {"code": "", "other_code": ""}))
            form.fill({"clause": source.clause or FIXED_KEY})
        form["other_code"].use(any(other.other_code for other in opened.contract.items))
        form["gst_percent"].use(any(other.gst_percent is not None for other in opened.contract.items))
        self._fit_clause()
        if source:
            self.options.set_options(source.options)
            self.changeovers.show_entries(source.changeovers)
        if item and any(lot.item == item.code for lot in opened.ledger.lots):
            form["code"].editor.setEnabled(False)
        form.edited.connect(self._fit_clause)
        form.edited.connect(self._warn_of_twin)
        for signal in (form.edited, self.options.form.edited, self.changeovers.edited):
            signal.connect(self.guard_typing)

    @property
    def _library(self) -> Library:
        """A clause may be added while the dialog is open."""
        return self._open.session.library

    def _fit_clause(self) -> None:
        clause = self._library.clauses.get(self.form["clause"].text)
        if self._clause != self.form["clause"].text:
            self._clause = self.form["clause"].text
            self.changeovers.show_entries(())
        self.form["clause"].hint.say(f"{clause.reference}. {clause.description}".lstrip(". ") if clause else "")
        self.form["price"].rename("First year's price" if clause and clause.renews else "Quoted price")
        by_value = self.form["by_value"]
        measured = clause is not None and (clause.kind in ("measured", "works") or clause.has_means)
        by_value.use(bool(by_value.text) or measured or any(item.by_value for item in self._open.contract.items))
        for key in ("price", "quantity"):
            self.form[key].use(not by_value.text)
        for key in ("start", "years"):
            self.form[key].use(clause is not None and clause.renews)
        self.options.set_clause(clause, self._library)
        self.changeovers.add.setEnabled(clause is not None)

    def _warn_of_twin(self) -> None:
        typed = Item(self.form["code"].text.strip(), "", None)
        others = (item for item in self._open.contract.items if item != self._item and item.code != typed.code)
        self.twin.say(" ".join(text for other in others for text in twin_items([other, typed])))

    def _first_stage(self) -> tuple[str, Options, bool]:
        with reading(self.options.data()) as fields:
            return self._clause, read_options(fields), self._open.contract.terms.automatic_changeover

    def show_faults(self, faults: Sequence[Fault], blanks_too: bool = True) -> None:
        super().show_faults(self.options.show_faults(faults), blanks_too)

    def finish(self) -> None:
        contract, old = self._open.contract, self._item
        if old and old not in contract.items:
            self._item = next((other for other in contract.items if other.code == old.code), None)
            raise Refused("The item was changed elsewhere in the meantime. Save again to put this in its place.")
        data = self.form.data() | self.options.data()
        if self._clause == FIXED_KEY:
            data |= {"clause": "", "fixed_price": True}
        if old:
            data |= {key: kept for key, kept in item_data(old).items() if key in ("schedule", "amendment", "confirmed")}
            if "\n" in old.description and f.line(self.form["description"].text) == f.line(old.description):
                data["description"] = old.description
        with reading(data) as fields:
            item = read_item(fields)
        item = replace(item, changeovers=self.changeovers.entries)
        if any(other.code == item.code and other != old for other in contract.items):
            raise Refused(Fault(f"There is already an item {item.code}.", "code"))
        check_item(self._open.ledger, contract, item, self._library)
        items = tuple(item if other == old else other for other in contract.items) if old else (*contract.items, item)
        self._open.change(replace(contract, items=items), f"item {item.code}")
