"""A lot as data: a row of a sheet, of the grid, or of a statement's own data."""

from datetime import date
from decimal import Decimal
from itertools import compress, zip_longest
from typing import Literal, TypeVar

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, Fields, reading, stated
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ONE, grouped, plain, rounded
from pvc_desktop.pricing.contract import CLOSING_WORDS, LOT_DATES, SETTLED, Lot, Return

T = TypeVar("T")
# Stands in for a quantity that is at fault, which no return is held against.
_UNREAD = Decimal(1)
RETURN_CELLS = ("returned", "returned_on", "returned_ref")
LOT_CELLS = (*Lot._fields[:-2], *RETURN_CELLS)


def _claimed(value: object) -> Decimal | Literal["settled"]:
    if f.line(value).casefold() in CLOSING_WORDS:
        return SETTLED
    try:
        amount = f.number(value)
    except Refused as refusal:
        raise Refused(f"{refusal} Give the variation that was claimed, before GST, or the word “closed”.") from None
    if amount != rounded(amount):
        raise Refused(f"{plain(amount)} has a fraction of a paisa. Give the amount as it was claimed.")
    return amount


def _value(value: object) -> Decimal:
    if (amount := f.positive(value)) != rounded(amount):
        raise Refused(f"{plain(amount)} has a fraction of a paisa. Give the value as it was billed.")
    return amount


def _several(read: f.Reader[T]) -> f.Reader[list[T | None]]:
    """A cell has one part for each of the lot's returns, with semicolons between."""

    def read_all(value: object) -> list[T | None]:
        return (
            [read(part) if part.strip() else None for part in value.split(";")]
            if isinstance(value, str)
            else [read(value)]
        )

    return read_all


def _read_returns(fields: Fields) -> tuple[Return, ...]:
    quantities = fields.optional("returned", _several(f.not_negative)) or []
    days, reference = fields.optional("returned_on", _several(f.day)) or [], fields.get("returned_ref", f.line, "")
    references = [part.strip() for part in reference.split(";")] if quantities[1:] else [reference]
    if (any(days) or reference) and not fields.has("returned"):
        fields.fault("Give the quantity that was returned.", "returned")
    elif quantities and max(len(days), len(references)) > len(quantities):
        fields.fault("There are more dates or references than quantities returned.", "returned")
    return tuple(Return(q, day, ref or "") for q, day, ref in zip_longest(quantities, days, references) if q)


def _check_returns(lot: Lot, fields: Fields) -> None:
    first = min(filter(None, (lot.notified, lot.despatched)), default=date.min)
    if lot.value:
        fields.fault(f"Lot {lot.lot} is billed by value, so it has no goods to return. Correct its value.", "returned")
    elif lot.kept < 0:
        returned, whole = grouped(lot.returned), grouped(lot.quantity)
        fields.fault(
            f"The return of {returned} is more than lot {lot.lot} of {lot.item}, which is {whole}.", "returned"
        )
    for day in (each.day for each in lot.returns if each.day and each.day < first):
        text = f"The return of {show_date(day)} is dated before lot {lot.lot} of {lot.item}, of {show_date(first)}."
        fields.fault(text, "returned_on")


def read_lot(fields: Fields) -> Lot:
    by_value = fields.has("value")
    if by_value and fields.has("quantity"):
        fields.fault("A lot has a quantity or a value, not both.", "value")
    lot = Lot(
        lot=fields.need("lot", f.line, ""),
        item=fields.need("item", f.line, ""),
        quantity=ONE if by_value else fields.need("quantity", f.positive, _UNREAD),
        invoice=fields.get("invoice", f.line, ""),
        value=fields.optional("value", _value),
        gst_percent=fields.optional("gst_percent", f.percent(100)),
        claimed=fields.optional("claimed", _claimed),
        claimed_ref=fields.get("claimed_ref", f.line, ""),
        agreed=fields.optional("agreed", f.amount),
        agreed_ref=fields.get("agreed_ref", f.line, ""),
        agreement=None,
        **{name: fields.optional(name, f.day) for name in LOT_DATES},
        returns=_read_returns(fields),
    )
    if lot.returns and lot.quantity is not _UNREAD:
        _check_returns(lot, fields)
    return lot


def lot_from(data: Data) -> Lot:
    with reading(data) as fields:
        return read_lot(fields)


def returns_as_text(lot: Lot) -> dict[str, str]:
    several = len(lot.returns) > 1
    parts = (
        [grouped(each.quantity) for each in lot.returns],
        [show_date(each.day) for each in lot.returns],
        [each.reference.replace(";", ",") if several else each.reference for each in lot.returns],
    )
    return {name: "; ".join(texts).rstrip("; ") for name, texts in zip(RETURN_CELLS, parts, strict=True)}


def lot_data(lot: Lot) -> Data:
    data: Data = dict(compress(zip(Lot._fields, lot, strict=True), lot))
    for name in ("gst_percent", "claimed", "agreed"):  # Here 0 is not the same as a blank.
        if (figure := getattr(lot, name)) is not None:
            data[name] = figure
    if lot.value:
        del data["quantity"]
    data.pop("returns", None)
    data.pop("agreement", None)
    if lot.returns[1:]:
        data |= stated(**returns_as_text(lot))
    elif lot.returns:
        data |= stated(**dict(zip(RETURN_CELLS, lot.returns[0], strict=True)))
    return data
