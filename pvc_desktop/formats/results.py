"""Workings and statements as the JSON that the command prints. Numbers are strings."""

from collections.abc import Iterable
from functools import cache

from pvc_desktop.checking.doubts import Doubt
from pvc_desktop.formats.encoding import to_json, with_written
from pvc_desktop.formats.fields import Data
from pvc_desktop.notation.numbers import paise, plain, rounded
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.lot_price import LotPrice, UnitPrice
from pvc_desktop.pricing.report import Billed, Report
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.pricing.working import Mean, Movement, Stage, TermWorking, Working


def doubts_json(doubts: Iterable[Doubt]) -> Data:
    return {"doubts": [{"kind": doubt.kind, "text": doubt.text} for doubt in doubts]}


def missing_json(missing: Iterable[Reading]) -> list[Data]:
    return [{"series": reading.key.series, "month": reading.month.iso} for reading in missing]


def _reading_json(reading: Reading, prefix: str) -> Data:
    assert reading.value and reading.number
    data: Data = {f"{prefix}month": reading.month.iso, f"{prefix}value": plain(reading.number)}
    if reading.links:
        data[f"{prefix}link"] = {
            "series": reading.published.id,
            "published": plain(reading.value.number),
            "factors": [plain(link.factor) for link in reversed(reading.links)],
        }
    if reading.published.first_saturday:
        data[f"{prefix}saturday"] = reading.month.first_saturday.isoformat()
    return data


def _current_json(current: Reading | Mean) -> Data:
    """A mean stands under its quarter's last month, to ten places, with its three months beside it."""
    if isinstance(current, Reading):
        return _reading_json(current, "")
    assert current.number
    months = [_reading_json(reading, "") for reading in current.readings]
    return {
        "month": months[-1]["month"],
        "value": plain(rounded(current.number, 10)),
        "mean": "quarter",
        "months": months,
    }


def _term_json(term: TermWorking) -> Data:
    named = {"symbol": term.part.symbol, "series": term.series.id, "weight": plain(term.part.weight)}
    return named | _reading_json(term.base, "base_") | _current_json(term.current)


def _terms_json(movement: Movement) -> list[list[Data]]:
    return [[_term_json(term) for term in move.terms] for move in movement.moves]


def _stage_json(stage: Stage, terms: list[Data]) -> Data:
    assert stage.quoted and stage.price
    return {
        "clause": stage.recipe.clause.id,
        "quoted": paise(stage.quoted),
        "price": paise(stage.price),
        "terms": terms,
    }


def stages_json(working: Working) -> list[Data]:
    return list(map(_stage_json, working.stages, _terms_json(working.movement)))


def workings_json(statement: Statement) -> list[list[Data]]:
    """Workings that differ in price alone share their lists of terms."""
    terms = {movement: _terms_json(movement) for movement in statement.movements}
    return [list(map(_stage_json, working.stages, terms[working.movement])) for working in statement.workings]


def calculation_json(unit: UnitPrice) -> Data:
    assert unit.payable is not None and unit.variation is not None and unit.percent is not None
    return {
        "quoted": paise(unit.working.quoted),
        "price": paise(unit.payable),
        "variation": paise(unit.variation),
        "percent": paise(unit.percent),
        "provisional": unit.provisional,
        "stages": stages_json(unit.working),
    }


def _line_json(line: Line) -> Data:
    day, due = line.day, paise(line.due)
    data: Data = {
        "lot": line.key.lot,
        "item": line.key.item,
        "quantity": plain(line.quantity),
        "date": day.isoformat() if day else None,
        "unit_variation": paise(line.unit_variation),
        "due": due,
        "issued": "0.00" if line.amount == line.due else paise(line.deducted),
        "amount": due if line.amount == line.due else paise(line.amount),
        "gst_percent": plain(line.gst_percent),
    }
    if (price := line.price) and price.lot.value:
        data["value"] = paise(price.lot.value)
    if price and price.lot.returns:
        data["returned"] = plain(price.lot.returned)
    if price and price.lot.agreed is not None:
        by_clause = None if price.unagreed is None else paise(price.unagreed)
        data |= {"agreed": due, "agreed_ref": price.lot.agreed_ref, "by_clause": by_clause}
    if price and price.parts:
        data["parts"] = [_part_json(part) for part in price.parts]
    return data


def _part_json(part: LotPrice) -> Data:
    assert part.day and part.unit_variation is not None and part.due is not None
    return {
        "quantity": plain(part.lot.quantity),
        "date": part.day.isoformat(),
        "unit_variation": paise(part.unit_variation),
        "due": paise(part.due),
    }


def _amounts_json(statement: Statement) -> Data:
    return {
        "number": statement.number,
        "kind": statement.kind,
        "contract": statement.contract.number,
        "date": statement.day.isoformat(),
        "lines": [_line_json(line) for line in statement.lines],
        "missing": missing_json(statement.missing),
        "variation": paise(statement.variation),
        "tax": paise(statement.tax),
        "total": paise(statement.total),
        "provisional": statement.provisional,
    }


def statement_json(statement: Statement) -> Data:
    return _amounts_json(statement) | {"workings": workings_json(statement)}


def statement_json_text(statement: Statement) -> str:
    """`statement_json`, written out. Hundreds of prices share each list of terms, which is here written only once."""
    written = cache(to_json)
    terms = {movement: list(map(to_json, _terms_json(movement))) for movement in statement.movements}

    def stage_text(stage: Stage, its_terms: str) -> str:
        assert stage.quoted and stage.price
        prices = f'"quoted":"{paise(stage.quoted)}","price":"{paise(stage.price)}"'
        return f'{{"clause":{written(stage.recipe.clause.id)},{prices},"terms":{its_terms}}}'

    workings = ",".join([f"[{','.join(map(stage_text, w.stages, terms[w.movement]))}]" for w in statement.workings])
    return with_written(_amounts_json(statement), "workings", f"[{workings}]")


def _billed_json(each: Billed) -> Data:
    notes, passed, received, deducted = each.followed
    amounts = {"variation": each.variation, "total": each.total, "received": received, "deducted": deducted}
    return {
        "number": each.number,
        "date": each.day.isoformat(),
        "contract": each.contract,
        "status": "cancelled" if each.cancelled else "issued",
        "taxes": {name: paise(amount) for name, amount in each.taxes.items()},
        "note_numbers": list(notes),
        "passed": None if passed is None else paise(passed),
    } | {name: paise(amount) for name, amount in amounts.items()}


def report_json(report: Report) -> Data:
    contracts = [
        {"contract": row.number, "purchaser": row.purchaser}
        | {name: paise(amount) for name, amount in row.sums._asdict().items()}
        | {"ages": {name: paise(amount) for name, amount in report.ages([row]).items()}}
        for row in report.contracts
    ]
    return {"contracts": contracts, "statements": list(map(_billed_json, report.statements))}
