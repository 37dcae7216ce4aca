"""The sentences that go with one line of a statement."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money, rounded, signed
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.contract import Lot
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.lot_price import UnitPrice
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.working import Working
from pvc_desktop.wording import explain
from pvc_desktop.wording.dates import due_in_words
from pvc_desktop.wording.layouts import is_first_layout, say

Names = Mapping[Working, str]


def percentage(unit: UnitPrice, before_terms: bool = False) -> str:
    """The variation of work that is billed by value."""
    working = unit.working
    assert working.exact is not None and unit.variation is not None
    value = Fraction(working.quoted)
    variation = working.exact - value if before_terms or not is_cut(unit) else Fraction(unit.variation)
    return f"{signed(rounded(variation * 100 / value, 6))}%"


def is_cut(unit: UnitPrice) -> bool:
    """Whether the purchaser's terms changed what the working gives. Choosing the lower of two workings does not."""
    return len(unit.adjustments) > unit.ready_was_lower


def on_unit(unit: UnitPrice, names: Names, figures: bool = True) -> Iterator[str]:
    """Without `figures`, the sentences are the same for every lot that the same terms bore on."""
    if unit.at_ready and len(unit.workings) > 1:
        due, ready = (names[working] for working in unit.workings)
        yield say("adjustment.lower_working", due=due, ready=ready)
    if not figures:
        yield from (f"{explain.cause_of(step)}." for step in unit.adjustments[unit.ready_was_lower :])
    elif unit.working.by_value:
        if unit.at_ready and unit.at_ready.price and not unit.ready_was_lower:
            yield say("adjustment.value_no_lower", amount=money(unit.at_ready.price - unit.at_ready.quoted))
        yield from map(explain.adjustment, unit.adjustments)
    else:
        yield from explain.unit_notes(unit)


def in_parts(line: Line, names: Names) -> Iterator[str]:
    """One for each instalment of the schedule that the lot falls in."""
    for part in line.price.parts if line.price else ():
        unit, timing = part.unit, part.delivery
        assert unit and timing and unit.variation is not None and part.due is not None
        figures = {"quantity": grouped(part.lot.quantity), "each": money(unit.variation), "amount": money(part.due)}
        text = say(
            "lots.part", due=due_in_words(timing), day=show_date(part.day), working=names[unit.working], **figures
        )
        yield " ".join([text, *on_unit(unit, names)])


def on_returns(lot: Lot) -> str:
    returns = (
        joined(
            say("lots.return", quantity=grouped(quantity)),
            say("lots.return_on", day=show_date(day)) if day else "",
            reference and f"({reference})",
        )
        for quantity, day, reference in lot.returns
    )
    return say("lots.returned", quantity=grouped(lot.quantity), returns=", ".join(returns), kept=grouped(lot.kept))


def on_agreement(lot: Lot) -> str:
    return say("lots.agreed", reference=lot.agreed_ref and f" ({lot.agreed_ref})")


def is_over_claimed(line: Line) -> bool:
    """Whether a fall has no reason but what was claimed outside."""
    price = line.price
    return bool(price and line.amount < 0 and not (line.claims.numbers or price.lot.returns or line.is_agreed))


def on_price(statement: Statement, line: Line, names: Names, figures: bool) -> Iterator[str]:
    price = line.price
    if price and line.is_agreed:
        yield on_agreement(price.lot)
    if not (price and price.unit and price.delivery):
        return
    item = statement.contract.by_code[line.key.item]
    if price.lot.returns:
        yield on_returns(price.lot)
    if item.amendments and (amendment := item.amendment_on(price.delivery.ready)):
        base = say("lots.amended_base", day=show_date(amendment.base_date)) if amendment.base_date else ""
        ordered = say("lots.amended_price", price=money(item.price)) if figures and item.price else ""
        yield say("lots.amended", price=ordered, start=show_date(amendment.start), base=base)
    if not price.parts and (price.unit.at_ready or price.unit.adjustments):
        yield from on_unit(price.unit, names, figures)


def on_earlier_claims(statement: Statement, line: Line, figures: bool) -> Iterator[str]:
    if line.claims.numbers:
        yield say("lots.issued", numbers=listed(line.claims.numbers))
    if line.claims.outside and line.claims.outside_amount is not None:
        reference = line.claims.outside.reference
        where = say("lots.outside_under", reference=reference) if reference else say("lots.outside_unnamed")
        key = "lots.outside_amount" if figures or line.claims.numbers else "lots.outside"
        yield say(key, amount=money(line.claims.outside_amount), where=where)
        if is_over_claimed(line) and not is_first_layout():
            yield say("lots.over_claimed")
    if line.key in statement.why:
        yield statement.why[line.key].text
