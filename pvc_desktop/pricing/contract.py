"""A purchase order: its parties, items and lots."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Final, Literal, NamedTuple, get_type_hints

from pvc_desktop.errors import Fault, Faults, Refused, nearest
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import ZERO, rounded
from pvc_desktop.pricing.clause import Changeover, Options
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Link, check_links
from pvc_desktop.pricing.recipe import Recipe, recipes
from pvc_desktop.pricing.rules import TODAY, Rules
from pvc_desktop.pricing.terms import Terms


@dataclass(frozen=True)
class Party:
    name: str = ""
    address: str = ""
    gstin: str = ""


class Instalment(NamedTuple):
    """One step of an item's delivery schedule."""

    quantity: Decimal
    due: date
    extended_to: date | None = None


class Amendment(NamedTuple):
    """A new price for lots that are ready from `start` on."""

    start: date
    price: Decimal
    base_date: date | None = None


@dataclass(frozen=True)
class Item:
    """An item at a fixed price has no clause, and one billed `by_value` has no price.

    `start`, `years` and `confirmed` (prices by year number) are for a clause that renews.
    A register may name the item by its `other_code`.
    """

    code: str
    clause: str
    price: Decimal | None
    quantity: Decimal | None = None
    description: str = ""
    unit: str = ""
    options: Options = field(default_factory=Options)
    changeovers: tuple[Changeover, ...] = ()
    start: date | None = None
    years: int | None = None
    confirmed: Mapping[int, Decimal] = field(default_factory=dict)
    gst_percent: Decimal | None = None
    by_value: bool = False
    schedule: tuple[Instalment, ...] = ()
    amendments: tuple[Amendment, ...] = ()
    other_code: str = ""

    @property
    def fixed_price(self) -> bool:
        return not self.clause

    def renews(self, library: Library) -> bool:
        return not self.fixed_price and library.clause(self.clause).renews

    def price_on(self, ready: date) -> Decimal | None:
        amendment = self.amendment_on(ready)
        return amendment.price if amendment else self.price

    def amendment_on(self, ready: date) -> Amendment | None:
        for amendment in reversed(self.amendments):
            if amendment.start <= ready:
                return amendment
        return None


class LotKey(NamedTuple):
    item: str
    lot: str

    def __str__(self) -> str:
        return f"{self.item} · {self.lot}"


SETTLED: Final = "settled"
# Files hold the first. The window shows the second, since an office reads “settled” as paid.
CLOSING_WORDS = (SETTLED, "closed")


class Return(NamedTuple):
    """Goods of a lot that were rejected or came back."""

    quantity: Decimal
    day: date | None = None
    reference: str = ""


class Agreement(NamedTuple):
    """What an agreed amount rests on: the quantity kept or the value, and any `statement` whose total was accepted.

    If that is cancelled, the lot goes back to the `earlier` amount, reference and agreement.
    """

    measure: Decimal
    statement: str = ""
    earlier: "tuple[Decimal, str, Agreement] | None" = None


class Lot(NamedTuple):
    """A lot with a `value` is one unit of work at that price. `claimed` was claimed outside the program.

    The variation that both sides `agreed` takes the place of what the clause gives.
    """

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
    value: Decimal | None = None
    gst_percent: Decimal | None = None
    claimed: Decimal | Literal["settled"] | None = None
    claimed_ref: str = ""
    agreed: Decimal | None = None
    agreed_ref: str = ""
    agreement: Agreement | None = None
    returns: tuple[Return, ...] = ()

    @property
    def key(self) -> LotKey:
        return LotKey(self.item, self.lot)

    @property
    def returned(self) -> Decimal:
        return sum([each.quantity for each in self.returns], ZERO)

    @property
    def kept(self) -> Decimal:
        """The quantity that is priced."""
        return self.quantity - self.returned if self.returns else self.quantity

    @property
    def measure(self) -> Decimal:
        """The quantity, or the value of work."""
        return self.value or self.quantity

    @property
    def kept_measure(self) -> Decimal:
        return self.value or self.kept

    @property
    def settled(self) -> bool:
        return isinstance(self.claimed, str)

    @property
    def claimed_outside(self) -> Decimal | None:
        return None if isinstance(self.claimed, str) else self.claimed


LOT_DATES = tuple(name for name, kind in get_type_hints(Lot).items() if kind == date | None)


@dataclass(frozen=True)
class Contract:
    """`due` is the whole order's date. It `covers_work` that is billed by value unless that is False.

    With `extends_all`, the order's extension also moves earlier instalments and lots' own dates.
    """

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
    order_date: date | None = None
    due: date | None = None
    extended_to: date | None = None
    covers_work: bool | None = None
    extends_all: bool = False

    @property
    def is_dated(self) -> bool:
        """False only while a faulty file is being read for its other faults."""
        return any((self.agreed_base_date, self.tender_due, self.tender_opened))

    @cached_property
    def base_date(self) -> date:
        return self.agreed_base_date or min(day for day in (self.tender_due, self.tender_opened) if day)

    @cached_property
    def by_code(self) -> Mapping[str, Item]:
        return {item.code: item for item in self.items}

    @cached_property
    def value(self) -> Decimal:
        """Of the items that have a price and a quantity, before GST and any amendment."""
        return rounded(sum((item.price * item.quantity for item in self.items if item.price and item.quantity), ZERO))

    def item(self, code: str) -> Item:
        if code not in self.by_code:
            raise Refused(f"The contract has no item “{code}”.{nearest(code, self.by_code)}")
        return self.by_code[code]

    def gst_for(self, lot: Lot) -> Decimal:
        """The lot's own rate, else its item's, else the contract's."""
        if lot.gst_percent is not None:
            return lot.gst_percent
        own = self.item(lot.item).gst_percent
        return self.gst_percent if own is None else own

    def differs_only_in_items(self, other: "Contract") -> bool:
        return replace(self, items=()) == replace(other, items=())

    def with_item(self, changed: Item) -> "Contract":
        return replace(self, items=tuple(changed if i.code == changed.code else i for i in self.items))

    def stages(
        self, item: Item, library: Library, base_date: date | None = None, rules: Rules = TODAY
    ) -> tuple[Recipe, ...]:
        """An item at a fixed price has none."""
        if item.fixed_price:
            return ()
        automatic, base_date = self.terms.automatic_changeover, base_date or (self.base_date if self.is_dated else None)
        stages = recipes(library, item.clause, item.options, item.changeovers, automatic, base_date, rules)
        for clause in (stage.clause for stage in stages):
            if item.by_value and (clause.additive or clause.renews):
                kind = "is additive" if clause.additive else "renews each year"
                raise Refused(Fault(f"{clause.id} {kind}, so item {item.code} cannot be billed by value.", "by_value"))
            if clause.renews and (item.schedule or item.amendments):
                raise Refused(f"Item {item.code} renews each year, so it has no delivery schedule or amendments.")
        return stages

    def changing_over(self, changeover: Changeover, library: Library) -> "Contract":
        """With one more stage for every item. Each takes the settings of the terms that it has."""
        items = []
        for item in self.items:
            if item.fixed_price:
                items.append(item)
                continue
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
            if faults.are_many:
                faults.add(f"The items from number {number} on were not checked.")
                break
            with faults.at(f"item[{number}]"):
                self.stages(item, library)
        faults.refuse()
