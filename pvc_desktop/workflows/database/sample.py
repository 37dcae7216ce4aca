"""The sample: a separate database, so that its values never reach real books."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from pvc_desktop.checking.values import Change
from pvc_desktop.files import plain_write_errors, remove
from pvc_desktop.formats import fields
from pvc_desktop.formats.built_in import resource
from pvc_desktop.formats.clause import clause_from
from pvc_desktop.formats.contract import contract_from
from pvc_desktop.formats.encoding import to_json
from pvc_desktop.formats.fields import Data
from pvc_desktop.formats.lot import lot_from
from pvc_desktop.locations import data_folder
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.store import contracts, library, settings, values
from pvc_desktop.store.database import Connection
from pvc_desktop.workflows.contracts.ledgers import read_ledger, store_lots
from pvc_desktop.workflows.database.books import Books, Snapshot


def sample_path() -> Path:
    return data_folder() / "sample.pvc"


def sample_calculation() -> dict[str, str]:
    """The circular's concreting example, as text for the Calculate form."""
    return dict(resource("sample.toml")["calculation"])


def open_sample(today: date | None = None) -> Books:
    """Made afresh each time, so that it always shows the circular's figures and an order that is under way."""
    from pvc_desktop.workflows.statements import receipts, statements

    for name in ("", "-journal"):
        with plain_write_errors(sample_path()):
            remove(Path(f"{sample_path()}{name}"))
    books, sample, now = Books(sample_path()), resource("sample.toml"), Month.of(today or date.today())
    example, present = sample["example"], _dated(sample["present"], now)
    with books.database.write() as connection:
        settings.put_text(connection, settings.SAMPLE, "yes")
        settings.put_text(connection, settings.FIRM, to_json(sample["firm"]))
        settings.put_text(connection, settings.PREFIX, "DEMO")
        for clause, series in map(clause_from, present["clause"]):
            library.save_series(connection, series)
            library.save_clause(connection, clause)
        values.apply(connection, [*_example_values(example), *_made_up_values(present, now)])
        _add_order(connection, example)
        contract_id = _add_order(connection, present)
    issued = present["issued"]
    only = {LotKey(item, lot) for item, lots in issued["lots"].items() for lot in lots}
    number = statements.issue(books, statements.Request(contract_id, issued["date"], only)).statement.number
    for entry in present["recorded"]:
        receipts.record_entries(books, number or "", {key: str(text) for key, text in entry.items()})
    return books


def _dated(data: Any, now: Month) -> Any:
    """With each pair of months from now and a day made into its date."""
    match data:
        case [int(months), int(day)]:
            return now.plus(months).first_day.replace(day=day)
        case list():
            return [_dated(each, now) for each in data]
        case dict():
            return {key: _dated(each, now) for key, each in data.items()}
    return data


def _example_values(example: Data) -> Iterator[Change]:
    for series, column in example["values"].items():
        for month, number in column.items():
            value = Value(fields.positive(number), source=example["source"])
            yield Change(Key(series, fields.month(month)), None, value)


def _made_up_values(present: Data, now: Month) -> Iterator[Change]:
    for series, column in present["values"].items():
        for months, number in enumerate(column, -len(column)):
            value = Value(fields.positive(number), provisional=months == -1, source=present["source"])
            yield Change(Key(series, now.plus(months)), None, value)


def _add_order(connection: Connection, order: Data) -> int:
    contract_id = contracts.save(connection, None, contract_from(order["contract"]))
    empty = read_ledger(connection, Snapshot(b"", library.load(connection), {}), contract_id)
    store_lots(connection, empty, empty.with_lots(list(map(lot_from, order["lot"]))))
    return contract_id
