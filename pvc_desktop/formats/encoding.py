"""Plain data as TOML and JSON text. No number passes through a float on the way."""

import json
import tomllib
from collections.abc import Mapping
from datetime import date
from decimal import Decimal, InvalidOperation
from functools import lru_cache

from pvc_desktop.errors import Refused
from pvc_desktop.formats import limits
from pvc_desktop.formats.fields import Data
from pvc_desktop.notation.numbers import plain


def from_toml(text: str, name: str = "The file") -> Data:
    limits.check_toml(text, name)
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise Refused(f"{name} has more than {limits.DEPTH} levels of tables and lists.") from None
    except (ValueError, InvalidOperation) as error:
        raise Refused(f"{name} is not valid TOML: {error}.") from None
    limits.check_data(data, name)
    return data


def to_toml(data: Data) -> str:
    """Lists of tables are written as [[sections]] and small maps inline, as a person would write them."""
    return "\n".join(_sections(data, "", "")).strip() + "\n"


_SECTIONS = ("purchaser", "terms", "changeover")


def _sections(data: Data, path: str, heading: str) -> list[str]:
    lines, later = [heading], []
    for key, value in data.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            later += [part for each in value for part in _sections(each, f"{path}{key}.", f"[[{path}{key}]]")]
        elif isinstance(value, dict) and key in _SECTIONS:
            later += _sections(value, f"{path}{key}.", f"[{path}{key}]")
        else:
            lines.append(_pair(key, value))
    return [*lines, "", *later]


def _pair(key: str, value: object) -> str:
    import tomli_w

    if isinstance(value, Mapping):
        return f"{key} = {{ {', '.join(_pair(*pair) for pair in value.items())} }}"
    if isinstance(value, list):
        return f"{key} = {json.dumps(value, ensure_ascii=False)}"
    if isinstance(value, Decimal):
        value = int(value) if value == int(value) else Decimal(plain(value))
    return tomli_w.dumps({key: value}).rstrip("\n")


@lru_cache(maxsize=4096)
def _as_text(value: object) -> str:
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def to_json(data: object) -> str:
    return json.dumps(data, default=_as_text, ensure_ascii=False, check_circular=False, separators=(",", ":"))


def with_written(data: Data, key: str, text: str) -> str:
    """JSON of `data`, which is not empty, and of one more member that is JSON already."""
    return f"{to_json(data)[:-1]},{to_json(key)}:{text}}}"


def from_json(text: str | bytes) -> Data:
    try:
        data = json.loads(text, parse_float=Decimal)
    except (ValueError, InvalidOperation, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise Refused("The data is damaged: it is not a JSON object.")
    return data
