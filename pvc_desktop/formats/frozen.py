"""A statement frozen as one data file: all that went into it, and all that came out.

The file is attached to the PDF and kept in the register. `read` prices it afresh from the inputs, with
no database, so that the result can be held against the recorded one.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.formats import limits
from pvc_desktop.formats.clause import clause_data, read_clause
from pvc_desktop.formats.contract import contract_data, read_contract
from pvc_desktop.formats.encoding import from_json, to_json, with_written
from pvc_desktop.formats.fields import Data, Fields, reading, stated
from pvc_desktop.formats.firm import firm_data, pictures_data, read_firm, read_pictures
from pvc_desktop.formats.item import MOST_YEARS
from pvc_desktop.formats.lot import lot_data, read_lot
from pvc_desktop.formats.results import statement_json_text
from pvc_desktop.formats.series import circular_data, read_circular, read_series, series_data
from pvc_desktop.formats.so_far import read_so_far, so_far_data
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import ONE, ZERO
from pvc_desktop.pricing.calculation import calculate
from pvc_desktop.pricing.claims import NO_CLAIMS, Claim, Claims
from pvc_desktop.pricing.contract import Contract, Lot, LotKey
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.rules import FIRST_RELEASE, SECOND_RELEASE, TODAY
from pvc_desktop.pricing.schedules import FIRST, Turn
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.pricing.statement import (
    CALCULATION,
    CAUSES,
    CLAIM,
    RENEWAL,
    Firm,
    Statement,
    Why,
    calculation_statement,
    next_statement,
    renewal_statement,
)
from pvc_desktop.progress import checkpoint
from pvc_desktop.wording import layouts
from pvc_desktop.wording.layouts import layout_in_use
from pvc_desktop.wording.left_out import left_out
from pvc_desktop.wording.sources import cited

FILE_NAME = "pvc-statement.json"
_NAME = "The data"
FORMAT = "pvc-statement"
VERSION = 3
_RULES = {1: FIRST_RELEASE, 2: SECOND_RELEASE, 3: TODAY}


def _own_part(statement: Statement) -> Contract:
    """The contract, less the items that this statement does not touch."""
    items = statement.items
    year = statement.year
    if year and year.unit:
        # Earlier years' prices are inputs here. Each had its own statement.
        confirmed = {} if year.confirmed is None else {year.number: year.confirmed}
        if year.number > 2:
            confirmed[year.number - 1] = year.unit.working.quoted
        items = [replace(items[0], years=year.number, confirmed=confirmed)]
    return replace(statement.contract, items=tuple(items), archived=False)


def _as_printed(statement: Statement) -> Firm:
    """A picture that is not on the pages stays out of the data: above all, a signature's in a draft."""
    firm = statement.firm
    return replace(firm, logo=b"" if firm.stationery_mm else firm.logo, seal=firm.seal if statement.number else b"")


def _lot_data(statement: Statement, lot: Lot) -> Data:
    """With its turn in the schedule, since the other lots are not in the data. Its claims are given apart."""
    data = lot_data(lot._replace(claimed=None, claimed_ref="") if lot.claimed is not None else lot)
    if statement.turns and (turn := statement.turns.get(lot.key, FIRST)) != FIRST:
        freed = [{"instalment": number + 1, "quantity": quantity} for number, quantity in turn.freed]
        data |= stated(ahead=turn.ahead, freed=freed)
    return data


def _claims_data(statement: Statement, line: Line) -> Data:
    claims, last, why = line.claims, line.claims.last, statement.why.get(line.key)
    assert last
    return stated(
        item=line.key.item,
        lot=line.key.lot,
        amount=claims.on_statements,
        numbers=list(claims.numbers),
        outside=claims.outside_amount,
        outside_ref=claims.outside.reference if claims.outside else "",
        date=last.day,
        invoice=last.invoice,
        invoice_date=last.invoice_date,
        gst_percent=claims.gst_percent,
        now_fixed=line.now_fixed,
        why=why and why.text,
        cause=why and why.cause,
    )


