"""A statement's running totals as data."""

import re
from decimal import Decimal

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, Fields
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.statement import ItemSoFar, SoFar


def _sum(value: object) -> Decimal:
    """A sum may be larger than any number that a user can enter."""
    if not re.fullmatch(r"-?\d{1,30}(\.\d{1,30})?", text := f.line(value)):
        raise Refused(f"“{text}” is not a number.")
    return Decimal(text)


def _read_item(fields: Fields) -> ItemSoFar:
    delivered, covered, earlier = (fields.need(key, _sum, ZERO) for key in ("delivered", "covered", "earlier"))
    return ItemSoFar(delivered, covered, earlier, fields.get("returned", _sum, ZERO))


def read_so_far(fields: Fields) -> SoFar:
    return SoFar(
        fields.need("issued", _sum, ZERO),
        fields.need("outside", _sum, ZERO),
        fields.need("settled", f.whole(0, 10**9), 0),
        {each.need("code", f.line, ""): _read_item(each) for each in fields.tables("items")},
    )


def so_far_data(so_far: SoFar) -> Data:
    return so_far._asdict() | {"items": [{"code": code} | each._asdict() for code, each in so_far.items.items()]}
