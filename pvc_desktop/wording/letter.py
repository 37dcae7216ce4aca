"""The words of a covering letter: the firm's own, with placeholders filled from a statement."""

import re

from pvc_desktop.errors import Refused, nearest
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import rupees
from pvc_desktop.notation.words import in_words, listed
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.parts import sections, total_of
from pvc_desktop.wording.statement_text import title_of

USUAL = """\
Subject: {subject} under your order {order}

Dear Sir or Madam,

We enclose our statement {number} of {date}, prepared under the price variation clause of the order. \
It gives the index values used and the full working.

{result}

{request}

Yours faithfully,"""

PLACEHOLDERS = {
    "subject": "The statement's title",
    "result": "Sentences that give the amount, and who owes it",
    "request": "A request to pay, to adjust, or to confirm the price",
    "number": "The statement's number",
    "date": "The statement's date",
    "order": "The order's number, and its date if given",
    "work": "The contract's title",
    "purchaser": "The purchaser's name",
    "firm": "Your firm's name",
    "invoices": "The original invoices, the first ten by number",
    "variation": "The amount before GST",
    "gst": "The GST on it",
    "total": "The total, with a minus for a credit",
    "total_in_words": "The same in words",
}
_BRACED = re.compile(r"\{([^{}\n]*)\}")


def _name(typed: str) -> str:
    return "_".join(typed.lower().split())


def check_wording(wording: str) -> None:
    faults = []
    for number, line in enumerate(wording.split("\n"), 1):
        for typed in _BRACED.findall(line):
            if _name(typed) not in PLACEHOLDERS:
                faults.append(f"There is no placeholder {{{typed}}}.{nearest(_name(typed), PLACEHOLDERS)}")
        if stray := re.search(r"\S*[{}]\S*", _BRACED.sub("", line)):
            faults.append(f"“{stray[0]}”, in line {number}, has a bracket with no partner. Write one as in {{total}}.")
    if not wording.strip():
        faults.append("The letter has no wording.")
    if faults:
        raise Refused(*faults)


def filled(wording: str, statement: Statement) -> str:
    """In one pass, so that brackets in a purchaser's name stay as they are."""
    check_wording(wording)
    contract = statement.contract
    result, request = _of_renewal(statement) if statement.year else _of_claim(statement)
    texts = {
        "subject": title_of(statement) + (f" for year {statement.year.number}" if statement.year else ""),
        "result": " ".join([result, *_parts(statement), *_cautions(statement)]),
        "request": request,
        "number": statement.number or "DRAFT",
        "date": show_date(statement.day),
        "order": contract.number + (f" of {show_date(contract.order_date)}" if contract.order_date else ""),
        "work": contract.title,
        "purchaser": contract.purchaser.name,
        "firm": statement.firm.party.name,
        "invoices": listed((line.invoice for line in statement.lines if line.invoice), 10),
        "variation": _unbroken(rupees(statement.variation)),
        "gst": _unbroken(rupees(statement.tax)),
        "total": _unbroken(rupees(statement.total)),
        "total_in_words": ("minus " if statement.total < 0 else "") + in_words(statement.total).rstrip("."),
    }
    return _BRACED.sub(lambda found: texts[_name(found[1])], wording)


def _unbroken(amount: str) -> str:
    return amount.replace(" ", "\N{NO-BREAK SPACE}")


def _amount(statement: Statement) -> str:
    """The size of the total. The sentence around it says which way it goes."""
    sign = -1 if statement.total < 0 else 1
    total, before, tax = (_unbroken(rupees(sign * n)) for n in (statement.total, statement.variation, statement.tax))
    made_of = f", being {before} and GST of {tax}" if statement.tax else ""
    return f"{total} ({in_words(statement.total).rstrip('.')}){made_of}"


def _of_claim(statement: Statement) -> tuple[str, str]:
    start = "After allowing for what was claimed before, the" if statement.supplementary else "The"
    if not statement.total:
        return f"{start} variation is nil.", "Please take the statement on record."
    if statement.total < 0:
        result = f"{start} variation is in your favour, and comes to {_amount(statement)}."
        return result, "Please check the statement, and adjust this amount against our bills."
    result = f"{start} variation payable to us comes to {_amount(statement)}."
    return result, "Please check the statement, and pass this amount for payment."


def _of_renewal(statement: Statement) -> tuple[str, str]:
    year = statement.year
    assert year
    price = (
        f"The price of item {statement.lines[0].key.item} for year {year.number}, "
        f"from {show_date(year.start)} to {show_date(year.end)},"
    )
    if statement.supplementary:
        way = "lower" if statement.total < 0 else "higher"
        result = f"{price} is {way} than we stated before, by {_amount(statement)}."
    else:
        result = f"{price} comes to {_amount(statement)}."
    return result, "Please confirm the revised price."


def _parts(statement: Statement) -> list[str]:
    if len(found := sections(statement)) < 2:
        return []
    new, revised = (_unbroken(rupees(total_of(lines))) for lines in found.values())
    return [f"Before GST, new deliveries come to {new}, and revisions of earlier claims to {revised}."]


def _cautions(statement: Statement) -> list[str]:
    cautions = []
    if statement.provisional:
        cautions.append("Some index values are provisional, and any difference will follow when they are final.")
    if statement.replaces:
        cautions.append(f"The statement replaces {listed(statement.replaces)}, which we have cancelled.")
    return cautions
