"""One open database, and what is known of it in memory."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Concatenate, NamedTuple, ParamSpec, TypeVar

from pvc_desktop.store import backups, settings
from pvc_desktop.store.database import USUAL_WAIT, Connection, Database, new_stamp, stamp
from pvc_desktop.store.database import Damaged as Damaged
from pvc_desktop.store.opening import open_database

if TYPE_CHECKING:
    from pvc_desktop.pricing.library import Library
    from pvc_desktop.pricing.series import Values

P = ParamSpec("P")
T = TypeVar("T")


class Snapshot(NamedTuple):
    """Every clause, series and index value, as of one state of the database."""

    stamp: bytes
    library: "Library"
    values: "Values"


class Books:
    def __init__(self, path: Path, wait: float = USUAL_WAIT) -> None:
        self.path = path.absolute()
        self.database = open_database(self.path, wait)
        self._impatient = Database(self.path, wait=0)
        self._snapshot: Snapshot | None = None

    def _current(self, connection: Connection) -> Snapshot:
        from pvc_desktop.store import library, values

        now = stamp(connection)
        if self._snapshot is None or self._snapshot.stamp != now:
            self._snapshot = Snapshot(now, library.load(connection), values.load(connection))
        return self._snapshot

    def snapshot(self) -> Snapshot:
        with self.reading() as (_, snapshot):
            return snapshot

    def stamp(self) -> bytes:
        """It changes with every write."""
        return self.ask(stamp)

    def has_changed_since(self, seen: bytes) -> bool:
        """Never waits for a lock."""
        with self._impatient.read() as connection:
            return stamp(connection) != seen

    def identity(self) -> str:
        return backups.identity(self.path)

    def ask(self, query: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """One question to the store, in a transaction of its own."""
        with self.database.read() as connection:
            return query(connection, *args, **kwargs)

    @property
    def is_sample(self) -> bool:
        return bool(self.setting(settings.SAMPLE))

    def setting(self, name: str) -> str:
        return self.ask(settings.get_text, name)

    def set_setting(self, name: str, text: str) -> None:
        with self.database.write() as connection:
            settings.put_text(connection, name, text)

    @contextmanager
    def reading(self) -> Iterator[tuple[Connection, Snapshot]]:
        with self.database.read() as connection:
            yield connection, self._current(connection)

    @contextmanager
    def writing(self) -> Iterator[tuple[Connection, Snapshot]]:
        """The snapshot is taken under the write lock, so no other program can have outdated it."""
        with self.database.write() as connection:
            yield connection, self._current(connection)

    @contextmanager
    def writing_a_contract(self) -> Iterator[tuple[Connection, Snapshot, Snapshot]]:
        """With the snapshots before and after. Clauses and values must be left alone, and are not read again."""
        marked = new_stamp()
        with self.database.write(marked) as connection:
            before = self._current(connection)
            after = before._replace(stamp=marked)
            yield connection, before, after
        self._snapshot = after
