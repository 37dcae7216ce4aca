"""The sentences that go with one line of a statement."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money, rounded, signed
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.lot_price import LotPrice, UnitPrice
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.working import Working
from pvc_desktop.wording import explain

Names = Mapping[Working, str]


def is_measured(price: LotPrice) -> bool:
    """Such a clause's date of measurement is entered as the date of notice."""
    return price.unit is not None and price.unit.by_clause.stages[0].recipe.clause.kind == "measured"


def dates(line: Line) -> str:
    price = line.price
    if not price or not price.delivery:
        return "Withdrawn, so the claim is taken back."
    delivery = price.delivery
    word = "measured" if delivery.ready_word == "notified" and is_measured(price) else delivery.ready_word
    text = f"{word.capitalize()} {show_date(delivery.ready)}"
    if price.parts:
        text += ", and due in parts by the schedule."
    elif delivery.late:
        text += f", {delivery.due_word} {show_date(delivery.due)}: late, and priced at {show_date(price.day)}."
    else:
        due = f"{delivery.due_word} {show_date(delivery.due)}" if delivery.due else "no due date"
        text += f" and priced then; {due}."
    if price.installation:
        facts = price.installation.facts
        text += (
            f" {facts[0].upper()}{facts[1:]}: installation is priced at {show_date(price.date_of(price.installation))}."
        )
    return text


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


def on_unit(unit: UnitPrice, names: Names | None = None, figures: bool = True) -> Iterator[str]:
    """Without `figures`, the sentences are the same for every lot that the same terms bore on."""
    if unit.at_ready and len(unit.workings) > 1 and names:
        due, ready = (names[working] for working in unit.workings)
        yield f"The lower of working {due}, when due, and working {ready}, when ready, is taken."
    if not figures:
        yield from (f"{step.reason}." for step in unit.adjustments[unit.ready_was_lower :])
    elif unit.working.by_value:
        if unit.at_ready and unit.at_ready.price and not unit.ready_was_lower:
            yield f"The variation when ready, {money(unit.at_ready.price - unit.at_ready.quoted)}, is no lower."
        yield from map(explain.adjustment, unit.adjustments)
    else:
        yield from explain.unit_notes(unit)


def in_parts(line: Line, names: Names | None = None) -> Iterator[str]:
    """One for each instalment of the schedule that the lot falls in."""
    for part in line.price.parts if line.price else ():
        unit, timing = part.unit, part.delivery
        assert unit and timing and unit.variation is not None and part.due is not None
        quantity, working = grouped(part.lot.quantity), f" by working {names[unit.working]}" if names else ""
        text = (
            f"{quantity} {timing.due_word} {show_date(timing.due)}, priced at {show_date(part.day)}{working}: "
            f"{quantity} × {money(unit.variation)} = {money(part.due)}."
        )
        yield " ".join([text, *on_unit(unit, names)])


def on_price(statement: Statement, line: Line, names: Names | None = None, figures: bool = True) -> Iterator[str]:
    price = line.price
    if not (price and price.unit and price.delivery):
        return
    item = statement.contract.by_code[line.key.item]
    if item.amendments and (amendment := item.amendment_on(price.delivery.ready)):
        base = f", with the base date {show_date(amendment.base_date)}" if amendment.base_date else ""
        ordered = f" from the order's {money(item.price)}" if figures and item.price else ""
        yield f"The price is amended{ordered} for lots ready from {show_date(amendment.start)}{base}."
    if not price.parts and (price.unit.at_ready or price.unit.adjustments):
        yield from on_unit(price.unit, names, figures)


def on_earlier_claims(statement: Statement, line: Line, figures: bool = True) -> Iterator[str]:
    if line.issued.numbers:
        yield f"Issued in {listed(line.issued.numbers)}."
    if line.price and line.outside is not None:
        amount = f"{money(line.outside)} was claimed" if figures or line.issued.numbers else "Claimed"
        reference = line.price.lot.claimed_ref
        yield f"{amount} earlier, {f'under {reference}' if reference else 'outside these statements'}."
    if line.key in statement.why:
        yield statement.why[line.key]
