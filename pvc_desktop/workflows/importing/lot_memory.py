"""Importing again applies only what the sheet has changed since, so that what was done in the program stands."""

import json
from collections.abc import Mapping
from hashlib import sha256

from pvc_desktop.notation.months import tidy
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.reading.orders.figures import figure
from pvc_desktop.reading.orders.matching import READY, SheetTable
from pvc_desktop.store import sheet_memory
from pvc_desktop.store.database import Connection

# A lot's fields as one sheet gave them, without the blanks.
Said = Mapping[str, str]
_DELIVERY = ("quantity", "value", "invoice", *READY)


def said_by(cells: Mapping[str, str], lot: Lot, shown: Mapping[str, str]) -> Said:
    """In the program's own spelling, so that a sheet which Excel has saved again says the same."""
    said = {name: shown[name] for name, text in cells.items() if text and name not in LotKey._fields}
    if "claimed" in said:
        given = figure(cells["claimed"])
        said["claimed"] = tidy(cells["claimed"]) if given is None else plain(given)
    if "returned" in said:
        said["returned"] = plain(lot.returned)
    return said


def changed_cells(cells: Mapping[str, str], was: Said, now: Said) -> dict[str, str]:
    return {name: text for name, text in cells.items() if was.get(name) != now.get(name)}


def is_new_delivery(was: Said, now: Said) -> bool:
    return any(was.get(name) != now.get(name) for name in _DELIVERY)


class Memory:
    """For one contract. The program's own export has none: it is compared with the books directly."""

    def __init__(self, connection: Connection, contract_id: int) -> None:
        self._connection, self._id = connection, contract_id
        self._digests: dict[SheetTable, str] = {}
        self._stored: dict[str, str] = {}
        self._said: dict[str, dict[str, Said]] = {}
        self._changed: set[str] = set()

    def _digest(self, table: SheetTable) -> str:
        if table not in self._digests:
            headings = sorted(tidy(column.heading) for column in table.columns if column.heading)
            is_export = table.is_our_export and {"lot", "item", "quantity", *READY} <= set(headings)
            self._digests[table] = digest = "" if is_export else sha256("\n".join(headings).encode()).hexdigest()
            if digest and digest not in self._stored:
                self._stored[digest] = sheet_memory.recall(self._connection, self._id, digest)
                self._said[digest] = json.loads(self._stored[digest])
        return self._digests[table]

    def recall(self, table: SheetTable, *name: str) -> Said | None:
        return self._said[digest].get("\t".join(name)) if (digest := self._digest(table)) else None

    def note(self, table: SheetTable, said: Said, *name: str) -> None:
        if (digest := self._digest(table)) and self.recall(table, *name) != said:
            self._said[digest]["\t".join(name)] = said
            self._changed.add(digest)

    @property
    def before(self) -> sheet_memory.Memories:
        return {(self._id, digest): self._stored[digest] for digest in self._changed}

    @property
    def after(self) -> sheet_memory.Memories:
        return {(self._id, digest): json.dumps(self._said[digest], separators=(",", ":")) for digest in self._changed}
