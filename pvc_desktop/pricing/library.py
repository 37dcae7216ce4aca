"""All the clauses, series and circulars that a calculation can name."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from pvc_desktop.errors import Refused, nearest
from pvc_desktop.pricing.clause import Changeover, Clause
from pvc_desktop.pricing.series import Circular, Series

T = TypeVar("T")


def _find(noun: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise Refused(f"There is no {noun} “{name}”.{nearest(name, known)}")
    return known[name]


@dataclass(frozen=True)
class ReadyChangeover:
    """A changeover that IEEMA recommended, to any of `clauses`."""

    title: str
    clauses: tuple[str, ...]
    changeover: Changeover


@dataclass(frozen=True)
class Library:
    clauses: Mapping[str, Clause] = field(default_factory=dict)
    series: Mapping[str, Series] = field(default_factory=dict)
    circulars: Mapping[str, Circular] = field(default_factory=dict)
    ready_changeovers: tuple[ReadyChangeover, ...] = ()

    def clause(self, name: str) -> Clause:
        return _find("clause", name, self.clauses)

    def one_series(self, name: str) -> Series:
        return _find("series", name, self.series)

    def circular(self, name: str) -> Circular:
        return _find("circular", name, self.circulars)

    def lineage(self, name: str) -> Iterator[Series]:
        """A series, then its successor, and so on."""
        seen = set()
        while name in self.series and name not in seen:
            seen.add(name)
            yield self.series[name]
            name = self.series[name].successor

    def adding(self, clauses: Iterable[Clause] = (), series: Iterable[Series] = ()) -> "Library":
        """This library with more in it. What is added wins over anything of the same id."""
        added = {clause.id: clause for clause in clauses}
        grown = replace(self, clauses={**self.clauses, **added}, series={**self.series, **{s.id: s for s in series}})
        circulars = dict(self.circulars)
        for clause in added.values():
            if clause.circular:
                circulars[clause.circular] = grown._circular_of(clause, circulars.get(clause.circular))
        return replace(grown, circulars=circulars)

    def _circular_of(self, clause: Clause, known: Circular | None) -> Circular:
        """A circular carries what its clauses say it does, and each such series' successors."""
        known = known or Circular(clause.circular, clause.circular_title or clause.circular)
        lags = dict(known.lags)
        for term in clause.terms:
            if term.circular_lag is not None:
                for name in term.all_series:
                    for series in self.lineage(name):
                        lags.setdefault(series.id, term.circular_lag)
        return replace(known, lags=lags)
