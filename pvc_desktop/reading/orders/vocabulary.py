"""What offices call the columns of a bill of quantities and of a despatch register.

A heading that could stand for two dates, such as “Delivery date” or “Inspection date”, is in no list here.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from pvc_desktop.notation.months import tidy
from pvc_desktop.pricing.contract import LOT_DATES

WEIGHT = "weight."
_UNITS = frozenset(
    re.findall(
        r"\w+", "rs inr rupees nos mt kg km kms m mtr mtrs rm cum sqm ton tonne tonnes sets ea each dd mm mmm yy yyyy"
    )
)
_FILLERS = frozenset(("of", "the", "for", "in", "as", "per"))
_SAME = {
    word: words.split()[0]
    for words in (
        *("date dt dtd dated on", "no number num", "quantity qty qnty quantities", "invoice inv bill", "item items"),
        *("despatch despatched dispatch dispatched desp", "offer offered offering", "notice notified notification"),
        *("description desc", "schedule scheduled sch", "contract contractual contracted", "amount amt"),
        *("extended extension extn", "ref reference", "ready readiness", "inspection insp", "unit units"),
        *("delivery del dely", "percent pct percentage", "pv pvc", "material materials", "work works"),
    )
    for word in words.split()
}
_SUREST_NAMES = {
    **{name: name for name in ("lot", "item", "quantity", "invoice", *LOT_DATES)},
    "lot_no": "lot",
    "item_code": "item",
    "item_no": "item",
    "qty": "quantity",
    "notice": "notified",
    "dispatched": "despatched",
    "due_date": "due",
    "extension": "extended_to",
    "installed": "installation_notified",
    "invoice_no": "invoice",
}


def as_name(heading: str) -> str:
    return re.sub(r"\W+", "_", tidy(heading)).strip("_")


def surest_field(heading: str) -> str:
    """The field of a lot that this heading can only be, whatever stands under it, or ""."""
    return _SUREST_NAMES.get(as_name(heading), "")


@lru_cache(maxsize=4096)
def _words(heading: str) -> frozenset[str]:
    """“Date of offer”, “Offered on” and “Offer dt.” have the same words. So have “P.O. No.” and “PONo”."""
    heading = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?i:(?<=[a-z]{2})(?=(no|date|qty|code)\b))", " ", heading)
    text = re.sub(r"(?<=\b[a-z])\. ?(?=[a-z]\b)", "", tidy(heading)).replace("%", " percent ").replace("#", " no ")
    words = re.findall(r"[^\W_]+", re.sub(r"\b(invoice|inv|bill|lot|item|po) nos\b", r"\1 no", text))
    return frozenset(_SAME.get(word, word) for word in words if word not in _UNITS and word not in _FILLERS)


def is_unit(text: str) -> bool:
    """Such as “Nos.”, “(dd/mm/yyyy)” or “Rs. lakh”."""
    return bool(text.strip("-– ")) and _words(text) <= {"no", "date", "unit", "percent", "lakh", "lakhs", "crore"}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_TAX_PARTS = ("igst", "cgst", "sgst", "utgst")
_TAXES = _set("gst tax") | set(_TAX_PARTS)
_NOT_OF_THE_LOT = _set(
    "order ordered po loa boq contract schedule balance bal pending remaining cumulative cum previous prev upto up "
    "till percent rate pv claimed"
)
_CHARGES = _TAXES | _set("freight insurance packing discount cess incl including inclusive landed")
_BEFORE_TAX = _set("basic taxable assessable ex exworks exw excl excluding before without")
_DEDUCTIONS = _set("tds retention deduction deductions recovery advance security sd ld payable paid received round")
_STATUS = _set("status remark remarks note notes comment comments despatch")


def tax_part(heading: str) -> str:
    """Which part of GST this heading names, such as "cgst", or ""."""
    return next((part for part in _TAX_PARTS if part in _words(heading)), "")


def is_tax(heading: str) -> bool:
    """Whether it heads an amount of GST, or of a part of it."""
    return bool(_words(heading) & _TAXES) and _words(heading) <= _TAXES | {"amount", "value", "total"}


def is_status(heading: str) -> bool:
    """Whether it heads what became of the row itself."""
    return bool(_words(heading) & _STATUS) and _words(heading) <= _STATUS | _set("invoice lot delivery date current")


def may_also_be(name: str, taken: str, heading: str) -> bool:
    """Whether `heading` could be a lot's quantity or value, or a price, as well as the heading that is `taken`."""
    first, words = _words(taken), _words(heading)
    if "since" in words:
        words -= {"previous", "prev"}
    if name == "quantity":
        if first != {"quantity"}:
            return any(each == name for _, each in LOTS.meanings(heading)) and "offer" not in words
        return "quantity" in words and not words & (_NOT_OF_THE_LOT | _set("total rejected short"))
    if first & _BEFORE_TAX or "work" in first - words:
        return False
    is_charge = bool(words & _CHARGES) and not words & _BEFORE_TAX
    if name == "value":
        named = words & (_BEFORE_TAX | _set("value amount gross net work"))
        return bool(named) and not is_charge and not words & (_NOT_OF_THE_LOT | _DEDUCTIONS)
    named = words & (_BEFORE_TAX | _set("price rate"))
    return (
        bool(named)
        and not is_charge
        and not words & _set("total amount value percent no date index exchange pv variation")
    )


