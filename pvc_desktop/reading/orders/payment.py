"""Tells a due date for payment, as accounts systems export it, from one for delivery."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from pvc_desktop.reading.orders.vocabulary import has_words, is_only, speaks_of

_LEAST_DATES, _MOST_TERMS = 3, 3


def may_be_for_payment(heading: str) -> bool:
    return is_only(heading, "due date")


def has_payment_terms(headings: Iterable[str]) -> bool:
    periods = ("terms", "term", "days", "period")
    return any(
        is_only(each, "terms") or (speaks_of(each, "payment") and any(has_words(each, word) for word in periods))
        for each in headings
    )


def follows_invoices(days: Sequence[tuple[date, date]]) -> bool:
    """Whether each due date is one of a few periods after its invoice's. `days` has the invoice's first."""
    by_gap: dict[int, list[date]] = defaultdict(list)
    for billed, due in days:
        by_gap[(due - billed).days].append(billed)
    usual = sorted((each for gap, each in by_gap.items() if gap >= 0), key=len, reverse=True)[:_MOST_TERMS]
    return bool(usual) and len(set(usual[0])) >= _LEAST_DATES and 5 * sum(map(len, usual)) >= 4 * len(days)
