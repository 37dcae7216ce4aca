"""What follows from a value's being in a publisher's own file."""

from collections.abc import Iterator

from pvc_desktop.notation.months import Month
from pvc_desktop.notation.numbers import rounded
from pvc_desktop.pricing.series import Key, Series, Value, Values

PROVISIONAL_MONTHS = 2


def _is_finalised_by(key: Key, release: Month) -> bool:
    """Whether a release goes far enough beyond a month to make it final."""
    return key.month.plus(PROVISIONAL_MONTHS) <= release


def revises(key: Key, old: Value, new: Value) -> bool:
    """Whether `old` was provisional in its own release, and `new` is final in another."""
    if not old.release or not new.release or new.provisional:
        return False
    return _is_finalised_by(key, new.release) and not _is_finalised_by(key, old.release)


def overtaken(series: str, *tables: Values) -> Iterator[Key]:
    """The months that the publisher has since gone far enough beyond. A base may come in several files."""
    values = [(key, value) for table in tables for key, value in table.items() if key.series == series]
    released = [(key, value) for key, value in values if value.release]
    last = max((key.month for key, _ in released), default=None)
    for key, value in released:
        if last and value.provisional and _is_finalised_by(key, last):
            yield key


def as_published(series: Series, value: Value) -> Value:
    """The Reserve Bank gives some months of the labour index unrounded, though claims use the published figure."""
    return value._replace(number=rounded(value.number, 0)) if series.whole_numbers else value
