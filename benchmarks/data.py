"""Seeded, made-up books for the benchmarks."""

import random
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from pvc_desktop.checking.values import Change
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.contract import Contract, Item, Lot, Party
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.pricing.terms import Terms
from pvc_desktop.store import contracts, values
from pvc_desktop.workflows.database.books import Books

BASE = date(2017, 5, 31)
MONTHS = list(Month(2012, 4).through(Month(2020, 8)))
SERIES = ("wpi-2011-hsd", "wpi-2011-cement", "wpi-2011-clay", "wpi-2011-basic-metals", "cpi-iw-2001")
ITEMS = (
    Item("C1", "cw-er-2017-concreting", Decimal(6450), description="Concrete", unit="cum"),
    Item("S1", "cw-er-2017-steel", Decimal(68500), description="Steel", unit="MT"),
    Item("E1", "cw-er-2017-erection", Decimal(12800), description="Erection", unit="MT"),
)


def index_values() -> dict[Key, Value]:
    chance = random.Random(1)
    return {
        Key(name, month): Value(Decimal(1000 + 4 * at + chance.randrange(60)) / 10, source="Made up")
        for name in SERIES
        for at, month in enumerate(MONTHS)
    }


def lots(count: int) -> list[Lot]:
    """Over three years, about half of them late."""
    chance = random.Random(count)
    made = []
    for number in range(count):
        ready = BASE + timedelta(days=chance.randrange(100, 1100))
        due = ready + timedelta(days=chance.randrange(-60, 60))
        quantity = Decimal(chance.randrange(100, 50000)) / 100
        made.append(Lot(str(number + 1), ITEMS[number % 3].code, quantity, ready, None, due, invoice=f"INV/{number}"))
    return made


def line_items(count: int = 300) -> tuple[Item, ...]:
    """Each at its own price, under one of three clauses."""
    chance = random.Random(count)
    return tuple(
        Item(
            f"{number // 50 + 1}.{number % 50 + 1:02}",
            like.clause,
            Decimal(chance.randrange(50_000, 9_000_000)) / 100,
            Decimal(12_000),
            f"{like.description} for tower type {'ABCD'[number % 4]}, +{number // 4} m extension",
            like.unit,
        )
        for number in range(count)
        for like in [ITEMS[number % 3]]
    )


def line_lots(items: Sequence[Item], months: int = 24) -> list[Lot]:
    """One invoice a month, with every item on it. Every fourth is late."""
    chance = random.Random(months)
    made = []
    for number in range(1, months + 1):
        ready = Month.of(BASE).plus(3 + number).first_day + timedelta(days=19)
        due = ready + timedelta(days=8 if number % 4 else -25)
        invoice, dated = f"INV/{number:03}", ready + timedelta(days=5)
        for item in items:
            quantity = Decimal(chance.randrange(100, 50000)) / 100
            made.append(Lot(f"RA-{number}", item.code, quantity, ready, None, due, invoice=invoice, invoice_date=dated))
    return made


def _books(path: Path, orders: Iterable[tuple[tuple[Item, ...], list[Lot]]]) -> Books:
    made = Books(path)
    with made.database.write() as connection:
        values.apply(connection, [Change(key, None, value) for key, value in index_values().items()])
        later = [name.replace("2011", "2022").replace("2001", "2016") for name in SERIES]
        keys = (Key(name, month) for name in later for month in Month(2019, 4).through(Month(2026, 6)))
        values.apply(connection, [Change(key, None, Value(Decimal(100))) for key in keys])
        for number, (items, its_lots) in enumerate(orders, 1):
            contract = Contract(
                str(number),
                Decimal(18),
                "Substation works",
                Party(f"Purchaser {number % 40}"),
                agreed_base_date=BASE - timedelta(days=(number - 1) * 2),
                terms=Terms(ceiling_percent=Decimal(12)),
                items=items,
            )
            contracts.put_lots(connection, contracts.save(connection, None, contract), its_lots)
    return made


def books(path: Path, sizes: list[int]) -> Books:
    """One contract of each size, numbered from 1. Each was tendered two days before the last."""
    return _books(path, ((ITEMS, lots(size)) for size in sizes))


def line_contract(path: Path, items: int = 300, months: int = 24) -> Books:
    """Contract 1 is a line contract, with each of its items billed every month. The values last for 36 months."""
    ordered = line_items(items)
    return _books(path, [(ordered, line_lots(ordered, months))])
