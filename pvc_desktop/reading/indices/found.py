"""What a reader found in a file, before its headings are matched to series."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pvc_desktop.errors import Faults
from pvc_desktop.notation.months import Month
from pvc_desktop.reading.sheets.cells import Cell


class Spot(NamedTuple):
    """One month's cell, not yet read as a number. `day` is 0 unless it stands against a date. `base` is a year."""

    month: Month
    cell: Cell
    place: str
    provisional: bool = False
    source: str = ""
    day: int = 0
    base: str = ""


class Unnamed(str):
    """The heading that is made up for a column that has none."""


@dataclass
class SeriesColumn:
    """One series' cells, whichever way they ran in the file.

    `names` are what the user may call it, the most particular first. `shared` are titles that also stand
    over other columns. `faults` count only if the column is imported.
    """

    names: tuple[str, ...]
    spots: list[Spot] = field(default_factory=list)
    shared: tuple[str, ...] = ()
    series: str = ""
    must_match: bool = False
    faults: Faults = field(default_factory=Faults)

    @property
    def heading(self) -> str:
        return self.names[0]


@dataclass
class Found:
    """`description` tells the user how the file was read. `publisher` and `release` are for a publisher's own."""

    description: str
    columns: list[SeriesColumn] = field(default_factory=list)
    publisher: str = ""
    notes: list[str] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    release: Month | None = None
    doubts: Faults = field(default_factory=Faults)
