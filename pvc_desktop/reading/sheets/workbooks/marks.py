"""What every kind of workbook says of a sheet beside its values, and the `Sheet` that is made of both."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Broken, Cell, Position, Sheet, text_of

_LITERAL = r'(?:"[^"]*"|\\.|[-/ ])*'
_CODE_FORMAT = re.compile(rf"({_LITERAL})#*(0*)(?:\.(0+)#*)?({_LITERAL})")


@dataclass
class Marks:
    """`merges` are the rows and columns of each merged cell."""

    merges: list[tuple[range, range]] = field(default_factory=list)
    broken: dict[Position, Broken] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)

    def sheet(self, name: str, rows: list[list[Cell]], shown: Callable[[float, Position], str] | None = None) -> Sheet:
        height = max([len(rows), *(row + 1 for row, _ in self.broken)])
        width = max([0, *map(len, rows), *(column + 1 for _, column in self.broken)])
        limits.check_cells(height * width)
        rows += ([] for _ in range(height - len(rows)))
        for (row, column), cell in self.broken.items():
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = cell
        merges = [(down[: max(height - down.start, 0)], across[:width]) for down, across in self.merges]
        limits.check_cells(sum(len(down) * len(across) for down, across in merges))
        covered = {(r, c): (down[0], across[0]) for down, across in merges for r in down for c in across}
        covered = {position: first for position, first in covered.items() if position != first}
        for row, column in covered:
            # What a cell held before it was merged over may still be in the file, though nobody sees it.
            if column < len(rows[row]):
                rows[row][column] = ""
        hidden = [row for row in sorted(self.hidden_rows) if row < height and any(c != "" for c in rows[row])]
        return Sheet(name, rows, covered, hidden, shown=shown)


def formatted(number: float, number_format: str) -> str:
    """A number under a format that pads it or puts text around it, such as 0.00, 000 or "B/"000. Otherwise ""."""
    found = _CODE_FORMAT.fullmatch(re.sub(r"_.|\[[A-Za-z]+\]", "", number_format.split(";")[0]))
    if found is None or not (found[2] or found[3]) or number < 0:
        return ""
    whole, _, decimals = text_of(number).partition(".")
    decimals = decimals.ljust(len(found[3] or ""), "0")
    before, after = (re.sub(r'"([^"]*)"|\\(.)', r"\1\2", text) for text in (found[1], found[4]))
    return f"{before}{whole.zfill(len(found[2]))}{'.' if decimals else ''}{decimals}{after}".strip()
