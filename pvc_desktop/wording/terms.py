"""A contract's clause, base date, terms and links, in words."""

from collections.abc import Iterator
from decimal import Decimal

from pvc_desktop.notation.months import show_financial_year
from pvc_desktop.notation.numbers import plain
from pvc_desktop.notation.words import counted, joined
from pvc_desktop.pricing.clause import Clause
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Link
from pvc_desktop.pricing.recipe import Recipe
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.wording.layouts import say


def citation(clause: Clause) -> str:
    cited = joined(clause.title, clause.reference, by=", ")
    return say("facts.own_clause", citation=cited) if clause.own else cited


def base_reason(contract: Contract) -> str:
    if contract.agreed_base_date:
        return say("base.agreed")
    which = say("base.tender_due" if contract.base_date == contract.tender_due else "base.tender_opened")
    has_two = contract.tender_due and contract.tender_opened and contract.tender_due != contract.tender_opened
    return say("base.earlier", date=which) if has_two else which


def terms_in_words(terms: Terms) -> Iterator[str]:
    if terms.ready_on == "despatch":
        yield say("terms.despatch")
    if terms.late_rule != "clause":
        yield say(f"terms.{terms.late_rule}")
    for name, percent in (
        (terms.dead_band_pays, terms.dead_band_percent),
        ("ceiling", terms.ceiling_percent),
        ("floor", terms.floor_percent),
        ("share", terms.adjustable_percent),
    ):
        if percent is not None:
            yield say(f"terms.{name}", percent=plain(percent))
    if terms.quarters_from:
        yield say("terms.quarters", month=terms.quarters_from)
    if not terms.automatic_changeover:
        yield say("terms.no_changeover")


def _places(count: int) -> str:
    return counted(count, say("rounding.place"))


def rounding_in_words(terms: Terms) -> str:
    means, factor = terms.mean_places, terms.factor_places
    return joined(
        "" if means is None else say("rounding.mean", places=_places(means)),
        say("rounding.ratios") if factor is None else say("rounding.factor", places=_places(factor)),
        say("rounding.paisa" if terms.price_places else "rounding.rupee"),
    )


def link_in_words(link: Link, library: Library) -> str:
    old, new = library.one_series(link.series), library.one_series(link.successor)
    if link.computed_over is not None:
        basis = say("link.computed", year=show_financial_year(link.computed_over))
    else:
        is_official = (link.successor, link.factor) == (old.successor, old.official_factor)
        basis = say("link.official" if is_official else "link.own")
    facts = {"month": link.start, "old": old.title, "new": new.title, "factor": plain(link.factor), "basis": basis}
    return (
        say("link.exact", **facts) if link.places is None else say("link.rounded", places=_places(link.places), **facts)
    )


def departures(recipe: Recipe) -> Iterator[str]:
    for kind, particulars in recipe.departures:
        facts = {name: plain(value) if isinstance(value, Decimal) else value for name, value in particulars}
        yield say(f"departure.{kind}", **facts | {"why": facts.get("why") or say("departure.as_agreed")})
