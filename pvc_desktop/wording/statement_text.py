"""What a statement says in words, alike on paper and in the workbook."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from datetime import date
from decimal import Decimal

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import grouped, money, rupees, signed
from pvc_desktop.notation.words import counted, joined, letters, listed
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract, Party
from pvc_desktop.pricing.invoices import Invoices, by_invoice
from pvc_desktop.pricing.lot_dates import Timing
from pvc_desktop.pricing.statement import CALCULATION, CLAIM, Statement
from pvc_desktop.pricing.working import Working
from pvc_desktop.wording import explain
from pvc_desktop.wording.dates import dates_note, due_in_words
from pvc_desktop.wording.layouts import NAMES, is_first_layout, layout_in_use, say
from pvc_desktop.wording.parts import total_of
from pvc_desktop.wording.terms import base_reason, citation, rounding_in_words, terms_in_words


def working_names(statement: Statement) -> dict[Working, str]:
    """A, B, C: one name for each distinct set of clause and months, whatever the quoted price."""
    by_shape: dict[Hashable, str] = {}
    names = {each: by_shape.setdefault(each.shape, letters(len(by_shape))) for each in statement.movements}
    return {working: names[working.movement] for working in statement.workings}


def working_titles(statement: Statement, names: Mapping[Working, str]) -> dict[str, str]:
    """By name, each working's clause, with the month of delivery that it is for."""
    clauses = {name: working.stages[-1].recipe.clause for working, name in reversed(list(names.items()))}
    if is_first_layout() or statement.year:
        return {name: clause.title for name, clause in clauses.items()}
    days: dict[str, set[date]] = defaultdict(set)
    for part in statement.portions:
        if part.unit and part.delivery:
            days[names[part.unit.by_clause]].add(part.delivery.counted)
            if part.unit.at_ready:
                days[names[part.unit.at_ready]].add(part.delivery.ready)
    titles = {}
    for name, clause in clauses.items():
        first, last = Month.of(min(days[name])).long, Month.of(max(days[name])).long
        months = first if first == last else say("working.months", first=first, last=last)
        titles[name] = say("working.for_month", clause=clause.title, event=say(f"sources.{clause.kind}"), months=months)
    return titles


def clauses_used(statement: Statement) -> list[Clause]:
    used = (move.recipe.clause for movement in statement.movements for move in movement.moves)
    return list({clause.id: clause for clause in used}.values())


def title_of(statement: Statement) -> str:
    """“Supplementary” is for one that only revises. The first layout also used it for one that revises in part."""
    lines, follows = statement.lines, statement.supplementary
    if statement.kind == CLAIM and follows:
        is_old = (statement.layout or layout_in_use().name) == NAMES[0]
        follows = all(line.claimed_before for line in lines) or (is_old and any(line.claims.numbers for line in lines))
    return say(f"title.supplementary_{statement.kind}" if follows else f"title.{statement.kind}")


def total_label(statement: Statement) -> str:
    if statement.kind == CLAIM:
        return say("total.recoverable" if statement.total < 0 else "total.payable")
    if statement.supplementary:
        return say("total.fall" if statement.total < 0 else "total.rise")
    return say(f"total.{statement.kind}")


def total_in_brief(statement: Statement) -> str:
    return f"{total_label(statement)}: {rupees(abs(statement.total))}"


def order_text(contract: Contract) -> str:
    number, day = contract.number, show_date(contract.order_date)
    return joined(say("page.order_dated", number=number, day=day) if day else number, contract.title, by="\n")


def _citations(clauses: list[Clause]) -> str:
    """A reference that several clauses share is given once."""
    shared: dict[tuple[str, str, bool], list[Clause]] = defaultdict(list)
    for clause in clauses:
        shared[clause.reference, clause.publisher, clause.own].append(clause)
    lines = []
    for (_, publisher, _), alike in shared.items():
        cited = "; ".join([*(clause.title for clause in alike[:-1]), citation(alike[-1])])
        lines.append(cited if publisher in cited else f"{publisher}: {cited}")
    return "\n".join(lines)


def _readings_of_means(statement: Statement) -> Iterator[str]:
    """What a clause with quarterly means leaves unsaid, and how it was taken."""
    with_means = [clause for clause in clauses_used(statement) if clause.has_means]
    if any(clause.kind == "measured" for clause in with_means):
        yield say("facts.measured_quarter")
    if with_means:
        units = (part.unit for line in statement.lines if line.price for part in line.price.portions)
        late = (unit.at_ready.stages[-1].recipe.clause for unit in units if unit and unit.at_ready)
        words, usual = layout_in_use().words, say("facts.late_provision")
        if cited := listed(words.get(f"late_provision.{c.publisher}", usual) for c in late if c.has_means):
            yield say("facts.late_quarter", provision=cited)


def party_text(party: Party) -> str:
    return joined(party.name, party.address, party.gstin and say("page.gstin", gstin=party.gstin), by="\n")


def common_due(statement: Statement) -> Timing | None:
    """A lot's timing, if every lot has its due date, or lack of one. That is then said once."""
    kinds = {(each.due, each.extended, each.rebased): each for each in statement.deliveries}
    return next(iter(kinds.values())) if len(kinds) == 1 and not is_first_layout() else None


def _due_dates(statement: Statement) -> str:
    if timing := common_due(statement):
        return say("facts.all_due", due=due_in_words(timing)) if timing.due else say("facts.none_due")
    return "" if is_first_layout() or all(each.due for each in statement.deliveries) else say("facts.some_due")


