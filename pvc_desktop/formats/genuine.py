"""Whether the clauses and series that a statement's data gives as built in are as some release defined them.

`resources/released.jsonl` has every definition that was ever released, one to a line, so a later correction never
makes a signed statement false.
"""

from collections.abc import Iterator
from dataclasses import replace

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.formats.clause import clause_data, clause_from
from pvc_desktop.formats.encoding import from_json, to_json
from pvc_desktop.formats.series import series_data, series_from
from pvc_desktop.locations import shipped
from pvc_desktop.notation.words import listed
from pvc_desktop.pricing.clause import Clause, Term
from pvc_desktop.pricing.library import SET_ASIDE, Library
from pvc_desktop.pricing.series import Series
from pvc_desktop.wording.terms import citation

_OF_A_TERM = {
    "weight": "weight",
    "per_item": "weight",
    "base_lag": "lag at the base date",
    "lag": "lag",
    "quarterly": "mean",
    "follows_installation": "date",
    "optional": "being optional",
    "basket": "basket",
}
_UNKNOWN = "is given as built in, but is not one that this program has. It is false, or from a newer PVC Desktop."


def _id(name: str) -> str:
    return name.removesuffix(SET_ASIDE)


def _term_differences(given: Term, ours: Term) -> Iterator[str]:
    yield from (words for key, words in _OF_A_TERM.items() if getattr(given, key) != getattr(ours, key))
    # A later version may offer more choices.
    if _id(given.series) != ours.series or not set(map(_id, given.choices)) <= set(ours.choices):
        yield "series"


def _clause_differences(given: Clause, ours: Clause) -> Iterator[str]:
    """In all that bears on a price."""
    for key, words in (("additive", "its form"), ("fixed", "its fixed part"), ("kind", "its dates")):
        if getattr(given, key) != getattr(ours, key):
            yield words
    one, other = (each.changeover and replace(each.changeover, note="") for each in (given, ours))
    if one != other:
        yield "its changeover"
    if [term.symbol for term in given.terms] != [term.symbol for term in ours.terms]:
        yield "its terms"
    else:
        for term, true in zip(given.terms, ours.terms, strict=True):
            yield from (f"{term.symbol}'s {words}" for words in _term_differences(term, true))


def _series_differences(given: Series, ours: Series) -> Iterator[str]:
    given = replace(given, successor=_id(given.successor))
    for key in ("name", "base", "unit", "first_saturday"):
        if getattr(given, key) != getattr(ours, key):
            yield f"its {key.replace('_', ' ')}"
    # A series may have ended since the statement was made.
    for key in ("last_month", "successor", "official_factor"):
        if getattr(given, key) and getattr(given, key) != getattr(ours, key):
            yield f"its {key.replace('_', ' ')}"


def as_released(library: Library) -> list[str]:
    """Its definitions, as lines of the record."""
    clauses = ({"clause": clause_data(replace(each, description=""))} for each in library.clauses.values())
    series = ({"series": series_data(replace(each, description=""))} for each in library.series.values())
    return list(map(to_json, (*clauses, *series)))


def released_lines() -> list[str]:
    return (shipped("resources") / "released.jsonl").read_text(encoding="utf-8").splitlines()


def _was_released(given: Clause | Series) -> bool:
    records = list(map(from_json, released_lines()))
    if isinstance(given, Clause):
        clauses = (clause_from(r["clause"])[0] for r in records if r.get("clause", {}).get("id") == given.id)
        return any(not list(_clause_differences(given, each)) for each in clauses)
    series = (series_from(r["series"]) for r in records if r.get("series", {}).get("id") == _id(given.id))
    return any(not list(_series_differences(given, each)) for each in series)


def _unlike_ours(library: Library) -> Iterator[tuple[Clause | Series, str]]:
    """What is given as built in and is not as this program has it, with where it differs, or "" if it is unknown.

    A series is given as built in by saying so, or by being one of a built-in clause's, or a successor of that.
    """
    ours = built_in()
    claimed = {series.id for series in library.series.values() if not series.own}
    for clause in (each for each in library.clauses.values() if not each.own):
        if clause.id not in ours.clauses:
            yield clause, ""
        elif found := listed(_clause_differences(clause, ours.clauses[clause.id])):
            yield clause, found
        claimed |= {each.id for term in clause.terms for name in term.all_series for each in library.lineage(name)}
    for series in (library.series[name] for name in sorted(claimed)):
        if _id(series.id) not in ours.series:
            yield series, ""
        elif found := listed(_series_differences(series, ours.series[_id(series.id)])):
            yield series, found


def falsehoods(library: Library) -> Iterator[str]:
    for given, found in _unlike_ours(library):
        noun = "clause" if isinstance(given, Clause) else "series"
        if not _was_released(given):
            unlike = f"“{given.title}” is given as built in, but is not the {noun} that this program has: see {found}."
            yield unlike if found else f"The {noun} “{given.title}” {_UNKNOWN}"


def cautions(library: Library) -> Iterator[str]:
    """Right arithmetic on the wrong formula is still wrong."""
    for given, found in _unlike_ours(library):
        if _was_released(given):
            since = f"corrected: see {found}" if found else "withdrawn"
            yield f"“{given.title}” is as an earlier release had it. It has since been {since}."
    for clause in library.clauses.values():
        ours = built_in().clauses.get(clause.id)
        if clause.own:
            yield f"“{clause.title}” is the sender's own clause. Check it against the contract."
        elif ours and citation(clause) != citation(ours):
            yield f"The clause that is cited as “{citation(clause)}” is known to this program as “{citation(ours)}”."
