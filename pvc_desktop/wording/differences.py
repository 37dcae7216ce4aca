"""Why a supplementary line differs from what was issued for it."""

from collections.abc import Iterator, Mapping

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ZERO, grouped, money
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.claims import Basis
from pvc_desktop.pricing.contract import Item, LotKey
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.schedules import FIRST, Turn
from pvc_desktop.pricing.series import Values
from pvc_desktop.pricing.statement import Statement, Why
from pvc_desktop.pricing.working import Movement, distinct


def reasons(statement: Statement, used: Mapping[str, Values]) -> dict[LotKey, Why]:
    """`used` has each earlier statement's index values, by its number."""
    found = {}
    revised: dict[tuple[str, tuple[Movement, ...]], list[str]] = {}
    for line in statement.lines:
        if line.price and line.claims.numbers and not line.is_agreed:
            key = line.claims.numbers[-1], tuple(working.movement for working in line.workings)
            if key not in revised:
                revised[key] = list(_revised(key[1], used.get(key[0], {})))
            changes, was = list(_changed(line, statement.contract.item(line.key.item))), line.claims.issued[-1].basis
            text = " ".join([*changes, *revised[key]]) or _otherwise(line, statement.turns.get(line.key, FIRST))
            if was and line.price.lot.returned > was.returned:
                found[line.key] = Why(text, "returned")
            else:
                found[line.key] = Why(text, "indices" if revised[key] and not changes else "corrected")
    return found


def _otherwise(line: Line, turn: Turn) -> str:
    """The register does not keep the contract's terms, so this says only what is known."""
    assert line.price
    parts = (part.delivery for part in line.price.parts)
    extended = listed(show_date(each.due) for each in parts if each and each.extended)
    basis = "schedule, base date, terms" if line.price.parts else "base date, terms"
    was = f"It came to {money(line.deducted)} on the {basis}, links and rounding as they then stood."
    if turn.freed:
        return f"It takes the place in the schedule of goods that came back. {was}"
    return f"Part of it is extended to {extended}. {was}" if extended else was


def _changed(line: Line, item: Item) -> Iterator[str]:
    last, price = line.claims.issued[-1], line.price
    assert price
    if (was := last.basis) is None:
        yield "The lot was withdrawn, and is claimed again."
        return
    now = Basis.of(price, item)
    if now.returned > was.returned:
        yield joined(grouped(now.returned - was.returned), item.unit, "came back since that statement.")
    elif now.returned < was.returned:
        yield f"The quantity returned was taken as {grouped(was.returned)}."
    if was.quantity != now.quantity:
        yield f"The quantity was {grouped(was.quantity)}."
    if was.quoted != now.quoted:
        yield f"The {'value' if price.lot.value else 'price before variation'} was {money(was.quoted)}."
    if was.clause != now.clause:
        yield f"The clause was {was.clause}."
    if was.ready != now.ready:
        yield f"The ready date was {show_date(was.ready)}."
    if was.due != now.due:
        delivery = price.portions[-1].delivery
        if was.due and delivery and delivery.extended:
            yield f"Delivery was extended from {show_date(was.due)}."
        else:
            yield f"The due date was {show_date(was.due) or 'not given'}."
    if last.outside != line.claims.outside_amount:
        yield f"The earlier claim was taken as {money(last.outside or ZERO)}."


def _revised(movements: tuple[Movement, ...], used: Values) -> Iterator[str]:
    for reading in distinct(reading for movement in movements for reading in movement.readings):
        was, now = used.get(reading.key), reading.value
        if was and now and was.number != now.number:
            how = "became final at" if was.provisional and not now.provisional else "was revised to"
            change = f"{grouped(now.number)}, from {grouped(was.number)}"
            yield f"{reading.published.name} for {reading.month} {how} {change}."
