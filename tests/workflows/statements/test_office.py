"""All of an office's events, in any order, held against arithmetic of its own after each."""

import csv
import os
import random
import shutil
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import NamedTuple

import pytest

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields, frozen, recomputed
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import SETTLED, Amendment, Contract, Instalment, Item, Lot, LotKey, Return
from pvc_desktop.pricing.series import Key
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.store import register
from pvc_desktop.workflows.contracts import contracts, lot_filter
from pvc_desktop.workflows.contracts.balances import balance_of
from pvc_desktop.workflows.database import safety
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.editing import lot_rows, lots
from pvc_desktop.workflows.editing.rows import Edit
from pvc_desktop.workflows.importing.lot_import import import_lots
from pvc_desktop.workflows.importing.order_sheets import OrderSheet
from pvc_desktop.workflows.indices import indices
from pvc_desktop.workflows.statements import receipts, reports, statements
from tests.support import to_paisa

# By the month of 2017. Erection is 20 + 22 HSD + 58 W, each of the month before.
DIESEL = {4: 100, 5: 110, 6: 97, 7: 113, 8: 104, 9: 99, 10: 115, 11: 108}
LABOUR = {4: 200, 5: 207, 6: 193, 7: 221, 8: 229, 9: 214, 10: 236, 11: 243}
ERECTION, BASE, LATER = "cw-er-2017-erection", date(2017, 5, 10), date(2026, 6, 1)
DAYS = [date(2017, month, 9) for month in range(6, 13)]
CRATE = Decimal("1.125")
SCHEDULE = (Instalment(4 * CRATE, DAYS[0]), Instalment(3 * CRATE, DAYS[2]), Instalment(5 * CRATE, DAYS[4]))
ITEMS = (Item("A", ERECTION, Decimal(1000), schedule=SCHEDULE), Item("B", ERECTION, Decimal("777.77")))
ORDER = Contract("PO/1", Decimal(18), agreed_base_date=BASE, due=DAYS[3], items=ITEMS)


def paise(exact):
    return Decimal(to_paisa(exact))


def latest(*days):
    return max(filter(None, days))


class Claim(NamedTuple):
    """`number` is empty for one that was made outside the program."""

    key: LotKey
    number: str
    amount: Decimal
    rate: Decimal
    price: Decimal


