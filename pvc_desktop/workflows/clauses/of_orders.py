"""Clauses that are cited by one order's number, and so do not suit another."""

from collections.abc import Iterable

from pvc_desktop.pricing.clause import Clause
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.database.listings import listings


def of_other_orders(books: Books, number: str, clauses: Iterable[Clause]) -> list[Clause]:
    if not (own := [clause for clause in clauses if clause.own]):
        return []
    from pvc_desktop.reading.orders.mentions import Orders

    orders = Orders(number, [listing.number for listing in listings(books)])
    named = ((clause, orders.in_full(f"{clause.title}, {clause.reference}")) for clause in own)
    return [clause for clause, numbers in named if numbers and number not in numbers]


def cautions(books: Books, number: str, clauses: Iterable[Clause]) -> list[str]:
    return [
        f"The clause is cited as “{clause.title}”, which names another order. Copy it under Clauses with this "
        "order's title, and give the items that copy."
        for clause in of_other_orders(books, number, clauses)
    ]
