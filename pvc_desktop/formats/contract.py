"""A contract as data: the TOML file, the stored form, and what the entry forms produce."""

from collections import Counter
from dataclasses import asdict

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, Fields, reading, stated
from pvc_desktop.formats.item import item_data, read_item
from pvc_desktop.formats.options import link_data, read_link
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.gstin import read_gstin
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.contract import Contract, Party
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.terms import LATE_RULES, Terms

GST_KINDS = {
    "inter-state": "Inter-state: IGST",
    "intra-state": "Within the state: CGST and SGST",
    "union-territory": "Within a union territory: CGST and UTGST",
}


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
        quarters_from=fields.optional("quarters_from", f.month),
        mean_places=fields.optional("mean_places", f.whole(0, 10)),
    )


def terms_data(terms: Terms) -> Data:
    usual = asdict(Terms())
    changed = {key: value for key, value in asdict(terms).items() if value != usual[key]}
    return changed | stated(quarters_from=terms.quarters_from and terms.quarters_from.iso)


def read_contract(fields: Fields, numbered: bool = True) -> Contract:
    """Only the contract behind a single calculation goes without a number."""
    contract = Contract(
        number=(fields.need if numbered else fields.get)("number", f.line, ""),
        title=fields.get("title", f.line, ""),
        order_date=fields.optional("order_date", f.day),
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
        due=fields.optional("due", f.day),
        extended_to=fields.optional("extended_to", f.day),
        covers_work=fields.optional("due_covers_work", f.flag),
        extends_all=fields.get("extends_all", f.flag, False),
    )
    if contract.due and contract.is_dated and contract.due < contract.base_date:
        fields.fault(f"The due date is before the base date, {show_date(contract.base_date)}.", "due")
    if contract.extended_to and not fields.has("due"):
        fields.fault("Give the date that was extended.", "due")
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
        order_date=contract.order_date,
        tender_due=contract.tender_due,
        tender_opened=contract.tender_opened,
        base_date=contract.agreed_base_date,
        due=contract.due,
        extended_to=contract.extended_to,
        extends_all=contract.extends_all,
        gst_percent=contract.gst_percent,
        gst_kind=contract.gst_kind,
        archived=contract.archived,
        purchaser=party_data(contract.purchaser),
        terms=terms_data(contract.terms),
        link=[link_data(link) for link in contract.links],
        item=[item_data(item) for item in contract.items],
    ) | ({} if contract.covers_work is None else {"due_covers_work": contract.covers_work})
