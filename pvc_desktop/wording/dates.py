"""Which of a lot's dates counted, and why."""

from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.words import capitalised
from pvc_desktop.pricing.lines import Line
from pvc_desktop.pricing.lot_dates import Timing
from pvc_desktop.pricing.lot_price import LotPrice
from pvc_desktop.wording.layouts import is_first_layout, say

NO_DUE_DATE = "No lot has a due date, so a late one is priced as if it were on time."


def _kind_of_due(timing: Timing) -> str:
    return "rebased" if timing.rebased else "extended" if timing.extended else "due"


def due_in_words(timing: Timing) -> str:
    if timing.due is None:
        return say("dates.no_due")
    return say(f"dates.{_kind_of_due(timing)}", day=show_date(timing.due))


def when_ready(timing: Timing) -> str:
    return f"{say(f'dates.{timing.event}')} {show_date(timing.ready)}"


def both_dates(timing: Timing) -> str:
    return f"{when_ready(timing)}, {due_in_words(timing)}"


def _why(price: LotPrice, timing: Timing) -> str:
    if price.date_of(timing) != timing.counted:
        return say("dates.why_lower", facts=both_dates(timing))
    return say(
        "dates.why_no_due" if timing.due is None else "dates.why_late" if timing.late else "dates.why_in_time",
        event=say(f"dates.{timing.event}"),
        date=say("dates.contracted_date" if _kind_of_due(timing) == "due" else f"dates.{_kind_of_due(timing)}_date"),
        ready=show_date(timing.ready),
        due=show_date(timing.due),
    )


def dates_note(price: LotPrice, renewal: bool = False) -> str:
    """At length, for one price."""
    if renewal:
        return say("dates.renewal", day=show_date(price.day))
    timings = (("dates.priced", price.delivery), ("dates.installation_priced", price.installation))
    return " ".join(say(key, day=show_date(price.date_of(t)), why=_why(price, t)) for key, t in timings if t)


def dates_of_line(line: Line, due_is_said: bool = False) -> str:
    """In brief, for a table of lots. A due date that `is_said` elsewhere is repeated only for a late lot."""
    price = line.price
    if not price or not (delivery := price.delivery):
        return say("lots.now_fixed" if line.now_fixed else "lots.taken_back")
    key = "dates.line_in_parts" if price.parts else "dates.line_late" if delivery.late else "dates.line_in_time"
    if key == "dates.line_in_time" and (due_is_said or not (delivery.due or is_first_layout())):
        key = "dates.line_plain"
    text = say(key, ready=capitalised(when_ready(delivery)), due=due_in_words(delivery), day=show_date(price.day))
    if installation := price.installation:
        day = show_date(price.date_of(installation))
        text += " " + say("dates.line_installed", facts=capitalised(both_dates(installation)), day=day)
    return text
