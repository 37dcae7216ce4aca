"""Holds what a statement records against what its data works out to."""

from collections.abc import Iterator
from decimal import Decimal

from pvc_desktop.formats.fields import Data
from pvc_desktop.formats.results import statement_json
from pvc_desktop.notation.numbers import ZERO
from pvc_desktop.pricing.schedules import FIRST
from pvc_desktop.pricing.statement import Statement


def differences(statement: Statement, results: Data) -> Iterator[str]:
    """Where the recorded results differ from those of `statement`, which was priced afresh."""
    fresh = statement_json(statement)
    lines = results.get("lines")
    if not isinstance(lines, list) or len(lines) != len(fresh["lines"]):
        yield f"The data gives {len(fresh['lines'])} lines, which is not how many the statement records."
    else:
        for was, now in zip(lines, fresh["lines"], strict=True):
            for key, value in now.items() if was != now else ():
                if key == "gst_percent" and not statement.rules.taxes_by_lot:
                    continue
                if (stated_value := was.get(key) if isinstance(was, dict) else None) != value:
                    name = f"Lot {now['item']} · {now['lot']}: {key.replace('_', ' ')}"
                    yield f"{name} is stated as {stated_value}, and works out to {value}."
    for key in ("number", "contract", "date", "variation", "tax", "total"):
        if results.get(key) != fresh[key]:
            yield f"The {key} is stated as {results.get(key)}, and the data gives {fresh[key]}."
    for price in statement.waiting:
        yield f"Lot {price.lot.key} is in the data, which cannot price it."
    yield from _out_of_turn(statement)
    if not _includes(fresh["workings"], results.get("workings")):
        yield "The recorded workings are not those that the data gives."


def _out_of_turn(statement: Statement) -> Iterator[str]:
    """A lot's place in its schedule is given, since other lots are not in the data. It must fit those that are."""
    scheduled = {item.code for item in statement.contract.items if item.schedule}
    queue = [
        (statement.turns.get(line.key, FIRST), price.delivery.ready, price.lot)
        for line in statement.lines
        if line.key.item in scheduled and (price := line.price) and price.delivery
    ]
    reached: dict[str, Decimal] = {}
    for turn, ready, lot in sorted(queue, key=lambda each: (each[1], each[0].ahead, each[0].delivered)):
        freed = turn.ahead - turn.delivered
        used, reached[lot.item] = reached.get(lot.item, ZERO), turn.ahead + max(lot.quantity - freed, ZERO)
        so_far = statement.so_far.items.get(lot.item) if statement.so_far and ready <= statement.day else None
        too_far = so_far and (reached[lot.item] > so_far.delivered + so_far.returned or freed > so_far.returned)
        if turn.ahead < used or turn.delivered < 0 or too_far:
            yield f"Lot {lot.key}: its place in the schedule does not fit the other lots and what was delivered."


def _includes(fresh: object, was: object) -> bool:
    """Equal, but for keys that a later version has added to the JSON."""
    if fresh == was:
        return True
    if isinstance(fresh, dict) and isinstance(was, dict):
        return all(_includes(fresh.get(key), value) for key, value in was.items())
    if isinstance(fresh, list) and isinstance(was, list):
        return len(fresh) == len(was) and all(map(_includes, fresh, was))
    return False