class Reckoning:
    """What happened, and what is due for it. The program's records only hold the facts."""

    def __init__(self):
        self.order, self.diesel, self.lots, self.deleted, self.claims = ORDER, dict(DIESEL), {}, set(), []

    def present(self):
        return [lot for key, lot in self.lots.items() if key not in self.deleted]

    def claims_on(self, key):
        return [claim for claim in self.claims if claim.key == key]

    def claimed(self, key):
        return sum(claim.amount for claim in self.claims_on(key))

    def rate(self, key):
        return next((claim.rate for claim in self.claims_on(key)), self.order.gst_percent)

    def quoted(self, lot):
        """The price, and its base date."""
        item = self.order.item(lot.item)
        prices = [(each.price, each.base_date or BASE) for each in item.amendments if each.start <= lot.notified]
        return [(item.price, BASE), *prices][-1]

    def crates(self, wanted):
        """The instalment of each crate that was kept. The schedule is a row of places, each free from some day."""
        schedule = self.order.item(wanted.item).schedule
        places = [each for each in schedule for _ in range(int(each.quantity / CRATE))] + [schedule[-1]] * 500
        free_after = [date.min] * len(places)
        for lot in sorted((lot for lot in self.present() if lot.item == wanted.item), key=attrgetter("notified")):
            taken = [at for at, day in enumerate(free_after) if day < lot.notified][: int(lot.quantity / CRATE)]
            for at in taken:
                free_after[at] = date.max
            for each in sorted(lot.returns, key=lambda each: each.day or lot.notified):
                for _ in range(int(each.quantity / CRATE)):
                    free_after[taken.pop()] = each.day or lot.notified
            if lot == wanted:
                break
        return [places[at] for at in taken]

    def parts(self, lot):
        """The crates and due date of each, since each is rounded apart. What the lot's own extension moves is one."""
        order, schedule, parts = self.order, self.order.item(lot.item).schedule, Counter()
        for_all = order.extended_to if order.extends_all else None
        if schedule and not lot.due:
            for each in self.crates(lot):
                due = latest(each.due, each.extended_to, lot.extended_to, for_all)
                parts[due, None if due == lot.extended_to > each.due else each] += 1
            return [(count, due) for (due, _), count in parts.items()]
        shared = [each.extended_to for each in (*schedule, order) if each.due == (lot.due or order.due)]
        inherited = () if lot.due and lot.extended_to else (*shared, for_all)
        kept = lot.quantity - sum(each.quantity for each in lot.returns)
        return [(kept / CRATE, latest(lot.due or order.due, lot.extended_to, *inherited))]

    def is_priced(self, lot):
        return lot.key not in self.deleted and not lot.claimed and bool(self.order.item(lot.item).clause)

    def due(self, lot):
        if not self.is_priced(lot):
            return self.claimed(lot.key) if lot.claimed and lot.key not in self.deleted else 0
        (price, base), ceiling, total = self.quoted(lot), self.order.terms.ceiling_percent, 0
        for crates, due in self.parts(lot):
            then, now = base.month - 1, min(lot.notified, max(due, base)).month - 1
            factor = 20 + 22 * Fraction(self.diesel[now], self.diesel[then]) + 58 * Fraction(LABOUR[now], LABOUR[then])
            rise = paise(Fraction(price) * factor / 100) - price
            total += paise(min(rise, paise(price * (ceiling or 100) / 100)) * crates * CRATE)
        return total

    def lines(self):
        """The next statement. A lot's first claim is a line even where it is nil."""
        owed = {key: self.due(lot) - self.claimed(key) for key, lot in self.lots.items()}
        first = {key for key, lot in self.lots.items() if self.is_priced(lot) and not self.claims_on(key)}
        return {key: amount for key, amount in owed.items() if amount or key in first}

    def tax(self, lines):
        rates = {self.rate(key) for key in lines}
        return sum(paise(rate * sum(lines[k] for k in lines if self.rate(k) == rate) / 100) for rate in rates)

    def claim(self, key, number, amount):
        self.claims.append(Claim(key, number, amount, self.rate(key), self.quoted(self.lots[key])[0]))


days, items, crates = DAYS, "AAB", range(1, 7)
doors, picks, either = ["sheet", "grid"], range(12), [False, True]
EVENTS = []


def event(possible=lambda office: True, **choices):
    def listed(method):
        EVENTS.append((method, possible, choices))
        return method

    return listed


def has_lots(office):
    return office.own.present()


