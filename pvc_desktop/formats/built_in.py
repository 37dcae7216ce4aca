"""The clauses and series that ship in `resources/`.

They are read at each start and never copied into a database, so a newer version's clauses reach every
existing one.
"""

from functools import cache
from pathlib import Path

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.clause import clause_from
from pvc_desktop.formats.encoding import from_toml
from pvc_desktop.formats.fields import Data, reading
from pvc_desktop.formats.options import read_changeover
from pvc_desktop.formats.series import read_circular, read_series
from pvc_desktop.locations import shipped
from pvc_desktop.pricing.library import Library, ReadyChangeover


def _load(path: Path) -> Data:
    return from_toml(path.read_text(encoding="utf-8"), path.name)


def resource(name: str) -> Data:
    return _load(shipped("resources") / name)


@cache
def built_in() -> Library:
    with reading(resource("series.toml") | resource("circulars.toml")) as fields:
        series = [read_series(each, own=False) for each in fields.tables("series")]
        circulars = [read_circular(each) for each in fields.tables("circular")]
        ready = tuple(
            ReadyChangeover(
                each.need("title", f.line, ""), each.need("to", f.list_of(f.line), ()), read_changeover(each)
            )
            for each in fields.tables("changeover")
        )
    clauses = [clause_from(_load(path), own=False)[0] for path in (shipped("resources") / "clauses").glob("*.toml")]
    clauses.sort(key=lambda clause: clause.title)
    return Library(circulars={c.id: c for c in circulars}, ready_changeovers=ready).adding(clauses, series)
