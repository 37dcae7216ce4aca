"""Another side's reading of a contract, in a sentence that could go in a letter."""

from decimal import Decimal

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import grouped, plain, rupees
from pvc_desktop.notation.words import counted, joined, listed
from pvc_desktop.pricing.alternatives import UNROUNDED, Alternative
from pvc_desktop.pricing.explaining import Explainer, Explanation, Match
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.pricing.slant import Shift
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.wording import explain

_DATES = {
    "notified": "the date of notice",
    "despatched": "the date of despatch",
    "invoice_date": "the date of the invoice",
    "due": "the due date",
}
_OURS = {"notified": "the notice", "despatched": "the despatch", "measured": "the measurement"}
_ROUNDED = {
    "mean_places": "each quarter's mean",
    "factor_places": "the factor P/P₀",
    "price_places": "each unit's price",
    "ratio_places": "each ratio",
    "percent_places": "each term's percentage",
    "amount_places": "each term's amount",
}
_TERMS = {
    "ceiling_percent": "ceiling",
    "floor_percent": "floor",
    "adjustable_percent": "payable share",
    "dead_band_percent": "dead band",
}
_RULES = {
    "clause": "priced a late lot at its due date, whatever it would have been when ready",
    "lower": "gave a late lot the lower of its prices when due and when ready",
    "no-increase": "gave a late lot no increase",
    "whole": "paid the whole variation beyond the dead band",
    "excess": "paid only the excess over the dead band",
}
_MONTHS = {1: "one month", 2: "two months", 3: "a quarter"}


def _date(each: Alternative, pair: tuple[LotPrice, LotPrice] | None) -> str:
    name = each.slant.get("counted", "")
    theirs = joined(_DATES.get(name, "the due date"), "without its extension" if each.slant.get("unextended") else "")
    if pair is None or not (timing := pair[0].delivery) or pair[0].parts:
        late = ", even for a late lot" if each.slant.get("outright") and name != "due" else ""
        return f"counted {theirs}{late}" if name else "left out the extension of the due date"
    if pair[0].day == pair[1].day:
        return _RULES["clause"]
    ours = _OURS.get(timing.event, "the delivery") if pair[0].day == timing.ready else "the due date"
    if name and name != "due" and pair[1].day != getattr(pair[0].lot, name):
        theirs += ", which made the lot late, and so the due date"
    return f"counted {theirs}, {show_date(pair[1].day)}, and not {ours} of {show_date(pair[0].day)}"


def _shift(shift: Shift, explainer: Explainer, pair: tuple[LotPrice, LotPrice] | None) -> str:
    def taken(price: LotPrice) -> list[tuple[str, str]]:
        terms = price.unit.working.stages[0 if shift.at_base else -1].terms if price.unit else ()
        return [
            (t.series.name, explain.when(t.base if shift.at_base else t.current))
            for t in terms
            if shift.symbol in (t.part.symbol, t.part.term.symbol)
        ]

    names = (name for line in explainer.lines if line.price for name, _ in taken(line.price))
    which = f"{listed(names, 2)} ({shift.symbol})" if shift.symbol else "every index"
    text = f"took {which} {_MONTHS[abs(shift.months)]} {'later' if shift.months > 0 else 'earlier'}"
    text += " at the base date" if shift.at_base else " at delivery"
    ours, theirs = (taken(price) for price in pair) if pair else ([], [])
    return f"{text}, for {theirs[0][1]} and not {ours[0][1]}" if ours and theirs else text


def _rounding(name: str, places: int | None) -> str:
    if places in (None, UNROUNDED):
        return f"did not round {_ROUNDED[name]}"
    assert places is not None
    in_rupees = {0: "the rupee", 2: "the paisa"} if name in ("price_places", "amount_places") else {0: "a whole number"}
    return f"rounded {_ROUNDED[name]} to {in_rupees.get(places) or counted(places, 'place')}"


def _term(each: Alternative, terms: Terms) -> str:
    if link := each.link:
        places = "unrounded" if link.places is None else f"rounded to {counted(link.places, 'place')}"
        return f"linked the old series to the new by {plain(link.factor)}, with each linked value {places}"
    (name, value), *more = each.terms.items()
    if name not in _TERMS:
        return _RULES[value]
    if value is None:
        return f"left out the {_TERMS[name]} of {plain(getattr(terms, name))}%"
    return f"applied a {_TERMS[name]} of {plain(value)}%" + (", and paid only the excess" if more else "")


def _values(each: Alternative, explainer: Explainer) -> str:
    library, ours = explainer.pricer.library, explainer.pricer.lookup.values
    texts = (
        f"{library.series[key.series].name} for {key.month} at {'its provisional ' if value.provisional else ''}"
        f"{grouped(value.number)}, and not {grouped(ours[key].number)}"
        for key, value in each.values.items()
    )
    return (
        f"took {'; '.join(texts)}"
        if len(each.values) < 4
        else f"took {len(each.values)} index values as they stood before"
    )


def _part(each: Alternative, explainer: Explainer, pair: tuple[LotPrice, LotPrice] | None) -> str:
    if each.shift:
        return _shift(each.shift, explainer, pair)
    if each.kind == "date":
        return _date(each, pair)
    if each.kind == "rounding":
        return _rounding(*next(iter({**each.slant, **each.terms}.items())))
    if each.kind == "terms":
        return _term(each, explainer.pricer.contract.terms)
    if each.kind == "value":
        return _values(each, explainer)
    return "counted the goods that came back" if each.kind == "quantity" else "included GST in the figure"


def difference(theirs: Decimal, ours: Decimal) -> str:
    return f"{rupees(abs(theirs - ours))} {'less' if theirs < ours else 'more'}"


def reading(match: Match, explainer: Explainer, who: str = "They") -> str:
    pair = None
    if len(explainer.lines) == 1 and (price := explainer.lines[0].price):
        pair = price, next(explainer.repricer.prices(match.way, [price.lot]))
    parts = ", and ".join(_part(each, explainer, pair) for each in match.way)
    return f"{who} {parts}: {difference(match.amount, explainer.ours)}."


def outcome(found: Explanation) -> str:
    """What heads the readings, or stands in their place."""
    if found.agrees:
        return f"Their figure agrees with ours, {rupees(found.ours)}, to the places that they give."
    gap = f"Their figure is {difference(found.theirs, found.ours)} than ours, {rupees(found.ours)}."
    if found.too_round:
        return f"{gap} It is too round or too small to tell why, since a reading could reach it by chance."
    return gap if found.matches else f"{gap} No reading that was tried reaches it. Ask for their working."