class Office:
    """`ledger` is carried from edit to edit, as the window's is. `work` is what a restore would lose."""

    def __init__(self, database, folder):
        self.folder = folder
        self.books = Books(shutil.copy(database, folder / "office.pvc"))
        self.own, self.repriced = Reckoning(), set()
        self.numbers, self.dropped, self.cancelled = [], set(), set()
        self.totals, self.paid = {}, []
        self.read()
        self.back_up()

    # The program's doors

    def read(self):
        self.ledger = contracts.ledger(self.books, 1)

    def do(self, step, *arguments):
        self.work.append(partial(step, *arguments))
        step(*arguments)

    def enter(self, door, lot, *columns):
        """Only these columns, or else a whole new lot."""
        cells = {name: text for name, text in lots.as_cells(lot).items() if name in columns or (text and not columns)}
        cells |= lot.key._asdict()
        if door == "sheet":
            with (path := self.folder / "lots.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([cells, cells.values()])
            import_lots(self.books, "PO/1", replace(OrderSheet.of(path, "lots"), scripted=True, accept=True))
            self.ledger = self.ledger.with_lots(contracts.ledger(self.books, 1).lots)
        else:
            was = self.ledger.by_key
            typed = lots.read_cells(lots.as_cells(was.get(lot.key, lot)) | cells, self.ledger)
            now = {**was, lot.key: typed}
            self.ledger = lot_rows.save(self.books, self.ledger, Edit(attrgetter("key"), was, now, list(now)))

    def delete(self, key, mistake):
        lots.delete(self.books, "PO/1", [key], mistake)
        self.ledger = self.ledger.with_lots([lot for lot in self.ledger.lots if lot.key != key], withdrawn=not mistake)

    def store_order(self, order):
        self.ledger = contracts.change(self.books, self.ledger, self.ledger.contract, order)

    def store_diesel(self, month, value):
        typed = indices.propose_typed(self.books, {Key("wpi-2011-hsd", Month(2017, month)): str(value)})
        indices.store(self.books, typed.review.changes)
        self.read()

    def follow_advice(self, number):
        """Does as the doubt about a dropped statement says."""
        for found in (each for doubt in self.ledger.doubts if number in doubt.text for each in doubt.findings):
            assert found.kind == "restored" and number not in self.cancelled
            lot = self.own.lots[found.lot]._replace(claimed=fields.number(found.detail))
            if "enter the lot again" in found.cause:
                self.enter("grid", lot)
                self.delete(lot.key, False)
            else:
                self.enter("grid", lot, "claimed")

    # Lots

    def pick(self, at):
        present = self.own.present()
        return present[at % len(present)]

    def put(self, door, lot, *columns):
        self.own.lots[lot.key] = lot
        self.do(self.enter, door, lot, *columns)

    @event(door=doors, item=items, crates=crates, ready=days, due=[None] * 7 + days)
    def deliver(self, door, item, crates, ready, due):
        number = str(len(self.own.lots) + 1)
        self.put(door, Lot(number, item, crates * CRATE, ready, due=due, invoice=f"I/{number}"))

    @event(has_lots, door=doors, at=picks, more=crates)
    def correct_a_quantity(self, door, at, more):
        lot = self.pick(at)
        self.put(door, lot._replace(quantity=lot.returned + more * CRATE), "quantity")

    @event(has_lots, door=doors, at=picks, crates=crates, after=[None, 0, 31, 45], replaced=[None] * 7 + days)
    def take_goods_back(self, door, at, crates, after, replaced):
        lot = self.pick(at)
        if quantity := min(crates * CRATE, lot.kept):
            day = None if after is None else lot.notified + timedelta(after)
            returns = (*lot.returns, Return(quantity, day, f"CN/{lot.lot}/{len(lot.returns)}"))
            self.put(door, lot._replace(returns=returns), "returned", "returned_on", "returned_ref")
            if replaced:
                self.deliver(door, lot.item, int(quantity / CRATE), max(replaced, lot.notified), None)

    @event(has_lots, door=doors, at=picks, day=days)
    def extend_a_lot(self, door, at, day):
        self.put(door, self.pick(at)._replace(extended_to=day), "extended_to")

    @event(has_lots, door=doors, at=picks, amount=[Decimal("3333.33"), Decimal("-2222")])
    def claim_outside(self, door, at, amount):
        if self.own.is_priced(lot := self.pick(at)) and not self.own.claims_on(lot.key):
            amount += 7 * int(lot.lot)  # Like lots with the very same claim are rightly asked about.
            self.do(self.enter, door, lot._replace(claimed=amount), "claimed")
            self.own.claim(lot.key, "", amount)

    @event(has_lots, door=doors, at=picks, running=either, to_the_rupee=either)
    def write_our_claim_into_the_register(self, door, at, running, to_the_rupee):
        open_lots = {lot.key for lot in self.own.present() if not lot.claimed}
        if ours := [each for each in self.own.claims if each.key in open_lots and each.number in self.in_force()]:
            claim = ours[at % len(ours)]
            claims = self.own.claims_on(claim.key)
            amount = sum(each.amount for each in claims[: claims.index(claim) + 1]) if running else claim.amount
            written = round(amount, 0 if to_the_rupee else 2)
            self.enter(door, self.own.lots[claim.key]._replace(claimed=written), "claimed")

    @event(has_lots, door=doors, at=picks)
    def settle_or_reopen(self, door, at):
        lot = self.pick(at)
        self.put(door, lot._replace(claimed=None if lot.claimed else SETTLED), "claimed")

    @event(has_lots, at=picks, mistake=either)
    def delete_a_lot(self, at, mistake):
        key = self.pick(at).key
        numbers = {claim.number for claim in self.own.claims_on(key)} - {""}
        if mistake and numbers - self.dropped:
            with pytest.raises(Refused, match="must be taken back"):
                self.delete(key, True)
        elif not (mistake and numbers):
            self.do(self.delete, key, mistake)
            self.own.deleted.add(key)
            self.own.claims = [claim for claim in self.own.claims if not (mistake and claim.key == key)]

    # The order and the indices

    def change(self, **changed):
        self.own.order = replace(self.own.order, **changed)
        self.do(self.store_order, self.own.order)

    def change_item(self, code, **changed):
        self.change(items=tuple(replace(i, **changed) if i.code == code else i for i in self.own.order.items))

    @event(at=range(3), day=days)
    def extend_an_instalment(self, at, day):
        schedule = list(self.own.order.item("A").schedule)
        schedule[at] = schedule[at]._replace(extended_to=day)
        self.change_item("A", schedule=tuple(schedule))

    @event(day=DAYS[4:], everything=either)
    def extend_the_order(self, day, everything):
        self.change(extended_to=day, extends_all=everything)

    @event(code=items, start=days, price=[900, 1234], own_base=either)
    def amend(self, code, start, price, own_base):
        earlier = [each for each in self.own.order.item(code).amendments if each.start < start]
        self.change_item(code, amendments=(*earlier, Amendment(start, Decimal(price), start if own_base else None)))
        self.repriced |= {lot.key for lot in self.own.present() if lot.item == code and lot.notified >= start}

    @event(code="BA", clause=["", ERECTION, ERECTION])
    def fix_or_free_a_price(self, code, clause):
        self.change_item(code, clause=clause)

    @event(rate=[12, 18, 5], ceiling=[None, None, Decimal(8)])
    def change_the_tax_and_ceiling(self, rate, ceiling):
        self.change(gst_percent=Decimal(rate), terms=Terms(ceiling_percent=ceiling))

    @event(month=list(DIESEL), value=range(95, 116))
    def revise_an_index(self, month, value):
        self.own.diesel[month] = value
        self.do(self.store_diesel, month, value)

    # Statements and backups

    def in_force(self):
        return [number for number in self.numbers if number not in self.dropped | self.cancelled]

    @event(year=[2025, 2026])
    def issue_all(self, year):
        self.issue(date(year, 6, 1), None, self.own.lines())

    @event(at=picks)
    def issue_one(self, at):
        if lines := list(self.own.lines().items()):
            key, amount = lines[at % len(lines)]
            self.issue(LATER, {key}, {key: amount})

    def issue(self, day, only, lines):
        request = statements.Request(1, day, only)
        if not lines:
            with pytest.raises(statements.NothingToIssue):
                statements.issue(self.books, request)
            return
        issued = statements.issue(self.books, request).statement
        assert ({line.key: line.amount for line in issued.lines}, issued.tax) == (lines, self.own.tax(lines))
        assert issued.number not in self.numbers
        thawed, results, _ = frozen.read(
            self.books.ask(register.frozen, statements.record(self.books, issued.number).id)
        )
        assert list(recomputed.differences(thawed, results)) == []
        self.numbers.append(issued.number)
        self.totals[issued.number] = sum(lines.values()) + self.own.tax(lines)
        self.work.append(partial(self.follow_advice, issued.number))
        for key, amount in lines.items():
            self.own.claim(key, issued.number, amount)
        self.read()

    @event(lambda office: office.in_force(), at=picks)
    def cancel(self, at):
        in_force = self.in_force()[::-1]
        *later, number = in_force[: at % len(in_force) + 1]
        keys = {claim.key for claim in self.own.claims if claim.number == number}
        if any(claim.key in keys and claim.number in later for claim in self.own.claims):
            with pytest.raises(Refused, match="First cancel"):
                statements.cancel(self.books, number, "trial")
            return
        statements.cancel(self.books, number, "trial")
        self.cancelled.add(number)
        self.own.claims = [claim for claim in self.own.claims if claim.number != number]
        self.read()

    @event(
        lambda office: office.in_force(), at=picks, kind=["received", "received", "deducted"], amount=[100, 2345, -60]
    )
    def record_a_payment(self, at, kind, amount):
        number = self.in_force()[at % len(self.in_force())]
        receipts.record_entries(self.books, number, {kind: str(amount)})
        self.paid.append((kind, amount))
        self.read()

    @event()
    def back_up(self):
        safety.back_up_to(self.books, self.folder / "a.pvcbak")
        self.paid_by_then = len(self.paid)
        self.work, self.backed_up = [], len(self.numbers)

    @event(lambda office: office.numbers[office.backed_up :] or office.cancelled)
    def restore_and_redo(self):
        """The dropped statements were sent, so the reckoning stays as it is."""
        warnings = " ".join(safety.restore_warnings(self.books.path, self.folder / "a.pvcbak"))
        assert all(f"{kind} {amount} of" in warnings for kind, amount in self.paid[self.paid_by_then :])
        del self.paid[self.paid_by_then :]
        safety.restore(self.books.path, self.folder / "a.pvcbak")
        self.books = Books(self.books.path)
        self.dropped.update(self.numbers[self.backed_up :])
        self.read()
        for step in self.work:
            step()

    def the_books_balance(self):
        own, lines = self.own, self.own.lines()
        claimed, owed, tax = sum(claim.amount for claim in own.claims), sum(lines.values()), own.tax(lines)
        draft, doubts = statements.draft(self.books, statements.Request(1, LATER))
        assert ({line.key: line.amount for line in draft.lines}, draft.tax) == (lines, tax)
        issued = sum(record.variation for record in statements.records(self.books) if record.status == "issued")
        assert (draft.so_far.issued, draft.so_far.outside) == (issued, claimed - issued)
        assert draft.so_far.settled == sum(bool(lot.claimed) and not own.claims_on(lot.key) for lot in own.present())
        for ledger in (self.ledger, contracts.ledger(self.books, 1)):
            balance = balance_of(ledger)
            assert (balance.claimed, balance.to_claim, balance.tax) == (claimed, owed, tax)
            assert lot_filter.sums(ledger) == (sum(map(own.due, own.lots.values())), owed, 0)
            assert lot_filter.sums(ledger, ledger.lots).amount == sum(map(own.due, own.present()))
            assert ledger.doubts == doubts
        billed = sum(self.totals[number] for number in self.in_force())
        received, deducted = (
            sum(amount for each, amount in self.paid if each == kind) for kind in ("received", "deducted")
        )
        report = reports.report(self.books, LATER, with_lots=True)
        assert report.contracts[0].sums == (owed, claimed, billed, received, deducted, billed - received - deducted)
        assert sum(report.ages(report.contracts).values()) == billed - received - deducted
        assert sum(lot.amount for lot in report.contracts[0].lots) == claimed + owed
        self.only_honest_doubts({(doubt.kind, key) for doubt in doubts for key in doubt.lots})

    def only_honest_doubts(self, raised):
        own, needed = self.own, set()
        for lot in (lot for lot in own.present() if lot.claimed or own.is_priced(lot)):
            if own.rate(lot.key) != own.order.gst_percent:
                needed.add(("tax", lot.key))
            prices = {claim.price for claim in own.claims_on(lot.key)}
            if own.order.item(lot.item).clause and own.claimed(lot.key) and own.quoted(lot)[0] not in prices:
                needed.add(("changed", lot.key))
        closed_on_a_return = {lot.key for lot in own.present() if lot.claimed and lot.returns}
        fair = {("changed", key) for key in self.repriced | closed_on_a_return}
        # A lot that has the quantity, date and outside claim of a deleted one may be that one, renumbered.
        gone = {(own.lots[key].quantity, own.lots[key].notified) for key in own.deleted}
        fair |= {("repeat", lot.key) for lot in own.present() if (lot.quantity, lot.notified) in gone}
        assert needed <= raised <= needed | fair


@pytest.mark.parametrize("seed", range(int(os.environ.get("PVC_OFFICES", "15"))))
def test_claimed_plus_next_is_always_what_is_due(pvc, seed):
    series = {"wpi-2011-hsd": DIESEL, "cpi-iw-2001": LABOUR}
    pvc.store({name: {f"2017-{month:02}": value for month, value in each.items()} for name, each in series.items()})
    contracts.create(pvc.books, ORDER)
    office, draw = Office(pvc.path, pvc.folder), random.Random(seed)
    for _ in range(4):
        office.deliver("grid", draw.choice(items), draw.choice(crates), draw.choice(days), None)
    # Each office has its own habits, so that rare events meet.
    habits = [draw.choice([1, 1, 6]) for _ in EVENTS]
    for method, possible, choices in draw.choices(EVENTS, habits, k=40):
        if possible(office):
            drawn = {name: draw.choice(each) for name, each in choices.items()}
            print(method.__name__, drawn)
            method(office, **drawn)
            office.the_books_balance()