def freeze(statement: Statement) -> bytes:
    library, contract = statement.library, _own_part(statement)
    unlike = {repr((item.clause, item.options, item.changeovers)): item for item in contract.items}
    stages = [stage for item in unlike.values() for stage in contract.stages(item, library)]
    clauses = {stage.clause.id: stage.clause for stage in stages}
    names = {name for clause in clauses.values() for term in clause.terms for name in term.all_series}
    names |= {name for stage in stages for name in stage.options.use.values()}
    names |= {part.series for stage in stages for part in stage.parts}
    # Whether a series in use succeeds the clause's own is told by those between them.
    replaced = {t.series for stage in stages for t in stage.clause.terms if t.symbol in stage.options.use}
    names |= {series.id for name in replaced for series in library.lineage(name)}
    names |= {name for link in contract.links for name in (link.series, link.successor)}
    circulars = sorted({clause.circular for clause in clauses.values() if clause.circular})
    inputs = stated(
        kind=statement.kind,
        number=statement.number,
        date=statement.day,
        year=statement.year and statement.year.number,
        layout=layout_in_use().name,
        firm=firm_data(statement.firm) | pictures_data(_as_printed(statement)),
        contract=contract_data(contract),
        clauses=[clause_data(clause) | {"own": clause.own} for clause in clauses.values()],
        series=[series_data(library.series[name]) | {"own": library.series[name].own} for name in sorted(names)],
        circulars=[circular_data(library.circulars[name]) for name in circulars],
        values=[
            stated(series=r.key.series, month=r.month.iso, value=v.number, status=v.status, source=cited(v.source))
            for r in statement.readings
            if (v := r.value)
        ],
        replaces=list(statement.replaces),
        left_out=list(left_out(statement)),
        so_far=statement.so_far and so_far_data(statement.so_far),
        lots=[_lot_data(statement, line.price.lot) for line in statement.lines if line.price],
        issued=[_claims_data(statement, line) for line in statement.lines if line.claimed_before],
    )
    checkpoint()
    return with_written(
        {"format": FORMAT, "version": VERSION, "inputs": inputs}, "results", statement_json_text(statement)
    ).encode()


def _open(frozen: bytes) -> Data:
    data = from_json(frozen)
    if data.get("format") != FORMAT or not isinstance(data.get("version"), int):
        raise Refused("The attached data is not a PVC Desktop statement.")
    if data["version"] not in _RULES:
        raise Refused("The statement was made by a newer PVC Desktop. Install that version to read it.")
    if not isinstance(data.get("inputs"), dict) or not isinstance(data.get("results"), dict):
        raise Refused("The statement's data is damaged: its inputs or results are missing.")
    return data


def recorded(frozen: bytes) -> Data:
    """The results as they were issued."""
    results: Data = _open(frozen)["results"]
    return results


def as_copy(frozen: bytes, cancelled_for: str | None) -> bytes:
    """For pages that are drawn afresh, in the layout in use, and marked as a copy. No figure is touched."""
    data, marks = _open(frozen), stated(layout=layout_in_use().name, copy=True, cancelled=cancelled_for)
    return to_json(data | {"inputs": data["inputs"] | marks}).encode()


def _read_library(fields: Fields) -> Library:
    series = [
        replace(read_series(each, own=False), own=each.get("own", f.flag, True)) for each in fields.tables("series")
    ]
    clauses = [read_clause(each, each.get("own", f.flag, True)) for each in fields.tables("clauses")]
    return Library(
        {clause.id: clause for clause in clauses},
        {each.id: each for each in series},
        {circular.id: circular for circular in map(read_circular, fields.tables("circulars"))},
    )


def _read_value(fields: Fields) -> tuple[Key, Value]:
    key = Key(fields.need("series", f.line, ""), fields.need("month", f.month, Month(1, 1)))
    provisional = fields.need("status", f.one_of(("final", "provisional")), "") == "provisional"
    return key, Value(fields.need("value", f.positive, Decimal(1)), provisional, fields.get("source", f.text, ""))


def _read_claims(fields: Fields) -> Claims:
    """The data has only the sum of the earlier statements, which is here put on the last."""
    numbers, outside = fields.optional("numbers", f.list_of(f.line)) or (), fields.optional("outside", f.number)
    last = Claim(
        fields.get("outside_ref", f.line, ""),
        fields.need("amount", f.number, ZERO),
        fields.optional("gst_percent", f.percent(100)),
        fields.get("invoice", f.line, ""),
        fields.optional("invoice_date", f.day),
        fields.optional("date", f.day),
    )
    if not numbers and (last.amount or outside is None):
        fields.fault("An earlier claim names no statement, so the pages would not show it.", "numbers")
    issued = [last._replace(reference=number, amount=ZERO) for number in numbers[:-1]]
    issued += [last._replace(reference=number) for number in numbers[-1:]]
    return Claims(tuple(issued), None if outside is None else last._replace(amount=outside))


