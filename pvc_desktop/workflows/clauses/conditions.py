"""The conditions in a clause's text: in words, as JSON, and as a contract's terms."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from pvc_desktop.formats.contract import read_terms, terms_data
from pvc_desktop.formats.fields import Data, reading
from pvc_desktop.notation.numbers import plain
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.reading.clause_text.draft import Condition

_WORDS = {
    "ceiling_percent": "A ceiling of {}%",
    "floor_percent": "A floor of {}%",
    "dead_band_percent": "A dead band of {}%",
    "adjustable_percent": "A share of {}% of the variation",
    "factor_places": "The factor P/P0 is rounded to {} places",
    "mean_places": "A quarter's mean is rounded to {} places",
    "dead_band_pays excess": "Only the excess over the dead band is paid",
    "dead_band_pays whole": "Beyond the dead band, the whole is paid",
    "ready_on notice": "A lot is ready on the date of notice",
    "ready_on despatch": "A lot is ready on the date of despatch",
    "late_rule clause": "A late lot gets the price at its due date",
    "late_rule lower": "A late lot gets the lower price",
    "late_rule no-increase": "A late lot never gets an increase",
    "price_places 0": "Unit prices are rounded to the rupee",
    "price_places 2": "Unit prices are rounded to the paisa",
}


def _printed(value: object) -> object:
    return plain(value) if isinstance(value, Decimal) else value


def in_words(key: str, value: object) -> str:
    return _WORDS.get(f"{key} {value}") or _WORDS[key].format(_printed(value))


def as_json(condition: Condition) -> Data:
    return {"key": condition.key, "value": _printed(condition.value), "text": condition.text}


def as_comment(condition: Condition) -> str:
    if condition.key is None:
        return f"Not used: “{condition.text}”"
    value = f'"{condition.value}"' if isinstance(condition.value, str) else _printed(condition.value)
    return f"For the contract's [terms], {condition.key} = {value}: “{condition.text}”"


def applied(contract: Contract, conditions: Iterable[Condition]) -> Contract:
    """Refuses what a contract's file could not have either."""
    with reading(terms_data(contract.terms) | {each.key: each.value for each in conditions if each.key}) as fields:
        terms = read_terms(fields)
    return replace(contract, terms=terms)
