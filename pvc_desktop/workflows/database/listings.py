"""The list of contracts. It needs no pricing, so that the window starts quickly."""

from pvc_desktop.store import listings as stored
from pvc_desktop.store.listings import Listing as Listing
from pvc_desktop.workflows.database.books import Books


def listings(books: Books) -> list[Listing]:
    return books.ask(stored.listings)