def _dates(statement: Statement) -> dict[str, str]:
    contract = statement.contract
    if statement.kind == CLAIM:
        reason = base_reason(contract)
        if any(each.base_date for item in statement.items for each in item.amendments):
            reason = say("base.amended", reason=reason)
        return {"base_date": f"{show_date(contract.base_date)}, {reason}", "delivery": _due_dates(statement)}
    if year := statement.year:
        return {
            "period": say("facts.year", number=year.number, start=show_date(year.start), end=show_date(year.end)),
            "base_date": f"{show_date(year.previous_start)}, {say('base.renewal')}",
        }
    clause, price = statement.library.clauses[contract.items[0].clause], statement.lines[0].price
    assert price
    reason = say(f"base.{clause.kind}")
    return {"base_date": f"{show_date(contract.base_date)}, {reason}", "dates": dates_note(price, clause.renews)}


def facts(statement: Statement) -> list[tuple[str, str]]:
    """The labelled lines under the title."""
    terms, library, replaced = statement.contract.terms, statement.library, listed(statement.replaces)
    cancelled = "facts.several_cancelled" if statement.replaces[1:] else "facts.one_cancelled"
    changeovers = (move.recipe.opened_by for movement in statement.movements for move in movement.moves)
    by_value = any(item.by_value for item in statement.items)
    texts = {
        "cancelled": statement.cancelled_for or "",
        "clause": _citations(clauses_used(statement)),
        **_dates(statement),
        "replaces": say(cancelled, numbers=replaced) if replaced else "",
        "terms": " ".join(terms_in_words(terms)),
        "quarters": " ".join(_readings_of_means(statement)),
        "stages": "\n".join(dict.fromkeys(explain.new_stage(each, library) for each in changeovers if each)),
        "links": "\n".join(explain.link_notes(statement.workings, library)),
        "rounding": joined(rounding_in_words(terms), say("rounding.by_value") if by_value else ""),
    }
    return [(say(f"facts.{name}"), text) for name, text in texts.items() if text]


def price_rows(statement: Statement) -> Iterator[tuple[str, str]]:
    """For a calculation or a renewal, the steps from the old price to the new."""
    price = statement.lines[0].price
    unit, year = price and price.unit, statement.year
    assert unit and unit.variation is not None and unit.percent is not None
    yield say("price.previous" if year else "price.quoted"), money(unit.working.quoted)
    yield say("price.variation", percent=signed(unit.percent)), signed(unit.variation)
    if year and year.by_formula and year.price:
        yield say("price.by_formula"), money(year.by_formula)
        if year.negotiated:
            yield say("price.agreed"), money(year.price)
    line = statement.lines[0]
    if line.quantity != 1:
        yield say("price.quantity", quantity=joined(grouped(line.quantity), statement.items[0].unit)), money(line.due)
    if line.claims.numbers:
        why = statement.why[line.key].text if line.key in statement.why else ""
        yield joined(say("price.issued", numbers=listed(line.claims.numbers)), why), money(line.claims.on_statements)


def total_rows(statement: Statement) -> Iterator[tuple[str, Decimal]]:
    """The lines above the total."""
    if statement.kind != CALCULATION:
        yield say("total.variation" if statement.kind == CLAIM else "total.before_tax"), statement.variation
        for tax in statement.taxes:
            on_part = say("total.tax_on", tax=tax.label, taxable=money(tax.taxable))
            yield tax.label if tax.taxable == statement.variation else on_part, tax.amount


def running_total(statement: Statement) -> str:
    """Empty for a statement that does not know the rest of its contract."""
    if (so_far := statement.so_far) is None:
        return ""
    total = rupees(so_far.issued + so_far.outside + statement.variation)
    earlier = {"total.on_earlier": so_far.issued, "total.on_others": so_far.outside}
    shares = [say(key, amount=money(amount)) for key, amount in earlier.items() if amount]
    shares.append(say("total.on_this", amount=money(statement.variation)))
    return joined(
        say("total.so_far" if shares[1:] else "total.so_far_first", total=total, shares=listed(shares)),
        say("total.settled", lots=counted(so_far.settled, say("lots.lot"))) if so_far.settled else "",
    )


def disclaimer(statement: Statement) -> str:
    others = sorted({clause.publisher for clause in clauses_used(statement) if not clause.own} - {"", "IEEMA"})
    denial = "closing.not_certified_by_any" if others else "closing.not_certified"
    prepared = say("closing.prepared", firm=statement.firm.party.name or say("closing.no_firm"))
    return joined(prepared, say(denial, publishers=say("closing.nor").join(others)))


def closing_notes(statement: Statement, invoices: Invoices | None = None) -> Iterator[str]:
    """`invoices` is what `by_invoice` gave, for a caller who has it."""
    if statement.provisional:
        yield say("closing.provisional")
    if statement.kind != CLAIM:
        yield say("closing.calculation" if statement.kind == CALCULATION else "closing.no_note")
        return
    sums = [] if is_first_layout() else list(map(total_of, (invoices or by_invoice(statement)).values()))
    if sums and min(sums) < 0 < max(sums):
        yield say("closing.both_notes")
    elif statement.variation:
        yield say("closing.debit" if statement.variation > 0 else "closing.credit")
    else:
        yield say("closing.no_note")