@dataclass(frozen=True)
class Vocabulary:
    """`names` has each field's headings, parted by commas. Those after a semicolon give way to those before it.

    A table of this `kind` is complete when it has a column for one field of each group in `needs`.
    """

    kind: str
    titles: Mapping[str, str]
    names: Mapping[str, str]
    needs: tuple[tuple[str, ...], ...]
    symbols: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _index(self) -> dict[frozenset[str], list[tuple[int, str]]]:
        index = defaultdict(list)
        for name, tiers in self.names.items():
            for tier, headings in enumerate(tiers.split(";")):
                for words in set(map(_words, headings.split(","))):
                    index[words].append((tier, name))
        return dict(index)

    def field_named(self, text: str) -> str:
        """The field that is written so, whatever the case, or ""."""
        if self.kind == "items" and tidy(text).startswith(WEIGHT) and (symbol := text.strip()[len(WEIGHT) :].strip()):
            return WEIGHT + self.symbols.get(symbol.casefold(), symbol)
        return tidy(text) if tidy(text) in self.titles else ""

    def meanings(self, heading: str) -> list[tuple[int, str]]:
        """The fields that a heading may be, each with its rank. The lowest rank is the surest."""
        if self.kind == "lots" and (sure := surest_field(heading)):
            return [(-2 if as_name(heading) == "item_code" else -1, sure)]
        if self.field_named(heading).removeprefix(WEIGHT).casefold() in self.symbols:
            return [(-1, self.field_named(heading))]
        return self._index.get(_words(heading), [])

    def without_names_for(self, name: str) -> "Vocabulary":
        names = {each: headings for each, headings in self.names.items() if each != name}
        return Vocabulary(self.kind, self.titles, names, self.needs)


