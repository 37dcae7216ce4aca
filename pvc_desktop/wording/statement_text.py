"""What a statement says in words, alike on paper and in the workbook."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, money, rupees, signed
from pvc_desktop.notation.words import counted, letters, listed
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract, Party
from pvc_desktop.pricing.statement import CALCULATION, CLAIM, Statement
from pvc_desktop.pricing.working import Working
from pvc_desktop.wording import explain

# Where a publisher's clause speaks of late work.
_LATE_PROVISIONS = {"Indian Railways": "clause 46A.10"}


def working_names(statement: Statement) -> dict[Working, str]:
    """A, B, C: one name for each distinct set of clause and months, whatever the quoted price."""
    by_shape: dict[Hashable, str] = {}
    names = {each: by_shape.setdefault(each.shape, letters(len(by_shape))) for each in statement.movements}
    return {working: names[working.movement] for working in statement.workings}


def clauses_used(statement: Statement) -> list[Clause]:
    used = (move.recipe.clause for movement in statement.movements for move in movement.moves)
    return list({clause.id: clause for clause in used}.values())


def order_text(contract: Contract) -> str:
    dated = f", dated {show_date(contract.order_date)}" if contract.order_date else ""
    return "\n".join(filter(None, (contract.number + dated, contract.title)))


def _citations(clauses: list[Clause]) -> str:
    """A reference that several clauses share is given once."""
    shared: dict[tuple[str, str, bool], list[Clause]] = defaultdict(list)
    for clause in clauses:
        shared[clause.reference, clause.publisher, clause.own].append(clause)
    lines = []
    for (_, publisher, _), alike in shared.items():
        cited = "; ".join([*(clause.title for clause in alike[:-1]), alike[-1].citation])
        lines.append(cited if publisher in cited else f"{publisher}: {cited}")
    return "\n".join(lines)


def _readings_of_means(statement: Statement) -> Iterator[str]:
    """What a clause with quarterly means leaves unsaid, and how it was taken."""
    if any(clause.has_means and clause.kind == "measured" for clause in clauses_used(statement)):
        yield "We place work in the quarter of its date of measurement."
    if any(clause.has_means for clause in clauses_used(statement)):
        units = (part.unit for line in statement.lines if line.price for part in line.price.portions)
        late = (unit.at_ready.stages[-1].recipe.clause for unit in units if unit and unit.at_ready)
        if cited := listed(_LATE_PROVISIONS.get(c.publisher, "the clause") for c in late if c.has_means):
            yield (
                "A late lot gets the lower of two amounts: by the means of its own quarter, and by the single values "
                f"of the month in which it was due. That is our reading of {cited}."
            )


def party_text(party: Party) -> str:
    return "\n".join(filter(None, (party.name, party.address, party.gstin and f"GSTIN {party.gstin}")))


def facts(statement: Statement) -> Iterator[tuple[str, str]]:
    """The labelled lines under the title."""
    contract, library = statement.contract, statement.library
    yield "Clause", _citations(clauses_used(statement))
    if statement.kind == CLAIM:
        rebased = any(each.base_date for item in statement.items for each in item.amendments)
        unless = ", except where an amendment gives another" if rebased else ""
        yield "Base date", f"{show_date(contract.base_date)}, {contract.base_reason}{unless}"
    elif year := statement.year:
        yield "Period", f"Year {year.number}, from {show_date(year.start)} to {show_date(year.end)}"
        yield "Base date", f"{show_date(year.previous_start)}, the start of the previous year"
    else:
        clause, price = library.clauses[contract.items[0].clause], statement.lines[0].price
        assert price
        yield "Base date", f"{show_date(contract.base_date)}, the {clause.words.base.lower()}"
        yield "Dates", explain.dates_note(price, clause.renews)
    yield (
        "Replaces",
        (
            statement.replaces
            and f"{listed(statement.replaces)}, which {'were' if statement.replaces[1:] else 'was'} cancelled"
        )
        or "",
    )
    yield "Terms", " ".join(contract.terms.sentences())
    yield "Quarters", " ".join(_readings_of_means(statement))
    changeovers = (move.recipe.opened_by for movement in statement.movements for move in movement.moves)
    yield "Stages", "\n".join(dict.fromkeys(explain.new_stage(each, library) for each in changeovers if each))
    yield "Links", "\n".join(explain.link_notes(statement.workings, library))
    by_value = " Work billed by value is rounded only in its amount." * any(i.by_value for i in statement.items)
    yield "Rounding", contract.terms.rounding + by_value


def price_rows(statement: Statement) -> Iterator[tuple[str, str]]:
    """For a calculation or a renewal, the steps from the old price to the new."""
    price = statement.lines[0].price
    unit, year = price and price.unit, statement.year
    assert unit and unit.variation is not None and unit.percent is not None
    yield "Previous year's confirmed price" if year else "Quoted price", money(unit.working.quoted)
    yield f"Variation, {signed(unit.percent)}%", signed(unit.variation)
    if year and year.by_formula and year.price:
        yield "Revised price by the formula", money(year.by_formula)
        if year.negotiated:
            yield "Revised price as agreed", money(year.price)
    line = statement.lines[0]
    if line.quantity != 1:
        yield f"For a quantity of {grouped(line.quantity)} {statement.items[0].unit}".strip(), money(line.due)
    if line.issued.numbers:
        why = statement.why.get(line.key, "")
        yield f"Less issued for the year in {listed(line.issued.numbers)}. {why}".strip(), money(line.issued.amount)


def total_rows(statement: Statement) -> Iterator[tuple[str, Decimal]]:
    """The lines above the total."""
    if statement.kind != CALCULATION:
        yield "Price variation" if statement.kind == CLAIM else "Before tax", statement.variation
        for tax in statement.taxes:
            yield tax.label + ("" if tax.taxable == statement.variation else f" on {money(tax.taxable)}"), tax.amount


def running_total(statement: Statement) -> str:
    """Empty for a statement that does not know the rest of its contract."""
    if (so_far := statement.so_far) is None:
        return ""
    total = so_far.issued + so_far.outside + statement.variation
    earlier = ((so_far.issued, "on earlier statements"), (so_far.outside, "in other claims"))
    shares = [f"{money(amount)} {where}" for amount, where in earlier if amount]
    made_of = (
        f", being {listed([*shares, f'{money(statement.variation)} on this one'])}"
        if shares
        else ", all on this statement"
    )
    settled = f" That leaves out {counted(so_far.settled, 'lot')} settled earlier." if so_far.settled else ""
    return f"Variation claimed on this contract so far, before GST: {rupees(total)}{made_of}.{settled}"


def disclaimer(statement: Statement) -> str:
    others = sorted({clause.publisher for clause in clauses_used(statement) if not clause.own} - {"", "IEEMA"})
    denial = "IEEMA has neither issued nor certified it."
    if others:
        denial = f"Neither {' nor '.join(['IEEMA', *others])} has issued or certified it."
    return f"Prepared by {statement.firm.party.name or 'the signatory'}. {denial}"


def closing_notes(statement: Statement) -> Iterator[str]:
    if statement.provisional:
        yield explain.PROVISIONAL
    if statement.kind == CALCULATION:
        yield "Prices exclude GST."
    elif statement.kind == CLAIM and statement.variation:
        note = "debit" if statement.variation > 0 else "credit"
        yield f"This statement supports a GST {note} note against the original invoices. It is not a tax document."
    else:
        yield "This statement is not a tax document."
