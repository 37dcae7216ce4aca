"""A purchase order: its parties, items and lots."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Faults, Refused, nearest
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.clause import Changeover, Options
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Link, check_links
from pvc_desktop.pricing.recipe import Recipe, recipes
from pvc_desktop.pricing.terms import Terms


@dataclass(frozen=True)
class Party:
    name: str = ""
    address: str = ""
    gstin: str = ""


@dataclass(frozen=True)
class Item:
    """`start`, `years` and `confirmed` (prices by year number) are for a clause that renews."""

    code: str
    clause: str
    price: Decimal
    quantity: Decimal | None = None
    description: str = ""
    unit: str = ""
    options: Options = field(default_factory=Options)
    changeovers: tuple[Changeover, ...] = ()
    start: date | None = None
    years: int | None = None
    confirmed: Mapping[int, Decimal] = field(default_factory=dict)


class LotKey(NamedTuple):
    item: str
    lot: str

    def __str__(self) -> str:
        return f"{self.item} · {self.lot}"


class Lot(NamedTuple):
    lot: str
    item: str
    quantity: Decimal
    notified: date | None = None
    despatched: date | None = None
    due: date | None = None
    extended_to: date | None = None
    installation_notified: date | None = None
    installation_due: date | None = None
    invoice: str = ""
    invoice_date: date | None = None

    @property
    def key(self) -> LotKey:
        return LotKey(self.item, self.lot)


LOT_DATES = tuple(name for name in Lot._fields if name not in ("lot", "item", "quantity", "invoice"))


@dataclass(frozen=True)
class Contract:
    number: str
    gst_percent: Decimal
    title: str = ""
    purchaser: Party = field(default_factory=Party)
    tender_due: date | None = None
    tender_opened: date | None = None
    agreed_base_date: date | None = None
    gst_kind: str = "inter-state"
    terms: Terms = field(default_factory=Terms)
    links: tuple[Link, ...] = ()
    items: tuple[Item, ...] = ()
    archived: bool = False

    @property
    def is_dated(self) -> bool:
        """False only while a faulty file is being read for its other faults."""
        return any((self.agreed_base_date, self.tender_due, self.tender_opened))

    @property
    def base_date(self) -> date:
        return self.agreed_base_date or min(day for day in (self.tender_due, self.tender_opened) if day)

    @property
    def base_reason(self) -> str:
        if self.agreed_base_date:
            return "the agreed base date"
        which = "due date of submission" if self.base_date == self.tender_due else "date of opening"
        if self.tender_due and self.tender_opened and self.tender_due != self.tender_opened:
            return f"the tender's {which}, the earlier of its two dates"
        return f"the tender's {which}"

    def item(self, code: str) -> Item:
        for item in self.items:
            if item.code == code:
                return item
        codes = [item.code for item in self.items]
        raise Refused(f"The contract has no item “{code}”.{nearest(code, codes)}")

    def with_item(self, changed: Item) -> "Contract":
        return replace(self, items=tuple(changed if i.code == changed.code else i for i in self.items))

    def stages(self, item: Item, library: Library) -> tuple[Recipe, ...]:
        return recipes(library, item.clause, item.options, item.changeovers, self.terms.automatic_changeover)

    def changing_over(self, changeover: Changeover, library: Library) -> "Contract":
        """With one more stage for every item. Each takes the settings of the terms that it has."""
        items = []
        for item in self.items:
            before = self.stages(item, library)[-1].clause
            clause = library.clause(changeover.clause or before.id)
            own = replace(
                changeover,
                clause=clause.id,
                months={s: month for s, month in changeover.months.items() if clause.term(s) or before.term(s)},
                lags={s: lag for s, lag in changeover.lags.items() if clause.term(s)},
                options=replace(
                    changeover.options,
                    use={s: series for s, series in changeover.options.use.items() if clause.term(s)},
                    without=changeover.options.without and tuple(filter(clause.term, changeover.options.without)),
                ),
            )
            items.append(replace(item, changeovers=(*item.changeovers, own)))
        return replace(self, items=tuple(items))

    def check(self, library: Library) -> None:
        """Refuse clauses, options and links that could not be priced, whatever the index values."""
        faults = Faults()
        with faults.at():
            check_links(self.links, library)
        for number, link in enumerate(self.links, 1):
            if self.is_dated and link.start > Month.of(self.base_date):
                with faults.at(f"link[{number}]"):
                    link.check_crossing(library)
        for number, item in enumerate(self.items, 1):
            with faults.at(f"item[{number}]"):
                self.stages(item, library)
        faults.refuse()