LOTS = Vocabulary(
    "lots",
    {
        "contract": "Contract number",
        "lot": "Lot",
        "item": "Item: code or description",
        "quantity": "Quantity",
        "value": "Value, for items billed by value",
        "notified": "Notified ready for inspection",
        "despatched": "Despatched",
        "due": "Due date",
        "extended_to": "Extended to",
        "installation_notified": "Installation notified",
        "installation_due": "Installation due",
        "invoice": "Invoice number",
        "invoice_date": "Invoice date",
        "gst_percent": "GST %",
        "claimed": "Variation claimed before",
        "claimed_ref": "Reference of that claim",
    },
    {
        "contract": "contract, contract no; po, po no, po ref, purchase order, purchase order no, customer po, "
        "customer po no, buyer po no, loa, loa no, work order, work order no, wo no; order no, order ref, order",
        "lot": "lot no, lot ref, lot id",
        "item": "item code, boq item, boq no, boq item no, boq ref, boq code, boq sl no, po item, po item no; "
        "material code, product code, code, item number; item description, item name, description, "
        "material description, description of goods, description of work, item of work, name of material; "
        "material, particulars, product, product name",
        "quantity": "quantity, billed qty, invoice qty, invoiced qty, lot qty; despatched qty, supplied qty, "
        "executed qty, delivered qty, measured qty; offered qty",
        "value": "taxable value, basic value, basic amount, taxable amount, value of work, "
        "value of work done, work done; value; amount, bill value, bill amount",
        "notified": "notice date, inspection call, inspection call date, call date, inspection notice date, offered, "
        "date of offer, inspection offer date, offered for inspection, ready date, ready for inspection, "
        "ready for inspection on, notified ready, notified ready for inspection, date of measurement, measured on",
        "despatched": "despatch, despatch date, actual despatch date",
        "due": "due on, due by, cdd, cdd date, contractual delivery, contractual delivery date, scheduled delivery, "
        "scheduled delivery date, delivery due, delivery due date, po delivery date, contractual due date, "
        "stipulated delivery date, contractual completion, contractual completion date, scheduled completion, "
        "scheduled completion date, original cdd, original due date, original delivery date, "
        "contractual delivery date cdd",
        "extended_to": "extended to, extended date, extended up to, extended upto, extended till, extended cdd, "
        "extended due date, extended delivery, extended delivery date, revised cdd, revised due date, eot, eot date",
        "installation_notified": "installation notified on, installed on",
        "installation_due": "installation due date",
        "invoice": "invoice no, tax invoice no, gst invoice no, ra bill, ra bill no; voucher no, vch no",
        "invoice_date": "invoice date, tax invoice date, gst invoice date, ra bill date",
        "gst_percent": "gst percent, gst rate, gst rate percent; "
        + "; ".join(f"{part} percent, {part} rate, {part} rate percent" for part in (*_TAX_PARTS, "sgst utgst")),
        "claimed": "claimed, pv claimed, already claimed, pv already claimed, pv billed, pv already billed, "
        "claimed before, claimed earlier, pv claimed earlier, variation claimed, pv amount claimed",
        "claimed_ref": "claimed ref, claim ref, claim no, outside claim no, "
        "pv claim no, pv claim ref, pv bill no, pv bill ref",
    },
    (("lot", "invoice"), ("quantity", "value"), ("notified", "despatched")),
)

_ITEM_TITLES = {
    "code": "Code",
    "description": "Description",
    "unit": "Unit",
    "quantity": "Quantity ordered",
    "price": "Price of one unit",
    "clause": "Clause",
    "gst_percent": "GST %",
    "by_value": "Billed by value: yes or no",
    "start": "First year from, for an item that renews",
}
_ITEM_NAMES = {
    "code": "code, item code; item no, boq no, boq item, boq item no, boq ref, boq code, po item no; "
    "material code, product code, item; sl no, sr no, s no, sno, slno, srno, serial no, sl, sr, no",
    "description": "description, item description, description of work, material description, description of goods, "
    "item name, item of work, name of material; particulars, material, product, item",
    "unit": "unit, uom, uo m, unit of measure, unit of measurement",
    "quantity": "quantity, order qty, ordered qty, po qty, boq qty, contract qty; total qty",
    "price": "ex works rate, unit ex works rate, unit ex works price, exworks rate, unit exw price, basic rate, "
    "unit basic price, unit basic rate; price, rate, unit rate, unit price, quoted rate, po rate; "
    "ex works price, exworks price, basic price, quoted price",
    "clause": "clause, pv clause, ieema clause, price variation clause, pv formula, ieema formula, clause id",
    "gst_percent": LOTS.names["gst_percent"],
    "by_value": "by value, billed by value",
    "start": "first year from, first year starts",
}


def of_items(symbols: Iterable[str]) -> Vocabulary:
    """`symbols` are the terms of additive clauses, whose factors may be columns."""
    by_case = {symbol.casefold(): symbol for symbol in symbols}
    titles = _ITEM_TITLES | {WEIGHT + s: f"Factor for {s}" for s in by_case.values()}
    names = _ITEM_NAMES | {WEIGHT + s: f"{s} factor" for s in by_case.values() if _words(s)}
    return Vocabulary("items", titles, names, (("code",), ("price", "by_value")), by_case)
