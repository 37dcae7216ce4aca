"""Why someone else's figure for a lot, a statement or the earlier claims differs from ours."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.notation.numbers import ZERO, read_number, rounded
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.alternatives import can_adopt
from pvc_desktop.pricing.contract import Lot, LotKey
from pvc_desktop.pricing.explaining import Explainer, Explanation, Figure, Match
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.pricing.statement import CLAIM
from pvc_desktop.store import values
from pvc_desktop.wording import explain, readings
from pvc_desktop.workflows.contracts.ledgers import Ledger
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements import statements
from pvc_desktop.workflows.statements.statements import Record

Earlier = Mapping[Key, Sequence[Value]]


class Reason(NamedTuple):
    match: Match
    text: str

    @property
    def kinds(self) -> list[str]:
        return [each.kind for each in self.match.way]


class Answer(NamedTuple):
    ours: Decimal
    theirs: Decimal
    text: str
    reasons: list[Reason]


@dataclass(frozen=True)
class Case:
    """One lot as it is now, or one statement as it was issued."""

    name: str
    contract_id: int
    explainer: Explainer
    record: Record | None = None

    def answer(self, theirs: Figure) -> Answer:
        found: Explanation = self.explainer.explain(theirs)
        reasons = [Reason(match, readings.reading(match, self.explainer)) for match in found.matches]
        # Two readings may come to the same words, as where a lot is not late under either.
        by_text: dict[str, Reason] = {}
        for reason in reasons:
            if reason.text not in by_text or not can_adopt(by_text[reason.text].match.way):
                by_text[reason.text] = reason
        return Answer(found.ours, found.theirs, readings.outcome(found), list(by_text.values()))


def read_figure(text: str) -> Figure:
    if (amount := read_number(text)) != rounded(amount):
        raise Refused(f"“{text}” has a fraction of a paisa.")
    return Figure.of(amount)


def _by_the_clause(ledger: Ledger, lot: Lot) -> Line | None:
    """Whatever was claimed or agreed for it."""
    price = ledger.pricer.price(
        lot._replace(claimed=None, agreed=None) if lot.settled or lot.agreed is not None else lot
    )
    claims = ledger.claims.get(lot.key)
    rate = ledger.contract.gst_for(lot) if not claims or claims.gst_percent is None else claims.gst_percent
    return None if price.due is None else Line(lot.key, price, price.due, price.due, rate)


def _for_one_item(pricer: ContractPricer, code: str) -> ContractPricer:
    """Thousands of readings each make a contract, which is quicker without its other items."""
    return pricer.carried_to(replace(pricer.contract, items=(pricer.contract.item(code),)), pricer.turns)


def of_lot(books: Books, ledger: Ledger, key: LotKey) -> Case:
    if (lot := ledger.by_key.get(key)) is None:
        raise Refused(f"The contract has no lot {key.lot} of item {key.item}.")
    if (line := _by_the_clause(ledger, lot)) is None:
        waits = explain.waits_for(ledger.pricer.price(lot._replace(claimed=None, agreed=None)))
        raise Refused(f"Lot {key} has no amount of ours to hold theirs against. {waits}")
    explainer = Explainer(_for_one_item(ledger.pricer, key.item), [line], books.ask(values.earlier_figures))
    return Case(f"lot {key.lot} of item {key.item}", ledger.id, explainer)


def of_statement(books: Books, record: Record) -> Case:
    """On the values that it had. Other months, and later figures for its own, come from the table."""
    if record.kind != CLAIM:
        raise Refused(f"{record.number} gives a year's price, and is no claim for lots.")
    statement, (_, library, today) = statements.issued_statement(books, record), books.snapshot()
    used = {each.key: each.value for each in statement.readings if each.value}
    known = replace(statement.library, series={**library.series, **statement.library.series})
    pricer = ContractPricer(statement.contract, known, {**today, **used}, statement.turns, statement.rules)
    earlier = books.ask(values.earlier_figures)
    others = {key: [*([today[key]] if key in today else []), *earlier.get(key, ())] for key in used}
    return Case(f"statement {record.number}", record.contract_id, Explainer(pricer, statement.lines, others), record)


def of_outside_claims(ledger: Ledger, earlier: Earlier, only: Collection[LotKey] | None = None) -> Answer | None:
    """None where no lot that can be priced was claimed outside the program."""
    claimed = {key: each.outside_amount for key, each in ledger.claims.items() if only is None or key in only}
    pairs = [
        (line, Figure.of(amount.normalize()))
        for lot in ledger.lots
        if (amount := claimed.get(lot.key)) and (line := _by_the_clause(ledger, lot))
    ]
    if not pairs:
        return None
    lines, figures = [line for line, _ in pairs], [figure for _, figure in pairs]
    explainer = Explainer(ledger.pricer, lines, earlier)
    count, matches = explainer.of_each(figures)
    text = f"The program reproduces {count} of the {counted(len(lines), 'earlier claim')}."
    reasons = [
        Reason(match, f"{readings.reading(match, explainer, 'Those claims')} That reproduces {match.lots} of them.")
        for match in matches
    ]
    rest = "No one reading reproduces most of them." if not matches and 2 * count <= len(lines) else ""
    return Answer(explainer.ours, sum((each.amount for each in figures), ZERO), joined(text, rest), reasons)


def earlier_claims(books: Books, ledger: Ledger, key: LotKey | None = None) -> Answer:
    """Of one lot, or of them all."""
    if key and key not in ledger.by_key:
        raise Refused(f"The contract has no lot {key.lot} of item {key.item}.")
    found = of_outside_claims(ledger, books.ask(values.earlier_figures), [key] if key else None)
    return found or Answer(
        ZERO, ZERO, "No lot that can be priced has an amount that was claimed outside the program.", []
    )


def reply(books: Books, case: Case, reason: Reason, theirs: Decimal) -> bytes:
    from pvc_desktop.documents.pdf.reply import Reply, reply_pdf

    explainer = case.explainer
    ours = [line.price for line in explainer.lines if line.price and line.price.unit and not line.is_agreed]
    if not ours:
        raise Refused(f"No lot of {case.name} has a working to show.")
    pairs = zip(ours, explainer.repricer.prices(reason.match.way, (price.lot for price in ours)), strict=True)
    prices = max(pairs, key=lambda pair: abs((pair[0].due or ZERO) - (pair[1].due or ZERO)))
    words = readings.reading(reason.match, explainer, "You")
    about = firm.load(books).firm, explainer.pricer.contract, case.name
    return reply_pdf(Reply(*about, explainer.ours, theirs, words, prices, len(explainer.lines) > 1), date.today())
