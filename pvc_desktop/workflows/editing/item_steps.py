"""Delivery schedules and price amendments as rows of text, for one item or for many."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Faults, Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.item import item_data
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money
from pvc_desktop.pricing.contract import Contract, Item
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.editing.item_rows import ItemRows

_PLACE = re.compile(r"\w+\[(\d+)\]\.(\w+)")


class Steps(NamedTuple):
    """`key` is that of the tables in a contract's file, and `titles` has the keys within one."""

    key: str
    name: str
    titles: Mapping[str, str]
    dates: tuple[str, ...]
    hint: str


SCHEDULE = Steps(
    "schedule",
    "Delivery schedule",
    {"quantity": "Quantity", "due": "Due", "extended_to": "Extended to"},
    ("due", "extended_to"),
    "A row for each instalment, earliest first. Lots with no due date of their own use it up, in order of ready date.",
)
AMENDMENTS = Steps(
    "amendment",
    "Price amendments",
    {"from": "From", "price": "Price ₹", "base_date": "New base date"},
    ("from", "base_date"),
    "A row for each new price, earliest first. It holds for lots that are ready on or after its day. "
    "Give a base date only where the new price has its own.",
)


def _shown(name: str, value: date | Decimal) -> str:
    return show_date(value) if isinstance(value, date) else money(value) if name == "price" else grouped(value)


def as_rows(steps: Steps, items: Sequence[Item]) -> list[dict[str, str]]:
    return [
        {"item": item.code} | {name: _shown(name, value) for name, value in step.items()}
        for item in items
        for step in item_data(item).get(steps.key, ())
    ]


def cell_name(row: int, name: str) -> str:
    return f"{row}.{name}"


def with_rows(ledger: Ledger, steps: Steps, codes: Sequence[str], rows: Sequence[Mapping[str, str]]) -> Contract:
    """The rows replace those of the items `codes`. A fault in a cell has its `cell_name` as its place."""
    contract, kind, faults = ledger.contract, ItemRows(ledger), Faults()
    own: dict[str, list[int]] = {code: [] for code in codes}
    for at, row in enumerate(rows):
        if any(row.get(name) for name in steps.titles):
            code = codes[0] if len(codes) == 1 else f.line(row.get("item", ""))
            with faults.at(cell_name(at, "item")):
                if code not in own:
                    raise Refused(
                        f"Item {contract.item(code).code} is not among those selected." if code else f.REQUIRED
                    )
                own[code].append(at)
    changed = {}
    for code, places in own.items():
        tables = [{name: rows[at].get(name, "") for name in steps.titles} for at in places]
        try:
            changed[code] = kind.checked(item_data(contract.item(code)) | ({steps.key: tables or None}))
        except Refused as refusal:
            for fault in refusal.faults:
                cell = _PLACE.fullmatch(fault.place)
                faults.add(fault.text, cell_name(places[int(cell[1]) - 1], cell[2]) if cell else "")
    faults.refuse()
    return replace(contract, items=tuple(changed.get(item.code, item) for item in contract.items))
