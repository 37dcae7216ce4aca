"""The notes beside a lot in the workbook. What its cells already show is not said again."""

from collections.abc import Iterator

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import money
from pvc_desktop.notation.words import capitalised, listed
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording import explain
from pvc_desktop.wording.dates import both_dates, dates_of_line, when_ready
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.remarks import is_over_claimed, on_agreement, on_returns


def part_notes(price: LotPrice) -> Iterator[str]:
    """The dates of a whole lot or of one part, and each term that bore on it."""
    assert price.unit
    timings = filter(None, (price.delivery, price.installation))
    yield capitalised("; ".join(both_dates(each) if each.due else when_ready(each) for each in timings)) + "."
    if price.installation:
        yield f"Installation is priced at {show_date(price.date_of(price.installation))}."
    for step in price.unit.adjustments:
        yield f"{explain.cause_of(step)}."


def line_notes(statement: Statement, line: Line) -> Iterator[str]:
    price = line.price
    if price is None:
        yield dates_of_line(line) if line.now_fixed else "This lot has been withdrawn, so its claim is taken back."
    elif price.parts:
        yield f"In {len(price.parts)} parts, by the delivery schedule."
    elif price.unit:
        yield from part_notes(price)
    if price and line.is_agreed:
        yield on_agreement(price.lot)
        yield from [] if price.unagreed is None else [f"The clause gives {money(price.unagreed)}."]
    if price and price.lot.returns:
        yield on_returns(price.lot)
    if line.amount < 0 and not (line.claimed_before or line.is_agreed):
        yield say("lots.fell")
    if line.claims.outside and line.claims.outside_amount is not None:
        reference = line.claims.outside.reference
        yield f"{money(line.claims.outside_amount)} was claimed earlier{f', in {reference}' if reference else ''}."
        if is_over_claimed(line):
            yield say("lots.over_claimed")
    if line.claims.numbers:
        yield say("lots.issued", numbers=listed(line.claims.numbers))
    if line.key in statement.why:
        yield statement.why[line.key].text
