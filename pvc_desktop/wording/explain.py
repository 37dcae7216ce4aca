"""The sentences that explain a working. The window, the command and the documents share them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import grouped, money, plain, rounded, signed, six_places
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.clause import Changeover, Clause
from pvc_desktop.pricing.crossing import Way
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Reading
from pvc_desktop.pricing.lot_price import LotPrice, UnitPrice
from pvc_desktop.pricing.series import Series
from pvc_desktop.pricing.terms import Adjustment
from pvc_desktop.pricing.working import Mean, Stage, TermWorking, Working
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.terms import departures, link_in_words

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_MOST_NAMED = 3


def stage_name(index: int) -> str:
    return say("stage.name", number=_ROMAN[index] if index < len(_ROMAN) else index + 1)


def stage_heading(working: Working, index: int) -> str:
    stage = working.stages[index]
    return f"{stage_name(index)} · {stage.recipe.clause.title}"


def stage_result(stage: Stage) -> str:
    if stage.quoted is None or stage.price is None or stage.percent is None:
        return ""
    return say("stage.result", start=money(stage.quoted), end=money(stage.price), percent=signed(stage.percent))


def when(reading: Reading | Mean) -> str:
    """The month or quarter, or the first Saturday where that is what the series records."""
    if isinstance(reading, Mean):
        return quarter(reading)
    return show_date(reading.month.first_saturday) if reading.published.first_saturday else str(reading.month)


def quarter(mean: Mean, brief: bool = False) -> str:
    """Jan–Mar 2025, or Dec 2024–Feb 2025."""
    first, last = (r.month.brief if brief else str(r.month) for r in (mean.readings[0], mean.readings[-1]))
    return f"{first[:3] if first[3:] == last[3:] else first}–{last}"


def _shown(number: Decimal | Fraction) -> str:
    """An exact mean may have no last decimal, and is cut short with a mark that says so."""
    if isinstance(number, Decimal):
        return grouped(number)
    near = rounded(number, 4)
    return grouped(near) + ("" if near == number else "…")


def figure(reading: Reading | Mean) -> str:
    if reading.number is None:
        return "?"
    return marked(_shown(reading.number), reading.provisional)


def marked(text: str, provisional: bool) -> str:
    return say("working.provisional", figure=text) if provisional else text


def mean_of(mean: Mean) -> str:
    """Mean of 90.48 (Dec 2024), 91 (Jan 2025) and 92 (Feb 2025): 91.16."""
    return say("working.mean", months=listed(f"{figure(r)} ({r.month})" for r in mean.readings), mean=figure(mean))


def linking(reading: Reading) -> str:
    """151.9 × 2.88, for a linked value."""
    if not reading.links:
        return ""
    published = grouped(reading.value.number) if reading.value else "?"
    return " × ".join([published, *(plain(link.factor) for link in reversed(reading.links))])


def wanted(reading: Reading) -> str:
    """A value by series, month and circular."""
    text = f"{reading.published.title}, for {when(reading)}"
    if reading.circular and reading.circular_month and not reading.ended:
        text += f", in the {reading.circular.title} circular of {reading.circular_month}"
    return text


def ended(missing: Iterable[Reading], library: Library, ids: bool = True) -> Iterator[str]:
    def named(series: Series) -> str:
        return f"{series.title} ({series.id})" if ids else series.title

    months: dict[str, list[Month]] = defaultdict(list)
    for reading in missing:
        if reading.ended:
            months[reading.published.id].append(reading.month)
    for name, needed in months.items():
        series = library.series[name]
        successor = library.series.get(series.successor)
        sequel = f"Its successor is {named(successor)}." if successor else "It has no named successor."
        yield (
            f"{named(series)} ended in {series.last_month}, "
            f"so it has no value for {listed(sorted(needed), 4)}. {sequel}"
        )


def _values(readings: Sequence[Reading]) -> str:
    """A few by name, and many by their months."""
    if len(readings) <= _MOST_NAMED:
        return listed(f"{reading.published.title} for {reading.month}" for reading in readings)
    return f"{len(readings)} index values, for {listed(sorted(reading.month for reading in readings))}"


def waits_for(price: LotPrice) -> str:
    if price.obstacle:
        return price.obstacle
    ends = {r.published.id: r for r in sorted(price.missing, key=lambda r: r.month, reverse=True) if r.ended}
    gone = [f"{r.published.title} ended before {r.month}" for r in ends.values()]
    absent = [r for r in price.missing if not r.ended]
    means = (term.current for working in price.workings for term in working.movement.terms)
    quarters = listed(quarter(mean) for mean in means if isinstance(mean, Mean) and mean.number is None)
    sentences = [f"{listed(gone)}."] if gone else []
    if absent:
        sentences += [f"The quarter {quarters} needs all three months."] if quarters else []
        sentences.append(f"Waits for {_values(absent)}.")
    return " ".join(sentences)


def meeting(changeover: Changeover) -> str:
    apart = [say("stage.meeting", month=month, term=symbol) for symbol, month in changeover.months.items()]
    return f"{changeover.month} ({listed(apart)})" if apart else str(changeover.month)


def new_stage(changeover: Changeover, library: Library) -> str:
    clause = library.clauses.get(changeover.clause)
    series = listed(library.one_series(name).detail or name for name in changeover.options.use.values())
    return say(
        "stage.new_on_series" if series else "stage.new",
        day=show_date(changeover.for_dates_from),
        meeting=meeting(changeover),
        clause=clause.title if clause else changeover.clause,
        series=series,
    )


def succession(clause: Clause, found: Mapping[str, Series], library: Library) -> str:
    old = listed(library.series[term.series].title for term in clause.terms if term.symbol in found)
    new = listed(series.detail or series.name for series in found.values())
    return f"{old} ended before the base month, so {new} can serve at both dates, with no link or changeover."


def way_across(way: Way, library: Library) -> str:
    stages = (new_stage(changeover, library) for changeover in way.changeovers)
    return way.obstacle or "\n".join([*stages, *(link_in_words(link, library) for link in way.links)])


def stage_notes(stage: Stage) -> Iterator[str]:
    if changeover := stage.recipe.opened_by:
        key = "stage.opened_by_value" if stage.by_value else "stage.opened"
        yield joined(say(key, day=show_date(changeover.for_dates_from), meeting=meeting(changeover)), changeover.note)
    yield from departures(stage.recipe)
    if stage.rounded_factor is not None and not stage.recipe.clause.additive:
        yield say("working.rounded_factor", factor=f"{stage.rounded_factor:f}")


def link_notes(workings: Iterable[Working], library: Library) -> list[str]:
    readings = (r for movement in dict.fromkeys(w.movement for w in workings) for r in movement.readings)
    return [link_in_words(link, library) for link in dict.fromkeys(link for r in readings for link in r.links)]


def lag_note(working: Working) -> str:
    """How the months follow from the dates."""
    first, last = working.stages[0].recipe, working.stages[-1].recipe

    def lags(pairs: Iterable[tuple[str, str]]) -> str:
        groups: dict[str, list[str]] = defaultdict(list)
        for label, lag in pairs:
            groups[lag].append(label)
        if len(groups) == 1:
            return next(iter(groups))
        return "; ".join(say("sources.lag_for", lag=lag, terms=listed(labels)) for lag, labels in groups.items())

    if not first.parts or not last.parts:
        return ""
    before = lags((part.label, str(part.term.base_lag)) for part in first.parts)
    after = lags((part.label, say("sources.mean") if part.term.quarterly else str(part.lag)) for part in last.parts)
    installed = [part.label for part in last.parts if part.term.follows_installation]
    return joined(
        say("sources.lags", before=before, event=say(f"sources.{last.clause.kind}"), after=after),
        say("sources.installation", terms=listed(installed)) if installed else "",
    )


def cause_of(step: Adjustment) -> str:
    return say(f"adjustment.{step.cause}", percent=plain(step.percent))


def adjustment(step: Adjustment) -> str:
    return say("adjustment.figures", reason=cause_of(step), before=money(step.before), after=money(step.after))


def unit_notes(unit: UnitPrice) -> Iterator[str]:
    """Each of the purchaser's terms that bore on the amount."""
    at_ready = unit.at_ready.price if unit.at_ready else None
    if at_ready is not None and unit.by_clause.price is not None and not unit.ready_was_lower:
        yield say("adjustment.no_lower", ready=money(at_ready), due=money(unit.by_clause.price))
    yield from map(adjustment, unit.adjustments)


def change(stage: Stage, term: TermWorking) -> str:
    """The ratio of a term's two values, or their difference in an additive clause."""
    if term.numbers is None:
        return ""
    base, current = term.numbers
    return _shown(current - base) if stage.recipe.clause.additive else six_places(current / base)


def linked_values(workings: Iterable[Working]) -> list[str]:
    """Each linked value, with the published value and the factor behind it."""
    terms = (term for movement in dict.fromkeys(w.movement for w in workings) for term in movement.terms)
    linked = ((term.series, r) for term in terms for r in term.readings if r.links)
    return list(dict.fromkeys(f"{series.title}, {r.month}: {linking(r)} = {figure(r)}" for series, r in linked))


def effect(stage: Stage, term: TermWorking) -> str:
    amount = stage.effect(term)
    return "" if amount is None else signed(amount) + ("" if stage.recipe.clause.additive else "%")