def _read_turn(fields: Fields) -> Turn:
    freed = {
        each.need("instalment", f.whole(1, 1000), 1) - 1: each.need("quantity", f.positive, ONE)
        for each in fields.tables("freed")
    }
    return Turn(fields.get("ahead", f.positive, ZERO), tuple(sorted(freed.items())))


class Thawed(NamedTuple):
    """`statement` is priced afresh, and `results` are as they were recorded. The first release named no `layout`."""

    statement: Statement
    results: Data
    layout: str


def read(frozen: bytes, limited: bool = False) -> Thawed:
    """Data from a PDF is `limited`, since anyone may have written it. What the register holds is always read."""
    if limited:
        limits.check_json(frozen, _NAME)
    data = _open(frozen)
    if limited:
        # The firm's pictures may be longer than any text.
        limits.check_data(data["inputs"] | {"firm": None}, _NAME)
    with reading(data["inputs"]) as fields:
        kind = fields.need("kind", f.one_of((CLAIM, RENEWAL, CALCULATION)), CLAIM)
        number, day = fields.optional("number", f.line), fields.need("date", f.day, date.min)
        year = fields.get("year", f.whole(2, MOST_YEARS), 0)
        layout, is_copy = fields.get("layout", f.line, ""), fields.get("copy", f.flag, False)
        cancelled_for = fields.optional("cancelled", f.text)
        firm = read_pictures(issuer := fields.table("firm"), read_firm(issuer))
        omitted = fields.optional("left_out", f.list_of(f.line)) or ()
        so_far = read_so_far(fields.table("so_far")) if fields.has("so_far") else None
        contract = read_contract(fields.table("contract"), numbered=False)
        library = _read_library(fields)
        values = dict(map(_read_value, fields.tables("values")))
        replaces = fields.optional("replaces", f.list_of(f.line)) or ()
        lots, turns, claims, why, now_fixed = [], {}, {}, {}, set()
        for each in fields.tables("issued"):
            key = LotKey(each.need("item", f.line, ""), each.need("lot", f.line, ""))
            claims[key] = _read_claims(each)
            if reason := each.optional("why", f.line):
                why[key] = Why(reason, each.get("cause", f.one_of(CAUSES), "corrected"))
            if each.get("now_fixed", f.flag, False):
                now_fixed.add(key)
        for each in fields.tables("lots"):
            checkpoint()
            lots.append(lot := read_lot(each))
            if each.has("ahead"):
                turns[lot.key] = turn = _read_turn(each)
                if turn.freed and (
                    lot.item not in contract.by_code or turn.freed[-1][0] >= len(contract.item(lot.item).schedule)
                ):
                    each.fault("There is no such instalment.", "freed")
            # Version 2 kept an outside claim on its lot.
            if lot.claimed_outside is not None:
                claims[lot.key] = claims.get(lot.key, NO_CLAIMS)._replace(
                    outside=Claim(lot.claimed_ref, lot.claimed_outside)
                )
        if data["version"] == 1 and layout and not is_copy:
            fields.fault("Data of version 1 never had pages of this layout.", "layout")
        if layout not in layouts.NAMES and (layout or data["version"] > 1):
            fields.fault("No release had this layout. The file is false, or from a newer PVC Desktop.", "layout")
        if layout in ("", layouts.NAMES[0]) and any(lot.agreed is not None for lot in lots):
            fields.fault("Pages of this layout never had an agreed amount.", "layout")
        if len({lot.key for lot in lots}) < len(lots):
            fields.fault("A lot is given twice.", "lots")
        if kind != CLAIM and (len(contract.items), len(lots)) != (1, 1):
            fields.fault(f"A {kind} has one item and one lot.")
    rules = _RULES[data["version"]]
    pricer = ContractPricer(contract, library, values, turns, rules)
    if kind == RENEWAL:
        statement = renewal_statement(pricer, lots[0].item, year, day, claims.get(lots[0].key, NO_CLAIMS))
    elif kind == CALCULATION:
        statement = calculation_statement(contract, calculate(contract, lots[0], library, values, rules), library, day)
    else:
        statement = next_statement(pricer, lots, claims, day)
        lines = (line._replace(now_fixed=True) if line.key in now_fixed else line for line in statement.lines)
        statement = replace(statement, lines=tuple(lines))
    statement = replace(statement, number=number, firm=firm, why=why, replaces=replaces, rules=rules)
    statement = replace(statement, so_far=so_far, left_out=omitted, is_copy=is_copy, cancelled_for=cancelled_for)
    return Thawed(replace(statement, layout=layout or layouts.NAMES[0]), data["results"], layout)
