"""The index values of a statement that have no source to cite, and giving them one."""

from collections import defaultdict
from typing import NamedTuple

from pvc_desktop.checking.values import Change
from pvc_desktop.errors import Refused
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.series import Key, Values
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.sources import TYPED, cited, how_it_came
from pvc_desktop.workflows.indices.indices import source_changes


class Uncited(NamedTuple):
    """Values that came in one way. `likely` is the circular that carries them, if one is known."""

    origin: str
    series: str
    keys: tuple[Key, ...]
    likely: str


def uncited(statement: Statement) -> list[Uncited]:
    """A file's values have one source. Typed ones are asked about by their circular, or else by their series."""
    groups: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    for reading in statement.readings:
        if reading.value and not cited(reading.value.source):
            origin = how_it_came(reading.value.source) or TYPED
            kind = reading.circular.id if reading.circular else reading.key.series
            groups[origin, kind if origin == TYPED else ""].append(reading)
    found = []
    for (origin, _), readings in groups.items():
        circulars = {each.circular.reference if each.circular else "" for each in readings}
        likely = f"Monthly circulars {reference}" if len(circulars) == 1 and (reference := circulars.pop()) else ""
        series = listed((each.published.name for each in readings), 3)
        found.append(
            Uncited("typing" if origin == TYPED else origin, series, tuple(each.key for each in readings), likely)
        )
    return found


def citing(stored: Values, group: Uncited, source: str) -> list[Change]:
    """A file's other months of these series get it too. What followed the file's name, such as “mean”, stays."""
    if not cited(source.strip()):
        raise Refused("Give the publisher or the circular's number, and not a file's name.")
    changes = []
    series = {key.series for key in group.keys} if "." in group.origin else set()
    of_the_file = (key for key in stored if key.series in series and how_it_came(stored[key].source) == group.origin)
    for key in (
        key for key in dict.fromkeys((*group.keys, *of_the_file)) if key in stored and not cited(stored[key].source)
    ):
        old = stored[key].source
        changes += source_changes(stored, [key], source.strip() + old.removeprefix(how_it_came(old)))
    return changes
