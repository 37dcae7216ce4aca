"""A contract as data: the TOML file, the stored form, and what the entry forms produce."""

from collections import Counter
from dataclasses import asdict
from decimal import Decimal

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, Fields, reading, stated
from pvc_desktop.formats.options import (
    changeover_data,
    link_data,
    options_data,
    read_changeover,
    read_link,
    read_options,
)
from pvc_desktop.notation.gstin import read_gstin
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import LOT_DATES, Contract, Item, Lot, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.terms import LATE_RULES, Terms

GST_KINDS = {"inter-state": "Inter-state: IGST", "intra-state": "Within the state: CGST and SGST"}
MOST_YEARS = 50
_ONE = Decimal(1)


def _gstin(value: object) -> str:
    return read_gstin(f.line(value))


def read_party(fields: Fields) -> Party:
    return Party(fields.get("name", f.line, ""), fields.get("address", f.text, ""), fields.get("gstin", _gstin, ""))


def party_data(party: Party) -> Data:
    return stated(**asdict(party))


def read_terms(fields: Fields) -> Terms:
    return Terms(
        late_rule=fields.get("late_rule", f.one_of(LATE_RULES), "clause"),
        dead_band_percent=fields.optional("dead_band_percent", f.percent(100)),
        dead_band_pays=fields.get("dead_band_pays", f.one_of(("whole", "excess")), "whole"),
        ceiling_percent=fields.optional("ceiling_percent", f.percent(1000)),
        floor_percent=fields.optional("floor_percent", f.percent(100)),
        adjustable_percent=fields.optional("adjustable_percent", f.percent(100)),
        ready_on=fields.get("ready_on", f.one_of(("notice", "despatch")), "notice"),
        factor_places=fields.optional("factor_places", f.whole(1, 12)),
        price_places=int(fields.get("price_places", f.one_of(("0", "2")), "2")),
        automatic_changeover=fields.get("automatic_changeover", f.flag, True),
    )


def terms_data(terms: Terms) -> Data:
    usual = asdict(Terms())
    return {key: value for key, value in asdict(terms).items() if value != usual[key]}


def _confirmed(value: object) -> dict[int, Decimal]:
    return {f.whole(2, MOST_YEARS)(year): price for year, price in f.map_of(f.price)(value).items()}


def read_item(fields: Fields) -> Item:
    return Item(
        code=fields.need("code", f.line, ""),
        description=fields.get("description", f.text, ""),
        unit=fields.get("unit", f.line, ""),
        quantity=fields.optional("quantity", f.positive),
        price=fields.need("price", f.price, _ONE),
        clause=fields.need("clause", f.line, ""),
        options=read_options(fields),
        changeovers=tuple(map(read_changeover, fields.tables("changeover"))),
        start=fields.optional("start", f.day),
        years=fields.optional("years", f.whole(2, MOST_YEARS)),
        confirmed=fields.get("confirmed", _confirmed, {}),
    )


def item_data(item: Item) -> Data:
    return (
        stated(
            code=item.code,
            description=item.description,
            unit=item.unit,
            quantity=item.quantity,
            price=item.price,
            clause=item.clause,
        )
        | options_data(item.options)
        | stated(
            start=item.start,
            years=item.years,
            confirmed={str(year): price for year, price in sorted(item.confirmed.items())},
            changeover=[changeover_data(changeover) for changeover in item.changeovers],
        )
    )


def read_contract(fields: Fields, numbered: bool = True) -> Contract:
    """Only the contract behind a single calculation goes without a number."""
    contract = Contract(
        number=(fields.need if numbered else fields.get)("number", f.line, ""),
        title=fields.get("title", f.line, ""),
        tender_due=fields.optional("tender_due", f.day),
        tender_opened=fields.optional("tender_opened", f.day),
        agreed_base_date=fields.optional("base_date", f.day),
        gst_percent=fields.need("gst_percent", f.percent(100), ZERO),
        gst_kind=fields.get("gst_kind", f.one_of(GST_KINDS), "inter-state"),
        archived=fields.get("archived", f.flag, False),
        purchaser=read_party(fields.table("purchaser")),
        terms=read_terms(fields.table("terms")),
        links=tuple(map(read_link, fields.tables("link"))),
        items=tuple(map(read_item, fields.tables("item"))),
    )
    if not any(map(fields.has, ("tender_due", "tender_opened", "base_date"))):
        fields.fault("Give a tender date, or an agreed base date.", "tender_due")
    for code, times in Counter(item.code for item in contract.items if item.code).items():
        if times > 1:
            fields.fault(f"The item code {code} is used {times} times.", "item")
    return contract


def contract_from(data: Data, library: Library | None = None) -> Contract:
    """With a library, unknown clauses and faulty options are reported in the same pass as faulty keys."""
    with reading(data) as fields:
        contract = read_contract(fields)
        if library:
            fields.also(lambda: contract.check(library))
        return contract


def contract_data(contract: Contract) -> Data:
    return stated(
        number=contract.number,
        title=contract.title,
        tender_due=contract.tender_due,
        tender_opened=contract.tender_opened,
        base_date=contract.agreed_base_date,
        gst_percent=contract.gst_percent,
        gst_kind=contract.gst_kind,
        archived=contract.archived,
        purchaser=party_data(contract.purchaser),
        terms=terms_data(contract.terms),
        link=[link_data(link) for link in contract.links],
        item=[item_data(item) for item in contract.items],
    )


def read_lot(fields: Fields) -> Lot:
    return Lot(
        lot=fields.need("lot", f.line, ""),
        item=fields.need("item", f.line, ""),
        quantity=fields.need("quantity", f.positive, _ONE),
        invoice=fields.get("invoice", f.line, ""),
        **{name: fields.optional(name, f.day) for name in LOT_DATES},
    )


def lot_from(data: Data) -> Lot:
    with reading(data) as fields:
        return read_lot(fields)


def lot_data(lot: Lot) -> Data:
    return {name: value for name, value in zip(Lot._fields, lot, strict=True) if value}
