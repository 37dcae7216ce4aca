"""Workings and statements as the JSON that the command prints. Numbers are strings."""

from collections.abc import Iterable

from pvc_desktop.formats.fields import Data
from pvc_desktop.notation.numbers import paise, plain
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.lot_price import UnitPrice
from pvc_desktop.pricing.statement import Line, Statement
from pvc_desktop.pricing.working import Stage, TermWorking, Working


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


def _term_json(term: TermWorking) -> Data:
    named = {"symbol": term.part.symbol, "series": term.series.id, "weight": plain(term.part.weight)}
    return named | _reading_json(term.base, "base_") | _reading_json(term.current, "")


def _stage_json(stage: Stage) -> Data:
    assert stage.quoted and stage.price
    return {
        "clause": stage.recipe.clause.id,
        "quoted": paise(stage.quoted),
        "price": paise(stage.price),
        "terms": [_term_json(term) for term in stage.terms],
    }


def stages_json(working: Working) -> list[Data]:
    return [_stage_json(stage) for stage in working.stages]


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
    day = line.day
    return {
        "lot": line.key.lot,
        "item": line.key.item,
        "quantity": plain(line.quantity),
        "date": day.isoformat() if day else None,
        "unit_variation": paise(line.unit_variation),
        "due": paise(line.due),
        "issued": paise(line.issued.amount),
        "amount": paise(line.amount),
    }


def statement_json(statement: Statement) -> Data:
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
        "workings": [stages_json(working) for working in statement.workings],
    }
