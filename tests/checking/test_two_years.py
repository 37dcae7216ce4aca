"""Two years in an office, a month at a time. What is owed is worked out here in fractions, apart from the program."""

import random
from fractions import Fraction

import pytest

from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import LotKey
from pvc_desktop.workflows.contracts import contracts
from tests.support import to_paisa

BASE = Month(2017, 4)
WEIGHTS = {"wpi-2011-hsd": 22, "cpi-iw-2001": 58}
SLIPS = ("zero", "point", "renumbered", "old number", "price", "no due", "quantity", "restore", "rate", "twin item")


class Office:
    """`values`, `lots` and `prices` are the truth. Slips reach the books alone."""

    def __init__(self, pvc, seed):
        self.pvc, self.dice, self.month = pvc, random.Random(seed), BASE.plus(1)
        self.values = {name: {BASE: Fraction(200)} for name in WEIGHTS}
        self.prices, self.lots, self.sent = {"A1": 1000, "B1": 68500}, {}, Fraction()
        self.store(BASE, "final")
        self.amend(self.prices)

    def amend(self, prices, rate=18):
        text = f'number = "PO"\nbase_date = 2017-05-10\ngst_percent = {rate}\n'
        for code, price in prices.items():
            text += f'[[item]]\ncode = "{code}"\nprice = {price}\nquantity = 600\nclause = "cw-er-2017-erection"\n'
        self.pvc("import-contract", self.pvc.file("po.toml", text))

    def store(self, month, status):
        self.pvc.store({name: {month.iso: float(column[month])} for name, column in self.values.items()}, status)

    def enter(self, key, **instead):
        lot = self.lots[key] | {"lot": key.lot, "item": key.item} | instead
        self.pvc.lots(f"{','.join(lot)}\n{','.join(map(str, lot.values()))}\n", "PO")

    def work_a_month(self):
        """Returns the lot that was delivered."""
        dice, last = self.dice, self.month
        self.month = last.plus(1)
        for column in self.values.values():
            column[last] = column[last.plus(-1)] + Fraction(dice.randint(-50, 90), 10)
            if last.plus(-1) != BASE:
                column[last.plus(-1)] += Fraction(dice.randint(-5, 5), 10)
        self.store(last.plus(-1), "final")
        self.store(last, "provisional")
        if self.lots and dice.random() < 0.5:
            old = dice.choice(list(self.lots))
            correction = {"quantity": dice.randint(8, 20)}
            self.lots[old] |= dice.choice([correction, {"extended_to": self.month.first_day}])
            self.enter(old)
        ready, due = (
            self.month.first_day.replace(day=dice.randint(1, 20)),
            self.month.plus(dice.randint(-1, 1)).first_day,
        )
        shared = {"notified": ready, "due": max(due, BASE.plus(2).first_day), "invoice": f"INV/{self.month.iso}"}
        for code in dice.sample(list(self.prices), dice.randint(1, 2)):
            key = LotKey(code, f"{len(self.lots) + 1}.10")
            self.lots[key] = {"quantity": dice.choice([8, 10, 20]), **shared}
            self.enter(key)
        return key

    def slip(self, kind, new):
        """Returns the lots that it puts in the wrong."""
        old = self.dice.choice([key for key in self.lots if self.lots[key]["invoice"] != self.lots[new]["invoice"]])
        if kind in ("zero", "point"):
            month = self.priced_in(self.lots[new])
            wrong = self.values["wpi-2011-hsd"][month] * (Fraction(1, 10) if kind == "zero" else 10)
            self.pvc.store({"wpi-2011-hsd": {month.iso: float(wrong)}})
            return [new]
        if kind == "renumbered":
            self.enter(old, lot=old.lot[:-1])
            return [old._replace(lot=old.lot[:-1])]
        if kind == "twin item":
            self.amend(self.prices | {old.item.lower(): self.prices[old.item]})
            self.enter(old, item=old.item.lower())
            return [old._replace(item=old.item.lower())]
        if kind == "old number":
            self.enter(old, notified=self.lots[new]["notified"], quantity=3, invoice="INV/NEXT")
        elif kind == "price":
            self.amend(self.prices | {old.item: self.prices[old.item] + 500})
        elif kind == "rate":
            self.amend(self.prices, 12)
        elif kind == "restore":
            self.pvc("backup", backup := self.pvc.folder / "copy.pvcbak")
            self.issue()
            self.pvc("restore", backup)
        else:
            self.enter(new, **({"due": ""} if kind == "no due" else {"quantity": 1000}))
        return [old] if kind in ("old number", "price", "rate") else [new]

    def priced_in(self, lot):
        return Month.of(min(lot["notified"], lot.get("extended_to") or lot["due"])).plus(-1)

    def owed(self):
        total = Fraction()
        for key, lot in self.lots.items():
            ratios = (
                WEIGHTS[name] * column[self.priced_in(lot)] / column[BASE] for name, column in self.values.items()
            )
            price = Fraction(to_paisa(self.prices[key.item] * (20 + sum(ratios)) / 100))
            total += (price - self.prices[key.item]) * lot["quantity"]
        return total

    def issue(self):
        statement = self.pvc.issue(number="PO", date=self.month.first_day.replace(day=28))
        self.sent += Fraction(statement["variation"])
        return statement


@pytest.mark.parametrize("seed", range(2))
def test_honest_work_raises_no_doubt(pvc, seed):
    office = Office(pvc, seed)
    for _ in range(24):
        office.work_a_month()
        assert office.issue()["doubts"] == []
        assert office.sent == office.owed()


@pytest.mark.parametrize("kind", SLIPS)
def test_one_slip_leaves_the_total_right_or_is_named(pvc, kind):
    office = Office(pvc, kind)
    for month in range(office.dice.randint(3, 23)):
        office.work_a_month()
        if month % 3 == 0:
            office.issue()
    office.work_a_month()
    office.issue()
    wronged = office.slip(kind, office.work_a_month())
    named = {key for doubt in contracts.ledger(pvc.books, 1).doubts for key in doubt.lots}
    office.issue()
    right = office.sent == office.owed() and kind != "rate"
    assert right or named >= set(wronged)
