"""Recording what was passed and received for an issued statement."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields as f
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import rupees
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.receipts import DEDUCTED, NOTE, PASSED, RECEIVED, Entry, Followed
from pvc_desktop.pricing.statement import CLAIM
from pvc_desktop.store import entries, register
from pvc_desktop.store.register import Record
from pvc_desktop.workflows.database.books import Books

KINDS = {NOTE: "Note", PASSED: "Passed", RECEIVED: "Received", DEDUCTED: "Deducted"}


def of_statement(books: Books, record: Record) -> list[Entry]:
    return books.ask(lambda connection: entries.of_statement(connection, record.id))


def in_brief(followed: Followed, record: Record) -> str:
    settled = followed.settled and record.cancelled_for is None
    return joined(
        f"Note {', '.join(followed.notes)}." if followed.notes else "",
        "" if followed.passed is None else f"Passed {rupees(followed.passed)}, before GST.",
        f"Received {rupees(followed.received)}." if followed.received else "",
        f"Deducted {rupees(followed.deducted)}." if followed.deducted else "",
        f"Unpaid {rupees(record.total - followed.settled)}." if settled else "",
    )


def _read(typed: Mapping[str, str], record: Record) -> list[Entry]:
    with f.reading(dict(typed)) as fields:
        day, reference = fields.get("date", f.day, max(date.today(), record.day)), fields.get("reference", f.line, "")
        note = fields.get("note_number", f.line, "")
        amounts = {kind: fields.optional(kind, f.amount) for kind in (PASSED, RECEIVED, DEDUCTED)}
        if day < record.day:
            fields.fault(f"{show_date(day)} is before {record.number}, which is dated {show_date(record.day)}.", "date")
    found = [Entry(kind, day, amount, reference) for kind, amount in amounts.items() if amount is not None]
    if not (note or found):
        raise Refused("Give a note's number, or an amount that was passed, received or deducted.")
    return [Entry(NOTE, day, None, note), *found] if note else found


def _warnings(record: Record, earlier: Sequence[Entry], new: Sequence[Entry]) -> Iterator[str]:
    settled, sums = Followed.of([*earlier, *new]).settled, [each for each in new if each.kind in (RECEIVED, DEDUCTED)]
    if sums and abs(settled) > abs(record.total):
        yield f"{rupees(settled)} is now received or deducted, which is more than the {rupees(record.total)} billed."
    elif sums and settled * record.total < 0:
        yield f"{record.number} is for {rupees(record.total)}, and {rupees(settled)} goes the other way. Is that so?"
    if new[0].day > max(date.today(), record.day):
        yield f"{show_date(new[0].day)} is still to come. If that is a slip, strike the entry out."
    if any(each[:4] == old[:4] and not old.struck for each in sums for old in earlier):
        yield "The same sum was recorded before, with the same date and reference. If it is one, strike one out."


def record_entries(books: Books, number: str, typed: Mapping[str, str]) -> list[str]:
    """By field: `note_number`, `passed`, `received`, `deducted`, `date` and `reference`. Returns the warnings."""
    with books.database.write() as connection:
        record = register.record(connection, number)
        if record.cancelled_for is not None:
            raise Refused(f"{record.number} is cancelled, so nothing more can be recorded for it.")
        if record.kind != CLAIM:
            raise Refused(f"{record.number} gives a year's price, and asks for no payment.")
        new, earlier = _read(typed, record), entries.of_statement(connection, record.id)
        entries.add(connection, record.id, new)
    return list(_warnings(record, earlier, new))


def strike_out(books: Books, number: str, position: int) -> None:
    """`position` counts that statement's entries from 1."""
    with books.database.write() as connection:
        record = register.record(connection, number)
        its_entries = entries.of_statement(connection, record.id)
        if not 0 < position <= len(its_entries) or its_entries[position - 1].struck:
            raise Refused(f"{record.number} has no entry {position} to strike out.")
        entries.strike(connection, its_entries[position - 1].id)
